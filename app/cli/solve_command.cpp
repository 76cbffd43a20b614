#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/result_json.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/figures_json.h"
#include "core/summary/flexible_tables.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/result_tables.h"
#include "core/summary/tariff_tables.h"

namespace mgs::cli {
namespace {

struct SolveArguments {
    CaseArguments input;
    SolverArguments solver;
    std::string outFolder;
    std::string mpsPath;
    bool save = false;
    bool acCheck = false;
};

void printCarrier(const Result& result, Carrier carrier) {
    std::vector<Figure> figures = carrierFigures(result, carrier);
    for (Figure& figure : carrierPlantFigures(result, carrier))
        figures.push_back(std::move(figure));
    if (!figures.empty())
        print("\n" + labelOf(carrier) + "\n" + toText(figures));
    print(carrierBalanceTable(result, carrier));
}

void printSummary(const Result& result) {
    print(fmt::format("{}{}\n{} ({} s)\n", result.inputs.name.empty() ? "" : excerpt(result.inputs.name) + ": ",
                      describeHorizon(result.inputs.time), verdictOf(result), formatFixed(result.seconds, 2)));
    if (!result.whyNotProgramme.empty())
        print(phrase("Dynamic programming, the fastest method, was not enough: {}.", result.whyNotProgramme) + "\n");
    if (!result.hasSchedule())
        return;
    std::vector<Figure> figures = headlineFigures(result);
    for (const auto& more : {gridFigures(result), vehicleFigures(result), networkFigures(result)})
        figures.insert(figures.end(), more.begin(), more.end());
    print("\n" + toText(figures));
    for (const Table& table :
         {costTable(result), unitTable(result), fuelTable(result), tankTable(result), converterTable(result),
          cogenerationTable(result), flexibilityTable(result), vehicleTable(result), bufferTable(result),
          billTable(result), chargeTable(result), monthlyBillTable(result), demandChargeTable(result)})
        print(table);
    if (result.accounts.unservedKwh > 1e-3)
        print(reliabilityTable(result));
    print(unmetTable(result));
    for (const Carrier carrier : furtherCarriersOf(result.inputs))
        printCarrier(result, carrier);
}

/// The totals of several sets have a key of their own, so that a sum over "generators" counts each set once.
Json resultWithSetsToJson(const Result& result, const Case& entered) {
    Json json = resultToJson(result);
    if (result.hasSchedule())
        addSummaryFigures(result, json);
    if (Json sets = setsToJson(result, entered); !sets.empty())
        json["generator_sets"] = std::move(sets);
    return json;
}

void writeFolder(const Result& result, const Case& entered, const std::string& folder) {
    writeFile(folder + "/result.json", prettyJson(resultWithSetsToJson(result, entered)));
    if (!result.hasSchedule())
        return;
    for (const auto& [name, table] : allTables(result))
        writeFile(fmt::format("{}/{}.csv", folder, name), toCsv(table));
}

int runSolve(SolveArguments& arguments) {
    CaseArguments& input = arguments.input;
    const Case site = arguments.solver.applyTo(input.open(arguments.save && arguments.mpsPath.empty()), input.path);
    if (!arguments.mpsPath.empty()) {
        printIssues(writeFile(arguments.mpsPath, exportMps(site)));
        printWritten(arguments.mpsPath, input.json);
        return Done;
    }
    if (arguments.save && extensionOf(input.path) != "mgs")
        throw InputError(
            phrase("{}: only a project holds results. Convert it to .mgs first, or use --out.", input.path));

    if (!arguments.outFolder.empty())
        makeFolder(arguments.outFolder);
    const auto result = std::make_shared<const Result>(solveWithFallback(site, arguments.solver.interactive()));
    clearProgress();
    printIssues(result->issues());
    if (!arguments.outFolder.empty())
        writeFolder(*result, site, arguments.outFolder);
    if (const auto kept = arguments.save ? input.entry().result.load() : nullptr; kept && !supersedes(*result, *kept)) {
        printIssues({{Severity::Warning,
                      phrase("This solve did not finish, so {} keeps the result that it had.", input.path)}});
    } else if (arguments.save) {
        input.entry().result = result;
        printIssues(input.file->save(input.project.cases));
    }
    Json json = input.json ? resultWithSetsToJson(*result, site) : Json();
    if (!input.json)
        printSummary(*result);
    if (arguments.acCheck && result->isVerified()) {
        const Result seen = site.settings.network == NetworkModel::Ac ? *result : underAcFlow(*result);
        const Json figures = headlineToJson(seen);
        for (const char* key : {"losses_kwh", "min_voltage_pu", "max_voltage_pu", "max_loading"})
            json["ac_check"][key] = figures[key];
        json["ac_check"]["issues"] = issuesToJson(seen.checkerIssues);
        printIssues(seen.checkerIssues);
        if (!input.json)
            print("\n" + phrase("Under the true AC power flow") + "\n" + toText(networkFigures(seen)));
    }
    if (input.json)
        print(prettyJson(json));
    return exitStatusOf(*result);
}

} // namespace

void addSolve(const Command& program) {
    const auto arguments = std::make_shared<SolveArguments>();
    const Command command =
        program.subcommand("solve", phrase("Find the best schedule, check it, and print its figures"));
    arguments->input.declare(command);
    arguments->solver.declare(command);
    command.text("--out", arguments->outFolder, phrase("Write result.json and CSV tables into this folder"));
    command.flag("--save", arguments->save, phrase("Store the result in the project"));
    command.flag("--ac-check", arguments->acCheck, phrase("Also run the true AC power flow on every step"));
    command.text("--mps", arguments->mpsPath, phrase("Write the problem to this MPS file instead of solving it"));
    command.runs([arguments] { return runSolve(*arguments); });
}

} // namespace mgs::cli
