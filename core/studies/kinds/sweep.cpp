#include "core/studies/kinds/sweep.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/exchange/value_text.h"
#include "core/model/editing.h"
#include "core/model/quantities.h"
#include "core/studies/study_summary.h"

namespace mgs {
namespace {

template <class Asset>
double sizeOf(const Asset& asset) {
    return isEquipment(asset) ? asset.size() : 0;
}

template <class AnyCase, class Visit>
void forEachSizedList(AnyCase& site, const Visit& visit) {
    forEachKind(
        [&]<PlantKind Kind>(Kind kind) { visit(std::string(kind.key), site.*kind.assets, Kind::Asset::sizeUnit); });
}

template <class Assets>
double totalSize(const Assets& assets) {
    return std::accumulate(assets.begin(), assets.end(), 0.0,
                           [](double sum, const auto& asset) { return sum + sizeOf(asset); });
}

double peakDemandKw(const Case& site) {
    double peak = 0;
    for (int step = 0; step < site.time.steps; ++step)
        peak = std::max(peak, demandKw(site, step));
    return peak;
}

bool hasParameter(const Case& site, const std::string& address) {
    const std::vector<Parameter> parameters = parametersOf(site);
    return std::any_of(parameters.begin(), parameters.end(),
                       [&](const Parameter& each) { return each.address == address; });
}

void setParameter(Case& site, const std::string& address, double value) {
    bool isSize = false;
    forEachSizedList(site, [&](const std::string& key, auto& assets, const char*) {
        const double fleetFactor =
            address == "penetration." + key ? value * peakDemandKw(site) / totalSize(assets) : -1;
        for (int index = countOf(assets) - 1; index >= 0; --index) {
            if (sizeOf(assets[index]) <= 0 || (fleetFactor < 0 && address != key + "." + assets[index].id + ".size"))
                continue;
            isSize = true;
            if (value > 0)
                assets[index].resize(fleetFactor < 0 ? value : fleetFactor * sizeOf(assets[index]));
            else
                assets.erase(assets.begin() + index);
        }
    });
    if (isSize)
        return;
    const auto [owner, index, field] = resolveAddress(site, address);
    Value changed = field->type == FieldType::Series ? Value(Series(value)) : Value(value);
    const Value old = owner->get(site, index, *field);
    if (const auto* series = std::get_if<Series>(&old); series != nullptr && !series->profile.empty()) {
        changed = Series(series->profile, value);
    } else if (series != nullptr && series->values) {
        Values scaled = *series->values;
        for (double& number : scaled)
            number *= value;
        changed = Series(std::move(scaled));
    }
    setField(site, *owner, index, *field, changed);
}

} // namespace

std::vector<Parameter> parametersOf(const Case& site, bool sizesOnly) {
    std::vector<Parameter> parameters;
    forEachSizedList(site, [&](const std::string& key, const auto& assets, const char* unit) {
        for (const auto& asset : assets)
            if (sizeOf(asset) > 0)
                parameters.push_back(
                    {key + "." + asset.id + ".size", phrase("{} size ({})", asset.id, unit), sizeOf(asset)});
    });
    if (sizesOnly)
        return parameters;
    const double peak = peakDemandKw(site);
    if (peak > 0 && totalSize(site.generators) > 0)
        parameters.push_back({"penetration.generators", phrase("Generator capacity over peak load (%)"),
                              totalSize(site.generators) / peak, true});
    if (peak > 0 && totalSize(site.renewables) > 0)
        parameters.push_back({"penetration.renewables", phrase("Renewable capacity over peak load (%)"),
                              totalSize(site.renewables) / peak, true});
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (!field.isNumeric() || field.zeroOrOne || field.key.starts_with("diagram_"))
            return;
        const Value value = owner.get(site, index, field);
        const auto* series = std::get_if<Series>(&value);
        const bool varies = series != nullptr && !series->isConstant();
        const bool isFraction = field.isFraction() && !varies;
        const std::string name =
            lowerCase(field.label.substr(0, 1)) + (varies       ? phrase("{} (scale)", field.label)
                                                   : isFraction ? field.label + " (%)"
                                                                : field.labelWithUnit(site.currency))
                                                      .substr(1);
        parameters.push_back({addressOf(site, {&owner, index, &field}),
                              (owner.isList ? owner.id(site, index) : owner.label) + " " + name,
                              series != nullptr                       ? (varies ? series->scale : series->constant)
                              : std::holds_alternative<double>(value) ? std::get<double>(value)
                                                                      : 0,
                              isFraction});
    });
    return parameters;
}

