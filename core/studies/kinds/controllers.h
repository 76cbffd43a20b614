#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The optimal schedule first, and then each rule.
struct ControllerStudy {
    static const StudyKind& kind();
};

} // namespace mgs
