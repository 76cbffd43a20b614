// The AC model by outer approximation, in which the network is looked at one step at a time.
//
// A relaxation of the case, with linear cuts in place of its network, gives a bound and an outline: statuses and stored
// energies. An optimal power flow of each step turns the outline into a true schedule. The prices of each flow prove
// one more cut, which makes the next relaxation tighter.
//
// The parts, from the outside in:
//   cut_programme, cut_plant      The relaxation as a dynamic programme, for a few units and one store
//   cut_relaxation                The relaxation as a linear problem, for any case
//   pattern_costs, pattern_path   Whole statuses at that problem's prices; priced_cut gives their costs
//   flow_search                   The known cuts, and the way from an outline to the incumbent
//   true_schedule, flow_prices    An outline followed step by step, and the marginal prices of the result
//   network_cuts, loss_limits     What a flow proves, and what holds without one
//   step_flows, ac_plant          One step of the case as an optimal power flow

#include "core/scheduling/ac/ac_stages.h"

#include "core/scheduling/ac/cut_programme.h"
#include "core/scheduling/ac/cut_relaxation.h"

namespace mgs {

void solveWithPricedLosses(Search& search) {
    // On a short horizon the whole linearised model is quick enough, and its prices know every rule.
    const bool isLongCase = isLong(search.site);
    if (!isLongCase && !stepsPriceAlone(search.features))
        return;
    const auto isEnough = [&] { return search.isDone() || (isLongCase && search.isClose()); };
    FlowSearch shared(search);
    if (suitsCutProgramme(search))
        searchByCutProgramme(shared);
    if (!isEnough())
        searchByCutRelaxation(shared);
    shared.priceIncumbent();
    search.hasHadItsSay = isEnough();
    // Whatever a short horizon goes on to prove, it proves within the linearised model.
    if (!isLongCase && !search.hasHadItsSay)
        search.engine = Engine::Milp;
}

} // namespace mgs
