#include "core/summary/case_differences.h"

#include "core/base/text.h"
#include "core/exchange/former_names.h"
#include "core/exchange/value_text.h"

namespace mgs {
namespace {

/// Series are compared by their numbers, since two profiles may share a name and differ.
Value comparable(const Value& value) {
    const auto* series = std::get_if<Series>(&value);
    return series != nullptr && series->values ? Value(Series(series->expand(countOf(*series->values)))) : value;
}

std::string shown(const Field& field, const Value& value, Reader reader) {
    if (const auto* series = std::get_if<Series>(&value);
        series != nullptr && series->values && !series->values->empty())
        return phrase("mean {}, peak {}", formatNumber(sumOf(*series->values) / countOf(*series->values)),
                      formatNumber(maxOf(*series->values)));
    const std::string text = reader == Reader::Person ? shownText(field, value) : displayText(field, value);
    return text.empty() ? phrase("not set") : excerpt(text);
}

void compareRecord(const std::vector<Case>& cases, const Section& owner, const std::string& id, Reader reader,
                   Table& table) {
    const std::string name = owner.isList ? owner.singular + " " + id : owner.label;
    std::vector<int> positions(cases.size());
    std::transform(cases.begin(), cases.end(), positions.begin(),
                   [&](const Case& site) { return owner.indexOf(site, id); });
    if (contains(positions, -1)) {
        std::vector<Cell>& cells = table.rows.emplace_back(1, name);
        for (const int position : positions)
            cells.emplace_back(position < 0 ? phrase("absent") : phrase("present"));
    }
    for (const Field& field : owner.fields) {
        if (field.key == "name" || field.key == "notes" || field.key.starts_with("diagram_"))
            continue;
        std::vector<Value> values;
        std::vector<Cell> cells{
            name + ": " +
            (reader == Reader::Person ? field : formerlyLabelled(field)).labelWithUnit(cases.front().currency)};
        for (size_t at = 0; at < cases.size(); ++at)
            cells.emplace_back(positions[at] < 0
                                   ? ""
                                   : shown(field,
                                           values.emplace_back(comparable(owner.get(cases[at], positions[at], field))),
                                           reader));
        if (std::adjacent_find(values.begin(), values.end(), std::not_equal_to<>()) != values.end())
            table.rows.push_back(std::move(cells));
    }
}

} // namespace

std::optional<FieldAddress> firstDifference(const Case& before, const Case& now) {
    for (const Section& owner : sections())
        if (const std::vector<std::string> old = owner.ids(before), ids = owner.ids(now); old.size() != ids.size()) {
            const int index =
                static_cast<int>(std::mismatch(ids.begin(), ids.end(), old.begin(), old.end()).first - ids.begin());
            return FieldAddress{&owner, ids.size() > old.size() ? index : -1, nullptr};
        }
    std::optional<FieldAddress> found;
    forEachField(now, [&](const Section& owner, int index, const Field& field) {
        if (!found && owner.get(now, index, field) != owner.get(before, index, field))
            found = {&owner, index, &field};
    });
    return found || before.profiles == now.profiles ? found : FieldAddress{nullptr, -1, nullptr};
}

Table differenceTable(const std::vector<Case>& cases, const std::vector<std::string>& names, Reader reader) {
    Table table{phrase("Inputs that differ"), {{phrase("Input")}}};
    for (const std::string& name : names)
        table.columns.push_back({name});
    for (const Section& owner : sections()) {
        std::vector<std::string> ids;
        for (const Case& site : cases)
            for (const std::string& id : owner.ids(site))
                if (!contains(ids, id))
                    ids.push_back(id);
        for (const std::string& id : ids)
            compareRecord(cases, owner, id, reader, table);
    }
    return table;
}

} // namespace mgs
