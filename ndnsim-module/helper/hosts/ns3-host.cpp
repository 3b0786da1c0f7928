// Host `ns3`: the core's own forwarder, straight on the devices.

#include "../../model/links.hpp"
#include "hosts.hpp"
#include "plan-builder.hpp"

#include <deque>

namespace ns3::roadcache::core
{

void
RunOnNs3(Session& session)
{
    constexpr uint16_t IPV4_ETHERTYPE = 0x0800;
    std::deque<Links> links;
    PlanBuilder builder(session, [&](const Command& command) {
        links[command.node].Send(command.face, AsBytes(command.bytes));
    });
    for (const auto& devices : builder.InstallDevices())
    {
        const auto node = static_cast<uint32_t>(links.size());
        links.emplace_back(devices, IPV4_ETHERTYPE,
                           [&, node](const Links::Link& link, uint32_t from, Bytes frame) {
                               session.on_frame(node, NowNs(), from, link.radio, frame);
                               builder.Pump();
                           });
        for (const auto& device : devices)
        {
            device->SetReceiveCallback(MakeCallback(&Links::Receive, &links.back()));
        }
    }
    builder.Run();
}

} // namespace ns3::roadcache::core
