#include "app/cli/studies/study_command.h"
#include "core/exchange/value_text.h"
#include "core/studies/kinds/sizing.h"

namespace mgs::cli {

namespace {

struct AxisFlags {
    std::vector<std::string> vary;
    bool penetration = false;

    void declare(const Command& command) {
        command.texts(
            "--vary", vary,
            phrase("A field and its values: storage.Battery.size=0,300,600 or generators.G1.cost_per_kwh=0.2:0.4:5"));
        command.flag("--penetration", penetration, phrase("The grid of generator × renewable capacity over peak load"));
    }

    std::vector<Axis> axes() const {
        std::vector<Axis> all = penetration ? penetrationGrid().axes : std::vector<Axis>();
        for (const std::string& text : vary) {
            const auto [address, values] = splitAssignment(text);
            all.push_back({address, parseValueList(values)});
        }
        return all;
    }
};

} // namespace

void addSweep(const Command& study) {
    const auto flags = std::make_shared<AxisFlags>();
    flags->declare(addKind(study, SweepStudy::kind(), [flags](const Case&) { return SweepStudy{flags->axes()}; }));
}

void addSizing(const Command& study) {
    const auto flags = std::make_shared<AxisFlags>();
    const auto economics = std::make_shared<SizingEconomics>();
    const Command command = addKind(study, SizingStudy::kind(), [flags, economics](const Case&) {
        return SizingStudy{flags->axes(), *economics};
    });
    flags->declare(command);
    command.number("--interest", economics->interest, 0, 1, phrase("Real yearly rate, as a fraction"));
    command.number("--years", economics->years, 1, 100, phrase("The project's life"));
    command.number("--control-cost", economics->controlInvestment, 0, 1e9, phrase("The control device of each unit"));
    command.number("--control-cost-per-year", economics->controlPerYear, 0, 1e9,
                   phrase("Metering and communication of each unit"));
}

} // namespace mgs::cli
