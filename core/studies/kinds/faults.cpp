#include "core/studies/kinds/faults.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/fields.h"
#include "core/studies/kinds/sudden_faults.h"
#include "core/studies/study_summary.h"
#include "core/summary/result_tables.h"

namespace mgs {
namespace {

std::vector<AssetName> matches(const Case& site, const std::string& name) {
    std::vector<AssetName> found = fallibleAssets(site);
    std::erase_if(found,
                  [&](const AssetName& asset) { return asset.id != name && asset.section + "." + asset.id != name; });
    return found;
}

} // namespace

std::vector<AssetName> fallibleAssets(const Case& site) {
    std::vector<AssetName> assets;
    forEachKind([&](FallibleKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset))
                assets.push_back({kind.key, asset.id});
    });
    return assets;
}

std::string listedName(const AssetName& asset) {
    return phrase("{} ({})", excerpt(asset.id), lowerCase(section(asset.section).singular));
}

std::vector<Fault> allSingleFaults(const Case& site, double probability) {
    std::vector<Fault> faults;
    const std::vector<AssetName> assets = fallibleAssets(site);
    faults.reserve(assets.size());
    for (const AssetName& asset : assets)
        faults.push_back({{asset}, std::min(probability, 1.0 / countOf(assets))});
    return faults;
}

Fault parseFault(const Case& site, const std::string& text, double probability) {
    Fault fault{{}, probability};
    std::string names = text;
    if (const size_t at = text.rfind('@'); at != std::string::npos && matches(site, text).empty()) {
        const std::vector<std::string> ends = split(text.substr(at + 1), '-');
        const OptionalNumber first = parseNumber(ends.front());
        const OptionalNumber last = parseNumber(ends.back());
        if (ends.size() > 2 || !first || !last || std::min(*first, *last) < 1 || std::max(*first, *last) > 1e9)
            throw InputError(phrase("\"{}\" does not end in steps. Write them like G1@7-12.", excerpt(text)));
        fault.fromStep = static_cast<int>(*first);
        fault.toStep = static_cast<int>(*last);
        names = text.substr(0, at);
    }
    for (const std::string& name : matches(site, names).empty() ? split(names, '+') : std::vector{names}) {
        const std::vector<AssetName> found = matches(site, trimmed(name));
        if (found.size() > 1)
            throw InputError(phrase("Several assets are called \"{}\". Say which, as in {}.{}.", excerpt(name),
                                    found.front().section, found.front().id));
        if (found.empty()) {
            std::vector<std::string> known;
            for (const AssetName& asset : fallibleAssets(site))
                known.push_back(asset.id);
            throw InputError(
                phrase("No generator, renewable, store, line or grid is called \"{}\". Did you mean \"{}\"?",
                       excerpt(name), nearest(name, known)));
        }
        fault.assets.push_back(found.front());
    }
    return fault;
}

std::string describeFault(const Fault& fault) {
    std::vector<std::string> names;
    names.reserve(fault.assets.size());
    for (const AssetName& asset : fault.assets)
        names.push_back(asset.id);
    if (fault.toStep > 0)
        return phrase("{}, steps {}–{}", join(names, " + "), fault.fromStep, fault.toStep);
    return fault.fromStep > 1 ? phrase("{}, from step {}", join(names, " + "), fault.fromStep) : join(names, " + ");
}

std::string describeFault(const Fault& fault, const Time& time) {
    const int steps = (fault.toStep > 0 ? fault.toStep : time.steps) - fault.fromStep + 1;
    const std::string names = describeFault({fault.assets});
    return steps == time.steps ? names
                               : phrase("{}, {} h from {}", names, formatNumber(steps * time.stepHours()),
                                        Calendar(time).label(fault.fromStep - 1));
}

