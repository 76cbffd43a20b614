#pragma once

#include "core/exchange/series/layout.h"

namespace mgs {

struct StatedClock {
    std::string zone;           ///< With its summer time.
    OptionalNumber offsetHours; ///< Fixed. With a zone too, it is for a file that turns out to have no summer time.
    std::string usualFor{};     ///< The service whose habit this is, where the file itself does not say.
    bool isStated() const { return !zone.empty() || offsetHours; }
};

/// What a file says about one of its columns. Whatever it does not say is left empty.
struct SourceDescription {
    StatedClock clock;
    StampMarks marks = StampMarks::Unknown;
    bool headingSaysEnd = false; ///< Which it may also say of a range, or of numbered hours.
    std::string unit;
    Site place;
    OptionalNumber heightMetres;
    OptionalNumber ratedKw; ///< Of the plant whose output it is.
};

/// From headings, text columns and preamble, and from what is known of the service that wrote it.
SourceDescription describeSource(const DataTable& table, int column);

/// What a service's files mean without saying it. Patterns are regular expressions, in either case.
struct KnownLayout {
    const char* name;
    const char* signature; ///< Sought in the preamble and the headings.
    const char* zone = "";
    bool keepsSolarTime = false;                              ///< The whole hours nearest to its longitude.
    const char* endStamped = nullptr;                         ///< The columns whose stamps mark the end of their step.
    std::vector<std::pair<const char*, const char*>> units{}; ///< Columns, and their unit.
    const char* dataHeading = nullptr;                        ///< Where the preamble holds a table of its own.
};
const std::vector<KnownLayout>& knownLayouts();

/// The row, from 1, at which a known layout's data begins; 0 if none says.
int knownFirstRow(const DataTable& table);

} // namespace mgs
