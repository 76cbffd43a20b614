#include "core/model/support_words.h"

#include "core/base/text.h"

namespace mgs {
namespace {

Features usesOfFeature(const Features& uses, Feature feature) {
    Features found;
    std::copy_if(uses.begin(), uses.end(), std::back_inserter(found),
                 [&](const FeatureUse& use) { return use.feature == feature; });
    return found;
}

/// An asset's mere presence is filed under its name.
bool isPresence(const FeatureUse& use) {
    return use.field->key == "id";
}

/// “Ramp up”, “Flexible loads”, or “Type” = Shiftable.
std::string nameOf(const FeatureUse& use) {
    const Field& field = *use.field;
    if (std::count(field.choiceFeatures.begin(), field.choiceFeatures.end(), use.feature) == 1)
        return phrase("“{}” = {}", field.label, field.choices[positionOf(field.choiceFeatures, use.feature)].label);
    return phrase("“{}”", isPresence(use) ? use.section->label : field.label);
}

/// Each field once, with the assets that have it: “Ramp up” (G1, G2). An asset that is named whole needs no fields.
std::string nameFields(const Features& uses) {
    std::set<const Section*> namedWhole;
    for (const FeatureUse& use : uses)
        if (isPresence(use))
            namedWhole.insert(use.section);
    std::vector<std::string> names;
    std::map<std::string, std::vector<std::string>> assetsWith;
    for (const FeatureUse& use : uses) {
        if (namedWhole.contains(use.section) && !isPresence(use))
            continue;
        const std::string name = nameOf(use);
        if (!contains(names, name))
            names.push_back(name);
        if (!use.asset.empty() && !contains(assetsWith[name], use.asset))
            assetsWith[name].push_back(use.asset);
    }
    for (std::string& name : names)
        if (const std::vector<std::string>& assets = assetsWith[name]; !assets.empty())
            name = phrase("{} ({})", name, excerpt(join(assets)));
    return join(names);
}

Issue issueAt(const FeatureUse& use, Severity severity, std::string message) {
    return {severity, std::move(message), use.section->key, use.asset, use.field->key};
}

std::string warningOf(Algorithm algorithm, const Features& uses) {
    if (algorithm == Algorithm::Rule)
        return phrase("A rule chooses without regard to {}. The figures count all of it, so the exact method may do "
                      "much better.",
                      nameFields(uses));
    return phrase("{} leaves out {}, so more load may be lost than it shows. The fault study keeps to every rule.",
                  labelOf(algorithm), nameFields(uses));
}

std::string noteOf(Algorithm algorithm, const Features& uses) {
    if (algorithm == Algorithm::Rule)
        return phrase("A rule chooses with little or no regard to {}. The figures count all of it.", nameFields(uses));
    return phrase("{} leaves out, or only approximates: {}.", labelOf(algorithm), nameFields(uses));
}

} // namespace

std::string nameFieldsWith(Feature feature, const Features& features) {
    return nameFields(usesOfFeature(features, feature));
}

std::string labelOf(Algorithm algorithm) {
    switch (algorithm) {
    case Algorithm::Milp: return phrase("The MILP");
    case Algorithm::Programme: return phrase("Dynamic programming");
    case Algorithm::Rule: return phrase("A rule");
    case Algorithm::LinearDesign: return phrase("Relaxed sizing");
    case Algorithm::Adequacy: return phrase("The simulation of failures");
    case Algorithm::Survival: break;
    }
    return phrase("The simulation of outages");
}

std::string obstacleAmong(const Features& uses) {
    if (uses.empty())
        return {};
    const FeatureUse& first = uses.front();
    const Features alike = usesOfFeature(uses, first.feature);
    const std::string asset = excerpt(first.asset);
    switch (first.feature) {
    case Feature::AcNetwork: return phrase("the network model is AC");
    case Feature::MinimumOutput:
    case Feature::NoLoadCost:
    case Feature::StartCosts: return phrase("{} has to be switched on and off", asset);
    case Feature::RampUp:
    case Feature::RampDown: return phrase("{} has ramp limits", asset);
    case Feature::Tank: return phrase("the tank of {} ties the steps between deliveries together", asset);
    case Feature::UnlikeStores:
        return phrase("it has {} stores that differ in more than size, or can be cut off from each other",
                      alike.size());
    case Feature::FleetingStore: return phrase("{} loses nearly all its energy in one step", asset);
    case Feature::ShiftableLoads: return phrase("the shiftable load {} ties the steps of a day together", asset);
    case Feature::DeferrableLoads: return phrase("the buffer of {} ties all steps together", asset);
    case Feature::ChargingLoads: return phrase("the sessions of {} tie their steps together", asset);
    case Feature::CyclicStores: return phrase("{} must end where it begins", asset);
    case Feature::Ageing: return phrase("the life of {} depends on its use", asset);
    case Feature::Contract:
        return phrase("the power contract of {} ties the steps of a billing period together", asset);
    case Feature::DemandCharges:
    case Feature::MonthlyBill: return phrase("the tariff of {} ties the steps of a month together", asset);
    case Feature::RenewableShare: return phrase("the required renewable share ties all steps together");
    case Feature::RankedObjective: return phrase("the objective is not money");
    case Feature::Aggregator: return phrase("the schedule does not minimise cost");
    case Feature::ReliabilityLimits: return phrase("its reliability is simulated");
    default: return phrase("the case has {}", nameFields(alike));
    }
}

Issues refusalsOf(Algorithm algorithm, const Features& features) {
    const Features refused = usesWith(Support::Refused, algorithm, features);
    if (refused.empty())
        return {};
    const FeatureUse& first = refused.front();
    const std::string remedy = first.feature == Feature::AcNetwork
                                   ? phrase("Choose the DC network, and look at its AC check for voltages.")
                                   : phrase("Change that, or choose another method.");
    const std::string record =
        first.asset.empty() ? first.section->label : first.section->singular + " " + excerpt(first.asset);
    return {issueAt(first, Severity::Error,
                    phrase("{}, {}: this case is refused. {} cannot be used, because {}. {}", record, first.field->key,
                           labelOf(algorithm), obstacleAmong(refused), remedy))};
}

Issues caveatsOf(Algorithm algorithm, const Features& features) {
    Issues caveats;
    const Features leftOut = usesWith(Support::LeftOut, algorithm, features);
    if (!leftOut.empty())
        caveats.push_back(issueAt(leftOut.front(), Severity::Warning, warningOf(algorithm, leftOut)));
    Features aside = usesWith(Support::SetAside, algorithm, features);
    std::erase_if(aside, [&](const FeatureUse& use) {
        return std::any_of(leftOut.begin(), leftOut.end(), [&](const FeatureUse& warned) {
            return warned.field == use.field && warned.asset == use.asset;
        });
    });
    if (!aside.empty())
        caveats.push_back(issueAt(aside.front(), Severity::Note, noteOf(algorithm, aside)));
    return caveats;
}

} // namespace mgs
