#pragma once

#include "core/studies/study.h"

namespace mgs {

struct SurvivalStudy {
    double longestHours = 72;

    static const StudyKind& kind();
};

/// For each step: the hours, up to `longestHours`, for which every critical load stays served if the grid fails as
/// that step begins. Only units running in that step help, and past the horizon's end its series start again.
Values survivalHours(const Result& result, double longestHours);

/// The share of those starts that last at least this long.
double survivalShare(const Values& hours, double duration);

} // namespace mgs
