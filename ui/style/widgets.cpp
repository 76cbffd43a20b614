#include "ui/style/widgets.h"

#include "core/exchange/value_text.h"
#include "core/summary/form_words.h"

#include <QDialogButtonBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QMessageBox>
#include <QRegularExpression>
#include <QScrollArea>
#include <QSettings>
#include <QStyle>
#include <QWheelEvent>

namespace mgs::ui {
namespace {

template <class Box>
class WheelShy : public Box {
public:
    WheelShy() { this->setFocusPolicy(Qt::StrongFocus); }

protected:
    void wheelEvent(QWheelEvent* event) override {
        if (this->hasFocus())
            Box::wheelEvent(event);
        else
            event->ignore();
    }
};

/// What it cannot take stays on show, in red and with a "fault", instead of going back to the last number.
class NumberBox : public WheelShy<QDoubleSpinBox> {
public:
    NumberBox() {
        connect(lineEdit(), &QLineEdit::textEdited, this, [this](const QString& text) {
            const bool isFine = takes(text) || (!specialValueText().isEmpty() && text == specialValueText());
            refused_ =
                isFine ? std::nullopt : std::optional(text.chopped(text.endsWith(suffix()) ? suffix().size() : 0));
            setProperty("fault",
                        !refused_
                            ? QString()
                            : qphrase("\"{}\" cannot be used. Give a number from {} to {}, with no thousands mark.",
                                      excerpt(refused_->toStdString()), formatNumber(minimum()),
                                      formatNumber(maximum())));
            setProperty("faulty", !isFine);
            style()->polish(this);
        });
    }
    QString textFromValue(double number) const override {
        return refused_ && number == value() ? *refused_ : QString::number(number, 'g', 10);
    }
    double valueFromText(const QString& text) const override { return takes(text) ? read(text).value_or(0) : value(); }
    QValidator::State validate(QString& text, int&) const override {
        return takes(text) ? QValidator::Acceptable : QValidator::Intermediate;
    }

private:
    bool takes(const QString& text) const {
        const OptionalNumber number = read(text);
        return number && *number >= minimum() && *number <= maximum();
    }
    OptionalNumber read(QString text) const {
        if (text.endsWith(suffix()))
            text.chop(suffix().size());
        return parseLocalNumber(text.toStdString(), text.contains(',') ? DecimalMark::Unknown : DecimalMark::Point);
    }

