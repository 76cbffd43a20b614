#include "ui/document/document.h"
#include "ui/report/report.h"
#include "ui/wizards/wizard.h"

#include <QLineEdit>
#include <QSettings>

namespace mgs::ui {

void askAndWriteReport(Report report, Document& document, QWidget* parent) {
    Wizard wizard(parent, qphrase("Report"), qphrase("&Export…"));
    const auto [page, form] = formPage();
    auto* title = new QLineEdit(qs(report.title));
    auto* author = new QLineEdit(QSettings().value("author").toString());
    auto* client = new QLineEdit(qs(document.current().client));
    auto* logo = new QLineEdit(QSettings().value("logo").toString());
    client->setObjectName("client");
    logo->setObjectName("logo");
    logo->setPlaceholderText(qphrase("none"));
    const auto chooseLogo = [&] {
        if (const std::string path =
                askOpenPath(&wizard, qphrase("Choose a logo"), qphrase("Pictures") + " (*.png *.jpg *.jpeg *.svg)");
            !path.empty())
            logo->setText(qs(path));
    };
    title->setObjectName("title");
    author->setObjectName("author");
    QComboBox* format =
        comboBox("format", {qphrase("PDF, with vector charts"), qphrase("HTML, one self-contained page"),
                            qphrase("XLSX, with every step's numbers")});
    QListWidget* chapters = checkList("sections");
    for (const Chapter& chapter : report.chapters)
        addChecked(chapters, chapter.title, true);
    chapters->setMinimumHeight(27 * std::min(chapters->count(), 10) + 6);
    form->addRow(qphrase("Title"), title);
    form->addRow(qphrase("Author"), author);
    form->addRow(qphrase("Client"), client);
    form->addRow(qphrase("Logo"), row({logo, pushButton(qphrase("Choose…"), "chooseLogo", chooseLogo)}));
    form->addRow(qphrase("Format"), format);
    form->addRow(qphrase("Sections"), chapters);
    wizard.addStep(qphrase("Export a report"), qphrase("Choose what the reader needs."), page, [&] {
        report.logo = logo->text().isEmpty() ? QImage() : readLogo(logo->text().toStdString());
        std::vector<std::string> keys;
        for (const int at : checkedRows(chapters))
            keys.push_back(report.chapters[at].key);
        report.keepOnly(keys);
    });
    if (!wizard.run())
        return;
    report.title = title->text().toStdString();
    report.author = author->text().toStdString();
    report.client = client->text().toStdString();
    document.edit(qphrase("Change the client"), [&](Case& site) { site.client = report.client; });
    QSettings().setValue("author", author->text());
    QSettings().setValue("logo", logo->text());
    const std::string path = askSavePath(parent, qphrase("Export report"), report.title,
                                         std::array{"pdf", "html", "xlsx"}[format->currentIndex()]);
    if (path.empty() || !attempt(parent, [&] { writeReport(report, path); }))
        return;
    if (auto* status = parent->findChild<QLabel*>("status"))
        status->setText(qphrase("Written to {}.", path));
}

} // namespace mgs::ui
