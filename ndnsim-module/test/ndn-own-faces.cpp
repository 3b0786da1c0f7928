// A script that makes its own Wi-Fi faces, in the way that --faces names:
//
//   adhoc     ndnSIM's transport, typed ad hoc
//   twice     two of those on each device, so that every frame arrives twice
//   unicast   a transport of its own for each neighbour, with NDNLP reliability
//   wrapped   a broadcast transport of its own, which sends late and between a header and a trailer

#include "ndn-road.hpp"

namespace ns3
{

constexpr uint16_t NDN = 0x7777;

/// It takes nothing but a frame of exactly the length that its peer sent.
class OwnTransport : public nfd::face::Transport
{
  public:
    OwnTransport(const Ptr<NetDevice>& device, const Address& peer)
        : m_device(device),
          m_peer(peer),
          m_margin(peer == device->GetBroadcast() ? 12 : 0)
    {
        setLocalUri(::ndn::FaceUri("own://here"));
        setRemoteUri(::ndn::FaceUri("own://there"));
        setScope(::ndn::nfd::FACE_SCOPE_NON_LOCAL);
        setPersistency(::ndn::nfd::FACE_PERSISTENCY_PERSISTENT);
        setLinkType(m_margin > 0 ? ::ndn::nfd::LINK_TYPE_AD_HOC
                                 : ::ndn::nfd::LINK_TYPE_POINT_TO_POINT);
        setMtu(1500);
        device->GetNode()->RegisterProtocolHandler(MakeCallback(&OwnTransport::Receive, this), NDN,
                                                   device);
    }

  private:
    void doClose() override
    {
        setState(nfd::face::TransportState::CLOSED);
    }

    void doSend(const ndn::Block& frame) override
    {
        const auto packet = Create<Packet>(m_margin);
        packet->AddAtEnd(Create<Packet>(frame.wire(), frame.size()));
        packet->AddPaddingAtEnd(m_margin);
        const Time wait = MicroSeconds(uint64_t{m_margin} * 40 * m_device->GetNode()->GetId());
        Simulator::Schedule(wait, &NetDevice::Send, m_device, packet, m_peer, NDN);
    }

    void Receive(Ptr<NetDevice> /*device*/, Ptr<const Packet> packet, uint16_t /*protocol*/,
                 const Address& from, const Address& /*to*/, NetDevice::PacketType /*type*/)
    {
        if (m_margin > 0 || from == m_peer)
        {
            const auto bytes = std::make_shared<::ndn::Buffer>(packet->GetSize() - 2 * m_margin);
            packet->CreateFragment(m_margin, bytes->size())->CopyData(bytes->data(), bytes->size());
            receive(ndn::Block(bytes));
        }
    }

    Ptr<NetDevice> m_device;
    Address m_peer;
    uint32_t m_margin;
};

FacePtr
AddOwnFace(const Ptr<NetDevice>& device, const Address& peer)
{
    LinkOptions options = GetLinkOptions();
    options.reliabilityOptions.isEnabled = peer != device->GetBroadcast();
    return AddFace(device, options, std::make_unique<OwnTransport>(device, peer));
}

FacePtr
AddFaces(const std::string& kind, const Ptr<NetDevice>& device)
{
    if (kind == "wrapped")
    {
        return AddOwnFace(device, device->GetBroadcast());
    }
    FacePtr last;
    // The last neighbour is the RSU.
    for (size_t i = 0; kind == "unicast" && i < device->GetChannel()->GetNDevices(); ++i)
    {
        const auto other = device->GetChannel()->GetDevice(i);
        last = other == device ? last : AddOwnFace(device, other->GetAddress());
    }
    if (kind == "twice")
    {
        AddAdHocFace(GetLinkOptions(), device);
    }
    return last ? last : AddAdHocFace(GetLinkOptions(), device);
}

} // namespace ns3

int
main(int argc, char** argv)
{
    std::string kind = "adhoc";
    ns3::CommandLine command;
    ns3::Road road(command);
    command.AddValue("faces", "adhoc, twice, unicast or wrapped", kind);
    command.Parse(argc, argv);
    road.Build([&](const auto& device) { return ns3::AddFaces(kind, device); });
    road.Run();
    ns3::Simulator::Destroy();
    return 0;
}
