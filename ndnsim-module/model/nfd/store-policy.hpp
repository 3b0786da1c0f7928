#pragma once

#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/table/cs-policy.hpp"

#include <unordered_map>

namespace ns3::roadcache
{

class NodeStack;

/// Keeps NFD's Content Store equal to the Agent's store.
class StorePolicy final : public ::nfd::cs::Policy
{
  public:
    explicit StorePolicy(NodeStack& stack);

    /// \return nullptr if the Content Store has no such Data.
    const Data* Find(uint64_t key) const;

    /// For an entry that has left the Agent's store.
    void Evict(uint64_t key);

  private:
    void doAfterInsert(EntryRef entry) override;
    void doAfterRefresh(EntryRef entry) override;
    void doBeforeErase(EntryRef entry) override;
    void doBeforeUse(EntryRef entry) override;
    void evictEntries() override;

    NodeStack& m_stack;
    std::unordered_map<uint64_t, EntryRef> m_entries;
};

} // namespace ns3::roadcache
