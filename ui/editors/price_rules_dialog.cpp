#include "core/model/calendar.h"
#include "core/model/editing.h"
#include "core/model/price_rules.h"
#include "core/model/validation.h"
#include "ui/editors/field_tools.h"
#include "ui/editors/period_grid.h"
#include "ui/style/widgets.h"

#include <QButtonGroup>
#include <QRadioButton>

namespace mgs::ui {
namespace {

/// [month][hour] → the period that applies.
using PeriodMap = std::array<std::array<int, 24>, 12>;

/// A tariff as the editor shows it: prices, cheapest first, and where each applies on weekdays and at weekends.
struct Periods {
    Values prices;
    std::array<PeriodMap, 2> maps{};

    Periods(const PriceRules& tariff, double otherwise) {
        std::set<double> distinct;
        forEachCell([&](int weekend, int month, int hour) {
            distinct.insert(priceAt(tariff, month + 1, weekend == 1, hour).value_or(otherwise));
        });
        prices.assign(distinct.begin(), distinct.end());
        forEachCell([&](int weekend, int month, int hour) {
            maps[weekend][month][hour] = static_cast<int>(std::distance(
                distinct.begin(), distinct.find(priceAt(tariff, month + 1, weekend == 1, hour).value_or(otherwise))));
        });
        prices.resize(std::max<size_t>(4, prices.size()), prices.back());
    }

    static void forEachCell(const std::function<void(int, int, int)>& visit) {
        for (int cell = 0; cell < 2 * 12 * 24; ++cell)
            visit(cell / (12 * 24), cell / 24 % 12, cell % 24);
    }

    /// The first period everywhere, then a rule for each run of hours in each run of like months.
    PriceRules rules() const {
        PriceRules tariff{{.pricePerKwh = prices.front()}};
        for (int weekend = 0; weekend < 2; ++weekend)
            for (int month = 0, last = 0; month < 12; month = ++last) {
                const auto& hours = maps[weekend][month];
                while (last < 11 && maps[weekend][last + 1] == hours)
                    ++last;
                for (int hour = 0, end = 1; hour < 24; hour = end++) {
                    while (end < 24 && hours[end] == hours[hour])
                        ++end;
                    if (hours[hour] > 0)
                        tariff.push_back({month + 1, last + 1, weekend == 1 ? Days::Weekends : Days::Weekdays,
                                          1.0 * hour, 1.0 * end, prices[hours[hour]]});
                }
            }
        return tariff;
    }
};

} // namespace

void editPriceRules(const FieldTarget& target, QWidget* parent) {
    const bool buying = target.field.key.starts_with("buy");
    const auto member = buying ? &Grid::buyTimeOfUse : &Grid::sellTimeOfUse;
    const PriceRules& existing = target.document.current().grids[target.rows.front()].*member;
    const PriceRules starter{{.pricePerKwh = buying ? 0.12 : 0.04},
                             {1, 12, Days::Weekdays, 7, 22, buying ? 0.2 : 0.06},
                             {1, 12, Days::Weekdays, 17, 21, buying ? 0.32 : 0.1}};
    const Case& current = target.document.current();
    const Series& price = current.grids[target.rows.front()].*(buying ? &Grid::buyPricePerKwh : &Grid::sellPricePerKwh);
    const Values ruled = isValid(current.time) && isValid(existing) && price.covers(current.time.steps)
                             ? priceSeries(existing, current.time)
                             : Values();
    const auto open = std::find_if(ruled.begin(), ruled.end(), [](double each) { return std::isnan(each); });
    Periods periods(existing.empty() ? starter : existing,
                    open == ruled.end() ? 0 : price.at(static_cast<int>(open - ruled.begin())));

    QDialog dialog(parent);
    dialog.setWindowTitle(buying ? qphrase("Time-of-use buy price") : qphrase("Time-of-use sell price"));
    QButtonGroup chosen;
    auto* choices = new QGridLayout;
    for (int period = 0; period < countOf(periods.prices); ++period) {
        auto* button = new QRadioButton(qphrase("Period {}", period + 1));
        QPixmap swatch(14, 14);
        swatch.fill(periodColour(period));
        button->setIcon(swatch);
        button->setObjectName(QString("period%1").arg(period + 1));
        chosen.addButton(button, period);
        QDoubleSpinBox* price =
            numberBox("", periods.prices[period], -1e6, 1e6, qs(target.document.current().currency + "/kWh"));
        price->setObjectName(QString("price%1").arg(period + 1));
        QObject::connect(price, &QDoubleSpinBox::valueChanged, &dialog,
                         [&periods, period](double value) { periods.prices[period] = value; });
        QHBoxLayout* pair = row({button, price});
        price->setFixedWidth(112);
        pair->addStretch();
        choices->addLayout(pair, period / 4, period % 4);
    }
    chosen.button(2)->setChecked(true);
    auto* grids = new QGridLayout;
    for (int weekend = 0; weekend < 2; ++weekend) {
        PeriodMap& map = periods.maps[weekend];
        auto* cells = new PeriodGrid(
            [&map](int month, int hour) { return map[month][hour]; }, [&chosen] { return chosen.checkedId(); },
            [&map, &chosen](QRect block) {
                for (int month = block.top(); month <= block.bottom(); ++month)
                    std::fill_n(map[month].begin() + block.left(), block.width(), chosen.checkedId());
            });
        cells->setObjectName(weekend == 1 ? "weekends" : "weekdays");
        grids->addWidget(plainLabel(weekend == 1 ? qphrase("Weekends") : qphrase("Weekdays"), "heading"), 0, weekend);
        grids->addWidget(cells, 1, weekend);
    }
    QVBoxLayout* layout = column(&dialog, 16, 12);
    layout->addWidget(plainLabel(
        qphrase(
            "Set each period's price. Then choose a period and drag over the months and hours in which it applies."),
        "muted"));
    if (std::any_of(existing.begin(), existing.end(), [](const PriceRule& rule) {
            return rule.fromHour != std::floor(rule.fromHour) || rule.toHour != std::floor(rule.toHour);
        }))
        layout->addWidget(plainLabel(qphrase("Some rules change within an hour, and applying this chart would round "
                                             "them. Edit them in the form instead."),
                                     "warning", true));
    layout->addLayout(choices);
    layout->addLayout(grids);
    layout->addWidget(dialogButtons(&dialog, qphrase("Apply prices"), [&] {
        target.document.edit(qphrase("Apply prices"), [&](Case& site) {
            for (const int index : target.rows)
                site.grids[index].*member = periods.rules();
            applyPriceRules(site);
        });
    }));
    dialog.exec();
}

} // namespace mgs::ui
