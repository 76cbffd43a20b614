#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/series/dialects.h"

#include <QXmlStreamReader>

namespace mgs {
namespace {

struct FeedEntry {
    std::string self;
    std::vector<std::string> related;
    std::map<std::string, std::string> type; ///< The fields of its ReadingType, if it is one.
    TextRows readings;                       ///< Start, duration and value.
};

std::vector<FeedEntry> entriesOf(const std::string& xml) {
    QXmlStreamReader reader(QString::fromStdString(xml));
    std::vector<FeedEntry> entries(1);
    std::string inside;
    while (!reader.atEnd() && !reader.isDTD()) {
        reader.readNext();
        const std::string name = reader.name().toString().toStdString();
        inside = reader.isEndElement() && name == inside ? "" : inside;
        if (!reader.isStartElement())
            continue;
        FeedEntry& entry = name == "entry" ? entries.emplace_back() : entries.back();
        if (name == "link") {
            const std::string address = reader.attributes().value("href").toString().toStdString();
            if (reader.attributes().value("rel") == u"self")
                entry.self = address;
            else
                entry.related.push_back(address);
        } else if (name == "ReadingType" || name == "IntervalReading") {
            inside = name;
            if (name == "IntervalReading")
                entry.readings.emplace_back(3);
        } else if (inside == "ReadingType") {
            entry.type[name] = trimmed(reader.readElementText(QXmlStreamReader::SkipChildElements).toStdString());
        } else if (const std::array<std::string, 3> fields{"start", "duration", "value"};
                   inside == "IntervalReading" && contains(fields, name)) {
            entry.readings.back()[positionOf(fields, name)] = trimmed(reader.readElementText().toStdString());
        }
    }
    if (reader.hasError() || reader.isDTD())
        throw InputError(phrase("line {}: its XML cannot be read. Download the file again.", reader.lineNumber()));
    return entries;
}

/// By the links from a block to its meter reading and from that to its type; or else the last type before it.
int typeOfBlock(const std::vector<FeedEntry>& entries, const std::vector<int>& others, int block) {
    int found = -1;
    for (const int type : others) {
        if (entries[type].type.empty())
            continue;
        found = found < 0 || type <= block ? type : found;
        for (const int meter : others)
            if (!entries[meter].self.empty() && contains(entries[meter].related, entries[type].self) &&
                entries[block].self.starts_with(entries[meter].self + "/"))
                return type;
    }
    return found;
}

} // namespace

bool isXml(std::string_view text) {
    return mentionsPattern(std::string(text.substr(0, 200)), R"(^\s*<(\?xml|(\w+:)?feed))");
}

TextRows greenButtonRows(const std::string& xml) {
    std::vector<FeedEntry> entries = entriesOf(xml);
    std::vector<int> others;
    for (int at = 0; at < countOf(entries) && countOf(others) < limits::tableColumns; ++at)
        if (entries[at].readings.empty() || !entries[at].type.empty())
            others.push_back(at);
    TextRows rows{{"Start", "Channel", "Unit", "Value"}};
    for (int block = 0; block < countOf(entries); ++block) {
        const int typeAt = entries[block].readings.empty() ? -1 : typeOfBlock(entries, others, block);
        std::map<std::string, std::string> type =
            typeAt < 0 ? std::map<std::string, std::string>() : entries[typeAt].type;
        // ESPI's codes: uom 72 is Wh and 38 is W; flow direction 1 is delivered, 19 received and 4 net.
        const std::string unit = type["uom"] == "72"   ? "Wh"
                                 : type["uom"] == "38" ? "W"
                                 : type["uom"].empty() ? ""
                                                       : "other";
        const std::string direction = unit == "other"                 ? "Not electricity"
                                      : type["flowDirection"] == "19" ? "Received"
                                      : type["flowDirection"] == "4"  ? "Net"
                                                                      : "Delivered";
        const double factor =
            std::pow(10, std::clamp(parseNumber(type["powerOfTenMultiplier"]).value_or(0), -12.0, 12.0));
        const std::string meter = capturedBy(entries[block].self, "UsagePoint/([^/]+)");
        for (const std::vector<std::string>& reading : entries[block].readings) {
            const OptionalNumber start = parseNumber(reading[0]);
            const OptionalNumber value = parseNumber(reading[2]);
            if (!start || *start < 0 || *start > 1e10)
                throw InputError(phrase("a reading has no valid start. Download the file again."));
            const bool isDaily = parseNumber(reading[1]).value_or(0) > 12 * 3600;
            rows.push_back({formatTime(static_cast<Seconds>(*start), "yyyy-MM-ddTHH:mm:ss") + "Z",
                            trimmed(fmt::format("{}{} {}", direction, isDaily ? " by day" : "", meter)), unit,
                            value ? fmt::format("{:.6f}", *value * factor) : ""});
        }
    }
    if (rows.size() == 1)
        throw InputError(phrase("it is XML, but has no Green Button interval readings. Export the data as CSV."));
    return rows;
}

} // namespace mgs
