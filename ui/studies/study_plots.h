#pragma once

#include "core/studies/study_summary.h"
#include "ui/results/chapter.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

/// A study's charts in the making, which each kind of study fills in. Points are tagged with their runs.
class StudyPlots {
public:
    using Reading = std::function<double(int run)>;

    StudyPlots(const Study& source, const StudySummary& found)
        : study(source), summary(found), plan(planRuns(source)), measures(studyMeasures(source.base().currency)) {}

    Reading reading(const Measure& measure) const;
    Reading finding(const std::string& key, double factor = 1) const;
    /// The chart of a measure that is zero in every run says nothing that the table does not.
    bool isWorthDrawing(const Measure& measure) const;
    /// Runs `first`, `first + stride`... against one of their coordinates.
    Trace line(const std::string& name, const QColor& colour, const Reading& read, bool withGap, int first, int stride,
               double xFactor = 1) const;
    void addLines(const std::string& title, const std::string& unit, const std::string& xLabel,
                  std::vector<Trace> traces, bool fromZero = true);
    void addBars(const std::string& title, const std::string& unit, const QColor& colour, const Reading& read);
    void addMeasureBars(const std::vector<std::string>& keys);

    const Study& study;
    const StudySummary& summary;
    const std::vector<PlannedRun> plan;
    const std::vector<Measure> measures;
    Blocks charts;
};

QColor colourOf(const Measure& measure);

} // namespace mgs::ui
