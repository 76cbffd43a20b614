#include "core/studies/kinds/design_study.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/scaling.h"
#include "core/studies/kinds/design_summary.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/mixes.h"

namespace mgs {

namespace {

/// A study's id holds this, so a design is not answered from the stored runs of an older method.
constexpr int designEdition = 2;

void scalePurchasePrices(Ownership& ownership, double factor) {
    ownership.investmentPerKw *= factor;
    ownership.investmentPerKwh *= factor;
    if (ownership.replacementPerKw)
        *ownership.replacementPerKw *= factor;
    if (ownership.replacementPerKwh)
        *ownership.replacementPerKwh *= factor;
}

void scaleStorageCosts(Case& site, double factor) {
    for (Storage& store : site.storage)
        if (isElectric(site, store.bus))
            scalePurchasePrices(store.ownership, factor);
}

bool hasElectricStore(const Case& site) {
    return std::any_of(site.storage.begin(), site.storage.end(),
                       [&](const Storage& store) { return isElectric(site, store.bus); });
}

void scaleRenewableCosts(Case& site, double factor) {
    for (Renewable& source : site.renewables)
        scalePurchasePrices(source.ownership, factor);
}

PlannedRun designRun(DesignRun kind, const std::string& label, const std::function<void(Case&)>& change) {
    const bool isSmallerMix = kind == DesignRun::Mix && change;
    return {.label = label,
            .change = change,
            .coordinates = {static_cast<double>(kind)},
            .method = isSmallerMix ? designToCompare : design,
            .isSearch = true};
}

void addMixes(const Case& base, bool isOfRelease11, std::vector<PlannedRun>& runs) {
    for (const Omission& omission : isOfRelease11 ? omissionsOfTechnologies(base) : omissionsOf(base)) {
        Case without = base;
        leaveOut(without, omission);
        runs.push_back(
            designRun(DesignRun::Mix, nameOfMix(base, without), [omission](Case& site) { leaveOut(site, omission); }));
    }
}

bool isAllowedValue(const Uncertainty& varied, double value) {
    // A larger factor is most likely a percentage.
    constexpr double mostFactor = 20;
    constexpr double hoursOfLeapYear = 8784;
    if (varied.isFactor)
        return value > 0 && value <= mostFactor;
    if (varied.isLimit())
        return value > 0 && value <= hoursOfLeapYear;
    return section("economics").field("discount_rate").allows(value);
}

void addSensitivities(const std::vector<Sensitivity>& sensitivities, const Case& base, std::vector<PlannedRun>& runs) {
    for (int at = 0; at < countOf(sensitivities); ++at) {
        const Uncertainty& varied = uncertainty(sensitivities[at].key);
        if (!varied.applies(base))
            throw InputError(phrase("{} has no bearing on this case. Vary something else.", varied.label));
        for (const double value : sensitivities[at].values) {
            if (!isAllowedValue(varied, value))
                throw InputError(phrase("{}: {} is out of range. Give factors such as 0.8 and 1.2, or for the discount "
                                        "rate fractions such as 0.08.",
                                        varied.label, formatNumber(value)));
            PlannedRun run = designRun(DesignRun::Sensitivity, varied.label + " " + varied.describe(value),
                                       [&varied, value](Case& site) { varied.set(site, value); });
            run.coordinates.push_back(at);
            run.coordinates.push_back(value);
            runs.push_back(run);
        }
    }
}

std::vector<PlannedRun> planDesign(const Study& study) {
    const auto& wanted = study.definition.as<DesignStudy>();
    if (dimensionsOf(study.base()).empty())
        throw InputError(phrase(
            "No asset has a range of sizes. Tick some on the Design page, give them \"sizing\", or use --size."));
    std::vector<PlannedRun> runs{designRun(DesignRun::Mix, nameOfMix(study.base(), study.base()), {})};
    if (wanted.ranksMixes)
        addMixes(study.base(), wanted.isOfRelease11, runs);
    if (std::optional<PlannedRun> base = planBaseRun(study)) {
        base->coordinates = {static_cast<double>(DesignRun::Base)};
        runs.push_back(*base);
    }
    addSensitivities(wanted.sensitivities, study.base(), runs);
    return runs;
}

Json writeDesign(const StudyDefinition& definition) {
    Json json{{"sensitivities", Json::array()}, {"mixes", definition.as<DesignStudy>().ranksMixes}};
    if (!definition.as<DesignStudy>().isOfRelease11)
        json["edition"] = designEdition;
    for (const Sensitivity& each : definition.as<DesignStudy>().sensitivities)
        json["sensitivities"].push_back({{"of", each.key}, {"values", each.values}});
    return json;
}

StudyDefinition readDesign(const Json& json) {
    DesignStudy study{{}, json.at("mixes"), !json.contains("edition")};
    for (const Json& each : json.at("sensitivities"))
        study.sensitivities.push_back({each.at("of"), each.at("values")});
    return study;
}

} // namespace

Values Uncertainty::usualValues(const Case& site) const {
    if (isLimit())
        return key == "survival-hours" ? Values{4, 12, 24} : Values{10, 30, 100};
    if (isFactor)
        return key == "load" ? Values{0.8, 1.2} : Values{0.7, 1.3};
    // Three points on each side of the discount rate, without the noise of the subtraction.
    const double rate = site.economics.discountRate;
    return {std::round(1e4 * (rate - 0.03)) / 1e4, std::round(1e4 * (rate + 0.03)) / 1e4};
}

std::string Uncertainty::describe(double value) const {
    return formatNumber(shown(value)) + " " + unit;
}

const std::vector<Uncertainty>& uncertainties() {
    static const std::vector<Uncertainty> all{
        {"fuel-price", phrase("Fuel price"), true, paysForFuel, scaleFuelPrices},
        {"grid-price", phrase("Grid prices"), true, isOnElectricGrid, scaleGridPrices},
        {"battery-cost", phrase("Battery cost"), true, hasElectricStore, scaleStorageCosts},
        {"renewable-cost", phrase("Renewable cost"), true, [](const Case& site) { return !site.renewables.empty(); },
         scaleRenewableCosts},
        {"load", phrase("Load"), true, [](const Case&) { return true; }, scaleLoads},
        {"discount-rate", phrase("Discount rate"), false, [](const Case&) { return true; },
         [](Case& site, double rate) { site.economics.discountRate = rate; }, "%",
         [](const Case& site) -> OptionalNumber { return site.economics.discountRate; }},
        {"loss-of-load-hours", phrase("Loss of load"), false, [](const Case&) { return true; },
         [](Case& site, double hours) { site.limits.maxLossOfLoadHours = hours; }, "h/yr",
         [](const Case& site) { return site.limits.maxLossOfLoadHours; }},
        {"survival-hours", phrase("Outage survived"), false,
         [](const Case& site) {
             return std::any_of(site.loads.begin(), site.loads.end(),
                                [](const Load& load) { return load.criticalPart() > 0; });
         },
         [](Case& site, double hours) { site.limits.survivalHours = hours; }, "h",
         [](const Case& site) { return site.limits.survivalHours; }}};
    return all;
}

const Uncertainty& uncertainty(const std::string& key) {
    std::vector<std::string> keys;
    for (const Uncertainty& each : uncertainties()) {
        if (each.key == key)
            return each;
        keys.push_back(each.key);
    }
    throw InputError(phrase("\"{}\" cannot be varied. Choose from {}.", excerpt(key), join(keys)));
}

std::vector<AppraisedRun> appraisedRunsOf(DesignRun kind, const Study& study, const std::vector<PlannedRun>& plan) {
    std::vector<AppraisedRun> appraised;
    for (int run = 0; run < countOf(plan); ++run) {
        if (!isA(kind, plan[run]))
            continue;
        if (std::optional<AppraisedRun> found = appraisedRun(study, plan, run))
            appraised.push_back(std::move(*found));
    }
    return appraised;
}

std::vector<AppraisedRun> rankMixes(const Study& study, const std::vector<PlannedRun>& plan) {
    std::vector<AppraisedRun> mixes = appraisedRunsOf(DesignRun::Mix, study, plan);
    std::stable_sort(mixes.begin(), mixes.end(), [](const AppraisedRun& left, const AppraisedRun& right) {
        return left.finance.netPresentCost() < right.finance.netPresentCost();
    });
    // A mix whose best leaves a technology out is that of a smaller one, so only the cheaper of the two is kept.
    std::vector<AppraisedRun> ranked;
    std::set<std::set<std::string>> seen;
    for (AppraisedRun& mix : mixes) {
        const bool isNew = seen.insert(candidatesOf(mix.site)).second;
        if (isNew)
            ranked.push_back(std::move(mix));
    }
    return ranked;
}

std::optional<AppraisedRun> baseOfDesign(const Study& study, const std::vector<PlannedRun>& plan) {
    for (int run = 0; run < countOf(plan); ++run)
        if (isA(DesignRun::Base, plan[run]))
            return appraisedRun(study, plan, run);
    return std::nullopt;
}

const StudyKind& DesignStudy::kind() {
    static const StudyKind kind{.key = "design",
                                .title = phrase("Design"),
                                .question = phrase("What should be built, for the least net present cost?"),
                                .plan = planDesign,
                                .summarise = summariseDesign,
                                .read = readDesign,
                                .write = writeDesign,
                                .tableLeads = true};
    return kind;
}

} // namespace mgs
