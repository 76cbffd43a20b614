#include "ui/results/why_panel.h"

#include "core/scheduling/explain/shedding.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

WhyPanel::WhyPanel(std::function<void()> close) : close_(std::move(close)) {
    setObjectName("whyPanel");
    setWidgetResizable(true);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setFixedWidth(290);
}

void WhyPanel::explain(const std::shared_ptr<const Result>& result, int step) {
    search_.abandon();
    const std::string title = Calendar(result->inputs.time).label(step);
    if (!shedsAnything(result->inputs, result->schedule, step))
        return present(title, explainStep(*result, step));
    const auto why = std::make_shared<Explanation>();
    why->unserved = {phrase("Testing what causes it…")};
    present(title, *why);
    search_.start(
        [result, step, why](const SolveOptions& options) { *why = explainStep(*result, step, options.shouldStop); },
        [](const Progress&) {},
        [this, title, why](const std::string& error) {
            if (!error.empty())
                why->unserved = {error};
            present(title, *why);
        });
}

void WhyPanel::present(const std::string& title, const Explanation& why) {
    auto* content = new QWidget;
    auto* card = new QFrame;
    card->setProperty("role", "card");
    column(content, 10)->addWidget(card);
    content->layout()->setContentsMargins(0, 10, 10, 10);
    QVBoxLayout* layout = column(card, 12, 5);
    layout->addLayout(row(
        {plainLabel(qs(title), "title"), nullptr, toolButton("close", qphrase("Close"), "closeWhy", close_, false)}));
    for (const auto& [heading, lines] : why.parts()) {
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
