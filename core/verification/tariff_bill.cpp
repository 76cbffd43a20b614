#include "core/verification/tariff_bill.h"

#include "core/base/text.h"
#include "core/model/date_rules.h"
#include "core/model/tariff_calendar.h"

#include <utility>

namespace mgs {

namespace {

struct Block {
    double from;
    double price;
};

/// Fills the blocks in order.
double costOfBlocks(const std::vector<Block>& blocks, double quantity) {
    double cost = 0;
    double filled = 0;
    for (size_t at = 0; at < blocks.size(); ++at) {
        const double reach =
            std::max(filled, at + 1 < blocks.size() ? std::min(quantity, blocks[at + 1].from) : quantity);
        cost += (reach - filled) * blocks[at].price;
        filled = reach;
    }
    return cost;
}

/// `period` 0 takes every window.
DemandCharge peakOf(const BillingMonth& month, int period, const Values& importKw) {
    DemandCharge peak{.period = period, .step = -1};
    for (const DemandWindow& window : month.windows) {
        if (period != 0 && !contains(window.periods, period))
            continue;
        const double kw = weightedSum(window.shares, importKw);
        // Of the steps that a store has levelled, the first is named.
        if (peak.step < 0 || kw > peak.peakKw + 1e-5)
            peak.step = window.shares.front().step;
        peak.billedKw = peak.peakKw = std::max(peak.peakKw, kw);
    }
    return peak;
}

template <class Rate>
void chargeDemand(DemandCharge& demand, const std::vector<Rate>& rates, const BillingMonth& month,
                  const std::function<bool(const Rate&)>& applies) {
    std::vector<Block> blocks;
    for (const Rate& rate : rates)
        if (applies(rate)) {
            blocks.push_back(
                {rate.aboveKw, rate.pricePerKw * month.share * (rate.per == ChargedPer::Day ? month.days : 1)});
            demand.dearestPerKw = std::max(demand.dearestPerKw, blocks.back().price);
        }
    demand.charge = costOfBlocks(blocks, demand.billedKw);
}

class Clerk {
public:
    Clerk(const Tariff& tariff, const GridSchedule& plan, std::vector<BillingMonth> months)
        : tariff_(tariff), plan_(plan), months_(std::move(months)), bills_(months_.size()) {}

    std::vector<MonthBill> bill() {
        for (size_t at = 0; at < months_.size(); ++at)
            bills_[at].monthly = peakOf(months_[at], 0, plan_.importKw);
        for (const int at : meteringOrder(months_))
            readMeter(months_[at], bills_[at]);
        for (size_t at = 0; at < months_.size(); ++at) {
            bills_[at].steps = months_[at].steps;
            bills_[at].share = months_[at].share;
            billDemand(months_[at], bills_[at]);
            billEnergy(months_[at], bills_[at]);
            close(months_[at], bills_[at]);
        }
        return std::move(bills_);
    }

private:
    void billDemand(const BillingMonth& month, MonthBill& bill) const {
        double highestKw = month.pastPeakKw;
        for (const int earlier : month.lookedBackOn)
            highestKw = std::max(highestKw, bills_[earlier].monthly.peakKw);
        bill.monthly.billedKw = std::max(bill.monthly.peakKw, tariff_.ratchetShare * highestKw);
        chargeDemand<MonthlyDemandRate>(bill.monthly, tariff_.monthlyDemandRates, month,
                                        [&](const auto& rate) { return coversMonth(rate, month.month); });
        bill.demand = bill.monthly.charge;
        std::set<int> periods;
        for (const DemandWindow& window : month.windows)
            periods.insert(window.periods.begin(), window.periods.end());
        for (const int period : periods) {
            DemandCharge& demand = bill.byPeriod.emplace_back(peakOf(month, period, plan_.importKw));
            chargeDemand<PeriodDemandRate>(demand, tariff_.periodDemandRates, month,
                                           [&](const auto& rate) { return rate.period == period; });
            bill.demand += demand.charge;
        }
    }

