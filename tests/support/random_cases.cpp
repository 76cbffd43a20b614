#include "tests/support/random_cases.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/editing.h"

#include <numbers>

namespace mgs {

Generator randomUnit(Dice& dice, int number, const Time& time) {
    Generator unit;
    const double hours = time.stepHours();
    unit.id = "G" + std::to_string(number);
    unit.bus = "B";
    unit.maxKw = dice.pick(30, 60);
    unit.minKw = dice.oneIn(3) ? 0 : dice.pick(5, 20);
    if (dice.oneIn(4)) {
        unit.costCurve = {{unit.minKw, 2}, {25, 1.0 * dice.pick(3, 9)}, {unit.maxKw, 1.0 * dice.pick(9, 14)}};
    } else {
        unit.costPerHour = dice.pick(0, 5);
        unit.costPerKwh = dice.pick(10, 40) / 100.0;
        unit.costPerKw2h = dice.oneIn(3) ? dice.pick(-1, 3) / 1000.0 : 0;
    }
    if (dice.oneIn(2)) {
        unit.commitment.startCosts = {{0, 1}, {2 * hours, 1.0 * dice.pick(2, 9)}};
    } else {
        unit.commitment.coldExtraCost = dice.pick(0, 9);
        unit.commitment.coolingHours = 2;
    }
    unit.commitment.stopCost = dice.pick(0, 2);
    unit.commitment.minUpHours = dice.pick(0, 5) * hours / 2;
    unit.commitment.minDownHours = dice.pick(0, 5) * hours / 2;
    if (dice.oneIn(3))
        unit.commitment.maxUpHours = dice.pick(6, 9) * hours / 2;
    unit.commitment.rampUpKwPerHour = dice.maybe(2, 4, 25);
    unit.commitment.rampDownKwPerHour = dice.maybe(2, 4, 25);
    unit.commitment.startLimitKw = dice.maybe(3, 20, 40);
    unit.commitment.stopLimitKw = dice.maybe(3, 20, 40);
    if (dice.oneIn(2))
        unit.availability = dice.series(time.steps, {1, 1, 1, 0.6, 0});
    unit.commitment.initialOn = dice.oneIn(2);
    unit.commitment.initialHours = dice.maybe(2, 0, 3);
    if (unit.commitment.initialOn)
        unit.commitment.initialKw = dice.maybe(2, 20, 30);
    unit.commitment.mustRun = dice.oneIn(12);
    if (dice.oneIn(8))
        unit.commitment.pins = {{2, 3, dice.oneIn(2)}};
    return unit;
}

namespace {

Storage randomStore(Dice& dice, const Time& time) {
    Storage store;
    store.id = "S";
    store.capacityKwh = dice.oneIn(10) ? 1e6 : dice.pick(10, 120);
    store.maxChargeKw = dice.oneIn(12) ? 0 : dice.pick(5, 60);
    store.maxDischargeKw = dice.oneIn(12) ? 0 : dice.pick(5, 60);
    store.chargeEfficiency = dice.oneIn(4) ? 1 : dice.pick(60, 99) / 100.0;
    store.dischargeEfficiency = dice.oneIn(4) ? 1 : dice.pick(60, 99) / 100.0;
    store.minSoc = dice.pick(0, 2) / 10.0;
    store.maxSoc = dice.pick(8, 10) / 10.0;
    store.initialSoc = dice.oneIn(4) ? store.minSoc : dice.pick(2, 8) / 10.0;
    if (dice.oneIn(2))
        store.finalSoc = dice.pick(0, 5) / 10.0;
    store.selfDischargePerHour = dice.oneIn(3) && store.capacityKwh < 1e3 ? 0.02 : 0;
    store.standingLossKw = dice.oneIn(4) ? 0.5 : 0;
    store.wearCostPerKwh = dice.pick(0, 3) / 100.0;
    if (dice.oneIn(5))
        store.availability = dice.series(time.steps, {1, 1, 1, 0});
    return store;
}

Grid randomGrid(Dice& dice, int number, const Time& time) {
    Grid connection;
    connection.id = "N" + std::to_string(number);
    connection.maxImportKw = dice.oneIn(8) ? 1e5 : dice.pick(10, 80);
    connection.maxExportKw = dice.oneIn(3) ? 0 : dice.pick(5, 50);
    connection.buyPricePerKwh =
        dice.series(time.steps, dice.oneIn(3) ? Values{-0.11, 0.07, 0.33} : Values{0.09, 0.21, 0.47});
    connection.sellPricePerKwh =
        dice.series(time.steps, dice.oneIn(3) ? Values{-0.05, 0.06, 0.26} : Values{0.03, 0.05});
    connection.importFeePerKwh = dice.pick(0, 2) / 100.0;
    connection.exportFeePerKwh = dice.pick(0, 1) / 100.0;
    connection.emissionKgPerKwh = 0.4;
    if (dice.oneIn(3))
        connection.availability = dice.series(time.steps, {1, 1, 0});
    if (dice.oneIn(10))
        connection.scheduledImportKw = dice.series(time.steps, {0, 5, 10});
    return connection;
}

void addRandomUnits(Dice& dice, Case& site) {
    for (int number = dice.pick(0, 3); number > 0; --number) {
        Generator unit = randomUnit(dice, number, site.time);
        unit.commitment.rampUpKwPerHour = unit.commitment.rampDownKwPerHour = std::nullopt;
        unit.costPerKw2h = 0;
        unit.emissionKgPerKwh = dice.pick(0, 9) / 10.0;
        unit.countsAs = dice.oneIn(10) ? CountsAs::Unserved : CountsAs::Conventional;
        if (dice.oneIn(6) && unit.costCurve.empty())
            unit.minKw = dice.oneIn(2) && !unit.commitment.startLimitKw && !unit.commitment.stopLimitKw &&
                                 !unit.commitment.initialKw
                             ? unit.maxKw
                             : 0;
        if (dice.oneIn(6)) {
            unit.commitment.startCosts.clear();
            unit.commitment.coldExtraCost = unit.commitment.coolingHours = unit.commitment.maxUpHours = std::nullopt;
            unit.commitment.stopCost = unit.costPerHour = unit.commitment.minUpHours = unit.commitment.minDownHours = 0;
        }
        // One cooling curve is enough to follow.
        if (number > 1 && unit.commitment.coolingHours)
            unit.commitment.coldExtraCost = unit.commitment.coolingHours = std::nullopt;
        site.generators.push_back(unit);
        unit.id += "b";
        if (dice.oneIn(5) && !unit.commitment.coolingHours && site.generators.size() < 3)
            site.generators.push_back(unit);
    }
}

void addRandomReserve(Dice& dice, Case& site) {
    Reserve& reserve = site.reserve;
    reserve.rule = dice.oneIn(4) ? ReserveRule::Capacity : ReserveRule::Headroom;
    reserve.shareOfLoad = dice.pick(0, 5) / 10.0;
    reserve.kw = dice.series(site.time.steps, {0, 3, 12});
    reserve.holdHours = dice.pick(1, 6) / 2.0;
    if (dice.oneIn(2))
        reserve.shortfallCostPerKwh = dice.pick(1, 150) / 100.0;
}

/// Two more buses. With reserve they stay connected, since the programme cannot share it between islands.
void spreadOverBuses(Dice& dice, Case& site, bool maySplit) {
    for (const char* id : {"C", "D"}) {
        site.buses.emplace_back().id = id;
        Line& line = site.lines.emplace_back();
        line.id = line.to = id;
        line.from = "B";
        line.xOhm = 0.01;
        line.limitKva = 1e6;
        if (maySplit && dice.oneIn(2))
            line.availability = dice.series(site.time.steps, {1, 1, 0});
    }
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.key == "bus" && owner.key != "storage")
            owner.set(site, index, field, site.buses[dice.pick(0, 2)].id);
    });
}

} // namespace

