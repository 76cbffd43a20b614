#pragma once

#include "core/base/system.h"
#include "core/model/series.h"

#include <SQLiteCpp/SQLiteCpp.h>

#include <functional>
#include <map>
#include <mutex>
#include <variant>

namespace mgs {

/// A connection to a project file: its header, transactions, checksummed rows and arrays. Damage is thrown as
/// std::runtime_error.
class Database {
public:
    using Id = std::int64_t;
    using Cell = std::variant<Id, std::string>;
    struct Empty {};

    /// Throws InputError for a file that is not a project, or is from a newer format.
    explicit Database(const std::string& path);
    /// Makes an empty file a project. It has no journal, since it is thrown away on failure.
    Database(const std::string& scratchPath, Empty);
    static void refuseNewer(const std::string& path);

    int version() const { return version_; }
    /// Whether its path still holds this file, and nobody else has changed it.
    bool isUndisturbed();
    /// Goes on with a private copy, so that what others do to the file no longer matters.
    void detach();

    /// Each runs `work` in one transaction, one thread at a time. Throws BusyError if another program is in the way.
    void reading(const std::function<void()>& work);
    void writing(const std::function<void()>& work);

    /// A prepared statement with its parameters bound, ready to step.
    template <class... Parameters>
    SQLite::Statement& query(const std::string& sql, const Parameters&... parameters) {
        SQLite::Statement& statement = statements_.try_emplace(sql, *connection_, sql).first->second;
        statement.tryReset();
        [[maybe_unused]] int position = 0;
        (statement.bind(++position, parameters), ...);
        return statement;
    }
    Id unusedId(const std::string& table, const std::string& column = "id");
    /// Adds or replaces a row, with a last column that holds its checksum.
    void put(const std::string& table, const std::vector<Cell>& cells);
    /// For a row of SELECT *. Format 1 has no checksums, so its rows pass.
    bool isIntact(SQLite::Statement& row) const;

    /// Arrays are kept once, by content. Returns the digest.
    std::string putArray(const Values& values);
    /// With `intact` given, a failed checksum is reported there instead of thrown.
    Values getArray(const std::string& digest, bool* intact = nullptr);

private:
    void transact(const char* begin, int patienceMilliseconds, const std::function<void()>& work);
    Id changeCount();

    std::string path_;
    int version_;
    os::FileIdentity identity_;
    Id changesSeen_ = 0;
    std::mutex mutex_;
    std::unique_ptr<SQLite::Database> connection_;
    std::map<std::string, SQLite::Statement> statements_;
};

inline void expectSound(bool condition, const char* otherwise) {
    if (!condition)
        throw std::runtime_error(otherwise);
}

} // namespace mgs
