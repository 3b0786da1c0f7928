#pragma once

#include "cache-agent.hpp"
#include "census.hpp"
#include "node-stack.hpp"

#include <fstream>
#include <map>
#include <memory>
#include <optional>
#include <string>

namespace ns3::roadcache
{

/// Prints the message and ends the script with status 2.
[[noreturn]] void Fail(const std::string& message);

/// Fails unless `policy` is valid.
core::Demands CheckPolicy(const std::string& policy);

/// The Agents of one simulation of a user's script. Every NDN node gets one, so that all pass
/// link fields on; a node with no policy keeps the script's, and its Agent only counts.
class Deployment
{
  public:
    static Deployment& Get();

    Deployment() = default;
    Deployment(const Deployment&) = delete;
    Deployment& operator=(const Deployment&) = delete;
    /// Writes the report of a script that never calls Simulator::Destroy.
    ~Deployment();

    /// Attaches one time step from now. At time 0 itself ndnSIM's helpers run the simulator while
    /// the script is still building its nodes.
    void Request();

    void SetDefaultPolicy(const std::string& policy);
    void SetReport(const std::string& path);

    /// \return nullptr before the attachment, and for a node with no NDN stack.
    NodeStack* FindStack(uint32_t nodeId);

  private:
    void Attach();
    /// Gives an Agent to each NDN node that has none.
    void EnrolAll(Census& census);
    void Enrol(const Ptr<Node>& node, Census& census);
    /// Empty for a node that is given none.
    const std::string& GetPolicy(const CacheAgent& agent) const;
    void CheckMotion();
    void Tick();
    void WriteReport();
    void Finish();

    bool m_isRequested = false;
    std::string m_defaultPolicy;
    std::string m_reportPath;
    std::ofstream m_report;
    std::optional<rust::Box<core::Script>> m_script;
    std::map<uint32_t, std::unique_ptr<NodeStack>> m_stacks;
    bool m_isRouted = false;
    /// Some node's policy needs link fields, so all nodes send them as bytes.
    bool m_paysForFields = false;
    /// Of the nodes whose scheme needs positions, at the start.
    std::map<uint32_t, core::Pose> m_poses;
    int64_t m_lastTickNs = 0;
};

} // namespace ns3::roadcache
