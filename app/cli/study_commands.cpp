#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/study_json.h"
#include "core/exchange/value_text.h"
#include "core/studies/faults.h"
#include "core/studies/renewable_share.h"
#include "core/studies/runner.h"
#include "core/studies/sweep.h"
#include "core/summary/study_summary.h"

namespace mgs::cli {
namespace {

struct StudyArguments {
    CaseArguments input;
    SolverArguments solver;
    std::string shard;

    void declare(const Command& command) {
        input.declare(command);
        solver.declare(command);
        command.text("--out", input.out,
                     phrase("Store each run in this project (.mgs) as it ends, and resume from it; by default CASE, if "
                            "it is a project"));
        command.text("--shard", shard,
                     phrase("I/N: make only every Nth run, from the Ith; join the --out files with mgs merge"));
    }
};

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
    print(
        fmt::format("{}: {}\n{}\n", titleOf(study.definition), excerpt(study.base().name), join(summary.notes, "\n")));
    if (!summary.figures.empty())
        print("\n" + toText(summary.figures));
    for (const Table& table : summary.tables)
        print(table);
}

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
        std::any_of(study.runs.begin(), study.runs.end(), [](const auto& run) { return run.second->isVerified(); });
    return anyGood || study.runs.empty() ? Done : exitStatusOf(*study.runs.begin()->second);
}

/// Declares a study of one case. `define` is called after parsing.
Command addKind(const Command& study, const std::string& name, const std::string& help,
                const std::function<StudyDefinition(const Case&)>& define) {
    const auto arguments = std::make_shared<StudyArguments>();
    Command command = study.subcommand(name, help);
    arguments->declare(command);
    command.runs([arguments, define] {
        const Case site = arguments->solver.applyTo(arguments->input.open(), arguments->input.path);
        Study made;
        try {
            made = makeStudy(define(site), {site});
        } catch (const InputError& error) {
            throw InputError(arguments->input.path + ": " + error.what());
        }
        return runAndPrint(*arguments, std::move(made));
    });
    return command;
}

