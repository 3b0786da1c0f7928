#pragma once

#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/link-service.hpp"

#include <optional>

namespace ns3::roadcache
{

class NodeStack;

/// What our transports offer beyond NFD's interface.
class DeviceEnd
{
  public:
    virtual ~DeviceEnd() = default;
    virtual void Take(const Block& frame) = 0;
    /// Transport::getSendQueueLength looks the queue up by name each time.
    virtual uint32_t GetQueuedBytes() const = 0;
};

/// Puts the Agent's header on each packet. Like NFD's own link service, it fragments what exceeds
/// the MTU, and marks congestion and passes marks on.
class LinkService final : public ::nfd::face::LinkService
{
  public:
    LinkService(NodeStack& stack, core::FaceRef face);

    core::FaceRef GetFaceRef() const;

  private:
    void doSendInterest(const Interest& interest) override;
    void doSendData(const Data& data) override;
    void doSendNack(const ::ndn::lp::Nack& nack) override;
    void doReceivePacket(const Block& frame, const ::nfd::EndpointId& endpoint) override;

    void Send(const ::ndn::PacketBase& tagged, Bytes packet, int64_t nackReason);
    bool IsDueForMark();

    NodeStack& m_stack;
    core::FaceRef m_face;
    std::optional<Time> m_nextMark;
    uint32_t m_marks = 0;
};

} // namespace ns3::roadcache