    void readMeter(const BillingMonth& month, MonthBill& bill) {
        std::map<int, double> carried = std::exchange(bankKwh_, {});
        for (const EnergyPeriod& period : month.energy) {
            PeriodUse use{period.number, weightedSum(period.hours, plan_.importKw),
                          weightedSum(period.hours, plan_.exportKw)};
            use.billedKwh = use.importKwh;
            if (tariff_.exports == ExportRule::NetMetering) {
                const double offsetKwh = use.exportKwh + carried[period.number];
                use.billedKwh = std::max(0.0, use.importKwh - offsetKwh);
                bankKwh_[period.heir] += std::max(0.0, offsetKwh - use.importKwh);
            } else {
                bill.credit -= use.exportKwh * tariff_.exportPrice(period.number);
            }
            bill.importKwh += use.importKwh;
            bill.exportKwh += use.exportKwh;
            bill.billedKwh += use.billedKwh;
            bill.uses.push_back(use);
        }
        for (const auto& [period, kwh] : bankKwh_)
            bill.bankedKwh += kwh;
        if (month.settles)
            bankKwh_.clear();
    }

    /// The month's total sets the tiers, and each period fills them in proportion to its energy.
    void billEnergy(const BillingMonth& month, MonthBill& bill) const {
        for (PeriodUse& use : bill.uses) {
            std::vector<Block> blocks;
            for (const EnergyRate& rate : tariff_.energyRates) {
                const bool daily = rate.unit == TierUnit::KwhPerDay || rate.unit == TierUnit::KwhPerKwDay;
                const bool byDemand = rate.unit == TierUnit::KwhPerKw || rate.unit == TierUnit::KwhPerKwDay;
                if (rate.period == use.period)
                    blocks.push_back(
                        {rate.above * month.share * (daily ? month.days : 1) * (byDemand ? bill.monthly.billedKw : 1),
                         rate.pricePerKwh});
            }
            if (use.billedKwh > 0)
                use.charge = use.billedKwh * (costOfBlocks(blocks, bill.billedKwh) / bill.billedKwh +
                                              valueFor(tariff_.monthlyAdjustments, month.month).value_or(0));
            bill.energy += use.charge;
        }
    }

    void close(const BillingMonth& month, MonthBill& bill) {
        bill.fixed = month.share * (tariff_.fixedPerMonth + month.days * tariff_.fixedPerDay);
        const double floor = month.share * std::max(tariff_.minimumPerMonth.value_or(-infinity),
                                                    month.days * tariff_.minimumPerDay.value_or(-infinity));
        bill.minimum = std::max(0.0, floor - bill.total());
        owedThisYear_ += month.share / 12 * tariff_.minimumPerYear.value_or(-infinity) - bill.total();
        if (month.endsYear)
            bill.minimum += std::max(0.0, std::exchange(owedThisYear_, 0));
        bill.tax = tariff_.taxRate * std::max(0.0, bill.total());
        if (month.settles)
            bill.credit -= std::exchange(bill.bankedKwh, 0) * tariff_.yearEndPricePerKwh;
    }

    const Tariff& tariff_;
    const GridSchedule& plan_;
    const std::vector<BillingMonth> months_;
    std::vector<MonthBill> bills_;
    std::map<int, double> bankKwh_;
    double owedThisYear_ = 0;
};

} // namespace

const std::vector<ChargeKind>& chargeKinds() {
    static const std::vector<ChargeKind> kinds{{"energy", phrase("Energy"), &Charges::energy},
                                               {"demand", phrase("Demand"), &Charges::demand},
                                               {"fixed", phrase("Fixed"), &Charges::fixed},
                                               {"minimum", phrase("To minimum"), &Charges::minimum},
                                               {"export_credit", phrase("Export credit"), &Charges::credit},
                                               {"tax", phrase("Tax"), &Charges::tax}};
    return kinds;
}

std::vector<MonthBill> billTariff(const Tariff& tariff, const GridSchedule& plan, const Time& time, int skippedSteps) {
    return tariff.exists() ? Clerk(tariff, plan, billingMonths(tariff, time, skippedSteps)).bill()
                           : std::vector<MonthBill>();
}

Charges sumOfBills(const std::vector<MonthBill>& bills) {
    Charges sum;
    for (const MonthBill& bill : bills)
        for (const ChargeKind& kind : chargeKinds())
            sum.*kind.amount += bill.*kind.amount;
    return sum;
}

} // namespace mgs
