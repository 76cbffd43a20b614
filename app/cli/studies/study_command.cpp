#include "app/cli/studies/study_command.h"

#include "core/base/files.h"
#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/studies/estimate.h"
#include "core/studies/planning/stored_years.h"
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

std::unique_ptr<OpenProject> openHome(const std::string& path, const std::vector<ProjectCase>& orElse) {
    if (extensionOf(path) != "mgs")
        throw InputError(phrase("{}: a study is stored in a project. End the name in .mgs.", path));
    auto home = std::make_unique<OpenProject>(path, OpenProject::Access::Change, lockPatienceSeconds, orElse);
    printIssues(home->notes());
    return home;
}

Study studyOf(const OpenProject& project, const std::string& id) {
    const std::vector<Study> studies = project.studies();
    return studies.at(indexOfId(studies, id));
}

/// The gap is that of one schedule, and says nothing of a design's sizes or of its other years.
std::string describeGapOfRun(const ResultSummary& result) {
    if (!result.gap)
        return phrase("no bound");
    return yearsKeptIn(result).empty() ? phrase("gap {}", formatGap(*result.gap))
                                       : phrase("first year's schedule within {}", formatGap(*result.gap));
}

void printRun(const Study& study, const std::string& label, int run, size_t planned) {
    const ResultSummary& result = *study.ended(run);
    std::vector<std::string> parts{lowerCase(labelOf(result.outcome))};
    if (result.isWhole())
        parts = {phrase("objective {}", formatFixed(result.objective, 2)), describeGapOfRun(result)};
    parts.push_back(formatFixed(result.seconds, 2) + " s");
    clearProgress();
    fmt::print(stderr, "{}\n", phrase("{} of {}, {}: {}", study.runs.size(), planned, excerpt(label), join(parts)));
}

int printEstimate(const StudyArguments& arguments, const Study& study) {
    const Estimate estimate = estimateStudy(study, arguments.batch.shard, arguments.solver.interactive(), 3);
    print(arguments.input.json
              ? prettyJson(
                    {{"runs", estimate.runs}, {"estimated_seconds", estimate.seconds}, {"at_least", estimate.isLeast}})
              : describe(estimate) + ".\n");
    return Done;
}

void printStudy(const Study& study, bool json) {
    if (json)
        return print(prettyJson(studyToJson(study)));
    const StudySummary summary = summarise(study);
    print(fmt::format("{}: {}\n{}{}\n", study.title(), excerpt(study.base().name),
                      summary.headline.empty() ? "" : summary.headline + "\n\n", join(summary.notes, "\n")));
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
    resume.text("--study", *which, phrase("Its number, name, id or kind; the last if not given"));
    resume.text("--name", stored->name, phrase("Rename it"));
    resume.text("--out", stored->input.out, phrase("Store the runs in this project instead"));
    resume.text("--shard", stored->shard, phrase("I/N: make only every Nth run, from the Ith"));
    resume.number("--time-limit", stored->batch.timeLimitSeconds, 0, 1e9,
                  phrase("Seconds for each run; if not given, one that ran out of time gets several times as long"));
    resume.flag("--json", stored->input.json, phrase("Print JSON instead of tables"));
    resume.runs([stored, which] {
        stored->open();
        stored->batch.extendsTime = true;
        return runAndPrint(*stored, findStudy(stored->input.project, *which, stored->input.path));
    });
}

} // namespace

