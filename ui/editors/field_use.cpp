#include "ui/editors/field_use.h"

#include "core/model/carriers.h"

namespace mgs::ui {
namespace {

bool isOnlyForAc(const Field& field) {
    return field.feature == Feature::AcData || field.key == "set_point_kw" || field.key == "set_point_voltage_pu";
}

} // namespace

bool isWorthShowing(const Case& site, const Section& owner, int index, const Field& field) {
    if (!owner.applies(site, index, field))
        return owner.ignores(site, index, field);
    if (field.key == "by_products" || field.key == "display_units")
        return !isPlainAc(site) || owner.get(site, index, field) != field.fallback;
    return !isOnlyForAc(field) || owner.find("bus") == nullptr ||
           carrierOf(site, owner.text(site, index, "bus")) == Carrier::Ac;
}

bool isUsualColumn(const Case& site, const Section& owner, const Field& field) {
    static const std::vector<std::string> shownOnceUsed{
        "count",   "carrier",        "spill_cost_per_kwh", "by_products", "sessions",
        "managed", "delivery_dates", "reverse_efficiency", "storage_kwh", "cyclic"};
    if (field.rare && !contains(shownOnceUsed, field.key))
        return false;
    for (int index = 0; index < owner.count(site); ++index)
        if (field.rare ? owner.get(site, index, field) != field.fallback : isWorthShowing(site, owner, index, field))
            return true;
    // A flexible load's maximum stays, so that a shiftable load can be pasted beside ones that have none.
    return !field.rare && (owner.count(site) == 0 || field.key == "max_kw");
}

} // namespace mgs::ui
