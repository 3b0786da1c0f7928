#pragma once

#include "../../model/core.hpp"

#include "ns3/net-device.h"
#include "ns3/node-container.h"

#include <functional>
#include <vector>

namespace ns3::roadcache
{

/// Turns a plan into nodes, motion, radios and wires, and runs it. Both hosts use it.
class PlanBuilder
{
  public:
    /// `execute` carries out every command but Wake.
    PlanBuilder(core::Session& session, std::function<void(const core::Command&)> execute);

    const core::Layout& GetLayout() const;

    /// The nodes have no devices yet, and their ids are the plan's.
    const NodeContainer& GetNodes() const;

    /// \return each node's devices, its radios first and in the plan's order.
    std::vector<std::vector<Ptr<NetDevice>>> InstallDevices();

    /// Carries out the session's commands. To be called after each call that may cause some.
    void Pump();

    void Run();

  private:
    void Move(uint32_t node);
    void Wake(uint32_t node);
    void Step();

    core::Session& m_session;
    core::Layout m_layout;
    std::function<void(const core::Command&)> m_execute;
    NodeContainer m_nodes;
};

} // namespace ns3::roadcache
