#include "app/cli/tariff_flags.h"
#include "core/base/text.h"
#include "core/exchange/case_json.h"
#include "core/exchange/json.h"
#include "core/exchange/value_text.h"
#include "core/model/editing.h"
#include "core/model/price_rules.h"
#include "core/model/validation.h"
#include "core/summary/tariff_tables.h"

namespace mgs::cli {

namespace {

struct TariffArguments {
    CaseArguments input;
    TariffFlags terms;
    std::string urdb;
    std::vector<std::string> buy, sell, assignments;
    bool keepsPrices = false;
    bool removes = false;
    bool shows = false;
};

void setPriceRules(Case& site, const std::vector<std::string>& texts, PriceRules& rules) {
    if (texts.empty())
        return;
    rules.clear();
    for (const std::string& text : texts)
        rules.push_back(parsePriceRule(text));
    const Values ruled = isValid(site.time) ? priceSeries(rules, site.time) : Values();
    if (const auto open = std::count_if(ruled.begin(), ruled.end(), [](double price) { return std::isnan(price); });
        open > 0)
        printIssues(
            {{Severity::Note,
              phrase("No rule covers {} of the steps, or not wholly. That time keeps the price that it had.", open)}});
    applyPriceRules(site);
}

void replaceOwnPrices(const TariffArguments& arguments, Case& site, int grid) {
    for (const Issue& note : arguments.keepsPrices ? Issues() : dropOwnPrices(site, grid))
        printIssues({{note.severity, note.message + " " + phrase("With --keep-prices, both are paid.")}});
}

void importTariff(const TariffArguments& arguments, Case& site, int grid) {
    const Tariff& tariff = site.grids[grid].tariff = arguments.terms.import(arguments.urdb, false).front();
    if (!tariff.energyRates.empty())
        replaceOwnPrices(arguments, site, grid);
    printIssues(
        {{Severity::Note,
          phrase("Its hours are read on the case's clock, {}, and its money as {}. URDB gives no holidays or tax.",
                 site.time.zone, site.currency)}});
}

void printTariff(const Case& site, const Grid& connection) {
    print(phrase("Tariff of {}: {}", excerpt(connection.id), describeTariff(connection.tariff, site.currency)) + "\n");
    for (const Table& table :
         connection.tariff.exists() ? tariffTerms(connection.tariff, site.currency) : std::vector<Table>())
        print(table);
}

int runTariff(TariffArguments& arguments) {
    CaseArguments& input = arguments.input;
    const bool editsTariff = !arguments.urdb.empty() || arguments.terms.setsTerms() || !arguments.assignments.empty();
    const bool changes = editsTariff || arguments.removes || !arguments.buy.empty() || !arguments.sell.empty();
    input.open(changes);
    Case& site = input.entry().inputs;
    const int grid = arguments.terms.gridOf(site, input.path);
    if (!changes && !arguments.shows)
        throw InputError(
            phrase("No prices are given. Add --urdb, --term, --buy or --sell, or --show to print the tariff."));
    if (arguments.removes)
        site.grids[grid].tariff = {};
    if (!arguments.urdb.empty())
        importTariff(arguments, site, grid);
    const bool hadRates = !site.grids[grid].tariff.energyRates.empty();
    for (const std::string& assignment : arguments.assignments) {
        const auto [key, text] = splitAssignment(assignment);
        const FieldAddress target = resolveAddress(site, fmt::format("grids.{}.tariff.{}", site.grids[grid].id, key));
        setFromText(site, *target.owner, grid, *target.field, text);
    }
    Grid& connection = site.grids[grid];
    if (!hadRates && !connection.tariff.energyRates.empty())
        replaceOwnPrices(arguments, site, grid);
    OptionalNumber exportPrice;
    if ((editsTariff || connection.tariff.exists()) && arguments.sell.size() == 1 &&
        (exportPrice = parseNumber(arguments.sell.front())))
        arguments.sell.clear();
    arguments.terms.applyTo(connection.tariff, exportPrice);
    setPriceRules(site, arguments.buy, connection.buyTimeOfUse);
    setPriceRules(site, arguments.sell, connection.sellTimeOfUse);
    Issues faults = validate(site);
    std::erase_if(faults, [](const Issue& issue) { return !issue.field.starts_with("tariff."); });
    throwIfErrors(faults, input.path);
    if ((editsTariff || arguments.shows) && !input.json && isWellFormed(site))
        printTariff(site, connection);
    if (changes)
        input.save();
    else if (input.json)
        print(prettyJson(Json::parse(caseToJson(site))["grids"][grid].value("tariff", Json::object())));
    return Done;
}

} // namespace

void addTariff(const Command& program) {
    const auto arguments = std::make_shared<TariffArguments>();
    const Command command =
        program.subcommand("tariff", phrase("Give a grid connection a utility's tariff, or time-of-use prices"));
    arguments->input.declare(command);
    arguments->input.declareOut(command);
    command.text("--urdb", arguments->urdb,
                 phrase("A tariff from OpenEI's Utility Rate Database, as JSON; - reads standard input"));
    command.flag("--keep-prices", arguments->keepsPrices,
                 phrase("Pay the connection's own prices, such as a spot price, on top of it"));
    arguments->terms.declare(command);
    command.texts(
        "--term", arguments->assignments,
        phrase("A field of the tariff, as in energy_rates=1:0.12, monthly_demand_rates=15 or fixed_per_month=40"));
    command.texts(
        "--buy", arguments->buy,
        phrase("A price, or a rule such as \"weekdays 17-21 nov-feb=0.42\"; later ones override earlier ones"));
    command.texts("--sell", arguments->sell,
                  phrase("The same for the sell price. Under a tariff, a plain price is its export price"));
    command.flag("--remove", arguments->removes, phrase("Take the tariff away"));
    command.flag("--show", arguments->shows, phrase("Print the tariff"));
    command.runs([arguments] { return runTariff(*arguments); });
}

} // namespace mgs::cli
