#include "core/project/store.h"

#include "core/base/limits.h"
#include "core/exchange/result_json.h"
#include "core/model/editing.h"
#include "core/model/validation.h"

#include <QCryptographicHash>

#include <bit>

namespace mgs {
namespace {

static_assert(std::endian::native == std::endian::little, "arrays are stored as little-endian doubles");

constexpr const char* schema = R"(
CREATE TABLE arrays (digest TEXT PRIMARY KEY, numbers BLOB NOT NULL);
CREATE TABLE cases (id INTEGER PRIMARY KEY);
CREATE TABLE field_values (case_id INTEGER NOT NULL REFERENCES cases, section TEXT NOT NULL, position INTEGER NOT NULL,
    field TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (case_id, section, position, field)) WITHOUT ROWID;
CREATE TABLE profiles (case_id INTEGER NOT NULL REFERENCES cases, name TEXT NOT NULL,
    digest TEXT NOT NULL REFERENCES arrays, PRIMARY KEY (case_id, name)) WITHOUT ROWID;
CREATE TABLE stated_defaults (case_id INTEGER NOT NULL REFERENCES cases, path TEXT NOT NULL,
    PRIMARY KEY (case_id, path)) WITHOUT ROWID;
CREATE TABLE results (id INTEGER PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases, outcome TEXT NOT NULL);
CREATE TABLE result_arrays (result_id INTEGER NOT NULL REFERENCES results, section TEXT NOT NULL,
    position INTEGER NOT NULL, name TEXT NOT NULL, digest TEXT NOT NULL REFERENCES arrays,
    PRIMARY KEY (result_id, section, position, name)) WITHOUT ROWID;
CREATE TABLE project_cases (position INTEGER PRIMARY KEY, case_id INTEGER NOT NULL REFERENCES cases,
    result_id INTEGER REFERENCES results);
CREATE TABLE studies (position INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, definition TEXT NOT NULL);
CREATE TABLE study_cases (study_id TEXT NOT NULL REFERENCES studies (id), position INTEGER NOT NULL,
    case_id INTEGER NOT NULL REFERENCES cases, PRIMARY KEY (study_id, position)) WITHOUT ROWID;
CREATE TABLE study_runs (study_id TEXT NOT NULL REFERENCES studies (id), run INTEGER NOT NULL,
    result_id INTEGER NOT NULL REFERENCES results, PRIMARY KEY (study_id, run)) WITHOUT ROWID;
)";

std::string digestOf(const void* bytes, size_t size) {
    return QCryptographicHash::hash(QByteArrayView(static_cast<const char*>(bytes), static_cast<qsizetype>(size)),
                                    QCryptographicHash::Sha1)
        .toHex()
        .toStdString();
}

std::string dump(const Json& json) {
    return json.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void expect(bool condition, const char* otherwise) {
    if (!condition)
        throw std::runtime_error(otherwise);
}

} // namespace

void Store::createSchema() {
    database_.exec(schema);
}

/// Arrays are kept once, by content: a study's runs share their profiles.
std::string Store::putArray(const Values& values) {
    const size_t size = values.size() * sizeof(double);
    std::string digest = digestOf(values.data(), size);
    SQLite::Statement& statement = query("INSERT OR IGNORE INTO arrays VALUES (?, ?)", digest);
    statement.bind(2, size > 0 ? static_cast<const void*>(values.data()) : "", static_cast<int>(size));
    statement.exec();
    return digest;
}

SharedValues Store::getArray(const std::string& digest) {
    SharedValues& known = arrays_[digest];
    if (known)
        return known;
    SQLite::Statement& row = query("SELECT numbers FROM arrays WHERE digest = ?", digest);
    expect(row.executeStep(), "an array is missing");
    const std::string bytes = row.getColumn(0).getString();
    expect(bytes.size() % sizeof(double) == 0 && digestOf(bytes.data(), bytes.size()) == digest,
           "an array fails its checksum");
    Values values(bytes.size() / sizeof(double));
    std::copy(bytes.begin(), bytes.end(), reinterpret_cast<char*>(values.data()));
    return known = SharedValues(std::move(values));
}

Store::Id Store::putCase(const Case& site) {
    const Id id = insert("INSERT INTO cases DEFAULT VALUES");
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        insert("INSERT INTO field_values VALUES (?, ?, ?, ?, ?)", id, owner.key, index, field.key,
               dump(valueToJson(field, owner.get(site, index, field))));
    });
    for (const auto& [name, values] : site.profiles)
        insert("INSERT INTO profiles VALUES (?, ?, ?)", id, name, putArray(*values));
    for (const std::string& path : site.statedDefaults)
        insert("INSERT INTO stated_defaults VALUES (?, ?)", id, path);
    return id;
}

