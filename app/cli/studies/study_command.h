// What the subcommands of `mgs study` share. Each kind that has flags declares them in its file of this folder.
#pragma once

#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"

namespace mgs::cli {

struct StudyArguments {
    CaseArguments input;
    SolverArguments solver;
    std::string shard, name;
    Batch batch;
    bool onlyEstimates = false;
    /// Told the study once its runs are made. It gives the exit status.
    std::function<int(const Study&)> onDone;

    /// A project is locked, since the runs will be stored in it.
    void open() { input.openFile(looksLikeProject(input.path)); }

    void declare(const Command& command) {
        input.declare(command);
        solver.declare(command);
        command.text("--name", name, phrase("What the study is called in the project"));
        command.flag("--estimate", onlyEstimates, phrase("Only say how long it would take"));
        command.text("--out", input.out,
                     phrase("Store each run in this project (.mgs) as it ends, and resume from it; by default CASE, if "
                            "it is a project"));
        command.text("--shard", shard,
                     phrase("I/N: make only every Nth run, from the Ith; join the --out files with mgs merge"));
    }
};

/// Makes the runs, storing them if there is a project, and prints the study. Returns the exit status.
int runAndPrint(StudyArguments& arguments, const Study& study);
/// Declares a study of one case. `define` is called after parsing.
Command addKind(const Command& study, const StudyKind& kind, const std::function<StudyDefinition(const Case&)>& define);

} // namespace mgs::cli
