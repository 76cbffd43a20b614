// A simulation of each island: running units give all that their ramps allow, stores cover the rest and take up any
// surplus. Other loads are dropped. Line limits, least outputs and fuel stocks are not modelled.

#include "core/studies/kinds/survival.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/topology.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

class Blackout {
public:
    Blackout(const Result& result, const std::vector<Islands>& islands)
        : site_(result.inputs), schedule_(result.schedule), islands_(islands), buses_(site_),
          hours_(site_.time.stepHours()) {}

    double survive(int start, double longestHours, const Values& hoursOn) {
        running_.clear();
        energyKwh_.clear();
        for (int index = 0; index < countOf(site_.generators); ++index)
            if (const Generator& unit = site_.generators[index];
                schedule_.generators[index].isOn(start) && unit.countsAs != CountsAs::Unserved)
                running_.push_back({&unit, schedule_.generators[index].kw[start],
                                    unit.maxUpHours.value_or(infinity) - hoursOn[index]});
        for (int index = 0; index < countOf(site_.storage); ++index)
            energyKwh_.push_back(start == 0 ? site_.storage[index].initialSoc * site_.storage[index].capacityKwh
                                            : schedule_.storage[index].energyKwh[start - 1]);
        for (int elapsed = 0; elapsed * hours_ < longestHours; ++elapsed)
            if (const double part = advance((start + elapsed) % schedule_.steps); part < 1)
                return std::min(longestHours, (elapsed + part) * hours_);
        return longestHours;
    }

private:
    struct Running {
        const Generator* unit;
        double kw;
        double hoursLeft;
    };

    /// Returns the part of the step that is survived.
    double advance(int step) {
        const Islands& islands = islands_[step];
        Values surplusKw(islands.buses.size());
        const auto islandOf = [&](const std::string& bus) { return islands.ofBus[buses_(bus)]; };
        for (const Load& load : site_.loads)
            surplusKw[islandOf(load.bus)] -= load.critical ? load.powerKw.at(step) : 0;
        for (const Renewable& source : site_.renewables)
            surplusKw[islandOf(source.bus)] += source.maxKw * source.availability.at(step);
        std::erase_if(running_, [&](const Running& each) {
            const double mostKw = each.unit->maxKw * each.unit->availability.at(step);
            return each.hoursLeft < hours_ - 1e-9 || mostKw <= 0 || mostKw < each.unit->minKw;
        });
        for (auto& [unit, kw, hoursLeft] : running_) {
            kw = std::min(unit->maxKw * unit->availability.at(step),
                          kw + unit->rampUpKwPerHour.value_or(infinity) * hours_);
            hoursLeft -= hours_;
            surplusKw[islandOf(unit->bus)] += kw;
        }
        const Values wantedKw = surplusKw;
        Values powerKw(surplusKw.size());
        for (int index = 0; index < countOf(site_.storage); ++index) {
            const Storage& store = site_.storage[index];
            double& surplus = surplusKw[islandOf(store.bus)];
            double& energy = energyKwh_[index];
            energy = energy * std::pow(1 - store.selfDischargePerHour, hours_) - store.standingLossKw * hours_;
            if (store.availability.at(step) <= 0)
                continue;
            powerKw[islandOf(store.bus)] += store.maxDischargeKw;
            const double charge = std::max(
                0.0, std::min({surplus, store.maxChargeKw,
                               (store.maxSoc * store.capacityKwh - energy) / store.chargeEfficiency / hours_}));
            const double discharge = std::max(
                0.0, std::min({-surplus, store.maxDischargeKw,
                               (energy - store.minSoc * store.capacityKwh) * store.dischargeEfficiency / hours_}));
            energy += (charge * store.chargeEfficiency - discharge / store.dischargeEfficiency) * hours_;
            surplus += discharge - charge;
        }
        // Too little power fails at once; too little energy fails when it runs out.
        double part = 1;
        for (size_t island = 0; island < surplusKw.size(); ++island)
            if (surplusKw[island] < -1e-6)
                part = std::min(
                    part, powerKw[island] + wantedKw[island] < -1e-6 ? 0 : 1 - surplusKw[island] / wantedKw[island]);
        return part;
    }

    const Case& site_;
    const Schedule& schedule_;
    const std::vector<Islands>& islands_;
    BusIndex buses_;
    double hours_;
    std::vector<Running> running_;
    Values energyKwh_;
};

} // namespace

