#include "core/base/issue.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/value_text.h"
#include "core/exchange/xlsx.h"

#include <QRegularExpression>
#include <QXmlStreamReader>

#include <zip.h>

namespace mgs {
namespace {

[[noreturn]] void damagedWorkbook() {
    throw InputError(phrase("this is not a readable XLSX workbook. Save it again as .xlsx or .csv."));
}

class Archive {
public:
    explicit Archive(std::string_view bytes) : zip_(nullptr, zip_discard) {
        zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
        zip_.reset(source != nullptr ? zip_open_from_source(source, ZIP_RDONLY, nullptr) : nullptr);
        if (zip_)
            return;
        zip_source_free(source);
        damagedWorkbook();
    }

    size_t sizeOf(const QString& name) const {
        zip_stat_t status;
        return zip_stat(zip_.get(), name.toUtf8().constData(), ZIP_FL_NOCASE, &status) == 0 ? status.size : 0;
    }

    /// Empty if there is no such part. No more than the stated size is ever read.
    QByteArray read(const QString& name) {
        const size_t size = sizeOf(name);
        if (size > limits::unzippedBytes || (unzipped_ += size) > limits::unzippedBytes)
            throw InputError(phrase("the workbook is over the limit of {} MiB unzipped. Save the sheet alone, as CSV.",
                                    limits::unzippedBytes >> 20));
        const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
            zip_fopen(zip_.get(), name.toUtf8().constData(), ZIP_FL_NOCASE), zip_fclose);
        QByteArray bytes;
        for (std::vector<char> block(1 << 16); file && static_cast<size_t>(bytes.size()) <= size;) {
            const zip_int64_t count = zip_fread(file.get(), block.data(), block.size());
            if (count < 0)
                damagedWorkbook();
            if (count == 0)
                break;
            bytes.append(block.data(), count);
        }
        return bytes;
    }

private:
    std::unique_ptr<zip_t, void (*)(zip_t*)> zip_;
    size_t unzipped_ = 0;
};

/// Calls `visit` at each start tag. It may read the element's text, and so move past its end.
void forEachElement(const QByteArray& xml, const std::function<void(QXmlStreamReader&)>& visit) {
    QXmlStreamReader reader(xml);
    for (int depth = 0; !xml.isEmpty() && !reader.atEnd();) {
        reader.readNext();
        if (reader.isDTD() || (reader.isStartElement() && ++depth > limits::nesting))
            damagedWorkbook();
        if (reader.isStartElement())
            visit(reader);
        depth -= reader.isEndElement() ? 1 : 0;
    }
    if (reader.hasError())
        damagedWorkbook();
}

QString attribute(const QXmlStreamReader& reader, const char* name) {
    for (const QXmlStreamAttribute& each : reader.attributes())
        if (each.name() == QLatin1String(name))
            return each.value().toString();
    return {};
}

std::vector<std::string> sharedStrings(Archive& archive) {
    std::vector<std::string> strings;
    forEachElement(archive.read("xl/sharedStrings.xml"), [&](QXmlStreamReader& reader) {
        if (reader.name() == u"si")
            strings.emplace_back();
        if (reader.name() == u"rPh")
            reader.skipCurrentElement();
        else if (reader.name() == u"t" && !strings.empty())
            strings.back() += reader.readElementText().toStdString();
        if (strings.size() > limits::tableCells)
            damagedWorkbook();
    });
    return strings;
}

/// For each cell style: whether it shows a date or a time.
std::vector<bool> dateStyles(Archive& archive) {
    static const QRegularExpression literals(R"("[^"]*"|\[(?![hms]+\])[^\]]*\]|\\.|General)",
                                             QRegularExpression::CaseInsensitiveOption);
    static const QRegularExpression dateLetters("[ymdhs]", QRegularExpression::CaseInsensitiveOption);
    std::map<int, bool> custom;
    std::vector<bool> styles;
    bool inCellStyles = false;
    forEachElement(archive.read("xl/styles.xml"), [&](QXmlStreamReader& reader) {
        const int format = attribute(reader, "numFmtId").toInt();
        if (reader.name() == u"numFmt")
            custom.emplace(format, attribute(reader, "formatCode").left(300).remove(literals).contains(dateLetters));
        if (reader.name() == u"cellXfs" || reader.name() == u"cellStyleXfs")
            inCellStyles = reader.name() == u"cellXfs";
        const bool builtIn = (format >= 14 && format <= 22) || (format >= 27 && format <= 36) ||
                             (format >= 45 && format <= 47) || (format >= 50 && format <= 58);
        if (reader.name() == u"xf" && inCellStyles)
            styles.push_back(custom.contains(format) ? custom[format] : builtIn);
    });
    return styles;
}

