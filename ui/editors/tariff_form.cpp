#include "ui/editors/tariff_form.h"

#include "core/base/issue.h"
#include "core/exchange/value_text.h"
#include "core/model/tariff_calendar.h"
#include "ui/editors/period_grid.h"
#include "ui/style/widgets.h"

#include <QHeaderView>
#include <QPlainTextEdit>

namespace mgs::ui {

namespace {

constexpr int paintedPeriods = 12;

/// Drops each rule without which every minute stays in its period.
void dropIdleRules(std::vector<PeriodRule>& rules, int otherwise) {
    std::set<double> hours{0};
    for (const PeriodRule& rule : rules)
        hours.insert({rule.fromHour, std::fmod(rule.toHour, 24)});
    const auto periods = [&](const std::vector<PeriodRule>& some) {
        std::vector<int> all;
        for (int cell = 0; cell < 24; ++cell)
            for (const double hour : hours)
                all.push_back(periodAt(some, cell / 2 + 1, cell % 2 == 1, hour, otherwise));
        return all;
    };
    for (int at = countOf(rules) - 1; at >= 0; --at) {
        std::vector<PeriodRule> fewer = rules;
        fewer.erase(fewer.begin() + at);
        if (periods(fewer) == periods(rules))
            rules = std::move(fewer);
    }
}

} // namespace

TariffForm::TariffForm(Case& draft, int grid) : draft_(draft), grid_(grid) {
    QVBoxLayout* layout = column(this, 0, 10);
    layout->addLayout(makeMainFigures());
    layout->addWidget(tabs_, 1);
    addTab(qphrase("Energy rates"), {"energy_rates", "energy_periods", "holidays", "monthly_adjustments"});
    addTab(qphrase("Demand charges"),
           {"monthly_demand_rates", "demand_window_minutes", "ratchet_share", "ratchet_months", "ratchet_season",
            "period_demand_rates", "demand_periods", "past_peaks"});
    addTab(qphrase("Fixed charges and tax"),
           {"fixed_per_day", "minimum_per_month", "minimum_per_day", "minimum_per_year", "tax_rate"});
    addTab(qphrase("Exports"), {"max_export_kw", "exports", "export_price_per_kwh", "year_end_price_per_kwh",
                                "settlement_month", "period_export_prices"});
    addTab(qphrase("Name and notes"), {"name", "notes"});
    reload();
}

void TariffForm::reload(const QObject* except) {
    if (except == nullptr)
        faults_.clear();
    for (const auto& [editor, show] : shows_)
        if ((editor == nullptr || editor != except) && !faults_.contains(editor))
            show();
}

void TariffForm::bind(const QObject* editor, std::function<void()> show) {
    shows_.emplace_back(editor, std::move(show));
}

void TariffForm::change(const QObject* editor, const std::function<void()>& apply) {
    try {
        apply();
        faults_.erase(editor);
    } catch (const InputError& error) {
        faults_[editor] = error.what();
    }
    reload(editor);
    if (onEdit)
        onEdit();
}

QLineEdit* TariffForm::makeNumber(const char* name, const QString& label, const std::function<OptionalNumber()>& read,
                                  const std::function<void(OptionalNumber)>& write) {
    auto* line = new QLineEdit;
    line->setObjectName(name);
    line->setAccessibleName(label);
    bind(line, [=] { line->setText(read() ? qs(fmt::format("{:.12g}", read().value_or(0))) : QString()); });
    connect(line, &QLineEdit::textEdited, this, [=, this](QString text) {
        change(line, [&] {
            try {
                write(text.remove('%').trimmed().isEmpty() ? std::nullopt
                                                           : OptionalNumber(parseCell({}, text.toStdString())));
            } catch (const InputError& error) {
                throw InputError(label.toStdString() + ": " + error.what());
            }
        });
    });
    return line;
}

QLayout* TariffForm::makeMainFigures() {
    auto* layout = new QGridLayout;
    layout->setVerticalSpacing(3);
    layout->setHorizontalSpacing(12);
    const auto add = [&](int at, const char* name, const QString& label, const std::function<bool()>& isPlain,
                         const std::function<OptionalNumber()>& read,
                         const std::function<void(OptionalNumber)>& write) {
        QLineEdit* line = makeNumber(
            name, label, [=] { return isPlain() ? read() : std::nullopt; }, write);
        bind(nullptr, [=] {
            line->setEnabled(isPlain());
            line->setPlaceholderText(isPlain() ? qphrase("none") : qphrase("several: see below"));
        });
        layout->addWidget(plainLabel(label, "heading"), 0, at);
        layout->addWidget(line, 1, at);
    };
    auto& energy = tariff().energyRates;
    auto& demand = tariff().monthlyDemandRates;
    add(
        0, "energyRate", qphrase("Energy rate ({}/kWh)", draft_.currency),
        [&] {
            return energy.empty() || energy == std::vector{EnergyRate{1, energy.front().pricePerKwh}};
        },
        [&] { return energy.empty() ? std::nullopt : OptionalNumber(energy.front().pricePerKwh); },
        [&](OptionalNumber price) {
            energy.assign(price ? 1 : 0, {1, price.value_or(0)});
        });
    add(
        1, "demandCharge", qphrase("Demand charge ({}/kW a month)", draft_.currency),
        [&] { return demand.empty() || demand == std::vector{MonthlyDemandRate{demand.front().pricePerKw}}; },
        [&] { return demand.empty() ? std::nullopt : OptionalNumber(demand.front().pricePerKw); },
        [&](OptionalNumber price) { demand.assign(price ? 1 : 0, {price.value_or(0)}); });
    add(
        2, "fixedCharge", qphrase("Fixed charge ({} a month)", draft_.currency), [] { return true; },
        [this] { return tariff().fixedPerMonth == 0 ? std::nullopt : OptionalNumber(tariff().fixedPerMonth); },
        [this](OptionalNumber charge) { tariff().fixedPerMonth = charge.value_or(0); });
    return layout;
}

QWidget* TariffForm::makeTable(const std::string& key, int rows) {
    const Section& owner = section("grids");
    const Field& field = owner.field("tariff." + key);
    auto* model = new RowsModel(field, {});
    auto* table = new SheetView(model);
    table->setObjectName(qs(key));
    table->setAccessibleName(qs(field.label));
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    table->ensurePolished();
    const auto fit = [=] {
        table->setFixedHeight(table->horizontalHeader()->sizeHint().height() +
                              27 * std::clamp(model->rowCount({}), 2, rows) + 4);
    };
    model->onEdit = [=, this, &owner, &field] {
        change(table, [&] { owner.set(draft_, grid_, field, model->rows()); });
        fit();
    };
    bind(table, [=, this, &owner, &field] {
        model->reset(std::get<Rows>(owner.get(draft_, grid_, field)));
        fit();
    });
    return table;
}

QWidget* TariffForm::makeHours(std::vector<PeriodRule> Tariff::*rules, int otherwise) {
    auto* holder = new QWidget;
    QComboBox* brush = comboBox(otherwise == 1 ? "energyBrush" : "demandBrush");
    for (int period = otherwise; period <= paintedPeriods; ++period) {
        QPixmap swatch(14, 14);
        swatch.fill(periodColour(period - 1));
        brush->addItem(swatch, period == 0 ? qphrase("No charge") : qphrase("Period {}", period), period);
    }
    brush->setCurrentIndex(1);
    brush->setMinimumWidth(130);
    auto* layout = new QGridLayout(holder);
    layout->setContentsMargins(0, 0, 0, 0);
    layout->addLayout(row({plainLabel(qphrase("Drag over the hours to give them"), "muted"), brush, nullptr}), 0, 0, 1,
                      2);
    for (const bool weekend : {false, true}) {
        auto* cells = new PeriodGrid(
            [=, this](int month, int hour) {
                return periodAt(tariff().*rules, month + 1, weekend, hour + 0.5, otherwise) - 1;
            },
            [brush] { return brush->currentData().toInt() - 1; },
            [=, this](QRect block) {
                change(holder, [&] {
                    (tariff().*rules)
                        .push_back({brush->currentData().toInt(), block.top() + 1, block.bottom() + 1,
                                    weekend ? Days::Weekends : Days::Weekdays, 1.0 * block.left(),
                                    block.right() + 1.0});
                    dropIdleRules(tariff().*rules, otherwise);
                });
            },
            13);
        cells->setObjectName(QString(otherwise == 1 ? "energy" : "demand") + (weekend ? "Weekends" : "Weekdays"));
        layout->addWidget(plainLabel(weekend ? qphrase("Weekends and holidays") : qphrase("Weekdays"), "muted"), 1,
                          weekend ? 1 : 0);
        layout->addWidget(cells, 2, weekend ? 1 : 0);
        bind(cells, [cells] { cells->update(); });
    }
    return holder;
}

void TariffForm::addField(QFormLayout* form, const std::string& key) {
    const Section& owner = section("grids");
    const Field& field = owner.field(key == "max_export_kw" ? key : "tariff." + key);
    const auto read = [this, &owner, &field] { return owner.get(draft_, grid_, field); };
    const auto write = [this, &owner, &field](const Value& value) { owner.set(draft_, grid_, field, value); };
    const double factor = field.isFraction() ? 100 : 1;
    const QString label = qs(factor == 1 ? field.labelWithUnit(draft_.currency) : field.label + " (%)");
    QWidget* editor = nullptr;
    if (field.type == FieldType::Table) {
        QLabel* heading = plainLabel(label, "heading");
        heading->setContentsMargins(0, form->rowCount() > 0 ? 8 : 0, 0, 0);
        form->addRow(heading);
        form->addRow(plainLabel(qs(field.help), "small", true));
        if (key.ends_with("_periods"))
            form->addRow(key == "energy_periods" ? makeHours(&Tariff::energyPeriods, 1)
                                                 : makeHours(&Tariff::demandPeriods, 0));
        return form->addRow(makeTable(key, 7));
    }
    if (key == "notes") {
        auto* text = new QPlainTextEdit;
        text->setTabChangesFocus(true);
        bind(editor = text, [=] {
            const QSignalBlocker quiet(text);
            text->setPlainText(qs(editText(field, read())));
        });
        connect(text, &QPlainTextEdit::textChanged, this, [=] { write(text->toPlainText().toStdString()); });
    } else if (field.type == FieldType::Text) {
        auto* line = new QLineEdit;
        bind(editor = line, [=] { line->setText(qs(editText(field, read()))); });
        connect(line, &QLineEdit::textEdited, this,
                [=, this](const QString& text) { change(line, [&] { write(text.toStdString()); }); });
    } else if (field.type == FieldType::Choice) {
        QComboBox* box = comboBox("");
        for (const Named& choice : field.choices)
            box->addItem(qs(choice.label));
        bind(editor = box, [=] { box->setCurrentText(qs(displayText(field, read()))); });
        connect(box, &QComboBox::activated, this,
                [=, this](int at) { change(box, [&] { write(field.choices[at].key); }); });
    } else {
        editor = makeNumber(
            "", label,
            [=] {
                return std::holds_alternative<double>(read()) ? OptionalNumber(factor * std::get<double>(read()))
                                                              : std::nullopt;
            },
            [=](OptionalNumber number) { write(number ? Value(*number / factor) : field.fallback); });
    }
    editor->setObjectName(qs(key));
    editor->setFixedWidth(key == "notes" ? 560 : field.type == FieldType::Text ? 230 : 130);
    QHBoxLayout* line = row({editor});
    line->setSpacing(10);
    if (key != "notes")
        line->addWidget(plainLabel(qs(field.help), "small", true), 1);
    form->addRow(label, line);
    const auto isInUse = [this, key] {
        return (tariff().exports == ExportRule::NetMetering) != (key == "export_price_per_kwh");
    };
    if (key == "export_price_per_kwh" || key == "year_end_price_per_kwh" || key == "settlement_month")
        bind(nullptr, [=] { editor->setEnabled(isInUse()); });
}

void TariffForm::addTab(const QString& title, const std::vector<std::string>& keys) {
    auto* page = new QWidget;
    auto* form = new QFormLayout;
    QVBoxLayout* layout = column(page, 0);
    layout->addLayout(form);
    layout->addStretch(1);
    form->setContentsMargins(4, 10, 10, 10);
    form->setVerticalSpacing(5);
    for (const std::string& key : keys)
        addField(form, key);
    tabs_->addTab(scrolling(page), title);
}

} // namespace mgs::ui