FaultOutcome outcomeOf(const FaultStudy& definition, const Study& study) {
    FaultOutcome outcome{{1}, 0.0, 0.0, 0.0, 0.0, {}};
    for (const Fault& fault : definition.faults) {
        outcome.probabilities.push_back(fault.probability);
        outcome.probabilities.front() = std::max(0.0, outcome.probabilities.front() - fault.probability);
    }
    bool known = true;
    for (int run = 0; run < countOf(outcome.probabilities); ++run) {
        const double probability = outcome.probabilities[run];
        const ResultSummary* result = study.good(run);
        known &= result != nullptr || probability < 1e-12;
        if (result == nullptr)
            continue;
        const double hours = result->lossOfLoadHours;
        *outcome.expectedCost += probability * result->accounts.fullCost();
        *outcome.expectedUnservedKwh += probability * result->accounts.unservedKwh;
        *outcome.lossOfLoadProbability += probability * hours / study.base().time.hours();
        *outcome.anyLossProbability += hours > 0 ? probability : 0;
        if (run == 0 || study.good(0) == nullptr)
            continue;
        const std::vector<AssetName>& assets = definition.faults[run - 1].assets;
        for (const AssetName& asset : assets) {
            auto risk = std::find_if(outcome.risks.begin(), outcome.risks.end(),
                                     [&](const AssetRisk& each) { return each.asset == asset; });
            if (risk == outcome.risks.end())
                risk = outcome.risks.insert(risk, {asset});
            risk->cost +=
                probability / countOf(assets) * (result->accounts.netCost() - study.good(0)->accounts.netCost());
            risk->unservedKwh +=
                probability / countOf(assets) * (result->accounts.unservedKwh - study.good(0)->accounts.unservedKwh);
        }
    }
    if (!known)
        outcome.expectedCost = outcome.expectedUnservedKwh = outcome.lossOfLoadProbability =
            outcome.anyLossProbability = std::nullopt;
    std::stable_sort(outcome.risks.begin(), outcome.risks.end(),
                     [](const AssetRisk& left, const AssetRisk& right) { return left.cost > right.cost; });
    return outcome;
}

