// The studies of a Document. Like results, they stay out of the undo history.

#include "core/studies/runner.h"
#include "ui/document/document.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

void Document::expectNoStudyRunning() const {
    if (studyRun_.isRunning())
        throw InputError(phrase("Another study is still running. Wait for it, or cancel it in its tab."));
}

void Document::refreshStudies() {
    studies_ = project_->studies();
    Q_EMIT studiesChanged();
    Q_EMIT fileChanged();
}

void Document::runStudy(const Study& study, OptionalNumber expectedSeconds) {
    expectNoStudyRunning();
    project_->addStudy(study);
    runningStudy_ = study.id;
    const auto onRun = [this](std::optional<int>, const Issues& notes) {
        studyRun_.post([this, notes] {
            for (const Issue& note : notes)
                Q_EMIT warned(qs(note.message));
            refreshStudies();
        });
    };
    studyRun_.start(
        [this, id = study.id, onRun, expectedSeconds](const SolveOptions& options) {
            project_->runStudy(id, {.extendsTime = true, .expectedSeconds = expectedSeconds}, options, onRun);
        },
        [this](const Progress& progress) { Q_EMIT studyProgressed(progress); },
        [this](const std::string& error) {
            runningStudy_.clear();
            if (!error.empty())
                Q_EMIT warned(qs(error));
            refreshStudies();
        });
    Q_EMIT studyProgressed({.fraction = 0, .secondsLeft = expectedSeconds});
    refreshStudies();
}

void Document::removeStudy(const std::string& id) {
    if (id == runningStudy_) {
        studyRun_.abandon();
        runningStudy_.clear();
    }
    project_->removeStudy(id);
    hasUnsavedResults_ = true;
    refreshStudies();
}

} // namespace mgs::ui
