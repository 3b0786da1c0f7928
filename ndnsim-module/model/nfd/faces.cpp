#include "faces.hpp"

#include "link-service.hpp"
#include "node-stack.hpp"
#include "stamp.hpp"

#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/node-list.h"
#include "ns3/pointer.h"
#include "ns3/queue.h"

namespace ns3::roadcache
{
namespace
{

/// A transport's part in a frame: the link and the address. `Base` gives it the rest.
template <typename Base>
class LinkTransport final : public Base, public DeviceEnd
{
  public:
    template <typename... Arguments>
    LinkTransport(Links& links, const Links::Link& link, core::FaceRef face, Arguments&&... rest)
        : Base(std::forward<Arguments>(rest)...),
          m_links(links),
          m_link(link),
          m_face(face)
    {
        PointerValue queue;
        if (link.device->GetAttributeFailSafe("TxQueue", queue))
        {
            m_queue = queue.Get<QueueBase>();
        }
    }

    void Take(const Block& frame) override
    {
        // Transport insists on the MTU, which a frame made from fragments exceeds.
        if (frame.size() <= static_cast<size_t>(this->getMtu()))
        {
            this->receive(frame);
        }
        else
        {
            this->getLinkService()->receivePacket(frame, 0);
        }
    }

    uint32_t GetQueuedBytes() const override
    {
        return m_queue ? m_queue->GetNBytes() : 0;
    }

  private:
    void doSend(const Block& frame) override
    {
        m_links.Send(m_link, m_face, AsBytes(frame));
    }

    Links& m_links;
    const Links::Link& m_link;
    core::FaceRef m_face;
    Ptr<QueueBase> m_queue;
};

/// NetDeviceTransport would register one more receive handler for each neighbour.
class NeighbourTransport : public ::nfd::face::Transport
{
  public:
    NeighbourTransport(const Face& device, uint32_t peer)
    {
        setLocalUri(device.getLocalUri());
        setRemoteUri(::ndn::FaceUri("node://" + std::to_string(peer)));
        setScope(::ndn::nfd::FACE_SCOPE_NON_LOCAL);
        setPersistency(::ndn::nfd::FACE_PERSISTENCY_PERSISTENT);
        // NFD passes Nacks on point-to-point faces only.
        setLinkType(::ndn::nfd::LINK_TYPE_POINT_TO_POINT);
        setMtu(device.getTransport()->getMtu());
    }

