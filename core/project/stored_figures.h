#pragma once

#include "core/scheduling/result.h"

namespace mgs {

/// What verify() worked out, apart from the costs of each step, so that a study is summarised without its schedules.
std::string figuresToText(const ResultSummary& summary);
/// False if they were worked out by other rules than today's, and so must be worked out again.
bool figuresFromText(const std::string& text, ResultSummary& summary);

} // namespace mgs
