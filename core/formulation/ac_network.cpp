// The branch-flow equations, linearised about each step's last true power flow.
//
// With w = V², and P, Q entering a line's series impedance r + jx at squared current ℓ = (P² + Q²) / w:
//   the far end receives P − rℓ and Q − xℓ
//   w_to = w_from − 2 (rP + xQ) + (r² + x²) ℓ
//   θ_from − θ_to = atan2(xP − rQ, w_from − rP − xQ), which only a meshed network needs
// ℓ is replaced by its tangent plane, as an equality, so no price can make the model invent losses. What the plane
// leaves out, r (ΔP² + ΔQ²) / w, is charged in the objective alone, and vanishes as the operating point settles.
// Every constant is multiplied by whether the island is energised, so that all zeros is a solution too.

#include "core/formulation/ac_cuts.h"
#include "core/formulation/parts.h"
#include "core/model/quantities.h"

namespace mgs {
namespace {

/// Columns hold thousandths of w − 1 and of a radian, which keeps coefficients near 1.
constexpr double milli = 1000;
/// Each tangent of the curvature touches this many times further out than the last.
constexpr double pieceRatio = 4;

class AcStep {
public:
    AcStep(Model& model, int step)
        : model_(model), site_(model.site), step_(step), point_(model.refinements.operatingPoints[step]),
          islands_(findIslands(site_, step)),
          references_(chooseReferences(site_, islands_,
                                       model.options.fix != Fix::Nothing ? model.options.guide : nullptr, step)),
          kw_(model.injectionKw[step]), kvar_(model.injectionKvar[step]) {
        for (int island = 0; point_.flow && model.options.fix == Fix::Nothing && island < countOf(references_);
             ++island)
            if (point_.flow->references[island].isLive())
                references_[island] = point_.flow->references[island];
        for (int island = 0; island < countOf(references_); ++island) {
            const std::vector<int>& members = islands_.buses[island];
            const Expression& live = liveAt(members.front());
            if (live.isZero())
                references_[island].section = nullptr;
            Expression sources;
            for (const int bus : members)
                sources += model.energisers[step][bus];
            if (!live.isConstant())
                model.problem.atMost({"energiser", members.front(), step}, live, sources);
        }
        const auto closed = std::count_if(site_.lines.begin(), site_.lines.end(),
                                          [&](const Line& line) { return line.availability.at(step) > 0; });
        meshed_ = closed > countOf(site_.buses) - countOf(references_);
        measure();
    }

    /// Returns each bus's row of active balance.
    std::vector<int> add() {
        for (int bus = 0; bus < countOf(site_.buses); ++bus)
            addBus(bus);
        for (int line = 0; line < countOf(site_.lines); ++line)
            if (site_.lines[line].availability.at(step_) > 0 &&
                referenceOf(model_.buses(site_.lines[line].from)).isLive())
                addLine(line);
        std::vector<int> rows;
        for (int bus = 0; bus < countOf(site_.buses); ++bus) {
            rows.push_back(model_.problem.addRow({"balance", bus, step_}, kw_[bus], 0, 0));
            const Reference& reference = referenceOf(bus);
            const bool holdsVoltage = reference.bus == bus;
            if (!reference.isLive() || (holdsVoltage && !reference.isGrid() && !statesReactiveRanges(site_)))
                continue;
            if (holdsVoltage)
                kvar_[bus] += model_.breach(BreachKind::Reactive, bus, step_, 0.4) -
                              model_.breach(BreachKind::Reactive, bus, step_, 0.4);
            model_.problem.equal({"reactive_balance", bus, step_}, kvar_[bus], 0);
        }
        return rows;
    }

private:
    const Reference& referenceOf(int bus) const { return references_[islands_.ofBus[bus]]; }

    const Expression& liveAt(int bus) const { return model_.energised[step_][bus]; }

    void measure() {
        reachKw_ = std::max(1.0, electricDemandKw(site_, step_));
        for (const Generator& unit : model_.units)
            reachKw_ = std::max(reachKw_, model_.scale.mostKw(unit));
        for (const Renewable& source : site_.renewables)
            reachKw_ = std::max(reachKw_, source.maxKw);
    }

