#pragma once

#include "../helper/radio-phy-helper.hpp"
#include "radio-line.hpp"

#include "ns3/mobility-helper.h"
#include "ns3/string.h"
#include "ns3/waypoint-mobility-model.h"
#include "ns3/wifi-net-device.h"

#include <iostream>
#include <sstream>

namespace ns3::roadcache::test
{

/// An ordinary ns-3 Wi-Fi script: ns-3's loss and mobility models, and two channel numbers.
struct Script
{
    std::vector<std::string> losses;
    WifiStandard standard = WIFI_STANDARD_80211a;
    bool oneStockPhy = false;

    struct Result
    {
        Trace trace;
        uint64_t events;
        std::string warnings;
    };

    Result Run(RadioModel model) const
    {
        RngSeedManager::SetRun(1);
        NodeContainer nodes;
        nodes.Create(NODES);
        Move(nodes);
        const NetDeviceContainer devices = Equip(nodes, model);
        Recorder recorder;
        for (uint32_t id = 0; id < NODES; ++id)
        {
            const Ptr<NetDevice> device = devices.Get(id);
            recorder.Watch(device);
            for (int64_t round = 0; round < 8; ++round)
            {
                const Address peer = devices.Get((id + 1) % NODES)->GetAddress();
                SendAt(MilliSeconds(250 * round) + MicroSeconds(int64_t{400} * (id + 1)), device,
                       round % 4 == 0 ? peer : device->GetBroadcast(), 200);
            }
        }
        const std::ostringstream warnings;
        std::streambuf* const stderrBuffer = std::cerr.rdbuf(warnings.rdbuf());
        Simulator::Stop(Seconds(2));
        Simulator::Run();
        std::cerr.rdbuf(stderrBuffer);
        Result result{recorder.trace, Simulator::GetEventCount(), warnings.str()};
        Simulator::Destroy();
        return result;
    }

  private:
    static constexpr uint32_t NODES = 24;

    static void Move(const NodeContainer& nodes)
    {
        const StringValue speed("ns3::ConstantRandomVariable[Constant=150]");
        for (uint32_t id = 0; id < NODES; ++id)
        {
            const Vector start(25.0 * id + 1, 20.0 * (id % 3) + 1, 0);
            MobilityHelper helper;
            if (id % 6 == 0)
            {
                helper.SetMobilityModel("ns3::RandomWalk2dMobilityModel", "Bounds",
                                        StringValue("0|600|0|100"), "Distance", StringValue("90"),
                                        "Speed", speed);
            }
            else if (id % 6 == 2)
            {
                helper.SetMobilityModel("ns3::RandomDirection2dMobilityModel", "Bounds",
                                        StringValue("0|600|0|100"), "Speed", speed, "Pause",
                                        StringValue("ns3::ConstantRandomVariable[Constant=0.2]"));
            }
            else if (id % 6 == 3)
            {
                helper.SetMobilityModel("ns3::RandomWaypointMobilityModel", "PositionAllocator",
                                        StringValue("ns3::RandomRectanglePositionAllocator"),
                                        "Speed", speed, "Pause",
                                        StringValue("ns3::ConstantRandomVariable[Constant=0.2]"));
            }
            else if (id % 3 == 1)
            {
                helper.SetMobilityModel("ns3::WaypointMobilityModel");
            }
            helper.Install(nodes.Get(id));
            const auto mobility = nodes.Get(id)->GetObject<MobilityModel>();
            mobility->SetPosition(start);
            if (const auto route = DynamicCast<WaypointMobilityModel>(mobility))
            {
                route->AddWaypoint({Seconds(0), start});
                route->AddWaypoint({Seconds(1.5), {600 - start.x, 50, 0}});
            }
            mobility->AssignStreams(1000 + 10 * int64_t{id});
        }
    }

    NetDeviceContainer Equip(const NodeContainer& nodes, RadioModel model) const
    {
        YansWifiChannelHelper channelHelper;
        channelHelper.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
        for (const std::string& loss : losses)
        {
            channelHelper.AddPropagationLoss(loss);
        }
        const Ptr<YansWifiChannel> channel = channelHelper.Create();
        channel->AssignStreams(2000);

        WifiHelper wifi;
        wifi.SetStandard(standard);
        wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager");
        WifiMacHelper mac;
        mac.SetType("ns3::AdhocWifiMac");
        NetDeviceContainer devices;
        for (uint32_t id = 0; id < NODES; ++id)
        {
            RadioPhyHelper phy(oneStockPhy && id == 1 ? RadioModel::Stock : model);
            phy.SetChannel(channel);
            phy.SetChannelNumber(id % 5 == 0 ? 40 : 36);
            devices.Add(wifi.Install(phy, mac, nodes.Get(id)));
        }
        wifi.AssignStreams(devices, 0);
        return devices;
    }
};

} // namespace ns3::roadcache::test
