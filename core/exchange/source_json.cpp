#include "core/exchange/source_json.h"

#include "core/base/issue.h"
#include "core/base/text.h"
#include "core/model/calendar.h"

namespace mgs {

namespace {

const std::vector<std::string> clockKeys{"none", "wall", "guessed", "utc", "local"};
const std::vector<std::string> alignmentKeys{"auto", "date", "month-day", "first-step"};
const std::vector<std::string> roleKeys{"edit", "data", "fill"};

InputError unsoundSource() {
    return InputError(phrase("it is not as Microgrid Studio wrote it. Remove it; the profile keeps its values."));
}

} // namespace

Json datesToJson(const DatedSeries& series) {
    return {{"role", roleKeys[static_cast<size_t>(series.role)]},
            {"file", series.file},
            {"start", formatTime(series.start, "yyyy-MM-ddTHH:mm:ss")},
            {"clock", clockKeys[static_cast<size_t>(series.clock)]},
            {"time_zone", series.zone},
            {"step_minutes", series.stepMinutes},
            {"align", alignmentKeys[static_cast<size_t>(series.alignment)]}};
}

DatedSeries datesFromJson(const Json& json) try {
    DatedSeries series{{},
                       json.at("step_minutes"),
                       parseLocalTime(json.at("start")).value(),
                       fromKey<Clock>(clockKeys, json.at("clock")),
                       json.at("time_zone"),
                       fromKey<Alignment>(alignmentKeys, json.at("align")),
                       fromKey<DatedSeries::Role>(roleKeys, json.at("role")),
                       json.at("file")};
    if (series.stepMinutes < 1 || series.stepMinutes > 44640 || series.clock == Clock::None ||
        series.alignment == Alignment::Automatic)
        throw unsoundSource();
    return series;
} catch (const std::exception&) {
    throw unsoundSource();
}

Json sourceToJson(const ProfileSource& source) {
    Json list = Json::array();
    for (const DatedSeries& series : source)
        list.emplace_back(datesToJson(series))["values"] = jsonArray(*series.values);
    return list;
}

ProfileSource sourceFromJson(const Json& json) {
    if (!json.is_array() || json.empty())
        throw unsoundSource();
    ProfileSource source;
    for (const Json& item : json) {
        DatedSeries& series = source.emplace_back(datesFromJson(item));
        Values values;
        for (const Json& number : item.value("values", Json::array()))
            values.push_back(number.is_number() ? number.get<double>() : std::nan(""));
        if (values.empty())
            throw unsoundSource();
        series.values = SharedValues(std::move(values));
    }
    return source;
}

} // namespace mgs
