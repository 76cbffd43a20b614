#include "ui/editors/profiles_page.h"

#include "core/base/limits.h"
#include "core/model/editing.h"
#include "core/model/profile_fit.h"
#include "ui/style/widgets.h"
#include "ui/wizards/import_wizard.h"

namespace mgs::ui {

ProfilesPage::ProfilesPage(Document& document)
    : document_(document), stack_(new QStackedWidget), list_(new QListWidget), users_(plainLabel({}, "muted")),
      source_(plainLabel({}, "muted", true)), editor_(new ValuesEditor) {
    setObjectName("profilesPage");
    list_->setObjectName("profileList");
    list_->setFixedWidth(170);
    list_->setToolTip(qphrase("Double-click or press F2 to rename"));
    users_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
    users_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    const auto addBlank = [this] {
        add(phrase("Profile 1"), Values(std::clamp(document_.current().time.steps, 1, limits::steps), 1));
    };
    const auto duplicate = [this] { add(chosen_, *document_.current().profiles.at(chosen_), chosen_); };
    const auto remove = [this] {
        document_.edit(qphrase("Delete profile"), [&](Case& site) { removeProfile(site, chosen_); });
    };

    auto* filled = new QWidget;
    QVBoxLayout* layout = column(filled, 10);
    QHBoxLayout* bar = row({toolButton("add", qphrase("Add"), "add", addBlank),
                            toolButton("duplicate", qphrase("Duplicate"), "duplicate", duplicate),
                            toolButton("remove", qphrase("Delete"), "remove", remove)});
    const auto import = [this] { importFromFile(document_, {}, this); };
    const auto shape = [this] { askLoadShape(document_, {}, this); };
    bar->addWidget(toolButton("import", qphrase("Import…"), "import", import));
    bar->addWidget(toolButton("loads", qphrase("Typical load…"), "shape", shape));
    bar->addWidget(users_, 1);
    layout->addLayout(bar);
    layout->addLayout(row({list_, editor_}), 1);
    forget_ = pushButton(qphrase("Keep only these values"), "forgetSource", [this] {
        document_.edit(qphrase("Forget a profile's source"), [&](Case& site) { site.profileSources.erase(chosen_); });
    });
    forget_->setToolTip(qphrase("Take the values on show as the data for the case's dates, and drop the source"));
    source_->setObjectName("profileSource");
    QHBoxLayout* origin = row({source_, forget_});
    origin->setStretch(0, 1);
    layout->addLayout(origin);
    stack_->addWidget(filled);
    stack_->addWidget(
        emptyState(qphrase("No profiles yet"),
                   qphrase("A profile is a named series, with one value a step, that several assets can share."),
                   {pushButton(qphrase("Import a file…"), "import", import, true),
                    pushButton(qphrase("Make a typical load…"), "shape", shape),
                    pushButton(qphrase("Type one in"), "addFirst", addBlank)}));
    column(this, 0)->addWidget(stack_);

    editor_->onEdit = [this](Values values) {
        document_.edit(qphrase("Change profile"),
                       [&](Case& site) { site.profiles[chosen_] = SharedValues(std::move(values)); });
    };
    connect(list_, &QListWidget::currentTextChanged, this, [this](const QString& name) {
        chosen_ = name.toStdString();
        refresh();
    });
    connect(list_, &QListWidget::itemChanged, this, [this](const QListWidgetItem* item) {
        // The list is rebuilt by the edit, which must therefore wait until the item's editor has closed.
        QMetaObject::invokeMethod(
            this,
            [this, from = chosen_, to = trimmed(item->text().toStdString())] {
                if (attempt(this, [&] {
                        document_.edit(qphrase("Rename profile"), [&](Case& site) { renameProfile(site, from, to); });
                    }))
                    chosen_ = to;
                refresh();
            },
            Qt::QueuedConnection);
    });
    connect(&document, &Document::inputsChanged, this, &ProfilesPage::refresh);
}

void ProfilesPage::add(const std::string& wanted, Values values, const std::string& sourceLike) {
    const auto& sources = document_.current().profileSources;
    const ProfileSource source = sources.contains(sourceLike) ? sources.at(sourceLike) : ProfileSource();
    chosen_ = unusedName(wanted, profileNames(document_.current()));
    document_.edit(qphrase("Add profile"), [&](Case& site) {
        site.profiles[chosen_] = SharedValues(std::move(values));
        if (!source.empty())
            site.profileSources[chosen_] = source;
    });
}

void ProfilesPage::refresh() {
    if (!isVisible())
        return;
    const Case& site = document_.current();
    stack_->setCurrentIndex(site.profiles.empty() ? 1 : 0);
    if (site.profiles.empty())
        return;
    if (!site.profiles.contains(chosen_))
        chosen_ = site.profiles.begin()->first;
    const QSignalBlocker quiet(list_);
    const std::vector<std::string> names = profileNames(site);
    while (list_->count() > countOf(names))
        delete list_->takeItem(0);
    for (int at = 0; at < countOf(names); ++at) {
        if (at == list_->count())
            list_->addItem("");
        list_->item(at)->setText(qs(names[at]));
        list_->item(at)->setFlags(Qt::ItemIsEnabled | Qt::ItemIsSelectable | Qt::ItemIsEditable);
        if (names[at] == chosen_)
            list_->setCurrentRow(at);
    }
    const std::vector<std::string> users = usersOf(site, chosen_);
    users_->setText(users.empty()      ? qphrase("Not used yet. Type its name into an asset's series field.")
                    : users.size() > 3 ? qphrase("Used by {} and {} more", users[0] + ", " + users[1], users.size() - 2)
                                       : qphrase("Used by {}", join(users)));
    users_->setToolTip(asTooltip(join(users)));
    const auto source = site.profileSources.find(chosen_);
    for (QWidget* widget : std::array<QWidget*, 2>{source_, forget_})
        widget->setVisible(source != site.profileSources.end());
    if (source != site.profileSources.end()) {
        const DatedSeries& data = dataOf(source->second);
        source_->setText(qphrase("Fitted to the case's calendar from {}{}.", data.file.empty() ? "" : data.file + ": ",
                                 describe(data, site.time.zone)));
    }
    editor_->showValues(chosen_, "", site.time, *site.profiles.at(chosen_));
}

} // namespace mgs::ui
