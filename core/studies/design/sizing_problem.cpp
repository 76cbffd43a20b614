//     minimise   Σ cost of owning a unit of size × size  +  what use adds to that  +  the project's own costs
//                + Σ over the blocks of years  present worth × cost of running that block
//     within the budget, and each year's limits
//
// The model of a block is written for the largest plant in the box, and each open size is a column that scales its
// asset down. What is not linear is relaxed: above all, a unit may be any fraction on.
#include "core/studies/design/sizing_problem.h"

#include "core/model/editing.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/scheduling/long/lean_units.h"
#include "core/studies/design/year_blocks.h"
#include "core/studies/finance.h"
#include "core/studies/steering/yearly_limits.h"

namespace mgs {

namespace {

/// A size that costs nothing is given this share of the dearest one's cost, so that it is no larger than is of use.
constexpr double tieBreakShareOfCost = 1e-6;
/// Passing a limit by one unit costs as much as shedding so many kWh.
constexpr double breachOverShedding = 50;
/// Where the limits override, every other cost counts for this share of itself.
constexpr double overriddenShare = 1e-4;

/// A set that must run keeps its minimum output and its no-load cost.
bool mayBeOffInSizing(const Generator& unit) {
    return unit.maxKw > 0 &&
           (!unit.commitment.mustRun || !unit.commitment.pins.empty() || unit.commitment.initialHours);
}

/// `unit` is all its sets as one. Only a straight cost line has a no-load cost that can be told apart.
RelaxedSets relaxedSetsOf(const Generator& unit, int count, double leastSetKw) {
    if (!hasPartLoadCosts(unit))
        return {count};
    const bool isStraight = unit.costCurve.empty() && unit.costPerKw2h == 0;
    return {.count = count,
            .leastSetKw = leastSetKw,
            .minimumShare = unit.minKw / unit.maxKw,
            .idleCost = isStraight ? std::max(0.0, unit.costPerHour) / unit.maxKw : 0,
            .idleFuel = fuelRatesOf(unit).perHour / unit.maxKw};
}

/// Any fraction on, a unit is cheapest at its most efficient load, so it needs no status. But with a by-product that
/// flows while it is on, part load may be the better, as when it gives more heat for each kWh.
Generator relaxedUnit(Generator unit) {
    unit.ageingWeight = 0;
    const bool mayBeOff = mayBeOffInSizing(unit);
    if (mayBeOff && !flowsWhileOn(unit.byProducts))
        return withoutStatus(std::move(unit));
    unit.commitment = {};
    unit.commitment.mustRun = !mayBeOff;
    return unit;
}

/// It too keeps its status only for what flows while it is on.
Converter relaxedConverter(Converter converter) {
    converter.ageingWeight = 0;
    converter.commitment = {};
    if (converter.noLoadKw == 0 && !flowsWhileOn(converter.byProducts))
        converter.minKw = 0;
    return converter;
}

/// A case with every schedule that `site` has, at no more than its cost in the cash flow.
Case relaxedCase(Case site) {
    for (Generator& unit : site.generators)
        unit = relaxedUnit(std::move(unit));
    for (Converter& converter : site.converters)
        converter = relaxedConverter(std::move(converter));
    for (Storage& store : site.storage) {
        store.ageingWeight = 0;
        // A rule may let a store sink below its floor.
        if (isRule(site.solver.method))
            store.selfDischargePerHour = store.standingLossKw = 0;
    }
    Settings& settings = site.settings;
    // Whatever the lines would lose can be dumped instead.
    if (settings.network == NetworkModel::Ac) {
        settings.network = NetworkModel::Copperplate;
        settings.spillCostPerKwh = 0;
        for (Bus& bus : site.buses)
            if (bus.carrier == Carrier::Ac)
                bus.spillCostPerKwh.reset();
    }
    if (settings.objective != Objective::Combined)
        settings.objective = Objective::Cost;
    // An aggregator loses nothing by a bid that is not served.
    for (FlexibleLoad& load : site.flexibleLoads)
        if (isResold(site, load.bus) && load.type == Flexibility::Bid)
            load.pricePerKwh = 0;
    settings.marketPolicy = MarketPolicy::LeastCost;
    return site;
}

/// In its first day a case asks for no more backup than its stores begin with, which depends on their sizes.
Instance relaxedInstance(const Case& year) {
    Instance instance(relaxedCase(asRepeatedHorizon(year)));
    const int firstDaySteps = std::min(countOf(instance.backupKwh), instance.time.stepsIn(24) - 1);
    for (int step = 0; step < firstDaySteps; ++step)
        instance.backupKwh[step] = std::min(instance.backupKwh[step], instance.reserve.backupKwh.at(step));
    // The model adds up what the stores could deliver only where there is backup.
    if (instance.limits.survivalHours)
        instance.backupKwh.resize(instance.time.steps);
    return instance;
}

/// A schedule adds a line's limit only once it is broken. Here the model is solved once, so it has them all.
Refinements refinementsWithLineLimits(const Instance& instance) {
    Refinements refinements = initialRefinements(instance, instance.solver.gap);
    if (instance.settings.enforceNetworkLimits && instance.settings.network == NetworkModel::Dc) {
        for (int line = 0; line < countOf(instance.lines); ++line)
            if (instance.lines[line].limitKva)
                refinements.limitedLines.insert(line);
    }
    return refinements;
}

void readSizeFactors(const Model& model, SizeFactors& factors) {
    for (int index = 0; index < countOf(model.site.generators); ++index)
        factors.generators.push_back(model.sizeFactor("generators", index));
    for (int index = 0; index < countOf(model.site.converters); ++index)
        factors.converters.push_back(model.sizeFactor("converters", index));
    for (int index = 0; index < countOf(model.site.renewables); ++index)
        factors.renewables.push_back(model.sizeFactor("renewables", index));
    for (int index = 0; index < countOf(model.site.storage); ++index) {
        factors.storeCapacities.push_back(model.sizeFactor("storage", index));
        factors.storePowers.push_back(model.sizeFactor("storage", index, true));
    }
}

/// By how much the model passes each limit on a year's totals, in kWh, units of fuel or kg.
Expressions overshootsIn(const Model& model) {
    const Goal goal = goalOfLimits(model.site);
    Expressions overshoots{model.unservedKwh - goal.maxUnservedKwh, model.fuelUsed - goal.maxFuel,
                           model.emissionsKg - goal.maxEmissionsKg};
    std::erase_if(overshoots, [](const Expression& each) { return !std::isfinite(each.constant); });
    if (const OptionalNumber share = model.site.limits.minRenewableShare) {
        overshoots.push_back(model.nonRenewableKwh - (1 - *share) * model.deliveredKwh);
        overshoots.push_back(*share * model.deliveredKwh - model.renewableKwh);
    }
    return overshoots;
}

Storage withoutPricesOfPower(Storage store) {
    store.ownership.investmentPerKw = store.ownership.upkeepPerKwYear = 0;
    store.ownership.replacementPerKw.reset();
    return store;
}

/// The open size that a dimension belongs to. A generator has one, for all its sets together.
int positionOfOpenSize(const std::vector<OpenSize>& open, const Case& largest, const Dimension& dimension) {
    const int asset = section(dimension.section).indexOf(largest, dimension.id);
    const auto found = std::find_if(open.begin(), open.end(), [&](const OpenSize& size) {
        return size.section == dimension.section && size.asset == asset &&
               size.isPower == (dimension.measure == SizeMeasure::Power);
    });
    return found == open.end() ? -1 : static_cast<int>(found - open.begin());
}

} // namespace

bool hasPartLoadCosts(const Generator& unit) {
    return mayBeOffInSizing(unit) && (unit.minKw > 0 || unit.costPerHour > 0 || fuelRatesOf(unit).perHour > 0);
}

InitialCharge initialChargeOf(const Case& site) {
    const auto mayEndLower = [](const Storage& store) {
        return !store.cyclic && store.finalSoc.value_or(1) < store.initialSoc;
    };
    if (isRule(site.solver.method) || std::any_of(site.storage.begin(), site.storage.end(), mayEndLower))
        return InitialCharge::Any;
    const bool holdsCharge = site.limits.survivalHours || site.limits.maxLossOfLoadHours;
    return holdsCharge ? InitialCharge::EnteredOrHigher : InitialCharge::Entered;
}

SizingProblem::SizingProblem(const SizeSpace& space, const SizeBox& box, const WearLines& wear, double runningWeight)
    : space_(space), box_(box), wear_(wear), largest_(withSizes(space.site(), box.most)) {
    for (Generator& unit : largest_.generators) {
        factors_.setCounts.push_back(unit.count);
        leastSetKw_.push_back(unit.maxKw);
        for (int at = 0; at < space.count(); ++at)
            if (const Dimension& each = space.dimensions()[at];
                each.section == "generators" && each.id == unit.id && each.measure == SizeMeasure::Size)
                leastSetKw_.back() = space.leastBuilt(box, at);
        if (unit.count > 1 && unit.maxKw > 0)
            unit.resize(unit.count * unit.maxKw);
        unit.count = 1;
    }
    openSizes();
    addYears(runningWeight);
    addOwnership();
    addWear();
    problem_.relax();
}

void SizingProblem::openSizes() {
    const std::vector<Dimension>& dimensions = space_.dimensions();
    for (int at = 0; at < countOf(dimensions); ++at) {
        const Dimension& each = dimensions[at];
        const int asset = section(each.section).indexOf(largest_, each.id);
        if (asset < 0)
            continue;
        if (positionOfOpenSize(open_, largest_, each) < 0) {
            const double most = each.section == "generators" ? largest_.generators[asset].maxKw : box_.most[at];
            open_.push_back({each.section, asset, each.measure == SizeMeasure::Power, most, most});
        }
        // A store that is left out has no power, whatever the least of that range.
        const bool mayVanish =
            each.measure == SizeMeasure::Power && space_.followsItsAsset(at) && box_.least[at - 1] == 0;
        open_.back().least *= box_.most[at] > 0 && !mayVanish ? box_.least[at] / box_.most[at] : 0;
    }
    for (const OpenSize& size : open_)
        if (!problem_.addColumn({"size", size.asset, 0}, size.least, size.most).isConstant())
            ++factors_.columnCount;
}

void SizingProblem::addYears(double runningWeight) {
    const std::vector<YearBlock> blocks = yearBlocksOf(largest_);
    for (const YearBlock& block : blocks)
        presentWorth_ += block.presentWorth;
    runningKwh_.resize(largest_.generators.size() + largest_.converters.size());
    dischargedKwh_.resize(largest_.storage.size());

    for (const YearBlock& block : blocks) {
        const Instance instance = relaxedInstance(block.site);
        const Refinements refinements = refinementsWithLineLimits(instance);
        std::vector<RelaxedSets> sets;
        for (size_t index = 0; index < block.site.generators.size(); ++index)
            sets.push_back(relaxedSetsOf(block.site.generators[index], factors_.setCounts[index], leastSetKw_[index]));
        const Model model(instance, refinements,
                          {.sizes = open_, .relaxedSets = sets, .initialCharge = initialChargeOf(block.site)});
        if (&block == &blocks.front())
            readSizeFactors(model, factors_);
        const double weight = runningWeight * block.presentWorth / presentWorth_;
        const int shift = problem_.include(model.problem, factors_.columnCount, weight);
        const auto moved = [&](Expression expression) {
            for (Term& term : expression.terms)
                term.column += term.column < factors_.columnCount ? 0 : shift;
            return expression;
        };

        for (const Expression& overshoot : overshootsIn(model))
            addLimit(moved(overshoot), weight);
        const double horizonsInMeanYear = block.shareOfYears * hoursPerYear / instance.time.hours();
        for (size_t index = 0; index < runningKwh_.size(); ++index)
            runningKwh_[index].add(moved(model.runningKwh[index]), horizonsInMeanYear);
        for (size_t index = 0; index < dischargedKwh_.size(); ++index)
            dischargedKwh_[index].add(moved(model.dischargedKwh[index]), horizonsInMeanYear);
        if (instance.limits.survivalHours) {
            Expressions storedKwh;
            std::transform(model.backupKwh.begin(), model.backupKwh.end(), std::back_inserter(storedKwh), moved);
            addSurvival(block.site, storedKwh);
        }
    }
}

void SizingProblem::addSurvival(const Case& year, const Expressions& backupKwh) {
    survival_.emplace_back(year, BehindConverters::LimitedByEnergy, factors_, backupKwh).addStaircase(problem_);
    if (!year.converters.empty())
        survival_.emplace_back(year, BehindConverters::LimitedByRating, factors_, backupKwh).addStaircase(problem_);
}

std::vector<SizingProblem::Owned> SizingProblem::ownedParts() const {
    const auto ownedOf = [&](const auto& asset, const Expression& factor) {
        const bool isBought = isEquipment(asset) && asset.size() > 0 && !asset.ownership.existing;
        return Owned{factor, isBought ? asset.capital().investment : 0,
                     presentCostOfOwning(asset, largest_.economics, 0)};
    };
    std::vector<Owned> parts;
    for (size_t index = 0; index < largest_.generators.size(); ++index)
        parts.push_back(ownedOf(largest_.generators[index], factors_.generators[index]));
    for (size_t index = 0; index < largest_.converters.size(); ++index)
        parts.push_back(ownedOf(largest_.converters[index], factors_.converters[index]));
    for (size_t index = 0; index < largest_.renewables.size(); ++index)
        parts.push_back(ownedOf(largest_.renewables[index], factors_.renewables[index]));
    for (size_t index = 0; index < largest_.storage.size(); ++index) {
        const Owned whole = ownedOf(largest_.storage[index], factors_.storePowers[index]);
        const Owned capacity = ownedOf(withoutPricesOfPower(largest_.storage[index]), factors_.storeCapacities[index]);
        parts.push_back(capacity);
        parts.push_back(
            {whole.factor, whole.investment - capacity.investment, whole.presentCost - capacity.presentCost});
    }
    return parts;
}

/// The project's fixed costs are paid if the box holds anything that has a price, so a box that also holds building
/// nothing is not bounded for that one design.
void SizingProblem::addOwnership() {
    Expression investment, presentCost;
    double mostInvestment = 0;
    for (const Owned& part : ownedParts()) {
        investment.add(part.factor, part.investment);
        presentCost.add(part.factor, part.presentCost);
        mostInvestment += part.investment;
    }
    problem_.minimise(1 / presentWorth_ * presentCost);

    Values costOfColumns(factors_.columnCount);
    for (const Term& term : presentCost.terms)
        costOfColumns[term.column] += term.coefficient * problem_.matrix().columnUpper[term.column];
    for (int column = 0; column < factors_.columnCount; ++column) {
        const double most = problem_.matrix().columnUpper[column];
        if (costOfColumns[column] != 0 || most == 0)
            continue;
        const double tieBreak = tieBreakShareOfCost * std::max(presentWorth_, maxOf(costOfColumns));
        Expression size;
        size.terms = {{column, 1 / most}};
        problem_.minimise(tieBreak / presentWorth_ * size);
        tieBreaks_ += tieBreak;
    }
    if (mostInvestment <= 0)
        return;

    // grant ≤ the lump sum + its share of what is spent, and grant ≤ what is spent
    const Economics& economics = largest_.economics;
    const Expression spent = investment + economics.fixedCost;
    Expression grant = economics.grantShare * spent;
    if (economics.grant > 0) {
        const Expression lumpSum = presentWorth_ * problem_.addColumn({"grant"}, 0, economics.grant / presentWorth_);
        grant += lumpSum;
        problem_.atMost({"grant"}, grant, spent);
    }
    const double yearlyCosts = economics.fixedCostPerYear / annuityFactor(economics.discountRate, economics.years);
    problem_.minimise(1 / presentWorth_ * (economics.fixedCost + yearlyCosts - grant));
    problem_.require({"budget"}, spent, -infinity, largest_.limits.budget.value_or(infinity));
}

/// `use` is the hours or cycles of a year, times the asset's size factor:
///
///     wear ≥ replacement cost × (a line's cost at no use × size factor + its slope × use)
void SizingProblem::addWear(const std::string& id, const Expression& use, const Expression& factor, double replacement,
                            double life) {
    if (!wear_.contains(id) || replacement <= 0)
        return;
    const double perHorizon = replacement / presentWorth_;
    const Expression summedUse = problem_.addColumn({"use"}, 0, hoursPerYear);
    const Expression wear = problem_.addColumn({"wear"}, -perHorizon, infinity);
    for (const WearLine& line : wear_.at(id))
        problem_.atMost({"wear"}, perHorizon * (line.atNoUse * factor + line.perUse * summedUse), wear);
    problem_.minimise(wear);
    const Economics& economics = largest_.economics;
    const double fullPrice = perHorizon / life / annuityFactor(economics.discountRate, economics.years);
    useRows_.push_back({id, problem_.addRow({"use"}, summedUse - use, 0, infinity), fullPrice});
}

/// Where a store's power is chosen apart, what use adds to the replacement of its power is left out.
void SizingProblem::addWear() {
    const auto addWearOfUnits = [&](const auto& units, const Expressions& factors, size_t firstNumber) {
        for (size_t index = 0; index < units.size(); ++index)
            if (const auto& unit = units[index]; unit.lifetimeHours && unit.maxKw > 0)
                addWear(wearKeyOf(unit), 1 / unit.maxKw * runningKwh_[firstNumber + index], factors[index],
                        unit.capital().replacement, *unit.lifetimeHours);
    };
    addWearOfUnits(largest_.generators, factors_.generators, 0);
    addWearOfUnits(largest_.converters, factors_.converters, largest_.generators.size());
    for (size_t index = 0; index < largest_.storage.size(); ++index) {
        const Storage& store = largest_.storage[index];
        if (!store.lifetimeCycles || store.capacityKwh <= 0)
            continue;
        const Storage worn = store.powerSizing.most ? withoutPricesOfPower(store) : store;
        addWear(wearKeyOf(store), 1 / (store.dischargeEfficiency * store.capacityKwh) * dischargedKwh_[index],
                factors_.storeCapacities[index], worn.capital().replacement, *store.lifetimeCycles);
    }
}

void SizingProblem::addLimit(const Expression& overshoot, double weight) {
    double shedPrice = 0;
    for (const Load& load : largest_.loads)
        shedPrice = std::max(shedPrice, load.shedCostPerKwh);
    const Expression breach = problem_.addColumn({"limit_breach"}, 0, infinity);
    problem_.addRow({"limit"}, overshoot - breach, -infinity, 0);
    const Expression cost = weight * breachOverShedding * (shedPrice > 0 ? shedPrice : 1) * breach;
    problem_.minimise(cost);
    breachCost_ += cost;
}

std::optional<Problem> SizingProblem::problem(CutUse use, LimitForm form) const {
    Problem whole = problem_;
    for (const SurvivalCuts& cuts : survival_)
        cuts.addRowsTo(whole, use);
    if (whole.isContradictory())
        return std::nullopt;
    divideIntoMonths(whole, Instance(largest_));
    if (form == LimitForm::Priced)
        return whole;

    Matrix matrix = whole.matrix();
    if (form == LimitForm::Overriding) {
        for (double& cost : matrix.cost)
            cost *= overriddenShare;
        matrix.constant *= overriddenShare;
    }
    for (const Term& breach : breachCost_.terms) {
        matrix.cost[breach.column] = breach.coefficient;
        if (form == LimitForm::Strict)
            matrix.columnUpper[breach.column] = 0;
    }
    return Problem(std::move(matrix));
}

bool SizingProblem::cutOff(const Values& columns, CutUse use) {
    bool isCutOff = false;
    for (SurvivalCuts& cuts : survival_)
        isCutOff |= cuts.cutOff(columns, use);
    return isCutOff;
}

bool SizingProblem::needsGuide() const {
    return !survival_.empty() && survival_.front().needsGuide();
}

Values SizingProblem::columnsAt(const Values& sizes) const {
    Values values;
    for (const OpenSize& size : open_)
        values.push_back(size.most);
    for (int at = 0; at < countOf(sizes); ++at)
        if (const int position = positionOfOpenSize(open_, largest_, space_.dimensions()[at]);
            position >= 0 && box_.most[at] > 0)
            values[position] *= std::clamp(sizes[at], box_.least[at], box_.most[at]) / box_.most[at];

    Values columns;
    for (size_t position = 0; position < open_.size(); ++position)
        if (open_[position].least < open_[position].most)
            columns.push_back(values[position]);
    columns.resize(problem_.columnTags().size());
    return columns;
}

/// Where both the size of a set and their number are open, the problem knows only their product. It is taken as the
/// fewest sets that will do.
Values SizingProblem::sizesAt(const Values& columns) const {
    Values shares;
    int column = 0;
    for (const OpenSize& size : open_)
        shares.push_back(size.least < size.most ? std::clamp(columns[column++], size.least, size.most) / size.most : 1);

    const std::vector<Dimension>& dimensions = space_.dimensions();
    Values sizes = box_.least;
    for (int at = 0; at < countOf(dimensions); ++at) {
        const int position = positionOfOpenSize(open_, largest_, dimensions[at]);
        if (position < 0)
            continue;
        sizes[at] = shares[position] * box_.most[at];
        if (dimensions[at].measure != SizeMeasure::Count || !space_.followsItsAsset(at))
            continue;
        const double totalKw = sizes[at] * box_.most[at - 1];
        const double fewestSets =
            std::clamp(std::ceil(sizes[at] - tieBreakShareOfCost), std::max(1.0, box_.least[at]), box_.most[at]);
        sizes[at - 1] = std::clamp(totalKw / fewestSets, box_.least[at - 1], box_.most[at - 1]);
        sizes[at] = sizes[at - 1] > 0 ? totalKw / sizes[at - 1] : fewestSets;
    }
    return sizes;
}

AgeingWeights SizingProblem::ageingWeightsAt(const Values& duals) const {
    // An interior point leaves a trace of a price where there is none.
    constexpr double weightStep = 0.01;
    AgeingWeights weights;
    for (const UseRow& use : useRows_)
        if (use.row < countOf(duals))
            weights[use.id] =
                std::clamp(weightStep * std::round(duals[use.row] / use.fullPrice / weightStep), 0.0, 1.0);
    return weights;
}

} // namespace mgs
