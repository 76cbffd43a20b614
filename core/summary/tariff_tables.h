#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

/// A valid tariff as its schedule of rates would print it.
std::vector<Table> tariffTerms(const Tariff& tariff, const std::string& currency);
/// One line, such as "3 energy rates, demand charges, net metering".
std::string describeTariff(const Tariff& tariff, const std::string& currency);
/// By charge, if all demand were bought through the first connection. The case must be well formed.
Table gridOnlyBillTable(const Case& site);
/// The same for one month of the tariff, from 0, with its energy and its peak in the note.
Table gridOnlyBillTable(const Case& site, int month);

// These have no rows unless a connection has a tariff. Bills without the microgrid are those of the first connection.
Table chargeTable(const Result& result);
Table monthlyBillTable(const Result& result);
Table demandChargeTable(const Result& result);

} // namespace mgs
