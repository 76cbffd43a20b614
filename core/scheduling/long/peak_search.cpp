// Units under demand charges and contracts, by decomposition.
//
// Such a charge ties a period's steps together only through its peak. Under fixed peaks, the programme commits the
// units exactly. So each period searches its own few peaks by branch and bound, in PeakBoxes, with one pass of the
// programme for each trial. The periods' bounds add up to a bound of the whole, and their best peaks give a commitment.

#include "core/model/tariff_calendar.h"
#include "core/programme/plant_part.h"
#include "core/programme/stages.h"
#include "core/scheduling/long/lean_units.h"
#include "core/scheduling/long/long_stages.h"
#include "core/scheduling/long/ratchets.h"
#include "core/scheduling/thresholds.h"

namespace mgs {

namespace {

/// For each period. With three peaks, this many trials bring the gap to about a half of one per cent.
constexpr int mostPeakTrials = 240;
/// Between one sharing out of the ratchets and the next, for each period.
constexpr int trialsPerRatchetRound = 8;
/// A trial's pass may lose this share of the gap.
constexpr double trialShareOfGap = 0.05;
constexpr double leastTrialGap = 1e-4;
/// The periods first aim to be this share of the gap from their bounds, and then at ever less, while the gap is not
/// met.
constexpr std::array aimedSharesOfGap{0.9, 0.6, 0.3};

/// A linear bound on a bill without its demand charges. Its minimums and its tax on a credit only ever raise it.
std::optional<BillPrices> pricesWithoutDemand(Search& search, int grid) {
    const Tariff& tariff = search.site.grids[grid].tariff;
    if (!tariff.hasEnergyTiers() && tariff.exports != ExportRule::NetMetering)
        return listedBillPrices(tariff, search.site.time);
    Case plainer = search.site;
    Tariff& energyOnly = plainer.grids[grid].tariff;
    energyOnly.monthlyDemandRates.clear();
    energyOnly.periodDemandRates.clear();
    energyOnly.minimumPerDay = energyOnly.minimumPerMonth = energyOnly.minimumPerYear = std::nullopt;
    energyOnly.taxRate = 0;
    const Plan relaxed = relaxWithLeanUnits(plainer, search.solver, search.budget);
    if (relaxed.schedule.steps == 0 || relaxed.prices.bills[grid].buy.empty())
        return std::nullopt;
    BillPrices prices = relaxed.prices.bills[grid];
    for (Values* byStep : {&prices.buy, &prices.sell, &prices.demand, &prices.reliefRebate})
        for (double& price : *byStep)
            price *= 1 + tariff.taxRate;
    prices.fixed *= 1 + tariff.taxRate;
    prices.reliefAllowance *= 1 + tariff.taxRate;
    return prices;
}

/// The search's prices, less those that stand in for the charges on peaks.
std::optional<ShadowPrices> pricesWithoutPeaks(Search& search, const PeakCharges& charges) {
    ShadowPrices prices = search.prices;
    for (const int grid : charges.contractsTaken)
        std::fill(prices.peak[grid].begin(), prices.peak[grid].end(), 0);
    for (const int grid : charges.tariffsTaken) {
        std::optional<BillPrices> energyPrices = pricesWithoutDemand(search, grid);
        if (!energyPrices)
            return std::nullopt;
        prices.bills[grid] = std::move(*energyPrices);
    }
    return prices;
}

std::vector<Terms>& termsOfGrid(Plant& plant, int grid) {
    return std::find_if(plant.ports.begin(), plant.ports.end(),
                        [&](const Port& port) { return port.role == Port::Role::Grid && port.asset == grid; })
        ->terms;
}

/// For a plant that begins at `firstStep`. False if a preset exchange is above the peak.
bool holdUnderPeak(Plant& plant, int firstStep, const PeakCharge& charge, double peakKw) {
    std::vector<Terms>& byStep = termsOfGrid(plant, charge.grid);
    bool fits = true;
    for (const int step : charge.steps) {
        Terms& terms = byStep[step - firstStep];
        fits &= (charge.countsExports ? std::abs(terms.fixedKw) : terms.fixedKw) <= peakKw;
        terms.inKw = std::min(terms.inKw, peakKw);
        if (charge.countsExports)
            terms.outKw = std::min(terms.outKw, peakKw);
    }
    return fits;
}

class PeakSearch {
public:
    PeakSearch(Search& search, PeakCharges charges, ShadowPrices prices)
        : search_(search), charges_(std::move(charges)), prices_(std::move(prices)),
          plant_(plantOf(search.site, search.budget.gap, decouplingAt(search, prices_, nullptr))),
          givesBound_(charges_.limitsEachStep &&
                      std::all_of(prices_.bills.begin(), prices_.bills.end(),
                                  [](const BillPrices& bill) { return bill.neverExceedBill; })) {}

    void run() {
        const Schedule& start = search_.incumbent.valid ? search_.incumbent.schedule : search_.relaxation.schedule;
        for (const PeakPeriod& period : charges_.periods)
            addPeriod(period, start);
        for (const double share : aimedSharesOfGap) {
            const bool isNarrowed = narrowTo(share * search_.budget.gap);
            if (search_.isDone())
                return;
            search_.offerCommitment(commitUnder(cheapestPeaks(charges_, periods_)), Engine::Guided);
            if (!isNarrowed || search_.isDone())
                return;
        }
    }

private:
    /// A lower bound on the period's cost, without its charges, under these peaks.
    double operatingCost(Plant part, const PeakPeriod& period, const Values& peaksKw) const {
        for (size_t peak = 0; peak < peaksKw.size(); ++peak)
            if (!holdUnderPeak(part, period.steps.begin, period.charges[peak], peaksKw[peak]))
                return infinity;
        const ProgrammeAnswer answer =
            runProgramme(part, {.gap = std::max(leastTrialGap, trialShareOfGap * search_.budget.gap),
                                .proceed = [&](double) { return !search_.budget.isSpent(); },
                                .want = ProgrammeJob::Want::Bound});
        return answer.deadEnd ? infinity : answer.bound;
    }

