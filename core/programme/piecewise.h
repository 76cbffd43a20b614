// Piecewise-linear functions of stored energy, in which the programme keeps its costs.
#pragma once

#include "core/base/basics.h"

#include <span>

namespace mgs {

/// A straight piece over a closed interval.
struct Piece {
    double from;
    double to;
    double value; ///< At `from`.
    double slope;

    double at(double x) const { return value + slope * (x - from); }
    double endValue() const { return at(to); }
    bool isPoint() const { return to == from; }
};

/// Pieces from left to right. Where the function jumps, the lower of its two values counts. Where it has no piece it is
/// infinite, which means that no schedule has that energy.
using Function = std::vector<Piece>;
using FunctionView = std::span<const Piece>;

/// The operations that the programme needs. Each replaces what `out` held, which must not be one of its inputs. The
/// caller supplies `out` so that its memory is used again from step to step.
class PiecewiseAlgebra {
public:
    /// Pieces narrower than `grain` are dropped, and gaps narrower than it are not gaps.
    explicit PiecewiseAlgebra(double grain) : grain_(grain) {}

    /// out(x) = min(first(x) + firstOffset, second(x) + secondOffset)
    void lowerEnvelope(FunctionView first, double firstOffset, FunctionView second, double secondOffset,
                       Function& out) const;
    /// The parts of `function` that lie below `rival` + `rivalOffset`.
    void keepBelow(FunctionView function, FunctionView rival, double rivalOffset, Function& out) const;
    /// The infimal convolution: out(y) = min over z of function(y − z) + convex(z). `convex` may be a single point.
    void convolve(FunctionView function, FunctionView convex, Function& out);
    /// out(x) = function(factor × x) + offset, from `least` to `most`.
    void rescale(FunctionView function, double factor, double offset, double least, double most, Function& out) const;
    /// The part of `function` from `least` to `most`.
    void clip(FunctionView function, double least, double most, Function& out) const {
        rescale(function, 1, 0, least, most, out);
    }
    /// Joins neighbouring pieces into lines that lie at most `tolerance` below them, and never above. Returns the most
    /// by which it lowered the function anywhere.
    double simplify(FunctionView function, double tolerance, Function& out) const;
    /// Removes from the front of `rest`, which must not be empty, the pieces that make one convex stretch.
    FunctionView takeConvexStretch(FunctionView& rest) const;

private:
    /// Pieces that one line can stand for, and the slopes that this line may have.
    struct Corridor {
        size_t pieces;
        double leastSlope;
        double mostSlope;
    };

    bool touch(const Piece& left, const Piece& right) const { return right.from - left.to < grain_; }
    void append(Function& out, const Piece& piece, double from, double to, double offset = 0) const;
    void appendLower(Function& out, const Piece& one, double oneOffset, const Piece& other, double otherOffset,
                     double from, double to) const;
    void appendWhereBelow(Function& out, const Piece& piece, const Piece& rival, double rivalOffset, double from,
                          double to) const;
    void overlay(FunctionView later, Function& out) const;
    Corridor corridorOf(FunctionView function, double halfWidth) const;

    double grain_;
    Function convolved_;
};

} // namespace mgs
