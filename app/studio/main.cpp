#include "ui/shell/application.h"
#include "ui/shell/examples.h"
#include "ui/shell/main_window.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QCommandLineParser>

int main(int count, char** arguments) {
    using namespace mgs::ui;
    const QApplication application(count, arguments);
    prepareApplication();
    QCommandLineParser parser;
    parser.setApplicationDescription(qphrase("Microgrid Studio: a planning studio for microgrids."));
    parser.addHelpOption();
    parser.addVersionOption();
    parser.addPositionalArgument("FILE", qphrase("A project (.mgs), case (.json) or MATPOWER (.m) file"), "[FILE]");
    parser.process(application);

    MainWindow window;
    window.files().startWith(loadExample(exampleNames().front()));
    window.show();
    if (!window.files().offerRecovery() && !parser.positionalArguments().empty())
        window.files().open(parser.positionalArguments().front().toStdString());
    return QApplication::exec();
}
