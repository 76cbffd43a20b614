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

/// A generator's own size is that of one set.
double sizeOfAllSets(const Generator& unit) {
    return unit.count * sizeOf(unit);
}

double sizeOfAllSets(const auto& asset) {
    return sizeOf(asset);
}

/// Penetration is about electricity, so a boiler or a solar collector is no part of it.
template <class Asset>
double totalElectricSize(const Case& site, const std::vector<Asset>& assets) {
    double total = 0;
    for (const Asset& asset : assets)
        total += isElectric(site, asset.bus) ? sizeOfAllSets(asset) : 0;
    return total;
}

double peakDemandKw(const Case& site) {
    double peak = 0;
    for (int step = 0; step < site.time.steps; ++step)
        peak = std::max(peak, electricDemandKw(site, step));
    return peak;
}

bool hasParameter(const Case& site, const std::string& address) {
    const std::vector<Parameter> parameters = parametersOf(site);
    return std::any_of(parameters.begin(), parameters.end(),
                       [&](const Parameter& each) { return each.address == address; });
}

/// A size of 0 takes the asset away.
template <class Asset>
void resizeOrRemove(std::vector<Asset>& assets, int index, double size) {
    if (size > 0)
        assets[index].resize(size);
    else
        assets.erase(assets.begin() + index);
}

/// Scales every electric asset of a kind alike, until their sizes add up to this share of the peak load.
template <class Asset>
void setPenetration(const Case& site, std::vector<Asset>& assets, double share) {
    const double factor = share * peakDemandKw(site) / totalElectricSize(site, assets);
    for (int index = countOf(assets) - 1; index >= 0; --index)
        if (sizeOf(assets[index]) > 0 && isElectric(site, assets[index].bus))
            resizeOrRemove(assets, index, factor * sizeOf(assets[index]));
}

/// Returns whether the address is that of an asset's size, or of a kind's penetration.
bool setPlantSize(Case& site, const std::string& address, double value) {
    bool isSize = false;
    forEachKind([&](SourcePlantKind auto kind) {
        auto& assets = site.*kind.assets;
        if (address == std::string("penetration.") + kind.key && totalElectricSize(site, assets) > 0) {
            setPenetration(site, assets, value);
            isSize = true;
        }
    });
    forEachKind([&](PlantKind auto kind) {
        auto& assets = site.*kind.assets;
        for (int index = countOf(assets) - 1; index >= 0; --index) {
            if (address == sizeAddressOf(kind.key, assets[index].id) && sizeOf(assets[index]) > 0) {
                resizeOrRemove(assets, index, value);
                isSize = true;
            }
        }
    });
    return isSize;
}

/// A series that varies keeps its shape, and the value is its scale.
Value sweptValue(const Field& field, const Value& entered, double value) {
    const auto* series = std::get_if<Series>(&entered);
    if (series != nullptr && !series->profile.empty())
        return Series(series->profile, value);
    if (series != nullptr && series->values) {
        Values scaled = *series->values;
        for (double& number : scaled)
            number *= value;
        return Series(std::move(scaled));
    }
    return field.type == FieldType::Series ? Value(Series(value)) : Value(value);
}

void setParameter(Case& site, const std::string& address, double value) {
    const bool wasSize = setPlantSize(site, address, value);
    if (wasSize)
        return;
    const auto [owner, index, field] = resolveAddress(site, address);
    if (field->key == "count" && value == 0)
        return removeAsset(site, *owner, index);
    setField(site, *owner, index, *field, sweptValue(*field, owner->get(site, index, *field), value));
}

void setPoint(Case& site, const std::vector<Axis>& axes, const Values& point) {
    // A size or a count of 0 takes its asset away, and with it whatever else is varied of it.
    const bool mayRemoveAssets = contains(point, 0.0);
    for (size_t at = 0; at < axes.size(); ++at)
        if (!mayRemoveAssets || hasParameter(site, axes[at].address))
            setParameter(site, axes[at].address, point[at]);
}

Parameter fieldParameter(const Case& site, const Section& owner, int index, const Field& field) {
    const Value value = owner.get(site, index, field);
    const auto* series = std::get_if<Series>(&value);
    Parameter parameter{.address = addressOf(site, {&owner, index, &field}), .label = {}, .value = 0};
    std::string name;
    if (series != nullptr && !series->isConstant()) {
        parameter.value = series->scale;
        name = phrase("{} (scale)", field.label);
    } else {
        if (series != nullptr)
            parameter.value = series->constant;
        else if (const auto* number = std::get_if<double>(&value); number != nullptr && std::isfinite(*number))
            parameter.value = *number;
        parameter.isFraction = field.isFraction();
        name = parameter.isFraction ? field.label + " (%)" : field.labelWithUnit(site.currency);
    }
    const std::string whose = owner.isList ? owner.id(site, index) : owner.label;
    parameter.label = whose + " " + lowerCase(field.label.substr(0, 1)) + name.substr(1);
    return parameter;
}

Values evenlySpaced(double from, double to, int count) {
    Values values(count);
    for (int at = 0; at < count; ++at) {
        const double exact = std::lerp(from, to, at / (count - 1.0));
        // Twelve digits turn 0.30000000000000004 back into 0.3.
        values[at] = parseNumber(fmt::format("{:.12g}", exact)).value_or(0);
    }
    return values;
}

