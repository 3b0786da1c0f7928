// The Agent's actions, carried out in NFD.

#include "node-stack.hpp"
#include "store-policy.hpp"
#include "strategy.hpp"

namespace ns3::roadcache
{

void
NodeStack::Drain()
{
    for (auto action = m_port->poll_action(m_network); action.kind != core::ActionKind::None;
         action = m_port->poll_action(m_network))
    {
        if (action.kind != core::ActionKind::Evict)
        {
            m_lookups ? m_lookups->CarryOut(action) : CarryOut(action);
        }
        else if (GetPolicy() != nullptr)
        {
            GetPolicy()->Evict(action.key);
        }
    }
    const int64_t dueNs = m_port->next_deadline(m_network);
    if (dueNs >= 0 && (m_alarmNs < 0 || dueNs < m_alarmNs))
    {
        m_alarmNs = dueNs;
        Simulator::ScheduleWithContext(m_nodeId, Until(dueNs), &NodeStack::OnTimer, this);
    }
}

void
NodeStack::OnTimer()
{
    if (m_alarmNs >= 0 && m_alarmNs <= NowNs())
    {
        m_alarmNs = -1;
        Advance();
        m_port->on_timer(m_network);
        Drain();
    }
}

void
NodeStack::CarryOut(const core::Action& action)
{
    if (action.kind == core::ActionKind::Transmit)
    {
        m_faces->GetLinks().Send(action.face, AsBytes(action.bytes));
    }
    else if (action.kind != core::ActionKind::Push)
    {
        Steer(action);
    }
    else if (const Data* data = FindStored(action.key);
             data != nullptr && m_faces->Get(action.face) != nullptr)
    {
        m_faces->Get(action.face)->sendData(*data);
    }
}

core::Outlet
NodeStack::FindOutlet(const Interest& interest, const Face& ingress)
{
    if (m_lookups)
    {
        return m_lookups->Hold(interest, ingress) ? core::Outlet::Network : core::Outlet::Host;
    }
    const bool isOurs = m_options.producer != nullptr
                            ? m_port->is_produced_here(m_network, AsBytes(interest))
                            : FindProducer(interest.getName()) != nullptr;
    if (isOurs)
    {
        return core::Outlet::Producer;
    }
    const bool isRelayed = m_reception.goes_on && !m_reception.is_lookup;
    const bool isStuck =
        m_options.followsFib && isRelayed && FindNextHop(interest.getName(), ingress) == nullptr;
    return isStuck ? core::Outlet::Nowhere : core::Outlet::Network;
}

Face*
NodeStack::FindProducer(const Name& name)
{
    for (const auto& hop : m_forwarder.getFib().findLongestPrefixMatch(name).getNextHops())
    {
        if (IsApp(hop.getFace()))
        {
            return &hop.getFace();
        }
    }
    return m_options.producer;
}

/// The cheapest that the Interest may take.
Face*
NodeStack::FindNextHop(const Name& name, const Face& ingress)
{
    for (const auto& hop : m_forwarder.getFib().findLongestPrefixMatch(name).getNextHops())
    {
        if (Face* relay = m_faces->FindRelay(ingress, hop.getFace()))
        {
            return relay;
        }
    }
    return nullptr;
}

void
NodeStack::Steer(const core::Action& action)
{
    const Name name(AsBlock(AsBytes(action.bytes)));
    const auto* named = m_forwarder.getNameTree().findExactMatch(name);
    if (named == nullptr)
    {
        return;
    }
    // Interests for one name that differ in CanBePrefix or MustBeFresh have an entry each.
    for (const auto& entry : named->getPitEntries())
    {
        auto* strategy =
            dynamic_cast<Strategy*>(&m_forwarder.getStrategyChoice().findEffectiveStrategy(*entry));
        if (strategy == nullptr || !entry->hasInRecords())
        {
            continue;
        }
        std::vector<Face*> apps;
        for (const auto& record : entry->getInRecords())
        {
            if (IsApp(record.getFace()))
            {
                apps.push_back(&record.getFace());
            }
        }
        const bool isNack = action.kind == core::ActionKind::Nack;
        std::vector<Face*> faces{m_faces->Get(action.face)};
        if (action.face.kind == core::FaceKind::App)
        {
            faces = isNack ? apps : std::vector<Face*>{FindProducer(name)};
        }
        else if (action.face.kind == core::FaceKind::Fib)
        {
            faces = {FindNextHop(name, apps.empty() ? entry->getInRecords().front().getFace()
                                                    : *apps.front())};
        }
        for (Face* face : faces)
        {
            if (face != nullptr)
            {
                isNack ? strategy->Refuse(entry, *face)
                       : strategy->Forward(entry, *face, action.nonce);
            }
        }
    }
}

} // namespace ns3::roadcache
