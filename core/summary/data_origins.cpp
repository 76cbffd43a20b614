#include "core/summary/data_origins.h"

#include "core/base/text.h"
#include "core/model/editing.h"
#include "core/model/fields.h"
#include "core/model/profile_fit.h"
#include "core/model/synthetic.h"

namespace mgs {

namespace {

std::string importedFile(const Case& site, const std::string& profile) {
    return site.profileSources.contains(profile) ? dataOf(site.profileSources.at(profile)).file : "";
}

bool isSynthetic(const Case& site, const std::string& profile) {
    return importedFile(site, profile).empty() && profile.find(phrase("(synthetic)")) != std::string::npos;
}

std::string originOf(const Case& site, const std::string& profile) {
    const std::string file = importedFile(site, profile);
    if (file.empty() && profile == syntheticSunName())
        return phrase("Synthetic: the sun at 35° north, with passing cloud");
    if (file.empty())
        return isSynthetic(site, profile) ? phrase("Synthetic") : phrase("Entered in the case");
    const ProfileSource& source = site.profileSources.at(profile);
    const std::vector<Provenance> steps = fitProfile(source, site.time).provenance;
    const auto others =
        std::count_if(steps.begin(), steps.end(), [](Provenance each) { return each != Provenance::Own; });
    return file + ": " + describe(dataOf(source), site.time.zone) +
           (dataOf(source).alignment == Alignment::MonthAndDay ? ", " + phrase("matched by month and day") : "") +
           (others > 0 ? "; " + phrase("{} steps are filled, or from other dates", others) : "");
}

} // namespace

Table dataOriginTable(const Case& site) {
    Table table{phrase("Data"), {{phrase("Series")}, {phrase("Origin")}}};
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        const Value value = field.type == FieldType::Series ? owner.get(site, index, field) : Value();
        if (const auto* series = std::get_if<Series>(&value); series != nullptr && series->values)
            table.rows.push_back(
                {owner.describe(site, index) + ": " + lowerCase(field.label), originOf(site, series->profile)});
    });
    // With nothing known of any, the case's notes are all that can be said.
    if (std::all_of(table.rows.begin(), table.rows.end(),
                    [](const auto& row) { return row[1] == Cell(phrase("Entered in the case")); }))
        table.rows.clear();
    return table;
}

std::string syntheticDataNote(const Case& site) {
    std::vector<std::string> users;
    for (const std::string& profile : profileNames(site))
        for (const std::string& user : isSynthetic(site, profile) ? usersOf(site, profile) : std::vector<std::string>())
            if (!contains(users, user))
                users.push_back(user);
    return users.empty() ? "" : phrase("The data is synthetic, not measured, for: {}.", join(users));
}

std::string currentNotes(const Case& site) {
    std::string notes = site.notes;
    const std::string stock = phrase("The load and any weather are synthetic.");
    if (const size_t at = notes.find(stock); at != std::string::npos)
        return trimmed(notes.replace(at, stock.size(), syntheticDataNote(site)));
    std::vector<std::string> files;
    for (const std::string& profile : profileNames(site))
        if (const std::string file = importedFile(site, profile); !file.empty() && !usersOf(site, profile).empty())
            files.push_back(file);
    return files.empty() || notes.find("synthetic") == std::string::npos
               ? notes
               : notes + " " + phrase("That does not apply to what has been imported from {}.", join(files));
}

} // namespace mgs
