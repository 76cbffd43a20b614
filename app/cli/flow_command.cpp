#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/exchange/result_json.h"
#include "core/model/charging.h"
#include "core/model/quantities.h"
#include "core/model/sets.h"
#include "core/model/validation.h"
#include "core/powerflow/ac_flow.h"

namespace mgs::cli {
namespace {

void printFlow(const Case& site, const AcFlow& flow, const Issues& issues, bool asJson) {
    Json buses = Json::object();
    Json lines = Json::object();
    Table voltages{phrase("Buses"), {{phrase("Bus")}, {phrase("Voltage (pu)"), 4}, {phrase("Angle (°)"), 3}}};
    int lowest = -1;
    for (int bus = 0; bus < countOf(site.buses); ++bus) {
        const double voltage = std::abs(flow.voltages[bus]);
        const double degrees = std::arg(flow.voltages[bus]) * 180 / std::numbers::pi;
        if (voltage > 0 && (lowest < 0 || voltage < std::abs(flow.voltages[lowest])))
            lowest = bus;
        buses[site.buses[bus].id] = {{"voltage_pu", voltage}, {"angle_degrees", degrees}};
        voltages.rows.push_back({site.buses[bus].id, voltage, degrees});
    }
    for (int line = 0; line < countOf(site.lines); ++line)
        lines[site.lines[line].id] = {{"kw", flow.lines[line].atFrom.real()},
                                      {"kvar", flow.lines[line].atFrom.imag()},
                                      {"loss_kw", flow.lines[line].lossKw()}};
    const double least = std::abs(flow.voltages[lowest]);
    if (asJson)
        return print(prettyJson({{"losses_kw", flow.lossesKw},
                                 {"min_voltage_pu", least},
                                 {"min_voltage_bus", site.buses[lowest].id},
                                 {"iterations", flow.iterations},
                                 {"issues", issuesToJson(issues)},
                                 {"buses", buses},
                                 {"lines", lines}}));
    print(toText(
        {{phrase("Losses"), formatFixed(flow.lossesKw, 3), "kW"},
         Figure{phrase("Lowest voltage"), formatFixed(least, 5), "pu", phrase("at bus {}", site.buses[lowest].id)}}));
    print(voltages);
}

/// With no schedule, nothing says what converters do, so they and the other carriers are left out. Vehicles charge from
/// their arrival. The case must be valid.
Case acPartOf(const Case& whole) {
    Case site = whole;
    site.converters.clear();
    forEachKind([&](AttachedKind auto kind) {
        std::erase_if(site.*kind.assets, [&](const auto& asset) { return carrierOf(whole, asset.bus) != Carrier::Ac; });
    });
    std::erase_if(site.buses, [](const Bus& bus) { return bus.carrier != Carrier::Ac; });
    for (Generator& unit : site.generators)
        unit.byProducts.clear();
    for (FlexibleLoad& load : site.flexibleLoads)
        if (load.type == Flexibility::Charging)
            load.powerKw = Series(usualDrawKw(load, site.time));
    return site;
}

int runFlow(CaseArguments& input, int step, bool setPoints) {
    Case site = input.open();
    site.settings = {};
    site.settings.network = NetworkModel::Ac;
    const bool hasSetPoints = std::any_of(site.generators.begin(), site.generators.end(), [](const Generator& unit) {
        return unit.setPointKw || unit.setPointVoltagePu;
    });
    if (!setPoints)
        site.generators.clear();
    site.storage.clear();
    throwIfErrors(validate(site), input.path);
    const bool hasConverters = !site.converters.empty();
    site = withSetsApart(acPartOf(site));
    if (step >= site.time.steps)
        throw InputError(
            phrase("{}: the case has only {} steps. Choose another with --step.", input.path, site.time.steps));
    if (std::none_of(site.grids.begin(), site.grids.end(),
                     [&](const Grid& connection) { return isConnected(site, connection, step); }))
        throw InputError(phrase("{}: no grid connection is in service, and this flow has no other source. Add one, or "
                                "use mgs solve --ac-check.",
                                input.path));
    const AcFlow flow = flowFromGrids(site, step, setPoints);
    Issues issues;
    if (hasConverters)
        issues.push_back({Severity::Warning, phrase("The converters are left out. For the flow of a schedule that has "
                                                    "them, use mgs solve --ac-check.")});
    if (hasSetPoints != setPoints)
        issues.push_back({Severity::Warning,
                          hasSetPoints
                              ? phrase("The generators are left out. Add --generators to run them at their set points.")
                              : phrase("No generator has a set point, so none runs. Give set_point_kw.")});
    if (!flow.converged) {
        issues.push_back(
            {Severity::Error, explainDivergence(site, flow, step), "buses", site.buses[flow.worstBus].id, "", step});
        printIssues(issues);
        if (input.json)
            print(prettyJson({{"error", issues.back().message}, {"issues", issuesToJson(issues)}}));
        return Infeasible;
    }
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        if (flow.voltages[bus] == 0.0)
            issues.push_back({Severity::Warning,
                              phrase("Bus {} has no path to a grid, and is left out.", site.buses[bus].id), "buses",
                              site.buses[bus].id});
    printIssues(issues);
    printFlow(site, flow, issues, input.json);
    return Done;
}

} // namespace

void addFlow(const Command& program) {
    const auto input = std::make_shared<CaseArguments>();
    const auto step = std::make_shared<int>(1);
    const Command command = program.subcommand("flow", phrase("Run the AC power flow of one step, fed by the grid"));
    input->declare(command);
    command.integer("--step", *step, 1, phrase("The step, from 1; the first if not given"));
    const auto setPoints = std::make_shared<bool>();
    command.flag("--generators", *setPoints, phrase("Run generators at their set points of power and voltage"));
    command.runs([input, step, setPoints] { return runFlow(*input, *step - 1, *setPoints); });
}

} // namespace mgs::cli
