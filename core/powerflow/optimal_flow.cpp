// The optimal power flow of one step, by a primal-dual interior-point method with Mehrotra's predictor and corrector.
//
// With x the offers taken, V the voltages in rectangular form and S(V) what they make each bus inject:
//   minimise Σ price × x   subject to   S(V) = fixed + Σ power × x,   0 ≤ x ≤ most,   h(V) ≤ 0 for each limit
// Every bound has a room and a price, whose product is driven to zero. Each iteration is one Newton step on the
// conditions of the optimum. The offers and the limits are eliminated from it, which leaves four unknowns at each bus:
// the changes of its voltage and of its two prices.
//
// The balance and the limits may be broken at a penalty. So there is always an answer, and where no flow is feasible,
// its prices say what is lacking.

#include "core/powerflow/optimal_flow.h"

#include "core/powerflow/block_system.h"

namespace mgs {
namespace {

constexpr int mostFlowIterations = 60;
/// The first products of room and price, and the last, as shares of the typical cost of an hour.
constexpr double firstProductShare = 1e-3;
constexpr double lastProductShare = 1e-12;
/// Of the typical power. The mismatch may also be as large as the rounding in the stiffest line.
constexpr double mismatchShare = 1e-9;
constexpr double roundingShareOfLine = 1e-14;
/// Where the optimum is level or not convex, the flow creeps on after the products have settled. After this many such
/// iterations, a larger mismatch will do, which is still a fifth of what the checker takes for rounding.
constexpr int patientIterations = 3;
constexpr double creepingMismatchKva = 2e-5;
/// An offer within this share of the typical power from a bound is put on it, and a smaller breach counts as none.
constexpr double negligiblePowerShare = 1e-8;
constexpr double negligibleSquaredPu = 1e-6;
/// A step stops this far along the way to the nearest bound, and moves no voltage by more than this.
constexpr double shareOfWayToBound = 0.9995;
constexpr double longestVoltageStepPu = 0.2;
/// A breach costs this many times the dearest offer. A line's relief may take several kW for each kVA.
constexpr double breachPriceFactor = 20;
/// The imbalance that can be bought, as a multiple of the typical power.
constexpr double mostImbalanceFactor = 10;
/// The typical power is taken to move a squared voltage by at least this, which turns a price of power into one of
/// voltage.
constexpr double leastSquaredVoltageDrop = 0.01;
/// Offers of one price at one bus tie. This curvature, in typical prices for each typical power, keeps the equations
/// regular, and lies far below that of any losses.
constexpr double leastOfferCurvature = 1e-7;
/// A limit that binds grows so stiff that it would swamp every other digit. Within a step it gives way by this share of
/// the typical power if its price doubles, which does not move the answer.
constexpr double giveShareOfLimit = 1e-6;

/// The four unknowns of a node, in pairs.
constexpr int voltageUnknowns = 0;
constexpr int priceUnknowns = 2;

/// How far a bound is from being met, its price, and the changes of both in the present step.
struct BoundPair {
    double room = 0;
    double price = 0;
    double aim = 0; ///< The product that the step aims at.
    double roomChange = 0;
    double priceChange = 0;

    void followRoom(double change) {
        roomChange = change;
        priceChange = (aim - price * (room + change)) / room;
    }
    void followPrice(double change) {
        priceChange = change;
        roomChange = (aim - room * (price + change)) / price;
    }
};

struct OfferState {
    int node;
    FlowOffer terms;
    BoundPair lower{}; ///< Its room is what is taken.
    BoundPair upper{};
    double compliance = 0; ///< How much more is taken for each unit by which its worth rises.
    double excessPrice = 0;
};

/// The derivatives of a real quantity by the real and the imaginary part of a voltage, as one number.
using VoltageGradient = Complex;

/// h(V) + slack − breach = 0. The slack's price is the limit's, and the two prices add up to the penalty.
struct LimitState {
    int node;
    const Network::LineEnd* end; ///< Null for a limit on the node's voltage.
    double sign;                 ///< −1 for a lower limit.
    double give = 0;
    double excess = 0; ///< h(V)
    VoltageGradient byOwn{};
    VoltageGradient byOther{};
    BoundPair slack{};
    BoundPair breach{};

