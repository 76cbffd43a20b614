// The headlines and tables of the carriers other than AC. A table with no rows does not apply to the case.
#pragma once

#include "core/exchange/table.h"
#include "core/scheduling/result.h"

namespace mgs {

/// Those that have results of their own: all that the case has, but AC.
std::vector<Carrier> furtherCarriersOf(const Case& site);

/// A card for each carrier but electricity that goes short, or one to say that none does.
std::vector<Figure> unmetFigures(const Result& result);
/// What is served, unmet, vented, made and bought.
std::vector<Figure> carrierFigures(const Result& result, Carrier carrier);
/// How well its plant does: CHP efficiency, fuel saved, seasonal COP, and clipping.
std::vector<Figure> carrierPlantFigures(const Result& result, Carrier carrier);

/// Each asset's energy into and out of the carrier's buses.
Table carrierBalanceTable(const Result& result, Carrier carrier);
/// The loads of other carriers than electricity that go short.
Table unmetTable(const Result& result);
Table converterTable(const Result& result);
Table cogenerationTable(const Result& result);

} // namespace mgs
