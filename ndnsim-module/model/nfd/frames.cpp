#include "frames.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/lp-fragmenter.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/tags.hpp"

namespace ns3::roadcache
{

namespace lp = ::ndn::lp;

Unpacked
Unpack(const Block& frame, uint64_t hops)
{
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
        received.setTag(std::make_shared<lp::HopCountTag>(hops));
    };
    Unpacked unpacked;
    if (packet.type() == ::ndn::tlv::Data)
    {
        tag(*(unpacked.data = std::make_shared<Data>(packet)));
    }
    else if (nack)
    {
        tag(unpacked.nack.emplace(Interest(packet)).setHeader(*nack));
    }
    else
    {
        tag(*(unpacked.interest = std::make_shared<Interest>(packet)));
    }
    return unpacked;
}

std::vector<Block>
Split(const lp::Packet& whole, size_t mtu)
{
    // One count for all faces, so that a neighbour never mixes up two of them.
    static lp::Sequence sequence = 0;
    auto fragments = std::get<1>(::nfd::face::LpFragmenter({}).fragmentPacket(whole, mtu));
    std::vector<Block> frames;
    for (lp::Packet& fragment : fragments)
    {
        if (fragments.size() > 1)
        {
            fragment.set<lp::SequenceField>(++sequence);
        }
        frames.push_back(fragment.wireEncode());
    }
    return frames;
}

bool
IsFragment(Bytes frame)
{
    // In an LpPacket that has a Sequence, it is the first field.
    constexpr uint8_t TWO_BYTE_LENGTH = 253;
    const size_t first = frame.size() > 1 && frame[1] == TWO_BYTE_LENGTH ? 4 : 2;
    return frame.size() > first && frame[0] == lp::tlv::LpPacket &&
           frame[first] == lp::tlv::Sequence;
}

std::optional<Block>
Joiner::Take(const Hop& hop, Bytes fragment)
{
    // A script numbers the fragments on each of its faces apart.
    const uint64_t flow = uint64_t{hop.from} << 32U | (hop.to ? *hop.to + 1 : 0);
    auto [isComplete, packet, first] =
        m_reassembler.receiveFragment(flow, lp::Packet(AsBlock(fragment)));
    if (!isComplete)
    {
        return std::nullopt;
    }
    first.clear<lp::SequenceField>().clear<lp::FragIndexField>().clear<lp::FragCountField>();
    return first.set<lp::FragmentField>({packet.begin(), packet.end()}).wireEncode();
}

} // namespace ns3::roadcache
