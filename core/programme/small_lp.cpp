#include "core/programme/small_lp.h"

#include "core/programme/tolerances.h"

#include <stdexcept>

namespace mgs {

namespace {

/// A smaller entry is what rounding has left of a zero.
constexpr double leastPivot = 1e-9;
/// Ties go to the first variable, which is Bland's rule against cycling. So this many steps are never needed.
constexpr int mostStepsPerVariable = 1000;

} // namespace

void SmallLp::reset(int rows) {
    rows_ = rows;
    limits_.assign(rows, {});
    now_.basic.resize(rows);
    std::iota(now_.basic.begin(), now_.basic.end(), 0);
    now_.nonbasic.clear();
    now_.entries.clear();
    now_.reducedCosts.clear();
    now_.values.assign(rows, 0);
    now_.cost = 0;
}

/// It starts at its cheaper limit, which would be best if there were no rows.
int SmallLp::addColumn(Interval limits, double cost) {
    now_.nonbasic.push_back(countOf(limits_));
    limits_.push_back(limits);
    now_.entries.resize(now_.entries.size() + rows_);
    now_.reducedCosts.push_back(cost);
    now_.values.push_back(cost < 0 ? limits.high : limits.low);
    return countOf(now_.nonbasic) - 1;
}

void SmallLp::preferUpperLimit() {
    if (now_.reducedCosts.back() <= 0)
        now_.values.back() = limits_.back().high;
}

void SmallLp::countStep() {
    if (--stepsLeft_ < 0)
        throw std::logic_error("the dispatch of a step does not end");
}

/// Of the variables that can move a line's basic variable in this direction, the one that does so at the least cost.
std::optional<SmallLp::Mover> SmallLp::cheapestMover(int line, double direction) {
    std::optional<Mover> cheapest;
    double leastRate = infinity;
    for (int place = 0; place < countOf(now_.nonbasic); ++place) {
        const double effect = direction * entry(line, place);
        if (std::abs(effect) < leastPivot)
            continue;
        const int variable = now_.nonbasic[place];
        const Interval& limits = limits_[variable];
        const double reach = effect > 0 ? limits.high - now_.values[variable] : now_.values[variable] - limits.low;
        if (reach <= 0)
            continue;
        const double rate = now_.reducedCosts[place] / effect;
        const bool winsTie = cheapest && rate == leastRate && variable < now_.nonbasic[cheapest->place];
        if (rate < leastRate || winsTie) {
            leastRate = rate;
            cheapest = Mover{place, effect > 0 ? 1.0 : -1.0, reach};
        }
    }
    return cheapest;
}

void SmallLp::move(const Mover& mover, double distance) {
    const int variable = now_.nonbasic[mover.place];
    const double change = mover.direction * distance;
    if (distance == mover.reach)
        now_.values[variable] = mover.direction > 0 ? limits_[variable].high : limits_[variable].low;
    else
        now_.values[variable] += change;
    for (int line = 0; line < rows_; ++line)
        now_.values[now_.basic[line]] += entry(line, mover.place) * change;
    now_.cost += now_.reducedCosts[mover.place] * change;
}

/// Exchanges a line's basic variable for the variable at this place.
void SmallLp::pivot(int line, int place) {
    const double inverse = 1 / entry(line, place);
    for (int other = 0; other < countOf(now_.nonbasic); ++other) {
        const double ratio = entry(line, other) * inverse;
        if (other == place || ratio == 0)
            continue;
        for (int each = 0; each < rows_; ++each)
            entry(each, other) -= entry(each, place) * ratio;
        entry(line, other) = -ratio;
        now_.reducedCosts[other] -= now_.reducedCosts[place] * ratio;
    }
    for (int each = 0; each < rows_; ++each)
        entry(each, place) *= inverse;
    entry(line, place) = inverse;
    now_.reducedCosts[place] *= inverse;
    std::swap(now_.basic[line], now_.nonbasic[place]);
}

/// A step of the dual simplex method, which with one row is the merit order: the cheapest variables go all the way, and
/// the one that need go only part of the way becomes basic.
bool SmallLp::bringWithinLimits(int line) {
    const int variable = now_.basic[line];
    const double target = std::clamp(now_.values[variable], limits_[variable].low, limits_[variable].high);
    const double direction = target > now_.values[variable] ? 1 : -1;
    while (const std::optional<Mover> mover = cheapestMover(line, direction)) {
        const double missing = std::abs(target - now_.values[variable]);
        const double effect = std::abs(entry(line, mover->place));
        if (mover->reach * effect < missing - powerNoiseKw) {
            move(*mover, mover->reach);
            continue;
        }
        move(*mover, std::min(mover->reach, missing / effect));
        now_.values[variable] = target;
        pivot(line, mover->place);
        return true;
    }
    return false;
}

bool SmallLp::solve() {
    stepsLeft_ = mostStepsPerVariable * countOf(limits_);
    for (int place = 0; place < countOf(now_.nonbasic); ++place) {
        const double start = now_.values[now_.nonbasic[place]];
        now_.cost += now_.reducedCosts[place] * start;
        for (int line = 0; line < rows_; ++line)
            now_.values[line] += entry(line, place) * start;
    }
    while (true) {
        std::optional<int> broken;
        for (int line = 0; line < rows_; ++line) {
            const int variable = now_.basic[line];
            const double excess =
                std::max(limits_[variable].low - now_.values[variable], now_.values[variable] - limits_[variable].high);
            if (excess > powerNoiseKw && (!broken || variable < now_.basic[*broken]))
                broken = line;
        }
        if (!broken)
            return true;
        countStep();
        if (!bringWithinLimits(*broken))
            return false;
    }
}

/// Steps of the primal simplex method, up to the first that gets anywhere. The variable that moves the parameter most
/// cheaply goes until it, or a basic variable, meets a limit. False if the parameter can go no further.
bool SmallLp::moveParameter(double direction) {
    while (const std::optional<Mover> mover = cheapestMover(parameterRow, direction)) {
        countStep();
        double distance = mover->reach;
        std::optional<int> blocking;
        double blockingLimit = 0;
        for (int line = parameterRow + 1; line < rows_; ++line) {
            const double effect = mover->direction * entry(line, mover->place);
            if (std::abs(effect) < leastPivot)
                continue;
            const int variable = now_.basic[line];
            const double limit = effect > 0 ? limits_[variable].high : limits_[variable].low;
            const double room = std::max(0.0, (limit - now_.values[variable]) / effect);
            if (room < distance || (blocking && room == distance && variable < now_.basic[*blocking])) {
                distance = room;
                blocking = line;
                blockingLimit = limit;
            }
        }
        move(*mover, distance);
        if (blocking) {
            now_.values[now_.basic[*blocking]] = blockingLimit;
            pivot(*blocking, mover->place);
        }
        if (distance > 0)
            return true;
    }
    return false;
}

} // namespace mgs
