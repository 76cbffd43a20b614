#include "core/model/charging.h"

namespace mgs {
namespace {

/// Less than this is what rounding leaves of a power.
constexpr double chargingNoiseKw = 1e-9;
constexpr double secondsInAnHour = 3600;

/// The session of one row that begins on the day with this local midnight. It has no steps if it is outside the
/// horizon.
ChargingSession sessionOn(Seconds midnight, const SessionRule& rule, const Calendar& calendar, const Time& time) {
    const auto positionOfHour = [&](double hour) {
        const Seconds utc = calendar.zone().toUtc(midnight + std::llround(hour * secondsInAnHour));
        return static_cast<double>(utc - calendar.utc(0)) / (60.0 * time.stepMinutes);
    };
    const double arrives = positionOfHour(rule.fromHour);
    const double leaves = positionOfHour(rule.toHour > rule.fromHour ? rule.toHour : rule.toHour + 24);
    const double from = std::max(arrives, 0.0);
    const double to = std::min<double>(leaves, time.steps);
    if (to <= from)
        return {};
    ChargingSession session{.steps = {static_cast<int>(from), static_cast<int>(std::ceil(to))},
                            .mostKw = {},
                            .kwh = rule.count * rule.kwh * (to - from) / (leaves - arrives),
                            .vehicles = rule.count};
    for (int step = session.steps.begin; step < session.steps.end; ++step)
        session.mostKw.push_back(rule.count * rule.kw * (std::min(to, step + 1.0) - std::max<double>(from, step)));
    return session;
}

/// Each session draws all that it can until it has what it needs. Under a cap on the sum, those that came first do.
void chargeFromArrival(ChargingSessions& sessions, double capKw, const Time& time) {
    Values roomKw(time.steps, capKw);
    for (ChargingSession& session : sessions) {
        double owedKw = session.kwh / time.stepHours();
        for (int step = session.steps.begin; step < session.steps.end; ++step) {
            double& kw = session.mostKw[step - session.steps.begin];
            kw = std::min({kw, owedKw, roomKw[step]});
            owedKw -= kw;
            roomKw[step] -= kw;
        }
    }
}

/// A maximum flow from steps to sessions, by shortest augmenting paths. A session that lacks power takes what is spare
/// in one of its steps, or takes it from another session, which in turn looks among its own steps.
class ChargingShares {
public:
    ChargingShares(const ChargingSessions& sessions, Values drawnKw)
        : sessions_(sessions), spareKw_(std::move(drawnKw)), sessionsAt_(spareKw_.size()) {
        for (int index = 0; index < countOf(sessions); ++index) {
            kw_.emplace_back(sessions[index].steps.size());
            for (int step = sessions[index].steps.begin; step < sessions[index].steps.end; ++step)
                sessionsAt_[step].push_back(index);
        }
    }

    /// No other session ends up with less than it had.
    void serve(int session, double wantedKw) {
        while (wantedKw > chargingNoiseKw) {
            const double foundKw = augment(session, wantedKw);
            if (foundKw == 0)
                return;
            wantedKw -= foundKw;
        }
    }
    std::vector<Values> take() { return std::move(kw_); }

private:
    /// A session on a path, which gives up power in one step to the session before it.
    struct Giver {
        int session;
        int step;
        int taker;     ///< Its position among the givers, or -1 for the session that is being served.
        double mostKw; ///< That can pass along the path so far.
    };

    double& kwOf(int session, int step) { return kw_[session][step - sessions_[session].steps.begin]; }

    double augment(int first, double wantedKw) {
        std::vector<Giver> reached{{first, 0, -1, wantedKw}};
        std::set<int> seen{first};
        for (int at = 0; at < countOf(reached); ++at) {
            const Giver from = reached[at];
            const ChargingSession& session = sessions_[from.session];
            for (int step = session.steps.begin; step < session.steps.end; ++step) {
                const double roomKw = std::min(from.mostKw, session.mostKwAt(step) - kwOf(from.session, step));
                if (roomKw <= chargingNoiseKw)
                    continue;
                if (spareKw_[step] > chargingNoiseKw)
                    return passBack(reached, at, step, std::min(roomKw, spareKw_[step]));
                for (const int other : sessionsAt_[step])
                    if (kwOf(other, step) > chargingNoiseKw && seen.insert(other).second)
                        reached.push_back({other, step, at, std::min(roomKw, kwOf(other, step))});
            }
        }
        return 0;
    }

