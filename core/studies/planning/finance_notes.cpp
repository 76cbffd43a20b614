// What a project's figures assume, and what would make them mislead.
#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/studies/planning/finance_tables.h"

namespace mgs {

namespace {

/// Interpolation that missed a year's running cost by more than this share is warned of.
constexpr double noticedInterpolationMiss = 0.01;

void noteOwnership(const Case& site, const Finance& finance, std::vector<std::string>& notes) {
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets) {
            const int at = indexOfId(finance.lives, asset.id);
            if (at < 0)
                continue;
            const AssetLife& life = finance.lives[at];
            if (!asset.ownership.existing && asset.capital().investment == 0)
                notes.push_back(phrase(
                    "Warning: {} has no investment cost, so it is free. Enter one in its form, or mark it as existing.",
                    asset.id));
            if (asset.ownership.existing && life.replacements > 0 && asset.capital().replacement == 0)
                notes.push_back(phrase("Warning: {} wears out within the project and has no replacement cost, so it "
                                       "is replaced free. Enter one in its form.",
                                       asset.id));
            if (life.guessesPastUse)
                notes.push_back(phrase("{} is taken to have worked as hard in its {} years so far as it will from now "
                                       "on. Enter its hour meter or its cycles so far to date its replacement.",
                                       asset.id, formatNumber(asset.ownership.ageYears)));
        }
    });
}

void noteTanks(const Case& site, bool repeats, std::vector<std::string>& notes) {
    const bool isShort = site.time.hours() < nearlyYearHours;
    for (const Fuel& fuel : site.fuels) {
        if (!fuel.tank)
            continue;
        if (isShort && repeats)
            notes.push_back(phrase("The tank of {} supplies at most {} {} a year, and each repeat of the horizon has "
                                   "its share of that.",
                                   fuel.id, formatFixed(yearlySupplyOf(fuel, site.time), 0), fuel.unit));
        if (isShort && !repeats)
            notes.push_back(phrase("Warning: scaling to a year also repeats the tank of {} as it is at the start, so "
                                   "deliveries may allow less fuel than this. A new finance study rations it.",
                                   fuel.id));
        else if (!isShort && !fuel.deliveryDates.empty())
            notes.push_back(repeats
                                ? phrase("Each year begins with the tank of {} at its initial level, so that much of "
                                         "the year's deliveries is kept back for the next.",
                                         fuel.id)
                                : phrase("Warning: this year may burn what the tank of {} begins with, and its "
                                         "deliveries too. The finance study keeps fuel back for the next year.",
                                         fuel.id));
        else if (!fuel.isDelivered() && site.economics.years > 1)
            notes.push_back(
                phrase("Warning: {} has no deliveries, but its tank is taken to be refilled at the start of each year.",
                       fuel.id));
    }
}

/// For a horizon that was solved as it was entered.
void noteFreeStoredEnergy(const Case& site, const YearFigures& firstYear, std::vector<std::string>& notes) {
    constexpr double noticedShare = 0.005;
    for (const Storage& store : site.storage) {
        const double lowestSoc = isRule(site.solver.method) ? store.minSoc : store.finalSoc.value_or(store.initialSoc);
        const double yearlyKwh = (store.initialSoc - lowestSoc) * store.capacityKwh * hoursPerYear / site.time.hours();
        const bool endsAsItBegan = store.cyclic && !isRule(site.solver.method);
        if (!endsAsItBegan && yearlyKwh > noticedShare * firstYear.deliveredKwh)
            notes.push_back(
                phrase("Warning: {} may end lower than it starts, and every repeat of the horizon gets that energy "
                       "free: up to {} kWh a year. A new finance study gives it none.",
                       store.id, formatFixed(yearlyKwh, 0)));
    }
}

