#include "core/formulation/amount.h"

namespace mgs {

namespace {

/// From this many steps, each node of a search among the bill's choices takes about as long as a whole dispatch.
constexpr int leastStepsToBlurChoices = 1400;

Expression billChoice(Model& model, Tag tag, bool guided) {
    model.billHasChoices = true;
    return blursBillChoices(model) ? model.problem.addColumn(tag, 0, 1) : model.choice(tag, guided);
}

} // namespace

Amount& Amount::add(const Amount& other, double factor) {
    value.add(other.value, factor);
    least += factor * (factor > 0 ? other.least : other.most);
    most += factor * (factor > 0 ? other.most : other.least);
    guided += factor * other.guided;
    usualLeast += factor * (factor > 0 ? other.usualLeast : other.most);
    relief.add(other.relief, std::max(0.0, factor));
    return *this;
}

Amount& Amount::knownAtLeast(double limit) {
    least = std::max(least, std::min(limit, most));
    return usuallyAtLeast(least, 0);
}

Amount& Amount::usuallyAtLeast(double limit, const Expression& givingWay) {
    if (std::min(limit, most) >= usualLeast) {
        usualLeast = std::min(limit, most);
        relief = givingWay;
    }
    return *this;
}

Expression Amount::mostShortOf(double level) const {
    if (!hasUsualLeast() || level <= least)
        return std::max(0.0, level - least);
    const double usual = std::max(0.0, level - usualLeast);
    return usual + (level - least - usual) / (usualLeast - least) * relief;
}

Amount differenceAboutLeast(const Amount& left, const Amount& right) {
    Amount difference = left - right;
    return difference.usuallyAtLeast(left.usualLeast - right.usualLeast, left.relief + right.riseAboveUsual());
}

bool blursBillChoices(const Model& model) {
    return model.options.fix == Fix::Commitment && model.steps >= leastStepsToBlurChoices;
}

Amount greatestOf(Model& model, Tag tag, const std::vector<Amount>& terms, bool exact, const RowListener& onRow) {
    Amount greatest(0, -infinity, -infinity, -infinity);
    for (const Amount& term : terms) {
        greatest.most = std::max(greatest.most, term.most);
        greatest.usuallyAtLeast(term.usualLeast, term.relief).knownAtLeast(term.least);
    }
    std::vector<int> rivals;
    int leader = -1;
    for (int at = 0; at < countOf(terms); ++at) {
        if (terms[at].most < greatest.least)
            continue;
        rivals.push_back(at);
        if (leader < 0 || terms[at].guided > terms[leader].guided)
            leader = at;
    }
    if (rivals.size() == 1 && !onRow)
        return terms[leader];
    greatest.guided = terms[leader].guided;
    greatest.value = model.problem.addColumn(tag, greatest.least, greatest.most);
    Expression chosen;
    for (const int at : rivals) {
        const int row = model.problem.addRow(tag, terms[at].value - greatest.value, -infinity, 0);
        if (onRow)
            onRow(row, at);
        if (!exact)
            continue;
        // The last term is the greatest where no other is.
        const Expression isGreatest = at == rivals.back() ? 1 - chosen : billChoice(model, tag, at == leader);
        chosen += isGreatest;
        double othersMost = terms[at].least;
        for (const int other : rivals)
            if (other != at)
                othersMost = std::max(othersMost, terms[other].most);
        const int ceiling = model.problem.addRow(
            tag, terms[at].value + (othersMost - terms[at].least) * (1 - isGreatest) - greatest.value, 0, infinity);
        if (onRow)
            onRow(ceiling, at);
        if (!isGreatest.isConstant() && terms[at].hasUsualLeast())
            model.problem.atMost({usualLimitKind, tag.asset, tag.step}, greatest.value - terms[at].value,
                                 terms[at].mostShortOf(othersMost) -
                                     std::max(0.0, othersMost - terms[at].usualLeast) * isGreatest);
        if (at == rivals.back() && rivals.size() > 2)
            model.problem.atMost(tag, 0, isGreatest);
    }
    return greatest;
}

} // namespace mgs
