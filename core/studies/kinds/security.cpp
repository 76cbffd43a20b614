#include "core/studies/kinds/security.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/backup.h"
#include "core/model/carriers.h"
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

/// Over the first run, which has no such requirement.
RunColumn extraCostColumn(const Summariser& out) {
    const auto extraCost = [plain = out.study.good(0)](int, const ResultSummary& result) -> OptionalNumber {
        if (plain == nullptr)
            return std::nullopt;
        return result.accounts.netCost() - plain->accounts.netCost();
    };
    return {"extra_cost", evenIfZero(out.money(phrase("Extra cost"))), extraCost};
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

/// How a schedule stands against the loss of any one generator or connection.
struct ExposureToLoss {
    double leastMarginKw = 0;
    double hours = 0; ///< In which such a loss would shed load.
};

ExposureToLoss exposureOfRun(const Study& study, int run) {
    // A secure schedule may be short by the solver's tolerance.
    constexpr double toleranceKw = 1e-3;
    const auto result = study.load(run);
    if (!result)
        return {};
    const Values marginsKw = securityMarginsKw(result->inputs, result->schedule);
    const auto steps = std::count_if(marginsKw.begin(), marginsKw.end(), [](double kw) { return kw < -toleranceKw; });
    return {minOf(marginsKw), study.base().time.stepHours() * static_cast<double>(steps)};
}

std::string whyStillExposed(const Accounts& secure, bool hasTank) {
    if (!hasTank)
        return phrase("it pays the shortfall cost instead");
    if (secure.costs.reserveShortfall <= 0)
        return phrase("a set that it counts on has too little fuel");
    return phrase("it pays the shortfall cost instead, or a set has too little fuel");
}

void summariseSecurity(Summariser& out) {
    const std::array exposures{exposureOfRun(out.study, 0), exposureOfRun(out.study, 1)};
    out.addRunTable(phrase("With and without security"), phrase("Schedule"),
                    {out.measure("total_cost"),
                     extraCostColumn(out),
                     out.measure("unserved_kwh"),
                     {"least_margin_kw", evenIfZero({phrase("Minimum margin (kW)"), 1}),
                      [&](int run, const ResultSummary&) { return exposures[run].leastMarginKw; }},
                     {"insecure_hours", evenIfZero({phrase("Not secure (h)")}),
                      [&](int run, const ResultSummary&) { return exposures[run].hours; }}});
    out.notes.push_back(
        phrase("A secure schedule has the headroom to make up for any one running generator or grid "
               "connection. Ramps, lines, reactive power and the loss of a renewable or a store are not tested."));
    if (!reservePathsOf(out.base).empty())
        out.notes.push_back(phrase("Warning: nor is the loss of a converter, or of what stands behind one. The fault "
                                   "study shows what those would cost."));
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
                          formatNumber(exposures[0].hours), formatNumber(out.base.time.hours()));
    const bool hasTank = hasTankInUse(out.base);
    if (secure.unservedKwh > plain.unservedKwh + smallestShownKwh)
        out.notes.push_back(
            phrase("Warning: the secure schedule sheds {} kWh more, as the plant cannot cover that "
                   "load twice. Add a unit or a store, or give reserve a shortfall cost.",
                   formatFixed(secure.unservedKwh - plain.unservedKwh, 1)) +
            (hasTank ? " " + phrase("A set that runs as cover also burns fuel, so a larger tank may do.") : ""));
    if (exposures[1].hours > 0)
        out.headline += " " + phrase("With it, that is still so for {} h, because {}.",
                                     formatNumber(exposures[1].hours), whyStillExposed(secure, hasTank));
}

std::vector<PlannedRun> planBackup(const Study& study) {
    const Values& hours = study.definition.as<BackupStudy>().hours;
    const Case& base = study.base();
    if (base.storage.empty() || maxOf(criticalLoadKw(base)) == 0)
        throw InputError(phrase("Backup needs a store and a critical load{}. Add one, and mark the other.",
                                isAllElectric(base) ? "" : " " + phrase("of electricity")));
    if (std::none_of(base.storage.begin(), base.storage.end(),
                     [&](const Storage& store) { return backupShareOf(base, store.bus) > 0; }))
        throw InputError(phrase("Backup needs a store that can give electricity. Add a battery, or a converter."));
    if (hours.empty() || minOf(hours) <= 0 || maxOf(hours) > 8784)
        throw InputError(phrase("The hours of backup must be above 0 and at most 8784. Correct them."));
    std::vector<PlannedRun> runs{{phrase("No backup"), [](Case& site) { site.reserve.dropBackup(); }, {0}}};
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
    // How often the schedule of one run survives an outage as long as the backup of another.
    const auto percentSurvived = [&](int scheduleRun, int backupRun) -> OptionalNumber {
        if (!survivals.contains(scheduleRun) || backupRun == 0)
            return std::nullopt;
        return 100 * survivals[scheduleRun].share(wanted[backupRun - 1]);
    };
    Table& table = out.addRunTable(phrase("What backup costs"), phrase("Backup"),
                                   {out.measure("total_cost"),
                                    extraCostColumn(out),
                                    out.measure("unserved_kwh"),
                                    {"survived_share", evenIfZero({phrase("Outages survived (%)"), 1}),
                                     [&](int run, const ResultSummary&) { return percentSurvived(run, run); }},
                                    {"survived_share_without", evenIfZero({phrase("With no backup (%)"), 1}),
                                     [&](int run, const ResultSummary&) { return percentSurvived(0, run); }}});
    table.note = phrase("Outages last as long as the backup, begin at each step in turn, and take away {}.",
                        describeLosses(usualLosses(out.base)));
    out.notes.push_back(phrase("The stores hold the critical load's next hours at all times, but for the first day, in "
                               "which they may have to fill."));
    for (const std::string& caveat : simulationCaveats(out.base, Algorithm::Survival))
        out.notes.push_back(caveat);

    // The headline is about the last backup that has a schedule.
    int last = countOf(out.plan) - 1;
    while (last > 0 && out.study.good(last) == nullptr)
        --last;
    const ResultSummary* plain = out.study.good(0);
    if (last == 0 || plain == nullptr)
        return;
    const double extraCost = out.study.good(last)->accounts.netCost() - plain->accounts.netCost();
    out.headline = phrase("Holding {} of critical load costs {} {} more over the horizon, and that load then "
                          "survives {} of such outages.",
                          out.plan[last].label, formatFixed(extraCost, 2), out.base.currency,
                          formatPercent(percentSurvived(last, last).value_or(0) / 100));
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
