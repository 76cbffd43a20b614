#include "core/formulation/bill_prices.h"

#include "core/model/tariff_calendar.h"
#include "core/verification/tariff_bill.h"

namespace mgs {

BillPrices BillPrices::blend(const BillPrices& other, double weight) const {
    BillPrices mix = *this;
    if (other.buy.size() != buy.size() || !other.neverExceedBill)
        return mix;
    for (const auto list : {&BillPrices::buy, &BillPrices::sell, &BillPrices::demand})
        for (size_t step = 0; step < buy.size(); ++step)
            (mix.*list)[step] = std::lerp((this->*list)[step], (other.*list)[step], weight);
    mix.reliefRebate.resize(std::max(reliefRebate.size(), other.reliefRebate.size()));
    for (size_t step = 0; step < mix.reliefRebate.size(); ++step)
        mix.reliefRebate[step] =
            std::lerp(mix.reliefRebate[step], other.reliefRebate.empty() ? 0 : other.reliefRebate[step], weight);
    mix.reliefAllowance = std::lerp(reliefAllowance, other.reliefAllowance, weight);
    mix.fixed = std::lerp(fixed, other.fixed, weight);
    return mix;
}

BillPrices listedBillPrices(const Tariff& tariff, const Time& time) {
    Grid bare;
    bare.tariff = tariff;
    auto [buy, sell] = listedPrices(bare, time);
    BillPrices prices{std::move(buy), std::move(sell), Values(time.steps)};
    for (const BillingMonth& month : tariff.exists() ? billingMonths(tariff, time) : std::vector<BillingMonth>())
        prices.fixed += (1 + tariff.taxRate) * month.share * (tariff.fixedPerMonth + month.days * tariff.fixedPerDay);
    return prices;
}

Instance::PeakLimit peakLimitOf(const Tariff& tariff, const GridSchedule& plan, const Time& time) {
    Instance::PeakLimit limit{Values(time.steps, infinity), Values(time.steps)};
    if (!tariff.hasDemandCharges())
        return limit;
    const std::vector<BillingMonth> months = billingMonths(tariff, time);
    const std::vector<MonthBill> bills = billTariff(tariff, plan, time);
    for (size_t at = 0; at < months.size(); ++at) {
        std::vector<DemandCharge> charges = bills[at].byPeriod;
        charges.push_back(bills[at].monthly);
        for (const DemandWindow& window : months[at].windows)
            for (const DemandCharge& charge : charges)
                if (charge.dearestPerKw > 0 && (charge.period == 0 || contains(window.periods, charge.period)))
                    for (const auto& [step, share] : window.shares) {
                        limit.kw[step] = std::max(plan.importKw[step], std::min(limit.kw[step], charge.peakKw));
                        limit.pricePerKw[step] += share * charge.dearestPerKw * (1 + tariff.taxRate);
                    }
    }
    return limit;
}

} // namespace mgs