int runAndPrint(StudyArguments& arguments, const Study& study) {
    CaseArguments& input = arguments.input;
    arguments.batch.shard = parseShard(arguments);
    if (arguments.onlyEstimates)
        return printEstimate(arguments, study);
    const std::unique_ptr<OpenProject> home = input.out.empty() || isSameFile(input.out, input.file->path())
                                                  ? std::move(input.file)
                                                  : openHome(input.out, input.project.cases);
    home->addStudy(study);
    if (!arguments.name.empty())
        home->renameStudy(study.id, arguments.name);
    printIssues(home->storeStudies());
    const SolveOptions options = arguments.solver.interactive();
    if (const Study stored = studyOf(*home, study.id); isWorthEstimating(stored, arguments.batch.shard)) {
        const Estimate estimate = estimateStudy(stored, arguments.batch.shard, options, 0.3);
        arguments.batch.expectedSeconds = estimate.seconds;
        fmt::print(stderr, "{}.\n", describe(estimate));
    }
    const std::vector<PlannedRun> plan = planRuns(study);
    Issues said;
    home->runStudy(study.id, arguments.batch, options, [&](std::optional<int> run, const Issues& notes) {
        if (run && !study.kind().stopsEarly)
            printRun(studyOf(*home, study.id), plan[*run].label, *run, plan.size());
        if (std::exchange(said, notes) != notes)
            printIssues(notes);
    });
    clearProgress();
    const Study done = studyOf(*home, study.id);
    std::exception_ptr unstored;
    try {
        printIssues(home->storeStudies());
    } catch (const InputError&) {
        unstored = std::current_exception();
    }
    if (!unstored || !input.json)
        printStudy(done, input.json);
    if (unstored)
        std::rethrow_exception(unstored);
    if (options.shouldStop())
        return NoSchedule;
    if (const auto unfinished = std::count_if(done.runs.begin(), done.runs.end(),
                                              [](const auto& run) { return run.second.summary().isUnfinished(); });
        unfinished > 0)
        printIssues(
            {{Severity::Warning,
              phrase("Runs that did not finish, and are left out: {}. {}", unfinished,
                     home->path().empty() ? phrase("Run the study again with more time.")
                                          : phrase("Make them again with: mgs study resume {}", home->path()))}});
    if (arguments.onDone)
        return arguments.onDone(done);
    const bool anyGood = std::any_of(done.runs.begin(), done.runs.end(), [](const auto& run) {
        return run.second.summary().isWhole() || run.second.summary().outcome == Outcome::Simulated;
    });
    return anyGood || done.runs.empty() ? Done : exitStatusOf(done.runs.begin()->second.summary());
}

Command addKind(const Command& study, const StudyKind& kind,
                const std::function<StudyDefinition(const Case&)>& define) {
    const auto arguments = std::make_shared<StudyArguments>();
    Command command = study.subcommand(kind.key, kind.question);
    arguments->declare(command);
    command.runs([arguments, define] {
        arguments->open();
        expectUndamaged(arguments->input.entry(), arguments->input.path);
        const Case site = arguments->solver.applyTo(arguments->input.entry().inputs, arguments->input.path);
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
    addSurvival(const Command&), addBackup(const Command&), addAdequacy(const Command&), addTariffStudy(const Command&),
    addComparison(const Command&);

void addStudy(const Command& program) {
    const Command study = program.subcommand("study", phrase("Run many solves in parallel and compare them"));
    for (const auto add : {addDesign, addFinanceStudy, addShare, addOutages, addSizing, addSweep, addSurvival,
                           addBackup, addAdequacy, addTariffStudy, addComparison})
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
        std::vector<Project> parts;
        parts.reserve(flags->parts.size());
        for (const std::string& path : flags->parts)
            if (const Study& last = findStudy(parts.emplace_back(loadProject(path)), "", path);
                last.id != parts.front().studies.back().id)
                throw InputError(
                    phrase("{}: it holds a different study from {}. Run every shard with the same case and flags.",
                           path, flags->parts.front()));
        const bool isNew = !fileExists(flags->out);
        const std::unique_ptr<OpenProject> merged = openHome(flags->out, parts.front().cases);
        for (const Study& earlier : isNew ? parts.front().studies : std::vector<Study>())
            merged->addStudy(earlier);
        for (const Project& part : parts)
            merged->addStudy(part.studies.back());
        printIssues(merged->storeStudies());
        const Study study = studyOf(*merged, parts.front().studies.back().id);
        if (const size_t missing = planRuns(study).size() - study.finishedRuns(); missing > 0)
            printIssues({{Severity::Warning,
                          phrase("Runs still missing: {}. Merge their shards, or use mgs study resume.", missing)}});
        printStudy(study, flags->json);
        return Done;
    });
}

} // namespace mgs::cli
