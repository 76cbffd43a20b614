#include "core/exchange/sizing_json.h"

#include "core/model/size_ranges.h"

namespace mgs {
namespace {

bool givesKey(const Json& sizing, const std::string& key) {
    return sizing.contains(key) && !sizing[key].is_null();
}

bool givesMinimumOrStep(const Json& sizing, const std::string& quantity) {
    return givesKey(sizing, "min_" + quantity) || givesKey(sizing, "step_" + quantity);
}

} // namespace

void readOpenRanges(const Json& sizing, const Section& owner, int index, Case& site) {
    // Release 1.1.0 accepts an empty sizing, or a minimum of 0, on an asset that exists and so has nothing to choose.
    if (owner.get(site, index, owner.field("existing")) == Value(true))
        return;
    for (const RangeFields& range : sizeRangesOf(owner)) {
        const bool isNamed = sizing.empty() ? contains(quantitiesChosenByDefault(site, owner, index), range.quantity)
                                            : givesMinimumOrStep(sizing, range.quantity);
        // A maximum of null says that the size is not chosen.
        if (isNamed && !sizing.contains("max_" + range.quantity))
            owner.set(site, index, *range.most, infinity);
    }
}

void writeOpenRanges(const Case& site, const Section& owner, int index, Json& record) {
    if (!record.contains("sizing"))
        return;
    Json& sizing = record["sizing"];
    std::vector<std::string> open;
    for (const RangeFields& range : sizeRangesOf(owner)) {
        const Value most = owner.get(site, index, *range.most);
        if (isNoTop(*range.most, most)) {
            sizing.erase("max_" + range.quantity);
            open.push_back(range.quantity);
        } else if (most == Value() && owner.get(site, index, *range.least) == range.least->fallback) {
            sizing.erase("min_" + range.quantity);
        }
    }
    if (sizing.empty() && open == quantitiesChosenByDefault(site, owner, index))
        return;
    for (const std::string& quantity : open)
        if (!givesMinimumOrStep(sizing, quantity))
            sizing["min_" + quantity] = 0;
    if (sizing.empty())
        record.erase("sizing");
}

} // namespace mgs
