#include "core/project/store.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/result_json.h"
#include "core/model/validation.h"
#include "core/project/stored_figures.h"

namespace mgs {

namespace {

/// Each statement removes what those before it left with no owner.
constexpr std::array sweepUp{
    "DELETE FROM study_runs WHERE study_id NOT IN (SELECT id FROM studies)",
    "DELETE FROM study_cases WHERE study_id NOT IN (SELECT id FROM studies)",
    "DELETE FROM results WHERE id NOT IN (SELECT result_id FROM project_cases UNION SELECT result_id FROM study_runs)",
    "DELETE FROM result_arrays WHERE result_id NOT IN (SELECT id FROM results)",
    ("DELETE FROM cases WHERE id NOT IN (SELECT case_id FROM project_cases UNION SELECT case_id FROM study_cases UNION "
     "SELECT case_id FROM results)"),
    "DELETE FROM field_values WHERE case_id NOT IN (SELECT id FROM cases)",
    "DELETE FROM profiles WHERE case_id NOT IN (SELECT id FROM cases)",
    "DELETE FROM profile_sources WHERE case_id NOT IN (SELECT id FROM cases)",
    "DELETE FROM case_arrays WHERE case_id NOT IN (SELECT id FROM cases)",
    "DELETE FROM stated_defaults WHERE case_id NOT IN (SELECT id FROM cases)",
    ("DELETE FROM arrays WHERE digest IN (SELECT digest FROM arrays EXCEPT SELECT digest FROM result_arrays EXCEPT "
     "SELECT digest FROM case_arrays)")};

/// As it is kept, without checking a stored schedule again.
std::shared_ptr<const Result> contentOf(const KeptResult& kept) {
    if (kept.summary().outcome == Outcome::Unreadable)
        kept.load();
    const auto shelf = kept.shelf();
    try {
        if (!shelf)
            return kept.load();
        auto result = std::make_shared<Result>(shelf->read());
        static_cast<ResultSummary&>(*result) = kept.summary();
        return result;
    } catch (const InputError&) {
        throw;
    } catch (const std::exception&) {
        return kept.load();
    }
}

} // namespace

/// One stored result.
class Store::Row : public Shelf {
public:
    Row(std::shared_ptr<Store> home, Id row) : store(std::move(home)), id(row), database_(store->database_) {}

    std::optional<ResultSummary> summary() const override {
        ResultSummary summary;
        bool known = false;
        database_.reading([&] {
            SQLite::Statement& row = head(summary);
            known = database_.version() > 1 && figuresFromText(row.getColumn(3).getString(), summary);
        });
        return known ? std::optional(summary) : std::nullopt;
    }

    Result read() const override {
        Result result;
        database_.reading([&] {
            result.inputs = store->cases_.getWhole(head(result).getColumn(1).getInt64());
            if (!database_.query("SELECT 1 FROM result_arrays WHERE result_id = ?", id).executeStep())
                return;
            expectSound(isWellFormed(result.inputs), "its inputs do not hold together");
            result.schedule = blankSchedule(result.inputs);
            changeEachArray(result.schedule, [&](const ArrayName& name, Values& values) {
                auto& row = database_.query(
                    "SELECT * FROM result_arrays WHERE result_id = ? AND section = ? AND position = ? AND name = ?", id,
                    name.section, name.asset, name.key);
                expectSound(row.executeStep() && database_.isIntact(row), "part of its schedule is missing");
                values = database_.getArray(row.getColumn(4).getString());
            });
        });
        return result;
    }

    void inspect() const override {
        database_.reading([&] {
            ResultSummary summary;
            store->cases_.getWhole(head(summary).getColumn(1).getInt64());
            for (auto& row = database_.query("SELECT * FROM result_arrays WHERE result_id = ?", id);
                 row.executeStep();) {
                expectSound(database_.isIntact(row), "part of its schedule is missing");
                database_.getArray(row.getColumn(4).getString());
            }
        });
    }

    const std::shared_ptr<Store> store;
    const Id id;

private:
    SQLite::Statement& head(ResultSummary& summary) const {
        SQLite::Statement& row = database_.query("SELECT * FROM results WHERE id = ?", id);
        expectSound(row.executeStep(), "it is missing");
        expectSound(database_.isIntact(row), "it fails its checksum");
        outcomeFromJson(Json::parse(row.getColumn(2).getString()), summary);
        return row;
    }

    Database& database_;
};

/// One transaction's writing.
class Store::Writer {
public:
    /// A result is asked where it is before the transaction begins, since one that is being read waits for the
    /// database.
    Writer(Store& store, const Project& project) : store_(store), database_(store.database_) {
        const auto note = [&](const KeptResult& kept) {
            if (const auto row = std::dynamic_pointer_cast<const Row>(kept ? kept.shelf() : nullptr);
                row && row->store.get() == &store)
                present_[&kept] = row->id;
        };
        for (const ProjectCase& entry : project.cases)
            note(entry.result);
        for (const Study& study : project.studies)
            for (const auto& [run, kept] : study.runs)
                note(kept);
    }

    void putCase(int position, const ProjectCase& entry) {
        Id result = 0;
        if (present_.contains(&entry.result))
            result = present_.at(&entry.result);
        else if (entry.result)
            result = putResult(entry.result, entry.result.shelf() != nullptr);
        database_.put("project_cases",
                      {position, store_.cases_.put(entry.inputs), result, compactJson(issuesToJson(entry.damage))});
    }

