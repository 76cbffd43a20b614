#include "core/scheduling/long/tariff_stages.h"

namespace mgs {

void dispatchInRelaxedTiers(Search& search) {
    const Schedule& relaxed = search.relaxation.schedule;
    search.offer(search.dispatcher().judge(relaxed, {}), Engine::Milp);
    if (!search.isDone())
        search.offer(search.dispatcher().dispatch(relaxed, {}, Fix::Everything), Engine::Milp);
}

} // namespace mgs
