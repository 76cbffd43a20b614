#include "core/studies/reliability/monte_carlo.h"

#include <cstdint>
#include <utility>

namespace mgs {

namespace {

/// SplitMix64, whose numbers, unlike those of the standard distributions, are the same everywhere.
class RandomStream {
public:
    explicit RandomStream(std::uint64_t state = 0) : state_(state) {}

    std::uint64_t next() {
        std::uint64_t bits = state_ += 0x9e3779b97f4a7c15;
        bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
        bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
        return bits ^ bits >> 31;
    }
    RandomStream branch(std::uint64_t key) const {
        return RandomStream(RandomStream(state_ ^ RandomStream(key).next()).next());
    }
    /// Above 0 and below 1.
    double uniform() { return (static_cast<double>(next() >> 12) + 0.5) * 0x1p-52; }
    double exponential(double mean) { return -mean * std::log(uniform()); }

private:
    std::uint64_t state_;
};

/// Stores that hand a load back and forth at their limits could cut a step without end. After this many cuts, each
/// piece is at least this share of it.
constexpr int mostCuts = 200;

class YearSampler {
public:
    YearSampler(const Case& site, StoreRule rule, const Schedule* planned, int seed)
        : site_(site), hours_(site.time.stepHours()), tables_(site), operator_(site, tables_, rule, planned),
          changes_(tables_.elements.size()), doubtfulUntil_(tables_.levels.size()), loads_(site.loads.size()),
          wasShort_(site.loads.size() + 1), shedKw_(site.loads.size()) {
        for (const SupplyTables::Element& element : tables_.elements) {
            RandomStream& root = roots_.emplace_back(static_cast<std::uint64_t>(seed));
            for (const char letter : element.section + "." + element.id)
                root = root.branch(static_cast<unsigned char>(letter));
        }
        streams_ = starts_ = roots_;
        const Calendar calendar(site.time);
        for (int step = 0; step < site.time.steps; ++step)
            timeOfStep_.push_back(24 * (calendar.civil(step).month - 1) + calendar.civil(step).hour);
        tally_ = {{},
                  std::vector<ShortageSums>(site.loads.size()),
                  {},
                  {},
                  Values(12 * 24),
                  Values(tables_.elements.size() + 1)};
    }

    void sample(int year) {
        begin(year);
        const double end = site_.time.steps * hours_;
        for (int step = 0; now_ < end;) {
            const int until = operator_.hasMemory() ? step : clearThrough(step);
            if (until > step) {
                std::fill(wasShort_.begin(), wasShort_.end(), 0);
                now_ = std::min(until * hours_, nextChange_);
            } else {
                live(step, std::min((step + 1) * hours_, nextChange_));
            }
            if (now_ >= nextChange_)
                change(positionOf(changes_, nextChange_));
            const int reached = std::max(step, static_cast<int>(now_ / hours_ + 1e-9));
            if (std::exchange(step, reached) != reached && step < site_.time.steps)
                operator_.beginStep(step);
            if (step >= site_.time.steps)
                break;
        }
        tally_.all.add(all_);
        tally_.hoursByYear.push_back(all_.hours);
        tally_.kwhByYear.push_back(all_.kwh);
        for (size_t load = 0; load < loads_.size(); ++load)
            tally_.byLoad[load].add(loads_[load]);
    }

    const AdequacyTally& tally() const { return tally_; }

private:
    /// From the long-run state.
    void begin(int year) {
        now_ = 0;
        all_ = {};
        std::fill(loads_.begin(), loads_.end(), Shortage());
        std::fill(wasShort_.begin(), wasShort_.end(), 0);
        operator_.failed = 0;
        operator_.restart();
        for (size_t at = 0; at < changes_.size(); ++at) {
            const SupplyTables::Element& element = tables_.elements[at];
            streams_[at] = roots_[at].branch(2 * static_cast<std::uint64_t>(year));
            starts_[at] = roots_[at].branch(2 * static_cast<std::uint64_t>(year) + 1);
            const bool isDown =
                std::isfinite(element.meanHoursUp) &&
                streams_[at].uniform() < element.meanHoursDown / (element.meanHoursUp + element.meanHoursDown);
            operator_.up[at] = isDown ? 0 : 1;
            operator_.failed += isDown ? 1 : 0;
            changes_[at] = streams_[at].exponential(isDown ? element.meanHoursDown : element.meanHoursUp);
        }
        noteChange();
    }

    void noteChange() {
        nextChange_ = changes_.empty() ? infinity : minOf(changes_);
        std::fill(doubtfulUntil_.begin(), doubtfulUntil_.end(), 0);
    }

