// Host `ndnsim`: the plan's apps and Agents around an unpatched NFD on each node.

#include "../../model/nfd/event-queue.hpp"
#include "../../model/nfd/node-stack.hpp"
#include "hosts.hpp"
#include "plan-builder.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/null-transport.hpp"
#include "ns3/ndnSIM/helper/ndn-stack-helper.hpp"

#include <deque>

namespace ns3::roadcache
{
namespace
{

/// The face of the plan's consumer or producer on one node.
class AppService final : public ::nfd::face::LinkService
{
  public:
    explicit AppService(std::function<void(Bytes)> deliver)
        : m_deliver(std::move(deliver))
    {
    }

    using ::nfd::face::LinkService::receiveData;
    using ::nfd::face::LinkService::receiveInterest;

  private:
    void doSendInterest(const Interest& interest) override
    {
        m_deliver(AsBytes(interest));
    }

    void doSendData(const Data& data) override
    {
        m_deliver(AsBytes(data));
    }

    void doSendNack(const ::ndn::lp::Nack& /*nack*/) override
    {
        // The plan's consumers wait for their timeout.
    }

    void doReceivePacket(const Block& /*packet*/, const ::nfd::EndpointId& /*endpoint*/) override
    {
        // Its transport receives nothing.
    }

    std::function<void(Bytes)> m_deliver;
};

class Station
{
  public:
    Station(core::Session& session, PlanBuilder& builder, const Ptr<Node>& node,
            const std::vector<Ptr<NetDevice>>& devices)
        : m_session(session),
          m_builder(builder),
          m_consumer(AddApp(node)),
          m_producer(AddApp(node)),
          m_stack(node, session.agents(), devices, GetOptions())
    {
    }

    void Execute(const core::Command& command)
    {
        m_stack.Advance();
        if (command.kind == core::CommandKind::Begin)
        {
            m_stack.ClearStore();
        }
        else if (command.kind == core::CommandKind::Publish)
        {
            m_stack.Publish(*std::make_shared<Data>(AsBlock(AsBytes(command.bytes))));
        }
        else if (command.kind == core::CommandKind::Inject)
        {
            Inject(AsBytes(command.bytes), command.at);
        }
        m_stack.Drain();
    }

  private:
    AppService& AddApp(const Ptr<Node>& node)
    {
        auto service = std::make_unique<AppService>([this](Bytes packet) {
            // NFD's pipelines are not re-entrant, so the app's answer waits for its own event.
            if (m_session.deliver(m_stack.GetPort(), NowNs(), packet))
            {
                Simulator::ScheduleNow(&PlanBuilder::Pump, &m_builder);
            }
        });
        AppService& app = *service;
        const ::ndn::FaceUri uri("appFace://");
        auto transport =
            std::make_unique<::nfd::face::NullTransport>(uri, uri, ::ndn::nfd::FACE_SCOPE_LOCAL);
        node->GetObject<ndn::L3Protocol>()->addFace(
            std::make_shared<Face>(std::move(service), std::move(transport)));
        return app;
    }

    NodeStack::Options GetOptions() const
    {
        NodeStack::Options options;
        options.producer = const_cast<Face*>(m_producer.getFace());
        return options;
    }

    void Inject(Bytes packet, int64_t producedMs)
    {
        core::Port& port = m_stack.GetPort();
        port.expect_app(producedMs);
        const Block block = AsBlock(packet);
        if (block.type() == ::ndn::tlv::Data)
        {
            m_producer.receiveData(*std::make_shared<Data>(block), 0);
        }
        else
        {
            m_stack.WithStore(port.may_answer(m_stack.GetNetwork(), packet), [&] {
                m_consumer.receiveInterest(*std::make_shared<Interest>(block), 0);
            });
        }
        port.expect_app(-1);
    }

    core::Session& m_session;
    PlanBuilder& m_builder;
    AppService& m_consumer;
    AppService& m_producer;
    NodeStack m_stack;
};

} // namespace

void
core::RunOnNdnsim(Session& session)
{
    std::deque<Station> stations;
    PlanBuilder builder(session,
                        [&](const Command& command) { stations[command.node].Execute(command); });
    LimitNfdTimers();
    // With no device there yet, ndnSIM makes no face of its own.
    ndn::StackHelper ndnsim;
    ndnsim.disableForwarderStatusManager();
    for (uint32_t node = 0; node < builder.GetNodes().GetN(); ++node)
    {
        ndnsim.setCsSize(builder.GetLayout().nodes[node].capacity);
        ndnsim.Install(builder.GetNodes().Get(node));
    }
    for (const auto& devices : builder.InstallDevices())
    {
        stations.emplace_back(session, builder, builder.GetNodes().Get(stations.size()), devices);
    }
    builder.Run();
}

} // namespace ns3::roadcache
