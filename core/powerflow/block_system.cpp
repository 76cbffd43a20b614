#include "core/powerflow/block_system.h"

namespace mgs {
namespace {

using SystemBlock = BlockSystem::Block;
using BlockPart = BlockSystem::Part;

void addScaledPart(BlockPart& sum, double factor, const BlockPart& part) {
    sum = {sum[0] + factor * part[0], sum[1] + factor * part[1], sum[2] + factor * part[2], sum[3] + factor * part[3]};
}

double dotOfParts(const BlockPart& one, const BlockPart& other) {
    return one[0] * other[0] + one[1] * other[1] + one[2] * other[2] + one[3] * other[3];
}

/// Gauss–Jordan elimination, with the largest entry of each column as its pivot.
bool invertBlock(SystemBlock& block) {
    SystemBlock inverse{{{1, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {0, 0, 0, 1}}};
    for (int column = 0; column < BlockSystem::size; ++column) {
        int largest = column;
        for (int row = column + 1; row < BlockSystem::size; ++row)
            if (std::abs(block[row][column]) > std::abs(block[largest][column]))
                largest = row;
        const double scale = 1 / block[largest][column];
        if (!std::isfinite(scale))
            return false;
        BlockPart pivotRow{};
        BlockPart inverseRow{};
        addScaledPart(pivotRow, scale, block[largest]);
        addScaledPart(inverseRow, scale, inverse[largest]);
        block[largest] = block[column];
        inverse[largest] = inverse[column];
        for (int row = 0; row < BlockSystem::size; ++row) {
            const double factor = -block[row][column];
            addScaledPart(block[row], factor, pivotRow);
            addScaledPart(inverse[row], factor, inverseRow);
        }
        block[column] = pivotRow;
        inverse[column] = inverseRow;
    }
    block = inverse;
    return true;
}

/// sum += factor × the transpose of `left` × `right`
void addTransposedProduct(SystemBlock& sum, double factor, const SystemBlock& left, const SystemBlock& right) {
    for (int row = 0; row < BlockSystem::size; ++row)
        for (int inner = 0; inner < BlockSystem::size; ++inner)
            addScaledPart(sum[row], factor * left[inner][row], right[inner]);
}

} // namespace

void BlockSystem::clear() {
    diagonal_.assign(network_.nodes.size(), Block{});
    links_.assign(network_.links.size(), Block{});
    multipliers_.assign(network_.links.size(), Block{});
}

void BlockSystem::holdAtLastNode(int unknown) {
    Block& last = diagonal_.back();
    for (int other = 0; other < size; ++other) {
        last[unknown][other] = 0;
        last[other][unknown] = 0;
    }
    last[unknown][unknown] = 1;
    for (int link = 0; link < countOf(links_); ++link)
        if (network_.links[link].later == network_.referenceNode())
            for (Part& row : links_[link])
                row[unknown] = 0;
}

bool BlockSystem::factorise() {
    for (int node = 0; node < countOf(diagonal_); ++node) {
        if (!invertBlock(diagonal_[node]))
            return false;
        const Span own = network_.nodes[node].links;
        for (int link = own.begin; link < own.end; ++link)
            addTransposedProduct(multipliers_[link], 1, diagonal_[node], links_[link]);
        for (int one = own.begin; one < own.end; ++one) {
            const int near = network_.links[one].later;
            addTransposedProduct(diagonal_[near], -1, links_[one], multipliers_[one]);
            for (int other = own.begin; other < own.end; ++other)
                if (const int far = network_.links[other].later; near < far)
                    addTransposedProduct(links_[network_.linkBetween(near, far)], -1, links_[one], multipliers_[other]);
        }
    }
    return true;
}

void BlockSystem::solve(std::vector<Part>& parts) const {
    for (int link = 0; link < countOf(links_); ++link) {
        const auto [earlier, later] = network_.links[link];
        for (int row = 0; row < size; ++row)
            addScaledPart(parts[later], -parts[earlier][row], multipliers_[link][row]);
    }
    for (int node = countOf(diagonal_) - 1; node >= 0; --node) {
        Part unknowns{};
        const Span own = network_.nodes[node].links;
        for (int row = 0; row < size; ++row) {
            unknowns[row] = dotOfParts(diagonal_[node][row], parts[node]);
            for (int link = own.begin; link < own.end; ++link)
                unknowns[row] -= dotOfParts(multipliers_[link][row], parts[network_.links[link].later]);
        }
        parts[node] = unknowns;
    }
}

} // namespace mgs
