#pragma once

// The Agent's link fields on a frame that a script's own face has built.

#include "../core.hpp"

#include "ns3/packet.h"

namespace ns3::roadcache
{

/// Appends the paid fields to the frame. The others go in a tag, which has no length on a link.
void AddStamp(Packet& frame, const core::Stamp& stamp);

/// Gives a received frame the length back that its face gave it.
core::Stamp TakeStamp(const Ptr<const Packet>& frame);

} // namespace ns3::roadcache
