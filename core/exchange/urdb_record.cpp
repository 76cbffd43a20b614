#include "core/exchange/urdb_record.h"

#include "core/base/text.h"

namespace mgs {

namespace {

/// The bulk download names some fields differently, and wraps each period's tiers in an object.
Json normalisedUrdb(const Json& json) {
    static const std::map<std::string, std::string> aliases{{"energyratestrux", "energyratestructure"},
                                                            {"demandratestrux", "demandratestructure"},
                                                            {"flatdemandstrux", "flatdemandstructure"},
                                                            {"coincidentratestrux", "coincidentratestructure"},
                                                            {"energyweekdaysched", "energyweekdayschedule"},
                                                            {"energyweekendsched", "energyweekendschedule"},
                                                            {"demandweekdaysched", "demandweekdayschedule"},
                                                            {"demandweekendsched", "demandweekendschedule"},
                                                            {"utilityname", "utility"},
                                                            {"ratename", "name"},
                                                            {"demandrateunits", "demandrateunit"},
                                                            {"flatdemandunits", "flatdemandunit"}};
    if (json.is_object() && json.size() == 1 && lowerCase(json.begin().key()).ends_with("tiers"))
        return normalisedUrdb(json.front());
    if (!json.is_structured())
        return json;
    Json copy = json.is_array() ? Json::array() : Json::object();
    for (const auto& item : json.items()) {
        const std::string key = lowerCase(item.key());
        (json.is_array() ? copy.emplace_back() : copy[aliases.contains(key) ? aliases.at(key) : key]) =
            normalisedUrdb(item.value());
    }
    return copy;
}

void collectRecords(const Json& json, const std::string& source, std::vector<UrdbRecord>& records) {
    static const std::vector<std::string> marks =
        split("energyratestructure flatdemandstructure demandratestructure energyweekdayschedule utility eiaid", ' ');
    if (json.is_string()) {
        if (const std::string text = trimmed(json.get<std::string>());
            text.starts_with("{\"") || (text.starts_with('{') && text.ends_with('}') && contains(text, ':')))
            collectRecords(normalisedUrdb(parseJson(text, source)), source, records);
    } else if (json.is_object() && std::any_of(marks.begin(), marks.end(), [&](const std::string& key) {
                   return json.contains(key) && !json[key].is_object();
               })) {
        records.emplace_back(json, source);
    } else if (json.is_structured()) {
        for (const Json& item : json)
            collectRecords(item, source, records);
    }
}

bool holdsNothing(const Json& json) {
    return json.is_null() || json == 0 || json == false || (json.is_string() && json.get<std::string>().empty()) ||
           (json.is_structured() && std::all_of(json.begin(), json.end(), holdsNothing));
}

} // namespace

UrdbRecord::UrdbRecord(const Json& object, std::string source) : source_(std::move(source)) {
    fields_ = object;
}

const Json& UrdbRecord::take(const std::string& key) {
    static const Json none;
    taken_.insert(key);
    const auto found = fields_.find(key);
    return found == fields_.end() || found->empty() || (found->is_string() && found->get<std::string>().empty())
               ? none
               : *found;
}

std::string UrdbRecord::text(const std::string& key) {
    const Json& value = take(key);
    return value.is_string() ? trimmed(value.get<std::string>()) : value.is_null() ? "" : compactJson(value);
}

OptionalNumber UrdbRecord::numberIn(const Json& value, const std::string& where) const {
    if (value.is_null() || (value.is_string() && trimmed(value.get<std::string>()).empty()))
        return std::nullopt;
    const OptionalNumber found = value.is_number()    ? value.get<double>()
                                 : value.is_boolean() ? (value.get<bool>() ? 1 : 0)
                                 : value.is_string()  ? parseNumber(trimmed(value.get<std::string>()))
                                                      : std::nullopt;
    if (!found)
        refuse(where, phrase("{} is not a number", excerpt(compactJson(value))));
    return found;
}

Values UrdbRecord::numbersIn(const Json& list, int count, const std::string& where) const {
    if (!list.is_null() && (!list.is_array() || countOf(list) != count))
        refuse(where, phrase("it needs a list of {} values, but has {}", count, list.size()));
    Values numbers;
    for (const Json& item : list) {
        if (item.is_null())
            refuse(where, phrase("value {} is missing", numbers.size() + 1));
        numbers.push_back(numberIn(item, where).value_or(0));
    }
    return numbers;
}

void UrdbRecord::refuse(const std::string& where, const std::string& fault) const {
    throw InputError(phrase("{}: {}: {}. Correct the record, or enter the tariff from a bill.", source_, where, fault));
}

std::vector<std::string> UrdbRecord::untaken() const {
    std::vector<std::string> keys;
    for (const auto& item : fields_.items())
        if (!taken_.contains(item.key()) && !holdsNothing(item.value()))
            keys.push_back(item.key());
    return keys;
}

std::vector<UrdbRecord> urdbRecordsOf(std::string_view bytes, const std::string& source) {
    const Json root = normalisedUrdb(parseJson(bytes, source));
    std::vector<UrdbRecord> records;
    collectRecords(root, source, records);
    if (records.empty() && root.contains("error"))
        throw InputError(phrase("{}: it holds no tariff, but the service's error {}. Download it again.", source,
                                excerpt(compactJson(root["error"]))));
    if (records.empty())
        throw InputError(phrase("{}: it holds no URDB tariff. Download the record as JSON, with detail=full.", source));
    return records;
}

} // namespace mgs
