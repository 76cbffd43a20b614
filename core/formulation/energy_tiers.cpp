#include "core/formulation/energy_tiers.h"

#include "core/verification/tariff_bill.h"

#include <utility>

namespace mgs {

namespace {

/// How many cuts are made on each side of a schedule's fraction, each this many times as near as the last.
constexpr int mostRungs = 5;
constexpr double rungRatio = 4;

/// A bound of the month's energy at which some prices change: the greater of a fixed one and one by demand.
struct Hinge {
    double kwh = 0;
    double kwhPerKw = 0;
    Values rises{}; ///< For each period of the month.

    double spread() const { return maxOf(rises) - minOf(rises); }
    bool isUneven() const { return spread() >= 1e-12; }
};

struct MonthRates {
    Values firstPrices;
    std::vector<Hinge> hinges;
};

bool isByDemand(const EnergyRate& rate) {
    return rate.above > 0 && (rate.unit == TierUnit::KwhPerKw || rate.unit == TierUnit::KwhPerKwDay);
}

MonthRates ratesOf(const Tariff& tariff, const BillingMonth& month) {
    MonthRates rates{Values(month.energy.size(), valueFor(tariff.monthlyAdjustments, month.month).value_or(0)), {}};
    for (size_t at = 0; at < month.energy.size(); ++at) {
        Hinge reached{.rises = Values(month.energy.size())};
        double price = 0;
        for (const EnergyRate& rate : tariff.energyRates) {
            if (rate.period != month.energy[at].number)
                continue;
            const double rise = rate.pricePerKwh - price;
            price = rate.pricePerKwh;
            double& bound = isByDemand(rate) ? reached.kwhPerKw : reached.kwh;
            bound = std::max(
                bound, month.share * rate.above *
                           (rate.unit == TierUnit::KwhPerDay || rate.unit == TierUnit::KwhPerKwDay ? month.days : 1));
            if (rate.above == 0) {
                rates.firstPrices[at] += rise;
                continue;
            }
            const auto same = std::find_if(rates.hinges.begin(), rates.hinges.end(), [&](const Hinge& each) {
                return each.kwh == reached.kwh && each.kwhPerKw == reached.kwhPerKw;
            });
            (same != rates.hinges.end() ? *same : rates.hinges.emplace_back(reached)).rises[at] += rise;
        }
    }
    return rates;
}

double fractionBeyond(double boundKwh, double kwh) {
    return kwh > boundKwh ? 1 - boundKwh / kwh : 0;
}

/// max(0, total − bound). Only a price that falls there needs a binary.
Amount addEnergyBeyond(Model& model, Tag tag, const Amount& total, const Amount& bound, bool priceFalls) {
    Amount beyond = greatestOf(model, tag, {0, differenceAboutLeast(total, bound)}, priceFalls);
    if (priceFalls && !bound.value.isConstant() && model.options.fix != Fix::Everything)
        model.problem.atMost({usualLimitKind, tag.asset, tag.step}, beyond.value,
                             differenceAboutLeast(bound, total).mostShortOf(0));
    return beyond;
}

/// Each period has the same fraction f of its energy beyond the hinge: X(p) = f × E(p), and Σ X(p) is the month's
/// energy beyond it. That product is relaxed to low × E(p) ≤ X(p) ≤ high × E(p), with a binary at each cut of f's
/// range.
Amount addUnevenRise(Model& model, Tag tag, const Hinge& hinge, const Values& cuts, const std::vector<Amount>& kwh,
                     const Amount& total, const Amount& bound, const Amount& beyond) {
    Problem& problem = model.problem;
    const double low = fractionBeyond(bound.most, total.least);
    const double usual = fractionBeyond(std::max(0.0, bound.usualLeast), total.usualLeast);
    const double high = fractionBeyond(std::max(0.0, bound.least), total.most);
    const double guided = fractionBeyond(bound.guided, total.guided);
    // The most by which the energy beyond the hinge falls short of usual × E.
    const Expression lostKwh = (1 - usual) * total.relief + bound.riseAboveUsual();
    Amount cost;
    Expression sum;
    Expressions parts;
    for (size_t at = 0; at < kwh.size(); ++at) {
        const Expression& part = parts.emplace_back(problem.addColumn(tag, 0, kwh[at].most));
        problem.atMost(tag, low * kwh[at].value, part);
        if (usual > low && model.options.fix != Fix::Everything)
            problem.atMost({usualLimitKind, tag.asset, tag.step}, usual * kwh[at].value - lostKwh, part);
        problem.atMost(tag, part, high * kwh[at].value);
        sum += part;
        cost.add({part, 0, kwh[at].most, guided * kwh[at].guided}, hinge.rises[at]);
    }
    problem.equal(tag, sum, beyond.value);
    Expression passedLast = 1;
    for (const double cut : cuts) {
        if (cut <= low || cut >= high || blursBillChoices(model))
            continue;
        const Expression passed = model.choice(tag, guided >= cut);
        model.billHasChoices = true;
        problem.atMost(tag, passed, passedLast);
        // Past any cut, the month is past the hinge.
        if (passedLast.isConstant() && model.options.fix != Fix::Everything)
            problem.atMost(tag, beyond.value - total.value + bound.value,
                           std::max(0.0, bound.most - total.least) * (1 - passed));
        for (size_t at = 0; at < kwh.size(); ++at) {
            problem.atMost(tag, cut * kwh[at].value - parts[at], (cut - low) * kwh[at].most * (1 - passed));
            problem.atMost(tag, parts[at] - cut * kwh[at].value, (high - cut) * kwh[at].most * passed);
        }
        passedLast = passed;
    }
    return cost;
}

/// The same product by its tangent at the guide: X(p) = f₀ × E(p) + the period's share there × (Σ X − f₀ × E). That has
/// the true marginal prices and holds the schedule to no range, but it is no bound.
Amount tangentOfUnevenRise(const Hinge& hinge, const BilledEnergy& billed, const Amount& beyond) {
    const Amount& total = billed.totalKwh;
    const double fraction = beyond.guided / total.guided;
    double meanRise = 0;
    for (size_t at = 0; at < hinge.rises.size(); ++at)
        meanRise += hinge.rises[at] * billed.periodKwh[at].guided / total.guided;
    Amount cost = meanRise * beyond;
    for (size_t at = 0; at < hinge.rises.size(); ++at)
        cost.add(billed.periodKwh[at], fraction * (hinge.rises[at] - meanRise));
    return cost;
}

/// Cuts at the fraction, and ever more widely on both sides of it, as far as its neighbours.
bool cutAround(Values& cuts, double fraction, double width) {
    const auto above = std::lower_bound(cuts.begin(), cuts.end(), fraction);
    const double high = above == cuts.end() ? 1 : *above;
    const double low = above == cuts.begin() ? 0 : *(above - 1);
    if (std::min(high - fraction, fraction - low) <= width / 2)
        return false;
    cuts.push_back(fraction);
    for (const double end : {low, high}) {
        double reach = (end - fraction) / rungRatio;
        for (int rung = 0; rung < mostRungs && std::abs(reach) > width / 2; ++rung, reach /= rungRatio)
            cuts.push_back(fraction + reach);
    }
    std::sort(cuts.begin(), cuts.end());
    return true;
}

} // namespace

/// With E the month's energy, the charge is Σ first price × E(p) + Σ rise × the energy beyond each hinge.
Amount addEnergyCharge(Model& model, int grid, const BillingMonth& month, const BilledEnergy& billed,
                       const Amount& billingKw) {
    const MonthRates rates = ratesOf(model.site.grids[grid].tariff, month);
    const Tag tag{"tariff_tier", grid, month.steps.begin};
    Amount charge;
    const Amount& total = billed.totalKwh;
    for (size_t at = 0; at < billed.periodKwh.size(); ++at)
        charge.add(billed.periodKwh[at], rates.firstPrices[at]);
    for (int at = 0; at < countOf(rates.hinges); ++at) {
        const Hinge& hinge = rates.hinges[at];
        const Amount bound = hinge.kwhPerKw == 0 ? hinge.kwh
                             : hinge.kwh == 0    ? hinge.kwhPerKw * billingKw
                                              : greatestOf(model, tag, {hinge.kwh, hinge.kwhPerKw * billingKw}, true);
        const Amount beyond = addEnergyBeyond(model, tag, total, bound, minOf(hinge.rises) < 0);
        const auto cuts = model.refinements.tierCuts.find({grid, month.steps.begin, at});
        const bool isCut = cuts != model.refinements.tierCuts.end();
        if (!hinge.isUneven()) {
            charge.add(beyond, hinge.rises.front());
        } else if (model.options.fix == Fix::Everything && !isCut && total.guided > 0) {
            charge.add(tangentOfUnevenRise(hinge, billed, beyond));
            model.billHasChoices = true;
        } else if (beyond.most > 0) {
            charge.add(addUnevenRise(model, tag, hinge, isCut ? cuts->second : Values(), billed.periodKwh, total, bound,
                                     beyond));
        }
    }
    return charge;
}

double firstTierPrice(const Tariff& tariff, const BillingMonth& month, int period) {
    double price = 0;
    for (const EnergyRate& rate : tariff.energyRates)
        if (rate.period == period && rate.above == 0)
            price = rate.pricePerKwh;
    return price + valueFor(tariff.monthlyAdjustments, month.month).value_or(0);
}

bool hasTiersByDemand(const Tariff& tariff) {
    return std::any_of(tariff.energyRates.begin(), tariff.energyRates.end(), isByDemand);
}

bool hasUnevenTiers(const Instance& site) {
    for (const Grid& connection : site.grids) {
        if (!connection.tariff.hasEnergyTiers())
            continue;
        for (const BillingMonth& month : billingMonths(connection.tariff, site.time, site.skippedSteps))
            for (const Hinge& hinge : ratesOf(connection.tariff, month).hinges)
                if (hinge.isUneven())
                    return true;
    }
    return false;
}

bool rewardsDemand(const Tariff& tariff) {
    std::map<int, double> prices;
    std::set<int> byDemand;
    for (const EnergyRate& rate : tariff.energyRates) {
        if (isByDemand(rate))
            byDemand.insert(rate.period);
        if (rate.pricePerKwh > std::exchange(prices[rate.period], rate.pricePerKwh) && byDemand.contains(rate.period))
            return true;
    }
    return false;
}

bool refineTiers(Refinements& refinements, const Case& site, const Schedule& schedule, double gap) {
    bool added = false;
    for (int grid = 0; grid < countOf(site.grids); ++grid) {
        const Tariff& tariff = site.grids[grid].tariff;
        if (!tariff.hasEnergyTiers() || tariff.energyPeriods.empty())
            continue;
        const std::vector<BillingMonth> months = billingMonths(tariff, site.time);
        const std::vector<MonthBill> bills = billTariff(tariff, schedule.grids[grid], site.time);
        for (size_t month = 0; month < months.size(); ++month) {
            const MonthBill& bill = bills[month];
            const std::vector<Hinge> hinges = ratesOf(tariff, months[month]).hinges;
            for (int at = 0; at < countOf(hinges) && bill.billedKwh > 0; ++at) {
                const Hinge& hinge = hinges[at];
                // A fraction that is out by this much misprices the month by less than the gap.
                const double width =
                    gap * std::abs(bill.total()) / (4 * hinge.spread() * bill.billedKwh * countOf(hinges));
                if (hinge.isUneven())
                    added |= cutAround(
                        refinements.tierCuts[{grid, bill.steps.begin, at}],
                        fractionBeyond(std::max(hinge.kwh, hinge.kwhPerKw * bill.monthly.billedKw), bill.billedKwh),
                        std::max(1e-6, width));
            }
        }
    }
    return added;
}

} // namespace mgs
