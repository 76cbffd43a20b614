#include "core/studies/kinds/modes.h"

#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/carriers.h"
#include "core/scheduling/modes.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

/// A project stores each run by its position, so a new mode goes at the end.
constexpr std::array comparedModes{Mode::Economic, Mode::Technical, Mode::Environmental, Mode::Combined};

/// The grid then has to give whatever is needed, so the rules that only local units could meet go too.
void removeLocalUnits(Case& site) {
    applyMode(site.settings, Mode::Economic);
    forEachKind([&](PlantKind auto kind) { (site.*kind.assets).clear(); });
    site.reserve = {};
    site.settings.minRenewableShare = 0;
    site.settings.exchangePolicy = ExchangePolicy::Free;
    for (Grid& connection : site.grids) {
        connection.scheduledImportKw.reset();
        connection.maxKvar.reset();
    }
}

std::vector<PlannedRun> planModes(const Study& whole) {
    if (!isPlainAc(whole.base()))
        throw InputError(
            phrase("The modes are compared with having no local units, which would leave the other carriers unserved. "
                   "Solve with each mode, or compare cases with different objectives."));
    if (whole.base().grids.empty())
        throw InputError(phrase(
            "The modes are compared with running on the grid alone, but the case has no grid connection. Add one."));
    std::vector<PlannedRun> runs{{phrase("No local units"), removeLocalUnits}};
    for (const Mode mode : comparedModes)
        runs.push_back(
            {modeNames()[static_cast<size_t>(mode)].label, [mode](Case& site) { applyMode(site.settings, mode); }});
    return runs;
}

// The aspects in which modes are compared. In each, less is better.

double costWithoutPricedAims(const ResultSummary& result) {
    return result.accounts.fullCost() - result.accounts.costs.emissions - result.accounts.costs.losses;
}

double lossesKwhOfMode(const ResultSummary& result) {
    return result.accounts.lossesKwh;
}

double emissionsKgOfMode(const ResultSummary& result) {
    return result.accounts.emissionsKg;
}

double voltageBandPuOfMode(const ResultSummary& result) {
    return result.extremes.highestVoltagePu.value_or(0) - result.extremes.lowestVoltagePu.value_or(0);
}

double worstLoadingPercentOfMode(const ResultSummary& result) {
    return 100 * result.extremes.worstLoading.value_or(0);
}

struct ModeAspect {
    std::string key;
    Column column;
    double (*of)(const ResultSummary&);
};

void addModeTable(Summariser& out, const std::vector<ModeAspect>& aspects) {
    std::vector<RunColumn> columns;
    columns.reserve(aspects.size());
    for (const ModeAspect& aspect : aspects)
        columns.push_back(
            {aspect.key, aspect.column, [of = aspect.of](int, const ResultSummary& result) { return of(result); }});
    const auto lowestPu = [](int, const ResultSummary& result) { return result.extremes.lowestVoltagePu; };
    const auto limitsBroken = [](int, const ResultSummary& result) { return countOf(result.checkerIssues); };
    columns.push_back({"", {phrase("Lowest (pu)"), 4}, lowestPu});
    columns.push_back({"limits_passed", {phrase("Limits broken"), 0}, limitsBroken});
    out.addRunTable(phrase("Modes side by side"), phrase("Mode"), columns);
}

/// improvement = (with no local units − in this mode) / |with no local units|
void addImprovementTable(Summariser& out, const std::vector<ModeAspect>& aspects) {
    const ResultSummary* noUnits = out.study.good(0);
    std::vector<RunColumn> columns;
    for (const ModeAspect& aspect : aspects) {
        const double original = noUnits != nullptr ? aspect.of(*noUnits) : 0;
        const auto percentOf = [original, of = aspect.of](int run, const ResultSummary& result) -> OptionalNumber {
            if (original == 0 || run == 0)
                return std::nullopt;
            return 100 * (original - of(result)) / std::abs(original);
        };
        const std::string withoutUnit = aspect.column.title.substr(0, aspect.column.title.rfind('('));
        columns.push_back({aspect.key + "_improvement", {withoutUnit + "(%)", 1}, percentOf});
    }
    Table& table = out.addRunTable(phrase("Improvement over no local units"), phrase("Mode"), columns);
    // The first run is what the others are measured against, so it has no row.
    table.rows.erase(table.rows.begin());
    out.tableRuns.back().erase(out.tableRuns.back().begin());
}

void summariseModes(Summariser& out) {
    out.notes.push_back(
        phrase("Economic and environmental modes report network limits; technical and combined modes obey them. "
               "Cost leaves out priced emissions and losses. Improvement is (original − optimised) / original, "
               "against running with no local units."));
    const std::vector<ModeAspect> aspects{{"operating_cost", out.money(phrase("Cost")), costWithoutPricedAims},
                                          {"losses_kwh", {phrase("Losses (kWh)"), 1}, lossesKwhOfMode},
                                          {"emissions_kg", {phrase("Emissions (kg)"), 1}, emissionsKgOfMode},
                                          {"voltage_band_pu", {phrase("Voltage band (pu)"), 4}, voltageBandPuOfMode},
                                          {"max_loading", {phrase("Worst loading (%)"), 1}, worstLoadingPercentOfMode}};
    addModeTable(out, aspects);
    addImprovementTable(out, aspects);

    const std::vector<int> byCost = out.rankedBy(costWithoutPricedAims);
    if (byCost.size() < 2)
        return;
    const int cheapest = byCost.front();
    const int leastLossy = out.rankedBy(lossesKwhOfMode).front();
    const int cleanest = out.rankedBy(emissionsKgOfMode).front();
    out.headline =
        phrase("Cost is lowest in the mode {}, at {}; losses in {}, at {} kWh; and emissions in {}, at {} kg.",
               out.plan[cheapest].label, out.amount(out.find("operating_cost", cheapest)), out.plan[leastLossy].label,
               formatFixed(out.find("losses_kwh", leastLossy), 1), out.plan[cleanest].label,
               formatFixed(out.find("emissions_kg", cleanest), 0));
}

} // namespace

const StudyKind& ModeStudy::kind() {
    static const StudyKind kind{
        .key = "modes",
        .title = phrase("Operating modes"),
        .question =
            phrase("How do economic, technical, environmental and combined operation compare on the AC network?"),
        .plan = planModes,
        .summarise = summariseModes,
        .read = withNoSettings<ModeStudy>,
        .tableLeads = true};
    return kind;
}

} // namespace mgs
