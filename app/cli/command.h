#pragma once

// What the commands of `mgs` share.

#include "core/exchange/json.h"
#include "core/exchange/table.h"
#include "core/project/open_project.h"
#include "core/scheduling/solve.h"

#include <memory>

namespace CLI {
class App;
}

namespace mgs::cli {

enum ExitStatus { Done = 0, InternalFault = 1, BadInput = 2, Infeasible = 3, NoSchedule = 4 };

/// How long to wait for another `mgs` to release a file.
inline constexpr double lockPatienceSeconds = 15;

/// One subcommand's flags. It keeps CLI11, which is slow to compile, in one file.
class Command {
public:
    Command(CLI::App& app, std::shared_ptr<std::function<int()>> chosen) : app_(&app), chosen_(std::move(chosen)) {}

    Command subcommand(const std::string& name, const std::string& help) const;
    bool has(const std::string& subcommandName) const;
    /// A name with no dashes is a required positional argument.
    void text(const std::string& name, std::string& target, const std::string& help, bool required = false) const;
    void texts(const std::string& name, std::vector<std::string>& target, const std::string& help,
               bool commaSeparated = false) const;
    void choice(const std::string& name, std::string& target, const std::vector<std::string>& allowed,
                const std::string& help) const;
    void number(const std::string& name, double& target, double least, double most, const std::string& help) const;
    void number(const std::string& name, OptionalNumber& target, double least, double most,
                const std::string& help) const;
    void integer(const std::string& name, int& target, int least, const std::string& help) const;
    void flag(const std::string& name, bool& target, const std::string& help) const;
    /// What to run, after parsing, if this is the command that was named.
    void runs(std::function<int()> action) const;

private:
    CLI::App* app_;
    std::shared_ptr<std::function<int()>> chosen_;
};

/// The CASE argument, with --case and --json.
struct CaseArguments {
    std::string path;
    std::string name;
    std::string out;
    bool json = false;

    void declare(const Command& command);
    /// For commands that change the case: --out, without which the file itself is changed.
    void declareOut(const Command& command);
    void save();
    /// Opens the file and prints the reader's notes. It is locked first if `changes` and there is no other --out.
    void openFile(bool changes = false);
    /// The same, and refuses a case whose inputs are damaged.
    const Case& open(bool changes = false);
    ProjectCase& entry() { return project.cases[position]; }

    std::unique_ptr<OpenProject> file;
    Project project;
    int position = 0;
};

void expectUndamaged(const ProjectCase& entry, const std::string& path);

/// Flags that override a case's solver settings, and --set for any other field.
struct SolverArguments {
    std::map<std::string, std::string> overrides;
    std::vector<std::string> assignments;
    std::string mode;
    int threads = 0;

    void declare(const Command& command);
    /// The case with the flags applied. Throws InputError, naming `path`, if it then has errors.
    Case applyTo(Case site, const std::string& path) const;
    /// With Ctrl-C as a cancel, and progress on standard error.
    SolveOptions interactive() const;
};

void print(const std::string& text);
void print(const Table& table);
void printIssues(const Issues& issues);
void printWritten(const std::string& path, bool json);
/// Ends a progress line.
void clearProgress();
int exitStatusOf(const ResultSummary& result);
/// Writes the case at `position` as `.json`, or all of them with the studies as `.mgs`.
void saveByExtension(OpenProject& file, const std::vector<ProjectCase>& cases, int position, const std::string& path);

void addSolve(const Command& program);
void addConvert(const Command& program);
void addTariff(const Command& program);
void addBid(const Command& program);
void addFields(const Command& program);
void addFlow(const Command& program);
void addStudy(const Command& program);
void addDesign(const Command& parent);
void addFinanceStudy(const Command& parent);
void addMerge(const Command& program);
void addReport(const Command& program);
void addExplain(const Command& program);
void addPresetCommands(const Command& program);
void addNew(const Command& program);
void addDataCommands(const Command& program);

} // namespace mgs::cli
