#include "core/exchange/series/fitting.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"
#include "core/model/editing.h"
#include "core/model/profile_fit.h"
#include "core/model/retiming.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

/// Values with no dates of their own, or that are to begin with the case, take the case's.
DatedSeries datedSeriesOf(const Timeline& line, const Time& time, Alignment alignment) {
    if (alignment == Alignment::Automatic)
        alignment = line.isTypicalYear ? Alignment::MonthAndDay : Alignment::Date;
    DatedSeries series{SharedValues(line.values), line.stepMinutes, line.start, line.clock, line.zone, alignment};
    if (line.clock == Clock::None || alignment == Alignment::FirstStep)
        series = datedBy({time.start, time.zone, line.stepMinutes}, series.values);
    series.file = line.source.substr(line.source.rfind('/') + 1);
    return series;
}

void fillGaps(Values& values, GapFill fill, int stepMinutes) {
    if (fill == GapFill::Refuse)
        return;
    const int count = countOf(values);
    const int day = std::max(1, 1440 / stepMinutes);
    for (const Span gap : gapsIn(values)) {
        if (gap.size() == count)
            return;
        const double before = values[gap.begin > 0 ? gap.begin - 1 : gap.end];
        const double after = gap.end < count ? values[gap.end] : before;
        for (int step = gap.begin; step < gap.end; ++step) {
            values[step] =
                fill == GapFill::Zero ? 0 : std::lerp(before, after, (step - gap.begin + 1.0) / (gap.size() + 1));
            if (fill != GapFill::PreviousDay)
                continue;
            // With no day before, the first later day that has a value stands in.
            int source = step >= day ? step - day : step + day;
            while (source < count && std::isnan(values[source]))
                source += day;
            if (source < count)
                values[step] = values[source];
        }
    }
}

double conversionFactor(const Case& site, const Timeline& line, const FitOptions& options,
                        const std::optional<FieldAddress>& target) {
    const Unit& unit = unitNamed(line.unit.empty() ? "1" : line.unit);
    const double factor = unit.factor / (unit.quantity == Quantity::Energy ? line.stepMinutes / 60.0 : 1);
    if (!target || unit.name == "1")
        return factor;
    const Field& field = *target->field;
    const bool isPower = unit.quantity == Quantity::Power || unit.quantity == Quantity::Energy;
    if (field.key == "availability" && isPower && target->owner->find("max_kw") != nullptr) {
        const double ratedKw = options.ratedKw.value_or(line.stated.ratedKw.value_or(
            std::get<double>(target->owner->get(site, target->index, target->owner->field("max_kw")))));
        if (ratedKw > 0)
            return factor / ratedKw;
    }
    if (field.unit.starts_with('k') && !contains(field.unit, '/') ? isPower
        : field.unit.ends_with("/kWh")                            ? unit.quantity == Quantity::Price
                                                                  : unit.name == "%")
        return factor;
    throw InputError(
        phrase("its values are in {}, which does not fit {}. Choose another column, or give the unit (--unit).",
               unit.name, field.labelWithUnit(site.currency)));
}

void expectNoGaps(const Values& values, const Timeline& line, const Time& time) {
    const std::vector<Span> gaps = gapsIn(values);
    if (gaps.empty())
        return;
    if (gaps.front().size() == time.steps)
        throw InputError(phrase("it begins on {}, and has nothing for the case, which begins on {}. Let the case take "
                                "the file's dates (--adopt-calendar), or match by month and day (--align month-day).",
                                line.time().start.substr(0, 10), time.start.substr(0, 10)));
    throw InputError(phrase("it has no value for {} of the case's steps, first in {}. Choose how to fill gaps (--fill "
                            "linear, previous-day or zero).",
                            std::count_if(values.begin(), values.end(), [](double value) { return std::isnan(value); }),
                            Calendar(time).describe(gaps.front())));
}

} // namespace

Values resample(const Timeline& line, const Time& time, Alignment alignment) {
    return fitProfile({datedSeriesOf(line, time, alignment)}, time, false).values;
}

