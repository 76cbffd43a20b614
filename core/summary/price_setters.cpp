// What sets each price. A price that equals some cost of its own buses is set by that. From those, the links of
// converters and by-products carry the explanation to other buses, one at a time, so that no two prices are each put
// down to the other. What is left goes to a source that is free to move, such as a store, and is carried on likewise.

#include "core/summary/price_setters.h"

#include "core/base/text.h"
#include "core/model/carriers.h"
#include "core/scheduling/thresholds.h"

namespace mgs {
namespace {

constexpr size_t mostBusesNamed = 5;

class PriceTracer {
public:
    PriceTracer(const Result& result, int step, const std::vector<Standing>& sources)
        : result_(result), site_(result.inputs), schedule_(result.schedule), step_(step), buses_(site_),
          sources_(sources) {}

    PriceSetters trace() {
        groupBuses();
        for (int group = 0; group < countOf(groups_); ++group)
            setters_.push_back(ownCostSetting(group));
        followLinks();
        for (const auto& setterOf :
             {&PriceTracer::freeSourceSetting, &PriceTracer::freeLinkSetting, &PriceTracer::noSourceSetting})
            for (int group = 0; group < countOf(groups_); ++group) {
                if (setters_[group].empty())
                    setters_[group] = (this->*setterOf)(group);
                followLinks();
            }
        for (int group = 0; group < countOf(groups_); ++group)
            found_.lines.push_back(lineOf(group));
        return std::move(found_);
    }

private:
    double priceAt(int bus) const { return schedule_.buses[bus].pricePerKwh[step_]; }
    bool isElectricGroup(int group) const { return isElectric(site_.buses[groups_[group].front()].carrier); }

    /// Only AC buses can share a price, since lines join no others.
    void groupBuses() {
        // Losses give every AC bus its own price, so prices within a tenth of each other count as one.
        const double spread = site_.settings.network == NetworkModel::Ac ? 0.1 : 1e-6;
        for (int bus = 0; bus < countOf(site_.buses); ++bus) {
            const auto same = std::find_if(groups_.begin(), groups_.end(), [&](const std::vector<int>& group) {
                return site_.buses[bus].carrier == Carrier::Ac && site_.buses[group.front()].carrier == Carrier::Ac &&
                       std::abs(priceAt(group.front()) - priceAt(bus)) <= spread * std::abs(priceAt(bus)) + 1e-9;
            });
            groupOfBus_.push_back(static_cast<int>(same - groups_.begin()));
            (same == groups_.end() ? groups_.emplace_back() : *same).push_back(bus);
        }
    }

    std::string ownCostSetting(int group) const {
        const auto matches = [&](int bus, double cost) {
            return groupOfBus_[bus] == group && std::abs(priceAt(bus) - cost) <= 0.02 * std::abs(cost) + 1e-6;
        };
        for (int index = 0; index < countOf(site_.loads); ++index)
            if (const Load& load = site_.loads[index];
                schedule_.loads[index].unservedKw[step_] > thresholds::noticeableKw &&
                matches(buses_(load.bus), load.shedCostPerKwh))
                return phrase("the cost of shedding {}", load.id);
        for (const Standing& source : sources_)
            if (!source.marginal.empty() && source.cost && matches(source.bus, *source.cost))
                return source.marginal;
        for (int index = 0; index < countOf(site_.flexibleLoads); ++index) {
            const FlexibleLoad& load = site_.flexibleLoads[index];
            if (load.mayMiss() && maxOf(schedule_.flexibleLoads[index].unservedKw) > thresholds::noticeableKw &&
                matches(buses_(load.bus), load.shedCostPerKwh))
                return phrase("the cost of what {} misses", load.id);
            if (!load.mayMiss() && load.type != Flexibility::Shiftable && matches(buses_(load.bus), load.pricePerKwh))
                return phrase("the price of {}", load.id);
        }
        for (const int bus : groups_[group])
            if (schedule_.buses[bus].spillKw[step_] > thresholds::noticeableKw)
                return isElectricGroup(group) ? phrase("the cost of dumping surplus")
                                              : phrase("the cost of venting surplus");
        return {};
    }

    /// The one term of a link whose price is still to be explained, if there is just one.
    std::optional<int> onlyOpenTerm(const PriceLink& link) const {
        std::optional<int> open;
        for (int term = 0; term < countOf(link.terms); ++term) {
            if (!setters_[groupOfBus_[link.terms[term].bus]].empty())
                continue;
            if (open)
                return std::nullopt;
            open = term;
        }
        return open;
    }

