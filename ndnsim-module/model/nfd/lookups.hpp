#pragma once

#include "device-tap.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"

#include <vector>

namespace ns3::roadcache
{

class NodeStack;

/// What Agents say to each other beside a script's own faces: lookups in a neighbour's cache, their
/// answers, pushes and beacons.
///
/// None of it enters NFD's face table or PIT. An app's Interest waits in front of the script's
/// strategy while a lookup runs. The strategy then gets it, or sees it satisfied as by the node's
/// own Content Store.
class Lookups
{
  public:
    Lookups(NodeStack& stack, const Ptr<Node>& node, const std::vector<Ptr<NetDevice>>& devices);

    /// Keeps an Interest that has just missed the store from the strategy, if the scheme may want
    /// to steer it. \return whether it does.
    bool Hold(const Interest& interest, const Face& ingress);

    /// NFD and the Agent are done with an Interest. Unless it caused a lookup, none of its name
    /// waits any longer.
    void AfterInterest(const Interest& interest);

    /// The Agent has seen this Data, which a neighbour's lookup may be waiting for.
    void AfterData(const Data& data);

    void CarryOut(const core::Action& action);

    /// A script's face has brought a Data that nobody here asked for. On a broadcast face that is
    /// how a node overhears.
    void OnUnsolicited(const core::Heard& heard);

  private:
    struct Held
    {
        std::shared_ptr<const Interest> interest;
        std::weak_ptr<::nfd::pit::Entry> entry;
        ::nfd::FaceId ingress;
    };

    /// A neighbour whose lookup this node has passed on.
    struct Asker
    {
        std::shared_ptr<const Interest> interest;
        uint32_t peer;
        Time expiry;
    };

    void OnFrame(const Hop& hop, Bytes frame);
    void OnLookup(const std::shared_ptr<const Interest>& interest, uint32_t from);
    void OnData(const Data& data);
    void Ask(const Name& name, const core::Action& action);
    void Refuse(const Name& name, core::FaceRef peer);
    void Release(const Name& name);
    void Send(core::FaceRef face, Bytes packet, int64_t nackReason = NOT_A_NACK);

    NodeStack& m_stack;
    ::nfd::Forwarder& m_forwarder;
    DeviceTap m_tap;
    std::vector<Held> m_held;
    std::vector<Asker> m_askers;
    /// The Interest being handled, while it is held and has caused no lookup.
    const Interest* m_undecided = nullptr;
    bool m_isHolding = false;
};

} // namespace ns3::roadcache
