#include "core/model/editing.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/price_rules.h"
#include "core/model/retiming.h"
#include "core/model/sets.h"

namespace mgs {
namespace {

bool refersTo(const Case& site, const Section& owner, int index, const std::string& bus) {
    return std::any_of(owner.fields.begin(), owner.fields.end(), [&](const Field& field) {
        return field.type == FieldType::Bus && std::get<std::string>(owner.get(site, index, field)) == bus;
    });
}

/// Everything is then called by its position. Profiles that nothing uses go.
void dropNames(Case& site) {
    site.name = site.notes = site.client = site.currency = "";
    site.displayUnits = {};
    const auto numbered = [](const std::vector<std::string>& names, const std::string& name) {
        return contains(names, name) ? std::to_string(positionOf(names, name)) : "?" + name;
    };
    const std::vector<std::string> buses = section("buses").ids(site);
    for (Generator& unit : site.generators)
        unit.fuel = numbered(section("fuels").ids(site), unit.fuel);
    for (Grid& connection : site.grids)
        connection.tariff.name = connection.tariff.notes = "";
    changeEachBusName(site, [&](std::string& bus) { bus = numbered(buses, bus); });
    for (const Section& owner : sections())
        for (int index = 0; owner.isList && index < owner.count(site); ++index)
            owner.set(site, index, owner.field("id"), std::string());
    std::vector<std::string> used;
    const auto profiles = std::exchange(site.profiles, {});
    changeEachSeries(site, [&](Series& series) {
        if (!profiles.contains(series.profile))
            return;
        used.push_back(series.profile);
        site.profiles[series.profile = std::to_string(used.size())] = profiles.at(used.back());
    });
}

void changeAllNumbers(Case& site, const std::function<Values(const Values&)>& change) {
    for (auto& [name, values] : site.profiles)
        values = SharedValues(change(*values));
    changeEachSeries(site, [&](Series& series) {
        if (series.profile.empty() && series.values)
            series.values = SharedValues(change(*series.values));
    });
    bindProfiles(site);
}

} // namespace

void bindProfiles(Case& site) {
    std::erase_if(site.profileSources, [&](const auto& source) { return !site.profiles.contains(source.first); });
    changeEachSeries(site, [&](Series& series) {
        if (series.profile.empty())
            return;
        const auto found = site.profiles.find(series.profile);
        series.values = found == site.profiles.end() ? SharedValues() : found->second;
    });
}

void setField(Case& site, const Section& owner, int index, const Field& field, const Value& value) {
    if (field.key == "id") {
        const auto& name = std::get<std::string>(value);
        const std::string old = owner.id(site, index);
        if (name == old)
            return;
        if (name.empty() || owner.indexOf(site, name) >= 0)
            throw InputError(phrase("{}: the name \"{}\" is empty or taken. Choose another.",
                                    owner.describe(site, index), excerpt(name)));
        for (Generator& unit : site.generators)
            if (owner.key == "fuels" && !old.empty() && unit.fuel == old)
                unit.fuel = name;
        if (owner.key == "buses")
            changeEachBusName(site, [&](std::string& bus) { bus = bus == old ? name : bus; });
    }
    if (owner.key == "time") {
        Time wanted = site.time;
        field.write(&wanted, value);
        return changeCalendar(site, wanted);
    }
    const bool changed = owner.get(site, index, field) != value;
    owner.set(site, index, field, value);
    // A price that is set by hand is no longer its tariff's.
    if (changed && field.key == "buy_price_per_kwh")
        site.grids[index].buyTimeOfUse.clear();
    if (changed && field.key == "sell_price_per_kwh")
        site.grids[index].sellTimeOfUse.clear();
    if (field.key.ends_with("_time_of_use"))
        applyPriceRules(site);
}

int addAsset(Case& site, const Section& owner, const std::string& bus) {
    // Anything needs a bus to stand on, and a line or a converter needs two.
    const bool joinsTwo = owner.find("from") != nullptr;
    while (owner.key != "buses" && countOf(site.buses) < (joinsTwo ? 2 : 1))
        addAsset(site, section("buses"));

    const std::string name = unusedName(owner.starterName, takenNames(site, owner));
    const int index = owner.count(site);
    owner.insert(site, index);
    owner.set(site, index, owner.field("id"), name);
    for (const auto& [key, value] : owner.starterValues)
        owner.set(site, index, owner.field(key), value);
    const std::string home = bus.empty() ? site.buses.front().id : bus;
    if (const Field* field = owner.find("bus"))
        owner.set(site, index, *field, home);
    if (joinsTwo) {
        owner.set(site, index, owner.field("from"), home);
        owner.set(site, index, owner.field("to"),
                  site.buses.back().id == home ? site.buses.front().id : site.buses.back().id);
    }
    return index;
}

int copyAsset(const Case& source, const Section& owner, int index, Case& target) {
    const std::string name = unusedName(owner.id(source, index), takenNames(target, owner));
    const int copy = owner.count(target);
    owner.insert(target, copy);
    for (const Field& field : owner.fields)
        if (!field.key.starts_with("diagram_"))
            owner.set(target, copy, field, owner.get(source, index, field));
    owner.set(target, copy, owner.field("id"), name);
    return copy;
}

void removeAsset(Case& site, const Section& owner, int index) {
    const std::string name = owner.id(site, index);
    owner.erase(site, index);
    if (owner.key != "buses" || owner.indexOf(site, name) >= 0)
        return;
    for (const Section& user : sections())
        for (int at = user.count(site) - 1; at >= 0; --at)
            if (refersTo(site, user, at, name))
                user.erase(site, at);
    const auto goesThere = [&](const ByProduct& byProduct) { return byProduct.bus == name; };
    for (Generator& unit : site.generators)
        std::erase_if(unit.byProducts, goesThere);
    for (Converter& converter : site.converters)
        std::erase_if(converter.byProducts, goesThere);
}

std::vector<std::string> attachedTo(const Case& site, const std::string& bus) {
    std::vector<std::string> names;
    for (const Section& user : sections())
        for (int at = 0; at < user.count(site); ++at)
            if (refersTo(site, user, at, bus))
                names.push_back(user.describe(site, at));
    return names;
}

std::vector<std::string> profileNames(const Case& site) {
    std::vector<std::string> names;
    names.reserve(site.profiles.size());
    for (const auto& [name, values] : site.profiles)
        names.push_back(name);
    return names;
}

std::vector<std::string> usersOf(const Case& site, const std::string& profile) {
    std::vector<std::string> names;
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.type != FieldType::Series)
            return;
        const Value value = owner.get(site, index, field);
        const auto* series = std::get_if<Series>(&value);
        if (series != nullptr && series->profile == profile && !contains(names, owner.describe(site, index)))
            names.push_back(owner.describe(site, index));
    });
    return names;
}

