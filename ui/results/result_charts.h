#pragma once

// Charts of a result that has a schedule. One that does not apply to the case comes back empty.

#include "core/scheduling/result.h"
#include "ui/results/chapter.h"

namespace mgs::ui {

ChartSpec statusChart(const Result& result);
ChartSpec dispatchChart(const Result& result);
/// The same for one carrier. dispatchChart() is of AC and DC together.
ChartSpec balanceChart(const Result& result, Carrier carrier);
ChartSpec unitOutputChart(const Result& result);
// Where one of these takes a carrier, AC stands for all electricity.
ChartSpec storedEnergyChart(const Result& result, Carrier carrier = Carrier::Ac);
ChartSpec tankChart(const Result& result);
ChartSpec unservedChart(const Result& result, Carrier carrier = Carrier::Ac);
ChartSpec priceChart(const Result& result, Carrier carrier = Carrier::Ac);
ChartSpec reserveChart(const Result& result);
ChartSpec securityChart(const Result& result);
ChartSpec exchangeChart(const Result& result);
ChartSpec monthlyBillChart(const Result& result);

/// What flexible loads draw against what they would if left alone, their buffers' levels, and their tables.
Blocks flexibleLoadBlocks(const Result& result);
/// The figures, balance, stores and prices of a carrier other than AC.
Blocks carrierBlocks(const Result& result, Carrier carrier);

ChartSpec loadingMap(const Result& result);
ChartSpec voltageBandChart(const Result& result);
ChartSpec voltageProfileChart(const Result& result);
ChartSpec lossChart(const Result& result);
ChartSpec reactiveChart(const Result& result);

ChartSpec flowChart(const Result& result);
ChartSpec monthlyEnergyChart(const Result& result);
/// The months of any chart of power against demand.
ChartSpec monthlyChart(const ChartSpec& dispatch);

/// Whether it is too long to be read step by step, and so opens on its long view.
inline bool opensOnLongView(const Case& site) {
    return site.time.hours() > 35 * 24 && site.time.stepMinutes <= 720;
}
/// Monthly energy, energy flows, a typical and a worst week, day × hour maps and duration curves.
Blocks longViewBlocks(const Result& result);

/// The terms of each tariff.
Blocks tariffBlocks(const Case& site);

/// The chapters that apply to the case.
std::vector<Chapter> resultChapters(const std::shared_ptr<const Result>& result);

} // namespace mgs::ui
