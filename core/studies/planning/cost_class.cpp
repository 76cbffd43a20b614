#include "core/studies/planning/cost_class.h"

#include "core/base/text.h"

namespace mgs {

const std::vector<CostClassName>& costClasses() {
    static const std::vector<CostClassName> names{{CostClass::Capital, "capital", phrase("Capital")},
                                                  {CostClass::Grant, "grant", phrase("Grant")},
                                                  {CostClass::Replacement, "replacement", phrase("Replacement")},
                                                  {CostClass::Upkeep, "upkeep", phrase("O&M")},
                                                  {CostClass::Fuel, "fuel", phrase("Fuel")},
                                                  {CostClass::Operation, "operation", phrase("Running")},
                                                  {CostClass::Grid, "grid", phrase("Grid bill")},
                                                  {CostClass::Salvage, "salvage", phrase("Salvage")},
                                                  {CostClass::UnservedBids, "unserved_bids", phrase("Unserved bids")},
                                                  {CostClass::Penalty, "penalty", phrase("ENS penalty")}};
    return names;
}

} // namespace mgs
