#include "core/studies/planning/appraisal.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/studies/planning/finance_tables.h"

namespace mgs {

namespace {

std::string describePlant(const Case& site) {
    std::vector<std::string> parts(site.grids.empty() ? 0 : 1, phrase("the grid"));
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : site.*kind.assets)
            if (isEquipment(asset))
                parts.push_back(fmt::format("{} {} {}", asset.id, formatNumber(asset.size()), asset.sizeUnit));
    });
    return join(parts);
}

double worstUnservedShare(const AppraisedRun& run) {
    double share = 0;
    for (const YearFigures& year : run.record.years)
        share = std::max(share, year.unservedShare);
    return share;
}

} // namespace

std::optional<AppraisedRun> appraisedRun(const Study& study, const std::vector<PlannedRun>& plan, int run) {
    const std::optional<DesignRecord> record = recordOf(study.good(run));
    if (!record)
        return std::nullopt;
    Case site = caseOfRun(study, plan[run]);
    if (!record->dimensions.empty())
        site = withSizes(site, record->sizesFor(record->sizes, dimensionsOf(site)));
    const Finance finance = financeOf(site, record->years);
    return AppraisedRun{run, std::move(site), *record, finance};
}

std::optional<PlannedRun> planBaseRun(const Study& study) {
    std::optional<Case> base = study.cases.size() > 1 ? study.cases[1] : usualBaseCase(study.base());
    if (!base)
        return std::nullopt;
    if (base->currency != study.base().currency)
        throw InputError(phrase("The base case is in {}, and this one in {}. Give both the same currency.",
                                base->currency, study.base().currency));
    base->economics.discountRate = study.base().economics.discountRate;
    base->economics.years = study.base().economics.years;
    return PlannedRun{phrase("Base case"), [base = *base](Case& site) { site = base; }, {}, appraiseYears};
}

std::string addFinance(Summariser& out, const AppraisedRun& subject, const std::optional<AppraisedRun>& base) {
    const Case& site = subject.site;
    // Serving a tenth less of the load would pass for a saving.
    const bool compares = base && std::abs(worstUnservedShare(subject) - worstUnservedShare(*base)) <= 0.1;
    const Finance* against = compares ? &base->finance : nullptr;
    out.featuredRun = subject.run;
    out.figures = financeFigures(site, subject.finance, against);
    for (const Table& table : {presentCostTable(site, subject.finance), cashFlowTable(site, subject.finance, against),
                               lifeTable(subject.finance), sampleYearTable(site, subject.record.years)})
        out.addTable(table);
    for (const std::string& note : financeNotes(site, subject.record.years))
        out.notes.push_back(note);
    out.addDetails = [json = financeToJson(subject.finance, against)](Json& whole) { whole.update(json); };
    if (!base) {
        if (!planBaseRun(out.study))
            out.notes.push_back(phrase("There is no generator or grid to make a base case of, so there is no IRR or "
                                       "payback. Choose another case as the base."));
        return {};
    }
    out.notes.push_back(phrase("The base case has {}{}, and a net present cost of {} {}. NPV, IRR and payback compare "
                               "money paid, without penalties.",
                               describePlant(base->site),
                               out.study.cases.size() == 1 && site.grids.empty() && !site.settings.spillCostPerKwh
                                   ? phrase(" and a dump load")
                                   : "",
                               formatFixed(base->finance.netPresentCost(), 0), site.currency));
    if (!compares)
        return phrase("Up to {} of a year's load is unserved here, and {} in the base case, so there is no NPV, IRR or "
                      "payback against it.",
                      formatPercent(worstUnservedShare(subject)), formatPercent(worstUnservedShare(*base)));
    if (std::abs(worstUnservedShare(subject) - worstUnservedShare(*base)) > 0.005)
        out.notes.push_back(phrase("Warning: up to {} of a year's load is unserved here, and {} in the base case, so "
                                   "the two do not give the same service.",
                                   formatPercent(worstUnservedShare(subject)),
                                   formatPercent(worstUnservedShare(*base))));
    const Returns returns = returnsOf(subject.finance, base->finance);
    const std::string amount = formatFixed(std::abs(returns.netPresentValue), 0) + " " + site.currency;
    if (returns.netPresentValue < 0.5)
        return returns.netPresentValue > -0.5
                   ? phrase("That is what the base case costs.")
                   : phrase("In money paid, that is {} more than the base case ({}).", amount, mixOf(base->site));
    return phrase("Against the base case ({}) it saves {} in present value", mixOf(base->site), amount) +
           (returns.paybackYears && returns.internalRate
                ? phrase(", pays back in {} years and returns {}.", formatFixed(*returns.paybackYears, 1),
                         formatPercent(*returns.internalRate))
                : ".");
}

} // namespace mgs