Time adoptedTime(const Timeline& line, const Time& current) {
    Time time = line.time();
    if (line.clock == Clock::None)
        time.start = current.start;

    // A case that has a real zone keeps it; one still in UTC takes the file's.
    if (current.zone != "UTC" && line.clock == Clock::Utc)
        time.start = formatTime(Zone(current.zone, line.start, line.start).toLocal(line.start), "yyyy-MM-ddTHH:mm");
    if (current.zone != "UTC")
        time.zone = current.zone;
    // Matched by month and day, a whole typical year fits from any midnight.
    if (line.isTypicalYear)
        time.start = current.start.substr(0, 4) + (time.hours() >= 8760 ? "-01-01T00:00" : time.start.substr(4));
    return time;
}

std::string embedProfile(Case& site, const std::string& name, Values values,
                         const std::optional<FieldAddress>& target) {
    if (target && target->field->type != FieldType::Series)
        throw InputError(phrase("{} does not vary over time. Choose a series field, such as a load's power_kw.",
                                addressOf(site, *target)));
    if (target && !target->owner->applies(site, target->index, *target->field))
        throw InputError(phrase("{} has no use for {}. Choose another field.",
                                target->owner->describe(site, target->index), target->field->key));
    if (target) {
        // A profile that only this field used is replaced rather than left behind.
        const Value old = target->owner->get(site, target->index, *target->field);
        target->owner->set(site, target->index, *target->field, Series());
        if (const auto* series = std::get_if<Series>(&old);
            series != nullptr && !series->profile.empty() && usersOf(site, series->profile).empty())
            site.profiles.erase(series->profile);
    }
    std::string unused = unusedName(trimmed(name).empty() ? phrase("Profile 1") : trimmed(name), profileNames(site));
    site.profiles[unused] = SharedValues(std::move(values));
    site.profileSources.erase(unused);
    if (target)
        setField(site, *target->owner, target->index, *target->field, Series(unused, 1));
    bindProfiles(site);
    return unused;
}

std::string importSeries(Case& site, Timeline line, const FitOptions& options,
                         const std::optional<FieldAddress>& target, const std::string& profileName) try {
    if (!isValid(site.time))
        throw InputError(phrase("the case's time settings have errors. Correct them first."));
    if (options.adoptsCalendar) {
        const Time time = adoptedTime(line, site.time);
        if (!isValid(time))
            throw InputError(phrase("its calendar cannot be a case's. Set the case's time by hand."));
        changeCalendar(site, time);
    }
    const double factor = conversionFactor(site, line, options, target);
    for (double& value : line.values)
        value *= factor;
    ProfileSource source{datedSeriesOf(
        line, site.time, options.adoptsCalendar && !line.isTypicalYear ? Alignment::FirstStep : options.alignment)};
    if (options.gapFill != GapFill::Refuse && !gapsIn(line.values).empty()) {
        fillGaps(line.values, options.gapFill, line.stepMinutes);
        DatedSeries filled = source.front();
        filled.values = SharedValues(line.values);
        filled.role = DatedSeries::Role::Fill;
        source.push_back(std::move(filled));
    }
    Values values = fitProfile(source, site.time, false).values;
    const std::vector<Span> uncovered = gapsIn(values);
    fillGaps(values, options.gapFill, site.time.stepMinutes);
    expectNoGaps(values, line, site.time);
    for (int step = 0; target && step < countOf(values); ++step) {
        const Field& field = *target->field;
        if (const double inside = std::clamp(values[step], field.least, field.most);
            std::abs(inside - values[step]) < 1e-9)
            values[step] = inside;
        if (!field.allows(values[step]))
            throw InputError(
                phrase("it gives {} in {}, but {} must be {}. Check the unit (--unit) and any rating (--rated-kw).",
                       formatNumber(values[step]), Calendar(site.time).describe({step, step + 1}), field.key,
                       field.rangeText()));
    }
    if (!uncovered.empty()) {
        Values fills(values.size(), std::nan(""));
        for (const Span gap : uncovered)
            std::copy(values.begin() + gap.begin, values.begin() + gap.end, fills.begin() + gap.begin);
        source.push_back(datedBy(site.time, SharedValues(std::move(fills)), DatedSeries::Role::Fill));
    }
    std::string name = embedProfile(site, profileName, std::move(values), target);
    site.profileSources[name] = std::move(source);
    return name;
} catch (const InputError& error) {
    throw InputError(line.source + ": " + error.what());
}

} // namespace mgs
