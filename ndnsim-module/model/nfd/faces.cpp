#include "faces.hpp"

#include "link-service.hpp"
#include "node-stack.hpp"

#include "ns3/ndnSIM/model/ndn-global-router.hpp"
#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/packet.hpp"
#include "ns3/node-list.h"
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

bool
IsFragment(Bytes frame)
{
    // In an LpPacket that has a Sequence, it is the first field.
    constexpr uint8_t TWO_BYTE_LENGTH = 253;
    const size_t first = frame.size() > 1 && frame[1] == TWO_BYTE_LENGTH ? 4 : 2;
    return frame.size() > first && frame[0] == ::ndn::lp::tlv::LpPacket &&
           frame[first] == ::ndn::lp::tlv::Sequence;
}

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
    Face* device = GetDevice(*link).face;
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

bool
Faces::MayRelay(const Face& ingress, const Face& egress)
{
    const auto* service = dynamic_cast<const LinkService*>(ingress.getLinkService());
    const Links::Link* link = service != nullptr ? m_links.Find(service->GetFaceRef()) : nullptr;
    if (link != nullptr && GetDevice(*link).face == &egress)
    {
        return GetDevice(*link).relaysOnSameRadio;
    }
    return &ingress != &egress;
}

void
Faces::AddDevice(const Links::Link& link)
{
    const auto old = m_l3.getFaceByNetDevice(link.device);
    const bool isWire = link.radio == WIRE;
    const core::FaceRef ref =
        isWire ? core::FaceRef{core::FaceKind::Peer, link.peer}
               : core::FaceRef{core::FaceKind::Broadcast, static_cast<uint32_t>(link.radio)};
    const auto oldType = old ? old->getLinkType() : ::ndn::nfd::LINK_TYPE_POINT_TO_POINT;
    const auto type =
        m_stack.GetOptions().steers && !isWire ? ::ndn::nfd::LINK_TYPE_AD_HOC : oldType;
    // Being a NetDeviceTransport, it is what ndnSIM's helpers find for this device from now on.
    const auto face = std::make_shared<Face>(
        std::make_unique<LinkService>(m_stack, ref),
        std::make_unique<LinkTransport<ndn::NetDeviceTransport>>(
            m_links, link, ref, link.device->GetNode(), link.device,
            old ? old->getLocalUri().toString() : "netdev://",
            old ? old->getRemoteUri().toString() : "netdev://", ::ndn::nfd::FACE_SCOPE_NON_LOCAL,
            ::ndn::nfd::FACE_PERSISTENCY_PERSISTENT, type));
    m_l3.addFace(face);
    m_devices.push_back({face.get(), oldType == ::ndn::nfd::LINK_TYPE_AD_HOC, old});
    if (old)
    {
        Inherit(*old, face);
        old->close();
    }
    // ndnSIM's handlers are promiscuous ones, and this takes their place.
    link.device->SetPromiscReceiveCallback(MakeCallback(&Faces::OnAnyFrame, this));
}

void
Faces::Inherit(Face& old, const std::shared_ptr<Face>& face)
{
    face->setMetric(old.getMetric());
    auto& fib = m_l3.getForwarder()->getFib();
    std::vector<std::pair<Name, uint64_t>> routes;
    for (const auto& entry : fib)
    {
        for (const auto& hop : entry.getNextHops())
        {
            if (&hop.getFace() == &old)
            {
                routes.emplace_back(entry.getPrefix(), hop.getCost());
            }
        }
    }
    for (const auto& [prefix, cost] : routes)
    {
        fib.addOrUpdateNextHop(*fib.findExactMatch(prefix), *face, cost);
    }
    // For a script that works out its global routes again later.
    if (const auto router = m_l3.GetObject<ndn::GlobalRouter>())
    {
        for (auto& edge : router->GetIncidencies())
        {
            if (std::get<1>(edge).get() == &old)
            {
                std::get<1>(edge) = face;
            }
        }
    }
}

Faces::Device&
Faces::GetDevice(const Links::Link& link)
{
    return m_devices[&link - m_links.GetAll().data()];
}

bool
Faces::OnAnyFrame(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                  const Address& from, const Address& /*to*/, NetDevice::PacketType type)
{
    m_isBroadcast = type == NetDevice::PACKET_BROADCAST;
    return type != NetDevice::PACKET_OTHERHOST && m_links.Receive(device, packet, protocol, from);
}

void
Faces::OnFrame(const Links::Link& link, uint32_t from, Bytes frame)
{
    Block whole;
    if (IsFragment(frame))
    {
        namespace lp = ::ndn::lp;
        auto [isComplete, packet, first] =
            m_reassembler.receiveFragment(from, lp::Packet(AsBlock(frame)));
        if (!isComplete)
        {
            return;
        }
        first.clear<lp::SequenceField>().clear<lp::FragIndexField>().clear<lp::FragCountField>();
        whole = first.set<lp::FragmentField>({packet.begin(), packet.end()}).wireEncode();
        frame = AsBytes(whole);
    }
    m_stack.Receive(from, link.radio, m_isBroadcast, frame, [&]() -> Face& {
        const bool byNeighbour =
            m_stack.GetOptions().steers && link.radio != WIRE && !m_stack.IsHandlingPush();
        Face* neighbour = byNeighbour ? Get({core::FaceKind::Peer, from}) : nullptr;
        return neighbour != nullptr ? *neighbour : *GetDevice(link).face;
    });
}

} // namespace ns3::roadcache
