// Identical sets can always exchange their whole schedules. Most can also exchange single steps, but that may break a
// minimum time or a ramp, or change what their starts cost, so it is kept only if the checker and the accounts agree.
#include "core/scheduling/lead_sets.h"

#include "core/scheduling/thresholds.h"
#include "core/verification/accounts.h"
#include "core/verification/checker.h"

namespace mgs {
namespace {

bool differOnlyInName(Generator one, const Generator& other) {
    one.id = other.id;
    return one == other;
}

/// The positions of the generators in each group of two or more.
std::vector<std::vector<int>> groupsOfIdenticalSets(const Case& site) {
    std::vector<std::vector<int>> groups;
    for (int index = 0; index < countOf(site.generators); ++index) {
        const Generator& unit = site.generators[index];
        const auto own = std::find_if(groups.begin(), groups.end(), [&](const std::vector<int>& group) {
            const Generator& first = site.generators[group.front()];
            return first.maxKw == unit.maxKw && differOnlyInName(first, unit);
        });
        if (own == groups.end())
            groups.push_back({index});
        else
            own->push_back(index);
    }
    std::erase_if(groups, [](const std::vector<int>& group) { return group.size() == 1; });
    return groups;
}

/// Within each span of so many steps, the sets of the group exchange their plans so that the busiest comes first: the
/// one that runs longest, and then the one that gives most.
Schedule withBusiestFirst(const Schedule& schedule, const std::vector<int>& group, int spanSteps) {
    Schedule ordered = schedule;
    const auto arrays = GeneratorSchedule::arrays();
    for (int begin = 0; begin < schedule.steps; begin += spanSteps) {
        const auto workOf = [&](int set) {
            const GeneratorSchedule& plan = schedule.generators[set];
            return std::pair(std::accumulate(plan.on.begin() + begin, plan.on.begin() + begin + spanSteps, 0.0),
                             std::accumulate(plan.kw.begin() + begin, plan.kw.begin() + begin + spanSteps, 0.0));
        };
        std::vector<int> busiestFirst = group;
        std::stable_sort(busiestFirst.begin(), busiestFirst.end(),
                         [&](int left, int right) { return workOf(left) > workOf(right); });
        for (size_t place = 0; place < group.size(); ++place)
            for (const auto& array : arrays)
                if (const Values& from = schedule.generators[busiestFirst[place]].*array.member; !from.empty())
                    std::copy_n(from.begin() + begin, spanSteps,
                                (ordered.generators[group[place]].*array.member).begin() + begin);
    }
    return ordered;
}

bool isValidAtSameCost(const Case& site, const Schedule& changed, const Schedule& original) {
    const double cost = priceSchedule(site, original).netCost();
    return std::abs(priceSchedule(site, changed).netCost() - cost) <= thresholds::roundOff * std::abs(cost) &&
           passes(checkSchedule(site, changed));
}

} // namespace

void putLeadSetsFirst(const Case& site, Schedule& schedule) {
    for (const std::vector<int>& group : groupsOfIdenticalSets(site))
        for (const int spanSteps : {1, schedule.steps}) {
            Schedule ordered = withBusiestFirst(schedule, group, spanSteps);
            if (ordered.generators == schedule.generators || isValidAtSameCost(site, ordered, schedule)) {
                schedule = std::move(ordered);
                break;
            }
        }
}

} // namespace mgs
