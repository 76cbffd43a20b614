#pragma once

#include "core/simulation/simulator.h"
#include "core/simulation/transport.h"

namespace mgs {

/// A case's sources, loads and lines as flat tables, for a simulation that reads them millions of times.
///
/// The first rows are the steps. After them come the worst cases of ever longer blocks of steps: each load at its
/// highest and each source at its lowest. What serves such a row serves every step of its block.
struct SupplyTables {
    /// Something that can fail.
    struct Element {
        int index; ///< In the case's list.
        std::string section, id;
        int bus = 0;
        double meanHoursUp = infinity, meanHoursDown = 0;
        bool givesElectricity = true; ///< Itself, or through a converter.
    };
    /// The critical or the other part of a load, or a preset export.
    struct Need {
        int bus = 0;
        int load = -1;
        int gridElement = -1; ///< For an export, which ends when that element fails.
        bool isCritical = false;
    };
    struct Level {
        int steps, firstRow;
    };

    SupplyTables(const Case& site, const Simulator& plant);

    const double* powersAt(int row) const { return powersKw.data() + static_cast<size_t>(row) * elements.size(); }
    const double* needsAt(int row) const { return needsKw.data() + static_cast<size_t>(row) * needs.size(); }

    /// In the order of the spans below, with generators in merit order. Release 1.1.0 stored causes in this order.
    std::vector<Element> elements;
    Span renewables, grids, units, stores, converters, lines;
    std::vector<Transport::Link> links; ///< For each line.

    /// In the order in which they are served: preset exports, critical parts, and the rest, each by the cost of
    /// shedding.
    std::vector<Need> needs;
    std::vector<Span> priorities; ///< The runs of needs that rank alike.

    std::vector<Level> levels; ///< The longest blocks first.
    Values powersKw;           ///< [row][element]: what it can give, or a line carry.
    Values needsKw;            ///< [row][need]
};

} // namespace mgs