    double passBack(const std::vector<Giver>& reached, int last, int spareStep, double kw) {
        spareKw_[spareStep] -= kw;
        kwOf(reached[last].session, spareStep) += kw;
        for (int at = last; reached[at].taker >= 0; at = reached[at].taker) {
            kwOf(reached[at].session, reached[at].step) -= kw;
            kwOf(reached[reached[at].taker].session, reached[at].step) += kw;
        }
        return kw;
    }

    const ChargingSessions& sessions_;
    Values spareKw_;
    std::vector<std::vector<int>> sessionsAt_;
    std::vector<Values> kw_;
};

} // namespace

ChargingSessions sessionsOf(const FlexibleLoad& load, const Time& time) {
    ChargingSessions sessions;
    if (load.type != Flexibility::Charging)
        return sessions;
    const Calendar calendar(time);
    const Seconds start = calendar.local(0);
    const Seconds firstMidnight = start - (start % secondsPerDay + secondsPerDay) % secondsPerDay;
    // Vehicles that came the day before may still be there.
    for (Seconds day = firstMidnight - secondsPerDay; day <= calendar.local(time.steps); day += secondsPerDay) {
        const Days otherDays = civilTime(day).isWeekend() ? Days::Weekdays : Days::Weekends;
        for (const SessionRule& rule : load.sessions)
            if (ChargingSession session = sessionOn(day, rule, calendar, time);
                rule.days != otherDays && session.kwh > 0)
                sessions.push_back(std::move(session));
    }
    std::stable_sort(sessions.begin(), sessions.end(),
                     [](const auto& left, const auto& right) { return left.steps.begin < right.steps.begin; });
    if (!load.managed)
        chargeFromArrival(sessions, load.maxKw.value_or(infinity), time);
    return sessions;
}

Values usualDrawKw(const FlexibleLoad& load, const Time& time) {
    if (load.type != Flexibility::Charging)
        return load.powerKw.expand(time.steps);
    FlexibleLoad leftAlone = load;
    leftAlone.managed = false;
    Values kw(time.steps);
    for (const ChargingSession& session : sessionsOf(leftAlone, time))
        for (int step = session.steps.begin; step < session.steps.end; ++step)
            kw[step] += session.mostKwAt(step);
    return kw;
}

ChargingSessions sessionsWithin(const ChargingSessions& sessions, Span steps, const std::map<int, double>& givenKwh,
                                double stepHours) {
    ChargingSessions within;
    for (int index = 0; index < countOf(sessions); ++index) {
        const ChargingSession& whole = sessions[index];
        if (!whole.meets(steps))
            continue;
        const Span shared{std::max(whole.steps.begin, steps.begin), std::min(whole.steps.end, steps.end)};
        const auto at = [&](int step) { return whole.mostKw.begin() + (step - whole.steps.begin); };
        const double owedKwh = std::max(0.0, whole.kwh - (givenKwh.contains(index) ? givenKwh.at(index) : 0));
        within.push_back(
            {.steps = {shared.begin - steps.begin, shared.end - steps.begin},
             .mostKw = {at(shared.begin), at(shared.end)},
             .kwh = owedKwh,
             .vehicles = whole.vehicles,
             .laterKwh = std::min(owedKwh, stepHours * std::accumulate(at(shared.end), whole.mostKw.end(), 0.0))});
    }
    return within;
}

std::vector<Values> shareOutCharging(const ChargingSessions& sessions, const Values& drawnKw, double stepHours) {
    std::vector<int> order(sessions.size());
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(),
                     [&](int left, int right) { return sessions[left].steps.end < sessions[right].steps.end; });
    ChargingShares shares(sessions, drawnKw);
    for (const int index : order)
        shares.serve(index, (sessions[index].kwh - sessions[index].laterKwh) / stepHours);
    for (const int index : order)
        shares.serve(index, sessions[index].laterKwh / stepHours);
    return shares.take();
}

Values missedChargingKw(const ChargingSessions& sessions, const Values& drawnKw, double stepHours) {
    constexpr double leastMissedKw = 1e-6;
    const std::vector<Values> shares = shareOutCharging(sessions, drawnKw, stepHours);
    Values missedKw(drawnKw.size());
    for (size_t index = 0; index < sessions.size(); ++index) {
        const ChargingSession& session = sessions[index];
        const double kw = (session.kwh - session.laterKwh) / stepHours - sumOf(shares[index]);
        missedKw[session.steps.end - 1] += kw > leastMissedKw ? kw : 0;
    }
    return missedKw;
}

} // namespace mgs
