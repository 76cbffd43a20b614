#pragma once

// Which features a case uses, and where.

#include "core/model/fields.h"

namespace mgs {

/// One field of one record, whose value calls for a feature.
struct FeatureUse {
    Feature feature = Feature::None;
    const Section* section = nullptr;
    const Field* field = nullptr;
    std::string asset{}; ///< Empty in a single record, such as the settings.
};

/// In the order of the features, and then of the case.
using Features = std::vector<FeatureUse>;

/// A field calls for its feature once it differs from its default, unless the value cannot have any effect. A few
/// features arise from several fields together, and are filed under the one that a user would look at first.
/// The case must be well formed.
Features featuresOf(const Case& site);

bool uses(const Features& features, Feature feature);

} // namespace mgs
