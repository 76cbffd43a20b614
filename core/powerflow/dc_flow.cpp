#include "core/powerflow/dc_flow.h"

#include <Eigen/SparseCholesky>

namespace mgs {

struct DcFlow::Factorisation {
    Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> susceptances;
};

DcFlow::DcFlow(const Case& site, int step)
    : islands_(findIslands(site, step)), factorisation_(std::make_unique<Factorisation>()) {
    const BusIndex buses(site);
    const auto isFree = [&](int bus) { return islands_.buses[islands_.ofBus[bus]].front() != bus; };
    const bool copperplate = site.settings.network == NetworkModel::Copperplate;
    std::vector<Eigen::Triplet<double>> entries;
    for (const Line& line : site.lines) {
        const int from = buses(line.from);
        const int to = buses(line.to);
        const double kv = site.buses[from].nominalKv;
        const double susceptance = copperplate || line.availability.at(step) <= 0 ? 0 : kv * kv / line.xOhm;
        branches_.push_back({from, to, susceptance});
        for (const int row : {from, to})
            for (const int column : {from, to})
                if (isFree(row) && isFree(column))
                    entries.emplace_back(row, column, row == column ? susceptance : -susceptance);
    }
    for (int bus = 0; bus < countOf(site.buses); ++bus)
        if (copperplate || !isFree(bus))
            entries.emplace_back(bus, bus, 1);
    Eigen::SparseMatrix<double> matrix(countOf(site.buses), countOf(site.buses));
    matrix.setFromTriplets(entries.begin(), entries.end());
    factorisation_->susceptances.compute(matrix);
}

DcFlow::~DcFlow() = default;

Values DcFlow::angles(Values injectionKw) const {
    for (const auto& island : islands_.buses)
        injectionKw[island.front()] = 0;
    const Eigen::VectorXd solved =
        factorisation_->susceptances.solve(Eigen::Map<Eigen::VectorXd>(injectionKw.data(), countOf(injectionKw)));
    return {solved.begin(), solved.end()};
}

Values DcFlow::flowsKw(const Values& injectionKw) const {
    const Values angle = angles(injectionKw);
    Values flows;
    for (const Branch& branch : branches_)
        flows.push_back(branch.susceptance * (angle[branch.from] - angle[branch.to]));
    return flows;
}

Values DcFlow::distributionFactors(int line) const {
    // The matrix is symmetric, so one solve gives the whole row.
    Values ends(islands_.ofBus.size());
    ends[branches_[line].from] = branches_[line].susceptance;
    ends[branches_[line].to] = -branches_[line].susceptance;
    return angles(ends);
}

std::vector<std::shared_ptr<const DcFlow>> dcFlowsByStep(const Case& site) {
    std::map<Values, std::shared_ptr<const DcFlow>> byPattern;
    std::vector<std::shared_ptr<const DcFlow>> flows;
    for (int step = 0; step < site.time.steps; ++step) {
        Values pattern;
        for (const Line& line : site.lines)
            pattern.push_back(line.availability.at(step));
        auto& flow = byPattern[pattern];
        if (!flow)
            flow = std::make_shared<DcFlow>(site, step);
        flows.push_back(flow);
    }
    return flows;
}

} // namespace mgs
