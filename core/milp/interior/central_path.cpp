// At an optimum, the rows hold, each column's cost is made up of the duals of its rows and the prices of its limits,
// and slack × price = 0 at every limit. The central path has slack × price = μ instead. Each step is Newton's towards a
// point of that path with a smaller μ, and stops short of making any slack or price negative.
//
// Each step also pays a little for the square of its length, in the values and in the duals. That is the proximal
// method of multipliers, centred on the present point. It leaves the optimum where it is, and makes the equations
// solvable where rows repeat each other or columns are free.
#include "core/milp/interior/central_path.h"

namespace mgs::interior {
namespace {

/// The weights of those squares, in the unit of prices. Less leaves the factorisation too little precision, and more
/// slows the last steps.
constexpr double primalRegularisation = 1e-9;
constexpr double dualRegularisation = 1e-11;
/// The start need not meet rows that contradict each other, so it is regularised more.
constexpr double startRegularisation = 1e-6;
/// A column starts no further than this from its limits, which may be mere tokens.
constexpr double widestStartMargin = 1000;
/// Prices start at this many times the mean cost. Too low a start takes many more steps than one too high.
constexpr double startPriceFactor = 4;
/// Where nothing costs anything, prices are measured in this.
constexpr double leastPriceUnit = 1e-6;

/// A full step goes nearly all the way to the first limit. A short one shows that the point is far from the path, and
/// keeps further off.
constexpr double shareOfFullStep = 0.999;
constexpr double shareOfShortStep = 0.8;
/// Once no row is missed by more than this, a step aims at no more than this share of μ. A size or a peak shortens the
/// predictor however well the rest is centred, and Mehrotra's rule alone would then aim at hardly any gain.
constexpr double nearlyFeasible = 0.1;
constexpr double highestFeasibleAim = 0.2;
/// After a step shorter than this, the point is too far from the path for that. Aiming low regardless jams it against
/// its limits, as happens where a store carries energy across the seasons.
constexpr double leastLengthOfCentredStep = 0.3;

/// A step shorter than this gets a few corrections, each of which tries to make it longer by so much.
constexpr double shortestUncorrectedStep = 0.1;
constexpr int mostCentringCorrections = 2;
constexpr double wantedLengthening = 0.2;
/// A slack × price is well centred within this factor of what the step aims at.
constexpr double centredSpread = 10;

/// A step is refined until it misses the rows by a share of what the point does, or by next to nothing.
constexpr int mostRefinements = 2;
constexpr double refinedShare = 0.1;
constexpr double refinedResidual = 1e-10;

double largestSizeIn(const Values& numbers) {
    double largest = 0;
    for (const double number : numbers)
        largest = std::max(largest, std::abs(number));
    return largest;
}

/// vector −= columns × values
void subtractProduct(Values& vector, const SparseColumns& columns, const Values& values) {
    for (int column = 0; column < columns.columnCount(); ++column) {
        const double value = values[column];
        columns.forEach(column, [&](int row, double entry) { vector[row] -= entry * value; });
    }
}

void addMultiple(Values& vector, double factor, const Values& other) {
    for (size_t at = 0; at < vector.size(); ++at)
        vector[at] += factor * other[at];
}

/// Lowers `share` until that share of the change leaves a positive number at zero or above.
void shortenToKeepPositive(double& share, double number, double change) {
    if (number + share * change < 0)
        share = -number / change;
}

} // namespace

CentralPath::CentralPath(const StandardForm& form, NewtonSystem system)
    : form_(form), system_(std::move(system)), sides_{Side{1, form.lower}, Side{-1, form.upper}},
      limitCount_(std::max(1, countOf(form.lower) + countOf(form.upper))), largestCost_(largestSizeIn(form.cost)),
      weights_(form.cost.size(), 1) {
    for (Side& side : sides_)
        for (Values* list : {&side.slacks, &side.prices, &side.slackChanges, &side.priceChanges, &side.aims})
            list->resize(side.count());
    start();
    measure();
}

/// Each column starts midway between its limits, and then all move as little as will meet the rows, each in proportion
/// to its room. Slacks need not agree with the values yet, so they are made at least 1, and prices make their products
/// about equal.
void CentralPath::start() {
    Values middle(form_.cost.size());
    for (int column = 0; column < countOf(form_.lower); ++column) {
        const double lower = form_.lower[column];
        const double upper = column < countOf(form_.upper) ? form_.upper[column] : infinity;
        const double margin = weights_[column] =
            std::isfinite(upper) ? std::min(widestStartMargin, (upper - lower) / 2) : 1;
        middle[column] = std::min(std::max(0.0, lower + margin), upper - margin);
    }
    primalSide_ = form_.target;
    subtractProduct(primalSide_, form_.columns, middle);
    system_.factorise(weights_, startRegularisation);
    system_.solve(Values(form_.cost.size()), primalSide_, point_);
    addMultiple(point_.values, 1, middle);
    std::fill(point_.duals.begin(), point_.duals.end(), 0);

    double meanCost = 0;
    for (const double cost : form_.cost)
        meanCost += std::abs(cost) / countOf(form_.cost);
    for (Side& side : sides_)
        for (int column = 0; column < side.count(); ++column) {
            side.slacks[column] = std::max(1.0, std::abs(side.residual(column, point_.values)));
            side.prices[column] = startPriceFactor * std::max(1.0, meanCost) / side.slacks[column] +
                                  std::max(0.0, side.sign * form_.cost[column]);
        }
}

void CentralPath::measure() {
    const Values& values = point_.values;
    primalResiduals_ = form_.target;
    reducedCosts_.resize(values.size());
    double objective = form_.constant;
    double turnover = 0;
    for (int column = 0; column < countOf(values); ++column) {
        const double value = values[column];
        double reduced = form_.cost[column];
        objective += reduced * value;
        turnover += std::abs(reduced * value);
        form_.columns.forEach(column, [&](int row, double entry) {
            primalResiduals_[row] -= entry * value;
            reduced -= entry * point_.duals[row];
        });
        reducedCosts_[column] = reduced;
    }

    double primalError = largestSizeIn(primalResiduals_);
    double products = 0;
    dualSide_ = reducedCosts_;
    for (const Side& side : sides_)
        for (int column = 0; column < side.count(); ++column) {
            dualSide_[column] -= side.sign * side.prices[column];
            primalError = std::max(primalError, std::abs(side.residual(column, values)) / (1 + side.slacks[column]));
            products += side.slacks[column] * side.prices[column];
        }
    meanProduct_ = products / limitCount_;
    priceUnit_ = std::max(leastPriceUnit, std::min(turnover / limitCount_, largestCost_));
    errors_ = {.primal = primalError,
               .dual = largestSizeIn(dualSide_) / std::max(1.0, priceUnit_),
               .complementarity = meanProduct_ / priceUnit_,
               .gap = products / std::abs(objective)};
}

void CentralPath::factorise() {
    std::fill(weights_.begin(), weights_.end(), primalRegularisation * priceUnit_);
    for (const Side& side : sides_)
        for (int column = 0; column < side.count(); ++column)
            weights_[column] += side.prices[column] / side.slacks[column];
    for (double& weight : weights_)
        weight = 1 / weight;
    system_.factorise(weights_, dualRegularisation / priceUnit_);
}

/// With r a limit's residual, its slack changes by sign × dx + r, and its price to (aim − price × that) / slack.
void CentralPath::solveForValues() {
    dualSide_ = reducedCosts_;
    for (const Side& side : sides_)
        for (int column = 0; column < side.count(); ++column)
            dualSide_[column] -= side.sign *
                                 (side.aims[column] - side.prices[column] * side.residual(column, point_.values)) /
                                 side.slacks[column];
    system_.solve(dualSide_, primalResiduals_, change_);
}

CentralPath::Lengths CentralPath::completeStep() {
    double primalShare = 1;
    double dualShare = 1;
    for (Side& side : sides_)
        for (int column = 0; column < side.count(); ++column) {
            const double slack = side.slacks[column];
            const double price = side.prices[column];
            const double slackChange = side.sign * change_.values[column] + side.residual(column, point_.values);
            const double priceChange = (side.aims[column] - price * slackChange) / slack - price;
            side.slackChanges[column] = slackChange;
            side.priceChanges[column] = priceChange;
            shortenToKeepPositive(primalShare, slack, slackChange);
            shortenToKeepPositive(dualShare, price, priceChange);
        }
    return {primalShare, dualShare};
}

/// Rounding spoils the rows' equations more than the columns', whose dx is worked out from them directly.
void CentralPath::refineValues() {
    for (int round = 0; round < mostRefinements; ++round) {
        primalSide_ = primalResiduals_;
        subtractProduct(primalSide_, form_.columns, change_.values);
        addMultiple(primalSide_, -dualRegularisation / priceUnit_, change_.duals);
        if (largestSizeIn(primalSide_) <= std::max(refinedResidual, refinedShare * errors_.primal))
            return;
        std::fill(dualSide_.begin(), dualSide_.end(), 0);
        system_.solve(dualSide_, primalSide_, correction_);
        addMultiple(change_.values, 1, correction_.values);
        addMultiple(change_.duals, 1, correction_.duals);
    }
}

double CentralPath::meanProductAfter(Lengths lengths) const {
    double products = 0;
    for (const Side& side : sides_)
        for (int column = 0; column < side.count(); ++column)
            products += side.productAfter(column, lengths);
    return products / limitCount_;
}

void CentralPath::move(Lengths lengths) {
    addMultiple(point_.values, lengths.primal, change_.values);
    addMultiple(point_.duals, lengths.dual, change_.duals);
    for (Side& side : sides_) {
        addMultiple(side.slacks, lengths.primal, side.slackChanges);
        addMultiple(side.prices, lengths.dual, side.priceChanges);
    }
}

/// Gondzio's correction: the few products that would stray far from the aim in a longer step are what cut it short, so
/// their own aims are moved to bring them back.
void CentralPath::lengthenShortStep(double aim) {
    Lengths lengths = completeStep();
    for (int round = 0; round < mostCentringCorrections; ++round) {
        if (std::min(lengths.primal, lengths.dual) >= shortestUncorrectedStep)
            return;
        const Point changeBefore = change_;
        const std::array aimsBefore{sides_[0].aims, sides_[1].aims};
        const Lengths wanted{std::min(1.0, lengths.primal + wantedLengthening),
                             std::min(1.0, lengths.dual + wantedLengthening)};
        for (Side& side : sides_)
            for (int column = 0; column < side.count(); ++column) {
                const double product = side.productAfter(column, wanted);
                const double centred = std::clamp(product, aim / centredSpread, aim * centredSpread);
                side.aims[column] += std::max(centred - product, -aim * centredSpread);
            }
        solveForValues();
        const Lengths corrected = completeStep();
        if (corrected.primal * corrected.dual <= lengths.primal * lengths.dual) {
            change_ = changeBefore;
            sides_[0].aims = aimsBefore[0];
            sides_[1].aims = aimsBefore[1];
            return;
        }
        lengths = corrected;
    }
}

/// The predictor aims at μ = 0. The further it gets, the lower the corrector aims, and that also makes up for the
/// product of the changes, which Newton's step leaves out.
void CentralPath::advance() {
    factorise();
    for (Side& side : sides_)
        std::fill(side.aims.begin(), side.aims.end(), 0);
    solveForValues();

    const double fall = meanProductAfter(completeStep()) / meanProduct_;
    const double highestAim = errors_.primal < nearlyFeasible && isWellCentred_ ? highestFeasibleAim : 1;
    const double aim = std::min(fall * fall * fall, highestAim) * meanProduct_;
    for (Side& side : sides_)
        for (int column = 0; column < side.count(); ++column)
            side.aims[column] = aim - side.slackChanges[column] * side.priceChanges[column];
    solveForValues();
    if (!isWellCentred_)
        lengthenShortStep(aim);
    refineValues();

    const auto shortened = [](double length) { return length * std::lerp(shareOfShortStep, shareOfFullStep, length); };
    const Lengths longest = completeStep();
    isWellCentred_ = std::min(longest.primal, longest.dual) >= leastLengthOfCentredStep;
    move({shortened(longest.primal), shortened(longest.dual)});
    measure();
}

} // namespace mgs::interior
