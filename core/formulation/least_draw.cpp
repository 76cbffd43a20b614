#include "core/formulation/least_draw.h"

namespace mgs {
namespace {

/// Each halves the range in which the least peak lies, so this many leave a few millionths of it.
constexpr int peakBisections = 18;
/// Where a peak's line is drawn, and between levels how far apart, as shares of the peak.
constexpr double peakLineDepth = 0.04;
constexpr double peakLineWidth = 1e-3;
/// A limit is eased by this share and this amount, so that it never binds and takes a part of a marginal price.
constexpr double drawMarginShare = 1e-5;
constexpr double drawMargin = 1e-2;

double easedDown(double least) {
    return least - drawMarginShare * std::abs(least) - drawMargin;
}

} // namespace

bool balancesOnOneConnection(const Model& model) {
    return !model.isAc && model.site.grids.size() == 1 && !model.options.breachPenalty && isPlainAc(model.site);
}

double leastShortfallKw(const Case& site, int step, Relief relief) {
    double kw = 0;
    for (const Load& load : site.loads)
        kw += load.sheddable && relief == Relief::Any ? 0 : load.powerKw.at(step);
    for (const Generator& unit : site.generators)
        kw -= relief == Relief::Any ? unit.availableKw(step) : 0;
    for (const Renewable& source : site.renewables)
        kw -= source.availableKw(step);
    return kw;
}

LeastDraw::LeastDraw(const Model& model, const Grid& connection, Relief relief)
    : stepHours_(model.hours), mostExportKw_(connection.maxExportKw) {
    for (const Storage& store : model.site.storage) {
        const double usableShare = std::max(store.maxSoc, store.initialSoc) - std::min(store.minSoc, store.initialSoc);
        deliverableKwh_ += usableShare * store.capacityKwh * store.dischargeEfficiency;
        chargeKw_ += store.maxChargeKw;
        dischargeKw_ += store.maxDischargeKw;
        roundTrip_ = std::max(roundTrip_, store.chargeEfficiency * store.dischargeEfficiency);
    }
    // A store that gains from a cycle is a source of energy.
    if (!balancesOnOneConnection(model) || roundTrip_ > 1)
        return;
    for (int step = 0; step < model.steps; ++step)
        shortfallKw_.push_back(leastShortfallKw(model.site, step, relief));
}

double LeastDraw::importKwh(const Portions& hours) const {
    return shortfallKw_.empty() ? -infinity : easedDown(leastKwh(hours, 0));
}

double LeastDraw::netKwh(const Portions& hours) const {
    return shortfallKw_.empty() ? -infinity : easedDown(leastKwh(hours, -mostExportKw_));
}

/// The least of Σ hours × max(floor, net import). The store starts full, gives all that it can as early as it can, and
/// charges wherever that adds nothing to the sum: below the floor, and in steps that do not count. No other use of it
/// does better, since a kWh charged elsewhere adds at least as much as it later takes off.
///
/// A step that counts only in part gets the store's whole power for nothing.
double LeastDraw::leastKwh(const Portions& hours, double floorKw) const {
    double sumKwh = 0;
    double storedKwh = deliverableKwh_;
    const auto charge = [&](double kwh) { storedKwh = std::min(deliverableKwh_, storedKwh + roundTrip_ * kwh); };
    int lastWholeStep = -1;
    for (const auto& [step, length] : hours) {
        const double shortKw = shortfallKw_[step];
        if (length < stepHours_ * (1 - 1e-9)) {
            sumKwh += length * std::max(floorKw, shortKw - dischargeKw_);
            continue;
        }
        charge((step - lastWholeStep - 1) * stepHours_ * chargeKw_);
        lastWholeStep = step;
        if (shortKw <= floorKw) {
            charge(length * std::min(chargeKw_, floorKw - shortKw));
            sumKwh += length * floorKw;
        } else {
            const double givenKwh = std::min(storedKwh, length * std::min(dischargeKw_, shortKw - floorKw));
            storedKwh -= givenKwh;
            sumKwh += length * shortKw - givenKwh;
        }
    }
    return sumKwh;
}

Portions LeastDraw::wholeStepsOf(const std::vector<const DemandWindow*>& windows) const {
    Portions hours;
    for (const DemandWindow* window : windows) {
        const int step = window->shares.front().step;
        if (window->shares.size() == 1 && (hours.empty() || hours.back().step != step))
            hours.push_back({step, stepHours_});
    }
    return hours;
}

/// The least that is imported above a level. It is convex in the level.
double LeastDraw::kwhAbove(const Portions& hours, double levelKw) const {
    return leastKwh(hours, levelKw) - levelKw * stepHours_ * countOf(hours);
}

double LeastDraw::peakKw(const std::vector<const DemandWindow*>& windows) const {
    if (shortfallKw_.empty())
        return -infinity;
    const Portions hours = wholeStepsOf(windows);
    double tooLowKw = 0;
    double enoughKw = 0;
    for (const Portion& portion : hours)
        enoughKw = std::max(enoughKw, shortfallKw_[portion.step]);
    for (int bisection = 0; bisection < peakBisections; ++bisection) {
        const double levelKw = (tooLowKw + enoughKw) / 2;
        (kwhAbove(hours, levelKw) > drawMargin ? tooLowKw : enoughKw) = levelKw;
    }
    return easedDown(tooLowKw);
}

/// To hold a peak to a level takes relief of at least the kWh above that level. That is convex, so it lies above its
/// chord between two near levels, except between them, which the line allows for. The very top of a peak may be one
/// step wide, so the chord is taken a little lower, where each kW takes more hours.
PeakLine LeastDraw::peakLine(const std::vector<const DemandWindow*>& windows) const {
    const double topKw = peakKw(windows);
    if (topKw <= drawMargin)
        return {-infinity, 0};
    const Portions hours = wholeStepsOf(windows);
    const double levelKw = (1 - peakLineDepth) * topKw;
    const double widthKw = peakLineWidth * topKw;
    const double neededKwh = kwhAbove(hours, levelKw);
    const double kwPerKwh = widthKw / (neededKwh - kwhAbove(hours, levelKw + widthKw));
    return {easedDown(levelKw - widthKw + kwPerKwh * neededKwh), kwPerKwh};
}

} // namespace mgs
