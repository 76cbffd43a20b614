#include "core/model/instance.h"

#include "core/model/editing.h"

namespace mgs {

Instance::Instance(Case whole) : Case(std::move(whole)), owedKwh(flexibleLoads.size()), paidPeaksKw(grids.size()) {}

Instance Instance::slice(Span span) const {
    Instance part(sliceCase(*this, span));
    // A wall-clock start would be ambiguous in the hour that autumn repeats.
    part.time.start = time.start;
    part.skippedSteps = skippedSteps + span.begin;
    return part;
}

} // namespace mgs
