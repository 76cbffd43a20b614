#include "core/studies/planning/appraisal.h"

#include "core/base/text.h"
#include "core/exchange/json.h"
#include "core/studies/planning/base_case.h"
#include "core/studies/planning/demands.h"
#include "core/studies/planning/finance_tables.h"
#include "core/studies/planning/levelised_costs.h"
#include "core/studies/planning/mixes.h"
#include "core/studies/planning/side_by_side.h"
#include "core/studies/steering/ageing.h"
#include "core/studies/steering/yearly_limits.h"

namespace mgs {

namespace {

/// If two cases differ by the first share of the load in what they serve, serving less would pass for a saving, so they
/// are not compared. A difference of the second is only warned of.
constexpr double incomparableServiceShare = 0.1;
constexpr double unlikeServiceShare = 0.005;

double worstUnservedShare(const AppraisedRun& run, Carrier form) {
    double share = 0;
    for (const YearFigures& year : run.record.years)
        share = std::max(share, year.unservedShareOf(form));
    return share;
}

double yearlyDemandKwh(const Case& site, Carrier form) {
    return hoursPerYear * sumOf(usualDemandKw(site, form)) / site.time.steps;
}

/// Both cases face the same future. Only their fixed costs and grants are their own.
Economics onTermsOf(Economics terms, const Economics& own) {
    for (const auto member :
         {&Economics::fixedCost, &Economics::fixedCostPerYear, &Economics::grant, &Economics::grantShare})
        terms.*member = own.*member;
    return terms;
}

std::string unlikeServiceOf(Carrier form, const AppraisedRun& subject, const AppraisedRun& base, double share) {
    const std::string load = isElectric(form) ? phrase("load") : phrase("{} load", lowerCase(labelOf(form)));
    const double kwh = yearlyDemandKwh(subject.site, form);
    const double baseKwh = yearlyDemandKwh(base.site, form);
    if (std::abs(kwh - baseKwh) > share * std::max(kwh, baseKwh))
        return phrase("the {} is {} kWh a year here, and {} kWh in the base case", load, formatFixed(kwh, 0),
                      formatFixed(baseKwh, 0));
    const double unserved = worstUnservedShare(subject, form);
    const double baseUnserved = worstUnservedShare(base, form);
    if (std::abs(unserved - baseUnserved) > share)
        return phrase("up to {} of a year's {} is unserved here, and {} in the base case", formatPercent(unserved),
                      load, formatPercent(baseUnserved));
    return {};
}

/// How the two differ by more than this share of any load in what they serve, if they do.
std::string unlikeService(const AppraisedRun& subject, const AppraisedRun& base, double share) {
    for (const Case* site : {&subject.site, &base.site})
        for (const Carrier form : demandedFormsOf(*site))
            if (std::string how = unlikeServiceOf(form, subject, base, share); !how.empty())
                return how;
    return {};
}

void describeBase(Summariser& out, const AppraisedRun& base) {
    const bool isChosen = out.study.cases.size() > 1;
    const double grant = -base.finance.presentCost(CostClass::Grant);
    const bool wasGivenDumpLoad = !isChosen && !isOnElectricGrid(out.base) && !out.base.settings.spillCostPerKwh &&
                                  base.site.settings.spillCostPerKwh;
    out.notes.push_back(phrase("The base case has {}{}, and a net present cost of {} {}{}. NPV, IRR and payback "
                               "compare money paid and any unserved bids, without penalties.",
                               describePlant(base.site), wasGivenDumpLoad ? phrase(" and a dump load") : "",
                               formatFixed(base.finance.netPresentCost(), 0), out.base.currency,
                               grant > 0 ? phrase(" after its own grant of {}", formatFixed(grant, 0)) : ""));
    if (!isChosen && base.record.years.front().repeats &&
        out.base.economics.fixedCost + out.base.economics.fixedCostPerYear > 0)
        out.notes.push_back(
            base.site.economics.fixedCost + base.site.economics.fixedCostPerYear > 0
                ? phrase("Nothing supplies the site today, so the base case pays the fixed project costs too.")
                : phrase("The base case carries on with today's supply, so it pays none of the fixed project costs."));
    if (isChosen && out.study.cases[1].economics != base.site.economics)
        out.notes.push_back(phrase("The base case takes this case's discount rate, project life, load growth and price "
                                   "escalation in place of its own."));
}

/// How its schedules differ from those that `solve` gives the case as it was entered.
void noteSteering(Summariser& out, const AppraisedRun& subject) {
    if (isHeldToLimits(*out.study.good(subject.run)))
        out.notes.push_back(phrase("Its schedules are held to the limits. Run for least cost alone, the same plant "
                                   "would break them."));
    if (const Series& heldKwh = subject.site.reserve.backupKwh; heldKwh != out.base.reserve.backupKwh)
        out.notes.push_back(phrase("To be ready for outages, its stores hold back up to {} kWh in the first year, and "
                                   "{} kWh on average. A case that is made of it has that as its energy held back, and "
                                   "begins with enough charge.",
                                   formatFixed(heldKwh.peak(), 0),
                                   formatFixed(sumOf(heldKwh.expand(out.base.time.steps)) / out.base.time.steps, 0)));
}

/// What follows the saving: the investment that it takes, and how that is repaid.
std::string describeRepayment(const Returns& returns, const std::string& currency) {
    const std::string extra = formatFixed(std::abs(returns.extraInvestment), 0) + " " + currency;
    if (returns.extraInvestment < 0.5)
        return returns.extraInvestment > -0.5 ? phrase(", for the same investment.")
                                              : phrase(", and needs {} less investment.", extra);
    if (returns.isExtraInvestmentSlight)
        return phrase(". Its extra investment of {}, after any grant, is small beside the whole or beside a year's "
                      "saving, so IRR and payback say little.",
                      extra);
    if (!returns.paybackYears || !returns.internalRate)
        return phrase(", for {} more investment.", extra);
    return phrase(". Its extra investment of {} pays back in {} years and returns {}.", extra,
                  formatFixed(*returns.paybackYears, 1), formatPercent(*returns.internalRate));
}

/// Empty unless the payback is undone.
std::string describeRelapse(const Returns& returns, const Finance& finance) {
    if (!returns.paybackUndoneInYear)
        return {};
    const int year = *returns.paybackUndoneInYear;
    const std::string cause =
        finance.byYear(CostClass::Replacement)[year] > 0 ? phrase("A replacement") : phrase("A loss");
    if (!returns.lastingPaybackYears)
        return " " + phrase("{} in year {} undoes an early payback, and it ends behind.", cause, year);
    return " " + phrase("{} in year {} undoes the payback, which lasts only from {} years on.", cause, year,
                        formatFixed(*returns.lastingPaybackYears, 1));
}

std::string describeReturns(const AppraisedRun& subject, const AppraisedRun& base) {
    const Returns returns = returnsOf(subject.finance, base.finance);
    // Money is shown in whole units.
    if (std::abs(returns.netPresentValue) < 0.5)
        return phrase("That is what the base case costs.");
    const std::string amount = formatFixed(std::abs(returns.netPresentValue), 0) + " " + subject.site.currency;
    const std::string relapse = describeRelapse(returns, subject.finance);
    if (returns.netPresentValue < 0)
        return phrase("Without penalties, that is {} more than the base case ({}).", amount, mixOf(base.site)) +
               relapse;
    return phrase("Against the base case ({}) it saves {} in present value", mixOf(base.site), amount) +
           describeRepayment(returns, subject.site.currency) + relapse;
}

/// Release 1.1 chose a base case's sets and project costs by other rules, so its runs are priced as they were solved.
Case asItWasSolved(Case planned, const Study& study, int run) {
    if (const std::shared_ptr<const Result> result = study.load(run)) {
        planned.generators = result->inputs.generators;
        planned.economics = result->inputs.economics;
    }
    return planned;
}

void takeHeldCharge(Case& site, const Case& solved) {
    if (solved.reserve.backupKwh == site.reserve.backupKwh)
        return;
    site.reserve.backupKwh = solved.reserve.backupKwh;
    for (size_t index = 0; index < site.storage.size(); ++index) {
        site.storage[index].initialSoc = solved.storage.at(index).initialSoc;
        site.storage[index].finalSoc = solved.storage.at(index).finalSoc;
    }
}

} // namespace

std::optional<AppraisedRun> appraisedRun(const Study& study, const std::vector<PlannedRun>& plan, int run) {
    const std::optional<DesignRecord> record = recordOf(study.good(run));
    if (!record)
        return std::nullopt;
    Case site = caseOfRun(study, plan[run]);
    if (!record->dimensions.empty())
        site = withSizes(site, record->sizesFor(record->sizes, dimensionsOf(site)));
    else if (!record->years.front().repeats)
        site = asItWasSolved(std::move(site), study, run);
    site = withAgeingWeights(std::move(site), record->ageingWeights);
    const bool mayHoldCharge = site.limits.survivalHours || site.limits.maxLossOfLoadHours;
    if (const std::shared_ptr<const Result> result = mayHoldCharge ? study.load(run) : nullptr)
        takeHeldCharge(site, result->inputs);
    Finance finance = financeOf(site, record->years);
    finance.split = record->split;
    return AppraisedRun{run, std::move(site), *record, finance};
}

std::optional<PlannedRun> planBaseRun(const Study& study) {
    const bool isChosen = study.cases.size() > 1;
    const NewSets newSets = study.kind().key == "design" ? NewSets::Chosen : NewSets::AsEntered;
    std::optional<Case> base = isChosen ? study.cases[1] : usualBaseCase(study.base(), newSets);
    if (!base)
        return std::nullopt;
    if (base->currency != study.base().currency)
        throw InputError(phrase("The base case is in {}, and this one in {}. Give both the same currency.",
                                base->currency, study.base().currency));
    base->economics = onTermsOf(study.base().economics, base->economics);
    const bool isDesigned = !isChosen && !dimensionsOf(*base).empty();
    return PlannedRun{.label = phrase("Base case"),
                      .change = [base = *base](Case& site) { site = base; },
                      .method = isDesigned ? designBaseCase : appraiseYears,
                      .isSearch = isDesigned};
}

std::string addFinance(Summariser& out, const AppraisedRun& subject, const std::optional<AppraisedRun>& base) {
    const Case& site = subject.site;
    const std::string whyIncomparable = base ? unlikeService(subject, *base, incomparableServiceShare) : "";
    const Finance* against = base && whyIncomparable.empty() ? &base->finance : nullptr;
    out.featuredRun = subject.run;
    out.figures = financeFigures(site, subject.finance, against);
    if (base)
        out.addTable(sideBySideTable(subject, *base), {subject.run, base->run});
    if (subject.finance.hasJointCosts())
        out.addTable(levelisedCostTable(site, subject.finance, subject.record.years));
    for (const Table& table : {presentCostTable(site, subject.finance), cashFlowTable(site, subject.finance, against),
                               lifeTable(subject.finance), sampleYearTable(site, subject.record.years)})
        out.addTable(table);
    for (const std::string& note : financeNotes(site, subject.record.years))
        out.notes.push_back(note);
    noteSteering(out, subject);
    if (!subject.record.years.front().repeats)
        out.notes.push_back(
            phrase("Warning: these are the figures of an earlier release, whose designs, base cases and "
                   "years could be far from the best. Delete the study and run it again."));
    Json json = financeToJson(subject.finance, against);
    json.update(levelisedCostsToJson(site, subject.finance, subject.record.years));
    json["side_by_side"] = {{"project", keyFiguresToJson(subject)},
                            {"base_case", base ? keyFiguresToJson(*base) : Json()}};
    out.addDetails = [json](Json& whole) { whole.update(json); };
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