    double stiffness() const { return 1 / ((slack.room + give) / slack.price + breach.room / breach.price); }
    double residual() const { return excess + slack.aim / slack.price - breach.aim / breach.price; }
};

/// The derivatives of a complex power by the real and the imaginary part of a voltage.
struct PowerSlopes {
    Complex byReal;
    Complex byImaginary;

    VoltageGradient along(Complex price) const { return {worthAt(price, byReal), worthAt(price, byImaginary)}; }
};

/// Of V × conj(I), where I holds `admittance` × V.
PowerSlopes slopesByOwnVoltage(Complex voltage, Complex current, Complex admittance) {
    const Complex throughCurrent = voltage * std::conj(admittance);
    const Complex difference = std::conj(current) - throughCurrent;
    return {std::conj(current) + throughCurrent, {-difference.imag(), difference.real()}};
}

/// Of V × conj(I), where I holds `admittance` × the other voltage.
PowerSlopes slopesByOtherVoltage(Complex voltage, Complex admittance) {
    const Complex throughCurrent = voltage * std::conj(admittance);
    return {throughCurrent, {throughCurrent.imag(), -throughCurrent.real()}};
}

double componentOf(Complex number, int index) {
    return index == 0 ? number.real() : number.imag();
}

void addToPart(BlockSystem::Part& part, int first, Complex amount) {
    part[first] += amount.real();
    part[first + 1] += amount.imag();
}

Complex pairIn(const BlockSystem::Part& part, int first) {
    return {part[first], part[first + 1]};
}

class InteriorFlow {
public:
    InteriorFlow(const Network& network, const FlowMarket& market)
        : network_(network), market_(market), system_(network), nodes_(countOf(network.nodes)),
          typicalCost_(market.typicalKva * market.typicalPrice), voltages_(nodes_, market.referencePu) {
        double dearestPrice = market.typicalPrice;
        offers_.reserve(market.offers.size() + 4);
        for (const FlowOffer& offer : market.offers) {
            offers_.push_back({network.nodeOfBus[offer.bus], offer});
            dearestPrice = std::max(dearestPrice, std::abs(offer.price));
        }
        penalty_ = breachPriceFactor * dearestPrice;
        const double mostImbalance = mostImbalanceFactor * market.typicalKva;
        for (const Complex power : {Complex(1, 0), Complex(-1, 0), Complex(0, 1), Complex(0, -1)})
            offers_.push_back({network.referenceNode(), {network.nodes.back().bus, power, mostImbalance, penalty_}});
    }

    /// Limits seldom bind, so they are left out until a flow breaks one.
    OptimalFlow run() {
        bool converged = iterate();
        if (network_.hasLimits && !(converged && keepsLimits())) {
            if (!converged)
                voltages_.assign(nodes_, market_.referencePu);
            limits_ = listLimits();
            converged = iterate();
        }
        return converged ? answer() : OptimalFlow{};
    }

private:
    template <class Visit>
    void forEachPair(const Visit& visit) {
        for (OfferState& offer : offers_) {
            visit(offer.lower);
            visit(offer.upper);
        }
        for (LimitState& limit : limits_) {
            visit(limit.slack);
            visit(limit.breach);
        }
    }

    double negligibleKva() const { return negligiblePowerShare * market_.typicalKva; }
    Complex& priceAt(int node) { return prices_.injection[network_.nodes[node].bus]; }

    std::vector<LimitState> listLimits() const {
        std::vector<LimitState> limits;
        for (int node = 0; node < network_.referenceNode(); ++node)
            for (const double sign : {1.0, -1.0})
                limits.push_back({node, nullptr, sign});
        for (const Network::LineEnd& end : network_.lineEnds)
            if (std::isfinite(end.limitKva))
                limits.push_back({end.node, &end, 1});
        return limits;
    }

    /// A line's limit S² ≤ limit² is divided by 2 × limit, so that its price is for a kVA.
    double excessOf(const LimitState& limit) const {
        if (limit.end != nullptr) {
            const double limitKva = limit.end->limitKva;
            return (std::norm(powerInto(*limit.end, voltages_)) - limitKva * limitKva) / (2 * limitKva);
        }
        const Network::Node& node = network_.nodes[limit.node];
        const double limitPu = limit.sign > 0 ? node.mostPu : node.leastPu;
        return limit.sign * (std::norm(voltages_[limit.node]) - limitPu * limitPu);
    }

