#pragma once

#include "core/model/case.h"

namespace mgs {

bool isValid(const Tariff& tariff);

/// The price in one local hour; 0 where no rule applies.
double priceAt(const Tariff& tariff, int month, bool weekend, int hour);

/// One price a step. A step that spans several prices takes their mean.
Values priceSeries(const Tariff& tariff, const Time& time);

/// Remakes every price series that has time-of-use rules.
void applyTariffs(Case& site);

/// "[weekdays|weekends] [HOUR-HOUR] [MONTH-MONTH]=PRICE", such as "weekdays 17-21 nov-feb=0.42". Throws InputError.
TariffRule parseTariffRule(const std::string& text);

} // namespace mgs
