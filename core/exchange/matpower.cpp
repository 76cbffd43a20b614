#include "core/exchange/matpower.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/matlab_data.h"
#include "core/verification/accounts.h"

namespace mgs {
namespace {

constexpr double kilo = 1000;

namespace bus {
enum { Number, Type, Pd, Qd, Gs, Bs, Area, Vm, Va, BaseKv, Zone, Vmax, Vmin, Columns };
}
namespace branch {
enum { From, To, R, X, B, RateA, RateB, RateC, Tap, Shift, Status, Columns };
}
namespace gen {
enum { Bus, Pg, Qg, Qmax, Qmin, Vg, Base, Status, Pmax, Pmin, Columns };
}
namespace cost {
enum { Model, Startup, Shutdown, Count, First };
}

class MatpowerImport {
public:
    explicit MatpowerImport(std::string_view bytes)
        : data_(readMatlabData(decodeText(bytes), {"baseMVA", "bus", "branch", "gen", "gencost"})) {}

    Case convert() {
        baseMva_ = table("baseMVA", 1).at(0).at(0);
        if (!(baseMva_ > 0))
            throw InputError(phrase("baseMVA must be above 0. Correct it."));
        site_.time.steps = 1;
        site_.settings.network = NetworkModel::Ac;
        for (const Values& row : table("bus", bus::Columns))
            addBus(row);
        for (const Values& row : table("branch", branch::Columns))
            addBranch(row);
        const Rows& units = table("gen", gen::Columns);
        const Rows& costs = data_.members["gencost"];
        for (size_t index = 0; index < units.size(); ++index)
            addUnit(units[index], index < costs.size() ? costs[index] : Values());
        std::erase(data_.skipped, "version");
        leftOut.insert(data_.skipped.begin(), data_.skipped.end());
        if (costs.size() > units.size())
            leftOut.insert(phrase("costs of reactive power"));
        forEachField(site_, [&](const Section& owner, int index, const Field& field) {
            const Value value = owner.get(site_, index, field);
            const auto* series = std::get_if<Series>(&value);
            if (!std::isfinite(series != nullptr                       ? series->constant
                               : std::holds_alternative<double>(value) ? std::get<double>(value)
                                                                       : 0))
                throw InputError(
                    phrase("{}, {}: it is not a finite number. Correct it.", owner.describe(site_, index), field.key));
        });
        return std::move(site_);
    }

    std::set<std::string> leftOut;

private:
    const Rows& table(const char* name, int columns) {
        const Rows& rows = data_.members[name];
        if (rows.empty() || countOf(rows) > limits::assetsPerList)
            throw InputError(phrase("mpc.{} is missing, empty or over {} rows. Give a MATPOWER case file.", name,
                                    limits::assetsPerList));
        for (size_t row = 0; row < rows.size(); ++row)
            if (countOf(rows[row]) < columns || rows[row].size() != rows.front().size())
                throw InputError(
                    phrase("row {} of mpc.{} has {} columns; all need the same number, at least {}. Correct it.",
                           row + 1, name, rows[row].size(), columns));
        return rows;
    }

