#pragma once

#include "core/model/case.h"

namespace mgs {

inline constexpr int caseFormatVersion = 1;

/// Reads a case file's bytes. Throws InputError for anything but values that validate() will judge.
Case caseFromJson(std::string_view bytes, const std::string& source);

/// Defaults are left out, unless the source file stated them.
std::string caseToJson(const Case& site);

} // namespace mgs
