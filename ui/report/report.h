#pragma once

#include "core/studies/study.h"
#include "ui/results/chapter.h"

#include <QImage>

namespace mgs::ui {

class Document;

struct Report {
    std::string title;
    std::string subtitle;
    std::string author{};
    std::string date{};
    std::vector<Chapter> chapters{};
    std::function<std::vector<Table>()> data{}; ///< Too long for a page: each gets a sheet of a workbook.
    size_t dataRows = 0, dataColumns = 0;       ///< Of its largest table, known before that is made.

    std::string client{};
    QImage logo{};

    /// The client, the author and the date.
    std::string byline() const;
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

/// Throws InputError.
QImage readLogo(const std::string& path);

/// Asks for the title, author, client, logo, sections, format and file, and writes it. The case keeps the client.
void askAndWriteReport(Report report, Document& document, QWidget* parent);

} // namespace mgs::ui
