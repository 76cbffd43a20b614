#include "core/powerflow/ac_flow.h"

#include <Eigen/SparseLU>

#include <utility>

namespace mgs {
namespace {

constexpr int mostIterations = 30;
constexpr Complex imaginary(0, 1);

struct Admittance {
    int row;
    int column;
    Complex value;
};

/// The π model, with an ideal transformer at the from end.
struct Branch {
    int from;
    int to;
    double tap;
    Complex series;
    Complex halfCharging;
};

std::vector<Branch> branchesOf(const Case& site, int step) {
    const BusIndex buses(site);
    std::vector<Branch> branches;
    for (const Line& line : site.lines) {
        const int from = buses(line.from);
        const bool closed = line.availability.at(step) > 0;
        branches.push_back({from, buses(line.to), line.tapRatio,
                            closed ? 1.0 / impedancePerKva(line, site.buses[from]) : 0.0,
                            Complex(0, closed ? line.chargingKvar / 2 : 0)});
    }
    return branches;
}

std::vector<Admittance> admittancesOf(const Case& site, const std::vector<Branch>& branches) {
    std::vector<Admittance> entries;
    for (const auto& [from, to, tap, series, halfCharging] : branches) {
        entries.push_back({from, from, (series + halfCharging) / (tap * tap)});
        entries.push_back({to, to, series + halfCharging});
        entries.push_back({from, to, -series / tap});
        entries.push_back({to, from, -series / tap});
    }
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        entries.push_back({bus, bus, Complex(site.buses[bus].shuntKw, site.buses[bus].shuntKvar)});
    return entries;
}

/// S = V × conj(Y V)
std::vector<Complex> powersAt(const std::vector<Admittance>& admittances, const std::vector<Complex>& voltages) {
    std::vector<Complex> powers(voltages.size());
    for (const auto& [row, column, value] : admittances)
        powers[row] += voltages[row] * std::conj(value * voltages[column]);
    return powers;
}

/// Each unknown bus has two rows (P, Q) and two columns (angle, relative change of magnitude).
Eigen::SparseMatrix<double> jacobianAt(const std::vector<Admittance>& admittances, const std::vector<Complex>& voltages,
                                       const std::vector<int>& slot, const Values& heldPu, int size) {
    std::vector<Eigen::Triplet<double>> entries;
    const auto add = [&](int row, int column, Complex byAngle, Complex byMagnitude) {
        if (slot[row] < 0 || slot[column] < 0)
            return;
        entries.emplace_back(slot[row], slot[column], byAngle.real());
        entries.emplace_back(slot[row], slot[column] + 1, byMagnitude.real());
        // At a held bus, the second row only says that the magnitude stays.
        entries.emplace_back(slot[row] + 1, slot[column], heldPu[row] > 0 ? 0 : byAngle.imag());
        entries.emplace_back(slot[row] + 1, slot[column] + 1,
                             heldPu[row] > 0 ? (row == column ? 1e6 : 0) : byMagnitude.imag());
    };
    for (const auto& [row, column, value] : admittances) {
        const Complex power = voltages[row] * std::conj(value * voltages[column]);
        add(row, row, imaginary * power, power);
        add(row, column, -imaginary * power, power);
    }
    Eigen::SparseMatrix<double> jacobian(size, size);
    jacobian.setFromTriplets(entries.begin(), entries.end());
    return jacobian;
}

void iterate(AcFlow& flow, const std::vector<Admittance>& admittances, const std::vector<Complex>& injections,
             const std::vector<Complex>& start, const Values& heldPu) {
    std::vector<int> slot(flow.voltages.size(), -1);
    int size = 0;
    for (int bus = 0; bus < countOf(slot); ++bus) {
        const Reference& reference = flow.references[flow.islands.ofBus[bus]];
        flow.voltages[bus] = reference.isLive() ? reference.voltagePu : 0;
        if (!reference.isLive() || reference.bus == bus)
            continue;
        slot[bus] = std::exchange(size, size + 2);
        flow.voltages[bus] = heldPu[bus] > 0 ? heldPu[bus] : start.empty() ? flow.voltages[bus] : start[bus];
    }
    // Rounding in Y V grows with the stiffest line, so the tolerance does too.
    double tolerance = 1e-7;
    for (const Admittance& entry : admittances)
        tolerance = std::max(tolerance, 1e-14 * std::abs(entry.value));
    Eigen::SparseLU<Eigen::SparseMatrix<double>> factors;
    for (;; ++flow.iterations) {
        const std::vector<Complex> powers = powersAt(admittances, flow.voltages);
        Eigen::VectorXd mismatch(size);
        double worst = 0;
        for (int bus = 0; bus < countOf(slot); ++bus) {
            if (slot[bus] < 0)
                continue;
            Complex missing = injections[bus] - powers[bus];
            missing.imag(heldPu[bus] > 0 ? 0 : missing.imag());
            if (!std::isfinite(std::abs(missing)))
                return;
            mismatch[slot[bus]] = missing.real();
            mismatch[slot[bus] + 1] = missing.imag();
            if (std::abs(missing) > worst)
                flow.worstBus = bus;
            worst = std::max(worst, std::abs(missing));
        }
        flow.converged = worst < tolerance;
        if (flow.converged || flow.iterations == mostIterations)
            return;
        const auto jacobian = jacobianAt(admittances, flow.voltages, slot, heldPu, size);
        if (flow.iterations == 0)
            factors.analyzePattern(jacobian);
        factors.factorize(jacobian);
        if (factors.info() != Eigen::Success)
            return;
        const Eigen::VectorXd change = factors.solve(mismatch);
        for (int bus = 0; bus < countOf(slot); ++bus)
            if (slot[bus] >= 0)
                flow.voltages[bus] *= (1 + change[slot[bus] + 1]) * std::exp(imaginary * change[slot[bus]]);
    }
}

} // namespace

AcFlow solveAcFlow(const Case& site, int step, Islands islands, std::vector<Reference> references,
                   const std::vector<Complex>& injections, const std::vector<Complex>& start, const Values& heldPu) {
    AcFlow flow;
    flow.islands = std::move(islands);
    flow.references = std::move(references);
    flow.voltages.resize(site.buses.size());
    const std::vector<Branch> branches = branchesOf(site, step);
    const std::vector<Admittance> admittances = admittancesOf(site, branches);
    iterate(flow, admittances, injections, start, heldPu.empty() ? Values(site.buses.size()) : heldPu);

    const std::vector<Complex> powers = powersAt(admittances, flow.voltages);
    for (const Reference& reference : flow.references)
        flow.imbalance.push_back(reference.isLive() ? powers[reference.bus] - injections[reference.bus] : 0.0);
    for (const auto& [from, to, tap, series, halfCharging] : branches) {
        const Complex near = flow.voltages[from] / tap;
        const Complex far = flow.voltages[to];
        const Complex current = series * (near - far);
        flow.lines.push_back({near * std::conj(current + halfCharging * near),
                              far * std::conj(halfCharging * far - current), near * std::conj(current)});
        flow.lossesKw += flow.lines.back().lossKw();
    }
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        flow.lossesKw += site.buses[bus].shuntKw * std::norm(flow.voltages[bus]);
    return flow;
}

} // namespace mgs
