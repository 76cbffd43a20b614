#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/model/tariff.h"
#include "core/model/validation.h"
#include "core/studies/finance.h"

namespace mgs::cli {

void addTariff(const Command& program) {
    struct Arguments {
        CaseArguments input;
        std::string grid;
        std::vector<std::string> buy, sell;
    };
    const auto arguments = std::make_shared<Arguments>();
    const Command command = program.subcommand("tariff", phrase("Give a grid connection time-of-use prices"));
    arguments->input.declare(command);
    arguments->input.declareOut(command);
    command.text("--grid", arguments->grid, phrase("The connection; the first if not given"));
    command.texts(
        "--buy", arguments->buy,
        phrase("A price, or a rule such as \"weekdays 17-21 nov-feb=0.42\"; later ones override earlier ones"));
    command.texts("--sell", arguments->sell, phrase("The same for the sell price"));
    command.runs([arguments] {
        CaseArguments& input = arguments->input;
        input.open(true);
        Case& site = input.entry().inputs;
        const int index = arguments->grid.empty() && !site.grids.empty() ? 0 : indexOfId(site.grids, arguments->grid);
        if (index < 0)
            throw InputError(
                phrase("{}: there is no such grid connection. Add one, or name it with --grid.", input.path));
        if (arguments->buy.empty() && arguments->sell.empty())
            throw InputError(phrase("No prices are given. Add --buy or --sell."));
        for (const auto& [texts, tariff] : {std::pair{&arguments->buy, &site.grids[index].buyTimeOfUse},
                                            {&arguments->sell, &site.grids[index].sellTimeOfUse}}) {
            if (texts->empty())
                continue;
            tariff->clear();
            for (const std::string& text : *texts)
                tariff->push_back(parseTariffRule(text));
            const Values ruled = isValid(site.time) ? priceSeries(*tariff, site.time) : Values();
            if (const auto open =
                    std::count_if(ruled.begin(), ruled.end(), [](double price) { return std::isnan(price); });
                open > 0)
                printIssues(
                    {{Severity::Note,
                      phrase("No rule covers {} of the steps, or not wholly. That time keeps the price that it had.",
                             open)}});
        }
        applyTariffs(site);
        input.save();
        return Done;
    });
}

void addBid(const Command& program) {
    const auto inputs = std::make_shared<BidInputs>();
    const auto json = std::make_shared<bool>();
    const Command command = program.subcommand("bid", phrase("Derive a unit's bid from its fuel and investment"));
    command.number("--kw", inputs->ratedKw, 0, 1e9, phrase("Rated power"));
    command.number("--fuel-price", inputs->fuelPrice, 0, 1e9, phrase("For each unit of fuel; 0 for a renewable"));
    command.number("--fuel-kwh", inputs->kwhPerFuelUnit, 1e-6, 1e9, phrase("Energy in a unit of fuel"));
    command.number("--efficiency", inputs->efficiency, 0.01, 1, phrase("Electrical efficiency"));
    command.number("--investment", inputs->investmentPerKw, 0, 1e9, phrase("Installed cost for each kW"));
    command.number("--interest", inputs->interest, 0, 1, phrase("Yearly rate, as a fraction"));
    command.number("--years", inputs->years, 0.1, 200, phrase("Depreciation time"));
    command.number("--hours", inputs->hoursPerYear, 1, 8784,
                   phrase("Running hours a year; full-load hours for a renewable"));
    command.flag("--json", *json, phrase("Print JSON instead of tables"));
    command.runs([inputs, json] {
        const Bid bid = deriveBid(*inputs);
        if (*json)
            print(prettyJson({{"depreciation_per_kw_year", bid.depreciationPerKwYear},
                              {"cost_per_kwh", bid.costPerKwh},
                              {"cost_per_hour", bid.costPerHour}}));
        else
            print(toText({{phrase("Depreciation for each kW a year"), formatFixed(bid.depreciationPerKwYear, 2)},
                          {"cost_per_kwh", formatFixed(bid.costPerKwh, 4)},
                          Figure{"cost_per_hour", formatFixed(bid.costPerHour, 4)}}));
        return Done;
    });
}

} // namespace mgs::cli
