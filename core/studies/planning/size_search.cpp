#include "core/studies/planning/size_search.h"

#include "core/base/text.h"

#include <atomic>
#include <thread>

namespace mgs {

namespace {

/// Up to this many designs, all are tried.
constexpr double mostEnumerated = 64;
/// A neighbouring whole unit this near the best has its other sizes chosen again.
constexpr double promising = 0.015;

/// Sizes are searched as u from 0 to 1, with size = least + range × u². Ranges are mostly far too wide at the top.
using Point = Values;

double haltonAt(int index, int dimension) {
    constexpr std::array primes{2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37};
    const int base = primes[dimension % primes.size()];
    double value = 0;
    double digit = 1;
    for (int rest = index + dimension / countOf(primes); rest > 0; rest /= base)
        value += (digit /= base) * (rest % base);
    return value;
}

class Searcher {
public:
    explicit Searcher(const SizeSearch& search) : search_(search), dimensions_(search.dimensions) {
        for (int at = 0; at < countOf(dimensions_); ++at)
            if (dimensions_[at].isOpen()) {
                open_.push_back(at);
                (dimensions_[at].step > 0 ? stepped_ : smooth_).push_back(at);
            }
        expected_ = 12 + 10.0 * countOf(open_) * (1 + countOf(open_) / 2.0) * (search.isThorough ? 2.5 : 1);
    }

    std::vector<PricedSizes> run() {
        if (!enumerate()) {
            Point best = tryOtherValleys(settle(descend(sample(), open_, 0.15, 2e-3)));
            if (isOutside(best) ||
                std::any_of(known_.begin(), known_.end(), [](const auto& each) { return each.second.excess > 0; }))
                descend(best, smooth_, 0.03, 1e-4);
        }
        std::vector<PricedSizes> found;
        for (const Values& sizes : seen_)
            if (std::all_of(stepped_.begin(), stepped_.end(),
                            [&](int at) { return dimensions_[at].snapped(sizes[at]) == sizes[at]; }))
                found.push_back(known_.at(sizes));
        std::stable_sort(found.begin(), found.end(), [](const PricedSizes& left, const PricedSizes& right) {
            return std::pair(left.excess, left.netPresentCost) < std::pair(right.excess, right.netPresentCost);
        });
        return found;
    }

private:
    bool isStopped() const { return search_.shouldStop && search_.shouldStop(); }
    bool isOutside(const Point& point) const {
        return known_.contains(sizesAt(point)) && known_.at(sizesAt(point)).excess > 0;
    }

    Values sizesAt(const Point& point) const {
        Values sizes;
        for (size_t at = 0; at < point.size(); ++at) {
            const Dimension& each = dimensions_[at];
            const double size = std::lerp(each.least, each.most, point[at] * point[at]);
            const bool isWhole = each.step > 0 && std::abs(each.snapped(size) - size) < 1e-6 * each.step;
            sizes.push_back(
                isWhole ? each.snapped(size)
                : size < 2e-3 * search_.peakKw
                    ? each.least
                    : std::clamp(parseNumber(fmt::format("{:.3g}", size)).value_or(size), each.least, each.most));
        }
        return sizes;
    }

    Point pointAt(const Values& sizes) const {
        Point point(sizes.size());
        for (const int at : open_)
            point[at] = std::sqrt((dimensions_[at].snapped(sizes[at]) - dimensions_[at].least) /
                                  (dimensions_[at].most - dimensions_[at].least));
        return point;
    }

    void prepare(const std::vector<Point>& points) {
        std::vector<Values> wanted;
        for (const Point& point : points)
            if (const Values sizes = sizesAt(point); !known_.contains(sizes) && !contains(wanted, sizes))
                wanted.push_back(sizes);
        std::vector<PricedSizes> priced(wanted.size());
        std::atomic<size_t> next = 0;
        const auto work = [&] {
            for (size_t at = next++; at < wanted.size(); at = next++)
                priced[at] = isStopped() ? PricedSizes{wanted[at], infinity, infinity} : search_.price(wanted[at]);
        };
        {
            std::vector<std::jthread> helpers(std::max(1, std::min(search_.threads, countOf(wanted))) - 1);
            for (std::jthread& helper : helpers)
                helper = std::jthread(work);
            work();
        }
        for (size_t at = 0; at < wanted.size(); ++at)
            known_[wanted[at]] = std::move(priced[at]);
    }

