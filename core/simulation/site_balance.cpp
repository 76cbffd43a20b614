#include "core/simulation/site_balance.h"

namespace mgs {
namespace {

/// Less power than this is rounding.
constexpr double noPowerKw = 1e-9;
/// Figures that differ by less than this, or than this share of themselves, are level.
constexpr double levelFigure = 1e-9;
constexpr double levelShare = 1e-11;
/// With more free units, they are switched one at a time instead of being tried in every combination.
constexpr int mostUnitsInEverySet = 5;

/// A store that charges and discharges does only the difference, which its bus cannot tell from both. So does a
/// connection that imports and exports.
void netOut(Values& oneWayKw, Values& otherWayKw) {
    for (size_t index = 0; index < oneWayKw.size(); ++index) {
        const double bothKw = std::min(oneWayKw[index], otherWayKw[index]);
        oneWayKw[index] -= bothKw;
        otherWayKw[index] -= bothKw;
    }
}

} // namespace

SiteBalance::SiteBalance(const Case& site, const Simulator& plant, Dispatch& dispatch)
    : site_(site), plant_(plant), out_(dispatch), layout_(site) {}

void SiteBalance::begin(const std::vector<int>& nodeOfBus) {
    out_.forEachArray([](auto& values) { std::fill(values.begin(), values.end(), 0); });
    lp_.clear();
    nodeOfBus_ = nodeOfBus;
    for (int node = *std::max_element(nodeOfBus.begin(), nodeOfBus.end()); node >= 0; --node)
        lp_.addRow(StagedLp::Sum::Zero);
    choices_.clear();
    changing_.clear();
    for (StagedLp::Aim& aim : aims_)
        aim.clear();
    units_.assign(plant_.unitCount(), {});
    running_.assign(plant_.unitCount(), 0);
    reverses_.assign(site_.converters.size(), none);
}

int SiteBalance::addChoice(double most, double* entry) {
    choices_.push_back({0, most, entry});
    return lp_.addColumn(0, most);
}

void SiteBalance::addEffect(int column, int row, double perUnit) {
    if (column != none && perUnit != 0)
        lp_.addEffect(column, row, perUnit);
}

void SiteBalance::tieToUnit(int column, int unit) {
    choices_[column].unit = unit;
    changing_.push_back(column);
}

int SiteBalance::addSource(int bus, double mostKw, double* entry) {
    const int column = mostKw > 0 ? addChoice(mostKw, entry) : none;
    addEffect(column, nodeOfBus_[bus], 1);
    return column;
}

int SiteBalance::addSink(int bus, double mostKw, double* entry) {
    const int column = mostKw > 0 ? addChoice(mostKw, entry) : none;
    addEffect(column, nodeOfBus_[bus], -1);
    return column;
}

int SiteBalance::addCuttableDemand(int bus, double kw, double& drawnKw) {
    inject(bus, -kw);
    drawnKw += kw;
    const int column = addSource(bus, kw, &drawnKw);
    if (column != none)
        choices_[column].sign = -1;
    return column;
}

SiteBalance::UnitColumns SiteBalance::addUnit(int unit, double leastKw, double mostKw, bool isSwitched) {
    UnitColumns& columns = units_[unit];
    columns.output = addChoice(mostKw, &out_.unitKw[unit]);
    choices_.back().least = leastKw;
    tieToUnit(columns.output, unit);
    if (isSwitched) {
        columns.status = addChoice(1, nullptr);
        choices_.back().least = 1;
        tieToUnit(columns.status, unit);
    }
    setRunning(unit, !isSwitched);
    forEachFlow(unit, [&](int bus, const Rates& rates) {
        addEffect(columns.output, nodeOfBus_[bus], rates.perKwh);
        addEffect(columns.status, nodeOfBus_[bus], rates.perHour);
    });
    return columns;
}

int SiteBalance::addWaste(int unit, double mostKw) {
    const int bus = layout_.units[unit];
    const int column = addSink(bus, mostKw, &out_.spillKw[bus]);
    if (column != none)
        tieToUnit(column, unit);
    return column;
}

int SiteBalance::addReverse(int converter) {
    const Converter& data = site_.converters[converter];
    const int column =
        addSource(layout_.inputs[converter], data.availableReverseKw(plant_.step()), &out_.reverseKw[converter]);
    if (column == none)
        return none;
    const int drawnOn = layout_.units[site_.generators.size() + converter];
    addEffect(column, nodeOfBus_[drawnOn], -1 / data.reverseEfficiency.value_or(1));
    changing_.push_back(column);
    return reverses_[converter] = column;
}

int SiteBalance::addFlow(int fromBus, int toBus, double mostKw) {
    const int column = addSource(toBus, mostKw, nullptr);
    addEffect(column, nodeOfBus_[fromBus], -1);
    return column;
}

void SiteBalance::limitFuel(int fuel, double perHour) {
    const auto burnsIt = [&](int unit) { return plant_.unit(unit).tank == fuel && units_[unit].output != none; };
    double mostPerHour = 0;
    for (int unit = 0; unit < countOf(units_); ++unit)
        mostPerHour += burnsIt(unit) ? plant_.unit(unit).burns.at(choices_[units_[unit].output].most) : 0;
    if (mostPerHour <= perHour)
        return;
    const int row = addRow(std::max(0.0, perHour));
    for (int unit = 0; unit < countOf(units_); ++unit)
        if (burnsIt(unit)) {
            addEffect(units_[unit].output, row, -plant_.unit(unit).burns.perKwh);
            addEffect(units_[unit].status, row, -plant_.unit(unit).burns.perHour);
        }
}

double SiteBalance::balance() {
    for (const int column : changing_) {
        const Choice& choice = choices_[column];
        const bool isOpen = (choice.unit < 0 || isRunning(choice.unit)) && !contains(closed_, column);
        lp_.limit(column, isOpen ? choice.least : 0, isOpen ? choice.most : 0);
    }
    isSolved_ = true;
    return lp_.balance();
}

/// A linear problem may run a converter both ways, to lose power that nothing can take. The lesser way is then closed,
/// or the reverse if it has a minimum output. False if none does.
bool SiteBalance::closeOneWay() {
    for (size_t converter = 0; converter < reverses_.size(); ++converter) {
        const int forward = units_[site_.generators.size() + converter].output;
        const int reverse = reverses_[converter];
        if (std::min(valueOf(forward), valueOf(reverse)) <= noPowerKw)
            continue;
        const bool goesForward = choices_[forward].least > 0 || valueOf(forward) >= valueOf(reverse);
        closed_.push_back(goesForward ? reverse : forward);
        return true;
    }
    return false;
}

bool SiteBalance::score(double figure) {
    if (verdict_ == Verdict::Level && figures_.size() < bestFigures_.size()) {
        const double best = bestFigures_[figures_.size()];
        if (std::abs(figure - best) > std::max(levelFigure, levelShare * std::abs(best)))
            verdict_ = figure < best ? Verdict::Ahead : Verdict::Behind;
    }
    figures_.push_back(figure);
    return verdict_ != Verdict::Behind;
}

/// If so, it becomes the best. Of two that are level, the first stays.
bool SiteBalance::beatsBest(const Trial& trial) {
    closed_.clear();
    do {
        figures_.clear();
        verdict_ = bestFigures_.empty() ? Verdict::Ahead : Verdict::Level;
        isSolved_ = false;
        trial();
    } while (verdict_ == Verdict::Ahead && isSolved_ && closeOneWay());
    if (verdict_ != Verdict::Ahead)
        return false;
    std::swap(bestFigures_, figures_);
    bestRunning_ = running_;
    return true;
}

void SiteBalance::solve(const Trial& trial) {
    bestFigures_.clear();
    beatsBest(trial);
}

/// From the best set so far, for as long as that does better.
void SiteBalance::switchOneAtATime(const std::vector<int>& order, const Trial& trial) {
    bool hasGained = true;
    for (int round = 0; hasGained && round < countOf(order); ++round) {
        hasGained = false;
        for (const int unit : order) {
            running_ = bestRunning_;
            setRunning(unit, !isRunning(unit));
            hasGained |= beatsBest(trial);
        }
    }
}

void SiteBalance::chooseUnits(const std::vector<int>& free, const Trial& trial) {
    if (free.empty())
        return;
    const auto setAll = [&](bool runs) {
        for (const int unit : free)
            setRunning(unit, runs);
    };
    bestFigures_.clear();
    if (countOf(free) <= mostUnitsInEverySet) {
        for (int set = 0; set < 1 << free.size(); ++set) {
            for (int at = 0; at < countOf(free); ++at)
                setRunning(free[at], (set >> at & 1) != 0);
            beatsBest(trial);
        }
    } else {
        // Down from all of them, the dearest first. If none at all do better than that, up from there.
        setAll(true);
        beatsBest(trial);
        switchOneAtATime({free.rbegin(), free.rend()}, trial);
        setAll(false);
        if (beatsBest(trial))
            switchOneAtATime(free, trial);
    }
    running_ = bestRunning_;
}

void SiteBalance::enter() {
    for (int column = 0; column < countOf(choices_); ++column)
        if (const Choice& choice = choices_[column]; choice.entry != nullptr && lp_.value(column) > noPowerKw)
            *choice.entry += choice.sign * lp_.value(column);
    for (int unit = 0; unit < countOf(units_); ++unit) {
        const bool isOn = units_[unit].status != none ? isRunning(unit) : out_.unitKw[unit] > 0;
        out_.on[unit] = isOn ? 1 : 0;
    }
    netOut(out_.chargeKw, out_.dischargeKw);
    netOut(out_.importKw, out_.exportKw);
}

} // namespace mgs
