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
}

} // namespace mgs::cli
