#include "core/model/date_rules.h"

#include "core/base/issue.h"
#include "core/base/text.h"

#include <QDate>
#include <QLocale>
#include <QRegularExpression>

namespace mgs {

namespace {

/// From 1, or 0. Three letters are enough.
int positionOfName(const std::string& word, const char* names) {
    const std::vector<std::string> all = split(names, ' ');
    const auto found = std::find_if(
        all.begin(), all.end(), [&](const std::string& name) { return word.size() >= 3 && name.starts_with(word); });
    return found == all.end() ? 0 : static_cast<int>(found - all.begin()) + 1;
}

std::vector<std::string> piecesOf(const std::string& text, const char* separators) {
    std::vector<std::string> pieces;
    for (const QString& piece : QString::fromStdString(text).split(QRegularExpression(separators)))
        if (!piece.trimmed().isEmpty())
            pieces.push_back(piece.trimmed().toStdString());
    return pieces;
}

} // namespace

int monthNumber(const std::string& name) {
    return positionOfName(lowerCase(name).substr(0, 3), "jan feb mar apr may jun jul aug sep oct nov dec");
}

std::string monthName(int month) {
    return QLocale::c().monthName(month, QLocale::ShortFormat).toStdString();
}

OptionalNumber parseHour(const std::string& text) {
    const std::vector<std::string> parts = split(text, ':');
    const OptionalNumber hour = parseNumber(parts.front());
    const OptionalNumber minute = parts.size() == 2 ? parseNumber(parts.back()) : 0;
    const bool isTime = parts.size() <= 2 && hour && minute && *hour == std::floor(*hour) &&
                        *minute == std::floor(*minute) && *minute < 60;
    return isTime ? OptionalNumber(*hour + *minute / 60) : std::nullopt;
}

int daysInMonth(int year, int month) {
    return QDate(year, month, 1).daysInMonth();
}

std::vector<int> parseMonths(const std::string& text) {
    std::vector<int> months;
    for (const std::string& range : piecesOf(trimmed(text).empty() ? "1-12" : text, "[,;]")) {
        std::vector<int> ends;
        for (const std::string& end : piecesOf(range, "[-–]| to "))
            ends.push_back(parseNumber(end) ? QString::fromStdString(end).toInt() : monthNumber(end));
        if (ends.empty() || ends.size() > 2 || std::min(ends.front(), ends.back()) < 1 ||
            std::max(ends.front(), ends.back()) > 12)
            throw InputError(
                phrase("\"{}\" is not a month or a range of months. Write it like Jun-Sep, Dec.", excerpt(range)));
        for (int month = 1; month <= 12; ++month)
            if (isWithinCycle(month, ends.front(), ends.back() + 1))
                months.push_back(month);
    }
    return months;
}

std::optional<Holidays::Rule> Holidays::parse(const std::string& text) {
    if (const QDate date = QDate::fromString(QString::fromStdString(text), Qt::ISODate); date.isValid())
        return Rule{date.year(), date.month(), date.day()};
    Rule rule;
    int number = 0;
    const auto take = [](int& member, int value) { return value != 0 && std::exchange(member, value) == 0; };
    for (const std::string& word : piecesOf(lowerCase(text), R"([\s.]+)")) {
        const int digits = QString::fromStdString(word).remove(QRegularExpression("(st|nd|rd|th)$")).toInt();
        if (word != "of" && word != "in" &&
            !take(rule.weekday, positionOfName(word, "monday tuesday wednesday thursday friday saturday sunday")) &&
            !take(rule.month, monthNumber(word)) &&
            !take(number, word == "last" ? -1
                          : digits > 0   ? digits
                                         : positionOfName(word, "first second third fourth fifth")))
            return std::nullopt;
    }
    (rule.weekday > 0 ? rule.week : rule.day) = number;
    const bool exists =
        rule.weekday > 0 ? rule.month > 0 && number != 0 && number <= 5 : QDate(2024, rule.month, number).isValid();
    return exists ? std::optional(rule) : std::nullopt;
}

Holidays::Holidays(const std::string& text) {
    for (const std::string& piece : piecesOf(text, "[,;\n]")) {
        const std::optional<Rule> rule = parse(piece);
        if (!rule)
            throw InputError(phrase("\"{}\" is not a holiday. Write it like Dec 25, last Monday of May or 2026-04-03.",
                                    excerpt(piece)));
        rules_.push_back(*rule);
    }
}

bool Holidays::includes(const CivilTime& day) const {
    return std::any_of(rules_.begin(), rules_.end(), [&](const Rule& rule) {
        if (rule.month != day.month || (rule.year != 0 && rule.year != day.year))
            return false;
        if (rule.weekday == 0)
            return rule.day == day.day;
        return rule.weekday == day.weekday &&
               (rule.week < 0 ? day.day + 7 > daysInMonth(day.year, day.month) : (day.day + 6) / 7 == rule.week);
    });
}

} // namespace mgs
