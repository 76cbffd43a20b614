#include "core/studies/kinds/adequacy.h"

#include "core/base/clock.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/catalogue.h"
#include "core/model/date_rules.h"
#include "core/model/sets.h"
#include "core/model/support_words.h"
#include "core/studies/reliability/caveats.h"
#include "core/studies/study_summary.h"

#include <mutex>

namespace mgs {

namespace {

constexpr int mostSampledYears = 1'000'000;
constexpr int leastBatch = 250;
constexpr int mostBatches = 40;
/// An interval from fewer years with any shortage is not to be trusted.
constexpr int leastShortYears = 30;

/// The years that a run has sampled: all of its batch, or as many as it got through before it was stopped.
AdequacyTally sampledBy(const Study& study, int run) {
    const ResultSummary* batch = study.ended(run);
    return batch != nullptr && !batch->details.empty() ? tallyFromJson(Json::parse(batch->details)) : AdequacyTally();
}

int shortYearsOf(const AdequacyTally& tally) {
    return static_cast<int>(
        std::count_if(tally.hoursByYear.begin(), tally.hoursByYear.end(), [](double hours) { return hours > 0; }));
}

bool isPrecise(const AdequacyTally& tally, double precision) {
    return shortYearsOf(tally) >= leastShortYears && tally.all.hours().error <= precision * tally.all.hours().mean &&
           tally.all.kwh().error <= precision * tally.all.kwh().mean;
}

/// The schedule that the stores follow, solved once for all the batches of a plan.
class SharedSchedule {
public:
    std::shared_ptr<const Result> of(const Case& site, const SolveOptions& options) {
        const std::scoped_lock lock(mutex_);
        if (!solved_ || !solved_->isWhole() || solved_->inputs.time != site.time)
            solved_ = std::make_shared<const Result>(solve(site, {options.threads, options.shouldStop, {}, false}));
        return solved_;
    }

private:
    std::mutex mutex_;
    std::shared_ptr<const Result> solved_;
};

/// Samples those of a batch's years that `tally` does not have yet.
Result simulate(Case site, const AdequacyStudy& wanted, Span years, AdequacyTally tally, SharedSchedule& shared,
                const SolveOptions& options) {
    const Stopwatch clock;
    const auto planned =
        wanted.rule == StoreRule::Scheduled && !site.storage.empty() ? shared.of(site, options) : nullptr;
    if (planned && !planned->isWhole())
        return *planned;
    const auto proceed = [&](double fraction) {
        if (options.onProgress)
            options.onProgress({.fraction = fraction});
        return !(options.shouldStop && options.shouldStop());
    };
    tally.add(sampleYears(site, wanted.rule, wanted.seed, {years.begin + tally.years(), years.end}, proceed,
                          planned ? &planned->schedule : nullptr));
    Result result;
    result.inputs = std::move(site);
    result.outcome = tally.years() == years.size() ? Outcome::Simulated : Outcome::Stopped;
    result.details = tally.years() > 0 ? compactJson(tallyToJson(tally)) : "";
    result.seconds = clock.seconds();
    return result;
}

void checkAdequacy(const AdequacyStudy& wanted, const Case& site) {
    if (wanted.years < 1 || wanted.years > mostSampledYears)
        throw InputError(phrase("The years must be from 1 to {}. Choose another number.", mostSampledYears));
    if (site.loads.empty() && !hasMovableLoads(site))
        throw InputError(phrase("The case has no loads. Add one."));
    const auto checkStarts = [&](const char* key, const auto& units) {
        for (const auto& unit : units)
            if (unit.startFailureProbability > 0 &&
                unit.failures.meanHoursToRepair.value_or(wanted.assumesTypicalRates ? 1 : 0) <= 0)
                throw InputError(phrase("{} {}, mean_hours_to_repair: its starts may fail, so it needs a time to "
                                        "repair above 0. Give one, such as 2 h.",
                                        section(key).singular, excerpt(unit.id)));
    };
    checkStarts("generators", site.generators);
    checkStarts("converters", site.converters);
    throwIfErrors(refusalsOf(Algorithm::Adequacy, featuresOf(site)));
}

/// With a precision, the plan ends at the first batches that reach it together, so that the answer does not depend on
/// which batch ended first.
std::vector<Span> batchesOf(const Study& study) {
    const auto& wanted = study.definition.as<AdequacyStudy>();
    const int size = std::max(leastBatch, (wanted.years + mostBatches - 1) / mostBatches);
    std::vector<Span> batches;
    AdequacyTally unbroken;
    for (int first = 0; first < wanted.years; first += size) {
        const Span years{first, std::min(wanted.years, first + size)};
        batches.push_back(years);
        if (!wanted.precision || unbroken.years() < first)
            continue;
        if (const AdequacyTally batch = sampledBy(study, countOf(batches) - 1); batch.years() == years.size()) {
            unbroken.add(batch);
            if (isPrecise(unbroken, *wanted.precision))
                break;
        }
    }
    return batches;
}

std::vector<PlannedRun> planAdequacy(const Study& study) {
    const auto& wanted = study.definition.as<AdequacyStudy>();
    checkAdequacy(wanted, study.base());
    const auto shared = std::make_shared<SharedSchedule>();
    const auto assumeRates = [wanted](Case& site) {
        if (wanted.assumesTypicalRates)
            assumeTypicalFailures(site);
    };
    std::vector<PlannedRun> runs;
    for (const Span years : batchesOf(study)) {
        const ResultSummary* last = study.ended(countOf(runs));
        const AdequacyTally begun =
            last != nullptr && keepsSamples(*last) ? sampledBy(study, countOf(runs)) : AdequacyTally();
        runs.push_back({phrase("Years {} to {}", years.begin + 1, years.end),
                        assumeRates,
                        {},
                        [wanted, years, begun, shared](Case site, const SolveOptions& options) {
                            return simulate(withSetsApart(std::move(site)), wanted, years, begun, *shared, options);
                        }});
    }
    return runs;
}

bool isAYear(const Case& site) {
    return std::abs(site.time.hours() - 8760) <= 48;
}

/// What is sampled.
std::string samplesOf(const Case& site) {
    return isAYear(site) ? phrase("years") : phrase("passes through the horizon");
}

/// To the digits that its interval leaves meaningful.
std::string shownMean(const Interval95& value) {
    const double unit = value.error > 0 && std::isfinite(value.error) ? value.error : std::max(value.mean / 100, 1e-2);
    return formatFixed(value.mean, std::clamp(1 - static_cast<int>(std::floor(std::log10(unit))), 0, 6));
}

std::string shownError(const Interval95& value) {
    return value.error == 0 ? "± 0" : std::isfinite(value.error) ? "± " + shownMean({value.error, value.error}) : "± ?";
}

Json intervalsToJson(const ShortageSums& sums) {
    Json json;
    for (const auto& [key, value] : {std::pair<std::string, Interval95>{"expected_loss_of_load_hours", sums.hours()},
                                     {"expected_unserved_kwh", sums.kwh()},
                                     {"expected_interruptions", sums.events()},
                                     {"mean_interruption_hours", sums.duration()}})
        json.update({{key, value.mean}, {key + "_error", jsonNumber(value.error)}});
    return json;
}

/// A load that the tally has figures for.
struct TalliedLoad {
    const char* section;
    std::string id;
    Carrier carrier;
    const ShortageSums& sums;
};

std::vector<TalliedLoad> talliedLoads(const Case& site, const AdequacyTally& tally) {
    std::vector<TalliedLoad> loads;
    for (size_t at = 0; at < tally.byLoad.size(); ++at) {
        if (at < site.loads.size())
            loads.push_back({"loads", site.loads[at].id, carrierOf(site, site.loads[at].bus), tally.byLoad[at]});
        else if (const FlexibleLoad& load = site.flexibleLoads[at - site.loads.size()]; load.mayMiss())
            loads.push_back({"flexible_loads", load.id, carrierOf(site, load.bus), tally.byLoad[at]});
    }
    return loads;
}

/// A sentence for each other carrier that goes short, each with a space before it.
std::string describeOtherCarriers(const Case& site, const AdequacyTally& tally, Json& json) {
    std::map<Carrier, double> unservedKwh;
    for (const TalliedLoad& load : talliedLoads(site, tally))
        if (!isElectric(load.carrier))
            unservedKwh[load.carrier] += load.sums.kwh().mean;
    std::string sentences;
    for (const auto& [carrier, kwh] : unservedKwh) {
        json["carriers"][keyOf(carrier)] = {{"expected_unserved_kwh", kwh}};
        if (kwh > 0)
            sentences += " " + phrase("Besides that, {} kWh of {} is not supplied.", shownMean({kwh, 0}),
                                      lowerCase(labelOf(carrier)));
    }
    return sentences;
}

void addLoadTable(Summariser& out, const AdequacyTally& tally, Json& json) {
    Table table{phrase("By load"),
                {{phrase("Load")},
                 {phrase("Loss of load (h)")},
                 {phrase("ENS (kWh)")},
                 {phrase("Interruptions")},
                 {phrase("Mean duration (h)")}}};
    for (const auto& [key, id, carrier, sums] : talliedLoads(out.base, tally)) {
        const std::string name = isElectric(carrier) ? id : phrase("{} ({})", id, lowerCase(labelOf(carrier)));
        std::vector<Cell>& row = table.rows.emplace_back(1, name);
        for (const Interval95& value : {sums.hours(), sums.kwh(), sums.events(), sums.duration()})
            row.emplace_back(shownMean(value) + " " + shownError(value));
        json[key][id] = intervalsToJson(sums);
    }
    if (table.rows.size() > 1 || !isAllElectric(out.base))
        out.addTable(table);
}

void addSpreadTable(Summariser& out, AdequacyTally tally, Json& json) {
    Table table{phrase("The spread between {}", samplesOf(out.base)),
                {{phrase("Of those sampled")}, {phrase("Loss of load (h)"), 1}, {phrase("ENS (kWh)"), 1}}};
    for (Values* years : {&tally.hoursByYear, &tally.kwhByYear})
        std::sort(years->begin(), years->end());
    for (const auto& [percent, label] : {std::pair{10, phrase("The best tenth are below")},
                                         {50, phrase("Median")},
                                         {90, phrase("One in 10 is above")},
                                         {99, phrase("One in 100 is above")},
                                         {100, phrase("The worst sampled")}}) {
        const size_t at = (tally.hoursByYear.size() - 1) * percent / 100;
        table.rows.push_back({label, tally.hoursByYear[at], tally.kwhByYear[at]});
        json["percentiles"][std::to_string(percent)] = {{"loss_of_load_hours", tally.hoursByYear[at]},
                                                        {"unserved_kwh", tally.kwhByYear[at]}};
    }
    table.note = phrase("{} of the {} have some loss of load.", formatPercent(shortYearsOf(tally) / tally.all.years()),
                        samplesOf(out.base));
    out.addTable(table);
}

/// The sets of one generator count together, since only chance tells them apart. Beyond the last of `causes` comes
/// what is lost with nothing failed.
std::string describeChiefCause(const Case& site, const std::vector<std::pair<std::string, std::string>>& causes,
                               const Values& kwhByCause) {
    std::vector<std::string> blames;
    Values kwh;
    for (int at = 0; at < countOf(kwhByCause); ++at) {
        const bool isAsset = at < countOf(causes);
        const int unit = isAsset && causes[at].first == "generators" ? generatorOfSet(site, causes[at].second) : -1;
        const bool isOneOfSeveral = unit >= 0 && site.generators[unit].count > 1;
        const std::string blame = isOneOfSeveral ? phrase("to failures of the sets of {}", site.generators[unit].id)
                                  : isAsset      ? phrase("to failures of {}", causes[at].second)
                                                 : phrase("with nothing failed");
        if (isOneOfSeveral && contains(blames, blame)) {
            kwh[positionOf(blames, blame)] += kwhByCause[at];
        } else {
            blames.push_back(blame);
            kwh.push_back(kwhByCause[at]);
        }
    }
    return phrase("{} of that energy is lost {}.", formatPercent(maxOf(kwh) / sumOf(kwh), 0),
                  blames[positionOf(kwh, maxOf(kwh))]);
}

/// Returns the name of the chief cause.
std::string addCauseTable(Summariser& out, const Case& site, const AdequacyTally& tally, Json& json) {
    auto causes = tally.causes;
    if (causes.empty()) {
        const SupplyTables tables(site, Simulator(site));
        for (const SupplyTables::Element& element : tables.elements)
            causes.emplace_back(element.section, element.id);
    }
    std::vector<int> order(tally.kwhByCause.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int left, int right) { return tally.kwhByCause[left] > tally.kwhByCause[right]; });
    Table table{phrase("What causes it"), {{phrase("Failed")}, {phrase("ENS (kWh)"), 2}, {phrase("Share (%)"), 1}}};
    json["causes"] = Json::array();
    for (const int at : order) {
        const bool isAsset = at < countOf(causes);
        const double kwh = tally.kwhByCause[at] / tally.all.years();
        if (kwh <= 0)
            break;
        table.rows.push_back({isAsset ? causes[at].second : phrase("Nothing: too little power, charge or fuel"), kwh,
                              100 * kwh / tally.all.kwh().mean});
        json["causes"].push_back({{"section", isAsset ? Json(causes[at].first) : Json()},
                                  {"asset", isAsset ? Json(causes[at].second) : Json()},
                                  {"unserved_kwh", kwh}});
    }
    table.note = phrase("Assets that are down together share a shortage by how much of it each could have made up.");
    if (hasTankInUse(site))
        table.note += " " + phrase("A tank that runs dry meanwhile is counted with what failed.");
    out.addTable(table);
    return table.rows.empty() ? "" : describeChiefCause(site, causes, tally.kwhByCause);
}

bool isMisjudgedByOldRelease(const Case& site) {
    const Features features = featuresOf(site);
    const std::array misjudged{Feature::StoreLosses, Feature::MustRun, Feature::Pins, Feature::PresetExchange,
                               Feature::UnlikeStores};
    return std::any_of(misjudged.begin(), misjudged.end(), [&](Feature feature) { return uses(features, feature); });
}

void noteAssumptions(Summariser& out, const AdequacyStudy& wanted, const AdequacyTally& tally) {
    if (const std::vector<std::string> typical = withTypicalFailures(out.base); !typical.empty())
        out.notes.push_back(
            phrase("These have the catalogue's typical failure rates, not field data: {}.", excerpt(join(typical))));
    Case site = out.base;
    const std::vector<std::string> unrated = assumeTypicalFailures(site);
    if (!unrated.empty())
        out.notes.push_back(
            wanted.assumesTypicalRates
                ? phrase("Warning: these have typical failure rates, not their own: {}.", excerpt(join(unrated)))
                : phrase("Warning: these have no failure rates, and so never fail: {}.", excerpt(join(unrated))));
    if (shortYearsOf(tally) == 0)
        out.notes.push_back(
            phrase("Warning: none of the sampled {} lost any load. That shows only that, at 95 %, fewer than {} do.",
                   samplesOf(site), formatPercent(std::min(1.0, 3 / tally.all.years()), 3)));
    else if (shortYearsOf(tally) < leastShortYears)
        out.notes.push_back(
            phrase("Warning: only {} of the sampled {} lost any load, so the intervals are rough. Sample more.",
                   shortYearsOf(tally), samplesOf(site)));
    else if (wanted.precision && !isPrecise(tally, *wanted.precision))
        out.notes.push_back(phrase("Warning: these years do not reach a precision of {}. Allow more.",
                                   formatPercent(*wanted.precision)));
    if (wanted.rule == StoreRule::BatteryFirst && !site.storage.empty() && !site.generators.empty() &&
        tally.kwhByCause.back() > 0.25 * sumOf(tally.kwhByCause))
        out.notes.push_back(phrase("Warning: much is lost with nothing failed, perhaps because the stores are emptied "
                                   "before the generators start. For a controller that plans ahead, run it again with "
                                   "the stores as the schedule has them."));
    if (tally.isOutdated && isMisjudgedByOldRelease(site))
        out.notes.push_back(
            phrase("Warning: release 1.1.0 sampled these, and misjudged stores' losses and their order, units that are "
                   "held on or off, and preset exchanges. Delete the study and run it again."));
    const auto isOutdated = [&](const auto& run) { return sampledBy(out.study, run.first).isOutdated; };
    if (!tally.isOutdated && std::any_of(out.study.runs.begin(), out.study.runs.end(), isOutdated))
        out.notes.push_back(
            phrase("Warning: the years that release 1.1.0 sampled are left out, since it misjudged this case."));
    out.notes.push_back(phrase("Sampled {}: {}, with seed {}. ± is the 95 % interval.", samplesOf(site),
                               formatFixed(tally.all.years(), 0), wanted.seed));
    for (const std::string& caveat : operatorCaveats(site, wanted.rule))
        out.notes.push_back(caveat);
}

/// The one whose hours are most often short, if it stands out.
std::string nameWorstMonth(const Time& time, const Values& hoursByMonth) {
    Values hours(12);
    const Calendar calendar(time);
    for (const Span month : calendar.months())
        hours[calendar.civil(month.begin).month - 1] += month.size() * time.stepHours();
    Values shares(12);
    for (size_t month = 0; month < shares.size(); ++month)
        shares[month] = hours[month] >= 7 * 24 ? hoursByMonth[month] / hours[month] : 0;
    return maxOf(shares) > 1.5 * sumOf(hoursByMonth) / time.hours()
               ? phrase("The worst month is {}.", monthName(positionOf(shares, maxOf(shares)) + 1))
               : "";
}

void summariseAdequacy(Summariser& out) {
    const auto& wanted = out.study.definition.as<AdequacyStudy>();
    const AdequacyTally tally = tallyOf(out.study);
    if (tally.all.years() == 0)
        return;
    const std::string span =
        isAYear(out.base) ? phrase("a year") : phrase("in the horizon of {} h", formatNumber(out.base.time.hours()));
    const auto figure = [&](const std::string& label, const Interval95& value, const std::string& unit,
                            const std::string& each) {
        return Figure{label, shownMean(value), unit, shownError(value) + " " + each};
    };
    out.figures = {figure(phrase("Loss of load"), tally.all.hours(), "h", span),
                   figure(phrase("Expected ENS"), tally.all.kwh(), "kWh", span),
                   figure(phrase("Interruptions"), tally.all.events(), "", span),
                   figure(phrase("Mean duration"), tally.all.duration(), "h", phrase("for each interruption"))};
    Json json = intervalsToJson(tally.all);
    json["years"] = tally.hoursByYear.size();
    addLoadTable(out, tally, json);
    addSpreadTable(out, tally, json);
    const std::string cause = addCauseTable(out, out.base, tally, json);
    Values byMonth(12);
    for (size_t at = 0; at < tally.hoursByTime.size(); ++at)
        byMonth[at / 24] += tally.hoursByTime[at] / tally.all.years();
    json["loss_of_load_hours_by_month"] = byMonth;
    const auto withError = [](const Interval95& value) { return shownMean(value) + " " + shownError(value); };
    out.headline =
        trimmed(phrase("{} is expected to be lost for {} h {}, with {} kWh not supplied.",
                       isAllElectric(out.base) ? phrase("Load") : phrase("Electric load"), withError(tally.all.hours()),
                       span, withError(tally.all.kwh())) +
                " " + cause +
                (shortYearsOf(tally) >= 10 * leastShortYears ? " " + nameWorstMonth(out.base.time, byMonth) : ""));
    out.headline = trimmed(out.headline + describeOtherCarriers(out.base, tally, json));
    noteAssumptions(out, wanted, tally);
    out.addDetails = [json](Json& whole) { whole.update(json); };
}

Json writeAdequacy(const StudyDefinition& definition) {
    const auto& wanted = definition.as<AdequacyStudy>();
    return {{"years", wanted.years},
            {"seed", wanted.seed},
            {"precision", jsonNumber(wanted.precision)},
            {"rule", storeRuleNames()[static_cast<size_t>(wanted.rule)].key},
            {"typical_rates", wanted.assumesTypicalRates}};
}

StudyDefinition readAdequacy(const Json& json) {
    return AdequacyStudy{json.at("years"), json.at("seed"), optionalNumber(json.at("precision")),
                         fromKey<StoreRule>(keysOf(storeRuleNames()), json.at("rule")), json.at("typical_rates")};
}

} // namespace

