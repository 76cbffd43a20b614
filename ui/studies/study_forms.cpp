#include "ui/studies/study_forms.h"

#include "core/studies/kinds/sweep.h"

#include <QDoubleSpinBox>
#include <QRegularExpression>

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

Values typedValues(QString text) {
    static const QRegularExpression grouped(R"((?<![\d.])[1-9]\d{0,2},\d{3}(?![\d.]))");
    if (const QRegularExpressionMatch match = grouped.match(text); match.hasMatch())
        throw InputError(
            phrase("\"{}\" could be one number or two. Put a space after each comma, and write no thousands mark.",
                   match.captured().toStdString()));
    return parseValueList(text.remove('%').toStdString());
}

} // namespace mgs::ui
