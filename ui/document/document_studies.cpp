// The studies of a Document. Like results, they stay out of the undo history.

#include "core/studies/runner.h"
#include "ui/document/document.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

void Document::refreshStudies() {
    studies_ = project_->studies();
    Q_EMIT studiesChanged();
    Q_EMIT fileChanged();
}

void Document::runStudy(const Study& study, OptionalNumber expectedSeconds) {
    if (study.id != runningStudy_ && !isQueued(study.id)) {
        project_->addStudy(study);
        queue_.push_back({study.id, expectedSeconds});
    }
    startNextStudy();
}

void Document::startNextStudy() {
    if (studyRun_.isRunning() || queue_.empty())
        return refreshStudies();
    runningStudy_ = queue_.front().id;
    const OptionalNumber expectedSeconds = queue_.front().expectedSeconds;
    queue_.erase(queue_.begin());
    const auto onRun = [this](std::optional<int>, const Issues& notes) {
        studyRun_.post([this, notes] {
            for (const Issue& note : notes)
                Q_EMIT warned(qs(note.message));
            refreshStudies();
        });
    };
    studyRun_.start(
        [this, id = runningStudy_, onRun, expectedSeconds](const SolveOptions& options) {
            project_->runStudy(id, {.extendsTime = true, .expectedSeconds = expectedSeconds}, options, onRun);
        },
        [this](const Progress& progress) { Q_EMIT studyProgressed(progress); },
        [this](const std::string& error) {
            runningStudy_.clear();
            if (!error.empty())
                Q_EMIT warned(qs(error));
            startNextStudy();
        });
    Q_EMIT studyProgressed({.fraction = 0, .secondsLeft = expectedSeconds});
    refreshStudies();
}

void Document::cancelStudy(const std::string& id) {
    if (id == runningStudy_)
        studyRun_.cancel();
    if (std::erase_if(queue_, [&](const Waiting& each) { return each.id == id; }) > 0)
        refreshStudies();
}

void Document::cancelStudies() {
    queue_.clear();
    studyRun_.cancel();
}

void Document::renameStudy(const std::string& id, const std::string& name) {
    project_->renameStudy(id, name);
    hasUnsavedResults_ = true;
    refreshStudies();
}

void Document::removeStudy(const std::string& id) {
    cancelStudy(id);
    if (id == runningStudy_) {
        studyRun_.abandon();
        runningStudy_.clear();
    }
    project_->removeStudy(id);
    hasUnsavedResults_ = true;
    startNextStudy();
}

} // namespace mgs::ui