Parameter findParameter(const Case& site, const std::string& address) {
    std::vector<std::string> known;
    for (const Parameter& parameter : parametersOf(site)) {
        if (parameter.address == address)
            return parameter;
        known.push_back(parameter.address);
    }
    if (address.starts_with("penetration."))
        throw InputError(phrase("Penetration scales the case's generators and renewables against its peak load, but "
                                "one of those is missing. Add it."));
    throw InputError(phrase("\"{}\" cannot be swept. Did you mean \"{}\"?", excerpt(address), nearest(address, known)));
}

SweepStudy penetrationGrid() {
    return {{{"penetration.generators", {0.4, 0.6, 0.8, 1}}, {"penetration.renewables", {0.2, 0.4, 0.6, 0.8, 1}}}};
}

Values parseValueList(const std::string& text) {
    const bool ranged = contains(text, ':');
    Values values;
    for (const std::string& part : split(text, ranged ? ':' : contains(text, ';') ? ';' : ',')) {
        const OptionalNumber number =
            parseLocalNumber(part, contains(part, ',') ? DecimalMark::Unknown : DecimalMark::Point);
        if (!number)
            throw InputError(phrase("\"{}\" is not a list of numbers. Write it like 0, 50, 100, or as FROM:TO:COUNT.",
                                    excerpt(text)));
        values.push_back(*number);
    }
    if (!ranged)
        return values;
    if (values.size() != 3 || values[2] < 2 || values[2] > limits::studyRuns || values[2] != std::floor(values[2]))
        throw InputError(
            phrase("\"{}\" is not a range. Write FROM:TO:COUNT, with a whole count of at least 2.", excerpt(text)));
    Values spaced(static_cast<size_t>(values[2]));
    for (int at = 0; at < countOf(spaced); ++at)
        spaced[at] =
            parseNumber(fmt::format("{:.12g}", std::lerp(values[0], values[1], at / (values[2] - 1)))).value_or(0);
    return spaced;
}

std::vector<PlannedRun> planAxes(const std::vector<Axis>& axes, int mostAxes, const Case& base) {
    if (axes.empty() || countOf(axes) > mostAxes)
        throw InputError(phrase("Choose from 1 to {} things to vary.", mostAxes));
    std::vector<Values> points{{}};
    std::set<std::string> seen;
    for (const Axis& axis : axes) {
        const Parameter parameter = findParameter(base, axis.address);
        if (!seen.insert(axis.address).second)
            throw InputError(phrase("{} is varied twice. Choose something else for one of them.", parameter.label));
        if ((axis.address.ends_with(".size") || axis.address.starts_with("penetration.")) && minOf(axis.values) < 0)
            throw InputError(phrase("{} cannot be negative. Correct it.", parameter.label));
        if (points.size() * axis.values.size() > limits::studyRuns)
            throw InputError(phrase("The study would have over {} runs. Use fewer values.", limits::studyRuns));
        std::vector<Values> extended;
        for (const Values& point : points)
            for (const double value : axis.values)
                extended.emplace_back(point).push_back(value);
        points = std::move(extended);
    }
    std::vector<PlannedRun> runs;
    for (const Values& point : points) {
        std::vector<std::string> parts(point.size());
        std::transform(point.begin(), point.end(), parts.begin(), formatNumber);
        runs.push_back({join(parts, " / "),
                        [axes, point](Case& site) {
                            // A size of 0 takes its asset away, and with it whatever else is varied of it.
                            for (size_t at = 0; at < axes.size(); ++at)
                                if (!contains(point, 0.0) || hasParameter(site, axes[at].address))
                                    setParameter(site, axes[at].address, point[at]);
                        },
                        point});
    }
    return runs;
}