    /// The distance to the nearest tangent of a flow's square. Over all lines, about 0.4 % of the losses go unseen.
    double finestKw(double lossPerSquare) const {
        if (!point_.flow)
            return reachKw_ / 16;
        const double allowedKw = 0.004 * std::max(point_.flow->lossesKw, 0.0) / (2 * countOf(site_.lines));
        return std::clamp(2 * point_.resolution * std::sqrt(allowedKw / lossPerSquare), reachKw_ * 1e-4, reachKw_ / 4);
    }

    void addBus(int index) {
        const Bus& bus = site_.buses[index];
        const Reference& reference = referenceOf(index);
        Problem& problem = model_.problem;
        const bool free = reference.isLive() && reference.bus != index;
        const double held = reference.isLive() ? reference.voltagePu * reference.voltagePu : 0;
        const Expression w = free ? 1 + 1 / milli * problem.addColumn({"voltage", index, step_}, -milli, 3 * milli)
                                  : held * liveAt(index);
        squaredVoltage_.push_back(w);
        angle_.push_back(free && meshed_ ? problem.addColumn({"angle", index, step_}, -3 * milli, 3 * milli) : 0);
        if (reference.isLive() && site_.settings.enforceNetworkLimits) {
            const Expression outside = model_.breach(BreachKind::Voltage, index, step_, 0.02) -
                                       model_.breach(BreachKind::Voltage, index, step_, 0.02);
            const double least = milli * bus.minVoltagePu * bus.minVoltagePu;
            const double most = milli * bus.maxVoltagePu * bus.maxVoltagePu;
            const Tag tag{"voltage_limit", index, step_};
            if (liveAt(index).isConstant()) {
                problem.require(tag, milli * w - outside, least, most);
            } else {
                problem.atMost(tag, least * liveAt(index), milli * w - outside);
                problem.atMost(tag, milli * w - outside, most * liveAt(index));
            }
        }
        kw_[index].add(w, -bus.shuntKw);
        kvar_[index].add(w, bus.shuntKvar);
        model_.lossesKwh.add(w, bus.shuntKw * model_.hours);
        model_.report(model_.schedule.buses[index].voltagePu[step_], w);
    }

    /// A flow as its value at the operating point plus ever dearer pieces either way: the tangents of the square.
    Expression addFlow(int line, const Expression& around, double lossPerSquare) {
        const double finest = finestKw(lossPerSquare);
        const double reach = std::min(reachKw_, site_.lines[line].limitKva.value_or(infinity));
        Expression pieces = model_.problem.addColumn({"deviation", line, step_}, -finest / 2, finest / 2);
        double covered = finest / 2;
        for (double touch = finest; std::isfinite(covered); touch *= pieceRatio) {
            const double until = touch > reach / 4 ? infinity : (1 + pieceRatio) / 2 * touch;
            for (const double sign : {1.0, -1.0}) {
                const Expression piece = model_.problem.addColumn({"deviation", line, step_}, 0, until - covered);
                pieces.add(piece, sign);
                model_.lossCurvatureKwh.add(piece, 2 * touch * lossPerSquare * model_.hours);
                model_.steering.add(piece,
                                    2 * touch * lossPerSquare * model_.hours * point_.energyPrice / point_.resolution);
            }
            covered = until;
        }

        Expression flow = model_.problem.addColumn({"flow", line, step_}, -infinity, infinity);
        model_.problem.equal({"deviation", line, step_}, flow, around + pieces);
        return flow;
    }

