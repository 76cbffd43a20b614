#include "core/scheduling/long/store_market.h"

#include "core/scheduling/long/long_stages.h"

namespace mgs {
namespace {

constexpr double seasonalStoreHours = 48;
/// In a shorter block, what the battery carries over from the block before would blur the bids.
constexpr double marketBlockHours = 72;
/// Each bid beyond the samples lies this many strides out. The last has no limit.
constexpr std::array stridesBeyondSamples{1.0, 3.0, 9.0, 27.0};
/// Each of the others is for this share of the most that any block has drawn.
constexpr double shareBidInOneStride = 0.25;

} // namespace

std::vector<int> seasonalStoresOf(const Search& search) {
    if (isAllElectric(search.site) || !pricesGiveBound(search))
        return {};
    const Decoupling decoupling = decouplingAt(search, search.prices, nullptr);
    std::vector<int> stores = workingStores(search.site);
    std::erase_if(stores, [&](int index) {
        const Storage& store = search.site.storage[index];
        const bool isPriced = decoupling.stores == Decoupling::Stores::OneKept && index != decoupling.keptStore;
        const double mostKw = maxOf(search.relaxation.schedule.storage[index].dischargeKw);
        return !isPriced || isElectric(search.site, store.bus) || mostKw <= 0 ||
               store.capacityKwh <= seasonalStoreHours * mostKw;
    });
    return stores;
}

StoreMarket::StoreMarket(Search& search, int store, double stride)
    : search_(search), index_(store), store_(search.site.storage[store]), stride_(stride),
      retention_(std::pow(1 - store_.selfDischargePerHour, search.site.time.stepHours())) {
    const Time& time = search.site.time;
    const int blockSteps = time.stepsIn(marketBlockHours);
    for (int first = 0; first < time.steps; first += blockSteps)
        blocks_.push_back({{first, std::min(first + blockSteps, time.steps)}});
}

/// By how much these steps lower what the store holds at the end of their block.
double StoreMarket::drawnKwh(const StorageSchedule& plan, Span steps, const Block& block) const {
    double kw = 0;
    for (int step = steps.begin; step < steps.end; ++step)
        kw = retention_ * kw + store_.standingLossKw + plan.dischargeKw[step] / store_.dischargeEfficiency -
             plan.chargeKw[step] * store_.chargeEfficiency;
    return kw * search_.site.time.stepHours() * std::pow(retention_, block.steps.end - steps.end);
}

/// No block draws more at a higher worth. Where its neighbours' worths make it seem to, the later sample counts.
void StoreMarket::record(const ShadowPrices& prices, const Schedule& schedule) {
    passes_.push_back(schedule.storage[index_]);
    for (Block& block : blocks_) {
        const Sample added{prices.energy[index_][block.steps.end - 1], drawnKwh(passes_.back(), block.steps, block),
                           passes_.size() - 1};
        std::erase_if(block.samples, [&](const Sample& known) {
            return known.worth == added.worth || (known.worth - added.worth) * (known.drawnKwh - added.drawnKwh) > 0;
        });
        const auto isCheaper = [&](const Sample& known) { return known.worth < added.worth; };
        block.samples.insert(std::find_if(block.samples.begin(), block.samples.end(), isCheaper), added);
        block.last = added;
    }
}

/// Returns what the block draws.
Expression StoreMarket::addBids(Problem& problem, const Block& block, double strideKwh) const {
    const std::vector<Sample>& samples = block.samples;
    Expression kwh = samples.front().drawnKwh;
    const auto bid = [&](double direction, double mostKwh, double worth) {
        const Expression served = direction * problem.addColumn({"bid"}, 0, mostKwh);
        problem.minimise(-worth * served);
        kwh += served;
    };
    for (size_t at = 1; at < samples.size(); ++at)
        bid(1, samples[at].drawnKwh - samples[at - 1].drawnKwh, (samples[at - 1].worth + samples[at].worth) / 2);
    for (const double strides : stridesBeyondSamples) {
        const double mostKwh = strides == stridesBeyondSamples.back() ? infinity : strideKwh;
        bid(-1, mostKwh, samples.front().worth + strides * stride_);
        bid(1, mostKwh, samples.back().worth - strides * stride_);
    }
    return kwh;
}

double StoreMarket::clear(ShadowPrices& prices) {
    double strideKwh = 0;
    for (const Block& block : blocks_)
        for (const Sample& sample : block.samples)
            strideKwh = std::max(strideKwh, shareBidInOneStride * std::abs(sample.drawnKwh));
    Problem problem;
    const auto addLevel = [&] {
        return problem.addColumn({"level"}, store_.minSoc * store_.capacityKwh, store_.maxSoc * store_.capacityKwh);
    };
    const Expression initialKwh = store_.cyclic ? addLevel() : store_.initialSoc * store_.capacityKwh;
    Expression levelKwh = initialKwh;
    Expressions drawn;
    for (const Block& block : blocks_) {
        drawn.push_back(addBids(problem, block, strideKwh));
        const Expression before = std::exchange(levelKwh, addLevel());
        problem.addRow({"level"}, levelKwh - std::pow(retention_, block.steps.size()) * before + drawn.back(), 0, 0);
    }
    if (store_.cyclic)
        problem.equal({"final_level"}, initialKwh, levelKwh);
    else
        problem.atMost({"final_level"}, store_.finalSoc.value_or(store_.initialSoc) * store_.capacityKwh, levelKwh);
    const Solution solution = search_.solver.solve(problem, search_.budget.job(0));
    if (solution.duals.empty())
        return 0;

    double mostGain = 0;
    for (size_t at = 0; at < blocks_.size(); ++at) {
        Block& block = blocks_[at];
        const double worth = -solution.duals[at];
        block.allottedKwh = drawn[at].valueAt(solution.values);
        mostGain += (worth - block.last.worth) * (block.last.drawnKwh - block.allottedKwh);
        for (int step = block.steps.begin; step < block.steps.end; ++step)
            prices.energy[index_][step] = worth * std::pow(retention_, block.steps.end - 1 - step);
    }
    return std::abs(mostGain);
}

void StoreMarket::enterAllotment(Schedule& schedule) const {
    StorageSchedule& plan = schedule.storage[index_];
    const int stepsInDay = search_.site.time.stepsIn(24);
    double aheadKwh = 0; // Drawn so far, beyond what was allotted.
    for (const Block& block : blocks_) {
        const auto drawsEnough = [&](const Sample& sample) { return sample.drawnKwh >= block.allottedKwh - aheadKwh; };
        const auto more = std::find_if(block.samples.begin(), block.samples.end() - 1, drawsEnough);
        const auto less = more == block.samples.begin() ? more : more - 1;
        // The block begins as the thriftier pass, and takes each day from the other that brings it nearer.
        aheadKwh += less->drawnKwh - block.allottedKwh;
        for (int first = block.steps.begin; first < block.steps.end; first += stepsInDay) {
            const Span day{first, std::min(first + stepsInDay, block.steps.end)};
            const double furtherKwh =
                drawnKwh(passes_[more->pass], day, block) - drawnKwh(passes_[less->pass], day, block);
            const bool takesMore = std::abs(aheadKwh + furtherKwh) < std::abs(aheadKwh);
            aheadKwh += takesMore ? furtherKwh : 0;
            const StorageSchedule& chosen = passes_[takesMore ? more->pass : less->pass];
            std::copy_n(chosen.chargeKw.begin() + day.begin, day.size(), plan.chargeKw.begin() + day.begin);
            std::copy_n(chosen.dischargeKw.begin() + day.begin, day.size(), plan.dischargeKw.begin() + day.begin);
        }
    }
}

} // namespace mgs
