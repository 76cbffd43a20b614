#include "core/studies/kinds/charging.h"

#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/model/charging.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

/// In the order of the plan.
enum ChargingRun { Managed, Unmanaged };

bool isFleet(const FlexibleLoad& load) {
    return load.type == Flexibility::Charging;
}

std::vector<PlannedRun> planCharging(const Study& study) {
    const std::vector<FlexibleLoad>& loads = study.base().flexibleLoads;
    if (std::none_of(loads.begin(), loads.end(), isFleet))
        throw InputError(phrase("The case has no vehicles. Add a flexible load of the type “Vehicle charging”."));
    std::vector<PlannedRun> runs;
    for (const bool managed : {true, false})
        runs.push_back({managed ? phrase("Managed") : phrase("On arrival"), [managed](Case& site) {
                            for (FlexibleLoad& load : site.flexibleLoads)
                                if (isFleet(load))
                                    load.managed = managed;
                        }});
    return runs;
}

struct FleetFigures {
    double chargedKwh = 0, missedKwh = 0, peakChargingKw = 0;
    double otherUnservedKwh = 0; ///< Of the other loads, on any carrier.
    double peakImportKw = 0;     ///< Of electricity, by the whole site.
};

FleetFigures fleetFiguresOf(const Study& study, int run) {
    const auto result = study.load(run);
    if (!result)
        return {};
    const Case& site = result->inputs;
    const Values drawnKw = fleetDrawKw(*result);
    FleetFigures figures{.chargedKwh = sumOf(drawnKw) * site.time.stepHours(), .peakChargingKw = maxOf(drawnKw)};
    for (size_t index = 0; index < site.flexibleLoads.size(); ++index)
        if (isFleet(site.flexibleLoads[index]))
            figures.missedKwh += sumOf(result->schedule.flexibleLoads[index].unservedKw) * site.time.stepHours();
    figures.otherUnservedKwh = std::max(0.0, result->accounts.unservedOfAllCarriersKwh() - figures.missedKwh);
    for (int step = 0; step < result->schedule.steps; ++step) {
        double importKw = 0;
        for (size_t grid = 0; grid < site.grids.size(); ++grid)
            importKw += isElectric(site, site.grids[grid].bus) ? result->schedule.grids[grid].importKw[step] : 0;
        figures.peakImportKw = std::max(figures.peakImportKw, importKw);
    }
    return figures;
}

using FleetFiguresByRun = std::array<FleetFigures, 2>;

void addChargingTable(Summariser& out, const FleetFiguresByRun& figures) {
    const auto column = [&](const char* key, const std::string& title, double FleetFigures::*member) {
        return RunColumn{
            key, {title, 1}, [&figures, member](int run, const ResultSummary&) { return figures[run].*member; }};
    };
    out.addRunTable(phrase("With and without managed charging"), phrase("Charging"),
                    {out.measure("total_cost"),
                     column("peak_import_kw", phrase("Peak import (kW)"), &FleetFigures::peakImportKw),
                     column("peak_charging_kw", phrase("Peak charging (kW)"), &FleetFigures::peakChargingKw),
                     column("charged_kwh", phrase("Charged (kWh)"), &FleetFigures::chargedKwh),
                     column("missed_kwh", phrase("Missed (kWh)"), &FleetFigures::missedKwh),
                     column("other_unserved_kwh", phrase("Other load shed (kWh)"), &FleetFigures::otherUnservedKwh),
                     out.measure("renewable_share")});
}

/// The saving is a difference of two solves, so their gaps may be large beside it.
void warnOfChargingGaps(Summariser& out, double saving) {
    constexpr double tolerableShare = 0.1;
    double widestGap = 0;
    for (const int run : {Managed, Unmanaged}) {
        const ResultSummary& result = *out.study.good(run);
        widestGap = std::max(widestGap, result.objective - result.bound.value_or(result.objective));
    }
    const Objective objective = out.base.settings.objective;
    if (objective == Objective::Emissions || objective == Objective::Losses)
        out.notes.push_back(phrase("Warning: the case's objective is not money, so neither schedule is the cheapest."));
    else if (widestGap > std::max(smallestShownMoney, tolerableShare * std::abs(saving)))
        out.notes.push_back(phrase("Warning: the runs' gaps leave the saving uncertain by up to {}. Ask for a smaller "
                                   "gap.",
                                   out.amount(widestGap)));
}

