#pragma once

#include "ui/studies/study_plots.h"

namespace mgs::ui {

class Document;

/// The studio's part of a kind of study. Each is defined in its file of this folder.
struct StudyView {
    const StudyKind* kind;
    void (*draw)(StudyPlots&);
    /// Asks for a study of the current case, and returns nothing if the user cancels. Null if there is nothing to ask.
    /// Given an earlier study of the kind, it begins from those settings.
    std::optional<Study> (*ask)(Document&, QWidget*, const Study* earlier) = nullptr;
};

/// A kind with no view of its own gets bars of the usual measures.
StudyView viewOf(const StudyKind& kind);
/// A study's figures, notes, charts and tables, as far as it has got.
Blocks studyBlocks(const Study& study, const StudySummary& summary);

} // namespace mgs::ui
