// What a turbine makes of the wind that is measured near it.
#pragma once

#include "core/base/basics.h"

namespace mgs {

/// Points of a speed in m/s and an output in any unit, rising in speed. Outside its speeds the turbine stands still.
using PowerCurve = std::vector<Values>;

struct Turbine {
    OptionalNumber measuredAtMetres{}; ///< As the weather's file says, or else 10.
    double hubMetres = 30;
    double shearExponent = 1.0 / 7;
    PowerCurve curve{{3, 0},    {4, 0.04},  {5, 0.1},   {6, 0.19}, {7, 0.32}, {8, 0.48},
                     {9, 0.66}, {10, 0.83}, {11, 0.95}, {12, 1},   {25, 1}};
};

/// Whether it has two points or more, rising speeds, no negative output and some positive output.
bool isValidPowerCurve(const PowerCurve& curve);

/// The wind's speed at the hub over its speed at the top of a mast.
double shearFactor(const Turbine& turbine, double mastMetres);

/// Output over the greatest of a valid curve, which is straight between its points.
double turbineOutputShare(const PowerCurve& curve, double hubMetresPerSecond);

} // namespace mgs
