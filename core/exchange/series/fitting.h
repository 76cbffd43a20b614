#pragma once

// From a file's timeline to one value for each step of a case.

#include "core/exchange/series/timeline.h"

namespace mgs {

enum class GapFill { Refuse, Linear, PreviousDay, Zero };

struct FitOptions {
    Alignment alignment = Alignment::Automatic;
    GapFill gapFill = GapFill::Refuse;
    bool adoptsCalendar = false; ///< The case takes the file's start, step and length.
    OptionalNumber ratedKw{};    ///< What power is divided by to give an availability; the asset's rating if absent.
};

/// The mean over each step, which conserves energy. A step that the file does not wholly cover is NaN.
Values resample(const Timeline& line, const Time& time, Alignment alignment);

/// The case's time settings, were it to take the file's calendar. A typical year is put in the case's own year.
Time adoptedTime(const Timeline& line, const Time& current);

/// Stores numbers as a profile under an unused name, and points `target` at it if there is one. Returns the name.
std::string embedProfile(Case& site, const std::string& name, Values values, const std::optional<FieldAddress>& target);

/// Converts, aligns, fills and embeds the series. Throws InputError, with the case in any state: work on a copy.
std::string importSeries(Case& site, Timeline line, const FitOptions& options,
                         const std::optional<FieldAddress>& target, const std::string& profileName);

} // namespace mgs
