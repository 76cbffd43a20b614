// Every entry of a tests/cases/*/expected.json is a test: the case file of that name, and its known optimum.

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/exchange/result_json.h"
#include "tests/support/support.h"

#include <QDir>

namespace mgs {
namespace {

std::vector<std::string> regressionCases() {
    std::vector<std::string> names;
    for (const QFileInfo& folder :
         QDir(QString::fromStdString(sourceFile("tests/cases"))).entryInfoList(QDir::Dirs | QDir::NoDotAndDotDot)) {
        const Json expected = Json::parse(readFile(folder.filePath().toStdString() + "/expected.json"));
        for (const auto& entry : expected.items())
            names.push_back(folder.fileName().toStdString() + "/" + entry.key());
    }
    return names;
}

/// What the objective holds besides money that is paid out, worked out here and not by the accounts: the worth of bids
/// that are not served, or under the aggregator policy, less what customers pay for all that they are served.
double unpaidPartOfObjective(const Case& site, const Schedule& schedule) {
    const bool isAggregator = site.settings.marketPolicy == MarketPolicy::Aggregator;
    double perHour = 0;
    for (int step = 0; step < schedule.steps; ++step) {
        double servedKw = 0;
        for (const LoadSchedule& load : schedule.loads)
            servedKw += load.servedKw[step];
        for (size_t index = 0; index < site.flexibleLoads.size(); ++index) {
            const FlexibleLoad& load = site.flexibleLoads[index];
            const double kw = schedule.flexibleLoads[index].servedKw[step];
            servedKw += kw;
            if (load.type == Flexibility::Bid && !isAggregator)
                perHour += (load.powerKw.at(step) - kw) * load.pricePerKwh;
        }
        if (isAggregator)
            perHour -= servedKw * site.grids.front().buyPricePerKwh.at(step);
    }
    return perHour * site.time.stepHours();
}

double sumOfCostKinds(const Costs& costs) {
    double sum = 0;
    for (const CostKind& kind : costKinds())
        sum += costs.*kind.amount;
    return sum;
}

class Regression : public testing::TestWithParam<std::string> {};

TEST_P(Regression, ReachesTheKnownOptimumAndRoundTrips) {
    const std::string path = sourceFile("tests/cases/" + GetParam() + ".json");
    const Json expected = Json::parse(readFile(path.substr(0, path.rfind('/')) + "/expected.json"))[stemOf(path)];
    Case site = caseFromJson(readFile(path), path);
    EXPECT_EQ(nlohmann::json::parse(caseToJson(site)), nlohmann::json::parse(readFile(path)));

    site.solver.gap = 1e-6;
    const Result result = solve(site, {});
    if (expected.contains("status")) {
        EXPECT_EQ(expected["status"], statusOf(result));
        return;
    }
    ASSERT_EQ(result.outcome, Outcome::Optimal) << messagesOf(result.issues());
    const double objective = expected["objective"];
    const double tolerance = 2e-5 * std::max(1.0, std::abs(objective));
    EXPECT_NEAR(result.objective, objective, tolerance);

    // The total cost follows from the known optimum, and so must its breakdowns by kind and by step.
    const double totalCost = objective - unpaidPartOfObjective(result.inputs, result.schedule);
    EXPECT_NEAR(result.accounts.totalCost, totalCost, tolerance);
    EXPECT_NEAR(sumOfCostKinds(result.accounts.costs), totalCost, tolerance);
    EXPECT_NEAR(sumOf(result.accounts.costByStep), totalCost, tolerance);
    if (expected.contains("total_cost")) {
        EXPECT_NEAR(result.accounts.totalCost, expected["total_cost"].get<double>(), 1e-2);
    }
}

INSTANTIATE_TEST_SUITE_P(Cases, Regression, testing::ValuesIn(regressionCases()), [](const auto& test) {
    std::string name = test.param;
    std::replace_if(
        name.begin(), name.end(), [](char letter) { return std::isalnum(letter) == 0; }, '_');
    return name;
});

} // namespace
} // namespace mgs
