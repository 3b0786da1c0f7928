#pragma once

#include "node-stack.hpp"

#include <map>
#include <set>
#include <string>
#include <vector>

namespace ns3::roadcache
{

/// What the module found in a script and what it attached, to be told to the user.
class Census
{
  public:
    void Add(const Ptr<Node>& node, const core::Enrolment& entry, const core::Demands& demands,
             NodeStack& stack);

    /// Strategies that may crash at a hit.
    void AddUnsafe(const std::vector<std::string>& strategies);

    /// Prints the start-up line and the warnings, and gives the record the same.
    /// \throws std::runtime_error if the script cannot run.
    void Announce(core::Script& script) const;

  private:
    std::string DescribeAttached() const;
    std::vector<std::string> ListCaveats() const;

    uint32_t m_nodes = 0;
    uint32_t m_watched = 0;
    uint32_t m_forwarding = 0;
    std::map<core::Role, uint32_t> m_roles;
    std::set<std::string> m_policies;
    /// The values of Forwarding other than `script`.
    std::set<std::string> m_forwardings;
    /// Those that need positions, and whether any node under them has one.
    std::map<std::string, bool> m_positioned;
    std::set<std::string> m_unsafeStrategies;
    /// By channel: whether the Agent forwards, for each node on it.
    std::map<uint32_t, std::set<bool>> m_channels;
    bool m_hasFields = false;
    bool m_hasBeacons = false;
    bool m_hasLookups = false;
    bool m_lacksRange = false;
    bool m_bystandersNack = false;
};

/// Prints a line to standard error, under the module's name.
void Say(const std::string& message);

} // namespace ns3::roadcache