    void addBus(const Values& row) {
        Bus& added = site_.buses.emplace_back();
        added.id = formatExact(row[bus::Number]);
        added.nominalKv = row[bus::BaseKv] > 0 ? row[bus::BaseKv] : 100;
        added.minVoltagePu = row[bus::Vmin];
        added.maxVoltagePu = row[bus::Vmax];
        added.shuntKvar = row[bus::Bs] * kilo;
        added.shuntKw = row[bus::Gs] * kilo;
        kv_[added.id] = added.nominalKv;
        if (row[bus::BaseKv] <= 0)
            leftOut.insert(phrase("base voltages that are not given (100 kV is assumed)"));
        if (row[bus::Type] == 3)
            referenceBuses_.insert(added.id);
        if (row[bus::Type] == 2)
            heldBuses_.insert(added.id);
        if (row[bus::Type] == 4) {
            isolatedBuses_.insert(added.id);
            leftOut.insert(phrase("the loads of isolated buses, whose lines and generators are out of service"));
            return;
        }

        const double kw = row[bus::Pd] * kilo;
        const double kvar = row[bus::Qd] * kilo;
        totalKva_ += std::hypot(kw, kvar);
        if (kw < 0) {
            Renewable& source = site_.renewables.emplace_back();
            source.id = "Infeed " + added.id;
            source.bus = added.id;
            source.maxKw = -kw;
            source.curtailable = false;
        }
        if (kw <= 0 && kvar == 0)
            return;
        Load& load = site_.loads.emplace_back();
        load.id = "Load " + added.id;
        load.bus = added.id;
        load.powerKw = std::max(0.0, kw);
        if (kvar >= 0 && kw > 0.1 * kvar)
            load.powerFactor = kw / std::hypot(kw, kvar);
        else
            load.reactiveKvar = kvar;
    }

    void addBranch(const Values& row) {
        Line line;
        line.from = formatExact(row[branch::From]);
        line.to = formatExact(row[branch::To]);
        line.id = line.from + "-" + line.to;
        if (const int twin = ++parallels_[line.id]; twin > 1)
            line.id += " (" + std::to_string(twin) + ")";
        if (!kv_.contains(line.from) || !kv_.contains(line.to))
            throw InputError(phrase("branch {} names a bus that is not in mpc.bus. Correct it.", line.id));
        const double baseOhm = kv_[line.from] * kv_[line.from] / baseMva_;
        line.rOhm = row[branch::R] * baseOhm;
        line.xOhm = row[branch::X] * baseOhm;
        line.chargingKvar = row[branch::B] * baseMva_ * kilo;
        line.availability =
            row[branch::Status] > 0 && !isolatedBuses_.contains(line.from) && !isolatedBuses_.contains(line.to) ? 1 : 0;
        if (row[branch::RateA] > 0 && std::isfinite(row[branch::RateA]))
            line.limitKva = row[branch::RateA] * kilo;
        if (row[branch::Tap] != 0)
            line.tapRatio = row[branch::Tap];
        if (row[branch::Shift] != 0)
            leftOut.insert(phrase("phase shifts"));
        if (row[branch::RateB] > 0 || row[branch::RateC] > 0)
            leftOut.insert(phrase("short-term and emergency ratings"));
        if (countOf(row) > branch::Columns + 1 && row[branch::Columns + 1] > 0 && row[branch::Columns + 1] < 360)
            leftOut.insert(phrase("limits on angle differences"));
        site_.lines.push_back(std::move(line));
    }

    void setCosts(Generator& unit, const Values& row) {
        if (countOf(row) <= cost::First)
            return;
        if (row[cost::Startup] > 0 && std::isfinite(row[cost::Startup]))
            unit.commitment.startCosts = {{0, row[cost::Startup]}};
        unit.commitment.stopCost = row[cost::Shutdown];
        const Values terms(row.begin() + cost::First, row.end());
        const bool piecewise = row[cost::Model] == 1;
        const int count =
            static_cast<int>(std::fmin(std::fmax(row[cost::Count], 0), countOf(terms) / (piecewise ? 2.0 : 1.0)));
        if (!std::isfinite(sumOf(terms)))
            throw InputError(phrase("mpc.gencost holds a number that is not finite. Correct it."));
        if (!piecewise) {
            const auto term = [&](int power) {
                return power < count ? terms[count - 1 - power] / std::pow(kilo, power) : 0;
            };
            unit.costPerHour = term(0);
            unit.costPerKwh = term(1);
            unit.costPerKw2h = term(2);
            if (count > 3)
                leftOut.insert(phrase("cost terms above the quadratic"));
            return;
        }
        // The curve is cut or extended to run from the minimum output to the rated power.
        Generator whole;
        for (int point = 0; point < count; ++point)
            whole.costCurve.push_back({terms[2 * point] * kilo, terms[2 * point + 1]});
        unit.costCurve = {{unit.minKw, runningCostPerHour(whole, unit.minKw)}};
        for (const CostPoint& point : whole.costCurve)
            if (point.kw > unit.minKw && point.kw < unit.maxKw)
                unit.costCurve.push_back(point);
        if (unit.maxKw > unit.minKw)
            unit.costCurve.push_back({unit.maxKw, runningCostPerHour(whole, unit.maxKw)});
    }

