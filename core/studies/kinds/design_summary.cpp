#include "core/studies/kinds/design_summary.h"

#include "core/base/gaps.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/catalogue.h"
#include "core/model/fuel.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/levelised_costs.h"
#include "core/studies/planning/mixes.h"
#include "core/studies/reliability/caveats.h"
#include "core/studies/reliability/monte_carlo.h"

namespace mgs {

namespace {

/// A rule that sheds this much more of the load is warned of.
constexpr double noticedShedShare = 1e-3;
/// A search rounds its sizes to three digits, so one within this share of the end of its range is at that end.
constexpr double edgeOfRangeShare = 2e-3;
/// A case may ask for a gap of 0, which rounding keeps a proof from reaching.
constexpr double narrowestProvenGap = 1e-7;

std::string describeService(const Case& site, const YearFigures& year) {
    const std::vector<Carrier> forms = demandedFormsOf(site);
    std::vector<std::string> shortfalls;
    for (const Carrier form : forms) {
        const std::string load = forms.size() == 1 ? phrase("load") : lowerCase(labelOfForm(form));
        if (const double share = year.unservedShareOf(form); share >= 1e-4)
            shortfalls.push_back(phrase("{} of the {} is not served", formatPercent(share, 2), load));
        else if (share >= 1e-9)
            shortfalls.push_back(phrase("less than 0.01 % of the {} is not served", load));
    }
    return shortfalls.empty() ? phrase("all of the load is served") : join(shortfalls, phrase(" and "));
}

/// The last sentence of a headline.
std::string describeFirstYear(const Case& site, const YearFigures& year) {
    const std::string unit = fuelUnitOf(site);
    std::vector<std::string> clauses;
    if (demandedFormsOf(site).front() == Carrier::Ac)
        clauses.push_back(phrase("{} of the {} is renewable", formatPercent(year.renewableShare),
                                 isAllElectric(site) ? phrase("energy") : phrase("electricity")));
    if (!unit.empty())
        clauses.push_back(phrase("it burns {} {} of fuel", formatFixed(year.fuel, 0), unit));
    const std::string service = describeService(site, year);
    return phrase("In its first year {}.", clauses.empty() ? service : phrase("{}, and {}", join(clauses), service));
}

OptionalNumber gapOf(const AppraisedRun& run, OptionalNumber bound) {
    return bound ? OptionalNumber(relativeGap(run.finance.netPresentCost(), *bound)) : std::nullopt;
}

class DesignSummariser {
public:
    explicit DesignSummariser(Summariser& out)
        : out_(out), dimensions_(dimensionsOf(out.base)), tops_(suggestedTops(out.base)),
          ranked_(rankMixes(out.study, out.plan)), leadingForm_(demandedFormsOf(out.base).front()) {}

    void run() {
        addMixTable();
        if (!ranked_.empty()) {
            addNearTable();
            addSensitivityTable();
            recommend(ranked_.front());
        } else {
            out_.addDetails = [](Json& json) {
                json.update({{"sizes", nullptr},
                             {"net_present_cost", nullptr},
                             {"bound", nullptr},
                             {"cost_of_energy", nullptr},
                             {"verified", false}});
            };
        }
    }

private:
    Values sizesOf(const AppraisedRun& each) const { return sizesIn(each.site, dimensions_); }

    Table sizeTable(const std::string& title, const std::string& first) const {
        Table table{title, {{first}}};
        for (const Dimension& each : dimensions_)
            table.columns.push_back({each.label(), each.measure != SizeMeasure::Count &&
                                                           std::min(each.most, tops_[&each - dimensions_.data()]) < 100
                                                       ? 1
                                                       : 0});
        table.columns.push_back(out_.money("NPC", 0));
        table.rowAction = phrase("Make a case");
        return table;
    }

    std::vector<Cell>& addRow(Table& table, const std::string& label, Case site, double cost) {
        std::vector<Cell>& row = table.rows.emplace_back(1, label);
        const Values sizes = sizesIn(site, dimensions_);
        for (const double size : sizes)
            row.push_back(size > 0 ? Cell(size) : Cell());
        row.emplace_back(cost);
        site.name = (out_.base.name.empty() ? "" : out_.base.name + ": ") + describeSizes(dimensions_, sizes);
        out_.tableCases[table.title].emplace_back([site] { return site; });
        return row;
    }

