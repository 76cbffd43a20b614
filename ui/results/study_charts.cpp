#include "ui/results/study_charts.h"

#include "core/studies/networked.h"
#include "core/studies/sizing.h"
#include "core/studies/survival.h"
#include "core/studies/sweep.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

class StudyCharts {
public:
    StudyCharts(const Study& study, const StudySummary& summary)
        : study_(study), summary_(summary), plan_(planRuns(study)), measures_(studyMeasures(study.base().currency)) {}

    Blocks draw() {
        std::visit([this](const auto& definition) { add(definition); }, study_.definition);
        return std::move(charts_);
    }

private:
    using Reading = std::function<double(int run)>;

    Reading reading(const Measure& measure) const {
        return [this, &measure](int run) {
            return study_.good(run) != nullptr ? measure.of(*study_.good(run)) : std::nan("");
        };
    }
    Reading finding(const std::string& key, double factor = 1) const {
        return [this, key, factor](int run) { return factor * summary_.find(key, run); };
    }
    static QColor colourOf(const Measure& measure) {
        return measure.key == "unserved_kwh" ? unservedColour() : seriesColour(0);
    }

    /// The chart of a measure that is zero in every run says nothing that the table does not.
    bool isWorthDrawing(const Measure& measure) const {
        const auto used = [&](const auto& run) {
            return run.second->isVerified() && std::abs(measure.of(*run.second)) > 1e-6;
        };
        return measure.key == "total_cost" || std::any_of(study_.runs.begin(), study_.runs.end(), used);
    }

    /// Runs `first`, `first + stride`... against one of their coordinates.
    Trace line(const std::string& name, const QColor& colour, const Reading& read, bool withGap, int first, int stride,
               double xFactor = 1) const {
        Trace trace{name, colour, Mark::Marked};
        for (int run = first; run < countOf(plan_); run += stride)
            trace.tags.push_back(run);
        std::stable_sort(trace.tags.begin(), trace.tags.end(),
                         [&](int left, int right) { return plan_[left].coordinates[0] < plan_[right].coordinates[0]; });
        for (const int run : trace.tags) {
            const Result* result = study_.good(run);
            trace.x.push_back(xFactor * plan_[run].coordinates[0]);
            trace.y.push_back(read(run));
            if (withGap)
                trace.low.push_back(trace.y.back() -
                                    (result != nullptr ? result->gap.value_or(0) * std::abs(result->objective) : 0));
        }
        return trace;
    }

    void addLines(const std::string& title, const std::string& unit, const std::string& xLabel,
                  std::vector<Trace> traces, bool fromZero = true) {
        const std::string note = traces.front().low.empty() ? "" : phrase("Whiskers show each run's gap");
        charts_.emplace_back(ChartSpec{.title = title,
                                       .yLabel = unit,
                                       .xAxis = XAxis::Number,
                                       .xLabel = xLabel,
                                       .traces = std::move(traces),
                                       .fromZero = fromZero,
                                       .note = note});
    }

    void addBars(const std::string& title, const std::string& unit, const QColor& colour, const Reading& read) {
        ChartSpec spec{
            .title = title, .yLabel = unit, .xAxis = XAxis::Category, .traces = {{title, colour, Mark::Bars}}};
        for (int run = 0; run < countOf(plan_); ++run) {
            spec.categories.push_back(plan_[run].label);
            spec.traces[0].y.push_back(read(run));
            spec.traces[0].tags.push_back(run);
        }
        charts_.emplace_back(std::move(spec));
    }

    void addMeasureBars(const std::vector<std::string>& keys) {
        for (const Measure& measure : measures_)
            if (contains(keys, measure.key) && isWorthDrawing(measure))
                addBars(measure.label, measure.unit, colourOf(measure), reading(measure));
    }

