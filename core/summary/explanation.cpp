#include "core/summary/explanation.h"

#include "core/base/text.h"
#include "core/model/topology.h"
#include "core/model/units.h"
#include "core/scheduling/explain/prices.h"
#include "core/scheduling/explain/shedding.h"
#include "core/scheduling/thresholds.h"
#include "core/summary/price_setters.h"
#include "core/summary/shedding_causes.h"
#include "core/verification/indicators.h"

namespace mgs {
namespace {

/// A price below minus this shows a surplus that cannot be got rid of. It is above the costs that break ties.
constexpr double surplusPricePerKwh = 1e-4;

class StepReader {
public:
    StepReader(const Result& result, int step)
        : result_(result), site_(result.inputs), schedule_(result.schedule), step_(step), buses_(site_),
          islands_(findIslands(site_, step)), units_(unitsOf(site_)), sources_(standingsAt(result, step)) {}

    Explanation read(const std::function<bool()>& shouldStop) {
        readNetwork();
        explainPrices();
        for (const Carrier form : energyFormsOf(site_))
            explainShedding(form, shouldStop);
        for (const std::vector<Suspect>& limits : {grouped([](const Standing&) { return true; }), network_})
            for (const Suspect& each : limits)
                if (!isStated(each.line))
                    why_.limits.push_back(each.line);
        return std::move(why_);
    }

private:
    int islandOf(const std::string& bus) const { return islands_.ofBus[buses_(bus)]; }

    bool isStated(const std::string& limit) const {
        return std::any_of(why_.unserved.begin(), why_.unserved.end(),
                           [&](const std::string& line) { return line.starts_with(limit); });
    }

    void readNetwork() {
        const Schedule now = sliceSchedule(schedule_, {step_, step_ + 1});
        Case unvarying = site_;
        for (Line& line : unvarying.lines)
            line.availability = line.availability.at(step_);
        for (int line = 0; site_.settings.enforceNetworkLimits && line < countOf(site_.lines); ++line)
            if (maxOf(loadingOf(unvarying, now, line)) > 0.995)
                network_.push_back({{Cause::Line, {site_.lines[line].id}},
                                    phrase("Line {}: at its limit of {} kVA.", site_.lines[line].id,
                                           formatNumber(site_.lines[line].limitKva.value_or(0)))});
        for (int bus = 0; site_.settings.enforceNetworkLimits && bus < countOf(site_.buses); ++bus)
            if (const double voltage = maxOf(now.buses[bus].voltagePu);
                voltage > 0 &&
                (voltage < site_.buses[bus].minVoltagePu + 1e-3 || voltage > site_.buses[bus].maxVoltagePu - 1e-3))
                network_.push_back({{Cause::Voltage},
                                    phrase("Bus {}: at its voltage limit, with {} pu.", site_.buses[bus].id,
                                           formatFixed(voltage, 3))});
        if (const ReserveLevel reserve = reserveAt(site_, schedule_, step_);
            reserve.neededKw > 0 && reaches(reserve.neededKw, reserve.heldKw))
            network_.push_back({{Cause::Reserve},
                                phrase("Reserve: {} kW is held, for {} kW needed.", formatFixed(reserve.heldKw, 1),
                                       formatFixed(reserve.neededKw, 1))});
    }

    void explainPrices() {
        if (!hasPrices(result_))
            return why_.prices.push_back(whyNoPrices(result_));
        PriceSetters setters = priceSettersAt(result_, step_, sources_);
        why_.prices = std::move(setters.lines);
        for (const Standing& source : sources_) {
            if (!source.link || source.link->isIdle || contains(setters.marginalUnits, source.name))
                continue;
            if (std::string reason = whyRunsForByProduct(*source.link, result_, step_); !reason.empty())
                why_.units.push_back(std::move(reason));
        }
        explainUnitsHeldBack();
    }

    /// A unit with several outputs is held back where it has room, but one of them meets a surplus that cannot spill.
    void explainUnitsHeldBack() {
        for (int index = 0; index < countOf(units_); ++index) {
            const Generator& unit = units_[index];
            const std::vector<std::string> outputs = outputBusesOf(unit);
            const double kw = outputOfUnit(schedule_, index)[step_];
            if (outputs.size() == 1 || kw <= thresholds::noticeableKw || reaches(kw, unit.availableKw(step_)))
                continue;
            for (const std::string& bus : outputs)
                if (!maySpillAt(site_, bus) && schedule_.buses[buses_(bus)].pricePerKwh[step_] < -surplusPricePerKwh)
                    why_.units.push_back(phrase("{} is held back, since its {} has nowhere to go: bus {} can use no "
                                                "more, and cannot vent or dump it.",
                                                unit.id, energyNounOf(carrierOf(site_, bus)), bus));
        }
    }

