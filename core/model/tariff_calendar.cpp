#include "core/model/tariff_calendar.h"

#include "core/model/date_rules.h"

#include <numeric>

namespace mgs {

namespace {

constexpr double leapYearHours = 8784;

/// The minutes of the day, with its end, at which some rule begins or ends.
std::set<int> changeMinutes(std::initializer_list<const std::vector<PeriodRule>*> lists) {
    std::set<int> minutes{0, 24 * 60};
    for (const auto* rules : lists)
        for (const PeriodRule& rule : *rules)
            minutes.insert(
                {static_cast<int>(std::lround(rule.fromHour * 60)), static_cast<int>(std::lround(rule.toHour * 60))});
    return minutes;
}

void extend(Portions& portions, int step, double weight) {
    if (portions.empty() || portions.back().step != step)
        portions.push_back({step, 0});
    portions.back().weight += weight;
}

/// Cuts each step wherever a period or a demand window may change.
void fillPeriods(BillingMonth& month, const Tariff& tariff, const Calendar& calendar, int stepMinutes) {
    const Holidays holidays(tariff.holidays);
    std::set<int> cuts = changeMinutes({&tariff.energyPeriods, &tariff.demandPeriods});
    const int window = static_cast<int>(tariff.demandWindowMinutes.value_or(0));
    const bool averages = window > stepMinutes;
    // Clocks change on the hour.
    for (int minute = 0; minute < 24 * 60; ++minute)
        if (minute % 60 == 0 || (averages && minute % window == 0))
            cuts.insert(minute);
    std::map<int, Portions> hours;
    for (int step = month.steps.begin; step < month.steps.end; ++step)
        for (Seconds at = calendar.utc(step); at < calendar.utc(step + 1);) {
            const CivilTime local = civilTime(calendar.zone().toLocal(at));
            const int minute = 60 * local.hour + local.minute;
            const Seconds until =
                std::min(calendar.utc(step + 1), at + Seconds{*cuts.upper_bound(minute) - minute} * 60);
            const bool weekend = local.isWeekend() || holidays.includes(local);
            const double hour = (minute + 0.5) / 60;
            const double length = static_cast<double>(until - at) / 3600;
            extend(hours[periodAt(tariff.energyPeriods, local.month, weekend, hour, 1)], step, length);
            if (month.windows.empty() || (averages ? minute % window == 0 : at == calendar.utc(step)))
                month.windows.emplace_back();
            DemandWindow& open = month.windows.back();
            extend(open.shares, step, length);
            if (const int period = periodAt(tariff.demandPeriods, local.month, weekend, hour, 0);
                period > 0 && !contains(open.periods, period))
                open.periods.push_back(period);
            at = until;
        }
    for (auto& [number, portions] : hours)
        month.energy.push_back({number, std::move(portions)});
    for (DemandWindow& each : month.windows) {
        double length = 0;
        for (const Portion& portion : each.shares)
            length += portion.weight;
        for (Portion& portion : each.shares)
            portion.weight /= length;
    }
}

int heirOf(const Tariff& tariff, int period, int month, const BillingMonth& next) {
    std::map<int, int> overlaps;
    for (const EnergyPeriod& each : next.energy)
        overlaps[each.number] = 0;
    if (overlaps.contains(period))
        return period;
    for (const bool weekend : {false, true})
        for (int quarter = 0; quarter < 96; ++quarter)
            if (const double hour = (quarter + 0.5) / 4;
                periodAt(tariff.energyPeriods, month, weekend, hour, 1) == period)
                if (const auto found = overlaps.find(periodAt(tariff.energyPeriods, next.month, weekend, hour, 1));
                    found != overlaps.end())
                    found->second += weekend ? 2 : 5;
    return std::max_element(overlaps.begin(), overlaps.end(),
                            [](const auto& left, const auto& right) { return left.second < right.second; })
        ->first;
}

void lookBack(std::vector<BillingMonth>& months, const Tariff& tariff, bool isWholeYear) {
    const std::vector<int> season = parseMonths(tariff.ratchetSeason);
    for (int at = 0; at < countOf(months); ++at)
        for (int back = 1; back <= tariff.ratchetMonths; ++back) {
            BillingMonth& month = months[at];
            const int named = ((month.month - 1 - back) % 12 + 12) % 12 + 1;
            const int source = at - back >= 0                              ? at - back
                               : isWholeYear && tariff.pastPeaksKw.empty() ? ((at - back) % 12 + 12) % 12
                                                                           : -1;
            if (!contains(season, named) || source == at || source >= countOf(months))
                continue;
            if (source < 0)
                month.pastPeakKw = std::max(month.pastPeakKw, valueFor(tariff.pastPeaksKw, named).value_or(0));
            else if (!contains(month.lookedBackOn, source))
                month.lookedBackOn.push_back(source);
        }
}

} // namespace

int periodAt(const std::vector<PeriodRule>& rules, int month, bool weekend, double hour, int otherwise) {
    const auto found = std::find_if(rules.rbegin(), rules.rend(),
                                    [&](const PeriodRule& rule) { return covers(rule, month, weekend, hour); });
    return found == rules.rend() ? otherwise : found->period;
}

std::set<int> periodsInUse(const std::vector<PeriodRule>& rules, int otherwise) {
    std::set<int> periods;
    for (const int minute : changeMinutes({&rules}))
        for (int month = 1; month <= 12 && minute < 24 * 60; ++month)
            for (const bool weekend : {false, true})
                periods.insert(periodAt(rules, month, weekend, (minute + 0.5) / 60, otherwise));
    return periods;
}

std::vector<BillingMonth> billingMonths(const Tariff& tariff, const Time& time, int skippedSteps) {
    const Calendar calendar(time, skippedSteps);
    std::vector<BillingMonth> months;
    for (const Span steps : calendar.months()) {
        const CivilTime first = calendar.civil(steps.begin);
        BillingMonth& month =
            months.emplace_back(BillingMonth{steps, first.month, daysInMonth(first.year, first.month)});
        const Seconds begins = calendar.local(steps.begin) - calendar.local(steps.begin) % 60 -
                               ((first.day - 1) * 1440 + first.hour * 60 + first.minute) * Seconds{60};
        const Seconds length =
            calendar.zone().toUtc(begins + month.days * secondsPerDay) - calendar.zone().toUtc(begins);
        month.share =
            static_cast<double>(calendar.utc(steps.end) - calendar.utc(steps.begin)) / static_cast<double>(length);
        month.settles = month.month == tariff.settlementMonth || steps.end == time.steps;
        month.endsYear = steps.end == time.steps || (time.hours() > leapYearHours && months.size() % 12 == 0);
        fillPeriods(month, tariff, calendar, time.stepMinutes);
    }
    if (time.hours() >= 364 * 24 && time.hours() <= leapYearHours)
        if (const auto first =
                std::find_if(months.begin(), months.end(), [](const BillingMonth& each) { return each.settles; });
            first + 1 != months.end())
            months.back().settles = false;
    for (size_t at = 0; at < months.size(); ++at)
        for (EnergyPeriod& period : months[at].energy)
            period.heir = heirOf(tariff, period.number, months[at].month, months[(at + 1) % months.size()]);
    if (tariff.ratchetShare > 0)
        lookBack(months, tariff, time.hours() >= 364 * 24);
    return months;
}

std::vector<int> meteringOrder(const std::vector<BillingMonth>& months) {
    std::vector<int> order(months.size());
    std::iota(order.begin(), order.end(), 0);
    std::rotate(order.begin(),
                std::find_if(order.rbegin(), order.rend(), [&](int at) { return months[at].settles; }).base(),
                order.end());
    return order;
}

ListedRates listedRates(const Tariff& tariff, const Time& time, int skippedSteps) {
    ListedRates rates{Values(time.steps), Values(time.steps), Values(time.steps)};
    for (const BillingMonth& month :
         tariff.exists() ? billingMonths(tariff, time, skippedSteps) : std::vector<BillingMonth>())
        for (const EnergyPeriod& period : month.energy) {
            Values prices;
            for (const EnergyRate& rate : tariff.energyRates)
                if (rate.period == period.number)
                    prices.push_back(rate.pricePerKwh);
            const double adjustment = valueFor(tariff.monthlyAdjustments, month.month).value_or(0);
            const double first = (prices.empty() ? 0 : prices.front()) + adjustment;
            const double least = minOf(prices) + adjustment;
            const double credit = tariff.exports == ExportRule::NetMetering ? first : tariff.exportPrice(period.number);
            for (const auto& [step, hours] : period.hours) {
                rates.firstTier[step] += first * (hours / time.stepHours());
                rates.leastTier[step] += least * (hours / time.stepHours());
                rates.credit[step] += credit * (hours / time.stepHours());
            }
        }
    return rates;
}

ListedPrices listedPrices(const Grid& connection, const Time& time, int skippedSteps) {
    ListedRates rates = listedRates(connection.tariff, time, skippedSteps);
    ListedPrices prices{std::move(rates.firstTier), std::move(rates.credit)};
    const double taxed = 1 + connection.tariff.taxRate;
    for (int step = 0; step < time.steps; ++step) {
        prices.buy[step] =
            taxed * prices.buy[step] + connection.buyPricePerKwh.at(step) + connection.importFeePerKwh.at(step);
        prices.sell[step] =
            taxed * prices.sell[step] + connection.sellPricePerKwh.at(step) - connection.exportFeePerKwh.at(step);
    }
    return prices;
}

namespace {

bool earnsCredit(const Grid& connection) {
    return connection.maxExportKw > 0 && connection.tariff.paysForExports();
}

} // namespace

bool taxesOnlyPositiveBills(const Grid& connection) {
    const Tariff& tariff = connection.tariff;
    const bool mayBeNegative = earnsCredit(connection) || std::min(tariff.fixedPerMonth, tariff.fixedPerDay) < 0 ||
                               std::any_of(tariff.energyRates.begin(), tariff.energyRates.end(),
                                           [](const EnergyRate& rate) { return rate.pricePerKwh < 0; }) ||
                               std::any_of(tariff.monthlyAdjustments.begin(), tariff.monthlyAdjustments.end(),
                                           [](const Keyed& row) { return row.value < 0; });
    return mayBeNegative && tariff.taxRate > 0;
}

bool isStepwiseButForDemand(const Grid& connection) {
    const Tariff& tariff = connection.tariff;
    const bool isNetMetered = earnsCredit(connection) && tariff.exports == ExportRule::NetMetering;
    return !tariff.hasEnergyTiers() && !tariff.hasMinimum() && !isNetMetered && !taxesOnlyPositiveBills(connection);
}

bool isStepwise(const Grid& connection) {
    return !connection.tariff.hasDemandCharges() && isStepwiseButForDemand(connection);
}

bool hasTariff(const Case& site) {
    return std::any_of(site.grids.begin(), site.grids.end(),
                       [](const Grid& connection) { return connection.tariff.exists(); });
}

} // namespace mgs