Case randomPlainCase(unsigned seed) {
    Dice dice(seed);
    Case site = caseOf(dice.pick(1, 16), "");
    site.time.stepMinutes = std::array{15, 30, 60, 60, 120}[dice.pick(0, 4)];
    const int steps = site.time.steps;
    addRandomUnits(dice, site);
    for (int number = dice.pick(1, 2); number > 0; --number) {
        Load& load = site.loads.emplace_back();
        load.id = "L" + std::to_string(number);
        load.powerKw = dice.series(steps, {0, 7.3, 18.1, 31.7, 55.9});
        load.shedCostPerKwh = dice.pick(30, 300) / 100.0;
        load.sheddable = !dice.oneIn(10);
    }
    if (dice.oneIn(3)) {
        FlexibleLoad& load = site.flexibleLoads.emplace_back();
        load.id = "F";
        load.type = dice.oneIn(2) ? Flexibility::Bid : Flexibility::Curtailable;
        load.powerKw = dice.series(steps, {0, 6.1, 14.3});
        load.pricePerKwh = dice.pick(5, 50) / 100.0;
    }
    for (int number = dice.pick(0, 2); number > 0; --number) {
        Renewable& source = site.renewables.emplace_back();
        source.id = "R" + std::to_string(number);
        source.maxKw = dice.pick(10, 70);
        source.availability = dice.series(steps, {0, 0.23, 0.61, 1});
        source.costPerKwh = dice.pick(0, 2) / 100.0;
        source.curtailable = !dice.oneIn(6);
    }
    if (!dice.oneIn(5))
        site.storage.push_back(randomStore(dice, site.time));
    for (int number = dice.pick(-1, 2); number > 0; --number)
        site.grids.push_back(randomGrid(dice, number, site.time));
    const bool reserves = dice.oneIn(2);
    if (reserves)
        addRandomReserve(dice, site);
    if (dice.oneIn(3))
        site.settings.spillCostPerKwh = dice.pick(0, 5) / 100.0;
    if (dice.oneIn(4)) {
        site.settings.objective = Objective::Combined;
        site.settings.emissionPricePerKg = 0.08;
    }
    if (!site.grids.empty() && dice.oneIn(5))
        site.settings.marketPolicy = MarketPolicy::Aggregator;
    if (!site.storage.empty() && dice.oneIn(6)) {
        Storage& second = site.storage.emplace_back(site.storage.front());
        second.id = "S2";
        second.resize(second.capacityKwh / 2);
    }
    forEachKind([&](AttachedKind auto kind) {
        for (auto& asset : site.*kind.assets)
            asset.bus = "B";
    });
    if (dice.oneIn(3))
        spreadOverBuses(dice, site, !reserves);
    std::erase_if(site.generators, [&](const Generator& unit) { return !unit.commitment.pins.empty() && steps < 3; });
    if (dice.oneIn(3)) {
        site.fuels = caseOf(1, "'fuels':[{'id':'Oil','price_per_unit':0.4,'emission_kg_per_unit':2}]").fuels;
        for (Generator& unit : site.generators) {
            unit.fuel = "Oil";
            unit.fuelCurve = {{10, 1.0 * dice.pick(2, 4)}, {30, 8}};
            unit.ownership.investmentPerKw = 300;
            unit.lifetimeHours = dice.maybe(2, 9000, 20000);
        }
        for (Storage& store : site.storage) {
            store.ownership.investmentPerKwh = 100;
            store.lifetimeCycles = 4000;
        }
    }
    if (reserves && dice.oneIn(2)) {
        site.reserve.coverLargestLoss = site.reserve.rule == ReserveRule::Headroom && !dice.oneIn(3);
        site.reserve.shareOfPv = dice.pick(0, 2) / 4.0;
        site.reserve.shareOfWind = dice.pick(0, 2) / 4.0;
        for (Renewable& source : site.renewables)
            source.technology = dice.oneIn(2) ? Technology::Pv : Technology::Wind;
    }
    if (site.storage.size() == 1 && dice.oneIn(5)) {
        site.loads[0].criticalShare = 0.1;
        site.reserve.backupHours = 0.4;
    }
    return site;
}

