// Piecewise-linear functions of stored energy.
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
};

/// Pieces from left to right. The function may jump, where the lower end counts, and is infinite between pieces.
using Function = std::vector<Piece>;
using FunctionView = std::span<const Piece>;

/// Costs that differ by less than this are the same.
inline constexpr double costNoise = 1e-10;

/// The operations of the programme. Each replaces what `out` held, which must not be one of its inputs.
class Algebra {
public:
    /// Pieces narrower than `grain` are dropped, and gaps narrower than it are not gaps.
    explicit Algebra(double grain) : grain_(grain) {}

    /// min(left + leftOffset, right + rightOffset)
    void lowerEnvelope(FunctionView left, double leftOffset, FunctionView right, double rightOffset,
                       Function& out) const;
    /// The parts of `function` that lie below `rival` + `offset`.
    void keepBelow(FunctionView function, FunctionView rival, double offset, Function& out) const;
    /// out(y) = min over z of function(y − z) + convex(z). `convex` may be a single point.
    void convolve(FunctionView function, FunctionView convex, Function& out);
    /// out(x) = function(factor × x) + offset, from `least` to `most`.
    void clip(FunctionView function, double factor, double offset, double least, double most, Function& out) const;
    /// Joins neighbours into lines that lie at most `tolerance` below them, and never above. Returns the most by which
    /// it lowered any.
    double simplify(FunctionView function, double tolerance, Function& out) const;
    /// How many of the first pieces make one convex stretch.
    size_t convexLength(FunctionView function) const;

private:
    void append(Function& out, const Piece& piece, double from, double to, double offset = 0) const;
    void overlay(FunctionView later, Function& out) const;

    double grain_;
    Function sum_;
};

} // namespace mgs
