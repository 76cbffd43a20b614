#include "core/scheduling/route.h"

#include "core/model/support_words.h"
#include "core/model/units.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/separate_parts.h"

namespace mgs {
namespace {

/// Up to three days, or up to this many steps, the whole MILP is quick. Each step of the AC model is far more work.
constexpr double longestShortHours = 72;
constexpr int mostShortSteps = 200;
constexpr int mostShortAcSteps = 72;
/// Beyond this many steps, a unit that cycles against a store makes the MILP slow, so other stages go before it.
constexpr int mostStepsForMilpFirst = 48;
constexpr double largestSmallMilp = 6000;

bool isLongHorizon(const ProblemSize& size, bool isAc) {
    return size.windowSteps < size.steps && size.steps > (isAc ? mostShortAcSteps : mostShortSteps) &&
           size.steps * size.stepHours > longestShortHours;
}

ProblemSize plainSizeOf(const Case& site) {
    return {site.time.steps, site.time.stepHours(), site.time.stepsIn(site.solver.windowHours),
            switchedUnitCount(site)};
}

/// Why the programme is of no use at all; empty if it is of some.
std::string whyProgrammeIsUseless(const Features& features, const ProblemSize& size) {
    const std::string refusal = obstacleAmong(usesWith(Support::Refused, Algorithm::Programme, features));
    return refusal.empty() ? size.tooLargeForProgramme : refusal;
}

/// Why it cannot give the answer by itself; empty if it may.
std::string whyProgrammeNeedsHelp(const Features& features, const ProblemSize& size) {
    const std::string useless = whyProgrammeIsUseless(features, size);
    return useless.empty() ? obstacleAmong(usesWith(Support::BoundOnly, Algorithm::Programme, features)) : useless;
}

/// What the programme leaves to the check, and is likely to fail on. A line fails only on an island with no store.
std::string whatIsLikelyToBind(const Features& features) {
    Features checked = usesWith(Support::Checked, Algorithm::Programme, features);
    std::erase_if(checked, [](const FeatureUse& use) {
        return use.feature == Feature::LineLimits || use.feature == Feature::Loops;
    });
    return obstacleAmong(checked);
}

/// A pass that leaves out whatever may not bind gives at least a bound. Only a small MILP is not worth keeping waiting.
std::string whyProgrammeIsNotTried(const Features& features, const ProblemSize& size, bool milpIsSlow) {
    const std::string needsHelp = whyProgrammeNeedsHelp(features, size);
    return !needsHelp.empty() || milpIsSlow || size.isQuickForProgramme ? needsHelp : whatIsLikelyToBind(features);
}

bool onlyUnlikeStoresNeedHelp(const Features& features) {
    const Features bounded = usesWith(Support::BoundOnly, Algorithm::Programme, features);
    return !bounded.empty() && std::all_of(bounded.begin(), bounded.end(),
                                           [](const FeatureUse& use) { return use.feature == Feature::UnlikeStores; });
}

/// The stages in which the programme commits the units, with prices for whatever else ties steps together.
void addPricedStages(const Features& features, std::vector<Stage>& stages) {
    stages.push_back(Stage::PricedCommitment);
    if (uses(features, Feature::UnlikeStores) && !contains(stages, Stage::PooledStores))
        stages.push_back(Stage::PooledStores);
    stages.push_back(Stage::LagrangianBound);
    if (uses(features, Feature::Tank))
        stages.push_back(Stage::FuelRationing);
    if (uses(features, Feature::DemandCharges) || uses(features, Feature::Contract))
        stages.push_back(Stage::PeakSearch);
    stages.push_back(Stage::Recommitment);
}

/// The stages that look for a schedule of the whole horizon with the help of its relaxation, the quickest first.
void addGuidedStages(const Features& features, const ProblemSize& size, Route& chosen) {
    std::vector<Stage>& stages = chosen.stages;
    const bool programmeCommits = size.generators > 0 && chosen.programmeHelps;
    if (contains(stages, Stage::Programme))
        stages.push_back(Stage::Redispatch);
    if (programmeCommits && onlyUnlikeStoresNeedHelp(features))
        stages.insert(stages.end(), {Stage::PooledStores, Stage::Recommitment});
    stages.push_back(Stage::Relaxation);
    if (size.generators == 0 && !uses(features, Feature::RankedObjective))
        stages.insert(stages.end(), {Stage::RelaxedTariff, Stage::LagrangianBound});
    if (programmeCommits)
        addPricedStages(features, stages);
}

/// The stage that prices losses knows of none of these.
bool needsAcModel(const Features& features) {
    const auto isOwnDumpPrice = [](const FeatureUse& use) {
        return use.feature == Feature::DumpLoad && use.section->key == "buses";
    };
    return std::any_of(features.begin(), features.end(), isOwnDumpPrice) || uses(features, Feature::Carriers) ||
           uses(features, Feature::Converters) || uses(features, Feature::ByProducts) ||
           uses(features, Feature::CyclicStores) || uses(features, Feature::DeferrableLoads) ||
           uses(features, Feature::ChargingLoads);
}

/// The stages that may settle a case of any length with no relaxation.
void addFirstStages(const Features& features, const ProblemSize& size, bool milpIsSlow, Route& chosen) {
    const bool isAc = uses(features, Feature::AcNetwork);
    const bool isRanked = uses(features, Feature::RankedObjective);
    if (size.islands > 1 && !isAc && !isRanked && !uses(features, Feature::Aggregator))
        chosen.stages.push_back(Stage::SeparateParts);
    chosen.whyNotProgramme = whyProgrammeIsNotTried(features, size, milpIsSlow);
    if (chosen.whyNotProgramme.empty())
        chosen.stages.push_back(Stage::Programme);
    if (isRanked)
        chosen.stages.push_back(Stage::RankedByCost);
    else if (isAc && !needsAcModel(features))
        chosen.stages.push_back(Stage::PricedLosses);
}

} // namespace

ProblemSize sizeOf(const Case& site, const Features& features) {
    ProblemSize size = plainSizeOf(site);
    if (isRule(site.solver.method) || site.solver.horizon == Horizon::Whole)
        return size;
    size.islands = countOf(busesOfParts(site));
    if (usesWith(Support::Refused, Algorithm::Programme, features).empty()) {
        ProgrammeSize forProgramme = programmeSizeOf(site);
        size.tooLargeForProgramme = std::move(forProgramme.whyTooLarge);
        size.isQuickForProgramme = forProgramme.isQuick;
    }
    return size;
}

bool isLong(const Case& site) {
    return isLongHorizon(plainSizeOf(site), site.settings.network == NetworkModel::Ac);
}

bool isSmall(const ProblemSize& size) {
    return size.milpSize() <= largestSmallMilp;
}

Route route(const Features& features, const ProblemSize& size, const SolverSettings& settings) {
    if (isRule(settings.method))
        return {{Stage::Rule}};
    const bool isAc = uses(features, Feature::AcNetwork);
    const bool isExact = settings.method == Method::Milp;
    const bool isAutomatic = settings.horizon == Horizon::Automatic;
    const bool needsParts =
        isAutomatic ? isLongHorizon(size, isAc) : settings.horizon == Horizon::Rolling && size.windowSteps < size.steps;
    Route chosen;
    chosen.programmeHelps = whyProgrammeIsUseless(features, size).empty();
    chosen.mustRoll = needsParts && !(isAutomatic && isExact);
    std::vector<Stage>& stages = chosen.stages;

    const bool milpIsSlow = needsParts || size.steps > mostStepsForMilpFirst;
    if (isAutomatic && isExact)
        addFirstStages(features, size, milpIsSlow, chosen);
    if (!needsParts) {
        if (isAutomatic && isExact && milpIsSlow && size.generators > 0 && chosen.programmeHelps)
            addGuidedStages(features, size, chosen);
        stages.push_back(Stage::WholeHorizon);
        return chosen;
    }

    if (chosen.mustRoll || isAc) {
        stages.push_back(Stage::Relaxation);
    } else {
        addGuidedStages(features, size, chosen);
        stages.push_back(Stage::Rounding);
        if (isSmall(size) || size.generators == 0)
            stages.push_back(Stage::LimitedMilp);
    }
    stages.push_back(Stage::Windows);
    if (chosen.mustRoll)
        stages.push_back(Stage::LagrangianBound);
    if (uses(features, Feature::RankedObjective))
        stages.push_back(Stage::EmissionsBound);
    return chosen;
}

bool suitsProgramme(const Features& features, const ProblemSize& size) {
    return whyProgrammeNeedsHelp(features, size).empty() && whatIsLikelyToBind(features).empty();
}

} // namespace mgs
