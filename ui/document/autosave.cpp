#include "ui/document/autosave.h"

#include "core/base/files.h"
#include "core/exchange/case_json.h"
#include "ui/style/widgets.h"

#include <QCryptographicHash>
#include <QDir>
#include <QStandardPaths>
#include <QUuid>

namespace mgs::ui {
namespace {

constexpr int delayMilliseconds = 2000;

std::string digestOf(const std::vector<ProjectCase>& cases) {
    QCryptographicHash digest(QCryptographicHash::Sha1);
    for (const ProjectCase& entry : cases)
        digest.addData(QByteArray::fromStdString(caseToJson(entry.inputs)));
    return digest.result().toHex().toStdString();
}

QDir recoveryFolder() {
    QDir folder(QStandardPaths::writableLocation(QStandardPaths::AppDataLocation) + "/recovery");
    folder.mkpath(".");
    return folder;
}

} // namespace

Autosave::Autosave(Document& document)
    : document_(document),
      copy_(recoveryFolder().filePath(QUuid::createUuid().toString(QUuid::Id128) + ".mgs").toStdString()),
      lock_(std::make_unique<FileLock>(copy_)) {
    timer_.setSingleShot(true);
    connect(&timer_, &QTimer::timeout, this, &Autosave::write);
    for (const auto signal : {&Document::inputsChanged, &Document::fileChanged})
        connect(&document, signal, this, [this] {
            if (!timer_.isActive())
                timer_.start(delayMilliseconds);
        });
}

Autosave::~Autosave() {
    writer_.abandon();
    discard(copy_);
}

void Autosave::write() {
    if (writer_.isRunning())
        return timer_.start(delayMilliseconds);
    if (!document_.isModified())
        return discard(copy_);
    writer_.start(
        [project = document_.unsavedWork(), copy = copy_, original = document_.path(),
         saved = document_.savedCases()](const SolveOptions&) {
            writeFile(copy + ".origin", original);
            writeFile(copy + ".base", digestOf(saved));
            saveProject(project, copy);
        },
        {},
        [this](const std::string& error) {
            if (!error.empty())
                Q_EMIT document_.warned(qphrase("Autosave failed: {}", error));
        });
}

std::optional<Autosave::Orphan> Autosave::findOrphan() {
    for (const QFileInfo& file : recoveryFolder().entryInfoList({"*.mgs"}, QDir::Files, QDir::Time)) {
        const std::string copy = file.filePath().toStdString();
        try {
            const FileLock unclaimed(copy);
            return Orphan{copy, fileExists(copy + ".origin") ? readFile(copy + ".origin") : "",
                          firstBytesOf(copy + ".base", 100)};
        } catch (const InputError&) {
            // A running studio's copy.
        }
    }
    return std::nullopt;
}

bool Autosave::Orphan::wasMadeFrom(const std::vector<ProjectCase>& cases) const {
    return baseDigest.empty() || baseDigest == digestOf(cases);
}

void Autosave::discard(const std::string& copy) {
    for (const char* suffix : {"", ".origin", ".base"})
        QFile::remove(qs(copy + suffix));
}

void Autosave::adopt(const Orphan& orphan) {
    writer_.abandon();
    discard(copy_);
    lock_ = std::make_unique<FileLock>(orphan.copy);
    copy_ = orphan.copy;
}

} // namespace mgs::ui
