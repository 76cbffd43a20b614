#include "core/studies/kinds/security.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/backup.h"
#include "core/model/fuel.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/reliability/caveats.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

/// Where a zero is the finding.
Column evenIfZero(Column column) {
    column.showsZeros = true;
    return column;
}

RunColumn extraCostColumn(const Summariser& out) {
    return {"extra_cost", evenIfZero(out.money(phrase("Extra cost"))), [&out](int, const ResultSummary& result) {
                return out.study.good(0) != nullptr
                           ? OptionalNumber(result.accounts.netCost() - out.study.good(0)->accounts.netCost())
                           : std::nullopt;
            }};
}

std::vector<PlannedRun> planSecurity(const Study& study) {
    if (study.base().reserve.rule != ReserveRule::Headroom)
        throw InputError(
            phrase("Covering the largest loss needs the headroom rule of reserve. Choose it in the settings."));
    std::vector<PlannedRun> runs;
    for (const bool covers : {false, true})
        runs.push_back({covers ? phrase("Secure") : phrase("Not secure"),
                        [covers](Case& site) { site.reserve.coverLargestLoss = covers; }});
    return runs;
}

void summariseSecurity(Summariser& out) {
    Values leastKw(2);
    Values exposedHours(2);
    for (const int run : {0, 1})
        if (const auto result = out.study.load(run)) {
            const Values margins = securityMarginsKw(result->inputs, result->schedule);
            leastKw[run] = minOf(margins);
            exposedHours[run] =
                out.base.time.stepHours() * static_cast<double>(std::count_if(margins.begin(), margins.end(),
                                                                              [](double kw) { return kw < -1e-3; }));
        }
    const std::vector<RunColumn> measures = out.measures();
    out.addRunTable(phrase("With and without security"), phrase("Schedule"),
                    {measures[0],
                     extraCostColumn(out),
                     measures[2],
                     {"least_margin_kw", evenIfZero({phrase("Minimum margin (kW)"), 1}),
                      [&](int run, const ResultSummary&) { return leastKw[run]; }},
                     {"insecure_hours", evenIfZero({phrase("Not secure (h)")}),
                      [&](int run, const ResultSummary&) { return exposedHours[run]; }}});
    out.notes.push_back(
        phrase("A secure schedule has the headroom to make up for any one running generator or grid "
               "connection. Ramps, lines, reactive power and the loss of a renewable or a store are not tested."));
    if (out.study.good(0) == nullptr || out.study.good(1) == nullptr)
        return;
    const Accounts& plain = out.study.good(0)->accounts;
    const Accounts& secure = out.study.good(1)->accounts;
    const double extra = secure.netCost() - plain.netCost();
    out.findings = {{"cost_of_security", extra}};
    out.headline = phrase("Covering the largest loss costs {} {} ({}) more over the horizon. Without it, losing a "
                          "generator or the grid would shed load during {} of its {} hours.",
                          formatFixed(extra, 2), out.base.currency,
                          formatPercent(extra / std::max(1e-9, std::abs(plain.netCost()))),
                          formatNumber(exposedHours[0]), formatNumber(out.base.time.hours()));
    const bool hasTank = hasTankInUse(out.base);
    if (secure.unservedKwh > plain.unservedKwh + 0.05)
        out.notes.push_back(
            phrase("Warning: the secure schedule sheds {} kWh more, as the plant cannot cover that "
                   "load twice. Add a unit or a store, or give reserve a shortfall cost.",
                   formatFixed(secure.unservedKwh - plain.unservedKwh, 1)) +
            (hasTank ? " " + phrase("A set that runs as cover also burns fuel, so a larger tank may do.") : ""));
    if (exposedHours[1] > 0)
        out.headline +=
            " " + phrase("With it, that is still so for {} h, because {}.", formatNumber(exposedHours[1]),
                         secure.costs.reserveShortfall <= 0 && hasTank
                             ? phrase("a set that it counts on has too little fuel")
                         : hasTank ? phrase("it pays the shortfall cost instead, or a set has too little fuel")
                                   : phrase("it pays the shortfall cost instead"));
}

