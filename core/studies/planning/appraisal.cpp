#include "core/studies/planning/appraisal.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/model/asset_kinds.h"
#include "core/model/quantities.h"
#include "core/studies/planning/base_case.h"
#include "core/studies/planning/finance_tables.h"

namespace mgs {

namespace {

/// If two cases differ by the first share of the load in what they serve, serving less would pass for a saving, so they
/// are not compared. A difference of the second is only warned of.
constexpr double incomparableServiceShare = 0.1;
constexpr double unlikeServiceShare = 0.005;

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

double yearlyDemandKwh(const Case& site) {
    double kw = 0;
    for (int step = 0; step < site.time.steps; ++step) {
        kw += demandKw(site, step);
        for (const FlexibleLoad& load : site.flexibleLoads)
            kw += load.powerKw.at(step);
    }
    return hoursPerYear * kw / site.time.steps;
}

/// Both cases face the same future. Only their fixed costs and grants are their own.
Economics onTermsOf(Economics terms, const Economics& own) {
    for (const auto member :
         {&Economics::fixedCost, &Economics::fixedCostPerYear, &Economics::grant, &Economics::grantShare})
        terms.*member = own.*member;
    return terms;
}

/// How the two differ by more than this share of the load in what they serve, if they do.
std::string unlikeService(const AppraisedRun& subject, const AppraisedRun& base, double share) {
    const double kwh = yearlyDemandKwh(subject.site);
    const double baseKwh = yearlyDemandKwh(base.site);
    if (std::abs(kwh - baseKwh) > share * std::max(kwh, baseKwh))
        return phrase("the load is {} kWh a year here, and {} kWh in the base case", formatFixed(kwh, 0),
                      formatFixed(baseKwh, 0));
    if (std::abs(worstUnservedShare(subject) - worstUnservedShare(base)) > share)
        return phrase("up to {} of a year's load is unserved here, and {} in the base case",
                      formatPercent(worstUnservedShare(subject)), formatPercent(worstUnservedShare(base)));
    return {};
}

void describeBase(Summariser& out, const AppraisedRun& base) {
    const bool isChosen = out.study.cases.size() > 1;
    const double grant = -base.finance.presentCost(CostClass::Grant);
    const bool wasGivenDumpLoad = !isChosen && out.base.grids.empty() && !out.base.settings.spillCostPerKwh;
    out.notes.push_back(phrase("The base case has {}{}, and a net present cost of {} {}{}. NPV, IRR and payback "
                               "compare money paid, without penalties.",
                               describePlant(base.site), wasGivenDumpLoad ? phrase(" and a dump load") : "",
                               formatFixed(base.finance.netPresentCost(), 0), out.base.currency,
                               grant > 0 ? phrase(" after its own grant of {}", formatFixed(grant, 0)) : ""));
    if (isChosen && out.study.cases[1].economics != base.site.economics)
        out.notes.push_back(phrase("The base case takes this case's discount rate, project life, load growth and price "
                                   "escalation in place of its own."));
}

std::string describeReturns(const AppraisedRun& subject, const AppraisedRun& base) {
    const Returns returns = returnsOf(subject.finance, base.finance);
    // Money is shown in whole units.
    if (std::abs(returns.netPresentValue) < 0.5)
        return phrase("That is what the base case costs.");
    const std::string amount = formatFixed(std::abs(returns.netPresentValue), 0) + " " + subject.site.currency;
    if (returns.netPresentValue < 0)
        return phrase("In money paid, that is {} more than the base case ({}).", amount, mixOf(base.site));
    const std::string saving =
        phrase("Against the base case ({}) it saves {} in present value", mixOf(base.site), amount);
    if (!returns.paybackYears || !returns.internalRate)
        return saving + ".";
    return saving + phrase(", pays back in {} years and returns {}.", formatFixed(*returns.paybackYears, 1),
                           formatPercent(*returns.internalRate));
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
    base->economics = onTermsOf(study.base().economics, base->economics);
    return PlannedRun{phrase("Base case"), [base = *base](Case& site) { site = base; }, {}, appraiseYears};
}

std::string addFinance(Summariser& out, const AppraisedRun& subject, const std::optional<AppraisedRun>& base) {
    const Case& site = subject.site;
    const std::string whyIncomparable = base ? unlikeService(subject, *base, incomparableServiceShare) : "";
    const Finance* against = base && whyIncomparable.empty() ? &base->finance : nullptr;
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
    describeBase(out, *base);
    if (!whyIncomparable.empty())
        return phrase("There is no NPV, IRR or payback, since {}.", whyIncomparable);
    const std::string howUnlike = unlikeService(subject, *base, unlikeServiceShare);
    if (!howUnlike.empty())
        out.notes.push_back(phrase("Warning: {}, so the two do not give the same service.", howUnlike));
    return describeReturns(subject, *base);
}

} // namespace mgs
