#include "core/studies/kinds/networked.h"

#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/model/editing.h"
#include "core/model/units.h"
#include "core/scheduling/explain/prices.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

/// Cuts away every other microgrid. It keeps its own share of the reserve, and the fixed part in full.
void isolate(Case& site, const std::string& name) {
    for (int bus = countOf(site.buses) - 1; bus >= 0; --bus)
        if (site.buses[bus].microgrid != name)
            removeAsset(site, section("buses"), bus);
    // An aggregator charges the price of the first connection, which must be electric.
    std::stable_partition(site.grids.begin(), site.grids.end(),
                          [&](const Grid& connection) { return isElectric(site, connection.bus); });
    if (site.grids.empty() || !isElectric(site, site.grids.front().bus))
        site.settings.marketPolicy = MarketPolicy::LeastCost;
}

/// The schedule of those of the whole case's assets that `part` has.
Schedule scheduleOfPart(const Result& whole, const Case& part) {
    // An asset's position differs between the two cases, so its arrays are found by its id.
    const auto addressIn = [](const Case& site, const ArrayName& array) {
        return std::array<std::string, 3>{array.section, section(array.section).id(site, array.asset), array.key};
    };
    std::map<std::array<std::string, 3>, const Values*> arrays;
    forEachArray(whole.schedule, [&](const ArrayName& array, const Values& values) {
        arrays[addressIn(whole.inputs, array)] = &values;
    });
    Schedule schedule = blankSchedule(part);
    changeEachArray(schedule,
                    [&](const ArrayName& array, Values& values) { values = *arrays.at(addressIn(part, array)); });
    return schedule;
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
    const Accounts accounts = priceSchedule(part, scheduleOfPart(tied, part));

    // payment over a tie = energy taken in × the mean of the marginal prices at its two ends
    MicrogridShare share{accounts.fullCost(), 0, accounts.unservedKwh, Values(whole.time.steps)};
    const BusIndex buses(whole);
    for (int line = 0; line < countOf(whole.lines); ++line) {
        const int from = buses(whole.lines[line].from);
        const int to = buses(whole.lines[line].to);
        const bool startsInside = whole.buses[from].microgrid == name;
        const bool endsInside = whole.buses[to].microgrid == name;
        if (startsInside == endsInside)
            continue;
        for (int step = 0; step < whole.time.steps; ++step) {
            const double flowKw = tied.schedule.lines[line].kw[step];
            const double inKw = endsInside ? flowKw : -flowKw;
            const double pricePerKwh =
                (tied.schedule.buses[from].pricePerKwh[step] + tied.schedule.buses[to].pricePerKwh[step]) / 2;
            share.importKw[step] += inKw;
            share.payments += inKw * whole.time.stepHours() * pricePerKwh;
        }
    }
    return share;
}

namespace {

/// Trade is measured and priced on lines alone.
void checkOnlyLinesTie(const Case& site) {
    const auto expectTogether = [&](const std::string& asset, const std::string& bus, const std::string& other) {
        const std::string& one = site.buses[indexOfId(site.buses, bus)].microgrid;
        const std::string& another = site.buses[indexOfId(site.buses, other)].microgrid;
        if (one != another)
            throw InputError(phrase("{} joins the microgrids {} and {}, but only lines can be ties. Put buses {} and "
                                    "{} in the same microgrid.",
                                    excerpt(asset), excerpt(one), excerpt(another), excerpt(bus), excerpt(other)));
    };
    for (const Converter& converter : site.converters)
        expectTogether(converter.id, converter.from, converter.to);
    for (const Generator& unit : unitsOf(site))
        for (const ByProduct& byProduct : unit.byProducts)
            expectTogether(unit.id, unit.bus, byProduct.bus);
}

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
    checkOnlyLinesTie(base);
    std::vector<PlannedRun> runs{{phrase("Tied together")}};
    for (const std::string& name : names)
        runs.push_back({phrase("{} alone", name), [name](Case& site) { isolate(site, name); }});
    return runs;
}

/// The first run has the microgrids tied together, and each of them alone follows.
void addMicrogridTable(Summariser& out, const Result* tied) {
    Table table{phrase("Each microgrid, alone and tied"),
                {{phrase("Microgrid")},
                 out.money(phrase("Cost alone")),
                 out.money(phrase("Cost tied")),
                 {phrase("ENS alone (kWh)"), 1},
                 {phrase("ENS tied (kWh)"), 1},
                 {phrase("Imported (kWh)"), 1},
                 {phrase("Exported (kWh)"), 1}}};
    if (tied == nullptr) {
        out.addTable(table);
        return;
    }
    const std::vector<std::string> names = microgridNames(out.base);
    const double stepHours = out.base.time.stepHours();
    for (int at = 0; at < countOf(names); ++at) {
        const int run = 1 + at;
        const MicrogridShare share = shareOf(*tied, names[at]);
        double importKwh = 0;
        for (const double kw : share.importKw)
            importKwh += std::max(0.0, kw) * stepHours;
        const double exportKwh = importKwh - sumOf(share.importKw) * stepHours;
        const OptionalNumber cost = hasPrices(*tied) ? OptionalNumber(share.ownCost + share.payments) : std::nullopt;
        out.runFindings[run] = {{"tied_cost", cost},
                                {"tied_unserved_kwh", share.unservedKwh},
                                {"tied_import_kwh", importKwh},
                                {"tied_export_kwh", exportKwh}};
        const ResultSummary* alone = out.study.good(run);
        table.rows.push_back({names[at], alone != nullptr ? Cell(alone->accounts.fullCost()) : Cell(), cellOf(cost),
                              alone != nullptr ? Cell(alone->accounts.unservedKwh) : Cell(), share.unservedKwh,
                              importKwh, exportKwh});
    }
    out.addTable(table);
}

/// Nothing until every microgrid has a schedule of its own.
OptionalNumber costOfAllAlone(const Summariser& out) {
    double cost = 0;
    for (int run = 1; run < countOf(out.plan); ++run) {
        const ResultSummary* alone = out.study.good(run);
        if (alone == nullptr)
            return std::nullopt;
        cost += alone->accounts.fullCost();
    }
    return cost;
}

void summariseNetworked(Summariser& out) {
    out.notes.push_back(phrase("Tied together, each microgrid pays for its own assets and shed load, and "
                               "trades over the ties at the mean of the marginal prices at their ends."));
    const auto tied = out.study.load(0);
    if (tied && !hasPrices(*tied))
        out.notes.push_back(phrase("The tied cost cannot be shared out. {}", whyNoPrices(*tied)));
    addMicrogridTable(out, tied.get());

    const OptionalNumber aloneCost = costOfAllAlone(out);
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
