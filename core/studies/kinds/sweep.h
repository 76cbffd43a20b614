#pragma once

#include "core/model/fields.h"
#include "core/studies/study.h"

namespace mgs {

/// A field's address, "<section>.<id>.size", "penetration.generators" or "penetration.renewables".
struct Axis {
    std::string address;
    Values values;
};

inline std::string sizeAddressOf(const std::string& section, const std::string& id) {
    return section + "." + id + ".size";
}

struct SweepStudy {
    std::vector<Axis> axes;

    static const StudyKind& kind();
};

// What every kind of study with axes shares.
/// Every combination of the axes' values; the last axis changes fastest.
std::vector<PlannedRun> planAxes(const std::vector<Axis>& axes, int mostAxes, const Case& base);
void describeAxes(const std::vector<Axis>& axes, Summariser& out);
/// "PV 600 kW, Battery 300 kWh".
std::vector<std::string> describePoints(const std::vector<Axis>& axes, const Summariser& out);
/// The table of the usual measures, with those as its rows.
void addPointTable(const std::vector<Axis>& axes, Summariser& out);
StudyKind::Json axesToJson(const std::vector<Axis>& axes);
std::vector<Axis> axesFromJson(const StudyKind::Json& json);

struct Parameter {
    std::string address;
    std::string label;
    double value;            ///< In the case as it is.
    bool isFraction = false; ///< Its label then asks for a percentage.

    double shown(double number) const { return isFraction ? 100 * number : number; }
};

/// What can be swept: the sizes of assets first, then every numeric field. A series that varies is swept by its scale.
std::vector<Parameter> parametersOf(const Case& site, bool sizesOnly = false);
Parameter findParameter(const Case& site, const std::string& address);

/// The DG × renewable penetration grid of the More Microgrids report, Table 1-6.
SweepStudy penetrationGrid();

/// "1,2,5", or "FROM:TO:COUNT" for evenly spaced values. Throws InputError.
Values parseValueList(const std::string& text);

} // namespace mgs
