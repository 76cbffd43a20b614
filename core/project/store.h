#pragma once

#include "core/project/project.h"

#include <SQLiteCpp/SQLiteCpp.h>

namespace mgs {

/// Cases, results and studies as rows of an open project database.
class Store {
public:
    using Id = std::int64_t;

    explicit Store(SQLite::Database& database) : database_(database) {}

    void createSchema();

    Id putCase(const Case& site);
    Case getCase(Id id);
    Id putResult(const Result& result);
    std::shared_ptr<const Result> getResult(Id id);

    /// Adds to what is already stored of the same study.
    void putStudy(const Study& study);
    std::vector<Study> getStudies();

    /// A prepared statement with its parameters bound, ready to step.
    template <class... Parameters>
    SQLite::Statement& query(const char* sql, const Parameters&... parameters) {
        SQLite::Statement& statement = statements_.try_emplace(sql, database_, sql).first->second;
        statement.reset();
        [[maybe_unused]] int position = 0;
        (statement.bind(++position, parameters), ...);
        return statement;
    }
    /// Returns the new row's id.
    template <class... Parameters>
    Id insert(const char* sql, const Parameters&... parameters) {
        query(sql, parameters...).exec();
        return database_.getLastInsertRowid();
    }

private:
    std::string putArray(const Values& values);
    SharedValues getArray(const std::string& digest);

    SQLite::Database& database_;
    std::map<std::string, SQLite::Statement> statements_;
    std::map<std::string, SharedValues> arrays_;
};

} // namespace mgs
