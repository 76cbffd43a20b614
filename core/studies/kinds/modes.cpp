#include "core/studies/kinds/modes.h"

#include "core/base/text.h"
#include "core/scheduling/modes.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planModes(const Study& whole) {
    const Case& base = whole.base();
    if (base.grids.empty())
        throw InputError(phrase(
            "The modes are compared with running on the grid alone, but the case has no grid connection. Add one."));
    std::vector<PlannedRun> runs{{phrase("No local units"), [](Case& site) {
                                      applyMode(site.settings, Mode::Economic);
                                      site.generators.clear();
                                      site.renewables.clear();
                                      site.storage.clear();
                                      site.reserve = {};
                                      site.settings.minRenewableShare = 0;
                                      site.settings.exchangePolicy = ExchangePolicy::Free;
                                      for (Grid& connection : site.grids) {
                                          connection.scheduledImportKw.reset();
                                          connection.maxKvar.reset();
                                      }
                                  }}};
    for (int mode = 0; mode < countOf(modeNames()); ++mode)
        runs.push_back(
            {modeNames()[mode].label, [mode](Case& site) { applyMode(site.settings, static_cast<Mode>(mode)); }});
    return runs;
}

void summariseModes(Summariser& out) {
    out.notes.push_back(
        phrase("Economic and environmental modes report network limits; technical and combined modes obey them. "
               "Cost leaves out priced emissions and losses. Improvement is (original − optimised) / original, "
               "against running with no local units."));
    using Read = OptionalNumber (*)(const ResultSummary&);
    const std::vector<std::tuple<std::string, Column, Read>> aspects{
        {"operating_cost", out.money(phrase("Cost")),
         [](const ResultSummary& of) -> OptionalNumber {
             return of.accounts.fullCost() - of.accounts.costs.emissions - of.accounts.costs.losses;
         }},
        {"losses_kwh",
         {phrase("Losses (kWh)"), 1},
         [](const ResultSummary& of) -> OptionalNumber { return of.accounts.lossesKwh; }},
        {"emissions_kg",
         {phrase("Emissions (kg)"), 1},
         [](const ResultSummary& of) -> OptionalNumber { return of.accounts.emissionsKg; }},
        {"voltage_band_pu",
         {phrase("Voltage band (pu)"), 4},
         [](const ResultSummary& of) -> OptionalNumber {
             const NetworkExtremes extremes = of.extremes;
             return extremes.highestVoltagePu.value_or(0) - extremes.lowestVoltagePu.value_or(0);
         }},
        {"max_loading", {phrase("Worst loading (%)"), 1}, [](const ResultSummary& of) -> OptionalNumber {
             return 100 * of.extremes.worstLoading.value_or(0);
         }}};
    std::vector<RunColumn> values;
    std::vector<RunColumn> improvements;
    for (const auto& [key, column, read] : aspects) {
        values.push_back({key, column, [of = read](int, const ResultSummary& result) { return of(result); }});
        improvements.push_back(
            {key + "_improvement",
             {column.title.substr(0, column.title.rfind('(')) + "(%)", 1},
             [&out, of = read](int run, const ResultSummary& result) -> OptionalNumber {
                 const double original = out.study.good(0) != nullptr ? of(*out.study.good(0)).value_or(0) : 0;
                 return original != 0 && run > 0
                            ? OptionalNumber(100 * (original - of(result).value_or(0)) / std::abs(original))
                            : std::nullopt;
             }});
    }
    values.push_back({"", {phrase("Lowest (pu)"), 4}, [](int, const ResultSummary& result) {
                          return result.extremes.lowestVoltagePu;
                      }});
    values.push_back({"limits_passed", {phrase("Limits broken"), 0}, [](int, const ResultSummary& result) {
                          return countOf(result.checkerIssues);
                      }});
    out.addRunTable(phrase("Modes side by side"), phrase("Mode"), values);
    Table& table = out.addRunTable(phrase("Improvement over no local units"), phrase("Mode"), improvements);
    table.rows.erase(table.rows.begin());
    out.tableRuns.back().erase(out.tableRuns.back().begin());
    const auto lowest = [&](size_t aspect) {
        return out
            .rankedBy([read = std::get<Read>(aspects[aspect])](const ResultSummary& result) {
                return read(result).value_or(infinity);
            })
            .front();
    };
    if (out.rankedBy(fullCostOf).size() > 1)
        out.headline =
            phrase("Cost is lowest in the mode {}, at {}; losses in {}, at {} kWh; and emissions in {}, at {} kg.",
                   out.plan[lowest(0)].label, out.amount(out.find("operating_cost", lowest(0))),
                   out.plan[lowest(1)].label, formatFixed(out.find("losses_kwh", lowest(1)), 1),
                   out.plan[lowest(2)].label, formatFixed(out.find("emissions_kg", lowest(2)), 0));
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
