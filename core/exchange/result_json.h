#pragma once

#include "core/exchange/json.h"
#include "core/scheduling/result.h"

namespace mgs {

/// What `mgs solve --json` prints.
Json resultToJson(const Result& result);

/// The headline keys alone, as in a study's runs.
Json headlineToJson(const Result& result);

/// How the solve ended, without the schedule or anything that verify() works out.
Json outcomeToJson(const Result& result);
void outcomeFromJson(const Json& json, Result& result);

Json issuesToJson(const Issues& issues);

} // namespace mgs
