#include "ui/editors/field_form.h"

#include "core/model/carriers.h"
#include "core/summary/form_words.h"
#include "core/summary/tariff_tables.h"
#include "ui/editors/asset_model.h"
#include "ui/editors/field_tools.h"
#include "ui/editors/field_use.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QCheckBox>
#include <QCompleter>
#include <QKeyEvent>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QScrollArea>
#include <QStackedWidget>
#include <QStyle>
#include <QTimeZone>
#include <QTimer>

namespace mgs::ui {
namespace {

/// Once the layout has settled, since the list of problems may be opening.
void scrollTo(QWidget* widget) {
    for (QWidget* holder = widget->parentWidget(); holder != nullptr; holder = holder->parentWidget())
        if (auto* area = qobject_cast<QScrollArea*>(holder))
            QTimer::singleShot(30, widget, [=] { area->ensureWidgetVisible(widget); });
}

QStringList suggestionsFor(const Field& field) {
    QStringList words;
    if (field.type == FieldType::Contract)
        words << "optimize";
    if (field.key == "time_zone")
        for (const QByteArray& zone : QTimeZone::availableTimeZoneIds())
            words << zone;
    return words;
}

} // namespace

FieldForm::FieldForm(Document& document, const Section& owner) : document_(document), owner_(owner) {
    setObjectName(qs(owner.key + "Form"));
    auto* layout = new QGridLayout(this);
    layout->setContentsMargins(12, 4, 12, 10);
    layout->setVerticalSpacing(5);
    layout->setColumnStretch(1, 1);
    layout->setColumnMinimumWidth(0, owner.isList ? 140 : 170);
    std::string group;
    QLabel* heading = nullptr;
    int line = 0;
    for (const Field& field : owner.fields) {
        if (std::exchange(group, field.group) != field.group) {
            heading = plainLabel(qs(group), "heading");
            heading->setContentsMargins(0, line == 0 ? 0 : 9, 0, 0);
            layout->addWidget(heading, line++, 0, 1, 2);
        }
        headings_.push_back(heading);
        std::vector<QWidget*>& parts = parts_.emplace_back();
        if (field.hasOwnEditor) {
            if (field.key == "tariff.name")
                layout->addWidget(makeOwnEditor(document_, [this] { return rows_; }), line++, 0, 1, 2);
            editors_.push_back(nullptr);
            labels_.push_back(nullptr);
            faults_.push_back(nullptr);
            continue;
        }
        QWidget* editor = editors_.emplace_back(makeEditor(field));
        editor->setObjectName(qs(field.key));
        editor->setAccessibleName(qs(field.label));
        editor->installEventFilter(this);
        QLabel* label = labels_.emplace_back(plainLabel({}, "", true));
        label->setToolTip(asTooltip(field.help));
        layout->addWidget(label, line, 0);
        parts = {label, editor};
        QHBoxLayout* cell = row({editor});
        cell->setSpacing(2);
        if (QWidget* extras = makeExtras(field))
            cell->addWidget(parts.emplace_back(extras));
        layout->addLayout(cell, line++, 1);
        QLabel* fault = faults_.emplace_back(plainLabel({}, "danger", true));
        fault->setObjectName(qs(field.key + "Fault"));
        layout->addWidget(fault, line++, 0, 1, 2);
        fault->hide();
        if (QWidget* helper = makeFieldHelper(document_, owner_, field, [this] { return rows_; }))
            layout->addWidget(parts.emplace_back(helper), line++, 1);
    }
    layout->setRowStretch(line, 1);
    connect(&document, &Document::inputsChanged, this, &FieldForm::refresh);
    if (!owner.isList)
        rows_ = {0};
}

QWidget* FieldForm::makeEditor(const Field& field) {
    if (field.type == FieldType::Flag) {
        auto* box = new QCheckBox;
        connect(box, &QCheckBox::clicked, this, [this, &field](bool on) { commit(field, on ? "true" : "false"); });
        return box;
    }
    if (field.type == FieldType::Choice || field.type == FieldType::Bus || field.key == "fuel") {
        QComboBox* box = comboBox("");
        connect(box, &QComboBox::textActivated, this,
                [this, &field](const QString& text) { commit(field, QString(text)); });
        return box;
    }
    if (field.key == "notes") {
        auto* text = new QPlainTextEdit;
        text->setFixedHeight(84);
        text->setTabChangesFocus(true);
        return text;
    }
    auto* line = new QLineEdit;
    line->setMinimumWidth(70);
    if (const QStringList words = suggestionsFor(field); !words.empty()) {
        auto* completer = new QCompleter(words, line);
        completer->setCaseSensitivity(Qt::CaseInsensitive);
        completer->setFilterMode(Qt::MatchContains);
        line->setCompleter(completer);
    }
    connect(line, &QLineEdit::editingFinished, this, [this, line, &field] {
        if (line->text() != line->property("shown"))
            commit(field, line->text());
    });
    return line;
}

QWidget* FieldForm::makeExtras(const Field& field) {
    if (field.type != FieldType::Series && field.type != FieldType::Table)
        return nullptr;
    QToolButton* button = toolButton(
        field.type == FieldType::Series ? "profiles" : "columns",
        field.type == FieldType::Series ? qphrase("Vary over time") : qphrase("Edit as a table"), "", {}, false);
    button->setObjectName(qs(field.key + "Button"));
    button->setFocusPolicy(Qt::StrongFocus);
    if (field.type == FieldType::Table) {
        connect(button, &QToolButton::clicked, this, [this, &field] {
            editRows({document_, owner_, rowsUsing(field), field}, this);
        });
        return button;
    }
    auto* menu = new QMenu(button);
    connect(menu, &QMenu::aboutToShow, this, [this, menu, &field] {
        fillSeriesMenu(*menu, {document_, owner_, rowsUsing(field), field}, this);
    });
    button->setMenu(menu);
    return button;
}

void FieldForm::commit(const Field& field, const QString& text) {
    refused_.erase(&field);
    try {
        document_.edit(qphrase("Change {}", field.label), [&](Case& site) {
            for (const int index : rowsUsing(field))
                setFromText(site, owner_, index, field, asTyped(field, text.toStdString()),
                            decimalMarkOf(std::vector<CellEdit>{{0, 0, text}}));
        });
        refresh();
        showHelp(field);
    } catch (const InputError& error) {
        refused_[&field] = {text, inFormWords(error.what()), owner_.get(document_.current(), rows_.front(), field)};
        refresh();
        if (onHelp)
            onHelp(qs(inFormWords(error.what())), true);
    }
}

void FieldForm::showRows(std::vector<int> rows) {
    if (rows != rows_)
        refused_.clear();
    rows_ = std::move(rows);
    refresh();
}

void FieldForm::refresh() {
    std::erase_if(rows_, [&](int index) { return index >= owner_.count(document_.current()); });
    if (rows_.empty() || !isVisible())
        return;
    if (auto* summary = findChild<QLabel*>("tariffSummary"))
        summary->setText(
            qs(describeTariff(document_.current().grids[rows_.front()].tariff, document_.current().currency)));
    for (size_t at = 0; at < editors_.size(); ++at) {
        if (editors_[at] == nullptr)
            continue;
        // A word joiner keeps a unit from breaking at its slash.
        labels_[at]->setText(qs(owner_.fields[at].labelWithUnit(document_.current().currency)).replace('/', "/\u2060"));
        refreshEditor(owner_.fields[at], editors_[at]);
        showFault(at);
    }
    hideUnusedFields();
}

std::vector<int> FieldForm::rowsUsing(const Field& field) const {
    std::vector<int> rows;
    for (const int index : rows_)
        if (isWorthShowing(document_.current(), owner_, index, field) ||
            problemAt(document_, owner_, index, field) != nullptr)
            rows.push_back(index);
    return rows;
}

void FieldForm::hideUnusedFields() {
    std::map<QLabel*, bool> groupsInUse;
    for (size_t at = 0; at < parts_.size(); ++at) {
        const bool isUsed = !rowsUsing(owner_.fields[at]).empty();
        groupsInUse[headings_[at]] |= isUsed;
        for (QWidget* part : parts_[at])
            part->setVisible(isUsed && (part->objectName() != "deriveBid" || makesElectricity()));
    }
    for (const auto& [heading, isUsed] : groupsInUse)
        if (heading != nullptr)
            heading->setVisible(isUsed);
}

bool FieldForm::makesElectricity() const {
    const Case& site = document_.current();
    return std::all_of(rows_.begin(), rows_.end(),
                       [&](int index) { return isElectric(site, owner_.text(site, index, "bus")); });
}

void FieldForm::showFault(size_t at) {
    const Field& field = owner_.fields[at];
    const Value value = owner_.get(document_.current(), rows_.front(), field);
    if (refused_.contains(&field) && refused_.at(&field).kept != value)
        refused_.erase(&field);
    const Issue* problem = problemAt(document_, owner_, rows_.front(), field);
    std::string fault = problem != nullptr && problem->severity == Severity::Error ? inFormWords(problem->message) : "";
    if (auto* line = qobject_cast<QLineEdit*>(editors_[at]); line != nullptr && refused_.contains(&field)) {
        fault = refused_.at(&field).why + " " +
                phrase("Until then it stays {}.",
                       line->text().isEmpty() ? phrase("not set") : excerpt(line->text().toStdString()));
        line->setText(refused_.at(&field).text);
        line->setProperty("shown", line->text());
        line->setProperty("faulty", true);
        line->style()->polish(line);
    }
    editors_[at]->setProperty("fault", refused_.contains(&field) ? qs(fault) : QString());
    const size_t address = fault.find(field.label + ": ");
    const QString words = qs(address == std::string::npos ? fault : fault.substr(address + field.label.size() + 2));
    faults_[at]->setText(words.left(1).toUpper() + words.mid(1));
    if (!fault.empty() && faults_[at]->isHidden() && editors_[at]->isVisible() &&
        isAncestorOf(QApplication::focusWidget()))
        scrollTo(faults_[at]);
    faults_[at]->setVisible(!fault.empty());
}

void FieldForm::refreshEditor(const Field& field, QWidget* editor) {
    const Case& site = document_.current();
    const std::vector<int> rows = rowsUsing(field);
    const Value value = owner_.get(site, rows.empty() ? rows_.front() : rows.front(), field);
    const bool mixed =
        std::any_of(rows.begin(), rows.end(), [&](int index) { return owner_.get(site, index, field) != value; });
    const Issue* problem = problemAt(document_, owner_, rows_.front(), field);
    editor->setToolTip(asTooltip(problem != nullptr ? inFormWords(problem->message) : field.help));
    editor->setEnabled(field.key != "id" || rows_.size() == 1);
    if (auto* check = qobject_cast<QCheckBox*>(editor)) {
        check->setChecked(std::get<bool>(value));
    } else if (auto* box = qobject_cast<QComboBox*>(editor)) {
        box->clear();
        for (const Named& choice : field.choices)
            box->addItem(qs(choice.label));
        for (int bus = 0; field.type == FieldType::Bus && bus < countOf(site.buses); ++bus)
            box->addItem(qs(site.buses[bus].id));
        if (field.key == "fuel")
            box->addItem("");
        for (const Fuel& fuel : field.key == "fuel" ? site.fuels : std::vector<Fuel>())
            box->addItem(qs(fuel.id));
        box->setCurrentIndex(mixed ? -1 : box->findText(qs(displayText(field, value))));
    } else if (auto* text = qobject_cast<QPlainTextEdit*>(editor)) {
        if (text->toPlainText() != qs(editText(field, value)))
            text->setPlainText(qs(editText(field, value)));
    } else if (auto* line = qobject_cast<QLineEdit*>(editor)) {
        const auto* series = std::get_if<Series>(&value);
        const bool digest = series != nullptr && series->profile.empty() && series->values;
        const QString shown = mixed ? QString() : qs(digest ? displayText(field, value) : typedText(field, value));
        line->setProperty("shown", shown);
        line->setText(shown);
        line->setCursorPosition(0);
        line->setPlaceholderText(mixed                           ? qphrase("several")
                                 : field.type == FieldType::Text ? QString()
                                                                 : qphrase("not set"));
        line->setProperty("faulty", problem != nullptr && problem->severity == Severity::Error);
        line->style()->polish(line);
    }
}

void FieldForm::showHelp(const Field& field) {
    if (!onHelp || rows_.empty())
        return;
    const Issue* problem = problemAt(document_, owner_, rows_.front(), field);
    const std::string hint = field.type == FieldType::Series ? " " + phrase("A number, or profile × scale.") : "";
    onHelp(qs(problem != nullptr ? inFormWords(problem->message) : field.label + ": " + field.help + hint),
           problem != nullptr);
}

void FieldForm::focusField(const std::string& key) {
    auto* editor = findChild<QWidget*>(key.starts_with("tariff.") ? "editTariff" : qs(key));
    if (editor == nullptr || key.empty())
        return;
    editor->setFocus(Qt::TabFocusReason);
    scrollTo(editor);
}

bool FieldForm::eventFilter(QObject* watched, QEvent* event) {
    if (event->type() == QEvent::FocusIn)
        showHelp(owner_.field(watched->objectName().toStdString()));
    if (const auto* text = qobject_cast<QPlainTextEdit*>(watched);
        text != nullptr && event->type() == QEvent::FocusOut && text->document()->isModified()) {
        text->document()->setModified(false);
        commit(owner_.field("notes"), text->toPlainText());
    }
    // Once a field's text is committed, undo belongs to the document, not to the line edit.
    if (const auto* line = qobject_cast<QLineEdit*>(watched);
        line != nullptr && event->type() == QEvent::ShortcutOverride && line->text() == line->property("shown")) {
        const auto* keys = static_cast<QKeyEvent*>(event);
        return keys->matches(QKeySequence::Undo) || keys->matches(QKeySequence::Redo);
    }
    return false;
}

SelectionForm::SelectionForm(Document& document)
    : document_(document), title_(plainLabel({}, "title", true)), help_(plainLabel({}, "muted", true)),
      stack_(new QStackedWidget) {
    setObjectName("selectionForm");
    setMinimumWidth(320);
    title_->setContentsMargins(12, 10, 12, 2);
    title_->setMinimumWidth(1);
    help_->setObjectName("fieldHelp");
    help_->setContentsMargins(12, 4, 12, 6);
    help_->setMinimumHeight(62);
    help_->setAlignment(Qt::AlignTop);
    stack_->addWidget(new QWidget);
    QVBoxLayout* layout = column(this, 0, 4);
    layout->addWidget(title_);
    layout->addWidget(stack_, 1);
    layout->addWidget(help_);
    connect(&document, &Document::selectionChanged, this, [this] {
        help_->clear();
        refresh();
    });
    connect(&document, &Document::inputsChanged, this, &SelectionForm::refresh);
}

void SelectionForm::refresh() {
    const Selection& selection = document_.selection();
    if (selection.rows.empty()) {
        title_->clear();
        return stack_->setCurrentIndex(0);
    }
    const Section& owner = *selection.owner;
    auto& [page, form] = forms_[&owner];
    if (form == nullptr) {
        form = new FieldForm(document_, owner);
        form->onHelp = [this](const QString& text, bool isProblem) {
            help_->setText(text);
            setRole(help_, isProblem ? "danger" : "muted");
        };
        stack_->addWidget(page = scrolling(form));
    }
    title_->setText(selection.rows.size() == 1 ? qs(owner.describe(document_.current(), selection.rows.front()))
                                               : qphrase("{}: {} selected", owner.label, selection.rows.size()));
    stack_->setCurrentWidget(page);
    form->showRows(selection.rows);
}

void SelectionForm::focusField(const std::string& key) {
    if (!document_.selection().rows.empty())
        forms_.at(document_.selection().owner).second->focusField(key);
}

} // namespace mgs::ui
