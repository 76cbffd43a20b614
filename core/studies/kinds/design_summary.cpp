#include "core/studies/kinds/design_summary.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/catalogue.h"
#include "core/model/fuel.h"
#include "core/studies/kinds/design_study.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/reliability/monte_carlo.h"

namespace mgs {

namespace {

/// A rule that sheds this much more of the load is warned of.
constexpr double noticedShedShare = 1e-3;

std::string describeService(double unservedShare) {
    return unservedShare < 1e-9   ? phrase("all of the load is served")
           : unservedShare < 1e-4 ? phrase("less than 0.01 % of the load is not served")
                                  : phrase("{} of the load is not served", formatPercent(unservedShare, 2));
}

class DesignSummariser {
public:
    explicit DesignSummariser(Summariser& out)
        : out_(out), dimensions_(dimensionsOf(out.base)), ranked_(rankMixes(out.study, out.plan)) {}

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
            table.columns.push_back({each.label(), each.most < 100 ? 1 : 0});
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
                                         {"lcoe", each.finance.lcoe()}});
        const Values sizes = sizesOf(each);
        for (size_t at = 0; at < sizes.size(); ++at)
            findings.push_back({sizeKeyOf(dimensions_[at]), sizes[at]});
    }

    void addMixTable() {
        const std::string unit = fuelUnitOf(out_.base);
        Table table = sizeTable(phrase("The best of each mix"), phrase("Mix"));
        table.columns.insert(table.columns.end(), {{phrase("LCOE ({}/kWh)", out_.base.currency), 4},
                                                   out_.money(phrase("Investment"), 0),
                                                   {phrase("Renewable (%)"), 1},
                                                   {phrase("Fuel ({}/yr)", unit), 0},
                                                   {phrase("Unserved (%)"), 2}});
        std::vector<int> runs;
        for (const AppraisedRun& each : ranked_) {
            const YearFigures& first = each.record.years.front();
            std::vector<Cell>& row = addRow(table, mixOf(each.site), each.site, each.finance.netPresentCost());
            row.insert(row.end(), {cellOf(each.finance.lcoe()), each.finance.investment(), 100 * first.renewableShare,
                                   unit.empty() ? 0 : first.fuel, 100 * first.unservedShare});
            runs.push_back(each.run);
            out_.runFindings[each.run].push_back({"rank", countOf(runs)});
            addFindings(each);
        }
        // The first run's warnings are about the design as a whole.
        for (int run = 1; run < countOf(out_.plan); ++run)
            if (isA(DesignRun::Mix, out_.plan[run]) && !contains(runs, run))
                out_.unshownRuns.push_back(run);
        table.note = phrase("NPC is net present cost, with the ENS penalty; LCOE is without it. Shares and fuel are "
                            "the first year's. A mix is not listed if its best leaves out one of its technologies.");
        out_.addTable(table.dropEmptyColumns(), runs);
    }

    void addNearTable() {
        const AppraisedRun& best = ranked_.front();
        Table table = sizeTable(phrase("Designs close to the best"), phrase("Mix"));
        table.columns.push_back({phrase("Above the best (%)"), 2});
        const Case searched = caseOfRun(out_.study, out_.plan[best.run]);
        for (const PricedSizes& each : best.record.near) {
            const Case site = withSizes(searched, best.record.sizesFor(each.sizes, dimensionsOf(searched)));
            addRow(table, mixOf(site), site, each.netPresentCost)
                .emplace_back(100 * (each.netPresentCost - best.finance.netPresentCost()) /
                              std::max(1e-9, std::abs(best.finance.netPresentCost())));
        }
        table.note =
            best.record.whySearched.empty()
                ? phrase("These are trials of the linear problem, at its own cost; their schedules were not checked.")
                : phrase("These are trials of the search, each with a checked schedule.");
        out_.addTable(table.dropEmptyColumns());
    }

    void addSensitivityTable() {
        Table table = sizeTable(phrase("Designed again"), phrase("With"));
        table.columns.push_back({phrase("LCOE ({}/kWh)", out_.base.currency), 4});
        std::vector<int> runs;
        for (int run = 0; run < countOf(out_.plan); ++run)
            if (const auto each = isA(DesignRun::Sensitivity, out_.plan[run]) ? appraisedRun(out_.study, out_.plan, run)
                                                                              : std::nullopt) {
                addRow(table, out_.plan[run].label, each->site, each->finance.netPresentCost())
                    .push_back(cellOf(each->finance.lcoe()));
                addFindings(*each);
                runs.push_back(run);
            }
        out_.addTable(table.dropEmptyColumns(), runs);
    }

    /// The least of every mix's, once all are known. The linear problem charges for what an absent asset would not
    /// cost.
    OptionalNumber bound() const {
        double least = ranked_.front().finance.netPresentCost();
        for (int run = 0; run < countOf(out_.plan); ++run) {
            const std::optional<DesignRecord> record = recordOf(out_.study.good(run));
            if (isA(DesignRun::Mix, out_.plan[run]) &&
                (run == 0 ? !record || !record->bound : out_.study.ended(run) == nullptr))
                return std::nullopt;
            if (isA(DesignRun::Mix, out_.plan[run]) && record && record->bound)
                least = std::min(least, *record->bound);
        }
        return least;
    }

    void describeMethod(const AppraisedRun& best, OptionalNumber least) {
        const double gap = relativeGap(best.finance.netPresentCost(), least.value_or(-infinity));
        int trials = 0;
        for (int run = 0; run < countOf(out_.plan); ++run)
            trials += isA(DesignRun::Mix, out_.plan[run])
                          ? recordOf(out_.study.good(run)).value_or(DesignRecord()).trials
                          : 0;
        const std::string why = recordOf(out_.study.good(0)).value_or(best.record).whySearched;
        if (gap <= std::max(out_.base.solver.gap, 1e-7))
            out_.notes.push_back(
                phrase("The choice of sizes is a linear problem, and no design within the ranges costs over {} less.",
                       formatPercent(gap, 3)));
        else
            out_.notes.push_back(phrase("This is the best of {} designs in a search, and is not proven{}.", trials,
                                        why.empty() ? "" : ": " + why) +
                                 (least ? " " + phrase("None costs over {} less.", formatPercent(gap, 2)) : "") +
                                 (out_.base.limits != DesignLimits()
                                      ? " " + phrase("Each was run for least cost, and then tested against the limits.")
                                      : ""));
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
        const double toYear = 8760 / best.site.time.hours();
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
                ranges.push_back(
                    phrase("{} {} to {} {}", each.id, formatNumber(each.least), formatNumber(each.most), each.unit()));
        if (!ranges.empty())
            out_.notes.push_back(phrase("Sizes were chosen from: {}.", join(ranges)));
    }

    void warnOfEdges(const Values& sizes) {
        for (size_t at = 0; at < sizes.size(); ++at) {
            const Dimension& each = dimensions_[at];
            const bool atTop = sizes[at] >= each.most * (1 - 2e-3);
            if (each.isOpen() && (atTop || (each.least > 0 && sizes[at] > 0 && sizes[at] <= each.least * (1 + 2e-3))))
                out_.notes.push_back(
                    atTop ? phrase("Warning: {} is at the top of its range, {} {}. A larger one may be better.",
                                   each.id, formatNumber(each.most), each.unit())
                          : phrase("Warning: {} is at the bottom of its range, {} {}. A smaller one may be better.",
                                   each.id, formatNumber(each.least), each.unit()));
        }
    }

    void noteReliability(const AppraisedRun& best) {
        const YearFigures& first = best.record.years.front();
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
        out_.notes.push_back(
            phrase("Loss of load is the mean of {} sampled years, so the true figure may be above the limit. Confirm "
                   "it with the adequacy study. Its cost is not in the net present cost.",
                   designSampleYears));
        if (!best.site.storage.empty())
            out_.notes.push_back(
                usualStoreRule(best.site) == StoreRule::Standby
                    ? phrase("A failure finds the stores as their schedule has them, which is also a choice in the "
                             "adequacy study. Hours of backup would keep them fuller.")
                    : phrase("For loss of load, stores are used before generators until something fails."));
        Case rated = best.site;
        if (const std::vector<std::string> unrated = assumeTypicalFailures(rated); !unrated.empty())
            out_.notes.push_back(
                phrase("Warning: these have no failure rates, and so never fail: {}.", excerpt(join(unrated))));
    }

    void recommend(const AppraisedRun& best) {
        const Values sizes = sizesOf(best);
        const OptionalNumber least = bound();
        warnOfEdges(sizes);
        for (const Storage& store : best.site.storage)
            if (store.sizing.most && !store.powerSizing.most)
                out_.notes.push_back(phrase("The power of {} was not sized, but grew with its capacity, to {} kW.",
                                            store.id, formatFixed(store.maxDischargeKw, 0)));
        for (const Dimension& each : dimensions_)
            if (each.most == 0 && each.step > 0)
                out_.notes.push_back(
                    phrase("Warning: no whole unit of {} fits in its range, so it is left out.", each.id));
        describeMethod(best, least);
        noteRanges();
        const std::string returns = addFinance(out_, best, baseOfDesign(out_.study, out_.plan));
        const YearFigures& first = best.record.years.front();
        const std::string& currency = out_.base.currency;
        const std::string unit = fuelUnitOf(best.site);
        out_.headline = join(
            {phrase("Build {}.", describeSizes(dimensions_, sizes)),
             phrase("For an investment of {} {}, its net present cost over {} years is {} {}.",
                    formatFixed(best.finance.investment(), 0), currency, out_.base.economics.years,
                    formatFixed(best.finance.netPresentCost(), 0), currency),
             trimmed(returns + " " +
                     phrase("In its first year {} of the energy is renewable{}, and {}.",
                            formatPercent(first.renewableShare),
                            unit.empty() ? "" : phrase(", it burns {} {} of fuel", formatFixed(first.fuel, 0), unit),
                            describeService(first.unservedShare)))},
            " ");
        noteReliability(best);
        if (best.site.limits != DesignLimits() && !best.site.limits.maxUnservedShare && first.unservedShare > 0.01)
            out_.notes.push_back(phrase("Warning: shedding load is one way to meet the limits, and this design sheds "
                                        "{} of it. Set a maximum unserved share to rule that out.",
                                        formatPercent(first.unservedShare)));
        if (const ResultSummary* whole = out_.study.ended(0); whole == nullptr || whole->outcome == Outcome::Stopped)
            out_.headline =
                phrase(
                    "The design with every technology was not finished, so this is only the best of those that were.") +
                " " + out_.headline;
        Json json{{"sizes", Json::object()},
                  {"bound", jsonNumber(least)},
                  {"verified", out_.study.good(best.run)->isWhole()},
                  {"best_run", best.run + 1}};
        for (size_t at = 0; at < sizes.size(); ++at)
            json["sizes"][dimensions_[at].id][lowerCase(dimensions_[at].unit())] = jsonNumber(sizes[at]);
        for (const Dimension& each : dimensions_)
            if (const int store = indexOfId(best.site.storage, each.id); each.section == "storage")
                json["sizes"][each.id] = {{"kw", jsonNumber(store < 0 ? 0 : best.site.storage[store].maxDischargeKw)},
                                          {"kwh", jsonNumber(store < 0 ? 0 : best.site.storage[store].capacityKwh)}};
        out_.addDetails = [json, finance = out_.addDetails](Json& whole) {
            whole.update(json);
            finance(whole);
        };
    }

    Summariser& out_;
    const std::vector<Dimension> dimensions_;
    const std::vector<AppraisedRun> ranked_;
};

} // namespace

void summariseDesign(Summariser& out) {
    DesignSummariser(out).run();
}

} // namespace mgs
