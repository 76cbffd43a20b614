#include "core/project/open_project.h"
#include "ui/report/report.h"
#include "ui/shell/application.h"
#include "ui/shell/examples.h"
#include "ui/shell/main_window.h"
#include "ui/style/widgets.h"

#include <QApplication>
#include <QCommandLineParser>

namespace {

using namespace mgs;
using namespace mgs::ui;

/// The drawing half of `mgs report`, which keeps Qt Charts out of that program. The project holds one solved case,
/// and the study if it is a study that is wanted. The words are: project, file, title, author, client, logo, then the
/// sections.
int renderReport(const std::vector<std::string>& words) try {
    const Project project = loadProject(words.at(0));
    Report report =
        project.studies.empty() ? reportOf(project.cases.front().result.load()) : reportOf(project.studies.front());
    if (!words.at(2).empty())
        report.title = words[2];
    report.author = words.at(3);
    report.client = !words.at(4).empty() ? words[4] : project.cases.front().inputs.client;
    if (!words.at(5).empty())
        report.logo = readLogo(words[5]);
    if (words.size() > 6)
        report.keepOnly({words.begin() + 6, words.end()});
    writeReport(report, words[1]);
    return 0;
} catch (const InputError& error) {
    fmt::print("{}", error.what());
    return 2;
}

} // namespace

int main(int count, char** arguments) {
    if (count > 7 && std::string_view(arguments[1]) == "--render-report") {
        const std::vector<std::string> words(arguments + 2, arguments + count);
        qputenv("QT_QPA_PLATFORM", "offscreen");
        int justTheName = 1;
        const QApplication application(justTheName, arguments);
        prepareApplication();
        return renderReport(words);
    }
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