    void putStudy(const Study& study) {
        Json definition = definitionToJson(study.definition);
        if (!study.name.empty())
            definition["name"] = study.name;
        auto& row = database_.query("SELECT position, definition FROM studies WHERE id = ?", study.id);
        const bool isNew = !row.executeStep();
        if (isNew || row.getColumn(1).getString() != compactJson(definition))
            database_.put("studies",
                          {isNew ? database_.unusedId("studies", "position") : Id{row.getColumn(0).getInt64()},
                           study.id, compactJson(definition)});
        for (int position = 0; isNew && position < countOf(study.cases); ++position)
            database_.put("study_cases", {study.id, position, store_.cases_.put(study.cases[position])});
        for (const auto& [run, kept] : study.runs)
            if (!present_.contains(&kept))
                database_.put("study_runs", {study.id, run, putResult(kept, true)});
    }

    Placements placements;

private:
    /// A case's result that is in memory stays there, since undo may want it after its row is gone.
    Id putResult(const KeptResult& kept, bool moves) {
        const std::shared_ptr<const Result> result = contentOf(kept);
        const Id id = database_.unusedId("results");
        Json outcome = outcomeToJson(*result);
        if (!result->details.empty())
            outcome["details"] = result->details;
        database_.put("results", {id, store_.cases_.put(result->inputs), compactJson(outcome), figuresToText(*result)});
        forEachArray(result->schedule, [&](const ArrayName& name, const Values& values) {
            database_.put("result_arrays", {id, name.section, name.asset, name.key, database_.putArray(values)});
        });
        if (moves)
            placements.emplace_back(kept, id);
        return id;
    }

    Store& store_;
    Database& database_;
    std::map<const KeptResult*, Id> present_;
};

Store::Placements Store::write(const Project& project) {
    Writer writer(*this, project);
    database_.writing([&] {
        database_.query("DELETE FROM project_cases").exec();
        for (int position = 0; position < countOf(project.cases); ++position)
            writer.putCase(position, project.cases[position]);
        Json ids = Json::array();
        for (const Study& study : project.studies) {
            writer.putStudy(study);
            ids.push_back(study.id);
        }
        database_.query("DELETE FROM studies WHERE id NOT IN (SELECT value FROM json_each(?))", compactJson(ids))
            .exec();
        for (const char* statement : sweepUp)
            database_.query(statement).exec();
    });
    return std::move(writer.placements);
}

Store::Placements Store::add(const std::vector<Study>& studies) {
    const Project project{{}, studies};
    Writer writer(*this, project);
    database_.writing([&] {
        for (const Study& study : project.studies)
            writer.putStudy(study);
    });
    return std::move(writer.placements);
}

void Store::shelve(const Placements& placements) {
    for (const auto& [kept, id] : placements)
        kept.moveTo(std::make_shared<Row>(shared_from_this(), id));
}

ProjectCase Store::getCase(SQLite::Statement& row) {
    ProjectCase entry;
    expectSound(database_.isIntact(row), "its entry fails its checksum");
    if (database_.version() > 1)
        entry.damage = issuesFromJson(Json::parse(row.getColumn(3).getString()));
    entry.inputs = cases_.get(row.getColumn(1).getInt64(), entry.damage);
    if (const Id result = row.getColumn(2).getInt64(); result != 0)
        entry.result = KeptResult(std::make_shared<Row>(shared_from_this(), result));
    return entry;
}

Study Store::getStudy(SQLite::Statement& head) {
    expectSound(database_.isIntact(head), "it fails its checksum");
    const Json definition = parseJson(head.getColumn(2).getString(), "study");
    Study study{head.getColumn(1).getString(), definitionFromJson(definition), {}};
    study.name = definition.value("name", "");
    for (auto& row = database_.query("SELECT * FROM study_cases WHERE study_id = ? ORDER BY position", study.id);
         row.executeStep();) {
        expectSound(database_.isIntact(row), "it fails its checksum");
        study.cases.push_back(cases_.getWhole(row.getColumn(2).getInt64()));
    }
    expectSound(!study.cases.empty(), "it has no case");
    study.defect = defectOf(study);
    const int planned = study.defect.empty() ? countOf(planRuns(study)) : limits::studyRuns;
    // A run whose entry is damaged is simply still to be made.
    for (auto& row =
             database_.query("SELECT * FROM study_runs WHERE study_id = ? AND run >= 0 AND run < ?", study.id, planned);
         row.executeStep();)
        if (database_.isIntact(row))
            study.runs[row.getColumn(1).getInt()] =
                KeptResult(std::make_shared<Row>(shared_from_this(), row.getColumn(2).getInt64()));
    return study;
}

Project Store::read(Issues& damage) {
    Project project;
    const auto readEach = [&](const std::string& table, const std::string& singular, const auto& add) {
        int number = 1;
        for (auto& row = database_.query("SELECT * FROM " + table + " ORDER BY position"); row.executeStep(); ++number)
            try {
                add(row);
            } catch (const std::exception& error) {
                damage.push_back({Severity::Warning, phrase("{} {} is damaged in the project file ({}), and is left "
                                                            "out. Saving will keep the old file beside the new one.",
                                                            singular, number, excerpt(error.what()))});
            }
        if (auto& check = database_.query("PRAGMA quick_check(" + table + ")");
            !check.executeStep() || check.getColumn(0).getString() != "ok")
            damage.push_back(
                {Severity::Warning,
                 phrase("The project file's list of cases or studies is damaged. Check that none is missing.")});
    };
    database_.reading([&] {
        readEach("project_cases", phrase("Case"),
                 [&](SQLite::Statement& row) { project.cases.push_back(getCase(row)); });
        readEach("studies", phrase("Study"), [&](SQLite::Statement& row) { project.studies.push_back(getStudy(row)); });
    });
    expectSound(!project.cases.empty(), "no case can be read");
    return project;
}

} // namespace mgs
