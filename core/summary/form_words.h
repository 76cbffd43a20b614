#pragma once

#include <string>

namespace mgs {

/// A message about a case for someone who sees forms, not files: keys become labels, and fractions percentages.
/// What is in quotes is the user's own text, and stays.
std::string inFormWords(const std::string& message);

} // namespace mgs
