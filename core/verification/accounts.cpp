#include "core/verification/accounts.h"

#include "core/base/text.h"
#include "core/model/flows.h"
#include "core/model/fuel.h"
#include "core/model/stored_carriers.h"
#include "core/model/units.h"
#include "core/verification/tariff_bill.h"

namespace mgs {
namespace {

double costOfStart(const Generator& unit, double hoursOff) {
    if (unit.commitment.startCosts.empty())
        return unit.commitment.hotStartCost.value_or(0) -
               unit.commitment.coldExtraCost.value_or(0) *
                   std::expm1(-hoursOff / unit.commitment.coolingHours.value_or(1));
    const auto reached = std::find_if(unit.commitment.startCosts.rbegin(), unit.commitment.startCosts.rend(),
                                      [&](const StartTier& tier) { return tier.afterHoursOff <= hoursOff + 1e-9; });
    return reached == unit.commitment.startCosts.rend() ? 0 : reached->cost;
}

class Bookkeeper {
public:
    Bookkeeper(const Instance& site, const Schedule& schedule)
        : site_(site), schedule_(schedule), hours_(site.time.stepHours()) {}

    Accounts close() {
        books_.costByStep.resize(schedule_.steps);
        enterEnergyTotals();
        for (int index = 0; index < countOf(site_.generators); ++index)
            books_.generators.push_back(enterUnit(site_.generators[index], schedule_.generators[index]));
        for (int index = 0; index < countOf(site_.converters); ++index)
            books_.converters.push_back(enterUnit(asUnit(site_.converters[index]), schedule_.converters[index]));
        for (int index = 0; index < countOf(site_.renewables); ++index)
            enterRenewable(site_.renewables[index], schedule_.renewables[index]);
        for (int index = 0; index < countOf(site_.grids); ++index)
            for (const Span period : site_.calendar().billingPeriods(site_.grids[index].billingPeriod))
                enterBill(index, period);
        for (int index = 0; index < countOf(site_.grids); ++index)
            enterTariff(index);
        for (int index = 0; index < countOf(site_.storage); ++index)
            books_.ageing += books_.dischargedKwh.emplace_back(sumOf(schedule_.storage[index].dischargeKw) * hours_) *
                             site_.storage[index].ageingPerKwh();
        for (int step = 0; step < schedule_.steps; ++step) {
            enterDemand(step);
            enterSystem(step);
        }
        return std::move(books_);
    }

private:
    double pay(double Costs::*kind, int step, double amount) {
        books_.costs.*kind += amount;
        books_.costByStep[step] += amount;
        books_.totalCost += amount;
        return amount;
    }

    double emit(int step, double kg) {
        books_.emissionsKg += kg;
        if (site_.settings.objective == Objective::Combined)
            pay(&Costs::emissions, step, kg * site_.settings.emissionPricePerKg);
        return kg;
    }

    void enterEnergyTotals() {
        const CarrierTotals byCarrier = carrierTotalsOf(site_, schedule_);
        std::transform(byCarrier.begin(), byCarrier.end(), books_.carriers.begin(), [](const FlowTotals& each) {
            return CarrierAccount{each.kwh(FlowRole::Served) - each.kwh(FlowRole::ShedBlock),
                                  each.kwh(FlowRole::Unserved) + each.kwh(FlowRole::ShedBlock),
                                  each.kwh(FlowRole::Dumped)};
        });
        const FlowTotals totals = electricTotalsOf(byCarrier);
        books_.servedKwh = totals.kwh(FlowRole::Served) - totals.kwh(FlowRole::ShedBlock);
        books_.unservedKwh = totals.kwh(FlowRole::Unserved) + totals.kwh(FlowRole::ShedBlock);
        books_.importKwh = totals.kwh(FlowRole::Imported);
        books_.exportKwh = totals.kwh(FlowRole::Exported);
        books_.curtailedKwh = totals.kwh(FlowRole::Curtailed);
        books_.spilledKwh = totals.kwh(FlowRole::Dumped);
        books_.renewableKwh = totals.renewableKwh;
        books_.nonRenewableKwh = totals.conventionalKwh + books_.importKwh;
        enterShareOfCouplings();
        enterUseOfStoredCarriers();
    }

