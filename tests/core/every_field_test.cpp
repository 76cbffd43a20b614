// Changes each field of the field tables in turn. The change must move some answer, unless the field claims to have no
// effect. Every method and study must then agree with the MILP, or name the field in a caveat, or refuse the case.

#include "core/base/text.h"
#include "core/model/support.h"
#include "core/scheduling/control/replanning.h"
#include "core/studies/design/relaxed_sizing.h"
#include "core/studies/kinds/adequacy.h"
#include "core/studies/kinds/survival.h"
#include "core/studies/planning/design.h"
#include "core/studies/planning/design_limits.h"
#include "core/studies/study_summary.h"
#include "tests/support/field_probes.h"

namespace mgs {
namespace {

const SolveOptions unexplained{.threads = 1, .explains = false};

SolverSettings toTheOptimum(Horizon horizon = Horizon::Automatic) {
    SolverSettings settings;
    settings.gap = 1e-7;
    settings.horizon = horizon;
    settings.windowHours = 2;
    return settings;
}

Result byWholeMilp(Case site) {
    site.solver = toTheOptimum(Horizon::Whole);
    return solve(site, unexplained);
}

bool isSameFigure(double left, double right) {
    return std::abs(left - right) <= 1e-4 * (1 + std::abs(right));
}

/// What the studies that do not only schedule find for a case.
struct StudyAnswers {
    explicit StudyAnswers(const Case& site)
        : adequacy(summarise(finished(AdequacyStudy{.years = 20}, site))),
          survival(summarise(finished(SurvivalStudy{site.time.hours(), {{"generators", "X"}}}, site))) {
        Json found;
        adequacy.addDetails(found);
        survival.addDetails(found);
        expectedEnsKwh = found["expected_unserved_kwh"];
        survivesHorizon = found["survival_hours"][0] == site.time.hours();
        const Result appraised = appraiseYears(site, unexplained);
        // A horizon that can be run once may have no schedule as one that repeats.
        const std::vector<YearFigures> years = recordOf(&appraised).value_or(DesignRecord()).years;
        netPresentCost = years.empty() ? -1 : financeOf(site, years).netPresentCost();
        isWithinLimits = !years.empty() && brokenLimits(site, years).empty();
        all = {netPresentCost, expectedEnsKwh, survival.find("mean_hours"), isWithinLimits ? 1.0 : 0.0,
               1.0 * countOf(years)};
        for (const Dimension& size : dimensionsOf(site))
            all.insert(all.end(), {size.least, size.most, size.step});
    }

    StudySummary adequacy, survival;
    double expectedEnsKwh = 0;
    bool survivesHorizon = false;
    double netPresentCost = 0;
    bool isWithinLimits = true;
    Values all;
};

class FieldTrial {
public:
    FieldTrial(const Section& owner, const Field& field, const FieldProbe& probe)
        : owner_(owner), field_(field), fields_(probe.fields), before_(probe.before), site_(probe.after),
          features_(featuresOf(site_)), milp_(byWholeMilp(site_)) {}

    void run() {
        ASSERT_TRUE(milp_.isWhole()) << messagesOf(milp_.issues());
        const StudyAnswers studies(site_);
        expectEffect(studies);
        if (claimsNoEffect())
            return;
        if (concernsMilp()) {
            expectExactMethodsToAgree();
            expectRulesToAgreeOrTell();
            expectSimulationsToAgreeOrTell(studies);
        }
        expectRelaxedSizingToAgreeOrBound(studies);
    }

private:
    bool claimsNoEffect() const {
        const bool hasFeature = field_.feature != Feature::None ||
                                std::count(field_.choiceFeatures.begin(), field_.choiceFeatures.end(), Feature::None) <
                                    countOf(field_.choiceFeatures);
        return !hasFeature || field_.key == "id";
    }

    bool concernsMilp() const {
        return !claimsNoEffect() &&
               (field_.type == FieldType::Choice || supportOf(Algorithm::Milp, field_.feature) == Support::Exact);
    }

