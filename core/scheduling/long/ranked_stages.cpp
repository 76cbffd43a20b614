#include "core/scheduling/long/ranked_stages.h"

#include "core/scheduling/exact/relaxation.h"

namespace mgs {

void solveRanksAsCosts(Search& /*search*/) {}

void boundEmissions(Search& search) {
    search.bound = emissionsBound(search.site, search.incumbent.schedule, search.solver, search.budget);
}

} // namespace mgs
