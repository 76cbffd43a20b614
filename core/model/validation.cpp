#include "core/model/validation.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/model/asset_kinds.h"
#include "core/model/carrier_validation.h"
#include "core/model/editing.h"
#include "core/model/flexible_load_validation.h"
#include "core/model/load_data_warnings.h"
#include "core/model/planning_validation.h"
#include "core/model/price_rules.h"
#include "core/model/quantities.h"
#include "core/model/reliability_validation.h"
#include "core/model/retiming.h"
#include "core/model/sets.h"
#include "core/model/size_ranges.h"
#include "core/model/supply_warnings.h"
#include "core/model/support_words.h"
#include "core/model/tariff_validation.h"
#include "core/model/topology.h"
#include "core/model/units.h"

namespace mgs {
namespace {

std::string outOfRange(const Field& field, double number) {
    if (std::abs(number) <= limits::magnitude) {
        const bool likePercent = field.most == 1 && !field.zeroOrOne && number > 2 && number <= 100;
        return phrase("{} is out of range. Give a value that is {}.", formatNumber(number), field.rangeText()) +
               (likePercent ? " " + phrase("For a percentage, write {}.", formatNumber(number / 100)) : "");
    }
    return phrase("{} is too large. Stay below 1e12, or leave a limit out for no limit.", formatNumber(number));
}

void checkSeries(const Case& site, const Field& field, const Series& series, const Findings& at) {
    if (!series.profile.empty() && !series.values) {
        const std::string other = nearest(series.profile, profileNames(site));
        return at.error(field.key, phrase("there is no profile \"{}\".", excerpt(series.profile)) + " " +
                                       (other.empty() ? phrase("Add it, or give a number.")
                                                      : phrase("Did you mean \"{}\"?", other)));
    }
    if (!series.covers(site.time.steps)) {
        const std::string what =
            series.profile.empty() ? phrase("the series") : phrase("profile \"{}\"", excerpt(series.profile));
        return at.error(field.key, phrase("{} has {} values, but the case has {} steps. Give one value a step.", what,
                                          countOf(*series.values), site.time.steps));
    }
    for (int step = 0; step < (series.values ? site.time.steps : 1); ++step) {
        if (field.allows(series.at(step)))
            continue;
        if (!series.values)
            return at.error(field.key, outOfRange(field, series.constant));
        return at.error(field.key, phrase("in step {}, {}", step + 1, outOfRange(field, series.at(step))), step);
    }
}

void checkFields(const Case& site, Issues& issues) {
    const BusIndex buses(site);
    std::set<std::pair<std::string, std::string>> seen;
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        const Findings at(site, issues, owner.key, index);
        const Value value = owner.get(site, index, field);
        if (const auto* number = std::get_if<double>(&value)) {
            if (!field.allows(*number) && !isNoTop(field, value))
                at.error(field.key, outOfRange(field, *number));
        } else if (const auto* series = std::get_if<Series>(&value)) {
            checkSeries(site, field, *series, at);
        } else if (const auto* rows = std::get_if<Rows>(&value)) {
            for (const Values& row : *rows)
                for (const double cell : row)
                    if (!field.allows(cell))
                        return at.error(field.key, outOfRange(field, cell));
        } else if (const auto* text = std::get_if<std::string>(&value)) {
            if (field.key == "id" && (text->empty() || !seen.emplace(owner.key, *text).second))
                at.error("id", phrase("the name is empty or used twice. Give each its own name."));
        }
        for (const std::string& bus : busesNamedBy(field, value))
            if (!buses.has(bus))
                at.error(field.key, phrase("there is no bus \"{}\".", excerpt(bus)) + " " +
                                        (site.buses.empty() ? phrase("Add it.")
                                                            : phrase("Did you mean \"{}\"?",
                                                                     nearest(bus, section("buses").ids(site)))));
    });
}

