// NFD's hooks, passed to the Agent.

#include "node-stack.hpp"

#include "link-service.hpp"
#include "reveal.hpp"
#include "store-policy.hpp"
#include "strategy.hpp"

#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"

#include <algorithm>
#include <limits>

namespace ns3::roadcache
{

/// Cs::setPolicy destroys the old policy, to which the script may have kept a pointer.
struct StoresPolicy
{
    friend auto Member(StoresPolicy);
};

template struct Reveal<StoresPolicy, &::nfd::Cs::m_policy>;

namespace
{

/// Lets pushed Data into the Content Store, and leaves other unsolicited Data to be dropped.
class PushPolicy final : public ::nfd::fw::UnsolicitedDataPolicy
{
  public:
    explicit PushPolicy(const NodeStack& stack)
        : m_stack(stack)
    {
    }

    ::nfd::fw::UnsolicitedDataDecision decide(const Face& /*ingress*/,
                                              const Data& /*data*/) const override
    {
        using Decision = ::nfd::fw::UnsolicitedDataDecision;
        return m_stack.IsHandlingPush() ? Decision::CACHE : Decision::DROP;
    }

  private:
    const NodeStack& m_stack;
};

/// A satisfied PIT entry lasts until a later event of the same instant. NFD takes another answer
/// that arrives before then for solicited, though nobody waits for it.
bool
IsSecondAnswer(::nfd::Forwarder& forwarder, const Data& data)
{
    const auto entries = forwarder.getPit().findAllDataMatches(data);
    return !entries.empty() && std::none_of(entries.begin(), entries.end(), [](const auto& entry) {
        return entry->hasInRecords();
    });
}

} // namespace

core::Pose
GetPose(const Ptr<MobilityModel>& mobility)
{
    if (!mobility)
    {
        // Far from every vehicle, rather than among those that happen to be near the origin.
        constexpr double NOWHERE_M = -1e9;
        return {NOWHERE_M, NOWHERE_M, 0, 0};
    }
    const Vector position = mobility->GetPosition();
    const Vector velocity = mobility->GetVelocity();
    return {position.x, position.y, velocity.x, velocity.y};
}

NodeStack::NodeStack(const Ptr<Node>& node, core::Network& network,
                     const std::vector<Ptr<NetDevice>>& devices, Options options)
    : m_network(network),
      m_port(core::new_port(node->GetId())),
      m_options(std::move(options)),
      m_nodeId(node->GetId()),
      m_mobility(node->GetObject<MobilityModel>()),
      m_l3(*node->GetObject<ndn::L3Protocol>()),
      m_forwarder(*m_l3.getForwarder())
{
    if (m_options.forwards)
    {
        m_faces.emplace(*this, m_l3, devices);
    }
    else
    {
        m_lookups.emplace(*this, node, devices);
    }
    if (m_options.script != nullptr)
    {
        for (const Face& face : m_l3.getFaceTable())
        {
            Follow(face);
        }
        m_l3.getFaceTable().afterAdd.connect([this](const Face& face) { Follow(face); });
    }
    if (m_options.watches)
    {
        m_watch.emplace(*this, m_forwarder.getCs());
    }
    else
    {
        AdoptStore();
    }
    AdoptPit();
    m_forwarder.afterCsHit.connect(
        [this](const Interest& interest, const Data& data) { OnHit(interest, data); });
    m_forwarder.afterCsMiss.connect([this](const Interest& interest) { OnMiss(interest); });
    m_forwarder.beforeSatisfyInterest.connect(
        [this](const auto& entry, const Face& ingress, const Data& data) {
            OnSatisfied(entry, ingress, data);
        });
    m_forwarder.beforeExpirePendingInterest.connect([this](const ::nfd::pit::Entry& entry) {
        if (!IsManagement(entry.getName()))
        {
            m_port->close_pending(m_network, AsBytes(entry.getInterest()), false);
        }
    });
    if (m_options.forwards)
    {
        m_forwarder.setUnsolicitedDataPolicy(std::make_unique<PushPolicy>(*this));
        SteerAll(m_forwarder, *this);
    }
    Drain();
}

bool
NodeStack::Advance()
{
    return m_port->advance(m_network, NowNs(), GetPose(m_mobility));
}

void
NodeStack::Begin(const Hop& hop, Bytes frame)
{
    // CSMA pads a short frame to Ethernet's least payload. Such a frame has a length of one byte.
    constexpr size_t LEAST_PAYLOAD = 46;
    if (frame.size() == LEAST_PAYLOAD)
    {
        frame = {frame.data(), std::min<size_t>(frame.size(), 2 + frame[1])};
    }
    Advance();
    m_reception = hop.to ? m_port->overhear(m_network, hop.from, *hop.to, hop.radio, frame)
                         : m_port->receive(m_network, hop.from, hop.radio, frame);
}

void
NodeStack::End()
{
    m_port->expect_app(-1);
    m_reception = {};
}

void
NodeStack::Receive(const Hop& hop, bool isBroadcast, Bytes frame,
                   const std::function<Face&()>& getFace)
{
    Begin(hop, frame);
    if (m_reception.goes_on)
    {
        m_isBroadcast = isBroadcast;
        WithStore(m_reception.may_answer, [&] {
            dynamic_cast<DeviceEnd&>(*getFace().getTransport()).Take(AsBlock(frame));
        });
        m_isBroadcast = false;
    }
    End();
    Drain();
}

void
NodeStack::WithStore(bool mayAnswer, const std::function<void()>& deliver)
{
    auto& store = m_forwarder.getCs();
    const bool serves = store.shouldServe();
    store.enableServe(serves && mayAnswer);
    deliver();
    store.enableServe(serves);
}

core::Verdict
NodeStack::Offer(const Data& data, bool isSolicited)
{
    Advance();
    if (m_isPublishing)
    {
        return m_port->publish(m_network, AsBytes(data));
    }
    if (m_faces ? !IsHandlingPush() && IsSecondAnswer(m_forwarder, data)
                : IsPassing(data) && m_passing->isSecondAnswer)
    {
        return {};
    }
    const core::Verdict verdict = m_port->on_data(
        m_network, AsBytes(data), IsPassing(data) ? m_passing->isSolicited : isSolicited);
    NoteOnward(data);
    return verdict;
}

void
NodeStack::Publish(const Data& data)
{
    m_isPublishing = true;
    m_forwarder.getCs().insert(data);
    m_isPublishing = false;
}

void
NodeStack::ClearStore()
{
    m_forwarder.getCs().erase(Name(), std::numeric_limits<size_t>::max(), [](size_t /*erased*/) {});
}

StorePolicy*
NodeStack::GetPolicy() const
{
    return dynamic_cast<StorePolicy*>(m_forwarder.getCs().getPolicy());
}

const Data*
NodeStack::FindStored(uint64_t key) const
{
    return GetPolicy() != nullptr ? GetPolicy()->Find(key) : nullptr;
}

bool
NodeStack::CheckStore()
{
    if (m_watch)
    {
        m_watch->Refresh();
    }
    return m_watch || GetPolicy() != nullptr;
}

/// A new policy is not told of the entries that are there, so they are put in again.
void
NodeStack::AdoptStore()
{
    auto& store = m_forwarder.getCs();
    std::vector<std::shared_ptr<const Data>> preloaded;
    for (const auto& entry : store)
    {
        preloaded.push_back(entry.getData().shared_from_this());
    }
    ClearStore();
    auto standIn = ::nfd::cs::Policy::create("lru");
    standIn->setCs(&store);
    standIn->setLimit(store.getLimit());
    static_cast<void>(std::exchange(store.*Member(StoresPolicy{}), std::move(standIn)).release());
    store.setPolicy(std::make_unique<StorePolicy>(*this));
    for (const auto& data : preloaded)
    {
        Publish(*data);
    }
}

/// Apps that start at time 0 have sent their first Interest by now.
void
NodeStack::AdoptPit()
{
    for (const auto& entry : m_forwarder.getPit())
    {
        if (IsManagement(entry.getName()) || !entry.hasInRecords())
        {
            continue;
        }
        const Encoded interest = AsBytes(entry.getInterest());
        for (const auto& record : entry.getInRecords())
        {
            if (IsApp(record.getFace()))
            {
                m_port->note_request(m_network, record.getFace().getId(), interest);
            }
        }
        m_port->on_miss(m_network, interest, m_forwarder.getCs().getLimit() > 0,
                        core::Outlet::Host);
    }
}

void
NodeStack::OnHit(const Interest& interest, const Data& data)
{
    if (IsManagement(interest.getName()) || !Advance())
    {
        return;
    }
    if (m_faces)
    {
        // The stored Data still has the hop count that it arrived with.
        data.removeTag<::ndn::lp::HopCountTag>();
    }
    m_port->on_hit(m_network, AsBytes(interest), AsBytes(data));
    NoteOnward(data);
    NoteRequest(interest, true);
    m_options.onHit(interest, data);
}

void
NodeStack::OnMiss(const Interest& interest)
{
    if (IsManagement(interest.getName()) || !Advance())
    {
        return;
    }
    // NFD also signals a miss for an Interest that it aggregates without looking.
    const auto& store = m_forwarder.getCs();
    const bool looked = store.shouldServe() && store.getLimit() > 0 &&
                        !m_forwarder.getPit().find(interest)->hasInRecords();
    NoteRequest(interest, false);
    m_outlet = FindOutlet(interest, *GetFace(*interest.getTag<::ndn::lp::IncomingFaceIdTag>()));
    TellMiss(interest, looked, m_outlet);
}

void
NodeStack::TellMiss(const Interest& interest, bool looked, core::Outlet outlet)
{
    m_port->on_miss(m_network, AsBytes(interest), looked, outlet);
    if (looked)
    {
        m_options.onMiss(interest);
    }
}

void
NodeStack::NoteRequest(const Interest& interest, bool isAnswered)
{
    const auto ingress = interest.getTag<::ndn::lp::IncomingFaceIdTag>();
    if (m_options.script != nullptr && ingress && IsApp(*GetFace(*ingress)))
    {
        m_port->note_request(m_network, *ingress, AsBytes(interest));
        if (isAnswered)
        {
            m_port->note_answer(m_network, *ingress, AsBytes(interest));
        }
    }
}

void
NodeStack::OnSatisfied(const ::nfd::pit::Entry& entry, const Face& ingress, const Data& data)
{
    const bool isHit = ingress.getId() == ::nfd::face::FACEID_CONTENT_STORE && !IsPassing(data);
    if (isHit || IsManagement(entry.getName()))
    {
        return;
    }
    const auto& store = m_forwarder.getCs();
    const auto wish = data.getTag<::ndn::lp::CachePolicyTag>();
    if (m_lookups)
    {
        ShowData(data);
    }
    else if (store.getLimit() == 0 || !store.shouldAdmit() ||
             (wish && wish->get().getPolicy() == ::ndn::lp::CachePolicyType::NO_CACHE))
    {
        // NFD has kept this Data from the policy, but the Agent must still see it pass.
        Advance();
        m_port->pass_data(m_network, AsBytes(data));
    }
    if (entry.getName().size() != data.getName().size())
    {
        m_port->close_pending(m_network, AsBytes(entry.getInterest()), true);
    }
    for (const auto& record : entry.getInRecords())
    {
        if (m_options.script != nullptr && IsApp(record.getFace()) &&
            record.getExpiry() > ::ndn::time::steady_clock::now())
        {
            m_port->note_answer(m_network, record.getFace().getId(), AsBytes(entry.getInterest()));
        }
    }
}

} // namespace ns3::roadcache
