#pragma once

// The parts of a Model, one for each file of this folder.

#include "core/formulation/model.h"

namespace mgs {

/// Enters power that a load takes.
void serveLoad(Model& model, int bus, int step, const Expression& kw, const Expression& kvar);
/// The cost of ending a window with this much left.
void priceWhatIsLeft(Model& model, Tag tag, const Instance::EnergyLeft& wanted, const Expression& left);

/// In the AC model, this comes first.
void addEnergising(Model& model);
void addLoads(Model& model);
void addFlexibleLoads(Model& model);
void addGenerators(Model& model);
void addConverters(Model& model);
void addTanks(Model& model);
void addRenewables(Model& model);
void addStorage(Model& model);
void addGrids(Model& model);
/// These come after the assets, whose sums they close.
void addPartLoads(Model& model);
void addReserve(Model& model);
void addDcNetwork(Model& model);
void addAcNetwork(Model& model);

/// Turns each bus's balance price into the cost of more load there. It comes last.
void addLoadPrices(Model& model);

/// Moves each step's operating point to the schedule's true flow. Returns whether the schedule strayed from it.
bool relinearise(Refinements& refinements, const Case& site, Schedule& schedule);

} // namespace mgs
