#include "core/model/calendar.h"

#include "core/base/text.h"

#include <QDateTime>
#include <QFileInfo>
#include <QLocale>
#include <QRegularExpression>
#include <QTimeZone>

#include <chrono>

namespace mgs {
namespace {

Seconds dayNumber(Seconds wallClock) {
    return wallClock / secondsPerDay - (wallClock % secondsPerDay < 0 ? 1 : 0);
}

template <class Key>
std::vector<Span> groupSteps(int steps, Key key) {
    std::vector<Span> spans;
    Seconds current = 0;
    for (int step = 0; step < steps; ++step) {
        // Where clocks go back over midnight, the repeated hour stays with the later day.
        const Seconds next = key(step);
        if (spans.empty() || next > current) {
            spans.push_back({step, step});
            current = next;
        }
        spans.back().end = step + 1;
    }
    return spans;
}

QDateTime utcDateTime(Seconds sinceEpoch) {
    // Newer Qt deprecates Qt::UTC here, but what replaces it came only in 6.5.
#if QT_VERSION >= QT_VERSION_CHECK(6, 5, 0)
    return QDateTime::fromSecsSinceEpoch(sinceEpoch, QTimeZone::UTC);
#else
    return QDateTime::fromSecsSinceEpoch(sinceEpoch, Qt::UTC);
#endif
}

Zone zoneOver(const Time& time, int skippedSteps) {
    const Seconds start = parseLocalTime(time.start).value_or(0);
    return {time.zone, start, start + (Seconds{skippedSteps} + time.steps) * time.stepMinutes * 60};
}

} // namespace

CivilTime civilTime(Seconds wallClock) {
    const std::chrono::sys_days days{std::chrono::days(dayNumber(wallClock))};
    const std::chrono::year_month_day date(days);
    const int minutes = static_cast<int>((wallClock - dayNumber(wallClock) * secondsPerDay) / 60);
    return {static_cast<int>(date.year()),
            static_cast<int>(static_cast<unsigned>(date.month())),
            static_cast<int>(static_cast<unsigned>(date.day())),
            minutes / 60,
            minutes % 60,
            static_cast<int>(std::chrono::weekday(days).iso_encoding())};
}

std::optional<Seconds> midnightOf(int year, int month, int day) {
    const QDate date(year, month, day);
    if (!date.isValid() || year < 1900 || year > 2500)
        return std::nullopt;
    return QDate(1970, 1, 1).daysTo(date) * secondsPerDay;
}

std::optional<Seconds> parseLocalTime(const std::string& iso) {
    const QString text = QString::fromStdString(iso).trimmed();
    const QDate date = QDate::fromString(text.left(10), Qt::ISODate);
    const QString clock = text.mid(11);
    const QTime time = clock.isEmpty() ? QTime(0, 0) : QTime::fromString(clock, Qt::ISODate);
    const auto midnight = midnightOf(date.year(), date.month(), date.day());
    if (!midnight || !time.isValid() || clock.contains('Z') || clock.contains('+') || clock.contains('-'))
        return std::nullopt;
    return *midnight + time.msecsSinceStartOfDay() / 1000;
}

std::string formatTime(Seconds wallClock, const char* pattern) {
    return QLocale::c().toString(utcDateTime(wallClock), QString::fromUtf8(pattern)).toStdString();
}

Zone::Zone(const std::string& name, Seconds fromUtc, Seconds toUtc)
    : offsets_{{std::numeric_limits<Seconds>::min(), 0}} {
    if (name == "UTC")
        return;
    const QTimeZone zone(QByteArray::fromStdString(name));
    const QDateTime first = utcDateTime(fromUtc - 40 * secondsPerDay);
    const QDateTime last = utcDateTime(std::min(toUtc, fromUtc + secondsPerDay * 366 * 200) + 40 * secondsPerDay);
    offsets_[0].second = zone.offsetFromUtc(first);
    for (const auto& change : zone.transitions(first, last))
        offsets_.emplace_back(change.atUtc.toSecsSinceEpoch(), change.offsetFromUtc);
}

bool Zone::exists(const std::string& name) {
    // Qt lists no links and no fixed zones, though it reads them. It would also take a path, or a POSIX rule.
    static const QRegularExpression form(R"(^([A-Za-z][\w+-]*(/[\w+-]+)*|UTC[+-]\d\d:\d\d)$)");
    const QString text = QString::fromStdString(name);
    const bool isName = form.match(text).hasMatch() && (QTimeZone::isTimeZoneIdAvailable(text.toUtf8()) ||
                                                        QFileInfo("/usr/share/zoneinfo/" + text).isFile());
    return name == "UTC" || (isName && QTimeZone(QByteArray::fromStdString(name)).isValid());
}

Seconds Zone::toLocal(Seconds utc) const {
    const auto after = std::upper_bound(offsets_.begin(), offsets_.end(), utc,
                                        [](Seconds at, const auto& change) { return at < change.first; });
    return utc + std::prev(after)->second;
}

std::vector<Seconds> Zone::instantsAt(Seconds local) const {
    std::vector<Seconds> instants;
    for (const Seconds probe : {local - secondsPerDay, local + secondsPerDay}) {
        const Seconds candidate = local - (toLocal(probe) - probe);
        if (toLocal(candidate) == local && !contains(instants, candidate))
            instants.push_back(candidate);
    }
    return instants;
}

Seconds Zone::toUtc(Seconds local) const {
    const auto instants = instantsAt(local);
    const Seconds before = local - secondsPerDay;
    return instants.empty() ? local - (toLocal(before) - before) : instants.front();
}

Calendar::Calendar(const Time& time, int skippedSteps)
    : zone_(zoneOver(time, skippedSteps)),
      startUtc_(zone_.toUtc(parseLocalTime(time.start).value_or(0)) + Seconds{skippedSteps} * time.stepMinutes * 60),
      stepSeconds_(time.stepMinutes * 60), steps_(time.steps) {}

std::vector<Span> Calendar::days() const {
    return groupSteps(steps_, [this](int step) { return dayNumber(local(step)); });
}

std::vector<Span> Calendar::months() const {
    return groupSteps(steps_, [this](int step) {
        const CivilTime time = civil(step);
        return time.year * 12 + time.month;
    });
}

std::vector<Span> Calendar::billingPeriods(BillingPeriod period) const {
    return period == BillingPeriod::Month ? months() : std::vector<Span>{{0, steps_}};
}

std::string Calendar::label(int step) const {
    return formatTime(local(step), "d MMM HH:mm");
}

std::string Calendar::describe(Span span) const {
    if (span.size() <= 1)
        return phrase("step {} ({})", span.begin + 1, label(span.begin));
    const bool sameDay = dayNumber(local(span.begin)) == dayNumber(local(span.end));
    return phrase("steps {} to {} ({} to {})", span.begin + 1, span.end, label(span.begin),
                  sameDay ? formatTime(local(span.end), "HH:mm") : label(span.end));
}

std::vector<Span> spansOf(const std::vector<int>& steps) {
    std::vector<Span> spans;
    for (const int step : steps) {
        if (spans.empty() || step > spans.back().end)
            spans.push_back({step, step});
        spans.back().end = step + 1;
    }
    return spans;
}

} // namespace mgs