    /// Hydrogen or the like that could have been turned back, and was served or sold instead.
    void enterUseOfStoredCarriers() {
        const auto enter = [&](const std::string& bus, const Values& kw) {
            if (isElectric(site_, bus) || !returnsToElectricity(site_, bus))
                return;
            for (int step = 0; step < schedule_.steps; ++step)
                books_.convertedKwh += kw[step] * hours_ * electricityPerKwhServed(site_, bus, step);
        };
        for (size_t index = 0; index < site_.loads.size(); ++index)
            enter(site_.loads[index].bus, schedule_.loads[index].servedKw);
        for (size_t index = 0; index < site_.flexibleLoads.size(); ++index)
            enter(site_.flexibleLoads[index].bus, schedule_.flexibleLoads[index].servedKw);
        for (size_t index = 0; index < site_.grids.size(); ++index)
            enter(site_.grids[index].bus, schedule_.grids[index].exportKw);
        for (size_t index = 0; index < site_.generators.size(); ++index)
            if (const Generator& block = site_.generators[index]; !block.isEquipment() && !isElectric(site_, block.bus))
                books_.convertedKwh +=
                    shareRatesOf(site_, block).delivered.at(sumOf(schedule_.generators[index].kw)) * hours_;
    }

    /// The electricity that by-products and converters make, and that converters use.
    void enterShareOfCouplings() {
        for (size_t index = 0; index < site_.generators.size(); ++index) {
            const Generator& unit = site_.generators[index];
            const GeneratorSchedule& plan = schedule_.generators[index];
            for (const ByProduct& byProduct : unit.byProducts) {
                if (byProduct.isInput() || !isElectric(site_, byProduct.bus))
                    continue;
                const double kwh = byProduct.kwAt(sumOf(plan.kw), sumOf(plan.on)) * hours_;
                books_.renewableKwh += kwh * renewablePart(unit);
                books_.nonRenewableKwh += kwh * (1 - renewablePart(unit));
            }
        }
        for (size_t index = 0; index < site_.converters.size(); ++index) {
            const ConverterSchedule& plan = schedule_.converters[index];
            const std::vector<ShareRates> rates = shareRatesOf(site_, site_.converters[index]);
            for (int step = 0; step < schedule_.steps; ++step) {
                books_.convertedKwh += rates[step].delivered.at(plan.kw[step], plan.on[step]) * hours_;
                books_.nonRenewableKwh += rates[step].nonRenewable.at(plan.kw[step], plan.on[step]) * hours_;
            }
        }
    }

    /// An aggregator is paid the market's price for what its customers are served.
    void resell(const std::string& bus, int step, double kwh) {
        if (isResold(site_, bus))
            books_.revenue += kwh * site_.grids.front().buyPricePerKwh.at(step);
    }

    UnitAccount enterUnit(const Generator& unit, const auto& plan) {
        UnitAccount account;
        const bool sheds = unit.countsAs == CountsAs::Unserved;
        const Rates burns = fuelRatesOf(unit);
        const Fuel fuel = fuelIndexOf(site_, unit) < 0 ? Fuel() : site_.fuels[fuelIndexOf(site_, unit)];
        bool wasOn = unit.commitment.initialOn;
        double hoursOff = wasOn ? 0 : unit.commitment.initialHours.value_or(infinity);
        for (int step = 0; step < schedule_.steps; ++step) {
            const bool on = plan.isOn(step);
            const double kwh = plan.kw[step] * hours_;
            if (on)
                account.cost += pay(sheds ? &Costs::unserved : &Costs::fuel, step,
                                    runningCostPerHour(unit, plan.kw[step]) * hours_);
            if (on && !wasOn)
                account.cost += pay(&Costs::starts, step, costOfStart(unit, hoursOff));
            if (!on && wasOn)
                account.cost += pay(&Costs::stops, step, unit.commitment.stopCost);
            account.starts += on && !wasOn ? 1 : 0;
            account.hoursOn += on ? hours_ : 0;
            account.energyKwh += kwh;

            const double burnt = on ? burns.at(plan.kw[step]) * hours_ : 0;
            account.fuelUsed += burnt;
            account.fuelCost += pay(&Costs::fuel, step, burnt * fuel.pricePerUnit);
            account.emissionsKg += emit(step, kwh * unit.emissionKgPerKwh + burnt * fuel.emissionKgPerUnit);
            if (sheds)
                resell(unit.bus, step, -kwh);
            hoursOff = on ? 0 : hoursOff + hours_;
            wasOn = on;
        }
        account.cost += account.fuelCost;
        books_.ageing += account.hoursOn * unit.ageingPerHour();
        return account;
    }

