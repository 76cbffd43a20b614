#include "app/cli/studies/study_command.h"
#include "core/exchange/value_text.h"
#include "core/studies/kinds/faults.h"

namespace mgs::cli {

void addOutages(const Command& study) {
    const auto fails = std::make_shared<std::vector<std::string>>();
    const auto each = std::make_shared<OptionalNumber>();
    const auto options = std::make_shared<FaultStudy>();
    const Command command = addKind(study, FaultStudy::kind(), [fails, each, options](const Case& site) {
        FaultStudy faults = *options;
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
                  phrase("A scenario and its probability: G1=0.15, G1+G2=0.01, or Grid@7-12=0.1 for steps 7 to 12. "
                         "A generator with several sets loses one each time that it is named"));
    command.flag("--sudden", options->sudden,
                 phrase("Also solve each fault without warning, and find each asset's worst hour to fail"));
    command.number("--worst-hours", options->worstHours, 0.01, 8784,
                   phrase("How long a fault at the worst hour lasts"));
    command.number("--all-single", *each, 0, 1, phrase("Add every single fault, each with this probability"));
}

} // namespace mgs::cli
