#include "deployment.hpp"

#include "event-queue.hpp"
#include "strategy.hpp"
#include "survey.hpp"

#include "ns3/channel.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy.h"

#include <cstdlib>
#include <cstring>
#include <iostream>
#include <set>

namespace ns3::roadcache
{
namespace
{

#ifdef NS3_BUILD_PROFILE_DEBUG
constexpr bool CRASHES_AT_HITS = false;
#else
constexpr bool CRASHES_AT_HITS = true;
#endif

void
Say(const std::string& message)
{
    std::cerr << "roadcache: " << message << '\n';
}

std::string
Join(const std::set<std::string>& words)
{
    std::string text;
    for (const std::string& word : words)
    {
        text += (text.empty() ? "" : ", ") + word;
    }
    return text;
}

void
CountFrame(core::Script* script, Ptr<const Packet> /*frame*/,
           double /*powerW*/) // NOLINT(performance-unnecessary-value-param): the trace's signature
{
    script->count_frame();
}

} // namespace

void
Fail(const std::string& message)
{
    Say("error: " + message);
    // NFD's objects do not survive being torn down in the middle of an event.
    std::cout.flush();
    std::_Exit(2);
}

core::Demands
CheckPolicy(const std::string& policy)
{
    try
    {
        return core::check_policy(policy);
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
}

struct Deployment::Census
{
    std::map<core::Role, uint32_t> roles;
    std::set<std::string> policies;
    /// Those that need positions, and whether any node under them has one.
    std::map<std::string, bool> positioned;
    std::set<std::string> unsafeStrategies;
    bool steers = false;
};

Deployment&
Deployment::Get()
{
    static Deployment deployment;
    return deployment;
}

Deployment::~Deployment()
{
    WriteReport();
    // ns-3's own statics may be gone by now, and these would reach into them.
    for (auto& entry : m_stacks)
    {
        static_cast<void>(entry.second.release());
    }
}

void
Deployment::Request()
{
    if (!m_isRequested)
    {
        m_isRequested = true;
        Simulator::Schedule(TimeStep(1), &Deployment::Attach, this);
    }
}

void
Deployment::SetDefaultPolicy(const std::string& policy)
{
    CheckPolicy(policy);
    m_defaultPolicy = policy;
    Request();
}

void
Deployment::SetReport(const std::string& path)
{
    m_reportPath = path;
    Request();
}

NodeStack*
Deployment::FindStack(uint32_t nodeId)
{
    const auto found = m_stacks.find(nodeId);
    return found == m_stacks.end() ? nullptr : found->second.get();
}

void
Deployment::Attach()
{
    m_script = core::new_script(RngSeedManager::GetSeed(), RngSeedManager::GetRun());
    LimitNfdTimers();
    Census census;
    try
    {
        for (auto node = NodeList::Begin(); node != NodeList::End(); ++node)
        {
            if ((*node)->GetObject<ndn::L3Protocol>())
            {
                Enrol(*node, census);
            }
        }
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
    Announce(census);
    if (!m_reportPath.empty() && (m_report.open(m_reportPath), !m_report))
    {
        Fail("cannot write " + m_reportPath + ": " + std::strerror(errno));
    }
    Simulator::ScheduleDestroy(&Deployment::Finish, this);
    Tick();
}

void
Deployment::Enrol(const Ptr<Node>& node, Census& census)
{
    if (!node->GetObject<CacheAgent>())
    {
        node->AggregateObject(CreateObject<CacheAgent>());
    }
    CacheAgent& agent = *node->GetObject<CacheAgent>();
    const std::string chosen = agent.m_policy.empty() ? m_defaultPolicy : agent.m_policy;
    const std::string policy = chosen.empty() ? survey::GetNfdPolicy(node) : chosen;
    const core::Demands demands = CheckPolicy(policy);
    const auto devices = survey::GetDevices(node);
    const auto mobility = node->GetObject<MobilityModel>();
    auto& forwarder = *node->GetObject<ndn::L3Protocol>()->getForwarder();
    core::Script& script = *m_script.value();

    core::Enrolment entry{};
    entry.id = node->GetId();
    entry.stream = agent.m_stream.value_or(entry.id);
    entry.policy = policy;
    // Our enumerations list the core's values in its order, Role after AUTO.
    entry.role = agent.m_role == CacheAgent::AUTO
                     ? survey::GetRole(node, devices)
                     : static_cast<core::Role>(agent.m_role - CacheAgent::VEHICLE);
    entry.forwarding = static_cast<core::Forwarding>(agent.m_forwarding);
    entry.capacity = forwarder.getCs().getLimit();
    entry.produces = survey::HasProducer(node);
    entry.relays_answer = agent.m_relaysAnswer;
    entry.beacon_interval_ns = agent.m_beaconInterval.GetNanoSeconds();
    entry.privacy_class = agent.m_privacyClass;
    entry.refusal_rate = agent.m_refusalRate;
    for (const auto& device : devices)
    {
        if (device->IsPointToPoint())
        {
            entry.wired.push_back(GetWirePeer(device));
            continue;
        }
        const double rangeM = agent.m_rangeM > 0 ? agent.m_rangeM : survey::GetRangeM(device);
        if (rangeM == 0 && agent.m_forwarding == CacheAgent::ROUTED)
        {
            Fail("`routed` forwarding needs the range of node " + std::to_string(entry.id) +
                 "'s radio; set ns3::roadcache::CacheAgent::Range");
        }
        entry.radios.push_back({device->GetChannel()->GetId(), rangeM});
        if (const auto wifi = DynamicCast<WifiNetDevice>(device); wifi && !m_reportPath.empty())
        {
            wifi->GetPhy()->TraceConnectWithoutContext("PhyTxBegin",
                                                       MakeBoundCallback(&CountFrame, &script));
        }
    }
    if (demands.positions && !mobility && entry.role != core::Role::Router)
    {
        Fail("`" + policy + "` needs positions, and node " + std::to_string(entry.id) +
             " has no mobility model");
    }
    script.enrol(entry, NowNs(), GetPose(mobility));

    NodeStack::Options options;
    options.followsFib = agent.m_forwarding == CacheAgent::SCRIPT;
    // A router takes no part in a scheme's steering, and keeps the script's strategy.
    options.steers = !options.followsFib || (demands.steering && entry.role != core::Role::Router);
    options.observesApps = true;
    options.onHit = std::ref(agent.m_hit);
    options.onMiss = std::ref(agent.m_miss);
    options.onInsert = std::ref(agent.m_insert);
    options.onEvict = std::ref(agent.m_evict);
    m_stacks[entry.id] = std::make_unique<NodeStack>(node, script.network(), devices, options);

    m_isRouted = m_isRouted || agent.m_forwarding == CacheAgent::ROUTED;
    census.steers = census.steers || options.steers;
    census.policies.insert(policy);
    ++census.roles[entry.role];
    if (demands.positions)
    {
        census.positioned[policy] = census.positioned[policy] || mobility;
    }
    if (!options.steers)
    {
        const auto others = MakeHitsSafe(forwarder);
        census.unsafeStrategies.insert(others.begin(), others.end());
    }
}

void
Deployment::Announce(const Census& census) const
{
    if (m_stacks.empty())
    {
        Fail("no node has an NDN stack at the start of the simulation");
    }
    for (const auto& [policy, hasPositions] : census.positioned)
    {
        if (!hasPositions)
        {
            Fail("`" + policy + "` needs positions, and none of its nodes has a mobility model");
        }
    }
    const auto count = [&](core::Role role) {
        return std::to_string(census.roles.count(role) > 0 ? census.roles.at(role) : 0);
    };
    Say(Join(census.policies) + " on " + std::to_string(m_stacks.size()) + " nodes (vehicles " +
        count(core::Role::Vehicle) + ", RSUs " + count(core::Role::Rsu) + ", routers " +
        count(core::Role::Router) + "), with " + (census.steers ? "its own" : "the script's") +
        " strategy");
    if (!census.positioned.empty() && census.roles.count(core::Role::Vehicle) == 0)
    {
        Say("warning: no node is a vehicle, so the part of the scheme that concerns vehicles is "
            "idle");
    }
    if (CRASHES_AT_HITS && !census.unsafeStrategies.empty())
    {
        Say("warning: in an optimised ndnSIM 2.9, " + Join(census.unsafeStrategies) +
            " will crash at its first cache hit unless it avoids nfd::fw::Strategy::sendData, "
            "which lacks a return statement; see docs/ndnsim.md");
    }
}

void
Deployment::Tick()
{
    core::Script& script = *m_script.value();
    for (const auto& [id, stack] : m_stacks)
    {
        stack->Advance();
        for (const Name& prefix :
             m_isRouted ? survey::GetProducedPrefixes(NodeList::GetNode(id)) : std::vector<Name>())
        {
            script.announce(id, AsBytes(prefix));
        }
    }
    m_lastTickNs = NowNs();
    script.tick(m_lastTickNs);
    for (const auto& entry : m_stacks)
    {
        entry.second->Drain();
    }
    Simulator::Schedule(Seconds(1), &Deployment::Tick, this);
}

void
Deployment::WriteReport()
{
    if (m_report.is_open() && m_script)
    {
        m_report << std::string((*m_script)->finish(m_lastTickNs, ROADCACHE_NS3_MINOR)) << '\n';
        m_report.close();
        if (!m_report)
        {
            Say("error: cannot write " + m_reportPath);
            std::_Exit(1);
        }
    }
}

void
Deployment::Finish()
{
    m_lastTickNs = NowNs();
    WriteReport();
    m_stacks.clear();
    m_script.reset();
    m_isRequested = false;
    m_isRouted = false;
}

} // namespace ns3::roadcache