void checkFrame(const Case& site, Issues& issues) {
    const Findings time(site, issues, "time");
    if (!parseLocalTime(site.time.start))
        time.error(
            "start",
            phrase("\"{}\" is not a local date and time. Write it like 2025-01-06T00:00, with any zone in time_zone.",
                   excerpt(site.time.start)));
    if (!Zone::exists(site.time.zone))
        time.error("time_zone", phrase("\"{}\" is not known. Use an IANA name such as Europe/Athens, or UTC.",
                                       excerpt(site.time.zone)));
    if (site.time.hours() > 8784.0 * 200)
        time.error("steps", phrase("the horizon is over 200 years. Use fewer or shorter steps."));
    if (site.buses.empty())
        issues.push_back({Severity::Error, phrase("The case has no buses. Add at least one."), "buses"});
    double records = 0;
    for (const Section& owner : sections())
        records += owner.isList ? owner.count(site) : 0;
    double sets = 0;
    for (const Generator& unit : site.generators)
        sets += std::clamp(unit.count, 1, mostSets);
    if (sets > limits::assetsPerList)
        issues.push_back({Severity::Error,
                          phrase("The generators have more than {} sets in all. Merge some.", limits::assetsPerList),
                          "generators"});
    records += sets - countOf(site.generators);
    if (records * site.time.steps > limits::assetSteps)
        time.error("steps", phrase("assets × steps is over the limit of {}. Shorten the horizon or merge assets.",
                                   formatNumber(limits::assetSteps)));
}

template <class Source>
void checkReactiveRange(const Source& source, const Findings& at) {
    if (source.minKvar > source.maxKvar)
        at.error("min_kvar", phrase("it is above max_kvar. Lower it, or raise max_kvar."));
}

void checkCosts(const Generator& unit, const Findings& at) {
    if (const auto& curve = unit.costCurve; !curve.empty()) {
        if (unit.costPerHour != 0 || unit.costPerKwh != 0 || unit.costPerKw2h != 0)
            at.error("cost_curve",
                     phrase("it replaces cost_per_hour, cost_per_kwh and cost_per_kw2h. Remove those, or the curve."));
        if (std::abs(curve.front().kw - unit.minKw) > 1e-6 || std::abs(curve.back().kw - unit.maxKw) > 1e-6)
            at.error("cost_curve",
                     phrase("it must run from min_kw ({}) to max_kw ({}). Move its first and last points.",
                            formatNumber(unit.minKw), formatNumber(unit.maxKw)));
        if (std::adjacent_find(curve.begin(), curve.end(),
                               [](auto& left, auto& right) { return right.kw <= left.kw; }) != curve.end())
            at.error("cost_curve", phrase("its kW values must rise from point to point. Sort them."));
    }
    if (const auto& tiers = unit.commitment.startCosts; !tiers.empty()) {
        if (tiers.front().afterHoursOff != 0)
            at.error("start_costs", phrase("the first tier must be at 0 hours off. Add one."));
        if (std::adjacent_find(tiers.begin(), tiers.end(), [](auto& left, auto& right) {
                return right.afterHoursOff <= left.afterHoursOff || right.cost < left.cost;
            }) != tiers.end())
            at.error("start_costs", phrase("hours and costs must both rise from tier to tier. Sort them."));
    }
    if (unit.commitment.hotStartCost || unit.commitment.coldExtraCost || unit.commitment.coolingHours) {
        if (!unit.commitment.startCosts.empty())
            at.error("start_costs", phrase("start_cooling is given too. Keep one of the two."));
        if (unit.commitment.coldExtraCost && !unit.commitment.coolingHours)
            at.error("start_cooling.time_constant_hours", phrase("it is missing. Give it with cold_extra_cost."));
    }
}

/// The sets that it has, or that a design may give it, are named after it. No other generator may have such a name.
void checkNamesOfSets(const Case& site, const Generator& unit, const Findings& at) {
    const int mostChosen = static_cast<int>(std::min<double>(unit.countSizing.most.value_or(0), mostSets));
    const int sets = std::max(unit.count, mostChosen);
    for (int number = 1; sets > 1 && number <= sets; ++number)
        if (const std::string id = setIdOf(unit.id, number); indexOfId(site.generators, id) >= 0)
            return at.error(unit.count > 1 && number <= unit.count ? "count" : "sizing.max_count",
                            phrase("one of its sets would be called \"{}\", as another generator is. Rename one of "
                                   "the two.",
                                   excerpt(id)));
}

