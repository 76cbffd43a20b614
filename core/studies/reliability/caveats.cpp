#include "core/studies/reliability/caveats.h"

#include "core/base/text.h"
#include "core/model/backup.h"
#include "core/model/fuel.h"
#include "core/model/quantities.h"
#include "core/model/support_words.h"

namespace mgs {

namespace {

/// Stores that begin with more than this share of the horizon's load flatter a short sample.
constexpr double mostInitialShare = 0.02;

/// A store that loses more than this share of its capacity in one step is told of.
constexpr double largeStepLoss = 0.01;

std::string describeStoreRule(StoreRule rule) {
    switch (rule) {
    case StoreRule::Standby:
        return phrase("Stores are kept full, for what nothing else can serve. A store that is cycled daily would do "
                      "less well.");
    case StoreRule::Scheduled:
        return phrase("Stores follow the case's schedule until something fails, and are then kept for what nothing "
                      "else can serve.");
    case StoreRule::BatteryFirst: break;
    }
    return phrase("Stores are used before generators, and are kept back only while something has failed. A controller "
                  "that looks ahead would do better.");
}

std::string describeNetwork(const Settings& settings) {
    if (settings.network == NetworkModel::Copperplate)
        return phrase("Warning: the network model is copperplate, so lines neither fail nor limit. Choose DC to count "
                      "them.");
    return settings.enforceNetworkLimits ? phrase("Power takes any route within the lines' limits.")
                                         : phrase("Power takes any route, since network limits are not enforced.");
}

void addStoreCaveats(const Case& site, StoreRule rule, std::vector<std::string>& caveats) {
    caveats.push_back(describeStoreRule(rule));
    for (const Storage& store : site.storage) {
        const double hours = site.time.stepHours();
        const double lostKwh =
            (1 - std::pow(1 - store.selfDischargePerHour, hours)) * store.capacityKwh + store.standingLossKw * hours;
        if (lostKwh > largeStepLoss * store.capacityKwh)
            caveats.push_back(
                phrase("{} keeps back each step's losses in advance, up to {} kWh, as in a schedule. With "
                       "shorter steps it would give a little more.",
                       excerpt(store.id), formatFixed(lostKwh, 1)));
    }
    double heldKwh = 0;
    for (const Storage& store : site.storage)
        heldKwh += (isElectric(site, store.bus) ? 1 : backupShareOf(site, store.bus)) *
                   deliverableKwh(store, store.initialSoc * store.capacityKwh);
    double demandKwh = 0;
    for (int step = 0; step < site.time.steps; ++step)
        demandKwh += electricDemandKw(site, step) * site.time.stepHours();
    if (demandKwh > 0 && heldKwh > mostInitialShare * demandKwh)
        caveats.push_back(phrase("Warning: every sample begins with {} kWh in the stores, which is {} of its load, "
                                 "whether or not the plant could put that back.",
                                 formatFixed(heldKwh, 0), formatPercent(heldKwh / demandKwh, 0)));
}

/// Which loads of other carriers an outage must serve, and which it need not.
void addOtherLoadCaveats(const Case& site, std::vector<std::string>& caveats) {
    std::vector<std::string> critical, others;
    for (const Load& load : site.loads)
        if (!isElectric(site, load.bus))
            (load.criticalPart() > 0 ? critical : others).push_back(load.id);
    if (!critical.empty())
        caveats.push_back(phrase("Critical loads of other carriers must be served too, with the power that they need: "
                                 "{}.",
                                 excerpt(join(critical))));
    if (!others.empty())
        caveats.push_back(
            phrase("These loads of other carriers are not critical, and may go without: {}.", excerpt(join(others))));
}

/// Of all that a converter's status brings, an outage sets only this aside.
void addStoppingCaveat(const Case& site, std::vector<std::string>& caveats) {
    Features upTimes = featuresOf(site);
    std::erase_if(upTimes, [](const FeatureUse& use) { return use.field->key != "min_up_hours"; });
    if (const std::string fields = nameFieldsWith(Feature::SwitchedConverters, upTimes); !fields.empty())
        caveats.push_back(phrase("A converter may stop at once, whatever its {}.", fields));
}

void addCouplingCaveats(const Case& site, std::vector<std::string>& caveats) {
    const auto isOtherLoad = [&](const Load& load) { return !isElectric(site, load.bus); };
    if (std::any_of(site.loads.begin(), site.loads.end(), isOtherLoad))
        caveats.push_back(
            phrase("Loss of load and ENS are of electricity. Loads of other carriers are served too, with "
                   "the power that they need, and each has its own figures by load."));
    const SiteLayout layout(site);
    if (contains(layout.roles, UnitRole::LastResort) || contains(layout.reverseRoles, UnitRole::LastResort))
        caveats.push_back(phrase("A converter that makes electricity from a store, such as a fuel cell, runs after "
                                 "every generator."));
    if (hasMovableLoads(site))
        caveats.push_back(phrase("Of the “Flexible loads”, buffers and vehicles are filled as soon as there is power "
                                 "to spare. What they miss is ENS, and a buffer need not end as full as it began."));
}

/// Whether it matters that each pass begins with its stores and tanks as they were entered.
bool outagesMayOutlastHorizon(const Case& site) {
    constexpr double hoursOfHalfYear = 4380;
    return site.time.hours() < hoursOfHalfYear && (!site.storage.empty() || hasTankInUse(site));
}

} // namespace

std::vector<std::string> simulationCaveats(const Case& site, Algorithm algorithm) {
    std::vector<std::string> caveats;
    Features features = featuresOf(site);
    // Any flexible load is listed under that feature, though adequacy serves those that can miss energy.
    std::erase_if(features, [&](const FeatureUse& use) {
        const int load = use.feature == Feature::FlexibleLoads ? indexOfId(site.flexibleLoads, use.asset) : -1;
        return algorithm == Algorithm::Adequacy && load >= 0 && site.flexibleLoads[load].mayMiss();
    });
    for (const Issue& issue : caveatsOf(algorithm, features))
        caveats.push_back(issue.severity == Severity::Warning ? phrase("Warning: {}", issue.message) : issue.message);
    if (algorithm == Algorithm::Survival) {
        addOtherLoadCaveats(site, caveats);
        addStoppingCaveat(site, caveats);
    }
    if (site.settings.network == NetworkModel::Ac)
        caveats.push_back(
            phrase("Voltages and losses are left out, and ratings in kVA count at the loads' power factor."));
    return caveats;
}

std::vector<std::string> limitCaveats(const Case& site) {
    std::vector<std::string> caveats;
    if (site.limits.survivalHours)
        caveats = simulationCaveats(site, Algorithm::Survival);
    if (site.limits.maxLossOfLoadHours)
        for (const std::string& caveat : simulationCaveats(site, Algorithm::Adequacy))
            if (!contains(caveats, caveat))
                caveats.push_back(caveat);
    if (site.limits.maxLossOfLoadHours && outagesMayOutlastHorizon(site))
        caveats.push_back(phrase("For loss of load the horizon is repeated through each sampled year, so an outage "
                                 "can outlast it. The adequacy study samples single passes, and will find less. The "
                                 "finance study with another seed gives an independent figure."));
    return caveats;
}

std::vector<std::string> operatorCaveats(const Case& site, StoreRule rule) {
    std::vector<std::string> caveats{
        phrase("The operator has no foresight. Generators start at once, and critical loads are served first.")};
    if (!site.lines.empty())
        caveats.push_back(describeNetwork(site.settings));
    for (const std::string& caveat : simulationCaveats(site, Algorithm::Adequacy))
        caveats.push_back(caveat);
    const auto startsMayFail = [](const Generator& unit) { return unit.startFailureProbability > 0; };
    const auto isElectricGrid = [&](const Grid& connection) { return isElectric(site, connection.bus); };
    const bool hasGrid = std::any_of(site.grids.begin(), site.grids.end(), isElectricGrid) &&
                         site.settings.exchangePolicy != ExchangePolicy::Island;
    if (hasGrid && uses(featuresOf(site), Feature::PresetExchange))
        caveats.push_back(phrase("A preset import is cut where nothing can take it. A preset export comes before every "
                                 "load, and what is still missing of it is not counted."));
    if (hasGrid && std::any_of(site.generators.begin(), site.generators.end(), startsMayFail))
        caveats.push_back(
            phrase("The grid serves before generators, whatever its price, so each outage needs a start."));
    addCouplingCaveats(site, caveats);
    if (!site.storage.empty())
        addStoreCaveats(site, rule, caveats);
    return caveats;
}

} // namespace mgs
