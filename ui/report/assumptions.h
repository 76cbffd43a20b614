#pragma once

#include "core/model/fields.h"
#include "ui/results/chapter.h"

namespace mgs::ui {

/// The fields that some asset sets, in tables of few enough columns for a page.
void addAssetTables(const Case& site, const Section& owner, Blocks& blocks);
/// A case's notes, data, settings and assets, as a report lists them.
Blocks assumptionBlocks(const Case& site);

} // namespace mgs::ui
