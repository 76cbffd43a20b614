#include "ui/editors/settings_page.h"

#include "core/scheduling/modes.h"
#include "ui/style/widgets.h"

namespace mgs::ui {
namespace {

QLayout* modeButtons(Document& document, QWidget* owner) {
    const std::array meanings{qphrase("Least cost; network limits are only reported"),
                              qphrase("Least losses, within network limits"),
                              qphrase("Least emissions; network limits are only reported"),
                              qphrase("Cost with priced emissions and losses, within network limits")};
    QHBoxLayout* buttons = row({plainLabel(qphrase("AC operating mode"), "heading"), nullptr});
    buttons->setContentsMargins(12, 6, 10, 0);
    buttons->setSpacing(0);
    for (size_t at = 0; at < meanings.size(); ++at) {
        const auto mode = static_cast<Mode>(at);
        QToolButton* button = toolButton("", qs(modeNames()[at].label), modeNames()[at].key.c_str(), {});
        button->setCheckable(true);
        button->setToolTip(meanings[at]);
        const auto mark = [&document, button, mode] {
            button->setChecked(modeOf(document.current().settings) == mode);
        };
        QObject::connect(button, &QToolButton::clicked, owner, [&document, mode, mark] {
            document.edit(qphrase("Choose operating mode"), [mode](Case& site) { applyMode(site.settings, mode); });
            mark();
        });
        QObject::connect(&document, &Document::inputsChanged, owner, mark);
        buttons->addWidget(button);
    }
    return buttons;
}

} // namespace

SettingsPage::SettingsPage(Document& document) {
    setObjectName("settingsPage");
    QLabel* help = plainLabel(qphrase("A new calendar fits every series again by date. Nothing is lost, and whatever "
                                      "has to be repeated is listed in Problems."),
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
            if (key == "settings")
                layout->addLayout(modeButtons(document, card));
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
