// A mix is a choice of technologies. A design study shows the best design of each, beside the best of all.
#pragma once

#include "core/model/case.h"

namespace mgs {

/// By assetKeyOf(), the candidates that a mix does without.
using Omission = std::set<std::string>;

// Both list only the mixes that can still supply every load, and none twice. A candidate that a mix leaves with nothing
// to do, as a fuel cell is without its electrolyser, goes too.

/// Every combination of the technologies of electricity, or each alone if there are many. Then each technology of
/// another carrier, and all of that carrier's together.
std::vector<Omission> omissionsOfTechnologies(const Case& site);
/// Those, and then each kind of plant, and each single candidate.
std::vector<Omission> omissionsOf(const Case& site);

/// Takes those assets away.
void leaveOut(Case& site, const Omission& omission);
/// The keys of the assets whose size is chosen and may be 0.
std::set<std::string> candidatesOf(const Case& site);

/// "Diesel + PV + Battery", with "Grid" and any mains first.
std::string mixOf(const Case& site);
/// The same, for one of the designs of `whole`. With several carriers that list is long, so it has only what is sized.
std::string nameOfMix(const Case& whole, const Case& site);

} // namespace mgs
