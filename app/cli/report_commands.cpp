#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/model/catalogue.h"
#include "core/model/editing.h"
#include "core/model/validation.h"
#include "core/summary/explanation.h"

#include <QProcess>
#include <QTemporaryDir>

namespace mgs::cli {
namespace {

/// The project's result if it is for these inputs, and otherwise a new one.
std::shared_ptr<const Result> currentResult(CaseArguments& input, const SolverArguments& solver) {
    expectUndamaged(input.entry(), input.path);
    const Case site = solver.applyTo(input.entry().inputs, input.path);
    if (const auto stored = input.entry().result.load();
        stored && stored->isWhole() && sameInputs(stored->inputs, site) && site.solver == input.entry().inputs.solver)
        return relabelled(*stored, site);
    auto result = std::make_shared<const Result>(solveWithFallback(site, solver.interactive()));
    clearProgress();
    printIssues(result->issues());
    return result;
}

void render(const Project& project, const std::vector<std::string>& words) {
    const QTemporaryDir scratch;
    const QString path = scratch.filePath("report.mgs");
    saveProject(project, path.toStdString());
    QStringList arguments{"--render-report", path};
    for (const std::string& word : words)
        arguments << QString::fromStdString(word);
    QProcess studio;
    studio.start(QString::fromStdString(companionProgram("microgrid-studio")), arguments);
    const bool ended = studio.waitForFinished(-1) && studio.exitStatus() == QProcess::NormalExit;
    if (ended && studio.exitCode() == BadInput)
        throw InputError(studio.readAllStandardOutput().toStdString());
    if (!ended || studio.exitCode() != 0)
        throw std::runtime_error(phrase("microgrid-studio could not draw the report: {} {}",
                                        studio.errorString().toStdString(),
                                        studio.readAllStandardError().toStdString()));
}

} // namespace

void addReport(const Command& program) {
    struct Flags {
        CaseArguments input;
        SolverArguments solver;
        std::string out, title, author, client, logo, study;
        std::vector<std::string> sections;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        program.subcommand("report", phrase("Write a report on a case, or on a stored study or comparison"));
    flags->input.declare(command);
    command.text("--out", flags->out, phrase("The file to write: .pdf, .html or .xlsx"), true);
    command.text("--study", flags->study, phrase("Report on the project's study with this number, name, id or kind"));
    command.text("--title", flags->title, phrase("The case's name if not given"));
    command.text("--author", flags->author, phrase("Printed under the title"));
    command.text("--client", flags->client, phrase("Who it is for; the case's client if not given"));
    command.text("--logo", flags->logo, phrase("A PNG, JPEG or SVG picture for the first page"));
    command.texts("--sections", flags->sections, phrase("Only these, as in summary,assumptions,costs"), true);
    flags->solver.declare(command);
    command.runs([flags]() -> int {
        if (!contains(split("pdf html htm xlsx", ' '), extensionOf(flags->out)))
            throw InputError(phrase("{}: the name must end in .pdf, .html or .xlsx.", flags->out));
        CaseArguments& input = flags->input;
        input.openFile();
        Project subject{.cases = {{input.entry().inputs}}};
        if (flags->study.empty())
            subject.cases.front().result = currentResult(input, flags->solver);
        else
            subject.studies = {findStudy(input.project, flags->study, input.path)};
        if (const auto& result = subject.cases.front().result; result && !result.summary().isWhole()) {
            printIssues({{Severity::Error,
                          phrase("No report was written, since there is no checked schedule of the whole horizon.")}});
            return exitStatusOf(result.summary());
        }
        std::vector<std::string> words{flags->out, flags->title, flags->author, flags->client, flags->logo};
        words.insert(words.end(), flags->sections.begin(), flags->sections.end());
        render(subject, words);
        printWritten(flags->out, input.json);
        return Done;
    });
}

void addExplain(const Command& program) {
    struct Flags {
        CaseArguments input;
        SolverArguments solver;
        int step = 0;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = program.subcommand(
        "explain", phrase("Say what set the price in a step, which limits bind, and why load is shed"));
    flags->input.declare(command);
    command.integer("--step", flags->step, 1, phrase("From 1; the costliest step if not given"));
    flags->solver.declare(command);
    command.runs([flags]() -> int {
        flags->input.open();
        const auto result = currentResult(flags->input, flags->solver);
        if (!result->isWhole())
            return exitStatusOf(*result);
        const Values& costs = result->accounts.costByStep;
        const int step = flags->step > 0 ? flags->step - 1 : positionOf(costs, maxOf(costs));
        if (step >= result->schedule.steps)
            throw InputError(phrase("{}: the case has only {} steps. Choose another with --step.", flags->input.path,
                                    result->schedule.steps));
        const Explanation why = explainStep(*result, step);
        if (flags->input.json)
            print(prettyJson({{"step", step + 1},
                              {"prices", why.prices},
                              {"unserved", why.unserved},
                              {"causes", why.causes},
                              {"by_products", why.units},
                              {"limits", why.limits}}));
        else
            print(Calendar(result->inputs.time).describe({step, step + 1}) + "\n");
        for (const auto& [heading, lines] : flags->input.json ? Explanation().parts() : why.parts())
            print("\n" + heading + "\n  " + join(lines, "\n  ") + "\n");
        return Done;
    });
}

void addNew(const Command& program) {
    struct Flags {
        NewCase wanted;
        std::string out, shape = "residential";
        std::vector<std::string> with;
        bool json = false;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        program.subcommand("new", phrase("Make a case that solves, from typical equipment and a synthetic load"));
    command.text("OUT", flags->out, phrase("The file to make: .json or .mgs"));
    command.text("--name", flags->wanted.name, phrase("The case's name"));
    command.integer("--days", flags->wanted.days, 1, phrase("The horizon; 7 if not given"));
    command.choice("--shape", flags->shape, keysOf(loadShapeNames()), phrase("The kind of customer"));
    command.number("--daily-kwh", flags->wanted.dailyKwh, 1e-3, 1e10, phrase("The mean day's energy"));
    command.texts("--with", flags->with,
                  phrase("Some of diesel, pv, wind, battery, grid; diesel,pv,battery if not given"), true);
    command.flag("--json", flags->json, phrase("Print JSON instead of tables"));
    command.runs([flags] {
        if (fileExists(flags->out))
            throw InputError(phrase("{}: it exists already. Choose another name.", flags->out));
        if (!flags->with.empty())
            flags->wanted.supply = flags->with;
        flags->wanted.shape = static_cast<LoadShape>(positionOf(keysOf(loadShapeNames()), flags->shape));
        OpenProject made({});
        saveByExtension(made, {{makeNewCase(flags->wanted)}}, 0, flags->out);
        printWritten(flags->out, flags->json);
        return Done;
    });
}

} // namespace mgs::cli
