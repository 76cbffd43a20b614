#include "core/simulation/dispatch_memory.h"

namespace mgs {
namespace {

/// Searching more would take about as long as solving the step.
constexpr size_t mostDispatchesOfAStep = 24;
/// That is 64 MB.
constexpr size_t mostNumbersKept = size_t{1} << 23;

} // namespace

bool DispatchMemory::recall(int step, const Values& limits, Dispatch& dispatch) const {
    const Values& known = known_[step];
    for (size_t first = 0; first < known.size(); first += entrySize_) {
        const double* next = known.data() + first;
        if (!std::equal(limits.begin(), limits.end(), next))
            continue;
        next += limits.size();
        dispatch.forEachArray([&]<class Number>(std::vector<Number>& values) {
            for (Number& value : values)
                value = static_cast<Number>(*next++);
        });
        return true;
    }
    return false;
}

void DispatchMemory::keep(int step, const Values& limits, Dispatch& dispatch) {
    Values& known = known_[step];
    const size_t sizeBefore = known.size();
    if (totalSize_ > mostNumbersKept || sizeBefore > (mostDispatchesOfAStep - 1) * entrySize_)
        return;
    known.reserve(sizeBefore + entrySize_);
    known.insert(known.end(), limits.begin(), limits.end());
    dispatch.forEachArray([&](const auto& values) { known.insert(known.end(), values.begin(), values.end()); });
    entrySize_ = known.size() - sizeBefore;
    totalSize_ += entrySize_;
}

} // namespace mgs
