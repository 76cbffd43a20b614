// How the tables and headlines of a result write amounts.
#pragma once

#include "core/base/text.h"
#include "core/exchange/table.h"

namespace mgs {

inline std::string moneyText(double amount) {
    return formatFixed(amount, std::abs(amount) >= 1e5 ? 0 : 2);
}
inline std::string quantityText(double amount) {
    return formatFixed(amount, std::abs(amount) >= 1e4 ? 0 : 1);
}
inline Column moneyColumn(const Case& site, const std::string& title) {
    return {title + " (" + site.currency + ")", 2};
}

} // namespace mgs