    void add(const ShareStudy& share) {
        const std::string xLabel = share.method == ShareMethod::Require ? phrase("Required share of energy (%)")
                                   : share.method == ShareMethod::AddByDemand
                                       ? phrase("Renewable energy over demand (%)")
                                       : phrase("Renewable share of capacity (%)");
        for (const Measure& measure : measures_)
            if (isWorthDrawing(measure) || measure.key == "unserved_kwh")
                addLines(
                    measure.label, measure.unit, xLabel,
                    {line(measure.label, colourOf(measure), reading(measure), measure.key == "total_cost", 0, 1, 100)},
                    measure.key != "total_cost");
        if (share.method == ShareMethod::Require)
            addLines(
                phrase("Cost of each further point"), study_.base().currency, xLabel,
                {line(phrase("Each further point"), seriesColour(1), finding("cost_per_point"), false, 0, 1, 100)});
    }

    void addOverAxes(const SweepStudy& sweep, const std::string& title, const std::string& unit, const QColor& colour,
                     const Reading& read, bool withGap) {
        const auto labelOf = [&](const Axis& axis) { return findParameter(study_.base(), axis.address).label; };
        if (sweep.axes.size() > 2)
            return;
        if (sweep.axes.size() == 1)
            return addLines(title, unit, labelOf(sweep.axes[0]), {line(title, colour, read, withGap, 0, 1)}, false);
        const Values& across = sweep.axes[1].values;
        if (across.size() <= 3) {
            std::vector<Trace> traces(across.size());
            for (int at = 0; at < countOf(across); ++at)
                traces[at] = line(labelOf(sweep.axes[1]) + " " + formatNumber(across[at]), seriesColour(at), read,
                                  withGap, at, countOf(across));
            return addLines(title, unit, labelOf(sweep.axes[0]), traces, false);
        }
        ChartSpec spec{.title = title,
                       .yLabel = labelOf(sweep.axes[0]),
                       .xAxis = XAxis::Category,
                       .xLabel = labelOf(sweep.axes[1]),
                       .fromZero = false};
        for (const double value : across)
            spec.categories.push_back(formatNumber(value));
        HeatMap& heat = spec.heat.emplace(HeatMap{{}, {}, unit});
        for (int row = countOf(sweep.axes[0].values) - 1; row >= 0; --row) {
            heat.rowLabels.push_back(formatNumber(sweep.axes[0].values[row]));
            std::vector<int>& runs = heat.tags.emplace_back(across.size());
            std::iota(runs.begin(), runs.end(), row * countOf(across));
            std::transform(runs.begin(), runs.end(), std::back_inserter(heat.rows.emplace_back()), read);
        }
        charts_.emplace_back(std::move(spec));
    }

    void addTradeOff(const std::vector<Appraisal>& designs, const std::string& title, const std::string& xLabel,
                     double Appraisal::*figure, double factor) {
        std::vector<Trace> traces{{phrase("Unbeaten"), seriesColour(0), Mark::Dots},
                                  {phrase("Beaten"), QColor("#a9b3bd"), Mark::Dots}};
        for (const Appraisal& design : designs) {
            Trace& trace = traces[design.dominated ? 1 : 0];
            trace.x.push_back(design.*figure * factor);
            trace.y.push_back(design.netPresentCost);
            trace.tags.push_back(design.run);
        }
        if (std::any_of(designs.begin(), designs.end(), [&](const Appraisal& design) { return design.*figure > 1e-3; }))
            addLines(title, study_.base().currency, xLabel, traces, false);
    }

    void add(const SweepStudy& sweep) {
        if (!sweep.economics) {
            for (const Measure& measure : measures_)
                if (isWorthDrawing(measure))
                    addOverAxes(sweep, measure.label, measure.unit, colourOf(measure), reading(measure),
                                measure.key == "total_cost");
            return;
        }
        const std::vector<Appraisal> designs = rankDesigns(study_, *sweep.economics);
        addOverAxes(sweep, phrase("Net present cost"), study_.base().currency, seriesColour(0),
                    finding("net_present_cost"), false);
        addTradeOff(designs, phrase("Net present cost against emissions"), phrase("Emissions (t a year)"),
                    &Appraisal::yearlyEmissionsKg, 1e-3);
        addTradeOff(designs, phrase("Net present cost against ENS"), phrase("ENS (kWh a year)"),
                    &Appraisal::yearlyUnservedKwh, 1);
    }

