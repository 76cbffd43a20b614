#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The four operating modes, after a run with no local units.
struct ModeStudy {
    static const StudyKind& kind();
};

} // namespace mgs