Case Store::getCase(Id id) {
    Case site;
    bool found = false;
    for (auto& row = query(
             "SELECT section, position, field, value FROM field_values WHERE case_id = ? ORDER BY section, position",
             id);
         row.executeStep(); found = true) {
        const Section& owner = section(row.getColumn(0).getString());
        const int index = row.getColumn(1).getInt();
        if (owner.isList && index == owner.count(site) && index < limits::assetsPerList)
            owner.insert(site, index);
        expect(index >= 0 && index < owner.count(site), "an asset is missing");
        const Field& field = owner.field(row.getColumn(2).getString());
        owner.set(site, index, field, valueFromJson(field, parseJson(row.getColumn(3).getString(), field.key)));
    }
    expect(found, "a case is missing");
    for (auto& row = query("SELECT name, digest FROM profiles WHERE case_id = ?", id); row.executeStep();)
        site.profiles[row.getColumn(0).getString()] = getArray(row.getColumn(1).getString());
    for (auto& row = query("SELECT path FROM stated_defaults WHERE case_id = ?", id); row.executeStep();)
        site.statedDefaults.insert(row.getColumn(0).getString());
    bindProfiles(site);
    return site;
}

Store::Id Store::putResult(const Result& result) {
    const Id id = insert("INSERT INTO results (case_id, outcome) VALUES (?, ?)", putCase(result.inputs),
                         dump(outcomeToJson(result)));
    forEachArray(result.schedule, [&](const ArrayName& name, const Values& values) {
        insert("INSERT INTO result_arrays VALUES (?, ?, ?, ?, ?)", id, name.section, name.asset, name.key,
               putArray(values));
    });
    return id;
}

std::shared_ptr<const Result> Store::getResult(Id id) {
    auto result = std::make_shared<Result>();
    SQLite::Statement& head = query("SELECT case_id, outcome FROM results WHERE id = ?", id);
    expect(head.executeStep(), "a result is missing");
    outcomeFromJson(parseJson(head.getColumn(1).getString(), "outcome"), *result);
    result->inputs = getCase(head.getColumn(0).getInt64());
    if (query("SELECT 1 FROM result_arrays WHERE result_id = ?", id).executeStep()) {
        expect(!hasErrors(validate(result->inputs)), "a result's inputs are not valid");
        result->schedule = blankSchedule(result->inputs);
        changeEachArray(result->schedule, [&](const ArrayName& name, Values& values) {
            auto& row = query(
                "SELECT digest FROM result_arrays WHERE result_id = ? AND section = ? AND position = ? AND name = ?",
                id, name.section, name.asset, name.key);
            expect(row.executeStep(), "part of a schedule is missing");
            values = *getArray(row.getColumn(0).getString());
        });
    }
    verify(*result);
    return result;
}

void Store::putStudy(const Study& study) {
    if (query("INSERT OR IGNORE INTO studies (id, definition) VALUES (?, ?)", study.id,
              dump(definitionToJson(study.definition)))
            .exec() > 0)
        for (int position = 0; position < countOf(study.cases); ++position)
            insert("INSERT INTO study_cases VALUES (?, ?, ?)", study.id, position, putCase(study.cases[position]));
    for (const auto& [run, result] : study.runs)
        insert("INSERT OR REPLACE INTO study_runs VALUES (?, ?, ?)", study.id, run, putResult(*result.load()));
}

std::vector<Study> Store::getStudies() {
    std::vector<Study> studies;
    for (auto& head = query("SELECT id, definition FROM studies ORDER BY position"); head.executeStep();) {
        Study study{
            head.getColumn(0).getString(), definitionFromJson(parseJson(head.getColumn(1).getString(), "study")), {}};
        for (auto& row = query("SELECT case_id FROM study_cases WHERE study_id = ? ORDER BY position", study.id);
             row.executeStep();)
            expect(!hasErrors(validate(study.cases.emplace_back(getCase(row.getColumn(0).getInt64())))),
                   "a study's case is not valid");
        expect(!study.cases.empty(), "a study has no case");
        const int planned = countOf(planRuns(study));
        for (auto& row = query("SELECT run, result_id FROM study_runs WHERE study_id = ? AND run >= 0 AND run < ?",
                               study.id, planned);
             row.executeStep();)
            study.runs[row.getColumn(0).getInt()] = getResult(row.getColumn(1).getInt64());
        studies.push_back(std::move(study));
    }
    return studies;
}

} // namespace mgs
