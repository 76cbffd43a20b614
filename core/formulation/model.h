#pragma once

#include "core/formulation/refinements.h"
#include "core/formulation/scale.h"
#include "core/formulation/shadow_prices.h"
#include "core/milp/solver.h"
#include "core/model/carriers.h"
#include "core/model/instance.h"
#include "core/model/units.h"

namespace mgs {

/// A weighted sum to minimise, and caps that earlier stages of a ranked objective have set.
struct Goal {
    double cost = 1;
    double unserved = 0;
    double emissions = 0;
    double losses = 0;
    double maxUnservedKwh = infinity;
    double maxEmissionsKg = infinity;
    double maxFuel = infinity;
    bool capsEveryCarrier = true; ///< Otherwise the cap on unserved energy is on electricity alone.
};

/// Makes an asset's size a decision. The case holds the asset at its largest.
struct OpenSize {
    std::string section;
    int asset = 0;
    bool isPower = false; ///< Of a store, apart from its capacity.
    double least = 0, most = 0;
};

/// What a generator that has been relaxed to have no status stands for.
struct RelaxedSets {
    int count = 1;           ///< The most that there may be.
    double leastSetKw = 0;   ///< The smallest that one of them may be.
    double minimumShare = 0; ///< Their minimum output, of their rating.
    /// For each kW that runs for an hour but gives nothing. The cost is without that of the fuel.
    double idleCost = 0, idleFuel = 0;
};

/// Which discrete choices are taken from the guide instead of being decided. A unit whose status is empty in the guide
/// is still decided.
enum class Fix { Nothing, Commitment, Everything };

/// For tests that the two forms of a unit's commitment agree.
enum class UnitForm { Automatic, Transitions, Runs };

/// Where a store with no final charge of its own may begin. It must end at least there.
enum class InitialCharge { Entered, EnteredOrHigher, Any };

struct ModelOptions {
    Goal goal{};
    const Schedule* guide = nullptr; ///< Also gives the binaries their hints.
    Fix fix = Fix::Nothing;
    OptionalNumber breachPenalty{}; ///< Makes the model elastic: rules may be broken at this price.
    UnitForm unitForm = UnitForm::Automatic;
    /// Those that leave a choice are the first columns. Their units must have no starts or times to decide.
    std::vector<OpenSize> sizes{};
    std::vector<RelaxedSets> relaxedSets{}; ///< For each generator, or empty.
    InitialCharge initialCharge = InitialCharge::Entered;
    bool hasLenientLosses = false; ///< A line may lose what its tangent leaves out at little flow.
};

enum class BreachKind {
    Unserved,
    Surplus,
    RenewableSurplus,
    FlexibleEnergy,
    StoredEnergy,
    FinalEnergy,
    PresetExchange,
    Reserve,
    LineLimit,
    Voltage,
    Reactive,
    RenewableShare,
    Backup
};

/// By how much an elastic model breaks one rule.
struct Breach {
    BreachKind kind;
    int asset;
    int step;
    Expression amount;
};

/// One of the two directions of a store or a converter.
struct OneWay {
    Expression kw;
    double mostKw;
    double guidedKw;
};

/// Tells the solver which month each row and column belongs to, if the horizon is long enough for that to help.
void divideIntoMonths(Problem& problem, const Instance& site);

/// A case as a Problem. Each part adds its columns and rows, and its terms to the shared sums below.
class Model {
public:
    Model(const Instance& source, const Refinements& lazyParts, const ModelOptions& chosen);
    Model(const Model&) = delete;
    Model& operator=(const Model&) = delete;

    Schedule read(const Solution& solution);
    /// After read(). `fixesChoices` says that the binaries were held, rather than relaxed.
    ShadowPrices shadowPrices(const Solution& solution, bool fixesChoices) const;

