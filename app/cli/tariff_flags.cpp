#include "app/cli/tariff_flags.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/urdb.h"
#include "core/model/carriers.h"

#include <iostream>

namespace mgs::cli {

void TariffFlags::declare(const Command& command) {
    command.text("--grid", grid, phrase("The connection; the first if not given"));
    command.integer("--record", record, 1, phrase("Which record of a URDB file that has several, from 1"));
    command.choice("--exports", exports, {"net-billing", "net-metering"},
                   phrase("How exports are credited; net-billing for a new tariff if not given"));
    command.number("--year-end-price", yearEndPrice, 0, 1e9,
                   phrase("For each kWh of net-metered surplus that is left at settlement"));
    command.number("--tax-rate", taxRate, 0, 1, phrase("On the bill, as a fraction"));
    command.text("--holidays", holidays, phrase("Billed as weekends, as in \"Dec 25; last Monday of May\""));
}

namespace {

/// The first electric connection, or else the first.
int usualTariffGrid(const Case& site) {
    for (int index = 0; index < countOf(site.grids); ++index)
        if (isElectric(site, site.grids[index].bus))
            return index;
    return 0;
}

} // namespace

int TariffFlags::gridOf(const Case& site, const std::string& path) const {
    const int index = grid.empty() && !site.grids.empty() ? usualTariffGrid(site) : indexOfId(site.grids, grid);
    if (index < 0)
        throw InputError(phrase("{}: there is no such grid connection. Add one, or name it with --grid.", path));
    return index;
}

void TariffFlags::applyTo(Tariff& tariff, OptionalNumber exportPrice) const {
    if (!exports.empty())
        tariff.exports = exports == "net-metering" ? ExportRule::NetMetering : ExportRule::NetBilling;
    const bool meters = tariff.exports == ExportRule::NetMetering;
    if (meters ? exportPrice.has_value() : yearEndPrice.has_value())
        printIssues(
            {{Severity::Warning,
              meters ? phrase("--sell has no effect under net metering. Use --year-end-price.")
                     : phrase("--year-end-price has no effect under net billing. Add --exports net-metering.")}});
    if (exportPrice) {
        tariff.exportPricePerKwh = *exportPrice;
        tariff.periodExportPrices.clear();
    }
    tariff.yearEndPricePerKwh = yearEndPrice.value_or(tariff.yearEndPricePerKwh);
    tariff.taxRate = taxRate.value_or(tariff.taxRate);
    tariff.holidays = holidays.empty() ? tariff.holidays : holidays;
}

std::vector<Tariff> TariffFlags::import(const std::string& path, bool takesAll) const {
    const std::string bytes = path == "-" ? std::string(std::istreambuf_iterator<char>(std::cin), {}) : readFile(path);
    const std::vector<std::string> names = urdbNames(bytes, path);
    const bool chooses = record > 0 || !takesAll;
    if (record == 0 && chooses && names.size() > 1) {
        std::string list;
        for (size_t at = 0; at < std::min<size_t>(names.size(), 30); ++at)
            list += fmt::format("\n  {}: {}", at + 1, names[at]);
        printIssues(
            {{Severity::Warning, phrase("{}: it has {} records, and the first is used. Choose another with --record.{}",
                                        path, names.size(), list)}});
    }
    std::vector<Tariff> tariffs;
    for (int at = std::max(0, record - 1); chooses ? tariffs.empty() : at < countOf(names); ++at) {
        const ImportedTariff imported = readUrdb(bytes, path, at);
        printIssues(imported.notes);
        tariffs.push_back(imported.tariff);
    }
    return tariffs;
}

} // namespace mgs::cli
