#pragma once

#include "core/model/findings.h"

namespace mgs {

struct TariffFault {
    std::string field;
    std::string text;
};

/// What would keep the tariff from being billed.
std::vector<TariffFault> faultsOf(const Tariff& tariff);
/// Its faults, and what is doubtful about it on this site.
void checkTariff(const Case& site, const Grid& connection, const Findings& at);
/// The most that the tariff's demand charges could save for each kWh that is shed.
double worthOfSheddingPerKwh(const Tariff& tariff, const Time& time);

} // namespace mgs
