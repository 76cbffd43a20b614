#include "core/formulation/ac_cuts.h"

namespace mgs {

/// What the buses inject between them is what the network loses.
void addNetworkCuts(Model& model) {
    for (int step = 0; step < model.steps; ++step) {
        const Expressions& kw = model.injectionKw[step];
        const Expressions& kvar = model.injectionKvar[step];
        for (const Expression& injection : kw)
            model.lossesKwh.add(injection, model.hours);
        for (const NetworkCut& cut : model.refinements.networkCuts[step]) {
            Expression worth = -cut.least * model.energised[step][cut.bus];
            for (size_t bus = 0; bus < cut.weights.size(); ++bus)
                worth.add(kw[bus], cut.weights[bus].real()).add(kvar[bus], cut.weights[bus].imag());
            model.problem.require({"network_cut", cut.bus, step}, std::move(worth), 0, infinity);
        }
    }
}

} // namespace mgs
