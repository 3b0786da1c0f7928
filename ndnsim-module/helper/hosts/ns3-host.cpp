// Host `ns3`: the core's own forwarder, straight on the devices.

#include "../../model/links.hpp"
#include "hosts.hpp"
#include "plan-builder.hpp"

#include <deque>

namespace ns3::roadcache::core
{
namespace
{

constexpr uint16_t IPV4_ETHERTYPE = 0x0800;

/// One node's devices, as the session hears them.
class Listener
{
  public:
    Listener(Session& session, PlanBuilder& builder, uint32_t node,
             const std::vector<Ptr<NetDevice>>& devices)
        : m_links(devices, IPV4_ETHERTYPE,
                  [this, &session, &builder, node](const Links::Link& link, uint32_t from,
                                                   Bytes frame) {
                      session.on_frame(node, NowNs(), from, m_addressee.value_or(node), link.radio,
                                       frame);
                      builder.Pump();
                  })
    {
        for (const auto& device : devices)
        {
            device->SetReceiveCallback(MakeCallback(&Links::Receive, &m_links));
            if (builder.GetLayout().overhears && !device->IsPointToPoint())
            {
                device->SetPromiscReceiveCallback(MakeCallback(&Listener::Overhear, this));
            }
        }
    }

    Links& GetLinks()
    {
        return m_links;
    }

  private:
    // NOLINTBEGIN(performance-unnecessary-value-param): the callback fixes the signature
    bool Overhear(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                  const Address& from, const Address& to, NetDevice::PacketType type)
    {
        m_addressee = type == NetDevice::PACKET_OTHERHOST ? FindNode(to) : std::nullopt;
        const bool taken = m_addressee && m_links.Receive(device, packet, protocol, from);
        m_addressee.reset();
        return taken;
    }
    // NOLINTEND(performance-unnecessary-value-param)

    Links m_links;
    /// While a frame for another node is being passed on.
    std::optional<uint32_t> m_addressee;
};

} // namespace

void
RunOnNs3(Session& session)
{
    std::deque<Listener> nodes;
    PlanBuilder builder(session, [&](const Command& command) {
        nodes[command.node].GetLinks().Send(command.face, AsBytes(command.bytes));
    });
    for (const auto& devices : builder.InstallDevices())
    {
        nodes.emplace_back(session, builder, static_cast<uint32_t>(nodes.size()), devices);
    }
    builder.Run();
}

} // namespace ns3::roadcache::core
