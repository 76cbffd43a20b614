#include "ui/wizards/preset_dialog.h"

#include "core/exchange/preset_text.h"
#include "core/model/validation.h"
#include "core/summary/form_words.h"
#include "ui/editors/asset_model.h"
#include "ui/style/widgets.h"

#include <QCheckBox>
#include <QEvent>
#include <QLineEdit>
#include <QStyle>

namespace mgs::ui {
namespace {

/// A dialog with more inputs than this has two columns.
constexpr int mostInputsInOneColumn = 8;
constexpr int presetEditorWidth = 215;

/// An input that the user has not touched shows its typical value, and follows the others as they change.
class PresetDialog : public QDialog {
public:
    PresetDialog(Document& document, const Preset& preset, QWidget* parent)
        : QDialog(parent), document_(document), preset_(preset) {
        setWindowTitle(qphrase("Add: {}", preset.label));
        summary_->setObjectName("presetSummary");
        problems_->setObjectName("presetProblems");
        help_->setAlignment(Qt::AlignTop);
        auto* card = new QFrame;
        card->setProperty("role", "card");
        QVBoxLayout* outcome = column(card, 10, 4);
        outcome->addWidget(summary_);
        outcome->addWidget(problems_);
        QVBoxLayout* layout = column(this, 18, 10);
        layout->addWidget(plainLabel(qs(preset.label), "title"));
        layout->addWidget(plainLabel(qs(preset.purpose), "muted", true));
        layout->addLayout(makeColumns(), 1);
        layout->addWidget(card);
        QHBoxLayout* foot = row({help_, dialogButtons(this, qphrase("Add"), [this] { add(); })});
        foot->setStretch(0, 1);
        help_->setFixedHeight(2 * help_->fontMetrics().lineSpacing() + 4);
        layout->addLayout(foot);
        setMinimumWidth(hasTwoColumns() ? 920 : 580);
        refresh();
    }

    // Editors that lose the focus as they go would otherwise refresh a dialog that is half gone.
    ~PresetDialog() override {
        for (QObject* child : findChildren<QObject*>())
            child->disconnect(this);
    }

