#include "app/cli/command.h"
#include "core/base/files.h"
#include "core/base/text.h"
#include "core/exchange/asset_table.h"
#include "core/exchange/result_json.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/series/review.h"
#include "core/exchange/series/weather.h"
#include "core/model/synthetic.h"
#include "core/model/validation.h"
#include "core/studies/kinds/sweep.h"

namespace mgs::cli {
namespace {

/// A flag whose words stand for the values of an enumeration, in order. The first is the default.
template <class Enumeration>
struct Choice {
    std::vector<std::string> words;
    std::string chosen = words.front();

    void declare(const Command& command, const std::string& name, const std::string& help) {
        command.choice(name, chosen, words, help);
    }
    Enumeration value() const { return static_cast<Enumeration>(positionOf(words, chosen)); }
};

struct ReadArguments {
    std::string path;
    ReadOptions options;
    Choice<int> separator{{"auto", "tab", "semicolon", "comma", "bar", "space", "none"}};
    Choice<DecimalMark> decimal{{"auto", "point", "comma"}};
    Choice<DateOrder> dateOrder{{"auto", "dmy", "mdy"}};
    Choice<StampMarks> stamps{{"auto", "start", "end"}};
    Choice<Register> isRegister{{"auto", "yes", "no"}};
    Choice<int> weather{{"none", "pv", "wind"}};
    PvArray array;
    Turbine turbine;
    std::string powerCurve;

    void declare(const Command& command) {
        command.text("FILE", path, phrase("A CSV, TSV, text, XLSX, EPW, SRW, NEM12 or Green Button file"));
        command.text("--column", options.column, phrase("Its name or number"));
        command.text("--channel", options.channel,
                     phrase("One of several series that share the rows; consumption if not given"));
        isRegister.declare(command, "--register", phrase("Whether the values are a meter's running total"));
        command.text("--sheet", options.sheet, phrase("The fullest if not given"));
        separator.declare(command, "--separator", phrase("Between the columns"));
        command.integer("--first-row", options.firstRow, 1, phrase("The first row of data"));
        decimal.declare(command, "--decimal", phrase("The decimal mark"));
        dateOrder.declare(command, "--date-order", phrase("Day or month first"));
        stamps.declare(command, "--stamps", phrase("Which end of its step a stamp marks"));
        command.text("--time-zone", options.timeZone,
                     phrase("The file's IANA zone; the case's clock if neither this nor the file says"));
        command.integer("--step-minutes", options.stepMinutes, 1,
                        phrase("For a file with no times, or with uneven ones"));
        command.text("--unit", options.unit,
                     phrase("W, kW, MW, Wh, kWh or MWh (a step), /kWh, /MWh, ct/kWh, %, or 1; also kBtu/h, MMBtu/h, "
                            "kBtu, MMBtu, therm, ton (of cooling) and kg/h (of hydrogen)"));
        weather.declare(command, "--weather", phrase("Turn weather into the availability of PV or wind"));
        command.number("--latitude", array.site.latitude, -90, 90,
                       phrase("PV: degrees north, if the file does not say"));
        command.number("--longitude", array.site.longitude, -180, 180,
                       phrase("PV: degrees east, if the file does not say"));
        command.number("--tilt", array.tiltDegrees, 0, 90,
                       phrase("PV: degrees from horizontal; the latitude, up to 35, if not given"));
        command.number("--azimuth", array.azimuthDegrees, 0, 360,
                       phrase("PV: degrees from north; towards the equator if not given"));
        command.number("--losses", array.losses, 0, 1, phrase("PV: system losses, as a fraction"));
        command.number("--measured-height", turbine.measuredAtMetres, 0.1, 1000,
                       phrase("Wind: metres; as the file says, or 10, if not given"));
        command.number("--hub-height", turbine.hubMetres, 0.1, 1000, phrase("Wind: metres"));
        command.text("--power-curve", powerCurve, phrase("Wind: speeds and outputs, as in \"3:0;12:100;25:100\""));
    }

