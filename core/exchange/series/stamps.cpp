#include "core/exchange/series/stamps.h"

#include "core/base/text.h"

namespace mgs {
namespace {

bool isDigit(char letter) {
    return letter >= '0' && letter <= '9';
}
bool isLetter(char letter) {
    return (letter >= 'a' && letter <= 'z') || (letter & 0x80) != 0;
}

/// English, German, French, Spanish, Italian and Dutch, by their first letters.
int monthNamed(std::string_view word) {
    static const std::vector<std::string> stems =
        split("jan ene gen jän|feb fév fev|mar mär mrz mrt maa|apr avr abr|may mai mei mag|jun juin giu|jul juil "
              "lug|aug aoû aou ago|sep set|oct okt ott|nov|dec dez déc dic",
              '|');
    for (int month = 0; word.size() >= 3 && word.size() <= 10 && month < 12; ++month)
        for (const std::string& stem : split(stems[month], ' '))
            if (word.starts_with(stem))
                return month + 1;
    return 0;
}

class StampScanner {
public:
    explicit StampScanner(std::string_view text) : text_(lowerCase(text)) {
        for (const auto& [from, to] : {std::pair<std::string_view, std::string_view>{"\u00a0", " "},
                                       {"\u202f", " "},
                                       {"–", "-"},
                                       {"年", "-"},
                                       {"月", "-"},
                                       {"日", " "}})
            for (size_t at = text_.find(from); at != std::string::npos; at = text_.find(from))
                text_.replace(at, from.size(), to);
    }

    std::optional<Stamp> scan() {
        skip(" ");
        if (const size_t start = at_; !readDate()) {
            at_ = start;
            stamp_ = {};
        }
        skip(" ,t_:");
        readTime();
        if (!stamp_.hasDate() && !stamp_.secondOfDay)
            return std::nullopt;
        skip(" ");
        if (at_ == text_.size())
            return stamp_;
        readZoneName();
        if (at_ == text_.size())
            return stamp_;
        // What may follow is the other end of a range, or the name of a zone.
        const std::string_view rest = std::string_view(text_).substr(at_);
        stamp_.isRange = rest.starts_with('-') || rest.starts_with("to ") || rest.starts_with("bis ") ||
                         (rest.starts_with('/') && rest.size() > 10);
        if (stamp_.isRange ||
            (stamp_.secondOfDay && rest.size() <= 10 && std::none_of(rest.begin(), rest.end(), isDigit)))
            return stamp_;
        return std::nullopt;
    }

private:
    struct Number {
        std::int64_t value = 0;
        int digits = 0;
    };

