#include "core/model/tariff.h"

#include "core/base/text.h"
#include "core/model/calendar.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

int monthNumber(const std::string& name) {
    const std::vector<std::string> months = split("jan feb mar apr may jun jul aug sep oct nov dec", ' ');
    const auto found = std::find(months.begin(), months.end(), name.substr(0, 3));
    return found == months.end() ? 0 : static_cast<int>(found - months.begin()) + 1;
}

bool applyWord(const std::string& word, TariffRule& rule) {
    const std::vector<std::string> ends = split(word, '-');
    const OptionalNumber from = parseNumber(ends.front());
    const OptionalNumber to = parseNumber(ends.back());
    const auto isHour = [](double hour) { return hour >= 0 && hour <= 24 && hour == std::floor(hour); };
    if (word == "weekdays" || word == "weekends") {
        rule.days = word == "weekdays" ? Days::Weekdays : Days::Weekends;
    } else if (ends.size() == 2 && from && to && isHour(*from) && isHour(*to)) {
        rule.fromHour = static_cast<int>(*from);
        rule.toHour = static_cast<int>(*to);
    } else if (ends.size() <= 2 && monthNumber(ends.front()) > 0 && monthNumber(ends.back()) > 0) {
        rule.fromMonth = monthNumber(ends.front());
        rule.toMonth = monthNumber(ends.back());
    } else {
        return word.empty() || word == "all";
    }
    return true;
}

} // namespace

bool isValid(const Tariff& tariff) {
    return std::all_of(tariff.begin(), tariff.end(), [](const TariffRule& rule) {
        return std::min(rule.fromMonth, rule.toMonth) >= 1 && std::max(rule.fromMonth, rule.toMonth) <= 12 &&
               rule.days >= Days::All && rule.days <= Days::Weekends && std::min(rule.fromHour, rule.toHour) >= 0 &&
               std::max(rule.fromHour, rule.toHour) <= 24;
    });
}

double priceAt(const Tariff& tariff, int month, bool weekend, int hour) {
    const auto within = [](int value, int first, int end) {
        return first < end ? first <= value && value < end : value >= first || value < end;
    };
    for (auto rule = tariff.rbegin(); rule != tariff.rend(); ++rule)
        if (within(month, rule->fromMonth, rule->toMonth + 1) && within(hour, rule->fromHour, rule->toHour) &&
            rule->days != (weekend ? Days::Weekdays : Days::Weekends))
            return rule->pricePerKwh;
    return 0;
}

Values priceSeries(const Tariff& tariff, const Time& time) {
    const Calendar calendar(time);
    Values prices(time.steps);
    for (int step = 0; step < time.steps; ++step) {
        const Seconds end = calendar.utc(step + 1);
        for (Seconds at = calendar.utc(step); at < end;) {
            const CivilTime local = civilTime(calendar.zone().toLocal(at));
            const Seconds until = std::min(end, at + Seconds{60 - local.minute} * 60);
            prices[step] += priceAt(tariff, local.month, local.isWeekend(), local.hour) *
                            (static_cast<double>(until - at) / (time.stepMinutes * 60));
            at = until;
        }
    }
    return prices;
}

void applyTariffs(Case& site) {
    if (!isValid(site.time))
        return;
    for (Grid& connection : site.grids)
        for (const auto& [tariff, price] : {std::pair{&connection.buyTimeOfUse, &connection.buyPricePerKwh},
                                            {&connection.sellTimeOfUse, &connection.sellPricePerKwh}})
            if (!tariff->empty() && isValid(*tariff))
                *price = Series(priceSeries(*tariff, site.time));
}

TariffRule parseTariffRule(const std::string& text) {
    const size_t equals = text.find('=');
    const OptionalNumber price = parseNumber(trimmed(equals == std::string::npos ? text : text.substr(equals + 1)));
    TariffRule rule{.pricePerKwh = price.value_or(0)};
    bool understood = price.has_value();
    for (const std::string& word : split(lowerCase(equals == std::string::npos ? "" : text.substr(0, equals)), ' '))
        understood = understood && applyWord(word, rule);
    if (!understood)
        throw InputError(
            phrase("\"{}\" is not a tariff rule. Write a price, or a rule like \"weekdays 17-21 nov-feb=0.42\".",
                   excerpt(text)));
    return rule;
}

} // namespace mgs