    void addFindings(const AppraisedRun& each) {
        std::vector<Finding>& findings = out_.runFindings[each.run];
        findings.insert(findings.end(), {{"net_present_cost", each.finance.netPresentCost()},
                                         {"investment", each.finance.investment()},
                                         {"lcoe", each.finance.lcoe()},
                                         {"design_bound", each.record.bound},
                                         {"design_gap", gapOf(each, each.record.bound)}});
        const Values sizes = sizesOf(each);
        for (size_t at = 0; at < sizes.size(); ++at)
            findings.push_back({sizeKeyOf(dimensions_[at]), sizes[at]});
    }

    static Cell gapCell(const AppraisedRun& each) {
        const OptionalNumber gap = gapOf(each, each.record.bound);
        return gap ? Cell(shownGapPercent(*gap)) : Cell();
    }

    void addMixTable() {
        const std::string unit = fuelUnitOf(out_.base);
        Table table = sizeTable(phrase("The best of each mix"), phrase("Mix"));
        table.columns.push_back({phrase("Gap (%)"), 2});
        table.columns.push_back(levelisedColumn(out_.base.currency, leadingForm_));
        table.columns.insert(table.columns.end(), {out_.money(phrase("Investment"), 0),
                                                   {phrase("Renewable (%)"), 1},
                                                   {phrase("Fuel ({}/yr)", unit), 0},
                                                   {phrase("Unserved (%)"), 2}});
        std::vector<int> runs;
        for (const AppraisedRun& each : ranked_) {
            const YearFigures& first = each.record.years.front();
            std::vector<Cell>& row =
                addRow(table, nameOfMix(out_.base, each.site), each.site, each.finance.netPresentCost());
            row.push_back(gapCell(each));
            row.push_back(levelisedCell(each.finance, leadingForm_));
            row.insert(row.end(), {each.finance.investment(), 100 * first.renewableShare, unit.empty() ? 0 : first.fuel,
                                   100 * first.unservedShare});
            runs.push_back(each.run);
            out_.runFindings[each.run].push_back({"rank", countOf(runs)});
            addFindings(each);
        }
        // The first run's warnings are about the design as a whole.
        for (int run = 1; run < countOf(out_.plan); ++run)
            if (isA(DesignRun::Mix, out_.plan[run]) && !contains(runs, run))
                out_.unshownRuns.push_back(run);
        table.note = phrase("NPC is net present cost, with the ENS penalty; LCOE is without it. No design of a mix is "
                            "cheaper by more than its gap. Shares and fuel are "
                            "the first year's. A mix is not listed if its best leaves out one of its technologies.");
        if (!isAllElectric(out_.base))
            table.note += " " + phrase("The shares are of electricity.");
        out_.addTable(table.dropEmptyColumns(), runs);
    }

    /// Whether the best of some mix is much the same design.
    bool isListed(const Case& site) const {
        return std::any_of(ranked_.begin(), ranked_.end(), [&](const AppraisedRun& each) {
            return areAlikeSizes(sizesOf(each), sizesIn(site, dimensions_));
        });
    }

    void addNearTable() {
        const AppraisedRun& best = ranked_.front();
        Table table = sizeTable(phrase("Designs close to the best"), phrase("Mix"));
        table.columns.push_back({phrase("Above the best (%)"), 2});
        const DesignRecord whole = recordOf(out_.study.good(0)).value_or(DesignRecord());
        for (const PricedSizes& each : whole.near) {
            const Values sizes = whole.sizesFor(each.sizes, dimensions_);
            const Case site = withSizes(out_.base, sizes);
            if (isListed(site))
                continue;
            const double bestCost = best.finance.netPresentCost();
            std::vector<Cell>& row = addRow(table, nameOfMix(out_.base, site), site, each.netPresentCost);
            row.emplace_back(100 * (each.netPresentCost - bestCost) / std::max(1e-9, std::abs(bestCost)));
        }
        table.note = phrase("Each has checked schedules, and meets the limits.");
        out_.addTable(table.dropEmptyColumns());
    }