    Timeline read() {
        if (separator.value() > 0)
            options.separator = separatorChoices[separator.value() - 1];
        options.decimalMark = decimal.value();
        options.dateOrder = dateOrder.value();
        options.stampMarks = stamps.value();
        options.isRegister = isRegister.value();
        if (!powerCurve.empty())
            turbine.curve = parsePowerCurve(powerCurve);
        const DataTable table = readTable(readFile(path), path, options);
        return weather.chosen == "pv"     ? pvAvailability(table, options, array)
               : weather.chosen == "wind" ? windAvailability(table, options, turbine)
                                          : readTimeline(table, options);
    }
};

void printTimeline(const Timeline& line, bool json) {
    const Values present = withoutGaps(line.values);
    const std::vector<Span> missing = gapsIn(line.values);
    const Time time = line.time();
    const Calendar calendar(time);
    Json gaps = Json::array();
    for (const Span gap : missing)
        gaps.push_back({{"start", formatTime(calendar.local(gap.begin), "yyyy-MM-ddTHH:mm")}, {"steps", gap.size()}});
    if (json)
        return print(prettyJson({{"column", line.column},
                                 {"unit", line.unit.empty() ? Json() : Json(line.unit)},
                                 {"step_minutes", line.stepMinutes},
                                 {"count", present.size()},
                                 {"sum", sumOf(present)},
                                 {"max", maxOf(present)},
                                 {"min", minOf(present)},
                                 {"start", line.clock == Clock::None ? Json() : Json(time.start)},
                                 {"time_zone", line.clock == Clock::Utc ? Json(line.zone) : Json()},
                                 {"typical_year", line.isTypicalYear},
                                 {"channel", line.channel.empty() ? Json() : Json(line.channel)},
                                 {"channels", line.channels},
                                 {"gaps", gaps},
                                 {"notes", line.notes}}));
    print(phrase("Column: {}", line.column) + "\n" +
          toText({{phrase("Values"), std::to_string(present.size()), "",
                   line.clock == Clock::None
                       ? ""
                       : phrase("from {}", time.start) + (line.clock == Clock::Utc ? " " + line.zone : "")},
                  {phrase("Step"), std::to_string(line.stepMinutes), "min"},
                  {phrase("Sum"), formatFixed(sumOf(present), 3), line.unit},
                  {phrase("Minimum"), formatNumber(minOf(present)), line.unit},
                  {phrase("Maximum"), formatNumber(maxOf(present)), line.unit},
                  {phrase("Missing"), std::to_string(line.values.size() - present.size()), "",
                   gaps.empty() ? "" : phrase("first in {}", calendar.describe(missing.front()))}}));
    for (const std::string& note : line.notes)
        print(note + "\n");
}

void printReview(const Review& review, bool withDay, bool json) {
    if (json)
        return print(prettyJson({{"mean_day", review.meanDay}, {"issues", issuesToJson(review.warnings)}}));
    print(toText(review.figures));
    Table day{phrase("Mean day"), {{phrase("Hour")}, {phrase("Value"), 3}}};
    for (int hour = 0; withDay && hour < countOf(review.meanDay); ++hour)
        day.rows.push_back({fmt::format("{:02}:00", hour), review.meanDay[hour]});
    print(day);
}

/// Where a new series goes.
struct Destination {
    std::string address;
    std::string profile;

