#include "core/exchange/series/fitting.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/series/units.h"
#include "core/model/editing.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

/// Maps the case's instants onto the timeline's own count of seconds.
class Aligner {
public:
    Aligner(const Timeline& line, const Time& time, Alignment alignment)
        : line_(line), calendar_(time), end_(line.start + Seconds{60} * line.stepMinutes * countOf(line.values)),
          fileZone_(line.zone, line.start, end_), alignment_(alignment) {
        if (alignment_ == Alignment::Automatic)
            alignment_ = line.isTypicalYear ? Alignment::MonthAndDay : Alignment::Date;
        if (line.clock == Clock::None)
            alignment_ = Alignment::FirstStep;
        // A file that runs evenly through a clock change, as weather does, keeps standard time all year.
        const Zone zone(time.zone, line.start, end_);
        Values offsets;
        for (Seconds at = line.start; at <= end_; at += secondsPerDay)
            offsets.push_back(static_cast<double>(zone.toLocal(at) - at));
        if (line.clock == Clock::Wall && minOf(offsets) != maxOf(offsets))
            standardOffset_ = static_cast<Seconds>(minOf(offsets));
    }

    Seconds position(Seconds utc) const {
        if (alignment_ == Alignment::FirstStep)
            return utc - calendar_.utc(0);
        Seconds time = utc;
        if (line_.clock != Clock::Utc)
            time = standardOffset_ ? utc + *standardOffset_ : calendar_.zone().toLocal(utc);
        if (alignment_ == Alignment::MonthAndDay)
            time = inFileYear(time);
        if (line_.clock != Clock::Guessed)
            return time - line_.start;
        const bool secondPass = calendar_.zone().toLocal(utc - 3600) == calendar_.zone().toLocal(utc);
        const std::vector<Seconds> instants = fileZone_.instantsAt(time);
        return (secondPass && !instants.empty() ? instants.back() : fileZone_.toUtc(time)) - line_.start;
    }

private:
    /// The same month and day in the first year of the file that has it. A missing leap day repeats 28 February.
    Seconds inFileYear(Seconds time) const {
        const CivilTime civil = civilTime(time);
        const Seconds first = line_.clock == Clock::Guessed ? fileZone_.toLocal(line_.start) : line_.start;
        const Seconds ofDay = time - midnightOf(civil.year, civil.month, civil.day).value_or(0);
        for (int year = civilTime(first).year;; ++year) {
            const auto midnight = midnightOf(year, civil.month, civil.day);
            const Seconds moved = midnight.value_or(midnightOf(year, 2, 28).value_or(first)) + ofDay;
            if (moved >= first || year > civilTime(first).year)
                return moved;
        }
    }

    const Timeline& line_;
    Calendar calendar_;
    Seconds end_;
    Zone fileZone_;
    Alignment alignment_;
    std::optional<Seconds> standardOffset_;
};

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
        const double ratedKw = options.ratedKw.value_or(
            std::get<double>(target->owner->get(site, target->index, target->owner->field("max_kw"))));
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
    const Aligner aligner(line, time, alignment);
    const Calendar calendar(time);
    const Seconds slotSeconds = Seconds{60} * line.stepMinutes;
    Values values(time.steps);
    for (int step = 0; step < time.steps; ++step)
        for (Seconds at = calendar.utc(step), end = calendar.utc(step + 1); at < end && !std::isnan(values[step]);) {
            const Seconds position = aligner.position(at);
            const bool covered = position >= 0 && position / slotSeconds < countOf(line.values);
            // No piece is longer than an hour, so none straddles a clock change or a year's end by much.
            const Seconds length =
                std::min({end - at, covered ? slotSeconds - position % slotSeconds : 1, Seconds{3600}});
            values[step] += (covered ? line.values[position / slotSeconds] : std::nan("")) *
                            (static_cast<double>(length) / (60 * time.stepMinutes));
            at += length;
        }
    return values;
}

Time adoptedTime(const Timeline& line, const Time& current) {
    Time time = line.time();
    if (line.clock == Clock::None)
        time.start = current.start;
    if (line.isTypicalYear)
        time.start.replace(0, 4, current.start.substr(0, 4));
    // A case that has a real zone keeps it; one still in UTC takes the file's.
    if (current.zone != "UTC" && line.clock == Clock::Utc)
        time.start = formatTime(Zone(current.zone, line.start, line.start).toLocal(line.start), "yyyy-MM-ddTHH:mm");
    if (current.zone != "UTC")
        time.zone = current.zone;
    return time;
}

std::string embedProfile(Case& site, const std::string& name, Values values,
                         const std::optional<FieldAddress>& target) {
    if (target && target->field->type != FieldType::Series)
        throw InputError(phrase("{} does not vary over time. Choose a series field, such as a load's power_kw.",
                                addressOf(site, *target)));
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
        site.time.start = time.start;
        site.time.zone = time.zone;
        retime(site, time.stepMinutes, time.steps);
    }
    const double factor = conversionFactor(site, line, options, target);
    for (double& value : line.values)
        value *= factor;
    fillGaps(line.values, options.gapFill, line.stepMinutes);
    Values values = resample(line, site.time,
                             options.adoptsCalendar && !line.isTypicalYear ? Alignment::FirstStep : options.alignment);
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
    return embedProfile(site, profileName, std::move(values), target);
} catch (const InputError& error) {
    throw InputError(line.source + ": " + error.what());
}

} // namespace mgs