    void addSensitivityTable() {
        Table table = sizeTable(phrase("Designed again"), phrase("With"));
        table.columns.push_back(levelisedColumn(out_.base.currency, leadingForm_));
        std::vector<int> runs;
        for (const AppraisedRun& each : appraisedRunsOf(DesignRun::Sensitivity, out_.study, out_.plan)) {
            std::vector<Cell>& row = addRow(table, out_.plan[each.run].label, each.site, each.finance.netPresentCost());
            row.push_back(levelisedCell(each.finance, leadingForm_));
            addFindings(each);
            runs.push_back(each.run);
        }
        out_.addTable(table.dropEmptyColumns(), runs);
    }

    /// The first run's ranges hold every mix, so its bound is that of them all.
    OptionalNumber bound() const {
        const std::optional<DesignRecord> whole = recordOf(out_.study.good(0));
        if (!whole || !whole->bound)
            return std::nullopt;
        return std::min(*whole->bound, ranked_.front().finance.netPresentCost());
    }

    std::string describeProof(const AppraisedRun& best, OptionalNumber least) const {
        const DesignRecord whole = recordOf(out_.study.good(0)).value_or(best.record);
        const std::string why = whole.whyNotProven.empty() ? "" : ": " + whole.whyNotProven;
        if (!least)
            return phrase("This is the best of {} designs in a search, and is not proven{}.", whole.trials, why);
        const double gap = relativeGap(best.finance.netPresentCost(), *least);
        const std::string bound = formatFixed(*least, 0) + " " + out_.base.currency;
        if (gap <= std::max(out_.base.solver.gap, narrowestProvenGap))
            return phrase("This is proven to be the best design: none within the ranges and limits costs less than {}.",
                          bound);
        return phrase(
            "No design within the ranges and limits costs less than {}, which is {} below this one. It is the "
            "best of {} that were tried. The bound may be out of reach{}.",
            bound, formatGap(gap), whole.trials, why);
    }

    void describeMethod(const AppraisedRun& best, OptionalNumber least) {
        out_.notes.push_back(describeProof(best, least));
        if (!isRule(out_.base.solver.method))
            noteForesight(best);
    }

    void noteForesight(const AppraisedRun& best) {
        const std::optional<RulePenalty>& penalty = best.record.underRule;
        if (!penalty || penalty->cost < 0.5) {
            out_.notes.push_back(
                phrase("Its schedules know each year in advance, so a real controller may cost more to run."));
            return;
        }
        const double toYear = hoursPerYear / best.site.time.hours();
        const double kwh = toYear * penalty->unservedKwh;
        const std::string rule = lowerCase(penalty->rule);
        const std::string cost = formatFixed(toYear * penalty->cost, 0) + " " + best.site.currency;
        out_.notes.push_back(
            kwh > noticedShedShare * best.record.years.front().deliveredKwh
                ? phrase("Warning: this design needs a controller that plans ahead. Under {}, the better of two that "
                         "do not, it sheds {} kWh more in its first year, and costs {} more with penalties. To size "
                         "for that rule, choose it as the controller.",
                         rule, formatFixed(kwh, 0), cost)
                : phrase("Its schedules know each year in advance. Under {}, which does not, its first year costs {} "
                         "more, with ageing and penalties.",
                         rule, cost));
    }

    void noteRanges() {
        std::vector<std::string> ranges;
        for (const Dimension& each : dimensions_)
            if (each.isOpen())
                ranges.push_back(std::isfinite(each.most)
                                     ? phrase("{} {} to {} {}", each.id, formatNumber(each.least),
                                              formatNumber(each.most), each.unit())
                                     : phrase("{} {} {} or more", each.id, formatNumber(each.least), each.unit()));
        if (!ranges.empty())
            out_.notes.push_back(phrase("Sizes were chosen from: {}.", join(ranges)));
        if (const double heldKwh = out_.base.reserve.backupKwh.peak(); heldKwh > 0)
            out_.notes.push_back(
                phrase("Warning: the case holds back up to {} kWh, so every design has stores for that. If an "
                       "earlier design set it, clear the reserve's energy held back.",
                       formatFixed(heldKwh, 0)));
    }

