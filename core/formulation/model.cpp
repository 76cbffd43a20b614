#include "core/formulation/model.h"

#include "core/formulation/parts.h"
#include "core/formulation/relief.h"

namespace mgs {

namespace {

/// From here on, the solver is told which month each row and column belongs to.
constexpr int leastStepsForStages = 1400;

/// Where surplus is free, charging and discharging at once costs no more than curtailing. Over a long dispatch that
/// would call for new binaries round after round, so a cost too small to see breaks the tie.
constexpr double tieBreakPerKwh = 3e-6;
constexpr int tieBreakFromSteps = 201;

} // namespace

void divideIntoMonths(Problem& problem, const Instance& site) {
    if (site.time.steps < leastStepsForStages)
        return;
    std::vector<int> firstSteps;
    for (const Span month : site.calendar().months())
        firstSteps.push_back(month.begin);
    problem.divide(firstSteps);
}

Model::Model(const Instance& source, const Refinements& lazyParts, const ModelOptions& chosen)
    : site(source), refinements(lazyParts), options(chosen), buses(source), steps(source.time.steps),
      hours(source.time.stepHours()), isAc(source.settings.network == NetworkModel::Ac), scale(source),
      units(unitsOf(source)), reserveCarrier(reserveCarrierOf(source)), schedule(blankSchedule(source)),
      injectionKw(steps, Expressions(source.buses.size())),
      injectionKvar(isAc ? steps : 0, Expressions(source.buses.size())), reserveKw(steps),
      reserveBehindKw(source.buses.size()), contingencies(steps), backupKwh(source.backupKwh.size()),
      status(units.size()), outputKw(units.size()), runningKwh(units.size()), converterRoomKw(source.converters.size()),
      dischargedKwh(source.storage.size()), billPrices(source.grids.size()) {
    addSizes();
    if (isAc)
        addEnergising(*this);
    for (const Fuel& fuel : site.fuels)
        tankDraws.emplace_back(fuel.tank ? steps : 0);
    for (const ReservePath& path : reservePathsOf(site))
        reserveBehindKw[path.behind].resize(steps);
    for (const Carrier carrier : carriersOf(site))
        absorbedKw[static_cast<size_t>(carrier)].resize(options.relaxedSets.empty() ? 0 : steps);
    addGenerators(*this);
    addConverters(*this);
    addTanks(*this);
    addRenewables(*this);
    addStorage(*this);
    addGrids(*this);
    addLoads(*this);
    addFlexibleLoads(*this);
    tieReliefToShedding(*this);
    addSpill();
    addPartLoads(*this);
    addReserve(*this);
    if (isAc)
        addAcNetwork(*this);
    else
        addDcNetwork(*this);
    addTotals();
    addLoadPrices(*this);
    if (!isAc)
        divideIntoMonths(problem, site);
}

ShadowPrices Model::shadowPrices(const Solution& solution, bool fixesChoices) const {
    ShadowPrices prices = shadowPricesOf(site, problem, solution.duals);
    for (size_t load = 0; load < prices.sessions.size(); ++load)
        prices.sessions[load].resize(site.sessions[load].size());
    prices.bills = billPrices;
    prices.fuel.assign(site.fuels.size(), Values(steps));
    for (const TankUse& use : solution.duals.empty() ? std::vector<TankUse>() : tankUses) {
        std::fill_n(prices.fuel[use.fuel].begin() + use.steps.begin, use.steps.size(), -solution.duals[use.row]);
        prices.fuelAllowance += -solution.duals[use.row] * use.amount.valueAt(solution.values);
    }
    for (BillPrices& bill : prices.bills)
        bill.neverExceedBill = !fixesChoices || !billHasChoices;
    return prices;
}

void Model::addSizes() {
    for (const OpenSize& size : options.sizes)
        sizes_.push_back(problem.addColumn({"size", size.asset, 0}, size.least, size.most));
}

Expression Model::sizeFactor(std::string_view section, int asset, bool ofPower) const {
    for (size_t at = 0; at < sizes_.size(); ++at)
        if (const OpenSize& size = options.sizes[at];
            size.section == section && size.asset == asset && size.isPower == ofPower)
            return sizes_[at].isConstant() ? 1 : 1 / size.most * sizes_[at];
    return ofPower ? sizeFactor(section, asset) : 1;
}

/// Where the size is open, the row is the only upper limit. A second would slow the interior-point method.
Expression Model::addSizedColumn(Tag tag, double most, const Expression& sizeFactor) {
    if (sizeFactor.isConstant() || most == 0)
        return problem.addColumn(tag, 0, most);
    Expression column = problem.addColumn(tag, 0, infinity);
    problem.atMost({"size", tag.asset, tag.step}, column, most * sizeFactor);
    return column;
}

void Model::addSpill() {
    for (int bus = 0; bus < countOf(site.buses); ++bus) {
        const OptionalNumber price = spillCostOf(site, site.buses[bus]);
        for (int step = 0; price && step < steps; ++step) {
            const Expression spill = problem.addColumn({"spill", bus, step}, 0, infinity);
            absorb(bus, step, spill);
            cost.add(spill, *price * hours);
            report(schedule.buses[bus].spillKw[step], spill);
        }
    }
}

void Model::absorb(int bus, int step, const Expression& kw) {
    injectionKw[step][bus] -= kw;
    if (Expressions& absorbed = absorbedKw[static_cast<size_t>(site.buses[bus].carrier)]; !absorbed.empty())
        absorbed[step] += kw;
}

void Model::offerReserve(int bus, int step, const Expression& kw) {
    if (site.buses[bus].carrier == reserveCarrier)
        reserveKw[step] += kw;
    else if (!reserveBehindKw[bus].empty())
        reserveBehindKw[bus][step] += kw;
}

void Model::leaveUnserved(int bus, const Expression& kw) {
    (isElectric(bus) ? unservedKwh : otherUnservedKwh).add(kw, hours);
}

/// With the choices fixed, the cost is in the objective. Otherwise it would raise the bound, so it is only a
/// preference.
void Model::breakTie(const Expression& kwh) {
    if (options.fix != Fix::Nothing && steps >= tieBreakFromSteps)
        steering.add(kwh, tieBreakPerKwh);
    else
        problem.prefer(tieBreakPerKwh * kwh);
}

void Model::keepApart(int at, int step, const OneWay& one, const OneWay& other) {
    if (!refinements.directions[at][step] || one.kw.isZero() || other.kw.isZero())
        return;
    const Expression takesOne = choice({"direction", at, step}, one.guidedKw > other.guidedKw);
    problem.atMost({"one_way", at, step}, one.kw, one.mostKw * takesOne);
    problem.atMost({"other_way", at, step}, other.kw, other.mostKw * (1 - takesOne));
}

void Model::addTotals() {
    const Settings& settings = site.settings;
    const Expression allLossesKwh = lossesKwh + lossCurvatureKwh;
    if (settings.objective == Objective::Combined)
        cost.add(emissionsKg, settings.emissionPricePerKg).add(allLossesKwh, settings.lossPricePerKwh);
    if (settings.minRenewableShare > 0) {
        // min(renewable, delivered − non-renewable) ≥ share × delivered
        const Expression needed = settings.minRenewableShare * deliveredKwh - site.renewableAllowanceKwh -
                                  breach(BreachKind::RenewableShare, -1, -1, 0.2);
        problem.addRow({"renewable_share", 0}, needed - deliveredKwh + nonRenewableKwh, -infinity, 0);
        problem.addRow({"renewable_share", 1}, needed - renewableKwh, -infinity, 0);
    }
    const Goal& goal = options.goal;
    Expression allUnservedKwh = unservedKwh + otherUnservedKwh;
    Expression* cappedKwh = goal.capsEveryCarrier ? &allUnservedKwh : &unservedKwh;
    for (const auto& [kind, total, most] : {std::tuple{"most_unserved", cappedKwh, goal.maxUnservedKwh},
                                            {"most_emissions", &emissionsKg, goal.maxEmissionsKg},
                                            {"most_fuel", &fuelUsed, goal.maxFuel}})
        if (std::isfinite(most))
            problem.require({kind}, *total, -infinity, most);

    problem.minimise(steering + goal.cost * cost + goal.unserved * allUnservedKwh + goal.emissions * emissionsKg +
                     goal.losses * allLossesKwh);
}

Schedule Model::read(const Solution& solution) {
    for (const auto& [entry, value] : readouts_) {
        const double number = value.valueAt(solution.values);
        *entry = std::abs(number - std::round(number)) < 1e-9 ? std::round(number) + 0.0 : number;
    }
    for (const auto& finish : finishers)
        finish(solution);
    return schedule;
}

Expression Model::choice(Tag tag, bool guided) {
    return options.fix == Fix::Everything ? Expression(guided ? 1 : 0) : problem.addBinary(tag, guided);
}

Expression Model::breach(BreachKind kind, int asset, int step, double weight, double most) {
    if (!options.breachPenalty)
        return 0;
    Expression amount = problem.addColumn({"breach", asset, step}, 0, most);
    steering.add(amount, weight * *options.breachPenalty);
    breaches.push_back({kind, asset, step, amount});
    return amount;
}

Expression Model::addReactive(Values& entries, int asset, int bus, int step, double least, double most,
                              const Expression& running) {
    if (!isAc || running.isZero() || site.buses[bus].carrier != Carrier::Ac)
        return 0;
    if (std::isfinite(most - least) && least <= 0 && most >= 0) {
        least = std::max(least, -scale.mostKvar());
        most = std::min(most, scale.mostKvar());
    }
    Expression kvar = problem.addColumn({"kvar", asset, step}, std::min(least, 0.0), std::max(most, 0.0));
    if (std::isfinite(most - least)) {
        problem.atMost({"most_kvar", asset, step}, kvar, most * running);
        problem.atMost({"least_kvar", asset, step}, least * running, kvar);
    }
    injectionKvar[step][bus] += kvar;
    report(entries[step], kvar);
    return kvar;
}

void Model::needsVoltage(int bus, int step, const Expression& quantity, double most) {
    if (!isAc || quantity.isZero())
        return;
    if (const Expression& live = energised[step][bus]; !live.isConstant() || live.isZero())
        problem.atMost({"needs_voltage", bus, step}, quantity, most * live);
}

void Model::addCircle(Circle which, int asset, int step, const Expression& kw, const Expression& kvar,
                      const Expression& kva) {
    const auto found = refinements.tangents.find({which, asset, step});
    if (found == refinements.tangents.end())
        return;
    for (const double angle : found->second)
        problem.atMost({"apparent_power", asset, step}, std::cos(angle) * kw + std::sin(angle) * kvar, kva);
}

double Model::revenuePerKw(int bus, int step) const {
    const bool resells = site.settings.marketPolicy == MarketPolicy::Aggregator && isElectric(bus);
    return resells ? site.grids.front().buyPricePerKwh.at(step) * hours : 0;
}

} // namespace mgs