Case randomFreeCase(unsigned seed) {
    Case site = randomPlainCase(seed);
    for (Load& load : site.loads)
        load.sheddable = true;
    for (Renewable& source : site.renewables)
        source.curtailable = true;
    for (Grid& connection : site.grids)
        connection.scheduledImportKw.reset();
    for (Generator& unit : site.generators) {
        unit.commitment.mustRun = unit.commitment.initialOn = false;
        unit.commitment.initialKw.reset();
        std::erase_if(unit.commitment.pins, [](const Pin& pin) { return pin.on; });
    }
    for (Storage& store : site.storage) {
        store.finalSoc = store.minSoc;
        store.standingLossKw = store.selfDischargePerHour = 0;
    }
    site.reserve.shortfallCostPerKwh = site.reserve.shortfallCostPerKwh.value_or(5);
    site.reserve.backupHours = 0;
    site.settings.marketPolicy = MarketPolicy::LeastCost;
    return site;
}

Case randomAcCase(unsigned seed) {
    Dice dice(seed);
    Case site =
        caseOf(dice.pick(1, 4), R"('settings': {'network': 'ac'}, 'buses': [{'id': 'B'}, {'id': 'C'}, {'id': 'D'}],
        'lines': [{'id': '1', 'from': 'B', 'to': 'C', 'x_ohm': 1}, {'id': '2', 'from': 'C', 'to': 'D', 'x_ohm': 1},
                  {'id': '3', 'from': 'D', 'to': 'B', 'x_ohm': 1}],
        'loads': [{'id': 'L', 'bus': 'C', 'power_kw': 0}, {'id': 'M', 'bus': 'D', 'power_kw': 0}],
        'generators': [{'id': 'G', 'max_kw': 120, 'cost_per_kwh': 0.3}], 'renewables': [{'id': 'PV', 'bus': 'D', 'max_kw': 60}],
        'storage': [{'id': 'S', 'bus': 'C', 'capacity_kwh': 30, 'max_charge_kw': 15, 'max_discharge_kw': 15, 'final_soc': 0}],
        'grids': [{'id': 'N', 'max_import_kw': 60, 'max_export_kw': 20, 'buy_price_per_kwh': 0.2}])");
    const int steps = site.time.steps;
    site.lines.resize(dice.oneIn(3) ? 3 : 2);
    for (Line& line : site.lines) {
        line.rOhm = dice.pick(1, 15) / 100.0;
        line.xOhm = dice.pick(1, 8) / 100.0;
        line.limitKva = dice.maybe(4, 20, 70);
        line.availability = dice.oneIn(5) ? dice.series(steps, {1, 0}) : Series(1);
    }
    for (Load& load : site.loads) {
        load.powerKw = dice.series(steps, {0, 4, 11, 23, 47});
        load.powerFactor = dice.pick(85, 100) / 100.0;
    }
    site.buses[1].shuntKvar = dice.oneIn(3) ? dice.pick(-5, 12) : 0;
    site.buses[2].shuntKw = dice.oneIn(4) ? 0.5 : 0;
    site.generators[0].minKw = dice.pick(0, 6) * 10;
    site.renewables[0].availability = dice.series(steps, {0, 0.005, 0.3, 1});
    site.storage[0].initialSoc = dice.pick(0, 2) / 2.0;
    site.grids[0].availability = dice.series(steps, {1, 0});
    if (dice.oneIn(2)) {
        site.generators[0].minKvar = -(site.generators[0].maxKvar = 60);
        site.storage[0].minKvar = -(site.storage[0].maxKvar = dice.pick(0, 10));
    }
    site.renewables.resize(dice.pick(0, 1));
    site.storage.resize(dice.pick(0, 1));
    site.grids.resize(dice.oneIn(3) ? 1 : 0);
    return site;
}