    void warnOfEdges(const Values& sizes) {
        for (size_t at = 0; at < sizes.size(); ++at) {
            const Dimension& each = dimensions_[at];
            if (!each.isOpen())
                continue;
            const bool isAtTop = sizes[at] >= each.most * (1 - edgeOfRangeShare);
            const bool isAtBottom = each.least > 0 && sizes[at] > 0 && sizes[at] <= each.least * (1 + edgeOfRangeShare);
            if (isAtTop)
                out_.notes.push_back(
                    phrase("Warning: {} is at the top of its range, {} {}. A larger one may be better.", each.id,
                           formatNumber(each.most), each.unit()));
            else if (isAtBottom)
                out_.notes.push_back(
                    phrase("Warning: {} is at the bottom of its range, {} {}. A smaller one may be better.", each.id,
                           formatNumber(each.least), each.unit()));
        }
    }

    void noteReliability(const AppraisedRun& best) {
        const YearFigures& first = best.record.years.front();
        for (const std::string& caveat : limitCaveats(best.site))
            out_.notes.push_back(caveat);
        if (const OptionalNumber hours = best.site.limits.survivalHours) {
            out_.findings.push_back({"survived_share", first.survivedShare});
            out_.headline +=
                " " + phrase("Its critical load survives {} h without {} in {} of outages, where {} was asked.",
                             formatNumber(*hours), describeLosses(usualLosses(best.site)),
                             formatPercent(first.survivedShare), formatPercent(best.site.limits.survivalShare));
        }
        if (!best.site.limits.maxLossOfLoadHours)
            return;
        out_.findings.insert(out_.findings.end(), {{"expected_loss_of_load_hours", first.lossOfLoadHours},
                                                   {"expected_loss_of_load_hours_error", first.lossOfLoadError}});
        out_.headline += " " + phrase("With random failures it loses load for {} ± {} h a year.",
                                      formatFixed(first.lossOfLoadHours, 1), formatFixed(first.lossOfLoadError, 1));
        const bool isYear = best.site.time.hours() >= nearlyYearHours;
        out_.notes.push_back(phrase(
            "Loss of load is the mean of {} sampled years, so the true figure may be above the limit.{} Its cost "
            "is not in the net present cost.",
            designSampleYears, isYear ? " " + phrase("Confirm it with the adequacy study.") : ""));
        if (!best.site.storage.empty())
            out_.notes.push_back(
                usualStoreRule(best.site) == StoreRule::Standby
                    ? phrase("A failure finds the stores as their schedule has them, which is also a choice in the "
                             "adequacy study.")
                    : phrase("For loss of load, stores are used before generators until something fails."));
        Case rated = best.site;
        const std::vector<std::string> unrated = assumeTypicalFailures(rated);
        if (!unrated.empty())
            out_.notes.push_back(
                phrase("Warning: these have no failure rates, and so never fail: {}.", excerpt(join(unrated))));
    }

    void noteSizesNotChosen(const AppraisedRun& best) {
        for (const Storage& store : best.site.storage)
            if (store.sizing.most && !store.powerSizing.most)
                out_.notes.push_back(phrase("The power of {} was not sized, but grew with its capacity, to {} kW.",
                                            store.id, formatFixed(store.maxDischargeKw, 0)));
        for (const Dimension& each : dimensions_)
            if (each.most == 0 && each.step > 0)
                out_.notes.push_back(
                    phrase("Warning: no whole unit of {} fits in its range, so it is left out.", each.id));
    }

