// To survive an outage, the stores must
//
//     hold, as it begins,   what they give from then until any later time in it
//     have the capacity     for what they give between any two times in it
//     have the power        for its hardest step.
//
// What they give in a step is the greatest of three linear functions of the sizes: the shortage, a surplus after the
// round trip, and a full charge after the round trip. Taking any one of them for each step can only ask for less, so
// the row holds for all sizes. The ones that are taken are those that apply at the sizes in hand.
#include "core/studies/design/survival_cuts.h"

#include "core/model/backup.h"

#include <numeric>

namespace mgs {

namespace {

/// Rows on the sizes alone are much alike, so only the most broken are added at a time.
constexpr size_t mostSizeCutsInRound = 20;
/// A row is broken if it misses by this share of the highest critical load, in kW or kWh.
constexpr double brokenCutShare = 1e-4;
constexpr double wholeStartRounding = 1e-9;

void addScaled(Values& sum, const Values& more, double factor) {
    for (size_t at = 0; at < sum.size(); ++at)
        sum[at] += factor * more[at];
}

/// The starts, the easiest first.
std::vector<int> startsInOrderOf(const Values& hardness) {
    std::vector<int> starts(hardness.size());
    std::iota(starts.begin(), starts.end(), 0);
    std::stable_sort(starts.begin(), starts.end(),
                     [&](int left, int right) { return hardness[left] < hardness[right]; });
    return starts;
}

} // namespace

SurvivalCuts::SurvivalCuts(Case largest, SizeFactors sizes, Expressions storedKwh)
    : site_(std::move(largest)), sizes_(std::move(sizes)), storedKwh_(std::move(storedKwh)),
      isChosen_(site_.time.steps, true) {
    for (size_t index = 0; index < site_.storage.size(); ++index) {
        const Storage& store = site_.storage[index];
        capacityKwh_.add(sizes_.storeCapacities[index], deliverableKwh(store, store.maxSoc * store.capacityKwh));
        const double initialSoc = isRule(site_.solver.method)
                                      ? store.maxSoc
                                      : std::max({store.minSoc, store.initialSoc, store.finalSoc.value_or(0)});
        initialKwh_.add(sizes_.storeCapacities[index], deliverableKwh(store, initialSoc * store.capacityKwh));
        chargeKw_.add(sizes_.storePowers[index], store.maxChargeKw);
        dischargeKw_.add(sizes_.storePowers[index], store.maxDischargeKw);
    }
}

int SurvivalCuts::mostFailedStarts(double share) const {
    return static_cast<int>(std::floor((1 - share) * site_.time.steps + wholeStartRounding));
}

SurvivalCuts::InSizes SurvivalCuts::inSizes(const Expression& expression) const {
    InSizes form(sizes_.columnCount + 1);
    for (const Term& term : expression.terms)
        form[term.column] += term.coefficient;
    form.back() = expression.constant;
    return form;
}

Expression SurvivalCuts::expressionOf(const InSizes& form) {
    Expression expression = form.back();
    for (int column = 0; column + 1 < countOf(form); ++column)
        if (form[column] != 0)
            expression.terms.push_back({column, form[column]});
    return expression;
}

/// An island loses its largest set. That leaves no more than losing any other would, so whichever is the largest at
/// these sizes may be taken for it.
Values SurvivalCuts::sharesLeftOfGenerators(const Values& columns, bool doubtfulSetsStart) const {
    Values shares, setKw;
    for (size_t index = 0; index < site_.generators.size(); ++index) {
        const Generator& unit = site_.generators[index];
        shares.push_back(unit.isEquipment() && (doubtfulSetsStart || unit.startFailureProbability == 0) ? 1 : 0);
        setKw.push_back(
            unit.isEquipment() ? unit.maxKw * sizes_.generators[index].valueAt(columns) / sizes_.setCounts[index] : -1);
    }
    if (site_.grids.empty() && !setKw.empty()) {
        const int largest = positionOf(setKw, maxOf(setKw));
        shares[largest] *= 1 - 1.0 / sizes_.setCounts[largest];
    }
    return shares;
}

SurvivalCuts::Outages SurvivalCuts::outagesAt(const Values& columns, bool doubtfulSetsStart) const {
    const Values sharesLeft = sharesLeftOfGenerators(columns, doubtfulSetsStart);
    const Values criticalKw = criticalLoadKw(site_);
    const PooledStore store{.chargeKw = chargeKw_.valueAt(columns), .roundTrip = pooledStoreOf(site_).roundTrip};

    Outages outages;
    Values shortNowKw;
    for (int step = 0; step < site_.time.steps; ++step) {
        Expression shortKw = criticalKw[step];
        for (size_t index = 0; index < site_.renewables.size(); ++index)
            shortKw.add(sizes_.renewables[index], -site_.renewables[index].availableKw(step));
        for (size_t index = 0; index < site_.generators.size(); ++index) {
            const Generator& unit = site_.generators[index];
            shortKw.add(sizes_.generators[index],
                        -sharesLeft[index] * (site_.grids.empty() ? unit.maxKw : unit.availableKw(step)));
        }
        const double kw = shortNowKw.emplace_back(shortKw.valueAt(columns));
        outages.shortKw.push_back(inSizes(shortKw));
        if (kw > 0)
            outages.drawnKw.push_back(outages.shortKw.back());
        else
            outages.drawnKw.push_back(
                inSizes(kw > -store.chargeKw ? store.roundTrip * shortKw : -store.roundTrip * chargeKw_));
    }
    outages.needs = outageNeedsOf(shortNowKw, store, site_.time, site_.limits.survivalHours.value_or(0));
    return outages;
}

SurvivalCuts::InSizes SurvivalCuts::drawnKwh(const Outages& outages, int start, Span elapsed) const {
    InSizes kwh(sizes_.columnCount + 1);
    for (int step = elapsed.begin; step < elapsed.end; ++step)
        addScaled(kwh, outages.drawnKw[(start + step) % site_.time.steps],
                  hoursOfOutageStep(site_.time, site_.limits.survivalHours.value_or(0), step));
    return kwh;
}

SurvivalCuts::InSizes SurvivalCuts::peakKw(const Outages& outages, int start) const {
    return outages.shortKw[(start + outages.needs[start].peakStep) % site_.time.steps];
}

/// An outage is as hard as the capacity that it needs, which is more before the stores have had time to fill. An hour
/// of its peak is added, so that those which need no store are told apart too.
void SurvivalCuts::chooseEasiestStarts(const Outages& outages, double share) {
    const PooledStore largest = pooledStoreOf(site_);
    const Values reachableKwh = mostReachableKwh(largest, site_.time);
    Values hardness;
    for (int start = 0; start < site_.time.steps; ++start) {
        const OutageNeed& need = outages.needs[start];
        const double forStartKwh = need.startKwh > 0 && largest.capacityKwh > 0
                                       ? need.startKwh * largest.capacityKwh / reachableKwh[start]
                                       : 0;
        hardness.push_back(std::max(need.capacityKwh, forStartKwh) + need.peakKw);
    }
    const std::vector<int> starts = startsInOrderOf(hardness);
    for (int rank = 0; rank < countOf(starts); ++rank)
        isChosen_[starts[rank]] = rank < countOf(starts) - mostFailedStarts(share);
}

bool SurvivalCuts::cutOffChosen(const Outages& outages, const Values& columns) {
    const double leastMiss = brokenCutShare * maxOf(criticalLoadKw(site_));
    const size_t countBefore = cuts_.size();
    std::map<double, int> capacityMisses, powerMisses;
    for (int start = 0; start < site_.time.steps; ++start) {
        if (!isChosen_[start])
            continue;
        const OutageNeed& need = outages.needs[start];
        const Expression& storedKwh = start == 0 ? initialKwh_ : storedKwh_[start - 1];
        if (need.startKwh - std::max(0.0, storedKwh.valueAt(columns)) > leastMiss)
            cuts_.push_back({start, storedKwh - expressionOf(drawnKwh(outages, start, {0, need.stepsDrawn}))});
        capacityMisses.emplace(need.capacityKwh - capacityKwh_.valueAt(columns), start);
        powerMisses.emplace(need.peakKw - dischargeKw_.valueAt(columns), start);
    }

    const auto addMostBroken = [&](const std::map<double, int>& misses, const std::function<Expression(int)>& slackOf) {
        size_t added = 0;
        for (auto miss = misses.rbegin();
             miss != misses.rend() && miss->first > leastMiss && added < mostSizeCutsInRound; ++miss, ++added)
            cuts_.push_back({miss->second, slackOf(miss->second)});
    };
    addMostBroken(capacityMisses, [&](int start) {
        return capacityKwh_ - expressionOf(drawnKwh(outages, start, outages.needs[start].deepest));
    });
    addMostBroken(powerMisses, [&](int start) { return dischargeKw_ - expressionOf(peakKw(outages, start)); });
    return cuts_.size() > countBefore;
}

/// Of any outages that are one more than may fail, at least one is survived. Sizes are never negative, so the row with
/// the least of their coefficients asks for no more than that one does.
bool SurvivalCuts::cutOffByWorst(const Outages& outages, const Values& columns) {
    const int count = mostFailedStarts(site_.limits.survivalShare) + 1;
    if (count > site_.time.steps)
        return false;
    const auto cutOffBy = [&](double OutageNeed::*figure, const Expression& provided,
                              const std::function<InSizes(int)>& neededBy) {
        Values hardness;
        for (const OutageNeed& need : outages.needs)
            hardness.push_back(need.*figure);
        const std::vector<int> starts = startsInOrderOf(hardness);
        InSizes least(sizes_.columnCount + 1, infinity);
        for (auto start = starts.end() - count; start != starts.end(); ++start) {
            const InSizes needed = neededBy(*start);
            std::transform(least.begin(), least.end(), needed.begin(), least.begin(),
                           [](double left, double right) { return std::min(left, right); });
        }
        Expression slack = provided - expressionOf(least);
        const bool isBroken = -slack.valueAt(columns) > brokenCutShare * maxOf(criticalLoadKw(site_));
        if (isBroken)
            cuts_.push_back({-1, std::move(slack)});
        return isBroken;
    };
    const bool lacksCapacity = cutOffBy(&OutageNeed::capacityKwh, capacityKwh_, [&](int start) {
        return drawnKwh(outages, start, outages.needs[start].deepest);
    });
    const bool lacksPower =
        cutOffBy(&OutageNeed::peakKw, dischargeKw_, [&](int start) { return peakKw(outages, start); });
    return lacksCapacity || lacksPower;
}

bool SurvivalCuts::cutOff(const Values& columns, CutUse use) {
    if (use == CutUse::Bound) {
        const Outages outages = outagesAt(columns, true);
        return mustSurviveAll() ? cutOffChosen(outages, columns) : cutOffByWorst(outages, columns);
    }
    // Failed starts use up a part of the outages that may fail. If they would use up more than all, some outages must
    // be survived without those sets.
    const double share = site_.limits.survivalShare;
    const double allStart = chanceThatAllStart(site_);
    const bool reliesOnStarts = share <= allStart;
    const Outages outages = outagesAt(columns, reliesOnStarts);
    chooseEasiestStarts(outages, reliesOnStarts ? share / std::max(allStart, wholeStartRounding)
                                                : (share - allStart) / (1 - allStart));
    return cutOffChosen(outages, columns);
}

void SurvivalCuts::addRowsTo(Problem& problem, CutUse use) const {
    for (const auto& [start, slack] : cuts_) {
        const bool holds = start < 0 || (use == CutUse::Bound ? mustSurviveAll() : isChosen_[start]);
        if (holds)
            problem.require({"survival", -1, start}, slack, 0, infinity);
    }
}

} // namespace mgs
