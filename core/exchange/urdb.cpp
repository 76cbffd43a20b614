#include "core/exchange/urdb.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/exchange/urdb_record.h"
#include "core/model/calendar.h"
#include "core/model/date_rules.h"
#include "core/model/tariff_calendar.h"
#include "core/model/tariff_validation.h"

namespace mgs {

namespace {

constexpr double kwPerHorsepower = 0.7457;

struct UrdbTier {
    OptionalNumber price, sell;
    double most = infinity;
    std::string unit;
};
using UrdbPeriods = std::vector<std::vector<UrdbTier>>;
/// [month][hour]: periods from 1.
using HourGrid = std::vector<std::vector<int>>;

std::string nameOfRecord(UrdbRecord& record) {
    std::vector<std::string> parts{record.text("utility"), record.text("name")};
    std::erase(parts, "");
    return join(parts, ": ");
}

/// A rule for each run of hours in each run of like months.
std::vector<PeriodRule> rulesOfGrids(const HourGrid& weekdays, const HourGrid& weekends, int otherwise) {
    std::vector<PeriodRule> rules;
    for (int month = 0, last = 0; month < 12; month = ++last) {
        while (last < 11 && weekdays[last + 1] == weekdays[month] && weekends[last + 1] == weekends[month])
            ++last;
        for (const Days days : weekdays[month] == weekends[month] ? std::vector{Days::All}
                                                                  : std::vector{Days::Weekdays, Days::Weekends}) {
            const std::vector<int>& hours = (days == Days::Weekends ? weekends : weekdays)[month];
            for (int hour = 0, end = 1; hour < 24; hour = end++) {
                while (end < 24 && hours[end] == hours[hour])
                    ++end;
                if (hours[hour] != otherwise)
                    rules.push_back({hours[hour], month + 1, last + 1, days, 1.0 * hour, 1.0 * end});
            }
        }
    }
    return rules;
}

class UrdbReader {
public:
    explicit UrdbReader(UrdbRecord record) : record_(std::move(record)) {}

    ImportedTariff read(const std::string& source) {
        tariff_.name = nameOfRecord(record_);
        readEnergy();
        readMonthlyDemand();
        readPeriodDemand();
        if (tariff_.energyRates.empty() && !tariff_.hasDemandCharges())
            record_.refuse("energyratestructure", phrase("it is missing, and there is no demand charge either"));
        readRatchet();
        readFixedCharges();
        readExportRule();
        for (const TariffFault& fault : faultsOf(tariff_))
            record_.refuse(fault.field, fault.text.substr(0, fault.text.find(". ")));
        readEligibility();
        readProse();
        listUnused();
        ImportedTariff imported{tariff_, {}};
        for (Issue& note : notes_) {
            imported.tariff.notes += (imported.tariff.notes.empty() ? "" : "\n") + note.message;
            imported.notes.push_back({note.severity, source + ": " + note.message});
        }
        return imported;
    }

private:
    void warn(const std::string& message) {
        if (!contains(notes_, Issue{Severity::Warning, message}))
            notes_.push_back({Severity::Warning, message});
    }

    double sane(double number, const std::string& where) const {
        if (std::abs(number) > limits::magnitude)
            record_.refuse(where, phrase("{} is too large", formatNumber(number)));
        return number;
    }

    UrdbTier tierOf(const Json& json, const std::string& where) {
        if (!json.is_object())
            record_.refuse(where, phrase("a tier must be an object with a rate"));
        const auto number = [&](const char* key) {
            return record_.numberIn(json.value(key, Json()), where + ", " + key);
        };
        UrdbTier tier;
        if (number("rate") || number("adj"))
            tier.price = sane(
                parseNumber(fmt::format("{:.12g}", number("rate").value_or(0) + number("adj").value_or(0))).value_or(0),
                where);
        tier.sell = number("sell");
        tier.most = number("max").value_or(infinity) < limits::magnitude ? number("max").value_or(0) : infinity;
        tier.unit = json.contains("unit") && json["unit"].is_string()
                        ? lowerCase(trimmed(json["unit"].get<std::string>()))
                        : "";
        for (const auto& item : json.items())
            if (!contains(std::array{"rate", "adj", "sell", "max", "unit"}, item.key()))
                warn(phrase("Not used: \"{}\" in a tier.", excerpt(item.key())));
        return tier;
    }

