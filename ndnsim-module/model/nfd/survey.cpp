#include "survey.hpp"

#include "ns3/channel.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/ndnSIM/NFD/daemon/fw/best-route-strategy.hpp"
#include "ns3/ndnSIM/apps/ndn-producer.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"
#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/object-ptr-container.h"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"

#include <algorithm>

namespace ns3::roadcache::survey
{
namespace
{

bool
IsWired(const Ptr<NetDevice>& device)
{
    return device->IsPointToPoint() || IsA(device, "ns3::CsmaNetDevice");
}

/// \return null for a face whose transport is of the script's own making.
Ptr<NetDevice>
GetDevice(const Face& face)
{
    const auto* transport = dynamic_cast<const ndn::NetDeviceTransport*>(face.getTransport());
    return transport != nullptr ? transport->GetNetDevice() : nullptr;
}

} // namespace

bool
IsA(const Ptr<Object>& object, const char* type)
{
    TypeId id;
    return TypeId::LookupByNameFailSafe(type, &id) &&
           (object->GetInstanceTypeId() == id || object->GetInstanceTypeId().IsChildOf(id));
}

std::vector<Ptr<NetDevice>>
GetDevices(const Ptr<Node>& node)
{
    std::vector<Ptr<NetDevice>> devices;
    const auto add = [&](const Ptr<NetDevice>& device) {
        if (device && device->GetChannel() &&
            std::count(devices.begin(), devices.end(), device) == 0)
        {
            devices.push_back(device);
        }
    };
    bool areAllKnown = true;
    for (const Face& face : node->GetObject<ndn::L3Protocol>()->getFaceTable())
    {
        add(GetDevice(face));
        areAllKnown = areAllKnown && (IsApp(face) || GetDevice(face));
    }
    areAllKnown = areAllKnown && !devices.empty();
    for (uint32_t i = 0; i < node->GetNDevices() && !areAllKnown; ++i)
    {
        add(node->GetDevice(i));
    }
    return devices;
}

std::vector<Ptr<Object>>
GetWifiParts(const Ptr<NetDevice>& device, const std::string& part)
{
    std::vector<Ptr<Object>> parts;
    if (PointerValue one;
        IsA(device, "ns3::WifiNetDevice") && device->GetAttributeFailSafe(part, one))
    {
        parts.push_back(one.GetObject());
    }
    else if (ObjectPtrContainerValue many; device->GetAttributeFailSafe(part + "Entities", many))
    {
        std::transform(many.Begin(), many.End(), std::back_inserter(parts),
                       [](const auto& item) { return item.second; });
    }
    return parts;
}

bool
NacksAsBystander(const Ptr<Node>& node)
{
    const auto l3 = node->GetObject<ndn::L3Protocol>();
    const auto& choices = l3->getForwarder()->getStrategyChoice();
    const auto& faces = l3->getFaceTable();
    const auto isDefault = [](const auto& choice) {
        // ndnSIM itself gives that prefix to multicast.
        return IsManagement(choice.getPrefix()) || choice.getPrefix() == "/ndn/multicast" ||
               ::nfd::fw::BestRouteStrategy::getStrategyName().isPrefixOf(
                   choice.getStrategyInstanceName());
    };
    return std::all_of(choices.begin(), choices.end(), isDefault) &&
           std::any_of(faces.begin(), faces.end(), [](const Face& face) {
               const auto device = GetDevice(face);
               const auto& transport = *face.getTransport();
               return device && !IsWired(device) && device->GetChannel()->GetNDevices() > 2 &&
                      face.getLinkType() == ::ndn::nfd::LINK_TYPE_POINT_TO_POINT &&
                      typeid(transport) == typeid(ndn::NetDeviceTransport);
           });
}

core::Role
GetRole(const Ptr<Node>& node, const std::vector<Ptr<NetDevice>>& devices)
{
    if (std::all_of(devices.begin(), devices.end(), IsWired))
    {
        return core::Role::Router;
    }
    const auto mobility = node->GetObject<MobilityModel>();
    const bool isFixed = !mobility || DynamicCast<ConstantPositionMobilityModel>(mobility) ||
                         (std::any_of(devices.begin(), devices.end(), IsWired) &&
                          mobility->GetVelocity().GetLength() == 0);
    return isFixed ? core::Role::Rsu : core::Role::Vehicle;
}

double
GetRangeM(const Ptr<NetDevice>& device)
{
    PointerValue first;
    device->GetChannel()->GetAttributeFailSafe("PropagationLossModel", first);
    for (auto loss = first.Get<PropagationLossModel>(); loss; loss = loss->GetNext())
    {
        if (DoubleValue range; DynamicCast<RangePropagationLossModel>(loss) &&
                               loss->GetAttributeFailSafe("MaxRange", range))
        {
            return range.Get();
        }
    }
    return 0;
}

std::vector<Name>
GetProducedPrefixes(const Ptr<Node>& node)
{
    std::vector<Name> prefixes;
    for (const auto& entry : node->GetObject<ndn::L3Protocol>()->getForwarder()->getFib())
    {
        const auto& hops = entry.getNextHops();
        if (!IsManagement(entry.getPrefix()) &&
            !::nfd::scope_prefix::LOCALHOP.isPrefixOf(entry.getPrefix()) &&
            std::any_of(hops.begin(), hops.end(),
                        [](const auto& hop) { return IsApp(hop.getFace()); }))
        {
            prefixes.push_back(entry.getPrefix());
        }
    }
    return prefixes;
}

bool
HasProducer(const Ptr<Node>& node)
{
    for (uint32_t i = 0; i < node->GetNApplications(); ++i)
    {
        if (DynamicCast<ndn::Producer>(node->GetApplication(i)))
        {
            return true;
        }
    }
    return !GetProducedPrefixes(node).empty();
}

} // namespace ns3::roadcache::survey
