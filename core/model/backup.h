#pragma once

#include "core/model/case.h"

namespace mgs {

/// Of the electric loads.
Values criticalLoadKw(const Case& site);
/// What a store could deliver from this much energy.
inline double deliverableKwh(const Storage& store, double energyKwh) {
    return (energyKwh - store.minSoc * store.capacityKwh) * store.dischargeEfficiency;
}
/// The electricity that it could give at this state of charge, through any converter that it stands behind.
double backupKwhOf(const Case& site, const Storage& store, double soc);
/// What the stores must be able to deliver at the end of each step: the critical load of the backup hours that follow,
/// where the series start again past the horizon's end. None is asked while a grid is out or reserve is released, or
/// for a day afterwards, and in the first day no more than the stores begin with. It is at least the
/// energy that the case holds back. Empty without backup.
Values backupNeedKwh(const Case& site);
/// The share of its usable range that every store must keep, so that together they hold the most backup that is ever
/// needed. It is for a controller with no foresight, which cannot tell when less would do.
double standingBackupShare(const Case& site);

} // namespace mgs
