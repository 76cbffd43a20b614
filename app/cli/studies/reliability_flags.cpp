#include "app/cli/studies/study_command.h"
#include "core/base/text.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/security.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/kinds/sweep.h"

namespace mgs::cli {

void addSurvival(const Command& study) {
    const auto survival = std::make_shared<SurvivalStudy>();
    const auto lost = std::make_shared<std::string>();
    const Command command = addKind(study, SurvivalStudy::kind(), [survival, lost](const Case& site) {
        return SurvivalStudy{survival->longestHours,
                             lost->empty() ? std::vector<AssetName>() : parseFault(site, *lost, 0).assets};
    });
    command.number("--hours", survival->longestHours, 0, 8784, phrase("The longest outage to test"));
    command.text("--lose", *lost,
                 phrase("What fails, as in Grid or G1+PV; the grid, or an island's largest generator, if not given"));
}

void addBackup(const Command& study) {
    const auto hours = std::make_shared<std::string>();
    addKind(study, BackupStudy::kind(), [hours](const Case&) {
        return BackupStudy{parseValueList(*hours)};
    }).text("--hours", *hours, phrase("Hours of critical load to hold, as in 2,4,8"), true);
}

void addAdequacy(const Command& study) {
    struct Flags {
        AdequacyStudy wanted{.years = 0};
        std::string rule;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = addKind(study, AdequacyStudy::kind(), [flags](const Case& site) {
        AdequacyStudy wanted = flags->wanted;
        wanted.years = wanted.years > 0 ? wanted.years : wanted.precision ? 40'000 : AdequacyStudy().years;
        wanted.seed = site.solver.seed;
        wanted.rule = flags->rule.empty() ? usualStoreRule(site)
                                          : static_cast<StoreRule>(positionOf(keysOf(storeRuleNames()), flags->rule));
        return wanted;
    });
    command.integer("--years", flags->wanted.years, 1,
                    phrase("Passes through the horizon to sample; 2000 if not given, or up to 40000 with --precision"));
    command.number("--precision", flags->wanted.precision, 1e-4, 1,
                   phrase("Stop once the 95 % intervals are within this fraction of their means"));
    command.choice(
        "--rule", flags->rule, keysOf(storeRuleNames()),
        phrase(
            "How stores are used while nothing has failed; battery-first on an island with renewables, if not given"));
    command.flag("--typical-rates", flags->wanted.assumesTypicalRates,
                 phrase("Give typical failure rates to assets that have none"));
}

} // namespace mgs::cli
