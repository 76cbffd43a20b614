#include "core/simulation/staged_lp.h"

namespace mgs {
namespace {

/// A smaller entry of the tableau is what rounding has left of a zero.
constexpr double leastEntry = 1e-10;
/// A variable that is this near a limit is at it.
constexpr double nearLimit = 1e-11;
/// The same for a slope, as a share of the aim's largest weight.
constexpr double leastSlopeShare = 1e-12;
/// Bland's rule cannot cycle, so only rounding could take this many moves. The values are allowed after any move.
constexpr int mostMovesPerVariable = 50;

} // namespace

void StagedLp::clear() {
    columns_.clear();
    rows_.clear();
    effects_.clear();
}

int StagedLp::addRow(Sum sum, double constant) {
    rows_.push_back({sum, constant});
    return countOf(rows_) - 1;
}

int StagedLp::addColumn(double least, double most) {
    columns_.push_back({least, most});
    return countOf(columns_) - 1;
}

void StagedLp::setUpTableau() {
    const int columns = countOf(columns_);
    limits_.resize(columns + rows_.size());
    values_.resize(limits_.size());
    weights_.assign(limits_.size(), 0);
    firstPlaceOf_.resize(columns);
    nonbasic_.clear();
    for (int column = 0; column < columns; ++column) {
        limits_[column] = columns_[column];
        values_[column] = columns_[column].least;
        const bool canMove = columns_[column].most > columns_[column].least;
        firstPlaceOf_[column] = canMove ? countOf(nonbasic_) : -1;
        if (canMove)
            nonbasic_.push_back(column);
    }
    basic_.resize(rows_.size());
    for (int row = 0; row < countOf(rows_); ++row) {
        basic_[row] = columns + row;
        values_[columns + row] = rows_[row].constant;
    }
    slopes_.resize(nonbasic_.size());
    entries_.assign(nonbasic_.size() * rows_.size(), 0);
    for (const Effect& effect : effects_) {
        values_[columns + effect.row] += effect.perUnit * values_[effect.column];
        if (const int place = firstPlaceOf_[effect.column]; place >= 0)
            entry(effect.row, place) += effect.perUnit;
    }
}

/// The sum of a row that is missed may move only towards 0, and doing so becomes the aim. Returns how many are.
int StagedLp::aimAtMissedRows() {
    missed_.clear();
    for (int row = 0; row < countOf(rows_); ++row) {
        const int variable = countOf(columns_) + row;
        const double sum = values_[variable];
        Limits& limits = limits_[variable];
        limits = {0, rows_[row].sum == Sum::Zero ? 0 : infinity};
        if (sum < -nearLimit || sum > limits.most + nearLimit) {
            limits = {std::min(sum, 0.0), std::max(sum, 0.0)};
            missed_.push_back({variable, sum < 0 ? -1.0 : 1.0});
        }
    }
    return countOf(missed_);
}

double StagedLp::balance() {
    setUpTableau();
    // A row that has been met may then go beyond 0, which may let others be met.
    int missedBefore = countOf(rows_) + 1;
    while (aimAtMissedRows() > 0 && countOf(missed_) < missedBefore) {
        missedBefore = countOf(missed_);
        minimise(missed_);
    }
    double total = 0;
    for (const Term& term : missed_)
        total += term.weight * values_[term.column];
    return total;
}

bool StagedLp::isAtItsBest(const Aim& aim) const {
    return std::all_of(aim.begin(), aim.end(), [&](const Term& term) {
        const Limits& limits = limits_[term.column];
        return (term.weight > 0 ? values_[term.column] - limits.least : limits.most - values_[term.column]) <=
               nearLimit;
    });
}

void StagedLp::minimise(const Aim& aim) {
    if (isAtItsBest(aim))
        return;
    double largestWeight = 0;
    for (const Term& term : aim) {
        weights_[term.column] += term.weight;
        largestWeight = std::max(largestWeight, std::abs(term.weight));
    }
    for (int place = 0; place < countOf(nonbasic_); ++place)
        slopes_[place] = weights_[nonbasic_[place]];
    for (int line = 0; line < countOf(basic_); ++line)
        if (const double weight = weights_[basic_[line]]; weight != 0)
            for (int place = 0; place < countOf(nonbasic_); ++place)
                slopes_[place] += weight * entry(line, place);
    for (const Term& term : aim)
        weights_[term.column] = 0;

    for (int movesLeft = mostMovesPerVariable * countOf(values_); movesLeft > 0; --movesLeft) {
        const int place = placeThatGains(leastSlopeShare * largestWeight);
        if (place < 0 || !moveAsFarAsAllowed(place))
            return;
    }
}

/// Of the first variable that can move so as to lower the aim, or -1.
int StagedLp::placeThatGains(double leastGain) const {
    int found = -1;
    int first = countOf(values_);
    for (int place = 0; place < countOf(nonbasic_); ++place) {
        const int variable = nonbasic_[place];
        if (variable > first || std::abs(slopes_[place]) <= leastGain)
            continue;
        const Limits& limits = limits_[variable];
        if ((slopes_[place] < 0 ? limits.most - values_[variable] : values_[variable] - limits.least) > nearLimit) {
            found = place;
            first = variable;
        }
    }
    return found;
}

/// The variable goes until it meets a limit, or until a basic one does and gives it its line. False if none ever would.
bool StagedLp::moveAsFarAsAllowed(int place) {
    const int mover = nonbasic_[place];
    const double direction = slopes_[place] < 0 ? 1 : -1;
    int stopped = mover;
    int stoppedLine = -1;
    double stoppedAt = direction > 0 ? limits_[mover].most : limits_[mover].least;
    double distance = direction * (stoppedAt - values_[mover]);
    for (int line = 0; line < countOf(basic_); ++line) {
        const double effect = direction * entry(line, place);
        if (std::abs(effect) < leastEntry)
            continue;
        const int variable = basic_[line];
        const double limit = effect > 0 ? limits_[variable].most : limits_[variable].least;
        const double room = std::max(0.0, (limit - values_[variable]) / effect);
        if (room < distance || (room == distance && stoppedLine >= 0 && variable < stopped)) {
            distance = room;
            stopped = variable;
            stoppedLine = line;
            stoppedAt = limit;
        }
    }
    if (!std::isfinite(distance))
        return false;
    values_[mover] += direction * distance;
    for (int line = 0; line < countOf(basic_); ++line)
        values_[basic_[line]] += entry(line, place) * direction * distance;
    values_[stopped] = stoppedAt;
    if (stoppedLine >= 0)
        pivot(stoppedLine, place);
    return true;
}

void StagedLp::pivot(int line, int place) {
    const int lines = countOf(basic_);
    const double inverse = 1 / entry(line, place);
    const double* entering = &entry(0, place);
    for (int other = 0; other < countOf(nonbasic_); ++other) {
        double* entries = &entry(0, other);
        if (other == place || entries[line] == 0)
            continue;
        const double ratio = entries[line] * inverse;
        for (int each = 0; each < lines; ++each)
            entries[each] -= entering[each] * ratio;
        entries[line] = -ratio;
        slopes_[other] -= slopes_[place] * ratio;
    }
    for (int each = 0; each < lines; ++each)
        entry(each, place) *= inverse;
    entry(line, place) = inverse;
    slopes_[place] *= inverse;
    std::swap(basic_[line], nonbasic_[place]);
}

void StagedLp::hold(const Aim& aim) {
    for (const Term& term : aim)
        (term.weight > 0 ? limits_[term.column].most : limits_[term.column].least) = value(term.column);
}

void StagedLp::release(const Aim& aim) {
    for (const Term& term : aim)
        limits_[term.column] = columns_[term.column];
}

/// What rounding leaves of a zero is not counted, since a high price would make it look like something.
double StagedLp::sumOf(const Aim& aim) const {
    double sum = 0;
    for (const Term& term : aim)
        if (const double amount = value(term.column); amount > nearLimit)
            sum += term.weight * amount;
    return sum;
}

} // namespace mgs