void addShare(const Command& study) {
    struct Flags {
        std::vector<std::string> convert;
        std::string shares, add, of = "capacity", bus, like;
        bool require = false;
        double storageHours = 0;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        addKind(study, "renewable-share", phrase("Costs, ENS and emissions against the renewable share"),
                [flags](const Case& site) {
                    const bool adds = !flags->add.empty() || !flags->like.empty();
                    if ((adds ? 1 : 0) + (flags->require ? 1 : 0) + (flags->convert.empty() ? 0 : 1) > 1)
                        throw InputError(phrase("Give only one of --convert, --add and --require."));
                    ShareStudy share = suggestShareStudy(site, flags->require          ? ShareMethod::Require
                                                               : !adds                 ? ShareMethod::Convert
                                                               : flags->of == "demand" ? ShareMethod::AddByDemand
                                                                                       : ShareMethod::AddByCapacity);
                    if (!flags->convert.empty())
                        share.units = flags->convert;
                    if (!flags->shares.empty())
                        share.shares = parseValueList(flags->shares);
                    else
                        std::erase_if(share.shares, [most = reachableShares(share, site).second](double each) {
                            return each > most;
                        });
                    share.technology = flags->add == "wind" ? Technology::Wind : Technology::Pv;
                    share.like = flags->like;
                    for (const Renewable& source : site.renewables)
                        if (adds && share.like.empty() && source.technology == share.technology)
                            share.like = source.id;
                    share.bus = flags->bus;
                    share.storageHours = flags->storageHours;
                    return share;
                });
    command.text("--shares", flags->shares, phrase("Fractions, as in 0,0.05,0.1, or FROM:TO:COUNT"));
    command.texts("--convert", flags->convert,
                  phrase("Convert these units, in order; all, the dearest first, if no method is given"), true);
    command.choice("--add", flags->add, {"pv", "wind"},
                   phrase("Add a plant, with the weather of the case's first of that kind, else a synthetic one"));
    command.text("--like", flags->like, phrase("Add a plant like this renewable"));
    command.choice("--of", flags->of, {"capacity", "demand"}, phrase("What an added share is of"));
    command.text("--bus", flags->bus, phrase("Where the plant is added"));
    command.number("--storage-hours", flags->storageHours, 0, 1000,
                   phrase("Also add this many kWh of storage for each kW"));
    command.flag("--require", flags->require, phrase("Require each share of the energy served"));
}

void addOutages(const Command& study) {
    const auto fails = std::make_shared<std::vector<std::string>>();
    const auto each = std::make_shared<OptionalNumber>();
    const Command command = addKind(
        study, "outages", phrase("Fault scenarios, with expected cost and ENS"), [fails, each](const Case& site) {
            FaultStudy faults;
            for (const std::string& text : *fails) {
                const auto [assets, probability] = splitAssignment(text);
                if (!parseNumber(probability))
                    throw InputError(
                        phrase("--fail {}: the probability is not a number. Write it like G1=0.15.", excerpt(text)));
                faults.faults.push_back(parseFault(site, assets, parseNumber(probability).value_or(0)));
            }
            for (const AssetName& asset : *each ? fallibleAssets(site) : std::vector<AssetName>())
                faults.faults.push_back({{asset}, each->value_or(0)});
            return faults;
        });
    command.texts("--fail", *fails,
                  phrase("A scenario and its probability: G1=0.15, G1+G2=0.01, or Grid@7-12=0.1 for steps 7 to 12"));
    command.number("--all-single", *each, 0, 1, phrase("Add every single fault, each with this probability"));
}

void addSweep(const Command& study, bool sizing) {
    struct Flags {
        std::vector<std::string> vary;
        bool penetration = false;
        Economics economics;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        addKind(study, sizing ? "sizing" : "sweep",
                sizing ? phrase("Rank candidate sizes by net present cost") : phrase("Vary one or two numeric fields"),
                [flags, sizing](const Case&) {
                    SweepStudy sweep = flags->penetration ? penetrationGrid() : SweepStudy();
                    for (const std::string& text : flags->vary) {
                        const auto [address, values] = splitAssignment(text);
                        sweep.axes.push_back({address, parseValueList(values)});
                    }
                    if (sizing)
                        sweep.economics = flags->economics;
                    return sweep;
                });
    command.texts(
        "--vary", flags->vary,
        phrase("A field and its values: storage.Battery.size=0,300,600 or generators.G1.cost_per_kwh=0.2:0.4:5"));
    command.flag("--penetration", flags->penetration,
                 phrase("The grid of generator × renewable capacity over peak load"));
    if (!sizing)
        return;
    command.number("--interest", flags->economics.interest, 0, 1, phrase("Real yearly rate, as a fraction"));
    command.number("--years", flags->economics.years, 1, 100, phrase("The project's life"));
    command.number("--control-cost", flags->economics.controlInvestment, 0, 1e9,
                   phrase("The control device of each unit"));
    command.number("--control-cost-per-year", flags->economics.controlPerYear, 0, 1e9,
                   phrase("Metering and communication of each unit"));
}

void addStored(const Command& study) {
    const auto arguments = std::make_shared<StudyArguments>();
    const auto others = std::make_shared<std::vector<std::string>>();
    const Command compare =
        study.subcommand("compare", phrase("Cases side by side: the inputs that differ, and the results"));
    arguments->declare(compare);
    compare.texts("--with", *others,
                  phrase("Another case of the project, or another file; all of the project's cases if not given"));
    compare.runs([arguments, others] {
        CaseArguments& input = arguments->input;
        std::vector<Case> cases{input.open()};
        for (const std::string& other : *others)
            cases.push_back(fileExists(other) ? openDocument(other).cases.front().inputs
                                              : input.project.cases[findCase(input.project, other, input.path)].inputs);
        for (int position = 0; others->empty() && position < countOf(input.project.cases); ++position)
            if (position != input.position)
                cases.push_back(input.project.cases[position].inputs);
        for (Case& site : cases)
            site = arguments->solver.applyTo(site, input.path);
        return runAndPrint(*arguments, makeStudy(CaseComparison(), cases));
    });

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

void addStudy(const Command& program) {
    const Command study = program.subcommand("study", phrase("Run many solves in parallel and compare them"));
    addShare(study);
    addOutages(study);
    const auto survival = std::make_shared<SurvivalStudy>();
    addKind(study, "survival", phrase("How long critical loads last if the grid fails"), [survival](const Case&) {
        return *survival;
    }).number("--hours", survival->longestHours, 0, 8784, phrase("The longest outage to test"));
    addSweep(study, false);
    addSweep(study, true);
    addKind(study, "networked", phrase("Microgrids tied together against each alone"),
            [](const Case&) { return NetworkedStudy(); });
    addKind(study, "modes", phrase("The four operating modes against no local units"),
            [](const Case&) { return ModeStudy(); });
    addKind(study, "methods", phrase("The MILP beside the three heuristics"),
            [](const Case&) { return MethodStudy(); });
    addKind(study, "closed-loop", phrase("What persistence forecasts cost against perfect foresight"),
            [](const Case&) { return ForecastStudy(); });
    addStored(study);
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
