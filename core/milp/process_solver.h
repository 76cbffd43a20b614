#pragma once

#include "core/milp/solver.h"

namespace mgs {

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
    /// Returns 0 or an error number.
    int start();
    /// Returns how the child ended, in words.
    std::string kill();

    std::string program_;
    int child_ = -1;
    int socket_ = -1;
};

} // namespace mgs
