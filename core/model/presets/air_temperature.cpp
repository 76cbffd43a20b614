#include "core/model/presets/air_temperature.h"

#include "core/model/editing.h"
#include "core/model/profile_fit.h"
#include "core/model/synthetic.h"

namespace mgs::datasheet {
namespace {

/// Beyond the records of any inhabited place.
constexpr double coldestAirC = -75;
constexpr double hottestAirC = 60;

std::string syntheticChoice() {
    return phrase("Synthetic");
}

std::vector<std::string> temperatureChoices(const Case& site) {
    std::vector<std::string> names = profileNames(site);
    if (!contains(names, syntheticChoice()))
        names.insert(names.begin(), syntheticChoice());
    return names;
}

/// A profile that is called a temperature, and a measured one before a synthetic one.
std::string likelyTemperature(const Case& site) {
    std::string found = syntheticChoice();
    for (const std::string& name : profileNames(site))
        if (lowerCase(name).find(phrase("temperature")) != std::string::npos &&
            (found == syntheticChoice() || found.ends_with(phrase("(synthetic)"))))
            found = name;
    return found;
}

bool asksForSynthetic(const PresetValues& values) {
    return values.text("temperature") == syntheticChoice();
}

/// The case's own steps if they make a year, and otherwise the hours of the year that begins with them.
Time yearAround(const Time& time) {
    return time.hours() >= hoursPerYear ? time : Time{time.start, time.zone, 60, static_cast<int>(hoursPerYear)};
}

/// The profile over a year if it is as its source gives it and that has one, and otherwise over the case's steps.
AirTemperature temperatureFromProfile(const Case& site, const std::string& name) {
    AirTemperature own{site.time, *site.profiles.at(name)};
    if (countOf(own.celsius) != site.time.steps)
        refuse("temperature", phrase("profile {} has {} values, but the case has {} steps. Give one value a step.",
                                     excerpt(name), own.celsius.size(), site.time.steps));
    const auto source = site.profileSources.find(name);
    const bool isImported = source != site.profileSources.end() && !dataOf(source->second).file.empty();
    own.isSynthetic = !isImported && name.find(phrase("(synthetic)")) != std::string::npos;
    if (source == site.profileSources.end() || site.time.hours() >= hoursPerYear)
        return own;
    const Values fitted = fitProfile(source->second, site.time).values;
    const ProfileFit year = fitProfile(source->second, yearAround(site.time));
    const bool isEdited = !std::equal(fitted.begin(), fitted.end(), own.celsius.begin(), isSameValue);
    if (isEdited || contains(year.provenance, Provenance::Repeated) || contains(year.provenance, Provenance::Missing))
        return own;
    return {yearAround(site.time), year.values, own.isSynthetic};
}

} // namespace

void addTemperatureInputs(Sheet& sheet, const std::function<bool(const PresetValues&)>& applies) {
    const auto isWanted = [applies](const PresetValues& values) { return !applies || applies(values); };
    sheet.group(phrase("Weather"));
    sheet
        .text("temperature", phrase("Air temperature"),
              phrase("A profile of the case, or a synthetic one that is made from a few means."))
        .among(temperatureChoices)
        .onlyIf(isWanted)
        .suggested([](const PresetValues& values) { return likelyTemperature(values.site); });
    sheet.choice("temperature_unit", phrase("It is in"), {{"c", "°C"}, {"f", "°F"}}, phrase("The profile's unit."))
        .onlyIf(isWanted)
        .onlyIf(std::not_fn(asksForSynthetic));
    const auto addMean = [&](const char* key, const std::string& label, const std::string& help) {
        return sheet.number(key, label, "°C", help).onlyIf(isWanted).onlyIf(asksForSynthetic);
    };
    const std::string meanHelp = phrase("Over day and night. South of the equator, January is the warmer.");
    addMean("january_c", phrase("Mean in January"), meanHelp).within(-55, 40).typically(0.0);
    addMean("july_c", phrase("Mean in July"), meanHelp).within(-55, 40).typically(20.0);
    addMean("daily_range_c", phrase("Daily range"), phrase("From a usual night's low to the afternoon's high."))
        .within(0, 25)
        .typically(8.0);
}

std::string AirTemperature::describe() const {
    const std::string coldest = formatFixed(minOf(celsius), 0);
    const std::string hottest = formatFixed(maxOf(celsius), 0);
    return isSynthetic ? phrase("a synthetic air temperature of {} to {} °C", coldest, hottest)
                       : phrase("an air temperature of {} to {} °C", coldest, hottest);
}

AirTemperature airTemperatureOf(Case& site, const PresetValues& values) {
    if (asksForSynthetic(values)) {
        AirTemperature air{yearAround(site.time), {}, true};
        air.celsius = syntheticTemperature(values.number("january_c"), values.number("july_c"),
                                           values.number("daily_range_c"), air.time);
        addWeatherProfile(site, phrase("Air temperature"), air, air.celsius);
        return air;
    }
    AirTemperature air = temperatureFromProfile(site, values.text("temperature"));
    if (values.text("temperature_unit") == "f")
        for (double& degrees : air.celsius)
            degrees = (degrees - 32) / 1.8;
    if (minOf(air.celsius) < coldestAirC || maxOf(air.celsius) > hottestAirC)
        refuse("temperature", phrase("it runs from {} to {} °C, which no air does. Check its unit, or choose another.",
                                     about(minOf(air.celsius)), about(maxOf(air.celsius))));
    return air;
}

Series addWeatherProfile(Case& site, const std::string& name, const AirTemperature& air, const Values& values) {
    const std::string profile = unusedName(air.isSynthetic ? phrase("{} (synthetic)", name) : name, profileNames(site));
    site.profiles[profile] = SharedValues(values);
    if (air.time != site.time) {
        const ProfileSource& source = site.profileSources[profile] = {datedBy(air.time, site.profiles[profile])};
        site.profiles[profile] = SharedValues(fitProfile(source, site.time).values);
    }
    return Series(profile, 1);
}

} // namespace mgs::datasheet
