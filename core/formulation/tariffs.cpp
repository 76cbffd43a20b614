#include "core/formulation/tariffs.h"

#include "core/formulation/energy_tiers.h"
#include "core/model/date_rules.h"

#include <utility>

namespace mgs {

namespace {

/// Beyond this many steps, no binaries say which of them sets the peak.
constexpr int mostStepsForExactPeaks = 200;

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
    TariffWriter(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw)
        : model_(model), grid_(grid), tariff_(model.site.grids[grid].tariff), importKw_(importKw), exportKw_(exportKw),
          months_(billingMonths(tariff_, model.site.time, model.site.skippedSteps)),
          hasExactPeaks_(rewardsDemand(tariff_) && model.steps <= mostStepsForExactPeaks) {}

    void write() {
        std::vector<Amount> charges(months_.size());
        for (size_t at = 0; at < months_.size(); ++at)
            peaksKw_.push_back(addPeaks(months_[at], charges[at]));
        Expression bill;
        std::vector<std::vector<Amount>> billedKwh(months_.size());
        for (const int at : meteringOrder(months_)) {
            billedKwh[at] = addMeter(months_[at], charges[at]);
            if (months_[at].settles)
                for (const auto& [period, kwh] : std::exchange(bankKwh_, {}))
                    bill.add(kwh.value, -tariff_.yearEndPricePerKwh);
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

    Amount peakOver(const BillingMonth& month, const std::vector<const DemandWindow*>& windows) {
        std::vector<Amount> terms;
        terms.reserve(windows.size());
        for (const DemandWindow* window : windows)
            terms.push_back(weightedAmount(window->shares, importKw_));
        return greatestOf(model_, tag("tariff_peak", month), terms, hasExactPeaks_, [&](int row, int term) {
            meterings_.push_back({row, windows[term]->shares, &BillPrices::demand});
        });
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
        return needsPeak ? greatestOf(model_, tag("tariff_peak", month), peaks, hasExactPeaks_) : 0;
    }

    Amount addRatchet(const BillingMonth& month, const Amount& peakKw) {
        if (tariff_.ratchetShare == 0)
            return peakKw;
        std::vector<Amount> terms{peakKw, tariff_.ratchetShare * month.pastPeakKw};
        for (const int earlier : month.lookedBackOn)
            terms.push_back(tariff_.ratchetShare * peaksKw_[earlier]);
        return greatestOf(model_, tag("tariff_ratchet", month), terms, hasExactPeaks_);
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

    /// Whether the model would gain by paying for energy now and keeping its surplus, which no meter allows.
    bool mayHoard() const {
        const auto& rates = tariff_.energyRates;
        const double first = rates.empty() ? 0 : rates.front().pricePerKwh;
        return tariff_.hasMinimum() || !tariff_.monthlyAdjustments.empty() || tariff_.yearEndPricePerKwh > first ||
               (tariff_.taxRate > 0 && std::min(tariff_.fixedPerMonth, tariff_.fixedPerDay) < 0) ||
               std::any_of(rates.begin(), rates.end(),
                           [&](const EnergyRate& rate) { return rate.pricePerKwh != first; });
    }

    /// Returns what each period is billed for, and takes the export credit off the charges.
    std::vector<Amount> addMeter(const BillingMonth& month, Amount& charges) {
        std::map<int, Amount> carried = std::exchange(bankKwh_, {});
        std::vector<Amount> billed;
        for (const EnergyPeriod& period : month.energy) {
            const Amount bought = meter(month, period.hours, importKw_, &BillPrices::buy);
            const Amount sold = meter(month, period.hours, exportKw_, &BillPrices::sell);
            if (tariff_.exports == ExportRule::NetBilling) {
                billed.push_back(bought);
                charges.add(sold, -tariff_.exportPrice(period.number));
                continue;
            }
            const Amount net = bought - sold - carried[period.number];
            billed.push_back(greatestOf(model_, tag("tariff_net", month), {0, net}, mayHoard()));
            if (net.least < 0)
                bankKwh_[period.heir].add({billed.back().value - net.value, std::max(0.0, -net.most), -net.least,
                                           std::max(0.0, -net.guided)});
        }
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
                                       meterings = std::move(meterings_), importKw = importKw_,
                                       exportKw = exportKw_](const Solution& solution) {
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
        });
    }

    Model& model_;
    const int grid_;
    const Tariff& tariff_;
    const std::vector<Amount>& importKw_;
    const std::vector<Amount>& exportKw_;
    const std::vector<BillingMonth> months_;
    const bool hasExactPeaks_;
    std::vector<Metering> meterings_;
    std::vector<Amount> peaksKw_;
    std::map<int, Amount> bankKwh_;
    Amount paidThisYear_;
    double yearlyFloor_ = 0;
};

} // namespace

void addTariff(Model& model, int grid, const std::vector<Amount>& importKw, const std::vector<Amount>& exportKw) {
    TariffWriter(model, grid, importKw, exportKw).write();
}

} // namespace mgs
