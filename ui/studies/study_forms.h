// What the wizards of the studies share.
#pragma once

#include "ui/document/document.h"
#include "ui/studies/study_view.h"
#include "ui/wizards/wizard.h"

namespace mgs::ui {

/// The gap of a study's runs, in per cent, and the study of the current case at that gap.
QDoubleSpinBox* gapBox(const Case& site);
Study studyAtGap(StudyDefinition definition, Case site, const QDoubleSpinBox* gap);

} // namespace mgs::ui
