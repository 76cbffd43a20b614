#include "core/studies/kinds/networked.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/scheduling/explain/prices.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

/// Cuts away every other microgrid. It keeps its own share of the reserve, and the fixed part in full.
void isolate(Case& site, const std::string& name) {
    for (int bus = countOf(site.buses) - 1; bus >= 0; --bus)
        if (site.buses[bus].microgrid != name)
            removeAsset(site, section("buses"), bus);
    if (site.grids.empty())
        site.settings.marketPolicy = MarketPolicy::LeastCost;
}

} // namespace

std::vector<std::string> microgridNames(const Case& site) {
    std::vector<std::string> names;
    for (const Bus& bus : site.buses)
        if (!bus.microgrid.empty() && !contains(names, bus.microgrid))
            names.push_back(bus.microgrid);
    return names;
}

MicrogridShare shareOf(const Result& tied, const std::string& name) {
    const Case& whole = tied.inputs;
    Case part = whole;
    isolate(part, name);
    // Reserve is held for the whole system, so a shortfall is nobody's in particular.
    part.reserve = {};
    std::map<std::tuple<std::string, std::string, std::string>, const Values*> arrays;
    forEachArray(tied.schedule, [&](const ArrayName& array, const Values& values) {
        arrays[{array.section, section(array.section).id(whole, array.asset), array.key}] = &values;
    });
    Schedule schedule = blankSchedule(part);
    changeEachArray(schedule, [&](const ArrayName& array, Values& values) {
        values = *arrays.at({array.section, section(array.section).id(part, array.asset), array.key});
    });
    const Accounts accounts = priceSchedule(part, schedule);

    MicrogridShare share{accounts.fullCost(), 0, accounts.unservedKwh, Values(schedule.steps)};
    const BusIndex buses(whole);
    for (int line = 0; line < countOf(whole.lines); ++line) {
        const int from = buses(whole.lines[line].from);
        const int to = buses(whole.lines[line].to);
        const int inwards = (whole.buses[to].microgrid == name ? 1 : 0) - (whole.buses[from].microgrid == name ? 1 : 0);
        for (int step = 0; inwards != 0 && step < schedule.steps; ++step) {
            const double kw = inwards * tied.schedule.lines[line].kw[step];
            share.importKw[step] += kw;
            share.payments +=
                kw * whole.time.stepHours() *
                (tied.schedule.buses[from].pricePerKwh[step] + tied.schedule.buses[to].pricePerKwh[step]) / 2;
        }
    }
    return share;
}

namespace {

std::vector<PlannedRun> planNetworked(const Study& whole) {
    const Case& base = whole.base();
    const std::vector<std::string> names = microgridNames(base);
    if (names.size() < 2)
        throw InputError(phrase("The buses name fewer than two microgrids. Give each bus its microgrid's name, in the "
                                "field \"microgrid\"."));
    for (const Bus& bus : base.buses)
        if (bus.microgrid.empty())
            throw InputError(phrase("Bus {}, microgrid: it is empty. Say which microgrid the bus belongs to.", bus.id));
    if (base.settings.network == NetworkModel::Copperplate)
        throw InputError(phrase("Settings, network: a copperplate has no ties to measure. Choose dc or ac."));
    std::vector<PlannedRun> runs{{phrase("Tied together")}};
    for (const std::string& name : names)
        runs.push_back({phrase("{} alone", name), [name](Case& site) { isolate(site, name); }});
    return runs;
}

void summariseNetworked(Summariser& out) {
    out.notes.push_back(phrase("Tied together, each microgrid pays for its own assets and shed load, and "
                               "trades over the ties at the mean of the marginal prices at their ends."));
    Table table{phrase("Each microgrid, alone and tied"),
                {{phrase("Microgrid")},
                 out.money(phrase("Cost alone")),
                 out.money(phrase("Cost tied")),
                 {phrase("ENS alone (kWh)"), 1},
                 {phrase("ENS tied (kWh)"), 1},
                 {phrase("Imported (kWh)"), 1},
                 {phrase("Exported (kWh)"), 1}}};
    OptionalNumber aloneCost = 0;
    int run = 0;
    const auto tied = out.study.load(0);
    if (tied && !hasPrices(*tied))
        out.notes.push_back(phrase("The tied cost cannot be shared out. {}", whyNoPrices(*tied)));
    for (const std::string& name : microgridNames(out.base)) {
        const ResultSummary* alone = out.study.good(++run);
        aloneCost =
            alone != nullptr && aloneCost ? OptionalNumber(*aloneCost + alone->accounts.fullCost()) : std::nullopt;
        if (!tied)
            continue;
        const MicrogridShare share = shareOf(*tied, name);
        double importKwh = 0;
        for (const double kw : share.importKw)
            importKwh += std::max(0.0, kw) * out.base.time.stepHours();
        const double exportKwh = importKwh - sumOf(share.importKw) * out.base.time.stepHours();
        const OptionalNumber cost = hasPrices(*tied) ? OptionalNumber(share.ownCost + share.payments) : std::nullopt;
        out.runFindings[run] = {{"tied_cost", cost},
                                {"tied_unserved_kwh", share.unservedKwh},
                                {"tied_import_kwh", importKwh},
                                {"tied_export_kwh", exportKwh}};
        table.rows.push_back({name, alone != nullptr ? Cell(alone->accounts.fullCost()) : Cell(), cellOf(cost),
                              alone != nullptr ? Cell(alone->accounts.unservedKwh) : Cell(), share.unservedKwh,
                              importKwh, exportKwh});
    }
    const OptionalNumber tiedCost =
        out.study.good(0) != nullptr ? OptionalNumber(out.study.good(0)->accounts.fullCost()) : std::nullopt;
    const OptionalNumber saving = aloneCost && tiedCost ? OptionalNumber(*aloneCost - *tiedCost) : std::nullopt;
    out.findings = {{"saving", saving}};
    if (saving && tiedCost)
        out.headline = phrase("Tied together, {} cost {} to operate, which is {} less than each on its own.",
                              join(microgridNames(out.base)), out.amount(*tiedCost), out.amount(*saving));
    out.figures = {{phrase("Cost alone"), fixedOrDash(aloneCost, 2), out.base.currency, phrase("all microgrids")},
                   {phrase("Cost tied"), fixedOrDash(tiedCost, 2), out.base.currency, phrase("all microgrids")},
                   {phrase("Saving"), fixedOrDash(saving, 2), out.base.currency, phrase("from the ties")}};
    out.addTable(table);
    out.addRunTable(phrase("Runs"), phrase("Run"), out.measures());
}

} // namespace

const StudyKind& NetworkedStudy::kind() {
    static const StudyKind kind{.key = "networked",
                                .title = phrase("Networked microgrids"),
                                .question = phrase("What do neighbouring microgrids gain from being tied together?"),
                                .plan = planNetworked,
                                .summarise = summariseNetworked,
                                .read = withNoSettings<NetworkedStudy>,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
