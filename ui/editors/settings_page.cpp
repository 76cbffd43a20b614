#include "ui/editors/settings_page.h"

#include "ui/style/widgets.h"

namespace mgs::ui {

SettingsPage::SettingsPage(Document& document) {
    setObjectName("settingsPage");
    QLabel* help = plainLabel(
        qphrase(
            "Changing the step length or the number of steps refits every series: it is averaged, cut or repeated."),
        "muted", true);
    help->setContentsMargins(14, 6, 14, 6);
    auto* content = new QWidget;
    auto* columns = new QHBoxLayout(content);
    for (const std::vector<std::string>& keys :
         {std::vector<std::string>{"case", "time", "reserve"}, {"settings", "solver"}}) {
        auto* stack = new QVBoxLayout;
        columns->addLayout(stack, 1);
        for (const std::string& key : keys) {
            auto* card = new QFrame;
            card->setProperty("role", "card");
            QVBoxLayout* layout = column(card, 2, 2);
            if (section(key).fields.front().group.empty())
                layout->addWidget(plainLabel(qs(section(key).label), "heading"));
            if (layout->count() > 0)
                layout->itemAt(0)->widget()->setContentsMargins(12, 4, 0, 0);
            FieldForm* form = forms_[key] = new FieldForm(document, section(key));
            form->onHelp = [help](const QString& text, bool isProblem) {
                help->setText(text);
                setRole(help, isProblem ? "danger" : "muted");
            };
            layout->addWidget(form);
            stack->addWidget(card);
        }
        stack->addStretch();
    }
    QVBoxLayout* layout = column(this, 0, 0);
    layout->addWidget(scrolling(content), 1);
    layout->addWidget(help);
}

} // namespace mgs::ui