    /// Net present cost, raised outside the limits. With no schedule, larger is taken to be better.
    double valueAt(const Point& point) {
        prepare({point});
        const PricedSizes& priced = known_.at(sizesAt(point));
        if (seen_.insert(sizesAt(point)).second && search_.onProgress) {
            least_ = std::min(least_, priced.excess == 0 ? priced.netPresentCost : infinity);
            search_.onProgress(std::min(0.95, countOf(seen_) / expected_), least_);
        }
        if (!std::isfinite(priced.netPresentCost))
            return 1e30 * (1 + countOf(point) - sumOf(point));
        if (scale_ == 0)
            scale_ = std::max(1.0, std::abs(priced.netPresentCost));
        return priced.netPresentCost +
               (priced.excess > 0 ? std::max(scale_, std::abs(priced.netPresentCost)) * (0.002 + 2 * priced.excess)
                                  : 0);
    }

    Point bestOf(const std::vector<Point>& points) {
        prepare(points);
        Values values;
        for (const Point& point : points)
            values.push_back(valueAt(point));
        return points[positionOf(values, minOf(values))];
    }

    /// Every combination of the given values of each stepped dimension.
    std::vector<Point> combinations(const Values& sizes, const std::function<Values(int at)>& choices) const {
        std::vector<Values> all{sizes};
        for (const int at : stepped_) {
            std::vector<Values> more;
            for (const Values& each : all)
                for (const double size : choices(at))
                    if (more.size() < mostEnumerated)
                        more.emplace_back(each)[at] = size;
            all = std::move(more);
        }
        std::vector<Point> points;
        points.reserve(all.size());
        for (const Values& each : all)
            points.push_back(pointAt(each));
        return points;
    }

    int countOfSizes(int at) const {
        return 1 + static_cast<int>(std::min(
                       1e6, std::round((dimensions_[at].most - dimensions_[at].least) / dimensions_[at].step)));
    }

    bool enumerate() {
        double designs = smooth_.empty() ? 1 : infinity;
        for (const int at : stepped_)
            designs *= countOfSizes(at);
        if (designs > mostEnumerated)
            return false;
        expected_ = designs;
        bestOf(combinations(Values(dimensions_.size()), [&](int at) {
            Values sizes(countOfSizes(at));
            for (int unit = 0; unit < countOf(sizes); ++unit)
                sizes[unit] = dimensions_[at].least + unit * dimensions_[at].step;
            return sizes;
        }));
        return true;
    }

    Point sample() {
        Values entered;
        for (const Dimension& each : dimensions_)
            entered.push_back(each.entered);
        std::vector<Point> points;
        points.reserve(search_.hints.size());
        for (const Values& hint : search_.hints)
            points.push_back(pointAt(hint));
        points.insert(points.end(), {pointAt(entered), Point(dimensions_.size())});
        for (int index = 1; index <= 4 * countOf(open_); ++index) {
            Point& point = points.emplace_back(dimensions_.size());
            for (int at = 0; at < countOf(open_); ++at)
                point[open_[at]] = haltonAt(index, at);
        }
        const Point best = bestOf(points);
        return valueAt(best) < 1e30 && !isOutside(best) ? best : bestOf({best, Point(dimensions_.size(), 1)});
    }

    Point snapped(const Point& point) {
        const Values sizes = sizesAt(point);
        return stepped_.empty() ? point : bestOf(combinations(sizes, [&](int at) {
            return Values{sizes[at] - 0.499 * dimensions_[at].step, sizes[at] + 0.499 * dimensions_[at].step};
        }));
    }

    Point settle(const Point& rough) {
        Point best = descend(snapped(rough), stepped_.empty() ? open_ : smooth_, 0.05, 1e-4);
        for (bool moved = true; moved && !isStopped();)
            moved = tryNeighbours(best);
        return best;
    }

    /// Each size of generator suits another plant, and the way from one to the next may be uphill.
    Point tryOtherValleys(Point best) {
        const auto challenge = [&](const Point& start, const std::vector<int>& free) {
            Point rival = descend(start, free, 0.15, 2e-3);
            if (valueAt(rival) < valueAt(best) + promising * std::abs(valueAt(best)) &&
                valueAt(rival = settle(rival)) < valueAt(best))
                best = rival;
        };
        for (const int at : open_) {
            Values tried{sizesAt(best)[at]};
            if (dimensions_[at].section != "generators" || (!search_.isThorough && tried.front() > 0))
                continue;
            std::vector<int> others = open_;
            std::erase(others, at);
            for (const double share : search_.isThorough ? Values{1, 0.7, 0.4} : Values{0.6}) {
                Values sizes = sizesAt(best);
                sizes[at] = dimensions_[at].snapped(share * search_.peakKw);
                if (!contains(tried, sizes[at]) && !isStopped())
                    challenge(pointAt(sizes), others);
                tried.push_back(sizes[at]);
            }
        }
        if (search_.isThorough)
            challenge(best, open_);
        return best;
    }

