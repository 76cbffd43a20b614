#include "core/studies/kinds/methods.h"

#include "core/base/text.h"
#include "core/studies/study_summary.h"

namespace mgs {

namespace {

std::vector<PlannedRun> planMethods(const Study&) {
    std::vector<PlannedRun> runs;
    // A project stores each run by its position, so a new method goes at the end.
    for (const Method method : {Method::Milp, Method::Priority, Method::Ssa, Method::Genetic})
        runs.push_back({labelOf(method), [method](Case& site) { site.solver.method = method; }});
    return runs;
}

void summariseMethods(Summariser& out) {
    out.notes.push_back(
        phrase("Each heuristic chooses which units run; the dispatch and the check are the same for all. The gap "
               "is the distance from the MILP's bound, and the time leaves out finding that bound."));
    const auto objective = [](int, const ResultSummary& result) { return result.objective; };
    const auto seconds = [](int, const ResultSummary& result) { return result.seconds; };
    out.addRunTable(phrase("Methods side by side"), phrase("Method"),
                    {{"", {phrase("Objective"), 2}, objective},
                     out.measure("total_cost"),
                     out.measure("fuel"),
                     out.measure("unserved_kwh"),
                     {"", {phrase("Time (s)"), 2}, seconds}});

    const ResultSummary* exact = out.study.good(0);
    std::vector<int> heuristics = out.rankedBy([](const ResultSummary& result) { return result.objective; });
    std::erase(heuristics, 0);
    if (exact == nullptr || heuristics.empty())
        return;
    const ResultSummary& best = *out.study.good(heuristics.front());
    out.headline =
        phrase("The best heuristic is {}, with an operating cost of {} in {} s. The exact method reaches {} in {} s.",
               out.plan[heuristics.front()].label, out.amount(fullCostOf(best)), formatFixed(best.seconds, 2),
               out.amount(fullCostOf(*exact)), formatFixed(exact->seconds, 2));
}

} // namespace

const StudyKind& MethodStudy::kind() {
    static const StudyKind kind{
        .key = "methods",
        .title = phrase("Solution methods"),
        .question =
            phrase("How close do the priority list, smart scheduling and the genetic algorithm come to the optimum?"),
        .plan = planMethods,
        .summarise = summariseMethods,
        .read = withNoSettings<MethodStudy>,
        .tableLeads = true};
    return kind;
}

} // namespace mgs
