#include "ui/shell/design_page.h"

#include "ui/editors/field_form.h"
#include "ui/editors/size_table.h"
#include "ui/studies/design_options.h"
#include "ui/style/widgets.h"

#include <QHeaderView>
#include <QShortcut>

namespace mgs::ui {

namespace {

QFrame* designCard(const QString& title, QWidget* content, int margin) {
    auto* card = new QFrame;
    card->setProperty("role", "card");
    QLabel* heading = plainLabel(title, "heading");
    heading->setContentsMargins(12 - margin, 6, 0, 0);
    QVBoxLayout* layout = column(card, 0, 4);
    layout->setContentsMargins(margin + 1, 1, margin + 1, margin + 1);
    layout->addWidget(heading);
    layout->addWidget(content, 1);
    return card;
}

SheetView* makeSizeTable(Document& document) {
    auto* model = new SizeTableModel(document);
    auto* table = new SheetView(model);
    table->setObjectName("sizeTable");
    table->setAccessibleName(qphrase("What to size"));
    table->verticalHeader()->hide();
    table->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
    table->horizontalHeader()->setSectionResizeMode(0, QHeaderView::Fixed);
    table->setColumnWidth(0, 230);
    const auto toggle = [=](const QModelIndex& index) {
        if (index.column() == 0)
            attempt(table, [&] { model->toggle(index.row()); });
    };
    QObject::connect(table, &QTableView::clicked, table, toggle);
    QObject::connect(new QShortcut(Qt::Key_Space, table, nullptr, nullptr, Qt::WidgetShortcut), &QShortcut::activated,
                     table, [=] { toggle(table->currentIndex()); });
    const auto fit = [=] {
        table->setFixedHeight(table->horizontalHeader()->sizeHint().height() +
                              27 * std::clamp(model->rowCount({}), 1, 10) + 4);
    };
    QObject::connect(model, &QAbstractItemModel::modelReset, table, fit);
    table->ensurePolished();
    fit();
    return table;
}

} // namespace

DesignPage::DesignPage(Document& document, const std::function<void(const Study&)>& run) {
    setObjectName("designPage");
    const QString guidance =
        qphrase("Tick what may be built. Each gets a range that suits the load. A range from 0 may leave it out, and a "
                "blank “To” sets no limit.");
    QLabel* help = plainLabel(guidance, "muted", true);
    auto* options = new DesignOptions(document, true);
    QHBoxLayout* cards = row({});
    cards->setSpacing(8);
    for (const char* key : {"economics", "limits"}) {
        FieldForm* form = forms_[key] = new FieldForm(document, section(key));
        form->onHelp = [help](const QString& text, bool isProblem) {
            help->setText(text);
            setRole(help, isProblem ? "danger" : "muted");
        };
        cards->addWidget(designCard(qs(section(key).label), form, 0), 1);
    }
    cards->addWidget(designCard(qphrase("Comparison and sensitivity"), options, 12), 1);
    auto* content = new QWidget;
    QVBoxLayout* inside = column(content, 10);
    inside->addWidget(makeSizeTable(document));
    inside->addLayout(cards, 1);
    QPushButton* start = pushButton(
        qphrase("Find the best design"), "findDesign",
        [=, this, &document] {
            attempt(this, [&] {
                expectReadableNumbers(this);
                throwIfErrors(document.problems());
                run(options->designStudy());
            });
        },
        true);
    QHBoxLayout* bar = row({help, start});
    bar->setStretch(0, 1);
    bar->setContentsMargins(14, 8, 10, 0);
    QVBoxLayout* layout = column(this, 0, 0);
    layout->addLayout(bar);
    layout->addWidget(scrolling(content), 1);
    const auto follow = [=, &document] {
        options->refresh();
        start->setEnabled(!dimensionsOf(document.current()).empty());
    };
    connect(&document, &Document::inputsChanged, this, follow);
    follow();
}

void DesignPage::focusField(const std::string& sectionKey, const std::string& fieldKey) {
    if (forms_.contains(sectionKey))
        forms_.at(sectionKey)->focusField(fieldKey);
}

} // namespace mgs::ui
