#include "core/simulation/transport.h"

namespace mgs {
namespace {

/// Less than this is rounding, and is not worth a search for a path.
constexpr double leastSentKw = 1e-9;
constexpr int notReached = -2;
constexpr int isSource = -1;

} // namespace

Transport::Transport(int buses, std::vector<Link> links) : links_(std::move(links)), zoneOf_(buses) {
    connect(std::vector<char>(links_.size(), 1).data());
}

void Transport::connect(const char* inService) {
    findZones(inService);
    arcs_.clear();
    arcsFrom_.assign(zoneCount_, {});
    for (int link = 0; link < countOf(links_); ++link) {
        const int from = zoneOf_[links_[link].from];
        const int to = zoneOf_[links_[link].to];
        if (inService[link] == 0 || from == to)
            continue;
        arcsFrom_[from].push_back(countOf(arcs_));
        arcs_.push_back({to, link});
        arcsFrom_[to].push_back(countOf(arcs_));
        arcs_.push_back({from, link});
    }
    spanForest();
    surplusKw_.resize(zoneCount_);
    offeredKw_.resize(zoneCount_);
}

/// By union and find, in which each bus points towards the first bus of its zone.
void Transport::findZones(const char* inService) {
    std::vector<int> towardsFirst(zoneOf_.size());
    std::iota(towardsFirst.begin(), towardsFirst.end(), 0);
    const auto firstOfZone = [&](int bus) {
        while (towardsFirst[bus] != bus) {
            towardsFirst[bus] = towardsFirst[towardsFirst[bus]];
            bus = towardsFirst[bus];
        }
        return bus;
    };
    for (size_t link = 0; link < links_.size(); ++link)
        if (inService[link] != 0 && !links_[link].mayBind) {
            const int from = firstOfZone(links_[link].from);
            const int to = firstOfZone(links_[link].to);
            towardsFirst[std::max(from, to)] = std::min(from, to);
        }
    zoneCount_ = 0;
    for (int bus = 0; bus < countOf(zoneOf_); ++bus) {
        const int first = firstOfZone(bus);
        zoneOf_[bus] = first == bus ? zoneCount_++ : zoneOf_[first];
    }
}

/// Breadth first, from each zone that no earlier tree has reached.
void Transport::spanForest() {
    forest_.clear();
    std::vector<bool> isSpanned(zoneCount_);
    int trees = 0;
    for (int root = 0; root < zoneCount_; ++root) {
        if (isSpanned[root])
            continue;
        ++trees;
        isSpanned[root] = true;
        forest_.push_back({root});
        for (size_t next = forest_.size() - 1; next < forest_.size(); ++next)
            for (const int arc : arcsFrom_[forest_[next].zone])
                if (const int child = arcs_[arc].to; !isSpanned[child]) {
                    isSpanned[child] = true;
                    forest_.push_back({child, arc ^ 1});
                }
    }
    hasLoops_ = countOf(arcs_) / 2 > zoneCount_ - trees;
}

void Transport::reset(const double* limitsKw) {
    for (Arc& arc : arcs_)
        arc.roomKw = limitsKw[arc.link];
}

void Transport::carry(int arc, double kw) {
    arcs_[arc].roomKw -= kw;
    arcs_[arc ^ 1].roomKw += kw;
}

void Transport::send(Values& supplyKw, Values& demandKw) {
    sendAlongForest(supplyKw, demandKw);
    bool hasPath = hasLoops_;
    while (hasPath)
        hasPath = sendAlongShortestPath(supplyKw, demandKw);
}

/// The maximum flow on a tree takes two passes. From the tips inwards, each branch offers its parent its net surplus
/// (or shortage), as far as its line has room. From the roots outwards, what a parent cannot place (or meet) is handed
/// back to the children that offered it, and what is left over stays in the zone itself.
void Transport::sendAlongForest(Values& supplyKw, Values& demandKw) {
    for (int zone = 0; zone < zoneCount_; ++zone)
        surplusKw_[zone] = supplyKw[zone] - demandKw[zone];
    for (auto node = forest_.rbegin(); node != forest_.rend(); ++node)
        if (const int arc = node->arcToParent; arc >= 0) {
            const double kw = std::clamp(surplusKw_[node->zone], -std::max(0.0, arcs_[arc ^ 1].roomKw),
                                         std::max(0.0, arcs_[arc].roomKw));
            offeredKw_[node->zone] = kw;
            surplusKw_[arcs_[arc].to] += kw;
        }
    for (const Node& node : forest_)
        if (const int arc = node.arcToParent; arc >= 0) {
            const double offeredKw = offeredKw_[node.zone];
            double& parentKw = surplusKw_[arcs_[arc].to];
            const double handedBackKw = std::clamp(parentKw, std::min(0.0, offeredKw), std::max(0.0, offeredKw));
            parentKw -= handedBackKw;
            carry(arc, offeredKw - handedBackKw);
            surplusKw_[node.zone] -= offeredKw - handedBackKw;
        }
    for (int zone = 0; zone < zoneCount_; ++zone) {
        supplyKw[zone] = std::clamp(surplusKw_[zone], 0.0, supplyKw[zone]);
        demandKw[zone] = std::clamp(-surplusKw_[zone], 0.0, demandKw[zone]);
    }
}

/// One augmenting path of the Edmonds–Karp method, from any zone with supply to the nearest with demand.
bool Transport::sendAlongShortestPath(Values& supplyKw, Values& demandKw) {
    if (maxOf(demandKw) <= leastSentKw)
        return false;
    reachedBy_.assign(zoneCount_, notReached);
    queue_.clear();
    for (int zone = 0; zone < zoneCount_; ++zone)
        if (supplyKw[zone] > leastSentKw) {
            reachedBy_[zone] = isSource;
            queue_.push_back(zone);
        }
    size_t next = 0;
    while (next < queue_.size() && demandKw[queue_[next]] <= leastSentKw) {
        for (const int arc : arcsFrom_[queue_[next]])
            if (reachedBy_[arcs_[arc].to] == notReached && arcs_[arc].roomKw > leastSentKw) {
                reachedBy_[arcs_[arc].to] = arc;
                queue_.push_back(arcs_[arc].to);
            }
        ++next;
    }
    if (next == queue_.size())
        return false;

    const int sink = queue_[next];
    const auto before = [&](int zone) { return arcs_[reachedBy_[zone] ^ 1].to; };
    double kw = demandKw[sink];
    int source = sink;
    while (reachedBy_[source] != isSource) {
        kw = std::min(kw, arcs_[reachedBy_[source]].roomKw);
        source = before(source);
    }
    kw = std::min(kw, supplyKw[source]);
    for (int zone = sink; zone != source; zone = before(zone))
        carry(reachedBy_[zone], kw);
    supplyKw[source] -= kw;
    demandKw[sink] -= kw;
    return true;
}

} // namespace mgs
