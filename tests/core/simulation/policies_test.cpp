// Each policy over the simulator records a schedule on random cases. The checker must pass it, but for the rules that
// the table of support excuses, and it must not beat the MILP.

#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/model/support.h"
#include "core/powerflow/dc_flow.h"
#include "core/scheduling/control/rule_policy.h"
#include "core/studies/kinds/survival_odds.h"
#include "core/studies/reliability/monte_carlo.h"
#include "core/studies/reliability/outage.h"
#include "core/verification/checker.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

/// A random case that also has ramps, tanks, limits on lines, preset exports and critical loads.
Case randomSimulatedCase(unsigned seed) {
    Case site = randomPlainCase(seed);
    Dice dice(seed + 1'000'000);
    for (Generator& unit : site.generators) {
        unit.commitment.rampUpKwPerHour = dice.maybe(4, 10, 40);
        unit.commitment.rampDownKwPerHour = dice.maybe(6, 10, 40);
    }
    for (Fuel& fuel : site.fuels) {
        fuel.tank = dice.pick(5, 120);
        if (dice.oneIn(2))
            fuel.deliveryDays = 0.15;
    }
    for (Line& line : site.lines)
        if (dice.oneIn(2))
            line.limitKva = dice.pick(5, 50);
    for (Grid& connection : site.grids)
        if (connection.maxExportKw >= 5 && dice.oneIn(6))
            connection.scheduledImportKw = dice.series(site.time.steps, {-5, 0, 8});
    for (Load& load : site.loads)
        load.critical = !dice.oneIn(4);
    return site;
}

/// The checker's rules that a feature can make a policy break.
std::vector<Rule> rulesAtStake(Feature feature) {
    switch (feature) {
    case Feature::LineLimits: return {Rule::LineLimit};
    case Feature::MinimumOutput: return {Rule::Spill};
    case Feature::MinimumUpTime: return {Rule::MinUp, Rule::Fuel};
    case Feature::MinimumDownTime: return {Rule::MinDown};
    case Feature::MaximumUpTime: return {Rule::MaxUp};
    case Feature::RampUp: return {Rule::RampUp};
    case Feature::RampDown: return {Rule::RampDown};
    case Feature::StartLimit: return {Rule::StartLimit};
    case Feature::StopLimit: return {Rule::StopLimit};
    case Feature::MustTake: return {Rule::RenewableOutput};
    case Feature::FirmLoads: return {Rule::Demand};
    case Feature::FlexibleLoads: return {Rule::FlexibleDemand};
    case Feature::Reserve: return {Rule::Reserve};
    case Feature::Backup: return {Rule::Backup};
    default: return {};
    }
}

/// The rules of the features in use that the algorithm does not take exactly.
std::set<Rule> excusedRules(const Case& site, Algorithm algorithm) {
    std::set<Rule> excused;
    for (const FeatureUse& use : featuresOf(site))
        if (supportOf(algorithm, use.feature) != Support::Exact)
            for (const Rule rule : rulesAtStake(use.feature))
                excused.insert(rule);
    return excused;
}

bool usesAny(const Case& site, const std::vector<Feature>& wanted) {
    const Features features = featuresOf(site);
    return std::any_of(wanted.begin(), wanted.end(), [&](Feature feature) { return uses(features, feature); });
}

/// With the flows that its injections cause. A store may sink by its losses, and has no final charge, as under a rule.
std::vector<Violation> violationsOfSimulated(Case site, Schedule schedule, const std::set<Rule>& excused) {
    site.solver.method = Method::LoadFollowing;
    const BusIndex buses(site);
    const auto flows = dcFlowsByStep(site);
    for (int step = 0; step < schedule.steps; ++step) {
        const Values flowsKw = flows[step]->flowsKw(netInjectionKw(site, buses, schedule, step));
        for (size_t line = 0; line < flowsKw.size(); ++line)
            schedule.lines[line].kw[step] = flowsKw[line];
    }
    std::vector<Violation> violations = checkSchedule(site, schedule);
    std::erase_if(violations, [&](const Violation& each) { return excused.contains(each.rule); });
    return violations;
}

/// Where the plant is short of something, even the MILP cannot keep these.
void excuseWhatShortageBreaks(const Case& site, std::set<Rule>& excused) {
    if (usesAny(site, {Feature::PresetExchange}))
        excused.insert(Rule::PresetExchange);
}

/// The least ENS of the same plant with foresight, free of what adequacy leaves out. Nothing if it has no schedule.
OptionalNumber leastEnsKwh(Case site) {
    site.flexibleLoads.clear();
    site.reserve = {};
    site.settings = {};
    site.settings.spillCostPerKwh = 0;
    std::erase_if(site.generators, [](const Generator& unit) { return !isEquipment(unit); });
    for (Generator& unit : site.generators) {
        const Commitment all = std::exchange(unit.commitment, {});
        unit.commitment.mustRun = all.mustRun;
        unit.commitment.pins = all.pins;
    }
    for (Load& load : site.loads) {
        load.sheddable = true;
        load.shedCostPerKwh = 1e4;
    }
    for (Storage& store : site.storage)
        store.finalSoc = 0;
    site.solver.gap = 1e-9;
    site.solver.horizon = Horizon::Whole;
    const Result result = solve(site, {.explains = false});
    return result.isWhole() ? OptionalNumber(result.accounts.unservedKwh) : std::nullopt;
}

