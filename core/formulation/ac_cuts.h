#pragma once

#include "core/formulation/model.h"

namespace mgs {

/// The AC network as the refinements' cuts on the buses' injections. The model then has no voltages and no flows, and
/// is a relaxation of the case if the cuts are proven.
void addNetworkCuts(Model& model);

/// Adds tangents where an inverter is near or past its rating. Returns whether any is past it.
bool watchInverters(Refinements& refinements, const Case& site, const Schedule& schedule);

} // namespace mgs
