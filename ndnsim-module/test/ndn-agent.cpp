// Three parked vehicles and an RSU that only its Role attribute tells from them. It prints what the
// first vehicle's CacheAgent traces, what its NFD holds at the end, and every node's cluster head.

#include "ndn-radios.hpp"

#include "ns3/mobility-module.h"
#include "ns3/ndnSIM-module.h"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/roadcache-module.h"

#include <iostream>

namespace ns3
{

void
PrintHit(const ndn::Interest& interest, const ndn::Data& data)
{
    std::cout << "Hit " << interest.getName() << ' ' << data.getName() << '\n';
}

template <typename Packet>
void
Print(const char* trace, const Packet& packet)
{
    std::cout << trace << ' ' << packet.getName() << '\n';
}

void
PrintEnd(const NodeContainer& nodes)
{
    for (const auto& entry : nodes.Get(0)->GetObject<ndn::L3Protocol>()->getForwarder()->getCs())
    {
        if (ndn::Name("/road").isPrefixOf(entry.getName()))
        {
            Print("held", entry);
        }
    }
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        const auto head = (*node)->GetObject<roadcache::CacheAgent>()->GetClusterHead();
        std::cout << "head " << (head ? std::to_string(*head) : "none") << '\n';
    }
    std::cout << "events " << Simulator::GetEventCount() << '\n';
}

void
Place(const NodeContainer& nodes)
{
    MobilityHelper mobility;
    mobility.SetPositionAllocator("ns3::GridPositionAllocator", "DeltaX", DoubleValue(10));
    mobility.SetMobilityModel("ns3::ConstantVelocityMobilityModel");
    mobility.Install(nodes);
}

int
Main(int argc, char** argv)
{
    double durationS = 10;
    std::string role = "rsu";
    CommandLine command;
    command.AddValue("duration", "Seconds to simulate", durationS);
    command.AddValue("role", "The Role of the last node", role);
    command.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(4);
    Place(nodes);
    InstallRadios(nodes, YansWifiChannelHelper::Default());
    ndn::StackHelper stack;
    stack.setCsSize(5);
    stack.SetDefaultRoutes(true);
    stack.InstallAll();
    // Under best-route a bystander's Nack would end every request.
    ndn::StrategyChoiceHelper::InstallAll("/road", "/localhost/nfd/strategy/multicast");

    roadcache::CacheHelper caches;
    const auto agent = caches.Install(nodes.Get(0));
    agent->TraceConnectWithoutContext("Hit", MakeCallback(&PrintHit));
    agent->TraceConnectWithoutContext("Miss", MakeBoundCallback(&Print<ndn::Interest>, "Miss"));
    agent->TraceConnectWithoutContext("Insert", MakeBoundCallback(&Print<ndn::Data>, "Insert"));
    agent->TraceConnectWithoutContext("Evict", MakeBoundCallback(&Print<ndn::Data>, "Evict"));
    caches.SetAttribute("Role", StringValue(role));
    caches.Install(nodes.Get(3));

    ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix("/road");
    consumer.SetAttribute("NumberOfContents", StringValue("20"));
    consumer.SetAttribute("Frequency", StringValue("10"));
    consumer.Install(nodes.Get(0)).Start(MilliSeconds(50));
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/road");
    producer.Install(nodes.Get(3));

    Simulator::Stop(Seconds(durationS));
    Simulator::Run();
    PrintEnd(nodes);
    Simulator::Destroy();
    return 0;
}

} // namespace ns3

int
main(int argc, char** argv)
{
    return ns3::Main(argc, argv);
}