namespace {

std::vector<PlannedRun> planFaults(const Study& whole) {
    const auto& study = whole.definition.as<FaultStudy>();
    const Case& base = whole.base();
    if (study.faults.empty())
        throw InputError(phrase("There are no faults. Add at least one."));
    std::vector<PlannedRun> runs{{phrase("No fault")}};
    const std::vector<AssetName> known = fallibleAssets(base);
    const auto unfaulted = study.sudden ? std::make_shared<const Case>(base) : nullptr;
    double total = 0;
    for (const Fault& fault : study.faults) {
        const int last = fault.toStep == 0 ? base.time.steps : fault.toStep;
        const std::string name = describeFault(fault);
        if (fault.assets.empty() || std::any_of(fault.assets.begin(), fault.assets.end(),
                                                [&](const AssetName& asset) { return !contains(known, asset); }))
            throw InputError(phrase("Fault {}: choose assets of this case.", name));
        if (fault.fromStep < 1 || last < fault.fromStep || last > base.time.steps)
            throw InputError(
                phrase("Fault {}: its steps must lie within 1 to {}. Correct them.", name, base.time.steps));
        if (!(fault.probability >= 0))
            throw InputError(phrase("Fault {}: a probability cannot be negative. Correct it.", name));
        total += fault.probability;
        runs.push_back({name, [fault, releases = study.sudden](Case& site) { applyFault(site, fault, releases); }});
        if (study.sudden)
            runs.back().method = [fault, unfaulted](const Case& site, const SolveOptions& options) {
                return solveForewarned(site, *unfaulted, fault, options);
            };
    }
    if (total > 1 + 1e-9)
        throw InputError(phrase("The probabilities add up to {}, which is above 1. Lower them.", formatNumber(total)));
    if (study.sudden && isRule(base.solver.method))
        throw InputError(phrase("A rule has no warning of any fault, so its plain fault study already shows that. "
                                "Choose the exact method to compare the two."));
    for (const PlannedRun& run : study.sudden ? planSuddenFaults(study) : std::vector<PlannedRun>())
        runs.push_back(run);
    return runs;
}

/// What the rules of the case do to a fault's figures, where they do.
void noteSideEffects(Summariser& out) {
    const ResultSummary* normal = out.study.good(0);
    bool gains = false;
    bool sheds = false;
    for (int run = 1; run < countOf(out.plan) && normal != nullptr; ++run)
        if (const ResultSummary* result = out.study.good(run)) {
            gains |=
                result->objective < normal->objective - normal->gap.value_or(0) * std::abs(normal->objective) - 5e-3;
            sheds |= result->accounts.unservedKwh > normal->accounts.unservedKwh + 0.05;
        }
    if (gains)
        out.notes.push_back(
            phrase("Warning: some faults show as a gain. A fault also frees the case of rules that cost money: a "
                   "failed unit's own, a failed store's final charge, and any reserve that is released."));
    const std::vector<Fault>& faults = out.study.definition.as<FaultStudy>().faults;
    if (sheds && std::any_of(faults.begin(), faults.end(), [&](const Fault& fault) {
            return fault.toStep == 0 || fault.toStep > out.base.time.steps - out.base.time.stepsIn(6);
        }))
        for (const Storage& store : out.base.storage)
            if (store.finalSoc.value_or(store.initialSoc) > store.minSoc)
                out.notes.push_back(phrase("{} must still end at {} after a late fault, even if load is shed for that. "
                                           "Lower its final state of charge to let it be emptied.",
                                           store.id, formatPercent(store.finalSoc.value_or(store.initialSoc), 0)));
}

/// A fault's cost is the difference of two whole horizons, so their gaps may be large beside it.
void warnOfGaps(Summariser& out, int runs) {
    const ResultSummary* normal = out.study.good(0);
    double widest = 0;
    double greatest = 0;
    for (int run = 0; run < runs && normal != nullptr; ++run)
        if (const ResultSummary* result = out.study.good(run)) {
            widest = std::max(widest, result->objective - result->bound.value_or(result->objective));
            greatest = std::max(greatest, result->objective - normal->objective);
        }
    if (widest > std::max(0.5, 0.1 * greatest) && out.base.settings.objective != Objective::Emissions &&
        out.base.settings.objective != Objective::Losses)
        out.notes.push_back(phrase("Warning: the runs' gaps leave each fault's extra cost uncertain by up to {}, where "
                                   "the greatest is {}. Ask for a smaller gap, or study a shorter horizon.",
                                   out.amount(widest), out.amount(greatest)));
}

/// A sentence and a space, or nothing if no fault costs anything.
std::string describeWorstFault(const Summariser& out, const FaultStudy& study) {
    const ResultSummary* normal = out.study.good(0);
    std::vector<int> runs = out.rankedBy(fullCostOf);
    std::erase_if(runs, [&](int run) { return run == 0 || run > countOf(study.faults); });
    if (normal == nullptr || runs.empty())
        return {};
    const Accounts& worst = out.study.good(runs.back())->accounts;
    const double extra = worst.fullCost() - normal->accounts.fullCost();
    const double penalty = worst.costs.unserved - normal->accounts.costs.unserved;
    if (extra < 5e-3)
        return {};
    return phrase("The dearest fault ({}) adds {} if it happens{}.",
                  describeFault(study.faults[runs.back() - 1], out.base.time), out.amount(extra),
                  penalty < 5e-3 ? ""
                                 : phrase(", counting a penalty of {} for {} kWh not supplied", out.amount(penalty),
                                          formatFixed(worst.unservedKwh - normal->accounts.unservedKwh, 1))) +
           " ";
}

void summariseFaults(Summariser& out) {
    const auto& faults = out.study.definition.as<FaultStudy>();
    const FaultOutcome outcome = outcomeOf(faults, out.study);
    out.notes.push_back(
        (faults.sudden ? phrase("A forewarned fault is known in advance. Without warning, the schedule holds until the "
                                "fault, no further generator starts in its first step, and the rest is planned again. "
                                "In both, no reserve is held while the fault lasts. What is planned again is checked, "
                                "but not proven the cheapest.")
                       : phrase("Each scenario is solved with its fault known in advance, so a sudden fault would cost "
                                "at least this much.")) +
        " " + phrase("The rest of the probability is that of no fault."));
    if (outcome.expectedCost && outcome.expectedUnservedKwh && !outcome.risks.empty())
        out.headline =
            (outcome.risks.front().cost > 5e-3 ? phrase("The greatest risk is {}.", outcome.risks.front().asset.id)
                                               : phrase("No fault raises the expected cost.")) +
            " " + describeWorstFault(out, faults) +
            phrase("Weighted by probability, and with faults known in advance, {} of operation are expected to cost "
                   "{}, with {} kWh not supplied.",
                   describeDuration(out.base.time.hours()), out.amount(*outcome.expectedCost),
                   formatFixed(*outcome.expectedUnservedKwh, 1));
    noteSideEffects(out);
    warnOfGaps(out, countOf(outcome.probabilities));
    out.findings = {{"expected_cost", outcome.expectedCost},
                    {"expected_unserved_kwh", outcome.expectedUnservedKwh},
                    {"loss_of_load_probability", outcome.lossOfLoadProbability},
                    {"any_loss_probability", outcome.anyLossProbability}};
    const auto isTiny = [](double probability) { return probability > 0 && probability < 1e-3; };
    const auto unfaulted = [&](const std::function<double(const Accounts&)>& of, int decimals) {
        return out.study.good(0) != nullptr
                   ? phrase("{} with no fault", formatFixed(of(out.study.good(0)->accounts), decimals))
                   : "";
    };
    out.figures = {
        {phrase("Expected cost"), fixedOrDash(outcome.expectedCost, 2), out.base.currency,
         unfaulted(&Accounts::fullCost, 2)},
        {phrase("Expected ENS"), fixedOrDash(outcome.expectedUnservedKwh, 1), "kWh",
         unfaulted(&Accounts::unservedKwh, 1)},
        {phrase("Loss-of-load probability"),
         fixedOrDash(outcome.lossOfLoadProbability, isTiny(outcome.lossOfLoadProbability.value_or(0)) ? 5 : 2, 100),
         "%", phrase("of the time")},
        {phrase("Chance of any shedding"), fixedOrDash(outcome.anyLossProbability, 1, 100), "%",
         phrase("within the horizon")}};
    std::vector<RunColumn> columns = out.measures();
    columns.resize(3);
    columns.insert(columns.begin(), {"", {phrase("Probability (%)"), 2}, [&](int run, const ResultSummary&) {
                                         return run < countOf(outcome.probabilities) ? 100 * outcome.probabilities[run]
                                                                                     : 0;
                                     }});
    for (int run = 0; run < countOf(outcome.probabilities); ++run)
        out.runFindings[run].push_back({"probability", outcome.probabilities[run]});
    if (faults.sudden)
        summariseSuddenFaults(out, faults);
    Table& scenarios = out.addRunTable(phrase("Scenarios"), phrase("Out of service"), columns);
    scenarios.rows.resize(outcome.probabilities.size());
    for (size_t at = 0; at < faults.faults.size(); ++at)
        scenarios.rows[at + 1].front() = describeFault(faults.faults[at], out.base.time);
    Table risks{phrase("Assets ranked by risk"),
                {{phrase("Asset")},
                 {phrase("Kind")},
                 out.money(phrase("Expected extra cost")),
                 {phrase("Expected extra ENS (kWh)"), 2}}};
    for (const AssetRisk& risk : outcome.risks)
        risks.rows.push_back({risk.asset.id, section(risk.asset.section).singular, risk.cost, risk.unservedKwh});
    if (out.study.good(0) != nullptr && out.study.good(0)->accounts.ageing > 5e-3)
        risks.note = phrase("The extra cost also counts the change in ageing, which operating cost leaves out.");
    out.addTable(risks);
    out.addDetails = [ranked = outcome.risks](Json& json) {
        json["risks"] = Json::array();
        for (const AssetRisk& risk : ranked)
            json["risks"].push_back({{"section", risk.asset.section},
                                     {"asset", risk.asset.id},
                                     {"cost", risk.cost},
                                     {"unserved_kwh", risk.unservedKwh}});
    };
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
    if (const auto& study = definition.as<FaultStudy>(); study.sudden)
        json.update({{"sudden", true}, {"worst_hours", study.worstHours}});
    return json;
}

StudyDefinition readFaults(const Json& json) {
    FaultStudy study{{}, json.value("sudden", false), json.value("worst_hours", FaultStudy().worstHours)};
    for (const Json& item : json.at("faults")) {
        Fault& fault =
            study.faults.emplace_back(Fault{{}, item.at("probability"), item.at("from_step"), item.at("to_step")});
        for (const Json& asset : item.at("assets"))
            fault.assets.push_back({asset.at("section"), asset.at("id")});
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
