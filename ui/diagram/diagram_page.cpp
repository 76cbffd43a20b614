#include "ui/diagram/diagram_page.h"

#include "ui/style/widgets.h"

#include <QMouseEvent>

namespace mgs::ui {
namespace {

/// A click arms the tool, and a drag carries it straight onto the canvas.
class PaletteButton : public QToolButton {
public:
    PaletteButton(Canvas& canvas, std::string kind) : canvas_(canvas), kind_(std::move(kind)) {}

protected:
    void mouseMoveEvent(QMouseEvent* event) override {
        if (!event->buttons().testFlag(Qt::LeftButton) || kind_ == "lines")
            return;
        setCursor(QCursor(icon().pixmap(28)));
        canvas_.hoverDrop(kind_ == "buses" ? std::nullopt : std::optional(onCanvas(event)));
    }
    void mouseReleaseEvent(QMouseEvent* event) override {
        unsetCursor();
        QToolButton::mouseReleaseEvent(event);
        if (kind_ != "lines" && QRectF(canvas_.rect()).contains(onCanvas(event)))
            canvas_.drop(kind_, onCanvas(event));
    }

private:
    QPointF onCanvas(const QMouseEvent* event) const {
        return canvas_.mapFrom(window(), mapTo(window(), event->position()));
    }

    Canvas& canvas_;
    std::string kind_;
};

} // namespace

DiagramPage::DiagramPage(Document& document)
    : document_(document), canvas_(new Canvas(document)), hint_(plainLabel({}, "muted")),
      slider_(new QSlider(Qt::Horizontal)), time_(plainLabel({}, "heading")) {
    setObjectName("diagramPage");
    setWindowTitle(qphrase("Diagram"));
    slider_->setObjectName("timeSlider");
    slider_->setAccessibleName(qphrase("Time shown"));
    time_->setFixedWidth(100);
    hint_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    auto* frame = new QFrame;
    frame->setProperty("role", "card");
    column(frame, 3)->addWidget(canvas_);
    QHBoxLayout* bottom = row({time_, slider_, hint_});
    bottom->setStretch(1, 1);
    bottom->setStretch(2, 1);
    QVBoxLayout* layout = column(this, 8, 6);
    layout->addLayout(makePalette());
    layout->addWidget(frame, 1);
    layout->addLayout(bottom);
    connect(slider_, &QSlider::valueChanged, this, &DiagramPage::refresh);
    for (const auto signal : {&Document::inputsChanged, &Document::resultChanged})
        connect(&document, signal, this, &DiagramPage::refresh);
    canvas_->setTool("");
}

QLayout* DiagramPage::makePalette() {
    QHBoxLayout* palette = row({});
    palette->setSpacing(0);
    std::map<std::string, QToolButton*> buttons;
    for (const auto& [kind, iconName, text] : {std::tuple{"buses", "buses", qphrase("Bus")},
                                               {"lines", "lines", qphrase("Line")},
                                               {"loads", "loads", qphrase("Load")},
                                               {"diesel", "generators", qphrase("Diesel")},
                                               {"pv", "renewables", qphrase("PV")},
                                               {"wind", "wind", qphrase("Wind")},
                                               {"battery", "storage", qphrase("Battery")},
                                               {"grids", "grids", qphrase("Grid")}}) {
        QToolButton* button = buttons[kind] = new PaletteButton(*canvas_, kind);
        button->setObjectName(QString("palette-") + kind);
        button->setIcon(icon(iconName));
        button->setText(text);
        button->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
        button->setCheckable(true);
        button->setFocusPolicy(Qt::TabFocus);
        connect(button, &QToolButton::clicked, this, [this, tool = std::string(kind)](bool armed) {
            canvas_->setTool(armed ? tool : "");
            canvas_->setFocus();
        });
        palette->addWidget(button);
    }
    canvas_->onToolChanged = [this, buttons](const std::string& tool) {
        for (const auto& [kind, button] : buttons)
            button->setChecked(kind == tool);
        hint_->setText(
            tool.empty() ? qphrase("Drag from the palette onto a bus. Choose Line to join two buses. The wheel zooms.")
            : tool == "lines"
                ? qphrase("Drag from one bus to another, or click each, for as many lines as you need. Esc ends.")
                : qphrase("Click where it should go. Esc cancels."));
    };
    QToolButton* exporter = toolButton("export", qphrase("Copy or export"), "exportDiagram", {}, false);
    exporter->setMenu(exportMenu(
        this, [this] { return canvas_->picture(); }, false));
    palette->addStretch();
    palette->addWidget(toolButton(
        "network", qphrase("Tidy the layout"), "tidy",
        [this] {
            document_.edit(qphrase("Tidy diagram"), [](Case& site) {
                for (Bus& bus : site.buses)
                    bus.diagramX = bus.diagramY = std::nullopt;
            });
            canvas_->fit();
        },
        false));
    palette->addWidget(toolButton(
        "fit", qphrase("Fit to the window (Home)"), "fit", [this] { canvas_->fit(); }, false));
    palette->addWidget(exporter);
    return palette;
}

void DiagramPage::showEvent(QShowEvent*) {
    // With something selected, the form is there from the start, and the canvas does not shift under the first click.
    if (document_.selection().rows.empty() && !document_.current().buses.empty())
        document_.select({&section("buses"), {0}});
    refresh();
}

void DiagramPage::refresh() {
    const auto result = document_.result();
    const bool solved = result && result->isVerified() && !document_.isResultStale();
    slider_->setVisible(solved);
    time_->setVisible(solved);
    hint_->setVisible(!solved);
    if (solved) {
        slider_->setMaximum(result->schedule.steps - 1);
        slider_->setPageStep(std::max(1, std::min(result->inputs.time.stepsIn(24), result->schedule.steps / 8)));
        time_->setText(qs(Calendar(result->inputs.time).label(slider_->value())));
    }
    canvas_->showStep(solved ? std::optional(slider_->value()) : std::nullopt);
}

} // namespace mgs::ui