void checkUnit(const Case& site, const Generator& unit, const Findings& at) {
    const auto notBelowLeast = [&](const char* field, OptionalNumber limit) {
        if (limit && *limit < unit.minKw)
            at.error(field, phrase("{} kW is below min_kw ({} kW), so it can never be met. Raise it, or lower min_kw.",
                                   formatNumber(*limit), formatNumber(unit.minKw)));
    };
    notBelowLeast("max_kw", unit.maxKw);
    notBelowLeast("start_limit_kw", unit.commitment.startLimitKw);
    notBelowLeast("stop_limit_kw", unit.commitment.stopLimitKw);
    checkByProducts(site, unit, at);
    checkCosts(unit, at);
    checkReactiveRange(unit, at);
    const double hours = site.time.stepHours();
    if (unit.commitment.maxUpHours && std::floor(*unit.commitment.maxUpHours / hours + 1e-9) <
                                          std::max(1.0, std::ceil(unit.commitment.minUpHours / hours - 1e-9)))
        at.error("max_up_hours",
                 phrase("in whole steps it is shorter than min_up_hours or one step, so no run fits. Raise it."));
    if (unit.commitment.initialKw && !unit.commitment.initialOn && *unit.commitment.initialKw > 0)
        at.error("initial.kw", phrase("the unit is initially off. Set initial.on, or remove the output."));
    if (unit.commitment.initialKw && unit.commitment.initialOn &&
        (*unit.commitment.initialKw < unit.minKw - 1e-6 || *unit.commitment.initialKw > unit.maxKw + 1e-6))
        at.warn("initial.kw", phrase("{} kW is outside min_kw to max_kw. Check it, as ramps count from it.",
                                     formatNumber(*unit.commitment.initialKw)));
    for (const Pin& pin : unit.commitment.pins)
        if (pin.fromStep < 1 || pin.toStep < pin.fromStep)
            at.error("pins", phrase("steps {} to {} are not a span within 1 to {}. Correct or remove the pin.",
                                    pin.fromStep, pin.toStep, site.time.steps));
        else if (pin.toStep > site.time.steps)
            at.warn("pins", phrase("steps {} to {} pass the horizon's end at {}, beyond which the pin has no effect. "
                                   "Correct or remove it.",
                                   pin.fromStep, pin.toStep, site.time.steps));
}

void checkStorage(const Case& site, const Storage& store, const Findings& at) {
    for (const auto& [field, efficiency] : {std::pair{"charge_efficiency", store.chargeEfficiency},
                                            {"discharge_efficiency", store.dischargeEfficiency}}) {
        if (efficiency <= 1)
            continue;
        if (site.settings.replication)
            at.warn(field, phrase("{} is above 1, so the store creates energy. This only repeats a published model.",
                                  formatNumber(efficiency)));
        else
            at.error(
                field,
                phrase(
                    "{} is above 1, which creates energy. Give a fraction such as 0.95, or set settings.replication.",
                    formatNumber(efficiency)));
    }
    if (store.minSoc > store.maxSoc)
        at.error("min_soc", phrase("it is above max_soc. Lower it."));
    else if (!store.cyclic && (store.initialSoc < store.minSoc || store.initialSoc > store.maxSoc))
        at.warn("initial_soc", phrase("{} is outside min_soc to max_soc, so step 1 must bring it back. Check it.",
                                      formatNumber(store.initialSoc)));
    if (!store.cyclic && store.finalSoc.value_or(store.initialSoc) > store.maxSoc)
        at.error(store.finalSoc ? "final_soc" : "initial_soc",
                 phrase("the final charge would be above max_soc. Lower it."));
    checkReactiveRange(store, at);
}

/// Where no rule applies, any price does.
bool follows(const Values& prices, const Values& ruled) {
    return std::equal(prices.begin(), prices.end(), ruled.begin(), [](double price, double rule) {
        return std::isnan(rule) || std::abs(price - rule) <= 1e-12 * std::abs(rule);
    });
}

void checkConnection(const Case& site, const Grid& connection, const Findings& at) {
    for (int step = 0; connection.scheduledImportKw && step < site.time.steps; ++step) {
        const double kw = presetExchangeKw(site, connection, step).value_or(0);
        if (kw <= connection.maxImportKw && -kw <= connection.maxExportKw)
            continue;
        at.error("scheduled_import_kw",
                 phrase("{} kW in step {} is beyond the import or export limit. Change one of them.", formatNumber(kw),
                        step + 1),
                 step);
        break;
    }
    for (const auto& [key, tariff, price] :
         {std::tuple{"buy_time_of_use", &connection.buyTimeOfUse, &connection.buyPricePerKwh},
          {"sell_time_of_use", &connection.sellTimeOfUse, &connection.sellPricePerKwh}}) {
        if (!isValid(*tariff))
            at.error(key,
                     phrase("months run from 1 to 12, days from 0 to 2 and hours from 0 to 24. Correct the rules."));
        else if (!tariff->empty() && !follows(price->expand(site.time.steps), priceSeries(*tariff, site.time)))
            at.warn(key, phrase("the price series, which is what counts, no longer follows these rules. Apply the "
                                "tariff again, or remove them."));
    }
    checkTariff(site, connection, at);
    if (!connection.contract.exists() && (connection.contractCostPerKw > 0 || connection.excessCostPerKw > 0))
        at.warn(
            "contract_kw",
            phrase("contract costs are given but no level, so they are not charged. Give a level, or \"optimize\"."));
    if (connection.contract.exists() && connection.excessCostPerKw == 0)
        at.warn("excess_cost_per_kw",
                phrase("passing the contract level costs nothing, so the level has no effect. Give a penalty."));
}

