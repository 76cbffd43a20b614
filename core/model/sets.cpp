#include "core/model/sets.h"

#include "core/base/text.h"

namespace mgs {

Case withSetsApart(Case site) {
    std::vector<Generator> sets;
    for (const Generator& unit : site.generators)
        for (int number = 1; number <= unit.count; ++number) {
            Generator& set = sets.emplace_back(unit);
            if (unit.count == 1)
                continue;
            set.id = fmt::format("{} {}", unit.id, number);
            set.count = 1;
            set.countSizing = {};
        }
    site.generators = std::move(sets);
    return site;
}

} // namespace mgs
