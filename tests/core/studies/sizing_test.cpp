#include "core/studies/kinds/finance_study.h"
#include "core/studies/kinds/sizing.h"
#include "core/studies/study_json.h"
#include "core/studies/study_summary.h"
#include "tests/support/random_cases.h"
#include "tests/support/support.h"

namespace mgs {
namespace {

/// A flat load of 10 kW. Steady sun serves it first, then the set at its rating, then the grid up to 4 kW, and the rest
/// is shed. So every energy and every cost can be worked out with no solver.
Case meritOrderSite(Dice& dice) {
    Case site = caseOf(dice.pick(1, 30), R"('solver': {'gap': 0},
        'loads': [{'id': 'L', 'power_kw': 10, 'shed_cost_per_kwh': 9}],
        'renewables': [{'id': 'PV', 'max_kw': 4, 'availability': 0.5, 'cost_per_kwh': 0.01}],
        'generators': [{'id': 'G', 'max_kw': 2, 'cost_per_kwh': 0.1}],
        'grids': [{'id': 'N', 'max_import_kw': 4, 'buy_price_per_kwh': 2}])");
    for (Ownership* ownership : {&site.renewables[0].ownership, &site.generators[0].ownership}) {
        ownership->investmentPerKw = dice.pick(100, 2000);
        ownership->replacementPerKw = dice.maybe(2, 50, 1500);
        ownership->upkeepPerKwYear = dice.pick(0, 40);
        ownership->lifetimeYears = 0.5 * dice.pick(4, 60);
        ownership->existing = dice.oneIn(3);
        ownership->ageYears = ownership->existing ? dice.pick(0, 12) : 0;
    }
    site.generators[0].lifetimeHours = dice.maybe(2, 15'000, 90'000);
    if (dice.oneIn(2)) {
        site.grids[0].contract.levelKw = 4;
        site.grids[0].contractCostPerKw = dice.pick(1, 20);
        site.grids[0].billingPeriod = BillingPeriod::Month;
    }
    site.economics.fixedCost = 500 * dice.pick(0, 2);
    site.economics.fixedCostPerYear = 100 * dice.pick(0, 2);
    site.economics.grantShare = 0.1 * dice.pick(0, 3);
    return site;
}

struct SizingByHand {
    double investment = 0, netPresentCost = 0, costOfEnergy = 0;
};

/// The textbook formulas, in closed form where the program lists cash flows.
SizingByHand sizingByHand(const Case& site, double pvKw, const SizingEconomics& terms) {
    const double years = terms.years;
    const auto worthAt = [&](double year) { return 1 / std::pow(1 + terms.interest, year); };
    const double worthOfYearly = terms.interest == 0 ? years : (1 - worthAt(years)) / terms.interest;

    const double lackingKw = 10 - 0.5 * pvKw - 2;
    const double importKw = std::min(4.0, lackingKw);
    const double shedKw = lackingKw - importKw;
    double yearly =
        8760 * (0.5 * pvKw * 0.01 + 2 * 0.1 + importKw * 2 + shedKw * 9) + 12 * 4 * site.grids[0].contractCostPerKw;

    double bought = 0;
    double renewals = 0;
    int units = 0;
    const auto own = [&](const Ownership& prices, double kw, double life, bool exists) {
        ++units;
        yearly += kw * prices.upkeepPerKwYear;
        bought += exists ? 0 : kw * prices.investmentPerKw;
        const double price = kw * prices.replacementPerKw.value_or(prices.investmentPerKw);
        const double firstEnd = exists ? std::max(0.0, life - prices.ageYears) : life;
        const int count = std::max(0, static_cast<int>(std::ceil((years - firstEnd) / life - 1e-9)));
        for (int renewal = 0; renewal < count; ++renewal)
            renewals += price * worthAt(firstEnd + renewal * life);
        if (!exists || count > 0)
            renewals -= price * (firstEnd + count * life - years) / life * worthAt(years);
    };
    const Generator& set = site.generators[0];
    own(set.ownership, 2, std::min(set.ownership.lifetimeYears, set.lifetimeHours.value_or(infinity) / 8760),
        set.ownership.existing);
    const Ownership& pv = site.renewables[0].ownership;
    if (pvKw > 0)
        own(pv, pvKw, pv.lifetimeYears, pv.existing && pvKw == 4);

    if (bought > 0) {
        bought += site.economics.fixedCost;
        yearly += site.economics.fixedCostPerYear;
    }
    yearly += units * terms.controlPerYear;
    const double investment = bought + units * terms.controlInvestment;
    const double cost = investment - site.economics.grantShare * bought + renewals + yearly * worthOfYearly;
    return {investment, cost, cost / (8760 * (10 - shedKw) * worthOfYearly)};
}

TEST(Sizing, AgreesWithTheTextbookFormulas) {
    const Values pvKw{0, 4, 12};
    for (int seed = 0; seed < seedCount(40); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = meritOrderSite(dice);
        const SizingEconomics terms{0.02 * dice.pick(0, 6), 0.25 * dice.pick(4, 120), 50.0 * dice.pick(0, 5),
                                    30.0 * dice.pick(0, 5)};
        const StudySummary summary = summarise(finished(SizingStudy{{{"renewables.PV.size", pvKw}}, terms}, site));
        for (int run = 0; run < countOf(pvKw); ++run) {
            const SizingByHand expected = sizingByHand(site, pvKw[run], terms);
            EXPECT_NEAR(summary.find("investment", run), expected.investment, 1e-6);
            EXPECT_NEAR(summary.find("net_present_cost", run), expected.netPresentCost, 1e-8 * expected.netPresentCost);
            EXPECT_NEAR(summary.find("cost_of_energy", run), expected.costOfEnergy, 1e-7);
        }
    }
}

TEST(Sizing, WithNoControlCostsItGivesTheFinanceStudysFigures) {
    for (int seed = 0; seed < seedCount(8); ++seed) {
        SCOPED_TRACE(seed);
        Dice dice(seed);
        const Case site = meritOrderSite(dice);
        const Json finance = studyToJson(finished(FinanceStudy(), site));
        const StudySummary sizing =
            summarise(finished(SizingStudy{{{"renewables.PV.size", {4}}}, {0.05, 20, 0, 0}}, site));
        for (const char* key : {"net_present_cost", "investment", "cost_of_energy"})
            EXPECT_NEAR(sizing.find(key, 0), finance.at(key).get<double>(), 1e-5) << key;
    }
}

TEST(Sizing, WarnsOfTheEconomicsThatItLeavesOut) {
    Dice dice(1);
    Case site = meritOrderSite(dice);
    const auto notes = [&](const SizingEconomics& terms) {
        return studyToJson(finished(SizingStudy{{{"renewables.PV.size", {4}}}, terms}, site))["notes"].dump();
    };
    EXPECT_THAT(notes({0.08, 15}), testing::Not(mentions({"own economics"})));
    site.economics.discountRate = 0.08;
    EXPECT_THAT(notes({}), mentions({"own economics", "does not use"}));
    EXPECT_THAT(notes({0.08}), testing::Not(mentions({"own economics"})));
    EXPECT_THAT(notes({}), testing::Not(mentions({"growth"})));
    site.economics.loadGrowth = 0.01;
    EXPECT_THAT(notes({}), mentions({"like the first", "growth"}));
}

} // namespace
} // namespace mgs
