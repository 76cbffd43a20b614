#pragma once

#include "core/studies/study.h"

namespace mgs {

/// Perfect foresight, then step-by-step operation on a persistence forecast.
struct ForecastStudy {
    static const StudyKind& kind();
};

} // namespace mgs
