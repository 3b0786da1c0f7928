#pragma once

#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/table/cs.hpp"

namespace ns3::roadcache
{

class NodeStack;

/// Follows a Content Store that keeps the script's own policy, and changes nothing in it. It keeps
/// the Agent's store equal to NFD's.
class StoreWatch
{
  public:
    StoreWatch(NodeStack& stack, ::nfd::Cs& store);
    StoreWatch(const StoreWatch&) = delete;
    StoreWatch& operator=(const StoreWatch&) = delete;

    /// NFD is about to handle this Data.
    void Expect(const Data& data);

    /// The store has had its chance. \return whether the expected Data is new in it.
    bool Settle();

    /// Catches up with what the script itself has put in or taken out.
    void Refresh();

  private:
    /// The script may give the store another policy at any time.
    void Connect();
    bool Holds(const Data& data) const;
    void OnEvict(const Data& data);

    NodeStack& m_stack;
    ::nfd::Cs& m_store;
    ::ndn::util::signal::Connection m_connection;
    /// Null where the store held that very object already.
    const Data* m_newcomer = nullptr;
    /// What the store's size would be, if nothing but what was seen had happened.
    size_t m_size = 0;
    bool m_isBehind = true;
};

} // namespace ns3::roadcache
