#pragma once

#include "core/model/case.h"

namespace mgs {

/// Ratings, cut down to what the rest of the system could ever use.
///
/// People write 1e9 for "no limit". Beside a binary, such a number lets real power through a status that the solver
/// takes for zero. Every figure here leaves a wide margin, so that a rating of ordinary size is not touched.
class Scale {
public:
    explicit Scale(const Case& site);

    double mostKw(const Generator& unit) const;
    double mostKw(const Converter& converter) const {
        return std::max(converter.minKw, mostConvertedKw(converter.maxKw));
    }
    double mostConvertedKw(double ratingKw) const;
    double mostChargeKw(const Storage& store) const;
    double mostDischargeKw(const Storage& store) const;
    double mostImportKw(const Grid& connection) const;
    double mostExportKw(const Grid& connection) const;
    double mostKvar() const { return mostKvar_; }

private:
    /// What could be taken of energy that costs this much.
    double takenKw(double costPerKwh, const Grid* without = nullptr) const;
    double movedKw(const Storage& store) const;

    const Case& site_;
    double demandKw_ = 1;   ///< At its peak, with reserve.
    double demandKwh_ = 0;  ///< Over the horizon.
    double forcedKw_ = 0;   ///< Least outputs, and renewables.
    Values bestSellPrices_; ///< For each grid; infinite where an export may be worth more than its price.
    double mostKvar_ = 0;
    double couplingFactor_ = 1; ///< The most by which converters and by-products, one after another, can scale a flow.
    double leastPrice_ = 0;     ///< Of any energy that a converter could draw on, if that is negative.
};

} // namespace mgs
