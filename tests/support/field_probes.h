#pragma once

// Reads tests/core/field_probes.txt, which says how to make each field of a case matter.

#include "tests/support/support.h"

namespace mgs {

/// Two cases that differ in one field.
struct FieldProbe {
    Case before, after;
    /// That field, and those that were set so that it matters. A caveat that names one of them covers the probe.
    std::vector<const Field*> fields{};
};

/// Nothing if the file has no probe for the field.
std::optional<FieldProbe> probeOf(const Section& owner, const Field& field);

} // namespace mgs
