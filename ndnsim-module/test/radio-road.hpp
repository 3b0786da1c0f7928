#pragma once

#include "radio-line.hpp"

#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/packet.h"
#include "ns3/random-variable-stream.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/simulator.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

namespace ns3::roadcache::test
{

/// A road with two RSUs that answer the vehicles' requests. All nodes also broadcast, and the
/// vehicles enter, leave and jump. Nothing but the radio differs between two runs of one number.
class Road
{
  public:
    struct Settings
    {
        RadioSpec spec;
        uint64_t run = 1;
        double seconds = 1;
        double requestsPerSecond = 2;
        bool installBackwards = false;
    };

    struct Result
    {
        Trace trace;
        double requests = 0;
        double replies = 0;
        double delayS = 0; ///< Summed over the replies.
        double transmissions = 0;
        double broadcastsHeard = 0;
        double events = 0;
    };

    static Result Run(const Settings& settings)
    {
        RngSeedManager::SetRun(settings.run);
        Road road(settings);
        Simulator::Stop(Seconds(settings.seconds + 0.2));
        Simulator::Run();
        road.m_result.events = static_cast<double>(Simulator::GetEventCount());
        Simulator::Destroy();
        return road.m_result;
    }

  private:
    static constexpr uint32_t RSUS = 2;
    static constexpr uint32_t NODES = RSUS + 24;
    static constexpr double SPACING_M = 500;
    static constexpr uint32_t REQUEST_BYTES = 50;
    static constexpr uint32_t REPLY_BYTES = 1050;

    explicit Road(const Settings& settings)
        : m_settings(settings),
          m_devices(NODES)
    {
        m_random->SetStream(0);
        RadioNetwork network(settings.spec);
        network.OnTransmit([this](uint32_t id) {
            m_result.trace.push_back({Simulator::Now().GetNanoSeconds(), id, 0});
            ++m_result.transmissions;
        });
        for (uint32_t id = 0; id < NODES; ++id)
        {
            m_nodes.push_back(MakeNode({SPACING_M * (id + 0.5), -10, 0}));
            Simulator::Schedule(GetWait(2), &Road::Broadcast, this, id);
            if (id >= RSUS)
            {
                Move(id);
                Simulator::Schedule(GetWait(settings.requestsPerSecond), &Road::Request, this, id);
            }
        }
        for (uint32_t i = 0; i < NODES; ++i)
        {
            const uint32_t id = settings.installBackwards ? NODES - 1 - i : i;
            m_devices[id] = network.Install(m_nodes[id], id < RSUS ? SPACING_M : 100);
            m_devices[id]->SetReceiveCallback(MakeCallback(&Road::Receive, this));
        }
    }

    Time GetWait(double perSecond)
    {
        return Seconds(-std::log(m_random->GetValue()) / perSecond);
    }

    bool IsOver() const
    {
        return Simulator::Now() > Seconds(m_settings.seconds);
    }

    double GetX(uint32_t id) const
    {
        return m_nodes[id]->GetObject<MobilityModel>()->GetPosition().x;
    }

    // Fast enough to cross a range, and a cell of the index, within a short run.
    void Move(uint32_t id)
    {
        const auto mobility = m_nodes[id]->GetObject<ConstantVelocityMobilityModel>();
        if (m_random->GetValue() < 0.2)
        {
            mobility->SetPosition({1e7 + 1e5 * id, 0, 0});
        }
        else
        {
            mobility->SetPosition({m_random->GetValue(0, RSUS * SPACING_M), 4.0 * (id % 4), 0});
            mobility->SetVelocity({m_random->GetValue(-300, 300), 0, 0});
        }
        Simulator::Schedule(GetWait(1), &Road::Move, this, id);
    }

    void Broadcast(uint32_t id)
    {
        if (!IsOver())
        {
            m_devices[id]->Send(Create<Packet>(80), m_devices[id]->GetBroadcast(), PROTOCOL);
            Simulator::Schedule(GetWait(2), &Road::Broadcast, this, id);
        }
    }

    void Request(uint32_t id)
    {
        if (IsOver())
        {
            return;
        }
        if (const double x = GetX(id); x > 0 && x < RSUS * SPACING_M)
        {
            std::array<uint8_t, REQUEST_BYTES> bytes{};
            const double nowS = Simulator::Now().GetSeconds();
            std::memcpy(bytes.data(), &nowS, sizeof nowS);
            m_devices[id]->Send(Create<Packet>(bytes.data(), REQUEST_BYTES),
                                m_devices[static_cast<size_t>(x / SPACING_M)]->GetAddress(),
                                PROTOCOL);
            ++m_result.requests;
        }
        Simulator::Schedule(GetWait(m_settings.requestsPerSecond), &Road::Request, this, id);
    }

    // NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature
    bool Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t, const Address& from)
    {
        m_result.trace.push_back(
            {Simulator::Now().GetNanoSeconds(), device->GetNode()->GetId(), packet->GetSize()});
        std::array<uint8_t, REPLY_BYTES> bytes{};
        packet->CopyData(bytes.data(), REPLY_BYTES);
        if (packet->GetSize() == REQUEST_BYTES)
        {
            device->Send(Create<Packet>(bytes.data(), REPLY_BYTES), from, PROTOCOL);
        }
        else if (packet->GetSize() == REPLY_BYTES)
        {
            double askedS = 0;
            std::memcpy(&askedS, bytes.data(), sizeof askedS);
            m_result.delayS += Simulator::Now().GetSeconds() - askedS;
            ++m_result.replies;
        }
        else
        {
            ++m_result.broadcastsHeard;
        }
        return true;
    }

    Settings m_settings;
    Result m_result;
    Ptr<UniformRandomVariable> m_random = CreateObject<UniformRandomVariable>();
    std::vector<Ptr<Node>> m_nodes;
    std::vector<Ptr<NetDevice>> m_devices;
};

} // namespace ns3::roadcache::test
