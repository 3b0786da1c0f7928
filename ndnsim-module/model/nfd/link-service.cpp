#include "link-service.hpp"

#include "node-stack.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/lp-fragmenter.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/packet.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"

#include <cmath>

namespace ns3::roadcache
{
namespace
{

namespace lp = ::ndn::lp;

constexpr int64_t NOT_A_NACK = -1;
/// NFD's defaults.
constexpr uint32_t CONGESTED_BYTES = 65536;
constexpr double MARK_INTERVAL_S = 0.1;

/// One count for all faces, so that a neighbour never mixes up two of them.
lp::Sequence
NextSequence()
{
    static lp::Sequence sequence = 0;
    return ++sequence;
}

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
    Send(interest, AsBytes(interest), NOT_A_NACK);
}

void
LinkService::doSendData(const Data& data)
{
    Send(data, AsBytes(data), NOT_A_NACK);
}

void
LinkService::doSendNack(const lp::Nack& nack)
{
    // Everyone in range heard a broadcast Interest, and one bystander's Nack must not end it.
    if (!m_stack.GetOptions().steers || !m_stack.IsHandlingBroadcast())
    {
        Send(nack, AsBytes(nack.getInterest()), static_cast<int64_t>(nack.getReason()));
    }
}

void
LinkService::doReceivePacket(const Block& frame, const ::nfd::EndpointId& endpoint)
{
    // The Agent has accepted the frame already, so it is well formed.
    Block packet = frame;
    std::optional<lp::NackHeader> nack;
    std::shared_ptr<lp::CongestionMarkTag> mark;
    if (frame.type() == lp::tlv::LpPacket)
    {
        frame.parse();
        for (const Block& field : frame.elements())
        {
            if (field.type() == lp::tlv::Fragment)
            {
                packet = field.blockFromValue();
            }
            else if (field.type() == lp::tlv::Nack)
            {
                nack.emplace(field);
            }
            else if (field.type() == lp::tlv::CongestionMark)
            {
                mark =
                    std::make_shared<lp::CongestionMarkTag>(::ndn::readNonNegativeInteger(field));
            }
        }
    }
    const auto tag = [&](const ::ndn::PacketBase& received) {
        received.setTag(mark);
        received.setTag(std::make_shared<lp::HopCountTag>(m_stack.GetReception().hops));
    };
    if (packet.type() == ::ndn::tlv::Data)
    {
        const auto data = std::make_shared<Data>(packet);
        tag(*data);
        receiveData(*data, endpoint);
    }
    else if (nack)
    {
        lp::Nack refusal{Interest(packet)};
        tag(refusal.setHeader(*nack));
        receiveNack(refusal, endpoint);
    }
    else
    {
        const auto interest = std::make_shared<Interest>(packet);
        tag(*interest);
        receiveInterest(*interest, endpoint);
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
    auto fragments = std::get<1>(::nfd::face::LpFragmenter({}, this).fragmentPacket(whole, mtu));
    for (lp::Packet& fragment : fragments)
    {
        if (fragments.size() > 1)
        {
            fragment.set<lp::SequenceField>(NextSequence());
        }
        sendPacket(fragment.wireEncode());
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
