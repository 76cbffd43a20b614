#include "tests/support/random_carriers.h"

namespace mgs {
namespace {

class CarrierCaseMaker {
public:
    CarrierCaseMaker(unsigned seed, int steps, CarrierTies ties)
        : dice_(seed), ties_(ties), site_(caseOf(steps, "")), steps_(steps) {}

    Case make() {
        site_.time.stepMinutes = std::array{30, 60, 60, 120}[dice_.pick(0, 3)];
        addElectricity();
        if (dice_.oneIn(2))
            addDc();
        if (!dice_.oneIn(4))
            addHeat();
        if (dice_.oneIn(3))
            addHydrogen();
        if (ties_.movableLoads)
            addMovableLoads();
        addSettings();
        // Any of the stores may be the one that is kept.
        if (!ties_.furtherStores && site_.storage.size() > 1)
            site_.storage = {site_.storage[dice_.pick(0, countOf(site_.storage) - 1)]};
        return std::move(site_);
    }

private:
    double cents(int least, int most) { return dice_.pick(least, most) / 100.0; }

    void addBus(const char* id, Carrier carrier, bool vents) {
        Bus& bus = site_.buses.emplace_back();
        bus.id = id;
        bus.carrier = carrier;
        bus.spillCostPerKwh = vents ? OptionalNumber(cents(0, 1)) : std::nullopt;
    }

    void addLoad(const std::string& bus, const Values& choicesKw) {
        Load& load = site_.loads.emplace_back();
        load.id = bus + " load";
        load.bus = bus;
        load.powerKw = dice_.series(steps_, choicesKw);
        load.shedCostPerKwh = cents(60, 300);
    }

    void addStore(const std::string& bus, double efficiency) {
        Storage& store = site_.storage.emplace_back();
        store.id = bus + " store";
        store.bus = bus;
        store.capacityKwh = dice_.pick(20, 150);
        store.maxChargeKw = dice_.pick(10, 50);
        store.maxDischargeKw = dice_.pick(10, 50);
        store.chargeEfficiency = store.dischargeEfficiency = efficiency;
        store.minSoc = cents(0, 20);
        store.wearCostPerKwh = cents(0, 2);
        store.cyclic = ties_.cyclicStores && dice_.oneIn(3);
    }

    void addSun(const std::string& bus) {
        Renewable& source = site_.renewables.emplace_back();
        source.id = bus + " PV";
        source.bus = bus;
        source.technology = Technology::Pv;
        source.maxKw = dice_.pick(30, 140);
        source.availability = dice_.series(steps_, {0, 0, 0.23, 0.61, 1});
    }

    Generator& addGenerator(const std::string& id, const char* bus, double costPerKwh) {
        Generator& unit = site_.generators.emplace_back();
        unit.id = id;
        unit.bus = bus;
        unit.maxKw = dice_.pick(30, 70);
        unit.costPerKwh = costPerKwh;
        unit.emissionKgPerKwh = cents(20, 80);
        return unit;
    }

    void addConnection(const char* bus, Series price) {
        Grid& connection = site_.grids.emplace_back();
        connection.id = std::string(bus) + " main";
        connection.bus = bus;
        connection.maxImportKw = dice_.pick(20, 90);
        connection.buyPricePerKwh = std::move(price);
        connection.emissionKgPerKwh = cents(10, 50);
    }

    Converter& addConverter(const char* id, const char* from, const char* to, Series efficiency) {
        Converter& converter = site_.converters.emplace_back();
        converter.id = id;
        converter.from = from;
        converter.to = to;
        converter.maxKw = dice_.pick(15, 60);
        converter.efficiency = std::move(efficiency);
        converter.costPerKwh = dice_.oneIn(3) ? 0.01 : 0;
        if (dice_.oneIn(5))
            converter.availability = dice_.series(steps_, {1, 1, 0.6, 0});
        return converter;
    }

    void giveStatus(Converter& converter) {
        converter.minKw = dice_.pick(0, 2) * 4;
        converter.noLoadKw = dice_.pick(0, 2);
        converter.commitment.minUpHours = dice_.pick(0, 2) * site_.time.stepHours();
        if (dice_.oneIn(2))
            converter.commitment.startCosts = {{0, cents(20, 200)}};
    }

    void addElectricity() {
        addLoad("B", {7.3, 18.1, 31.7, 55.9});
        for (int number = dice_.pick(0, 2); number > 0; --number) {
            Generator& unit = addGenerator("G" + std::to_string(number), "B", cents(15, 35));
            unit.minKw = dice_.pick(0, 2) * 6;
            unit.costPerHour = dice_.pick(0, 3);
            unit.commitment.minUpHours = dice_.pick(0, 2) * site_.time.stepHours();
            unit.commitment.startCosts = {{0, 1.0 * dice_.pick(0, 3)}};
        }
        if (site_.generators.empty() || dice_.oneIn(3)) {
            addConnection("B", dice_.series(steps_, {-0.03, 0.08, 0.17, 0.41}));
            site_.grids.back().maxExportKw = dice_.pick(0, 1) * 20;
            site_.grids.back().sellPricePerKwh = 0.04;
        }
        if (dice_.oneIn(2))
            addSun("B");
        if (dice_.oneIn(2))
            addStore("B", 0.93);
    }

