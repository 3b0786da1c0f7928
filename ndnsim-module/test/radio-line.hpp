#pragma once

#include "../helper/radio-network.hpp"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/packet.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <vector>

namespace ns3::roadcache::test
{

constexpr uint16_t PROTOCOL = 0x7777;

/// The time in nanoseconds, the node, and the bytes received or 0 for a transmission.
using Trace = std::vector<std::array<int64_t, 3>>;

inline Ptr<Node>
MakeNode(const Vector& position)
{
    const auto node = CreateObject<Node>();
    const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
    mobility->SetPosition(position);
    node->AggregateObject(mobility);
    return node;
}

inline void
Expect(bool holds, const std::string& what)
{
    if (!holds)
    {
        throw std::runtime_error(what);
    }
}

inline void
ExpectNear(double value, double expected, double tolerance, const std::string& what)
{
    Expect(std::abs(value - expected) <= tolerance,
           what + " is " + std::to_string(value) + ", not " + std::to_string(expected));
}

/// Writes what devices receive to a trace, frames for others included.
class Recorder
{
  public:
    void Watch(const Ptr<NetDevice>& device)
    {
        device->GetNode()->RegisterProtocolHandler(MakeCallback(&Recorder::Receive, this), PROTOCOL,
                                                   device, true);
    }

    size_t Count(uint32_t nodeId) const
    {
        return std::count_if(trace.begin(), trace.end(),
                             [nodeId](const auto& entry) { return entry[1] == nodeId; });
    }

    Trace trace;

  private:
    // NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature
    void Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address&,
                 const Address&, NetDevice::PacketType)
    {
        trace.push_back(
            {Simulator::Now().GetNanoSeconds(), device->GetNode()->GetId(), packet->GetSize()});
    }
};

inline void
SendAt(const Time& time, const Ptr<NetDevice>& from, const Address& to, uint32_t bytes)
{
    Simulator::Schedule(time, &NetDevice::Send, from, Create<Packet>(bytes), to, PROTOCOL);
}

/// Standing nodes on a line, each given as its place and its range.
struct Line : Recorder
{
    Line(const RadioSpec& spec, const std::vector<std::pair<double, double>>& nodes)
    {
        RadioNetwork network(spec);
        network.OnTransmit(
            [this](uint32_t) { sentNs.push_back(Simulator::Now().GetNanoSeconds()); });
        for (const auto& [x, rangeM] : nodes)
        {
            devices.push_back(network.Install(MakeNode({x, 0, 0}), rangeM));
            Watch(devices.back());
        }
    }

    void Broadcast(size_t from, const Time& time)
    {
        SendAt(time, devices[from], devices[from]->GetBroadcast(), 1000);
    }

    void Run()
    {
        Simulator::Run();
        Simulator::Destroy();
    }

    std::vector<Ptr<NetDevice>> devices;
    std::vector<int64_t> sentNs;
};

} // namespace ns3::roadcache::test
