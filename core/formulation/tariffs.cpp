#include "core/formulation/tariffs.h"

#include "core/formulation/energy_tiers.h"
#include "core/formulation/least_draw.h"
#include "core/model/date_rules.h"

#include <utility>

namespace mgs {

namespace {

/// Beyond this many steps, no binaries say which of them sets the peak.
constexpr int mostStepsForExactPeaks = 200;
/// Keeps a carried surplus off its column's limits, so that its row's dual is its worth to the month that receives it.
constexpr double balanceMarginKwh = 0.01;

/// A row that ties the bill to the connection's imports or exports. Its dual is their price.
struct Metering {
    int row;
    Portions portions;
    Values BillPrices::*prices;
};

Amount weightedAmount(const Portions& portions, const std::vector<Amount>& kw) {
    Amount sum;
    for (const auto& [step, weight] : portions)
        sum.add(kw[step], weight);
    return sum;
}

class TariffWriter {
public:
    TariffWriter(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw,
                 const ReliefMeter& relief)
        : model_(model), grid_(grid), tariff_(model.site.grids[grid].tariff), importKw_(importKw), exportKw_(exportKw),
          months_(billingMonths(tariff_, model.site.time, model.site.skippedSteps)),
          leastDraw_(model, model.site.grids[grid], Relief::Any),
          usualDraw_(model, model.site.grids[grid], Relief::None), relief_(relief),
          hasExactPeaks_(rewardsDemand(tariff_) && model.steps <= mostStepsForExactPeaks) {}

    void write() {
        std::vector<Amount> charges(months_.size());
        if (relief_.isUseful())
            for (const BillingMonth& month : months_)
                reliefKwh_[month.steps.begin] = relief_.addReading(model_, month.steps);
        for (size_t at = 0; at < months_.size(); ++at)
            peaksKw_.push_back(addPeaks(months_[at], charges[at]));
        Expression bill;
        std::vector<BilledEnergy> billedKwh(months_.size());
        for (const int at : meteringOrder(months_)) {
            billedKwh[at] = addMeter(at, charges[at]);
            if (months_[at].settles)
                for (const auto& [period, kwh] : std::exchange(balanceKwh_, {}))
                    bill.add(kwh.value, tariff_.yearEndPricePerKwh);
        }
        for (size_t at = 0; at < months_.size(); ++at) {
            const BillingMonth& month = months_[at];
            const Amount billingKw = addRatchet(month, peaksKw_[at]);
            charges[at].add(addDemandCharge(month, billingKw, tariff_.monthlyDemandRates,
                                            [&](const auto& rate) { return coversMonth(rate, month.month); }));
            charges[at].add(addEnergyCharge(model_, grid_, month, billedKwh[at], billingKw));
            bill += close(month, charges[at]);
        }
        model_.cost += bill;
        model_.tariffBills += bill;
        reportPrices(std::move(bill));
    }

private:
    Tag tag(const char* kind, const BillingMonth& month) const { return {kind, grid_, month.steps.begin}; }

    Amount withLeastPeak(Amount kw, const BillingMonth& month, const std::vector<const DemandWindow*>& windows) const {
        kw.knownAtLeast(leastDraw_.peakKw(windows));
        if (reliefKwh_.empty())
            return kw;
        const PeakLine line = usualDraw_.peakLine(windows);
        return kw.usuallyAtLeast(line.kw, line.kwPerKwh * reliefKwh_.at(month.steps.begin).kwh);
    }

    /// For the meter's reading: imports, less exports under net metering.
    Amount withLeastReading(Amount kwh, const BillingMonth& month, const Portions& hours) const {
        const auto leastOf = [&](const LeastDraw& draw) {
            return tariff_.exports == ExportRule::NetMetering ? draw.netKwh(hours) : draw.importKwh(hours);
        };
        kwh.knownAtLeast(leastOf(leastDraw_));
        if (reliefKwh_.empty())
            return kwh;
        return kwh.usuallyAtLeast(leastOf(usualDraw_), reliefKwh_.at(month.steps.begin).kwh);
    }

    Amount peakOver(const BillingMonth& month, const std::vector<const DemandWindow*>& windows) {
        std::vector<Amount> terms;
        terms.reserve(windows.size());
        for (const DemandWindow* window : windows)
            terms.push_back(weightedAmount(window->shares, importKw_));
        Amount peakKw = greatestOf(model_, tag("tariff_peak", month), terms, hasExactPeaks_, [&](int row, int term) {
            meterings_.push_back({row, windows[term]->shares, &BillPrices::demand});
        });
        return withLeastPeak(std::move(peakKw), month, windows);
    }