    /// By its label in the forms. An asset that is left out altogether is named by its kind.
    bool isNamedIn(const std::string& text) const {
        const auto quotes = [&](const std::string& label) { return text.find("“" + label + "”") != std::string::npos; };
        return quotes(owner_.label) ||
               std::any_of(fields_.begin(), fields_.end(), [&](const Field* field) { return quotes(field->label); });
    }

    void expectEffect(const StudyAnswers& studies) const {
        const Result milpBefore = byWholeMilp(before_);
        ASSERT_TRUE(milpBefore.isWhole()) << messagesOf(milpBefore.issues());
        const bool movesMilp = !isSameFigure(milpBefore.objective, milp_.objective) ||
                               !isSameFigure(milpBefore.accounts.totalCost, milp_.accounts.totalCost) ||
                               !isSameFigure(milpBefore.accounts.unservedKwh, milp_.accounts.unservedKwh);
        EXPECT_EQ(movesMilp, concernsMilp()) << "The MILP's objective is " << milp_.objective;
        if (concernsMilp())
            return;
        const Values answersBefore = StudyAnswers(before_).all;
        const bool movesStudy = !std::equal(answersBefore.begin(), answersBefore.end(), studies.all.begin(),
                                            studies.all.end(), isSameFigure);
        EXPECT_EQ(movesStudy, !claimsNoEffect());
    }

    void expectAgreement(const Result& result, const char* method) const {
        EXPECT_TRUE(result.isWhole() && isSameFigure(result.objective, milp_.objective))
            << method << " finds " << result.objective << ", and the MILP " << milp_.objective << ". "
            << messagesOf(result.issues());
    }

    void expectExactMethodsToAgree() const {
        Case site = site_;
        site.solver = toTheOptimum();
        expectAgreement(solve(site, unexplained), "The automatic route");
        if (const Result operated = operateWithTrueForecast(site, unexplained);
            !isNamedIn(messagesOf(operated.issues())))
            expectAgreement(operated, "The closed loop");
        expectAgreement(replanFrom(milp_, site, 0, unexplained), "Replanning after a fault");

        // These need not find the optimum, but the bound that they show must hold.
        const auto expectHonestGap = [&](const char* method) {
            const Result result = solve(site, unexplained);
            const double slack = 1e-4 * (1 + std::abs(milp_.objective));
            EXPECT_LE(result.bound.value_or(-infinity), milp_.objective + slack) << method;
            EXPECT_TRUE(!result.isWhole() || result.objective >= milp_.objective - slack) << method;
        };
        site.solver = toTheOptimum(Horizon::Rolling);
        expectHonestGap("Windows");
        site.solver = toTheOptimum();
        site.solver.method = Method::Priority;
        expectHonestGap("The priority list");
    }

    void expectRulesToAgreeOrTell() const {
        for (const Method method : {Method::LoadFollowing, Method::CycleCharging, Method::BatteryFirst}) {
            // The other two rules differ from load following on purpose, in how they use a store.
            if (method != Method::LoadFollowing && !site_.storage.empty())
                continue;
            Case site = site_;
            site.solver.method = method;
            if (!usesWith(Support::Refused, Algorithm::Rule, features_).empty()) {
                EXPECT_THROW(solve(site, unexplained), InputError);
                continue;
            }
            const Result result = solve(site, unexplained);
            const Issues issues = result.issues();
            const bool tells = isNamedIn(messagesOf(issues)) ||
                               std::any_of(issues.begin(), issues.end(),
                                           [&](const Issue& issue) { return issue.field == field_.key; });
            const bool mayFail = !usesWith(Support::Checked, Algorithm::Rule, features_).empty();
            if (!tells && (result.isWhole() || !mayFail))
                expectAgreement(result, "A rule");
        }
    }

    bool isTold(const StudySummary& summary) const { return isNamedIn(join(summary.notes)); }

