#include "core/studies/kinds/faults.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/carriers.h"
#include "core/model/fields.h"
#include "core/model/sets.h"
#include "core/studies/kinds/sudden_faults.h"
#include "core/studies/study_summary.h"
#include "core/summary/result_tables.h"

namespace mgs {
namespace {

/// Probabilities that are meant to add up to 1 may miss it by rounding, either way.
constexpr double negligibleProbability = 1e-12;
constexpr double probabilitySumSlack = 1e-9;

/// For each scenario. No fault comes first, and has what the faults leave.
Values scenarioProbabilities(const FaultStudy& definition) {
    Values probabilities{1};
    for (const Fault& fault : definition.faults) {
        probabilities.push_back(fault.probability);
        probabilities.front() = std::max(0.0, probabilities.front() - fault.probability);
    }
    return probabilities;
}

/// Each expectation is Σ probability × the scenario's figure. None is set while a scenario that matters has no figures.
void setExpectations(FaultOutcome& outcome, const Study& study) {
    double cost = 0;
    double unservedKwh = 0;
    double shareOfTime = 0;
    double anyLoss = 0;
    for (int run = 0; run < countOf(outcome.probabilities); ++run) {
        const double probability = outcome.probabilities[run];
        const ResultSummary* result = study.good(run);
        if (result == nullptr && probability >= negligibleProbability)
            return;
        if (result == nullptr)
            continue;
        cost += probability * result->accounts.fullCost();
        unservedKwh += probability * result->accounts.unservedKwh;
        shareOfTime += probability * result->lossOfLoadHours / study.base().time.hours();
        if (result->lossOfLoadHours > 0)
            anyLoss += probability;
    }
    outcome.expectedCost = cost;
    outcome.expectedUnservedKwh = unservedKwh;
    outcome.lossOfLoadProbability = shareOfTime;
    outcome.anyLossProbability = anyLoss;
}

AssetRisk& riskEntryOf(const AssetName& asset, std::vector<AssetRisk>& risks) {
    for (AssetRisk& risk : risks)
        if (risk.asset == asset)
            return risk;
    return risks.emplace_back(AssetRisk{asset});
}

std::vector<AssetRisk> rankedRisks(const FaultStudy& definition, const Study& study) {
    std::vector<AssetRisk> risks;
    const ResultSummary* normal = study.good(0);
    if (normal == nullptr)
        return risks;
    for (int at = 0; at < countOf(definition.faults); ++at) {
        const Fault& fault = definition.faults[at];
        const ResultSummary* faulted = study.good(definition.forewarnedRunOf(at));
        if (faulted == nullptr)
            continue;
        const double probabilityEach = fault.probability / countOf(fault.assets);
        for (const AssetName& asset : fault.assets) {
            AssetRisk& risk = riskEntryOf(asset, risks);
            risk.cost += probabilityEach * (faulted->accounts.netCost() - normal->accounts.netCost());
            risk.unservedKwh += probabilityEach * (faulted->accounts.unservedKwh - normal->accounts.unservedKwh);
        }
    }
    std::stable_sort(risks.begin(), risks.end(),
                     [](const AssetRisk& left, const AssetRisk& right) { return left.cost > right.cost; });
    return risks;
}

} // namespace

FaultOutcome outcomeOf(const FaultStudy& definition, const Study& study) {
    FaultOutcome outcome;
    outcome.probabilities = scenarioProbabilities(definition);
    setExpectations(outcome, study);
    outcome.risks = rankedRisks(definition, study);
    return outcome;
}

namespace {

void checkFault(const Fault& fault, const Case& base, const std::vector<AssetName>& fallible) {
    const std::string name = describeFault(fault);
    const bool areAllKnown = std::all_of(fault.assets.begin(), fault.assets.end(),
                                         [&](const AssetName& asset) { return contains(fallible, asset); });
    if (fault.assets.empty() || !areAllKnown)
        throw InputError(phrase("Fault {}: choose assets of this case.", name));
    const int last = fault.lastStep(base.time);
    if (fault.fromStep < 1 || last < fault.fromStep || last > base.time.steps)
        throw InputError(phrase("Fault {}: its steps must lie within 1 to {}. Correct them.", name, base.time.steps));
    if (std::isnan(fault.probability) || fault.probability < 0)
        throw InputError(phrase("Fault {}: a probability cannot be negative. Correct it.", name));
}

void checkFaultStudy(const FaultStudy& study, const Case& base) {
    if (study.faults.empty())
        throw InputError(phrase("There are no faults. Add at least one."));
    const std::vector<AssetName> fallible = fallibleAssets(base);
    double total = 0;
    for (const Fault& fault : study.faults) {
        checkFault(fault, base, fallible);
        total += fault.probability;
    }
    if (total > 1 + probabilitySumSlack)
        throw InputError(phrase("The probabilities add up to {}, which is above 1. Lower them.", formatNumber(total)));
    if (study.sudden && isRule(base.solver.method))
        throw InputError(phrase("A rule has no warning of any fault, so its plain fault study already shows that. "
                                "Choose the exact method to compare the two."));
}

std::vector<PlannedRun> planFaults(const Study& whole) {
    const auto& study = whole.definition.as<FaultStudy>();
    checkFaultStudy(study, whole.base());
    std::vector<PlannedRun> runs{{phrase("No fault")}};
    const auto unfaulted = study.sudden ? std::make_shared<const Case>(whole.base()) : nullptr;
    for (const Fault& fault : study.faults) {
        // To be compared with a sudden fault, a forewarned one must release the reserve as that does.
        const bool releasesReserve = study.sudden;
        PlannedRun run{describeFault(fault),
                       [fault, releasesReserve](Case& site) { applyFault(site, fault, releasesReserve); }};
        if (study.sudden)
            run.method = [fault, unfaulted](const Case& site, const SolveOptions& options) {
                return solveForewarned(site, *unfaulted, fault, options);
            };
        runs.push_back(run);
    }
    if (study.sudden) {
        const std::vector<PlannedRun> sudden = planSuddenFaults(study);
        runs.insert(runs.end(), sudden.begin(), sudden.end());
    }
    return runs;
}

/// Whether a fault lasts so near the horizon's end that the stores may have no time to fill again.
bool hasLateFault(const FaultStudy& study, const Time& time) {
    constexpr double lateHours = 6;
    return std::any_of(study.faults.begin(), study.faults.end(), [&](const Fault& fault) {
        return fault.toStep == 0 || fault.toStep > time.steps - time.stepsIn(lateHours);
    });
}

/// What the rules of the case do to a fault's figures, where they do.
void noteSideEffects(Summariser& out, const FaultStudy& study) {
    const ResultSummary* normal = out.study.good(0);
    if (normal == nullptr)
        return;
    const double leastWithNoFault = normal->objective - normal->gap.value_or(0) * std::abs(normal->objective);
    bool anyGains = false;
    bool anySheds = false;
    for (int run = 1; run < countOf(out.plan); ++run) {
        const ResultSummary* result = out.study.good(run);
        if (result == nullptr)
            continue;
        anyGains |= result->objective < leastWithNoFault - smallestShownMoney;
        anySheds |= result->accounts.unservedOfAllCarriersKwh() >
                    normal->accounts.unservedOfAllCarriersKwh() + smallestShownKwh;
    }
    if (anyGains)
        out.notes.push_back(
            phrase("Warning: some faults show as a gain. A fault also frees the case of rules that cost money: a "
                   "failed unit's own, a failed store's final charge, and any reserve that is released."));
    if (!anySheds || !hasLateFault(study, out.base.time))
        return;
    for (const Storage& store : out.base.storage) {
        const double finalSoc = store.finalSoc.value_or(store.initialSoc);
        if (store.cyclic)
            out.notes.push_back(phrase("{} must still end where it began after a late fault, even if load is shed for "
                                       "that.",
                                       store.id));
        else if (finalSoc > store.minSoc)
            out.notes.push_back(phrase("{} must still end at {} after a late fault, even if load is shed for that. "
                                       "Lower its final state of charge to let it be emptied.",
                                       store.id, formatPercent(finalSoc, 0)));
    }
}

/// Says of each generator that loses some of its sets that it has more.
void noteOtherSets(Summariser& out, const FaultStudy& study) {
    for (const Generator& unit : out.base.generators) {
        const std::vector<std::string> ids = setIdsOf(unit);
        const auto takesSome = [&](const Fault& fault) {
            const auto lost = std::count_if(ids.begin(), ids.end(), [&](const std::string& id) {
                return contains(fault.assets, AssetName{"generators", id});
            });
            return lost > 0 && lost < unit.count;
        };
        if (std::any_of(study.faults.begin(), study.faults.end(), takesSome))
            out.notes.push_back(phrase("{} has {} sets. A scenario loses only those that it names, and its "
                                       "probability is not multiplied by their number.",
                                       excerpt(unit.id), unit.count));
    }
}

/// A fault's cost is the difference of two whole horizons, so their gaps may be large beside it. That is worth a
/// warning from a tenth of the greatest such cost.
void warnOfGaps(Summariser& out, int scenarios) {
    const ResultSummary* normal = out.study.good(0);
    const Objective objective = out.base.settings.objective;
    const bool objectiveIsMoney = objective != Objective::Emissions && objective != Objective::Losses;
    if (normal == nullptr || !objectiveIsMoney)
        return;
    double widestGap = 0;
    double greatestExtraCost = 0;
    for (int run = 0; run < scenarios; ++run) {
        const ResultSummary* result = out.study.good(run);
        if (result == nullptr)
            continue;
        widestGap = std::max(widestGap, result->objective - result->bound.value_or(result->objective));
        greatestExtraCost = std::max(greatestExtraCost, result->objective - normal->objective);
    }
    if (widestGap > std::max(0.5, 0.1 * greatestExtraCost))
        out.notes.push_back(phrase("Warning: the runs' gaps leave each fault's extra cost uncertain by up to {}, where "
                                   "the greatest is {}. Ask for a smaller gap, or study a shorter horizon.",
                                   out.amount(widestGap), out.amount(greatestExtraCost)));
}

/// Empty if no fault costs anything.
std::string describeDearestFault(const Summariser& out, const FaultStudy& study) {
    const ResultSummary* normal = out.study.good(0);
    std::vector<int> forewarned = out.rankedBy(fullCostOf);
    std::erase_if(forewarned, [&](int run) { return run == 0 || run > countOf(study.faults); });
    if (normal == nullptr || forewarned.empty())
        return {};
    const Accounts& dearest = out.study.good(forewarned.back())->accounts;
    const double extraCost = dearest.fullCost() - normal->accounts.fullCost();
    if (extraCost < smallestShownMoney)
        return {};
    const double penalty = dearest.costs.unserved - normal->accounts.costs.unserved;
    std::string ofPenalty;
    if (penalty >= smallestShownMoney)
        ofPenalty =
            phrase(", counting a penalty of {} for {} kWh{} not supplied", out.amount(penalty),
                   formatFixed(dearest.unservedOfAllCarriersKwh() - normal->accounts.unservedOfAllCarriersKwh(), 1),
                   isAllElectric(out.base) ? "" : phrase(" of all carriers"));
    return phrase("The dearest fault ({}) adds {} if it happens{}.",
                  describeFault(study.faults[forewarned.back() - 1], out.base.time), out.amount(extraCost), ofPenalty);
}

std::string faultHeadline(const Summariser& out, const FaultStudy& study, const FaultOutcome& outcome) {
    if (!outcome.expectedCost || !outcome.expectedUnservedKwh || outcome.risks.empty())
        return {};
    const AssetRisk& greatest = outcome.risks.front();
    std::vector<std::string> sentences{
        greatest.cost > smallestShownMoney ? phrase("The greatest risk is {}.", greatest.asset.id)
                                           : phrase("No fault raises the expected cost."),
        describeDearestFault(out, study),
        phrase("Weighted by probability, and with faults known in advance, {} of operation are expected to cost "
               "{}, with {} kWh{} not supplied.",
               describeDuration(out.base.time.hours()), out.amount(*outcome.expectedCost),
               formatFixed(*outcome.expectedUnservedKwh, 1),
               isAllElectric(out.base) ? "" : " " + phrase("of electricity"))};
    std::erase(sentences, "");
    return join(sentences, " ");
}

std::string describeForesight(const FaultStudy& study) {
    if (study.sudden)
        return phrase("A forewarned fault is known in advance. Without warning, the schedule holds until the "
                      "fault, no further generator starts in its first step, and the rest is planned again. "
                      "In both, no reserve is held while the fault lasts. What is planned again is checked, "
                      "but not proven the cheapest.");
    return phrase("Each scenario is solved with its fault known in advance, so a sudden fault would cost "
                  "at least this much.");
}

std::vector<Figure> expectationFigures(const Summariser& out, const FaultOutcome& outcome) {
    std::string costWithNoFault;
    std::string unservedWithNoFault;
    if (const ResultSummary* normal = out.study.good(0)) {
        costWithNoFault = phrase("{} with no fault", formatFixed(normal->accounts.fullCost(), 2));
        unservedWithNoFault = phrase("{} with no fault", formatFixed(normal->accounts.unservedKwh, 1));
    }
    const double shareOfTime = outcome.lossOfLoadProbability.value_or(0);
    const int decimals = shareOfTime > 0 && shareOfTime < 1e-3 ? 5 : 2;
    return {{phrase("Expected cost"), fixedOrDash(outcome.expectedCost, 2), out.base.currency, costWithNoFault},
            {phrase("Expected ENS"), fixedOrDash(outcome.expectedUnservedKwh, 1), "kWh", unservedWithNoFault},
            {phrase("Loss-of-load probability"), fixedOrDash(outcome.lossOfLoadProbability, decimals, 100), "%",
             phrase("of the time")},
            {phrase("Chance of any shedding"), fixedOrDash(outcome.anyLossProbability, 1, 100), "%",
             phrase("within the horizon")}};
}

/// The runs without warning are no scenarios, so their rows are cut off.
void addScenarioTable(Summariser& out, const FaultStudy& study, const Values& probabilities) {
    const auto percentOf = [&](int run, const ResultSummary&) {
        return run < countOf(probabilities) ? 100 * probabilities[run] : 0;
    };
    const RunColumn probability{"", {phrase("Probability (%)"), 2}, percentOf};
    std::vector<RunColumn> columns{probability, out.measure("total_cost"), out.measure("fuel"),
                                   out.measure("unserved_kwh")};
    for (const Carrier carrier : carriersOf(out.base))
        if (!isElectric(carrier))
            columns.push_back(
                {fmt::format("unserved_{}_kwh", keyOf(carrier)),
                 {phrase("{} unmet (kWh)", labelOf(carrier)), 1},
                 [carrier](int, const ResultSummary& result) { return result.accounts.of(carrier).unservedKwh; }});
    Table& table = out.addRunTable(phrase("Scenarios"), phrase("Out of service"), columns);
    table.rows.resize(probabilities.size());
    for (int at = 0; at < countOf(study.faults); ++at)
        table.rows[study.forewarnedRunOf(at)].front() = describeFault(study.faults[at], out.base.time);
}

void addRisks(Summariser& out, const std::vector<AssetRisk>& risks) {
    Table table{phrase("Assets ranked by risk"),
                {{phrase("Asset")},
                 {phrase("Kind")},
                 out.money(phrase("Expected extra cost")),
                 {phrase("Expected extra ENS (kWh)"), 2}}};
    for (const AssetRisk& risk : risks)
        table.rows.push_back({risk.asset.id, section(risk.asset.section).singular, risk.cost, risk.unservedKwh});
    const ResultSummary* normal = out.study.good(0);
    if (normal != nullptr && normal->accounts.ageing > smallestShownMoney)
        table.note = phrase("The extra cost also counts the change in ageing, which operating cost leaves out.");
    out.addTable(table);
    out.addDetails = [risks](Json& json) {
        json["risks"] = Json::array();
        for (const AssetRisk& risk : risks)
            json["risks"].push_back({{"section", risk.asset.section},
                                     {"asset", risk.asset.id},
                                     {"cost", risk.cost},
                                     {"unserved_kwh", risk.unservedKwh}});
    };
}

void summariseFaults(Summariser& out) {
    const auto& study = out.study.definition.as<FaultStudy>();
    const FaultOutcome outcome = outcomeOf(study, out.study);
    out.headline = faultHeadline(out, study, outcome);
    out.notes.push_back(describeForesight(study) + " " + phrase("The rest of the probability is that of no fault."));
    noteOtherSets(out, study);
    noteSideEffects(out, study);
    warnOfGaps(out, countOf(outcome.probabilities));
    out.findings = {{"expected_cost", outcome.expectedCost},
                    {"expected_unserved_kwh", outcome.expectedUnservedKwh},
                    {"loss_of_load_probability", outcome.lossOfLoadProbability},
                    {"any_loss_probability", outcome.anyLossProbability}};
    out.figures = expectationFigures(out, outcome);
    for (int run = 0; run < countOf(outcome.probabilities); ++run)
        out.runFindings[run].push_back({"probability", outcome.probabilities[run]});
    if (study.sudden)
        summariseSuddenFaults(out, study);
    addScenarioTable(out, study, outcome.probabilities);
    addRisks(out, outcome.risks);
}

Json writeFaults(const StudyDefinition& definition) {
    Json faults = Json::array();
    for (const Fault& fault : definition.as<FaultStudy>().faults) {
        Json assets = Json::array();
        for (const AssetName& asset : fault.assets)
            assets.push_back({{"section", asset.section}, {"id", asset.id}});
        faults.push_back({{"assets", assets},
                          {"probability", fault.probability},
                          {"from_step", fault.fromStep},
                          {"to_step", fault.toStep}});
    }
    Json json{{"faults", faults}};
    const auto& study = definition.as<FaultStudy>();
    if (study.sudden)
        json.update({{"sudden", true}, {"worst_hours", study.worstHours}});
    return json;
}

StudyDefinition readFaults(const Json& json) {
    FaultStudy study{{}, json.value("sudden", false), json.value("worst_hours", FaultStudy().worstHours)};
    for (const Json& item : json.at("faults")) {
        Fault fault{{}, item.at("probability"), item.at("from_step"), item.at("to_step")};
        for (const Json& asset : item.at("assets"))
            fault.assets.push_back({asset.at("section"), asset.at("id")});
        study.faults.push_back(fault);
    }
    return study;
}

} // namespace

const StudyKind& FaultStudy::kind() {
    static const StudyKind kind{
        .key = "outages",
        .title = phrase("Faults"),
        .question = phrase("What does losing a unit, a line or the grid cost, and which asset is the greatest risk?"),
        .plan = planFaults,
        .summarise = summariseFaults,
        .read = readFaults,
        .write = writeFaults};
    return kind;
}

} // namespace mgs
