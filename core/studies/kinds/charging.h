#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The case with every fleet of vehicles managed, and then with every one charging from its arrival.
struct ChargingStudy {
    static const StudyKind& kind();
};

/// For each step: what all the vehicles draw.
Values fleetDrawKw(const Result& result);

} // namespace mgs
