#include "app/cli/command.h"
#include "core/base/text.h"
#include "core/studies/finance.h"

namespace mgs::cli {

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