void checkSupply(const Case& site, Issues& issues) {
    const BusIndex buses(site);
    const Islands islands = findIslands(site, std::nullopt);
    std::set<int> supplied;
    forEachKind([&](SourceKind auto kind) {
        for (const auto& source : site.*kind.assets)
            supplied.insert(islands.ofBus[buses(source.bus)]);
    });
    for (const Converter& converter : site.converters)
        if (converter.reverseEfficiency)
            supplied.insert(islands.ofBus[buses(converter.from)]);
    for (const Generator& unit : unitsOf(site)) {
        supplied.insert(islands.ofBus[buses(unit.bus)]);
        for (const ByProduct& byProduct : unit.byProducts)
            if (!byProduct.isInput())
                supplied.insert(islands.ofBus[buses(byProduct.bus)]);
    }
    for (int index = 0; index < countOf(site.loads); ++index)
        if (const Load& load = site.loads[index]; !supplied.contains(islands.ofBus[buses(load.bus)]))
            Findings(site, issues, "loads", index)
                .warn("bus",
                      phrase("no source can reach bus {}, so this load cannot be served.", excerpt(load.bus)) + " " +
                          (isPlainAc(site)                            ? phrase("Add a line or a source.")
                           : carrierOf(site, load.bus) == Carrier::Ac ? phrase("Add a line, a source or a converter.")
                                                                      : phrase("Add a source or a converter.")));
    if (site.loads.empty() && site.flexibleLoads.empty() && site.grids.empty())
        issues.push_back(
            {Severity::Warning, phrase("The case has no loads, so there is nothing to serve. Add one."), "loads"});
}

void checkSettings(const Case& site, const Findings& at) {
    const Settings& settings = site.settings;
    const bool ac = settings.network == NetworkModel::Ac;
    if (settings.marketPolicy == MarketPolicy::Aggregator && site.grids.empty())
        at.error("market_policy", phrase("an aggregator charges the grid's price, but there is no grid connection. Add "
                                         "one, or choose least_cost."));
    else if (settings.marketPolicy == MarketPolicy::Aggregator && !isElectric(site, site.grids.front().bus))
        at.error("market_policy", phrase("an aggregator charges the first connection's price, but {} is not electric. "
                                         "List an electric one first.",
                                         excerpt(site.grids.front().id)));
    if (settings.objective == Objective::Losses && !ac)
        at.warn("objective",
                phrase("only the AC model has losses, so this minimises ENS and then cost. Set network to ac."));
    if (settings.objective == Objective::Combined && settings.emissionPricePerKg == 0 && settings.lossPricePerKwh == 0)
        at.warn("emission_price_per_kg",
                phrase("the combined objective has no emission or loss price, so it equals cost. Give one."));
    if (ac && !statesReactiveRanges(site) && (site.grids.empty() || settings.exchangePolicy == ExchangePolicy::Island))
        at.warn("network", phrase("no source has a reactive range, so each island's reference source gives whatever is "
                                  "needed. Set min_kvar and max_kvar to limit it."));
}

void warnOfIgnoredFields(const Case& site, Issues& issues) {
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (owner.ignores(site, index, field))
            Findings(site, issues, owner.key, index).warn(field.key, field.whyIgnored);
    });
}

