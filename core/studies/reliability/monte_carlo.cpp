#include "core/studies/reliability/monte_carlo.h"

#include "core/base/clock.h"
#include "core/model/instance.h"

#include <cstdint>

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
/// A shorter time is rounding.
constexpr double instantHours = 1e-9;
constexpr double secondsBetweenReports = 0.02;
constexpr int hoursInDay = 24;
constexpr int monthsInYear = 12;

/// As far as the operator can tell.
bool isSamePlantState(const PlantState& left, const PlantState& right) {
    constexpr double roundingKwh = 1e-9;
    const auto hasSameStatus = [](const UnitState& one, const UnitState& other) { return one.on == other.on; };
    const auto holdsTheSame = [&](double kwh, double otherKwh) { return std::abs(kwh - otherKwh) <= roundingKwh; };
    return std::equal(left.units.begin(), left.units.end(), right.units.begin(), hasSameStatus) &&
           std::equal(left.storedKwh.begin(), left.storedKwh.end(), right.storedKwh.begin(), holdsTheSame);
}

/// Sequential Monte Carlo simulation. Each element is a two-state Markov process, up or down for exponential times, and
/// the operator serves the load between one change and the next.
class YearSampler {
public:
    YearSampler(const Case& site, StoreRule rule, const Schedule* planned, int seed)
        : site_(site), hours_(site.time.stepHours()), operator_(site, rule, planned), tables_(operator_.tables()),
          changes_(tables_.elements.size()), doubtfulUntil_(tables_.levels.size()),
          loads_(site.loads.size() + (hasMovableLoads(site) ? site.flexibleLoads.size() : 0)) {
        for (const SupplyTables::Element& element : tables_.elements) {
            tally_.causes.emplace_back(element.section, element.id);
            RandomStream& root = roots_.emplace_back(static_cast<std::uint64_t>(seed));
            for (const char letter : element.section + "." + element.id)
                root = root.branch(static_cast<unsigned char>(letter));
        }
        streams_ = roots_;
        starts_ = roots_;
        const Calendar calendar(site.time);
        for (int step = 0; step < site.time.steps; ++step)
            timeOfStep_.push_back(hoursInDay * (calendar.civil(step).month - 1) + calendar.civil(step).hour);
        tally_.byLoad.resize(loads_.size());
        tally_.hoursByTime.resize(static_cast<size_t>(monthsInYear) * hoursInDay);
        tally_.kwhByCause.resize(tables_.elements.size() + 1);
    }

    void sample(int year) {
        begin(year);
        int step = 0;
        while (step < site_.time.steps) {
            const int servedUntil = operator_.hasMemory() ? step : clearThrough(step);
            if (servedUntil > step) {
                endShortages();
                now_ = std::min(servedUntil * hours_, nextChange_);
            } else {
                live(step, std::min((step + 1) * hours_, nextChange_));
            }
            if (now_ >= nextChange_)
                change(positionOf(changes_, nextChange_));
            int reached = static_cast<int>(now_ / hours_ + instantHours);
            if (periodSteps_ > 0 && reached > step && reached % periodSteps_ == 0)
                reached = skipQuietPeriods(reached);
            if (reached > step && reached < site_.time.steps)
                operator_.beginStep(reached);
            step = std::max(step, reached);
        }
        tally_.all.add(all_.sums);
        tally_.hoursByYear.push_back(all_.sums.hours);
        tally_.kwhByYear.push_back(all_.sums.kwh);
        for (size_t load = 0; load < loads_.size(); ++load)
            tally_.byLoad[load].add(loads_[load].sums);
    }

    void recordInto(Schedule& schedule) { operator_.recordInto(schedule); }
    /// The case's data must repeat every so many steps. A tank's deliveries and vehicles' weeks do not, a buffer is no
    /// part of the state that is compared, and with no memory whole blocks are passed over anyway.
    void repeatEvery(int steps) {
        periodSteps_ = operator_.hasMemory() && !hasTankInUse(site_) && !hasMovableLoads(site_) ? steps : 0;
    }
    const AdequacyTally& tally() const { return tally_; }

private:
    /// This year's shortage, of one load or of any.
    struct Count {
        Shortage sums;
        bool isShort = false;

