#pragma once

#include "core/exchange/json.h"
#include "core/studies/study.h"

namespace mgs {

/// The form in which projects store a study's definition.
Json definitionToJson(const StudyDefinition& definition);
/// Throws on anything that definitionToJson() did not write.
StudyDefinition definitionFromJson(const Json& json);

} // namespace mgs
