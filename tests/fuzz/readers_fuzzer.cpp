// A libFuzzer target for every reader of users' files. MGS_FUZZ_READER chooses one; only InputError may come out.

#include "core/exchange/asset_table.h"
#include "core/exchange/case_json.h"
#include "core/exchange/matpower.h"
#include "core/exchange/series/fitting.h"
#include "core/exchange/series/weather.h"
#include "core/exchange/urdb.h"
#include "core/model/validation.h"

#include <cstdlib>

namespace {

void feed(std::string_view reader, std::string_view bytes) {
    using namespace mgs;
    Issues notes;
    Case site;
    if (reader == "case") {
        validate(caseFromJson(bytes, "input"));
    } else if (reader == "matpower") {
        validate(caseFromMatpower(bytes, "input", notes));
    } else if (reader == "urdb") {
        readUrdb(bytes, "input");
    } else if (reader == "assets") {
        importAssets(site, section("generators"), bytes, "input");
    } else {
        const DataTable table = readTable(bytes, "input", {});
        const ReadOptions options{.dateOrder = DateOrder::DayFirst};
        importSeries(
            site, irradianceColumn(table).empty() ? readTimeline(table, options) : pvAvailability(table, options, {}),
            {.gapFill = GapFill::Linear, .adoptsCalendar = true}, {}, "series");
    }
}

} // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
    const char* reader = std::getenv("MGS_FUZZ_READER");
    try {
        feed(reader != nullptr ? reader : "series", {data, size});
    } catch (const mgs::InputError&) {
        return 0;
    }
    return 0;
}