    UrdbPeriods periodsOf(const std::string& key) {
        UrdbPeriods periods;
        for (const Json& period : record_.take(key)) {
            const std::string where = phrase("{}, period {} (counted from 0)", key, periods.size());
            if (!period.is_array())
                record_.refuse(where, phrase("it must be a list of tiers"));
            std::vector<UrdbTier>& tiers = periods.emplace_back();
            for (const Json& json : period) {
                const UrdbTier tier = tierOf(json, where);
                if (!tiers.empty() && std::isinf(tiers.back().most)) {
                    warn(phrase("Not used: a tier of {} that follows one with no upper bound.", key));
                    break;
                }
                if (!tiers.empty() &&
                    tiers.back().most <= (tiers.size() > 1 && tiers[tiers.size() - 2].unit == tiers.back().unit
                                              ? tiers[tiers.size() - 2].most
                                              : 0))
                    record_.refuse(where, phrase("the upper bounds of its tiers do not rise"));
                tiers.push_back(tier);
            }
            if (!tiers.empty() && std::isfinite(tiers.back().most))
                notes_.push_back(
                    {Severity::Note, phrase("The last tier of {} ends at {}. Its rate is used beyond that too.", where,
                                            formatNumber(tiers.back().most))});
            tiers.resize(std::max<size_t>(1, tiers.size()));
        }
        return periods;
    }

    std::vector<int> positionsIn(const Json& list, int count, const std::string& where,
                                 const UrdbPeriods& periods) const {
        std::vector<int> positions;
        for (const double index : record_.numbersIn(list.is_null() ? Json::array() : list, count, where)) {
            if (index != std::floor(index) || index < 0 || index >= countOf(periods))
                record_.refuse(where, phrase("it uses period {}, but the record's periods run from 0 to {}",
                                             formatNumber(index), periods.size() - 1));
            positions.push_back(static_cast<int>(index) + 1);
        }
        return positions;
    }

    std::array<HourGrid, 2> gridsOf(const std::string& charge, const UrdbPeriods& periods) {
        std::array<HourGrid, 2> grids;
        for (size_t weekend = 0; weekend < 2; ++weekend) {
            const std::string key = charge + (weekend == 1 ? "weekendschedule" : "weekdayschedule");
            const Json& months = record_.take(key);
            if (months.is_null() && periods.size() == 1) {
                grids[weekend].assign(12, std::vector(24, 1));
                continue;
            }
            if (!months.is_array() || months.size() != 12)
                record_.refuse(
                    key, months.is_null()
                             ? phrase("it is missing, so the hours of the {} periods are not known", periods.size())
                             : phrase("it needs 12 months, but has {}", months.size()));
            for (int month = 0; month < 12; ++month)
                grids[weekend].push_back(positionsIn(months[month], 24, key + ", " + monthName(month + 1), periods));
        }
        return grids;
    }

    /// The kW in the unit of demand that a text names.
    double kwPer(const std::string& unit) {
        if (unit.find("kva") != std::string::npos)
            warn(phrase("Demand in kVA is billed as kW, so it is understated unless the power factor is 1."));
        return unit.find("hp") != std::string::npos ? kwPerHorsepower : 1;
    }

    void addEnergyPeriod(int period, const std::vector<UrdbTier>& tiers) {
        EnergyRate rate{period};
        for (const UrdbTier& tier : tiers) {
            rate.pricePerKwh = tier.price.value_or(0);
            if (!tier.price)
                warn(phrase("A tier of energy period {} has no rate, and is taken as free. Check it.", period));
            tariff_.energyRates.push_back(rate);
            if (rate.pricePerKwh > 3)
                warn(phrase("An energy rate is over 3 a kWh. If the record is in cents, correct its rates."));
            if (!tier.unit.empty() && !tier.unit.starts_with("kwh") && std::isfinite(tier.most))
                record_.refuse("energyratestructure", phrase("\"{}\" is not a unit of a tier", excerpt(tier.unit)));
            const bool daily = tier.unit.ends_with("daily");
            const TierUnit unit = contains(tier.unit, '/') ? (daily ? TierUnit::KwhPerKwDay : TierUnit::KwhPerKw)
                                                           : (daily ? TierUnit::KwhPerDay : TierUnit::Kwh);
            if (rate.above > 0 && unit != rate.unit && &tier != &tiers.back())
                warn(phrase("Tiers in different units are filled one after another. If the utility nests them, the "
                            "bill is wrong: check it."));
            rate.above = tier.most / kwPer(tier.unit);
            rate.unit = unit;
            if (tier.sell && tier.sell != tiers.front().sell)
                warn(phrase("Not used: the sell prices of tiers after the first."));
        }
        if (const double sell = tiers.front().sell.value_or(0); sell != 0)
            tariff_.periodExportPrices.push_back({period, sane(sell, "sell")});
    }