std::string numberText(const std::string& stored, bool isDate, bool from1904) {
    const OptionalNumber number = parseNumber(stored);
    if (!number)
        return stored;
    if (!isDate || *number < 0 || *number > 2e5) {
        const std::string text = formatExact(*number);
        return contains(text, '.') && decimalMarkOf(text) == DecimalMark::Unknown ? text + "0" : text;
    }
    const Seconds seconds = std::llround(*number * 1440) * 60;
    if (*number <= 1)
        return fmt::format("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    return formatTime(std::llround(*number * secondsPerDay) - (from1904 ? 24107 : 25569) * secondsPerDay,
                      seconds % secondsPerDay == 0 ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss");
}

TextRows readCells(Archive& archive, const QString& part, bool from1904) {
    const std::vector<std::string> strings = sharedStrings(archive);
    const std::vector<bool> styles = dateStyles(archive);
    TextRows rows;
    int row = 0;
    int column = 0;
    size_t size = 0;
    QString type;
    bool isDate = false;
    forEachElement(archive.read(part), [&](QXmlStreamReader& reader) {
        if (reader.name() == u"row") {
            row = std::clamp(attribute(reader, "r").toInt(), row + 1, std::max(row + 1, 4 * limits::steps));
            column = 0;
        } else if (reader.name() == u"c") {
            int named = 0;
            for (const QChar letter : attribute(reader, "r").left(4))
                named = letter >= 'A' && letter <= 'Z' ? named * 26 + letter.unicode() - 'A' + 1 : named;
            column = std::max(named, column + 1);
            type = attribute(reader, "t");
            const size_t style = attribute(reader, "s").toUInt();
            isDate = style < styles.size() && styles[style];
        } else if ((reader.name() == u"v" || reader.name() == u"t") && row > 0 && column > 0) {
            std::string text = reader.readElementText().toStdString();
            if (const size_t index = QByteArray::fromStdString(text).toUInt(); type == "s")
                text = index < strings.size() ? strings[index] : "";
            else if (type == "b")
                text = text == "1" ? "true" : "false";
            else if (type.isEmpty() || type == "n")
                text = numberText(text, isDate, from1904);
            if (row > 2 * limits::steps || column > limits::tableColumns || size > limits::tableCells)
                throw InputError(phrase("the sheet has more than {} rows, {} columns or {} cells. Remove some.",
                                        2 * limits::steps, limits::tableColumns, limits::tableCells));
            rows.resize(row);
            size += column - rows.back().size() + text.size() / 32;
            rows.back().resize(column);
            rows.back().back() += trimmed(text);
        }
    });
    return rows;
}

} // namespace

Worksheet readXlsx(std::string_view bytes, const std::string& sheetName) {
    Archive archive(bytes);
    std::map<QString, QString> targets;
    forEachElement(archive.read("xl/_rels/workbook.xml.rels"), [&](QXmlStreamReader& reader) {
        const QString target = attribute(reader, "Target");
        targets[attribute(reader, "Id")] = target.startsWith('/') ? target.mid(1) : "xl/" + target;
    });
    Worksheet sheet;
    QString part;
    bool from1904 = false;
    forEachElement(archive.read("xl/workbook.xml"), [&](QXmlStreamReader& reader) {
        if (reader.name() == u"workbookPr")
            from1904 = attribute(reader, "date1904") == "1" || attribute(reader, "date1904") == "true";
        if (reader.name() != u"sheet" || countOf(sheet.sheetNames) >= limits::tableColumns)
            return;
        const std::string& name = sheet.sheetNames.emplace_back(attribute(reader, "name").toStdString());
        const QString candidate = targets[attribute(reader, "id")];
        const bool visible = !attribute(reader, "state").contains("idden");
        if (sheetName.empty() ? visible && archive.sizeOf(candidate) > archive.sizeOf(part)
                              : lowerCase(name) == lowerCase(sheetName)) {
            part = candidate;
            sheet.name = name;
        }
    });
    if (sheet.sheetNames.empty() || (part.isEmpty() && sheetName.empty()))
        damagedWorkbook();
    if (part.isEmpty())
        throw InputError(
            phrase("there is no sheet \"{}\". Its sheets are: {}.", excerpt(sheetName), join(sheet.sheetNames)));
    sheet.rows = readCells(archive, part, from1904);
    return sheet;
}

} // namespace mgs
