#include "ui/document/document.h"

#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/scheduling/windows.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

/// The one undo command. Cases share their series, so a snapshot is small.
class Document::Change : public QUndoCommand {
public:
    Change(Document& document, const QString& description, State after)
        : QUndoCommand(description), document_(document), before_(document.state_), after_(std::move(after)) {}
    void undo() override { document_.restore(before_); }
    void redo() override { document_.restore(after_); }

private:
    Document& document_;
    State before_;
    State after_;
};

Document::Document() {
    undoStack_.setUndoLimit(500);
    connect(&undoStack_, &QUndoStack::cleanChanged, this, &Document::fileChanged);
    reset({.cases = {{emptyCase()}}}, {});
}

Document::~Document() {
    undoStack_.disconnect();
}

void Document::reset(Project project, const std::string& path, bool modified) {
    solveRun_.abandon();
    studyRun_.abandon();
    runningStudy_.clear();
    studies_ = std::move(project.studies);
    results_.clear();
    previousResults_.clear();
    State state;
    for (ProjectCase& entry : project.cases) {
        results_[nextKey_] = entry.result;
        state.cases.push_back({nextKey_++, std::make_shared<const Case>(std::move(entry.inputs))});
    }
    path_ = path;
    hasUnsavedResults_ = modified;
    restore(state);
    undoStack_.clear();
    Q_EMIT studiesChanged();
    Q_EMIT solvingChanged();
    Q_EMIT fileChanged();
}

Project Document::project() const {
    Project project{{}, studies_};
    for (int index = 0; index < caseCount(); ++index)
        project.cases.push_back({caseAt(index), resultAt(index)});
    return project;
}

void Document::markSaved(const std::string& path) {
    path_ = path;
    hasUnsavedResults_ = false;
    undoStack_.setClean();
    Q_EMIT fileChanged();
}

void Document::restore(const State& state) {
    const bool sameCase = !state_.cases.empty() && currentKey() == state.cases[state.current].key;
    state_ = state;
    problems_ = validate(current());
    const Selection before = selection_;
    std::erase_if(selection_.rows, [&](int index) { return !sameCase || index >= selection_.owner->count(current()); });
    Q_EMIT inputsChanged();
    if (selection_ != before)
        Q_EMIT selectionChanged();
    if (!sameCase)
        Q_EMIT resultChanged();
}

void Document::showCase(int index) {
    if (index != state_.current)
        restore({state_.cases, index});
}

void Document::addCase(Case site, std::shared_ptr<const Result> result) {
    std::vector<std::string> names(caseCount());
    for (int index = 0; index < caseCount(); ++index)
        names[index] = caseAt(index).name;
    site.name = unusedName(site.name, names);
    bindProfiles(site);
    State after{state_.cases, caseCount()};
    results_[nextKey_] = std::move(result);
    after.cases.push_back({nextKey_++, std::make_shared<const Case>(std::move(site))});
    undoStack_.push(new Change(*this, qphrase("Add case"), std::move(after)));
}

void Document::removeCurrentCase() {
    if (caseCount() < 2)
        return;
    State after{state_.cases, std::max(0, state_.current - 1)};
    after.cases.erase(after.cases.begin() + state_.current);
    undoStack_.push(new Change(*this, qphrase("Delete case"), std::move(after)));
}

void Document::edit(const QString& description, const std::function<void(Case&)>& change) {
    Case site = current();
    change(site);
    bindProfiles(site);
    if (site == current())
        return;
    State after = state_;
    after.cases[after.current].inputs = std::make_shared<const Case>(std::move(site));
    undoStack_.push(new Change(*this, description, std::move(after)));
}

void Document::select(Selection selection) {
    if (selection == selection_)
        return;
    selection_ = std::move(selection);
    Q_EMIT selectionChanged();
}

std::shared_ptr<const Result> Document::resultAt(int index) const {
    return results_.at(state_.cases[index].key);
}

std::shared_ptr<const Result> Document::previousResult() const {
    return previousResults_.contains(currentKey()) ? previousResults_.at(currentKey()) : nullptr;
}

bool Document::isResultStale() const {
    if (!result())
        return false;
    const Case& solved = result()->inputs;
    if (!result()->isPartial() || hasErrors(problems_) || solved.time.steps > current().time.steps)
        return !sameInputs(solved, current());
    return !sameInputs(solved, finishedPart(current(), solved.time.steps));
}

void Document::solve() {
    if (isSolving())
        return;
    const auto outcome = std::make_shared<Result>();
    Q_EMIT logged(qphrase("Solving {}", current().name));
    solveRun_.start([outcome, site = current()](const SolveOptions& options) { *outcome = mgs::solve(site, options); },
                    [this](const Progress& progress) { Q_EMIT progressed(progress); },
                    [this, outcome, key = currentKey(), site = current()](const std::string& error) {
                        if (!error.empty()) {
                            outcome->inputs = site;
                            outcome->solverIssues = {{Severity::Error, error}};
                        }
                        Q_EMIT logged(qphrase("{} ({} s)", error.empty() ? verdictOf(*outcome) : error,
                                              formatFixed(outcome->seconds, 2)));
                        if (results_[key] && results_[key]->isVerified())
                            previousResults_[key] = results_[key];
                        results_[key] = outcome;
                        hasUnsavedResults_ = true;
                        Q_EMIT resultChanged();
                        Q_EMIT fileChanged();
                        Q_EMIT solvingChanged();
                    });
    Q_EMIT solvingChanged();
}

} // namespace mgs::ui
