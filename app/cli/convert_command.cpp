#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/model/validation.h"

namespace mgs::cli {

void addConvert(const Command& program) {
    const auto input = std::make_shared<CaseArguments>();
    const auto target = std::make_shared<std::string>();
    const Command command =
        program.subcommand("convert", phrase("Convert between .json and .mgs, or from a MATPOWER .m file"));
    input->declare(command);
    command.text("OUT", *target, phrase("The file to write: .json or .mgs"));
    command.runs([input, target] {
        input->out = *target;
        input->openFile(input->name.empty());
        printIssues(input->entry().damage);
        if (!input->name.empty()) {
            input->project = Project{.cases = {input->entry()}};
            input->position = 0;
            input->file = std::make_unique<OpenProject>(input->project);
        }
        saveByExtension(*input->file, input->project.cases, input->position, *target);
        if (input->project.cases.size() > 1 && extensionOf(*target) == "json")
            printIssues({{Severity::Note, phrase("Only the first of {} cases was written. Choose another with --case.",
                                                 input->project.cases.size())}});
        for (const Issue& issue : validate(input->entry().inputs))
            if (issue.severity == Severity::Error)
                printIssues({{Severity::Warning,
                              phrase("{} cannot be solved until this is corrected. {}", *target, issue.message)}});
        printWritten(*target, input->json);
        return Done;
    });
}

} // namespace mgs::cli