    void declare(const Command& command) {
        command.text("--to", address, phrase("The field that is to use it, as in loads.Village.power_kw"));
        command.text("--profile", profile, phrase("The new profile's name"));
    }
    std::optional<FieldAddress> target(const Case& site) const {
        return address.empty() ? std::nullopt : std::optional(resolveAddress(site, address));
    }
};

void addImport(const Command& program) {
    struct Flags {
        CaseArguments input;
        ReadArguments file;
        Destination destination;
        FitOptions fit;
        bool dryRun = false;
        Choice<Alignment> align{{"auto", "date", "month-day", "first-step"}};
        Choice<GapFill> fill{{"none", "linear", "previous-day", "zero"}};
    };
    const auto flags = std::make_shared<Flags>();
    const Command command = program.subcommand("import", phrase("Put a series from a file into a case"));
    flags->input.declare(command);
    flags->input.declareOut(command);
    flags->destination.declare(command);
    flags->align.declare(command, "--align", phrase("How the file's times meet the case's"));
    flags->fill.declare(command, "--fill", phrase("How gaps are filled"));
    command.flag("--adopt-calendar", flags->fit.adoptsCalendar,
                 phrase("Give the case the file's start, step and length"));
    command.number("--rated-kw", flags->fit.ratedKw, 1e-9, 1e12,
                   phrase("Power that counts as an availability of 1; the asset's rating if not given"));
    command.flag("--dry-run", flags->dryRun, phrase("Show the figures and a mean day, and change nothing"));
    flags->file.declare(command);
    command.runs([flags] {
        flags->input.open(!flags->dryRun);
        Case& site = flags->input.entry().inputs;
        const std::optional<FieldAddress> target = flags->destination.target(site);
        flags->file.array = arrayFor(flags->file.array, site, target);
        const Timeline line = flags->file.read();
        for (const std::string& note : line.notes)
            printIssues({{Severity::Note, note}});
        if (line.unit.empty())
            printIssues(
                {{Severity::Warning,
                  phrase("The file names no unit, so its values are taken as they are. Give one with --unit.")}});
        flags->fit.alignment = flags->align.value();
        flags->fit.gapFill = flags->fill.value();
        const std::string name =
            importSeries(site, line, flags->fit, target,
                         flags->destination.profile.empty() ? stemOf(flags->file.path) : flags->destination.profile);
        const Review review = reviewProfile(site, name, target);
        printIssues(review.warnings);
        if (flags->dryRun || !flags->input.json)
            printReview(review, flags->dryRun, flags->input.json);
        if (!flags->dryRun)
            flags->input.save();
        return Done;
    });
}

void addShape(const Command& program) {
    struct Flags {
        CaseArguments input;
        Destination destination;
        Choice<LoadShape> shape{keysOf(loadShapeNames())};
        double dailyKwh = 500;
        std::string monthlyKwh;
    };
    const auto flags = std::make_shared<Flags>();
    const Command command =
        program.subcommand("shape", phrase("Make a synthetic load profile from a shape and a daily energy"));
    flags->input.declare(command);
    flags->input.declareOut(command);
    flags->destination.declare(command);
    flags->shape.declare(command, "--shape", phrase("The kind of customer"));
    command.number("--daily-kwh", flags->dailyKwh, 0, 1e10, phrase("The mean day's energy"));
    command.text("--monthly-kwh", flags->monthlyKwh,
                 phrase("Instead, the energy on twelve bills from January, as in 900,850,…"));
    command.runs([flags] {
        if (!isValid(flags->input.open(true).time))
            throwIfErrors(validate(flags->input.entry().inputs), flags->input.path);
        Case& site = flags->input.entry().inputs;
        embedProfile(site,
                     flags->destination.profile.empty() ? syntheticLoadName(flags->shape.value())
                                                        : flags->destination.profile,
                     flags->monthlyKwh.empty()
                         ? syntheticLoad(flags->shape.value(), flags->dailyKwh, site.time)
                         : syntheticLoad(flags->shape.value(), parseValueList(flags->monthlyKwh), site.time),
                     flags->destination.target(site));
        flags->input.save();
        return Done;
    });
}

void addAssets(const Command& program) {
    struct Flags {
        CaseArguments input;
        std::string kind, from, to, sheet;
    };
    const auto flags = std::make_shared<Flags>();
    std::vector<const Section*> lists;
    std::vector<std::string> kinds;
    for (const Section& owner : sections())
        if (owner.isList)
            kinds.push_back(lists.emplace_back(&owner)->key);
    const Command command = program.subcommand("assets", phrase("Export or import tables of assets, as CSV or XLSX"));
    flags->input.declare(command);
    flags->input.declareOut(command);
    command.choice("--kind", flags->kind, kinds, phrase("Which table; an exported workbook has them all if not given"));
    command.text("--export", flags->to, phrase("The file to write"));
    command.text("--import", flags->from, phrase("The file to read: known ids are changed, and new ones added"));
    command.text("--sheet", flags->sheet, phrase("The sheet to read; the one named after the kind if not given"));
    command.runs([flags, lists] {
        if (flags->from.empty() == flags->to.empty() || (flags->kind.empty() && flags->to.empty()))
            throw InputError(phrase("Give either --export FILE, or --import FILE with --kind."));
        const Case& site = flags->input.open(flags->to.empty());
        if (flags->to.empty()) {
            printIssues(importAssets(flags->input.entry().inputs, section(flags->kind), readFile(flags->from),
                                     flags->from, flags->sheet));
            flags->input.save();
        } else {
            exportAssets(site, flags->kind.empty() ? lists : std::vector{&section(flags->kind)}, flags->to);
            printWritten(flags->to, flags->input.json);
        }
        return Done;
    });
}

} // namespace

void addDataCommands(const Command& program) {
    const auto file = std::make_shared<ReadArguments>();
    const auto json = std::make_shared<bool>();
    const Command command = program.subcommand("series", phrase("Show how a table file is read"));
    file->declare(command);
    command.flag("--json", *json, phrase("Print JSON instead of tables"));
    command.runs([file, json] {
        printTimeline(file->read(), *json);
        return Done;
    });
    addImport(program);
    addShape(program);
    addAssets(program);
}

} // namespace mgs::cli
