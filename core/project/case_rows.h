#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"
#include "core/project/database.h"

namespace mgs {

/// Cases as rows of a database, within a transaction of the caller's.
class CaseRows {
public:
    explicit CaseRows(Database& database) : database_(database) {}

    Database::Id put(const Case& site);
    /// As much as can be read. `damage` gets an entry for each value that is not as it was saved.
    Case get(Database::Id id, Issues& damage);
    /// Throws on any damage.
    Case getWhole(Database::Id id);

private:
    SharedValues sharedArray(const std::string& digest, bool& intact);
    int readFields(Database::Id id, Case& site, Issues& damage);
    int readSources(Database::Id id, Case& site, Issues& damage);
    int readProfiles(Database::Id id, Case& site, Issues& damage);

    Database& database_;
    std::map<std::string, SharedValues> arrays_; ///< The runs of a study share their profiles.
};

} // namespace mgs
