#include "core/powerflow/optimal_flow.h"
#include "tests/support/random_networks.h"

namespace mgs {
namespace {

/// The first bus is the reference, and buys or sells any power. One other bus offers active and reactive power, and
/// every bus has a load.
class TwoOfferMarket {
public:
    explicit TwoOfferMarket(unsigned seed) : site(caseOf(1, "'name': 'Market'")) {
        Dice dice(seed);
        drawRandomNetwork(site, dice);
        const int bus = dice.pick(1, countOf(site.buses) - 1);
        for (size_t each = 0; each < site.buses.size(); ++each)
            market.fixed.emplace_back(-dice.pick(0, 25), -dice.pick(0, 10));
        market.fixed[bus] -= Complex(0, mostKvar / 2);
        market.offers = {{bus, 1, mostKw, dice.pick(90, 115) / 100.0},
                         {bus, Complex(0, 1), mostKvar, 0},
                         {0, 1, 500, 1},
                         {0, -1, 500, -1},
                         {0, Complex(0, 1), 500, 0},
                         {0, Complex(0, -1), 500, 0}};
        market.typicalKva = 100;
    }

    struct Trial {
        std::vector<Complex> injections;
        AcFlow flow;
        double cost;
        bool keepsLimits;
    };

    /// By Newton–Raphson, with the reference taking up the rest.
    Trial trialAt(double kw, double kvar) const {
        std::vector<Complex> injections = market.fixed;
        injections[market.offers.front().bus] += Complex(kw, kvar);
        const AcFlow flow = solveAcFlow(site, 0, findIslands(site, 0), {{0, 1, "grids", 0}}, injections);
        injections.front() += flow.imbalance.front();
        constexpr double allowance = 1e-5;
        bool keepsLimits = flow.converged;
        for (size_t bus = 0; bus < site.buses.size() && site.settings.enforceNetworkLimits; ++bus)
            keepsLimits &= std::abs(flow.voltages[bus]) >= site.buses[bus].minVoltagePu - allowance / 100 &&
                           std::abs(flow.voltages[bus]) <= site.buses[bus].maxVoltagePu + allowance / 100;
        for (size_t line = 0; line < site.lines.size() && site.settings.enforceNetworkLimits; ++line)
            keepsLimits &= flow.lines[line].kva() <= site.lines[line].limitKva.value_or(infinity) + allowance;
        return {injections, flow, market.offers.front().price * kw + flow.imbalance.front().real(), keepsLimits};
    }

    std::vector<Trial> feasibleTrialsOnGrid() const {
        constexpr int parts = 10;
        std::vector<Trial> trials;
        for (int across = 0; across <= parts; ++across)
            for (int up = 0; up <= parts; ++up)
                if (Trial trial = trialAt(mostKw * across / parts, mostKvar * up / parts); trial.keepsLimits)
                    trials.push_back(std::move(trial));
        return trials;
    }

    static constexpr double mostKw = 120;
    static constexpr double mostKvar = 60;
    Case site;
    FlowMarket market;
};

double worthOfAll(const NetworkPrices& prices, const std::vector<Complex>& injections) {
    double worth = 0;
    for (size_t bus = 0; bus < injections.size(); ++bus)
        worth += worthAt(prices.injection[bus], injections[bus]);
    return worth;
}

TEST(OptimalFlow, IsATrueFlowThatNoneOnAGridBeatsAndItsPricesProveThat) {
    int proven = 0;
    int limited = 0;
    const int seeds = seedCount(80);
    for (int seed = 0; seed < seeds; ++seed) {
        SCOPED_TRACE(seed);
        const TwoOfferMarket test(seed);
        const Network network(test.site, 0, 0);
        const OptimalFlow optimum = solveOptimalFlow(network, test.market);
        const std::vector<TwoOfferMarket::Trial> trials = test.feasibleTrialsOnGrid();
        ASSERT_TRUE(optimum.isFeasible || trials.empty());
        if (!optimum.isFeasible)
            continue;

        const TwoOfferMarket::Trial own = test.trialAt(optimum.taken[0], optimum.taken[1]);
        EXPECT_TRUE(own.keepsLimits);
        EXPECT_NEAR(own.flow.imbalance.front().real(), optimum.taken[2] - optimum.taken[3], 1e-4);
        for (size_t node = 0; node < network.nodes.size(); ++node)
            EXPECT_NEAR(std::abs(optimum.voltages[node] - own.flow.voltages[network.nodes[node].bus]), 0, 1e-7);
        const OptionalNumber least = provenLeastWorth(network, optimum.prices, 1);
        EXPECT_NEAR(least.value_or(0), least ? worthOfAll(optimum.prices, own.injections) : 0, 1e-3);
        for (const TwoOfferMarket::Trial& trial : trials) {
            EXPECT_GE(trial.cost, own.cost - 1e-4);
            EXPECT_GE(worthOfAll(optimum.prices, trial.injections), least.value_or(-infinity) - 1e-4);
        }
        proven += least ? 1 : 0;
        limited += test.trialAt(0, 0).keepsLimits && trials.size() > 100 ? 0 : 1;
    }
    EXPECT_GT(proven, seeds / 2);
    EXPECT_GT(limited, seeds / 8);
}

TEST(OptimalFlow, PricesThatAreNotAnOptimumsProveNothingFalse) {
    int proven = 0;
    for (int seed = 0; seed < seedCount(40); ++seed) {
        const TwoOfferMarket test(seed);
        const Network network(test.site, 0, 0);
        Dice dice(seed);
        NetworkPrices prices{{}, {}, std::vector<std::array<Complex, 2>>(test.site.lines.size())};
        for (size_t bus = 0; bus < test.site.buses.size(); ++bus) {
            prices.injection.emplace_back(dice.pick(95, 105) / 100.0, dice.pick(-1, 4) / 100.0);
            prices.squaredVoltage.push_back(dice.oneIn(3) ? dice.pick(-20, 20) : 0);
        }
        for (const Network::LineEnd& end : network.lineEnds)
            if (std::isfinite(end.limitKva))
                prices.lineEnds[end.line][end.side] = Complex(dice.pick(-5, 5), dice.pick(-2, 2)) / 100.0;
        const OptionalNumber least = provenLeastWorth(network, prices, 1);
        proven += least ? 1 : 0;
        for (const TwoOfferMarket::Trial& trial : test.feasibleTrialsOnGrid())
            ASSERT_GE(worthOfAll(prices, trial.injections), least.value_or(-infinity) - 1e-4) << seed;
    }
    EXPECT_GT(proven, 20);
}

} // namespace
} // namespace mgs
