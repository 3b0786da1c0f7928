#pragma once

#include "ns3/node-container.h"
#include "ns3/nstime.h"

#include <string>

namespace ns3::roadcache
{

/// Writes hits and misses in the columns of ndn::CsTracer. It counts lookups of the Content Store
/// only: no management traffic, and no Interest that was aggregated without one.
class CacheTracer
{
  public:
    static void InstallAll(const std::string& path, const Time& period = Seconds(0.5));
    static void Install(const NodeContainer& nodes, const std::string& path,
                        const Time& period = Seconds(0.5));
};

} // namespace ns3::roadcache