void checkAxes(const std::vector<Axis>& axes, int mostAxes, const Case& base) {
    if (axes.empty() || countOf(axes) > mostAxes)
        throw InputError(phrase("Choose from 1 to {} things to vary.", mostAxes));
    std::set<std::string> seen;
    size_t runs = 1;
    for (const Axis& axis : axes) {
        const Parameter parameter = findParameter(base, axis.address);
        if (seen.contains(axis.address))
            throw InputError(phrase("{} is varied twice. Choose something else for one of them.", parameter.label));
        seen.insert(axis.address);
        const bool isSize = axis.address.ends_with(".size") || axis.address.starts_with("penetration.");
        if (isSize && minOf(axis.values) < 0)
            throw InputError(phrase("{} cannot be negative. Correct it.", parameter.label));
        const auto isWhole = [](double value) { return value == std::floor(value); };
        if (axis.address.ends_with(".count") && !std::all_of(axis.values.begin(), axis.values.end(), isWhole))
            throw InputError(phrase("{} must be whole numbers. Correct them.", parameter.label));
        runs *= axis.values.size();
        if (runs > limits::studyRuns)
            throw InputError(phrase("The study would have over {} runs. Use fewer values.", limits::studyRuns));
    }
}

std::vector<Values> everyPointOf(const std::vector<Axis>& axes) {
    std::vector<Values> points{{}};
    for (const Axis& axis : axes) {
        std::vector<Values> extended;
        for (const Values& point : points)
            for (const double value : axis.values) {
                extended.push_back(point);
                extended.back().push_back(value);
            }
        points = std::move(extended);
    }
    return points;
}

/// "PV 600 kW" from the label "PV size (kW)", and "Town power × 1.2" from "Town power (scale)".
std::string describeSetting(const Parameter& parameter, double value) {
    std::string name = parameter.label;
    std::string unit;
    const size_t bracket = name.rfind(" (");
    if (name.ends_with(')') && bracket != std::string::npos) {
        unit = name.substr(bracket + 2);
        unit.pop_back();
        name.erase(bracket);
    }
    if (parameter.address.ends_with(".size"))
        name.erase(name.rfind(' '));
    const std::string number = formatNumber(parameter.shown(value));
    if (unit == "scale")
        return name + " × " + number;
    return name + " " + trimmed(number + " " + unit);
}

} // namespace

std::vector<Parameter> parametersOf(const Case& site, bool sizesOnly) {
    std::vector<Parameter> parameters;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (sizeOf(asset) > 0)
                parameters.push_back({sizeAddressOf(kind.key, asset.id),
                                      phrase("{} size ({})", asset.id, asset.sizeUnit), sizeOf(asset)});
    });
    if (sizesOnly)
        return parameters;
    const double peakKw = peakDemandKw(site);
    if (peakKw > 0 && totalElectricSize(site, site.generators) > 0)
        parameters.push_back({"penetration.generators", phrase("Generator capacity over peak load (%)"),
                              totalElectricSize(site, site.generators) / peakKw, true});
    if (peakKw > 0 && totalElectricSize(site, site.renewables) > 0)
        parameters.push_back({"penetration.renewables", phrase("Renewable capacity over peak load (%)"),
                              totalElectricSize(site, site.renewables) / peakKw, true});
    forEachField(site, [&](const Section& owner, int index, const Field& field) {
        if (field.key == "count" || (field.isNumeric() && !field.zeroOrOne && !field.key.starts_with("diagram_")))
            parameters.push_back(fieldParameter(site, owner, index, field));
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
    const bool isRange = contains(text, ':');
    // Semicolons let the numbers have decimal commas.
    const char listSeparator = contains(text, ';') ? ';' : ',';
    Values values;
    for (const std::string& part : split(text, isRange ? ':' : listSeparator)) {
        const OptionalNumber number =
            parseLocalNumber(part, contains(part, ',') ? DecimalMark::Unknown : DecimalMark::Point);
        if (!number)
            throw InputError(phrase("\"{}\" is not a list of numbers. Write it like 0, 50, 100, or as FROM:TO:COUNT.",
                                    excerpt(text)));
        values.push_back(*number);
    }
    if (!isRange)
        return values;
    const double count = values.back();
    if (values.size() != 3 || count < 2 || count > limits::studyRuns || count != std::floor(count))
        throw InputError(
            phrase("\"{}\" is not a range. Write FROM:TO:COUNT, with a whole count of at least 2.", excerpt(text)));
    return evenlySpaced(values[0], values[1], static_cast<int>(count));
}

std::vector<PlannedRun> planAxes(const std::vector<Axis>& axes, int mostAxes, const Case& base) {
    checkAxes(axes, mostAxes, base);
    std::vector<PlannedRun> runs;
    for (const Values& point : everyPointOf(axes)) {
        std::vector<std::string> numbers(point.size());
        std::transform(point.begin(), point.end(), numbers.begin(), formatNumber);
        runs.push_back({.label = join(numbers, " / "),
                        .change = [axes, point](Case& site) { setPoint(site, axes, point); },
                        .coordinates = point});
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
        for (size_t run = 0; run < points.size(); ++run)
            points[run] += (at > 0 ? ", " : "") + describeSetting(parameter, out.plan[run].coordinates[at]);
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
    const std::vector<int> ranked = out.rankedBy(fullCostOf);
    if (ranked.size() > 1)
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