        void add(double kw, double hours) {
            if (kw > 0) {
                sums.events += isShort ? 0 : 1;
                sums.hours += hours;
                sums.kwh += kw * hours;
            }
            isShort = kw > 0;
        }
    };

    /// Each element begins up or down by its long-run chances.
    void begin(int year) {
        now_ = 0;
        all_ = {};
        std::fill(loads_.begin(), loads_.end(), Count());
        for (int at = 0; at < countOf(changes_); ++at) {
            const SupplyTables::Element& element = tables_.elements[at];
            streams_[at] = roots_[at].branch(2 * static_cast<std::uint64_t>(year));
            starts_[at] = roots_[at].branch(2 * static_cast<std::uint64_t>(year) + 1);
            const bool isDown =
                std::isfinite(element.meanHoursUp) &&
                streams_[at].uniform() < element.meanHoursDown / (element.meanHoursUp + element.meanHoursDown);
            operator_.setUp(at, !isDown);
            changes_[at] = streams_[at].exponential(isDown ? element.meanHoursDown : element.meanHoursUp);
        }
        operator_.restart();
        noteChange();
    }

    /// A period with no failure, repair, doubtful start or shortage that leaves the plant as it found it will come
    /// again and again, until something next fails or is repaired. Called as a period ends; returns the step to go on
    /// from.
    int skipQuietPeriods(int step) {
        PlantState state = operator_.stateAtStepEnd();
        if (isPeriodQuiet_ && isSamePlantState(state, stateBeforePeriod_)) {
            const double quietHours = std::min(nextChange_, site_.time.hours() + instantHours) - now_;
            step += periodSteps_ * static_cast<int>(quietHours / (periodSteps_ * hours_));
            now_ = step * hours_;
        }
        stateBeforePeriod_ = std::move(state);
        isPeriodQuiet_ = true;
        return step;
    }

    void noteChange() {
        isPeriodQuiet_ = false;
        nextChange_ = changes_.empty() ? infinity : minOf(changes_);
        std::fill(doubtfulUntil_.begin(), doubtfulUntil_.end(), 0);
    }

