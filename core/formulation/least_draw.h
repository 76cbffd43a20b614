#pragma once

#include "core/formulation/model.h"
#include "core/model/tariff_calendar.h"

namespace mgs {

/// Whether all that the site lacks must come through one connection, and all that it has left over must leave by it.
bool balancesOnOneConnection(const Model& model);

/// Whether a site may lower its imports by shedding load and by running generators.
enum class Relief { Any, None };

/// The loads less all that the site's own sources could give. Negative is a surplus.
double leastShortfallKw(const Case& site, int step, Relief relief);

/// peak ≥ kw − kwPerKwh × the kWh of relief
struct PeakLine {
    double kw, kwPerKwh;
};

/// The least that any schedule takes from a connection over many steps.
///
/// In one step the stores can give their whole power, but over a month they can only move energy about. So these limits
/// are far tighter than the sum of each step's. They are minus infinity where the site has other ways to balance.
class LeastDraw {
public:
    LeastDraw(const Model& model, const Grid& connection, Relief relief);

    /// The portions are hours, in the order of their steps.
    double importKwh(const Portions& hours) const;
    /// Imports less exports.
    double netKwh(const Portions& hours) const;
    /// The highest import in these windows, of which only those within one step count.
    double peakKw(const std::vector<const DemandWindow*>& windows) const;
    /// The same, as it falls with relief beyond what this allows for.
    PeakLine peakLine(const std::vector<const DemandWindow*>& windows) const;

private:
    Portions wholeStepsOf(const std::vector<const DemandWindow*>& windows) const;
    double kwhAbove(const Portions& hours, double levelKw) const;
    double leastKwh(const Portions& hours, double floorKw) const;

    double stepHours_;
    double mostExportKw_;
    Values shortfallKw_; ///< For each step; empty if nothing is known.

    // All the stores as one, which is as good as the best of them.
    double deliverableKwh_ = 0;
    double chargeKw_ = 0;
    double dischargeKw_ = 0;
    double roundTrip_ = 0;
};

} // namespace mgs
