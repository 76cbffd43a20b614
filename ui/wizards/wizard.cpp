#include "ui/wizards/wizard.h"

#include "core/summary/form_words.h"

#include <QStyledItemDelegate>

namespace mgs::ui {
namespace {

class WholeRowToggle : public QStyledItemDelegate {
public:
    using QStyledItemDelegate::QStyledItemDelegate;
    bool editorEvent(QEvent* event, QAbstractItemModel* model, const QStyleOptionViewItem& option,
                     const QModelIndex& index) override {
        if (event->type() != QEvent::MouseButtonRelease)
            return QStyledItemDelegate::editorEvent(event, model, option, index);
        return model->setData(index,
                              index.data(Qt::CheckStateRole).toInt() == Qt::Checked ? Qt::Unchecked : Qt::Checked,
                              Qt::CheckStateRole);
    }
};

} // namespace

Wizard::Wizard(QWidget* parent, const QString& title, QString finishText)
    : QDialog(parent), finishText_(std::move(finishText)), heading_(plainLabel({}, "title")),
      count_(plainLabel({}, "muted")), guidance_(plainLabel({}, "muted", true)),
      problem_(plainLabel({}, "danger", true)), pages_(new QStackedWidget) {
    setWindowTitle(title);
    problem_->setObjectName("wizardProblem");
    back_ = pushButton(qphrase("&Back"), "back", [this] { go(pages_->currentIndex() - 1); });
    next_ = pushButton({}, "next", [this] {
        const int step = pages_->currentIndex();
        if (!check([this] { expectReadableNumbers(this); }) || (steps_[step].leave && !check(steps_[step].leave)))
            return;
        if (step + 1 == countOf(steps_))
            accept();
        else
            go(step + 1);
    });
    next_->setDefault(true);
    QVBoxLayout* layout = column(this, 18, 10);
    layout->addLayout(row({heading_, nullptr, count_}));
    layout->addWidget(guidance_);
    layout->addWidget(pages_, 1);
    QHBoxLayout* buttons = row({problem_, pushButton(qphrase("Cancel"), "cancel", [this] { reject(); }), back_, next_});
    buttons->setStretch(0, 1);
    layout->addLayout(buttons);
    setMinimumWidth(620);
}

void Wizard::addStep(const QString& heading, const QString& guidance, QWidget* page, std::function<void()> leave,
                     std::function<void()> enter) {
    steps_.push_back({heading, guidance, std::move(leave), std::move(enter)});
    pages_->addWidget(page);
}

void Wizard::go(int step) {
    pages_->setCurrentIndex(step);
    heading_->setText(steps_[step].heading);
    guidance_->setText(steps_[step].guidance);
    count_->setText(steps_.size() > 1 ? qphrase("Step {} of {}", step + 1, steps_.size()) : QString());
    back_->setVisible(step > 0);
    next_->setText(step + 1 == countOf(steps_) ? finishText_ : qphrase("&Next"));
    problem_->clear();
    if (steps_[step].enter)
        check(steps_[step].enter);
}

bool Wizard::run() {
    go(0);
    const bool finished = exec() == Accepted;
    // The steps' callbacks refer to the caller's locals, which go before the widgets do.
    for (QWidget* child : pages_->findChildren<QWidget*>())
        child->blockSignals(true);
    return finished;
}

bool Wizard::check(const std::function<void()>& preview) {
    try {
        preview();
        problem_->clear();
        return true;
    } catch (const InputError& error) {
        problem_->setText(qs(inFormWords(error.what())));
        return false;
    }
}

std::pair<QWidget*, QFormLayout*> formPage() {
    auto* page = new QWidget;
    auto* form = new QFormLayout(page);
    form->setContentsMargins(0, 0, 0, 0);
    form->setFieldGrowthPolicy(QFormLayout::AllNonFixedFieldsGrow);
    form->setHorizontalSpacing(12);
    return {page, form};
}

QListWidget* checkList(const char* name) {
    auto* list = new QListWidget;
    list->setObjectName(name);
    list->setItemDelegate(new WholeRowToggle(list));
    list->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    list->ensurePolished();
    return list;
}

void addChecked(QListWidget* list, const std::string& text, bool checked) {
    auto* item = new QListWidgetItem(qs(text));
    item->setCheckState(checked ? Qt::Checked : Qt::Unchecked);
    list->addItem(item);
}

std::vector<int> checkedRows(const QListWidget* list) {
    std::vector<int> rows;
    for (int at = 0; at < list->count(); ++at)
        if (list->item(at)->checkState() == Qt::Checked)
            rows.push_back(at);
    return rows;
}

} // namespace mgs::ui
