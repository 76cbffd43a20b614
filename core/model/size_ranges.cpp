#include "core/model/size_ranges.h"

namespace mgs {

std::vector<RangeFields> sizeRangesOf(const Section& owner) {
    std::vector<RangeFields> ranges;
    for (const std::string quantity : {"kwh", "kw", "count"})
        if (const Field* most = owner.find("sizing.max_" + quantity))
            ranges.push_back(
                {quantity, owner.find("sizing.min_" + quantity), most, owner.find("sizing.step_" + quantity)});
    return ranges;
}

bool isNoTop(const Field& field, const Value& value) {
    return value == Value(infinity) && field.key.starts_with("sizing.max_");
}

std::vector<std::string> quantitiesChosenByDefault(const Case& site, const Section& owner, int index) {
    if (owner.key != "storage")
        return {"kw"};
    if (site.storage[index].ownership.investmentPerKw > 0)
        return {"kwh", "kw"};
    return {"kwh"};
}

void openRangesWithoutMaximum(Case& site) {
    for (const Section& owner : sections())
        for (const RangeFields& range : sizeRangesOf(owner))
            for (int index = 0; index < owner.count(site); ++index) {
                const auto isGiven = [&](const Field* field) {
                    return field != nullptr && owner.get(site, index, *field) != field->fallback;
                };
                if (!isGiven(range.most) && (isGiven(range.least) || isGiven(range.step)))
                    owner.set(site, index, *range.most, infinity);
            }
}

} // namespace mgs
