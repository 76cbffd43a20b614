#include "ui/document/document.h"

#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/scheduling/long/windows.h"
#include "core/summary/case_differences.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

/// The one undo command. Cases share their series, so a snapshot is small.
class Document::Change : public QUndoCommand {
public:
    Change(Document& document, const QString& description, State after)
        : QUndoCommand(description), document_(document), before_(document.state_), after_(std::move(after)) {}
    void undo() override { travel(after_, before_); }
    void redo() override { std::exchange(isFresh_, false) ? document_.restore(after_) : travel(before_, after_); }

private:
    void travel(const State& from, const State& to) {
        document_.restore(to);
        if (from.cases[from.current].key == to.cases[to.current].key)
            if (const std::optional<FieldAddress> changed =
                    firstDifference(*from.cases[from.current].inputs, document_.current()))
                Q_EMIT document_.travelled(
                    {.section = changed->owner != nullptr ? changed->owner->key : "profiles",
                     .asset = changed->index >= 0 ? changed->owner->id(document_.current(), changed->index) : "",
                     .field = changed->field != nullptr ? changed->field->key : ""});
    }

    bool isFresh_ = true;
    Document& document_;
    State before_;
    State after_;
};

Document::Document() {
    undoStack_.setUndoLimit(500);
    connect(&undoStack_, &QUndoStack::cleanChanged, this, &Document::fileChanged);
    reset(emptyCase());
}

Document::~Document() {
    undoStack_.disconnect();
}

void Document::stopWork() {
    solveRun_.abandon();
    studyRun_.abandon();
    runningStudy_.clear();
    queue_.clear();
}

void Document::reset(std::unique_ptr<OpenProject> project, const std::vector<ProjectCase>& recovered) {
    stopWork();
    project_ = std::move(project);
    adopt(recovered.empty() ? project_->contents().cases : recovered, !recovered.empty());
}

void Document::revert() {
    stopWork();
    Q_EMIT solvingChanged();
    refreshStudies();
    project_->revert();
    adopt(project_->contents().cases, false);
}

void Document::adopt(const std::vector<ProjectCase>& cases, bool modified) {
    studies_ = project_->studies();
    results_.clear();
    damage_.clear();
    previousResults_.clear();
    State state;
    for (const ProjectCase& entry : cases) {
        results_[nextKey_] = entry.result;
        damage_[nextKey_] = entry.damage;
        state.cases.push_back({nextKey_++, std::make_shared<const Case>(entry.inputs)});
    }
    hasUnsavedResults_ = modified;
    restore(state);
    undoStack_.clear();
    Q_EMIT studiesChanged();
    Q_EMIT solvingChanged();
    Q_EMIT fileChanged();
}

std::vector<ProjectCase> Document::cases() const {
    std::vector<ProjectCase> all;
    for (const auto& [key, inputs] : state_.cases)
        all.push_back({*inputs, results_.at(key), damage_.contains(key) ? damage_.at(key) : Issues()});
    return all;
}

bool Document::isModified() const {
    // A running study stores its runs as they end, unless it has no file to store them in.
    const bool storing = !runningStudy_.empty() && !path().empty();
    return !undoStack_.isClean() || hasUnsavedResults_ || (!storing && project_->hasUnstoredStudies());
}

Issues Document::saveAs(const std::string& path) {
    // Saving a case whose damage is on show says that it has been checked.
    std::vector<ProjectCase> all = cases();
    all[state_.current].damage.clear();
    Issues notes = project_->saveAs(path, std::move(all));
    const bool wasDamaged = !std::exchange(damage_[currentKey()], {}).empty();
    hasUnsavedResults_ = false;
    undoStack_.setClean();
    if (wasDamaged)
        restore(state_);
    Q_EMIT fileChanged();
    return notes;
}

void Document::restore(const State& state) {
    const bool sameCase = !state_.cases.empty() && currentKey() == state.cases[state.current].key;
    state_ = state;
    problems_ = validate(current());
    problems_.insert(problems_.begin(), damage_[currentKey()].begin(), damage_[currentKey()].end());
    const Selection before = selection_;
    std::erase_if(selection_.rows, [&](int index) { return !sameCase || index >= selection_.owner->count(current()); });
    const bool renamed = relabelResult();
    Q_EMIT inputsChanged();
    if (selection_ != before)
        Q_EMIT selectionChanged();
    if (!sameCase || renamed)
        Q_EMIT resultChanged();
}

bool Document::relabelResult() {
    const auto kept = result();
    if (!kept || !kept->isWhole() || sameLabels(kept->inputs, current()) || hasErrors(problems_) ||
        !sameInputs(kept->inputs, current()))
        return false;
    results_[currentKey()] = relabelled(*kept, current());
    return true;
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
    // Undo may want its result after a save has taken that out of the file.
    resultAt(state_.current);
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
    KeptResult& kept = results_.at(state_.cases[index].key);
    auto result = kept.load();
    if (result && result->outcome != Outcome::Unreadable && kept.shelf())
        kept = result;
    return result;
}

std::shared_ptr<const Result> Document::previousResult() const {
    return previousResults_.contains(currentKey()) ? previousResults_.at(currentKey()) : nullptr;
}

bool Document::isResultStale() const {
    if (!result() || result()->outcome == Outcome::Unreadable)
        return false;
    const Case& solved = result()->inputs;
    if (!result()->isPartial() || hasErrors(problems_) || solved.time.steps > current().time.steps)
        return !sameInputs(solved, current());
    return !sameInputs(solved, finishedPart(current(), solved.time.steps));
}

void Document::keepResult(int key, const std::shared_ptr<const Result>& fresh) {
    const auto kept = results_[key].load();
    if (kept && !supersedes(*fresh, *kept)) {
        const Issues issues = fresh->issues();
        setAside_[key] = phrase("The last solve did not finish, so this is the result from before it.") +
                         (hasErrors(issues) ? " " + issues.front().message : "");
        Q_EMIT logged(qs(setAside_[key]));
        return;
    }
    if (kept && kept->isWhole())
        previousResults_[key] = kept;
    results_[key] = fresh;
    hasUnsavedResults_ = true;
}

void Document::solve() {
    if (isSolving())
        return;
    const auto outcome = std::make_shared<Result>();
    setAside_.erase(currentKey());
    Q_EMIT logged(qphrase("Solving {}", current().name));
    solveRun_.start(
        [outcome, site = current()](const SolveOptions& options) { *outcome = solveWithFallback(site, options); },
        [this](const Progress& progress) { Q_EMIT progressed(progress); },
        [this, outcome, key = currentKey(), site = current()](const std::string& error) {
            if (!error.empty()) {
                outcome->inputs = site;
                outcome->solverIssues = {{Severity::Error, error}};
            }
            Q_EMIT logged(
                qphrase("{} ({} s)", error.empty() ? verdictOf(*outcome) : error, formatFixed(outcome->seconds, 2)));
            keepResult(key, outcome);
            relabelResult();
            Q_EMIT resultChanged();
            Q_EMIT fileChanged();
            Q_EMIT solvingChanged();
        });
    Q_EMIT solvingChanged();
}

} // namespace mgs::ui
