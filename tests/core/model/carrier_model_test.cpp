#include "core/exchange/case_json.h"
#include "core/exchange/value_text.h"
#include "core/milp/process_solver.h"
#include "core/model/charging.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

using testing::HasSubstr;

const std::string heatedSite = R"('buses': [{'id': 'B'}, {'id': 'Heat', 'carrier': 'heat'}],
    'grids': [{'id': 'N', 'max_import_kw': 9, 'buy_price_per_kwh': 1}], )";

std::string faultsWith(const std::string& members) {
    return messagesOf(validate(caseOf(2, heatedSite + members)));
}

TEST(CarrierValidation, WarnsOfEnergyThatComesFromNowhere) {
    const std::string school = "'loads': [{'id': 'L', 'bus': 'Heat', 'power_kw': 900}], ";
    const auto withHeatOf = [&](const std::string& kwPerKw) {
        return faultsWith(school + "'fuels': [{'id': 'Diesel'}], 'generators': [{'id': 'G', 'max_kw': 10, 'fuel': " +
                          "'Diesel', 'fuel_curve': [{'kw': 10, 'per_hour': 3}], 'by_products': [{'bus': 'Heat', " +
                          "'kw_per_kw': " + kwPerKw + "}]}]");
    };
    EXPECT_THAT(withHeatOf("55"), HasSubstr("it gives 560.0 kW in all from"));
    EXPECT_THAT(withHeatOf("0.55"), testing::Not(HasSubstr("creates energy")));

    const std::string tank = school + "'storage': [{'id': 'T', 'bus': 'Heat', 'capacity_kwh': 9, 'max_charge_kw': 9, " +
                             "'max_discharge_kw': 9, 'cyclic': true}]";
    EXPECT_THAT(faultsWith(tank), HasSubstr("nothing can refill it"));
    EXPECT_EQ(faultsWith(tank + ", 'converters': [{'id': 'C', 'from': 'B', 'to': 'Heat', 'max_kw': 9}]"), "");
}

TEST(CarrierValidation, NamesEachFaultWithItsRemedy) {
    EXPECT_THAT(
        faultsWith("'lines': [{'id': 'Pipe', 'from': 'B', 'to': 'Heat', 'x_ohm': 1}]"),
        HasSubstr("Line Pipe, to: the carrier of bus Heat is heat, but lines join AC buses only. Put a converter"));
    const std::string engine =
        "'generators': [{'id': 'G', 'max_kw': 9, 'by_products': [{'bus': 'Heat', 'kw_per_kw': 1}]}]";
    EXPECT_THAT(faultsWith(engine), HasSubstr("has nowhere to go, so it could never run. Add a load there"));
    EXPECT_THAT(faultsWith(engine + ", 'loads': [{'id': 'L', 'bus': 'Heat', 'power_kw': 5}]"),
                HasSubstr("bus Heat cannot vent"));
    EXPECT_EQ(faultsWith(engine + ", 'loads': [{'id': 'L', 'bus': 'Heat', 'power_kw': 9}]"), "");
    EXPECT_THAT(
        faultsWith("'generators': [{'id': 'G', 'max_kw': 9, 'by_products': [{'bus': 'Haet', 'kw_per_kw': 1}]}]"),
        HasSubstr("by_products: there is no bus \"Haet\". Did you mean \"Heat\"?"));
    EXPECT_THAT(faultsWith("'converters': [{'id': 'C', 'from': 'B', 'to': 'Heat', 'max_kw': 9, 'efficiency': 95}]"),
                HasSubstr("For a percentage, write 0.95."));
    EXPECT_THAT(faultsWith("'converters': [{'id': 'C', 'from': 'Heat', 'to': 'B', 'max_kw': 9, 'efficiency': 1.1}]"),
                HasSubstr("creates energy"));
    EXPECT_THAT(faultsWith("'converters': [{'id': 'C', 'from': 'B', 'to': 'B', 'max_kw': 9}]"),
                HasSubstr("Choose another bus for one side."));
    EXPECT_THAT(faultsWith("'flexible_loads': [{'id': 'P', 'type': 'deferrable', 'power_kw': 1, 'max_kw': 2}]"),
                HasSubstr("storage_kwh: a deferrable load needs it."));
    const std::string vans =
        "'flexible_loads': [{'id': 'V', 'type': 'charging', 'sessions': [{'from_hour': 18, 'kw': 7, ";
    EXPECT_THAT(faultsWith(vans + "'to_hour': 30, 'kwh': 9}]}]"), HasSubstr("hours run from 0 to 24"));
    EXPECT_THAT(faultsWith(vans + "'to_hour': 6, 'kwh': 90}]}]"), HasSubstr("can take only 84.0 kWh in its 12 h"));
    EXPECT_THAT(faultsWith("'fuels': [{'id': 'Oil', 'tank': 9, 'delivery_dates': [{'month': 20, 'day': 6}]}]"),
                HasSubstr("Give the month first"));
}

