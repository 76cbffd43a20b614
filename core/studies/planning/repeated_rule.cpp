// Each pass through the horizon begins with the charge that the last one left. The passes from one to a later one make
// a cycle if the stores then hold nearly what they did. Most plants repeat after a pass or two. Under cycle charging a
// large store may be filled only every few days, and the cycle is then that long.
//
// An optimal schedule must begin and end each repeat with the charge that was entered, which may cost it dearly in a
// short horizon. So that a rule does not beat the optimum merely by settling at another charge, it bears
//
//     charge penalty = max(0, first pass + the energy that this leaves missing − a pass of the cycle)
#include "core/studies/planning/repeated_rule.h"

#include "core/base/text.h"
#include "core/model/quantities.h"
#include "core/model/tariff_calendar.h"
#include "core/studies/planning/demands.h"

namespace mgs {

namespace {

/// A cycle of a month or more may miss its first charge by this share of its energy and of its cost, so a year seldom
/// needs a second pass. A shorter one is cheap to run again, and may miss by less in proportion.
constexpr double mostMissedShare = 0.0025;
constexpr double hoursOfLongCycle = 30 * 24;
/// Less energy or money than this is rounding.
constexpr double passRounding = 1e-6;
/// The passes end after two years, but within these numbers. The best cycle among them is then taken.
constexpr double fewestPasses = 6;
constexpr double mostPasses = 90;
/// A large store may take hundreds of passes to empty or to fill. One that has moved the same way in this many is put
/// there at once.
constexpr int passesOfDrift = 3;

/// What it would cost to put energy back into the stores of one form of energy: the price of the dearest generator at
/// full load or the dearest grid on average, for as much as they could give in a horizon. Beyond that, load would be
/// shed.
struct MakeUpPrices {
    double firmPerKwh = 0;
    double mostFirmKwh = 0;
    double shedPerKwh = 0;

    double firstPerKwh() const { return mostFirmKwh > 0 ? firmPerKwh : shedPerKwh; }
    double firmCostOf(double kwh) const { return firmPerKwh * std::clamp(kwh, 0.0, mostFirmKwh); }
    double shedCostOf(double kwh) const { return shedPerKwh * std::max(0.0, kwh - mostFirmKwh); }
};

/// A form other than electricity may also be made from that, by a converter.
MakeUpPrices makeUpPricesOf(const Case& site, Carrier form) {
    MakeUpPrices prices;
    const auto offer = [&](double kw, double perKwh) {
        prices.mostFirmKwh += kw * site.time.hours();
        prices.firmPerKwh = std::max(prices.firmPerKwh, perKwh);
    };
    for (const Generator& unit : site.generators)
        if (isEquipment(unit) && unit.maxKw > 0 && formAt(site, unit.bus) == form)
            offer(unit.maxKw, runningCostPerHour(site, unit, unit.maxKw) / unit.maxKw);
    for (const Grid& connection : site.grids)
        if (!isUnderPolicy(site, connection, ExchangePolicy::Island) && formAt(site, connection.bus) == form)
            offer(connection.maxImportKw, sumOf(listedPrices(connection, site.time).buy) / site.time.steps);
    for (const Load& load : site.loads)
        if (formAt(site, load.bus) == form)
            prices.shedPerKwh = std::max(prices.shedPerKwh, load.shedCostPerKwh);
    if (isElectric(form) || prices.mostFirmKwh > 0)
        return prices;

    const MakeUpPrices electric = makeUpPricesOf(site, Carrier::Ac);
    prices.shedPerKwh = std::max(prices.shedPerKwh, electric.shedPerKwh);
    for (const Converter& converter : site.converters)
        if (isElectric(site, converter.from) && formAt(site, converter.to) == form && electric.mostFirmKwh > 0)
            offer(converter.maxKw, electric.firmPerKwh / converter.efficiency.peak() + converter.costPerKwh);
    return prices;
}

/// For each form of energy that is stored.
std::map<Carrier, MakeUpPrices> makeUpPricesOf(const Case& site) {
    std::map<Carrier, MakeUpPrices> prices;
    for (const Storage& store : site.storage)
        prices[formAt(site, store.bus)] = makeUpPricesOf(site, formAt(site, store.bus));
    return prices;
}

/// The plant's price spread over its life. Beside it, an error in a small running cost matters little.
double depreciationPerYear(const Case& site) {
    double cost = 0;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            cost += asset.ownership.existing ? 0 : asset.capital().investment / asset.ownership.lifetimeYears;
    });
    return cost;
}

