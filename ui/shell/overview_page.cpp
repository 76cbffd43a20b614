#include "ui/shell/overview_page.h"

#include "core/summary/data_origins.h"
#include "core/summary/result_tables.h"
#include "ui/results/input_charts.h"
#include "ui/style/widgets.h"

namespace mgs::ui {

OverviewPage::OverviewPage(Document& document)
    : document_(document), title_(plainLabel({}, "title", true)), view_(new ChapterView) {
    setObjectName("overviewPage");
    title_->setContentsMargins(10, 12, 10, 0);
    QVBoxLayout* layout = column(this, 0, 0);
    layout->addWidget(title_);
    layout->addWidget(view_, 1);

    for (const auto signal : {&Document::inputsChanged, &Document::resultChanged})
        connect(&document, signal, this, &OverviewPage::refresh);
}

void OverviewPage::refresh() {
    if (!isVisible())
        return;
    const Case& site = document_.current();
    title_->setText(site.name.empty() ? qphrase("Unnamed case") : qs(site.name));
    if (hasErrors(document_.problems()))
        return view_->showBlocks(withoutEmpty(
            {site.notes, phrase("The case has errors. Click one in the Problems list to go to its field.")}));
    const auto result = document_.result();
    const bool fresh = result && result->isWhole() && !document_.isResultStale();
    view_->showBlocks(
        withoutEmpty({describeHorizon(site.time) + ". " + currentNotes(site), caseFigures(site), capacityChart(site),
                      fresh ? Block(headlineFigures(*result))
                            : Block(phrase("Press F5 to solve the case, or choose a page on the left to edit it."))}));
}

} // namespace mgs::ui
