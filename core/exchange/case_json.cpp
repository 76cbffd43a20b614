#include "core/exchange/case_json.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/exchange/sizing_json.h"
#include "core/exchange/source_json.h"
#include "core/model/editing.h"
#include "core/model/size_ranges.h"

namespace mgs {
namespace {

constexpr const char* formatName = "microgrid-studio-case";

std::string pathOf(const Case& site, const Section& owner, int index, const std::string& key) {
    return owner.key + "/" + owner.id(site, index) + "/" + key;
}

/// "initial" for "initial.on"; empty for a plain key.
std::string parentOf(const std::string& key) {
    return key.find('.') == std::string::npos ? "" : key.substr(0, key.find('.'));
}

class CaseReader {
public:
    Case read(const Json& root, const std::string& source) {
        checkHeader(root, source);
        std::vector<std::string> otherKeys{"format", "version", "profiles", "profile_sources"};
        for (const Section& owner : sections())
            if (owner.key != "case")
                otherKeys.push_back(owner.key);
        readRecord(section("case"), 0, root, otherKeys);
        readProfiles(root);
        readSources(root);
        for (const Section& owner : sections()) {
            if (owner.key == "case")
                continue;
            if (root.contains(owner.key) && !root[owner.key].is_null())
                readSection(owner, root[owner.key]);
            else if (owner.key == "time" || owner.key == "buses")
                complain(phrase("\"{}\" is missing. Add it.", owner.key), owner.key);
        }
        throwIfErrors(issues_, source);
        openRangesWithoutMaximum(site_);
        bindProfiles(site_);
        return std::move(site_);
    }

private:
    static void checkHeader(const Json& root, const std::string& source) {
        if (!root.is_object() || !root.contains("format") || root["format"] != formatName)
            throw InputError(phrase("{}: this is not a case file. It must be an object with \"format\": \"{}\".",
                                    source, formatName));
        if (root.contains("version") && root["version"].is_number() && root["version"] > caseFormatVersion)
            throw InputError(
                phrase("{}: case format version {} is from a newer Microgrid Studio. Update the program to open it.",
                       source, root["version"].dump()));
        if (!root.contains("version") || root["version"] != caseFormatVersion)
            throw InputError(phrase("{}: \"version\" is missing or wrong. Set it to {}.", source, caseFormatVersion));
    }

    void complain(const std::string& message, const std::string& sectionKey = {}, const std::string& asset = {},
                  const std::string& field = {}) {
        issues_.push_back({Severity::Error, message, sectionKey, asset, field});
    }

    void readProfiles(const Json& root) {
        if (!root.contains("profiles") || root["profiles"].is_null())
            return;
        if (!root["profiles"].is_object())
            return complain(phrase("\"profiles\" must be an object of names and arrays. Correct it."));
        if (root["profiles"].empty())
            site_.statedDefaults.insert("profiles");
        for (const auto& item : root["profiles"].items()) {
            try {
                if (item.key().empty())
                    throw InputError(phrase("it has no name. Give it one."));
                site_.profiles[item.key()] = SharedValues(numbersFromJson(item.value()));
            } catch (const InputError& error) {
                complain(phrase("Profile {}: {}", excerpt(item.key()), error.what()), "profiles", item.key());
            }
        }
    }

    void readSources(const Json& root) {
        if (!root.contains("profile_sources"))
            return;
        for (const auto& item : root["profile_sources"].items()) {
            try {
                site_.profileSources[item.key()] = sourceFromJson(item.value());
            } catch (const InputError& error) {
                complain(phrase("profile_sources, {}: {}", excerpt(item.key()), error.what()), "profiles", item.key());
            }
        }
    }

    void readSection(const Section& owner, const Json& json) {
        if (json.empty())
            site_.statedDefaults.insert(owner.key);
        if (!owner.isList)
            return readRecord(owner, 0, json);
        if (!json.is_array())
            return complain(phrase("\"{}\" must be a list. Put its entries in [ ].", owner.key), owner.key);
        if (json.size() > limits::assetsPerList)
            return complain(phrase("\"{}\" has more than {} entries. Merge some.", owner.key, limits::assetsPerList),
                            owner.key);
        for (int index = 0; index < countOf(json); ++index) {
            owner.insert(site_, index);
            readRecord(owner, index, json[index]);
        }
    }