    void addDc() {
        addBus("DC", Carrier::Dc, false);
        addSun("DC");
        if (!dice_.oneIn(4))
            addStore("DC", 0.96);
        if (dice_.oneIn(3))
            addLoad("DC", {0, 4.2, 9.9});
        const bool isRectifier = dice_.oneIn(4);
        Converter& inverter = addConverter("Inverter", isRectifier ? "B" : "DC", isRectifier ? "DC" : "B", 0.95);
        if (isRectifier || !dice_.oneIn(4)) {
            inverter.reverseEfficiency = 0.92;
            inverter.maxReverseKw = dice_.maybe(2, 10, 40);
        }
        if (dice_.oneIn(5))
            giveStatus(inverter);
    }

    void addHeat() {
        addBus("Heat", Carrier::Heat, !dice_.oneIn(3));
        addLoad("Heat", {0, 12.4, 37.5, 70.3});
        for (Generator& unit : site_.generators)
            if (!dice_.oneIn(3))
                unit.byProducts = {{"Heat", cents(50, 150), 2.0 * dice_.pick(0, 2)}};
        if (dice_.oneIn(2)) {
            addGenerator("Boiler", "Heat", cents(8, 16));
        } else if (dice_.oneIn(2)) {
            addBus("Gas", Carrier::Gas, false);
            addConnection("Gas", cents(4, 9));
            addConverter("Gas boiler", "Gas", "Heat", 0.9);
            addConverter("Gas engine", "Gas", "B", 0.35).byProducts = {{"Heat", 1.2, 0}};
        }
        if (!dice_.oneIn(3))
            addConverter("Heater", "B", "Heat", dice_.oneIn(2) ? 0.99 : dice_.series(steps_, {1.5, 2.3, 3.8}));
        if (dice_.oneIn(2))
            addStore("Heat", 1);
        if (!dice_.oneIn(4))
            return;
        addBus("Cold", Carrier::Cooling, false);
        addLoad("Cold", {0, 8.8, 26.1});
        addConverter("Chiller", "B", "Cold", 4);
        addConverter("Absorption", "Heat", "Cold", 0.7).byProducts = {{"B", -0.07, 0}};
    }

    void addHydrogen() {
        addBus("H2", Carrier::Hydrogen, false);
        addStore("H2", 1);
        if (dice_.oneIn(2))
            addLoad("H2", {0, 3.1, 11.6});
        giveStatus(addConverter("Electrolyser", "B", "H2", 0.62));
        Converter& fuelCell = addConverter("Fuel cell", "H2", "B", 0.5);
        if (dice_.oneIn(2))
            giveStatus(fuelCell);
    }

    void addMovableLoads() {
        if (dice_.oneIn(2))
            site_.flexibleLoads.push_back({.id = "Pump",
                                           .bus = "B",
                                           .type = Flexibility::Deferrable,
                                           .powerKw = dice_.series(steps_, {0, 5.2, 13.7}),
                                           .maxKw = dice_.pick(6, 25),
                                           .shedCostPerKwh = cents(30, 150),
                                           .storageKwh = dice_.pick(0, 4) * 15});
        if (dice_.oneIn(2))
            return;
        FlexibleLoad vans{.id = "Vans",
                          .bus = "B",
                          .type = Flexibility::Charging,
                          .powerKw = 0,
                          .maxKw = dice_.maybe(2, 10, 30),
                          .shedCostPerKwh = cents(30, 150),
                          .managed = !dice_.oneIn(4)};
        for (int row = dice_.pick(1, 3); row > 0; --row)
            vans.sessions.push_back({static_cast<Days>(dice_.pick(0, 2)), dice_.pick(0, 47) / 2.0,
                                     1.0 * dice_.pick(0, 24), 1.0 * dice_.pick(1, 3), 1.0 * dice_.pick(10, 40),
                                     dice_.oneIn(2) ? 7.0 : 11.0});
        site_.flexibleLoads.push_back(std::move(vans));
    }

    void addSettings() {
        if (dice_.oneIn(2)) {
            site_.reserve.shareOfLoad = cents(5, 40);
            site_.reserve.rule = dice_.oneIn(4) ? ReserveRule::Capacity : ReserveRule::Headroom;
            site_.reserve.coverLargestLoss = site_.reserve.rule == ReserveRule::Headroom && dice_.oneIn(4);
            site_.reserve.shortfallCostPerKwh = dice_.oneIn(2) ? OptionalNumber(cents(20, 150)) : std::nullopt;
        }
        if (dice_.oneIn(3))
            site_.settings.spillCostPerKwh = cents(0, 2);
        if (dice_.oneIn(4))
            site_.settings.network = NetworkModel::Copperplate;
        if (dice_.oneIn(5)) {
            site_.settings.objective = Objective::Combined;
            site_.settings.emissionPricePerKg = 0.08;
        }
    }

    Dice dice_;
    const CarrierTies ties_;
    Case site_;
    const int steps_;
};

} // namespace

Case randomCarrierCase(unsigned seed, int steps, CarrierTies ties) {
    return CarrierCaseMaker(seed, steps, ties).make();
}

} // namespace mgs
