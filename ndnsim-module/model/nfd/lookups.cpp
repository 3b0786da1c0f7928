#include "lookups.hpp"

#include "node-stack.hpp"
#include "reveal.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/strategy.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"

#include <algorithm>
#include <limits>

namespace ns3::roadcache
{

/// Data enters NFD only by a face, and the Content Store's face is connected to nothing.
struct IncomingData
{
    friend auto Member(IncomingData);
};

template struct Reveal<IncomingData, &::nfd::Forwarder::onIncomingData>;

namespace
{

/// Removes the items that match from `items`, and returns them in their order.
template <typename Item, typename Predicate>
std::vector<Item>
Extract(std::vector<Item>& items, Predicate matches)
{
    const auto first = std::stable_partition(items.begin(), items.end(), std::not_fn(matches));
    std::vector<Item> extracted(first, items.end());
    items.erase(first, items.end());
    return extracted;
}

auto
IsNamed(const Name& name)
{
    return [&name](const auto& item) { return item.interest->getName() == name; };
}

} // namespace

Lookups::Lookups(NodeStack& stack, const Ptr<Node>& node,
                 const std::vector<Ptr<NetDevice>>& devices)
    : m_stack(stack),
      m_forwarder(stack.GetForwarder()),
      m_tap(*stack.GetOptions().script, node, devices, stack.GetOptions().paysForFields,
            stack.Overhears(), [this](const Hop& hop, Bytes frame) { OnFrame(hop, frame); })
{
}

bool
Lookups::Hold(const Interest& interest, const Face& ingress)
{
    using ::ndn::lp::NextHopFaceIdTag;
    if (!m_stack.GetOptions().steers || !IsApp(ingress) || interest.getTag<NextHopFaceIdTag>() ||
        m_stack.FindProducer(interest.getName()) != nullptr)
    {
        return false;
    }
    Extract(m_held, [&](const Held& held) {
        return held.entry.expired() ||
               (held.ingress == ingress.getId() && IsNamed(interest.getName())(held));
    });
    m_held.push_back(
        {interest.shared_from_this(), m_forwarder.getPit().find(interest), ingress.getId()});
    m_isHolding = true;
    m_undecided = &interest;
    // NFD records an Interest that names a next hop which does not exist, and then does nothing.
    interest.setTag(std::make_shared<NextHopFaceIdTag>(::nfd::face::INVALID_FACEID));
    return true;
}

void
Lookups::AfterInterest(const Interest& interest)
{
    const bool wasHeld = std::exchange(m_isHolding, false);
    if (wasHeld)
    {
        interest.removeTag<::ndn::lp::NextHopFaceIdTag>();
    }
    m_stack.Drain();
    if (std::exchange(m_undecided, nullptr) != nullptr || !wasHeld)
    {
        Release(interest.getName());
    }
}

void
Lookups::AfterData(const Data& data)
{
    const auto isAnswered = [&](const Asker& asker) { return asker.interest->matchesData(data); };
    for (const Asker& asker : Extract(m_askers, isAnswered))
    {
        Send({core::FaceKind::Peer, asker.peer}, AsBytes(data));
    }
}

void
Lookups::CarryOut(const core::Action& action)
{
    if (action.kind == core::ActionKind::Transmit)
    {
        return m_tap.Send(action.face, AsBytes(action.bytes));
    }
    if (action.kind == core::ActionKind::Push)
    {
        const Data* data = m_stack.FindStored(action.key);
        return data != nullptr ? Send(action.face, AsBytes(*data)) : void();
    }
    const Name name(AsBlock(AsBytes(action.bytes)));
    if (action.face.kind != core::FaceKind::Peer)
    {
        Release(name);
    }
    else if (action.kind == core::ActionKind::Nack)
    {
        Refuse(name, action.face);
    }
    else
    {
        Ask(name, action);
    }
}

void
Lookups::OnUnsolicited(const core::Heard& heard)
{
    if (!m_tap.HasOverheard())
    {
        OnFrame({heard.from, heard.radio, std::numeric_limits<uint32_t>::max()},
                AsBytes(heard.frame));
    }
}

void
Lookups::OnFrame(const Hop& hop, Bytes frame)
{
    m_stack.Begin(hop, frame);
    if (m_stack.GetReception().goes_on)
    {
        Extract(m_askers, [](const Asker& asker) { return asker.expiry <= Simulator::Now(); });
        const Unpacked packet = Unpack(AsBlock(frame), m_stack.GetReception().hops);
        if (packet.data)
        {
            OnData(*packet.data);
        }
        else if (packet.nack)
        {
            m_stack.GetPort().on_nack(m_stack.GetNetwork(), AsBytes(packet.nack->getInterest()));
        }
        else
        {
            OnLookup(packet.interest, hop.from);
        }
    }
    m_stack.End();
    m_stack.Drain();
}

void
Lookups::OnLookup(const std::shared_ptr<const Interest>& interest, uint32_t from)
{
    const auto entry = m_forwarder.getPit().find(*interest);
    const bool isPending =
        (entry && entry->hasInRecords()) ||
        std::any_of(m_askers.begin(), m_askers.end(), IsNamed(interest->getName()));
    const auto& store = m_forwarder.getCs();
    m_stack.WithStore(m_stack.GetReception().may_answer && !isPending, [&] {
        store.find(
            *interest,
            [&](const Interest& /*same*/, const Data& data) {
                m_stack.OnHit(*interest, data);
                Send({core::FaceKind::Peer, from}, AsBytes(data));
            },
            [&](const Interest& /*same*/) {
                const Time lifetime = MilliSeconds(interest->getInterestLifetime().count());
                m_askers.push_back({interest, from, Simulator::Now() + lifetime});
                m_stack.TellMiss(*interest, store.shouldServe() && store.getLimit() > 0,
                                 core::Outlet::Network);
            });
    });
}

void
Lookups::OnData(const Data& data)
{
    const bool isAsked = std::any_of(m_askers.begin(), m_askers.end(), [&](const Asker& asker) {
        return asker.interest->matchesData(data);
    });
    m_stack.Expect(data, isAsked);
    if (!m_forwarder.getPit().findAllDataMatches(data).empty())
    {
        Face& store = *m_stack.GetFace(::nfd::face::FACEID_CONTENT_STORE);
        (m_forwarder.*Member(IncomingData{}))(data, ::nfd::FaceEndpoint(store, 0));
    }
    else if (isAsked || m_stack.IsHandlingPush())
    {
        m_forwarder.getCs().insert(data, !isAsked);
    }
    m_stack.Conclude(data);
}

void
Lookups::Ask(const Name& name, const core::Action& action)
{
    const auto held = std::find_if(m_held.rbegin(), m_held.rend(), IsNamed(name));
    const auto asker = std::find_if(m_askers.rbegin(), m_askers.rend(), IsNamed(name));
    if (held == m_held.rend() && asker == m_askers.rend())
    {
        return;
    }
    Interest lookup = asker != m_askers.rend() ? *asker->interest : *held->interest;
    Send(action.face, AsBytes(lookup.setNonce(action.nonce)));
    if (m_undecided != nullptr && m_undecided->getName() == name)
    {
        m_undecided = nullptr;
    }
}

void
Lookups::Refuse(const Name& name, core::FaceRef peer)
{
    const auto isRefused = [&](const Asker& asker) {
        return asker.peer == peer.index && IsNamed(name)(asker);
    };
    for (const Asker& asker : Extract(m_askers, isRefused))
    {
        Send(peer, AsBytes(*asker.interest), static_cast<int64_t>(::ndn::lp::NackReason::NO_ROUTE));
    }
}

void
Lookups::Release(const Name& name)
{
    for (const Held& held : Extract(m_held, IsNamed(name)))
    {
        const auto entry = held.entry.lock();
        Face* ingress = m_stack.GetFace(held.ingress);
        if (entry && ingress != nullptr && entry->getInRecord(*ingress) != entry->in_end())
        {
            m_forwarder.getStrategyChoice().findEffectiveStrategy(*entry).afterReceiveInterest(
                *held.interest, ::nfd::FaceEndpoint(*ingress, 0), entry);
        }
    }
}

void
Lookups::Send(core::FaceRef face, Bytes packet, int64_t nackReason)
{
    m_tap.Send(face,
               AsBytes(m_stack.GetPort().frame(m_stack.GetNetwork(), face, packet, nackReason)));
}

} // namespace ns3::roadcache
