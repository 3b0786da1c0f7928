#include "device-tap.hpp"

#include "reveal.hpp"
#include "stamp.hpp"
#include "survey.hpp"

#include "ns3/ethernet-trailer.h"
#include "ns3/string.h"

#include <algorithm>

namespace ns3::roadcache
{

/// A node calls its protocol handlers in the order of their registration, and ours comes late.
struct NodeHandlers
{
    friend auto Member(NodeHandlers);
};

template struct Reveal<NodeHandlers, &Node::m_handlers>;

namespace
{

/// IEEE 802's first EtherType for local experiments.
constexpr uint16_t OWN_ON_RADIO = 0x88B5;
/// A point-to-point device takes only NDN's number and IP's. This is IPv6's, and a stamp tells our
/// frames from real ones.
constexpr uint16_t OWN_ON_WIRE = 0x86DD;

/// The parts of a device whose MacTx trace gives the very packet that is then queued.
std::vector<Ptr<Object>>
GetMacs(const Ptr<NetDevice>& device)
{
    if (survey::IsA(device, "ns3::PointToPointNetDevice") ||
        survey::IsA(device, "ns3::CsmaNetDevice"))
    {
        return {device};
    }
    return survey::GetWifiParts(device, "Mac");
}

} // namespace

bool
CanLengthenFrames(const Ptr<NetDevice>& device)
{
    // That mode writes the length into the header.
    StringValue mode;
    return !GetMacs(device).empty() &&
           !(device->GetAttributeFailSafe("EncapsulationMode", mode) && mode.Get() == "Llc");
}

DeviceTap::DeviceTap(core::Script& script, const Ptr<Node>& node,
                     const std::vector<Ptr<NetDevice>>& devices, bool pays, bool overhears,
                     Receiver receiver)
    : m_script(script),
      m_nodeId(node->GetId()),
      m_pays(pays),
      m_overhears(overhears),
      m_receiver(std::move(receiver)),
      m_links(
          devices, OWN_ON_WIRE,
          [this](const Links::Link& link, uint32_t from, Bytes frame) {
              OnFrame(link, from, frame);
          },
          OWN_ON_RADIO)
{
    auto& handlers = (*node).*Member(NodeHandlers{});
    for (const Links::Link& link : m_links.GetAll())
    {
        for (const auto& mac : GetMacs(link.device))
        {
            mac->TraceConnectWithoutContext("MacTx", MakeBoundCallback(&OnSend, this, &link));
        }
        // Put here rather than registered, a promiscuous handler leaves the device's mode alone.
        for (const bool isPromiscuous : {false, true})
        {
            handlers.insert(handlers.begin(), {MakeCallback(&DeviceTap::OnReceive, this),
                                               link.device, 0, isPromiscuous});
        }
        if (overhears)
        {
            node->RegisterProtocolHandler(MakeCallback(&DeviceTap::OnReceive, this), 0, link.device,
                                          true);
        }
    }
}

void
DeviceTap::Send(core::FaceRef face, Bytes frame)
{
    const Links::Link* link = m_links.Find(face);
    if (link == nullptr || frame.empty())
    {
        return;
    }
    m_isSendingOwn = true;
    const ::ndn::lp::Packet whole(AsBlock(frame));
    if (frame.size() <= link->device->GetMtu() || !whole.has<::ndn::lp::FragmentField>())
    {
        m_links.Send(*link, face, frame);
    }
    else
    {
        for (const Block& fragment : Split(whole, link->device->GetMtu()))
        {
            m_links.Send(*link, face, AsBytes(fragment));
        }
    }
    m_isSendingOwn = false;
}

void
DeviceTap::OnSend(DeviceTap* tap, const Links::Link* link, Ptr<const Packet> packet)
{
    Packet& frame = *ConstCast<Packet>(packet);
    if (tap->m_isSendingOwn)
    {
        return link->radio == WIRE ? AddStamp(frame, {}) : void();
    }
    std::vector<uint8_t> bytes(frame.GetSize());
    frame.CopyData(bytes.data(), bytes.size());
    const core::Stamp stamp = tap->m_script.stamp(tap->m_nodeId, {bytes.data(), bytes.size()},
                                                  link->radio != WIRE, tap->m_pays);
    if (!stamp.paid.empty() && survey::IsA(link->device, "ns3::CsmaNetDevice"))
    {
        EthernetTrailer trailer;
        frame.RemoveTrailer(trailer);
        AddStamp(frame, stamp);
        trailer.EnableFcs(Node::ChecksumEnabled());
        trailer.CalcFcs(packet);
        frame.AddTrailer(trailer);
    }
    else if (stamp.applies)
    {
        AddStamp(frame, stamp);
    }
}

void
DeviceTap::OnReceive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                     const Address& from, const Address& to, NetDevice::PacketType type)
{
    if (std::exchange(m_lastReceived, packet) == packet)
    {
        return;
    }
    const bool isWire = device->IsPointToPoint();
    const uint16_t own = isWire ? OWN_ON_WIRE : OWN_ON_RADIO;
    m_stamp = TakeStamp(packet);
    if (protocol == own && (!isWire || m_stamp->applies))
    {
        m_stamp.reset();
    }
    const bool isForAnother = type == NetDevice::PACKET_OTHERHOST;
    m_to = isForAnother && m_overhears ? FindNode(to) : std::nullopt;
    // ndnSIM's transport takes even frames for another node, so their stamps are read as well.
    if (m_stamp || m_to || !isForAnother)
    {
        m_links.Receive(device, packet, own, from);
    }
}

void
DeviceTap::OnFrame(const Links::Link& link, uint32_t from, Bytes frame)
{
    const Hop hop{from, link.radio, m_to};
    if (m_stamp)
    {
        m_script.hear(m_nodeId, from, link.radio, frame, *m_stamp);
        return m_to ? Overhear(hop, frame) : void();
    }
    if (!IsFragment(frame))
    {
        m_receiver(hop, frame);
    }
    else if (const auto whole = m_joiner.Take(hop, frame))
    {
        m_receiver(hop, AsBytes(*whole));
    }
}

/// A script's frame for another node. One inside a header of the script's own is passed over.
void
DeviceTap::Overhear(const Hop& hop, Bytes frame)
{
    namespace lp = ::ndn::lp;
    std::optional<Block> whole;
    try
    {
        whole = IsFragment(frame) ? m_joiner.Take(hop, frame) : AsBlock(frame);
        const lp::Packet packet = whole ? lp::Packet(*whole) : lp::Packet();
        if (!packet.has<lp::FragmentField>() || packet.has<lp::NackField>())
        {
            return;
        }
    }
    catch (const ::ndn::tlv::Error&)
    {
        return;
    }
    m_receiver(hop, AsBytes(m_script.recall(m_nodeId, AsBytes(*whole)).frame));
}

} // namespace ns3::roadcache
