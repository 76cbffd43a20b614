#pragma once

#include "core/project/case_rows.h"
#include "core/project/project.h"

namespace mgs {

/// A project as rows of a database. Results stay in the file, and keep the store open for as long as they are wanted.
class Store : public std::enable_shared_from_this<Store> {
public:
    using Id = Database::Id;
    /// Results that were written, with their rows.
    using Placements = std::vector<std::pair<KeptResult, Id>>;

    template <class... Arguments>
    explicit Store(const Arguments&... arguments) : database_(arguments...), cases_(database_) {}
    Database& database() { return database_; }

    /// `damage` says what had to be left out.
    Project read(Issues& damage);
    /// Makes the file hold just this project, in one transaction. What it holds already is not written again.
    Placements write(const Project& project);
    /// Adds the studies and runs that it lacks, in one transaction, and leaves the rest as it is.
    Placements add(const std::vector<Study>& studies);
    /// Has the results be read from here from now on.
    void shelve(const Placements& placements);

private:
    class Row;
    class Writer;
    ProjectCase getCase(SQLite::Statement& row);
    Study getStudy(SQLite::Statement& head);

    Database database_;
    CaseRows cases_;
};

} // namespace mgs