    void readEnergy() {
        const UrdbPeriods periods = periodsOf("energyratestructure");
        if (periods.empty())
            return warn(
                phrase("The record has no energy rates, so it may be for delivery alone. Add the price of energy."));
        const auto [weekdays, weekends] = gridsOf("energy", periods);
        tariff_.energyPeriods = rulesOfGrids(weekdays, weekends, 1);
        const std::set<int> used = periodsInUse(tariff_.energyPeriods, 1);
        for (int period = 1; period <= countOf(periods); ++period) {
            const std::vector<UrdbTier>& tiers = periods[period - 1];
            if (!used.contains(period))
                notes_.push_back({Severity::Note, phrase("Not used: energy period {}, which no hour is in.", period)});
            else if (std::none_of(tiers.begin(), tiers.end(),
                                  [](const UrdbTier& tier) { return tier.price.has_value(); }))
                record_.refuse("energyratestructure",
                               phrase("period {} (counted from 0) is in use but has no price", period - 1));
            else
                addEnergyPeriod(period, tiers);
        }
        const Values adjustments =
            record_.numbersIn(record_.take("fueladjustmentsmonthly"), 12, "fueladjustmentsmonthly");
        for (int month = 1; month <= countOf(adjustments); ++month)
            if (adjustments[month - 1] != 0)
                tariff_.monthlyAdjustments.push_back({month, sane(adjustments[month - 1], "fueladjustmentsmonthly")});
    }

    /// Empty for a period that is free.
    std::vector<PeriodDemandRate> demandRatesOf(int period, const std::vector<UrdbTier>& tiers, const std::string& key,
                                                const std::string& unit) {
        std::vector<PeriodDemandRate> rates;
        if (std::all_of(tiers.begin(), tiers.end(), [](const UrdbTier& tier) { return tier.price.value_or(0) == 0; }))
            return rates;
        double above = 0;
        for (const UrdbTier& tier : tiers) {
            if (tier.price.value_or(0) < 0)
                record_.refuse(key, phrase("a demand charge of {} is negative", formatNumber(tier.price.value_or(0))));
            rates.push_back({period, tier.price.value_or(0) / kwPer(unit), above * kwPer(unit),
                             unit.ends_with("daily") ? ChargedPer::Day : ChargedPer::Month});
            above = tier.most;
        }
        return rates;
    }

    void readMonthlyDemand() {
        const UrdbPeriods periods = periodsOf("flatdemandstructure");
        const std::string unit = lowerCase(record_.text("flatdemandunit"));
        if (periods.empty())
            return;
        const Json& listed = record_.take("flatdemandmonths");
        const std::vector<int> months = listed.is_null() && periods.size() == 1
                                            ? std::vector(12, 1)
                                            : positionsIn(listed, 12, "flatdemandmonths", periods);
        for (int month = 0, last = 0; month < 12; month = ++last) {
            while (last < 11 && months[last + 1] == months[month])
                ++last;
            for (const PeriodDemandRate& rate :
                 demandRatesOf(0, periods[months[month] - 1], "flatdemandstructure", unit))
                tariff_.monthlyDemandRates.push_back({rate.pricePerKw, rate.aboveKw, month + 1, last + 1, rate.per});
        }
    }

