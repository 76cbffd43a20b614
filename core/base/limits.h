#pragma once

#include <cstddef>

/// Sizes beyond which input is refused. docs/files.md states them for users.
namespace mgs::limits {

inline constexpr std::size_t fileBytes = std::size_t{256} << 20;
inline constexpr std::size_t unzippedBytes = std::size_t{512} << 20;
inline constexpr int nesting = 32;
inline constexpr int steps = 1'100'000;
inline constexpr int assetsPerList = 10'000;
inline constexpr double assetSteps = 1e8;
inline constexpr int tableColumns = 2'000;
inline constexpr std::size_t tableCells = 25'000'000;
inline constexpr int studyRuns = 10'000;
inline constexpr double magnitude = 1e12;

} // namespace mgs::limits
