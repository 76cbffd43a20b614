#include "core/model/retiming.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/price_rules.h"
#include "core/model/profile_fit.h"
#include "core/model/validation.h"

namespace mgs {

namespace {

/// Returns the names of the new profiles.
std::vector<std::string> nameArrays(Case& site) {
    std::vector<std::string> names;
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        const Value value = field.type == FieldType::Series ? owner.get(site, index, field) : Value();
        const auto* series = std::get_if<Series>(&value);
        if (series == nullptr || !series->values || !series->profile.empty())
            return;
        const std::string wanted = (owner.isList ? owner.id(site, index) : owner.label) + " " + lowerCase(field.label);
        site.profiles[names.emplace_back(unusedName(wanted, profileNames(site)))] = series->values;
        owner.set(site, index, field, Series(names.back(), 1));
    });
    return names;
}

/// Where the profile is not what its source gives on this calendar, it has been edited. If that is most of it, it has
/// been replaced, and must not be joined to the rest of the source.
void absorbEdits(ProfileSource& source, const Values& profile, const Time& time) {
    Values edits = fitProfile(source, time).values;
    int edited = 0;
    int inUse = 0;
    for (int step = 0; step < time.steps; ++step) {
        inUse += profile[step] != 0 || edits[step] != 0 ? 1 : 0;
        edits[step] = isSameValue(profile[step], edits[step]) ? std::nan("") : profile[step];
        edited += std::isnan(edits[step]) ? 0 : 1;
    }
    if (edited >= 12 && 2 * edited > inUse)
        source = {datedBy(time, SharedValues(profile))};
    else if (edited > 0)
        source.insert(source.begin(), datedBy(time, SharedValues(std::move(edits)), DatedSeries::Role::Edit));
}

void keepSources(Case& site) {
    for (const auto& [name, values] : site.profiles)
        if (site.profileSources.contains(name) && countOf(*values) == site.time.steps)
            absorbEdits(site.profileSources[name], *values, site.time);
        else if (!values->empty())
            site.profileSources[name] = {datedBy(site.time, values)};
}

void fitProfiles(Case& site) {
    for (auto& [name, values] : site.profiles) {
        if (values->empty())
            continue;
        // With no source, the calendar before this one was not valid, so the values are taken to be for this one.
        const ProfileSource& source =
            site.profileSources.try_emplace(name, ProfileSource{datedBy(site.time, values)}).first->second;
        values = SharedValues(fitProfile(source, site.time).values);
        const Values& data = *dataOf(source).values;
        const bool isLevel = source.size() == 1 &&
                             std::all_of(data.begin(), data.end(), [&](double each) { return each == data.front(); });
        if (isLevel || source == ProfileSource{datedBy(site.time, values)})
            site.profileSources.erase(name);
    }
}

/// A pin beyond the horizon's end stays, for when the horizon grows again.
void rescalePins(Case& site, double ratio) {
    const auto scaled = [&](int steps) {
        return static_cast<int>(std::min<double>(std::round(steps * ratio), limits::steps));
    };
    for (Generator& unit : site.generators)
        for (Pin& pin : unit.commitment.pins) {
            pin.fromStep = scaled(pin.fromStep - 1) + 1;
            pin.toStep = std::max(pin.fromStep, scaled(pin.toStep));
        }
}

} // namespace

void changeCalendar(Case& site, const Time& wanted) {
    if (wanted == site.time)
        return;
    const std::vector<std::string> arrays = nameArrays(site);
    if (isValid(site.time))
        keepSources(site);
    if (site.time.stepMinutes >= 1 && wanted.stepMinutes >= 1 && wanted.stepMinutes != site.time.stepMinutes)
        rescalePins(site, static_cast<double>(site.time.stepMinutes) / wanted.stepMinutes);
    site.time = wanted;
    if (isValid(wanted))
        fitProfiles(site);
    applyPriceRules(site);
    for (const std::string& name : arrays)
        if (!site.profileSources.contains(name) || usersOf(site, name).empty())
            removeProfile(site, name);
    bindProfiles(site);
}

void retime(Case& site, int stepMinutes, int steps) {
    const Section& time = section("time");
    if (!time.field("step_minutes").allows(stepMinutes) || !time.field("steps").allows(steps))
        throw InputError(phrase("Time: the step length must be {} minutes, and the steps {}.",
                                time.field("step_minutes").rangeText(), time.field("steps").rangeText()));
    changeCalendar(site, {site.time.start, site.time.zone, stepMinutes, steps});
}

Issues standInWarnings(const Case& site) {
    Issues warnings;
    for (const auto& [name, source] : site.profileSources) {
        if (!site.profiles.contains(name) || usersOf(site, name).empty())
            continue;
        const ProfileFit fit = fitProfile(source, site.time);
        const Values& profile = *site.profiles.at(name);
        std::map<Provenance, std::vector<int>> stepsOf;
        for (int step = 0; step < site.time.steps; ++step)
            if (fit.provenance[step] != Provenance::Own && isSameValue(profile[step], fit.values[step]))
                stepsOf[fit.provenance[step]].push_back(step);
        for (const auto& [provenance, steps] : stepsOf) {
            const std::string how = provenance == Provenance::OtherYear
                                        ? phrase("repeat the same dates of another year, whose weekdays differ")
                                    : provenance == Provenance::Repeated ? phrase("repeat values from other dates")
                                                                         : phrase("were filled in");
            warnings.push_back(
                {Severity::Warning,
                 phrase("Profile {}: its data is {}, so {} of the {} steps {}, first {}. Import data for these dates, "
                        "change the calendar, or accept the values on the Profiles page.",
                        excerpt(name), describe(dataOf(source), site.time.zone), steps.size(), site.time.steps, how,
                        Calendar(site.time).describe({steps.front(), steps.front() + 1})),
                 "profiles", name, "", steps.front()});
        }
    }
    return warnings;
}

} // namespace mgs
