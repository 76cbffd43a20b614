#include "core/model/editing.h"

#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/model/tariff.h"

namespace mgs {
namespace {

bool refersTo(const Case& site, const Section& owner, int index, const std::string& bus) {
    return std::any_of(owner.fields.begin(), owner.fields.end(), [&](const Field& field) {
        return field.type == FieldType::Bus && std::get<std::string>(owner.get(site, index, field)) == bus;
    });
}

Values resampleCyclic(const Values& old, int oldMinutes, int newMinutes, int steps) {
    Values fresh(steps);
    for (int step = 0; step < steps && !old.empty(); ++step) {
        const Seconds begin = Seconds{step} * newMinutes;
        const Seconds end = begin + newMinutes;
        for (Seconds source = begin / oldMinutes; source * oldMinutes < end; ++source) {
            const Seconds overlap = std::min(end, (source + 1) * oldMinutes) - std::max(begin, source * oldMinutes);
            fresh[step] += old[source % std::ssize(old)] * (static_cast<double>(overlap) / newMinutes);
        }
        // Rounding must not lift an availability above 1.
        fresh[step] = std::abs(fresh[step] - std::round(fresh[step])) < 1e-12 ? std::round(fresh[step]) : fresh[step];
    }
    return fresh;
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

void movePins(Case& site, const std::function<void(Pin&)>& move) {
    for (Generator& unit : site.generators) {
        for (Pin& pin : unit.pins) {
            move(pin);
            pin.fromStep = std::max(pin.fromStep, 1);
            pin.toStep = std::min(pin.toStep, site.time.steps);
        }
        std::erase_if(unit.pins, [](const Pin& pin) { return pin.fromStep > pin.toStep; });
    }
}

} // namespace

void bindProfiles(Case& site) {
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
        if (owner.key == "buses")
            forEachField(site, [&](const Section& user, int at, const Field& reference) {
                if (reference.type == FieldType::Bus && user.text(site, at, reference.key) == old)
                    user.set(site, at, reference, value);
            });
    }
    const bool changed = owner.get(site, index, field) != value;
    owner.set(site, index, field, value);
    // A price that is set by hand is no longer its tariff's.
    if (changed && field.key == "buy_price_per_kwh")
        site.grids[index].buyTimeOfUse.clear();
    if (changed && field.key == "sell_price_per_kwh")
        site.grids[index].sellTimeOfUse.clear();
    if (owner.key == "time" || field.key.ends_with("_time_of_use"))
        applyTariffs(site);
}

int addAsset(Case& site, const Section& owner, const std::string& bus) {
    // Anything needs a bus to stand on, and a line needs two.
    while (owner.key != "buses" && countOf(site.buses) < (owner.key == "lines" ? 2 : 1))
        addAsset(site, section("buses"));

    const std::string name = unusedName(owner.starterName, owner.ids(site));
    const int index = owner.count(site);
    owner.insert(site, index);
    owner.set(site, index, owner.field("id"), name);
    for (const auto& [key, value] : owner.starterValues)
        owner.set(site, index, owner.field(key), value);
    const std::string home = bus.empty() ? site.buses.front().id : bus;
    if (const Field* field = owner.find("bus"))
        owner.set(site, index, *field, home);
    if (owner.key == "lines") {
        site.lines.back().from = home;
        site.lines.back().to = site.buses.back().id == home ? site.buses.front().id : site.buses.back().id;
    }
    return index;
}

int copyAsset(const Case& source, const Section& owner, int index, Case& target) {
    const std::string name = unusedName(owner.id(source, index), owner.ids(target));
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
}

void retime(Case& site, int stepMinutes, int steps) {
    const Section& time = section("time");
    if (!time.field("step_minutes").allows(stepMinutes) || !time.field("steps").allows(steps))
        throw InputError(phrase("Time: the step length must be {} minutes, and the steps {}.",
                                time.field("step_minutes").rangeText(), time.field("steps").rangeText()));
    const int oldMinutes = std::max(1, site.time.stepMinutes);
    site.time.stepMinutes = stepMinutes;
    site.time.steps = steps;
    changeAllNumbers(site, [&](const Values& old) { return resampleCyclic(old, oldMinutes, stepMinutes, steps); });
    applyTariffs(site);
    const double ratio = static_cast<double>(oldMinutes) / stepMinutes;
    movePins(site, [&](Pin& pin) {
        pin.fromStep = static_cast<int>(std::min<double>(std::round((pin.fromStep - 1) * ratio), limits::steps)) + 1;
        pin.toStep = static_cast<int>(std::min<double>(std::round(pin.toStep * ratio), limits::steps));
    });
}

Case sliceCase(const Case& site, Span span) {
    Case part = site;
    if (span.begin > 0)
        part.time.start = formatTime(Calendar(site.time).local(span.begin), "yyyy-MM-ddTHH:mm");
    part.time.steps = span.size();
    // A profile that nothing uses may have any length.
    std::erase_if(part.profiles, [&](const auto& profile) { return countOf(*profile.second) != site.time.steps; });
    changeAllNumbers(part, [&](const Values& all) { return Values(all.begin() + span.begin, all.begin() + span.end); });
    movePins(part, [&](Pin& pin) {
        pin.fromStep -= span.begin;
        pin.toStep -= span.begin;
    });
    return part;
}

bool sameInputs(const Case& left, const Case& right) {
    const auto stripped = [](Case site) {
        site.name.clear();
        site.notes.clear();
        site.statedDefaults.clear();
        site.solver = {};
        for (Bus& bus : site.buses)
            bus.diagramX = bus.diagramY = std::nullopt;
        return site;
    };
    return stripped(left) == stripped(right);
}

Case emptyCase() {
    Case site;
    site.name = phrase("New case");
    addAsset(site, section("buses"));
    return site;
}

} // namespace mgs
