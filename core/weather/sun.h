// Where the sun is, and how much of its light falls on a tilted plane.
#pragma once

#include "core/base/basics.h"

namespace mgs {

/// A place on Earth in degrees north and east, as far as it is known.
struct Site {
    OptionalNumber latitude, longitude;
};

/// A unit vector towards the sun. `up` is the cosine of its zenith angle, and is negative at night.
struct Sun {
    double east, north, up;
    double aboveAtmosphereWPerM2; ///< On a plane that faces it.
};

/// By the low-precision formulas of the Astronomical Almanac. The seconds count from the start of 1970.
Sun sunAt(double utcSeconds, double latitudeDegrees, double longitudeDegrees);

/// What a weather station measures.
struct Irradiance {
    double globalWPerM2 = 0;        ///< GHI: all light, on level ground.
    OptionalNumber directWPerM2{};  ///< DNI: the beam, on a plane that faces the sun.
    OptionalNumber diffuseWPerM2{}; ///< DHI: the sky's light, on level ground.
};

struct Orientation {
    double tiltDegrees = 0;    ///< From level.
    double azimuthDegrees = 0; ///< Clockwise from north.
};

/// The irradiance that enters a PV module's glass. A part that was not measured is estimated from the others.
double irradianceOnPlaneWPerM2(const Sun& sun, const Orientation& plane, const Irradiance& measured);

} // namespace mgs
