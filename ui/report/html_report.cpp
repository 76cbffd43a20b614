#include "ui/report/report.h"
#include "ui/style/widgets.h"

#include <QBuffer>

namespace mgs::ui {
namespace {

constexpr const char* htmlStyle = R"(
body { font: 15px/1.5 Inter, system-ui, sans-serif; color: #1d2630; max-width: 980px; margin: 40px auto; padding: 0 20px; }
h1 { margin-bottom: 0; } h2 { color: #1769b3; border-bottom: 1px solid #d5dbe1; margin-top: 40px; }
p { white-space: pre-line; } nav a { color: #1769b3; margin-right: 14px; text-decoration: none; }
.muted, small, th { color: #5d6a77; } .alarm { color: #c62f28; } .warning { color: #9a6200; }
.lead { font-size: 17px; font-weight: 500; }
.figures { display: flex; flex-wrap: wrap; gap: 10px; margin: 16px 0; }
.figures div { flex: 1 1 150px; border: 1px solid #d5dbe1; border-radius: 7px; padding: 10px 12px; }
.figures b { font-size: 21px; }
table { border-collapse: collapse; margin: 18px 0 6px; font-size: 13px; }
caption { text-align: left; font-weight: 600; font-size: 14px; padding-bottom: 4px; white-space: nowrap; }
th, td { text-align: left; padding: 4px 12px; border-bottom: 1px solid #e9edf1; } th { font-weight: 500; vertical-align: bottom; }
th:first-child, td:first-child { padding-left: 0; }
.wide { overflow-x: auto; }
small { display: block; }
.logo { float: right; max-width: 220px; max-height: 64px; margin: 0 0 10px 20px; }
nav { display: flex; flex-wrap: wrap; clear: both; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
td.number { white-space: nowrap; } .total { font-weight: 600; }
img { display: block; max-width: 100%; margin: 14px 0; }
)";

std::string escaped(const std::string& text) {
    return qs(printable(text)).toHtmlEscaped().toStdString();
}

std::string htmlOf(const std::string& text) {
    return "<p>" + escaped(text) + "</p>\n";
}

std::string htmlOf(const Statement& statement) {
    return fmt::format("<p class=\"{}\">{}</p>\n", statement.warns ? "warning" : "lead", escaped(statement.text));
}

std::string htmlOf(const std::vector<Figure>& figures) {
    std::string html = "<div class=\"figures\">";
    for (const Figure& figure : figures)
        html += fmt::format(R"(<div><span class="muted">{}</span><br><b class="{}">{}</b> {}<small>{}</small></div>)",
                            escaped(figure.label), figure.alarming ? "alarm" : "", escaped(figure.value),
                            escaped(figure.unit), escaped(figure.detail));
    return html + "</div>\n";
}

std::string htmlOf(const Table& table) {
    std::vector<const char*> classes;
    std::string html = "<div class=\"wide\"><table><caption>" + escaped(table.title) + "</caption>\n<tr>";
    for (int column = 0; column < countOf(table.columns); ++column)
        html += fmt::format("<th{}>{}</th>", classes.emplace_back(table.isNumeric(column) ? " class=\"number\"" : ""),
                            escaped(table.columns[column].title));
    for (int row = 0; row < countOf(table.rows); ++row) {
        html += table.endsInTotal && row + 1 == countOf(table.rows) ? "</tr>\n<tr class=\"total\">" : "</tr>\n<tr>";
        for (int column = 0; column < countOf(table.columns); ++column)
            html += fmt::format("<td{}>{}</td>", classes[column], escaped(table.text(row, column)));
    }
    return html + "</tr></table></div><small>" + escaped(table.note) + "</small>\n";
}

/// As an image of its own, a drawing's ids and styles cannot clash with another's. One of very many shapes is a PNG.
std::string htmlOf(const Picture& picture) {
    constexpr qsizetype mostSvgBytes = 100'000;
    const QByteArray svg = renderSvg(picture);
    QBuffer png;
    const bool isPng =
        svg.size() > mostSvgBytes && renderImage(picture, 144).save(&png, "PNG") && png.size() < svg.size();
    return fmt::format("<img alt=\"{}\" width=\"{}\" src=\"data:image/{};base64,{}\">\n", escaped(picture.title),
                       picture.size.width(), isPng ? "png" : "svg+xml",
                       (isPng ? png.data() : svg).toBase64().toStdString());
}

std::string logoOf(const Report& report) {
    QBuffer png;
    return report.logo.save(&png, "PNG") ? fmt::format(R"(<img class="logo" alt="" src="data:image/png;base64,{}">)",
                                                       png.data().toBase64().toStdString())
                                         : "";
}

std::string htmlOf(const ChartSpec& chart) {
    return htmlOf(pictureOf(chart)) + "<small>" + escaped(chart.note) + "</small>\n";
}

} // namespace

std::string reportToHtml(const Report& report) {
    std::string links;
    std::string body;
    for (const Chapter& chapter : report.chapters) {
        links += fmt::format("<a href=\"#{}\">{}</a> ", chapter.key, escaped(chapter.title));
        body += fmt::format("<h2 id=\"{}\">{}</h2>\n", chapter.key, escaped(chapter.title));
        for (const Block& block : chapter.make())
            body += std::visit([](const auto& content) { return htmlOf(content); }, block);
    }
    return fmt::format("<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\"><meta name=\"viewport\" "
                       "content=\"width=device-width\"><title>{0}</title><style>{1}</style></head>\n"
                       "<body>{6}<h1>{0}</h1><p class=\"muted\">{2}\n{3}</p><nav>{4}</nav>\n{5}</body></html>\n",
                       escaped(report.title), htmlStyle, escaped(report.subtitle), escaped(report.byline()), links,
                       body, logoOf(report));
}

} // namespace mgs::ui