TEST(Policies, ARuleFailsOnlyOnWhatTheTableSaysThatItMay) {
    int passed = 0;
    for (int seed = 0; seed < seedCount(600); ++seed)
        for (const Method method : {Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst}) {
            Case site = randomSimulatedCase(seed);
            site.solver.method = method;
            // A rule keeps its units' times, ramps and limits to the letter. What gives way is the balance, where power
            // is forced in or out, or the tank.
            std::set<Rule> excused = excusedRules(site, Algorithm::Rule);
            for (const Rule kept : {Rule::MinUp, Rule::MinDown, Rule::MaxUp, Rule::RampUp, Rule::StartLimit,
                                    Rule::RenewableOutput, Rule::Demand, Rule::Spill})
                excused.erase(kept);
            const bool isHeldOn = usesAny(
                site, {Feature::MustRun, Feature::Pins, Feature::MinimumUpTime, Feature::RampDown, Feature::StopLimit});
            if (isHeldOn)
                excused.insert({Rule::Fuel, Rule::MustRun, Rule::MinUp});
            if (isHeldOn ||
                usesAny(site, {Feature::MustTake, Feature::FirmLoads, Feature::PresetExchange, Feature::Aggregator}))
                excused.insert({Rule::Balance, Rule::FlowLaw, Rule::LineLimit});
            // Where reserve cannot be held, a set that is too large for the load may be the lesser breach.
            if (usesAny(site, {Feature::Reserve}) && !site.reserve.shortfallCostPerKwh)
                excused.insert(Rule::Balance);
            const Schedule schedule = scheduleByRule(site);
            for (const Violation& violation : violationsOfSimulated(site, schedule, excused))
                ADD_FAILURE() << "Seed " << seed << ", " << labelOf(method) << ": " << violation.issue.message;
            passed += passes(checkSchedule(site, schedule)) ? 1 : 0;
        }
    EXPECT_GT(passed, seedCount(600));
}

TEST(Policies, AdequacyKeepsEveryRuleThatItDoesNotSayItLeavesOut) {
    for (int seed = 0; seed < seedCount(600); ++seed)
        for (const StoreRule rule : {StoreRule::Standby, StoreRule::BatteryFirst}) {
            const Case site = randomSimulatedCase(seed);
            const Schedule schedule = sampledSchedule(site, rule, seed);
            std::set<Rule> excused = excusedRules(site, Algorithm::Adequacy);
            excuseWhatShortageBreaks(site, excused);
            // Its time is continuous, so a unit may run for part of a step, and a store may turn within one.
            const auto isFraction = [](double on) { return std::abs(on - std::round(on)) > 1e-9; };
            for (const GeneratorSchedule& unit : schedule.generators)
                if (std::any_of(unit.on.begin(), unit.on.end(), isFraction))
                    excused.insert({Rule::Status, Rule::Output});
            excused.insert(Rule::StorageMode);
            if (usesAny(site, {Feature::Tank}))
                excused.insert(Rule::MustRun);
            for (const Violation& violation : violationsOfSimulated(site, schedule, excused))
                if (violation.issue.section != "generators" ||
                    isEquipment(site.generators[indexOfId(site.generators, violation.issue.asset)]))
                    ADD_FAILURE() << "Seed " << seed << ": " << violation.issue.message;
        }
}

TEST(Policies, AdequacyWithNoFailuresShedsWhatTheMilpDoesUnlessForesightHelps) {
    int equal = 0;
    for (int seed = 0; seed < seedCount(150); ++seed) {
        Case site = randomSimulatedCase(seed);
        // The MILP sheds load early to keep a store above its floor or an export up, and runs a set for whole steps.
        for (Grid& connection : site.grids)
            if (connection.scheduledImportKw && minOf(connection.scheduledImportKw->expand(site.time.steps)) < 0)
                connection.scheduledImportKw.reset();
        for (Storage& store : site.storage) {
            store.minSoc = 0;
            store.standingLossKw = 0;
        }
        for (Generator& unit : site.generators)
            if (unit.costCurve.empty() && !unit.fuel.empty()) {
                unit.minKw = 0;
                unit.fuelCurve = {{30, 8}};
                unit.commitment.initialKw.reset();
            } else {
                unit.fuel.clear();
                unit.fuelCurve.clear();
            }
        const OptionalNumber leastKwh = leastEnsKwh(site);
        if (!leastKwh)
            continue;
        const double kwh = sampleYears(site, StoreRule::Standby, 1, {0, 1}).all.kwh().mean;
        EXPECT_GE(kwh, *leastKwh - 1e-3) << seed;
        if (site.storage.empty() && !hasTankInUse(site)) {
            EXPECT_NEAR(kwh, *leastKwh, 1e-3) << seed;
        }
        equal += std::abs(kwh - *leastKwh) < 1e-3 ? 1 : 0;
    }
    EXPECT_GT(equal, seedCount(150) * 2 / 3);
}

