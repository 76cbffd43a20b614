#include "core/base/files.h"
#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/xlsx.h"

#include <QRegularExpression>

#include <xlsxwriter.h>

#include <cmath>

namespace mgs {
namespace {

void expectWritten(lxw_error error) {
    if (error == LXW_ERROR_WORKSHEET_INDEX_OUT_OF_RANGE || error == LXW_ERROR_MAX_STRING_LENGTH_EXCEEDED)
        throw InputError(phrase("A table or a cell is larger than a workbook allows. Export it as CSV instead."));
    if (error != LXW_NO_ERROR)
        throw std::runtime_error(lxw_strerror(error));
}

class WorkbookWriter {
public:
    explicit WorkbookWriter(const std::string& path) : book_(workbook_new(path.c_str()), lxw_workbook_free) {
        if (!book_)
            throw std::bad_alloc();
        title_ = format("", true);
        format_set_font_size(title_, 13);
        heading_ = format("", true);
        numberHeading_ = format("", true);
        note_ = format("", false);
        for (lxw_format* each : {heading_, numberHeading_})
            format_set_bg_color(each, 0xdcebf9);
        for (lxw_format* each : {heading_, numberHeading_, note_}) {
            format_set_text_wrap(each);
            format_set_align(each, LXW_ALIGN_VERTICAL_TOP);
        }
        format_set_align(numberHeading_, LXW_ALIGN_RIGHT);
        for (lxw_format* each : {text_ = format("", false), totalText_ = format("", true), heading_})
            format_set_indent(each, 1);
        format_set_text_wrap(text_);
    }

    void add(const OutputSheet& content) {
        const std::string wanted =
            QString::fromStdString(content.name).remove(QRegularExpression(R"([\[\]:*?/\\'])")).left(27).toStdString();
        names_.push_back(unusedName(wanted.empty() ? "Sheet" : wanted, names_));
        lxw_worksheet* sheet = workbook_add_worksheet(book_.get(), names_.back().c_str());
        if (sheet == nullptr)
            throw std::runtime_error("a sheet could not be named");
        std::vector<size_t> widths;
        lxw_row_t row = 0;
        std::vector<std::pair<lxw_row_t, std::string>> notes;
        for (const Table& table : content.tables) {
            if (!table.title.empty())
                expectWritten(worksheet_write_string(sheet, row++, 0, table.title.c_str(), title_));
            if (!table.columns.empty())
                addTable(sheet, table, row, widths);
            if (!table.note.empty())
                notes.emplace_back(row++, table.note);
            ++row;
        }
        if (content.tables.size() == 1)
            worksheet_freeze_panes(sheet, content.tables.front().title.empty() ? 1 : 2, 1);
        // A paragraph spans about a page's width. Merged cells do not grow to fit, so its height is worked out.
        double pageWidth = 0;
        lxw_col_t spanned = 0;
        for (size_t column = 0; column < std::max<size_t>(widths.size(), 7); ++column) {
            const double width =
                std::clamp(column < widths.size() ? static_cast<double>(widths[column]) + 4 : 0, 13.0, 50.0);
            worksheet_set_column(sheet, column, column, width, nullptr);
            if (pageWidth < 90) {
                pageWidth += width;
                spanned = column;
            }
        }
        for (const auto& [at, text] : notes) {
            expectWritten(worksheet_merge_range(sheet, at, 0, at, spanned, "", note_));
            expectWritten(worksheet_write_string(sheet, at, 0, text.c_str(), note_));
            double lines = 0;
            for (const std::string& line : split(text, '\n'))
                lines += 1 + std::floor(static_cast<double>(line.size()) / pageWidth);
            worksheet_set_row(sheet, at, std::min(409.0, 15 * lines), nullptr);
        }
        worksheet_set_landscape(sheet);
        worksheet_fit_to_pages(sheet, 1, 0);
    }

