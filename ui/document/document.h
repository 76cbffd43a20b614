#pragma once

#include "core/model/fields.h"
#include "core/project/open_project.h"
#include "ui/document/background_run.h"

#include <QUndoStack>

namespace mgs::ui {

/// Assets of one kind, shared by the tables, the diagram and the form.
struct Selection {
    const Section* owner = nullptr;
    std::vector<int> rows{};
    bool operator==(const Selection&) const = default;
};

/// The open project. Every change to its inputs is an undo command, and views follow its signals.
class Document : public QObject {
    Q_OBJECT
public:
    Document();
    ~Document() override;

    /// Starts afresh. With `recovered` cases, those stand in for the project's own, as unsaved work.
    void reset(std::unique_ptr<OpenProject> project, const std::vector<ProjectCase>& recovered = {});
    void reset(Case site) { reset(std::make_unique<OpenProject>(Project{.cases = {{std::move(site)}}})); }
    /// Starts afresh from what the file holds. Throws InputError.
    void revert();
    /// Where Save writes; empty for examples and case files.
    std::string path() const { return project_->path(); }
    bool isModified() const;
    /// Throws InputError. Returns a note if a project that was in the way has been kept beside it.
    Issues saveAs(const std::string& path);
    std::vector<ProjectCase> savedCases() const { return project_->contents().cases; }
    /// All that a recovery needs besides the project's file.
    Project unsavedWork() const { return {cases(), project_->studiesNotInFile()}; }
    QUndoStack& undoStack() { return undoStack_; }

    int caseCount() const { return countOf(state_.cases); }
    int currentIndex() const { return state_.current; }
    const Case& caseAt(int index) const { return *state_.cases[index].inputs; }
    const Case& current() const { return caseAt(state_.current); }
    void showCase(int index);
    void addCase(Case site, std::shared_ptr<const Result> result = {});
    void removeCurrentCase();

    /// Applies `change` to a copy of the current case. If it throws, nothing changes.
    void edit(const QString& description, const std::function<void(Case&)>& change);
    const Issues& problems() const { return problems_; }

    const Selection& selection() const { return selection_; }
    void select(Selection selection);

    std::shared_ptr<const Result> result() const { return resultAt(state_.current); }
    std::shared_ptr<const Result> resultAt(int index) const;
    /// The result before the current one, for saying what a change cost.
    std::shared_ptr<const Result> previousResult() const;
    bool isResultStale() const;
    /// Why the result is not that of the last solve; empty if it is.
    std::string whyKept() const { return setAside_.contains(currentKey()) ? setAside_.at(currentKey()) : ""; }

    /// Solves a copy of the current case, so editing may go on meanwhile.
    void solve();
    void cancelSolve() { solveRun_.cancel(); }
    bool isSolving() const { return solveRun_.isRunning(); }

    const std::vector<Study>& studies() const { return studies_; }
    /// Adds the study, or resumes it if the project has it. Each run is stored in the project's file as it ends.
    /// While another is running, it waits its turn.
    void runStudy(const Study& study, OptionalNumber expectedSeconds = {});
    /// Stops it, or takes it out of the queue.
    void cancelStudy(const std::string& id);
    void cancelStudies();
    void renameStudy(const std::string& id, const std::string& name);
    void removeStudy(const std::string& id);
    /// Its id; empty when none is running.
    const std::string& runningStudy() const { return runningStudy_; }
    bool isQueued(const std::string& id) const { return indexOfId(queue_, id) >= 0; }

Q_SIGNALS:
    void studiesChanged();
    void studyProgressed(const mgs::Progress& progress);
    void inputsChanged();
    /// Where an undo or a redo has just changed the case.
    void travelled(const mgs::Issue& place);
    void resultChanged();
    void selectionChanged();
    /// The path, or whether there is unsaved work.
    void fileChanged();
    void solvingChanged();
    void progressed(const mgs::Progress& progress);
    void logged(const QString& line);
    /// For the status bar.
    void warned(const QString& message);

private:
    /// Results are looked up by key and stay out of the undo history, so undoing an edit never loses one.
    struct Entry {
        int key;
        std::shared_ptr<const Case> inputs;
    };
    struct State {
        std::vector<Entry> cases;
        int current = 0;
    };
    class Change;

    int currentKey() const { return state_.cases[state_.current].key; }
    void restore(const State& state);
    void keepResult(int key, const std::shared_ptr<const Result>& fresh);
    /// Gives an up-to-date result the names that its case has now. Returns whether it had others.
    bool relabelResult();
    void stopWork();
    void startNextStudy();
    void adopt(const std::vector<ProjectCase>& cases, bool modified);
    std::vector<ProjectCase> cases() const;
    void refreshStudies();

    State state_;
    int nextKey_ = 0;
    mutable std::map<int, KeptResult> results_; ///< Each is read from the file when it is first wanted.
    std::map<int, Issues> damage_;
    std::map<int, std::string> setAside_;
    std::map<int, std::shared_ptr<const Result>> previousResults_;
    std::unique_ptr<OpenProject> project_;
    bool hasUnsavedResults_ = false;
    Issues problems_;
    Selection selection_;
    QUndoStack undoStack_;
    std::vector<Study> studies_; ///< The project's, as of the last signal.
    std::string runningStudy_;
    struct Waiting {
        std::string id;
        OptionalNumber expectedSeconds;
    };
    std::vector<Waiting> queue_;
    BackgroundRun solveRun_;
    BackgroundRun studyRun_;
};

} // namespace mgs::ui
