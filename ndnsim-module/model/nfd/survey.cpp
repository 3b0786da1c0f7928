#include "survey.hpp"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/double.h"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/apps/ndn-producer.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"
#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/pointer.h"
#include "ns3/propagation-loss-model.h"

#include <algorithm>
#include <stdexcept>

namespace ns3::roadcache::survey
{
namespace
{

std::runtime_error
Unsupported(const Ptr<Node>& node, const std::string& what)
{
    return std::runtime_error("node " + std::to_string(node->GetId()) + " has " + what);
}

bool
IsWired(const Ptr<NetDevice>& device)
{
    return device->IsPointToPoint() ||
           device->GetInstanceTypeId().GetName() == "ns3::CsmaNetDevice";
}

} // namespace

std::vector<Ptr<NetDevice>>
GetDevices(const Ptr<Node>& node)
{
    std::vector<Ptr<NetDevice>> devices;
    for (const Face& face : node->GetObject<ndn::L3Protocol>()->getFaceTable())
    {
        if (IsApp(face) || face.getId() <= ::nfd::face::FACEID_RESERVED_MAX)
        {
            continue;
        }
        const auto* transport = dynamic_cast<const ndn::NetDeviceTransport*>(face.getTransport());
        if (transport == nullptr ||
            std::count(devices.begin(), devices.end(), transport->GetNetDevice()) > 0)
        {
            throw Unsupported(
                node, "a face of the script's own making (" + face.getLocalUri().toString() +
                          "); only one NetDeviceTransport for each device is supported");
        }
        devices.push_back(transport->GetNetDevice());
    }
    return devices;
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

std::string
GetNfdPolicy(const Ptr<Node>& node)
{
    const std::string name =
        node->GetObject<ndn::L3Protocol>()->getForwarder()->getCs().getPolicy()->getName();
    if (name != "lru" && name != "priority_fifo")
    {
        throw Unsupported(node, "the cache policy `" + name + "`; give it one of roadcache's");
    }
    return name == "lru" ? "lru" : "pfifo";
}

} // namespace ns3::roadcache::survey