TEST(CarrierValidation, FindsALoopThatMakesEnergyInAnyStep) {
    const auto loopWith = [](const std::string& cop) {
        return faultsWith("'converters': [{'id': 'Pump', 'from': 'B', 'to': 'Heat', 'max_kw': 9, 'efficiency': " + cop +
                          "}, {'id': 'Turbine', 'from': 'Heat', 'to': 'B', 'max_kw': 9, 'efficiency': 0.25}]");
    };
    EXPECT_EQ(loopWith("[3, 4]"), "");
    EXPECT_THAT(loopWith("[3, 4.4]"),
                testing::AllOf(HasSubstr("Pump"), HasSubstr("Turbine"), HasSubstr("comes back as 1.10 kWh")));
}

TEST(ByProducts, FollowTheirBusThroughEditsAndText) {
    Case site = caseOf(1, heatedSite + "'generators': [{'id': 'G', 'max_kw': 9}]");
    const Section& generators = section("generators");
    const Field& field = generators.field("by_products");
    setField(site, generators, 0, field, parseValue(site, field, "Heat: 1.2: 3; B: -0.1"));
    const Case before = site;
    setField(site, section("buses"), 1, section("buses").field("id"), std::string("Loop"));
    EXPECT_EQ(editText(field, generators.get(site, 0, field)), "Loop: 1.2: 3; B: -0.1: 0");
    EXPECT_TRUE(sameInputs(before, site));
    removeAsset(site, section("buses"), 1);
    EXPECT_EQ(site.generators[0].byProducts, (std::vector<ByProduct>{{"B", -0.1, 0}}));
}

FlexibleLoad fleetOf(std::vector<SessionRule> rules) {
    return {
        .id = "V", .bus = "B", .type = Flexibility::Charging, .powerKw = 0, .maxKw = {}, .sessions = std::move(rules)};
}

TEST(Sessions, KeepToTheLocalClockAndToPartsOfSteps) {
    // The clocks go forward in this Saturday's night.
    const Time time{.start = "2025-03-29T12:00", .zone = "Europe/Berlin", .stepMinutes = 60, .steps = 24};
    const ChargingSessions sessions =
        sessionsOf(fleetOf({{Days::Weekends, 22.5, 6, 2, 30, 10}, {Days::Weekdays, 22, 6, 1, 9, 9}}), time);
    ASSERT_EQ(sessions.size(), 1U);
    EXPECT_EQ(sessions[0].steps, (Span{10, 17}));
    EXPECT_THAT(sessions[0].mostKw, near({10, 20, 20, 20, 20, 20, 20}));
    EXPECT_DOUBLE_EQ(sessions[0].kwh, 60);
}

TEST(Sessions, LeftAloneUnderACapTheyGoOnUntilFull) {
    FlexibleLoad fleet = fleetOf({{Days::All, 0, 5, 2, 10, 10}, {Days::All, 1, 5, 1, 15, 10}});
    fleet.maxKw = 12;
    EXPECT_THAT(usualDrawKw(fleet, {.steps = 5}), near({12, 12, 10, 1, 0}));
}

TEST(Sessions, SharingOutPlacesAsMuchAsALinearProblemCan) {
    ProcessSolver solver;
    for (unsigned seed = 0; seed < 25; ++seed) {
        Dice dice(seed);
        std::vector<SessionRule> rules;
        for (int row = dice.pick(2, 5); row > 0; --row)
            rules.push_back({Days::All, dice.pick(0, 47) / 2.0, 1.0 * dice.pick(0, 24), 1, 1.0 * dice.pick(5, 60),
                             1.0 * dice.pick(2, 9)});
        const ChargingSessions sessions = sessionsOf(fleetOf(rules), {.steps = 40});
        const Values drawnKw = dice.series(40, {0, 0, 4, 9, 17}).expand(40);

        Problem problem;
        Expressions takenKw(40);
        for (const ChargingSession& session : sessions) {
            Expression kwh;
            for (int step = session.steps.begin; step < session.steps.end; ++step) {
                const Expression kw = problem.addColumn({"kw"}, 0, session.mostKwAt(step));
                takenKw[step] += kw;
                kwh += kw;
            }
            problem.atMost({"need"}, kwh, session.kwh);
            problem.minimise(-1 * kwh);
        }
        for (int step = 0; step < 40; ++step)
            problem.atMost({"drawn"}, takenKw[step], drawnKw[step]);
        double placedKwh = 0;
        for (const Values& share : shareOutCharging(sessions, drawnKw, 1))
            placedKwh += sumOf(share);
        EXPECT_NEAR(placedKwh, -solver.solve(problem, {}).objective, 1e-6) << seed;
    }
}

} // namespace
} // namespace mgs
