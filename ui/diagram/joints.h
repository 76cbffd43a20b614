// What joins two buses in a diagram: lines, converters and by-products.
#pragma once

#include "core/model/fields.h"

namespace mgs::ui {

struct Joint {
    enum class Kind {
        Line,
        Converter,      ///< Its symbol hangs from the upper of its two buses.
        FirstByProduct, ///< Of a generator, whose symbol it carries.
        SideLink        ///< Any other by-product, which branches off the unit's symbol.
    };
    Kind kind;
    const Section* owner;
    int index;
    int from, to; ///< For a by-product, the bus of the unit's symbol and the by-product's own.
    int byProduct = -1;

    /// Whether the unit's symbol hangs from this end. `rise` is 1 if the other end is higher, -1 if lower, and else 0.
    bool hasSymbolAt(int bus, int rise) const {
        if (kind == Kind::Converter)
            return rise < 0 || (rise == 0 && bus == from);
        return kind == Kind::FirstByProduct && bus == from;
    }
};

/// The lines come first. Whatever names a bus that does not exist is left out.
std::vector<Joint> jointsOf(const Case& site);

} // namespace mgs::ui
