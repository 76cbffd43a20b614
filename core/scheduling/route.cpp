#include "core/scheduling/route.h"

#include "core/model/support_words.h"
#include "core/scheduling/exact/by_programme.h"

namespace mgs {
namespace {

/// Up to three days, or up to this many steps, the whole MILP is quick. Each step of the AC model is far more work.
constexpr double longestShortHours = 72;
constexpr int mostShortSteps = 200;
constexpr int mostShortAcSteps = 72;
/// A required renewable share makes the MILP slow beyond this many steps.
constexpr int mostStepsWithShare = 72;
constexpr double largestSmallMilp = 6000;

bool isLongHorizon(const ProblemSize& size, bool isAc) {
    return size.windowSteps < size.steps && size.steps > (isAc ? mostShortAcSteps : mostShortSteps) &&
           size.steps * size.stepHours > longestShortHours;
}

ProblemSize plainSizeOf(const Case& site) {
    return {site.time.steps, site.time.stepHours(), site.time.stepsIn(site.solver.windowHours),
            countOf(site.generators)};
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

/// What the programme leaves to the check, and is likely to fail on. Lines are mostly built large enough.
std::string whatIsLikelyToBind(const Features& features) {
    Features checked = usesWith(Support::Checked, Algorithm::Programme, features);
    std::erase_if(checked, [](const FeatureUse& use) {
        return use.feature == Feature::LineLimits || use.feature == Feature::Loops;
    });
    return obstacleAmong(checked);
}

/// The stages that look for a schedule of the whole horizon with the help of its relaxation, the quickest first.
std::vector<Stage> stagesAfterRelaxation(const Features& features, const ProblemSize& size, bool programmeHelps) {
    const bool hasUnits = size.generators > 0;
    const bool minimisesCost = !uses(features, Feature::RankedObjective);
    std::vector<Stage> stages;
    if (!hasUnits && minimisesCost)
        stages = {Stage::RelaxedTariff, Stage::LagrangianBound};
    if (hasUnits && programmeHelps) {
        stages.push_back(Stage::PricedCommitment);
        if (uses(features, Feature::Tank))
            stages.push_back(Stage::FuelRationing);
        stages.insert(stages.end(), {Stage::LagrangianBound, Stage::Recommitment});
    }
    stages.push_back(Stage::Rounding);
    const bool hasDemandCharges = uses(features, Feature::DemandCharges);
    if (hasUnits && minimisesCost && (hasDemandCharges || uses(features, Feature::Contract)))
        stages.push_back(Stage::PeakShaving);
    if (hasUnits && programmeHelps && hasDemandCharges && !uses(features, Feature::UnlikeStores))
        stages.push_back(Stage::PeakSearch);
    if (isSmall(size) || !hasUnits)
        stages.push_back(Stage::LimitedMilp);
    return stages;
}

} // namespace

ProblemSize sizeOf(const Case& site, const Features& features) {
    ProblemSize size = plainSizeOf(site);
    if (!isRule(site.solver.method) && usesWith(Support::Refused, Algorithm::Programme, features).empty())
        size.tooLargeForProgramme = whyTooLargeForProgramme(site);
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

    if (isAutomatic && isExact) {
        chosen.whyNotProgramme = whyProgrammeNeedsHelp(features, size);
        const bool milpIsSlow =
            needsParts || (uses(features, Feature::RenewableShare) && size.steps > mostStepsWithShare);
        if (chosen.whyNotProgramme.empty() && !milpIsSlow)
            chosen.whyNotProgramme = whatIsLikelyToBind(features);
        if (chosen.whyNotProgramme.empty())
            stages.push_back(Stage::Programme);
        if (isAc)
            stages.push_back(Stage::PricedLosses);
        else if (uses(features, Feature::RankedObjective))
            stages.push_back(Stage::RankedByCost);
    }
    if (!needsParts) {
        stages.push_back(Stage::WholeHorizon);
        return chosen;
    }

    if (contains(stages, Stage::Programme))
        stages.push_back(Stage::Redispatch);
    stages.push_back(Stage::Relaxation);
    if (!chosen.mustRoll && !isAc)
        for (const Stage stage : stagesAfterRelaxation(features, size, chosen.programmeHelps))
            stages.push_back(stage);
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
