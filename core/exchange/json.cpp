#include "core/exchange/json.h"

#include "core/base/files.h"
#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/model/size_ranges.h"

namespace mgs {
namespace {

std::string compact(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void print(const Json& json, int depth, bool inList, std::string& text) {
    if (!json.is_structured() || json.empty()) {
        text += compact(json);
        return;
    }
    const bool flat = std::none_of(json.begin(), json.end(), [](const Json& item) { return item.is_structured(); });
    const bool oneLine = inList || (flat && depth > 0);
    const std::string indent = oneLine ? "" : "\n" + std::string(depth + 1, ' ');
    text += json.is_array() ? '[' : '{';
    for (auto item = json.begin(); item != json.end(); ++item) {
        text += item == json.begin() ? indent : oneLine ? ", " : "," + indent;
        if (json.is_object())
            text += compact(item.key()) + ": ";
        print(*item, depth + 1, inList || json.is_array(), text);
    }
    text += oneLine ? "" : "\n" + std::string(depth, ' ');
    text += json.is_array() ? ']' : '}';
}

[[noreturn]] void expected(const std::string& what, const Json& json) {
    const bool quoted = json.is_string() && parseNumber(json.get<std::string>());
    throw InputError(phrase("{} is not {}.", excerpt(compact(json)), what) + " " +
                     (quoted ? phrase("Remove the quotes.") : phrase("Correct it.")));
}

double numberFrom(const Json& json, FieldType type = FieldType::Number) {
    if (type == FieldType::Flag) {
        if (!json.is_boolean())
            expected(phrase("true or false"), json);
        return json.get<bool>() ? 1 : 0;
    }
    if (!json.is_number())
        expected(phrase("a number"), json);
    const double number = json.get<double>();
    if (type == FieldType::Integer && (number != std::floor(number) || std::abs(number) > 2e9))
        expected(phrase("a whole number below two billion"), json);
    return number;
}

void rejectOtherKeys(const Json& object, const std::vector<std::string>& known) {
    for (const auto& item : object.items())
        if (!contains(known, item.key()))
            throw InputError(unknownKeyMessage(item.key(), known));
}

Series seriesFrom(const Json& json) {
    if (json.is_number())
        return json.get<double>();
    if (json.is_array())
        return Series(numbersFromJson(json));
    if (json.is_object())
        rejectOtherKeys(json, {"profile", "scale"});
    if (!json.is_object() || !json.contains("profile") || !json["profile"].is_string() ||
        json["profile"].get<std::string>().empty())
        expected(phrase("a number, an array of numbers, or {{\"profile\": \"name\"}}"), json);
    return Series(json["profile"].get<std::string>(), json.contains("scale") ? numberFrom(json["scale"]) : 1);
}

double cellFrom(const TableColumn& column, const Json& json, Rows& rows) {
    if (column.type == FieldType::Bus) {
        if (!json.is_string())
            expected(phrase("the name of a bus"), json);
        return rows.cellNaming(json.get<std::string>());
    }
    if (column.type != FieldType::Choice)
        return numberFrom(json, column.type);
    const std::vector<std::string> keys = keysOf(column.choices);
    if (!json.is_string() || !contains(keys, json.get<std::string>()))
        expected(phrase("one of {}", join(keys)), json);
    return positionOf(keys, json.get<std::string>());
}

Rows rowsFrom(const Field& field, const Json& json) {
    std::vector<std::string> keys;
    keys.reserve(field.columns.size());
    for (const TableColumn& column : field.columns)
        keys.push_back(column.key);
    if (!json.is_array())
        expected(phrase("a list of objects with {}", join(keys)), json);
    Rows rows;
    for (const Json& item : json) {
        if (item.is_object())
            rejectOtherKeys(item, keys);
        if (!item.is_object() ||
            std::any_of(field.columns.begin(), field.columns.end(),
                        [&](const TableColumn& column) { return !column.fallback && !item.contains(column.key); }))
            expected(phrase("an object with {}", join(keys)), item);
        Values& row = rows.emplace_back();
        for (const TableColumn& column : field.columns)
            row.push_back(item.contains(column.key) ? cellFrom(column, item[column.key], rows)
                                                    : column.fallback.value_or(0));
    }
    return rows;
}

/// Finds, in one pass and before any tree is built, what would make the tree wrong or too large.
class Preflight : public nlohmann::json_sax<Json> {
public:
    bool null() override { return count(); }
    bool boolean(bool) override { return count(); }
    bool number_integer(number_integer_t) override { return count(); }
    bool number_unsigned(number_unsigned_t) override { return count(); }
    bool number_float(number_float_t, const string_t&) override { return count(); }
    bool string(string_t&) override { return count(); }
    bool binary(binary_t&) override { return count(); }
    bool start_object(std::size_t) override { return enter(); }
    bool start_array(std::size_t) override { return enter(); }
    bool end_object() override { return leave(); }
    bool end_array() override { return leave(); }
    bool key(string_t& name) override {
        if (!keys_.back().insert(name).second)
            fault = phrase("the key \"{}\" is given twice in one object. Remove one.", excerpt(name));
        if (countOf(keys_.back()) > limits::assetsPerList)
            fault = phrase("an object has more than {} keys. Split the case.", limits::assetsPerList);
        return fault.empty();
    }
    bool parse_error(std::size_t, const std::string&, const nlohmann::detail::exception& error) override {
        const std::string_view message = error.what();
        fault = phrase("not valid JSON ({}). Correct it there.", message.substr(message.find("] ") + 2, 240));
        return false;
    }

    std::string fault;

private:
    bool count() {
        if (!items_.empty() && ++items_.back() > 2 * limits::steps)
            fault = phrase("an array has more than {} items. Shorten it.", 2 * limits::steps);
        return fault.empty();
    }
    bool enter() {
        count();
        items_.push_back(0);
        keys_.emplace_back();
        if (countOf(keys_) > limits::nesting)
            fault = phrase("it is nested more than {} levels deep, so it is not a case file.", limits::nesting);
        return fault.empty();
    }
    bool leave() {
        keys_.pop_back();
        items_.pop_back();
        return true;
    }

    std::vector<std::set<std::string>> keys_;
    std::vector<int> items_;
};

} // namespace

Json parseJson(std::string_view bytes, const std::string& source) {
    std::string text = decodeText(bytes);
    // DOS editors end a file with Ctrl-Z.
    if (text.ends_with('\x1a'))
        text.pop_back();
    Preflight preflight;
    if (!Json::sax_parse(text, &preflight, Json::input_format_t::json, true, true))
        throw InputError(source + ": " + preflight.fault);
    return Json::parse(text, nullptr, true, true);
}

std::string prettyJson(const Json& json) {
    std::string text;
    print(json, 0, false, text);
    return text + "\n";
}

Json jsonNumber(OptionalNumber number) {
    if (!number || !std::isfinite(*number))
        return nullptr;
    return *number == std::floor(*number) && std::abs(*number) < 1e15 ? Json(static_cast<std::int64_t>(*number))
                                                                      : Json(*number);
}

Json jsonArray(const Values& values) {
    Json array = Json::array();
    for (const double value : values)
        array.push_back(jsonNumber(value));
    return array;
}

Json valueToJson(const Field& field, const Value& value) {
    if (isNoTop(field, value))
        return noTopText;
    if (const auto* flag = std::get_if<bool>(&value))
        return *flag;
    if (const auto* number = std::get_if<double>(&value))
        return jsonNumber(*number);
    if (const auto* text = std::get_if<std::string>(&value))
        return *text;
    if (const auto* series = std::get_if<Series>(&value)) {
        if (series->profile.empty())
            return series->values ? jsonArray(*series->values) : jsonNumber(series->constant);
        return {{"profile", series->profile}, {"scale", jsonNumber(series->scale)}};
    }
    const auto* rows = std::get_if<Rows>(&value);
    if (rows == nullptr)
        return nullptr;
    Json list = Json::array();
    for (const Values& row : *rows) {
        Json& item = list.emplace_back(Json::object());
        for (int at = 0; at < countOf(row); ++at)
            if (const TableColumn& column = field.columns[at]; row[at] != column.fallback)
                item[column.key] = column.type == FieldType::Flag  ? Json(row[at] != 0)
                                   : column.type == FieldType::Bus ? Json(rows->busIn(row[at]))
                                   : column.type == FieldType::Choice
                                       ? Json(column.choices.at(static_cast<size_t>(row[at])).key)
                                       : jsonNumber(row[at]);
    }
    return list;
}

Value valueFromJson(const Field& field, const Json& json) {
    if (json.is_null() && !field.required)
        return field.fallback;
    if (json.is_string() && json == noTopText && isNoTop(field, infinity))
        return infinity;
    switch (field.type) {
    case FieldType::Flag: return numberFrom(json, field.type) != 0;
    case FieldType::Number:
    case FieldType::Integer: return numberFrom(json, field.type);
    case FieldType::Series: return seriesFrom(json);
    case FieldType::Table: return rowsFrom(field, json);
    case FieldType::Contract:
        if (json.is_number())
            return json.get<double>();
        if (json != "optimize")
            expected(phrase("a number or \"optimize\""), json);
        break;
    case FieldType::Choice:
        if (!json.is_string() || !contains(field.choiceKeys(), json.get<std::string>()))
            expected(phrase("one of {}", join(field.choiceKeys())), json);
        break;
    case FieldType::Text:
    case FieldType::Bus:
        if (!json.is_string())
            expected(phrase("text in quotes"), json);
        break;
    }
    return json.get<std::string>();
}

Values numbersFromJson(const Json& json) {
    if (!json.is_array())
        expected(phrase("an array of numbers"), json);
    if (json.size() > limits::steps)
        throw InputError(phrase("it has more than {} values. Shorten it.", limits::steps));
    Values values;
    for (const Json& item : json) {
        if (!item.is_number())
            expected(phrase("a number (value {} of the array)", values.size() + 1), item);
        values.push_back(item.get<double>());
    }
    return values;
}

std::string unknownKeyMessage(const std::string& key, const std::vector<std::string>& known) {
    return phrase("unknown key \"{}\". Did you mean \"{}\"?", excerpt(key), nearest(key, known));
}

} // namespace mgs
