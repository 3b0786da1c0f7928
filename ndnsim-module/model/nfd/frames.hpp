#pragma once

// The Agent's own NDNLPv2 frames, as ndn-cxx reads, splits and joins them.

#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/lp-reassembler.hpp"
#include "ns3/ndnSIM/ndn-cxx/lp/packet.hpp"

#include <optional>
#include <vector>

namespace ns3::roadcache
{

/// The link that a frame crossed.
struct Hop
{
    uint32_t from;
    int32_t radio;
    /// Set for a frame that this node only overheard.
    std::optional<uint32_t> to;
};

/// What a frame holds: one of the three, with its hop count and congestion mark as tags.
struct Unpacked
{
    std::shared_ptr<Interest> interest;
    std::shared_ptr<Data> data;
    std::optional<::ndn::lp::Nack> nack;
};

/// The Agent must have accepted `frame`, which is then well formed.
Unpacked Unpack(const Block& frame, uint64_t hops);

/// The frames, of at most `mtu` bytes each, that carry `whole`.
std::vector<Block> Split(const ::ndn::lp::Packet& whole, size_t mtu);

bool IsFragment(Bytes frame);

class Joiner
{
  public:
    /// \return the whole frame, if this fragment was the last one missing.
    std::optional<Block> Take(const Hop& hop, Bytes fragment);

  private:
    ::nfd::face::LpReassembler m_reassembler{{}};
};

} // namespace ns3::roadcache