    void close() { expectWritten(workbook_close(book_.release())); }

private:
    lxw_format* format(const std::string& pattern, bool bold) {
        lxw_format* made = workbook_add_format(book_.get());
        if (!pattern.empty())
            format_set_num_format(made, pattern.c_str());
        if (bold)
            format_set_bold(made);
        return made;
    }

    lxw_format* shared(const std::string& pattern, bool bold) {
        lxw_format*& known = formats_[{pattern, bold}];
        return known != nullptr ? known : known = format(pattern, bold);
    }

    /// A row does not grow by itself in every spreadsheet program.
    static void fitRow(lxw_worksheet* sheet, lxw_row_t row, size_t letters, size_t lettersALine) {
        if (const size_t lines = (letters + lettersALine - 1) / lettersALine; lines > 1)
            worksheet_set_row(sheet, row, std::min(409.0, 15.0 * static_cast<double>(lines)), nullptr);
    }

    void addTable(lxw_worksheet* sheet, const Table& table, lxw_row_t& row, std::vector<size_t>& widths) {
        if (table.columns.size() > LXW_COL_MAX)
            expectWritten(LXW_ERROR_WORKSHEET_INDEX_OUT_OF_RANGE);
        widths.resize(std::max(widths.size(), table.columns.size()));
        std::vector<std::string> patterns;
        size_t longest = 0;
        for (size_t column = 0; column < table.columns.size(); ++column) {
            const std::string& title = table.columns[column].title;
            const int decimals = table.columns[column].decimals;
            patterns.push_back(decimals < 0 ? "" : decimals == 0 ? "#,##0" : "#,##0." + std::string(decimals, '0'));
            widths[column] = std::max(widths[column], std::min<size_t>(title.size(), 24));
            longest = std::max(longest, title.size());
            expectWritten(
                worksheet_write_string(sheet, row, column, title.c_str(),
                                       table.isNumeric(static_cast<int>(column)) ? numberHeading_ : heading_));
        }
        fitRow(sheet, row, longest, 24);
        for (const std::vector<Cell>& cells : table.rows) {
            longest = 0;
            const bool bold = table.endsInTotal && &cells == &table.rows.back();
            ++row;
            for (size_t column = 0; column < cells.size(); ++column) {
                if (const auto* number = std::get_if<double>(&cells[column])) {
                    expectWritten(worksheet_write_number(
                        sheet, row, column, *number,
                        shared(patterns[column].empty() && std::abs(*number) >= 1e4 && *number == std::round(*number)
                                   ? "#,##0"
                                   : patterns[column],
                               bold)));
                } else if (const auto* moment = std::get_if<Moment>(&cells[column])) {
                    widths[column] = std::max<size_t>(widths[column], 16);
                    expectWritten(worksheet_write_number(sheet, row, column,
                                                         static_cast<double>(moment->wallClock) / secondsPerDay + 25569,
                                                         shared("yyyy-mm-dd hh:mm", bold)));
                } else if (const auto* text = std::get_if<std::string>(&cells[column])) {
                    widths[column] = std::max(widths[column], text->size());
                    fitRow(sheet, row, longest = std::max(longest, text->size()), 48);
                    expectWritten(worksheet_write_string(sheet, row, column, text->c_str(), bold ? totalText_ : text_));
                }
            }
        }
        ++row;
    }

    std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book_;
    lxw_format* title_;
    lxw_format* heading_;
    lxw_format* numberHeading_;
    lxw_format* note_;
    lxw_format* text_;
    lxw_format* totalText_;
    std::map<std::pair<std::string, bool>, lxw_format*> formats_;
    std::vector<std::string> names_;
};

} // namespace

void writeXlsx(const std::vector<OutputSheet>& sheets, const std::string& path) {
    replaceFile(path, [&](const std::string& scratchPath) {
        WorkbookWriter writer(scratchPath);
        for (const OutputSheet& sheet : sheets)
            writer.add(sheet);
        writer.close();
    });
}

} // namespace mgs