    /// One unit more or fewer of each, and one of each traded for one of another. Returns whether that gains.
    bool tryNeighbours(Point& best) {
        std::vector<Point> neighbours;
        const auto add = [&](int more, int fewer) {
            Values sizes = sizesAt(best);
            for (const auto& [at, sign] : {std::pair{more, 1}, {fewer, -1}})
                if (at >= 0)
                    sizes[at] += sign * dimensions_[at].step;
            if (const Point point = pointAt(sizes);
                sizesAt(point) != sizesAt(best) && !contains(visited_, sizesAt(point)))
                neighbours.push_back(point);
        };
        for (const int at : stepped_) {
            add(at, -1);
            add(-1, at);
            for (const int other : stepped_)
                if (other != at)
                    add(at, other);
        }
        if (neighbours.empty())
            return false;
        const double value = valueAt(best);
        Point rival = bestOf(neighbours);
        visited_.push_back(sizesAt(best));
        if (valueAt(rival) < value + promising * std::abs(value) || isOutside(rival))
            rival = descend(rival, smooth_, 0.04, 3e-4);
        if (valueAt(rival) >= value)
            return false;
        best = rival;
        return true;
    }

    /// Nelder–Mead over the `free` dimensions, until the simplex's values agree to this share.
    Point descend(const Point& start, const std::vector<int>& free, double reach, double tolerance) {
        std::vector<Point> simplex{start};
        for (const int at : free)
            simplex.emplace_back(start)[at] += start[at] + reach <= 1 ? reach : -reach;
        const int size = countOf(free);
        for (int round = 0; round < 60 * size && !isStopped(); ++round) {
            prepare(simplex);
            for (const Point& point : simplex)
                valueAt(point);
            std::stable_sort(simplex.begin(), simplex.end(),
                             [&](const Point& left, const Point& right) { return valueAt(left) < valueAt(right); });
            const double least = valueAt(simplex.front());
            const double most = valueAt(simplex.back());
            double width = 0;
            for (const Point& point : simplex)
                for (const int at : free)
                    width = std::max(width, std::abs(point[at] - simplex.front()[at]));
            if (width < 5e-4 || (most - least <= tolerance * std::abs(least) && width < reach / 2))
                break;
            const auto along = [&](double factor) {
                Point point = simplex.back();
                for (const int at : free) {
                    double centre = 0;
                    for (int vertex = 0; vertex < size; ++vertex)
                        centre += simplex[vertex][at] / size;
                    point[at] = std::clamp(centre + factor * (centre - point[at]), 0.0, 1.0);
                }
                return point;
            };
            // Spare threads work out what may be wanted next. Only what is wanted counts as tried.
            std::vector<Point> likely{along(1), along(-0.5), along(2), along(0.5)};
            likely.resize(std::min(4, search_.threads));
            prepare(likely);
            const double reflected = valueAt(along(1));
            const Point chosen = reflected < least ? (valueAt(along(2)) < reflected ? along(2) : along(1))
                                 : reflected < valueAt(simplex[size - 1]) ? along(1)
                                                                          : along(reflected < most ? 0.5 : -0.5);
            // A point that the edge has folded onto another would flatten the simplex for good.
            const Point taken = contains(simplex, chosen) ? along(-0.5) : chosen;
            if (valueAt(taken) < most)
                simplex.back() = taken;
            else
                for (Point& point : simplex)
                    for (const int at : free)
                        point[at] = (point[at] + simplex.front()[at]) / 2;
        }
        return bestOf(simplex);
    }

    const SizeSearch& search_;
    const std::vector<Dimension>& dimensions_;
    std::vector<int> open_, stepped_, smooth_;
    std::map<Values, PricedSizes> known_;
    std::set<Values> seen_;
    std::vector<Values> visited_;
    double scale_ = 0;
    double least_ = infinity;
    double expected_ = 1;
};

} // namespace

std::vector<PricedSizes> searchSizes(const SizeSearch& search) {
    return Searcher(search).run();
}

} // namespace mgs
