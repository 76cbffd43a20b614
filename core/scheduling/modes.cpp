#include "core/scheduling/modes.h"

#include "core/base/text.h"

namespace mgs {

const std::vector<Named>& modeNames() {
    static const std::vector<Named> names{{"economic", phrase("Economic")},
                                          {"technical", phrase("Technical")},
                                          {"environmental", phrase("Environmental")},
                                          {"combined", phrase("Combined")}};
    return names;
}

void applyMode(Settings& settings, Mode mode) {
    constexpr std::array objectives{Objective::Cost, Objective::Losses, Objective::Emissions, Objective::Combined};
    settings.network = NetworkModel::Ac;
    settings.objective = objectives[static_cast<size_t>(mode)];
    settings.enforceNetworkLimits = mode == Mode::Technical || mode == Mode::Combined;
    if (mode == Mode::Combined && settings.emissionPricePerKg == 0 && settings.lossPricePerKwh == 0) {
        settings.emissionPricePerKg = 0.01;
        settings.lossPricePerKwh = 0.05;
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
