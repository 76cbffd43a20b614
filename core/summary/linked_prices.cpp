#include "core/summary/linked_prices.h"

#include "core/base/text.h"
#include "core/scheduling/explain/shedding.h"

namespace mgs {
namespace {

/// A generator's cost is cut into straight pieces for the solver, so prices match it only to about this share. A
/// converter's is straight already.
constexpr double linkedPriceShare = 0.02;
constexpr double convertedPriceShare = 1e-3;
/// More than the costs by which the solver breaks ties.
constexpr double linkedPriceNoise = 1e-5;

double priceOfTerm(const PriceLink::Term& term, const Result& result, int step) {
    return result.schedule.buses[term.bus].pricePerKwh[step];
}

std::string nounOfTerm(const PriceLink::Term& term, const Result& result) {
    return energyNounOf(result.inputs.buses[term.bus].carrier);
}

/// "heat at 0.1000" for each input, or for each output, but for one term.
std::string listTerms(const PriceLink& link, bool inputs, int skipped, const Result& result, int step) {
    const std::vector<Bus>& buses = result.inputs.buses;
    const Carrier explained = energyFormOf(buses[link.terms[skipped].bus].carrier);
    std::vector<std::string> parts;
    for (int at = 0; at < countOf(link.terms); ++at) {
        const PriceLink::Term& term = link.terms[at];
        if (at == skipped || term.kwPerKw == 0 || (term.kwPerKw < 0) != inputs)
            continue;
        const std::string noun = energyFormOf(buses[term.bus].carrier) == explained
                                     ? phrase("{} on {}", nounOfTerm(term, result), buses[term.bus].id)
                                     : nounOfTerm(term, result);
        parts.push_back(phrase("{} at {}", noun, formatFixed(priceOfTerm(term, result, step), 4)));
    }
    return join(parts, phrase(" and "));
}

std::string describeEfficiency(double efficiency) {
    return efficiency > 1 ? phrase("a COP of {}", formatFixed(efficiency, 2))
                          : phrase("an efficiency of {}", formatPercent(efficiency, 0));
}

} // namespace

PriceLink priceLinkOf(const Generator& unit, const BusIndex& buses, double costPerKwh) {
    PriceLink link{unit.id, {{buses(unit.bus), 1}}, costPerKwh};
    for (const ByProduct& byProduct : unit.byProducts)
        if (byProduct.kwPerKw != 0)
            link.terms.push_back({buses(byProduct.bus), byProduct.kwPerKw});
    return link;
}

double worthOfOtherFlows(const PriceLink& link, const Result& result, int step) {
    double worth = 0;
    for (size_t at = 1; at < link.terms.size(); ++at)
        worth += link.terms[at].kwPerKw * priceOfTerm(link.terms[at], result, step);
    return worth;
}

bool holdsAt(const PriceLink& link, const Result& result, int step) {
    const double price = priceOfTerm(link.terms.front(), result, step);
    const double gain = price + worthOfOtherFlows(link, result, step) - link.costPerKwh;
    const double share = link.efficiency ? convertedPriceShare : linkedPriceShare;
    return std::abs(gain) <= share * std::max(std::abs(price), std::abs(link.costPerKwh)) + linkedPriceNoise;
}

std::string describeLink(const PriceLink& link, int term, const Result& result, int step) {
    const std::string inputs = listTerms(link, true, term, result, step);
    const std::string outputs = listTerms(link, false, term, result, step);
    std::string text;
    if (link.terms[term].kwPerKw < 0) {
        text = link.isIdle ? phrase("{}, which would turn it into {}", link.unit, outputs)
                           : phrase("{}, which turns it into {}", link.unit, outputs);
    } else {
        text = link.isIdle ? phrase("{}, which would make it", link.unit) : phrase("{}, which makes it", link.unit);
        if (!inputs.empty())
            text += " " + phrase("from {}", inputs);
        if (!outputs.empty())
            text += " " + phrase("together with {}", outputs);
    }
    if (link.efficiency)
        text += ", " + phrase("with {}", describeEfficiency(*link.efficiency));
    if (link.costPerKwh != 0)
        text += ", " + phrase("for a running cost of {} a kWh of {}", formatFixed(link.costPerKwh, 4),
                              nounOfTerm(link.terms.front(), result));
    return text;
}

std::string whyRunsForByProduct(const PriceLink& link, const Result& result, int step) {
    double cost = link.costPerKwh;
    double credit = 0;
    std::vector<std::string> nouns;
    for (size_t at = 1; at < link.terms.size(); ++at) {
        const double worth = link.terms[at].kwPerKw * priceOfTerm(link.terms[at], result, step);
        if (link.terms[at].kwPerKw < 0 || worth <= 0) {
            cost -= worth;
            continue;
        }
        credit += worth;
        nouns.push_back(nounOfTerm(link.terms[at], result));
    }
    const double price = priceOfTerm(link.terms.front(), result, step);
    const double margin = linkedPriceShare * std::abs(cost) + linkedPriceNoise;
    if (price >= cost - margin || price + credit < cost - margin)
        return {};
    return phrase("{0} runs for its {1}. A kWh of its {2} costs {3} and is worth only {4}, but the {1} that comes with "
                  "it is worth {5}.",
                  link.unit, join(nouns, phrase(" and ")), nounOfTerm(link.terms.front(), result), formatFixed(cost, 4),
                  formatFixed(price, 4), formatFixed(credit, 4));
}

} // namespace mgs
