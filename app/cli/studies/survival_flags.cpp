#include "app/cli/studies/study_command.h"
#include "core/studies/kinds/survival.h"

namespace mgs::cli {

void addSurvival(const Command& study) {
    const auto survival = std::make_shared<SurvivalStudy>();
    const Command command = addKind(study, SurvivalStudy::kind(), [survival](const Case&) { return *survival; });
    command.number("--hours", survival->longestHours, 0, 8784, phrase("The longest outage to test"));
}

} // namespace mgs::cli
