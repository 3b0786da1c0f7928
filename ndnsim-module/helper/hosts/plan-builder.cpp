#include "plan-builder.hpp"

#include "../radio-network.hpp"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/data-rate.h"
#include "ns3/point-to-point-helper.h"
#include "ns3/queue-size.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/uinteger.h"

namespace ns3::roadcache
{
namespace
{

constexpr uint64_t MTU_BYTES = 2296;

RadioSpec
GetSpec(const core::Layout& layout, const core::ChannelLayout& channel)
{
    RadioSpec spec;
    spec.standard = channel.is_80211n ? RadioSpec::Standard::N : RadioSpec::Standard::P;
    spec.rateMbps = channel.rate_mbps;
    spec.loss = static_cast<RadioSpec::Loss>(layout.loss);
    spec.link = static_cast<RadioSpec::Link>(layout.link);
    spec.model = static_cast<RadioModel>(layout.model);
    return spec;
}

} // namespace

PlanBuilder::PlanBuilder(core::Session& session, std::function<void(const core::Command&)> execute)
    : m_session(session),
      m_layout(session.layout()),
      m_execute(std::move(execute))
{
    // Faster than the default, with events in the same order.
    Simulator::SetScheduler(ObjectFactory("ns3::PriorityQueueScheduler"));
    RngSeedManager::SetSeed(1);
    RngSeedManager::SetRun(m_layout.seed);
    m_nodes.Create(m_layout.nodes.size());
    for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
    {
        m_nodes.Get(node)->AggregateObject(CreateObject<ConstantVelocityMobilityModel>());
        Move(node);
    }
}

const core::Layout&
PlanBuilder::GetLayout() const
{
    return m_layout;
}

const NodeContainer&
PlanBuilder::GetNodes() const
{
    return m_nodes;
}

std::vector<std::vector<Ptr<NetDevice>>>
PlanBuilder::InstallDevices()
{
    std::vector<RadioNetwork> channels;
    for (const auto& channel : m_layout.channels)
    {
        channels.emplace_back(GetSpec(m_layout, channel));
        channels.back().OnAirtime([this](uint32_t node, const Time& duration) {
            m_session.on_transmission(node, NowNs(), duration.GetNanoSeconds());
        });
    }
    std::vector<std::vector<Ptr<NetDevice>>> devices(m_nodes.GetN());
    for (uint32_t node = 0; node < m_nodes.GetN(); ++node)
    {
        for (const auto& radio : m_layout.nodes[node].radios)
        {
            devices[node].push_back(
                channels.at(radio.channel).Install(m_nodes.Get(node), radio.range_m));
            if (m_layout.overhears)
            {
                RadioNetwork::Overhear(devices[node].back());
            }
        }
    }
    for (auto& channel : channels)
    {
        if (!m_layout.pcap_prefix.empty())
        {
            channel.EnablePcap(std::string(m_layout.pcap_prefix));
        }
    }

    PointToPointHelper wires;
    wires.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", QueueSizeValue(QueueSize("1000p")));
    wires.SetDeviceAttribute("Mtu", UintegerValue(MTU_BYTES));
    for (const auto& wire : m_layout.wires)
    {
        wires.SetDeviceAttribute("DataRate", DataRateValue(DataRate(wire.rate_bps)));
        wires.SetChannelAttribute("Delay", TimeValue(NanoSeconds(wire.delay_ns)));
        const auto ends = wires.Install(m_nodes.Get(wire.a), m_nodes.Get(wire.b));
        devices[wire.a].push_back(ends.Get(0));
        devices[wire.b].push_back(ends.Get(1));
    }
    return devices;
}

void
PlanBuilder::Pump()
{
    for (auto command = m_session.poll_command(); command.kind != core::CommandKind::None;
         command = m_session.poll_command())
    {
        if (command.kind != core::CommandKind::Wake)
        {
            m_execute(command);
        }
        else if (command.at >= 0)
        {
            Simulator::ScheduleWithContext(command.node, Until(command.at), &PlanBuilder::Wake,
                                           this, command.node);
        }
    }
}

void
PlanBuilder::Run()
{
    // Nodes that are there from the start wake before the first routes are worked out.
    Pump();
    Simulator::ScheduleNow(&PlanBuilder::Step, this);
    Simulator::Run();
    Simulator::Destroy();
}

void
PlanBuilder::Move(uint32_t node)
{
    const core::Leg leg = m_session.leg(node, NowNs());
    const auto mobility = m_nodes.Get(node)->GetObject<ConstantVelocityMobilityModel>();
    mobility->SetPosition({leg.pose.x, leg.pose.y, 0});
    mobility->SetVelocity({leg.pose.vx, leg.pose.vy, 0});
    if (leg.until_ns >= 0)
    {
        Simulator::Schedule(Until(leg.until_ns), &PlanBuilder::Move, this, node);
    }
}

void
PlanBuilder::Wake(uint32_t node)
{
    m_session.wake(node, NowNs());
    Pump();
}

void
PlanBuilder::Step()
{
    const int64_t next = m_session.step(NowNs());
    Pump();
    if (next < 0)
    {
        Simulator::Stop();
        return;
    }
    Simulator::Schedule(Until(next), &PlanBuilder::Step, this);
}

} // namespace ns3::roadcache