/// A session that the horizon cuts must take a part of its energy on each side, though it might rather take all on one.
void warnOfCutSessions(Summariser& out) {
    constexpr double tolerableShare = 0.05;
    double kwh = 0;
    double cutKwh = 0;
    for (const FlexibleLoad& load : out.base.flexibleLoads)
        for (const ChargingSession& session : sessionsOf(load, out.base.time)) {
            const auto isWhole = [&](const SessionRule& rule) {
                return std::abs(rule.count * rule.kwh - session.kwh) < smallestShownKwh;
            };
            kwh += session.kwh;
            cutKwh += std::any_of(load.sessions.begin(), load.sessions.end(), isWhole) ? 0 : session.kwh;
        }
    if (cutKwh > tolerableShare * kwh)
        out.notes.push_back(phrase("Warning: {} of the energy is for sessions that the horizon cuts, which leaves "
                                   "them less room to be managed. Start it when no vehicle is plugged in, or make it "
                                   "longer.",
                                   formatPercent(cutKwh / kwh, 0)));
}

std::string chargingHeadline(const Summariser& out, const FleetFiguresByRun& figures, double saving) {
    std::string headline =
        saving > -smallestShownMoney
            ? phrase("Managed charging saves {} over the horizon, against charging on arrival.", out.amount(saving))
            : phrase("Managed charging costs {} more over the horizon than charging on arrival.", out.amount(-saving));
    if (figures[Unmanaged].peakImportKw > 0)
        headline +=
            " " + phrase("The peak import is {} kW in place of {} kW.", formatFixed(figures[Managed].peakImportKw, 1),
                         formatFixed(figures[Unmanaged].peakImportKw, 1));
    if (std::max(figures[Managed].missedKwh, figures[Unmanaged].missedKwh) >= smallestShownKwh)
        headline +=
            " " + phrase("The vehicles miss {} kWh in place of {} kWh.", formatFixed(figures[Managed].missedKwh, 1),
                         formatFixed(figures[Unmanaged].missedKwh, 1));
    if (std::max(figures[Managed].otherUnservedKwh, figures[Unmanaged].otherUnservedKwh) >= smallestShownKwh)
        headline += " " + phrase("The other loads go without {} kWh in place of {} kWh.",
                                 formatFixed(figures[Managed].otherUnservedKwh, 1),
                                 formatFixed(figures[Unmanaged].otherUnservedKwh, 1));
    const double penalty =
        out.study.good(Unmanaged)->accounts.costs.unserved - out.study.good(Managed)->accounts.costs.unserved;
    if (penalty >= smallestShownMoney)
        headline += " " + phrase("Of the saving, {} is the penalty for energy not supplied.", out.amount(penalty));
    return headline;
}

void summariseCharging(Summariser& out) {
    const FleetFiguresByRun figures{fleetFiguresOf(out.study, Managed), fleetFiguresOf(out.study, Unmanaged)};
    addChargingTable(out, figures);
    out.notes.push_back(phrase("On arrival, each vehicle draws full power until it has its energy, within any cap on "
                               "its fleet. The rest of the plant is scheduled for that. The cost of a charging "
                               "controller is not counted."));
    const ResultSummary* managed = out.study.good(Managed);
    const ResultSummary* unmanaged = out.study.good(Unmanaged);
    if (managed == nullptr || unmanaged == nullptr)
        return;
    const double saving = fullCostOf(*unmanaged) - fullCostOf(*managed);
    const double peakCutKw = figures[Unmanaged].peakImportKw - figures[Managed].peakImportKw;
    const double chargedKwh = figures[Managed].chargedKwh;
    const OptionalNumber savingPerKwh = chargedKwh > 0 ? OptionalNumber(saving / chargedKwh) : std::nullopt;
    out.findings = {{"saving", saving}, {"saving_per_kwh", savingPerKwh}, {"peak_import_cut_kw", peakCutKw}};
    out.figures = {
        {phrase("Saving"), formatFixed(saving, 2), out.base.currency, phrase("over the horizon")},
        {phrase("For each kWh"), fixedOrDash(savingPerKwh, 4), out.base.currency, phrase("that is charged")}};
    if (figures[Unmanaged].peakImportKw > 0)
        out.figures.push_back(
            {phrase("Peak import cut"), formatFixed(peakCutKw, 1), "kW", phrase("against charging on arrival")});
    out.headline = chargingHeadline(out, figures, saving);
    warnOfChargingGaps(out, saving);
    warnOfCutSessions(out);
}

} // namespace

Values fleetDrawKw(const Result& result) {
    Values kw(result.schedule.steps);
    for (size_t index = 0; index < result.inputs.flexibleLoads.size(); ++index)
        for (size_t step = 0; isFleet(result.inputs.flexibleLoads[index]) && step < kw.size(); ++step)
            kw[step] += result.schedule.flexibleLoads[index].servedKw[step];
    return kw;
}

const StudyKind& ChargingStudy::kind() {
    static const StudyKind kind{.key = "charging",
                                .title = phrase("Managed charging"),
                                .question = phrase("What does managed charging save, against charging on arrival?"),
                                .plan = planCharging,
                                .summarise = summariseCharging,
                                .read = withNoSettings<ChargingStudy>,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
