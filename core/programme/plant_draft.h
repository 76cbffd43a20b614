// What the files that write a case as a plant share. Each kind of asset adds its own part to one draft.
#pragma once

#include "core/programme/plant_of.h"

namespace mgs {

/// The Lagrangian prices of a required renewable share s. With D the energy delivered, the share is two rules:
///   non-renewable energy ≤ (1 − s) × D
///   renewable energy ≥ s × D
struct RenewableSharePrices {
    double nonRenewable = 0; ///< Paid for each kWh of non-renewable energy.
    double renewable = 0;    ///< Earned for each kWh of renewable energy.
};

struct PlantDraft {
    PlantDraft(const Case& source, const Decoupling& decoupled);

    /// Returns the new port's terms for each step, which are all zero. They stay in place until the next is added.
    std::vector<Terms>& addPort(Port::Role role, int asset, int bus);
    /// The same for a port whose headroom counts as reserve.
    std::vector<Terms>& addFirmPort(Port::Role role, int asset, int bus);

    RenewableSharePrices sharePrices(int step) const;
    /// What a kWh delivered to a load or exported costs through those prices.
    double deliveryPrice(int step) const;
    /// The Lagrangian prices of a connection's bill, if it needs them and has them.
    const BillPrices* pricedBill(int grid) const { return pricedBills_[grid]; }
    /// What those prices give back for each kWh that is generated or shed; see BillPrices.
    double reliefRebate(int step) const;
    /// What serving a kWh of electricity earns: the aggregator's revenue, less the delivery price. Any other carrier
    /// earns nothing.
    double servedValue(int bus, int step) const;
    bool isElectric(int bus) const { return mgs::isElectric(site.buses[bus].carrier); }
    /// Adds to the capacity that counts towards reserve, if any does at this bus.
    void countAsReserve(int bus, int step, double kw);

    const Case& site;
    const Decoupling& decoupling;
    const BusIndex buses;
    const int steps;
    const double hours;
    const double emissionPricePerKg; ///< 0 unless the objective prices emissions.
    Plant plant;

private:
    std::vector<const BillPrices*> pricedBills_;
};

/// Whether every bus of an island may dump at the same price, or none may.
bool dumpsAlikeEverywhere(const Case& site);

/// It needs the plant's layouts.
void addLimitedLines(PlantDraft& draft);
/// Whether power that goes from the one bus to the other ever loads the line.
bool liesBetween(const LimitedLine& line, int oneBus, int otherBus);
/// It needs all the rest of the plant.
void findLinesAtRisk(PlantDraft& draft);

/// Twins are put next to each other. It needs the plant's layouts and lines.
void addPlantUnits(PlantDraft& draft, double gap);
/// The converters' reverse directions, and their paths for reserve. It needs the plant's units.
void addConverterPorts(PlantDraft& draft);
void addFlexibleLoadPorts(PlantDraft& draft, int index);
void addGridPorts(PlantDraft& draft);
/// The plant's one store, and ports that stand in for the others. It needs the plant's units.
void addPlantStores(PlantDraft& draft);

} // namespace mgs