void noteRepeatedStores(const Case& site, std::vector<std::string>& notes) {
    const auto isCyclic = [](const Storage& store) { return store.cyclic; };
    if (!std::all_of(site.storage.begin(), site.storage.end(), isCyclic) && site.time.hours() < nearlyYearHours)
        notes.push_back(phrase("Each repeat is costed as if the stores had to begin and end it at their initial state "
                               "of charge. With another, a smaller store may do."));
    if (isRule(site.solver.method)) {
        if (!site.storage.empty())
            notes.push_back(phrase("The rule is run until the stores end the horizon as they began it, so their "
                                   "first charge is no gift."));
        return;
    }
    for (const Storage& store : site.storage) {
        const double finalSoc = store.finalSoc.value_or(store.initialSoc);
        if (finalSoc == store.initialSoc || store.cyclic)
            continue;
        notes.push_back(
            canRecharge(site, store)
                ? phrase("Each repeat of the horizon begins where the last one ended, so {} begins and ends at {}, the "
                         "higher of its initial and final states of charge.",
                         store.id, formatPercent(std::min(store.maxSoc, std::max(finalSoc, store.initialSoc)), 0))
                : phrase("{} cannot be recharged, so it is taken to stand by and to give nothing.", store.id));
    }
}

void noteChargePenalty(const Finance& finance, const std::string& currency, std::vector<std::string>& notes) {
    constexpr double noticedShare = 0.001;
    const double penalty = finance.presentCost(CostClass::ChargePenalty);
    if (penalty > noticedShare * std::abs(finance.netPresentCost()))
        notes.push_back(phrase("Warning: the rule settles at another charge than the initial one, which an optimal "
                               "schedule has to keep to. What it gains by that, {} {}, is added as a charge penalty "
                               "and is paid to nobody. To avoid it, enter the state of charge with which the first "
                               "year's schedule begins, or use a whole year.",
                               formatFixed(penalty, 0), currency));
}

/// The worst miss among the spans that are interpolated. Nothing if one of them was not tested.
OptionalNumber worstInterpolationMiss(const std::vector<YearFigures>& years) {
    double worst = 0;
    for (size_t at = 1; at < years.size(); ++at) {
        if (years[at].year - years[at - 1].year < 2)
            continue;
        const OptionalNumber miss = years[at].interpolationMiss;
        if (!miss)
            return std::nullopt;
        worst = std::max(worst, *miss);
    }
    return worst;
}

void noteInterpolation(const Case& site, const std::vector<YearFigures>& years, std::vector<std::string>& notes) {
    if (years.size() < sampleYearsOf(site).size()) {
        notes.push_back(phrase("Warning: every year is taken to be like this one, so growth, escalation and "
                               "degradation are left out{}. The finance study prices each year.",
                               hasHistory(site) ? phrase(", and the ratchet's past peaks recur") : ""));
        return;
    }
    if (!yearsDiffer(site) || countOf(years) >= site.economics.years)
        return;
    const std::string solved =
        phrase("{} of the {} years were solved, and the rest are interpolated.", years.size(), site.economics.years);
    const OptionalNumber miss = worstInterpolationMiss(years);
    if (!miss) {
        notes.push_back(phrase("Warning: {} That was not tested throughout, and can be far out where shedding "
                               "begins late. A new finance study solves as many years as are needed.",
                               solved));
        return;
    }
    const std::string tested = phrase("{} Tested on the years halfway, that missed a year's running cost and energy by "
                                      "at most {}. What error remains is likely to be less.",
                                      solved, formatGap(*miss));
    notes.push_back(*miss > noticedInterpolationMiss ? phrase("Warning: {}", tested) : tested);
}

} // namespace

std::vector<std::string> financeNotes(const Case& site, const std::vector<YearFigures>& years) {
    std::vector<std::string> notes{
        phrase("Costs are in constant money, before tax, and discounted at {} over {} years.",
               formatPercent(site.economics.discountRate, 2), site.economics.years)};
    if (site.time.hours() < nearlyYearHours)
        notes.push_back(phrase("Warning: the horizon is only {} h and is scaled to a year, so seasons are missing. Use "
                               "a whole year before deciding.",
                               formatNumber(site.time.hours())));
    if (years.empty())
        return notes;
    const Finance finance = financeOf(site, years);
    noteTanks(site, years.front().repeats, notes);
    if (years.front().repeats)
        noteRepeatedStores(site, notes);
    else
        noteFreeStoredEnergy(site, years.front(), notes);
    noteChargePenalty(finance, site.currency, notes);
    if (hasHistory(site) && years.size() > 1)
        notes.push_back(phrase("The ratchet's peaks from before the horizon count in the first year only."));
    noteInterpolation(site, years, notes);
    noteOwnership(withSetsApart(site), finance, notes);
    return notes;
}

} // namespace mgs
