#include "ui/shell/help_window.h"

#include "core/base/files.h"
#include "ui/style/widgets.h"

#include <QDir>
#include <QListWidget>
#include <QTextBlock>
#include <QTextBrowser>
#include <QTextTable>

namespace mgs::ui {
namespace {

constexpr int imageWidth = 760;

class Manual : public QTextBrowser {
public:
    Manual() {
        setObjectName("manual");
        connect(this, &QTextBrowser::sourceChanged, this, [this] { restyle(); });
    }

    QVariant loadResource(int type, const QUrl& name) override {
        if (type != QTextDocument::ImageResource)
            return QTextBrowser::loadResource(type, name);
        const QImage image(":/docs/" + name.path().remove("/docs/"));
        return image.width() > imageWidth ? image.scaledToWidth(imageWidth, Qt::SmoothTransformation) : image;
    }

private:
    /// Qt sets Markdown with no air around headings or in tables.
    void restyle() {
        document()->setDocumentMargin(18);
        for (QTextBlock block = document()->begin(); block.isValid(); block = block.next()) {
            QTextBlockFormat format = block.blockFormat();
            if (format.headingLevel() == 0)
                continue;
            format.setTopMargin(format.headingLevel() == 1 ? 0 : 18);
            format.setBottomMargin(8);
            QTextCursor(block).setBlockFormat(format);
        }
        for (QTextFrame* frame : document()->rootFrame()->childFrames())
            if (auto* table = qobject_cast<QTextTable*>(frame)) {
                QTextTableFormat format = table->format();
                format.setCellPadding(5);
                format.setBorderCollapse(false);
                format.setBorder(0.5);
                format.setCellSpacing(0);
                format.setBorderStyle(QTextFrameFormat::BorderStyle_Solid);
                format.setTopMargin(8);
                format.setBottomMargin(8);
                format.setBorderBrush(currentTheme().border);
                table->setFormat(format);
            }
    }
};

} // namespace

std::string helpPageFor(const std::string& pageKey) {
    const std::map<std::string, std::string> pages{{"overview", "tutorial.md"}, {"network", "studio.md"},
                                                   {"profiles", "data.md"},     {"grids", "tariffs.md"},
                                                   {"design", "design.md"},     {"results", "results.md"},
                                                   {"studies", "studies.md"},   {"converters", "presets.md"}};
    return pages.contains(pageKey) ? pages.at(pageKey) : "fields.md";
}

void showHelp(QWidget* parent, const std::string& page) {
    delete parent->findChild<QDialog*>("helpWindow");
    auto* dialog = new QDialog(parent);
    dialog->setObjectName("helpWindow");
    dialog->setWindowTitle(qphrase("Microgrid Studio manual"));
    auto* manual = new Manual;
    auto* contents = new QListWidget;
    contents->ensurePolished();
    contents->setFixedWidth(200);
    QStringList pages = QDir(":/docs").entryList({"*.md"});
    for (const char* first : {"results.md", "studio.md", "tutorial.md"})
        if (pages.removeOne(first))
            pages.prepend(first);
    for (const QString& name : pages)
        contents->addItem(qs(readFile(":/docs/" + name.toStdString())).section('\n', 0, 0).mid(2));
    QObject::connect(contents, &QListWidget::currentRowChanged, manual, [=](int at) {
        if (manual->source().fileName() != pages[at])
            manual->setSource(QUrl("qrc:/docs/" + pages[at]));
    });
    QObject::connect(manual, &QTextBrowser::sourceChanged, contents, [=](const QUrl& url) {
        if (pages.contains(url.fileName()))
            contents->setCurrentRow(static_cast<int>(pages.indexOf(url.fileName())));
    });
    contents->setCurrentRow(static_cast<int>(pages.indexOf(qs(page))));
    column(dialog, 10)->addLayout(row({contents, manual}));
    dialog->resize(1060, 680);
    dialog->show();
}

void showAbout(QWidget* parent) {
    QDialog dialog(parent);
    dialog.setWindowTitle(qphrase("About"));
    QVBoxLayout* layout = column(&dialog, 20, 10);
    layout->addWidget(plainLabel("Microgrid Studio " MGS_VERSION, "title"));
    layout->addWidget(plainLabel(
        qphrase("The source is under the MIT licence. This program uses Qt Charts, and so as a whole falls under the "
                "GNU GPL, version 3. "
                "The solver is COIN-OR CBC, under the Eclipse Public License, and runs as a separate program."),
        "", true));
    layout->addLayout(row({nullptr, pushButton(qphrase("Close"), "close", [&dialog] { dialog.accept(); })}));
    dialog.exec();
}

} // namespace mgs::ui
