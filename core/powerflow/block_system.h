#pragma once

#include "core/powerflow/network.h"

namespace mgs {

/// A symmetric system of linear equations with four unknowns at each node of a network, in which only linked nodes
/// meet. On a radial network, it is solved in time proportional to the nodes.
class BlockSystem {
public:
    static constexpr int size = 4;
    using Part = std::array<double, size>;
    using Block = std::array<Part, size>;

    explicit BlockSystem(const Network& network) : network_(network) {}

    /// Makes every entry zero.
    void clear();
    void addAtNode(int node, int row, int column, double value) { diagonal_[node][row][column] += value; }
    /// Adds to the equations of `node` the unknown of the link's other node, and the mirror image of that entry.
    void addAcross(int link, int node, int row, int column, double value) {
        if (network_.links[link].earlier == node)
            links_[link][row][column] += value;
        else
            links_[link][column][row] += value;
    }
    /// Replaces one equation of the last node by: this unknown equals its right side, which must be zero.
    void holdAtLastNode(int unknown);

    /// False if the system is singular.
    bool factorise();
    /// Replaces the right sides by the unknowns.
    void solve(std::vector<Part>& parts) const;

private:
    const Network& network_;
    std::vector<Block> diagonal_; ///< Once factorised, the inverses of the pivots.
    std::vector<Block> links_;
    std::vector<Block> multipliers_; ///< For each link, its block over the pivot of its earlier node.
};

} // namespace mgs