    /// Sources that are at the same limit share a line.
    std::vector<Suspect> grouped(const std::function<bool(const Standing&)>& wanted) const {
        std::map<std::string, Limit> limits;
        for (const Standing& source : sources_)
            if (!source.limit.empty() && wanted(source))
                limits.try_emplace(source.limit, Limit{source.cause.value_or(Cause::Cost)})
                    .first->second.assets.push_back(source.name);
        std::vector<Suspect> groups;
        groups.reserve(limits.size());
        for (const auto& [words, limit] : limits)
            groups.push_back({limit, phrase("{}: {}.", join(limit.assets), words)});
        return groups;
    }

    /// These islands, and all that converters and by-products join to them.
    std::set<int> withCoupledIslands(std::set<int> islands) const {
        std::vector<std::pair<int, int>> joints;
        for (const Generator& unit : units_)
            for (const ByProduct& byProduct : unit.byProducts)
                joints.emplace_back(islandOf(unit.bus), islandOf(byProduct.bus));
        for (const Converter& converter : site_.converters)
            joints.emplace_back(islandOf(converter.from), islandOf(converter.to));
        for (size_t round = 0; round < joints.size(); ++round)
            for (const auto& [one, other] : joints)
                if (islands.contains(one) || islands.contains(other))
                    islands.insert({one, other});
        return islands;
    }

    /// The names of whatever can give to these islands itself.
    std::vector<std::string> suppliersOf(const std::set<int>& islands) const {
        std::vector<std::string> names;
        for (const Standing& source : sources_)
            if (islands.contains(islands_.ofBus[source.bus]))
                names.push_back(source.name);
        for (const Generator& unit : units_)
            for (const std::string& bus : outputBusesOf(unit))
                if (unit.isEquipment() && islands.contains(islandOf(bus)) && !contains(names, unit.id))
                    names.push_back(unit.id);
        return names;
    }

    std::string describeLoss(const SheddableDemand& demand, Carrier form) const {
        const double kw = demand.unmetKw[step_];
        if (demand.section == std::string_view("flexible_loads") &&
            site_.flexibleLoads[indexOfId(site_.flexibleLoads, demand.id)].type == Flexibility::Charging)
            return phrase("{}: vehicles leave {} kWh short.", demand.id, formatFixed(kw * site_.time.stepHours(), 1));
        return isElectric(form) ? phrase("{} loses {} kW.", demand.id, formatFixed(kw, 1))
                                : phrase("{} loses {} kW of {}.", demand.id, formatFixed(kw, 1), energyNounOf(form));
    }

    void explainShedding(Carrier form, const std::function<bool()>& shouldStop) {
        std::set<int> islands;
        for (const SheddableDemand& demand : sheddableDemandsOf(site_, schedule_, form))
            if (demand.unmetKw[step_] > thresholds::noticeableKw) {
                why_.unserved.push_back(describeLoss(demand, form));
                islands.insert(islandOf(demand.bus));
            }
        if (islands.empty() || !result_.isVerified())
            return;
        StepShortage shortage{.step = step_, .form = form, .suppliers = suppliersOf(islands)};
        const std::set<int> coupled = withCoupledIslands(islands);
        const auto isNear = [&](const Standing& source) { return coupled.contains(islands_.ofBus[source.bus]); };
        for (int bus = 0; bus < countOf(site_.buses); ++bus)
            shortage.involvesElectricity |=
                coupled.contains(islands_.ofBus[bus]) && isElectric(site_.buses[bus].carrier);
        if (shortage.involvesElectricity)
            shortage.suspects = network_;
        // Sources of another form of energy have lines of their own, so that they are not blamed with the others.
        for (const bool isDirect : {true, false})
            for (const Suspect& group : grouped([&](const Standing& source) {
                     return source.cause && isNear(source) && contains(shortage.suppliers, source.name) == isDirect;
                 }))
                shortage.suspects.push_back(group);
        for (const Standing& source : sources_)
            if (source.isIdle && isNear(source))
                shortage.idleUnits.push_back(source.name);
        establishCauses(result_, std::move(shortage), why_, shouldStop);
    }

    const Result& result_;
    const Case& site_;
    const Schedule& schedule_;
    const int step_;
    const BusIndex buses_;
    const Islands islands_;
    const std::vector<Generator> units_;
    const std::vector<Standing> sources_;
    std::vector<Suspect> network_;
    Explanation why_;
};

} // namespace

std::vector<std::pair<std::string, std::vector<std::string>>> Explanation::parts() const {
    std::vector<std::pair<std::string, std::vector<std::string>>> all{{phrase("Marginal price"), prices},
                                                                      {phrase("Why load is shed"), unserved},
                                                                      {phrase("By-products"), units},
                                                                      {phrase("Limits that bind"), limits}};
    std::erase_if(all, [](const auto& part) { return part.second.empty(); });
    return all;
}

Explanation explainStep(const Result& result, int step, const std::function<bool()>& shouldStop) {
    return StepReader(result, step).read(shouldStop);
}

} // namespace mgs
