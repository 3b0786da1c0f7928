// A wired script that is not linked with roadcache. It prints each hit and each answer.
//
//     consumer (no cache) -- 20 entries -- 60 entries -- producer (no cache)

#include "../examples/safe-hits.hpp"

#include "ns3/core-module.h"
#include "ns3/ndnSIM/apps/ndn-app.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"
#include "ns3/point-to-point-module.h"
#include "ns3/simple-net-device-helper.h"

#include <iostream>

namespace ns3
{

// NOLINTBEGIN(performance-unnecessary-value-param): the trace's signature
void
PrintAnswer(std::shared_ptr<const ndn::Data> data, Ptr<ndn::App> /*app*/,
            std::shared_ptr<ndn::Face> /*face*/)
{
    const auto hops = data->getTag<::ndn::lp::HopCountTag>();
    std::cout << "answer " << (hops ? hops->get() : 0) << ' ' << data->getContent().value_size()
              << ' ' << data->getCongestionMark() << '\n';
}
// NOLINTEND(performance-unnecessary-value-param)

int
Main(int argc, char** argv)
{
    std::string nfdPolicy = "lru";
    std::string payload = "1024";
    std::string freshness = "0s";
    std::string rate = "1Gbps";
    std::string link = "ppp";
    std::string frequency = "100";
    double durationS = 20;
    double unrouteS = 0;
    int32_t forwardsAt = -1;
    bool safeHits = false;
    bool quiet = false;
    CommandLine command;
    command.AddValue("nfdPolicy", "lru or priority_fifo", nfdPolicy);
    command.AddValue("payload", "Bytes in a Data", payload);
    command.AddValue("freshness", "Of each Data", freshness);
    command.AddValue("rate", "Of each wire", rate);
    command.AddValue("link", "The kind of the first wire: ppp or simple", link);
    command.AddValue("frequency", "Requests a second", frequency);
    command.AddValue("duration", "Seconds to simulate", durationS);
    command.AddValue("unroute", "When the consumer's route is removed, if ever", unrouteS);
    command.AddValue("forwardsAt", "The node at which the module, if loaded, forwards", forwardsAt);
    command.AddValue("safeHits", "Survive cache hits without --cs-policy", safeHits);
    command.AddValue("quiet", "Print nothing", quiet);
    command.Parse(argc, argv);

    NodeContainer nodes;
    nodes.Create(4);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue(rate));
    wire.SetChannelAttribute("Delay", StringValue("1ms"));
    wire.SetQueue("ns3::DropTailQueue<Packet>", "MaxSize", StringValue("1000p"));
    if (link == "simple")
    {
        SimpleNetDeviceHelper().Install(NodeContainer(nodes.Get(0), nodes.Get(1)));
    }
    for (uint32_t i = link == "ppp" ? 1 : 2; i < 4; ++i)
    {
        wire.Install(nodes.Get(i - 1), nodes.Get(i));
    }
    ndn::StackHelper stack;
    stack.setPolicy("nfd::cs::" + nfdPolicy);
    uint32_t id = 0;
    for (const size_t size : {0, 20, 60, 0})
    {
        stack.setCsSize(size);
        stack.Install(nodes.Get(id++));
    }
    const auto l3 = nodes.Get(0)->GetObject<ndn::L3Protocol>();
    ndn::FibHelper::AddRoute(nodes.Get(0), "/p", l3->getFaceByNetDevice(nodes.Get(0)->GetDevice(0)),
                             1);
    for (uint32_t i = 2; i < 4; ++i)
    {
        ndn::FibHelper::AddRoute(nodes.Get(i - 1), "/p", nodes.Get(i), 1);
    }
    // Otherwise the first Interest may come before the routes.
    ndn::StackHelper::ProcessWarmupEvents();
    if (safeHits)
    {
        ndn::StrategyChoiceHelper::InstallAll<SafeBestRoute>("/");
    }
    if (forwardsAt >= 0)
    {
        ObjectFactory agent("ns3::roadcache::CacheAgent");
        agent.Set("Forwarding", StringValue("fib"));
        nodes.Get(forwardsAt)->AggregateObject(agent.Create());
    }
    if (unrouteS > 0)
    {
        Simulator::Schedule(Seconds(unrouteS),
                            [&] { ndn::FibHelper::RemoveRoute(nodes.Get(0), "/p", nodes.Get(1)); });
    }

    ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix("/p");
    consumer.SetAttribute("NumberOfContents", StringValue("200"));
    consumer.SetAttribute("Frequency", StringValue(frequency));
    const Ptr<Application> app = consumer.Install(nodes.Get(0)).Get(0);
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/p");
    producer.SetAttribute("PayloadSize", StringValue(payload));
    producer.SetAttribute("Freshness", StringValue(freshness));
    producer.Install(nodes.Get(3));

    for (id = 0; id < 4 && !quiet; ++id)
    {
        const auto forwarder = nodes.Get(id)->GetObject<ndn::L3Protocol>()->getForwarder();
        // Management's replies are cached too.
        Simulator::Schedule(MicroSeconds(1), [store = &forwarder->getCs()] {
            store->erase("/localhost", 1000, [](size_t /*erased*/) {});
        });
        forwarder->afterCsHit.connect(
            [id](const ndn::Interest& interest, const ndn::Data& /*data*/) {
                std::cout << "hit " << id << ' ' << interest.getName() << ' ' << interest.getNonce()
                          << '\n';
            });
    }
    if (!quiet)
    {
        app->TraceConnectWithoutContext("ReceivedDatas", MakeCallback(&PrintAnswer));
    }

    Simulator::Stop(Seconds(durationS + 0.009));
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