    /// Charges each demand period, and returns the month's peak if anything depends on it.
    Amount addPeaks(const BillingMonth& month, Amount& charges) {
        std::map<int, std::vector<const DemandWindow*>> windows;
        for (const DemandWindow& window : month.windows)
            for (const int period : window.periods.empty() ? std::vector{0} : window.periods)
                windows[period].push_back(&window);
        const bool needsPeak = !tariff_.monthlyDemandRates.empty() || hasTiersByDemand(tariff_);
        std::vector<Amount> peaks;
        for (const auto& each : windows)
            if (const int period = each.first; period > 0 || needsPeak) {
                peaks.push_back(peakOver(month, each.second));
                charges.add(addDemandCharge(month, peaks.back(), tariff_.periodDemandRates,
                                            [&](const auto& rate) { return period > 0 && rate.period == period; }));
            }
        if (!needsPeak)
            return 0;
        std::vector<const DemandWindow*> all;
        all.reserve(month.windows.size());
        for (const DemandWindow& window : month.windows)
            all.push_back(&window);
        return withLeastPeak(greatestOf(model_, tag("tariff_peak", month), peaks, hasExactPeaks_), month, all);
    }

    Amount addRatchet(const BillingMonth& month, const Amount& peakKw) {
        if (tariff_.ratchetShare == 0)
            return peakKw;
        std::vector<Amount> terms{peakKw, tariff_.ratchetShare * month.pastPeakKw};
        for (const int earlier : month.lookedBackOn)
            terms.push_back(tariff_.ratchetShare * peaksKw_[earlier]);
        return greatestOf(model_, tag(ratchetRowKind, month), terms, hasExactPeaks_);
    }

    /// Σ the rise in price at each tier × max(0, demand − its bound). Only a fall needs a binary.
    template <class Rate, class Applies>
    Amount addDemandCharge(const BillingMonth& month, const Amount& kw, const std::vector<Rate>& rates,
                           const Applies& applies) {
        Amount charge;
        double before = 0;
        for (const Rate& rate : rates) {
            if (!applies(rate))
                continue;
            const double price = month.share * rate.pricePerKw * (rate.per == ChargedPer::Day ? month.days : 1);
            charge.add(rate.aboveKw == 0 ? kw
                                         : greatestOf(model_, tag("tariff_demand_tier", month), {0, kw - rate.aboveKw},
                                                      price < before),
                       price - before);
            before = price;
        }
        return charge;
    }

    Amount meter(const BillingMonth& month, const Portions& hours, const std::vector<Amount>& kw,
                 Values BillPrices::*prices) {
        Amount kwh = weightedAmount(hours, kw);
        const Expression reading = model_.problem.addColumn(tag("tariff_meter", month), kwh.least, kwh.most);
        meterings_.push_back(
            {model_.problem.addRow(tag("tariff_meter", month), kwh.value - reading, 0, 0), hours, prices});
        kwh.value = reading;
        return kwh;
    }

    /// Whether a month's bill could be negative, and so escape the tax.
    bool mayEscapeTax() const {
        double least = std::min(tariff_.fixedPerMonth, tariff_.fixedPerDay);
        for (const BillingMonth& month : months_)
            for (const EnergyPeriod& period : month.energy)
                least = std::min(least, firstTierPrice(tariff_, month, period.number));
        return tariff_.taxRate > 0 && least < 0;
    }

    /// Whether the model would gain by paying for energy now and keeping its surplus, which no meter allows. Where each
    /// kWh simply costs its period's price, it gains only if that surplus could later meet a higher price.
    bool mayHoard(int at, const EnergyPeriod& period) const {
        if (tariff_.hasMinimum() || tariff_.hasEnergyTiers() || mayEscapeTax())
            return true;
        const double price = firstTierPrice(tariff_, months_[at], period.number);
        for (int heir = period.heir; !months_[at].settles;) {
            at = (at + 1) % countOf(months_);
            if (firstTierPrice(tariff_, months_[at], heir) > price)
                return true;
            const auto& periods = months_[at].energy;
            heir = std::find_if(periods.begin(), periods.end(), [&](const EnergyPeriod& each) {
                       return each.number == heir;
                   })->heir;
        }
        return tariff_.yearEndPricePerKwh > price;
    }

    /// Each period's balance gets a column in the month that receives it, so that one row alone joins the two months.
    std::map<int, Amount> carryInto(const BillingMonth& month) {
        std::map<int, Amount> carried = std::exchange(balanceKwh_, {});
        for (auto& [period, kwh] : carried) {
            const Expression opening = model_.problem.addColumn(
                tag(surplusRowKind, month), kwh.least - balanceMarginKwh, kwh.most + balanceMarginKwh);
            model_.problem.addRow(tag(surplusRowKind, month), kwh.value - opening, 0, 0);
            kwh.value = opening;
        }
        return carried;
    }

    /// Bills max(0, net), and carries min(0, net) on.
    Amount billNet(int at, const EnergyPeriod& period, const Amount& netKwh) {
        Amount billedKwh = greatestOf(model_, tag("tariff_net", months_[at]), {0, netKwh}, mayHoard(at, period));
        if (netKwh.least < 0) {
            Amount leftKwh(netKwh.value - billedKwh.value, netKwh.least, std::min(0.0, netKwh.most),
                           std::min(0.0, netKwh.guided));
            balanceKwh_[period.heir].add(leftKwh.usuallyAtLeast(netKwh.usualLeast, netKwh.relief));
        }
        return billedKwh;
    }

