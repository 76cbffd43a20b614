#include "core/scheduling/long/peak_charges.h"

#include "core/model/date_rules.h"
#include "core/model/tariff_calendar.h"

#include <numeric>

namespace mgs {
namespace {

bool hasPeakRates(const Tariff& tariff) {
    const auto isPaid = [](const auto& rate) { return rate.pricePerKw >= 0; };
    return tariff.hasDemandCharges() &&
           std::all_of(tariff.monthlyDemandRates.begin(), tariff.monthlyDemandRates.end(), isPaid) &&
           std::all_of(tariff.periodDemandRates.begin(), tariff.periodDemandRates.end(), isPaid);
}

template <class Rate, class Applies>
std::vector<PeakCharge::Tier> peakTiersOf(const Tariff& tariff, const BillingMonth& month,
                                          const std::vector<Rate>& rates, const Applies& applies) {
    std::vector<PeakCharge::Tier> tiers;
    for (const Rate& rate : rates)
        if (applies(rate))
            tiers.push_back({rate.aboveKw, (1 + tariff.taxRate) * month.share * rate.pricePerKw *
                                               (rate.per == ChargedPer::Day ? month.days : 1)});
    return tiers;
}

/// The steps of each demand period, and under 0 those of the whole month.
std::map<int, std::set<int>> stepsByDemandPeriod(const BillingMonth& month) {
    std::map<int, std::set<int>> steps;
    for (const DemandWindow& window : month.windows)
        for (const Portion& portion : window.shares) {
            steps[0].insert(portion.step);
            for (const int period : window.periods)
                steps[period].insert(portion.step);
        }
    return steps;
}

void addDemandCharges(const Instance& site, int grid, PeakCharges& all) {
    const Tariff& tariff = site.grids[grid].tariff;
    const std::vector<BillingMonth> months = billingMonths(tariff, site.time);
    std::vector<ChargePlace> monthlyPlaces;
    for (int at = 0; at < countOf(months); ++at) {
        const BillingMonth& month = months[at];
        std::vector<PeakCharge>& charges = all.periods[at].charges;
        for (const auto& [number, steps] : stepsByDemandPeriod(month)) {
            const int period = number;
            PeakCharge charge{.grid = grid, .steps = {steps.begin(), steps.end()}};
            if (period == 0 && !tariff.monthlyDemandRates.empty()) {
                charge.tiers = peakTiersOf(tariff, month, tariff.monthlyDemandRates,
                                           [&](const auto& rate) { return coversMonth(rate, month.month); });
                charge.leastBilledKw = tariff.ratchetShare * month.pastPeakKw;
                monthlyPlaces.push_back({at, countOf(charges)});
                charges.push_back(std::move(charge));
            } else if (period > 0) {
                charge.tiers = peakTiersOf(tariff, month, tariff.periodDemandRates,
                                           [&](const auto& rate) { return rate.period == period; });
                if (!charge.tiers.empty())
                    charges.push_back(std::move(charge));
            }
        }
        for (const DemandWindow& window : month.windows)
            all.limitsEachStep &= window.shares.size() == 1;
    }
    if (tariff.ratchetShare == 0 || monthlyPlaces.size() != months.size())
        return;
    for (size_t at = 0; at < months.size(); ++at) {
        Ratchet ratchet{monthlyPlaces[at], {}, tariff.ratchetShare};
        for (const int earlier : months[at].lookedBackOn)
            ratchet.lookedBackOn.push_back(monthlyPlaces[earlier]);
        if (!ratchet.lookedBackOn.empty())
            all.ratchets.push_back(std::move(ratchet));
    }
}

void addContractCharges(const Grid& connection, int grid, PeakCharges& all) {
    for (PeakPeriod& period : all.periods) {
        PeakCharge charge{.grid = grid, .countsExports = true, .steps = std::vector<int>(period.steps.size())};
        std::iota(charge.steps.begin(), charge.steps.end(), period.steps.begin);
        if (const OptionalNumber levelKw = connection.contract.levelKw)
            charge.tiers = {{0, 0}, {*levelKw, connection.excessCostPerKw}};
        else
            charge.tiers = {{0, std::min(connection.contractCostPerKw, connection.excessCostPerKw)}};
        period.charges.push_back(std::move(charge));
    }
}

} // namespace

double PeakCharge::costAt(double peakKw) const {
    const double billedKw = std::max(peakKw, leastBilledKw);
    double cost = 0;
    double filledKw = 0;
    for (size_t at = 0; at < tiers.size(); ++at) {
        const double topKw = at + 1 < tiers.size() ? std::min(billedKw, tiers[at + 1].aboveKw) : billedKw;
        cost += std::max(0.0, topKw - filledKw) * tiers[at].pricePerKw;
        filledKw = std::max(filledKw, topKw);
    }
    return cost;
}

double PeakCharge::peakOf(const Schedule& schedule) const {
    const GridSchedule& plan = schedule.grids[grid];
    double kw = 0;
    for (const int step : steps)
        kw = std::max({kw, plan.importKw[step], countsExports ? plan.exportKw[step] : 0});
    return kw;
}

bool PeakCharge::isWithin(const PeakCharge& other) const {
    return grid == other.grid && (other.countsExports || !countsExports) &&
           std::includes(other.steps.begin(), other.steps.end(), steps.begin(), steps.end());
}

PeakCharges peakChargesOf(const Instance& site) {
    const auto isMonthly = [](const Grid& connection) {
        return hasPeakRates(connection.tariff) ||
               (connection.contract.exists() && connection.billingPeriod == BillingPeriod::Month);
    };
    const BillingPeriod billed =
        std::any_of(site.grids.begin(), site.grids.end(), isMonthly) ? BillingPeriod::Month : BillingPeriod::Horizon;
    PeakCharges all;
    for (const Span steps : site.calendar().billingPeriods(billed))
        all.periods.push_back({steps});
    for (int grid = 0; grid < countOf(site.grids); ++grid) {
        const Grid& connection = site.grids[grid];
        if (hasPeakRates(connection.tariff)) {
            addDemandCharges(site, grid, all);
            all.tariffsTaken.push_back(grid);
        }
        if (connection.contract.exists() && (connection.billingPeriod == billed || all.periods.size() == 1)) {
            addContractCharges(connection, grid, all);
            all.contractsTaken.push_back(grid);
        }
    }
    if (all.tariffsTaken.empty() && all.contractsTaken.empty())
        all.periods.clear();
    return all;
}

} // namespace mgs