Values survivalHours(const Result& result, double longestHours) {
    const Case& site = result.inputs;
    std::vector<Islands> islands(result.schedule.steps);
    for (int step = 0; step < result.schedule.steps; ++step)
        islands[step] = findIslands(site, step);
    Values hoursOn;
    for (const Generator& unit : site.generators)
        hoursOn.push_back(unit.initialOn ? unit.initialHours.value_or(0) : 0);
    Blackout blackout(result, islands);
    Values hours;
    for (int step = 0; step < result.schedule.steps; ++step) {
        hours.push_back(blackout.survive(step, longestHours, hoursOn));
        for (size_t index = 0; index < hoursOn.size(); ++index)
            hoursOn[index] = result.schedule.generators[index].isOn(step) ? hoursOn[index] + site.time.stepHours() : 0;
    }
    return hours;
}

double survivalShare(const Values& hours, double duration) {
    return static_cast<double>(
               std::count_if(hours.begin(), hours.end(), [&](double lasted) { return lasted >= duration - 1e-9; })) /
           countOf(hours);
}

namespace {

std::vector<PlannedRun> planSurvival(const Study& whole) {
    const auto& study = whole.definition.as<SurvivalStudy>();
    const Case& base = whole.base();
    if (base.grids.empty())
        throw InputError(phrase("The case has no grid connection to lose. Add one, or use the fault study."));
    if (std::none_of(base.loads.begin(), base.loads.end(), [](const Load& load) { return load.critical; }))
        throw InputError(phrase("No load is marked critical. Set \"critical\" on the loads that must stay served."));
    if (!(study.longestHours > 0 && study.longestHours <= 8784))
        throw InputError(phrase("The longest outage must be above 0 and at most 8784 hours."));
    return {{phrase("Normal operation")}};
}

void summariseSurvival(Summariser& out) {
    const auto& survival = out.study.definition.as<SurvivalStudy>();
    out.notes.push_back(phrase(
        "The grid fails at the start of each step in turn. Critical loads are then served by renewables, that "
        "moment's stored energy and the units already running; no unit starts, and line limits are not tested."));
    const auto normal = out.study.load(0);
    if (!normal)
        return;
    const Values hours = survivalHours(*normal, survival.longestHours);
    out.findings = {
        {"min_hours", minOf(hours)}, {"mean_hours", sumOf(hours) / countOf(hours)}, {"max_hours", maxOf(hours)}};
    out.figures = {{phrase("Shortest survival"), formatFixed(minOf(hours), 1), "h",
                    phrase("if it fails on {}", Calendar(out.base.time).label(positionOf(hours, minOf(hours)))),
                    minOf(hours) == 0},
                   {phrase("Mean survival"), formatFixed(sumOf(hours) / countOf(hours), 1), "h",
                    phrase("counted up to {} h", formatNumber(survival.longestHours))},
                   {phrase("Lasts the full {} h", formatNumber(survival.longestHours)),
                    formatFixed(100 * survivalShare(hours, survival.longestHours), 1), "%", phrase("of outages")}};
    Table table{phrase("Survival by duration"), {{phrase("Outage lasts")}, {phrase("Survived (%)"), 1}}};
    for (const double duration : {1, 2, 4, 8, 12, 24, 48, 72, 168})
        if (duration <= survival.longestHours)
            table.rows.push_back({formatNumber(duration) + " h", 100 * survivalShare(hours, duration)});
    out.addTable(table);
    out.addDetails = [hours](Json& json) { json["survival_hours"] = jsonArray(hours); };
}

Json writeSurvival(const StudyDefinition& definition) {
    return {{"longest_hours", definition.as<SurvivalStudy>().longestHours}};
}

StudyDefinition readSurvival(const Json& json) {
    return SurvivalStudy{json.at("longest_hours").get<double>()};
}

} // namespace

const StudyKind& SurvivalStudy::kind() {
    static const StudyKind kind{.key = "survival",
                                .title = phrase("Outage survival"),
                                .question =
                                    phrase("If the grid fails, for how long do the critical loads stay served?"),
                                .plan = planSurvival,
                                .summarise = summariseSurvival,
                                .read = readSurvival,
                                .write = writeSurvival};
    return kind;
}

} // namespace mgs
