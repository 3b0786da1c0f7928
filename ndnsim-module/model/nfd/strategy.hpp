#pragma once

#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/strategy.hpp"

#include <string>
#include <vector>

namespace ns3::roadcache
{

class NodeStack;

/// Carries out the Agent's decisions on Interests.
class Strategy final : public ::nfd::fw::Strategy
{
  public:
    Strategy(::nfd::Forwarder& forwarder, NodeStack& stack);

    /// The inherited one calls Strategy::sendData. In ndnSIM 2.9 that function ends without a
    /// return value, and an optimised build crashes in it.
    void afterContentStoreHit(const Data& data, const ::nfd::FaceEndpoint& ingress,
                              const std::shared_ptr<::nfd::pit::Entry>& entry) override;
    void afterReceiveInterest(const Interest& interest, const ::nfd::FaceEndpoint& ingress,
                              const std::shared_ptr<::nfd::pit::Entry>& entry) override;
    void afterReceiveNack(const ::ndn::lp::Nack& nack, const ::nfd::FaceEndpoint& ingress,
                          const std::shared_ptr<::nfd::pit::Entry>& entry) override;

    void Forward(const std::shared_ptr<::nfd::pit::Entry>& entry, Face& egress, uint32_t nonce);
    void Refuse(const std::shared_ptr<::nfd::pit::Entry>& entry, Face& downstream);

  private:
    /// Makes the entry last as long as its in-records do.
    void FitExpiry(const std::shared_ptr<::nfd::pit::Entry>& entry);

    NodeStack& m_stack;
};

/// Puts our strategy on every prefix but management's.
void SteerAll(::nfd::Forwarder& forwarder, NodeStack& stack);

/// In an optimised build, makes those of NFD's strategies that keep no timers safe at a hit. They
/// keep their names and all that they do. \return the names of the others.
std::vector<std::string> MakeHitsSafe(::nfd::Forwarder& forwarder);

} // namespace ns3::roadcache
