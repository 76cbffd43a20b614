// The programme on cases with several carriers, against the MILP.

#include "core/exchange/case_json.h"
#include "core/milp/process_solver.h"
#include "core/programme/plant_part.h"
#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"
#include "core/scheduling/exact/by_programme.h"
#include "core/scheduling/exact/relaxation.h"
#include "core/scheduling/heuristics/heuristics.h"
#include "core/verification/checker.h"
#include "tests/support/random_carriers.h"

namespace mgs {
namespace {

constexpr CarrierTies noTies{.furtherStores = false, .cyclicStores = false, .movableLoads = false};

Result optimumByMilp(Case site) {
    site.solver.horizon = Horizon::Whole;
    site.solver.gap = 0;
    return solve(std::move(site), {.threads = 1, .explains = false});
}

double roundingOf(double cost) {
    return 1e-5 + 1e-6 * std::abs(cost);
}

/// Moves the AC load to the end of a line that is often too weak.
void addWeakLine(Case& site) {
    site.settings.network = NetworkModel::Dc;
    site.buses.emplace_back().id = site.loads.front().bus = "Far";
    site.lines = caseOf(1, "'lines': [{'id': 'Line', 'from': 'B', 'to': 'Far', 'x_ohm': 0.1, 'limit_kva': 25}]").lines;
    if (!site.converters.empty() && site.converters.back().to == "B")
        site.converters.back().to = "Far";
}

class RandomCoupledCases : public testing::TestWithParam<int> {};

TEST_P(RandomCoupledCases, WithOneStoreTheProgrammeEqualsTheWholeMilp) {
    int compared = 0;
    for (int seed = GetParam(); seed < 2 * seedCount(100); seed += 2) {
        Case site = randomCarrierCase(seed, 1 + seed % 9, noTies);
        Decoupling decoupling;
        if (seed % 5 == 0) {
            addWeakLine(site);
            decoupling.limitedLines = {0};
        }
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        const Result exact = optimumByMilp(site);
        const Plant plant = plantOf(site, 0, decoupling);
        const ProgrammeAnswer answer = runProgramme(plant, {0});
        ASSERT_EQ(answer.deadEnd.has_value(), exact.outcome == Outcome::Infeasible);
        if (answer.deadEnd)
            continue;
        ASSERT_EQ(exact.outcome, Outcome::Optimal);
        ASSERT_NEAR(answer.bound, exact.objective, roundingOf(exact.objective));
        const Schedule schedule = scheduleOf(site, plant, answer.moves);
        const std::vector<Violation> violations = checkSchedule(site, schedule);
        ASSERT_TRUE(passes(violations)) << violations.front().issue.message;
        ASSERT_NEAR(priceSchedule(site, schedule).netCost(), exact.objective, roundingOf(exact.objective));
        ++compared;
    }
    EXPECT_GT(compared, 70);
}

/// At the relaxation's prices the bound lies between the relaxation's own and the optimum. At any others it still
/// holds.
TEST_P(RandomCoupledCases, PricedStoresCyclesBuffersAndSessionsGiveABound) {
    int compared = 0;
    ProcessSolver solver;
    for (int seed = GetParam(); seed < 2 * seedCount(50); seed += 2) {
        Case site = randomCarrierCase(seed, 4 + seed % 9);
        // A priced store's whole power counts as reserve, which would weaken the bound.
        const bool hasReserve = site.reserve.shareOfLoad.peak() > 0;
        site.settings.minRenewableShare = seed % 7 == 0 ? 0.2 : 0;
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        const Result exact = optimumByMilp(site);
        if (!exact.isWhole())
            continue;
        const Plan relaxed = relaxWhole(site, solver, {.gap = 0});
        Decoupling decoupling{.prices = &relaxed.prices};
        if (!site.storage.empty()) {
            decoupling.stores = Decoupling::Stores::OneKept;
            decoupling.keptStore = seed / 2 % countOf(site.storage);
        }
        const double bound = runProgramme(plantOf(site, 0, decoupling), {0}).bound;
        EXPECT_LE(bound, exact.objective + roundingOf(exact.objective));
        EXPECT_TRUE(hasReserve || bound >= relaxed.bound - 1e-3) << bound << " against " << relaxed.bound;

        ShadowPrices other = relaxed.prices;
        Dice dice(seed);
        for (std::vector<Values>* list : {&other.energy, &other.buffer, &other.sessions})
            for (Values& prices : *list)
                for (double& price : prices)
                    price += dice.pick(-3, 3) / 100.0;
        decoupling.prices = &other;
        EXPECT_LE(runProgramme(plantOf(site, 0, decoupling), {0}).bound, exact.objective + roundingOf(exact.objective));
        ++compared;
    }
    EXPECT_GT(compared, 35);
}

TEST_P(RandomCoupledCases, TheBoundsOfTwoPartsAddUpToABound) {
    for (int seed = GetParam(); seed < 2 * seedCount(20); seed += 2) {
        const Case site = randomCarrierCase(seed, 8, noTies);
        const Plant plant = plantOf(site, 0);
        const ProgrammeAnswer whole = runProgramme(plant, {0});
        double sum = plant.constantCost;
        for (const Span steps : {Span{0, 3}, Span{3, 8}})
            sum +=
                runProgramme(partOf(plant, steps, Values(8, 0.1)), {.gap = 0, .want = ProgrammeJob::Want::Bound}).bound;
        EXPECT_TRUE(whole.deadEnd || (std::isfinite(sum) && sum <= whole.cost + roundingOf(whole.cost))) << seed;
    }
}

/// The units are pinned, since a price holds their statuses. Where a price is negative, more load may make a store or
/// a converter change its direction, and so cost less.
TEST_P(RandomCoupledCases, APriceIsTheCostOfALittleMoreLoadAtItsBus) {
    constexpr double moreKw = 1e-3;
    int compared = 0;
    for (int seed = GetParam(); seed < 2 * seedCount(40); seed += 2) {
        Case site = randomCarrierCase(seed, 6, noTies);
        const Plant unpinned = plantOf(site, 0);
        const ProgrammeAnswer first = runProgramme(unpinned, {0});
        if (first.deadEnd || !unpinned.isCoupled)
            continue;
        const Schedule statuses = scheduleOf(site, unpinned, first.moves);
        for (int unit = 0; unit < unitCountOf(statuses); ++unit)
            if (!unpinned.units[unit].isFreeToRun)
                commitmentOfUnit(site, unit).pins = pinsOf(statusOfUnit(statuses, unit));
        const auto isNeverNegative = [](const BusSchedule& bus) { return minOf(bus.pricePerKwh) >= 0; };
        const bool mayTip = !std::all_of(statuses.buses.begin(), statuses.buses.end(), isNeverNegative);
        for (size_t load = 0; load < site.loads.size(); ++load)
            for (int step = seed % 3; step < site.time.steps; step += 3) {
                Case more = site;
                Values kw = site.loads[load].powerKw.expand(site.time.steps);
                kw[step] += moreKw;
                more.loads[load].powerKw = Series(kw);
                const ProgrammeAnswer after = runProgramme(plantOf(more, 0), {0});
                if (after.deadEnd)
                    continue;
                const double price = statuses.buses[indexOfId(site.buses, site.loads[load].bus)].pricePerKwh[step];
                const double change = (after.cost - first.cost) / moreKw / site.time.stepHours();
                EXPECT_TRUE(std::abs(change - price) < 2e-3 || (mayTip && change < price))
                    << "seed " << seed << ", " << site.loads[load].id << ", step " << step << ": " << price
                    << " against " << change << "\n"
                    << caseToJson(site);
                ++compared;
            }
    }
    EXPECT_GT(compared, 80);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomCoupledCases, testing::Range(0, 2));

} // namespace
} // namespace mgs