    const std::optional<PresetOutcome>& outcome() const { return outcome_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override {
        if (event->type() == QEvent::FocusIn)
            help_->setText(qs(preset_.input(watched->objectName().toStdString()).field.help));
        return QDialog::eventFilter(watched, event);
    }

private:
    struct Row {
        const PresetInput* input;
        QLabel* heading; ///< Of its group; null if that has none.
        QLabel* label;
        QWidget* editor;
    };

    bool hasTwoColumns() const { return countOf(preset_.inputs) > mostInputsInOneColumn; }

    /// The start of a group, as near to the middle as there is one.
    int firstOfSecondColumn() const {
        const int count = countOf(preset_.inputs);
        int best = count;
        for (int at = 1; hasTwoColumns() && at < count; ++at)
            if (preset_.inputs[at].field.group != preset_.inputs[at - 1].field.group &&
                std::abs(2 * at - count) < std::abs(2 * best - count))
                best = at;
        return best;
    }

    QLayout* makeColumns() {
        QHBoxLayout* columns = row({});
        columns->setSpacing(28);
        const int split = firstOfSecondColumn();
        columns->addLayout(makeColumn(0, split), 1);
        if (split < countOf(preset_.inputs))
            columns->addLayout(makeColumn(split, countOf(preset_.inputs)), 1);
        return columns;
    }

    QLayout* makeColumn(int first, int end) {
        auto* grid = new QGridLayout;
        grid->setVerticalSpacing(4);
        grid->setColumnStretch(0, 1);
        QLabel* heading = nullptr;
        int line = 0;
        for (int at = first; at < end; ++at) {
            const PresetInput& input = preset_.inputs[at];
            if (at > 0 && input.field.group != preset_.inputs[at - 1].field.group) {
                heading = plainLabel(qs(input.field.group), "heading");
                heading->setContentsMargins(0, 6, 0, 2);
                grid->addWidget(heading, line++, 0, 1, 2);
            }
            QLabel* label = plainLabel(qs(input.field.labelWithUnit(document_.current().currency)));
            QWidget* editor = makeEditor(input);
            editor->setObjectName(qs(input.field.key));
            editor->setAccessibleName(qs(input.field.label));
            editor->setToolTip(asTooltip(input.field.help));
            editor->setFixedWidth(presetEditorWidth);
            editor->installEventFilter(this);
            grid->addWidget(label, line, 0);
            grid->addWidget(editor, line++, 1);
            rows_.push_back({&input, heading, label, editor});
        }
        grid->setRowStretch(line, 1);
        return grid;
    }

    QWidget* makeEditor(const PresetInput& input) {
        const auto take = [this, &input](const QString& text) {
            typed_[input.field.key] = text;
            refresh();
        };
        if (input.field.type == FieldType::Flag) {
            auto* box = new QCheckBox;
            connect(box, &QCheckBox::clicked, this, [take](bool on) { take(on ? "true" : "false"); });
            return box;
        }
        if (!input.names && input.field.type != FieldType::Choice) {
            auto* line = new QLineEdit;
            connect(line, &QLineEdit::textEdited, this, take);
            return line;
        }
        QComboBox* box = comboBox("");
        for (const Named& choice : input.field.choices)
            box->addItem(qs(choice.label));
        for (const std::string& name : input.names ? input.names(document_.current()) : std::vector<std::string>())
            box->addItem(qs(name));
        connect(box, &QComboBox::textActivated, this, take);
        box->setEditable(input.takesNewName);
        if (input.takesNewName) {
            box->setInsertPolicy(QComboBox::NoInsert);
            box->setCompleter(nullptr);
            connect(box->lineEdit(), &QLineEdit::textEdited, this, take);
        }
        return box;
    }

    /// What has been typed. An editor that has been emptied goes back to its typical value.
    std::optional<Value> typedValueOf(const Field& field) const {
        const auto found = typed_.find(field.key);
        if (found == typed_.end() || found->second.trimmed().isEmpty())
            return std::nullopt;
        return parsePresetInput(preset_, field.key, asTyped(field, found->second.toStdString()),
                                decimalMarkOf(std::vector<CellEdit>{{0, 0, found->second}}));
    }

    /// What has been typed into the inputs that apply. Without `skipsUnreadable`, it throws InputError for those.
    GivenInputs givenInputs(bool skipsUnreadable) const {
        GivenInputs given;
        for (const PresetInput& input : preset_.inputs) {
            if (!typed_.contains(input.field.key) ||
                !input.applies(completedInputs(document_.current(), preset_, given)))
                continue;
            try {
                if (const std::optional<Value> value = typedValueOf(input.field))
                    given[input.field.key] = *value;
            } catch (const InputError&) {
                if (!skipsUnreadable)
                    throw;
            }
        }
        return given;
    }

    void showValue(const Row& each, const Value& value) {
        const Field& field = each.input->field;
        const bool isTyped = typed_.contains(field.key);
        auto* box = qobject_cast<QComboBox*>(each.editor);
        if (auto* check = qobject_cast<QCheckBox*>(each.editor))
            return check->setChecked(std::get<bool>(value));
        if (box != nullptr && !box->isEditable())
            return box->setCurrentText(qs(displayText(field, value)));
        QLineEdit* line = box != nullptr ? box->lineEdit() : qobject_cast<QLineEdit*>(each.editor);
        const QString text = qs(typedText(field, value));
        line->setPlaceholderText(text.isEmpty() && field.optional ? qphrase("not set") : text);
        if (!isTyped && line->text() != text)
            line->setText(text);
    }

    void showInputs() {
        const PresetValues values = completedInputs(document_.current(), preset_, givenInputs(true));
        std::map<QLabel*, bool> headings;
        for (const Row& each : rows_) {
            const bool applies = each.input->applies(values);
            each.label->setVisible(applies);
            each.editor->setVisible(applies);
            headings[each.heading] |= applies;
            showValue(each, values.byKey.at(each.input->field.key));
        }
        for (const auto& [heading, hasInputs] : headings)
            if (heading != nullptr)
                heading->setVisible(hasInputs);
    }

    /// With the input's label in place of its key.
    std::string inDialogWords(const InputError& error) const {
        if (error.details.empty())
            return error.what();
        return preset_.input(error.details.front().field).field.label + ": " + error.details.front().message;
    }

    /// Tries the preset on a copy, and says what it would do and which problems it would bring.
    void showOutcome() {
        std::string faultyKey;
        std::vector<std::string> problems;
        try {
            Case trial = document_.current();
            summary_->setText(qs(applyPreset(trial, preset_, givenInputs(false)).summary));
            for (const Issue& issue : validate(trial))
                if (!contains(document_.problems(), issue) && problems.size() < 2)
                    problems.push_back(inFormWords(issue.message));
        } catch (const InputError& error) {
            summary_->setText(qs(inDialogWords(error)));
            faultyKey = error.details.empty() ? "?" : error.details.front().field;
        }
        setRole(summary_, faultyKey.empty() ? "" : "danger");
        problems_->setText(qs(join(problems, "\n")));
        problems_->setVisible(!problems.empty());
        for (const Row& each : rows_) {
            each.editor->setProperty("faulty", each.input->field.key == faultyKey);
            each.editor->style()->polish(each.editor);
        }
    }

    void refresh() {
        showInputs();
        showOutcome();
        // It grows for a longer text, but never shrinks under the pointer.
        layout()->activate();
        const int wanted = std::max(width(), minimumWidth());
        resize(wanted, std::max(isVisible() ? height() : 0, layout()->totalHeightForWidth(wanted)));
    }

    void add() {
        try {
            document_.edit(qphrase("Add {}", preset_.label),
                           [&](Case& site) { outcome_ = applyPreset(site, preset_, givenInputs(false)); });
        } catch (const InputError& error) {
            throw InputError(inDialogWords(error));
        }
    }

    Document& document_;
    const Preset& preset_;
    std::vector<Row> rows_;
    std::map<std::string, QString> typed_;
    std::optional<PresetOutcome> outcome_;
    QLabel* summary_ = plainLabel({}, "", true);
    QLabel* problems_ = plainLabel({}, "warning", true);
    QLabel* help_ = plainLabel({}, "muted", true);
};

} // namespace

std::optional<PresetOutcome> askAndAddPreset(Document& document, const Preset& preset, QWidget* parent) {
    PresetDialog dialog(document, preset, parent);
    dialog.exec();
    std::optional<PresetOutcome> outcome = dialog.outcome();
    if (outcome) {
        const Section& owner = section(outcome->section);
        document.select({&owner, {owner.indexOf(document.current(), outcome->asset)}});
    }
    return outcome;
}

} // namespace mgs::ui