    void change(int at) {
        const bool fails = operator_.up[at] != 0;
        operator_.up[at] = fails ? 0 : 1;
        operator_.failed += fails ? 1 : -1;
        changes_[at] = now_ + streams_[at].exponential(fails ? tables_.elements[at].meanHoursDown
                                                             : tables_.elements[at].meanHoursUp);
        noteChange();
    }

    /// The end of the longest block around this step whose worst case is served; the step itself if there is none.
    int clearThrough(int step) {
        for (size_t at = 0; at < tables_.levels.size(); ++at) {
            const auto& [steps, firstRow] = tables_.levels[at];
            if (step < doubtfulUntil_[at])
                continue;
            const int end = std::min(site_.time.steps, (step / steps + 1) * steps);
            operator_.dispatch(firstRow + step / steps, startFails_);
            if (operator_.totalShedKw == 0)
                return end;
            doubtfulUntil_[at] = end;
        }
        return step;
    }

    /// Up to `until`, or to a failed start.
    void live(int step, double until) {
        for (int cuts = 0; now_ < until; ++cuts) {
            if (const int unit = operator_.dispatch(step, startFails_); unit >= 0)
                return change(unit);
            const double left = until - now_;
            const double passed =
                std::max(operator_.pass(left), cuts < mostCuts ? 0 : std::min(left, hours_ / mostCuts));
            if (passed > 1e-9 && (operator_.totalShedKw > 0 || wasShort_.back() != 0))
                count(step, passed);
            now_ = passed >= left ? until : now_ + passed;
        }
    }

    void count(int step, double hours) {
        std::fill(shedKw_.begin(), shedKw_.end(), 0);
        for (size_t at = 0; at < tables_.needs.size(); ++at)
            shedKw_[tables_.needs[at].load] += operator_.shedKw[at];
        for (size_t load = 0; load <= loads_.size(); ++load) {
            const double kw = load < loads_.size() ? shedKw_[load] : operator_.totalShedKw;
            Shortage& shortage = load < loads_.size() ? loads_[load] : all_;
            shortage.events += kw > 0 && wasShort_[load] == 0 ? 1 : 0;
            shortage.hours += kw > 0 ? hours : 0;
            shortage.kwh += kw * hours;
            wasShort_[load] = kw > 0 ? 1 : 0;
        }
        if (operator_.totalShedKw == 0)
            return;
        tally_.hoursByTime[timeOfStep_[step]] += hours;
        // What has failed shares the blame by how much of the shortage each could have made up.
        const double* powers = tables_.powersAt(step);
        const auto blameOf = [&](size_t at) {
            return operator_.up[at] != 0 ? 0 : std::min(powers[at], operator_.totalShedKw);
        };
        double blame = 0;
        for (size_t at = 0; at < changes_.size(); ++at)
            blame += blameOf(at);
        for (size_t at = 0; at < changes_.size() && blame > 0; ++at)
            tally_.kwhByCause[at] += operator_.totalShedKw * hours * blameOf(at) / blame;
        tally_.kwhByCause.back() += blame > 0 ? 0 : operator_.totalShedKw * hours;
    }

    const Case& site_;
    const double hours_;
    const SupplyTables tables_;
    StandbyOperator operator_;
    std::vector<RandomStream> roots_, streams_, starts_;
    const std::function<bool(int, double)> startFails_ = [this](int at, double chance) {
        return starts_[at].uniform() < chance;
    };
    Values changes_; ///< When each element next fails, or is repaired.
    double now_ = 0, nextChange_ = infinity;
    std::vector<int> doubtfulUntil_, timeOfStep_;
    Shortage all_;
    std::vector<Shortage> loads_;
    std::vector<char> wasShort_; ///< For each load, and last for any.
    Values shedKw_;
    AdequacyTally tally_;
};

} // namespace

StoreRule usualStoreRule(const Case& site) {
    return site.storage.empty() || site.renewables.empty() || !site.grids.empty() ? StoreRule::Standby
                                                                                  : StoreRule::BatteryFirst;
}

std::optional<AdequacyTally> sampleYears(const Case& site, StoreRule rule, int seed, Span years,
                                         const std::function<bool(double)>& proceed, const Schedule* planned) {
    YearSampler sampler(site, rule, planned, seed);
    for (int year = years.begin; year < years.end; ++year) {
        if (year % 16 == 0 && proceed && !proceed(1.0 * (year - years.begin) / years.size()))
            return std::nullopt;
        sampler.sample(year);
    }
    return sampler.tally();
}

} // namespace mgs
