#include "core/model/calendar.h"
#include "core/model/editing.h"
#include "core/model/tariff.h"
#include "core/model/validation.h"
#include "ui/editors/field_tools.h"
#include "ui/style/widgets.h"

#include <QButtonGroup>
#include <QKeyEvent>
#include <QPainter>
#include <QRadioButton>

namespace mgs::ui {
namespace {

/// [month][hour] → the period that applies.
using PeriodMap = std::array<std::array<int, 24>, 12>;

QColor periodColour(int period) {
    static const std::array<QColor, 4> first{"#cfe3f3", "#6aa9d8", "#e69f00", "#cc79a7"};
    return period < countOf(first) ? first[period] : seriesColour(period);
}

/// Months down and hours across. Dragging a block, or Shift+arrows and Space, gives it the chosen period.
class PeriodGrid : public QWidget {
public:
    PeriodGrid(PeriodMap& cells, std::function<int()> chosen) : cells_(cells), chosen_(std::move(chosen)) {
        setFixedSize(left + 24 * cell + 8, top + 12 * cell + 2);
        setFocusPolicy(Qt::StrongFocus);
    }

protected:
    void paintEvent(QPaintEvent*) override {
        QPainter painter(this);
        painter.setFont(textFont(10));
        painter.setPen(currentTheme().mutedText);
        for (int hour = 0; hour <= 24; hour += 3)
            painter.drawText(QRect(left + hour * cell - 12, 0, 24, top), Qt::AlignCenter, QString::number(hour));
        for (int month = 0; month < 12; ++month) {
            painter.drawText(QRect(0, top + month * cell, left - 5, cell), Qt::AlignRight | Qt::AlignVCenter,
                             QLocale::c().monthName(month + 1, QLocale::ShortFormat));
            for (int hour = 0; hour < 24; ++hour)
                painter.fillRect(
                    left + hour * cell, top + month * cell, cell - 1, cell - 1,
                    periodColour(dragging_ && block().contains(hour, month) ? chosen_() : cells_[month][hour]));
        }
        painter.setPen(currentTheme().text);
        if (hasFocus())
            painter.drawRect(left + block().x() * cell - 1, top + block().y() * cell - 1, block().width() * cell,
                             block().height() * cell);
    }
    void mousePressEvent(QMouseEvent* event) override {
        dragging_ = true;
        anchor_ = cellAt(event->pos());
        mouseMoveEvent(event);
    }
    void mouseMoveEvent(QMouseEvent* event) override {
        cursor_ = cellAt(event->pos());
        update();
    }
    void mouseReleaseEvent(QMouseEvent* event) override {
        cursor_ = cellAt(event->pos());
        fill();
    }
    void keyPressEvent(QKeyEvent* event) override {
        const std::map<int, QPoint> moves{
            {Qt::Key_Left, {-1, 0}}, {Qt::Key_Right, {1, 0}}, {Qt::Key_Up, {0, -1}}, {Qt::Key_Down, {0, 1}}};
        if (event->key() == Qt::Key_Space)
            return fill();
        if (!moves.contains(event->key()))
            return QWidget::keyPressEvent(event);
        cursor_ = cellAt((cursor_ + moves.at(event->key())) * cell + QPoint(left, top));
        if (!event->modifiers().testFlag(Qt::ShiftModifier))
            anchor_ = cursor_;
        update();
    }

private:
    static constexpr int cell = 17;
    static constexpr int left = 32;
    static constexpr int top = 16;

    static QPoint cellAt(QPoint pixel) {
        return {std::clamp((pixel.x() - left) / cell, 0, 23), std::clamp((pixel.y() - top) / cell, 0, 11)};
    }
    QRect block() const { return QRect::span(anchor_, cursor_); }
    void fill() {
        for (int month = block().top(); month <= block().bottom(); ++month)
            for (int hour = block().left(); hour <= block().right(); ++hour)
                cells_[month][hour] = chosen_();
        dragging_ = false;
        update();
    }

    PeriodMap& cells_;
    std::function<int()> chosen_;
    QPoint anchor_, cursor_;
    bool dragging_ = false;
};

/// A tariff as the editor shows it: prices, cheapest first, and where each applies on weekdays and at weekends.
struct Periods {
    Values prices;
    std::array<PeriodMap, 2> maps{};

    Periods(const Tariff& tariff, double otherwise) {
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
    Tariff rules() const {
        Tariff tariff{{.pricePerKwh = prices.front()}};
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

void editTariff(const FieldTarget& target, QWidget* parent) {
    const bool buying = target.field.key.starts_with("buy");
    const auto member = buying ? &Grid::buyTimeOfUse : &Grid::sellTimeOfUse;
    const Tariff& existing = target.document.current().grids[target.rows.front()].*member;
    const Tariff starter{{.pricePerKwh = buying ? 0.12 : 0.04},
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
        auto* cells = new PeriodGrid(periods.maps[weekend], [&chosen] { return chosen.checkedId(); });
        cells->setObjectName(weekend == 1 ? "weekends" : "weekdays");
        grids->addWidget(plainLabel(weekend == 1 ? qphrase("Weekends") : qphrase("Weekdays"), "heading"), 0, weekend);
        grids->addWidget(cells, 1, weekend);
    }
    QVBoxLayout* layout = column(&dialog, 16, 12);
    layout->addWidget(plainLabel(
        qphrase(
            "Set each period's price. Then choose a period and drag over the months and hours in which it applies."),
        "muted"));
    if (std::any_of(existing.begin(), existing.end(), [](const TariffRule& rule) {
            return rule.fromHour != std::floor(rule.fromHour) || rule.toHour != std::floor(rule.toHour);
        }))
        layout->addWidget(plainLabel(qphrase("Some rules change within an hour, and applying this chart would round "
                                             "them. Edit them in the form instead."),
                                     "warning", true));
    layout->addLayout(choices);
    layout->addLayout(grids);
    layout->addWidget(dialogButtons(&dialog, qphrase("Apply tariff"), [&] {
        target.document.edit(qphrase("Apply tariff"), [&](Case& site) {
            for (const int index : target.rows)
                site.grids[index].*member = periods.rules();
            applyTariffs(site);
        });
    }));
    dialog.exec();
}

} // namespace mgs::ui
