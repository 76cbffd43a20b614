#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/summary/explanation.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

std::string traceOf(int seed, const Case& site) {
    return "seed " + std::to_string(seed) + " " + caseToJson(site);
}

TEST(Properties, WhereEveryLoadMayBeShedEveryNetworkModelHasASchedule) {
    int dark = 0;
    for (int seed = 0; seed < seedCount(40); ++seed) {
        Case site = randomAcCase(seed);
        for (const NetworkModel model : {NetworkModel::Copperplate, NetworkModel::Dc, NetworkModel::Ac}) {
            site.settings.network = model;
            const Result result = solve(site, {1});
            ASSERT_TRUE(result.isWhole()) << messagesOf(result.issues()) << traceOf(seed, site);
            dark += contains(result.schedule.buses[0].voltagePu, 0.0) ? 1 : 0;
        }
    }
    EXPECT_GT(dark, 5);
}

/// With the statuses held, and no other choice between one thing and another, cost is convex in the load.
Case convexCase(int seed) {
    Case site = randomFreeCase(seed);
    Dice dice(seed);
    site.loads.resize(1);
    site.settings.spillCostPerKwh = 0;
    site.solver.horizon = Horizon::Whole;
    site.settings.minRenewableShare = dice.oneIn(2) ? dice.pick(1, 7) / 10.0 : 0;
    for (Generator& unit : site.generators)
        unit.costCurve.clear();
    for (Line& line : site.lines)
        line.limitKva = dice.pick(10, 60);
    for (Grid& connection : site.grids) {
        connection.buyPricePerKwh = dice.series(site.time.steps, {0.09, 0.21, 0.47});
        connection.sellPricePerKwh = 0.03;
        connection.contract.optimized = dice.oneIn(2);
        connection.contractCostPerKw = connection.excessCostPerKw = connection.contract.optimized ? 0.7 : 0;
    }
    return site;
}

TEST(Properties, APriceIsTheCostOfALittleMoreLoad) {
    int exact = 0;
    const int count = seedCount(60);
    for (int seed = 0; seed < count; ++seed) {
        const Result result = solved(convexCase(seed));
        SCOPED_TRACE(traceOf(seed, result.inputs));
        Case site = result.inputs;
        for (size_t index = 0; index < site.generators.size(); ++index)
            site.generators[index].commitment.pins = pinsOf(result.schedule.generators[index].on);
        const int step = seed % site.time.steps;
        const Values wanted = site.loads[0].powerKw.expand(site.time.steps);
        const auto slope = [&](double kw) {
            Values changed = wanted;
            changed[step] += kw;
            site.loads[0].powerKw = Series(changed);
            return (solved(site).objective - result.objective) / kw / site.time.stepHours();
        };
        const double right = slope(0.02);
        const double left = wanted[step] > 0 ? slope(-0.02) : -infinity;
        const double price = result.schedule.buses[BusIndex(site)(site.loads[0].bus)].pricePerKwh[step];
        EXPECT_LE(price, right + 2e-3);
        EXPECT_GE(price, left - 2e-3);
        exact += std::abs(price - right) < 2e-3 ? 1 : 0;
    }
    EXPECT_GT(exact, 0.8 * count);
}

TEST(Properties, AnAssetOrATieNeverMakesTheOptimumWorseNorAFaultBetter) {
    int worse = 0;
    for (int seed = 0; seed < seedCount(25); ++seed) {
        const Case site = randomFreeCase(seed);
        SCOPED_TRACE(traceOf(seed, site));
        const double whole = solved(site).objective;
        const auto expectNoBetter = [&](const Case& lesser) {
            const double cost = solved(lesser).objective;
            EXPECT_GE(cost, whole - 1e-5 - 1e-6 * std::abs(whole));
            worse += cost > whole + 1e-3 ? 1 : 0;
        };
        forEachKind([&](FallibleKind auto kind) {
            if ((site.*kind.assets).empty())
                return;
            Case lesser = site;
            takeOutOfService((lesser.*kind.assets).back(), {0, site.time.steps}, site.time.steps);
            expectNoBetter(lesser);
            (lesser.*kind.assets).pop_back();
            expectNoBetter(lesser);
        });
    }
    EXPECT_GT(worse, 25);
}

