#include "ui/report/report.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/exchange/value_text.h"
#include "core/exchange/xlsx.h"
#include "core/model/tariff_calendar.h"
#include "core/scheduling/explain/shedding.h"
#include "core/studies/kinds/comparison.h"
#include "core/studies/planning/finance_tables.h"
#include "core/summary/carrier_tables.h"
#include "core/summary/data_origins.h"
#include "core/summary/flexible_tables.h"
#include "core/summary/form_words.h"
#include "core/summary/fuel_tanks.h"
#include "core/summary/result_tables.h"
#include "core/summary/tariff_tables.h"
#include "core/verification/indicators.h"
#include "ui/diagram/diagram_painter.h"
#include "ui/report/assumptions.h"
#include "ui/results/input_charts.h"
#include "ui/results/result_charts.h"
#include "ui/studies/study_view.h"
#include "ui/style/widgets.h"

#include <QBuffer>
#include <QDate>
#include <QImageReader>

namespace mgs::ui {
namespace {

void addInputChapters(Report& report, const Case& site) {
    report.chapters.push_back(
        {"assumptions", phrase("Assumptions"), [site] { return withoutEmpty(assumptionBlocks(site)); }});
    report.chapters.push_back({"network", phrase("Network"), [site] {
                                   Blocks blocks{diagramPicture(site)};
                                   addAssetTables(site, section("lines"), blocks);
                                   return blocks;
                               }});
}

/// A study that recommends one run goes on to describe that run's plant and year.
void addFeaturedChapters(Report& report, const std::shared_ptr<const Result>& result) {
    report.chapters.push_back(
        {"design",
         result->inputs.time.hours() >= 360 * 24
             ? phrase("The plant and its first year")
             : phrase("The plant over {}", describeDuration(result->inputs.time.hours())),
         [result] {
             return withoutEmpty({caseFigures(result->inputs), diagramPicture(result->inputs), headlineFigures(*result),
                                  unitTable(*result), converterTable(*result), fuelTable(*result), tankChart(*result),
                                  tankTable(*result), storageTable(*result), flexibilityTable(*result),
                                  vehicleTable(*result), chargeTable(*result)});
         }});
    std::vector<std::string> wanted{"year"};
    for (const Carrier carrier : furtherCarriersOf(result->inputs))
        wanted.emplace_back(keyOf(carrier));
    for (const Chapter& chapter : resultChapters(result))
        if (contains(wanted, chapter.key) || (chapter.key == "schedule" && result->inputs.time.hours() < 15 * 24))
            report.chapters.push_back(chapter);
    report.chapters.push_back(
        {"assumptions", phrase("Assumptions"), [result] { return withoutEmpty(assumptionBlocks(result->inputs)); }});
}

/// Such as "120 kWh", or "120 kWh of electricity and 80 kWh of heat".
std::string describeServed(const Result& result) {
    const Accounts& accounts = result.accounts;
    if (isAllElectric(result.inputs))
        return formatFixed(accounts.servedKwh, 0) + " kWh";
    std::vector<std::string> parts;
    for (const Carrier form : energyFormsOf(result.inputs))
        if (const double kwh = isElectric(form) ? accounts.servedKwh : accounts.of(form).servedKwh; kwh > 0)
            parts.push_back(phrase("{} kWh of {}", formatFixed(kwh, 0), energyNounOf(form)));
    if (parts.size() < 2)
        return parts.empty() ? "0 kWh" : parts.front();
    return phrase("{} and {}", join({parts.begin(), parts.end() - 1}), parts.back());
}

std::string describeShedding(const Result& result) {
    std::vector<std::string> sentences;
    if (result.lossOfLoadHours > 0)
        sentences.push_back(phrase("Load is shed for {} h, and {} kWh is not supplied.",
                                   formatNumber(result.lossOfLoadHours), formatFixed(result.accounts.unservedKwh, 1)));
    for (const Carrier form : energyFormsOf(result.inputs))
        if (const double kwh = result.accounts.of(form).unservedKwh; !isElectric(form) && kwh > 1e-3)
            sentences.push_back(phrase("{} kWh of {} is not supplied.", formatFixed(kwh, 1), energyNounOf(form)));
    return sentences.empty() ? phrase("No load is shed.") : join(sentences, " ");
}

std::string narrative(const Result& result) {
    const Accounts& accounts = result.accounts;
    const auto& kinds = costKinds();
    const CostKind& largest =
        *std::max_element(kinds.begin(), kinds.end(), [&](const CostKind& left, const CostKind& right) {
            return accounts.costs.*left.amount < accounts.costs.*right.amount;
        });
    std::string text = phrase("Over {}, the microgrid serves {} at an operating cost of {} {}.",
                              describeDuration(result.inputs.time.hours()), describeServed(result),
                              formatFixed(accounts.totalCost, 2), result.inputs.currency);
    if (const OptionalNumber gridOnly = gridOnlyCost(result.inputs);
        gridOnly &&
        !(result.inputs.generators.empty() && result.inputs.renewables.empty() && result.inputs.storage.empty()))
        text += " " + phrase("Buying everything from the grid would cost {} {}.", formatFixed(*gridOnly, 2),
                             result.inputs.currency);
    else if (accounts.costs.*largest.amount > 0)
        text += " " + phrase("The largest item is {}, at {} {}.", lowerCase(largest.label),
                             formatFixed(accounts.costs.*largest.amount, 2), result.inputs.currency);
    if (hasCapitalCosts(result.inputs))
        text += " " + phrase("Investment, replacements and fixed O&M are not in these figures.");
    return text + " " + describeShedding(result);
}

std::string checkDescription() {
    return phrase("Each schedule was tested against every rule of its case, and its cost recomputed, by a checker that "
                  "states the rules apart from the optimisation model. The two share the reading of the inputs, the "
                  "calendar and the AC power flow. "
                  "The gap is the most by which a better schedule of the whole horizon could undercut it.");
}

std::string today() {
    return formatTime(QDate(1970, 1, 1).daysTo(QDate::currentDate()) * secondsPerDay, "d MMMM yyyy");
}

void writeWorkbook(const Report& report, const std::string& path) {
    constexpr size_t sheetRows = 1'048'000;
    constexpr size_t sheetColumns = 16'000;
    if (report.dataRows > sheetRows || report.dataColumns > sheetColumns ||
        report.dataRows * report.dataColumns > limits::tableCells)
        throw InputError(phrase("{}: {} steps of {} values are more than a workbook holds. Write a PDF or HTML report, "
                                "or CSV with mgs solve --out.",
                                path, report.dataRows, report.dataColumns));
    std::vector<OutputSheet> sheets;
    for (const Chapter& chapter : report.chapters) {
        OutputSheet sheet{chapter.title, {}};
        if (sheets.empty())
            sheet.tables.push_back({.title = report.title, .note = report.subtitle + "\n" + report.byline()});
        for (const Block& block : chapter.make()) {
            if (const auto* table = std::get_if<Table>(&block))
                sheet.tables.push_back(*table);
            if (const auto* chart = std::get_if<ChartSpec>(&block); chart != nullptr && chart->flows)
                sheet.tables.push_back(dataOf(*chart));
            if (const auto* text = std::get_if<std::string>(&block))
                sheet.tables.push_back({.title = "", .note = *text});
            if (const auto* statement = std::get_if<Statement>(&block))
                sheet.tables.push_back({.title = "", .note = statement->text});
            const auto* figures = std::get_if<std::vector<Figure>>(&block);
            if (figures == nullptr)
                continue;
            Table& table = sheet.tables.emplace_back(
                Table{"", {{phrase("Figure")}, {phrase("Value")}, {phrase("Unit")}, {phrase("Detail")}}});
            for (const Figure& figure : *figures) {
                const OptionalNumber number = parseLocalNumber(figure.value, DecimalMark::Point);
                table.rows.push_back(
                    {figure.label, number ? Cell(*number) : Cell(figure.value), figure.unit, figure.detail});
            }
        }
        // Charts have no place in the workbook, and a chapter of charts and captions leaves nothing.
        if (std::any_of(sheet.tables.begin(), sheet.tables.end(),
                        [](const Table& table) { return !table.rows.empty(); }))
            sheets.push_back(std::move(sheet));
    }
    for (const Table& table : report.data ? report.data() : std::vector<Table>())
        sheets.push_back({table.title, {table}});
    writeXlsx(sheets, path);
}

} // namespace

std::string Report::byline() const {
    std::vector<std::string> parts{client.empty() ? "" : phrase("Prepared for {}", client), author, date};
    std::erase(parts, "");
    return join(parts, " · ");
}

QImage readLogo(const std::string& path) {
    constexpr QSize largest(900, 280);
    QByteArray bytes = QByteArray::fromStdString(readFile(path));
    QBuffer buffer(&bytes);
    QImageReader reader(&buffer);
    reader.setAutoTransform(true);
    if (reader.format() == "svg")
        reader.setScaledSize(reader.size().scaled(largest, Qt::KeepAspectRatio));
    const QImage logo = reader.read();
    if (logo.isNull())
        throw InputError(phrase("{}: it cannot be read as a picture. Choose a PNG, JPEG or SVG file.", path));
    return logo.size().boundedTo(largest) == logo.size()
               ? logo
               : logo.scaled(largest, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

void Report::keepOnly(const std::vector<std::string>& keys) {
    std::vector<std::string> known;
    for (const Chapter& chapter : chapters)
        known.push_back(chapter.key);
    for (const std::string& key : keys)
        if (!contains(known, key))
            throw InputError(
                phrase("This report has no section \"{}\". Its sections are: {}.", excerpt(key), join(known)));
    if (keys.empty())
        throw InputError(phrase("A report needs at least one section. Choose some."));
    std::erase_if(chapters, [&](const Chapter& chapter) { return !contains(keys, chapter.key); });
}

Report reportOf(const std::shared_ptr<const Result>& result) {
    if (!result->isWhole())
        throw InputError(
            phrase("There is no checked schedule of the whole horizon to report on. {}", verdictOf(*result)));
    const Case& site = result->inputs;
    Report report{
        site.name.empty() ? phrase("Microgrid schedule") : site.name, describeHorizon(site.time), {}, today()};
    report.dataRows = site.time.steps;
    forEachArray(result->schedule, [&](const ArrayName&, const Values&) { ++report.dataColumns; });
    report.chapters.push_back({"summary", phrase("Summary"), [result] {
                                   Blocks blocks{Statement{narrative(*result)}, headlineFigures(*result),
                                                 gridFigures(*result),
                                                 trimmed(verdictOf(*result) + " " + syntheticDataNote(result->inputs))};
                                   for (const Issue& issue : result->issues())
                                       if (issue.severity != Severity::Note)
                                           blocks.emplace_back(Statement{inFormWords(issue.message), true});
                                   if (opensOnLongView(result->inputs))
                                       blocks.insert(blocks.end(), {monthlyEnergyChart(*result), flowChart(*result)});
                                   else
                                       blocks.emplace_back(dispatchChart(*result));
                                   return withoutEmpty(std::move(blocks));
                               }});
    addInputChapters(report, site);
    for (Chapter chapter : resultChapters(result)) {
        // The AC check is the engineer's own test, not part of a lossless study's findings.
        if (chapter.key == "ac-check")
            continue;
        if (chapter.key == "year" && opensOnLongView(site))
            chapter.make = [make = chapter.make] {
                // Its first two charts are in the summary.
                Blocks blocks = make();
                blocks.erase(blocks.begin(), blocks.begin() + std::min(2, countOf(blocks)));
                return blocks;
            };
        if (chapter.key == "flows")
            chapter.title = phrase("Power flows");
        if (chapter.key == "solver")
            chapter = {"solver", phrase("Solver and verification"), [make = chapter.make] {
                           Blocks blocks = make();
                           std::get<Table>(blocks.front()).title.clear();
                           blocks.insert(blocks.begin(), checkDescription());
                           return blocks;
                       }};
        report.chapters.push_back(std::move(chapter));
    }
    report.data = [result] {
        Table steps = scheduleTable(*result);
        steps.title = phrase("Step by step");
        return std::vector{steps};
    };
    return report;
}

Report reportOf(const Study& study) {
    const auto shared = std::make_shared<const Study>(study);
    const bool comparison = &study.kind() == &CaseComparison::kind();
    Report report{comparison || study.base().name.empty() || !study.name.empty()
                      ? study.title()
                      : phrase("{}: {}", study.title(), study.base().name),
                  (comparison || study.name.empty() || study.base().name.empty() ? "" : study.base().name + ": ") +
                      describeHorizon(study.base().time),
                  {},
                  today()};
    report.chapters.push_back({"summary", phrase("Summary"), [shared] {
                                   StudySummary summary = summarise(*shared);
                                   summary.notes.push_back(syntheticDataNote(shared->base()));
                                   return studyBlocks(*shared, summary);
                               }});
    const std::optional<int> featuredRun = summarise(study).featuredRun;
    const std::shared_ptr<const Result> featured = featuredRun ? study.load(*featuredRun) : nullptr;
    if (featured)
        addFeaturedChapters(report, featured);
    else if (study.defect.empty())
        addInputChapters(report, study.base());
    if (comparison && study.defect.empty())
        report.chapters[1].title = phrase("Assumptions of the first case");
    if (study.defect.empty() && std::any_of(study.cases.begin(), study.cases.end(), hasTariff))
        report.chapters.push_back({"tariff", phrase("Tariffs"), [shared] {
                                       Blocks blocks;
                                       std::vector<Tariff> shown;
                                       for (Case site : shared->cases) {
                                           std::erase_if(site.grids, [&](const Grid& connection) {
                                               return contains(shown, connection.tariff);
                                           });
                                           for (const Grid& connection : site.grids)
                                               shown.push_back(connection.tariff);
                                           for (Block& block : tariffBlocks(site))
                                               blocks.push_back(std::move(block));
                                       }
                                       return withoutEmpty(std::move(blocks));
                                   }});
    if (study.ended(0) != nullptr && study.ended(0)->outcome == Outcome::Simulated)
        return report;
    report.chapters.push_back(
        {"solver", phrase("Solver and verification"), [shared] {
             int verified = 0;
             double widest = 0;
             for (const auto& [run, result] : shared->runs) {
                 verified += result.summary().isWhole() ? 1 : 0;
                 widest = std::max(widest, result.summary().isWhole() ? result.summary().gap.value_or(0) : 0);
             }
             return Blocks{checkDescription() + " " +
                           phrase("Runs that passed the check, and on which the figures rest: {}. The widest gap that "
                                  "is known is {}.",
                                  verified, formatPercent(widest, 2)) +
                           (verified < countOf(shared->runs)
                                ? " " + phrase("Runs that are left out, as the summary explains: {}.",
                                               countOf(shared->runs) - verified)
                                : "")};
         }});
    return report;
}

void writeReport(const Report& report, const std::string& path) {
    const std::string extension = extensionOf(path);
    if (extension == "pdf")
        writeFile(path, reportToPdf(report).toStdString());
    else if (extension == "html" || extension == "htm")
        writeFile(path, reportToHtml(report));
    else if (extension == "xlsx")
        writeWorkbook(report, path);
    else
        throw InputError(phrase("{}: the name must end in .pdf, .html or .xlsx.", path));
}

} // namespace mgs::ui
