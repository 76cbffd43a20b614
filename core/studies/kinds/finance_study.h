#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The case as it is over its project's life. A second case of the study is its base case. Its runs are those two.
struct FinanceStudy {
    static const StudyKind& kind();
};

} // namespace mgs
