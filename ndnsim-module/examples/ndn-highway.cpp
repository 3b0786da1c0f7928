// CSCoC's highway as an ordinary ndnSIM script, which knows nothing of roadcache. Run it with
//
//     --cs-policy=cscoc --cs-report=cscoc.json --ns3::roadcache::CacheAgent::Forwarding=fib
//
// and again with lce for cscoc. Without the last flag every policy has ndnSIM's best-route, under
// which a bystander's Nack ends most requests. ndnSIM's faces broadcast and do not relay, so one
// range serves vehicles and RSUs alike. A vehicle that reaches the end starts again, and keeps its
// cache.

#include "safe-hits.hpp"

#include "ns3/core-module.h"
#include "ns3/mobility-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/wifi-module.h"

namespace ns3
{

constexpr double ROAD_M = 5000;
constexpr uint32_t RSUS = 10;

void
DriveFrom(const Ptr<ConstantVelocityMobilityModel>& motion, Vector start, double speed)
{
    motion->SetPosition(start);
    motion->SetVelocity({speed, 0, 0});
    Simulator::Schedule(Seconds((ROAD_M - start.x) / speed), &DriveFrom, motion,
                        Vector(0, start.y, 0), speed);
}

void
Place(const NodeContainer& vehicles, const NodeContainer& rsus)
{
    const auto random = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < vehicles.GetN(); ++i)
    {
        const auto motion = CreateObject<ConstantVelocityMobilityModel>();
        vehicles.Get(i)->AggregateObject(motion);
        const Vector start(random->GetValue(0, ROAD_M), 3.5 * (i % 4), 0);
        DriveFrom(motion, start, random->GetValue(7, 10));
    }
    for (uint32_t i = 0; i < rsus.GetN(); ++i)
    {
        const auto site = CreateObject<ConstantPositionMobilityModel>();
        site->SetPosition({(i + 0.5) * ROAD_M / RSUS, -5, 0});
        rsus.Get(i)->AggregateObject(site);
    }
}

void
InstallRadios(const NodeContainer& nodes, double rangeM)
{
    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(rangeM));
    YansWifiPhyHelper phy;
    phy.SetChannel(channel.Create());
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    const StringValue rate("OfdmRate6MbpsBW10MHz");
    WifiHelper wifi;
    wifi.SetStandard(WIFI_STANDARD_80211p);
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager", "DataMode", rate, "ControlMode",
                                 rate, "NonUnicastMode", rate);
    wifi.Install(phy, mac, nodes);
}

int
Main(int argc, char** argv)
{
    uint32_t count = 80;
    double rangeM = 250;
    double durationS = 120;
    bool safeHits = false;
    CommandLine command;
    command.AddValue("vehicles", "The number of vehicles", count);
    command.AddValue("range", "Every radio's range in metres", rangeM);
    command.AddValue("duration", "Seconds to simulate", durationS);
    command.AddValue("safeHits", "Survive cache hits without --cs-policy", safeHits);
    command.Parse(argc, argv);

    NodeContainer vehicles;
    NodeContainer rsus;
    NodeContainer core;
    vehicles.Create(count);
    rsus.Create(RSUS);
    core.Create(2);
    const Ptr<Node> gateway = core.Get(0);
    const Ptr<Node> origin = core.Get(1);
    Place(vehicles, rsus);
    InstallRadios({vehicles, rsus}, rangeM);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    wire.SetChannelAttribute("Delay", StringValue("10ms"));
    wire.Install(gateway, origin);
    for (uint32_t i = 0; i < RSUS; ++i)
    {
        wire.Install(rsus.Get(i), gateway);
    }

    ndn::StackHelper stack;
    stack.setCsSize(0);
    stack.Install(core);
    stack.setCsSize(500);
    stack.Install(rsus);
    stack.SetDefaultRoutes(true);
    stack.Install(vehicles);
    ndn::FibHelper::AddRoute(gateway, "/road", origin, 1);
    for (uint32_t i = 0; i < RSUS; ++i)
    {
        ndn::FibHelper::AddRoute(rsus.Get(i), "/road", gateway, 1);
    }
    if (safeHits)
    {
        ndn::StrategyChoiceHelper::InstallAll<SafeBestRoute>("/");
    }

    ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix("/road");
    consumer.SetAttribute("NumberOfContents", StringValue("1000"));
    consumer.SetAttribute("s", StringValue("0.8"));
    consumer.SetAttribute("q", StringValue("0"));
    consumer.SetAttribute("Frequency", StringValue("2"));
    consumer.SetAttribute("Randomize", StringValue("exponential"));
    const auto start = CreateObject<UniformRandomVariable>();
    for (uint32_t i = 0; i < count; ++i)
    {
        consumer.Install(vehicles.Get(i)).Start(Seconds(start->GetValue(0, 0.5)));
    }
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/road");
    producer.SetAttribute("PayloadSize", StringValue("1000"));
    producer.Install(origin);

    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
    Simulator::Destroy();
    return 0;
}

} // namespace ns3

int
main(int argc, char** argv)
{
    return ns3::Main(argc, argv);
}
