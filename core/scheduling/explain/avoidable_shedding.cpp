// Warnings of load that is shed for a reason that the user may not intend. A cheap test picks the suspect steps, and a
// warning is given only once a counterfactual has shown that lifting the limit sheds less.

#include "core/base/text.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/units.h"
#include "core/scheduling/explain/counterfactual.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr int mostStepsTried = 3;
/// A renewable share that is passed by less than this may be what binds.
constexpr double bindingShareMargin = 0.005;

/// The demand in a unit's island, less the minimum outputs of the other units that run there.
double roomForUnitKw(const Result& result, const BusIndex& buses, size_t unit, int step) {
    const Case& site = result.inputs;
    const Islands islands = findIslands(site, step);
    const int island = islands.ofBus[buses(site.generators[unit].bus)];
    const auto isInIsland = [&](const std::string& bus) { return islands.ofBus[buses(bus)] == island; };
    double roomKw = 0;
    for (const Load& load : site.loads)
        if (isInIsland(load.bus))
            roomKw += load.powerKw.at(step);
    for (size_t other = 0; other < site.generators.size(); ++other)
        if (other != unit && isInIsland(site.generators[other].bus) && result.schedule.generators[other].isOn(step))
            roomKw -= site.generators[other].minKw;
    return roomKw;
}

/// Whether a unit that is off would, had it run in this step, have had to make more than some step's demand.
bool hasOversizedUnit(const Result& result, int step) {
    const Case& site = result.inputs;
    if (site.settings.spillCostPerKwh)
        return false;
    const BusIndex buses(site);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        if (result.schedule.generators[index].isOn(step) || unit.minKw == 0 || unit.availableKw(step) < unit.minKw ||
            !isElectric(site, unit.bus))
            continue;
        // Its times on and off tie this step to those within reach.
        const int reach = site.time.stepsIn(std::max(unit.commitment.minUpHours, unit.commitment.minDownHours));
        const Span tied{std::max(0, step - reach), std::min(site.time.steps, step + reach + 1)};
        for (int at = tied.begin; at < tied.end; ++at)
            if (unit.minKw > roomForUnitKw(result, buses, index, at))
                return true;
    }
    return false;
}

/// Whether a connection that has a demand charge could import more.
bool holdsImportsDown(const Result& result, int step) {
    const Case& site = result.inputs;
    for (size_t index = 0; index < site.grids.size(); ++index) {
        const Grid& connection = site.grids[index];
        const bool hasRoom =
            result.schedule.grids[index].importKw[step] < connection.maxImportKw - thresholds::noticeableKw;
        if (connection.tariff.hasDemandCharges() && isElectric(site, connection.bus) &&
            isConnected(site, connection, step) && hasRoom)
            return true;
    }
    return false;
}

/// Whether a load is shed for less than a kWh costs from some unit that has room, even at that unit's full output.
bool isCheaperToShed(const Result& result, int step, Carrier form) {
    const Case& site = result.inputs;
    double leastShedCostPerKwh = infinity;
    for (const SheddableDemand& demand : sheddableDemandsOf(site, result.schedule, form))
        if (demand.section != std::string_view("generators") && demand.unmetKw[step] > thresholds::noticeableKw)
            leastShedCostPerKwh = std::min(leastShedCostPerKwh, demand.penaltyPerKwh);
    for (size_t index = 0; index < site.generators.size(); ++index) {
        const Generator& unit = site.generators[index];
        const bool hasRoom =
            result.schedule.generators[index].kw[step] < unit.availableKw(step) - thresholds::noticeableKw;
        if (isEquipment(unit) && hasRoom && energyFormOf(site, unit.bus) == form &&
            runningCostPerHour(site, unit, unit.maxKw) > leastShedCostPerKwh * unit.maxKw)
            return true;
    }
    return false;
}

/// The share is the whole horizon's, so it makes every step suspect or none.
bool isShareBinding(const Result& result, int /*step*/) {
    const double required = result.inputs.settings.minRenewableShare;
    return required > 0 && result.accounts.renewableShare() < required + bindingShareMargin;
}

/// Finds steps in which one form of energy is shed because of some limit, and words the warnings.
class SheddingWarner {
public:
    SheddingWarner(const Result& result, Carrier form, const Budget& budget)
        : result_(result), site_(result.inputs), form_(form), budget_(budget),
          demands_(sheddableDemandsOf(site_, result.schedule, form)) {}

    Issues warnings() {
        if (isElectric(form_))
            warnOfDumpLoadAndDemandCharge();
        warnOfCheapShedding();
        if (isElectric(form_))
            warnOfRenewableShare();
        warnOfVents();
        return std::move(issues_);
    }

private:
    using StepTest = std::function<bool(const Result&, int step)>;

    std::string when(int step) const { return Calendar(site_.time).describe({step, step + 1}); }

    bool sheds(int step) const {
        double kw = 0;
        for (const SheddableDemand& demand : demands_)
            kw += demand.unmetKw[step];
        return kw > thresholds::noticeableKw;
    }

