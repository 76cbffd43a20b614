#pragma once

#include "app/cli/command.h"

namespace mgs::cli {

/// The connection, and the terms that a URDB record does not hold.
struct TariffFlags {
    std::string grid, exports, holidays;
    OptionalNumber yearEndPrice, taxRate;
    int record = 0;

    void declare(const Command& command);
    bool setsTerms() const { return !exports.empty() || !holidays.empty() || yearEndPrice || taxRate; }
    /// Throws InputError.
    int gridOf(const Case& site, const std::string& path) const;
    void applyTo(Tariff& tariff, OptionalNumber exportPrice) const;
    /// Prints what was left out. The path "-" is standard input.
    std::vector<Tariff> import(const std::string& path, bool takesAll) const;
};

} // namespace mgs::cli
