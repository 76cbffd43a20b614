#include "core/exchange/case_json.h"
#include "core/model/editing.h"
#include "core/programme/plant_of.h"
#include "core/programme/plant_part.h"
#include "core/programme/programme.h"
#include "core/programme/schedule_of.h"
#include "core/programme/unit_treatment.h"
#include "core/verification/checker.h"
#include "tests/support/random_cases.h"

namespace mgs {

namespace {

/// Four buses in a tree or with loops, with the assets anywhere, and limits that often bind.
Case onTightNetwork(Case site, Dice& dice) {
    site.storage.resize(std::min<size_t>(site.storage.size(), 1));
    site.buses.resize(1);
    site.lines.clear();
    const auto addLine = [&](const std::string& from, const std::string& to) {
        Line& line = site.lines.emplace_back();
        line.id = "Line " + std::to_string(site.lines.size());
        line.from = from;
        line.to = to;
        line.xOhm = dice.pick(1, 9) / 100.0;
        line.limitKva = dice.oneIn(4) ? std::nullopt : OptionalNumber(dice.pick(4, 45));
    };
    for (const char* id : {"C", "D", "E"}) {
        addLine(site.buses[dice.pick(0, countOf(site.buses) - 1)].id, id);
        site.buses.emplace_back().id = id;
    }
    if (dice.oneIn(2))
        addLine("B", "E");
    if (dice.oneIn(4)) {
        addLine("C", "D");
        site.lines.back().availability = dice.series(site.time.steps, {1, 0});
    }
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.key == "bus")
            owner.set(site, index, field, site.buses[dice.pick(0, 3)].id);
    });
    return site;
}

Decoupling keepingEveryLine(const Case& site) {
    Decoupling decoupling;
    for (int line = 0; line < countOf(site.lines); ++line)
        if (site.lines[line].limitKva)
            decoupling.limitedLines.insert(line);
    return decoupling;
}

class RandomTightNetworks : public testing::TestWithParam<int> {};

TEST_P(RandomTightNetworks, TheProgrammeEqualsTheWholeMilp) {
    int bound = 0;
    const int count = seedCount(100);
    for (int seed = GetParam(); seed < 4 * count; seed += 4) {
        Dice dice(seed);
        Case site = onTightNetwork(seed % 3 == 0 ? randomPlainCase(seed) : randomFreeCase(seed), dice);
        SCOPED_TRACE(testing::Message() << "seed " << seed << "\n" << caseToJson(site));
        const Plant plant = plantOf(site, 0, keepingEveryLine(site));
        if (stateCountOf(plant, 0) > 2000)
            continue;
        const ProgrammeAnswer answer = runProgramme(plant, {0});
        site.solver.horizon = Horizon::Whole;
        site.solver.gap = 0;
        const Result exact = solve(site, {.threads = 1, .explains = false});
        if (exact.outcome == Outcome::Infeasible) {
            EXPECT_TRUE(answer.deadEnd);
            continue;
        }
        ASSERT_EQ(exact.outcome, Outcome::Optimal);
        const double allowed = 1e-5 + 1e-6 * std::abs(exact.objective);
        ASSERT_NEAR(answer.bound, exact.objective, allowed);
        ASSERT_FALSE(answer.moves.empty());
        const Schedule schedule = scheduleOf(site, plant, answer.moves);
        ASSERT_TRUE(passes(checkSchedule(site, schedule)));
        ASSERT_NEAR(priceSchedule(site, schedule).netCost(), exact.objective, allowed);
        bound += runProgramme(plantOf(site, 0), {0}).bound < exact.objective - 0.01 ? 1 : 0;
    }
    EXPECT_GT(bound, count / 3);
}

INSTANTIATE_TEST_SUITE_P(Seeds, RandomTightNetworks, testing::Range(0, 4));

/// Those that the programme solves exactly, with their optimum.
void forEachSolvedPlant(int seeds, const std::function<void(const Plant&, const ProgrammeAnswer&, Dice&)>& test) {
    for (int seed = 0; seed < seedCount(seeds); ++seed) {
        SCOPED_TRACE(seed);
        const Case site = randomPlainCase(seed);
        const Plant plant = plantOf(site, 0);
        if (stateCountOf(plant, 0) > 2000)
            continue;
        Dice dice(seed);
        if (const ProgrammeAnswer exact = runProgramme(plant, {0}); !exact.moves.empty())
            test(plant, exact, dice);
    }
}

TEST(ProgrammeRelaxations, UntimedAndFractionalUnitsGiveABound) {
    int lowered = 0;
    forEachSolvedPlant(300, [&](const Plant& plant, const ProgrammeAnswer& exact, Dice& dice) {
        Treatments treatments;
        for (size_t unit = 0; unit < plant.units.size(); ++unit)
            treatments.push_back(dice.oneIn(3) ? Treatment::Untimed : Treatment::Fractional);
        const ProgrammeAnswer relaxed = runProgramme(treated(plant, treatments), {0});
        EXPECT_FALSE(relaxed.deadEnd);
        EXPECT_LE(relaxed.bound, exact.cost + 1e-6 * (1 + std::abs(exact.cost)));
        lowered += relaxed.bound < exact.cost - 0.01 ? 1 : 0;
    });
    EXPECT_GT(lowered, 50);
}

TEST(ProgrammeRelaxations, HoldingTheBestStatusesKeepsTheOptimum) {
    forEachSolvedPlant(300, [&](const Plant& plant, const ProgrammeAnswer& exact, Dice&) {
        const Plant held = treated(plant, Treatments(plant.units.size(), Treatment::Held), exact.moves);
        EXPECT_NEAR(runProgramme(held, {0}).cost, exact.cost, 1e-6 * (1 + std::abs(exact.cost)));
    });
}

TEST(ProgrammeRelaxations, ThePartsOfAHorizonAddUpToABoundAtAnyPrices) {
    int tight = 0;
    forEachSolvedPlant(400, [&](const Plant& plant, const ProgrammeAnswer& exact, Dice& dice) {
        if (plant.steps < 3)
            return;
        const Values storedValues = dice.series(plant.steps, {-0.1, 0, 0.2, 0.7}).expand(plant.steps);
        const int first = dice.pick(1, plant.steps - 2);
        const int second = dice.pick(first + 1, plant.steps - 1);
        double bound = plant.constantCost;
        for (const Span steps : {Span{0, first}, Span{first, second}, Span{second, plant.steps}})
            bound +=
                runProgramme(partOf(plant, steps, storedValues), {.gap = 0, .want = ProgrammeJob::Want::Bound}).bound;
        const double allowed = 1e-6 * (1 + std::abs(exact.cost));
        EXPECT_TRUE(std::isfinite(bound));
        EXPECT_LE(bound, exact.cost + allowed);
        tight += bound > exact.cost - allowed ? 1 : 0;
    });
    EXPECT_GT(tight, 10);
}

} // namespace

} // namespace mgs
