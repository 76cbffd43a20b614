#pragma once

#include "core/exchange/json.h"
#include "core/scheduling/result.h"

namespace mgs {

/// What `mgs solve --json` prints.
Json resultToJson(const Result& result);
/// For each generator of the case as entered that has several sets: their ids, how many run, and their joint output.
Json setsToJson(const Result& result, const Case& entered);

/// The headline keys alone, as in a study's runs.
Json headlineToJson(const ResultSummary& result);

/// How the solve ended, without the schedule or anything that verify() works out.
Json outcomeToJson(const ResultSummary& result);
void outcomeFromJson(const Json& json, ResultSummary& result);
/// "optimal", "feasible", "infeasible" or "no_solution".
std::string statusOf(const ResultSummary& result);

Json issuesToJson(const Issues& issues);
Issues issuesFromJson(const Json& json);

} // namespace mgs
