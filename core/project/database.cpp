#include "core/project/database.h"

#include "core/base/file_lock.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/project/project.h"

#include <QCryptographicHash>
#include <QtEndian>

#include <SQLiteCpp/Backup.h>
#include <fmt/format.h>
#include <sqlite3.h>
#include <xxhash.h>

#include <bit>

namespace mgs {

namespace {

static_assert(std::endian::native == std::endian::little, "arrays are stored as little-endian doubles");

/// "MGSP", in the header field that SQLite keeps for telling file types apart.
constexpr int applicationId = 0x4d475350;
constexpr int readerPatienceMilliseconds = 10'000;
/// A writer that cannot get in replaces the file instead, so it need not wait long.
constexpr int writerPatienceMilliseconds = 1'000;

constexpr const char* schema = R"(
CREATE TABLE arrays (digest TEXT PRIMARY KEY, numbers BLOB NOT NULL);
CREATE TABLE cases (id INTEGER PRIMARY KEY, row_count INTEGER NOT NULL, checksum INTEGER);
CREATE TABLE field_values (case_id INTEGER NOT NULL, section TEXT NOT NULL, position INTEGER NOT NULL,
    field TEXT NOT NULL, value TEXT NOT NULL, checksum INTEGER,
    PRIMARY KEY (case_id, section, position, field)) WITHOUT ROWID;
CREATE TABLE profiles (case_id INTEGER NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL, checksum INTEGER,
    PRIMARY KEY (case_id, name)) WITHOUT ROWID;
CREATE TABLE profile_sources (case_id INTEGER NOT NULL, name TEXT NOT NULL, position INTEGER NOT NULL,
    dates TEXT NOT NULL, digest TEXT NOT NULL, checksum INTEGER, PRIMARY KEY (case_id, name, position)) WITHOUT ROWID;
CREATE TABLE case_arrays (case_id INTEGER NOT NULL, digest TEXT NOT NULL, checksum INTEGER,
    PRIMARY KEY (case_id, digest)) WITHOUT ROWID;
CREATE TABLE stated_defaults (case_id INTEGER NOT NULL, path TEXT NOT NULL, checksum INTEGER,
    PRIMARY KEY (case_id, path)) WITHOUT ROWID;
CREATE TABLE results (id INTEGER PRIMARY KEY, case_id INTEGER NOT NULL, outcome TEXT NOT NULL, figures TEXT NOT NULL,
    checksum INTEGER);
CREATE TABLE result_arrays (result_id INTEGER NOT NULL, section TEXT NOT NULL, position INTEGER NOT NULL,
    name TEXT NOT NULL, digest TEXT NOT NULL, checksum INTEGER,
    PRIMARY KEY (result_id, section, position, name)) WITHOUT ROWID;
CREATE TABLE project_cases (position INTEGER PRIMARY KEY, case_id INTEGER NOT NULL, result_id INTEGER,
    damage TEXT NOT NULL, checksum INTEGER);
CREATE TABLE studies (position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, definition TEXT NOT NULL, checksum INTEGER);
CREATE TABLE study_cases (study_id TEXT NOT NULL, position INTEGER NOT NULL, case_id INTEGER NOT NULL, checksum INTEGER,
    PRIMARY KEY (study_id, position)) WITHOUT ROWID;
CREATE TABLE study_runs (study_id TEXT NOT NULL, run INTEGER NOT NULL, result_id INTEGER NOT NULL, checksum INTEGER,
    PRIMARY KEY (study_id, run)) WITHOUT ROWID;
CREATE TABLE last_ids (name TEXT PRIMARY KEY, id INTEGER NOT NULL) WITHOUT ROWID;
)";

/// Read from the header's bytes, so that SQLite never touches a file that is not ours to handle.
std::optional<int> formatVersionOf(const std::string& path) {
    const std::string header = firstBytesOf(path, 100);
    if (header.size() < 100 || !looksLikeProject(path) || qFromBigEndian<qint32>(header.data() + 68) != applicationId)
        return std::nullopt;
    return qFromBigEndian<qint32>(header.data() + 60);
}

/// Opened for writing where allowed, since only then can SQLite undo a write that a crash cut short. The real path
/// puts the journal where replaceFile() looks for it, and cannot be taken for a URI or for ":memory:".
std::unique_ptr<SQLite::Database> connectTo(const std::string& path) {
    auto connection =
        std::make_unique<SQLite::Database>(realPathOf(path), SQLite::OPEN_READWRITE, readerPatienceMilliseconds);
    connection->exec("PRAGMA trusted_schema = OFF; PRAGMA cell_size_check = ON");
    return connection;
}

Database::Id checksumOf(const std::vector<std::string>& cells) {
    const std::string text = join(cells, "\x1f");
    return static_cast<Database::Id>(XXH3_64bits(text.data(), text.size()));
}

std::string digestOf(const void* bytes, size_t size, int version) {
    if (version == 1)
        return QCryptographicHash::hash(QByteArrayView(static_cast<const char*>(bytes), static_cast<qsizetype>(size)),
                                        QCryptographicHash::Sha1)
            .toHex()
            .toStdString();
    const XXH128_hash_t hash = XXH3_128bits(bytes, size);
    return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

} // namespace

Database::Database(const std::string& path)
    : path_(realPathOf(path)), version_(formatVersionOf(path).value_or(0)), identity_(os::identityOf(path)) {
    if (version_ < 1) {
        if (firstBytesOf(path, 1).empty())
            readFile(path);
        throw InputError(
            phrase("{}: this is not a Microgrid Studio project, or it is damaged. Restore a copy of it.", path));
    }
    refuseNewer(path);
    connection_ = connectTo(path);
    reading([&] {
        // Anything that makes SQLite run stored code is not from this program.
        expectSound(!query("SELECT 1 FROM sqlite_master WHERE type IN ('view', 'trigger')").executeStep(),
                    "it holds views or triggers");
        changesSeen_ = changeCount();
    });
}

Database::Database(const std::string& scratchPath, Empty)
    : path_(scratchPath), version_(projectFormatVersion), connection_(connectTo(scratchPath)) {
    connection_->exec(fmt::format("PRAGMA auto_vacuum = FULL; PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; "
                                  "PRAGMA application_id = {}; PRAGMA user_version = {}; {}",
                                  applicationId, version_, schema));
}

void Database::refuseNewer(const std::string& path) {
    if (const int version = formatVersionOf(path).value_or(0); version > projectFormatVersion)
        throw InputError(phrase("{}: it is from a newer Microgrid Studio (project format {}; this one knows {}). It "
                                "was left untouched. Update the program to open it.",
                                path, version, projectFormatVersion));
}

Database::Id Database::changeCount() {
    return connection_->execAndGet("PRAGMA data_version").getInt64();
}

bool Database::isUndisturbed() {
    bool same = os::identityOf(path_) == identity_;
    if (same)
        reading([&] { same = changeCount() == changesSeen_; });
    return same;
}

void Database::detach() {
    auto copy = std::make_unique<SQLite::Database>("", SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
    reading([&] {
        changeCount();
        expectSound(SQLite::Backup(*copy, *connection_).executeStep() == SQLITE_DONE, "it cannot be copied");
    });
    statements_.clear();
    connection_ = std::move(copy);
}

void Database::transact(const char* begin, int patienceMilliseconds, const std::function<void()>& work) {
    const std::lock_guard lock(mutex_);
    // A statement that is left on a row would go on holding the file.
    const auto end = [&](const char* how) {
        for (auto& [sql, statement] : statements_)
            statement.tryReset();
        return connection_->tryExec(how);
    };
    try {
        connection_->setBusyTimeout(patienceMilliseconds);
        connection_->exec(begin);
        work();
        connection_->check(end("COMMIT"));
    } catch (const std::exception& error) {
        end("ROLLBACK");
        if (const auto* refusal = dynamic_cast<const SQLite::Exception*>(&error);
            refusal != nullptr && refusal->getErrorCode() == SQLITE_BUSY)
            throw BusyError(phrase("{}: it is busy, since another program is using it. Nothing is wrong with it. Try "
                                   "again when that program has finished.",
                                   path_));
        throw;
    }
}

void Database::reading(const std::function<void()>& work) {
    transact("BEGIN", readerPatienceMilliseconds, work);
}

void Database::writing(const std::function<void()>& work) {
    transact("BEGIN EXCLUSIVE", writerPatienceMilliseconds, work);
}

/// An id is never used twice, so a reader that comes back for a deleted row cannot get another in its place.
Database::Id Database::unusedId(const std::string& table, const std::string& column) {
    SQLite::Statement& last = query(
        fmt::format(
            "SELECT 1 + max((SELECT ifnull(max({}), 0) FROM {}), ifnull((SELECT id FROM last_ids WHERE name = ?), 0))",
            column, table),
        table);
    last.executeStep();
    const Id id = last.getColumn(0).getInt64();
    query("INSERT OR REPLACE INTO last_ids VALUES (?, ?)", table, id).exec();
    return id;
}

void Database::put(const std::string& table, const std::vector<Cell>& cells) {
    std::vector<std::string> texts(cells.size(), "?");
    SQLite::Statement& statement = query(fmt::format("INSERT OR REPLACE INTO {} VALUES ({}, ?)", table, join(texts)));
    for (int at = 0; at < countOf(cells); ++at)
        std::visit(
            [&](const auto& cell) {
                statement.bind(at + 1, cell);
                texts[at] = fmt::to_string(cell);
            },
            cells[at]);
    statement.bind(countOf(cells) + 1, checksumOf(texts));
    statement.exec();
}

bool Database::isIntact(SQLite::Statement& row) const {
    std::vector<std::string> texts(row.getColumnCount() - 1);
    for (int at = 0; version_ > 1 && at < countOf(texts); ++at)
        texts[at] = row.getColumn(at).getString();
    return version_ == 1 || checksumOf(texts) == row.getColumn(countOf(texts)).getInt64();
}

std::string Database::putArray(const Values& values) {
    const size_t size = values.size() * sizeof(double);
    std::string digest = digestOf(values.data(), size, version_);
    // A copy that differs is damaged, and is mended by this one.
    SQLite::Statement& statement = query("INSERT INTO arrays VALUES (?, ?) ON CONFLICT DO UPDATE SET numbers = "
                                         "excluded.numbers WHERE numbers != excluded.numbers",
                                         digest);
    statement.bind(2, size > 0 ? static_cast<const void*>(values.data()) : "", static_cast<int>(size));
    statement.exec();
    return digest;
}

Values Database::getArray(const std::string& digest, bool* intact) {
    SQLite::Statement& row = query("SELECT numbers FROM arrays WHERE digest = ?", digest);
    expectSound(row.executeStep(), "an array is missing");
    const SQLite::Column numbers = row.getColumn(0);
    const auto* bytes = static_cast<const char*>(numbers.getBlob());
    const size_t size = numbers.getBytes();
    const bool matches = digestOf(bytes, size, version_) == digest;
    expectSound(matches || intact != nullptr, "an array fails its checksum");
    if (intact != nullptr)
        *intact = matches;
    Values values(size / sizeof(double));
    std::copy_n(bytes, values.size() * sizeof(double), reinterpret_cast<char*>(values.data()));
    return values;
}

} // namespace mgs
