// A Wi-Fi script that knows nothing of roadcache: two platoons of three pass a wired RSU. It prints
// each hit at a vehicle, with whether NFD holds that Data as unsolicited and who asked.

#include "ndn-radios.hpp"

#include "ns3/mobility-module.h"
#include "ns3/ndnSIM-module.h"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"
#include "ns3/point-to-point-module.h"

#include <iostream>

namespace ns3
{

void
PrintHits(const Ptr<Node>& node)
{
    auto* l3 = PeekPointer(node->GetObject<ndn::L3Protocol>());
    l3->getForwarder()->afterCsHit.connect(
        [l3, id = node->GetId()](const ndn::Interest& interest, const ndn::Data& data) {
            const auto& store = l3->getForwarder()->getCs();
            const auto entry = std::find_if(store.begin(), store.end(), [&](const auto& held) {
                return held.getName() == data.getName();
            });
            const auto face = l3->getFaceById(*interest.getTag<::ndn::lp::IncomingFaceIdTag>());
            std::cout << "hit " << id << (entry->isUnsolicited() ? " unsolicited " : " solicited ")
                      << face->getRemoteUri() << '\n';
        });
}

int
Main(int argc, char** argv)
{
    double durationS = 30;
    std::string payload = "1000";
    CommandLine command;
    command.AddValue("duration", "Seconds to simulate", durationS);
    command.AddValue("payload", "Bytes in a Data", payload);
    command.Parse(argc, argv);

    NodeContainer vehicles;
    NodeContainer fixed;
    vehicles.Create(6);
    fixed.Create(2);
    MobilityHelper mobility;
    mobility.Install(fixed.Get(0));
    mobility.SetMobilityModel("ns3::ConstantVelocityMobilityModel");
    mobility.Install(vehicles);
    for (uint32_t i = 0; i < vehicles.GetN(); ++i)
    {
        const auto motion = vehicles.Get(i)->GetObject<ConstantVelocityMobilityModel>();
        motion->SetPosition({(i < 3 ? -200.0 : -130.0) + 10 * i, 0, 0});
        motion->SetVelocity({8, 0, 0});
    }

    YansWifiChannelHelper channel;
    channel.SetPropagationDelay("ns3::ConstantSpeedPropagationDelayModel");
    channel.AddPropagationLoss("ns3::RangePropagationLossModel", "MaxRange", DoubleValue(250));
    InstallRadios(NodeContainer(vehicles, fixed.Get(0)), channel);
    PointToPointHelper wire;
    wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
    wire.Install(fixed);

    ndn::StackHelper stack;
    stack.setCsSize(30);
    stack.SetDefaultRoutes(true);
    stack.InstallAll();
    ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
    consumer.SetPrefix("/road");
    consumer.SetAttribute("NumberOfContents", StringValue("60"));
    consumer.SetAttribute("Frequency", StringValue("2"));
    consumer.SetAttribute("Randomize", StringValue("exponential"));
    for (uint32_t i = 0; i < vehicles.GetN(); ++i)
    {
        consumer.Install(vehicles.Get(i)).Start(MilliSeconds(int64_t{50} * i));
        PrintHits(vehicles.Get(i));
    }
    ndn::AppHelper producer("ns3::ndn::Producer");
    producer.SetPrefix("/road");
    producer.SetAttribute("PayloadSize", StringValue(payload));
    producer.Install(fixed.Get(1));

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
