#include "core/model/price_rules.h"

#include "core/base/text.h"
#include "core/model/calendar.h"
#include "core/model/date_rules.h"
#include "core/model/validation.h"

namespace mgs {
namespace {

bool applyWord(const std::string& word, PriceRule& rule) {
    const std::vector<std::string> ends = split(word, '-');
    const OptionalNumber from = parseHour(ends.front());
    const OptionalNumber to = parseHour(ends.back());
    const auto isHour = [](double hour) { return hour >= 0 && hour <= 24; };
    if (word == "weekdays" || word == "weekends") {
        rule.days = word == "weekdays" ? Days::Weekdays : Days::Weekends;
    } else if (ends.size() == 2 && from && to && isHour(*from) && isHour(*to)) {
        rule.fromHour = *from;
        rule.toHour = *to;
    } else if (ends.size() <= 2 && monthNumber(ends.front()) > 0 && monthNumber(ends.back()) > 0) {
        rule.fromMonth = monthNumber(ends.front());
        rule.toMonth = monthNumber(ends.back());
    } else {
        return word.empty() || word == "all";
    }
    return true;
}

} // namespace

bool isValid(const PriceRules& tariff) {
    return std::all_of(tariff.begin(), tariff.end(), isInRange<PriceRule>);
}

OptionalNumber priceAt(const PriceRules& tariff, int month, bool weekend, double hour) {
    for (auto rule = tariff.rbegin(); rule != tariff.rend(); ++rule)
        if (covers(*rule, month, weekend, hour))
            return rule->pricePerKwh;
    return std::nullopt;
}

Values priceSeries(const PriceRules& tariff, const Time& time, const Series& otherwise) {
    const Calendar calendar(time);
    std::set<int> changes{60};
    for (const PriceRule& rule : tariff)
        for (const double hour : {rule.fromHour, rule.toHour})
            changes.insert(static_cast<int>(std::lround(hour * 60) % 60));
    Values prices(time.steps);
    for (int step = 0; step < time.steps; ++step) {
        const Seconds end = calendar.utc(step + 1);
        for (Seconds at = calendar.utc(step); at < end;) {
            const CivilTime local = civilTime(calendar.zone().toLocal(at));
            const Seconds until = std::min(end, at + Seconds{*changes.upper_bound(local.minute) - local.minute} * 60);
            prices[step] += priceAt(tariff, local.month, local.isWeekend(), local.hour + (local.minute + 0.5) / 60)
                                .value_or(otherwise.covers(time.steps) ? otherwise.at(step) : otherwise.peak()) *
                            (static_cast<double>(until - at) / (time.stepMinutes * 60));
            at = until;
        }
    }
    return prices;
}

namespace {

/// The price of each step's time that no rule covers. A step that is partly covered may already hold a blend, so it
/// takes the price of a neighbour that is wholly open.
Series openPrices(const PriceRules& tariff, const Time& time, const Series& old) {
    if (old.isConstant() || !old.covers(time.steps))
        return old;
    const Values none = priceSeries(tariff, time, 0);
    const Values all = priceSeries(tariff, time, 1);
    const auto isOpen = [&](int step) { return step >= 0 && step < time.steps && all[step] - none[step] > 1 - 1e-9; };
    Values prices(time.steps);
    for (int step = 0; step < time.steps; ++step)
        prices[step] = old.at(isOpen(step) ? step : isOpen(step + 1) ? step + 1 : isOpen(step - 1) ? step - 1 : step);
    return Series(std::move(prices));
}

} // namespace

void applyPriceRules(Case& site) {
    if (!isValid(site.time))
        return;
    for (Grid& connection : site.grids)
        for (const auto& [tariff, price] : {std::pair{&connection.buyTimeOfUse, &connection.buyPricePerKwh},
                                            {&connection.sellTimeOfUse, &connection.sellPricePerKwh}})
            if (!tariff->empty() && isValid(*tariff))
                *price = Series(priceSeries(*tariff, site.time, openPrices(*tariff, site.time, *price)));
}

PriceRule parsePriceRule(const std::string& text) {
    const size_t equals = text.find('=');
    const OptionalNumber price = parseNumber(trimmed(equals == std::string::npos ? text : text.substr(equals + 1)));
    PriceRule rule{.pricePerKwh = price.value_or(0)};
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
