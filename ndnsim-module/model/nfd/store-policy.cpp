#include "store-policy.hpp"

#include "node-stack.hpp"

namespace ns3::roadcache
{

StorePolicy::StorePolicy(NodeStack& stack)
    : Policy("roadcache"),
      m_stack(stack)
{
}

const Data*
StorePolicy::Find(uint64_t key) const
{
    const auto found = m_entries.find(key);
    return found == m_entries.end() ? nullptr : &found->second->getData();
}

void
StorePolicy::doAfterInsert(EntryRef entry)
{
    // NFD inserts first and asks afterwards, so declining means evicting at once.
    const core::Verdict verdict = IsManagement(entry->getName())
                                      ? core::Verdict{}
                                      : m_stack.Offer(entry->getData(), !entry->isUnsolicited());
    if (!verdict.kept)
    {
        emitSignal(beforeEvict, entry);
        return;
    }
    if (verdict.evicts)
    {
        Evict(verdict.evicted);
    }
    // NFD would keep two Data of one name that differ in content. The Agent keeps the newer.
    Evict(verdict.key);
    m_entries.emplace(verdict.key, entry);
    m_stack.GetOptions().onInsert(entry->getData());
}

void
StorePolicy::doAfterRefresh(EntryRef entry)
{
    m_stack.Offer(entry->getData(), !m_stack.IsHandlingPush());
}

void
StorePolicy::doBeforeErase(EntryRef entry)
{
    const uint64_t key = core::key_of(AsBytes(entry->getName()));
    m_entries.erase(key);
    m_stack.GetPort().erase(m_stack.GetNetwork(), key);
}

void
StorePolicy::doBeforeUse(EntryRef /*entry*/)
{
    // The forwarder's afterCsHit follows, and has the Interest as well.
}

void
StorePolicy::evictEntries()
{
    for (const uint64_t key : m_stack.GetPort().resize(m_stack.GetNetwork(), getLimit()))
    {
        Evict(key);
    }
}

void
StorePolicy::Evict(uint64_t key)
{
    if (const auto held = m_entries.extract(key))
    {
        m_stack.GetOptions().onEvict(held.mapped()->getData());
        emitSignal(beforeEvict, held.mapped());
    }
}

} // namespace ns3::roadcache
