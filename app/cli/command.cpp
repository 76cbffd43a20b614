#include "app/cli/command.h"

#include "core/base/files.h"
#include "core/base/system.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/model/editing.h"
#include "core/model/size_ranges.h"
#include "core/model/validation.h"
#include "core/scheduling/modes.h"

#include <atomic>
#include <csignal>
#include <mutex>

namespace mgs::cli {
namespace {

std::atomic<bool> interrupted = false;

/// It stays in place: `timeout` and batch schedulers signal more than once, and the partial result is still to be
/// written. Windows removes a handler when it calls it, so this one puts itself back.
void onInterrupt(int signal) {
    std::signal(signal, onInterrupt);
    interrupted = true;
}

void showProgress(const Progress& progress) {
    static std::mutex mutex;
    static Stopwatch sinceShown;
    const std::lock_guard lock(mutex);
    const bool terminal = os::standardErrorIsTerminal();
    // A log gets few lines, but is not kept waiting for its first design.
    static bool hasShownDesign = false;
    const double secondsInLog = hasShownDesign || progress.bestDesign.empty() ? 5 : 0.5;
    if (sinceShown.seconds() < (terminal ? 0.2 : secondsInLog))
        return;
    sinceShown = {};
    hasShownDesign |= !progress.bestDesign.empty();
    // The escapes clear the last line, and keep this one from wrapping so that it can be cleared in its turn.
    fmt::print(stderr, "{}{}{}", terminal ? "\r\033[K\033[?7l" : "", describe(progress), terminal ? "\033[?7h" : "\n");
}

} // namespace

void CaseArguments::declare(const Command& command) {
    command.text("CASE", path, phrase("A case file (.json) or a project (.mgs)"));
    command.text("--case", name, phrase("Which case of a project, by name or number; the first if not given"));
    command.flag("--json", json, phrase("Print JSON instead of tables"));
}

void CaseArguments::declareOut(const Command& command) {
    command.text("--out", out, phrase("Write the changed case here (.json or .mgs) instead of into CASE"));
}

void CaseArguments::save() {
    const std::string target = out.empty() ? path : out;
    bindProfiles(entry().inputs);
    saveByExtension(*file, project.cases, position, target);
    printIssues(validate(entry().inputs));
    printWritten(target, json);
}

void CaseArguments::openFile(bool changes) {
    const bool inPlace = changes && (out.empty() || isSameFile(out, path));
    file = std::make_unique<OpenProject>(path, inPlace ? OpenProject::Access::Change : OpenProject::Access::Read,
                                         lockPatienceSeconds);
    project = file->contents();
    printIssues(file->notes());
    position = findCase(project, name, path);
}

const Case& CaseArguments::open(bool changes) {
    openFile(changes);
    expectUndamaged(entry(), path);
    return entry().inputs;
}

void expectUndamaged(const ProjectCase& entry, const std::string& path) {
    if (entry.damage.empty())
        return;
    std::string message;
    for (const Issue& issue : entry.damage)
        message += path + ": " + issue.message + "\n";
    throw InputError(message + phrase("Restore a copy of the project; or check these values in the studio and save, or "
                                      "in the case file that mgs convert writes."),
                     entry.damage);
}

void SolverArguments::declare(const Command& command) {
    for (const Field& field : section("solver").fields) {
        const std::string help = field.type == FieldType::Choice
                                     ? field.help + " " + phrase("One of {}.", join(field.choiceKeys()))
                                     : field.help;
        const std::string flag = field.key == "time_limit_seconds" ? "time-limit" : join(split(field.key, '_'), "-");
        command.text("--" + flag, overrides[field.key],
                     field.optional ? help : help + " [" + editText(field, field.fallback) + "]");
    }
    command.integer("--threads", threads, 1, phrase("Solver processes at once; one a core if not given"));
    command.choice("--mode", mode, keysOf(modeNames()), phrase("Use the AC model in one of its operating modes"));
    command.texts("--set", assignments,
                  phrase("Change a field for this run, as in generators.G1.max_kw=120 or settings.network=ac"));
}

Case SolverArguments::applyTo(Case site, const std::string& path) const {
    if (!mode.empty())
        applyMode(site.settings, static_cast<Mode>(positionOf(keysOf(modeNames()), mode)));
    std::vector<std::string> all = assignments;
    for (const auto& [key, text] : overrides)
        if (!text.empty())
            all.push_back(fmt::format("solver.{}={}", key, text));
    for (const std::string& assignment : all) {
        const auto [address, text] = splitAssignment(assignment);
        const FieldAddress target = resolveAddress(site, address);
        setFromText(site, *target.owner, target.index, *target.field, text);
    }
    openRangesWithoutMaximum(site);
    bindProfiles(site);
    throwIfErrors(validate(site), path);
    return site;
}

SolveOptions SolverArguments::interactive() const {
    std::signal(SIGINT, onInterrupt);
    std::signal(SIGTERM, onInterrupt);
    return {threads, [] { return interrupted.load(); }, showProgress};
}

void print(const std::string& text) {
    const bool failedBefore = std::ferror(stdout) != 0;
    if ((std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) && !failedBefore)
        std::perror("mgs");
}

void print(const Table& table) {
    if (!table.rows.empty())
        print("\n" + toText(table));
}

void printIssues(const Issues& issues) {
    const std::array<std::string, 3> leads{phrase("error"), phrase("warning"), phrase("note")};
    for (const Issue& issue : issues)
        fmt::print(stderr, "{}: {}\n", leads[static_cast<size_t>(issue.severity)], issue.message);
}

void printWritten(const std::string& path, bool json) {
    print(json ? prettyJson({{"written", path}}) : phrase("Written to {}.", path) + "\n");
}

void clearProgress() {
    if (os::standardErrorIsTerminal())
        std::fputs("\r\033[K", stderr);
}

int exitStatusOf(const ResultSummary& result) {
    if (result.outcome == Outcome::Infeasible || result.outcome == Outcome::NoDesign)
        return Infeasible;
    if (result.isWhole() || result.outcome == Outcome::Simulated)
        return Done;
    return contains(std::array{Outcome::SolverFailed, Outcome::BrokenOff, Outcome::Rejected}, result.outcome)
               ? InternalFault
               : NoSchedule;
}

void saveByExtension(OpenProject& file, const std::vector<ProjectCase>& cases, int position, const std::string& path) {
    if (extensionOf(path) != "mgs" && extensionOf(path) != "json")
        throw InputError(phrase("{}: the name must end in .json or .mgs.", path));
    printIssues(extensionOf(path) == "mgs" ? file.saveAs(path, cases) : file.exportCase(cases[position].inputs, path));
}

} // namespace mgs::cli
