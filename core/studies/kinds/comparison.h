#pragma once

#include "core/studies/study.h"

namespace mgs {

/// One run for each of the cases of its study.
struct CaseComparison {
    static const StudyKind& kind();
};

} // namespace mgs
