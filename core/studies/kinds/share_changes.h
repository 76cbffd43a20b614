// How each method of the renewable-share study changes a case to reach a share.
#pragma once

#include "core/studies/kinds/renewable_share.h"

namespace mgs {

/// Whether the method reaches its share by adding a plant.
bool addsPlant(ShareMethod method);
/// The plant that such a method adds, before it is given its size.
Renewable addedPlantOf(const ShareStudy& study, const Case& site);
/// What each kW of a plant could produce, in kW summed over the steps.
double availabilitySumOf(const Renewable& plant, const Case& site);
/// The renewable energy that is available, over the demand.
double availableShareOfDemand(const Case& site);
/// The part of a generator's rating that is not yet renewable.
double convertibleKw(const Generator& unit);
/// The ids, with those of all its sets in the place of a generator's that has several.
std::vector<std::string> setsToConvert(const Case& site, const std::vector<std::string>& units);

/// A share that the case already has leaves it unchanged.
void applyShare(Case& site, const ShareStudy& study, double share);

} // namespace mgs
