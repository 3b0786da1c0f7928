#include "link-service.hpp"

#include "frames.hpp"
#include "node-stack.hpp"

#include <cmath>

namespace ns3::roadcache
{

namespace lp = ::ndn::lp;

namespace
{

/// NFD's defaults.
constexpr uint32_t CONGESTED_BYTES = 65536;
constexpr double MARK_INTERVAL_S = 0.1;

} // namespace

LinkService::LinkService(NodeStack& stack, core::FaceRef face)
    : m_stack(stack),
      m_face(face)
{
}

core::FaceRef
LinkService::GetFaceRef() const
{
    return m_face;
}

void
LinkService::doSendInterest(const Interest& interest)
{
    Send(interest, AsBytes(interest.wireEncode()), NOT_A_NACK);
}

void
LinkService::doSendData(const Data& data)
{
    Send(data, AsBytes(data.wireEncode()), NOT_A_NACK);
}

void
LinkService::doSendNack(const lp::Nack& nack)
{
    // Everyone in range heard a broadcast Interest, and one bystander's Nack must not end it.
    if (!m_stack.IsHandlingBroadcast())
    {
        Send(nack, AsBytes(nack.getInterest()), static_cast<int64_t>(nack.getReason()));
    }
}

void
LinkService::doReceivePacket(const Block& frame, const ::nfd::EndpointId& endpoint)
{
    const Unpacked packet = Unpack(frame, m_stack.GetReception().hops);
    if (packet.data)
    {
        receiveData(*packet.data, endpoint);
    }
    else if (packet.nack)
    {
        receiveNack(*packet.nack, endpoint);
    }
    else
    {
        receiveInterest(*packet.interest, endpoint);
    }
}

void
LinkService::Send(const ::ndn::PacketBase& tagged, Bytes packet, int64_t nackReason)
{
    const auto bytes = m_stack.GetPort().frame(m_stack.GetNetwork(), m_face, packet, nackReason);
    if (bytes.empty())
    {
        return;
    }
    const Block frame = AsBlock(AsBytes(bytes));
    const uint64_t mark = IsDueForMark() ? 1 : tagged.getCongestionMark();
    const auto mtu = static_cast<size_t>(getTransport()->getMtu());
    if (mark == 0 && frame.size() <= mtu)
    {
        sendPacket(frame);
        return;
    }
    lp::Packet whole(frame);
    if (mark != 0)
    {
        whole.add<lp::CongestionMarkField>(mark);
    }
    for (const Block& fragment : Split(whole, mtu))
    {
        sendPacket(fragment);
    }
}

/// CoDel's law: while the queue stays long, marks come at intervals that shrink as 1 / sqrt(n).
bool
LinkService::IsDueForMark()
{
    if (dynamic_cast<const DeviceEnd&>(*getTransport()).GetQueuedBytes() <= CONGESTED_BYTES)
    {
        m_nextMark.reset();
        m_marks = 0;
        return false;
    }
    const bool isDue = m_nextMark && Simulator::Now() >= *m_nextMark;
    if (isDue || !m_nextMark)
    {
        m_nextMark =
            m_nextMark.value_or(Simulator::Now()) + Seconds(MARK_INTERVAL_S / std::sqrt(++m_marks));
    }
    return isDue;
}

} // namespace ns3::roadcache
