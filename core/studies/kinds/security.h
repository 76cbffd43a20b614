#pragma once

#include "core/studies/study.h"

namespace mgs {

/// The case without and with its largest loss covered.
struct SecurityStudy {
    static const StudyKind& kind();
};

/// The case with no backup, and then with each of these hours of it.
struct BackupStudy {
    Values hours;

    static const StudyKind& kind();
};

} // namespace mgs
