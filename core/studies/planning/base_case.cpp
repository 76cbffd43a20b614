#include "core/studies/planning/base_case.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/studies/planning/sizes.h"
#include "core/studies/planning/years.h"

namespace mgs {

namespace {

void removeNewPlant(Case& base, bool keepsGenerators) {
    forEachKind([&]<PlantKind Kind>(Kind kind) {
        if (keepsGenerators && std::is_same_v<typename Kind::Asset, Generator>)
            return;
        std::erase_if(base.*kind.assets,
                      [](const auto& asset) { return isEquipment(asset) && !asset.ownership.existing; });
    });
}

/// Without the new plant these could not be met or earned. A dump load lets a set run when the load is below its least.
void dropAimsOfProject(Case& base) {
    base.settings.minRenewableShare = 0;
    base.settings.spillCostPerKwh = base.settings.spillCostPerKwh.value_or(0);
    base.reserve.dropBackup();
    base.reserve.coverLargestLoss = false;
    base.economics.grant = 0;
    base.economics.grantShare = 0;
    base.limits = {};
}

double generatorRatingKw(const Case& base, bool ofExisting) {
    double kw = 0;
    for (const Generator& unit : base.generators)
        if (isEquipment(unit) && unit.ownership.existing == ofExisting)
            kw += unit.maxKw;
    return kw;
}

/// What the existing generators lack of the peak load and its reserve, in the project's first year or its last.
double missingRatingKw(const Case& base) {
    const double existingKw = generatorRatingKw(base, true);
    double missingKw = 0;
    for (const int year : {1, base.economics.years}) {
        const double peakKw = peakDemandOf(caseInYear(base, year));
        const double neededKw = peakKw * (1 + base.reserve.shareOfLoad.peak()) + base.reserve.kw.peak();
        missingKw = std::max(missingKw, neededKw - existingKw);
    }
    return missingKw;
}

/// In whole units, if the set comes in those. A need that is whole but for rounding takes no further unit.
double ratingThatCovers(double kw, const SizeRange& range) {
    if (!range.step)
        return roundedUpSize(kw);
    const double steps = std::ceil(std::max(0.0, kw - range.least) / *range.step - 1e-9);
    return range.least + *range.step * steps;
}

/// The new sets share the missing rating in proportion to their entered ones. A set whose size is still to be chosen is
/// as large as it needs to be, and any other at least that.
void sizeNewGenerators(Case& base) {
    const double enteredKw = generatorRatingKw(base, false);
    const double missingKw = missingRatingKw(base);
    for (Generator& unit : base.generators) {
        const bool isNew = isEquipment(unit) && !unit.ownership.existing && unit.maxKw > 0;
        const bool staysAsEntered = !unit.sizing.most && missingKw <= enteredKw;
        if (!isNew || staysAsEntered)
            continue;
        const double kw = unit.maxKw * missingKw / enteredKw;
        if (kw > 0)
            unit.resize(ratingThatCovers(kw, unit.sizing));
        else
            unit.maxKw = 0;
    }
    std::erase_if(base.generators, [](const Generator& unit) { return unit.maxKw == 0; });
    for (Generator& unit : base.generators)
        unit.sizing = {};
}

} // namespace

std::optional<Case> usualBaseCase(const Case& site) {
    const bool isIsland = site.grids.empty() || site.settings.exchangePolicy == ExchangePolicy::Island;
    Case base = site;
    removeNewPlant(base, isIsland);
    if (isIsland && generatorRatingKw(base, true) + generatorRatingKw(base, false) <= 0)
        return std::nullopt;
    dropAimsOfProject(base);
    sizeNewGenerators(base);
    base.name = phrase("Base case: {}", mixOf(base));
    return base;
}

} // namespace mgs
