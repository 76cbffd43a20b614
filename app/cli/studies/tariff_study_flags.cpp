#include "app/cli/studies/study_command.h"
#include "app/cli/tariff_flags.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/urdb.h"
#include "core/studies/kinds/tariffs.h"

namespace mgs::cli {

void addTariffStudy(const Command& study) {
    struct Flags {
        StudyArguments common;
        TariffFlags terms;
        std::vector<std::string> files, cases;
        OptionalNumber exportPrice;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = study.subcommand(TariffStudy::kind().key, TariffStudy::kind().question);
    flags->common.declare(command);
    command.texts("--urdb", flags->files, phrase("A URDB file; each of its records is compared"));
    command.texts("--with", flags->cases,
                  phrase("Another case of the project, or another file, whose tariff is compared"));
    flags->terms.declare(command);
    command.number("--sell", flags->exportPrice, -1e9, 1e9, phrase("The export price under the URDB tariffs"));
    command.runs([flags] {
        CaseArguments& input = flags->common.input;
        flags->common.open();
        expectUndamaged(input.entry(), input.path);
        const Case site = flags->common.solver.applyTo(input.entry().inputs, input.path);
        const int grid = flags->terms.gridOf(site, input.path);
        std::vector<Tariff> tariffs;
        for (const std::string& file : flags->files)
            for (const Tariff& tariff : flags->terms.import(file, true))
                flags->terms.applyTo(tariffs.emplace_back(withSiteTerms(tariff, site.grids[grid].tariff)),
                                     flags->exportPrice);
        for (const std::string& name : flags->cases) {
            const ProjectCase other = fileExists(name) ? loadProject(name).cases.front()
                                                       : input.project.cases[findCase(input.project, name, input.path)];
            expectUndamaged(other, name);
            Tariff& tariff = tariffs.emplace_back(other.inputs.grids[flags->terms.gridOf(other.inputs, name)].tariff);
            if (!tariff.exists())
                throw InputError(phrase("{}: its grid connection has no tariff. Give it one with mgs tariff.", name));
            tariff.name = tariff.name.empty() ? other.inputs.name : tariff.name;
        }
        return runAndPrint(flags->common,
                           makeStudy(TariffStudy{site.grids[grid].id}, casesUnderTariffs(site, grid, tariffs)));
    });
}

} // namespace mgs::cli
