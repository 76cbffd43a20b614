#include "core/base/files.h"

#include "core/base/file_lock.h"
#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/system.h"
#include "core/base/text.h"

#include <QCoreApplication>
#include <QDateTime>
#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QStringDecoder>
#include <QUuid>

#include <SQLiteCpp/Database.h>

#include <array>
#include <filesystem>

namespace mgs {
namespace {

QString fromWindows1252(std::string_view bytes) {
    static const QString high = QStringLiteral("€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ");
    QString text = QString::fromLatin1(bytes.data(), std::ssize(bytes));
    for (QChar& letter : text)
        if (letter.unicode() >= 0x80 && letter.unicode() < 0xa0)
            letter = high[letter.unicode() - 0x80];
    return text;
}

/// Mostly-ASCII text in UTF-16 has a zero in every other byte.
std::optional<QStringConverter::Encoding> unmarkedUtf16(std::string_view bytes) {
    const int sample = std::min(countOf(bytes), 2000);
    std::array<int, 2> zeros{};
    for (int at = 0; at < sample; ++at)
        zeros[at % 2] += bytes[at] == 0 ? 1 : 0;
    if (zeros[1] > sample / 4 && zeros[0] <= sample / 20)
        return QStringConverter::Utf16LE;
    if (zeros[0] > sample / 4 && zeros[1] <= sample / 20)
        return QStringConverter::Utf16BE;
    return std::nullopt;
}

[[noreturn]] void failToWrite(const std::string& path, const std::string& reason) {
    throw InputError(phrase("{}: cannot be written ({}). Nothing was changed. Free some space, check the permissions, "
                            "or choose another place.",
                            path, reason));
}

bool hasSameBytes(const QString& leftPath, const QString& rightPath) {
    QFile left(leftPath);
    QFile right(rightPath);
    bool same = left.size() == right.size() && left.open(QIODevice::ReadOnly) && right.open(QIODevice::ReadOnly);
    while (same && !left.atEnd()) {
        const QByteArray block = left.read(1 << 20);
        same = !block.isEmpty() && block == right.read(1 << 20);
    }
    return same;
}

/// Under the first free name of FILE.bak, FILE.bak2..., which no pattern for projects matches.
std::string keepBeside(const std::string& path) {
    std::string kept = path + ".bak";
    for (int number = 2; fileExists(kept); ++number)
        kept = path + ".bak" + std::to_string(number);
    std::error_code noLink;
    std::filesystem::create_hard_link(os::toPath(path), os::toPath(kept), noLink);
    if (noLink)
        std::filesystem::copy_file(os::toPath(path), os::toPath(kept));
    return kept;
}

/// After a crash, a project is whole only together with its journal, which SQLite keeps beside the real path and plays
/// into whatever database has that name. So before the file is replaced, the journal is played into it and removed.
void settleJournal(const std::string& realPath) {
    constexpr int patienceMilliseconds = 1'000;
    const std::string journal = realPath + "-journal";
    if (fileExists(journal) && looksLikeProject(realPath))
        SQLite::Database(realPath, SQLite::OPEN_READWRITE, patienceMilliseconds).exec("BEGIN EXCLUSIVE; COMMIT");
    // Any journal that is still there has nothing to undo, or has lost its file.
    if (fileExists(journal))
        std::filesystem::remove(os::toPath(journal));
}

/// A killed save leaves its scratch file behind. One that is an hour old belongs to no running save.
void removeAbandonedScratch(const QDir& folder, const QString& prefix) {
    for (const QFileInfo& entry : folder.entryInfoList({".*.part"}, QDir::Files | QDir::Hidden))
        if (entry.fileName().startsWith(prefix) && entry.lastModified().secsTo(QDateTime::currentDateTime()) > 3600)
            QFile::remove(entry.filePath());
}

} // namespace

std::string readFile(const std::string& path) {
    QFile file(QString::fromStdString(path));
    if (!file.open(QIODevice::ReadOnly))
        throw InputError(phrase("{}: cannot be read ({}). Check the name and the permissions.", path,
                                file.errorString().toStdString()));
    const auto most = static_cast<qint64>(limits::fileBytes);
    std::string bytes;
    while (file.size() <= most && std::ssize(bytes) <= most) {
        const QByteArray block = file.read(1 << 20);
        if (block.isEmpty())
            return bytes;
        bytes.append(block.constData(), block.size());
    }
    throw InputError(phrase("{}: the file is over the limit of {} MiB. Split it or remove columns.", path, most >> 20));
}

bool isLegacyText(std::string_view bytes) {
    const QByteArrayView view(bytes.data(), std::ssize(bytes));
    return !QStringConverter::encodingForData(view) && !unmarkedUtf16(bytes) && !view.isValidUtf8();
}

std::string decodeText(std::string_view bytes) {
    const QByteArrayView view(bytes.data(), std::ssize(bytes));
    auto encoding = QStringConverter::encodingForData(view);
    if (!encoding)
        encoding = unmarkedUtf16(bytes);
    QStringDecoder decoder(encoding.value_or(QStringConverter::Utf8), QStringConverter::Flag::Stateless);
    QString text = isLegacyText(bytes) ? fromWindows1252(bytes) : QString(decoder(view));
    while (text.startsWith(QChar(0xfeff)))
        text.remove(0, 1);
    return text.toStdString();
}

Issues replaceFile(const std::string& path, const std::function<void(const std::string&)>& write, Replacing old) {
    std::optional<FileLock> lock;
    if (old == Replacing::Anything && (looksLikeProject(path) || fileExists(FileLock::nameFor(path))))
        lock.emplace(path);
    const std::string realPath = realPathOf(path);
    const QFileInfo target(QString::fromStdString(realPath));
    if (target.isSymbolicLink())
        throw InputError(phrase("{}: it is a loop of symbolic links. Mend the links, or choose another name.", path));
    if (fileExists(path)) {
        if (!target.isFile())
            failToWrite(path, phrase("it is not an ordinary file"));
        if (isReadOnly(path))
            throw InputError(
                phrase("{}: the file is read-only. Save under another name, or allow writing to it.", path));
    }
    const QDir folder = target.absoluteDir();
    if (!folder.exists())
        throw InputError(phrase("{}: its folder does not exist. Create it or choose another.", path));
    const QString prefix = "." + target.fileName().left(60) + ".";
    removeAbandonedScratch(folder, prefix);
    QFile scratch(folder.filePath(prefix + QUuid::createUuid().toString(QUuid::Id128).left(8) + ".part"));
    if (!scratch.open(QIODevice::WriteOnly | QIODevice::NewOnly))
        failToWrite(path, scratch.errorString().toStdString());
    scratch.close();
    const std::string scratchPath = scratch.fileName().toStdString();
    Issues notes;
    try {
        write(scratchPath);
        if (target.exists())
            scratch.setPermissions(target.permissions());
        if (const std::error_code error = os::flushToDisk(scratchPath))
            throw std::system_error(error);
        const bool replacesProject = looksLikeProject(realPath);
        if (replacesProject || looksLikeProject(scratchPath))
            settleJournal(realPath);
        if (old != Replacing::OwnFile && replacesProject && !hasSameBytes(target.filePath(), scratch.fileName()))
            notes.push_back({Severity::Note, phrase("{} was replaced. The project that it held is kept as {}.", path,
                                                    keepBeside(realPath))});
        std::filesystem::rename(os::toPath(scratchPath), os::toPath(realPath));
    } catch (const InputError&) {
        scratch.remove();
        throw;
    } catch (const std::exception& error) {
        scratch.remove();
        failToWrite(path, error.what());
    }
    os::flushToDisk(folder.absolutePath().toStdString());
    return notes;
}

Issues writeFile(const std::string& path, std::string_view bytes, Replacing old) {
    const auto write = [&](const std::string& scratchPath) {
        QFile file(QString::fromStdString(scratchPath));
        if (!file.open(QIODevice::WriteOnly) || file.write(bytes.data(), std::ssize(bytes)) != std::ssize(bytes) ||
            !file.flush())
            throw std::runtime_error(file.errorString().toStdString());
    };
    return replaceFile(path, write, old);
}

std::string firstBytesOf(const std::string& path, int count) {
    QFile file(QString::fromStdString(path));
    return QFileInfo(file).isFile() && file.open(QIODevice::ReadOnly) ? file.read(count).toStdString() : "";
}

bool looksLikeProject(const std::string& path) {
    return firstBytesOf(path, 15) == "SQLite format 3";
}

std::string realPathOf(const std::string& path) {
    namespace fs = std::filesystem;
    // Linux takes a longer chain for a loop.
    constexpr int mostLinks = 40;
    // weakly_canonical() stops at a link whose file does not exist, so the last part is followed here.
    std::error_code error;
    fs::path followed = fs::absolute(os::toPath(path), error);
    for (int links = 0; links < mostLinks && fs::is_symlink(followed, error); ++links)
        followed = followed.parent_path() / fs::read_symlink(followed, error);
    const fs::path real = fs::weakly_canonical(followed, error);
    return os::fromPath(error ? followed : real);
}

bool isSameFile(const std::string& left, const std::string& right) {
    return !left.empty() && !right.empty() && realPathOf(left) == realPathOf(right);
}

std::string extensionOf(const std::string& path) {
    return QFileInfo(QString::fromStdString(path)).suffix().toLower().toStdString();
}

std::string stemOf(const std::string& path) {
    return QFileInfo(QString::fromStdString(path)).completeBaseName().toStdString();
}

bool fileExists(const std::string& path) {
    return QFileInfo::exists(QString::fromStdString(path));
}

bool isReadOnly(const std::string& path) {
    const QFileInfo file(QString::fromStdString(path));
    return !file.isWritable() || !(file.permissions() & (QFile::WriteOwner | QFile::WriteGroup | QFile::WriteOther));
}

void makeFolder(const std::string& path) {
    if (!QDir().mkpath(QString::fromStdString(path)))
        throw InputError(phrase("{}: the folder cannot be created. Choose another place.", path));
}

std::string companionProgram(const std::string& name) {
    // Qt finds the folder on first use, which is not safe in two threads at once.
    static const std::string here = QCoreApplication::applicationDirPath().toStdString() + "/";
    const std::array places{here + name, here + "../lib/microgrid-studio/" + name};
    for (const std::string& path : places)
        for (const char* suffix : {"", ".exe"})
            if (fileExists(path + suffix))
                return path + suffix;
    return here + name;
}

} // namespace mgs
