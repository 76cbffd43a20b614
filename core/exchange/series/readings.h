// From the rows' times and values to an even series.
#pragma once

#include "core/exchange/series/timeline.h"

namespace mgs {

/// A row's start on the file's own clock, before clock changes and typical years are considered.
struct Reading {
    int row;
    Seconds time;
    std::optional<int> offsetSeconds;
    double value;
};

using Readings = std::vector<Reading>;

/// The commonest distance between neighbouring times, to the minute; 0 if that is under half a minute.
Seconds commonStep(const Readings& readings);
/// Oldest first. Returns whether they were not.
bool putOldestFirst(Readings& readings);

/// Whether values, oldest first, only rise, but for resets.
bool looksCumulative(const Readings& readings);
/// Takes out resets and roll-overs, so that every difference is true use.
void makeContinuous(Readings& readings, std::vector<std::string>& notes);
/// Each step becomes the next reading less its own.
void takeDifferences(Timeline& line);

enum class ValueKind { Level, Amount, Total };
/// If the readings are not on one even step, puts them on one and returns true. Their stamps then mark starts.
bool evenOut(Readings& readings, ValueKind kind, bool endStamps, int stepMinutes, std::vector<std::string>& notes);

/// Puts readings in order on an even grid, and sets the timeline's step, start and clock. `endStamps` is the guess
/// for when the options do not say.
void arrange(Readings readings, bool endStamps, const ReadOptions& options, Timeline& timeline);

} // namespace mgs