    void addUnit(const Values& row, const Values& costs) {
        const double plenty = std::ceil(10 * totalKva_);
        const auto bounded = [&](double mega) {
            return std::isfinite(mega) ? mega * kilo : std::copysign(plenty, mega);
        };
        Generator unit;
        unit.id = "G" + std::to_string(site_.generators.size() + 1);
        unit.bus = formatExact(row[gen::Bus]);
        unit.maxKw = std::max(0.0, bounded(row[gen::Pmax]));
        unit.minKw = std::max(0.0, bounded(row[gen::Pmin]));
        unit.minKvar = bounded(row[gen::Qmin]);
        unit.maxKvar = bounded(row[gen::Qmax]);
        unit.commitment.initialOn = row[gen::Status] > 0 && !isolatedBuses_.contains(unit.bus);
        unit.availability = unit.commitment.initialOn ? 1 : 0;
        setCosts(unit, costs);
        if (!unit.commitment.initialOn || referenceBuses_.erase(unit.bus) == 0) {
            if (row[gen::Pmin] < 0)
                leftOut.insert(phrase("dispatchable loads"));
            unit.setPointKw = row[gen::Pg] * kilo;
            if (heldBuses_.contains(unit.bus) && row[gen::Vg] > 0)
                unit.setPointVoltagePu = row[gen::Vg];
            else if (row[gen::Qg] != 0 && unit.commitment.initialOn)
                leftOut.insert(phrase("reactive set points at buses that hold no voltage"));
            site_.generators.push_back(std::move(unit));
            return;
        }
        heldBuses_.insert(unit.bus);
        Grid& connection = site_.grids.emplace_back();
        connection.id = "Grid " + unit.bus;
        connection.bus = unit.bus;
        connection.voltagePu = row[gen::Vg];
        connection.maxImportKw = unit.maxKw > 0 ? unit.maxKw : plenty;
        connection.maxExportKw = std::max(0.0, -bounded(row[gen::Pmin]));
        connection.buyPricePerKwh = unit.costCurve.empty() || unit.maxKw <= 0
                                        ? unit.costPerKwh
                                        : unit.costCurve.back().costPerHour / unit.maxKw;
        leftOut.insert(phrase("the reference generator's reactive limits, and its costs but for one price (it is a "
                              "grid connection here)"));
    }

    MatlabData data_;
    Case site_;
    double baseMva_ = 0;
    double totalKva_ = 0;
    std::map<std::string, double> kv_;
    std::map<std::string, int> parallels_;
    std::set<std::string> referenceBuses_, heldBuses_, isolatedBuses_;
};

} // namespace

Case caseFromMatpower(std::string_view bytes, const std::string& source, Issues& notes) {
    try {
        MatpowerImport import(bytes);
        Case site = import.convert();
        site.name = stemOf(source);
        const std::string leftOut =
            import.leftOut.empty()
                ? phrase("Nothing was left out.")
                : phrase("Left out: {}.", join({import.leftOut.begin(), import.leftOut.end()}, "; "));
        site.notes = phrase("Imported from MATPOWER.") + " " + leftOut;
        notes.push_back({Severity::Note, source + ": " + leftOut});
        return site;
    } catch (const InputError& error) {
        throw InputError(source + ": " + error.what());
    }
}

} // namespace mgs
