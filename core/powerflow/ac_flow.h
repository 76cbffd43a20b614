#pragma once

#include "core/model/schedule.h"
#include "core/model/topology.h"

#include <complex>

namespace mgs {

/// kW + j kvar, or a voltage in per unit.
using Complex = std::complex<double>;

/// The source that holds an island's voltage and takes up its imbalance.
struct Reference {
    int bus = 0;
    double voltagePu = 1;
    const char* section = nullptr; ///< Null when the island has no running source, and so is dead.
    int asset = -1;
    bool mayGoDark = false; ///< The island has no source but inverters, which may stay off.

    bool isLive() const { return section != nullptr; }
    bool isGrid() const { return isLive() && std::string_view(section) == "grids"; }
    bool isGenerator() const { return isLive() && std::string_view(section) == "generators"; }
};

struct LineFlow {
    Complex atFrom; ///< Into the line at each end.
    Complex atTo;
    Complex series; ///< Into the series impedance, on the from side.
    double lossKw() const { return (atFrom + atTo).real(); }
    double kva() const { return std::max(std::abs(atFrom), std::abs(atTo)); }
};

struct AcFlow {
    bool converged = false;
    int iterations = 0;
    int worstBus = 0; ///< Where the mismatch was largest, if it did not converge.
    Islands islands;
    std::vector<Reference> references; ///< For each island.
    std::vector<Complex> imbalance;    ///< For each island: what its reference gives beyond the stated injection.
    std::vector<Complex> voltages;     ///< 0 at dead buses.
    std::vector<LineFlow> lines;
    double lossesKw = 0; ///< In lines and shunts.
};

/// A line's series impedance in per unit on a base of 1 kVA.
Complex impedancePerKva(const Line& line, const Bus& from);

/// For each island: its first connected grid, else its largest running source. With no schedule, any that could run.
/// A bus of another carrier has none.
std::vector<Reference> chooseReferences(const Case& site, const Islands& islands, const Schedule* schedule, int step);

/// Newton–Raphson in polar form, on a sparse Jacobian. With no voltages to start from, the start is flat. A bus with a
/// held voltage above 0 gets whatever reactive power that takes.
AcFlow solveAcFlow(const Case& site, int step, Islands islands, std::vector<Reference> references,
                   const std::vector<Complex>& injections, const std::vector<Complex>& start = {},
                   const Values& heldPu = {});

/// The true flow of one step of a schedule. Sources with no scheduled reactive power run at unity power factor.
/// An island with no source but inverters is dark where the schedule gives it no voltage.
AcFlow flowOfSchedule(const Case& site, const Schedule& schedule, int step);

/// What a schedule says enters a line's series impedance.
Complex statedSeriesFlow(const Case& site, const Schedule& schedule, int line, int step);

/// The flow with every load served, fixed infeeds, and the grids for the rest. With `setPoints`, generators that have
/// them give their power and hold their voltage, whatever their reactive range.
AcFlow flowFromGrids(const Case& site, int step, bool setPoints = false);

/// Writes a flow's voltages and line flows into one step of a schedule.
void recordFlow(const AcFlow& flow, int step, Schedule& schedule);
/// The scheduled reactive output of a live reference.
double& kvarOf(Schedule& schedule, const Reference& source, int step);

/// Why a flow did not converge, and what to try.
std::string explainDivergence(const Case& site, const AcFlow& flow, int step);

} // namespace mgs