    /// Returns what the month is billed for, and takes the export credit off the charges.
    BilledEnergy addMeter(int at, Amount& charges) {
        const BillingMonth& month = months_[at];
        std::map<int, Amount> carried = carryInto(month);
        BilledEnergy billed;
        Amount allReadingsKwh;
        for (const EnergyPeriod& period : month.energy) {
            const Amount bought = meter(month, period.hours, importKw_, &BillPrices::buy);
            const Amount sold = meter(month, period.hours, exportKw_, &BillPrices::sell);
            const bool isNetted = tariff_.exports == ExportRule::NetMetering;
            const Amount reading = withLeastReading(isNetted ? bought - sold : bought, month, period.hours);
            allReadingsKwh.add(reading);
            billed.add(isNetted ? billNet(at, period, reading + carried[period.number]) : reading);
            if (!isNetted)
                charges.add(sold, -tariff_.exportPrice(period.number));
        }

        // A store can empty itself into any one period, but not into all of them.
        Portions allHours;
        for (int step = month.steps.begin; step < month.steps.end; ++step)
            allHours.push_back({step, model_.hours});
        Amount netKwh = withLeastReading(allReadingsKwh, month, allHours);
        for (const auto& [period, kwh] : carried)
            netKwh.add(kwh);
        billed.totalKwh.usuallyAtLeast(netKwh.usualLeast, netKwh.relief).knownAtLeast(netKwh.least);
        return billed;
    }

    /// Fixed and minimum charges, and tax.
    Expression close(const BillingMonth& month, const Amount& charges) {
        Amount due = charges + month.share * (tariff_.fixedPerMonth + month.days * tariff_.fixedPerDay);
        if (tariff_.minimumPerMonth || tariff_.minimumPerDay)
            due = greatestOf(model_, tag("tariff_minimum", month),
                             {due, month.share * std::max(tariff_.minimumPerMonth.value_or(0),
                                                          month.days * tariff_.minimumPerDay.value_or(0))},
                             false);
        yearlyFloor_ += month.share / 12 * tariff_.minimumPerYear.value_or(0);
        if (tariff_.minimumPerYear && month.endsYear)
            due = greatestOf(model_, tag("tariff_minimum", month),
                             {due, std::exchange(yearlyFloor_, 0) - paidThisYear_}, false);
        paidThisYear_ = month.endsYear ? 0 : paidThisYear_ + due;
        Expression bill = due.value;
        if (tariff_.taxRate > 0)
            bill.add(greatestOf(model_, tag("tariff_tax", month), {0, due}, false).value, tariff_.taxRate);
        return bill;
    }

    /// At a linear problem's optimum, the bill less these prices' worth is the least that it is for any exchange.
    void reportPrices(Expression bill) {
        model_.finishers.emplace_back([&model = model_, grid = grid_, bill = std::move(bill),
                                       meterings = std::move(meterings_), reliefKwh = std::move(reliefKwh_),
                                       importKw = importKw_, exportKw = exportKw_](const Solution& solution) {
            if (solution.duals.empty())
                return;
            BillPrices& prices = model.billPrices[grid] = {Values(model.steps), Values(model.steps),
                                                           Values(model.steps), bill.valueAt(solution.values)};
            for (const Metering& metering : meterings)
                for (const auto& [step, weight] : metering.portions) {
                    const bool sells = metering.prices == &BillPrices::sell;
                    const double cost = -solution.duals[metering.row] * weight;
                    (prices.*metering.prices)[step] += (sells ? -cost : cost) / model.hours;
                    prices.fixed -= cost * (sells ? exportKw : importKw)[step].value.valueAt(solution.values);
                }
            for (const auto& [step, reading] : reliefKwh)
                reading.addToPrices(prices, solution);
        });
    }

    Model& model_;
    const int grid_;
    const Tariff& tariff_;
    const std::vector<Amount>& importKw_;
    const std::vector<Amount>& exportKw_;
    const std::vector<BillingMonth> months_;
    const LeastDraw leastDraw_, usualDraw_;
    const ReliefMeter& relief_;
    const bool hasExactPeaks_;
    std::vector<Metering> meterings_;
    std::map<int, ReliefReading> reliefKwh_; ///< By a month's first step; empty if it is of no use.
    std::vector<Amount> peaksKw_;
    std::map<int, Amount> balanceKwh_; ///< For each period, what net metering carries on. A surplus is negative.
    Amount paidThisYear_;
    double yearlyFloor_ = 0;
};

} // namespace

void addTariff(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw,
               const ReliefMeter& relief) {
    TariffWriter(model, grid, importKw, exportKw, relief).write();
}

} // namespace mgs
