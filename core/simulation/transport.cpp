#include "core/simulation/transport.h"

namespace mgs {
namespace {

/// Less than this is rounding, and is not worth a search for a path.
constexpr double leastSentKw = 1e-9;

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

void Transport::growForest(size_t firstRoot, double leastRoomKw) {
    for (size_t next = firstRoot; next < forest_.size(); ++next)
        for (const int arc : arcsFrom_[forest_[next].zone])
            if (const int child = arcs_[arc].to; isSpanned_[child] == 0 && arcs_[arc].roomKw > leastRoomKw) {
                isSpanned_[child] = 1;
                forest_.push_back({child, arc ^ 1});
            }
}

void Transport::spanForest() {
    forest_.clear();
    isSpanned_.assign(zoneCount_, 0);
    int trees = 0;
    for (int root = 0; root < zoneCount_; ++root)
        if (isSpanned_[root] == 0) {
            ++trees;
            isSpanned_[root] = 1;
            forest_.push_back({root});
            growForest(forest_.size() - 1, -infinity);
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

/// With no loops, one pass over the network's own forest is the maximum flow. With loops, it is the method of shortest
/// augmenting paths, in which each pass takes a whole forest of such paths.
void Transport::send(Values& supplyKw, Values& demandKw) {
    if (!hasLoops_)
        return sendAlongForest(supplyKw, demandKw);
    while (growForestFrom(supplyKw, demandKw))
        sendAlongForest(supplyKw, demandKw);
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

bool Transport::growForestFrom(const Values& supplyKw, const Values& demandKw) {
    if (maxOf(demandKw) <= leastSentKw)
        return false;
    forest_.clear();
    isSpanned_.assign(zoneCount_, 0);
    for (int zone = 0; zone < zoneCount_; ++zone)
        if (supplyKw[zone] > leastSentKw) {
            isSpanned_[zone] = 1;
            forest_.push_back({zone});
        }
    growForest(0, leastSentKw);
    return std::any_of(forest_.begin(), forest_.end(),
                       [&](const Node& node) { return demandKw[node.zone] > leastSentKw; });
}

} // namespace mgs
