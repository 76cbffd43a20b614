#include "core/exchange/asset_table.h"

#include "core/base/files.h"
#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/former_names.h"
#include "core/exchange/series/layout.h"
#include "core/exchange/series/units.h"
#include "core/exchange/xlsx.h"
#include "core/model/editing.h"
#include "core/model/size_ranges.h"

#include <QString>

namespace mgs {
namespace {

Table assetsAsTable(const Case& site, const Section& owner) {
    Table table;
    const std::vector<const Field*> fields = inColumnOrder(owner);
    for (const Field* field : fields)
        table.columns.push_back({field->key});
    for (int index = 0; index < owner.count(site); ++index) {
        std::vector<Cell>& cells = table.rows.emplace_back();
        for (const Field* field : fields) {
            const Value value = owner.get(site, index, *field);
            const auto* series = std::get_if<Series>(&value);
            if (const auto* number = std::get_if<double>(&value); number != nullptr && !isNoTop(*field, value))
                cells.emplace_back(*number);
            else
                cells.push_back(series != nullptr && series->isConstant() ? Cell(series->constant)
                                                                          : Cell(editText(*field, value)));
        }
    }
    return table;
}

QString plainTitle(const std::string& text) {
    return QString::fromStdString(text).replace('_', ' ').simplified().toLower();
}

/// Its key, and its present or former label with or without the unit.
std::vector<QString> titlesOf(const Field& field, const std::string& currency) {
    const Field former = formerlyLabelled(field);
    return {plainTitle(field.key), plainTitle(field.label), plainTitle(field.labelWithUnit(currency)),
            plainTitle(former.label), plainTitle(former.labelWithUnit(currency))};
}

const Field* fieldTitled(const Section& owner, const std::string& title, const std::string& currency) {
    for (const Field& field : owner.fields)
        if (contains(titlesOf(field, currency), plainTitle(title)))
            return &field;
    return nullptr;
}

struct Located {
    DataTable table;
    int header = -1;
};

Located findHeader(const Case& site, const Section& owner, std::string_view bytes, const std::string& source,
                   const std::string& sheet) {
    ReadOptions options;
    options.sheet = sheet;
    const auto idTitles = titlesOf(owner.fields.front(), site.currency);
    for (const char separator : {',', ';', '\t', '|'}) {
        options.separator = separator;
        Located found{readRows(bytes, source, options)};
        if (sheet.empty() && contains(found.table.sheetNames, owner.key) && found.table.sheet != owner.key)
            return findHeader(site, owner, bytes, source, owner.key);
        for (found.header = 0; found.header < std::min(100, countOf(found.table.rows)); ++found.header) {
            const auto& row = found.table.rows[found.header];
            if (std::any_of(row.begin(), row.end(),
                            [&](const std::string& title) { return contains(idTitles, plainTitle(title)); }))
                return found;
        }
        if (found.table.isWorkbook)
            break;
    }
    throw InputError(phrase("no row has the heading \"id\". Export a table to see the headings."));
}

/// The mark that the file's plain numbers show; if they show none, the one that goes with its separator.
DecimalMark markOf(const DataTable& table, int header, const std::vector<const Field*>& fields) {
    for (int row = header + 1; row < countOf(table.rows); ++row)
        for (int column = 0; column < countOf(fields); ++column)
            if (const std::string& cell = table.cell(row, column);
                fields[column] != nullptr && fields[column]->isNumeric() &&
                parseLocalNumber(cell, DecimalMark::Unknown) && decimalMarkOf(cell) != DecimalMark::Unknown)
                return decimalMarkOf(cell);
    return table.separator == ';' ? DecimalMark::Comma : DecimalMark::Unknown;
}

/// For each column, what its numbers are multiplied by; empty if the row under the headings holds no units.
Values factorsOf(const DataTable& table, int row, int idColumn, const std::vector<const Field*>& fields,
                 const Case& site) {
    const std::string& id = table.cell(row, idColumn);
    if (!mentionsPattern(id, R"(^[\s(\[]*(-|–|units?|text|name)?[)\]]*$)"))
        return {};
    Values factors(fields.size(), 1);
    bool hasUnits = false;
    for (int column = 0; column < countOf(fields); ++column) {
        const std::string text = capturedBy(table.cell(row, column), R"(^[\s(\[]*(.*?)[\s)\]]*$)");
        if (fields[column] == nullptr || !fields[column]->isNumeric() || isMissing(text))
            continue;
        if (anyNumber(std::string(bareNumber(text))))
            return {};
        hasUnits = true;
        const std::string own = fields[column]->unitIn(site.currency);
        const std::string given = detectUnit({text});
        const std::string wanted = detectUnit({own});
        const auto plain = [](const std::string& unit) {
            return capturedBy(lowerCase(unit), R"(^(?:(?:[a-z]{3}|[$€£])(?=/|$))?(.*)$)");
        };
        if (given == "%" && wanted.empty())
            factors[column] = 0.01;
        else if (!given.empty() && !wanted.empty() && unitNamed(given).quantity == unitNamed(wanted).quantity &&
                 (text.starts_with(given) && own.starts_with(wanted)
                      ? text.substr(given.size()) == own.substr(wanted.size())
                      : unitNamed(given).quantity == Quantity::Price && !own.starts_with("kg")))
            factors[column] = unitNamed(given).factor / unitNamed(wanted).factor;
        else if (lowerCase(text) != lowerCase(own) && (plain(text) != plain(own) || mentionsPattern(text, "^.?va")) &&
                 !(own == "h" && mentionsPattern(text, "^h(ou)?rs?$")) &&
                 !mentionsPattern(text, "^(pu|p.u.|fraction)$"))
            throw InputError(phrase("line {}: {} is given in \"{}\", but must be in {}. Convert it.", row + 1,
                                    fields[column]->key, excerpt(text), own.empty() ? phrase("plain numbers") : own));
    }
    return hasUnits ? factors : Values();
}

} // namespace

void exportAssets(const Case& site, const std::vector<const Section*>& lists, const std::string& path) {
    if (extensionOf(path) == "csv" && lists.size() == 1) {
        writeFile(path, "\ufeff" + toCsv(assetsAsTable(site, *lists.front())));
        return;
    }
    if (extensionOf(path) != "xlsx")
        throw InputError(phrase("{}: the name must end in .xlsx, or in .csv for one kind of asset.", path));
    std::vector<OutputSheet> sheets;
    sheets.reserve(lists.size());
    for (const Section* owner : lists)
        sheets.push_back({owner->key, {assetsAsTable(site, *owner)}});
    writeXlsx(sheets, path);
}

Issues importAssets(Case& site, const Section& owner, std::string_view bytes, const std::string& source,
                    const std::string& sheet) try {
    const Located found = findHeader(site, owner, bytes, source, sheet);
    const DataTable& table = found.table;
    Issues warnings;
    if (!table.isWorkbook && isLegacyText(bytes))
        warnings.push_back(
            {Severity::Warning,
             phrase("{}: it is not UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8.",
                    source)});
    std::vector<const Field*> fields;
    std::vector<std::string> keys;
    for (const Field& field : owner.fields)
        keys.push_back(field.key);
    for (const std::string& title : table.rows[found.header]) {
        const Field* field = fieldTitled(owner, title, site.currency);
        if (!title.empty() && field == nullptr)
            warnings.push_back(
                {Severity::Warning,
                 phrase("{}: the column \"{}\" is no field of {}, and was left out. The nearest field is \"{}\".",
                        source, excerpt(title), owner.key, nearest(title, keys))});
        if (field != nullptr && contains(fields, field))
            throw InputError(phrase("the heading \"{}\" is there twice. Remove one.", excerpt(title)));
        fields.push_back(field);
    }
    const DecimalMark mark = markOf(table, found.header, fields);
    const Values factors = factorsOf(table, found.header + 1, positionOf(fields, &owner.fields.front()), fields, site);
    const auto textAt = [&](int row, int column) {
        std::string text = table.isWorkbook ? table.cell(row, column) : withoutFormulaGuard(table.cell(row, column));
        if (text == uncalculatedCell)
            throw InputError(
                phrase("{} is a formula that was saved without its result. Open the workbook, and save it again.",
                       fields[column]->key));
        const OptionalNumber number =
            factors.empty() || factors[column] == 1 ? std::nullopt : parseLocalNumber(text, mark);
        return number ? fmt::format("{:.14e}", *number * factors[column])
                            .replace(*number < 0 ? 2 : 1, 1, mark == DecimalMark::Comma ? "," : ".")
                      : text;
    };
    std::set<std::string> seen;
    for (int row = found.header + (factors.empty() ? 1 : 2); row < countOf(table.rows); ++row) {
        const auto& cells = table.rows[row];
        if (cells == table.rows[found.header] ||
            std::all_of(cells.begin(), cells.end(), [](const std::string& cell) { return cell.empty(); }))
            continue;
        try {
            const std::string id = textAt(row, positionOf(fields, &owner.fields.front()));
            if (row + 1 == countOf(table.rows) && lowerCase(id) == "total" && owner.indexOf(site, id) < 0) {
                warnings.push_back(
                    {Severity::Warning, phrase("{}: its last row is a total, and was left out.", source)});
                continue;
            }
            if (id.empty() || !seen.insert(id).second)
                throw InputError(phrase("its id is empty or used twice. Give each row its own."));
            if (std::any_of(cells.begin() + std::min(countOf(cells), countOf(fields)), cells.end(),
                            [](const std::string& cell) { return !cell.empty(); }))
                throw InputError(
                    phrase("it has more cells than there are headings. Put text that holds the separator in quotes."));
            int index = owner.indexOf(site, id);
            for (const Field& field : owner.fields)
                if (index < 0 && field.required && (!field.applies || !contains(fields, owner.find("sessions"))) &&
                    !contains(fields, &field))
                    throw InputError(phrase("{} is new, and needs the column {}. Add it.", excerpt(id), field.key));
            if (index < 0 && owner.count(site) >= limits::assetsPerList)
                throw InputError(phrase("a list holds at most {} assets. Merge some.", limits::assetsPerList));
            if (index < 0) {
                // It is named, not renamed: renaming a fuel from nothing would give it to every generator with none.
                owner.insert(site, index = owner.count(site));
                owner.set(site, index, owner.fields.front(), id);
            }
            for (int column = 0; column < countOf(fields); ++column)
                if (fields[column] != nullptr)
                    setFromText(site, owner, index, *fields[column], textAt(row, column), mark);
        } catch (const InputError& error) {
            throw InputError(phrase("line {}: {}", row + 1, error.what()));
        }
    }
    openRangesWithoutMaximum(site);
    bindProfiles(site);
    return warnings;
} catch (const InputError& error) {
    throw InputError(source + ": " + error.what());
}

} // namespace mgs
