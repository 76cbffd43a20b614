#pragma once

#include "core/base/issue.h"
#include "core/exchange/json.h"

#include <set>

namespace mgs {

/// One record of the Utility Rate Database, under the API's keys in lower case. It remembers which were read.
class UrdbRecord {
public:
    UrdbRecord(const Json& object, std::string source);

    /// Null if it is missing or empty.
    const Json& take(const std::string& key);
    OptionalNumber number(const std::string& key) { return numberIn(take(key), key); }
    std::string text(const std::string& key);
    /// Numbers, flags and numbers in quotes. `where` is for the message.
    OptionalNumber numberIn(const Json& value, const std::string& where) const;
    /// Empty if it is missing.
    Values numbersIn(const Json& list, int count, const std::string& where) const;

    [[noreturn]] void refuse(const std::string& where, const std::string& fault) const;
    /// The keys that hold something, and have not been taken.
    std::vector<std::string> untaken() const;

private:
    Json fields_;
    std::string source_;
    std::set<std::string> taken_;
};

/// Through any wrapping that the API, REopt or a bulk download gives them. Throws InputError if there are none.
std::vector<UrdbRecord> urdbRecordsOf(std::string_view bytes, const std::string& source);

} // namespace mgs
