#include "ui/results/why_panel.h"

#include "core/summary/explanation.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

WhyPanel::WhyPanel(std::function<void()> close) : close_(std::move(close)) {
    setObjectName("whyPanel");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFixedWidth(290);
}

void WhyPanel::explain(const Result& result, int step) {
    auto* content = new QWidget;
    auto* card = new QFrame;
    card->setProperty("role", "card");
    column(content, 10)->addWidget(card);
    content->layout()->setContentsMargins(0, 10, 10, 10);
    QVBoxLayout* layout = column(card, 12, 5);
    layout->addLayout(row({plainLabel(qs(Calendar(result.inputs.time).label(step)), "title"), nullptr,
                           toolButton("close", qphrase("Close"), "closeWhy", close_, false)}));
    for (const auto& [heading, lines] : explainStep(result, step).parts()) {
        layout->addSpacing(6);
        layout->addWidget(plainLabel(qs(heading), "heading"));
        for (const std::string& line : lines)
            layout->addWidget(plainLabel(qs(line), "", true));
    }
    layout->addStretch();
    if (QWidget* old = takeWidget())
        old->deleteLater();
    setWidget(content);
}

} // namespace mgs::ui
