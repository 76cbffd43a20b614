#include "ui/shell/application.h"

#include "core/base/files.h"
#include "ui/style/theme.h"

#include <QApplication>
#include <QPalette>
#include <QSettings>
#include <QTranslator>

#include <clocale>

namespace mgs::ui {

void prepareApplication() {
    // Qt has just adopted the user's locale, under which C libraries would write decimal commas.
    std::setlocale(LC_NUMERIC, "C");
    QApplication::setOrganizationName("microgrid-studio");
    QApplication::setApplicationName("microgrid-studio");
    QApplication::setApplicationVersion(MGS_VERSION);
    QApplication::setDesktopFileName("microgrid-studio");
    auto* translator = new QTranslator(qApp);
    if (translator->load(QLocale(), "microgrid-studio", "_", QString::fromStdString(companionProgram("translations"))))
        QApplication::installTranslator(translator);
    applyTheme(QSettings().value("dark", QApplication::palette().window().color().lightness() < 100).toBool());
}

} // namespace mgs::ui