Case randomLongCase(unsigned seed) {
    Dice dice(seed);
    Case site = caseOf(24 * dice.pick(9, 21), R"('loads': [{'id': 'L', 'power_kw': 0, 'shed_cost_per_kwh': 3}],
        'renewables': [{'id': 'PV', 'max_kw': 150}],
        'generators': [{'id': 'G', 'max_kw': 70, 'cost_per_kwh': 0.3}],
        'storage': [{'id': 'S', 'capacity_kwh': 1, 'max_charge_kw': 90, 'max_discharge_kw': 60, 'charge_efficiency': 0.9,
                     'discharge_efficiency': 0.9, 'wear_cost_per_kwh': 0.01}])");
    Values load;
    Values sun;
    double weather = 1;
    for (int step = 0; step < site.time.steps; ++step) {
        weather = step % 72 == 0 ? dice.pick(1, 10) / 10.0 : weather;
        load.push_back(25 + dice.pick(0, 200) / 10.0 + (step % 24 > 16 ? 25 : 0));
        sun.push_back(weather * std::max(0.0, std::sin((step % 24 - 6) * std::numbers::pi / 12)));
    }
    site.loads[0].powerKw = Series(load);
    site.renewables[0].availability = Series(sun);
    site.storage[0].capacityKwh = 500 * dice.pick(2, 12);
    Generator& unit = site.generators[0];
    if (!dice.oneIn(3)) {
        unit.minKw = 20;
        unit.costPerHour = 2;
        unit.commitment.startCosts = {{0, dice.oneIn(4) ? 150.0 : 2.0}};
        unit.commitment.minUpHours = dice.oneIn(5) ? 60 : dice.pick(0, 3);
    }
    if (dice.oneIn(4))
        unit.commitment.rampUpKwPerHour = 25;
    if (dice.oneIn(2)) {
        Storage& second = site.storage.emplace_back(site.storage.front());
        second.id = "Quick";
        second.capacityKwh = dice.pick(50, 200);
        second.chargeEfficiency = second.dischargeEfficiency = 0.97;
    }
    if (dice.oneIn(2)) {
        Grid& connection = site.grids[addAsset(site, section("grids"))];
        connection.maxImportKw = 50;
        connection.buyPricePerKwh = dice.series(site.time.steps, {0.12, 0.2, 0.4});
        connection.contract = dice.oneIn(3) ? Contract() : dice.oneIn(2) ? Contract{20.0} : Contract{{}, true};
        connection.contractCostPerKw = connection.contract.exists() ? 10 : 0;
        connection.excessCostPerKw = connection.contract.exists() ? 25 : 0;
    }
    if (dice.oneIn(4))
        site.flexibleLoads.push_back({"Pump", "B", Flexibility::Shiftable, 5, 0.01, 15});
    if (dice.oneIn(5))
        site.settings.minRenewableShare = 0.45;
    if (dice.oneIn(4))
        site.reserve.shareOfLoad = 0.2;
    return site;
}

int seedCount(int usual) {
    const char* factor = std::getenv("MGS_SEED_FACTOR");
    return static_cast<int>(usual * parseNumber(factor != nullptr ? factor : "").value_or(1));
}

} // namespace mgs