/// Lifts a cause for the whole case, without the code that found it.
Case withoutCause(Case site, const std::string& cause) {
    for (Generator& unit : site.generators) {
        if (cause == "ramp")
            unit.commitment.rampUpKwPerHour = unit.commitment.rampDownKwPerHour = unit.commitment.startLimitKw =
                unit.commitment.stopLimitKw = std::nullopt;
        unit.maxKw *= cause == "capacity" ? 3 : 1;
        unit.commitment.minUpHours *= cause == "min_up" ? 0 : 1;
        unit.commitment.minDownHours *= cause == "min_down" ? 0 : 1;
        unit.commitment.maxUpHours = cause == "run_limit" ? std::nullopt : unit.commitment.maxUpHours;
        unit.commitment.pins.resize(cause == "pin" ? 0 : unit.commitment.pins.size());
    }
    for (Storage& store : site.storage) {
        store.maxChargeKw += cause == "charge_limit" ? 500 : 0;
        store.maxDischargeKw += cause == "capacity" ? 500 : 0;
        if (cause == "empty_store" || cause == "saved_energy") {
            store.capacityKwh += 1e4;
            store.minSoc = 0;
            store.finalSoc = 0;
            store.initialSoc = store.maxSoc;
        }
    }
    for (Grid& connection : site.grids)
        connection.maxImportKw += cause == "capacity" ? 500 : 0;
    for (Renewable& source : site.renewables)
        if (cause == "capacity") {
            source.availability = 1;
            source.maxKw += 500;
        }
    for (Line& line : site.lines)
        line.limitKva = cause == "line" ? std::nullopt : line.limitKva;
    for (Load& load : site.loads)
        load.shedCostPerKwh *= cause == "cost" ? 1e4 : 1;
    if (cause == "outage")
        forEachKind([&](FallibleKind auto kind) {
            for (auto& asset : site.*kind.assets)
                asset.availability = 1;
        });
    site.settings.spillCostPerKwh = cause == "min_output" ? 0 : site.settings.spillCostPerKwh;
    site.reserve = cause == "reserve" ? Reserve() : site.reserve;
    return site;
}

TEST(Properties, EachStatedCauseOfSheddingReducesItOnceLifted) {
    std::map<std::string, int> stated;
    for (int seed = 0; seed < seedCount(70); ++seed) {
        Case site = randomFreeCase(seed);
        std::erase_if(site.generators, [](const Generator& unit) { return !isEquipment(unit); });
        for (Generator& unit : site.generators)
            unit.costCurve.clear();
        for (Line& line : site.lines)
            line.limitKva = 15;
        for (Load& load : site.loads)
            load.shedCostPerKwh *= seed % 4 == 0 ? 1 : 20;
        SCOPED_TRACE(traceOf(seed, site));
        const Result result = solved(site);
        int step = 0;
        while (step < site.time.steps && shedKw(site, result.schedule, step) < 0.1)
            ++step;
        for (const std::string& cause :
             step < site.time.steps ? explainStep(result, step).causes : std::vector<std::string>()) {
            ++stated[cause];
            if (cause != "several" && cause != "no_source" && cause != "unknown") {
                EXPECT_LT(solved(withoutCause(site, cause)).accounts.unservedKwh, result.accounts.unservedKwh - 1e-4)
                    << cause;
            }
        }
    }
    EXPECT_GE(stated.size(), 8U);
    EXPECT_LE(stated["unknown"], stated["capacity"] / 10);
}

TEST(Properties, ARatingThatMeansNoLimitActsAsALargeOne) {
    for (int seed = 0; seed < seedCount(40); ++seed) {
        const auto ratedAt = [&](double kw) {
            Case site = randomFreeCase(seed);
            site.solver.horizon = kw > 1e6 && seed % 4 == 0 ? Horizon::Automatic : Horizon::Whole;
            for (Generator& unit : site.generators)
                if (unit.costCurve.empty()) {
                    unit.maxKw = kw;
                    unit.ownership.investmentPerKw = 0;
                    unit.costPerKw2h = seed % 3 == 0 ? 0.001 : 0;
                }
            for (Storage& store : site.storage)
                store.maxChargeKw = store.maxDischargeKw = store.capacityKwh < 1e3 ? kw : store.maxChargeKw;
            if (site.grids.size() == 1 && !site.settings.spillCostPerKwh &&
                (site.storage.empty() || site.storage[0].capacityKwh < 1e3))
                site.grids[0].maxImportKw = kw;
            return site;
        };
        SCOPED_TRACE(traceOf(seed, ratedAt(1e9)));
        const double large = solved(ratedAt(3000), 1e-5).objective;
        EXPECT_NEAR(solved(ratedAt(1e9), 1e-5).objective, large, 1e-3 + 1e-4 * std::abs(large));
    }
}

} // namespace
} // namespace mgs
