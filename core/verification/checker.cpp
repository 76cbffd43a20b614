#include "core/model/fields.h"
#include "core/model/quantities.h"
#include "core/verification/accounts.h"
#include "core/verification/inspection.h"

namespace mgs {
namespace {

bool hasShapeOf(const Schedule& schedule, const Case& site) {
    const auto shape = [](const Schedule& any) {
        std::vector<std::tuple<std::string_view, int, std::string_view, size_t>> arrays;
        forEachArray(any, [&](const ArrayName& name, const Values& values) {
            const bool finite =
                std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); });
            arrays.emplace_back(name.section, name.asset, name.key, finite ? values.size() : 0);
        });
        return arrays;
    };
    return schedule.steps == site.time.steps && shape(schedule) == shape(blankSchedule(site));
}

void checkWholeSystem(Inspection& check) {
    const Instance& site = check.site;
    check.lookAt("reserve", 0);
    for (int step = 0; !site.reserve.shortfallCostPerKwh && step < check.steps; ++step) {
        const ReserveLevel reserve = reserveAt(site, check.schedule, step);
        if (reserve.neededKw - reserve.heldKw > tolerance(electricDemandKw(site, step)))
            check.fail(Rule::Reserve, step,
                       phrase("{} kW is held where {} kW is needed", formatNumber(reserve.heldKw),
                              formatNumber(reserve.neededKw)));
    }
    Values backupShares;
    for (const Storage& store : site.storage)
        backupShares.push_back(backupShareOf(site, store.bus));
    for (int step = 0; step < countOf(site.backupKwh); ++step) {
        double heldKwh = 0;
        for (size_t index = 0; index < site.storage.size(); ++index)
            heldKwh += backupShares[index] * site.storage[index].dischargeEfficiency *
                       std::max(0.0, check.schedule.storage[index].energyKwh[step] -
                                         site.storage[index].minSoc * site.storage[index].capacityKwh);
        check.expectWithin(Rule::Backup, step, "backup energy in kWh", heldKwh, site.backupKwh[step], infinity);
    }
    if (site.settings.minRenewableShare <= 0)
        return;
    const Accounts accounts = priceSchedule(site, check.schedule);
    const double neededKwh = site.settings.minRenewableShare * accounts.deliveredKwh() - site.renewableAllowanceKwh;
    check.lookAt("settings", 0);
    if (neededKwh - accounts.renewableDeliveredKwh() > tolerance(accounts.deliveredKwh()))
        check.fail(Rule::RenewableShare, check.steps - 1,
                   phrase("the renewable share is {}, below the {} required", formatPercent(accounts.renewableShare()),
                          formatPercent(site.settings.minRenewableShare)));
}

} // namespace

void Inspection::fail(Rule rule, int step, const std::string& what, Severity severity) {
    const auto [position, isNew] = positions_.try_emplace({rule, section_, asset_}, countOf(violations_));
    if (isNew) {
        const Section& owner = section(section_);
        const std::string message =
            phrase("{}, {}: {}", owner.describe(site, asset_), site.calendar().describe({step, step + 1}), what);
        violations_.push_back({rule, {severity, message, owner.key, owner.id(site, asset_), {}, step}});
        counts_.push_back(0);
    }
    ++counts_[position->second];
}

void Inspection::expectWithin(Rule rule, int step, const char* quantity, double value, double least, double most) {
    if (!exceeds(value, most) && !exceeds(least, value))
        return;
    if (least == most)
        fail(rule, step, phrase("{} is {}, not {}", phrase(quantity), formatNumber(value), formatNumber(most)));
    else if (value > most)
        fail(rule, step, phrase("{} is {}, above {}", phrase(quantity), formatNumber(value), formatNumber(most)));
    else
        fail(rule, step, phrase("{} is {}, below {}", phrase(quantity), formatNumber(value), formatNumber(least)));
}

std::vector<Violation> Inspection::finish() {
    for (int at = 0; at < countOf(violations_); ++at)
        violations_[at].issue.message += counts_[at] > 1 ? " " + phrase("({} steps in all).", counts_[at]) : ".";
    return std::move(violations_);
}

std::vector<Violation> checkSchedule(const Instance& site, const Schedule& schedule) {
    if (!hasShapeOf(schedule, site))
        return {
            {Rule::Shape,
             {Severity::Error, phrase("The schedule does not give a number for every asset and step of the case.")}}};
    Inspection check(site, schedule);
    checkGenerators(check);
    checkOtherAssets(check);
    checkWholeSystem(check);
    checkNetwork(check);
    return check.finish();
}

bool passes(const std::vector<Violation>& violations) {
    return std::none_of(violations.begin(), violations.end(),
                        [](const Violation& each) { return each.issue.severity == Severity::Error; });
}

} // namespace mgs
