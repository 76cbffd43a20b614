#pragma once

#include "core/model/case.h"

namespace mgs {

/// A year that stands for several of a project's in the relaxed sizing problem.
struct YearBlock {
    Case site;
    double presentWorth = 0; ///< Of 1 paid in each of its horizons, over the years that it stands for.
    double shareOfYears = 0;
};

/// For any plant, the least costs of running the blocks add up to no more than those of running every year.
std::vector<YearBlock> yearBlocksOf(const Case& site);
int yearBlockCountOf(const Case& site);

} // namespace mgs
