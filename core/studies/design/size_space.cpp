#include "core/studies/design/size_space.h"

#include "core/model/quantities.h"
#include "core/studies/planning/demands.h"

namespace mgs {

namespace {

/// No range is taken to reach beyond so many times its suggested top.
constexpr double highestOverSuggested = 1000;
constexpr double mostSetsOverSuggested = 10;
/// The three below are shares of the suggested top. Nobody would build a plant that is smaller than the first.
constexpr double negligibleShareOfTop = 2e-4;
constexpr double smallShareOfTop = 0.05;
constexpr double coarseShareOfTop = 0.02;
constexpr double generousShareOfTop = 0.6;

/// Less than one, so that moves in the two dimensions of an asset go different ways.
constexpr double shareOfOtherSize = 0.6;

constexpr int sizeDigits = 4;
/// For sizes that must not cross a limit, or use up a narrow gap.
constexpr int preciseSizeDigits = 7;
constexpr double gapNeedingPreciseSizes = 1e-4;
/// Of the last digit or of a step: less is the solver's noise.
constexpr double sizeNoiseShare = 1e-3;
constexpr int budgetBisections = 24;

double roundedToDigits(double size, int digits, bool upwards) {
    if (!upwards || size <= 0)
        return withSignificantDigits(size, digits);
    const double lastDigit = std::pow(10, std::floor(std::log10(size)) + 1 - digits);
    return withSignificantDigits(std::ceil(size / lastDigit - sizeNoiseShare) * lastDigit, digits);
}

double lowestDemandKw(const Case& site, Carrier form) {
    double kw = infinity;
    for (int step = 0; step < site.time.steps; ++step)
        kw = std::min(kw, isElectric(form) ? electricDemandKw(site, step) : demandKw(site, form, step));
    return kw;
}

bool haveSameShareRates(const Case& site, const Case& other) {
    return std::all_of(other.converters.begin(), other.converters.end(), [&](const Converter& converter) {
        const ShareRates here = shareRatesOf(site, converter).front();
        const ShareRates there = shareRatesOf(other, converter).front();
        return here.delivered.perKwh == there.delivered.perKwh && here.nonRenewable.perKwh == there.nonRenewable.perKwh;
    });
}

/// Whether it makes electricity from another carrier, or makes such a carrier from a fuel.
bool mayDecideShareRates(const Case& site, const Dimension& dimension) {
    if (dimension.section == "generators")
        return !isElectric(formOfOutput(site, dimension));
    if (dimension.section != "converters")
        return false;
    const Converter& converter = site.converters[dimension.asset];
    return isElectric(site, converter.from) != isElectric(site, converter.to) &&
           (isElectric(site, converter.to) || converter.reverseEfficiency);
}

} // namespace

SizeSpace::SizeSpace(const Case& site)
    : site_(site), dimensions_(dimensionsOf(site)), suggestedTops_(suggestedTops(site)) {
    for (int at = 0; at < count(); ++at) {
        Dimension& each = dimensions_[at];
        lowestLoadsKw_.push_back(lowestDemandKw(site, formOfOutput(site, each)));
        const double times = each.measure == SizeMeasure::Count ? mostSetsOverSuggested : highestOverSuggested;
        each.most = each.snapped(each.least + std::max(each.step, times * suggestedTops_[at]));
    }
}

SizeBox SizeSpace::wholeBox() const {
    SizeBox box;
    for (const Dimension& each : dimensions_) {
        box.least.push_back(each.least);
        box.most.push_back(each.most);
    }
    return box;
}

double SizeSpace::smallSize(int at) const {
    return smallShareOfTop * suggestedTops_[at];
}

bool SizeSpace::isCoarse(int at) const {
    return dimensions_[at].measure == SizeMeasure::Count ||
           dimensions_[at].step > coarseShareOfTop * suggestedTops_[at];
}

std::vector<int> SizeSpace::fineDimensions() const {
    std::vector<int> fine;
    for (int at = 0; at < count(); ++at)
        if (dimensions_[at].isOpen() && !isCoarse(at))
            fine.push_back(at);
    return fine;
}

double SizeSpace::investmentIn(const Values& sizes) const {
    const Case sized = withSizes(site_, sizes);
    double investment = 0;
    forEachKind([&](PlantKind auto kind) {
        for (const auto& asset : sized.*kind.assets) {
            if (!isEquipment(asset) || asset.ownership.existing || asset.size() <= 0)
                continue;
            if constexpr (requires { asset.count; })
                investment += asset.count * asset.capital().investment;
            else
                investment += asset.capital().investment;
        }
    });
    return investment;
}

std::optional<SizeBox> SizeSpace::boxOfNoInvestment() const {
    const SizeBox whole = wholeBox();
    if (investmentIn(whole.least) > 0)
        return std::nullopt;
    SizeBox box{whole.least, whole.least};
    for (int at = 0; at < count(); ++at) {
        Values raised = box.most;
        raised[at] = whole.most[at];
        if (at + 1 < count() && followsItsAsset(at + 1))
            raised[at + 1] = whole.most[at + 1];
        if (!followsItsAsset(at) && investmentIn(raised) == 0)
            box.most = raised;
    }
    return box;
}

std::vector<SizeBox> SizeSpace::boxesOfOtherShareRules() const {
    if (!site_.limits.minRenewableShare && site_.settings.minRenewableShare == 0)
        return {};
    std::vector<SizeBox> boxes{wholeBox()};
    for (int at = 0; at < count(); ++at) {
        if (dimensions_[at].least > 0 || !mayDecideShareRates(site_, dimensions_[at]))
            continue;
        for (SizeBox box : std::vector(boxes)) {
            box.most[at] = 0;
            boxes.push_back(std::move(box));
        }
    }
    const Case largest = withSizes(site_, wholeBox().most);
    std::erase_if(boxes, [&](const SizeBox& box) { return haveSameShareRates(largest, withSizes(site_, box.most)); });
    return boxes;
}

Values SizeSpace::plainPlant() const {
    Values sizes = wholeBox().least;
    const bool isIsland = !isOnElectricGrid(site_);
    if (site_.grids.empty() && site_.generators.empty())
        return generousPlant();
    for (int at = 0; at < count(); ++at) {
        const Dimension& each = dimensions_[at];
        if (each.section == "converters" ||
            (each.section == "generators" && (isIsland || !isElectric(formOfOutput(site_, each)))))
            sizes[at] = suggestedTops_[at];
    }
    return allowed(sizes);
}

Values SizeSpace::generousPlant() const {
    Values sizes = suggestedTops_;
    for (int at = 0; at < count(); ++at)
        sizes[at] *= dimensions_[at].section == "generators" ? 1 : generousShareOfTop;
    return allowed(sizes);
}

Values SizeSpace::withWholeAssets(Values moved, const Values& before) const {
    for (int second = 0; second < count(); ++second) {
        if (!followsItsAsset(second))
            continue;
        for (const auto& [raised, other] : {std::pair{second - 1, second}, {second, second - 1}})
            if (moved[raised] > before[raised] && moved[other] == 0)
                moved[other] = std::max(dimensions_[other].step, shareOfOtherSize * moved[raised] /
                                                                     suggestedTops_[raised] * suggestedTops_[other]);
    }
    return moved;
}

/// An asset that is left out gets the least in both its dimensions, so that it is one design and not many.
Values SizeSpace::rounded(Values sizes, int digits, bool upwards) const {
    for (int at = 0; at < count(); ++at) {
        const Dimension& each = dimensions_[at];
        double& size = sizes[at];
        if (each.step > 0)
            size += upwards && !isCoarse(at) ? (0.5 - sizeNoiseShare) * each.step : 0;
        else if (size < negligibleShareOfTop * suggestedTops_[at])
            size = 0;
        else
            size = roundedToDigits(size, digits, upwards);
        size = each.snapped(size);
    }
    for (int at = 0; at < count(); ++at) {
        if (!followsItsAsset(at))
            continue;
        const bool staysWithoutPower = dimensions_[at].measure == SizeMeasure::Power && dimensions_[at - 1].least > 0;
        if (sizes[at - 1] == 0 || (sizes[at] == 0 && !staysWithoutPower)) {
            sizes[at - 1] = dimensions_[at - 1].least;
            sizes[at] = dimensions_[at].least;
        }
    }
    return sizes;
}

bool SizeSpace::isWithinBudget(const Values& sizes) const {
    if (!site_.limits.budget)
        return true;
    const double investment = investmentIn(sizes);
    return investment == 0 || investment + site_.economics.fixedCost <= *site_.limits.budget;
}

Values SizeSpace::cutToBudget(const Values& sizes, int digits) const {
    const auto withShare = [&](double share) {
        Values cut = sizes;
        for (const int at : fineDimensions())
            cut[at] = std::lerp(dimensions_[at].least, dimensions_[at].snapped(sizes[at]), share);
        return rounded(cut, digits, false);
    };
    double fits = 0;
    double tooMuch = 1;
    if (isWithinBudget(withShare(tooMuch)))
        return withShare(tooMuch);
    for (int bisection = 0; bisection < budgetBisections; ++bisection) {
        const double share = (fits + tooMuch) / 2;
        (isWithinBudget(withShare(share)) ? fits : tooMuch) = share;
    }
    return withShare(fits);
}

Values SizeSpace::allowed(const Values& sizes) const {
    return cutToBudget(sizes, sizeDigits);
}

Values SizeSpace::allowedUpwards(const Values& sizes) const {
    if (site_.solver.gap >= gapNeedingPreciseSizes)
        if (Values few = rounded(sizes, sizeDigits, true); isWithinBudget(few))
            return few;
    const Values precise = rounded(sizes, preciseSizeDigits, true);
    return isWithinBudget(precise) ? precise : cutToBudget(sizes, preciseSizeDigits);
}

} // namespace mgs
