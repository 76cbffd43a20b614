#pragma once

#include "core/base/issue.h"
#include "core/model/case.h"

namespace mgs {

struct ImportedTariff {
    Tariff tariff;
    Issues notes; ///< What was left out or assumed. The tariff's own notes hold them too.
};

/// The names of the records in a file of OpenEI's Utility Rate Database. Throws InputError if it has none.
std::vector<std::string> urdbNames(std::string_view bytes, const std::string& source);
/// Throws InputError, naming the fault, for a record that cannot be billed.
ImportedTariff readUrdb(std::string_view bytes, const std::string& source, int record = 0);
/// Whether this JSON is such a file rather than a case.
bool looksLikeUrdb(std::string_view bytes);

/// How the line of an imported tariff's notes begins that says who may take it.
std::string eligibilityLead();
/// With the tax, holidays and terms for exports of the site's present tariff, since a record has none of those.
Tariff withSiteTerms(Tariff imported, const Tariff& present);

} // namespace mgs