    bool keepsLimits() const {
        const std::vector<LimitState> limits = listLimits();
        return std::all_of(limits.begin(), limits.end(), [&](const LimitState& limit) {
            return excessOf(limit) <=
                   (limit.end != nullptr ? negligibleKva() + creepingMismatchKva : negligibleSquaredPu);
        });
    }

    /// The price at which the offers of active power would balance with no network.
    double losslessPrice() const {
        double surplusKw = 0;
        for (const Network::Node& node : network_.nodes)
            surplusKw += market_.fixed[node.bus].real();
        std::vector<std::pair<double, double>> meritOrder;
        meritOrder.reserve(market_.offers.size());
        for (const FlowOffer& offer : market_.offers) {
            const double kw = offer.power.real();
            if (kw == 0)
                continue;
            surplusKw += std::min(0.0, kw) * offer.most;
            meritOrder.emplace_back(offer.price / kw, std::abs(kw) * offer.most);
        }
        std::sort(meritOrder.begin(), meritOrder.end());
        for (const auto& [price, widthKw] : meritOrder) {
            surplusKw += widthKw;
            if (surplusKw > 0)
                return price;
        }
        return penalty_ / breachPriceFactor;
    }

    /// Each offer starts on the central path of the lossless price, where for a product μ
    ///   μ / x − μ / (most − x) = its price − its worth
    /// but no active power starts so high that the network might not carry it.
    void start() {
        const double price = losslessPrice();
        const double product = firstProductShare * market_.typicalKva * std::max(std::abs(price), market_.typicalPrice);
        prices_.injection.assign(market_.fixed.size(), 0);
        for (int node = 0; node < nodes_; ++node)
            priceAt(node) = price;
        for (OfferState& offer : offers_) {
            const double most = offer.terms.most;
            const double lean = (offer.terms.price - price * offer.terms.power.real()) * most / (2 * product);
            const double nearRoom = most / (1 + std::abs(lean) + std::sqrt(1 + lean * lean));
            const double mostAtStart = offer.terms.power.real() == 0 ? most : market_.typicalKva / 2;
            offer.lower = {std::min(lean > 0 ? nearRoom : most - nearRoom, mostAtStart)};
            offer.upper = {std::max(most - offer.lower.room, nearRoom)};
            offer.lower.price = product / offer.lower.room;
            offer.upper.price = product / offer.upper.room;
        }
        for (LimitState& limit : limits_) {
            const double kvaPerUnit = limit.end != nullptr ? 1 : market_.typicalKva / leastSquaredVoltageDrop;
            const double room = std::max(std::abs(excessOf(limit)), market_.typicalKva / kvaPerUnit / 10);
            const double breachPrice = penalty_ * kvaPerUnit - product / room;
            limit.give = giveShareOfLimit * market_.typicalKva / kvaPerUnit;
            limit.slack = {room, product / room};
            limit.breach = {product / breachPrice, breachPrice};
        }
    }

    bool iterate() {
        start();
        const double toleranceKva =
            std::max(mismatchShare * market_.typicalKva, roundingShareOfLine * network_.stiffestKva);
        int settledIterations = 0;
        for (int iteration = 0; iteration < mostFlowIterations; ++iteration) {
            system_.clear();
            enterBalances();
            enterLimits();
            const double product = meanProductAfter(0, 0);
            const double lastProduct = lastProductShare * (typicalCost_ + market_.typicalKva * largestPrice());
            const double allowedKva = toleranceKva + (settledIterations >= patientIterations ? creepingMismatchKva : 0);
            if (product <= lastProduct && worstMismatchKva() <= allowedKva)
                return true;
            settledIterations += product <= lastProduct ? 1 : 0;
            enterCurvature();
            enterOffers();
            system_.holdAtLastNode(voltageUnknowns);
            system_.holdAtLastNode(voltageUnknowns + 1);
            if (!system_.factorise())
                return false;
            predictAndCorrect(product, lastProduct / 2);
        }
        return false;
    }

    double largestPrice() const {
        double squared = 0;
        for (const Complex price : prices_.injection)
            squared = std::max(squared, std::norm(price));
        return std::sqrt(squared);
    }

    double worstMismatchKva() const {
        double squared = 0;
        for (const Complex mismatch : mismatches_)
            squared += std::norm(mismatch);
        for (const LimitState& limit : limits_) {
            const double passedBy = std::max(0.0, limit.excess - limit.breach.room);
            squared += std::pow(limit.end != nullptr ? passedBy : passedBy * market_.typicalKva, 2);
        }
        return std::sqrt(squared);
    }

