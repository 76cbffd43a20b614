#include "core/programme/piecewise.h"

namespace mgs {

inline void Algebra::append(Function& out, const Piece& piece, double from, double to, double offset) const {
    if (to - from < grain_)
        return;
    const double value = piece.at(from) + offset;
    if (!out.empty()) {
        Piece& last = out.back();
        if (from - last.to < grain_ && std::abs(last.slope - piece.slope) * (to - from) <= costNoise &&
            std::abs(last.at(from) - value) <= costNoise) {
            last.to = to;
            return;
        }
    }
    out.push_back({from, to, value, piece.slope});
}

void Algebra::lowerEnvelope(FunctionView left, double leftOffset, FunctionView right, double rightOffset,
                            Function& out) const {
    out.clear();
    auto one = left.begin();
    auto other = right.begin();
    double x = -infinity;
    while (one != left.end() && other != right.end()) {
        const double oneFrom = std::max(x, one->from);
        const double otherFrom = std::max(x, other->from);
        if (oneFrom < otherFrom) {
            append(out, *one, oneFrom, x = std::min(one->to, otherFrom), leftOffset);
        } else if (otherFrom < oneFrom) {
            append(out, *other, otherFrom, x = std::min(other->to, oneFrom), rightOffset);
        } else {
            x = std::min(one->to, other->to);
            const double leadAtStart = one->at(oneFrom) + leftOffset - other->at(oneFrom) - rightOffset;
            const double leadAtEnd = leadAtStart + (one->slope - other->slope) * (x - oneFrom);
            if (leadAtStart <= costNoise && leadAtEnd <= costNoise) {
                append(out, *one, oneFrom, x, leftOffset);
            } else if (leadAtStart >= -costNoise && leadAtEnd >= -costNoise) {
                append(out, *other, oneFrom, x, rightOffset);
            } else {
                const double crossing = oneFrom + (x - oneFrom) * leadAtStart / (leadAtStart - leadAtEnd);
                const bool oneFirst = leadAtStart < 0;
                append(out, oneFirst ? *one : *other, oneFrom, crossing, oneFirst ? leftOffset : rightOffset);
                append(out, oneFirst ? *other : *one, crossing, x, oneFirst ? rightOffset : leftOffset);
            }
        }
        one += one->to <= x ? 1 : 0;
        other += other->to <= x ? 1 : 0;
    }
    for (; one != left.end(); ++one)
        append(out, *one, std::max(x, one->from), one->to, leftOffset);
    for (; other != right.end(); ++other)
        append(out, *other, std::max(x, other->from), other->to, rightOffset);
}

void Algebra::keepBelow(FunctionView function, FunctionView rival, double offset, Function& out) const {
    out.clear();
    auto other = rival.begin();
    for (const Piece& piece : function)
        for (double x = piece.from; x < piece.to;) {
            while (other != rival.end() && other->to <= x)
                ++other;
            const double from = x;
            if (other == rival.end() || other->from > x) {
                append(out, piece, from, x = other == rival.end() ? piece.to : std::min(piece.to, other->from));
                continue;
            }
            x = std::min(piece.to, other->to);
            const double leadAtStart = piece.at(from) - other->at(from) - offset;
            const double leadAtEnd = leadAtStart + (piece.slope - other->slope) * (x - from);
            if (leadAtStart >= -costNoise && leadAtEnd >= -costNoise)
                continue;
            if (leadAtStart <= costNoise && leadAtEnd <= costNoise) {
                append(out, piece, from, x);
                continue;
            }
            const double crossing = from + (x - from) * leadAtStart / (leadAtStart - leadAtEnd);
            append(out, piece, leadAtStart < 0 ? from : crossing, leadAtStart < 0 ? crossing : x);
        }
}

size_t Algebra::convexLength(FunctionView function) const {
    size_t length = 1;
    while (length < function.size() && function[length].slope >= function[length - 1].slope &&
           function[length].from - function[length - 1].to < grain_ &&
           std::abs(function[length].value - function[length - 1].at(function[length].from)) <= 100 * costNoise)
        ++length;
    return length;
}

/// Convolved with one convex function, a later stretch gains on the earlier ones from left to right (the Monge
/// property). So it takes over at one point, which is found from the right.
void Algebra::overlay(FunctionView later, Function& out) const {
    double crossing = out.empty() ? later.front().from : std::max(out.back().to, later.front().from);
    size_t at = crossing > later.front().from ? later.size() - 1 : 0;
    while (!out.empty() && crossing > later.front().from) {
        while (later[at].from >= crossing)
            --at;
        Piece& last = out.back();
        const double from = std::max(last.from, later[at].from);
        const double leadAtEnd = later[at].at(crossing) - last.at(crossing);
        if (leadAtEnd > costNoise)
            break;
        const double leadAtStart = later[at].at(from) - last.at(from);
        const bool crosses = leadAtStart > costNoise;
        crossing =
            crosses ? std::min(crossing, from + (crossing - from) * leadAtStart / (leadAtStart - leadAtEnd)) : from;
        last.to = crossing;
        if (last.to - last.from < grain_)
            out.pop_back();
        if (crosses)
            break;
    }
    for (; at < later.size(); ++at)
        append(out, later[at], std::max(crossing, later[at].from), later[at].to);
}

void Algebra::convolve(FunctionView function, FunctionView convex, Function& out) {
    out.clear();
    while (!function.empty()) {
        const FunctionView stretch = function.first(convexLength(function));
        function = function.subspan(stretch.size());
        // Two convex functions convolve by merging their pieces in order of slope.
        sum_.resize(stretch.size() + convex.size());
        auto own = stretch.begin();
        auto other = convex.begin();
        double x = own->from;
        double value = own->value;
        double z = other->from;
        double cost = other->value;
        for (Piece& piece : sum_) {
            if (other == convex.end() || (own != stretch.end() && own->slope <= other->slope)) {
                piece = {x + z, own->to + z, own->at(x) + cost, own->slope};
                x = own->to;
                value = own++->endValue();
            } else {
                piece = {x + z, x + other->to, value + other->at(z), other->slope};
                z = other->to;
                cost = other++->endValue();
            }
        }
        overlay(sum_, out);
    }
}

void Algebra::clip(FunctionView function, double factor, double offset, double least, double most,
                   Function& out) const {
    out.clear();
    const double inverse = 1 / factor;
    for (const Piece& piece : function) {
        const Piece scaled{piece.from * inverse, piece.to * inverse, piece.value + offset, piece.slope * factor};
        const double from = std::max(least, scaled.from);
        if (const double to = std::min(most, scaled.to); to - from >= grain_)
            out.push_back({from, to, scaled.at(from), scaled.slope});
    }
}

double Algebra::simplify(FunctionView function, double tolerance, Function& out) const {
    out.clear();
    double lowered = 0;
    for (size_t first = 0, end = 0; first < function.size(); first = end) {
        // The slopes from the first point that pass within half the tolerance of every later one.
        const Piece& anchor = function[first];
        double least = anchor.slope - tolerance / 2 / (anchor.to - anchor.from);
        double most = anchor.slope + tolerance / 2 / (anchor.to - anchor.from);
        for (end = first + 1; end < function.size() && function[end].from - function[end - 1].to < grain_; ++end) {
            const Piece& next = function[end];
            const double near = 1 / (next.from - anchor.from);
            const double far = 1 / (next.to - anchor.from);
            const double nearRise = next.value - anchor.value;
            const double farRise = next.endValue() - anchor.value;
            const double low = std::max({least, (nearRise - tolerance / 2) * near, (farRise - tolerance / 2) * far});
            const double high = std::min({most, (nearRise + tolerance / 2) * near, (farRise + tolerance / 2) * far});
            if (low > high)
                break;
            least = low;
            most = high;
        }
        Piece& line = out.emplace_back(anchor);
        if (end == first + 1)
            continue;
        line.to = function[end - 1].to;
        line.slope = std::clamp((function[end - 1].endValue() - line.value) / (line.to - line.from), least, most);
        double below = 0;
        double above = 0;
        for (const Piece& piece : function.subspan(first, end - first))
            for (const double offset : {piece.value - line.at(piece.from), piece.endValue() - line.at(piece.to)}) {
                below = std::min(below, offset);
                above = std::max(above, offset);
            }
        line.value += below;
        lowered = std::max(lowered, above - below);
    }
    return lowered;
}

} // namespace mgs