void describeAxes(const std::vector<Axis>& axes, Summariser& out) {
    std::vector<std::string> names;
    names.reserve(axes.size());
    for (const Axis& axis : axes)
        names.push_back(findParameter(out.base, axis.address).label);
    for (int run = 0; run < countOf(out.plan); ++run)
        for (size_t at = 0; at < names.size(); ++at)
            out.runFindings[run].push_back({axes[at].address, out.plan[run].coordinates[at]});
    out.notes.push_back(phrase("Varied: {}.", join(names, " / ")));
}

std::vector<std::string> describePoints(const std::vector<Axis>& axes, const Summariser& out) {
    std::vector<std::string> points(out.plan.size());
    for (size_t at = 0; at < axes.size(); ++at) {
        const Parameter parameter = findParameter(out.base, axes[at].address);
        const size_t bracket = parameter.label.ends_with(')') ? parameter.label.rfind(" (") : std::string::npos;
        std::string name = parameter.label.substr(0, bracket);
        const std::string unit = bracket == std::string::npos
                                     ? ""
                                     : parameter.label.substr(bracket + 2, parameter.label.size() - bracket - 3);
        if (axes[at].address.ends_with(".size"))
            name.erase(name.rfind(' '));
        for (size_t run = 0; run < points.size(); ++run) {
            const std::string number = formatNumber(parameter.shown(out.plan[run].coordinates[at]));
            points[run] += fmt::format("{}{} {}", at > 0 ? ", " : "", name,
                                       unit == "scale" ? "× " + number : trimmed(join({number, unit}, " ")));
        }
    }
    return points;
}

void addPointTable(const std::vector<Axis>& axes, Summariser& out) {
    const std::vector<std::string> points = describePoints(axes, out);
    for (int run = 0; run < countOf(points); ++run)
        out.runNames[run] = points[run];
    out.addRunTable(phrase("Runs"), phrase("Values"), out.measures());
}

Json axesToJson(const std::vector<Axis>& axes) {
    Json json = Json::array();
    for (const Axis& axis : axes)
        json.push_back({{"field", axis.address}, {"values", axis.values}});
    return json;
}

std::vector<Axis> axesFromJson(const Json& json) {
    std::vector<Axis> axes;
    for (const Json& axis : json)
        axes.push_back({axis.at("field"), axis.at("values")});
    return axes;
}

namespace {

std::vector<PlannedRun> planSweep(const Study& study) {
    return planAxes(study.definition.as<SweepStudy>().axes, 2, study.base());
}

void summariseSweep(Summariser& out) {
    const std::vector<Axis>& axes = out.study.definition.as<SweepStudy>().axes;
    describeAxes(axes, out);
    addPointTable(axes, out);
    const std::vector<std::string> points = describePoints(axes, out);
    if (const std::vector<int> ranked = out.rankedBy(fullCostOf); ranked.size() > 1)
        out.headline = phrase("The operating cost runs from {}, with {}, to {}, with {}. Investment is not counted.",
                              out.amount(fullCostOf(*out.study.good(ranked.front()))), points[ranked.front()],
                              out.amount(fullCostOf(*out.study.good(ranked.back()))), points[ranked.back()]);
}

Json writeSweep(const StudyDefinition& definition) {
    return {{"axes", axesToJson(definition.as<SweepStudy>().axes)}};
}

StudyDefinition readSweep(const Json& json) {
    return SweepStudy{axesFromJson(json.at("axes"))};
}

} // namespace

const StudyKind& SweepStudy::kind() {
    static const StudyKind kind{.key = "sweep",
                                .title = phrase("Sweep"),
                                .question = phrase("How does the result depend on any one or two inputs?"),
                                .plan = planSweep,
                                .summarise = summariseSweep,
                                .read = readSweep,
                                .write = writeSweep};
    return kind;
}

} // namespace mgs
