#pragma once

#include "core/studies/study.h"

namespace mgs {

/// One site under several tariffs. Its study has a case for each, and they differ in one connection alone.
struct TariffStudy {
    std::string grid;

    static const StudyKind& kind();
};

/// The site as it is, if its connection has any price, and then under each of the others. Where it has no tariff, they
/// replace its own prices. Throws InputError.
std::vector<Case> casesUnderTariffs(const Case& site, int grid, const std::vector<Tariff>& others);

} // namespace mgs
