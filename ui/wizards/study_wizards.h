#pragma once

// Each asks for a study of the current case, and returns nothing if the user cancels.

#include "core/studies/study.h"
#include "ui/document/document.h"

#include <QDoubleSpinBox>

namespace mgs::ui {

std::optional<Study> askShareStudy(Document& document, QWidget* parent);
std::optional<Study> askFaultStudy(Document& document, QWidget* parent);
std::optional<Study> askSweep(Document& document, QWidget* parent);
std::optional<Study> askSizing(Document& document, QWidget* parent);
std::optional<Study> askSurvivalStudy(Document& document, QWidget* parent);
std::optional<Study> askComparison(Document& document, QWidget* parent);

/// The gap of a study's runs, in per cent, and the study of the current case at that gap.
QDoubleSpinBox* gapBox(const Case& site);
Study studyAtGap(StudyDefinition definition, Case site, const QDoubleSpinBox* gap);

} // namespace mgs::ui