void checkRelations(const Case& site, Issues& issues) {
    const auto each = [&](const char* key, const auto& assets, const auto& check) {
        for (int index = 0; index < countOf(assets); ++index)
            check(assets[index], Findings(site, issues, key, index));
    };
    each("buses", site.buses, [](const Bus& bus, const Findings& at) {
        if (bus.minVoltagePu > bus.maxVoltagePu)
            at.error("min_voltage_pu", phrase("it is above max_voltage_pu. Lower it."));
    });
    each("lines", site.lines, [&](const Line& line, const Findings& at) {
        if (line.from == line.to)
            at.error("to", phrase("both ends are at bus {}. Choose another bus for one end.", excerpt(line.to)));
        const NetworkModel model = site.settings.network;
        if (model != NetworkModel::Copperplate &&
            std::abs(line.xOhm) + (model == NetworkModel::Ac ? line.rOhm : 0) < 1e-9)
            at.error("x_ohm", phrase("with no impedance its flow is undefined. Give a small value such as 0.001."));
    });
    each("flexible_loads", site.flexibleLoads,
         [&](const FlexibleLoad& load, const Findings& at) { checkFlexibleLoad(site, load, at); });
    each("converters", site.converters, [&](const Converter& converter, const Findings& at) {
        checkUnit(site, asUnit(converter), at);
        checkReactiveRange(converter, at);
        checkConverter(site, converter, at);
    });
    each("generators", site.generators, [&](const Generator& unit, const Findings& at) {
        checkNamesOfSets(site, unit, at);
        checkUnit(site, unit, at);
    });
    each("renewables", site.renewables, checkReactiveRange<Renewable>);
    each("storage", site.storage, [&](const Storage& store, const Findings& at) { checkStorage(site, store, at); });
    each("grids", site.grids,
         [&](const Grid& connection, const Findings& at) { checkConnection(site, connection, at); });
    warnOfIgnoredFields(site, issues);
    checkCarriers(site, issues);
    checkPlanning(site, issues);
    checkReliability(site, issues);
    checkSupply(site, issues);
    for (const Issues& warnings : {standInWarnings(site), billedLoadWarnings(site), supplyWarnings(site)})
        issues.insert(issues.end(), warnings.begin(), warnings.end());
    checkSettings(site, Findings(site, issues, "settings"));
    for (const Issue& refusal : refusalsOf(algorithmOf(site.solver.method), featuresOf(site)))
        issues.push_back(refusal);
}

/// With each number that is out of range brought within it, so that one such slip hides no other fault. What is then
/// said of those fields is about a value that the user did not give, and is dropped.
void checkOtherRelations(Case site, Issues& issues) {
    const Issues slips = issues;
    for (const Issue& slip : slips) {
        const Section* owner = findSection(slip.section);
        const Field* field = owner != nullptr && owner->key != "time" ? owner->find(slip.field) : nullptr;
        const int index = field != nullptr ? owner->indexOf(site, slip.asset) : -1;
        if (index < 0 || (field->type != FieldType::Number && field->type != FieldType::Series))
            return;
        const double number = std::clamp(1.0, field->least, field->most);
        owner->set(site, index, *field, field->type == FieldType::Series ? Value(Series(number)) : Value(number));
    }
    Issues more;
    checkFields(site, more);
    if (hasErrors(more))
        return;
    checkRelations(site, more);
    for (const Issue& issue : more)
        if (issue.severity == Severity::Error && std::none_of(slips.begin(), slips.end(), [&](const Issue& slip) {
                return (issue.section == slip.section && issue.asset == slip.asset &&
                        issue.message.find(slip.field) != std::string::npos) ||
                       (issue.asset.empty() && !slip.asset.empty() && issue.field.starts_with("backup_"));
            }))
            issues.push_back(issue);
}

} // namespace

bool isValid(const Time& time) {
    return time.steps >= 1 && time.steps <= limits::steps && time.stepMinutes >= 1 && time.stepMinutes <= 44640 &&
           parseLocalTime(time.start) && Zone::exists(time.zone);
}

bool isWellFormed(const Case& site) {
    const BusIndex buses(site);
    bool sound = isValid(site.time) && !site.buses.empty() &&
                 (site.settings.marketPolicy != MarketPolicy::Aggregator || !site.grids.empty());
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        const Value value = owner.get(site, index, field);
        if (const auto* series = std::get_if<Series>(&value))
            sound &= series->covers(site.time.steps);
        for (const std::string& bus : busesNamedBy(field, value))
            sound &= buses.has(bus);
    });
    for (const FlexibleLoad& load : site.flexibleLoads)
        sound &= std::all_of(load.sessions.begin(), load.sessions.end(), hasHoursOfADay);
    return sound && std::all_of(site.grids.begin(), site.grids.end(),
                                [](const Grid& connection) { return faultsOf(connection.tariff).empty(); });
}

Issues validate(const Case& site) {
    Issues issues;
    checkFrame(site, issues);
    checkFields(site, issues);
    // The checks between fields read series and follow references, so those must be sound first.
    if (!hasErrors(issues))
        checkRelations(site, issues);
    else
        checkOtherRelations(site, issues);
    return issues;
}

} // namespace mgs
