#include "core/programme/piecewise.h"

#include "core/programme/tolerances.h"

namespace mgs {

namespace {

/// Joining pieces leaves a step of up to `costNoise` each time. A jump of many such steps still counts as continuous.
constexpr double continuityNoise = 100 * costNoise;

/// Where two lines cross, given by how much the one exceeds the other at each end of an interval.
double crossingOfLines(double from, double to, double excessAtStart, double excessAtEnd) {
    return from + (to - from) * excessAtStart / (excessAtStart - excessAtEnd);
}

/// Two convex functions convolve by merging their pieces in order of slope: each further unit of y = x + z goes to
/// whichever of f(x) and g(z) rises less for it.
void convolveConvexPair(FunctionView f, FunctionView g, Function& out) {
    out.resize(f.size() + g.size());
    auto nextOfF = f.begin();
    auto nextOfG = g.begin();
    double x = nextOfF->from;
    double fAtX = nextOfF->value;
    double z = nextOfG->from;
    double gAtZ = nextOfG->value;
    for (Piece& piece : out) {
        const bool followsF = nextOfG == g.end() || (nextOfF != f.end() && nextOfF->slope <= nextOfG->slope);
        if (followsF) {
            piece = {x + z, nextOfF->to + z, nextOfF->at(x) + gAtZ, nextOfF->slope};
            x = nextOfF->to;
            fAtX = nextOfF->endValue();
            ++nextOfF;
        } else {
            piece = {x + z, x + nextOfG->to, fAtX + nextOfG->at(z), nextOfG->slope};
            z = nextOfG->to;
            gAtZ = nextOfG->endValue();
            ++nextOfG;
        }
    }
}

/// Shifts a line down until no corner of the pieces lies below it. Returns how far the highest then lies above it.
double lowerLineUnder(FunctionView pieces, Piece& line) {
    double leastExcess = 0;
    double mostExcess = 0;
    for (const Piece& piece : pieces)
        for (const double excess : {piece.value - line.at(piece.from), piece.endValue() - line.at(piece.to)}) {
            leastExcess = std::min(leastExcess, excess);
            mostExcess = std::max(mostExcess, excess);
        }
    line.value += leastExcess;
    return mostExcess - leastExcess;
}

} // namespace

/// Appends a part of a piece, raised by `offset`. One that only continues the last piece lengthens that instead.
inline void PiecewiseAlgebra::append(Function& out, const Piece& piece, double from, double to, double offset) const {
    if (to - from < grain_)
        return;
    const double value = piece.at(from) + offset;
    if (!out.empty()) {
        Piece& last = out.back();
        const bool continuesLast = from - last.to < grain_ &&
                                   std::abs(last.slope - piece.slope) * (to - from) <= costNoise &&
                                   std::abs(last.at(from) - value) <= costNoise;
        if (continuesLast) {
            last.to = to;
            return;
        }
    }
    out.push_back({from, to, value, piece.slope});
}

/// Appends the lower of two pieces over an interval that both cover.
inline void PiecewiseAlgebra::appendLower(Function& out, const Piece& one, double oneOffset, const Piece& other,
                                          double otherOffset, double from, double to) const {
    const double excessAtStart = one.at(from) + oneOffset - other.at(from) - otherOffset;
    const double excessAtEnd = excessAtStart + (one.slope - other.slope) * (to - from);
    if (excessAtStart <= costNoise && excessAtEnd <= costNoise) {
        append(out, one, from, to, oneOffset);
        return;
    }
    if (excessAtStart >= -costNoise && excessAtEnd >= -costNoise) {
        append(out, other, from, to, otherOffset);
        return;
    }
    const double crossing = crossingOfLines(from, to, excessAtStart, excessAtEnd);
    if (excessAtStart < 0) {
        append(out, one, from, crossing, oneOffset);
        append(out, other, crossing, to, otherOffset);
    } else {
        append(out, other, from, crossing, otherOffset);
        append(out, one, crossing, to, oneOffset);
    }
}

/// A sweep from left to right, through intervals in each of which neither function changes its piece.
void PiecewiseAlgebra::lowerEnvelope(FunctionView first, double firstOffset, FunctionView second, double secondOffset,
                                     Function& out) const {
    out.clear();
    auto one = first.begin();
    auto other = second.begin();
    double doneTo = -infinity;
    while (one != first.end() && other != second.end()) {
        const double oneFrom = std::max(doneTo, one->from);
        const double otherFrom = std::max(doneTo, other->from);
        if (oneFrom < otherFrom) {
            doneTo = std::min(one->to, otherFrom);
            append(out, *one, oneFrom, doneTo, firstOffset);
        } else if (otherFrom < oneFrom) {
            doneTo = std::min(other->to, oneFrom);
            append(out, *other, otherFrom, doneTo, secondOffset);
        } else {
            doneTo = std::min(one->to, other->to);
            appendLower(out, *one, firstOffset, *other, secondOffset, oneFrom, doneTo);
        }
        if (one->to <= doneTo)
            ++one;
        if (other->to <= doneTo)
            ++other;
    }
    for (; one != first.end(); ++one)
        append(out, *one, std::max(doneTo, one->from), one->to, firstOffset);
    for (; other != second.end(); ++other)
        append(out, *other, std::max(doneTo, other->from), other->to, secondOffset);
}

/// Appends the part of a piece that lies below a rival, within an interval that both cover. The rival wins a tie.
inline void PiecewiseAlgebra::appendWhereBelow(Function& out, const Piece& piece, const Piece& rival,
                                               double rivalOffset, double from, double to) const {
    const double excessAtStart = piece.at(from) - rival.at(from) - rivalOffset;
    const double excessAtEnd = excessAtStart + (piece.slope - rival.slope) * (to - from);
    if (excessAtStart >= -costNoise && excessAtEnd >= -costNoise)
        return;
    if (excessAtStart <= costNoise && excessAtEnd <= costNoise) {
        append(out, piece, from, to);
        return;
    }
    const double crossing = crossingOfLines(from, to, excessAtStart, excessAtEnd);
    if (excessAtStart < 0)
        append(out, piece, from, crossing);
    else
        append(out, piece, crossing, to);
}

void PiecewiseAlgebra::keepBelow(FunctionView function, FunctionView rival, double rivalOffset, Function& out) const {
    out.clear();
    auto other = rival.begin();
    for (const Piece& piece : function) {
        double doneTo = piece.from;
        while (doneTo < piece.to) {
            const double from = doneTo;
            while (other != rival.end() && other->to <= from)
                ++other;
            if (other == rival.end() || other->from > from) {
                // The rival is infinite until its next piece begins.
                doneTo = other == rival.end() ? piece.to : std::min(piece.to, other->from);
                append(out, piece, from, doneTo);
            } else {
                doneTo = std::min(piece.to, other->to);
                appendWhereBelow(out, piece, *other, rivalOffset, from, doneTo);
            }
        }
    }
}

FunctionView PiecewiseAlgebra::takeConvexStretch(FunctionView& rest) const {
    const auto staysConvex = [&](const Piece& left, const Piece& right) {
        return right.slope >= left.slope && touch(left, right) &&
               std::abs(right.value - left.at(right.from)) <= continuityNoise;
    };
    size_t length = 1;
    while (length < rest.size() && staysConvex(rest[length - 1], rest[length]))
        ++length;
    const FunctionView stretch = rest.first(length);
    rest = rest.subspan(length);
    return stretch;
}

/// Makes `out` the lower envelope of itself and `later`, for convolve().
///
/// When each stretch of a function is convolved with the same convex function, a later stretch gains on the earlier
/// ones from left to right (the Monge property). It therefore takes over at one point and stays lowest from there on.
/// That point is found by cutting `out` back from its right end, which leaves the rest of `out` unvisited.
void PiecewiseAlgebra::overlay(FunctionView later, Function& out) const {
    const double laterFrom = later.front().from;
    double takeover = out.empty() ? laterFrom : std::max(out.back().to, laterFrom);
    size_t at = takeover > laterFrom ? later.size() - 1 : 0; // The piece of `later` in which the takeover lies.
    while (!out.empty() && takeover > laterFrom) {
        while (later[at].from >= takeover)
            --at;
        Piece& last = out.back();
        const double from = std::max(last.from, later[at].from);
        const double excessAtEnd = later[at].at(takeover) - last.at(takeover);
        if (excessAtEnd > costNoise)
            break;
        const double excessAtStart = later[at].at(from) - last.at(from);
        const bool crosses = excessAtStart > costNoise;
        takeover = crosses ? std::min(takeover, crossingOfLines(from, takeover, excessAtStart, excessAtEnd)) : from;
        last.to = takeover;
        if (last.to - last.from < grain_)
            out.pop_back();
        if (crosses)
            break;
    }
    for (const Piece& piece : later.subspan(at))
        append(out, piece, std::max(takeover, piece.from), piece.to);
}

/// A function is the least of its convex stretches, so its convolution is the lower envelope of theirs.
void PiecewiseAlgebra::convolve(FunctionView function, FunctionView convex, Function& out) {
    out.clear();
    FunctionView rest = function;
    while (!rest.empty()) {
        const FunctionView stretch = takeConvexStretch(rest);
        convolveConvexPair(stretch, convex, convolved_);
        overlay(convolved_, out);
    }
}

void PiecewiseAlgebra::rescale(FunctionView function, double factor, double offset, double least, double most,
                               Function& out) const {
    out.clear();
    const double inverse = 1 / factor;
    for (const Piece& piece : function) {
        const Piece scaled{piece.from * inverse, piece.to * inverse, piece.value + offset, piece.slope * factor};
        const double from = std::max(least, scaled.from);
        const double to = std::min(most, scaled.to);
        if (to - from >= grain_)
            out.push_back({from, to, scaled.at(from), scaled.slope});
    }
}

/// The longest run of pieces, from the first, whose corners all lie within `halfWidth` of one line through the
/// function's first point. Each corner narrows the range of that line's slope, until none is left. This is the
/// "swinging door" method of compressing a signal.
inline PiecewiseAlgebra::Corridor PiecewiseAlgebra::corridorOf(FunctionView function, double halfWidth) const {
    const Piece& anchor = function.front();
    const double leeway = halfWidth / (anchor.to - anchor.from);
    Corridor corridor{1, anchor.slope - leeway, anchor.slope + leeway};
    for (size_t at = 1; at < function.size(); ++at) {
        const Piece& next = function[at];
        if (!touch(function[at - 1], next))
            break;
        const double perNearRun = 1 / (next.from - anchor.from);
        const double perFarRun = 1 / (next.to - anchor.from);
        const double nearRise = next.value - anchor.value;
        const double farRise = next.endValue() - anchor.value;
        const double leastSlope =
            std::max({corridor.leastSlope, (nearRise - halfWidth) * perNearRun, (farRise - halfWidth) * perFarRun});
        const double mostSlope =
            std::min({corridor.mostSlope, (nearRise + halfWidth) * perNearRun, (farRise + halfWidth) * perFarRun});
        if (leastSlope > mostSlope)
            break;
        corridor = {at + 1, leastSlope, mostSlope};
    }
    return corridor;
}

double PiecewiseAlgebra::simplify(FunctionView function, double tolerance, Function& out) const {
    out.clear();
    double mostLowered = 0;
    FunctionView rest = function;
    while (!rest.empty()) {
        const Corridor corridor = corridorOf(rest, tolerance / 2);
        const FunctionView joined = rest.first(corridor.pieces);
        rest = rest.subspan(corridor.pieces);
        Piece& line = out.emplace_back(joined.front());
        if (joined.size() == 1)
            continue;
        line.to = joined.back().to;
        const double chordSlope = (joined.back().endValue() - line.value) / (line.to - line.from);
        line.slope = std::clamp(chordSlope, corridor.leastSlope, corridor.mostSlope);
        mostLowered = std::max(mostLowered, lowerLineUnder(joined, line));
    }
    return mostLowered;
}

} // namespace mgs
