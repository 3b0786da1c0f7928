#pragma once

// The entry points of `roadcache run`. Each runs one plan to its end, and throws on failure.

namespace ns3::roadcache::core
{

struct Session;

void RunOnNs3(Session& session);
void RunOnNdnsim(Session& session);

} // namespace ns3::roadcache::core
