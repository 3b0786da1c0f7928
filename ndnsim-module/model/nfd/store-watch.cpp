#include "store-watch.hpp"

#include "node-stack.hpp"
#include "reveal.hpp"

namespace ns3::roadcache
{

/// The store's own handler erases the entry, and it is connected first.
struct EvictionSlots
{
    friend auto Member(EvictionSlots);
};

template struct Reveal<EvictionSlots, &decltype(::nfd::cs::Policy::beforeEvict)::m_slots>;

/// Cs::find would count as a use of the entry.
struct StoreTable
{
    friend auto Member(StoreTable);
};

template struct Reveal<StoreTable, &::nfd::Cs::m_table>;

StoreWatch::StoreWatch(NodeStack& stack, ::nfd::Cs& store)
    : m_stack(stack),
      m_store(store)
{
    Refresh();
}

void
StoreWatch::Expect(const Data& data)
{
    Connect();
    m_isBehind = m_isBehind || m_size != m_store.size();
    m_size = m_store.size();
    m_newcomer = Holds(data) ? nullptr : &data;
}

bool
StoreWatch::Settle()
{
    const bool isNew = m_newcomer != nullptr && Holds(*m_newcomer);
    m_newcomer = nullptr;
    // A policy may also make room with Cs::erase, which sends no signal.
    for (m_size += isNew ? 1 : 0; isNew && m_size > m_store.size(); --m_size)
    {
        m_stack.GetOptions().script->count_eviction(m_stack.GetNodeId());
        m_isBehind = true;
    }
    return isNew;
}

void
StoreWatch::Refresh()
{
    Connect();
    if (!std::exchange(m_isBehind, false) && m_size == m_store.size())
    {
        return;
    }
    m_size = m_store.size();
    std::vector<uint64_t> keys;
    for (const auto& entry : m_store)
    {
        if (!IsManagement(entry.getName()))
        {
            keys.push_back(
                m_stack.GetPort().publish(m_stack.GetNetwork(), AsBytes(entry.getData())).key);
        }
    }
    m_stack.GetPort().keep_only(m_stack.GetNetwork(), {keys.data(), keys.size()});
}

void
StoreWatch::Connect()
{
    if (!m_connection.isConnected())
    {
        m_connection = ConnectFirst<EvictionSlots>(
            m_store.getPolicy()->beforeEvict, [this](auto entry) { OnEvict(entry->getData()); });
    }
}

bool
StoreWatch::Holds(const Data& data) const
{
    const auto& table = m_store.*Member(StoreTable{});
    for (auto entry = table.lower_bound(data.getName());
         entry != table.end() && entry->getName() == data.getName(); ++entry)
    {
        if (&entry->getData() == &data)
        {
            return true;
        }
    }
    return false;
}

void
StoreWatch::OnEvict(const Data& data)
{
    // To evict the newcomer at once is how a policy of NFD's declines it.
    if (&data == m_newcomer)
    {
        return;
    }
    --m_size;
    if (!IsManagement(data.getName()))
    {
        m_stack.GetPort().erase(m_stack.GetNetwork(), core::key_of(AsBytes(data.getName())));
        m_stack.GetOptions().script->count_eviction(m_stack.GetNodeId());
        m_stack.GetOptions().onEvict(data);
    }
}

} // namespace ns3::roadcache
