// Each form of energy bears what it adds. With C for the present cost of the same plant, run for some demands alone:
//
//     electricity   C(electricity)
//     heat          C(electricity, heat) − C(electricity)
//     cooling       C(electricity, heat, cooling) − C(electricity, heat)
//
// and so on for hydrogen and gas. The parts add up to the whole, and electricity's does not depend on any other demand.
#include "core/studies/planning/joint_costs.h"

#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/model/units.h"
#include "core/model/validation.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/energy_paths.h"
#include "core/studies/steering/steered_years.h"

namespace mgs {

namespace {

void removeDemandFor(Case& site, Carrier carrier) {
    const auto isOfCarrier = [&](const auto& asset) { return carrierOf(site, asset.bus) == carrier; };
    std::erase_if(site.loads, isOfCarrier);
    std::erase_if(site.flexibleLoads, isOfCarrier);
    for (Grid& connection : site.grids)
        if (isOfCarrier(connection)) {
            connection.maxExportKw = 0;
            connection.scheduledImportKw.reset();
        }
}

/// What is left may be a case of AC electricity alone, which is the quickest to solve.
void removeWhatIsOfNoUse(Case& site) {
    const Case whole = site;
    const EnergyPaths paths(whole);
    const auto isOfNoUse = [&](const auto& asset) { return !paths.isOfUse(asset); };
    forEachKind([&](PlantKind auto kind) { std::erase_if(site.*kind.assets, isOfNoUse); });
    std::erase_if(site.grids, isOfNoUse);

    std::set<std::string> outputBuses;
    const auto isUnused = [&](const ByProduct& byProduct) { return !paths.isUseful(byProduct.bus); };
    for (Generator& unit : site.generators) {
        std::erase_if(unit.byProducts, isUnused);
        outputBuses.insert(unit.bus);
    }
    for (Converter& converter : site.converters) {
        std::erase_if(converter.byProducts, isUnused);
        outputBuses.insert(converter.to);
    }
    std::erase_if(site.buses, [&](const Bus& bus) {
        return bus.carrier != Carrier::Ac && !paths.isUseful(bus.id) && !outputBuses.contains(bus.id);
    });
}

int countOfElectricInputs(const Case& site) {
    return static_cast<int>(std::count_if(site.converters.begin(), site.converters.end(),
                                          [&](const Converter& each) { return isElectric(site, each.from); }));
}

/// The whole cost of a case, with what it serves of one form.
FormCost wholeCostOf(const Case& site, const std::vector<YearFigures>& years, Carrier form) {
    const Finance finance = financeOf(site, years);
    FormCost cost{form, finance.paidPresentCost(), finance.netPresentCost(), finance.presentKwh.at(form)};
    double widestGap = 0;
    // A rule's schedule has no gap, since it is the only one that the rule makes.
    for (const YearFigures& year : years)
        widestGap = std::max(widestGap, std::isfinite(year.gap) ? year.gap : 0);
    for (int year = 1; year <= site.economics.years; ++year)
        cost.doubt +=
            widestGap * figuresInYear(years, site.economics, year).grossRunningCost() * finance.discountFactor(year);
    return cost;
}

/// What a kWh costs from a plain supply, in the first year.
struct PlainPrice {
    double perKwh = infinity;
    double escalation = 0;
};

/// The cheapest of the connections at their mean prices, the generators at full load, and the boilers on a main.
PlainPrice plainPriceOf(const Case& site, Carrier form) {
    PlainPrice cheapest;
    const auto offer = [&](const std::string& bus, double perKwh, double escalation) {
        if (formAt(site, bus) == form && perKwh < cheapest.perKwh)
            cheapest = {perKwh, escalation};
    };
    const Economics& economics = site.economics;
    for (const Generator& unit : site.generators)
        if (unit.isEquipment() && unit.maxKw > 0)
            offer(unit.bus, runningCostPerHour(site, unit, unit.maxKw) / unit.maxKw, economics.fuelEscalation);
    for (const Grid& connection : site.grids) {
        if (connection.maxImportKw <= 0 || isUnderPolicy(site, connection, ExchangePolicy::Island))
            continue;
        const double meanPrice = sumOf(listedPrices(connection, site.time).buy) / site.time.steps;
        const bool isMain = !isElectric(site, connection.bus);
        offer(connection.bus, meanPrice, isMain ? economics.fuelEscalation : economics.gridEscalation);
        for (const Converter& converter : site.converters) {
            const double meanEfficiency = sumOf(converter.efficiency.expand(site.time.steps)) / site.time.steps;
            if (isMain && converter.from == connection.bus)
                offer(converter.to, meanPrice / meanEfficiency + converter.costPerKwh, economics.fuelEscalation);
        }
    }
    return cheapest;
}

/// Of all that is served of one form, at its plain price. Infinite if there is no such price.
double presentWorthAtPlainPrice(const Case& site, const std::vector<YearFigures>& years, Carrier form) {
    const PlainPrice price = plainPriceOf(site, form);
    double kwh = 0;
    for (int year = 1; year <= site.economics.years; ++year)
        kwh += figuresInYear(years, site.economics, year).deliveredKwhOf(form) *
               std::pow(1 + price.escalation, year - 1) * std::pow(1 + site.economics.discountRate, -year);
    return kwh > 0 ? price.perKwh * kwh : 0;
}

} // namespace

Case withoutDemandFor(Case site, Carrier carrier) {
    const int electricInputs = countOfElectricInputs(site);
    removeDemandFor(site, carrier);
    removeWhatIsOfNoUse(site);
    ventWhatIsOfNoUse(site);
    // An island may have relied on a heater to take its surplus.
    if (countOfElectricInputs(site) < electricInputs && !isOnElectricGrid(site))
        site.settings.spillCostPerKwh = site.settings.spillCostPerKwh.value_or(0);
    // A by-product that the demand took may still feed something else, which need not take it all.
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            if (Bus& bus = site.buses[indexOfId(site.buses, byProduct.bus)];
                bus.carrier == carrier && !byProduct.isInput())
                bus.spillCostPerKwh = bus.spillCostPerKwh.value_or(0);
    return site;
}

std::vector<FormCost> splitCosts(const Case& site, const std::vector<YearFigures>& years, const SolveOptions& options) {
    const std::vector<Carrier> forms = demandedFormsOf(site);
    if (forms.size() < 2)
        return {};
    std::vector<FormCost> split(forms.size());
    split.back() = wholeCostOf(site, years, forms.back());
    Case fewer = site;
    for (size_t last = forms.size() - 1; last > 0; --last) {
        fewer = withoutDemandFor(std::move(fewer), forms[last]);
        if (hasErrors(validate(fewer)))
            return {};
        const Operated operated = operateWithinLimits(fewer, {options.threads, options.shouldStop, {}, false}).operated;
        if (operated.years.empty())
            return {};
        const FormCost& without = split[last - 1] = wholeCostOf(fewer, operated.years, forms[last - 1]);
        split[last].paid -= without.paid;
        split[last].withPenalties -= without.withPenalties;
        // Each cost can only be too high, so the two errors do not add up.
        split[last].doubt = std::max(split[last].doubt, without.doubt);
    }
    return split;
}

/// HOMER credits heat at a boiler's marginal cost, and for hydrogen also electricity at a price:
///
///     electricity = (cost − worth of the heat) / electricity
///     hydrogen    = (cost − worth of the heat − worth of the electricity) / hydrogen
OptionalNumber levelisedCostByHomer(const Case& site, const std::vector<YearFigures>& years, Carrier form) {
    const Finance finance = financeOf(site, years);
    if (!finance.presentKwh.contains(form) || finance.presentKwh.at(form) <= 0)
        return std::nullopt;
    double perKwh = infinity;
    if (form == Carrier::Heat) {
        perKwh = presentWorthAtPlainPrice(site, years, form) / finance.presentKwh.at(form);
    } else if (form == Carrier::Ac || form == Carrier::Hydrogen) {
        double cost = finance.paidPresentCost() - presentWorthAtPlainPrice(site, years, Carrier::Heat);
        if (form == Carrier::Hydrogen && finance.presentKwh.contains(Carrier::Ac))
            cost -= presentWorthAtPlainPrice(site, years, Carrier::Ac);
        perKwh = cost / finance.presentKwh.at(form);
    }
    return std::isfinite(perKwh) ? OptionalNumber(perKwh) : std::nullopt;
}

} // namespace mgs
