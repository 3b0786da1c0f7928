#pragma once

// What the ndn-own-* scripts share. Like them it knows nothing of roadcache.
//
// Six vehicles from an ns-2 file pass an RSU that has a wire to the producer. The radios fade by
// Nakagami's model and have no range. It prints each Interest, answer and hit, and at the end the
// frames and bytes that went on the air and every face of a device, with the bytes that it sent if
// it is ad hoc.

#include "ndn-radios.hpp"

#include "ns3/mobility-module.h"
#include "ns3/ndnSIM-module.h"
#include "ns3/ndnSIM/NFD/daemon/face/generic-link-service.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/apps/ndn-app.hpp"
#include "ns3/ndnSIM/model/ndn-net-device-transport.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"
#include "ns3/point-to-point-module.h"

#include <fstream>
#include <iostream>

namespace ns3
{

using FacePtr = std::shared_ptr<nfd::Face>;
using LinkOptions = nfd::face::GenericLinkService::Options;

inline LinkOptions
GetLinkOptions()
{
    LinkOptions options;
    options.allowFragmentation = true;
    options.allowReassembly = true;
    return options;
}

inline FacePtr
AddFace(const Ptr<NetDevice>& device, const LinkOptions& options,
        std::unique_ptr<nfd::face::Transport> transport)
{
    auto face = std::make_shared<nfd::Face>(
        std::make_unique<nfd::face::GenericLinkService>(options), std::move(transport));
    device->GetNode()->GetObject<ndn::L3Protocol>()->addFace(face);
    return face;
}

inline FacePtr
AddAdHocFace(const LinkOptions& options, const Ptr<NetDevice>& device)
{
    return AddFace(device, options,
                   std::make_unique<ndn::NetDeviceTransport>(
                       device->GetNode(), device, "netdev://", "netdev://",
                       ::ndn::nfd::FACE_SCOPE_NON_LOCAL, ::ndn::nfd::FACE_PERSISTENCY_PERSISTENT,
                       ::ndn::nfd::LINK_TYPE_AD_HOC));
}

class Road
{
  public:
    static constexpr uint32_t VEHICLES = 6;

    explicit Road(CommandLine& command)
    {
        command.AddValue("duration", "Seconds to simulate", m_durationS);
        command.AddValue("payload", "Bytes in a Data", m_payload);
        command.AddValue("csSize", "Packets in each Content Store", m_csSize);
        command.AddValue("standard", "Of 802.11: a or p", m_standard);
        command.AddValue("strategy", "The last part of its name", m_strategy);
    }

    /// The vehicles come first, then the RSU and the producer.
    NodeContainer Build(std::function<FacePtr(const Ptr<NetDevice>&)> addRadioFaces)
    {
        m_addRadioFaces = std::move(addRadioFaces);
        m_nodes.Create(VEHICLES + 2);
        Place();
        Equip();
        PointToPointHelper wire;
        wire.SetDeviceAttribute("DataRate", StringValue("1Gbps"));
        wire.Install(m_nodes.Get(VEHICLES), m_nodes.Get(VEHICLES + 1));
        ndn::StackHelper stack;
        stack.AddFaceCreateCallback(WifiNetDevice::GetTypeId(), MakeCallback(&Road::OnRadio, this));
        stack.setCsSize(m_csSize);
        stack.SetDefaultRoutes(m_strategy != "self-learning");
        stack.InstallAll();
        ndn::FibHelper::AddRoute(m_nodes.Get(VEHICLES), "/road", m_nodes.Get(VEHICLES + 1), 1);
        ndn::StrategyChoiceHelper::InstallAll("/road", "/localhost/nfd/strategy/" + m_strategy);
        return m_nodes;
    }

    void Run()
    {
        InstallApps();
        Simulator::Stop(Seconds(m_durationS));
        Simulator::Run();
        std::cout << "frames " << m_frames << "\nbytes " << m_bytes << '\n';
        for (const auto& node : m_nodes)
        {
            for (const auto& face : node->GetObject<ndn::L3Protocol>()->getFaceTable())
            {
                const auto* link = dynamic_cast<ndn::NetDeviceTransport*>(face.getTransport());
                if (face.getScope() == ::ndn::nfd::FACE_SCOPE_NON_LOCAL)
                {
                    std::cout << "face " << node->GetId() << ' ' << face.getId() << ' '
                              << (link ? std::to_string(link->GetNetDevice()->GetIfIndex()) : "own")
                              << ' ' << face.getLinkType() << '\n';
                }
                if (face.getLinkType() == ::ndn::nfd::LINK_TYPE_AD_HOC)
                {
                    std::cout << "sent " << face.getCounters().nOutBytes << '\n';
                }
            }
        }
    }

