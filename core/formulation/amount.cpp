#include "core/formulation/amount.h"

namespace mgs {

Amount& Amount::add(const Amount& other, double factor) {
    value.add(other.value, factor);
    least += factor * (factor > 0 ? other.least : other.most);
    most += factor * (factor > 0 ? other.most : other.least);
    guided += factor * other.guided;
    return *this;
}

Amount greatestOf(Model& model, Tag tag, const std::vector<Amount>& terms, bool exact, const RowListener& onRow) {
    Amount greatest(0, -infinity, -infinity, -infinity);
    for (const Amount& term : terms) {
        greatest.least = std::max(greatest.least, term.least);
        greatest.most = std::max(greatest.most, term.most);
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
        const Expression isGreatest = at == rivals.back() ? 1 - chosen : model.choice(tag, at == leader);
        chosen += isGreatest;
        const int ceiling = model.problem.addRow(
            tag, terms[at].value + (greatest.most - terms[at].least) * (1 - isGreatest) - greatest.value, 0, infinity);
        if (onRow)
            onRow(ceiling, at);
        if (at == rivals.back() && rivals.size() > 2)
            model.problem.atMost(tag, 0, isGreatest);
        model.billHasChoices |= rivals.size() > 1;
    }
    return greatest;
}

} // namespace mgs
