// An ordinary ns-3 Wi-Fi script with RadioPhyHelper in place of YansWifiPhyHelper. Each vehicle
// of a column sends ten frames to the next. Run it with --model=stock, exact, fast or fastest.

#include "../helper/radio-phy-helper.hpp"

#include "ns3/command-line.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/simulator.h"
#include "ns3/string.h"

#include <iostream>
#include <map>

using namespace ns3;
using roadcache::RadioModel;

namespace
{

uint64_t g_received = 0;

bool
// NOLINTNEXTLINE(performance-unnecessary-value-param): ns-3 fixes the signature
Receive(Ptr<NetDevice>, Ptr<const Packet>, uint16_t, const Address&)
{
    ++g_received;
    return true;
}

} // namespace

int
main(int argc, char* argv[])
{
    const std::map<std::string, RadioModel> models{{"stock", RadioModel::Stock},
                                                   {"exact", RadioModel::Exact},
                                                   {"fast", RadioModel::Fast},
                                                   {"fastest", RadioModel::Fastest}};
    std::string model = "exact";
    uint32_t vehicles = 200;
    CommandLine commandLine;
    commandLine.AddValue("model", "stock, exact, fast or fastest", model);
    commandLine.AddValue("vehicles", "length of the column", vehicles);
    commandLine.Parse(argc, argv);
    if (models.count(model) == 0)
    {
        std::cerr << "--model must be stock, exact, fast or fastest\n";
        return 2;
    }

    NodeContainer nodes;
    nodes.Create(vehicles);
    for (uint32_t i = 0; i < vehicles; ++i)
    {
        const auto mobility = CreateObject<ConstantVelocityMobilityModel>();
        mobility->SetPosition({20.0 * i, 0, 0});
        mobility->SetVelocity({25, 0, 0});
        nodes.Get(i)->AggregateObject(mobility);
    }

    roadcache::RadioPhyHelper phy(models.at(model));
    phy.SetChannel(YansWifiChannelHelper::Default().Create());

    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211p);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode",
                                 StringValue("OfdmRate6MbpsBW10MHz"), "ControlMode",
                                 StringValue("OfdmRate6MbpsBW10MHz"));
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const NetDeviceContainer devices = wifi.Install(phy, mac, nodes);

    for (uint32_t i = 1; i < vehicles; ++i)
    {
        devices.Get(i)->SetReceiveCallback(MakeCallback(&Receive));
        for (int frame = 0; frame < 10; ++frame)
        {
            Simulator::Schedule(Seconds(frame + 0.003 * i), &NetDevice::Send, devices.Get(i - 1),
                                Create<Packet>(500), devices.Get(i)->GetAddress(), 0x7777);
        }
    }
    Simulator::Run();
    std::cout << g_received << " frames received, in " << Simulator::GetEventCount() << " events\n";
    Simulator::Destroy();
    return 0;
}
