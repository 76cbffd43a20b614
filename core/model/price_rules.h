#pragma once

#include "core/model/case.h"

namespace mgs {

bool isValid(const PriceRules& tariff);

/// The price at a local time of day; nothing where no rule applies.
OptionalNumber priceAt(const PriceRules& tariff, int month, bool weekend, double hour);

/// One price a step. A step that spans several prices takes their mean. Time that no rule covers has `otherwise`.
Values priceSeries(const PriceRules& tariff, const Time& time, const Series& otherwise = std::nan(""));

/// Remakes every price series that has time-of-use rules. Time that no rule covers keeps its price.
void applyPriceRules(Case& site);

/// "[weekdays|weekends] [HOUR-HOUR] [MONTH-MONTH]=PRICE", such as "weekdays 17-21:30 nov-feb=0.42". Throws InputError.
PriceRule parsePriceRule(const std::string& text);

} // namespace mgs
