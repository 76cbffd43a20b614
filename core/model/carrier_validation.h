#pragma once

#include "core/model/findings.h"

namespace mgs {

void checkConverter(const Case& site, const Converter& converter, const Findings& at);
/// Of a generator, or of a converter as a unit.
void checkByProducts(const Case& site, const Generator& unit, const Findings& at);
/// What concerns several assets: lines between carriers, and loops that make energy.
void checkCarriers(const Case& site, Issues& issues);

} // namespace mgs