    /// The mismatch S(V) − fixed − Σ power × x at each node, and its derivatives by the voltages.
    void enterBalances() {
        mismatches_.resize(nodes_);
        currents_.resize(nodes_);
        ownAdmittances_.resize(nodes_);
        for (int node = 0; node < nodes_; ++node) {
            ownAdmittances_[node] = network_.nodes[node].shunt;
            currents_[node] = ownAdmittances_[node] * voltages_[node];
        }
        for (const Network::LineEnd& end : network_.lineEnds) {
            ownAdmittances_[end.node] += end.own;
            currents_[end.node] += end.own * voltages_[end.node] + end.across * voltages_[end.otherNode];
            const PowerSlopes slopes = slopesByOtherVoltage(voltages_[end.node], end.across);
            for (const int row : {0, 1}) {
                system_.addAcross(end.link, end.node, priceUnknowns + row, 0, componentOf(slopes.byReal, row));
                system_.addAcross(end.link, end.node, priceUnknowns + row, 1, componentOf(slopes.byImaginary, row));
            }
        }
        for (int node = 0; node < nodes_; ++node) {
            mismatches_[node] = voltages_[node] * std::conj(currents_[node]) - market_.fixed[network_.nodes[node].bus];
            const PowerSlopes slopes = slopesByOwnVoltage(voltages_[node], currents_[node], ownAdmittances_[node]);
            for (const int row : {0, 1})
                for (const int column : {0, 1}) {
                    const double slope = componentOf(column == 0 ? slopes.byReal : slopes.byImaginary, row);
                    system_.addAtNode(node, priceUnknowns + row, column, slope);
                    system_.addAtNode(node, column, priceUnknowns + row, slope);
                }
        }
        for (const OfferState& offer : offers_)
            mismatches_[offer.node] -= offer.lower.room * offer.terms.power;
    }

    /// Adds weight × the square of a vector to two of a node's unknowns.
    void addSquare(int node, int first, Complex vector, double weight) {
        system_.addAtNode(node, first, first, weight * vector.real() * vector.real());
        system_.addAtNode(node, first, first + 1, weight * vector.real() * vector.imag());
        system_.addAtNode(node, first + 1, first, weight * vector.real() * vector.imag());
        system_.addAtNode(node, first + 1, first + 1, weight * vector.imag() * vector.imag());
    }

    /// The same for a gradient by the voltages at both ends of a line.
    void addSquare(const Network::LineEnd& end, VoltageGradient byOwn, VoltageGradient byOther, double weight) {
        addSquare(end.node, voltageUnknowns, byOwn, weight);
        addSquare(end.otherNode, voltageUnknowns, byOther, weight);
        for (const int row : {0, 1})
            for (const int column : {0, 1})
                system_.addAcross(end.link, end.node, row, column,
                                  weight * componentOf(byOwn, row) * componentOf(byOther, column));
    }

    void enterLineLimit(LimitState& limit) {
        const Network::LineEnd& end = *limit.end;
        const Complex voltage = voltages_[end.node];
        const Complex current = end.own * voltage + end.across * voltages_[end.otherNode];
        const PowerSlopes byOwn = slopesByOwnVoltage(voltage, current, end.own);
        const PowerSlopes byOther = slopesByOtherVoltage(voltage, end.across);
        const Complex loading = voltage * std::conj(current) / end.limitKva;
        limit.byOwn = byOwn.along(loading);
        limit.byOther = byOther.along(loading);
        prices_.lineEnds[end.line][end.side] = limit.slack.price * loading;
        addSquare(end, limit.byOwn, limit.byOther, limit.stiffness());
        for (const Complex axis : {Complex(1, 0), Complex(0, 1)})
            addSquare(end, byOwn.along(axis), byOther.along(axis), limit.slack.price / end.limitKva);
    }

    void enterLimits() {
        prices_.squaredVoltage.assign(market_.fixed.size(), 0);
        prices_.lineEnds.assign(network_.caseLines, {});
        for (LimitState& limit : limits_) {
            limit.excess = excessOf(limit);
            if (limit.end != nullptr) {
                enterLineLimit(limit);
                continue;
            }
            limit.byOwn = 2 * limit.sign * voltages_[limit.node];
            prices_.squaredVoltage[network_.nodes[limit.node].bus] += limit.sign * limit.slack.price;
            addSquare(limit.node, voltageUnknowns, limit.byOwn, limit.stiffness());
        }
    }

