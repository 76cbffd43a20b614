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
    EXPECT_NEAR(result.objective, objective, 2e-5 * std::max(1.0, std::abs(objective)));
    EXPECT_NEAR(result.accounts.totalCost, expected.value("total_cost", result.accounts.totalCost), 1e-2);
}

INSTANTIATE_TEST_SUITE_P(Cases, Regression, testing::ValuesIn(regressionCases()), [](const auto& test) {
    std::string name = test.param;
    std::replace_if(
        name.begin(), name.end(), [](char letter) { return std::isalnum(letter) == 0; }, '_');
    return name;
});

} // namespace
} // namespace mgs
