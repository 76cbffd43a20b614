#include "ui/shell/examples.h"

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "core/summary/result_tables.h"
#include "ui/results/chapter_view.h"
#include "ui/results/input_charts.h"
#include "ui/style/widgets.h"

#include <QDir>
#include <QListWidget>

namespace mgs::ui {

std::vector<std::string> exampleNames() {
    std::vector<std::string> names;
    for (const QFileInfo& file : QDir(":/examples").entryInfoList({"*.json"}))
        names.push_back(file.completeBaseName().toStdString());
    std::sort(names.begin(), names.end());
    std::stable_partition(names.begin(), names.end(),
                          [](const std::string& name) { return name.starts_with("thesis"); });
    return names;
}

Case loadExample(const std::string& name) {
    return caseFromJson(readFile(":/examples/" + name + ".json"), name);
}

std::optional<Case> chooseExample(QWidget* parent) {
    QDialog dialog(parent);
    dialog.setWindowTitle(qphrase("Examples"));
    auto* list = new QListWidget;
    list->ensurePolished();
    list->setObjectName("exampleList");
    list->setFixedWidth(340);
    std::vector<Case> cases;
    for (const std::string& name : exampleNames())
        list->addItem(qs(cases.emplace_back(loadExample(name)).name));
    auto* preview = new ChapterView;
    QObject::connect(list, &QListWidget::currentRowChanged, &dialog, [&](int at) {
        std::vector<Figure> figures = caseFigures(cases[at]);
        std::erase_if(figures, [](const Figure& figure) { return figure.value == "0"; });
        preview->showBlocks(
            {describeHorizon(cases[at].time) + ". " + cases[at].notes, figures, capacityChart(cases[at])});
    });
    QObject::connect(list, &QListWidget::itemDoubleClicked, &dialog, &QDialog::accept);
    list->setCurrentRow(0);
    QVBoxLayout* layout = column(&dialog, 14);
    layout->addLayout(row({list, preview}));
    layout->addWidget(dialogButtons(&dialog, qphrase("Open example")));
    dialog.resize(1140, 540);
    return dialog.exec() == QDialog::Accepted ? std::optional(cases[list->currentRow()]) : std::nullopt;
}

} // namespace mgs::ui