    /// Tries the suspect steps that shed load, from the least demand up.
    std::optional<int> stepRelievedBy(const Limit& limit, const StepTest& isSuspect) const {
        std::vector<std::pair<double, int>> suspectsByDemand;
        for (int step = 0; step < result_.schedule.steps; ++step)
            if (sheds(step) && isSuspect(result_, step))
                suspectsByDemand.emplace_back(
                    isElectric(form_) ? electricDemandKw(site_, step) : demandKw(site_, form_, step), step);
        std::sort(suspectsByDemand.begin(), suspectsByDemand.end());

        const int tries = std::min(countOf(suspectsByDemand), mostStepsTried);
        for (int at = 0; at < tries && !budget_.isCancelled(); ++at) {
            const int step = suspectsByDemand[at].second;
            if (Counterfactual(result_, step, form_, budget_.shouldStop).shedsLessWithout({limit}))
                return step;
        }
        return std::nullopt;
    }

    /// The warning points at a load that is short in that step.
    void warnAtLoad(const std::string& message, int step) {
        const auto shed = std::find_if(demands_.begin(), demands_.end(), [&](const SheddableDemand& demand) {
            return demand.unmetKw[step] > thresholds::noticeableKw && demand.section != std::string_view("generators");
        });
        const bool isFound = shed != demands_.end();
        issues_.push_back({Severity::Warning, message, isFound ? shed->section : "loads", isFound ? shed->id : "",
                           isElectric(form_) ? "shed_cost_per_kwh" : "", step});
    }

    void warnOfDumpLoadAndDemandCharge() {
        if (const std::optional<int> step = stepRelievedBy({Cause::LeastOutput}, hasOversizedUnit))
            issues_.push_back(
                {Severity::Warning,
                 phrase("Load is shed, as in {}, because a generator's minimum output is more than can be used and "
                        "nothing may be dumped. Add a dump load by setting settings.spill_cost_per_kwh, or a smaller "
                        "set.",
                        when(*step)),
                 "settings", "", "spill_cost_per_kwh", step});
        if (const std::optional<int> step = stepRelievedBy({Cause::Cost}, holdsImportsDown))
            warnAtLoad(phrase("Load is shed to lower a demand charge, as in {}, because its cost of shedding is "
                              "less. Raise that cost, or do not let the load be shed.",
                              when(*step)),
                       *step);
    }

    void warnOfCheapShedding() {
        const auto isSuspect = [&](const Result& result, int step) { return isCheaperToShed(result, step, form_); };
        const std::optional<int> step = stepRelievedBy({Cause::Cost}, isSuspect);
        if (!step)
            return;
        warnAtLoad(isElectric(form_)
                       ? phrase("Load is shed, as in {}, because its value of lost load is less than a generator's "
                                "running cost. Raise that value, or do not let the load be shed.",
                                when(*step))
                       : phrase("Demand for {} is unmet, as in {}, because its value of lost load is less than the "
                                "cost of meeting it. Raise that value, or do not let the load be shed.",
                                energyNounOf(form_), when(*step)),
                   *step);
    }

    void warnOfRenewableShare() {
        if (const std::optional<int> step = stepRelievedBy({Cause::RenewableShare}, isShareBinding))
            issues_.push_back({Severity::Warning,
                               phrase("The required renewable share is met by shedding load, as in {}. Add renewables "
                                      "or storage, or ask for less.",
                                      when(*step)),
                               "settings", "", "min_renewable_share", step});
    }

    /// A unit that could give what is lacking is held back by another of its outputs. Each bus is warned of once.
    void warnOfVents() {
        std::set<std::string> warnedBuses;
        const std::vector<Generator> units = unitsOf(site_);
        for (int index = 0; index < countOf(units); ++index) {
            const Generator& unit = units[index];
            const std::vector<std::string> outputs = outputBusesOf(unit);
            const auto isLacking = [&](const std::string& bus) { return energyFormOf(site_, bus) == form_; };
            const auto hasRoom = [&](const Result& result, int step) {
                return outputOfUnit(result.schedule, index)[step] < unit.availableKw(step) - thresholds::noticeableKw;
            };
            if (std::none_of(outputs.begin(), outputs.end(), isLacking))
                continue;
            for (const std::string& bus : outputs) {
                if (isLacking(bus) || maySpillAt(site_, bus) || !warnedBuses.insert(bus).second)
                    continue;
                if (const std::optional<int> step = stepRelievedBy({Cause::Vent, {bus}}, hasRoom))
                    issues_.push_back(
                        {Severity::Warning,
                         phrase("Demand for {} is unmet, as in {}, because the {} of {} has nowhere to go. If it can "
                                "be vented or dumped, give bus {} a spill_cost_per_kwh of 0.",
                                energyNounOf(form_), when(*step), energyNounOf(carrierOf(site_, bus)), excerpt(unit.id),
                                excerpt(bus)),
                         "buses", bus, "", step});
            }
        }
    }

    const Result& result_;
    const Case& site_;
    const Carrier form_;
    const Budget& budget_;
    const std::vector<SheddableDemand> demands_;
    Issues issues_;
};

} // namespace

void warnOfAvoidableShedding(Result& result, const Budget& budget) {
    if (!result.isVerified() || result.accounts.unservedOfAllCarriersKwh() <= thresholds::noticeableKwh)
        return;
    for (const Carrier form : energyFormsOf(result.inputs))
        for (Issue& warning : SheddingWarner(result, form, budget).warnings())
            result.solverIssues.push_back(std::move(warning));
}

} // namespace mgs