/// What the stores of one form would have to take in to be as the pass began. Negative if they have gained.
double missingKwhAfter(const Result& pass, Carrier form) {
    double kwh = 0;
    for (size_t index = 0; index < pass.inputs.storage.size(); ++index) {
        const Storage& store = pass.inputs.storage[index];
        const double leftKwh = pass.schedule.storage[index].energyKwh.back();
        if (formAt(pass.inputs, store.bus) == form)
            kwh += (store.initialSoc * store.capacityKwh - leftKwh) / store.chargeEfficiency;
    }
    return kwh;
}

/// The system's lines come last.
void addToSystemLine(YearFigures& figures, CostClass kind, double amount) {
    const auto isOfKind = [&](const YearFigures::Line& line) { return line.kind == kind; };
    std::find_if(figures.lines.rbegin(), figures.lines.rend(), isOfKind)->amount += amount;
}

/// A store that has sunk below its floor begins the next pass at the floor, and that energy is paid for.
double socAfter(const Result& pass, size_t index) {
    const Storage& store = pass.inputs.storage[index];
    if (store.capacityKwh <= 0)
        return store.initialSoc;
    return std::clamp(pass.schedule.storage[index].energyKwh.back() / store.capacityKwh, store.minSoc, store.maxSoc);
}

/// Adds `weight` times the other's figures.
void addWeighted(YearFigures& sum, const YearFigures& other, double weight) {
    for (size_t at = 0; at < sum.lines.size(); ++at)
        sum.lines[at].amount += weight * other.lines[at].amount;
    for (size_t at = 0; at < sum.runningHours.size(); ++at)
        sum.runningHours[at] += weight * other.runningHours[at];
    for (size_t at = 0; at < sum.cycles.size(); ++at)
        sum.cycles[at] += weight * other.cycles[at];
    for (const YearTotal& total : yearTotals)
        sum.*total.figure += weight * other.*total.figure;
}

class RuleRepeater {
public:
    RuleRepeater(Case site, const SolveOptions& options, const YearMethod& method)
        : site_(std::move(site)), options_(options), method_(method), prices_(makeUpPricesOf(site_)),
          keepsEnteredCharge_(std::any_of(site_.storage.begin(), site_.storage.end(),
                                          [](const Storage& store) { return !store.cyclic; })) {
        // It is the passes that find the cycle.
        for (Storage& store : site_.storage)
            store.cyclic = false;
    }

    Operated run(int year) {
        const double allowedPasses = std::clamp(2 * hoursPerYear / site_.time.hours(), fewestPasses, mostPasses);
        while (countOf(passes_) < allowedPasses && closestMiss_ > 1) {
            Result pass = method_(site_, options_);
            if (!pass.isWhole())
                return {std::move(pass), {}};
            passes_.push_back(std::move(pass));
            lookForCycle();
            prepareNextPass();
        }
        YearFigures figures = meanFigures(year);
        payForMissingEnergy(figures);
        if (site_.time.hours() < nearlyYearHours && keepsEnteredCharge_)
            addChargePenalty(figures);
        return {shownResult(), {std::move(figures)}};
    }

private:
    double passesPerYear() const { return hoursPerYear / site_.time.hours(); }

    /// How far the stores end these passes from where they began them, as a multiple of what is allowed.
    double missOf(Span cycle) const {
        double missedKwh = 0;
        double missedCost = 0;
        for (size_t index = 0; index < site_.storage.size(); ++index) {
            const Storage& store = passes_[cycle.begin].inputs.storage[index];
            const double kwh = std::abs(socAfter(passes_[cycle.end - 1], index) - store.initialSoc) * store.capacityKwh;
            missedKwh += kwh;
            missedCost += kwh * prices_.at(formAt(site_, store.bus)).firstPerKwh();
        }
        double deliveredKwh = 0;
        double cost = cycle.size() * depreciationPerYear(site_) / passesPerYear();
        for (int pass = cycle.begin; pass < cycle.end; ++pass) {
            deliveredKwh += passes_[pass].accounts.deliveredKwh();
            cost += std::abs(passes_[pass].accounts.fullCost());
        }
        const double share = mostMissedShare * std::min(1.0, cycle.size() * site_.time.hours() / hoursOfLongCycle);
        return std::max(missedKwh / (share * deliveredKwh + passRounding), missedCost / (share * cost + passRounding));
    }

    /// Among those that end with the latest pass.
    void lookForCycle() {
        for (int first = countOf(passes_) - 1; first >= firstUnbrokenPass_ && closestMiss_ > 1; --first) {
            const Span cycle{first, countOf(passes_)};
            const double miss = missOf(cycle);
            if (miss < closestMiss_) {
                closestMiss_ = miss;
                cycle_ = cycle;
            }
        }
    }

