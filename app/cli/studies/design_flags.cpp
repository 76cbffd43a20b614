#include "app/cli/studies/study_command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/model/asset_kinds.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/finance_study.h"
#include "core/studies/kinds/sweep.h"

namespace mgs::cli {

namespace {

struct PlanningFlags {
    StudyArguments common;
    std::string base;

    void declare(const Command& command) {
        common.declare(command);
        command.text("--base", base,
                     phrase("The base case: another of the project, or another file; the grid or the generators alone, "
                            "with any boilers, if not given"));
    }

    std::vector<Case> open() {
        CaseArguments& input = common.input;
        common.open();
        expectUndamaged(input.entry(), input.path);
        std::vector<Case> cases{common.solver.applyTo(input.entry().inputs, input.path)};
        if (!base.empty()) {
            const ProjectCase other = fileExists(base) ? loadProject(base).cases.front()
                                                       : input.project.cases[findCase(input.project, base, input.path)];
            expectUndamaged(other, base);
            cases.push_back(other.inputs);
        }
        return cases;
    }

    Study make(const StudyDefinition& definition, const std::vector<Case>& cases) const try {
        return makeStudy(definition, cases);
    } catch (const InputError& error) {
        throw InputError(common.input.path + ": " + error.what());
    }
};

void suggestRangeFor(Case& site, const std::string& id) {
    std::vector<std::string> known;
    forEachKind([&](PlantKind auto kind) {
        for (int index = 0; index < countOf(site.*kind.assets); ++index)
            if (known.emplace_back((site.*kind.assets)[index].id) == id)
                suggestSizing(site, kind.key, index);
    });
    if (!contains(known, id))
        throw InputError(
            phrase("--size {}: there is no such generator, renewable, store or converter. The case has: {}.",
                   excerpt(id), known.empty() ? phrase("none") : join(known)));
}

} // namespace

void addDesign(const Command& parent) {
    struct Flags : PlanningFlags {
        std::vector<std::string> sized, varied;
        bool onlyBest = false;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        parent.subcommand(DesignStudy::kind().key,
                          DesignStudy::kind().question + " " + phrase("--out FILE.json writes that design as a case."));
    flags->declare(command);
    command.texts("--size", flags->sized, phrase("Size these assets too, within ranges that suit the load"), true);
    command.texts("--vary", flags->varied,
                  phrase("Design again for fuel-price, grid-price, battery-cost, renewable-cost or load times these "
                         "factors, as in fuel-price=0.7,1.3; or for discount-rate=0.03,0.1, loss-of-load-hours=10,50 "
                         "or survival-hours=4,24"));
    command.flag("--no-mixes", flags->onlyBest, phrase("Skip the best of each smaller mix of technologies"));
    command.runs([flags] {
        std::vector<Case> cases = flags->open();
        for (const std::string& id : flags->sized)
            suggestRangeFor(cases.front(), id);
        DesignStudy wanted{{}, !flags->onlyBest};
        for (const std::string& text : flags->varied)
            wanted.sensitivities.push_back(
                contains(text, '=')
                    ? Sensitivity{splitAssignment(text).first, parseValueList(splitAssignment(text).second)}
                    : Sensitivity{text, uncertainty(text).usualValues(cases.front())});
        CaseArguments& input = flags->common.input;
        const std::string caseFile = extensionOf(input.out) == "json" ? std::exchange(input.out, "") : "";
        bool isFound = false;
        flags->common.onDone = [&](const Study& study) {
            const std::vector<AppraisedRun> ranked = rankMixes(study, planRuns(study));
            isFound = !ranked.empty() || study.ended(0) == nullptr;
            if (!ranked.empty() && !caseFile.empty())
                printIssues(OpenProject(Project()).exportCase(ranked.front().site, caseFile));
            return isFound ? Done : exitStatusOf(*study.ended(0));
        };
        return runAndPrint(flags->common, flags->make(wanted, cases));
    });
}

void addFinanceStudy(const Command& parent) {
    const auto flags = std::make_shared<PlanningFlags>();
    const Command command = parent.subcommand(FinanceStudy::kind().key, FinanceStudy::kind().question);
    flags->declare(command);
    flags->common.onDone = [](const Study& study) {
        return study.ended(0) == nullptr ? Done : exitStatusOf(*study.ended(0));
    };
    command.runs([flags] { return runAndPrint(flags->common, flags->make(FinanceStudy(), flags->open())); });
}

} // namespace mgs::cli
