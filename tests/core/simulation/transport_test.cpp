#include "core/simulation/transport.h"
#include "tests/support/random_cases.h"

namespace mgs {
namespace {

struct RandomNetwork {
    explicit RandomNetwork(unsigned seed) {
        Dice dice(seed);
        const int buses = dice.pick(1, 8);
        for (int bus = 0; bus < buses; ++bus) {
            suppliesKw[0].push_back(dice.oneIn(3) ? dice.pick(1, 40) : 0);
            suppliesKw[1].push_back(dice.oneIn(3) ? dice.pick(1, 40) : 0);
            demandKw.push_back(dice.oneIn(3) ? 0 : dice.pick(1, 30));
            if (bus > 0)
                links.push_back({dice.pick(0, bus - 1), bus});
        }
        for (int loop = dice.pick(-2, 4); loop > 0; --loop)
            links.push_back({dice.pick(0, buses - 1), dice.pick(0, buses - 1)});
        for (Transport::Link& link : links) {
            link.mayBind = !dice.oneIn(4);
            limitsKw.push_back(link.mayBind ? dice.pick(0, 25) : infinity);
            inService.push_back(dice.oneIn(6) ? 0 : 1);
        }
    }

    /// The maximum flow equals the least cut, which is found here by trying every set of buses.
    double leastCutKw(const Values& supplyKw) const {
        double leastKw = infinity;
        for (int set = 0; set < 1 << demandKw.size(); ++set) {
            const auto isIn = [&](int bus) { return (set >> bus & 1) != 0; };
            double kw = 0;
            for (int bus = 0; bus < countOf(demandKw); ++bus)
                kw += isIn(bus) ? demandKw[bus] : supplyKw[bus];
            for (size_t link = 0; link < links.size(); ++link)
                kw += inService[link] != 0 && isIn(links[link].from) != isIn(links[link].to) ? limitsKw[link] : 0;
            leastKw = std::min(leastKw, kw);
        }
        return leastKw;
    }

    std::vector<Transport::Link> links;
    Values limitsKw, demandKw;
    std::array<Values, 2> suppliesKw;
    std::vector<char> inService;
};

TEST(Transport, SendsTheMaximumFlowFromOneSetOfSourcesAfterAnother) {
    for (int seed = 0; seed < seedCount(1500); ++seed) {
        const RandomNetwork network(seed);
        const int buses = countOf(network.demandKw);
        Transport transport(buses, network.links);
        transport.connect(network.inService.data());
        transport.reset(network.limitsKw.data());
        const auto byZone = [&](const Values& byBus) {
            Values zones(transport.zoneCount());
            for (int bus = 0; bus < buses; ++bus)
                zones[transport.zoneOf(bus)] += byBus[bus];
            return zones;
        };
        Values demandKw = byZone(network.demandKw);
        Values offeredKw(buses);
        double unsentKw = 0;
        for (const Values& more : network.suppliesKw) {
            Values supplyKw = byZone(more);
            transport.send(supplyKw, demandKw);
            unsentKw += sumOf(supplyKw);
            std::transform(offeredKw.begin(), offeredKw.end(), more.begin(), offeredKw.begin(), std::plus<>());
            const double servedKw = sumOf(network.demandKw) - sumOf(demandKw);
            ASSERT_NEAR(servedKw, network.leastCutKw(offeredKw), 1e-9) << seed;
            ASSERT_NEAR(servedKw, sumOf(offeredKw) - unsentKw, 1e-9) << seed;
        }
    }
}

} // namespace
} // namespace mgs