    void addLine(int index) {
        const Line& line = site_.lines[index];
        const int from = model_.buses(line.from);
        const int to = model_.buses(line.to);
        const double r = impedancePerKva(line, site_.buses[from]).real();
        const double x = impedancePerKva(line, site_.buses[from]).imag();
        const double tapSquared = line.tapRatio * line.tapRatio;
        const bool known = point_.flow && std::abs(point_.flow->voltages[from]) > 0;
        const double p0 = known ? point_.flow->lines[index].series.real() : 0;
        const double q0 = known ? point_.flow->lines[index].series.imag() : 0;
        const double w0 = (known ? std::norm(point_.flow->voltages[from]) : 1) / tapSquared;
        // Reactive losses bend too, so even a line with no resistance is kept near its operating point.
        const double bending = std::max(r, 0.02 * std::abs(x)) / w0;
        const Expression p = addFlow(index, p0 * liveAt(from), bending);
        const Expression q = addFlow(index, q0 * liveAt(from), bending);
        const Expression w = 1 / tapSquared * squaredVoltage_[from];
        const Expression current = 2 * p0 / w0 * p + 2 * q0 / w0 * q - (p0 * p0 + q0 * q0) / (w0 * w0) * w;

        const Expression kvarIn = q - line.chargingKvar / 2 * w;
        const Expression kwOut = p - r * current;
        const Expression kvarOut = q - x * current + line.chargingKvar / 2 * squaredVoltage_[to];
        kw_[from] -= p;
        kvar_[from] -= kvarIn;
        kw_[to] += kwOut;
        if (model_.options.hasLenientLosses)
            kw_[to] -= model_.problem.addColumn({"unseen_loss", index, step_}, 0, 2 * r * (p0 * p0 + q0 * q0) / w0);
        kvar_[to] += kvarOut;
        model_.problem.equal({"voltage_drop", index, step_}, milli * squaredVoltage_[to],
                             milli * (w - 2 * r * p - 2 * x * q + (r * r + x * x) * current));
        if (meshed_) {
            const double across = x * p0 - r * q0;
            const double along = w0 - r * p0 - x * q0;
            const Expression turn = along * (x * p - r * q) - across * (w - r * p - x * q);
            model_.problem.equal(
                {"angle", index, step_}, angle_[from] - angle_[to],
                milli * (std::atan2(across, along) * liveAt(from) + 1 / (across * across + along * along) * turn));
        }
        if (line.limitKva && site_.settings.enforceNetworkLimits) {
            const Expression limit =
                *line.limitKva + model_.breach(BreachKind::LineLimit, index, step_, 0.3 * model_.hours);
            model_.problem.atMost({"line_limit", index, step_}, p, limit);
            model_.problem.atMost({"line_limit", index, step_}, -1 * p, limit);
            model_.addCircle(Circle::LineFrom, index, step_, p, kvarIn, limit);
            model_.addCircle(Circle::LineTo, index, step_, -1 * kwOut, -1 * kvarOut, limit);
        }
        model_.lossesKwh.add(current, r * model_.hours);
        model_.report(model_.schedule.lines[index].kw[step_], p);
        model_.report(model_.schedule.lines[index].kvar[step_], kvarIn);
        model_.report(model_.schedule.lines[index].lossKw[step_], r * current);
    }

    Model& model_;
    const Case& site_;
    int step_;
    const OperatingPoint& point_;
    Islands islands_;
    std::vector<Reference> references_;
    Expressions kw_, kvar_, squaredVoltage_, angle_;
    bool meshed_ = false;
    double reachKw_ = 0;
};

} // namespace

void addAcNetwork(Model& model) {
    if (!model.refinements.networkCuts.empty())
        return addNetworkCuts(model);
    std::vector<std::vector<int>> balances(model.steps);
    for (int step = 0; step < model.steps; ++step)
        balances[step] = AcStep(model, step).add();
    model.finishers.emplace_back([&model, balances = std::move(balances)](const Solution& solution) {
        for (int step = 0; step < model.steps; ++step)
            for (int bus = 0; bus < countOf(model.site.buses); ++bus) {
                BusSchedule& plan = model.schedule.buses[bus];
                const bool isLive = model.site.buses[bus].carrier == Carrier::Ac &&
                                    model.energised[step][bus].valueAt(solution.values) > 1e-3;
                plan.voltagePu[step] = isLive ? std::sqrt(std::max(1e-6, plan.voltagePu[step])) : 0;
                if (!solution.duals.empty())
                    plan.pricePerKwh[step] = solution.duals[balances[step][bus]] / model.hours + 0.0;
            }
    });
}

} // namespace mgs