    void warnOfSheddingForLimits(const AppraisedRun& best) {
        const DesignLimits& limits = best.site.limits;
        const double unservedShare = best.record.years.front().unservedShare;
        if (limits != DesignLimits() && !limits.maxUnservedShare && unservedShare > 0.01)
            out_.notes.push_back(phrase("Warning: shedding load is one way to meet the limits, and this design sheds "
                                        "{} of it. Set a maximum unserved share to rule that out.",
                                        formatPercent(unservedShare)));
        for (const Carrier form : demandedFormsOf(best.site))
            if (const double share = best.record.years.front().unservedShareOf(form);
                limits != DesignLimits() && !isElectric(form) && share > 0.01)
                out_.notes.push_back(phrase("Warning: shedding {} is one way to meet the limits, and this design sheds "
                                            "{} of it. The maximum unserved share is of electricity, so make that load "
                                            "one that may not be shed.",
                                            lowerCase(labelOf(form)), formatPercent(share)));
    }

    /// `returns` is a sentence on the base case, or empty.
    std::string headlineOf(const AppraisedRun& best, const std::string& returns) const {
        std::vector<std::string> sentences;
        const ResultSummary* whole = out_.study.ended(0);
        if (whole == nullptr || whole->outcome == Outcome::Stopped)
            sentences.push_back(phrase(
                "The design with every technology was not finished, so this is only the best of those that were."));
        sentences.push_back(phrase("Build {}.", describeSizes(dimensions_, sizesOf(best))));
        const std::string& currency = out_.base.currency;
        sentences.push_back(phrase("For an investment of {} {}, its net present cost over {} years is {} {}.",
                                   formatFixed(best.finance.investment(), 0), currency, out_.base.economics.years,
                                   formatFixed(best.finance.netPresentCost(), 0), currency));
        if (const OptionalNumber gap = gapOf(best, bound()))
            sentences.push_back(*gap > 0 ? phrase("No design costs over {} less.", formatGap(*gap))
                                         : phrase("No design costs less."));
        if (!returns.empty())
            sentences.push_back(returns);
        sentences.push_back(describeFirstYear(best.site, best.record.years.front()));
        return join(sentences, " ");
    }

    /// A store has both its power and its capacity, and a number of sets has their size, even if only one was chosen.
    Json sizesToJson(const AppraisedRun& best) const {
        Json json = Json::object();
        const Values sizes = sizesOf(best);
        for (size_t at = 0; at < sizes.size(); ++at)
            json[dimensions_[at].id][dimensions_[at].key()] = jsonNumber(sizes[at]);
        for (const Dimension& each : dimensions_) {
            if (each.measure == SizeMeasure::Count && !json[each.id].contains("kw"))
                json[each.id]["kw"] = json[each.id]["count"] == 0 ? 0 : out_.base.generators[each.asset].maxKw;
            if (each.section != "storage")
                continue;
            const int index = indexOfId(best.site.storage, each.id);
            const Storage store = index < 0 ? Storage() : best.site.storage[index];
            json[each.id] = {{"kw", jsonNumber(store.maxDischargeKw)}, {"kwh", jsonNumber(store.capacityKwh)}};
        }
        return json;
    }

    void recommend(const AppraisedRun& best) {
        const OptionalNumber least = bound();
        warnOfEdges(sizesOf(best));
        noteSizesNotChosen(best);
        describeMethod(best, least);
        noteRanges();
        const std::string returns = addFinance(out_, best, baseOfDesign(out_.study, out_.plan));
        out_.headline = headlineOf(best, returns);
        noteReliability(best);
        warnOfSheddingForLimits(best);

        const Json json{{"sizes", sizesToJson(best)},
                        {"bound", jsonNumber(least)},
                        {"gap", jsonNumber(gapOf(best, least))},
                        {"verified", out_.study.good(best.run)->isWhole()},
                        {"best_run", best.run + 1}};
        out_.addDetails = [json, addFinanceDetails = out_.addDetails](Json& whole) {
            whole.update(json);
            addFinanceDetails(whole);
        };
    }

    Summariser& out_;
    const std::vector<Dimension> dimensions_;
    const Values tops_; ///< Those that would be suggested.
    const std::vector<AppraisedRun> ranked_;
    const Carrier leadingForm_; ///< A table of sizes has room for one levelised cost.
};

} // namespace

void summariseDesign(Summariser& out) {
    DesignSummariser(out).run();
}

} // namespace mgs
