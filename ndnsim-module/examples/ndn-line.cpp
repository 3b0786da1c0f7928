// A wired line with roadcache's helper: a policy for each node, a trace source, and both outputs.
//
//     consumer -- edge -- core -- producer

#include "ns3/core-module.h"
#include "ns3/ndnSIM-module.h"
#include "ns3/point-to-point-module.h"
#include "ns3/roadcache-module.h"

#include <iostream>

namespace ns3
{

void
Count(uint64_t* count, const ndn::Data& /*data*/)
{
    ++*count;
}

int
Main(int argc, char** argv)
{
    std::string edgePolicy = "prob+sieve:p=0.5";
    int64_t stream = 0;
    CommandLine command;
    command.AddValue("edge", "The edge's policy", edgePolicy);
    command.AddValue("stream", "The first random stream of the Agents", stream);
    command.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(4);
    Names::Add("edge", nodes.Get(1));
    Names::Add("core", nodes.Get(2));
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("100Mbps"));
    wire.SetChannelAttribute("Delay", StringValue("1ms"));
    for (uint32_t i = 1; i < nodes.GetN(); ++i)
    {
        wire.Install(nodes.Get(i - 1), nodes.Get(i));
    }
    ndn::StackHelper stack;
    stack.setCsSize(40);
    stack.SetDefaultRoutes(true);
    stack.InstallAll();

    roadcache::CacheHelper caches("none");
    caches.Install(NodeContainer(nodes.Get(0), nodes.Get(3)));
    caches.SetPolicy("lcd+lfu");
    caches.Install(nodes.Get(2));
    caches.SetPolicy(edgePolicy);
    uint64_t evictions = 0;
    caches.Install(nodes.Get(1))
        ->TraceConnectWithoutContext("Evict", MakeBoundCallback(&Count, &evictions));
    roadcache::CacheHelper::AssignStreams(nodes, stream);
    roadcache::CacheHelper::EnableReport("line.json");
    roadcache::CacheTracer::InstallAll("line-cs.txt", Seconds(1));

    ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix("/video");
    consumer.SetAttribute("NumberOfContents", StringValue("200"));
    consumer.SetAttribute("Frequency", StringValue("100"));
    consumer.Install(nodes.Get(0)).Stop(Seconds(19.5));
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/video");
    producer.Install(nodes.Get(3));

    Simulator::Stop(Seconds(20.5));
    Simulator::Run();
    Simulator::Destroy();
    std::cout << evictions << " evictions at the edge\n";
    return 0;
}

} // namespace ns3

int
main(int argc, char** argv)
{
    return ns3::Main(argc, argv);
}