  private:
    void doClose() override
    {
        setState(::nfd::face::TransportState::CLOSED);
    }
};

} // namespace

Faces::Faces(NodeStack& stack, ndn::L3Protocol& l3, const std::vector<Ptr<NetDevice>>& devices)
    : m_stack(stack),
      m_l3(l3),
      m_links(devices, ndn::L3Protocol::ETHERNET_FRAME_TYPE,
              [this](const Links::Link& link, uint32_t from, Bytes frame) {
                  OnFrame(link, from, frame);
              }),
      m_nodeCount(NodeList::GetNNodes()),
      m_room(::operator new(m_nodeCount * sizeof(Face)),
             [](void* room) { ::operator delete(room); })
{
    for (const Links::Link& link : m_links.GetAll())
    {
        AddDevice(link);
    }
}

Links&
Faces::GetLinks()
{
    return m_links;
}

Face*
Faces::Get(core::FaceRef ref)
{
    const Links::Link* link = m_links.Find(ref);
    if (link == nullptr)
    {
        return nullptr;
    }
    Face* device = GetDevice(*link);
    if (link->radio == WIRE || ref.kind != core::FaceKind::Peer)
    {
        return device;
    }
    if (ref.index >= m_nodeCount)
    {
        return nullptr;
    }
    Face*& neighbour = m_neighbours[ref.index];
    if (neighbour == nullptr)
    {
        const std::shared_ptr<Face> face(
            new (static_cast<Face*>(m_room.get()) + m_neighbours.size() - 1)
                Face(std::make_unique<LinkService>(m_stack, ref),
                     std::make_unique<LinkTransport<NeighbourTransport>>(m_links, *link, ref,
                                                                         *device, ref.index)),
            [room = m_room](Face* ended) { ended->~Face(); });
        m_l3.addFace(face);
        neighbour = face.get();
    }
    return neighbour;
}

Face*
Faces::FindRelay(const Face& ingress, const Face& hop)
{
    const auto* transport = dynamic_cast<const ndn::NetDeviceTransport*>(hop.getTransport());
    const auto* service = dynamic_cast<const LinkService*>(ingress.getLinkService());
    const Links::Link* back = service != nullptr ? m_links.Find(service->GetFaceRef()) : nullptr;
    for (const Links::Link& link : m_links.GetAll())
    {
        if (transport != nullptr && link.device == transport->GetNetDevice() &&
            (&link != back || hop.getLinkType() == ::ndn::nfd::LINK_TYPE_AD_HOC))
        {
            return GetDevice(link);
        }
    }
    return nullptr;
}

void
Faces::AddDevice(const Links::Link& link)
{
    const auto theirs = m_l3.getFaceByNetDevice(link.device);
    const bool isWire = link.radio == WIRE;
    const core::FaceRef ref =
        isWire ? core::FaceRef{core::FaceKind::Peer, link.peer}
               : core::FaceRef{core::FaceKind::Broadcast, static_cast<uint32_t>(link.radio)};
    const auto face = std::make_shared<Face>(
        std::make_unique<LinkService>(m_stack, ref),
        std::make_unique<LinkTransport<ndn::NetDeviceTransport>>(
            m_links, link, ref, link.device->GetNode(), link.device,
            theirs ? theirs->getLocalUri().toString() : "netdev://",
            theirs ? theirs->getRemoteUri().toString() : "netdev://",
            ::ndn::nfd::FACE_SCOPE_NON_LOCAL, ::ndn::nfd::FACE_PERSISTENCY_PERSISTENT,
            isWire ? ::ndn::nfd::LINK_TYPE_POINT_TO_POINT : ::ndn::nfd::LINK_TYPE_AD_HOC));
    m_l3.addFace(face);
    m_devices.push_back(face.get());
    // ndnSIM's handlers are promiscuous ones, and this takes their place.
    link.device->SetPromiscReceiveCallback(MakeCallback(&Faces::OnAnyFrame, this));
}

Face*
Faces::GetDevice(const Links::Link& link)
{
    return m_devices[&link - m_links.GetAll().data()];
}

bool
Faces::OnAnyFrame(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                  const Address& from, const Address& to, NetDevice::PacketType type)
{
    const bool isForAnother = type == NetDevice::PACKET_OTHERHOST;
    m_to = isForAnother && m_stack.Overhears() ? FindNode(to) : std::nullopt;
    if (isForAnother && !m_to)
    {
        return false;
    }
    m_isBroadcast = type == NetDevice::PACKET_BROADCAST;
    if (m_stack.GetOptions().script != nullptr)
    {
        m_stamp = TakeStamp(packet);
    }
    return m_links.Receive(device, packet, protocol, from);
}

void
Faces::OnFrame(const Links::Link& link, uint32_t from, Bytes frame)
{
    core::Script* script = m_stack.GetOptions().script;
    if (m_stamp.applies)
    {
        script->hear(m_stack.GetNodeId(), from, link.radio, frame, m_stamp);
        m_stampers.insert(from);
    }
    const Hop hop{from, link.radio, m_to};
    const bool isFragment = IsFragment(frame);
    const auto whole = isFragment ? m_joiner.Take(hop, frame) : std::nullopt;
    if (isFragment && !whole)
    {
        return;
    }
    frame = whole ? AsBytes(*whole) : frame;
    core::Heard heard{};
    if (m_stampers.erase(from) > 0 && (m_stamp.applies || isFragment))
    {
        heard = script->recall(m_stack.GetNodeId(), frame);
        frame = AsBytes(heard.frame);
    }
    m_stack.Receive(hop, m_isBroadcast, frame, [&]() -> Face& {
        const bool byNeighbour = link.radio != WIRE && !m_stack.IsHandlingPush();
        Face* neighbour = byNeighbour ? Get({core::FaceKind::Peer, from}) : nullptr;
        return neighbour != nullptr ? *neighbour : *GetDevice(link);
    });
}

} // namespace ns3::roadcache
