#include "core/model/profile_fit.h"

#include "core/base/text.h"

namespace mgs {

namespace {

/// Maps the case's instants onto the series' own count of seconds.
class Aligner {
public:
    Aligner(const DatedSeries& line, const Time& time, Alignment alignment)
        : line_(line), calendar_(time), end_(line.start + Seconds{60} * line.stepMinutes * countOf(*line.values)),
          fileZone_(line.clock == Clock::Local ? time.zone : line.zone, line.start, end_),
          caseZone_(time.zone, line.start, end_), alignment_(alignment) {
        if (line.clock == Clock::Local)
            localStartUtc_ = fileZone_.toUtc(line.start);
        // A file that runs evenly through a clock change, as weather does, keeps standard time all year.
        // Matched by month and day, it does so by the rules of the case's year.
        const Seconds moved = alignment != Alignment::MonthAndDay
                                  ? 0
                                  : midnightOf(calendar_.civil(0).year, 1, 1).value_or(0) -
                                        midnightOf(civilTime(line.start).year, 1, 1).value_or(0);
        const Zone rules(time.zone, line.start + moved, end_ + moved);
        Values offsets;
        for (Seconds at = line.start + moved; at <= end_ + moved; at += secondsPerDay)
            offsets.push_back(static_cast<double>(rules.toLocal(at) - at));
        if (line.clock == Clock::Wall && minOf(offsets) != maxOf(offsets))
            standardOffset_ = static_cast<Seconds>(minOf(offsets));
    }

    Seconds position(Seconds utc) const {
        if (alignment_ == Alignment::FirstStep)
            return utc - calendar_.utc(0);
        if (line_.clock == Clock::Local && alignment_ == Alignment::Date)
            return utc - localStartUtc_;
        Seconds time = utc;
        if (line_.clock != Clock::Utc)
            time = standardOffset_ ? utc + *standardOffset_ : calendar_.zone().toLocal(utc);
        if (alignment_ == Alignment::MonthAndDay)
            time = inFileYear(time);
        if (line_.clock != Clock::Guessed && line_.clock != Clock::Local)
            return time - line_.start;
        const bool secondPass = calendar_.zone().toLocal(utc - 3600) == calendar_.zone().toLocal(utc);
        const std::vector<Seconds> instants = fileZone_.instantsAt(time);
        return (secondPass && !instants.empty() ? instants.back() : fileZone_.toUtc(time)) -
               (line_.clock == Clock::Local ? localStartUtc_ : line_.start);
    }

    /// How far the case's clock is ahead at this instant of where it is at that position.
    Seconds clockChange(Seconds utc, Seconds position) const {
        const Seconds then = (line_.clock == Clock::Local ? localStartUtc_ : line_.start) + position;
        return line_.clock == Clock::Wall ? 0 : calendar_.zone().toLocal(utc) - utc - (caseZone_.toLocal(then) - then);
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

    const DatedSeries& line_;
    Calendar calendar_;
    Seconds end_;
    Zone fileZone_;
    Zone caseZone_; ///< Over the series' own span.
    Alignment alignment_;
    std::optional<Seconds> standardOffset_;
    Seconds localStartUtc_ = 0;
};

/// What a source holds at one moment, and for how long that holds.
struct Sample {
    double value = std::nan("");
    Seconds length = 3600; ///< No more, so that no piece straddles a clock change or a year's end by much.
    Provenance provenance = Provenance::Missing;
};

class Sampler {
public:
    Sampler(const ProfileSource& source, const Time& time)
        : source_(source), data_(dataOf(source)), byDate_(data_, time, data_.alignment),
          byMonthAndDay_(data_, time, Alignment::MonthAndDay),
          span_(Seconds{60} * data_.stepMinutes * countOf(*data_.values)), firstUtc_(Calendar(time).utc(0)) {
        for (const DatedSeries& series : source)
            aligners_.emplace_back(series, time, series.alignment);
    }

