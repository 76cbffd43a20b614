#pragma once

#include "core/base/issue.h"
#include "core/model/fields.h"

namespace mgs {

/// Writes lists of assets with their keys as headings: one list to `.csv`, or a sheet for each to `.xlsx`.
void exportAssets(const Case& site, const std::vector<const Section*>& lists, const std::string& path);

/// Rows whose id is known change that asset, in the columns given; other rows add assets. Returns warnings of what was
/// left out or assumed. Throws InputError, with the case in any state: work on a copy.
Issues importAssets(Case& site, const Section& owner, std::string_view bytes, const std::string& source,
                    const std::string& sheet = {});

} // namespace mgs