    /// A link is one equation, so it explains one price.
    std::string useLink(const Standing& source, const PriceLink& link, int term) {
        used_.insert(&source);
        if (term == 0)
            found_.marginalUnits.push_back(link.unit);
        return describeLink(link, term, result_, step_);
    }

    /// Explains one more price by a unit that runs, or else by one that is idle. False if there is none.
    bool followOneLink() {
        for (const bool idle : {false, true})
            for (const Standing& source : sources_) {
                if (!source.link || !source.isLinkFree || source.link->isIdle != idle || used_.contains(&source))
                    continue;
                const PriceLink& link = *source.link;
                const std::optional<int> term = onlyOpenTerm(link);
                if (!term || !holdsAt(link, result_, step_))
                    continue;
                setters_[groupOfBus_[link.terms[*term].bus]] = useLink(source, link, *term);
                return true;
            }
        return false;
    }

    void followLinks() {
        bool hasFollowed = true;
        while (hasFollowed)
            hasFollowed = followOneLink();
    }

    std::string withOtherLimits(const std::string& setter, int group) const {
        return site_.settings.minRenewableShare > 0 && isElectricGroup(group)
                   ? phrase("{}, together with the renewable share and any limits below", setter)
                   : phrase("{}, together with the limits below", setter);
    }

    std::string freeSourceSetting(int group) {
        for (const Standing& source : sources_)
            if (!source.marginal.empty() && groupOfBus_[source.bus] == group)
                return source.cost ? withOtherLimits(source.marginal, group) : source.marginal;
        return {};
    }

    static bool runsFreely(const Standing& source) { return source.link && source.isLinkFree && !source.link->isIdle; }

    /// A running unit whose link holds only together with a limit such as reserve, or one with a by-product whose price
    /// another link ties to it.
    std::string freeLinkSetting(int group) {
        for (const Standing& source : sources_) {
            if (!source.link || !runsFreely(source) || used_.contains(&source))
                continue;
            const PriceLink& link = *source.link;
            const auto gives = [](const PriceLink::Term& term) { return term.kwPerKw > 0; };
            const bool hasByProduct = std::any_of(link.terms.begin() + 1, link.terms.end(), gives);
            const std::optional<int> open = onlyOpenTerm(link);
            const int term = open.value_or(0);
            if (groupOfBus_[link.terms[term].bus] != group || (!open && !hasByProduct))
                continue;
            const std::string setter = useLink(source, link, term);
            return holdsAt(link, result_, step_) ? setter : withOtherLimits(setter, group);
        }
        return {};
    }

    /// A bus that a free converter feeds waits, to be explained by the price of its input.
    std::string noSourceSetting(int group) {
        const bool isFed = std::any_of(sources_.begin(), sources_.end(), [&](const Standing& source) {
            return runsFreely(source) && !used_.contains(&source) && groupOfBus_[source.bus] == group;
        });
        return isFed ? "" : noOneSource();
    }

    static std::string noOneSource() {
        return phrase("no one source: each is at a limit, so one more kWh would change other steps or buses");
    }

    std::string lineOf(int group) const {
        std::vector<std::string> names;
        for (const int bus : groups_[group])
            if (names.size() <= mostBusesNamed)
                names.push_back(names.size() < mostBusesNamed ? site_.buses[bus].id : "…");
        const std::string price = formatFixed(priceAt(groups_[group].front()), 4) + " " + site_.currency + "/kWh";
        const std::string setter = setters_[group].empty() ? noOneSource() : setters_[group];
        return groups_.size() == 1 ? phrase("{}, set by {}.", price, setter)
                                   : phrase("{} at {}, set by {}.", price, join(names), setter);
    }

    const Result& result_;
    const Case& site_;
    const Schedule& schedule_;
    const int step_;
    const BusIndex buses_;
    const std::vector<Standing>& sources_;
    std::vector<std::vector<int>> groups_; ///< Of buses that share a price.
    std::vector<int> groupOfBus_;
    std::vector<std::string> setters_; ///< For each group; empty until it is explained.
    std::set<const Standing*> used_;
    PriceSetters found_;
};

} // namespace

PriceSetters priceSettersAt(const Result& result, int step, const std::vector<Standing>& sources) {
    return PriceTracer(result, step, sources).trace();
}

} // namespace mgs