    void add(const FaultStudy&) { addMeasureBars({"total_cost", "fuel", "unserved_kwh"}); }
    void add(const CaseComparison&) {
        addMeasureBars({"total_cost", "unserved_kwh", "emissions_kg", "renewable_share"});
    }
    void add(const ForecastStudy&) { addMeasureBars({"total_cost", "fuel", "unserved_kwh", "curtailed_kwh"}); }

    void add(const SurvivalStudy& survival) {
        if (study_.good(0) == nullptr)
            return;
        const Values hours = survivalHours(*study_.good(0), survival.longestHours);
        Trace curve{phrase("Survived"), seriesColour(0), Mark::Line};
        for (int point = 0; point <= 288; ++point) {
            curve.x.push_back(survival.longestHours * point / 288);
            curve.y.push_back(100 * survivalShare(hours, curve.x.back()));
        }
        addLines(phrase("Survival against duration"), phrase("% of outages"), phrase("Outage lasts (h)"), {curve});
        charts_.emplace_back(ChartSpec{.title = phrase("Hours survived, by when the grid fails"),
                                       .yLabel = "h",
                                       .time = study_.base().time,
                                       .traces = {{phrase("Survived"), seriesColour(0), Mark::Stacked, hours}}});
    }

    void add(const NetworkedStudy&) {
        addMeasureBars({"total_cost", "unserved_kwh"});
        ChartSpec spec{.title = phrase("Exchange over the ties"),
                       .yLabel = "kW",
                       .time = study_.base().time,
                       .note = phrase("Export is below zero")};
        for (const std::string& name :
             study_.good(0) != nullptr ? microgridNames(study_.base()) : std::vector<std::string>())
            spec.traces.push_back(
                {name, seriesColour(countOf(spec.traces)), Mark::Steps, shareOf(*study_.good(0), name).importKw});
        charts_.emplace_back(std::move(spec));
    }

    void add(const ModeStudy&) {
        addBars(phrase("Cost"), study_.base().currency, seriesColour(0), finding("operating_cost"));
        addBars(phrase("Losses"), "kWh", seriesColour(1), finding("losses_kwh"));
        addBars(phrase("Emissions"), "kg", seriesColour(2), finding("emissions_kg"));
        addBars(phrase("Voltage band"), "pu", seriesColour(4), finding("voltage_band_pu"));
    }

    void add(const MethodStudy&) {
        addBars(phrase("Distance from the MILP bound"), "%", seriesColour(0), [this](int run) {
            return study_.good(run) != nullptr ? 100 * study_.good(run)->gap.value_or(std::nan("")) : std::nan("");
        });
        addBars(phrase("Time"), "s", seriesColour(1),
                [this](int run) { return study_.good(run) != nullptr ? study_.good(run)->seconds : std::nan(""); });
    }

    const Study& study_;
    const StudySummary& summary_;
    std::vector<PlannedRun> plan_;
    std::vector<Measure> measures_;
    Blocks charts_;
};

} // namespace

Blocks studyBlocks(const Study& study, const StudySummary& summary) {
    Blocks blocks{summary.figures};
    blocks.insert(blocks.end(), summary.notes.begin(), summary.notes.end());
    // Where the first table is the answer, it comes before the charts.
    const std::string kind = kindOf(study.definition);
    const auto leading = summary.tables.begin() +
                         (contains(std::array{"sizing", "modes", "methods", "compare", "networked"}, kind) ? 1 : 0);
    blocks.insert(blocks.end(), summary.tables.begin(), leading);
    for (Block& chart : StudyCharts(study, summary).draw())
        blocks.push_back(std::move(chart));
    blocks.insert(blocks.end(), leading, summary.tables.end());
    return withoutEmpty(std::move(blocks));
}

} // namespace mgs::ui
