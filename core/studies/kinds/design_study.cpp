#include "core/studies/kinds/design_study.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/scaling.h"
#include "core/studies/kinds/design_summary.h"

namespace mgs {

namespace {

/// With more optional technologies, only one is left out at a time.
constexpr size_t mostCombinedTechnologies = 4;

void scaleStorageCosts(Case& site, double factor) {
    for (Storage& store : site.storage) {
        store.ownership.investmentPerKwh *= factor;
        store.ownership.investmentPerKw *= factor;
        for (OptionalNumber* cost : {&store.ownership.replacementPerKwh, &store.ownership.replacementPerKw})
            if (*cost)
                **cost *= factor;
    }
}

void scaleRenewableCosts(Case& site, double factor) {
    for (Renewable& source : site.renewables) {
        source.ownership.investmentPerKw *= factor;
        if (source.ownership.replacementPerKw)
            *source.ownership.replacementPerKw *= factor;
    }
}

void addMixes(const Case& base, std::vector<PlannedRun>& runs) {
    const std::vector<std::string> technologies = optionalTechnologies(base);
    const bool combines = technologies.size() <= mostCombinedTechnologies;
    for (size_t mix = 1; mix < (combines ? size_t{1} << technologies.size() : technologies.size() + 1); ++mix) {
        std::vector<std::string> absent;
        for (size_t at = 0; at < technologies.size(); ++at)
            if (combines ? (mix >> at & 1) != 0 : at + 1 == mix)
                absent.push_back(technologies[at]);
        const auto change = [absent](Case& site) {
            for (const std::string& technology : absent)
                leaveOut(site, technology);
        };
        Case without = base;
        change(without);
        // A store alone is no supply.
        if (!without.grids.empty() || !without.generators.empty() || !without.renewables.empty())
            runs.push_back({mixOf(without), change, {static_cast<int>(DesignRun::Mix)}, design, true});
    }
}

std::vector<PlannedRun> planDesign(const Study& study) {
    const auto& wanted = study.definition.as<DesignStudy>();
    if (dimensionsOf(study.base()).empty())
        throw InputError(phrase(
            "No asset has a range of sizes. Tick some on the Design page, give them \"sizing\", or use --size."));
    std::vector<PlannedRun> runs{{mixOf(study.base()), {}, {static_cast<int>(DesignRun::Mix)}, design, true}};
    if (wanted.ranksMixes)
        addMixes(study.base(), runs);
    if (const std::optional<PlannedRun> base = planBaseRun(study))
        runs.emplace_back(*base).coordinates = {static_cast<int>(DesignRun::Base)};
    for (int at = 0; at < countOf(wanted.sensitivities); ++at) {
        const Uncertainty& varied = uncertainty(wanted.sensitivities[at].key);
        if (!varied.applies(study.base()))
            throw InputError(phrase("{} has no bearing on this case. Vary something else.", varied.label));
        for (const double value : wanted.sensitivities[at].values) {
            if (varied.isFactor    ? value <= 0 || value > 20
                : varied.isLimit() ? value <= 0 || value > 8784
                                   : !section("economics").field("discount_rate").allows(value))
                throw InputError(phrase("{}: {} is out of range. Give factors such as 0.8 and 1.2, or for the discount "
                                        "rate fractions such as 0.08.",
                                        varied.label, formatNumber(value)));
            runs.push_back({varied.label + " " + varied.describe(value),
                            [&varied, value](Case& site) { varied.set(site, value); },
                            {static_cast<int>(DesignRun::Sensitivity), 1.0 * at, value},
                            design,
                            true});
        }
    }
    return runs;
}

Json writeDesign(const StudyDefinition& definition) {
    Json json{{"sensitivities", Json::array()}, {"mixes", definition.as<DesignStudy>().ranksMixes}};
    for (const Sensitivity& each : definition.as<DesignStudy>().sensitivities)
        json["sensitivities"].push_back({{"of", each.key}, {"values", each.values}});
    return json;
}

StudyDefinition readDesign(const Json& json) {
    DesignStudy study{{}, json.at("mixes")};
    for (const Json& each : json.at("sensitivities"))
        study.sensitivities.push_back({each.at("of"), each.at("values")});
    return study;
}

} // namespace

Values Uncertainty::usualValues(const Case& site) const {
    if (isLimit())
        return key == "survival-hours" ? Values{4, 12, 24} : Values{10, 30, 100};
    const double rate = site.economics.discountRate;
    return !isFactor       ? Values{std::round(1e4 * (rate - 0.03)) / 1e4, std::round(1e4 * (rate + 0.03)) / 1e4}
           : key == "load" ? Values{0.8, 1.2}
                           : Values{0.7, 1.3};
}

std::string Uncertainty::describe(double value) const {
    return formatNumber(shown(value)) + " " + unit;
}

const std::vector<Uncertainty>& uncertainties() {
    static const std::vector<Uncertainty> all{
        {"fuel-price", phrase("Fuel price"), true, [](const Case& site) { return !site.generators.empty(); },
         scaleFuelPrices},
        {"grid-price", phrase("Grid prices"), true, [](const Case& site) { return !site.grids.empty(); },
         scaleGridPrices},
        {"battery-cost", phrase("Battery cost"), true, [](const Case& site) { return !site.storage.empty(); },
         scaleStorageCosts},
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
    for (const Uncertainty& each : uncertainties())
        if (keys.emplace_back(each.key) == key)
            return each;
    throw InputError(phrase("\"{}\" cannot be varied. Choose from {}.", excerpt(key), join(keys)));
}

std::vector<AppraisedRun> rankMixes(const Study& study, const std::vector<PlannedRun>& plan) {
    std::vector<AppraisedRun> ranked;
    for (int run = 0; run < countOf(plan); ++run)
        if (auto found = isA(DesignRun::Mix, plan[run]) ? appraisedRun(study, plan, run) : std::nullopt)
            ranked.push_back(std::move(*found));
    std::stable_sort(ranked.begin(), ranked.end(), [](const AppraisedRun& left, const AppraisedRun& right) {
        return left.finance.netPresentCost() < right.finance.netPresentCost();
    });
    // A mix whose best leaves a technology out is that of a smaller one.
    std::set<std::string> seen;
    std::erase_if(ranked,
                  [&](const AppraisedRun& each) { return !seen.insert(join(optionalTechnologies(each.site))).second; });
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
