#include "core/model/reliability_validation.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/backup.h"
#include "core/model/carriers.h"
#include "core/model/findings.h"
#include "core/model/topology.h"

namespace mgs {

namespace {

void checkBackup(const Case& site, const Findings& at) {
    double mostKwh = 0;
    double mostKw = 0;
    for (const Storage& store : site.storage) {
        const double share = backupShareOf(site, store.bus);
        if (share == 0)
            continue;
        // A size that a design is to choose is only a placeholder.
        mostKwh += store.sizing.most ? infinity : backupKwhOf(site, store, store.maxSoc);
        mostKw += store.sizing.most || store.powerSizing.most ? infinity : share * store.maxDischargeKw;
    }
    const double peakKw = maxOf(criticalLoadKw(site));
    const double neededKwh = maxOf(backupNeedKwh(site));
    if (const double heldKwh = site.reserve.backupKwh.peak(); heldKwh > mostKwh + 1e-6)
        at.error("backup_kwh", phrase("it reaches {} kWh, but the stores can deliver {}. Lower it, or add storage.",
                                      formatFixed(heldKwh, 1), formatFixed(mostKwh, 1)));
    else if (site.reserve.backupHours == 0)
        return;
    else if (peakKw == 0)
        at.warn("backup_hours",
                phrase("no load is critical, so nothing is held. Mark one, or give it a critical share."));
    else if (site.storage.empty())
        at.error("backup_hours", phrase("there is no store to hold it. Add one, or set this to 0."));
    else if (neededKwh > mostKwh + 1e-6)
        at.error("backup_hours",
                 phrase("it takes up to {} kWh, but the stores can deliver {}. Ask for fewer hours, or add storage.",
                        formatFixed(neededKwh, 1), formatFixed(mostKwh, 1)));
    else if (peakKw > mostKw)
        at.warn("backup_hours", phrase("the critical load reaches {} kW, but the stores give at most {} kW. Their "
                                       "energy alone will not carry it.",
                                       formatFixed(peakKw, 1), formatFixed(mostKw, 1)));
}

} // namespace

void checkReliability(const Case& site, Issues& issues) {
    forEachKind([&](FallibleKind auto kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index) {
            const auto& asset = (site.*kind.assets)[index];
            if (asset.failures.meanHoursToFailure && !asset.failures.meanHoursToRepair)
                Findings(site, issues, kind.key, index)
                    .error("mean_hours_to_repair", phrase("it is missing. Give it with the mean time to failure."));
        }
    });
    const Findings reserve(site, issues, "reserve");
    if (site.reserve.coverLargestLoss && site.reserve.rule != ReserveRule::Headroom)
        reserve.error("cover_largest_loss", phrase("it needs the headroom rule. Choose that rule, or turn this off."));
    for (const auto& [key, share, technology] : {std::tuple{"share_of_pv", site.reserve.shareOfPv, Technology::Pv},
                                                 {"share_of_wind", site.reserve.shareOfWind, Technology::Wind}})
        if (const auto is =
                [&](Technology wanted) {
                    return std::any_of(site.renewables.begin(), site.renewables.end(),
                                       [&](const Renewable& source) { return source.technology == wanted; });
                };
            share > 0 && !is(technology) && is(Technology::Other))
            reserve.warn(key,
                         phrase("no renewable has that technology, so it asks for nothing. Set their technologies."));
    if (site.reserve.coverLargestLoss && mayBeSplit(site))
        reserve.warn("cover_largest_loss",
                     phrase("headroom is pooled over all buses, even those that no closed line joins, so the cover may "
                            "not reach the load. Study each island as its own case."));
    if (site.reserve.asksForBackup())
        checkBackup(site, reserve);
    if (site.limits.survivalHours && maxOf(criticalLoadKw(site)) == 0)
        Findings(site, issues, "limits")
            .error("survival_hours", phrase("no load is critical. Mark one, or give it a critical share."));
}

} // namespace mgs