void renameProfile(Case& site, const std::string& from, const std::string& to) {
    if (from == to)
        return;
    if (to.empty() || site.profiles.contains(to))
        throw InputError(
            phrase("Profile {}: the name \"{}\" is empty or taken. Choose another.", excerpt(from), excerpt(to)));
    site.profiles[to] = site.profiles.at(from);
    if (auto source = site.profileSources.extract(from))
        site.profileSources[to] = std::move(source.mapped());
    changeEachSeries(site, [&](Series& series) {
        if (series.profile == from)
            series.profile = to;
    });
    site.profiles.erase(from);
}

void removeProfile(Case& site, const std::string& name) {
    bindProfiles(site);
    changeEachSeries(site, [&](Series& series) {
        if (series.profile == name && series.values)
            series = Series(series.expand(countOf(*series.values)));
    });
    site.profiles.erase(name);
    site.profileSources.erase(name);
}

Issues dropOwnPrices(Case& site, int grid) {
    Grid& connection = site.grids[grid];
    std::vector<std::string> dropped;
    for (const auto& [label, price] : {std::pair{phrase("buy price"), &connection.buyPricePerKwh},
                                       {phrase("sell price"), &connection.sellPricePerKwh}}) {
        std::string profile = price->profile;
        if (profile.empty() && price->values)
            site.profiles[profile = unusedName(connection.id + " " + label, profileNames(site))] = price->values;
        if (*price != Series())
            dropped.push_back(profile.empty() ? phrase("{} ({})", label, formatNumber(price->constant))
                                              : phrase("{} (still in the profile {})", label, excerpt(profile)));
        *price = 0;
    }
    connection.buyTimeOfUse.clear();
    connection.sellTimeOfUse.clear();
    if (dropped.empty())
        return {};
    return {{Severity::Note,
             phrase("The tariff replaces the {} of {}.", join(dropped, phrase(" and the ")), excerpt(connection.id))}};
}