    void readRecord(const Section& owner, int index, const Json& json, std::vector<std::string> known = {}) {
        if (!json.is_object())
            return complain(phrase("{} must be an object. Put its fields in {{ }}.", owner.describe(site_, index)),
                            owner.key);
        const auto fail = [&](const std::string& key, const std::string& text) {
            complain(owner.describe(site_, index) + (key.empty() ? "" : ", " + key) + ": " + text, owner.key,
                     owner.id(site_, index), key);
        };
        std::map<std::string, std::vector<std::string>> children;
        for (const Field& field : owner.fields) {
            const std::string parent = parentOf(field.key);
            const std::string key = parent.empty() ? field.key : field.key.substr(parent.size() + 1);
            (parent.empty() ? known : children[parent]).push_back(key);
            const Json* holder = parent.empty() ? &json : json.contains(parent) ? &json[parent] : nullptr;
            try {
                if (holder != nullptr && holder->contains(key))
                    readField(owner, index, field, (*holder)[key]);
                else if (field.required && owner.applies(site_, index, field))
                    fail(field.key, phrase("it is missing. Add it."));
            } catch (const InputError& error) {
                fail(field.key, error.what());
            }
        }
        for (const auto& [parent, keys] : children) {
            known.push_back(parent);
            if (!json.contains(parent) || json[parent].is_null())
                continue;
            if (!json[parent].is_object()) {
                fail(parent, phrase("it must be an object with {}. Correct it.", join(keys)));
                continue;
            }
            if (parent == "sizing")
                readOpenRanges(json[parent], owner, index, site_);
            else if (json[parent].empty())
                site_.statedDefaults.insert(pathOf(site_, owner, index, parent));
            for (const auto& item : json[parent].items())
                if (!contains(keys, item.key()))
                    fail(parent, unknownKeyMessage(item.key(), keys));
        }
        for (const auto& item : json.items())
            if (!contains(known, item.key()))
                fail("", unknownKeyMessage(item.key(), known));
    }

    void readField(const Section& owner, int index, const Field& field, const Json& json) {
        const Value value = valueFromJson(field, json);
        owner.set(site_, index, field, value);
        const std::string path = pathOf(site_, owner, index, field.key);
        if (!field.required && value == field.fallback)
            site_.statedDefaults.insert(path);
        if (json.is_object() && json.contains("scale") && json["scale"] == 1)
            site_.statedDefaults.insert(path + "/scale");
    }

    Case site_;
    Issues issues_;
};

Json recordToJson(const Case& site, const Section& owner, int index) {
    Json record = Json::object();
    for (const Field& field : owner.fields) {
        const Value value = owner.get(site, index, field);
        const std::string path = pathOf(site, owner, index, field.key);
        const std::string parent = parentOf(field.key);
        if (!parent.empty() && site.statedDefaults.contains(pathOf(site, owner, index, parent)))
            record.emplace(parent, Json::object());
        const bool isNeeded = field.required && owner.applies(site, index, field);
        if (!isNeeded && value == field.fallback && !site.statedDefaults.contains(path))
            continue;
        Json json = valueToJson(field, value);
        if (json.is_object() && json["scale"] == 1 && !site.statedDefaults.contains(path + "/scale"))
            json.erase("scale");
        (parent.empty() ? record[field.key] : record[parent][field.key.substr(parent.size() + 1)]) = std::move(json);
    }
    writeOpenRanges(site, owner, index, record);
    return record;
}

} // namespace

Case caseFromJson(std::string_view bytes, const std::string& source) {
    return CaseReader().read(parseJson(bytes, source), source);
}

std::string caseToJson(const Case& site) {
    Json root{{"format", formatName}, {"version", caseFormatVersion}};
    for (const Section& owner : sections()) {
        Json content = owner.isList ? Json::array() : recordToJson(site, owner, 0);
        for (int index = 0; owner.isList && index < owner.count(site); ++index)
            content.push_back(recordToJson(site, owner, index));
        if (owner.key == "case")
            root.update(content);
        else if (!content.empty() || owner.key == "buses" || site.statedDefaults.contains(owner.key))
            root[owner.key] = std::move(content);
    }
    if (site.statedDefaults.contains("profiles"))
        root["profiles"] = Json::object();
    for (const auto& [name, values] : site.profiles)
        root["profiles"][name] = jsonArray(*values);
    for (const auto& [name, source] : site.profileSources)
        root["profile_sources"][name] = sourceToJson(source);
    return prettyJson(root);
}

} // namespace mgs
