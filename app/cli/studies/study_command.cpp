#include "app/cli/studies/study_command.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/studies/runner.h"
#include "core/studies/study_json.h"
#include "core/studies/study_summary.h"

namespace mgs::cli {
namespace {

Shard parseShard(const StudyArguments& arguments) {
    if (arguments.shard.empty())
        return {};
    const std::vector<std::string> parts = split(arguments.shard, '/');
    const double index = parseNumber(parts.front()).value_or(0);
    const double count = parseNumber(parts.back()).value_or(0);
    if (parts.size() != 2 || index < 1 || index > count || count > 1e6 || std::floor(index) != index ||
        std::floor(count) != count)
        throw InputError(phrase("--shard {}: write I/N, with I from 1 to N.", excerpt(arguments.shard)));
    if (arguments.input.out.empty())
        throw InputError(phrase("A shard needs a file of its own. Add --out, as in --out part{}.mgs.", index));
    return {static_cast<int>(index), static_cast<int>(count)};
}

void printStudy(const Study& study, bool json) {
    if (json)
        return print(prettyJson(studyToJson(study)));
    const StudySummary summary = summarise(study);
    print(fmt::format("{}: {}\n{}\n", study.kind().title, excerpt(study.base().name), join(summary.notes, "\n")));
    if (!summary.figures.empty())
        print("\n" + toText(summary.figures));
    for (const Table& table : summary.tables)
        print(table);
}

void addResume(const Command& study) {

    const auto stored = std::make_shared<StudyArguments>();
    const auto which = std::make_shared<std::string>();
    const Command resume = study.subcommand("resume", phrase("Finish a study that a project holds, and print it"));
    resume.text("PROJECT", stored->input.path, phrase("A project (.mgs)"));
    resume.text("--study", *which, phrase("Its number, id or kind; the last if not given"));
    resume.text("--out", stored->input.out, phrase("Store the runs in this project instead"));
    resume.text("--shard", stored->shard, phrase("I/N: make only every Nth run, from the Ith"));
    resume.flag("--json", stored->input.json, phrase("Print JSON instead of tables"));
    resume.runs([stored, which] {
        stored->input.open();
        return runAndPrint(*stored, findStudy(stored->input.project, *which, stored->input.path));
    });
}

} // namespace

int runAndPrint(StudyArguments& arguments, Study study) {
    const CaseArguments& input = arguments.input;
    const Shard shard = parseShard(arguments);
    const std::string home = !input.out.empty() ? input.out : looksLikeProject(input.path) ? input.path : "";
    if (!input.out.empty() && extensionOf(home) != "mgs")
        throw InputError(phrase("{}: a study is stored in a project. End the name in .mgs.", home));
    const auto lock = home.empty() ? nullptr : std::make_unique<ProjectLock>(home);
    if (!home.empty()) {
        if (!fileExists(home))
            saveProject({.cases = input.project.cases}, home);
        for (const Study& stored : home == input.path ? input.project.studies : loadProject(home).studies)
            if (stored.id == study.id)
                mergeRuns(study, stored);
        storeRuns(home, {study.id, study.definition, study.cases});
    }
    const SolveOptions options = arguments.solver.interactive();
    runStudy(Study(study), shard, options, [&](int run, const std::shared_ptr<const Result>& result) {
        study.runs[run] = result;
        if (!home.empty())
            storeRuns(home, {study.id, study.definition, study.cases, {{run, result}}});
    });
    clearProgress();
    printStudy(study, input.json);
    if (options.shouldStop())
        return NoSchedule;
    const bool anyGood =
        std::any_of(study.runs.begin(), study.runs.end(), [](const auto& run) { return run.second.brief().isWhole(); });
    return anyGood || study.runs.empty() ? Done : exitStatusOf(study.runs.begin()->second.brief());
}

Command addKind(const Command& study, const StudyKind& kind,
                const std::function<StudyDefinition(const Case&)>& define) {
    const auto arguments = std::make_shared<StudyArguments>();
    Command command = study.subcommand(kind.key, kind.question);
    arguments->declare(command);
    command.runs([arguments, define] {
        const Case site = arguments->solver.applyTo(arguments->input.open(), arguments->input.path);
        const auto make = [&] {
            try {
                return makeStudy(define(site), {site});
            } catch (const InputError& error) {
                throw InputError(arguments->input.path + ": " + error.what());
            }
        };
        return runAndPrint(*arguments, make());
    });
    return command;
}

void addShare(const Command&), addOutages(const Command&), addSizing(const Command&), addSweep(const Command&),
    addSurvival(const Command&), addComparison(const Command&);

void addStudy(const Command& program) {
    const Command study = program.subcommand("study", phrase("Run many solves in parallel and compare them"));
    for (const auto add : {addShare, addOutages, addSizing, addSweep, addSurvival, addComparison})
        add(study);
    for (const StudyKind* kind : studyKinds())
        if (!study.has(kind->key))
            addKind(study, *kind, [kind](const Case&) { return kind->read({}); });
    addResume(study);
}

void addMerge(const Command& program) {
    struct Flags {
        std::vector<std::string> parts;
        std::string out;
        bool json = false;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = program.subcommand("merge", phrase("Join the shards of a study, and print it"));
    command.texts("SHARDS", flags->parts, phrase("The projects that mgs study --shard wrote"));
    command.text("--out", flags->out, phrase("The project (.mgs) to add them to; it is made if it does not exist"),
                 true);
    command.flag("--json", flags->json, phrase("Print JSON instead of tables"));
    command.runs([flags] {
        if (extensionOf(flags->out) != "mgs")
            throw InputError(phrase("{}: a study is stored in a project. End the name in .mgs.", flags->out));
        const ProjectLock lock(flags->out);
        Project merged = loadProject(fileExists(flags->out) ? flags->out : flags->parts.front());
        std::string id;
        for (const std::string& path : flags->parts) {
            const Study part = findStudy(loadProject(path), "", path);
            if (id.empty())
                id = part.id;
            if (part.id != id)
                throw InputError(
                    phrase("{}: it holds a different study from {}. Run every shard with the same case and flags.",
                           path, flags->parts.front()));
            if (indexOfId(merged.studies, id) < 0)
                merged.studies.push_back(part);
            mergeRuns(merged.studies[indexOfId(merged.studies, id)], part);
        }
        saveProject(merged, flags->out);
        const Study& study = merged.studies[indexOfId(merged.studies, id)];
        if (const size_t missing = planRuns(study).size() - study.runs.size(); missing > 0)
            printIssues({{Severity::Warning,
                          phrase("{} runs are still missing. Merge their shards, or use mgs study resume.", missing)}});
        printStudy(study, flags->json);
        return Done;
    });
}

} // namespace mgs::cli
