// The studies of a Document. Like results, they stay out of the undo history.

#include "core/studies/runner.h"
#include "ui/document/document.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

void Document::expectNoStudyRunning() const {
    if (studyRun_.isRunning())
        throw InputError(phrase("Another study is still running. Wait for it, or cancel it in its tab."));
}

void Document::runStudy(Study study) {
    expectNoStudyRunning();
    if (indexOfId(studies_, study.id) < 0)
        studies_.push_back({study.id, study.definition, study.cases});
    const Study& kept = studies_[indexOfId(studies_, study.id)];
    std::erase_if(study.runs, [&](const auto& run) { return kept.runs.contains(run.first); });
    keepRuns(study);
    runningStudy_ = study.id;
    studyRun_.start(
        [this, copy = kept](const SolveOptions& options) {
            mgs::runStudy(copy, {}, options, [&](int run, const std::shared_ptr<const Result>& result) {
                studyRun_.post(
                    [this, part = Study{copy.id, copy.definition, copy.cases, {{run, result}}}] { keepRuns(part); });
            });
        },
        [this](const Progress& progress) { Q_EMIT studyProgressed(progress); },
        [this](const std::string& error) {
            runningStudy_.clear();
            if (!error.empty())
                Q_EMIT warned(qs(error));
            Q_EMIT studiesChanged();
        });
    Q_EMIT studyProgressed({.fraction = 0});
    Q_EMIT studiesChanged();
}

void Document::keepRuns(const Study& part) {
    mergeRuns(studies_[indexOfId(studies_, part.id)], part);
    try {
        // With no file yet, the runs are unsaved work, which autosave protects.
        if (path_.empty())
            hasUnsavedResults_ = true;
        else
            storeRuns(path_, part);
    } catch (const InputError& error) {
        hasUnsavedResults_ = true;
        Q_EMIT warned(qs(error.what()));
    }
    Q_EMIT studiesChanged();
    Q_EMIT fileChanged();
}

void Document::removeStudy(const std::string& id) {
    if (id == runningStudy_) {
        studyRun_.abandon();
        runningStudy_.clear();
    }
    std::erase_if(studies_, [&](const Study& study) { return study.id == id; });
    hasUnsavedResults_ = true;
    Q_EMIT studiesChanged();
    Q_EMIT fileChanged();
}

} // namespace mgs::ui
