#include "core/project/case_rows.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/exchange/source_json.h"
#include "core/model/editing.h"

namespace mgs {

namespace {

constexpr size_t mostSharedArrays = 64;

Issue damaged(const std::string& what, const std::string& sectionKey = {}, const std::string& asset = {},
              const std::string& field = {}) {
    return {Severity::Warning,
            phrase("{}: it is damaged in the project file, and may not be what was saved. Check it.", what), sectionKey,
            asset, field};
}

} // namespace

Database::Id CaseRows::put(const Case& site) {
    const Database::Id id = database_.unusedId("cases");
    Database::Id rows = 0;
    const auto add = [&](const char* table, const std::vector<Database::Cell>& cells) {
        database_.put(table, cells);
        ++rows;
    };
    const auto array = [&](const Values& values) {
        std::string digest = database_.putArray(values);
        database_.put("case_arrays", {id, digest});
        return digest;
    };
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        const Value value = owner.get(site, index, field);
        const auto* series = std::get_if<Series>(&value);
        const bool isArray = series != nullptr && series->values && series->profile.empty();
        add("field_values",
            {id, owner.key, index, field.key,
             compactJson(isArray ? Json{{"array", array(*series->values)}} : valueToJson(field, value))});
    });
    for (const auto& [name, values] : site.profiles)
        add("profiles", {id, name, array(*values)});
    for (const auto& [name, source] : site.profileSources)
        for (int position = 0; position < countOf(source); ++position)
            add("profile_sources",
                {id, name, position, compactJson(datesToJson(source[position])), array(*source[position].values)});
    for (const std::string& path : site.statedDefaults)
        add("stated_defaults", {id, path});
    database_.put("cases", {id, rows});
    return id;
}

SharedValues CaseRows::sharedArray(const std::string& digest, bool& intact) {
    if (const auto known = arrays_.find(digest); known != arrays_.end())
        return known->second;
    if (arrays_.size() >= mostSharedArrays)
        arrays_.clear();
    bool matches = false;
    Values numbers;
    try {
        numbers = database_.getArray(digest, &matches);
    } catch (const std::runtime_error&) {
        // With no numbers, validation goes on naming the series until it is given new ones.
    }
    intact &= matches;
    if (!matches)
        std::replace_if(
            numbers.begin(), numbers.end(), [](double number) { return !std::isfinite(number); }, 0);
    return matches ? arrays_[digest] = SharedValues(std::move(numbers)) : SharedValues(std::move(numbers));
}

int CaseRows::readFields(Database::Id id, Case& site, Issues& damage) {
    int rows = 0;
    std::vector<std::tuple<const Section*, int, std::string>> doubtful;
    for (auto& row = database_.query("SELECT * FROM field_values WHERE case_id = ? ORDER BY section, position", id);
         row.executeStep(); ++rows) {
        const Section* owner = findSection(row.getColumn(1).getString());
        const int index = row.getColumn(2).getInt();
        const std::string key = row.getColumn(3).getString();
        bool intact = database_.isIntact(row);
        if (owner != nullptr && owner->isList && index == owner->count(site) && index < limits::assetsPerList)
            owner->insert(site, index);
        if (owner == nullptr || index < 0 || index >= owner->count(site)) {
            damage.push_back(damaged(phrase("A value of {}", excerpt(key))));
            continue;
        }
        try {
            const Field& field = owner->field(key);
            const Json json = parseJson(row.getColumn(4).getString(), key);
            Series array;
            if (json.is_object() && json.contains("array"))
                array.values = sharedArray(json["array"], intact);
            owner->set(site, index, field, array.values ? array : valueFromJson(field, json));
        } catch (const std::exception&) {
            intact = false;
        }
        if (!intact)
            doubtful.emplace_back(owner, index, key);
    }
    for (const auto& [owner, index, key] : doubtful)
        damage.push_back(
            damaged(owner->describe(site, index) + ", " + excerpt(key), owner->key, owner->id(site, index), key));
    return rows;
}

int CaseRows::readProfiles(Database::Id id, Case& site, Issues& damage) {
    int rows = 0;
    for (auto& row = database_.query("SELECT * FROM profiles WHERE case_id = ?", id); row.executeStep(); ++rows) {
        const std::string name = row.getColumn(1).getString();
        bool intact = database_.isIntact(row);
        site.profiles[name] = sharedArray(row.getColumn(2).getString(), intact);
        if (!intact)
            damage.push_back(damaged(phrase("Profile {}", excerpt(name)), "profiles", name));
    }
    return rows;
}

int CaseRows::readSources(Database::Id id, Case& site, Issues& damage) {
    int rows = 0;
    std::set<std::string> lost;
    for (auto& row = database_.query("SELECT * FROM profile_sources WHERE case_id = ? ORDER BY name, position", id);
         row.executeStep(); ++rows) {
        const std::string name = row.getColumn(1).getString();
        bool intact = database_.isIntact(row);
        if (intact)
            site.profileSources[name].emplace_back(datesFromJson(Json::parse(row.getColumn(3).getString()))).values =
                sharedArray(row.getColumn(4).getString(), intact);
        if (!intact)
            lost.insert(name);
    }
    for (const std::string& name : lost) {
        site.profileSources.erase(name);
        damage.push_back(
            {Severity::Warning,
             phrase(
                 "Profile {}: its source is damaged in the project file. Import it again before changing the calendar.",
                 excerpt(name)),
             "profiles", name});
    }
    return rows;
}

Case CaseRows::get(Database::Id id, Issues& damage) {
    Case site;
    int rows = readFields(id, site, damage);
    expectSound(rows > 0, "a case is missing");
    rows += readProfiles(id, site, damage);
    if (database_.version() > 1)
        rows += readSources(id, site, damage);
    for (auto& row = database_.query("SELECT * FROM stated_defaults WHERE case_id = ?", id); row.executeStep(); ++rows)
        if (database_.isIntact(row))
            site.statedDefaults.insert(row.getColumn(1).getString());
    if (auto& head = database_.query("SELECT * FROM cases WHERE id = ?", id);
        database_.version() > 1 && (!head.executeStep() || head.getColumn(1).getInt() != rows))
        damage.push_back({Severity::Warning, phrase("Some of the case's values are missing from the project file, and "
                                                    "have their defaults. Check every input.")});
    bindProfiles(site);
    return site;
}

Case CaseRows::getWhole(Database::Id id) {
    Issues damage;
    Case site = get(id, damage);
    expectSound(damage.empty(), "its inputs fail their checksum");
    return site;
}

} // namespace mgs