const std::vector<Named>& storeRuleNames() {
    static const std::vector<Named> names{{"standby", phrase("Kept full, on standby")},
                                          {"battery-first", phrase("Used before generators")},
                                          {"scheduled", phrase("As the schedule has them")}};
    return names;
}

AdequacyTally tallyOf(const Study& study) {
    // Years that the old release misjudged are not mixed with new ones.
    const bool keepsApart = isMisjudgedByOldRelease(study.base());
    AdequacyTally tally;
    AdequacyTally misjudged;
    const int batches = countOf(batchesOf(study));
    for (int run = 0; run < batches; ++run)
        if (const AdequacyTally batch = sampledBy(study, run); batch.years() > 0)
            (keepsApart && batch.isOutdated ? misjudged : tally).add(batch);
    return tally.years() > 0 ? tally : misjudged;
}

const StudyKind& AdequacyStudy::kind() {
    static const StudyKind kind{.key = "adequacy",
                                .title = phrase("Adequacy"),
                                .question =
                                    phrase("With random failures, how many hours and kWh of load are lost in a year?"),
                                .plan = planAdequacy,
                                .summarise = summariseAdequacy,
                                .read = readAdequacy,
                                .write = writeAdequacy,
                                .stopsEarly = true};
    return kind;
}

} // namespace mgs