    Sample at(Seconds utc, bool standsIn) const {
        Sample own = read(utc, std::nullopt);
        // A typical year that comes round again is a repeat like any other.
        if (own.provenance == Provenance::Own && data_.alignment == Alignment::MonthAndDay &&
            utc - firstUtc_ >= std::max(span_, 366 * secondsPerDay))
            own.provenance = Provenance::Repeated;
        if (!std::isnan(own.value) || !standsIn || span_ == 0)
            return own;
        const auto instead = [&](Seconds position, Provenance provenance) {
            Sample other = read(utc + position - byDate_.position(utc), position);
            return Sample{other.value, std::min(own.length, other.length), provenance};
        };
        if (const Sample other = instead(byMonthAndDay_.position(utc), Provenance::OtherYear); !std::isnan(other.value))
            return other;
        // Whole weeks keep the weekday, and whole days the hour.
        const Seconds unit = span_ >= 7 * secondsPerDay ? 7 * secondsPerDay
                             : span_ >= secondsPerDay   ? secondsPerDay
                                                        : span_;
        const Seconds period = span_ / unit * unit;
        const auto wrapped = [&](Seconds position) { return (position % period + period) % period; };
        for (const Seconds stride : {unit, secondsPerDay})
            for (Seconds back = 0; back < period; back += stride) {
                const Seconds position = wrapped(byDate_.position(utc) - back);
                const Seconds change = unit >= secondsPerDay ? byDate_.clockChange(utc, position) : 0;
                if (const Sample other = instead(wrapped(position + change), Provenance::Repeated);
                    !std::isnan(other.value))
                    return other;
            }
        return {0, own.length, Provenance::Filled};
    }

private:
    Sample read(Seconds utc, std::optional<Seconds> positionInData) const {
        Sample sample;
        for (size_t at = 0; at < source_.size() && std::isnan(sample.value); ++at) {
            const DatedSeries& series = source_[at];
            const Seconds slot = Seconds{60} * series.stepMinutes;
            const Seconds position =
                positionInData && &series == &data_ ? *positionInData : aligners_[at].position(utc);
            if (position < 0)
                sample.length = std::min(sample.length, -position);
            if (position < 0 || position / slot >= countOf(*series.values))
                continue;
            sample.length = std::min(sample.length, slot - position % slot);
            sample.value = (*series.values)[position / slot];
            if (!std::isnan(sample.value))
                sample.provenance = series.role == DatedSeries::Role::Fill ? Provenance::Filled : Provenance::Own;
        }
        return sample;
    }

    const ProfileSource& source_;
    const DatedSeries& data_;
    std::vector<Aligner> aligners_;
    Aligner byDate_;
    Aligner byMonthAndDay_;
    Seconds span_;
    Seconds firstUtc_;
};

} // namespace

bool DatedSeries::operator==(const DatedSeries& other) const {
    const auto dates = [](const DatedSeries& of) {
        return std::tie(of.stepMinutes, of.start, of.clock, of.zone, of.alignment, of.role, of.file);
    };
    return dates(*this) == dates(other) &&
           (&*values == &*other.values || std::equal(values->begin(), values->end(), other.values->begin(),
                                                     other.values->end(), [](double left, double right) {
                                                         return left == right ||
                                                                (std::isnan(left) && std::isnan(right));
                                                     }));
}

ProfileFit fitProfile(const ProfileSource& source, const Time& time, bool standsIn) {
    const Sampler sampler(source, time);
    const Calendar calendar(time);
    ProfileFit fit{Values(time.steps), std::vector<Provenance>(time.steps)};
    for (int step = 0; step < time.steps; ++step) {
        double least = infinity;
        double most = -infinity;
        double& mean = fit.values[step];
        for (Seconds at = calendar.utc(step), end = calendar.utc(step + 1); at < end && !std::isnan(mean);) {
            const Sample sample = sampler.at(at, standsIn);
            const Seconds length = std::min(end - at, sample.length);
            mean += sample.value * (static_cast<double>(length) / (60 * time.stepMinutes));
            least = std::min(least, sample.value);
            most = std::max(most, sample.value);
            fit.provenance[step] = std::max(fit.provenance[step], sample.provenance);
            at += length;
        }
        // Rounding must not lift an availability above 1.
        if (!std::isnan(mean))
            mean = std::clamp(mean, least, most);
    }
    return fit;
}

DatedSeries datedBy(const Time& time, SharedValues values, DatedSeries::Role role) {
    return {.values = std::move(values),
            .stepMinutes = time.stepMinutes,
            .start = parseLocalTime(time.start).value_or(0),
            .role = role};
}

const DatedSeries& dataOf(const ProfileSource& source) {
    return *std::find_if(source.begin(), source.end() - 1,
                         [](const DatedSeries& series) { return series.role == DatedSeries::Role::Data; });
}

std::string describe(const DatedSeries& series, const std::string& zone) {
    const bool isWallClock = series.clock == Clock::Wall || series.clock == Clock::Local;
    const Seconds start =
        isWallClock ? series.start
                    : Zone(Zone::exists(zone) ? zone : "UTC", series.start, series.start).toLocal(series.start);
    return phrase("{} values of {} min from {}", series.values->size(), series.stepMinutes,
                  formatTime(start, series.alignment == Alignment::MonthAndDay ? "d MMM" : "d MMM yyyy"));
}

} // namespace mgs
