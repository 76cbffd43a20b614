#pragma once

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mgs {

using Values = std::vector<double>;
using OptionalNumber = std::optional<double>;

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Steps and assets are indexed by int, so that "the step before the first" can be written.
template <class Container>
int countOf(const Container& container) {
    return static_cast<int>(container.size());
}

inline double sumOf(const Values& values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
}
inline double maxOf(const Values& values) {
    return values.empty() ? 0 : *std::max_element(values.begin(), values.end());
}
inline double minOf(const Values& values) {
    return values.empty() ? 0 : *std::min_element(values.begin(), values.end());
}

/// The position of the asset with this id, or -1.
template <class Asset>
int indexOfId(const std::vector<Asset>& assets, std::string_view id) {
    const auto found = std::find_if(assets.begin(), assets.end(), [&](const Asset& asset) { return asset.id == id; });
    return found == assets.end() ? -1 : static_cast<int>(found - assets.begin());
}

/// The container's size if the item is not in it.
template <class Container, class Item>
int positionOf(const Container& container, const Item& item) {
    return static_cast<int>(std::find(container.begin(), container.end(), item) - container.begin());
}

template <class Container, class Item>
bool contains(const Container& container, const Item& item) {
    return std::find(container.begin(), container.end(), item) != container.end();
}

} // namespace mgs
