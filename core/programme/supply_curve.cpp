#include "core/programme/supply_curve.h"

#include "core/programme/tolerances.h"

namespace mgs {

/// Adds a part of an offered segment. An infinite surcharge keeps it out, and one of −∞ forces it in at its own price.
inline void SupplyCurve::add(const StepOffers::Segment& offer, double widthKw, double surcharge) {
    if (widthKw <= 0 || surcharge == infinity)
        return;
    const bool isForced = surcharge == -infinity;
    const double rank = offer.price + surcharge;
    segments_.push_back({widthKw, isForced ? offer.price : rank, rank, offer.item});
    mostKw_ += widthKw;
    if (isForced)
        leastKw_ += widthKw;
    if (surcharge != 0)
        isSorted_ = false;
}

/// An insertion sort, which keeps equals in their order, needs no memory, and is quick on a list that is nearly sorted.
void SupplyCurve::sortByRank() {
    for (size_t next = 1; next < segments_.size(); ++next) {
        size_t place = next;
        while (place > 0 && segments_[place - 1].rank > segments_[place].rank) {
            std::swap(segments_[place - 1], segments_[place]);
            --place;
        }
    }
}

/// The cheapest firm segments fill the room under the firm limit, and the rest cause a shortfall, so they cost its
/// price more. The cheapest other segments make up what is owed to the other limit, so they cost that price less.
bool SupplyCurve::build(const StepOffers& offers, const ReserveLimits& limits) {
    const StepOffers::Lowest& lowest = offers.lowest();
    startKw_ = lowest.firmKw + lowest.otherKw;
    leastKw_ = startKw_;
    mostKw_ = startKw_;
    startCostPerHour_ = lowest.costPerHour;
    segments_.clear();
    isSorted_ = true;

    const bool mustHold = std::isinf(shortfallPrice_);
    double firmRoomKw = limits.mostFirmKw - lowest.firmKw;
    double otherOwedKw = limits.leastOtherKw - lowest.otherKw;
    if (mustHold && firmRoomKw < -powerNoiseKw)
        return false;
    if (!mustHold) {
        const double shortfallKw = std::max(0.0, -firmRoomKw) + std::max(0.0, otherOwedKw);
        startCostPerHour_ += shortfallPrice_ * shortfallKw;
    }

    for (const StepOffers::Segment& offer : offers.segments()) {
        if (!offers.isSelected(offer))
            continue;
        if (offers.isFirm(offer.item)) {
            const double withinKw = std::clamp(firmRoomKw, 0.0, offer.widthKw);
            add(offer, withinKw, 0);
            add(offer, offer.widthKw - withinKw, shortfallPrice_);
            firmRoomKw -= withinKw;
        } else {
            const double owedKw = std::clamp(otherOwedKw, 0.0, offer.widthKw);
            add(offer, owedKw, -shortfallPrice_);
            add(offer, offer.widthKw - owedKw, 0);
            otherOwedKw -= owedKw;
        }
    }
    if (!isSorted_)
        sortByRank();
    return !mustHold || otherOwedKw <= powerNoiseKw;
}

double SupplyCurve::costPerHourAt(double kw) const {
    double cost = startCostPerHour_;
    double leftKw = kw - startKw_;
    for (const Segment& segment : segments_) {
        if (leftKw <= 0)
            break;
        cost += std::min(leftKw, segment.widthKw) * segment.price;
        leftKw -= segment.widthKw;
    }
    return cost;
}

} // namespace mgs
