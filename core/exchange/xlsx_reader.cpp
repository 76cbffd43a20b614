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

enum class Shown { Number, Date, Percent };

/// For each cell style.
std::vector<Shown> stylesOf(Archive& archive) {
    static const QRegularExpression literals(R"("[^"]*"|\[(?![hms]+\])[^\]]*\]|[\\_*].|General)",
                                             QRegularExpression::CaseInsensitiveOption);
    static const QRegularExpression dateLetters("[ymdhs]", QRegularExpression::CaseInsensitiveOption);
    std::map<int, Shown> custom;
    std::vector<Shown> styles;
    bool inCellStyles = false;
    forEachElement(archive.read("xl/styles.xml"), [&](QXmlStreamReader& reader) {
        const int format = attribute(reader, "numFmtId").toInt();
        if (reader.name() == u"numFmt") {
            const QString code = attribute(reader, "formatCode").left(300).remove(literals);
            custom.emplace(format, code.contains(dateLetters) ? Shown::Date
                                   : code.contains('%')       ? Shown::Percent
                                                              : Shown::Number);
        }
        if (reader.name() == u"cellXfs" || reader.name() == u"cellStyleXfs")
            inCellStyles = reader.name() == u"cellXfs";
        const bool builtIn = (format >= 14 && format <= 22) || (format >= 27 && format <= 36) ||
                             (format >= 45 && format <= 47) || (format >= 50 && format <= 58);
        if (reader.name() == u"xf" && inCellStyles)
            styles.push_back(custom.contains(format)       ? custom[format]
                             : builtIn                     ? Shown::Date
                             : format == 9 || format == 10 ? Shown::Percent
                                                           : Shown::Number);
    });
    return styles;
}

std::string numberText(const std::string& stored, Shown shown, bool from1904) {
    const OptionalNumber number = parseNumber(stored);
    if (!number)
        return stored;
    if (shown != Shown::Date || *number < 0 || *number > 2e5) {
        const std::string text = shown == Shown::Percent ? fmt::format("{:.15g}", 100 * *number) : formatExact(*number);
        return text + (contains(text, '.') && decimalMarkOf(text) == DecimalMark::Unknown ? "0" : "") +
               (shown == Shown::Percent ? "%" : "");
    }
    const Seconds seconds = std::llround(*number * 1440) * 60;
    if (*number <= 1)
        return fmt::format("{:02}:{:02}", seconds / 3600, seconds / 60 % 60);
    // Times that were filled down drift from their minute.
    const Seconds exact = std::llround(*number * secondsPerDay);
    const Seconds time = std::abs(exact - seconds) <= 5 ? seconds : exact;
    return formatTime(time - (from1904 ? 24107 : 25569) * secondsPerDay,
                      time % secondsPerDay == 0 ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss");
}

int columnNamed(const QString& reference) {
    int named = 0;
    for (const QChar letter : reference.left(4))
        named = letter >= 'A' && letter <= 'Z' ? named * 26 + letter.unicode() - 'A' + 1 : named;
    return named;
}

/// A cell that is merged downwards holds for each of its rows. One merged across is a title, and stays as it is.
void fillMerged(TextRows& rows, const QString& range, size_t& size) {
    static const QRegularExpression form(R"(^([A-Z]+)(\d+):\1(\d+)$)");
    const QRegularExpressionMatch match = form.match(range);
    const int column = columnNamed(match.captured(1));
    const int first = match.captured(2).toInt();
    if (first < 1 || first > countOf(rows) || column > countOf(rows[first - 1]))
        return;
    for (int row = first; row < std::min(match.captured(3).toInt(), countOf(rows)); ++row) {
        if ((size += column + rows[first - 1][column - 1].size() / 32) > 2 * limits::tableCells)
            damagedWorkbook();
        rows[row].resize(std::max(countOf(rows[row]), column));
        rows[row][column - 1] = rows[first - 1][column - 1];
    }
}

TextRows readCells(Archive& archive, const QString& part, bool from1904) {
    const std::vector<std::string> strings = sharedStrings(archive);
    const std::vector<Shown> styles = stylesOf(archive);
    TextRows rows;
    int row = 0;
    int column = 0;
    size_t size = 0;
    QString type;
    Shown shown = Shown::Number;
    std::vector<QString> merged;
    forEachElement(archive.read(part), [&](QXmlStreamReader& reader) {
        if (reader.name() == u"row") {
            row = std::clamp(attribute(reader, "r").toInt(), row + 1, std::max(row + 1, 4 * limits::steps));
            column = 0;
        } else if (reader.name() == u"c") {
            column = std::max(columnNamed(attribute(reader, "r")), column + 1);
            type = attribute(reader, "t");
            const size_t style = attribute(reader, "s").toUInt();
            shown = style < styles.size() ? styles[style] : Shown::Number;
        } else if (reader.name() == u"mergeCell") {
            merged.push_back(attribute(reader, "ref"));
        } else if ((reader.name() == u"v" || reader.name() == u"t" || reader.name() == u"f") && row > 0 && column > 0) {
            const bool isFormula = reader.name() == u"f";
            std::string text = reader.readElementText().toStdString();
            if (const size_t index = QByteArray::fromStdString(text).toUInt(); type == "s")
                text = index < strings.size() ? strings[index] : "";
            else if (type == "b")
                text = text == "1" ? "true" : "false";
            else if (type.isEmpty() || type == "n")
                text = numberText(text, shown, from1904);
            if (row > 2 * limits::steps || column > limits::tableColumns || size > limits::tableCells)
                throw InputError(phrase("the sheet has more than {} rows, {} columns or {} cells. Remove some.",
                                        2 * limits::steps, limits::tableColumns, limits::tableCells));
            rows.resize(row);
            size += column - rows.back().size() + text.size() / 32;
            rows.back().resize(column);
            std::string& cell = rows.back().back();
            if (isFormula)
                cell = uncalculatedCell;
            else if (cell != uncalculatedCell)
                cell += trimmed(text);
            else if (!text.empty() || type == "str")
                cell = trimmed(text);
        }
    });
    for (const QString& range : merged)
        fillMerged(rows, range, size);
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
