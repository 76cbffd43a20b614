#pragma once

#include "core/milp/solver.h"

#include <memory>

namespace mgs {

namespace os {
class ChildProcess;
}

/// Solves in a child process, which is kept for the next problem. Stopping kills it. One thread at a time.
class ProcessSolver : public Solver {
public:
    /// With no path, $MGS_SOLVER or the shipped solver is used.
    explicit ProcessSolver(std::string program = {});
    ~ProcessSolver() override;
    ProcessSolver(const ProcessSolver&) = delete;
    ProcessSolver& operator=(const ProcessSolver&) = delete;

    Solution solve(const Problem& problem, const SolverJob& job) override;

private:
    std::string program_;
    std::unique_ptr<os::ChildProcess> child_; ///< Resetting it kills the child.
};

} // namespace mgs