    void addPeriod(const PeakPeriod& period, const Schedule& start) {
        Values highestKw;
        Values startKw;
        std::vector<std::pair<int, int>> nested;
        for (int peak = 0; peak < countOf(period.charges); ++peak) {
            const PeakCharge& charge = period.charges[peak];
            double mostKw = 0;
            for (const int step : charge.steps) {
                const Terms& terms = termsOfGrid(plant_, charge.grid)[step];
                mostKw = std::max({mostKw, std::abs(terms.fixedKw), terms.inKw, terms.outKw});
            }
            highestKw.push_back(mostKw);
            startKw.push_back(charge.peakOf(start) + thresholds::noticeableKw);
            for (int other = 0; other < countOf(period.charges); ++other)
                if (other != peak && charge.isWithin(period.charges[other]))
                    nested.emplace_back(peak, other);
        }
        const std::vector<int>& stores = plant_.store.assets;
        const Values storedValues = stores.empty() ? Values(plant_.steps) : prices_.energy[stores.front()];
        const Plant part = withFewStates(partOf(plant_, period.steps, storedValues), search_.budget.gap);
        const auto operation = [this, part, &period](const Values& peaksKw) {
            return operatingCost(part, period, peaksKw);
        };
        periods_.emplace_back(operation, highestKw, std::move(nested)).tryPeaks(startKw);
    }

    /// Gives each trial to the period that is furthest from its bound. False if it ends short of the gap.
    bool narrowTo(double gap) {
        const int periods = countOf(periods_);
        while (!search_.isDone()) {
            shareOutRatchets(charges_, periods_, search_.solver, search_.budget);
            Values bounds;
            Values distances;
            for (const PeakBoxes& period : periods_) {
                bounds.push_back(period.bound());
                distances.push_back(period.bestCost() - bounds.back());
            }
            const double bound = plant_.constantCost + sumOf(bounds);
            if (!std::isfinite(bound))
                return false;
            if (givesBound_)
                search_.raiseBound(bound);
            const double allowed = gap * std::abs(bound);
            if (sumOf(distances) <= allowed)
                return true;
            if (trials_ >= mostPeakTrials * periods)
                return false;
            for (int trial = 0; trial < trialsPerRatchetRound * periods && sumOf(distances) > allowed; ++trial) {
                const auto furthest = std::max_element(distances.begin(), distances.end());
                PeakBoxes& period = periods_[furthest - distances.begin()];
                period.refine(period.bestCost() - aimedShareOfGap * allowed / periods);
                *furthest = period.bestCost() - period.bound();
                ++trials_;
                if (period.boxes().empty() || search_.budget.isSpent())
                    return false;
            }
        }
        return false;
    }

    /// A period was searched with its start left open, so the whole horizon may need a little more than its peaks. A
    /// second port offers that, at the price of a new peak.
    Schedule commitUnder(const std::vector<Values>& peaksKw) const {
        const Schedule& followed = search_.incumbent.valid ? search_.incumbent.schedule : search_.relaxation.schedule;
        Decoupling decoupling = decouplingAt(search_, prices_, &followed);
        decoupling.leavesPeaksOpen = true;
        Plant plant = plantOf(search_.site, search_.budget.gap, decoupling);
        for (int grid = 0; grid < countOf(search_.site.grids); ++grid) {
            std::vector<Terms> beyond = termsOfGrid(plant, grid);
            for (size_t at = 0; at < peaksKw.size(); ++at)
                for (size_t peak = 0; peak < peaksKw[at].size(); ++peak) {
                    const PeakCharge& charge = charges_.periods[at].charges[peak];
                    const double kw = peaksKw[at][peak];
                    if (charge.grid != grid)
                        continue;
                    holdUnderPeak(plant, 0, charge, kw);
                    for (const int step : charge.steps)
                        beyond[step].inPrice +=
                            (charge.costAt(2 * kw + 1) - charge.costAt(kw)) / (kw + 1) / plant.hours;
                }
            const std::vector<Terms>& within = termsOfGrid(plant, grid);
            for (int step = 0; step < plant.steps; ++step)
                beyond[step] = {.inKw = beyond[step].inKw - within[step].inKw, .inPrice = beyond[step].inPrice};
            plant.ports.push_back({Port::Role::Grid, grid, BusIndex(search_.site)(search_.site.grids[grid].bus), true,
                                   std::move(beyond)});
        }
        return commitPlant(search_.site, plant, &followed, search_.budget).schedule;
    }

    Search& search_;
    const PeakCharges charges_;
    const ShadowPrices prices_;
    Plant plant_;
    const bool givesBound_;
    std::vector<PeakBoxes> periods_;
    int trials_ = 0;
};

} // namespace

void commitUnderBestPeaks(Search& search) {
    PeakCharges charges = peakChargesOf(search.site);
    if (charges.periods.empty())
        return;
    if (std::optional<ShadowPrices> prices = pricesWithoutPeaks(search, charges))
        PeakSearch(search, std::move(charges), std::move(*prices)).run();
}

} // namespace mgs
