#pragma once

#include "../../model/nfd/cache-agent.hpp"

#include "ns3/node-container.h"
#include "ns3/object-factory.h"

#include <string>

namespace ns3::roadcache
{

/// Gives nodes of an ndnSIM script a caching policy. Use it before Simulator::Run, in any order
/// with ndn::StackHelper. Bad input ends the script with a message and status 2.
class CacheHelper
{
  public:
    /// \param policy such as "cscoc:length=35"; empty for that of --cs-policy, or else NFD's.
    explicit CacheHelper(const std::string& policy = "");

    void SetPolicy(const std::string& policy);

    /// Sets an attribute of CacheAgent for the nodes installed from now on.
    void SetAttribute(const std::string& name, const AttributeValue& value);

    Ptr<CacheAgent> Install(const Ptr<Node>& node) const;
    void Install(const NodeContainer& nodes) const;
    void InstallAll() const;

    /// Fixes the Agents' random streams. \return the number of streams used.
    static int64_t AssignStreams(const NodeContainer& nodes, int64_t stream);

    /// Writes the run's record to `path` when the simulation ends, as --cs-report does.
    static void EnableReport(const std::string& path);

    /// Loads a plugin, as --cs-plugin does. Do so before naming its policy.
    static void LoadPlugin(const std::string& path);

  private:
    ObjectFactory m_factory;
};

} // namespace ns3::roadcache
