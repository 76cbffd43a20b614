#include "core/base/files.h"
#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/exchange/xlsx.h"

#include <QRegularExpression>

#include <xlsxwriter.h>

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
        format_set_bg_color(heading_, 0xdcebf9);
        format_set_text_wrap(heading_);
        format_set_align(heading_, LXW_ALIGN_VERTICAL_TOP);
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
        for (const Table& table : content.tables) {
            if (!table.title.empty())
                expectWritten(worksheet_write_string(sheet, row++, 0, table.title.c_str(), title_));
            if (!table.columns.empty())
                addTable(sheet, table, row, widths);
            if (!table.note.empty())
                expectWritten(worksheet_write_string(sheet, row++, 0, table.note.c_str(), nullptr));
            ++row;
        }
        if (content.tables.size() == 1)
            worksheet_freeze_panes(sheet, content.tables.front().title.empty() ? 1 : 2, 1);
        for (size_t column = 0; column < widths.size(); ++column)
            worksheet_set_column(sheet, column, column, std::clamp(static_cast<double>(widths[column]) + 2, 13.0, 50.0),
                                 nullptr);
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

    void addTable(lxw_worksheet* sheet, const Table& table, lxw_row_t& row, std::vector<size_t>& widths) {
        if (table.columns.size() > LXW_COL_MAX)
            expectWritten(LXW_ERROR_WORKSHEET_INDEX_OUT_OF_RANGE);
        widths.resize(std::max(widths.size(), table.columns.size()));
        std::vector<std::string> patterns;
        for (size_t column = 0; column < table.columns.size(); ++column) {
            const auto& [title, decimals] = table.columns[column];
            patterns.push_back(decimals < 0 ? "" : decimals == 0 ? "#,##0" : "#,##0." + std::string(decimals, '0'));
            widths[column] = std::max(widths[column], std::min<size_t>(title.size(), 24));
            expectWritten(worksheet_write_string(sheet, row, column, title.c_str(), heading_));
        }
        for (const std::vector<Cell>& cells : table.rows) {
            const bool bold = table.endsInTotal && &cells == &table.rows.back();
            ++row;
            for (size_t column = 0; column < cells.size(); ++column) {
                if (const auto* number = std::get_if<double>(&cells[column])) {
                    expectWritten(worksheet_write_number(sheet, row, column, *number, shared(patterns[column], bold)));
                } else if (const auto* moment = std::get_if<Moment>(&cells[column])) {
                    widths[column] = std::max<size_t>(widths[column], 16);
                    expectWritten(worksheet_write_number(sheet, row, column,
                                                         static_cast<double>(moment->wallClock) / secondsPerDay + 25569,
                                                         shared("yyyy-mm-dd hh:mm", bold)));
                } else if (const auto* text = std::get_if<std::string>(&cells[column])) {
                    widths[column] = std::max(widths[column], text->size());
                    expectWritten(worksheet_write_string(sheet, row, column, text->c_str(), shared("", bold)));
                }
            }
        }
        ++row;
    }

    std::unique_ptr<lxw_workbook, void (*)(lxw_workbook*)> book_;
    lxw_format* title_;
    lxw_format* heading_;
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
