#include "app/cli/studies/study_command.h"
#include "core/base/files.h"
#include "core/studies/kinds/comparison.h"

namespace mgs::cli {

void addComparison(const Command& study) {
    const auto arguments = std::make_shared<StudyArguments>();
    const auto others = std::make_shared<std::vector<std::string>>();
    const Command compare = study.subcommand(CaseComparison::kind().key, CaseComparison::kind().question);
    arguments->declare(compare);
    compare.texts("--with", *others,
                  phrase("Another case of the project, or another file; all of the project's cases if not given"));
    compare.runs([arguments, others] {
        CaseArguments& input = arguments->input;
        arguments->open();
        std::vector<Case> cases;
        const auto add = [&](const ProjectCase& entry, const std::string& path) {
            expectUndamaged(entry, path);
            cases.push_back(entry.inputs);
        };
        add(input.entry(), input.path);
        for (const std::string& other : *others)
            if (fileExists(other))
                add(loadProject(other).cases.front(), other);
            else
                add(input.project.cases[findCase(input.project, other, input.path)], input.path);
        for (int position = 0; others->empty() && position < countOf(input.project.cases); ++position)
            if (position != input.position)
                add(input.project.cases[position], input.path);
        for (Case& site : cases)
            site = arguments->solver.applyTo(site, input.path);
        return runAndPrint(*arguments, makeStudy(CaseComparison(), cases));
    });
}

} // namespace mgs::cli
