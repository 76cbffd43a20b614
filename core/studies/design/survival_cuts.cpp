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
#include "core/studies/planning/demands.h"
#include "core/studies/planning/repeated_horizon.h"

#include <numeric>

namespace mgs {

namespace {

/// Rows on the sizes alone are much alike, so only the most broken are added at a time.
constexpr size_t mostSizeCutsInRound = 20;
/// A row is broken if it misses by this share of the highest critical load, in kW or kWh.
constexpr double brokenCutShare = 1e-4;
constexpr double wholeStartRounding = 1e-9;
/// A cell of the staircase takes a step of work for each step of each outage, and all together some tenths of a second.
constexpr double workOfStaircase = 5e7;
constexpr double mostStaircaseCells = 400;
constexpr int mostPartsOfSize = 100;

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

/// An island loses its largest source. Where that might be a fuel cell, or a generator behind an inverter, the rows
/// count on losing nothing.
bool isSureToLoseASet(const Case& site) {
    const auto isBehindInverter = [&](const Generator& unit) {
        return isElectric(site, unit.bus) && carrierOf(site, unit.bus) != reserveCarrierOf(site);
    };
    const auto makesElectricity = [&](const Converter& converter) {
        return isElectric(site, converter.to) && !isElectric(site, converter.from);
    };
    return !isOnElectricGrid(site) && std::none_of(site.generators.begin(), site.generators.end(), isBehindInverter) &&
           std::none_of(site.converters.begin(), site.converters.end(), makesElectricity);
}

} // namespace

SurvivalCuts::SurvivalCuts(const Case& largest, BehindConverters behind, SizeFactors sizes, Expressions backupKwh)
    : sizes_(std::move(sizes)), storedKwh_(std::move(backupKwh)), losesLargestSet_(isSureToLoseASet(largest)),
      isChosen_(largest.time.steps, true) {
    OutageView view = outageViewOf(largest, behind);
    site_ = std::move(view.site);
    criticalKw_ = criticalLoadKw(site_);
    roundTrip_ = pooledStoreOf(site_).roundTrip;
    for (const int unit : view.addedUnits) {
        const int converter = unit - countOf(sizes_.generators);
        sizes_.renewables.push_back(converter < 0 ? sizes_.generators[unit] : sizes_.converters[converter]);
    }
    for (size_t index = 0; index < site_.storage.size(); ++index) {
        if (view.storeShares[index] == 0)
            continue;
        // What a store could give beyond its share of the backup is taken to be always there.
        const Storage& whole = largest.storage[index];
        const double uncountedShare = std::max(0.0, view.storeShares[index] - backupShareOf(largest, whole.bus));
        for (Expression& kwh : storedKwh_)
            kwh.add(sizes_.storeCapacities[index],
                    uncountedShare * deliverableKwh(whole, whole.maxSoc * whole.capacityKwh));

        const Storage& store = site_.storage[index];
        capacityKwh_.add(sizes_.storeCapacities[index], deliverableKwh(store, store.maxSoc * store.capacityKwh));
        allRecharge_ &= canRecharge(largest, whole);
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
    if (losesLargestSet_ && !setKw.empty()) {
        const int largest = positionOf(setKw, maxOf(setKw));
        shares[largest] *= 1 - 1.0 / sizes_.setCounts[largest];
    }
    return shares;
}

/// On an island, availability is left out, so that it does not matter which set is taken for the one that is lost.
template <class Amount>
Amount SurvivalCuts::shortKwAt(int step, const std::vector<Amount>& generators,
                               const std::vector<Amount>& renewables) const {
    Amount kw = criticalKw_[step];
    for (size_t index = 0; index < renewables.size(); ++index)
        kw -= site_.renewables[index].availableKw(step) * renewables[index];
    for (size_t index = 0; index < generators.size(); ++index) {
        const Generator& unit = site_.generators[index];
        kw -= (losesLargestSet_ ? unit.maxKw : unit.availableKw(step)) * generators[index];
    }
    return kw;
}

std::vector<OutageNeed> SurvivalCuts::needsAt(const Values& columns, const Values& sharesLeft) const {
    Values generators, renewables, shortKw;
    for (size_t index = 0; index < sharesLeft.size(); ++index)
        generators.push_back(sharesLeft[index] * sizes_.generators[index].valueAt(columns));
    for (const Expression& factor : sizes_.renewables)
        renewables.push_back(factor.valueAt(columns));
    for (int step = 0; step < site_.time.steps; ++step)
        shortKw.push_back(shortKwAt(step, generators, renewables));
    const PooledStore store{.chargeKw = chargeKw_.valueAt(columns), .roundTrip = roundTrip_};
    return outageNeedsOf(shortKw, store, site_.time, site_.limits.survivalHours.value_or(0));
}

SurvivalCuts::Outages SurvivalCuts::outagesAt(const Values& columns, bool doubtfulSetsStart) const {
    const Values sharesLeft = sharesLeftOfGenerators(columns, doubtfulSetsStart);
    Expressions generators;
    for (size_t index = 0; index < sharesLeft.size(); ++index)
        generators.push_back(sharesLeft[index] * sizes_.generators[index]);

    Outages outages{.needs = needsAt(columns, sharesLeft)};
    for (int step = 0; step < site_.time.steps; ++step) {
        const Expression shortKw = shortKwAt(step, generators, sizes_.renewables);
        const double kw = shortKw.valueAt(columns);
        const bool fillsCharger = -kw > chargeKw_.valueAt(columns);
        outages.shortKw.push_back(inSizes(shortKw));
        outages.drawnKw.push_back(inSizes(kw > 0 ? shortKw : roundTrip_ * (fillsCharger ? -1 * chargeKw_ : shortKw)));
    }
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

/// An outage is as hard as the capacity that it needs. An hour of its peak is added, so that those which need no store
/// are told apart too.
void SurvivalCuts::chooseEasiestStarts(const Outages& outages, double share) {
    Values hardness;
    for (const OutageNeed& need : outages.needs)
        hardness.push_back(need.capacityKwh + need.peakKw);
    const std::vector<int> starts = startsInOrderOf(hardness);
    for (int rank = 0; rank < countOf(starts); ++rank)
        isChosen_[starts[rank]] = rank < countOf(starts) - mostFailedStarts(share);
}

bool SurvivalCuts::cutOffChosen(const Outages& outages, const Values& columns) {
    const double leastMiss = brokenCutShare * maxOf(criticalKw_);
    const size_t countBefore = cuts_.size();
    std::map<double, int> capacityMisses, powerMisses;
    for (int start = 0; start < site_.time.steps; ++start) {
        if (!isChosen_[start])
            continue;
        const OutageNeed& need = outages.needs[start];
        // The stores end the horizon with at least what they began with, if they can recharge.
        const Expression& storedKwh = start > 0      ? storedKwh_[start - 1]
                                      : allRecharge_ ? storedKwh_.back()
                                                     : capacityKwh_;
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

/// The sizes of what supplies the load are divided into cells. More supply never needs more of a store, so every design
/// in a cell needs at least what its top corner does to survive the required share. The rows say that the design is a
/// blend of such cells, which is the convex hull of that staircase.
void SurvivalCuts::addStaircase(Problem& problem) const {
    const int failing = mostFailedStarts(site_.limits.survivalShare);
    if (mustSurviveAll() || failing >= site_.time.steps)
        return;
    std::vector<int> supplies;
    const auto addSupplies = [&](const auto& sources, const Expressions& factors) {
        for (size_t index = 0; index < sources.size(); ++index)
            if (const Expression& factor = factors[index];
                sources[index].maxKw > 0 && !factor.isConstant() && !contains(supplies, factor.terms.front().column))
                supplies.push_back(factor.terms.front().column);
    };
    addSupplies(site_.generators, sizes_.generators);
    addSupplies(site_.renewables, sizes_.renewables);
    const double hours = site_.limits.survivalHours.value_or(0);
    const double mostCells =
        std::min(mostStaircaseCells, workOfStaircase / site_.time.steps / site_.time.stepsIn(hours));
    const int parts =
        std::clamp(static_cast<int>(std::pow(mostCells, 1.0 / std::max(1, countOf(supplies)))), 1, mostPartsOfSize);
    const Values lower(problem.matrix().columnLower.begin(), problem.matrix().columnLower.begin() + sizes_.columnCount);
    const Values upper(problem.matrix().columnUpper.begin(), problem.matrix().columnUpper.begin() + sizes_.columnCount);
    // Ranges are mostly far too wide at the top, so the cells are smaller at the bottom.
    const auto edgeOf = [&](int column, int part) {
        return std::lerp(lower[column], upper[column], std::pow(1.0 * part / parts, 2));
    };
    const auto neededOf = [&](std::vector<OutageNeed>& needs, double OutageNeed::*figure) {
        const auto isHarder = [&](const OutageNeed& left, const OutageNeed& right) {
            return left.*figure > right.*figure;
        };
        std::nth_element(needs.begin(), needs.begin() + failing, needs.end(), isHarder);
        return std::max(0.0, needs[failing].*figure);
    };

    Expression allShares, neededKwh, neededKw;
    Expressions leastSupplies(supplies.size());
    for (int cell = 0; cell < std::pow(parts, countOf(supplies)); ++cell) {
        const Expression share = problem.addColumn({"survival_cell"}, 0, 1);
        Values corner = upper;
        // Each digit of the cell's number is its part of one size.
        for (int at = 0, digits = cell; at < countOf(supplies); ++at, digits /= parts) {
            leastSupplies[at].add(share, edgeOf(supplies[at], digits % parts));
            corner[supplies[at]] = edgeOf(supplies[at], digits % parts + 1);
        }
        std::vector<OutageNeed> needs = needsAt(corner, sharesLeftOfGenerators(corner, true));
        allShares += share;
        neededKwh.add(share, neededOf(needs, &OutageNeed::capacityKwh));
        neededKw.add(share, neededOf(needs, &OutageNeed::peakKw));
    }
    problem.equal({"survival_cell"}, allShares, 1);
    problem.atMost({"survival_cell"}, neededKwh, capacityKwh_);
    problem.atMost({"survival_cell"}, neededKw, dischargeKw_);
    for (size_t at = 0; at < supplies.size(); ++at) {
        Expression size;
        size.terms = {{supplies[at], 1}};
        problem.atMost({"survival_cell"}, leastSupplies[at], size);
    }
}

bool SurvivalCuts::cutOff(const Values& columns, CutUse use) {
    if (use == CutUse::Bound)
        return mustSurviveAll() && cutOffChosen(outagesAt(columns, true), columns);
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
    for (const auto& [start, slack] : cuts_)
        if (use == CutUse::Bound ? mustSurviveAll() : isChosen_[start])
            problem.require({"survival", -1, start}, slack, 0, infinity);
}

} // namespace mgs