    std::optional<QString> refused_;
};

std::string runFileDialog(QFileDialog& dialog) {
    dialog.setDirectory(QSettings().value("folder", QDir::homePath()).toString());
    if (dialog.exec() != QDialog::Accepted)
        return {};
    QSettings().setValue("folder", QFileInfo(dialog.selectedFiles().front()).absolutePath());
    return dialog.selectedFiles().front().toStdString();
}

} // namespace

QString asTooltip(const std::string& text) {
    return text.empty() ? QString() : "<p>" + qs(text).toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

QString asMenuText(const std::string& text) {
    return qs(text).replace("&", "&&");
}

QLabel* plainLabel(const QString& text, const char* role, bool wraps) {
    auto* label = new QLabel;
    label->setTextFormat(Qt::PlainText);
    label->setText(text);
    label->setWordWrap(wraps);
    label->setProperty("role", role);
    return label;
}

void setRole(QWidget* widget, const char* role) {
    if (widget->property("role") == role)
        return;
    widget->setProperty("role", role);
    widget->style()->polish(widget);
}

QPushButton* pushButton(const QString& text, const char* name, const std::function<void()>& clicked, bool primary) {
    auto* button = new QPushButton(text);
    button->setObjectName(name);
    button->setProperty("primary", primary);
    button->setAutoDefault(false);
    if (clicked)
        QObject::connect(button, &QPushButton::clicked, button, clicked);
    return button;
}

QToolButton* toolButton(const std::string& iconName, const QString& text, const char* name,
                        const std::function<void()>& clicked, bool showsText) {
    auto* button = new QToolButton;
    button->setObjectName(name);
    if (!iconName.empty())
        button->setIcon(icon(iconName));
    button->setText(text);
    button->setAccessibleName(text);
    button->setToolTip(showsText ? QString() : text);
    button->setToolButtonStyle(iconName.empty() ? Qt::ToolButtonTextOnly
                               : showsText      ? Qt::ToolButtonTextBesideIcon
                                                : Qt::ToolButtonIconOnly);
    button->setPopupMode(QToolButton::InstantPopup);
    if (clicked)
        QObject::connect(button, &QToolButton::clicked, button, clicked);
    return button;
}

QComboBox* comboBox(const char* name, const QStringList& items) {
    auto* box = new WheelShy<QComboBox>;
    box->setObjectName(name);
    box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    box->setMinimumContentsLength(6);
    box->addItems(items);
    return box;
}

QDoubleSpinBox* numberBox(const char* name, double value, double least, double most, const QString& unit) {
    auto* box = new NumberBox;
    box->setObjectName(name);
    box->setDecimals(8);
    box->setRange(least, most);
    box->setValue(value);
    box->setSuffix(unit.isEmpty() ? unit : " " + unit);
    box->setButtonSymbols(QAbstractSpinBox::NoButtons);
    box->setMinimumWidth(80);
    return box;
}

void expectReadableNumbers(const QWidget* parent) {
    for (const QWidget* box : parent->findChildren<QWidget*>())
        if (const QString fault = box->property("fault").toString();
            !fault.isEmpty() && box->isVisible() && box->isEnabled())
            throw InputError(fault.toStdString());
}

QHBoxLayout* row(std::initializer_list<QWidget*> widgets) {
    auto* layout = new QHBoxLayout;
    layout->setContentsMargins(0, 0, 0, 0);
    layout->setSpacing(6);
    for (QWidget* widget : widgets) {
        if (widget != nullptr)
            layout->addWidget(widget);
        else
            layout->addStretch(1);
    }
    return layout;
}

QVBoxLayout* column(QWidget* parent, int margin, int spacing) {
    auto* layout = new QVBoxLayout(parent);
    layout->setContentsMargins(margin, margin, margin, margin);
    layout->setSpacing(spacing);
    return layout;
}

QWidget* scrolling(QWidget* content) {
    auto* area = new QScrollArea;
    area->setWidgetResizable(true);
    area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    area->setWidget(content);
    return area;
}

QWidget* emptyState(const QString& title, const QString& text, std::initializer_list<QWidget*> buttons) {
    auto* widget = new QWidget;
    QVBoxLayout* layout = column(widget, 24, 12);
    layout->addStretch(2);
    for (QLabel* label : {plainLabel(title, "title"), plainLabel(text, "muted", true)}) {
        label->setAlignment(Qt::AlignCenter);
        layout->addWidget(label);
    }
    QHBoxLayout* actions = row(buttons);
    actions->insertStretch(0, 1);
    actions->addStretch(1);
    layout->addLayout(actions);
    layout->addStretch(3);
    return widget;
}

QWidget* dialogButtons(QDialog* dialog, const QString& acceptText, const std::function<void()>& accept) {
    auto* widget = new QWidget;
    QPushButton* done = pushButton(acceptText, "accept", [=] {
        if (attempt(dialog, [dialog] { expectReadableNumbers(dialog); }) && (!accept || attempt(dialog, accept)))
            dialog->accept();
    });
    done->setDefault(true);
    widget->setLayout(row({nullptr, pushButton(qphrase("Cancel"), "cancel", [dialog] { dialog->reject(); }), done}));
    return widget;
}

void showError(QWidget* parent, const std::string& message) {
    QMessageBox box(QMessageBox::NoIcon, "Microgrid Studio", {}, QMessageBox::NoButton, parent);
    box.setIconPixmap(icon("warning", &Theme::warning).pixmap(36));
    box.addButton(qphrase("Close"), QMessageBox::RejectRole);
    box.setTextFormat(Qt::PlainText);
    // A fault in a case file is mended in the file, by its key.
    box.setText(qs(message.find(".json: ") == std::string::npos ? inFormWords(message) : message));
    box.exec();
}

void showNotes(QWidget* parent, const Issues& notes) {
    std::vector<std::string> lines;
    for (const Issue& note : notes)
        lines.push_back(note.message);
    if (!lines.empty())
        showError(parent, join(lines, "\n"));
}

bool attempt(QWidget* parent, const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const InputError& error) {
        showError(parent, error.what());
        return false;
    }
}

int ask(QWidget* parent, const std::string& question, const QStringList& answers, Harm harm) {
    QMessageBox box(QMessageBox::NoIcon, "Microgrid Studio", {}, QMessageBox::NoButton, parent);
    box.setIconPixmap(icon("help", &Theme::accent).pixmap(36));
    box.setTextFormat(Qt::PlainText);
    box.setText(qs(question));
    QList<QAbstractButton*> buttons;
    for (const QString& answer : answers)
        buttons.push_back(box.addButton(answer, buttons.empty() ? QMessageBox::AcceptRole : QMessageBox::ActionRole));
    QPushButton* cancel = box.addButton(qphrase("Cancel"), QMessageBox::RejectRole);
    box.setEscapeButton(cancel);
    box.setDefaultButton(harm == Harm::Lasting ? cancel : qobject_cast<QPushButton*>(buttons.front()));
    box.exec();
    return static_cast<int>(buttons.indexOf(box.clickedButton()));
}

std::string askOpenPath(QWidget* parent, const QString& title, const QString& filter) {
    QFileDialog dialog(parent, title, {}, filter + ";;" + qphrase("All files") + " (*)");
    dialog.setFileMode(QFileDialog::ExistingFile);
    return runFileDialog(dialog);
}

std::string askSavePath(QWidget* parent, const QString& title, const std::string& name, const std::string& extension) {
    QFileDialog dialog(parent, title, {}, qs(extension).toUpper() + " (*." + qs(extension) + ")");
    dialog.setAcceptMode(QFileDialog::AcceptSave);
    dialog.setDefaultSuffix(qs(extension));
    dialog.selectFile(qs(name).replace(": ", " - ").replace(QRegularExpression(R"([/\\:*?"<>|\n])"), "-").left(100) +
                      "." + qs(extension));
    return runFileDialog(dialog);
}

} // namespace mgs::ui
