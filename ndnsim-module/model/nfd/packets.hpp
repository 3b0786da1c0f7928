#pragma once

// ndn-cxx's packets, as the core takes them.

#include "../core.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/face.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/scope-prefix.hpp"

namespace ns3::roadcache
{

using ::ndn::Block;
using ::ndn::Data;
using ::ndn::Interest;
using ::ndn::Name;
using ::nfd::Face;

/// For the reason of a Nack.
constexpr int64_t NOT_A_NACK = -1;

inline Bytes
AsBytes(const Block& block)
{
    return {block.wire(), block.size()};
}

/// Converts to Bytes, which last as long as it does.
struct Encoded
{
    Bytes bytes;
    /// Set where the packet itself has none.
    ::ndn::ConstBufferPtr owner;

    operator Bytes() const
    {
        return bytes;
    }
};

/// ndnSIM's rate tracer counts the bytes only of a packet that has been encoded, so one that has
/// not is left so.
template <typename Packet,
          typename = std::enable_if_t<std::is_base_of_v<::ndn::PacketBase, Packet>>>
Encoded
AsBytes(const Packet& packet)
{
    if (packet.hasWire())
    {
        return {AsBytes(packet.wireEncode()), nullptr};
    }
    // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): encoding changes it
    const Packet copy(packet);
    return {AsBytes(copy.wireEncode()), copy.wireEncode().getBuffer()};
}

/// The components alone.
inline Bytes
AsBytes(const Name& name)
{
    return {name.wireEncode().value(), name.wireEncode().value_size()};
}

inline Block
AsBlock(Bytes bytes)
{
    return Block(::ndn::make_span(bytes.data(), bytes.size()));
}

/// NFD's own management traffic, which no Agent sees and no figure counts.
inline bool
IsManagement(const Name& name)
{
    return ::nfd::scope_prefix::LOCALHOST.isPrefixOf(name);
}

inline bool
IsApp(const Face& face)
{
    return face.getScope() == ::ndn::nfd::FACE_SCOPE_LOCAL;
}

} // namespace ns3::roadcache
