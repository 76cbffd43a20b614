#pragma once

#include "core/model/case.h"

#include <array>

namespace mgs {

/// A case's sources, loads and lines as flat tables, for a simulation that reads them millions of times.
///
/// The first rows are the steps. After them come the worst cases of ever longer blocks of steps: each load at its
/// highest and each source at its lowest. What serves such a row serves every step of its block.
struct SupplyTables {
    enum class Kind { Renewable, Grid, Generator, Store, Line };
    struct Element {
        Kind kind;
        int index; ///< In the case's list.
        std::string section, id;
        int bus = 0, farBus = 0;
        double meanHoursUp = infinity, meanHoursDown = 0;
    };
    /// Loads are served in the order of their needs: critical parts first, and then by the cost of shedding.
    struct Need {
        int load, bus;
    };
    struct Level {
        int steps, firstRow;
    };

    explicit SupplyTables(const Case& site);

    const double* powersAt(int row) const { return powers.data() + static_cast<size_t>(row) * elements.size(); }
    const double* needsAt(int row) const { return needsKw.data() + static_cast<size_t>(row) * needs.size(); }

    std::vector<Element> elements; ///< In the order of their kinds, and generators by their cost.
    std::array<int, 6> firstOfKind{};
    std::vector<Need> needs;
    std::vector<Level> levels; ///< The longest blocks first.
    Values powers;             ///< [row][element]: what it can give, or a line carry.
    Values needsKw;            ///< [row][need]
};

/// Power moving over lines within their limits, by any route. Kirchhoff's voltage law is left out.
class Transport {
public:
    explicit Transport(const SupplyTables& tables, int buses);

    /// With nothing flowing. `up` and `powers` are for every element.
    void reset(const std::vector<char>& up, const double* powers);
    /// Moves as much of this as can go, and returns that.
    double move(int from, int to, double kw) { return from == to ? kw : route(from, to, kw); }

private:
    double route(int from, int to, double kw);

    const SupplyTables& tables_;
    std::vector<std::vector<int>> arcsFrom_; ///< Arc 2 × line runs forwards, and the next one back.
    std::vector<int> heads_, cameBy_, queue_;
    Values roomKw_;
};

} // namespace mgs