    /// The element fails, or is repaired.
    void change(int at, double leastMeanHours = 0) {
        const SupplyTables::Element& element = tables_.elements[at];
        const bool fails = operator_.isUp(at);
        operator_.setUp(at, !fails);
        const double meanHours = fails ? element.meanHoursDown : element.meanHoursUp;
        changes_[at] = now_ + streams_[at].exponential(std::max(meanHours, leastMeanHours));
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
            if (operator_.totalShedKw() == 0)
                return end;
            doubtfulUntil_[at] = end;
        }
        return step;
    }

    /// Up to `until`, or to a failed start.
    void live(int step, double until) {
        for (int cuts = 0; now_ < until; ++cuts) {
            if (const std::optional<int> failedUnit = operator_.dispatch(step, startFails_))
                return change(*failedUnit, leastRepairHours);
            const double left = until - now_;
            const double passed = operator_.pass(left, cuts < mostCuts ? 0 : hours_ / mostCuts);
            if (passed > instantHours)
                count(step, passed);
            now_ = passed >= left ? until : now_ + passed;
        }
    }

    void endShortages() {
        if (!isAnyShort_)
            return;
        isAnyShort_ = false;
        all_.isShort = false;
        for (Count& load : loads_)
            load.isShort = false;
    }

    void count(int step, double hours) {
        if (!operator_.shedsAnyCarrier())
            return endShortages();
        const double shedKw = operator_.totalShedKw();
        isPeriodQuiet_ = false;
        isAnyShort_ = true;
        all_.add(shedKw, hours);
        for (size_t load = 0; load < loads_.size(); ++load)
            loads_[load].add(operator_.shedKw()[load], hours);
        if (shedKw == 0)
            return;
        tally_.hoursByTime[timeOfStep_[step]] += hours;
        blameFailures(step, shedKw, hours);
    }

    /// What has failed shares the blame by how much of the shortage each could have made up. A boiler or a chiller is
    /// blamed only where nothing that gives electricity has failed.
    void blameFailures(int step, double shedKw, double hours) {
        const double* powersKw = tables_.powersAt(step);
        bool hasSupplyFailed = false;
        for (int at = 0; at < countOf(changes_); ++at)
            hasSupplyFailed |= !operator_.isUp(at) && tables_.elements[at].givesElectricity && powersKw[at] > 0;
        const auto blameOf = [&](int at) {
            const bool isBlamed = !operator_.isUp(at) && (tables_.elements[at].givesElectricity || !hasSupplyFailed);
            return isBlamed ? std::min(powersKw[at], shedKw) : 0;
        };
        double blame = 0;
        for (int at = 0; at < countOf(changes_); ++at)
            blame += blameOf(at);
        if (blame == 0) {
            tally_.kwhByCause.back() += shedKw * hours;
            return;
        }
        for (int at = 0; at < countOf(changes_); ++at)
            tally_.kwhByCause[at] += shedKw * hours * blameOf(at) / blame;
    }

    const Case& site_;
    const double hours_;
    StandbyOperator operator_;
    const SupplyTables& tables_;
    /// For each element: the stream of its name, and this year's streams of its failures and of its failed starts.
    std::vector<RandomStream> roots_, streams_, starts_;
    const std::function<bool(int, double)> startFails_ = [this](int at, double chance) {
        isPeriodQuiet_ = false;
        return starts_[at].uniform() < chance;
    };
    Values changes_; ///< When each element next fails, or is repaired.
    double now_ = 0, nextChange_ = infinity;
    std::vector<int> doubtfulUntil_; ///< For each level: the end of the last block whose worst case was not served.
    std::vector<int> timeOfStep_;
    int periodSteps_ = 0; ///< 0 unless quiet periods are skipped.
    bool isPeriodQuiet_ = false;
    PlantState stateBeforePeriod_;
    bool isAnyShort_ = false; ///< Of any carrier.
    Count all_;               ///< Of electricity.
    std::vector<Count> loads_;
    AdequacyTally tally_;
};

} // namespace

StoreRule usualStoreRule(const Case& site) {
    const auto hasElectric = [&](const auto& assets) {
        return std::any_of(assets.begin(), assets.end(), [&](const auto& each) { return isElectric(site, each.bus); });
    };
    const bool isCycled = !site.storage.empty() && hasElectric(site.renewables) && !hasElectric(site.grids);
    return isCycled ? StoreRule::BatteryFirst : StoreRule::Standby;
}

AdequacyTally sampleYears(const Case& site, StoreRule rule, int seed, Span years,
                          const std::function<bool(double)>& proceed, const Schedule* planned) {
    YearSampler sampler(site, rule, planned, seed);
    Stopwatch sinceAsked;
    for (int year = years.begin; year < years.end; ++year) {
        if (proceed && (year == years.begin || sinceAsked.seconds() > secondsBetweenReports)) {
            sinceAsked = {};
            if (!proceed(1.0 * (year - years.begin) / years.size()))
                break;
        }
        sampler.sample(year);
    }
    return sampler.tally();
}

ShortageSums sampleRepeatingYears(const Case& site, int periodSteps, StoreRule rule, int years,
                                  const Schedule* planned) {
    YearSampler sampler(site, rule, planned, site.solver.seed);
    sampler.repeatEvery(periodSteps);
    for (int year = 0; year < years; ++year)
        sampler.sample(year);
    return sampler.tally().all;
}

Schedule sampledSchedule(const Case& site, StoreRule rule, int seed) {
    Schedule schedule = blankSchedule(site);
    YearSampler sampler(site, rule, nullptr, seed);
    sampler.recordInto(schedule);
    sampler.sample(0);
    settleMissedCharging(Instance(site), schedule);
    return schedule;
}

} // namespace mgs