std::vector<PlannedRun> planBackup(const Study& study) {
    const Values& hours = study.definition.as<BackupStudy>().hours;
    if (study.base().storage.empty() || maxOf(criticalLoadKw(study.base())) == 0)
        throw InputError(phrase("Backup needs a store and a critical load. Add one, and mark the other."));
    if (hours.empty() || minOf(hours) <= 0 || maxOf(hours) > 8784)
        throw InputError(phrase("The hours of backup must be above 0 and at most 8784. Correct them."));
    std::vector<PlannedRun> runs{{phrase("No backup"), [](Case& site) { site.reserve.backupHours = 0; }, {0}}};
    for (const double each : hours)
        runs.push_back({formatNumber(each) + " h", [each](Case& site) { site.reserve.backupHours = each; }, {each}});
    for (PlannedRun& run : runs)
        run.method = solvingAndSurviving(usualLosses(study.base()), 2 * maxOf(hours));
    return runs;
}

void summariseBackup(Summariser& out) {
    const Values& wanted = out.study.definition.as<BackupStudy>().hours;
    std::map<int, Survival> survivals;
    for (int run = 0; run < countOf(out.plan); ++run)
        if (const auto result = out.study.load(run))
            survivals[run] = survivalKeptIn(*result, usualLosses(out.base), 2 * maxOf(wanted));
    const std::vector<RunColumn> measures = out.measures();
    const auto share = [&](int of, int run) {
        return survivals.contains(of) && run > 0 ? OptionalNumber(100 * survivals[of].share(wanted[run - 1]))
                                                 : std::nullopt;
    };
    out.addRunTable(phrase("What backup costs"), phrase("Backup"),
                    {measures[0],
                     extraCostColumn(out),
                     measures[2],
                     {"survived_share", evenIfZero({phrase("Outages survived (%)"), 1}),
                      [&](int run, const ResultSummary&) { return share(run, run); }},
                     {"survived_share_without", evenIfZero({phrase("With no backup (%)"), 1}),
                      [&](int run, const ResultSummary&) { return share(0, run); }}})
        .note = phrase("Outages last as long as the backup, begin at each step in turn, and take away {}.",
                       describeLosses(usualLosses(out.base)));
    out.notes.push_back(phrase("The stores hold the critical load's next hours at all times, but for the first day, in "
                               "which they may have to fill."));
    for (const std::string& caveat : simulationCaveats(out.base, Algorithm::Survival))
        out.notes.push_back(caveat);
    for (int run = countOf(out.plan) - 1; run > 0 && out.headline.empty() && out.study.good(0) != nullptr; --run)
        if (const ResultSummary* result = out.study.good(run))
            out.headline = phrase("Holding {} of critical load costs {} {} more over the horizon, and that load then "
                                  "survives {} of such outages.",
                                  out.plan[run].label,
                                  formatFixed(result->accounts.netCost() - out.study.good(0)->accounts.netCost(), 2),
                                  out.base.currency, formatPercent(share(run, run).value_or(0) / 100));
}

} // namespace

const StudyKind& SecurityStudy::kind() {
    static const StudyKind kind{
        .key = "security",
        .title = phrase("Security"),
        .question = phrase("What does it cost to cover the loss of any generator or the grid at every step?"),
        .plan = planSecurity,
        .summarise = summariseSecurity,
        .read = withNoSettings<SecurityStudy>,
        .tableLeads = true};
    return kind;
}

const StudyKind& BackupStudy::kind() {
    static const StudyKind kind{
        .key = "backup",
        .title = phrase("Backup"),
        .question = phrase("What does it cost to keep hours of critical load in the stores at all times?"),
        .plan = planBackup,
        .summarise = summariseBackup,
        .read = [](const Json& json) -> StudyDefinition { return BackupStudy{json.at("hours")}; },
        .write = [](const StudyDefinition& definition) -> Json {
            return {{"hours", definition.as<BackupStudy>().hours}};
        },
        .tableLeads = true};
    return kind;
}

} // namespace mgs