    void readPeriodDemand() {
        const UrdbPeriods periods = periodsOf("demandratestructure");
        const std::string unit = lowerCase(record_.text("demandrateunit"));
        if (const double window = record_.number("demandwindow").value_or(0); window > 1440 || window < 0)
            record_.refuse("demandwindow", phrase("{} minutes is not within a day", formatNumber(window)));
        else if (window >= 1)
            tariff_.demandWindowMinutes = window;
        if (periods.empty())
            return;
        const auto [weekdays, weekends] = gridsOf("demand", periods);
        tariff_.demandPeriods = rulesOfGrids(weekdays, weekends, 0);
        for (const int period : periodsInUse(tariff_.demandPeriods, 0)) {
            const std::vector<PeriodDemandRate> rates =
                demandRatesOf(period, periods[period - 1], "demandratestructure", unit);
            tariff_.periodDemandRates.insert(tariff_.periodDemandRates.end(), rates.begin(), rates.end());
            std::erase_if(tariff_.demandPeriods,
                          [&](const PeriodRule& rule) { return rule.period == period && rates.empty(); });
        }
    }

    void readRatchet() {
        double share = record_.number("lookbackpercent").value_or(0);
        const double range = record_.number("lookbackrange").value_or(0);
        const Values flags = record_.numbersIn(record_.take("lookbackmonths"), 12, "lookbackmonths");
        if (share < 0 || share > 100 || range < 0 || range > 60)
            record_.refuse("lookbackpercent", phrase("a ratchet of {} over {} months is out of range",
                                                     formatNumber(share), formatNumber(range)));
        if (share > 1) {
            warn(phrase("lookbackpercent should be a fraction. Its {} is taken as a percentage.", formatNumber(share)));
            share /= 100;
        }
        if ((share > 0) != (range >= 1 || maxOf(flags) > 0))
            return warn(
                phrase("Not used: a ratchet that lacks its share or its months. Enter it by hand if it applies."));
        tariff_.ratchetShare = share;
        std::vector<std::string> season;
        for (int month = 1; month <= countOf(flags); ++month)
            if (flags[month - 1] != 0)
                season.push_back(monthName(month));
        if (range >= 1)
            tariff_.ratchetMonths = static_cast<int>(range);
        else
            tariff_.ratchetSeason = join(season);
        if (range >= 1 && !season.empty() && season.size() < 12)
            warn(phrase("Not used: lookbackmonths, since lookbackrange is given."));
    }

    /// 0 for a month, 1 for a day and 2 for a year.
    int spanOf(const std::string& key, bool isNeeded) {
        const std::string unit = lowerCase(record_.text(key));
        if (isNeeded && !unit.empty() && !unit.ends_with("day") && !unit.ends_with("year") && !unit.ends_with("month"))
            record_.refuse(key, phrase("\"{}\" is not $/month, $/day or $/year", excerpt(unit)));
        return unit.ends_with("day") ? 1 : unit.ends_with("year") ? 2 : 0;
    }

    void readFixedCharges() {
        const auto amount = [&](const char* key) { return sane(record_.number(key).value_or(0), key); };
        const double fixed = amount("fixedchargefirstmeter");
        const int span = spanOf("fixedchargeunits", fixed != 0);
        if (fixed == 0)
            tariff_.fixedPerMonth = amount("fixedmonthlycharge");
        else
            (span == 1 ? tariff_.fixedPerDay : tariff_.fixedPerMonth) = span == 2 ? fixed / 12 : fixed;
        const std::array floors{&tariff_.minimumPerMonth, &tariff_.minimumPerDay, &tariff_.minimumPerYear};
        for (const auto& [key, floor] : {std::pair{"minmonthlycharge", floors[0]},
                                         {"annualmincharge", floors[2]},
                                         {"mincharge", floors[spanOf("minchargeunits", amount("mincharge") > 0)]}})
            if (amount(key) > 0)
                *floor = amount(key);
    }

    void readExportRule() {
        const std::string rule =
            record_.number("usenetmetering").value_or(0) != 0 ? "Net Metering" : record_.text("dgrules");
        if (!rule.empty() && !lowerCase(rule).starts_with("net billing"))
            notes_.push_back({Severity::Note, phrase("The record's rule for exports is \"{}\", but it gives no terms "
                                                     "for that. Choose net billing or net metering, and its price.",
                                                     excerpt(rule))});
    }

