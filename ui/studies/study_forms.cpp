#include "ui/studies/study_forms.h"

#include <QDoubleSpinBox>

#include <fmt/format.h>

namespace mgs::ui {

QDoubleSpinBox* gapBox(const Case& site, const Study* earlier) {
    QDoubleSpinBox* box = numberBox("gap", 100 * (earlier != nullptr ? earlier->base() : site).solver.gap, 0, 100, "%");
    box->setToolTip(qphrase("How far from the optimum each run may stop. Differences smaller than this are noise."));
    box->setMaximumWidth(120);
    return box;
}

Study studyAtGap(StudyDefinition definition, Case site, const QDoubleSpinBox* gap) {
    if (std::abs(gap->value() / 100 - site.solver.gap) > 1e-9)
        site.solver.gap = gap->value() / 100;
    return makeStudy(std::move(definition), {std::move(site)});
}

QString listedValues(const Values& values, double factor) {
    QStringList parts;
    for (const double value : values)
        parts << qs(fmt::format("{:.9g}", factor * value));
    return parts.join(", ");
}

} // namespace mgs::ui