Case sliceCase(const Case& site, Span span) {
    Case part = site;
    part.profileSources.clear();
    if (span.begin > 0)
        part.time.start = formatTime(Calendar(site.time).local(span.begin), "yyyy-MM-ddTHH:mm");
    part.time.steps = span.size();
    // A profile that nothing uses may have any length.
    std::erase_if(part.profiles, [&](const auto& profile) { return countOf(*profile.second) != site.time.steps; });
    changeAllNumbers(part, [&](const Values& all) { return Values(all.begin() + span.begin, all.begin() + span.end); });
    for (Generator& unit : part.generators) {
        for (Pin& pin : unit.commitment.pins)
            pin = {std::max(pin.fromStep - span.begin, 1), std::min(pin.toStep - span.begin, span.size()), pin.on};
        std::erase_if(unit.commitment.pins, [](const Pin& pin) { return pin.fromStep > pin.toStep; });
    }
    return part;
}

bool sameInputs(const Case& left, const Case& right) {
    const auto stripped = [](Case site) {
        dropNames(site);
        site.statedDefaults.clear();
        site.profileSources.clear();
        site.solver = {};
        site.limits = {};
        for (Generator& unit : site.generators) {
            unit.startFailureProbability = 0;
            unit.countSizing = {};
        }
        for (Converter& converter : site.converters)
            converter.startFailureProbability = 0;
        for (Load& load : site.loads) {
            load.criticalShare = site.reserve.backupHours > 0 ? load.criticalPart() : 0;
            load.critical = false;
        }
        forEachKind([&](FallibleKind auto kind) {
            for (auto& asset : site.*kind.assets)
                asset.failures = {};
        });
        forEachKind([&](PlantKind auto kind) {
            for (auto& asset : site.*kind.assets)
                asset.sizing = {};
        });
        for (Storage& store : site.storage)
            store.powerSizing = {};
        for (Bus& bus : site.buses)
            bus.diagramX = bus.diagramY = std::nullopt;
        return site;
    };
    return stripped(withSetsApart(left)) == stripped(withSetsApart(right));
}

bool sameLabels(const Case& left, const Case& right) {
    const Case leftSets = withSetsApart(left);
    const Case rightSets = withSetsApart(right);
    return left.currency == right.currency && left.displayUnits == right.displayUnits &&
           profileNames(left) == profileNames(right) &&
           std::all_of(sections().begin(), sections().end(),
                       [&](const Section& owner) { return owner.ids(leftSets) == owner.ids(rightSets); }) &&
           std::equal(left.grids.begin(), left.grids.end(), right.grids.begin(),
                      [](const Grid& one, const Grid& other) { return one.tariff == other.tariff; });
}

Case emptyCase() {
    Case site;
    site.name = phrase("New case");
    addAsset(site, section("buses"));
    return site;
}

} // namespace mgs
