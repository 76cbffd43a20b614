// How much the stores must hold for the critical load to survive an outage, from each step in which it could begin.
//
// This is a quick and hopeful model: the stores are one, generators give their ratings at once and have fuel, and there
// are no lines. What it asks is therefore needed, and the survival simulation says whether it is enough. It knows only
// electricity, so a case is first put into the form of outage_view.h.
#pragma once

#include "core/model/calendar.h"
#include "core/model/case.h"

namespace mgs {

/// The stores taken as one. Energy is what they can deliver.
struct PooledStore {
    double capacityKwh = 0, initialKwh = 0;
    double chargeKw = 0, dischargeKw = 0;
    double roundTrip = 0;   ///< The best of any.
    double keptPerStep = 1; ///< After self-discharge.
    double lostKwh = 0;     ///< In a step, besides that.
};
PooledStore pooledStoreOf(const Case& site);

/// The chance that every generator that an outage leaves does start.
double chanceThatAllStart(const Case& site);

struct OutageNeed {
    double startKwh = 0;    ///< To be in the stores as it begins.
    int stepsDrawn = 0;     ///< The stores are empty after so many steps.
    double capacityKwh = 0; ///< The most that they must hold at any time in it.
    Span deepest{};         ///< The steps over which they give that, counted from its start.
    double peakKw = 0;      ///< The most that they must give. Negative if there is always a surplus.
    int peakStep = 0;       ///< Counted from its start.

    bool fitsIn(const PooledStore& store) const;
};

/// How many hours of an outage fall in its step `elapsed`; the last may be a part of one.
double hoursOfOutageStep(const Time& time, double outageHours, int elapsed);

/// One for each step. `shortKw` is the critical load less what else can supply it, and starts again past its end.
std::vector<OutageNeed> outageNeedsOf(const Values& shortKw, const PooledStore& store, const Time& time, double hours);

} // namespace mgs
