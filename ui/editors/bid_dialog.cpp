#include "core/formulation/unit_rules.h"
#include "core/studies/finance.h"
#include "ui/editors/field_tools.h"
#include "ui/style/widgets.h"

#include <QCheckBox>

namespace mgs::ui {

void deriveBidFor(const FieldTarget& target, QWidget* parent) {
    const Section& owner = target.owner;
    const std::string currency = target.document.current().currency;
    const bool burnsFuel = owner.key == "generators";
    const auto numberOf = [&](const Case& site, int index, const char* key) {
        return std::get<double>(owner.get(site, index, owner.field(key)));
    };
    BidInputs inputs =
        burnsFuel ? BidInputs{} : BidInputs{.fuelPrice = 0, .investmentPerKw = 2500, .hoursPerYear = 3504};
    inputs.ratedKw = numberOf(target.document.current(), target.rows.front(), "max_kw");
    const double known = numberOf(target.document.current(), target.rows.front(), "investment_per_kw");
    if (known > 0)
        inputs.investmentPerKw = known;

    QDialog dialog(parent);
    dialog.setWindowTitle(qphrase("Derive a bid"));
    auto* form = new QFormLayout(&dialog);
    QLabel* outcome = plainLabel({}, "heading");
    outcome->setObjectName("bid");
    // An investment is repaid through the bid or counted by sizing, and never both.
    auto* repays = new QCheckBox(qphrase("Repay the investment through the bid"));
    repays->setObjectName("repays");
    repays->setChecked(!burnsFuel || known == 0);
    QLabel* effect = plainLabel({}, "muted", true);
    const auto derive = [&] {
        BidInputs used = inputs;
        used.investmentPerKw *= repays->isChecked() ? 1 : 0;
        return deriveBid(used);
    };
    const auto update = [&] {
        const Bid bid = derive();
        outcome->setText(qphrase("Depreciation: {1} {0}/kW a year\nEnergy cost: {2} {0}/kWh", currency,
                                 formatFixed(bid.depreciationPerKwYear, 2), formatFixed(bid.costPerKwh, 4)) +
                         "\n" +
                         (!burnsFuel ? ""
                          : repays->isChecked()
                              ? qphrase("No-load cost: {} {}/h", formatFixed(bid.costPerHour, 4), currency)
                              : qphrase("No-load cost: unchanged")));
        effect->setText(repays->isChecked()
                            ? qphrase("The unit's own investment is set to 0, so that sizing does not count it twice.")
                            : qphrase("The unit keeps its investment, which sizing counts."));
    };
    QObject::connect(repays, &QCheckBox::toggled, &dialog, update);
    const auto add = [&](const char* name, const QString& label, double& number, double shownPerUnit, double least,
                         double most, const std::string& unit) {
        QDoubleSpinBox* box = numberBox(name, number * shownPerUnit, least, most, qs(unit));
        QObject::connect(box, &QDoubleSpinBox::valueChanged, &dialog, [&number, &update, shownPerUnit](double value) {
            number = value / shownPerUnit;
            update();
        });
        form->addRow(label, box);
    };
    if (burnsFuel) {
        add("fuelPrice", qphrase("Price of a unit of fuel (litre, m³)"), inputs.fuelPrice, 1, 0, 1e9, currency);
        add("fuelEnergy", qphrase("Energy in a unit of fuel"), inputs.kwhPerFuelUnit, 1, 0.001, 1e9, "kWh");
        add("efficiency", qphrase("Electrical efficiency"), inputs.efficiency, 100, 1, 100, "%");
    }
    form->addRow(repays);
    add("investment", qphrase("Investment"), inputs.investmentPerKw, 1, 0, 1e9, currency + "/kW");
    add("interest", qphrase("Interest"), inputs.interest, 100, 0, 100, "%");
    add("years", qphrase("Depreciation time"), inputs.years, 1, 0.1, 200, phrase("years"));
    add("hours", burnsFuel ? qphrase("Running hours a year") : qphrase("Full-load hours a year"), inputs.hoursPerYear,
        1, 1, 8784, "h");
    outcome->setContentsMargins(0, 8, 0, 8);
    form->addRow(outcome);
    form->addRow(effect);
    form->addRow(dialogButtons(&dialog, qphrase("Use this bid"), [&] {
        target.document.edit(qphrase("Derive a bid"), [&](Case& site) {
            for (const int index : target.rows) {
                inputs.ratedKw = numberOf(site, index, "max_kw");
                const Bid bid = derive();
                if (repays->isChecked())
                    owner.set(site, index, owner.field("investment_per_kw"), 0.0);
                owner.set(site, index, owner.field("cost_per_kwh"), bid.costPerKwh);
                if (!burnsFuel)
                    continue;
                Generator& unit = site.generators[index];
                if (repays->isChecked())
                    unit.costPerHour = bid.costPerHour;
                unit.costPerKw2h = 0;
                unit.costCurve.clear();
                // The bid holds the fuel.
                unit.emissionKgPerKwh = emissionRatesOf(site, unit).at(unit.maxKw) / std::max(unit.maxKw, 1e-9);
                unit.fuel.clear();
                unit.fuelCurve.clear();
            }
        });
    }));
    update();
    dialog.exec();
}

} // namespace mgs::ui
