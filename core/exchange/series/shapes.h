#pragma once

#include "core/exchange/series/layout.h"

namespace mgs {

inline constexpr char numberCell = 'n';
inline constexpr char stampCell = 's';
inline constexpr char textCell = 't';
inline constexpr char missingCell = '-';

char kindOfCell(const std::string& cell);

/// The kind of each cell in a file's typical row of data, and how strongly the rows agree on it.
struct RowShape {
    std::string kinds;
    double weight = 0;
};
RowShape commonShape(const TextRows& rows);

} // namespace mgs
