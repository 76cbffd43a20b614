#include "core/studies/planning/base_case.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/sets.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/energy_paths.h"
#include "core/studies/planning/mixes.h"
#include "core/studies/planning/usual_supply.h"

namespace mgs {

namespace {

/// A set may be up to this many times what the peak needs, which leaves room for derating.
constexpr double mostOversizing = 2;
/// Sets beyond those that carry the peak: they stand by, or let smaller ones follow the load.
constexpr int mostSpareSets = 3;
/// Keeps a number of whole units that is whole but for rounding from being taken to the next.
constexpr double wholeUnitSlack = 1e-9;

bool isNewSet(const Case& site, const Generator& unit) {
    return isGeneratingSet(site, unit) && !unit.ownership.existing;
}

/// A boiler or a chiller keeps the size that was entered, so that the two cases have the same one. Whatever else was
/// sized with the project in mind, such as its inverter, is cut down to the need.
double sizeForNeed(const Case& site, const std::string& bus, double enteredKw, bool isChosen, double neededKw) {
    const bool keepsSize = !isChosen && contains(std::array{Carrier::Heat, Carrier::Cooling}, carrierOf(site, bus));
    return keepsSize && enteredKw >= neededKw ? enteredKw : roundedUpSize(neededKw);
}

void fitToNeed(const Case& site, Generator& unit, double neededKw, NewSets newSets) {
    const bool isChosen = newSets == NewSets::Chosen && (unit.sizing.most || unit.countSizing.most);
    unit.count = isChosen ? 1 : std::max(1, unit.count);
    unit.resize(sizeForNeed(site, unit.bus, unit.maxKw, isChosen, neededKw / unit.count));
    unit.sizing = unit.countSizing = {};
}

void fitToNeed(const Case& site, Converter& converter, double neededKw, NewSets newSets) {
    const bool isChosen = newSets == NewSets::Chosen && converter.sizing.most;
    // An engine stands for a generating set, so it holds the reserve too.
    if (carrierOf(site, converter.to) == reserveCarrierOf(site) && !isElectric(site, converter.from))
        neededKw = neededKw * (1 + site.reserve.shareOfLoad.peak()) + site.reserve.kw.peak();
    converter.resize(sizeForNeed(site, converter.to, converter.maxKw, isChosen, neededKw));
    converter.sizing = {};
}

/// Of the new plant, only the boilers and converters that are needed stay, and on an island the generating sets.
void removeNewPlant(Case& base, const UsualSupply& supply, bool keepsSets, NewSets newSets) {
    const auto isNew = [](const auto& asset) { return isEquipment(asset) && !asset.ownership.existing; };
    std::erase_if(base.renewables, isNew);
    std::erase_if(base.storage, isNew);
    const auto keepNeeded = [&](const std::string& section, auto& units, const auto& staysAnyway) {
        for (auto& unit : units)
            if (const auto need = supply.neededKw.find(assetKeyOf(section, unit.id)); need != supply.neededKw.end())
                fitToNeed(base, unit, need->second, newSets);
        std::erase_if(units, [&](const auto& unit) {
            return isNew(unit) && !supply.neededKw.contains(assetKeyOf(section, unit.id)) && !staysAnyway(unit);
        });
    };
    keepNeeded("generators", base.generators, [&](const Generator& unit) { return keepsSets && isNewSet(base, unit); });
    keepNeeded("converters", base.converters, [](const Converter&) { return false; });
    for (Converter& converter : base.converters)
        converter.sizing = {};
}

/// Without the new plant these could not be met or earned. A dump load lets a set run when the load is below its least.
/// The limits on how well the load is served stay, so that the two cases can be compared.
void dropAimsOfProject(Case& base, bool mayNeedDumpLoad) {
    base.settings.minRenewableShare = 0;
    if (mayNeedDumpLoad)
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
    bool hasSupply = isOnElectricGrid(site);
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            hasSupply |= isEquipment(asset) && asset.ownership.existing;
    });
    return !hasSupply;
}

double generatorRatingKw(const Case& base, bool ofExisting) {
    double kw = 0;
    for (const Generator& unit : base.generators)
        if (isGeneratingSet(base, unit) && unit.ownership.existing == ofExisting)
            kw += unit.count * unit.maxKw;
    return kw;
}

/// The peak load and its reserve.
double neededRatingKw(const Case& base, const UsualSupply& supply) {
    return supply.peakOfSetsKw * (1 + base.reserve.shareOfLoad.peak()) + base.reserve.kw.peak();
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

void openCandidates(Case& base, double neededKw) {
    const auto makesElectricity = [&](const Generator& unit) { return isElectric(base, unit.bus); };
    const bool isOnlyGenerator = std::count_if(base.generators.begin(), base.generators.end(), makesElectricity) == 1;
    for (Generator& unit : base.generators)
        if (isNewSet(base, unit))
            openCandidate(unit, neededKw, isOnlyGenerator);
}

/// A single kind of set grows to cover the peak. Of several, a design chooses which.
void keepEnteredSets(Case& base, double neededKw) {
    const double missingKw = neededKw - generatorRatingKw(base, true) - generatorRatingKw(base, false);
    const bool isOneKind = std::count_if(base.generators.begin(), base.generators.end(),
                                         [&](const Generator& unit) { return isNewSet(base, unit); }) == 1;
    for (Generator& unit : base.generators) {
        const OptionalNumber step = unit.sizing.step;
        unit.sizing = {};
        unit.countSizing = {};
        if (!isNewSet(base, unit) || missingKw <= 0)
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
    const bool isIsland = !isOnElectricGrid(site) || site.settings.exchangePolicy == ExchangePolicy::Island;
    const UsualSupply supply = usualSupplyOf(site);
    Case base = site;
    removeNewPlant(base, supply, isIsland, newSets);
    const auto hasRange = [](const Generator& unit) { return unit.sizing.most || unit.countSizing.most; };
    const bool chooses =
        newSets == NewSets::Chosen && std::any_of(base.generators.begin(), base.generators.end(), hasRange);
    std::erase_if(base.generators, [&](const Generator& unit) {
        const bool isRuledOut = chooses && (unit.sizing.most == 0 || unit.countSizing.most == 0);
        return isRuledOut || unit.maxKw <= 0 || (unit.count == 0 && !(chooses && unit.countSizing.most));
    });
    const bool hasSets = std::any_of(base.generators.begin(), base.generators.end(),
                                     [&](const Generator& unit) { return isGeneratingSet(base, unit); });
    if (isIsland && !hasSets && (isPlainAc(site) || supply.peakOfSetsKw > 0))
        return std::nullopt;

    ventWhatIsOfNoUse(base);
    dropAimsOfProject(base, isIsland || hasSets || isPlainAc(site));
    if (!isGreenfield(site)) {
        base.economics.fixedCost = 0;
        base.economics.fixedCostPerYear = 0;
    }
    if (chooses)
        openCandidates(base, neededRatingKw(base, supply));
    else
        keepEnteredSets(base, neededRatingKw(base, supply));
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