    /// The limit that a store has moved towards in every pass so far, if there is one.
    OptionalNumber endOfDrift(size_t index) const {
        Values changes;
        for (const Result& pass : passes_)
            changes.push_back(socAfter(pass, index) - pass.inputs.storage[index].initialSoc);
        if (maxOf(changes) < 0)
            return site_.storage[index].minSoc;
        return minOf(changes) > 0 ? OptionalNumber(site_.storage[index].maxSoc) : std::nullopt;
    }

    void prepareNextPass() {
        for (size_t index = 0; index < site_.storage.size(); ++index) {
            const OptionalNumber limit = countOf(passes_) == passesOfDrift ? endOfDrift(index) : std::nullopt;
            site_.storage[index].initialSoc = limit.value_or(socAfter(passes_.back(), index));
            if (limit)
                firstUnbrokenPass_ = passesOfDrift;
        }
    }

    YearFigures meanFigures(int year) const {
        const auto figuresOfPass = [&](int pass) {
            return figuresOf(passes_[pass].inputs, passes_[pass].accounts, year);
        };
        // The mean is the first pass, plus a share of what each of the others differs from it by.
        const YearFigures first = figuresOfPass(cycle_.begin);
        YearFigures mean = first;
        for (int pass = cycle_.begin + 1; pass < cycle_.end; ++pass) {
            addWeighted(mean, figuresOfPass(pass), 1.0 / cycle_.size());
            addWeighted(mean, first, -1.0 / cycle_.size());
        }
        mean.renewableShare = renewableShareOfCycle();
        return mean;
    }

    /// It is not the mean of the passes' own shares, since one pass may store what another delivers.
    double renewableShareOfCycle() const {
        Accounts sum;
        for (int pass = cycle_.begin; pass < cycle_.end; ++pass)
            for (const auto kwh : {&Accounts::servedKwh, &Accounts::exportKwh, &Accounts::convertedKwh,
                                   &Accounts::renewableKwh, &Accounts::nonRenewableKwh})
                sum.*kwh += passes_[pass].accounts.*kwh;
        return sum.renewableShare();
    }

    /// Energy that is left over earns nothing.
    void payForMissingEnergy(YearFigures& figures) const {
        for (const auto& [form, prices] : prices_) {
            double missingKwh = 0;
            for (int pass = cycle_.begin; pass < cycle_.end; ++pass)
                missingKwh += missingKwhAfter(passes_[pass], form) / cycle_.size();
            addToSystemLine(figures, CostClass::Operation, passesPerYear() * prices.firmCostOf(missingKwh));
            addToSystemLine(figures, CostClass::Penalty, passesPerYear() * prices.shedCostOf(missingKwh));
        }
    }

    /// What cycle charging has added to the stores was bought with fuel, and is taken off the first pass's cost.
    void addChargePenalty(YearFigures& figures) const {
        double firstCost = passes_.front().accounts.fullCost();
        for (const auto& [form, prices] : prices_) {
            const double missingKwh = missingKwhAfter(passes_.front(), form);
            firstCost += prices.firmCostOf(missingKwh) + prices.shedCostOf(missingKwh);
            if (site_.solver.method == Method::CycleCharging)
                firstCost -= prices.firmCostOf(-missingKwh);
        }
        double penalty = passesPerYear() * firstCost;
        for (const YearFigures::Line& line : figures.lines)
            penalty -= line.amount;
        figures.lines.push_back({phrase("System"), CostClass::ChargePenalty, std::max(0.0, penalty)});
    }

    Result shownResult() {
        Result result = std::move(passes_[cycle_.begin]);
        // These say that a missed final charge is not paid for.
        std::erase_if(result.solverIssues, [](const Issue& issue) { return issue.field == "final_soc"; });
        if (cycle_.size() > 1)
            result.solverIssues.push_back(
                {Severity::Note, phrase("The stores come round to the same charge every {} horizons. This is the "
                                        "first of them, and a year's figures are the mean of all.",
                                        cycle_.size())});
        return result;
    }

    Case site_; ///< As the next pass begins.
    const SolveOptions& options_;
    const YearMethod& method_;
    const std::map<Carrier, MakeUpPrices> prices_;
    const bool keepsEnteredCharge_; ///< Whether an optimal schedule would have to, in any store.
    std::vector<Result> passes_;
    int firstUnbrokenPass_ = 0; ///< From this one on, each pass began where the last had ended.
    Span cycle_{0, 1};          ///< The passes that come closest to a cycle.
    double closestMiss_ = infinity;
};

} // namespace

Operated operateUntilRepeating(Case site, int year, const SolveOptions& options, const YearMethod& method) {
    return RuleRepeater(std::move(site), options, method).run(year);
}

} // namespace mgs
