#pragma once

#include "core/model/fields.h"

#include <nlohmann/json.hpp>

namespace mgs {

/// Keys keep their order, so that files read well and compare well.
using Json = nlohmann::ordered_json;

/// Parses text in any common encoding, with comments allowed. Throws InputError naming `source`, line and column.
Json parseJson(std::string_view bytes, const std::string& source);

/// One line for each asset or array of numbers.
std::string prettyJson(const Json& json);

inline std::string compactJson(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}
/// Whole numbers without a decimal point; null when absent or not finite.
Json jsonNumber(OptionalNumber number);
inline OptionalNumber optionalNumber(const Json& json) {
    return json.is_null() ? std::nullopt : OptionalNumber(json.get<double>());
}
Json jsonArray(const Values& values);

Json valueToJson(const Field& field, const Value& value);
/// Throws InputError with what was expected; the caller adds where.
Value valueFromJson(const Field& field, const Json& json);
Values numbersFromJson(const Json& json);

/// "unknown key ... Did you mean ...?"
std::string unknownKeyMessage(const std::string& key, const std::vector<std::string>& known);

/// `keys` are in the order of the enumeration.
template <class Enumeration>
Enumeration fromKey(const std::vector<std::string>& keys, const Json& json) {
    const auto found = std::find(keys.begin(), keys.end(), json.get<std::string>());
    if (found == keys.end())
        throw std::invalid_argument("unknown key " + json.dump());
    return static_cast<Enumeration>(found - keys.begin());
}

} // namespace mgs
