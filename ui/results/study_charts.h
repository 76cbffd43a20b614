#pragma once

#include "core/summary/study_summary.h"
#include "ui/results/chapter.h"

namespace mgs::ui {

/// A study's figures, notes, charts and tables, as far as it has got. Points are tagged with their runs.
Blocks studyBlocks(const Study& study, const StudySummary& summary);

} // namespace mgs::ui