    /// The Lagrangian holds the voltages as V* M V, so its gradient is 2 M V and its curvature 2 M. Where that is not
    /// convex, as at negative prices, Newton's method would seek a maximum. The curvature of losses then stands in.
    void enterCurvature() {
        network_.writeForm(prices_, form_);
        gradients_.resize(nodes_);
        for (int node = 0; node < nodes_; ++node)
            gradients_[node] = 2 * form_.diagonal[node] * voltages_[node];
        for (int link = 0; link < countOf(form_.links); ++link) {
            const auto [earlier, later] = network_.links[link];
            gradients_[earlier] += 2.0 * form_.links[link] * voltages_[later];
            gradients_[later] += 2.0 * std::conj(form_.links[link]) * voltages_[earlier];
        }
        testedForm_ = form_;
        if (!network_.leastOf(testedForm_))
            writeFormOfLosses();
        for (int node = 0; node < nodes_; ++node)
            for (const int row : {0, 1})
                system_.addAtNode(node, row, row, 2 * form_.diagonal[node]);
        for (int link = 0; link < countOf(form_.links); ++link) {
            const int earlier = network_.links[link].earlier;
            const Complex entry = 2.0 * form_.links[link];
            system_.addAcross(link, earlier, 0, 0, entry.real());
            system_.addAcross(link, earlier, 0, 1, -entry.imag());
            system_.addAcross(link, earlier, 1, 0, entry.imag());
            system_.addAcross(link, earlier, 1, 1, entry.real());
        }
    }

    /// At the largest price. A line's resistance is taken to be at least a small share of its reactance, so that every
    /// line has some curvature.
    void writeFormOfLosses() {
        constexpr double leastResistanceShare = 0.01;
        const double price = largestPrice();
        form_.diagonal.assign(nodes_, 0);
        form_.links.assign(network_.links.size(), 0);
        for (const Network::LineEnd& end : network_.lineEnds) {
            const double conductance = std::max(-end.across.real(), leastResistanceShare * std::abs(end.across.imag()));
            form_.diagonal[end.node] += price * conductance;
            form_.links[end.link] -= price * conductance / 2;
        }
    }

    void enterOffers() {
        for (OfferState& offer : offers_) {
            const double leastCurvature =
                leastOfferCurvature * std::max(market_.typicalPrice, std::abs(offer.terms.price)) / market_.typicalKva;
            offer.compliance =
                1 / (offer.lower.price / offer.lower.room + offer.upper.price / offer.upper.room + leastCurvature);
            addSquare(offer.node, priceUnknowns, offer.terms.power, -offer.compliance);
        }
    }

    /// The Newton step towards each pair's aim.
    void findDirection() {
        changes_.assign(nodes_, {});
        for (int node = 0; node < nodes_; ++node) {
            addToPart(changes_[node], voltageUnknowns, -gradients_[node]);
            addToPart(changes_[node], priceUnknowns, -mismatches_[node]);
        }
        for (OfferState& offer : offers_) {
            offer.excessPrice = offer.terms.price - worthAt(priceAt(offer.node), offer.terms.power) -
                                offer.lower.aim / offer.lower.room + offer.upper.aim / offer.upper.room;
            addToPart(changes_[offer.node], priceUnknowns, -offer.compliance * offer.excessPrice * offer.terms.power);
        }
        for (const LimitState& limit : limits_) {
            const double push = -limit.stiffness() * limit.residual();
            addToPart(changes_[limit.node], voltageUnknowns, push * limit.byOwn);
            if (limit.end != nullptr)
                addToPart(changes_[limit.end->otherNode], voltageUnknowns, push * limit.byOther);
        }
        changes_.back()[voltageUnknowns] = 0;
        changes_.back()[voltageUnknowns + 1] = 0;
        system_.solve(changes_);
        followWithPairs();
    }