    void enterRenewable(const Renewable& source, const RenewableSchedule& plan) {
        UnitAccount& account = books_.renewables.emplace_back();

        for (int step = 0; step < schedule_.steps; ++step) {
            const double kwh = plan.kw[step] * hours_;
            account.energyKwh += kwh;
            account.hoursOn += kwh > 1e-6 ? hours_ : 0;
            account.curtailedKwh += std::max(0.0, source.maxKw * source.availability.at(step) * hours_ - kwh);
            account.cost += pay(&Costs::renewables, step, kwh * source.costPerKwh);
        }
    }

    void enterBill(int index, Span period) {
        const Grid& connection = site_.grids[index];
        const GridSchedule& plan = schedule_.grids[index];
        const auto earlier = std::count_if(books_.bills.begin(), books_.bills.end(),
                                           [&](const Bill& bill) { return bill.connection == index; });
        Bill bill{index, period};
        bill.peakKw = earlier < countOf(site_.paidPeaksKw[index]) ? site_.paidPeaksKw[index][earlier] : 0;
        for (int step = period.begin; step < period.end; ++step) {
            const double bought = plan.importKw[step] * hours_;
            const double sold = plan.exportKw[step] * hours_;
            bill.importKwh += bought;
            bill.exportKwh += sold;
            bill.peakKw = std::max({bill.peakKw, plan.importKw[step], plan.exportKw[step]});
            bill.purchases += pay(&Costs::purchases, step, bought * connection.buyPricePerKwh.at(step));
            bill.sales += pay(&Costs::sales, step, -sold * connection.sellPricePerKwh.at(step));
            bill.fees += pay(&Costs::gridFees, step,
                             bought * connection.importFeePerKwh.at(step) + sold * connection.exportFeePerKwh.at(step));
            emit(step, bought * connection.emissionKgPerKwh.at(step));
        }
        if (connection.contract.exists()) {
            // Both charges are linear in the peak, so the best level is the peak itself, or none if the penalty is
            // cheaper.
            const double level = connection.contract.levelKw.value_or(
                connection.contractCostPerKw <= connection.excessCostPerKw ? bill.peakKw : 0);
            bill.contractKw = level;
            bill.contract = pay(&Costs::contract, period.end - 1, level * connection.contractCostPerKw);
            bill.excess =
                pay(&Costs::excess, period.end - 1, std::max(0.0, bill.peakKw - level) * connection.excessCostPerKw);
        }
        books_.bills.push_back(bill);
    }

    void enterTariff(int index) {
        const GridSchedule& plan = schedule_.grids[index];
        for (const MonthBill& month : billTariff(site_.grids[index].tariff, plan, site_.time, site_.skippedSteps)) {
            const int last = month.steps.end - 1;
            for (int step = month.steps.begin; step <= last && month.importKwh > 0; ++step)
                pay(&Costs::energyCharges, step, month.energy * (plan.importKw[step] * hours_ / month.importKwh));
            pay(&Costs::demandCharges, month.monthly.step, month.monthly.charge);
            for (const DemandCharge& demand : month.byPeriod)
                pay(&Costs::demandCharges, demand.step, demand.charge);
            pay(&Costs::fixedCharges, last, month.fixed);
            pay(&Costs::minimumCharges, last, month.minimum);
            pay(&Costs::exportCredit, last, month.credit);
            pay(&Costs::tax, last, month.tax);
            for (Bill& bill : books_.bills)
                if (bill.connection == index && bill.period.begin <= last && last < bill.period.end)
                    bill.tariff += month.total();
        }
    }

    void enterDemand(int step) {
        for (int index = 0; index < countOf(site_.loads); ++index) {
            const double shedKwh = schedule_.loads[index].unservedKw[step] * hours_;
            resell(site_.loads[index].bus, step, schedule_.loads[index].servedKw[step] * hours_);
            pay(&Costs::unserved, step, shedKwh * site_.loads[index].shedCostPerKwh);
        }
        for (int index = 0; index < countOf(site_.flexibleLoads); ++index) {
            const FlexibleLoad& load = site_.flexibleLoads[index];
            const double kw = schedule_.flexibleLoads[index].servedKw[step];
            resell(load.bus, step, kw * hours_);
            if (load.mayMiss()) {
                pay(&Costs::unserved, step,
                    schedule_.flexibleLoads[index].unservedKw[step] * hours_ * load.shedCostPerKwh);
                continue;
            }
            const double reducedKwh = std::max(0.0, load.powerKw.at(step) - kw) * hours_;
            books_.reducedKwh += isElectric(site_, load.bus) ? reducedKwh : 0;
            if (load.type != Flexibility::Bid)
                pay(&Costs::flexibility, step, reducedKwh * load.pricePerKwh);
            else if (!isResold(site_, load.bus))
                books_.lostValue += reducedKwh * load.pricePerKwh;
        }
    }

