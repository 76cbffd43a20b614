// Several series in one table: import and export, meters or nodes, told apart by a column.
#pragma once

#include "core/exchange/series/timeline.h"

namespace mgs {

/// The names of the series that share the table's rows; empty if it holds only one.
std::vector<std::string> channelsOf(const DataTable& table);

/// Reads the channel that the options name, or else the only one of consumption. Throws InputError listing them.
Timeline readChannel(const DataTable& table, const ReadOptions& options,
                     const std::function<Timeline(const DataTable&)>& read);

} // namespace mgs
