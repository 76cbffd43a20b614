#include "ui/diagram/joints.h"

namespace mgs::ui {

std::vector<Joint> jointsOf(const Case& site) {
    const BusIndex buses(site);
    const auto areTwoBuses = [&](const std::string& one, const std::string& other) {
        return buses.has(one) && buses.has(other) && one != other;
    };
    std::vector<Joint> joints;
    for (int index = 0; index < countOf(site.lines); ++index)
        if (const Line& line = site.lines[index]; areTwoBuses(line.from, line.to))
            joints.push_back({Joint::Kind::Line, &section("lines"), index, buses(line.from), buses(line.to)});
    const int lines = countOf(joints);

    const auto addByProducts = [&](const Section& owner, int index, const std::string& home,
                                   const std::vector<ByProduct>& byProducts, Joint::Kind kindOfFirst) {
        for (int at = 0; at < countOf(byProducts); ++at)
            if (areTwoBuses(home, byProducts[at].bus))
                joints.push_back({std::exchange(kindOfFirst, Joint::Kind::SideLink), &owner, index, buses(home),
                                  buses(byProducts[at].bus), at});
    };
    for (int index = 0; index < countOf(site.generators); ++index)
        addByProducts(section("generators"), index, site.generators[index].bus, site.generators[index].byProducts,
                      Joint::Kind::FirstByProduct);
    for (int index = 0; index < countOf(site.converters); ++index) {
        const Converter& converter = site.converters[index];
        if (!areTwoBuses(converter.from, converter.to))
            continue;
        const Section& owner = section("converters");
        joints.push_back({Joint::Kind::Converter, &owner, index, buses(converter.from), buses(converter.to)});
        addByProducts(owner, index, converter.to, converter.byProducts, Joint::Kind::SideLink);
    }
    // Buses are laid out in this order, which puts heat beside the cooling and the gas that it is often joined to.
    const std::array order{Carrier::Ac, Carrier::Dc, Carrier::Cooling, Carrier::Heat, Carrier::Gas, Carrier::Hydrogen};
    const auto placeOf = [&](const Joint& joint) {
        return std::pair(std::max(positionOf(order, site.buses[joint.from].carrier),
                                  positionOf(order, site.buses[joint.to].carrier)),
                         joint.kind == Joint::Kind::SideLink);
    };
    std::stable_sort(joints.begin() + lines, joints.end(),
                     [&](const Joint& left, const Joint& right) { return placeOf(left) < placeOf(right); });
    return joints;
}

} // namespace mgs::ui