    void followWithPairs() {
        for (OfferState& offer : offers_) {
            const double worthChange = worthAt(pairIn(changes_[offer.node], priceUnknowns), offer.terms.power);
            const double change = offer.compliance * (worthChange - offer.excessPrice);
            offer.lower.followRoom(change);
            offer.upper.followRoom(-change);
        }
        for (LimitState& limit : limits_) {
            double excessChange = worthAt(limit.byOwn, pairIn(changes_[limit.node], voltageUnknowns));
            if (limit.end != nullptr)
                excessChange += worthAt(limit.byOther, pairIn(changes_[limit.end->otherNode], voltageUnknowns));
            const double priceChange = limit.stiffness() * (excessChange + limit.residual());
            limit.slack.followPrice(priceChange);
            limit.breach.followPrice(-priceChange);
        }
    }

    /// The shares of the direction that the rooms, and the prices, can go.
    std::pair<double, double> stepLengths() {
        double ofRooms = 1;
        double ofPrices = 1;
        forEachPair([&](const BoundPair& pair) {
            if (-pair.roomChange * ofRooms > shareOfWayToBound * pair.room)
                ofRooms = -shareOfWayToBound * pair.room / pair.roomChange;
            if (-pair.priceChange * ofPrices > shareOfWayToBound * pair.price)
                ofPrices = -shareOfWayToBound * pair.price / pair.priceChange;
        });
        for (const BlockSystem::Part& change : changes_) {
            const double movePu = std::abs(change[voltageUnknowns]) + std::abs(change[voltageUnknowns + 1]);
            if (movePu * ofRooms > longestVoltageStepPu)
                ofRooms = longestVoltageStepPu / movePu;
        }
        return {ofRooms, ofPrices};
    }

    double meanProductAfter(double ofRooms, double ofPrices) {
        double sum = 0;
        forEachPair([&](const BoundPair& pair) {
            sum += (pair.room + ofRooms * pair.roomChange) * (pair.price + ofPrices * pair.priceChange);
        });
        return sum / (2.0 * (countOf(offers_) + countOf(limits_)));
    }

    /// The predictor aims at products of zero. The corrector aims the higher, the less of that way was open, and makes
    /// up for the product of the predictor's changes.
    void predictAndCorrect(double product, double leastAim) {
        forEachPair([](BoundPair& pair) { pair.aim = 0; });
        findDirection();
        const auto [predictedRooms, predictedPrices] = stepLengths();
        const double shareLeft = std::min(1.0, meanProductAfter(predictedRooms, predictedPrices) / product);
        const double aim = std::max(leastAim, shareLeft * shareLeft * shareLeft * product);
        const double trust = predictedRooms * predictedPrices;
        forEachPair([&](BoundPair& pair) { pair.aim = aim - trust * pair.roomChange * pair.priceChange; });
        findDirection();

        const std::pair<double, double> lengths = stepLengths();
        forEachPair([&](BoundPair& pair) {
            pair.room += lengths.first * pair.roomChange;
            pair.price += lengths.second * pair.priceChange;
        });
        for (int node = 0; node < nodes_; ++node) {
            voltages_[node] += lengths.first * pairIn(changes_[node], voltageUnknowns);
            priceAt(node) += lengths.second * pairIn(changes_[node], priceUnknowns);
        }
    }

    OptimalFlow answer() {
        OptimalFlow flow{.converged = true, .isFeasible = limits_.empty() || keepsLimits()};
        flow.taken.reserve(market_.offers.size());
        for (const OfferState& offer : offers_) {
            const double taken = offer.lower.room < negligibleKva()   ? 0
                                 : offer.upper.room < negligibleKva() ? offer.terms.most
                                                                      : offer.lower.room;
            if (flow.taken.size() < market_.offers.size())
                flow.taken.push_back(taken);
            else if (taken > 0)
                flow.isFeasible = false;
        }
        flow.voltages = std::move(voltages_);
        flow.prices = std::move(prices_);
        return flow;
    }

    const Network& network_;
    const FlowMarket& market_;
    BlockSystem system_;
    const int nodes_;
    const double typicalCost_;
    double penalty_ = 0;

    std::vector<Complex> voltages_;
    NetworkPrices prices_;
    std::vector<OfferState> offers_; ///< The market's, and then those of imbalance.
    std::vector<LimitState> limits_;

    // Of the present iteration, for each node.
    std::vector<Complex> mismatches_, currents_, ownAdmittances_;
    std::vector<VoltageGradient> gradients_;
    std::vector<BlockSystem::Part> changes_;
    Network::Form form_, testedForm_;
};

} // namespace

OptimalFlow solveOptimalFlow(const Network& network, const FlowMarket& market) {
    return InteriorFlow(network, market).run();
}

} // namespace mgs
