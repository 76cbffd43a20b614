#include "tests/support/random_networks.h"

namespace mgs {
namespace {

std::string randomBusOf(const Case& site, Dice& dice) {
    return site.buses[dice.pick(0, countOf(site.buses) - 1)].id;
}

void addRandomLine(Case& site, Dice& dice, int one, int other) {
    Line& line = site.lines.emplace_back();
    line.id = "Line " + std::to_string(site.lines.size());
    line.from = site.buses[one].id;
    line.to = site.buses[other].id;
    if (dice.oneIn(2))
        std::swap(line.from, line.to);
    line.rOhm = dice.oneIn(10) ? 0 : dice.pick(1, 90) / 1000.0;
    line.xOhm = dice.pick(5, 60) / 1000.0;
    line.limitKva = dice.maybe(4, 15, 70);
    line.tapRatio = dice.oneIn(8) ? dice.pick(990, 1010) / 1000.0 : 1;
    line.chargingKvar = dice.oneIn(8) ? 2 : 0;
}

void addRandomSets(Case& site, Dice& dice, bool hasRanges) {
    const int units = dice.oneIn(3) ? dice.pick(4, 5) : dice.pick(0, 3);
    for (int number = 0; number < units; ++number) {
        Generator& unit = site.generators.emplace_back();
        unit.id = "G" + std::to_string(number);
        unit.bus = randomBusOf(site, dice);
        unit.maxKw = dice.pick(2, 7) * 10;
        unit.minKw = unit.maxKw * dice.pick(0, 4) / 10;
        unit.costPerKwh = dice.pick(15, 40) / 100.0;
        unit.costPerKw2h = dice.oneIn(4) ? 5e-4 : 0;
        unit.costPerHour = dice.pick(0, 3);
        unit.emissionKgPerKwh = dice.pick(4, 9) / 10.0;
        unit.commitment.startCosts = {{0, 1.0 * dice.pick(0, 2)}};
        unit.commitment.minUpHours = dice.pick(0, 3);
        unit.commitment.minDownHours = dice.pick(0, 2);
        unit.maxKvar = hasRanges ? unit.maxKw * 0.6 : 0;
        unit.minKvar = -unit.maxKvar / 2;
        if (dice.oneIn(6))
            unit.availability = dice.series(site.time.steps, {1, 1, 1, 0});
    }
}

void addRandomInverters(Case& site, Dice& dice, bool hasRanges) {
    if (!dice.oneIn(3)) {
        Renewable& sun = site.renewables.emplace_back();
        sun.id = "PV";
        sun.bus = randomBusOf(site, dice);
        sun.maxKw = dice.pick(3, 10) * 10;
        sun.availability = dice.series(site.time.steps, {0, 0, 0.3, 1});
        sun.minKvar = -(sun.maxKvar = hasRanges && dice.oneIn(2) ? 20 : 0);
        sun.inverterKva = dice.maybe(4, 30, 60);
    }
    for (int number = dice.pick(-1, 4) / 2; number > 0; --number) {
        Storage& store = site.storage.emplace_back();
        store.id = "S" + std::to_string(number);
        store.bus = randomBusOf(site, dice);
        store.capacityKwh = dice.pick(2, 12) * 10;
        store.maxChargeKw = store.maxDischargeKw = dice.pick(1, 4) * 10;
        store.chargeEfficiency = store.dischargeEfficiency = dice.pick(88, 100) / 100.0;
        store.wearCostPerKwh = dice.pick(0, 2) / 100.0;
        store.minKvar = -(store.maxKvar = hasRanges ? 25 : 0);
        store.inverterKva = dice.maybe(4, 30, 45);
    }
}

void addRandomGrid(Case& site, Dice& dice) {
    Grid& connection = site.grids.emplace_back();
    connection.id = "Grid";
    connection.bus = randomBusOf(site, dice);
    connection.maxImportKw = dice.oneIn(4) ? 1e9 : dice.pick(3, 12) * 10;
    connection.maxExportKw = dice.pick(0, 6) * 10;
    connection.buyPricePerKwh = dice.series(site.time.steps, {dice.oneIn(4) ? -0.1 : 0.1, 0.25, 0.5});
    connection.sellPricePerKwh = dice.oneIn(2) ? connection.buyPricePerKwh : Series(0.05);
    connection.emissionKgPerKwh = 0.5;
    connection.voltagePu = dice.pick(99, 102) / 100.0;
    connection.maxKvar = dice.maybe(5, 10, 40);
    if (dice.oneIn(4))
        connection.availability = dice.series(site.time.steps, {1, 1, 0});
}

} // namespace

void drawRandomNetwork(Case& site, Dice& dice) {
    site.settings.network = NetworkModel::Ac;
    const int buses = dice.pick(2, 5);
    for (int bus = 1; bus < buses; ++bus) {
        site.buses.emplace_back().id = "B" + std::to_string(bus);
        addRandomLine(site, dice, dice.pick(0, bus - 1), bus);
    }
    for (int loops = dice.oneIn(2) ? 0 : dice.pick(1, 2); loops > 0; --loops) {
        const int one = dice.pick(1, buses - 1);
        addRandomLine(site, dice, one, dice.pick(0, one - 1));
    }
    const double band = dice.oneIn(2) ? 0.1 : 0.025;
    for (Bus& bus : site.buses) {
        bus.minVoltagePu = 1 - band;
        bus.maxVoltagePu = 1 + band;
        bus.shuntKvar = dice.oneIn(8) ? dice.pick(-4, 6) : 0;
        bus.shuntKw = dice.oneIn(8) ? 0.4 : 0;
    }
    site.settings.enforceNetworkLimits = !dice.oneIn(8);
}

Case randomNetworkCase(unsigned seed, int steps) {
    Dice dice(seed);
    Case site = caseOf(steps, "'loads': [{'id': 'L', 'power_kw': 0}, {'id': 'M', 'power_kw': 0}]");
    drawRandomNetwork(site, dice);
    if (dice.oneIn(6))
        site.lines.front().availability = dice.series(steps, {1, 1, 0});
    for (Load& load : site.loads) {
        load.bus = randomBusOf(site, dice);
        load.powerKw = dice.series(steps, {0, 7, 16, 29, 47});
        load.powerFactor = dice.pick(85, 100) / 100.0;
        load.shedCostPerKwh = dice.pick(1, 5);
    }
    if (dice.oneIn(5))
        site.flexibleLoads.push_back({"Pump", randomBusOf(site, dice), Flexibility::Curtailable, 12, 0.3, {}, 0.9});
    const bool hasRanges = !dice.oneIn(3);
    addRandomSets(site, dice, hasRanges);
    addRandomInverters(site, dice, hasRanges);
    if (site.generators.empty() || dice.oneIn(2))
        addRandomGrid(site, dice);
    if (dice.oneIn(2))
        site.settings.spillCostPerKwh = dice.pick(0, 2) / 100.0;
    if (dice.oneIn(3)) {
        site.settings.objective = Objective::Combined;
        site.settings.emissionPricePerKg = 0.05;
        site.settings.lossPricePerKwh = dice.pick(0, 3) / 10.0;
    }
    return site;
}

} // namespace mgs
