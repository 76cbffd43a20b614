#include "core/project/project.h"

#include "core/base/files.h"
#include "core/base/text.h"
#include "core/project/store.h"

#include <QFile>
#include <QFileInfo>
#include <QtEndian>

namespace mgs {
namespace {

/// "MGSP", in the header field that SQLite keeps for telling file types apart.
constexpr int applicationId = 0x4d475350;

QByteArray headerOf(const std::string& path) {
    QFile file(QString::fromStdString(path));
    return QFileInfo(file).isFile() && file.open(QIODevice::ReadOnly) ? file.read(100) : QByteArray();
}

/// Read from the header's bytes, so that SQLite never touches a file that is not ours to handle.
std::optional<int> formatVersionOf(const std::string& path) {
    const QByteArray header = headerOf(path);
    if (header.size() < 100 || !looksLikeProject(path) ||
        qFromBigEndian<qint32>(header.constData() + 68) != applicationId)
        return std::nullopt;
    return qFromBigEndian<qint32>(header.constData() + 60);
}

/// Anything that makes SQLite run stored code is not from this program.
void refuseStoredCode(SQLite::Database& database) {
    if (database.execAndGet("SELECT count(*) FROM sqlite_master WHERE type IN ('view', 'trigger')").getInt() != 0)
        throw std::runtime_error("it holds views or triggers");
}

void refuseNewer(const std::string& path) {
    if (const int version = formatVersionOf(path).value_or(0); version > projectFormatVersion)
        throw InputError(phrase("{}: it is from a newer Microgrid Studio (project format {}; this one knows {}). It "
                                "was left untouched. Update the program to open it.",
                                path, version, projectFormatVersion));
}

/// An absolute path cannot be taken for a URI or for ":memory:".
std::string absolute(const std::string& path) {
    return QFileInfo(QString::fromStdString(path)).absoluteFilePath().toStdString();
}

/// Opened for writing where allowed, since only then can SQLite undo a write that a crash cut short.
SQLite::Database openExisting(const std::string& path) {
    SQLite::Database database(absolute(path), SQLite::OPEN_READWRITE, 10'000);
    database.exec("PRAGMA trusted_schema = OFF");
    return database;
}

Project readProject(SQLite::Database& database) {
    const SQLite::Transaction snapshot(database);
    refuseStoredCode(database);
    if (const std::string verdict = database.execAndGet("PRAGMA quick_check(1)").getString(); verdict != "ok")
        throw std::runtime_error(verdict);
    Store store(database);
    Project project;
    for (auto& row = store.query("SELECT case_id, result_id FROM project_cases ORDER BY position"); row.executeStep();)
        project.cases.push_back({store.getCase(row.getColumn(0).getInt64()),
                                 row.getColumn(1).isNull() ? nullptr : store.getResult(row.getColumn(1).getInt64())});
    project.studies = store.getStudies();
    if (project.cases.empty())
        throw std::runtime_error("it holds no case");
    return project;
}

void writeProject(const Project& project, const std::string& scratchPath) {
    SQLite::Database database(scratchPath, SQLite::OPEN_READWRITE);
    // The scratch file is thrown away on failure and flushed on success, so it needs no journal.
    database.exec(fmt::format(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA application_id = {}; PRAGMA user_version = {}",
        applicationId, projectFormatVersion));
    SQLite::Transaction transaction(database);
    Store store(database);
    store.createSchema();
    for (int position = 0; position < countOf(project.cases); ++position) {
        const ProjectCase& entry = project.cases[position];
        store.insert("INSERT INTO project_cases VALUES (?, ?, NULLIF(?, 0))", position, store.putCase(entry.inputs),
                     entry.result ? store.putResult(*entry.result) : 0);
    }
    for (const Study& study : project.studies)
        store.putStudy(study);
    transaction.commit();
}

} // namespace

bool looksLikeProject(const std::string& path) {
    return headerOf(path).startsWith("SQLite format 3");
}

Project loadProject(const std::string& path) {
    if (!formatVersionOf(path)) {
        if (headerOf(path).isEmpty())
            readFile(path);
        throw InputError(
            phrase("{}: this is not a Microgrid Studio project, or it is damaged. Restore a copy of it.", path));
    }
    refuseNewer(path);
    try {
        SQLite::Database database = openExisting(path);
        return readProject(database);
    } catch (const std::exception& error) {
        throw InputError(phrase("{}: the project is damaged ({}). It was left untouched. Restore a copy of it.", path,
                                excerpt(error.what())));
    }
}

void storeRuns(const std::string& path, const Study& study) {
    refuseNewer(path);
    try {
        if (!formatVersionOf(path))
            throw std::runtime_error("it is not a project");
        if (isReadOnly(path))
            throw std::runtime_error("it is read-only");
        SQLite::Database database = openExisting(path);
        SQLite::Transaction transaction(database);
        refuseStoredCode(database);
        Store(database).putStudy(study);
        transaction.commit();
    } catch (const std::exception& error) {
        throw InputError(phrase("{}: the run could not be stored ({}). Earlier runs are safe. Free some space or use "
                                "another file, and resume.",
                                path, error.what()));
    }
}

void saveProject(const Project& project, const std::string& path) {
    refuseNewer(path);
    replaceFile(path, [&](const std::string& scratchPath) {
        writeProject(project, scratchPath);
        // A journal that a crash left would be played into the new file, so the old file takes it back first.
        if (fileExists(path + "-journal") && formatVersionOf(path))
            openExisting(path).exec("BEGIN IMMEDIATE; COMMIT");
        QFile::remove(QString::fromStdString(path + "-journal"));
    });
}

} // namespace mgs
