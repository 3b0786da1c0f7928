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

inline Bytes
AsBytes(const Block& block)
{
    return {block.wire(), block.size()};
}

inline Bytes
AsBytes(const Interest& interest)
{
    return AsBytes(interest.wireEncode());
}

inline Bytes
AsBytes(const Data& data)
{
    return AsBytes(data.wireEncode());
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