  private:
    FacePtr OnRadio(Ptr<Node> /*node*/, Ptr<ndn::L3Protocol> /*l3*/, Ptr<NetDevice> device)
    {
        return m_addRadioFaces(device);
    }

    void Place() const
    {
        std::ofstream trace("road.tcl");
        for (uint32_t i = 0; i < VEHICLES; ++i)
        {
            trace << "$node_(" << i << ") set X_ " << -40.0 + 6 * i << "\n$node_(" << i
                  << ") set Y_ 5\n$ns_ at 0.0 \"$node_(" << i << ") setdest 900 5 3\"\n";
        }
        trace.close();
        Ns2MobilityHelper("road.tcl").Install();
        MobilityHelper().Install(m_nodes.Get(VEHICLES));
    }

    void Equip()
    {
        YansWifiChannelHelper channel = YansWifiChannelHelper::Default();
        channel.AddPropagationLoss("ns3::NakagamiPropagationLossModel");
        NodeContainer onAir;
        std::for_each(m_nodes.begin(), m_nodes.end() - 1,
                      [&](const auto& node) { onAir.Add(node); });
        InstallRadios(onAir, channel, m_standard, 6);
        Config::ConnectWithoutContext("/NodeList/*/DeviceList/*/Phy/PhyTxBegin",
                                      MakeCallback(&Road::CountFrame, this));
    }

    void InstallApps() const
    {
        ndn::AppHelper consumer("ns3::ndn::ConsumerZipfMandelbrot");
        consumer.SetPrefix("/road");
        consumer.SetAttribute("NumberOfContents", StringValue("200"));
        consumer.SetAttribute("Frequency", StringValue("2"));
        consumer.SetAttribute("Randomize", StringValue("exponential"));
        for (const auto& node : m_nodes)
        {
            const uint32_t id = node->GetId();
            if (id < VEHICLES)
            {
                const Ptr<Application> app = consumer.Install(node).Get(0);
                app->SetStartTime(MilliSeconds(int64_t{50} * (id + 1)));
                app->TraceConnectWithoutContext("FirstInterestDataDelay", MakeCallback(&Answer));
                app->TraceConnectWithoutContext("TransmittedInterests", MakeCallback(&Ask));
            }
            auto* l3 = PeekPointer(node->GetObject<ndn::L3Protocol>());
            l3->getForwarder()->afterCsHit.connect([id, l3](const ndn::Interest& interest,
                                                            const ndn::Data& /*data*/) {
                const auto face = l3->getFaceById(*interest.getTag<::ndn::lp::IncomingFaceIdTag>());
                std::cout << "hit " << face->getScope() << ' ' << id << ' ' << interest.getName()
                          << '\n';
            });
        }
        ndn::AppHelper producer("ns3::ndn::Producer");
        producer.SetPrefix("/road");
        producer.SetAttribute("PayloadSize", StringValue(m_payload));
        producer.Install(m_nodes.Get(VEHICLES + 1));
    }

    // NOLINTBEGIN(performance-unnecessary-value-param): the traces' signatures
    static void Ask(std::shared_ptr<const ndn::Interest> /*interest*/, Ptr<ndn::App> /*app*/,
                    FacePtr /*face*/)
    {
        std::cout << "ask\n";
    }

    static void Answer(Ptr<ndn::App> app, uint32_t number, Time delay, uint32_t /*tries*/,
                       int32_t hops)
    {
        std::cout << "answer " << app->GetNode()->GetId() << ' ' << number << ' '
                  << delay.GetNanoSeconds() << ' ' << hops << '\n';
    }
    // NOLINTEND(performance-unnecessary-value-param)

    void CountFrame(Ptr<const Packet> frame, double /*powerW*/)
    {
        ++m_frames;
        m_bytes += frame->GetSize();
    }

    double m_durationS = 10;
    uint32_t m_csSize = 10;
    std::string m_payload = "1000";
    std::string m_standard = "p";
    std::string m_strategy = "multicast";
    /// Returns the face for the default route.
    std::function<FacePtr(const Ptr<NetDevice>&)> m_addRadioFaces;
    NodeContainer m_nodes;
    uint64_t m_frames = 0;
    uint64_t m_bytes = 0;
};

} // namespace ns3
