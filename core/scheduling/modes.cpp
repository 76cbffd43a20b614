#include "core/scheduling/modes.h"

#include "core/base/text.h"

namespace mgs {
namespace {

/// For a case that has neither price, and whose combined mode would otherwise minimise plain cost.
constexpr double startingEmissionPricePerKg = 0.01;
constexpr double startingLossPricePerKwh = 0.05;

Objective objectiveOfMode(Mode mode) {
    switch (mode) {
    case Mode::Economic: return Objective::Cost;
    case Mode::Technical: return Objective::Losses;
    case Mode::Environmental: return Objective::Emissions;
    case Mode::Combined: break;
    }
    return Objective::Combined;
}

} // namespace

const std::vector<Named>& modeNames() {
    static const std::vector<Named> names{{"economic", phrase("Economic")},
                                          {"technical", phrase("Technical")},
                                          {"environmental", phrase("Environmental")},
                                          {"combined", phrase("Combined")}};
    return names;
}

void applyMode(Settings& settings, Mode mode) {
    settings.network = NetworkModel::Ac;
    settings.objective = objectiveOfMode(mode);
    settings.enforceNetworkLimits = mode == Mode::Technical || mode == Mode::Combined;
    if (mode == Mode::Combined && settings.emissionPricePerKg == 0 && settings.lossPricePerKwh == 0) {
        settings.emissionPricePerKg = startingEmissionPricePerKg;
        settings.lossPricePerKwh = startingLossPricePerKwh;
    }
}

std::optional<Mode> modeOf(const Settings& settings) {
    for (const Mode mode : {Mode::Economic, Mode::Technical, Mode::Environmental, Mode::Combined}) {
        Settings preset = settings;
        applyMode(preset, mode);
        if (preset == settings)
            return mode;
    }
    return std::nullopt;
}

} // namespace mgs
