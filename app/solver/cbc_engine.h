#pragma once

#include "core/milp/wire.h"

#include <functional>

namespace mgs {

using ReplySink = std::function<void(const wire::Reply&, const Values& values, const Values& duals)>;

/// Sends progress as it goes, and then exactly one final reply.
void solveWithCbc(const Matrix& matrix, const wire::Request& request, const ReplySink& send);

} // namespace mgs
