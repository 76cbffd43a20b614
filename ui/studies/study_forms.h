// What the wizards of the studies share.
#pragma once

#include "ui/document/document.h"
#include "ui/studies/study_view.h"
#include "ui/wizards/wizard.h"

namespace mgs::ui {

/// The gap of a study's runs, in per cent, and the study of the current case at that gap.
QDoubleSpinBox* gapBox(const Case& site, const Study* earlier);
Study studyAtGap(StudyDefinition definition, Case site, const QDoubleSpinBox* gap);

/// "1, 2, 4", as parseValueList() reads it.
QString listedValues(const Values& values, double factor = 1);

/// Those of the earlier study, if there is one.
template <class Settings>
Settings settingsOf(const Study* earlier, Settings otherwise) {
    return earlier != nullptr ? earlier->definition.as<Settings>() : std::move(otherwise);
}

/// Reads such a list, but refuses "1,500", which could be one number or two. Throws InputError.
Values typedValues(QString text);

} // namespace mgs::ui
