#include "ui/shell/application.h"

#include <QApplication>
#include <QTemporaryDir>

#include <gmock/gmock.h>

int main(int count, char** arguments) {
    testing::InitGoogleMock(&count, arguments);
    // Settings and recovery copies go to a scratch folder. Set QT_QPA_PLATFORM=xcb to watch the tests.
    const QTemporaryDir home;
    qputenv("XDG_CONFIG_HOME", home.filePath("config").toUtf8());
    qputenv("XDG_DATA_HOME", home.filePath("data").toUtf8());
    if (!qEnvironmentVariableIsSet("QT_QPA_PLATFORM"))
        qputenv("QT_QPA_PLATFORM", "offscreen");
    QApplication::setAttribute(Qt::AA_DontUseNativeDialogs);
    const QApplication application(count, arguments);
    mgs::ui::prepareApplication();
    return RUN_ALL_TESTS();
}
