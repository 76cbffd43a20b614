#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The exact method, then each heuristic.
struct MethodStudy {
    static const StudyKind& kind();
};

} // namespace mgs
