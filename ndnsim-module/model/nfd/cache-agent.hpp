#pragma once

#include "ns3/ndnSIM/ndn-cxx/data.hpp"
#include "ns3/ndnSIM/ndn-cxx/interest.hpp"
#include "ns3/nstime.h"
#include "ns3/object.h"
#include "ns3/traced-callback.h"

#include <cstdint>
#include <optional>
#include <string>

namespace ns3::roadcache
{

class Deployment;

/// One node's settings and trace sources. CacheHelper aggregates it to the node.
///
/// Attributes are read once, one time step into the simulation.
class CacheAgent : public Object
{
  public:
    enum Role
    {
        AUTO,
        VEHICLE,
        RSU,
        ROUTER,
    };

    enum Forwarding
    {
        SCRIPT,
        ROUTED,
        LEARNED,
        SPRAY,
        FIB,
    };

    using HitCallback = void (*)(const ::ndn::Interest&, const ::ndn::Data&);
    using InterestCallback = void (*)(const ::ndn::Interest&);
    using DataCallback = void (*)(const ::ndn::Data&);

    static TypeId GetTypeId();

    /// \return the number of streams used, which is 1.
    int64_t AssignStreams(int64_t stream);

    /// The id of the node that heads this node's cluster: its own, if it is the head.
    std::optional<uint32_t> GetClusterHead() const;

  private:
    friend class Deployment;

    std::string m_policy;
    Role m_role = AUTO;
    Forwarding m_forwarding = SCRIPT;
    double m_rangeM = 0;
    bool m_relaysAnswer = true;
    Time m_beaconInterval;
    uint8_t m_privacyClass = 0;
    double m_refusalRate = 0;
    std::optional<uint64_t> m_stream;

    TracedCallback<const ::ndn::Interest&, const ::ndn::Data&> m_hit;
    TracedCallback<const ::ndn::Interest&> m_miss;
    TracedCallback<const ::ndn::Data&> m_insert;
    TracedCallback<const ::ndn::Data&> m_evict;
};

} // namespace ns3::roadcache