    void expectSimulationsToAgreeOrTell(const StudyAnswers& studies) const {
        const double ensKwh = milp_.accounts.unservedKwh;
        EXPECT_TRUE(isSameFigure(studies.expectedEnsKwh, ensKwh) || isTold(studies.adequacy))
            << "Adequacy finds " << studies.expectedEnsKwh << " kWh not supplied, and the MILP " << ensKwh << ". "
            << join(studies.adequacy.notes);
        // An outage releases what normal operation holds back.
        const Features released = usesWith(Support::Irrelevant, Algorithm::Survival, features_);
        const bool isReleased = std::any_of(released.begin(), released.end(), [&](const FeatureUse& use) {
            return contains(fields_, use.field) && supportOf(Algorithm::Adequacy, use.feature) == Support::SetAside;
        });
        EXPECT_TRUE(studies.survivesHorizon == isSameFigure(milp_.accounts.unservedOfAllCarriersKwh(), 0) ||
                    isTold(studies.survival) || isReleased)
            << "The MILP leaves " << ensKwh << " kWh unserved. " << studies.survival.headline << " "
            << join(studies.survival.notes);
    }

    void expectRelaxedSizingToAgreeOrBound(const StudyAnswers& studies) const {
        if (field_.key.starts_with("sizing."))
            return;
        const SizeSpace space(site_);
        const double bound = RelaxedSizing(space, 1e-9, 9, {}).solve(space.wholeBox(), {}, true).bound;
        constexpr double interpolationError = 3e-3;
        const double cost = studies.netPresentCost * (yearsDiffer(site_) ? 1 + interpolationError : 1);
        const bool isExact = whyRelaxationIsInexact(site_).empty();
        if (studies.isWithinLimits)
            EXPECT_TRUE(isSameFigure(bound, cost) || (!isExact && bound < cost && std::isfinite(bound)))
                << "The relaxed sizing problem costs " << bound << ", and the same plant by the MILP " << cost;
        else
            EXPECT_TRUE(bound == infinity || !isExact) << "The relaxed sizing problem ignores the limit";
    }

    const Section& owner_;
    const Field& field_;
    const std::vector<const Field*> fields_;
    const Case& before_;
    const Case& site_;
    const Features features_;
    const Result milp_;
};

class EveryField : public testing::TestWithParam<std::string> {};

TEST_P(EveryField, IsHonouredNamedOrRefusedByEveryMethod) {
    const Section& owner = section(GetParam());
    for (const Field& field : owner.fields) {
        SCOPED_TRACE(owner.key + "." + field.key);
        try {
            if (const std::optional<FieldProbe> probe = probeOf(owner, field))
                FieldTrial(owner, field, *probe).run();
            else
                ADD_FAILURE() << "Add a probe to tests/core/field_probes.txt.";
        } catch (const std::exception& error) {
            ADD_FAILURE() << error.what();
        }
    }
}

std::vector<std::string> sectionKeys() {
    std::vector<std::string> keys;
    for (const Section& owner : sections())
        keys.push_back(owner.key);
    return keys;
}

INSTANTIATE_TEST_SUITE_P(Sections, EveryField, testing::ValuesIn(sectionKeys()),
                         [](const auto& each) { return each.param; });

/// A new kind of study that computes anything itself belongs in FieldTrial too.
TEST(EveryStudy, EitherOnlySolvesOrIsTriedWithEveryField) {
    const std::set<std::string> tried{"adequacy", "survival", "backup", "design", "finance", "outages", "closed-loop"};
    const std::set<std::string> onlySolve{"renewable-share", "security",    "sizing", "sweep",   "tariffs", "compare",
                                          "networked",       "controllers", "modes",  "methods", "charging"};
    for (const StudyKind* kind : studyKinds())
        EXPECT_TRUE(tried.contains(kind->key) || onlySolve.contains(kind->key)) << kind->key;
}

} // namespace
} // namespace mgs