TEST(Policies, AnOutageThatIsSurvivedHasAScheduleThatKeepsEveryRuleButThoseItNames) {
    int stepsSurvived = 0;
    for (int seed = 0; seed < seedCount(900); ++seed) {
        const Case whole = randomSimulatedCase(seed);
        Case site = withoutAssets(whole, seed % 2 == 0 ? usualLosses(whole) : std::vector<AssetName>());
        std::erase_if(site.generators, [](const Generator& unit) { return !isEquipment(unit); });
        for (Fuel& fuel : site.fuels)
            fuel.deliveryDays.reset();
        const Schedule schedule = OutagePolicy(site, blankSchedule(site)).scheduleFromStart();
        if (schedule.steps == 0)
            continue;
        stepsSurvived += schedule.steps;
        for (size_t load = 0; load < site.loads.size(); ++load)
            for (int step = 0; step < schedule.steps; ++step)
                EXPECT_GE(schedule.loads[load].servedKw[step],
                          site.loads[load].criticalPart() * site.loads[load].powerKw.at(step) - 1e-6);
        std::set<Rule> excused = excusedRules(site, Algorithm::Survival);
        // A set that must run trips if it has no fuel or nothing can take its output, and so may a preset import.
        const bool mayLackRoom = !site.settings.spillCostPerKwh;
        if (mayLackRoom || usesAny(site, {Feature::Tank, Feature::MaximumUpTime, Feature::MinimumDownTime}))
            excused.insert(Rule::MustRun);
        if (mayLackRoom && usesAny(site, {Feature::PresetExchange}))
            excused.insert(Rule::Spill);
        // What is dumped is recorded at one bus of its island.
        if (!mayLackRoom)
            excused.insert(Rule::LineLimit);
        for (const Violation& violation :
             violationsOfSimulated(sliceCase(site, {0, schedule.steps}), schedule, excused))
            ADD_FAILURE() << "Seed " << seed << ": " << violation.issue.message;
    }
    EXPECT_GT(stepsSurvived, 2 * seedCount(900));
}

TEST(Policies, AllDrawFirstOnTheStoreWithTheMostHoursLeft) {
    Case site = caseOf(10, R"('loads':[{'id':'L','power_kw':50,'critical':true}],'storage':[
        {'id':'Quick','capacity_kwh':100,'max_charge_kw':0,'max_discharge_kw':100,'initial_soc':1,'final_soc':0},
        {'id':'Slow','capacity_kwh':400,'max_charge_kw':0,'max_discharge_kw':40,'initial_soc':1,'final_soc':0}])");
    site.solver.method = Method::LoadFollowing;
    for (int order = 0; order < 2; ++order) {
        const Result ruled = solved(site);
        EXPECT_NEAR(ruled.accounts.unservedKwh, 0, 1e-6);
        EXPECT_NEAR(survivalHours(ruled, {}, 24).front(), 10, 1e-6);
        EXPECT_NEAR(sampleYears(site, StoreRule::Standby, 1, {0, 1}).all.kwh().mean, 0, 1e-6);
        std::swap(site.storage[0], site.storage[1]);
    }
}

TEST(Policies, SurvivalForgivesASolversTolerance) {
    Result normal = solved(caseOf(2, R"('loads':[{'id':'L','power_kw':5,'critical':true}],
        'renewables':[{'id':'PV','max_kw':5,'availability':[1,0]}],
        'storage':[{'id':'S','capacity_kwh':5,'max_charge_kw':5,'max_discharge_kw':5,'initial_soc':1,'final_soc':0}])"));
    normal.schedule.storage[0].energyKwh[0] = 5 - 1e-7;
    EXPECT_NEAR(survivalHours(normal, {}, 24)[1], 2, 1e-6);
}

TEST(Policies, ASetThatNeverStartsAndNeedsNoRepairDoesNotStopTime) {
    const Case site = caseOf(4, R"('loads':[{'id':'L','power_kw':5}],
        'generators':[{'id':'G','max_kw':9,'start_failure_probability':1,'mean_hours_to_repair':1e-12}])");
    EXPECT_NEAR(sampleYears(site, StoreRule::Standby, 1, {0, 1}).all.kwh().mean, 20, 1e-6);
}

TEST(Policies, AVastTankLastsAsLongAsNoTank) {
    int tanks = 0;
    for (int seed = 0; seed < seedCount(600); ++seed) {
        Result normal;
        normal.inputs = randomSimulatedCase(seed);
        if (!hasTankInUse(normal.inputs))
            continue;
        ++tanks;
        normal.schedule = scheduleByRule(normal.inputs);
        const auto hoursWith = [&](OptionalNumber tank) {
            normal.inputs.fuels[0].tank = tank;
            return survivalHours(normal, {}, 24);
        };
        const Values unlimited = hoursWith(std::nullopt);
        const Values vast = hoursWith(1e6);
        for (size_t start = 0; start < vast.size(); ++start)
            EXPECT_GE(vast[start], unlimited[start] - 1e-6) << seed;
    }
    EXPECT_GT(tanks, seedCount(600) / 10);
}

} // namespace
} // namespace mgs
