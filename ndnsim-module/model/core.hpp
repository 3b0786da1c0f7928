#pragma once

// The Rust core, and the conversions that every caller of it needs.

#include "roadcache/src/host/ns3/bridge.rs.h"

#include "ns3/simulator.h"

#include <cstdint>

namespace ns3::roadcache
{

using Bytes = rust::Slice<const uint8_t>;

/// The core's radio index for a wire.
constexpr int32_t WIRE = -1;

inline Bytes
AsBytes(const rust::Vec<uint8_t>& bytes)
{
    return {bytes.data(), bytes.size()};
}

inline int64_t
NowNs()
{
    return Simulator::Now().GetNanoSeconds();
}

inline Time
Until(int64_t atNs)
{
    return NanoSeconds(atNs - NowNs());
}

} // namespace ns3::roadcache
