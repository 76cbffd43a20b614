#include "core/studies/kinds/closed_loop.h"

#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planForecast(const Study& whole) {
    const Case& base = whole.base();
    if (base.renewables.empty())
        throw InputError(phrase("The case has no renewables, so there is nothing to forecast. Add PV or wind."));
    return {{phrase("Perfect foresight")},
            {phrase("Persistence forecast"), {}, {}, operateClosedLoop},
            {phrase("True forecast"), {}, {}, operateWithTrueForecast}};
}

/// In the order of the plan.
enum ForecastRun { Foresight, Persistence, TrueForecast };

/// Of the loads that a kWh on this bus could serve: those of its own carrier, and electric ones through a converter.
double dearestShedPerKwh(const Case& site, const std::string& bus) {
    const double electricShare = isElectric(site, bus) ? 1 : backupShareOf(site, bus);
    double dearest = 0;
    for (const Load& load : site.loads) {
        const double ownShare = carrierOf(site, load.bus) == carrierOf(site, bus) ? 1 : 0;
        dearest = std::max(dearest, load.shedCostPerKwh * (isElectric(site, load.bus) ? electricShare : ownShare));
    }
    return dearest;
}

/// A controller misses a final charge only when it has nothing left to give up, so that energy stands for load that
/// would have had to be shed earlier.
OptionalNumber costWithEnding(const Study& study, int run) {
    constexpr double toleranceKwh = 1e-5; // The solver's.
    const auto result = study.load(run);
    if (!result)
        return std::nullopt;
    double cost = result->accounts.netCost();
    for (int index = 0; index < countOf(result->schedule.storage); ++index) {
        const Storage& store = study.base().storage[index];
        const StorageSchedule& plan = result->schedule.storage[index];
        const double finalKwh = store.cyclic ? initialKwhOf(result->inputs, result->inputs.storage[index], plan)
                                             : store.finalSoc.value_or(store.initialSoc) * store.capacityKwh;
        if (const double missedKwh = finalKwh - plan.energyKwh.back(); missedKwh > toleranceKwh)
            cost += missedKwh * store.dischargeEfficiency * dearestShedPerKwh(study.base(), store.bus);
    }
    return cost;
}

void summariseForecast(Summariser& out) {
    out.notes.push_back(
        phrase("Before each step, the next {} h are planned as if renewables will stay as they last were. The step "
               "is then settled with the planned units and the actual weather.",
               formatNumber(out.base.solver.lookAheadHours)));
    out.notes.push_back(
        phrase("Forecast errors are measured against the same controller with a true forecast, and its short sight "
               "against one schedule of the whole horizon. A final charge that is missed counts as load shed."));
    const auto less = [](OptionalNumber left, OptionalNumber right) {
        return left && right ? OptionalNumber(*left - *right) : std::nullopt;
    };
    const auto unservedIn = [&](int run) {
        return out.study.good(run) != nullptr ? OptionalNumber(out.study.good(run)->accounts.unservedKwh)
                                              : std::nullopt;
    };
    const OptionalNumber withTruth = costWithEnding(out.study, TrueForecast);
    const OptionalNumber errorCost = less(costWithEnding(out.study, Persistence), withTruth);
    const OptionalNumber extraUnservedKwh = less(unservedIn(Persistence), unservedIn(TrueForecast));
    const OptionalNumber lookAheadCost = less(withTruth, costWithEnding(out.study, Foresight));
    out.findings = {{"forecast_error_cost", errorCost},
                    {"extra_unserved_kwh", extraUnservedKwh},
                    {"look_ahead_cost", lookAheadCost}};
    out.figures = {{phrase("Cost of forecast errors"), fixedOrDash(errorCost, 2), out.base.currency,
                    phrase("against a true forecast")},
                   {phrase("Extra ENS"), fixedOrDash(extraUnservedKwh, 1), "kWh", phrase("against a true forecast")},
                   {phrase("Cost of a {} h look-ahead", formatNumber(out.base.solver.lookAheadHours)),
                    fixedOrDash(lookAheadCost, 2), out.base.currency, phrase("against perfect foresight")}};
    if (errorCost && extraUnservedKwh)
        out.headline = phrase(
            "Operating on a persistence forecast costs {} more than on a true one, with {} kWh more not supplied.",
            out.amount(*errorCost), formatFixed(*extraUnservedKwh, 1));
    if (const ResultSummary* persistence = out.study.good(Persistence)) {
        for (const Issue& issue : persistence->solverIssues)
            if (issue.severity == Severity::Note)
                out.notes.push_back(issue.message);
    }
    out.addRunTable(phrase("Runs"), phrase("Operation"), out.measures());
}

} // namespace

const StudyKind& ForecastStudy::kind() {
    static const StudyKind kind{.key = "closed-loop",
                                .title = phrase("Forecast errors"),
                                .question =
                                    phrase("What does it cost to operate step by step, on a persistence forecast?"),
                                .plan = planForecast,
                                .summarise = summariseForecast,
                                .read = withNoSettings<ForecastStudy>};
    return kind;
}

} // namespace mgs
