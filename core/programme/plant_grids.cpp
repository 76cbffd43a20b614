// Grid connections as ports. Contracts and tariffs tie a billing period together, so they are priced or followed.
#include "core/model/stored_carriers.h"
#include "core/model/tariff_calendar.h"
#include "core/programme/plant_draft.h"

namespace mgs {

namespace {

class GridPortWriter {
public:
    GridPortWriter(PlantDraft& draft, int index)
        : draft_(draft), site_(draft.site), decoupling_(draft.decoupling), plant_(draft.plant), index_(index),
          connection_(site_.grids[index]), bus_(draft.buses(connection_.bus)),
          follows_(decoupling_.followed != nullptr && !decoupling_.leavesPeaksOpen), bill_(billPrices()),
          peakImportKw_(peakImportLimitsKw()) {}

    void write() {
        std::vector<Terms>& terms = draft_.addFirmPort(Port::Role::Grid, index_, bus_);
        if (!follows_)
            plant_.constantCost += bill_.fixed + bill_.reliefAllowance;
        for (const Span period : Calendar(site_.time).billingPeriods(connection_.billingPeriod)) {
            const Values contractPrices = priceContract(period);
            const double mostKw = mostExchangeKw(period);
            for (int step = period.begin; step < period.end; ++step)
                if (isConnected(site_, connection_, step))
                    terms[step] = enterStep(step, contractPrices[step - period.begin], mostKw);
        }
    }

private:
    /// The tariff as a price for each step: the Lagrangian prices if it needs them and has them, or else as listed.
    BillPrices billPrices() const {
        const BillPrices* priced = draft_.pricedBill(index_);
        return priced != nullptr ? *priced : listedBillPrices(connection_.tariff, site_.time);
    }

    /// For each step, the import that leaves the demand charges as they are.
    Values peakImportLimitsKw() const {
        if (follows_)
            return peakLimitOf(connection_.tariff, decoupling_.followed->grids[index_], site_.time).kw;
        return Values(draft_.steps, infinity);
    }

    /// Enters the constant part of one period's contract, and returns its price for each kWh exchanged in each step.
    ///
    /// A contract costs at least its level's price + Σ μ × (exchange − level), for any μ ≥ 0 that add up to no more
    /// than the price of a further kW. The Lagrangian prices are scaled down if they add up to more.
    Values priceContract(Span period) {
        const Contract& contract = connection_.contract;
        Values prices(period.size());
        if (!contract.exists())
            return prices;
        const double levelKw = contract.levelKw.value_or(0);
        plant_.constantCost += levelKw * connection_.contractCostPerKw;
        if (decoupling_.prices == nullptr || follows_)
            return prices;

        std::copy_n(decoupling_.prices->peak[index_].begin() + period.begin, period.size(), prices.begin());
        const double furtherKwPrice = contract.levelKw
                                          ? connection_.excessCostPerKw
                                          : std::min(connection_.excessCostPerKw, connection_.contractCostPerKw);
        const double sum = sumOf(prices);
        const double scale = sum > furtherKwPrice ? furtherKwPrice / sum : 1;
        plant_.constantCost -= scale * sum * levelKw;
        for (double& price : prices)
            price *= scale / draft_.hours;
        return prices;
    }

    /// Under a contract, a followed schedule's peak is paid for already, and the exchange may not pass it.
    double mostExchangeKw(Span period) const {
        if (!follows_ || !connection_.contract.exists())
            return infinity;
        const GridSchedule& plan = decoupling_.followed->grids[index_];
        double kw = connection_.contract.levelKw.value_or(0);
        for (int step = period.begin; step < period.end; ++step)
            kw = std::max({kw, plan.importKw[step], plan.exportKw[step]});
        return kw;
    }

    double importPrice(int step, double contractPrice) const {
        const double energyPrice = connection_.buyPricePerKwh.at(step) + connection_.importFeePerKwh.at(step);
        const double emissionPrice = draft_.emissionPricePerKg * connection_.emissionKgPerKwh.at(step);
        const double sharePrice = draft_.isElectric(bus_) ? draft_.sharePrices(step).nonRenewable : 0;
        const double demandPrice = follows_ ? 0 : bill_.demand[step];
        return energyPrice + emissionPrice + sharePrice + contractPrice + bill_.buy[step] + demandPrice;
    }

    double exportPrice(int step, double contractPrice) const {
        const double energyPrice = connection_.sellPricePerKwh.at(step) - connection_.exportFeePerKwh.at(step);
        const double sharePrice =
            draft_.deliveryPrice(step) *
            (draft_.isElectric(bus_) ? 1 : electricityPerKwhServed(draft_.site, connection_.bus, step));
        return energyPrice - sharePrice - contractPrice + bill_.sell[step];
    }

    /// Enters a connected step's reserve and any constant cost, and returns its terms.
    Terms enterStep(int step, double contractPrice, double mostKw) {
        draft_.countAsReserve(bus_, step, connection_.maxImportKw);
        const double inPrice = importPrice(step, contractPrice);
        const double outPrice = exportPrice(step, contractPrice);
        if (const OptionalNumber presetKw = presetExchangeKw(site_, connection_, step)) {
            plant_.constantCost += *presetKw * (*presetKw > 0 ? inPrice : outPrice) * draft_.hours;
            return {.fixedKw = *presetKw};
        }
        return {.inKw = std::min({mostKw, peakImportKw_[step], connection_.maxImportKw}),
                .inPrice = inPrice,
                .outKw = std::min(mostKw, connection_.maxExportKw),
                .outPrice = outPrice};
    }

    PlantDraft& draft_;
    const Case& site_;
    const Decoupling& decoupling_;
    Plant& plant_;
    const int index_;
    const Grid& connection_;
    const int bus_;
    const bool follows_;
    const BillPrices bill_;
    const Values peakImportKw_;
};

} // namespace

void addGridPorts(PlantDraft& draft) {
    for (int index = 0; index < countOf(draft.site.grids); ++index)
        GridPortWriter(draft, index).write();
}

} // namespace mgs
