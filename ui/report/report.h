#pragma once

#include "core/studies/study.h"
#include "ui/results/chapter.h"

namespace mgs::ui {

struct Report {
    std::string title;
    std::string subtitle;
    std::string author{};
    std::string date{};
    std::vector<Chapter> chapters{};
    std::function<std::vector<Table>()> data{}; ///< Too long for a page: each gets a sheet of a workbook.
    size_t dataRows = 0, dataColumns = 0;       ///< Of its largest table, known before that is made.

    /// Throws InputError for a key that it does not have.
    void keepOnly(const std::vector<std::string>& keys);
};

/// Throws InputError unless the result covers the whole horizon and passed the check.
Report reportOf(const std::shared_ptr<const Result>& result);
Report reportOf(const Study& study);

/// PDF, HTML or XLSX, by the extension. Throws InputError, leaving any old file as it was.
void writeReport(const Report& report, const std::string& path);

QByteArray reportToPdf(const Report& report);
std::string reportToHtml(const Report& report);

/// Asks for the title, author, sections, format and file, and writes it.
void askAndWriteReport(Report report, QWidget* parent);

} // namespace mgs::ui
