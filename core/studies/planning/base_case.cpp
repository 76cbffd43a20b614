#include "core/studies/planning/base_case.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/mixes.h"

namespace mgs {

namespace {

/// A set may be up to this many times what the peak needs, which leaves room for derating.
constexpr double mostOversizing = 2;
/// Sets beyond those that carry the peak: they stand by, or let smaller ones follow the load.
constexpr int mostSpareSets = 3;
/// Keeps a number of whole units that is whole but for rounding from being taken to the next.
constexpr double wholeUnitSlack = 1e-9;

bool isNewSet(const Generator& unit) {
    return isEquipment(unit) && !unit.ownership.existing;
}

void removeNewPlant(Case& base, bool keepsGenerators) {
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        if (keepsGenerators && std::is_same_v<typename Kind::Asset, Generator>)
            return;
        std::erase_if(base.*kind.assets,
                      [](const auto& asset) { return isEquipment(asset) && !asset.ownership.existing; });
    });
}

/// Without the new plant these could not be met or earned. A dump load lets a set run when the load is below its least.
/// The limits on how well the load is served stay, so that the two cases can be compared.
void dropAimsOfProject(Case& base) {
    base.settings.minRenewableShare = 0;
    base.settings.spillCostPerKwh = base.settings.spillCostPerKwh.value_or(0);
    base.reserve.dropBackup();
    base.reserve.coverLargestLoss = false;
    base.economics.grant = 0;
    base.economics.grantShare = 0;
    for (const auto aim : {&DesignLimits::minRenewableShare, &DesignLimits::budget, &DesignLimits::maxFuelPerYear,
                           &DesignLimits::maxEmissionsKgPerYear})
        (base.limits.*aim).reset();
}

/// Where nothing supplies the load today, any supply needs the land, the network and the staff of a project.
bool isGreenfield(const Case& site) {
    bool hasSupply = !site.grids.empty();
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            hasSupply |= isEquipment(asset) && asset.ownership.existing;
    });
    return !hasSupply;
}

double generatorRatingKw(const Case& base, bool ofExisting) {
    double kw = 0;
    for (const Generator& unit : base.generators)
        if (isEquipment(unit) && unit.ownership.existing == ofExisting)
            kw += unit.count * unit.maxKw;
    return kw;
}

/// The peak load and its reserve, in the project's first year or its last.
double neededRatingKw(const Case& base) {
    const double peakKw = std::max(peakDemandOf(base), peakDemandOf(caseInYear(base, base.economics.years)));
    return peakKw * (1 + base.reserve.shareOfLoad.peak()) + base.reserve.kw.peak();
}

/// From `least`, in its steps if it has any, to well above the need.
SizeRange rangeUpToNeed(double least, OptionalNumber step, double neededKw) {
    const double mostKw = std::max(least, roundedUpSize(mostOversizing * neededKw));
    return {least, step ? least + *step * std::ceil((mostKw - least) / *step - wholeUnitSlack) : mostKw, step};
}

/// The lowest size on its own steps, which is 0 unless they begin at an odd size.
double lowestStepOf(const SizeRange& range) {
    if (!range.step)
        return 0;
    return std::max(0.0, range.least - *range.step * std::floor(range.least / *range.step + wholeUnitSlack));
}

/// The bottom of a range holds only for the one generator of a site, since any other may be left out. A set that has no
/// range of sizes, or a range of one, is a given product, and its number is chosen instead.
void openCandidate(Generator& unit, double neededKw, bool isOnlyGenerator) {
    const bool isGivenProduct = unit.sizing.most.value_or(unit.sizing.least) == unit.sizing.least;
    const double productKw = unit.sizing.least > 0 ? unit.sizing.least : unit.maxKw;
    if (isGivenProduct) {
        unit.resize(productKw);
        unit.sizing = {};
    } else {
        const double least = isOnlyGenerator ? unit.sizing.least : lowestStepOf(unit.sizing);
        unit.sizing = rangeUpToNeed(least, unit.sizing.step, neededKw);
    }
    if (isGivenProduct || unit.countSizing.most || unit.count > 1) {
        const double setsForPeak = isGivenProduct ? std::ceil(neededKw / productKw) : 1;
        unit.countSizing = {0, std::min<double>(mostSets, setsForPeak + mostSpareSets), {}};
    }
}

void openCandidates(Case& base) {
    const double neededKw = neededRatingKw(base);
    const bool isOnlyGenerator = base.generators.size() == 1;
    for (Generator& unit : base.generators)
        if (isNewSet(unit))
            openCandidate(unit, neededKw, isOnlyGenerator);
}

/// A single kind of set grows to cover the peak. Of several, a design chooses which.
void keepEnteredSets(Case& base) {
    const double missingKw = neededRatingKw(base) - generatorRatingKw(base, true) - generatorRatingKw(base, false);
    const bool isOneKind = std::count_if(base.generators.begin(), base.generators.end(), isNewSet) == 1;
    for (Generator& unit : base.generators) {
        const OptionalNumber step = unit.sizing.step;
        unit.sizing = {};
        unit.countSizing = {};
        if (!isNewSet(unit) || missingKw <= 0)
            continue;
        const double extraKw = missingKw / unit.count;
        if (!isOneKind)
            unit.sizing = rangeUpToNeed(unit.maxKw, step, unit.maxKw + extraKw);
        else if (step)
            unit.resize(unit.maxKw + *step * std::ceil(extraKw / *step - wholeUnitSlack));
        else
            unit.resize(roundedUpSize(unit.maxKw + extraKw));
    }
}

} // namespace

std::optional<Case> usualBaseCase(const Case& site, NewSets newSets) {
    const bool isIsland = site.grids.empty() || site.settings.exchangePolicy == ExchangePolicy::Island;
    Case base = site;
    removeNewPlant(base, isIsland);
    const auto hasRange = [](const Generator& unit) { return unit.sizing.most || unit.countSizing.most; };
    const bool chooses =
        newSets == NewSets::Chosen && std::any_of(base.generators.begin(), base.generators.end(), hasRange);
    std::erase_if(base.generators, [&](const Generator& unit) {
        const bool isRuledOut = chooses && (unit.sizing.most == 0 || unit.countSizing.most == 0);
        return isRuledOut || unit.maxKw <= 0 || (unit.count == 0 && !(chooses && unit.countSizing.most));
    });
    if (isIsland && std::none_of(base.generators.begin(), base.generators.end(), isEquipment<Generator>))
        return std::nullopt;

    dropAimsOfProject(base);
    if (!isGreenfield(site)) {
        base.economics.fixedCost = 0;
        base.economics.fixedCostPerYear = 0;
    }
    if (chooses)
        openCandidates(base);
    else
        keepEnteredSets(base);
    if (dimensionsOf(base).empty())
        base.limits = {};
    base.name = phrase("Base case: {}", mixOf(base));
    return base;
}

Result designBaseCase(Case base, const SolveOptions& options) {
    Result result = designToCompare(base, options);
    if (result.outcome != Outcome::NoDesign || base.limits == DesignLimits())
        return result;
    // The limits on reliability go first, and then the one on unserved load.
    for (const OptionalNumber unservedShare : {base.limits.maxUnservedShare, OptionalNumber()}) {
        DesignLimits fewer;
        fewer.maxUnservedShare = unservedShare;
        if (result.outcome == Outcome::NoDesign && std::exchange(base.limits, fewer) != fewer)
            result = designToCompare(base, options);
    }
    result.solverIssues.push_back({Severity::Warning, phrase("Generators alone cannot serve the load as well as the "
                                                             "limits ask, so the base case is not held to them.")});
    return result;
}

} // namespace mgs