    void readEligibility() {
        std::vector<std::string> terms;
        if (const std::string sector = record_.text("sector"); !sector.empty())
            terms.push_back(phrase("{} customers", lowerCase(excerpt(sector))));
        for (const auto& [key, words] : {std::pair{"peakkwcapacitymin", "a peak of at least {} kW"},
                                         {"peakkwcapacitymax", "a peak of at most {} kW"},
                                         {"peakkwhusagemin", "at least {} kWh a month"},
                                         {"peakkwhusagemax", "at most {} kWh a month"}})
            if (const double limit = parseNumber(record_.text(key)).value_or(0); limit > 0)
                terms.push_back(phrase(words, formatNumber(limit)));
        if (const std::string end = record_.text("enddate"); !end.empty())
            terms.push_back(phrase(
                "dates up to {}",
                parseNumber(end) ? formatTime(static_cast<Seconds>(std::clamp(parseNumber(end).value_or(0), 0.0, 1e10)),
                                              "d MMM yyyy")
                                 : excerpt(end)));
        if (!terms.empty())
            notes_.push_back({Severity::Note, eligibilityLead() + " " + join(terms) + "."});
    }

    /// Charges hide in these.
    void readProse() {
        for (const char* key : {"description", "basicinformationcomments", "energycomments", "demandcomments"})
            if (const std::string text = record_.text(key); !text.empty())
                notes_.push_back(
                    {Severity::Note,
                     phrase("Its {}: {}",
                            key == std::string_view("description") ? phrase("description") : phrase("comment"), text)});
        for (const char* key : {"energyattrs", "demandattrs", "fixedattrs"})
            if (std::string text = record_.text(key); !text.empty()) {
                std::erase_if(text, [](char letter) { return contains(std::string_view("[]{}\""), letter); });
                warn(phrase("Not used: further terms in {}: {}", key, text));
            }
    }

    void listUnused() {
        static const std::map<std::string, std::string> charges{
            {"coincidentratestructure",
             phrase("a charge on demand at the utility's own peak, whose hour is not given")},
            {"demandreactivepowercharge", phrase("a charge on reactive power")},
            {"demandratchetpercentage", phrase("an older form of ratchet, which names no months to look back on")},
            {"fixedchargeeaaddl", phrase("the charge for further meters")}};
        std::vector<std::string> others;
        for (const std::string& key : record_.untaken())
            if (charges.contains(key))
                warn(phrase("Not used: {}, {}. The real bill may be higher.", key, charges.at(key)));
            else
                others.push_back(excerpt(key));
        if (!others.empty())
            notes_.push_back({Severity::Note, phrase("Also not used: {}.", join(others))});
    }

    UrdbRecord record_;
    Tariff tariff_;
    Issues notes_;
};

} // namespace

std::vector<std::string> urdbNames(std::string_view bytes, const std::string& source) {
    std::vector<std::string> names;
    for (UrdbRecord& record : urdbRecordsOf(bytes, source))
        names.push_back(nameOfRecord(record));
    return names;
}

ImportedTariff readUrdb(std::string_view bytes, const std::string& source, int record) {
    const std::vector<UrdbRecord> records = urdbRecordsOf(bytes, source);
    if (record >= countOf(records))
        throw InputError(phrase("{}: it has only {} records. Choose one of them.", source, records.size()));
    ImportedTariff imported = UrdbReader(records[record]).read(source);
    if (imported.tariff.name.empty())
        imported.tariff.name = stemOf(source);
    return imported;
}

bool looksLikeUrdb(std::string_view bytes) try {
    return decodeText(bytes).find("microgrid-studio-case") == std::string::npos && !urdbRecordsOf(bytes, "").empty();
} catch (const InputError&) {
    return false;
}

std::string eligibilityLead() {
    return phrase("It is offered only for");
}

Tariff withSiteTerms(Tariff imported, const Tariff& present) {
    imported.taxRate = present.taxRate;
    imported.holidays = present.holidays;
    imported.exports = present.exports;
    imported.exportPricePerKwh = present.exportPricePerKwh;
    imported.yearEndPricePerKwh = present.yearEndPricePerKwh;
    imported.settlementMonth = present.settlementMonth;
    return imported;
}

} // namespace mgs