    char peek(size_t ahead = 0) const { return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0'; }
    void skip(std::string_view letters) { at_ = std::min(text_.find_first_not_of(letters, at_), text_.size()); }
    bool take(std::string_view token) {
        const bool next = std::string_view(text_).substr(at_).starts_with(token);
        at_ += next ? token.size() : 0;
        return next;
    }
    Number number() {
        Number read;
        for (; isDigit(peek()) && read.digits < 15; ++at_, ++read.digits)
            read.value = read.value * 10 + (peek() - '0');
        return read;
    }
    std::string_view word() {
        const size_t start = at_;
        while (isLetter(peek()))
            ++at_;
        return std::string_view(text_).substr(start, at_ - start);
    }

    bool readCompact(Number packed) {
        if (packed.digits > 8)
            at_ -= packed.digits - 8;
        const int date = static_cast<int>(packed.value / static_cast<std::int64_t>(std::pow(10, packed.digits - 8)));
        stamp_.date = {date / 10000, date / 100 % 100, date % 100};
        stamp_.order = DateOrder::YearFirst;
        return stamp_.date[0] >= 1950 && stamp_.date[0] <= 2100 &&
               midnightOf(stamp_.date[0], stamp_.date[1], stamp_.date[2]);
    }

    bool readDate() {
        // A weekday's name may lead.
        if (const size_t start = at_; isLetter(peek())) {
            const std::string_view first = word();
            if (monthNamed(first) > 0 || first.size() > 10)
                at_ = start;
            skip(" .,");
        }
        std::array<Number, 3> parts;
        int named = -1;
        int count = 0;
        std::string marks;
        for (; count < 3; ++count) {
            const size_t before = at_;
            if (count > 0)
                skip(count == 2 && named < 0 ? "./-" : " ./-,");
            const std::string between = text_.substr(before, at_ - before);
            if (count == 2 && named < 0 && between.starts_with('.'))
                skip(" ");
            if (isLetter(peek()) && count < 2 && named < 0) {
                parts[count].value = monthNamed(word());
                named = count;
            } else if ((parts[count] = number()).digits == 0 ||
                       (count == 2 && peek() == ':' && parts[count].digits <= 2 && between.ends_with(' '))) {
                parts[count] = {};
                at_ = before;
                break;
            }
            if (count == 0 && parts[0].digits >= 8 && parts[0].digits % 2 == 0)
                return peek() != '.' && peek() != ',' && readCompact(parts[0]);
            if (parts[count].digits > 4 || (named < 0 && count > 0 && trimmed(between).size() != 1))
                return false;
            for (const char* ending : {"st", "nd", "rd", "th"})
                take(ending);
            marks += trimmed(between);
        }
        // With no year, only "01/31" and "31 Jan" are dates: "1.5" and "00-01" are not.
        if (count < 2 || (count == 2 && named < 0 && marks != "/") || (count == 3 && named < 0 && marks[0] != marks[1]))
            return false;
        stamp_.order = parts[0].digits == 4 ? DateOrder::YearFirst
                       : named == 0         ? DateOrder::MonthFirst
                       : named == 1         ? DateOrder::DayFirst
                                            : DateOrder::Unknown;
        stamp_.dotted = marks == "..";
        for (int part = 0; part < 3; ++part)
            stamp_.date[part] = static_cast<int>(parts[part].value);
        if (count == 3 && stamp_.order != DateOrder::YearFirst && parts[2].digits == 2)
            stamp_.date[2] += stamp_.date[2] < 70 ? 2000 : 1900;
        if (stamp_.order == DateOrder::Unknown && std::max(stamp_.date[0], stamp_.date[1]) > 12)
            stamp_.order = stamp_.date[0] > 12 ? DateOrder::DayFirst : DateOrder::MonthFirst;
        const auto [year, month, day] = stamp_.civil(DateOrder::DayFirst);
        return month >= 1 && month <= 12 && day >= 1 && day <= 31 && (count == 2 || (year >= 1900 && year <= 2500));
    }

    void readTime() {
        const size_t start = at_;
        const Number lead = number();
        std::array<std::int64_t, 3> clock{lead.value, 0, 0};
        bool certain = stamp_.hasDate();
        if (certain && (lead.digits == 4 || lead.digits == 6)) {
            clock = lead.digits == 4 ? std::array<std::int64_t, 3>{lead.value / 100, lead.value % 100, 0}
                                     : std::array{lead.value / 10000, lead.value / 100 % 100, lead.value % 100};
        } else {
            for (int part = 1; part < 3 && (peek() == ':' || (stamp_.hasDate() && (peek() == '.' || peek() == 'h'))) &&
                               isDigit(peek(1));
                 ++part, certain = true) {
                ++at_;
                clock[part] = number().value;
            }
        }
        if (certain && peek() == '.' && isDigit(peek(1)))
            clock[2] += take(".") && peek() >= '5' ? 1 : 0;
        skip(certain ? "0123456789" : "");
        const size_t end = at_;
        skip(" ");
        const bool afternoon = take("pm") || take("p.m.");
        if (afternoon || take("am") || take("a.m.")) {
            clock[0] = clock[0] % 12 + (afternoon ? 12 : 0);
            certain = true;
        }
        // "00 - 01" is an hour.
        if (!certain && lead.digits <= 2 && peek() == '-')
            certain = parseNumber(trimmed(text_.substr(at_ + 1))) == static_cast<double>(lead.value + 1) ||
                      (lead.value == 23 && text_.ends_with("00"));
        if (lead.digits == 0 || !certain || clock[0] > 24 || clock[1] > 59 || clock[2] > 60 ||
            (clock[0] == 24 && clock[1] > 0)) {
            at_ = start;
            return;
        }
        stamp_.secondOfDay = static_cast<int>(clock[0] * 3600 + clock[1] * 60 + clock[2]);
        if (stamp_.hasDate())
            readOffset(at_ == end);
    }

    /// CST is left out, since it means several things.
    void readZoneName() {
        static const std::map<std::string, int, std::less<>> hours{
            {"cet", 1},  {"cest", 2}, {"mez", 1},  {"mesz", 2},  {"eet", 2},  {"eest", 3}, {"wet", 0},
            {"west", 1}, {"bst", 1},  {"utc", 0},  {"est", -5},  {"edt", -4}, {"cdt", -5}, {"mst", -7},
            {"mdt", -6}, {"pst", -8}, {"pdt", -7}, {"aest", 10}, {"aedt", 11}};
        const size_t start = at_;
        skip("(");
        const auto found = hours.find(word());
        skip(") ");
        if (found == hours.end() || !stamp_.hasDate() || !stamp_.secondOfDay)
            at_ = start;
        else
            stamp_.offsetSeconds = stamp_.offsetSeconds.value_or(found->second * 3600);
    }

    void readOffset(bool touchesTime) {
        skip(" ");
        const size_t start = at_;
        const bool named = take("z") || take("utc") || take("gmt");
        if (named)
            stamp_.offsetSeconds = 0;
        const int sign = take("+") ? 1 : isDigit(peek(1)) && take("-") ? -1 : 0;
        if (sign == 0)
            return;
        const Number hours = number();
        const std::int64_t minutes = hours.digits == 4 ? hours.value / 100 * 60 + hours.value % 100
                                                       : hours.value * 60 + (take(":") ? number().value : 0);
        // "2024-01-01 00:00-01:00" ends an hour's range; an offset behind UTC comes with a T, seconds, or four digits.
        const bool range = sign < 0 && !named && hours.digits != 4 &&
                           (!touchesTime || (!contains(text_, 't') && std::count(text_.begin(), text_.end(), ':') < 3));
        if (range || minutes > 14 * 60)
            at_ = start;
        else
            stamp_.offsetSeconds = sign * static_cast<int>(minutes) * 60;
    }

    std::string text_;
    size_t at_ = 0;
    Stamp stamp_;
};

} // namespace

std::array<int, 3> Stamp::civil(DateOrder fallback) const {
    const DateOrder used = order == DateOrder::Unknown ? fallback : order;
    if (used == DateOrder::YearFirst && order == used)
        return date;
    return used == DateOrder::MonthFirst ? std::array{date[2], date[0], date[1]}
                                         : std::array{date[2], date[1], date[0]};
}

std::optional<Stamp> parseStamp(std::string_view text) {
    return text.size() < 3 || text.size() > 80 ? std::nullopt : StampScanner(text).scan();
}

} // namespace mgs
