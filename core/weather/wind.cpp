#include "core/weather/wind.h"

namespace mgs {
namespace {

double speedOfPoint(const Values& point) {
    return point[0];
}

double outputOfPoint(const Values& point) {
    return point[1];
}

double ratedOutputOf(const PowerCurve& curve) {
    double rated = 0;
    for (const Values& point : curve)
        rated = std::max(rated, outputOfPoint(point));
    return rated;
}

} // namespace

bool isValidPowerCurve(const PowerCurve& curve) {
    for (size_t at = 0; at < curve.size(); ++at) {
        const bool rises = at == 0 || speedOfPoint(curve[at]) > speedOfPoint(curve[at - 1]);
        if (!rises || outputOfPoint(curve[at]) < 0)
            return false;
    }
    return curve.size() >= 2 && ratedOutputOf(curve) > 0;
}

/// The power law: speed grows as height^α.
double shearFactor(const Turbine& turbine, double mastMetres) {
    return std::pow(turbine.hubMetres / mastMetres, turbine.shearExponent);
}

double turbineOutputShare(const PowerCurve& curve, double hubMetresPerSecond) {
    const double cutInSpeed = speedOfPoint(curve.front());
    const double cutOutSpeed = speedOfPoint(curve.back());
    const bool turns = hubMetresPerSecond >= cutInSpeed && hubMetresPerSecond <= cutOutSpeed;
    if (!turns)
        return 0;
    const auto above = std::find_if(curve.begin() + 1, curve.end(),
                                    [&](const Values& point) { return speedOfPoint(point) >= hubMetresPerSecond; });
    const auto below = above - 1;
    const double along = (hubMetresPerSecond - speedOfPoint(*below)) / (speedOfPoint(*above) - speedOfPoint(*below));
    return std::lerp(outputOfPoint(*below), outputOfPoint(*above), along) / ratedOutputOf(curve);
}

} // namespace mgs
