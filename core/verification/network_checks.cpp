#include "core/model/quantities.h"
#include "core/powerflow/ac_flow.h"
#include "core/verification/inspection.h"

namespace mgs {
namespace {

constexpr double voltageAllowancePu = 0.001;
constexpr double loadingAllowance = 0.01;
constexpr double lossAllowance = 0.02;

Severity limitSeverity(const Case& site) {
    return site.settings.enforceNetworkLimits ? Severity::Error : Severity::Warning;
}

void checkLoading(Inspection& check, int line, int step, double kva, double allowance) {
    const double limit = check.site.lines[line].limitKva.value_or(infinity);
    check.lookAt("lines", line);
    if (exceeds(kva, limit * (1 + allowance)))
        check.fail(Rule::LineLimit, step,
                   phrase("it carries {} kVA, above its limit of {}", formatNumber(kva), formatNumber(limit)),
                   limitSeverity(check.site));
}

void checkBalance(Inspection& check, int bus, int step, double surplusKw, double allowanceKw = 0) {
    check.lookAt("buses", bus);
    if (std::abs(surplusKw) <= allowanceKw + tolerance(0))
        return;
    const Carrier carrier = check.site.buses[bus].carrier;
    const double scaleKw = std::max(electricDemandKw(check.site, step), demandKw(check.site, carrier, step));
    if (std::abs(surplusKw) > allowanceKw + tolerance(scaleKw))
        check.fail(Rule::Balance, step, phrase("supply and demand differ by {} kW", formatNumber(surplusKw)));
}

/// The AC buses balance together, and every other bus alone.
void checkCopperplate(Inspection& check, int step, const Values& surplusKw) {
    std::optional<int> firstAcBus;
    double acSurplusKw = 0;
    for (int bus = 0; bus < countOf(surplusKw); ++bus) {
        if (check.site.buses[bus].carrier != Carrier::Ac) {
            checkBalance(check, bus, step, surplusKw[bus]);
            continue;
        }
        firstAcBus = firstAcBus.value_or(bus);
        acSurplusKw += surplusKw[bus];
    }
    checkBalance(check, firstAcBus.value_or(0), step, acSurplusKw);
}

/// Kirchhoff's laws, tested directly: flows balance each bus, and some set of angles explains them all.
void checkDcStep(Inspection& check, int step) {
    const Case& site = check.site;
    Values surplusKw = netInjectionKw(site, check.buses, check.schedule, step);
    if (site.settings.network == NetworkModel::Copperplate)
        return checkCopperplate(check, step, surplusKw);

    struct Hop {
        int line;
        int to;
        double direction;
        double anglePerKw;
    };
    std::vector<std::vector<Hop>> hops(site.buses.size());
    for (int index = 0; index < countOf(site.lines); ++index) {
        const Line& line = site.lines[index];
        const int from = check.buses(line.from);
        const int to = check.buses(line.to);
        const double kw = check.schedule.lines[index].kw[step];
        surplusKw[from] -= kw;
        surplusKw[to] += kw;
        checkLoading(check, index, step, std::abs(kw), 0);
        if (line.availability.at(step) <= 0) {
            check.expectWithin(Rule::FlowLaw, step, "the flow in kW while open", kw, 0, 0);
            continue;
        }
        const double anglePerKw = line.xOhm / std::pow(site.buses[from].nominalKv, 2);
        hops[from].push_back({index, to, 1, anglePerKw});
        hops[to].push_back({index, from, -1, anglePerKw});
    }
    std::vector<OptionalNumber> angles(site.buses.size());
    for (int root = 0; root < countOf(site.buses); ++root) {
        checkBalance(check, root, step, surplusKw[root]);
        if (angles[root])
            continue;
        angles[root] = 0;
        for (std::vector<int> open{root}; !open.empty();) {
            const int bus = open.back();
            open.pop_back();
            for (const Hop& hop : hops[bus]) {
                const double kw = hop.direction * check.schedule.lines[hop.line].kw[step];
                if (!angles[hop.to]) {
                    angles[hop.to] = *angles[bus] - kw * hop.anglePerKw;
                    open.push_back(hop.to);
                }
                check.lookAt("lines", hop.line);
                if (std::abs((*angles[bus] - *angles[hop.to]) / hop.anglePerKw - kw) > 10 * tolerance(kw))
                    check.fail(Rule::FlowLaw, step, phrase("the flows around its loop do not follow the reactances"));
            }
        }
    }
}

void checkReactiveSources(Inspection& check, int step) {
    const Case& site = check.site;
    const Schedule& schedule = check.schedule;
    const bool ranged = statesReactiveRanges(site);
    const auto expectRange = [&](const char* section, int index, const auto& source, double kvar, double kw,
                                 bool running) {
        check.lookAt(section, index);
        if constexpr (requires { source.bus; })
            running &= carrierOf(site, source.bus) == Carrier::Ac;
        if (ranged || !running)
            check.expectWithin(Rule::Reactive, step, "reactive output in kvar", kvar, running ? source.minKvar : 0,
                               running ? source.maxKvar : 0);
        if constexpr (requires { source.inverterKva; })
            check.expectWithin(Rule::Reactive, step, "apparent power in kVA", std::hypot(kw, kvar), 0,
                               source.inverterKva.value_or(infinity) * (1 + loadingAllowance));
    };
    for (int index = 0; index < countOf(site.generators); ++index)
        expectRange("generators", index, site.generators[index], schedule.generators[index].kvar[step], 0,
                    schedule.generators[index].isOn(step));
    for (int index = 0; index < countOf(site.renewables); ++index)
        expectRange("renewables", index, site.renewables[index], schedule.renewables[index].kvar[step],
                    schedule.renewables[index].kw[step], site.renewables[index].availability.at(step) > 0);
    for (int index = 0; index < countOf(site.storage); ++index) {
        const StorageSchedule& plan = schedule.storage[index];
        expectRange("storage", index, site.storage[index], plan.kvar[step],
                    plan.dischargeKw[step] - plan.chargeKw[step], site.storage[index].availability.at(step) > 0);
    }
    for (int index = 0; index < countOf(site.converters); ++index) {
        const Converter& converter = site.converters[index];
        const std::optional<AcSide> side = acSideOf(site, converter);
        expectRange("converters", index, converter, schedule.converters[index].kvar[step], 0,
                    side && side->availableKw(converter, step) > 0);
    }
    for (int index = 0; index < countOf(site.grids); ++index) {
        const double limit = reactiveLimitKvar(site, site.grids[index], step);
        check.lookAt("grids", index);
        check.expectWithin(Rule::Reactive, step, "reactive exchange in kvar", schedule.grids[index].kvar[step], -limit,
                           limit);
    }
}

void checkVoltages(Inspection& check, const AcFlow& flow, int step) {
    for (int index = 0; index < countOf(check.site.buses); ++index) {
        const Bus& bus = check.site.buses[index];
        const double voltage = std::abs(flow.voltages[index]);
        check.lookAt("buses", index);
        check.expectWithin(Rule::FlowLaw, step, "the stated voltage in pu", check.schedule.buses[index].voltagePu[step],
                           voltage - voltageAllowancePu, voltage + voltageAllowancePu);
        if (voltage > 0 &&
            (voltage < bus.minVoltagePu - voltageAllowancePu || voltage > bus.maxVoltagePu + voltageAllowancePu))
            check.fail(Rule::Voltage, step,
                       phrase("the voltage is {} pu, outside {} to {}", formatFixed(voltage, 4),
                              formatNumber(bus.minVoltagePu), formatNumber(bus.maxVoltagePu)),
                       limitSeverity(check.site));
    }
}

/// With its sources still, a dark island's balance leaves nothing for its loads.
void checkDarkIslands(Inspection& check, const AcFlow& flow, int step) {
    const auto isDark = [&](const std::string& bus) {
        return carrierOf(check.site, bus) == Carrier::Ac &&
               !flow.references[flow.islands.ofBus[check.buses(bus)]].isLive();
    };
    for (int index = 0; index < countOf(check.site.converters); ++index) {
        const Converter& converter = check.site.converters[index];
        const ConverterSchedule& plan = check.schedule.converters[index];
        check.lookAt("converters", index);
        if (isDark(converter.from) || isDark(converter.to))
            check.expectWithin(Rule::Balance, step, "its output in kVA on a dark island",
                               std::hypot(plan.kw[step] + plan.reverseKw[step], plan.kvar[step]), 0, 0);
    }
    forEachKind([&](SourcePlantKind auto kind) {
        const auto& sources = check.site.*kind.assets;
        for (int index = 0; index < countOf(sources); ++index) {
            if (!isDark(sources[index].bus))
                continue;
            const auto& plan = (check.schedule.*kind.plans)[index];
            check.lookAt(kind.key, index);
            check.expectWithin(Rule::Balance, step, "its output in kVA on a dark island",
                               std::hypot(plan.injectionKw(step), plan.kvar[step]), 0, 0);
        }
    });
}

void checkAcStep(Inspection& check, int step) {
    const Case& site = check.site;
    checkReactiveSources(check, step);
    const AcFlow flow = flowOfSchedule(site, check.schedule, step);
    if (!flow.converged) {
        check.lookAt("buses", flow.worstBus);
        return check.fail(
            Rule::Convergence, step,
            phrase("the AC power flow does not converge, so the network probably cannot carry this power"));
    }
    checkVoltages(check, flow, step);
    checkDarkIslands(check, flow, step);

    struct Totals {
        double surplusKw = 0, shuntKw = 0, lossKw = 0, largestKva = 0;
    };
    std::vector<Totals> islands(flow.references.size());
    const Values injectionKw = netInjectionKw(site, check.buses, check.schedule, step);
    for (int bus = 0; bus < countOf(site.buses); ++bus) {
        islands[flow.islands.ofBus[bus]].surplusKw += injectionKw[bus];
        islands[flow.islands.ofBus[bus]].shuntKw += site.buses[bus].shuntKw * std::norm(flow.voltages[bus]);
    }
    for (int line = 0; line < countOf(site.lines); ++line) {
        const LineSchedule& plan = check.schedule.lines[line];
        Totals& totals = islands[flow.islands.ofBus[check.buses(site.lines[line].from)]];
        totals.surplusKw -= plan.lossKw[step];
        totals.lossKw += flow.lines[line].lossKw();
        totals.largestKva = std::max(totals.largestKva, flow.lines[line].kva());
        checkLoading(check, line, step, flow.lines[line].kva(), loadingAllowance);
        if (std::abs(Complex(plan.kw[step], plan.kvar[step]) - flow.lines[line].atFrom) >
            loadingAllowance * flow.lines[line].kva() + 0.01)
            check.fail(Rule::FlowLaw, step, phrase("the stated flow is not the true power flow's"));
    }
    for (int island = 0; island < countOf(islands); ++island) {
        const Totals& totals = islands[island];
        const Complex missing = flow.imbalance[island];
        checkBalance(check, flow.references[island].bus, step, totals.surplusKw - totals.shuntKw,
                     3 * voltageAllowancePu * std::abs(totals.shuntKw));
        if (site.buses[flow.references[island].bus].carrier != Carrier::Ac)
            continue;
        if (std::abs(missing.real()) > lossAllowance * (totals.lossKw + std::abs(totals.shuntKw)) + 1e-3)
            check.fail(Rule::Losses, step,
                       phrase("scheduled losses differ from the true {} kW by {} kW",
                              formatNumber(totals.lossKw + totals.shuntKw), formatNumber(missing.real())));
        if (std::abs(missing.imag()) > loadingAllowance * totals.largestKva + 0.01)
            check.fail(Rule::Reactive, step,
                       phrase("reactive supply and demand differ by {} kvar", formatNumber(missing.imag())));
    }
}

} // namespace

void checkNetwork(Inspection& check) {
    for (int step = 0; step < check.steps; ++step) {
        if (check.site.settings.network == NetworkModel::Ac)
            checkAcStep(check, step);
        else
            checkDcStep(check, step);
    }
}

} // namespace mgs