    /// A binary, or the guide's value when everything is fixed.
    Expression choice(Tag tag, bool guided);
    /// In an elastic model, a penalised column from 0 to `most`; otherwise zero.
    Expression breach(BreachKind kind, int asset, int step, double weight, double most = infinity);
    /// Has read() fill this entry of `schedule`.
    void report(double& entry, Expression value) { readouts_.emplace_back(&entry, std::move(value)); }
    /// A reactive output between two bounds times `running`. Does nothing outside the AC model.
    Expression addReactive(Values& entries, int asset, int bus, int step, double least, double most,
                           const Expression& running = 1);
    /// Holds a quantity to `most`, or to nothing where the bus is dark.
    void needsVoltage(int bus, int step, const Expression& quantity, double most);
    /// P² + Q² ≤ S², by the tangents found so far.
    void addCircle(Circle which, int asset, int step, const Expression& kw, const Expression& kvar,
                   const Expression& kva);
    /// The asset's size over that in the case: 1 unless it is open. A store's power follows its capacity, or is open
    /// too.
    Expression sizeFactor(std::string_view section, int asset, bool ofPower = false) const;
    /// A column from 0 to `most` × `sizeFactor`, which is at most 1.
    Expression addSizedColumn(Tag tag, double most, const Expression& sizeFactor);
    /// What an aggregator is paid for each kW served at this bus through this step; otherwise zero.
    double revenuePerKw(int bus, int step) const;
    bool isElectric(int bus) const { return mgs::isElectric(site.buses[bus].carrier); }
    /// Takes power from a bus for anything but a load.
    void absorb(int bus, int step, const Expression& kw);
    /// Adds to the reserve that the case's rule counts at this bus.
    void offerReserve(int bus, int step, const Expression& kw);
    /// Enters power that a load goes without.
    void leaveUnserved(int bus, const Expression& kw);
    /// A cost too small to see, on energy that should not flow where that makes no difference.
    void breakTie(const Expression& kwh);
    /// Keeps two flows from both being above zero, if the refinements ask for that. `at` is their place in those.
    void keepApart(int at, int step, const OneWay& one, const OneWay& other);

    const Instance& site;
    const Refinements& refinements;
    const ModelOptions options;
    const BusIndex buses;
    const int steps;
    const double hours; ///< Of one step.
    const bool isAc;
    const Scale scale;
    const std::vector<Generator> units; ///< The generators, and then the converters.
    const Carrier reserveCarrier;

    Problem problem;
    Schedule schedule;
    std::vector<Expressions> injectionKw;   ///< [step][bus]
    std::vector<Expressions> injectionKvar; ///< [step][bus]
    Expressions reserveKw;                  ///< [step], as the case's rule counts it
    /// [bus][step]: what would count on a bus that stands behind a converter. Empty for any other bus.
    std::vector<Expressions> reserveBehindKw;
    /// What a generator or a connection adds to that, and with its output.
    struct Contingency {
        Expression headroomKw, outputKw;
    };
    std::vector<std::vector<Contingency>> contingencies; ///< [step]
    Expressions backupKwh;                               ///< [step]: what the stores could deliver.
    std::vector<Expressions> energised;  ///< [step][bus]: 1 where its island has a voltage. Empty outside the AC model.
    std::vector<Expressions> energisers; ///< [step][bus]: how many sources could give it that voltage.

    Expression cost, emissionsKg, lossesKwh;
    Expression unservedKwh, deliveredKwh, renewableKwh, nonRenewableKwh; ///< Of electricity.
    Expression otherUnservedKwh;                                         ///< Of all other carriers.
    Expression steering; ///< In the objective, but not money: curvature of AC losses, breach penalties, tie-breaks.
    Expression lossCurvatureKwh;
    Expression fuelUsed;
    std::vector<Expressions> status, outputKw; ///< [unit][step]
    /// [carrier][step]: charged, exported, converted or dumped. Empty unless there are relaxed sets.
    std::array<Expressions, carrierCount> absorbedKw;
    Expressions runningKwh; ///< For each unit: at most its rating times its hours on.
    /// For each converter and step: how much more it could deliver at `to`, and at `from`, by the reserve's rule.
    std::vector<std::vector<std::array<Expression, 2>>> converterRoomKw;
    Expressions dischargedKwh;          ///< For each store.
    std::vector<Expressions> tankDraws; ///< [fuel][step]; empty for a fuel with no tank.
    /// What is burnt between two deliveries, and the row whose dual is its worth.
    struct TankUse {
        int fuel;
        Span steps;
        Expression amount;
        int row;
    };
    std::vector<TankUse> tankUses;
    Expression tariffBills;
    bool billHasChoices = false;
    std::vector<BillPrices> billPrices; ///< For each grid that has a tariff, read() fills one in from the duals.
    std::vector<Breach> breaches;
    /// Run by read() after the plain readouts, in order.
    std::vector<std::function<void(const Solution&)>> finishers;

private:
    void addSizes();
    void addSpill();
    void addTotals();

    Expressions sizes_;

    std::vector<std::pair<double*, Expression>> readouts_;
};

} // namespace mgs