    void enterSystem(int step) {
        for (int index = 0; index < countOf(site_.storage); ++index)
            pay(&Costs::storageWear, step,
                schedule_.storage[index].dischargeKw[step] * hours_ * site_.storage[index].wearCostPerKwh);
        for (size_t bus = 0; bus < site_.buses.size(); ++bus)
            pay(&Costs::spill, step,
                schedule_.buses[bus].spillKw[step] * hours_ * spillCostOf(site_, site_.buses[bus]).value_or(0));
        if (site_.reserve.shortfallCostPerKwh) {
            const ReserveLevel reserve = reserveAt(site_, schedule_, step);
            pay(&Costs::reserveShortfall, step,
                std::max(0.0, reserve.neededKw - reserve.heldKw) * hours_ * *site_.reserve.shortfallCostPerKwh);
        }
        const double lostKwh = lossesKw(site_, schedule_, step) * hours_;
        books_.lossesKwh += lostKwh;
        if (site_.settings.objective == Objective::Combined)
            pay(&Costs::losses, step, lostKwh * site_.settings.lossPricePerKwh);
    }

    const Instance& site_;
    const Schedule& schedule_;

    double hours_;
    Accounts books_;
};

} // namespace

const std::vector<CostKind>& costKinds() {
    static const std::vector<CostKind> kinds{
        {"fuel", phrase("Fuel and running"), &Costs::fuel},
        {"starts", phrase("Starts"), &Costs::starts},
        {"stops", phrase("Stops"), &Costs::stops},
        {"renewables", phrase("Renewable energy"), &Costs::renewables},
        {"storage_wear", phrase("Storage wear"), &Costs::storageWear},
        {"grid_purchases", phrase("Energy bought"), &Costs::purchases},
        {"grid_sales", phrase("Energy sold"), &Costs::sales},
        {"grid_fees", phrase("Grid fees"), &Costs::gridFees},
        {"contract", phrase("Power contract"), &Costs::contract},
        {"contract_excess", phrase("Contract excess"), &Costs::excess},
        {"energy_charges", phrase("Energy charges"), &Costs::energyCharges},
        {"demand_charges", phrase("Demand charges"), &Costs::demandCharges},
        {"fixed_charges", phrase("Fixed charges"), &Costs::fixedCharges},
        {"minimum_charges", phrase("Top-up to the minimum bill"), &Costs::minimumCharges},
        {"export_credit", phrase("Export credit"), &Costs::exportCredit},
        {"tax", phrase("Tax"), &Costs::tax},
        {"flexibility", phrase("Payments for flexibility"), &Costs::flexibility},
        {"unserved", phrase("Energy not supplied"), &Costs::unserved},
        {"reserve_shortfall", phrase("Reserve shortfall"), &Costs::reserveShortfall},
        {"spill", phrase("Dumped energy"), &Costs::spill},
        {"emissions", phrase("Priced emissions"), &Costs::emissions},
        {"losses", phrase("Priced losses"), &Costs::losses}};
    return kinds;
}

Accounts priceSchedule(const Instance& site, const Schedule& schedule) {
    return Bookkeeper(site, schedule).close();
}

double runningCostPerHour(const Generator& unit, double kw) {
    const auto& curve = unit.costCurve;
    if (curve.empty())
        return unit.costPerHour + unit.costPerKwh * kw + unit.costPerKw2h * kw * kw;
    if (curve.size() == 1)
        return curve.front().costPerHour;
    const auto upper =
        std::find_if(curve.begin() + 1, curve.end() - 1, [&](const CostPoint& point) { return point.kw >= kw; });
    const auto lower = upper - 1;
    return std::lerp(lower->costPerHour, upper->costPerHour, (kw - lower->kw) / (upper->kw - lower->kw));
}

double runningCostPerHour(const Case& site, const Generator& unit, double kw) {
    const int fuel = fuelIndexOf(site, unit);
    return runningCostPerHour(unit, kw) + (fuel < 0 ? 0 : fuelRatesOf(unit).at(kw) * site.fuels[fuel].pricePerUnit);
}

double lossesKw(const Case& site, const Schedule& schedule, int step) {
    double kw = 0;
    if (site.settings.network != NetworkModel::Ac)
        return kw;
    for (const LineSchedule& line : schedule.lines)
        kw += line.lossKw[step];
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        kw += site.buses[bus].shuntKw * std::pow(schedule.buses[bus].voltagePu[step], 2);
    return kw;
}

} // namespace mgs
