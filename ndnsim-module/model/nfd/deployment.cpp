#include "deployment.hpp"

#include "event-queue.hpp"
#include "strategy.hpp"
#include "survey.hpp"

#include "ns3/channel.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/node-list.h"
#include "ns3/rng-seed-manager.h"

#include <cstdlib>
#include <cstring>
#include <iostream>

namespace ns3::roadcache
{
namespace
{

void
CountFrame(core::Script* script, Ptr<const Packet> /*frame*/,
           double /*powerW*/) // NOLINT(performance-unnecessary-value-param): the trace's signature
{
    script->count_frame();
}

std::runtime_error
Refusal(const Ptr<Node>& node, const std::string& causeAndCure)
{
    return std::runtime_error("node " + std::to_string(node->GetId()) + ": " + causeAndCure);
}

/// Where the Agent forwards, it rules the store as well.
std::string
GetEquivalent(const Ptr<Node>& node, const std::string& nfdPolicy)
{
    if (nfdPolicy != "lru" && nfdPolicy != "priority_fifo")
    {
        throw Refusal(node, "roadcache's forwarding cannot keep the cache policy `" + nfdPolicy +
                                "`; give --cs-policy, or leave Forwarding at `script`");
    }
    return nfdPolicy == "lru" ? "lru" : "pfifo";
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
    try
    {
        Census census;
        EnrolAll(census);
        census.Announce(*m_script.value());
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
    if (!m_reportPath.empty() && (m_report.open(m_reportPath), !m_report))
    {
        Fail("cannot write " + m_reportPath + ": " + std::strerror(errno));
    }
    Simulator::ScheduleDestroy(&Deployment::Finish, this);
    Tick();
}

const std::string&
Deployment::GetPolicy(const CacheAgent& agent) const
{
    return agent.m_policy.empty() ? m_defaultPolicy : agent.m_policy;
}

void
Deployment::EnrolAll(Census& census)
{
    std::vector<Ptr<Node>> nodes;
    std::copy_if(
        NodeList::Begin(), NodeList::End(), std::back_inserter(nodes), [&](const Ptr<Node>& node) {
            return FindStack(node->GetId()) == nullptr && node->GetObject<ndn::L3Protocol>();
        });
    for (const auto& node : nodes)
    {
        if (!node->GetObject<CacheAgent>())
        {
            node->AggregateObject(CreateObject<CacheAgent>());
        }
        const std::string& policy = GetPolicy(*node->GetObject<CacheAgent>());
        m_paysForFields = m_paysForFields || (!policy.empty() && CheckPolicy(policy).link);
    }
    for (const auto& node : nodes)
    {
        Enrol(node, census);
    }
}

void
Deployment::Enrol(const Ptr<Node>& node, Census& census)
{
    CacheAgent& agent = *node->GetObject<CacheAgent>();
    const auto devices = survey::GetDevices(node);
    const auto mobility = node->GetObject<MobilityModel>();
    auto& forwarder = *node->GetObject<ndn::L3Protocol>()->getForwarder();
    core::Script& script = *m_script.value();

    NodeStack::Options options;
    options.script = &script;
    options.forwards = agent.m_forwarding != CacheAgent::SCRIPT;
    options.followsFib = agent.m_forwarding == CacheAgent::FIB;
    options.watches = GetPolicy(agent).empty() && !options.forwards;
    options.paysForFields = m_paysForFields;
    options.onHit = std::ref(agent.m_hit);
    options.onMiss = std::ref(agent.m_miss);
    options.onInsert = std::ref(agent.m_insert);
    options.onEvict = std::ref(agent.m_evict);
    std::string policy = GetPolicy(agent);
    if (policy.empty())
    {
        policy = forwarder.getCs().getPolicy()->getName();
        policy = options.watches ? policy : GetEquivalent(node, policy);
    }
    const core::Demands demands = options.watches ? core::Demands{} : CheckPolicy(policy);

    core::Enrolment entry{};
    entry.id = node->GetId();
    entry.stream = agent.m_stream.value_or(entry.id);
    entry.policy = policy;
    entry.is_watched = options.watches;
    // Our enumerations list the core's values in its order, Role after AUTO.
    entry.role = agent.m_role == CacheAgent::AUTO
                     ? survey::GetRole(node, devices)
                     : static_cast<core::Role>(agent.m_role - CacheAgent::VEHICLE);
    entry.forwarding = options.followsFib ? core::Forwarding::Fib
                                          : static_cast<core::Forwarding>(agent.m_forwarding);
    entry.capacity = forwarder.getCs().getLimit();
    entry.produces = survey::HasProducer(node);
    entry.relays_answer = agent.m_relaysAnswer;
    entry.beacon_interval_ns = agent.m_beaconInterval.GetNanoSeconds();
    entry.privacy_class = agent.m_privacyClass;
    entry.refusal_rate = agent.m_refusalRate;
    for (const auto& device : devices)
    {
        if (m_paysForFields && !options.forwards && !CanLengthenFrames(device))
        {
            throw Refusal(node,
                          "link fields cannot be added to the frames of its " +
                              device->GetInstanceTypeId().GetName() +
                              "; choose a policy that has none, such as `lru` or `prob`, or "
                              "give every policy --ns3::roadcache::CacheAgent::Forwarding=fib");
        }
        if (device->IsPointToPoint())
        {
            entry.wired.push_back(GetWirePeer(device));
            continue;
        }
        const double rangeM = agent.m_rangeM > 0 ? agent.m_rangeM : survey::GetRangeM(device);
        if (rangeM == 0 && agent.m_forwarding == CacheAgent::ROUTED)
        {
            throw Refusal(node, "`routed` forwarding needs the range of its radio; give "
                                "--ns3::roadcache::CacheAgent::Range=METRES");
        }
        entry.radios.push_back({device->GetChannel()->GetId(), rangeM});
        for (const auto& phy : survey::GetWifiParts(device, "Phy"))
        {
            phy->TraceConnectWithoutContext("PhyTxBegin", MakeBoundCallback(&CountFrame, &script));
        }
    }
    if (demands.positions && !mobility && entry.role != core::Role::Router)
    {
        throw Refusal(node, "`" + policy +
                                "` needs positions, and it has no mobility model; "
                                "install one, or choose a scheme that needs none");
    }
    if (demands.positions)
    {
        m_poses[entry.id] = GetPose(mobility);
    }
    // A router takes no part in a scheme's steering.
    options.steers = demands.steering && entry.role != core::Role::Router;
    script.enrol(entry, NowNs(), GetPose(mobility));
    m_stacks[entry.id] = std::make_unique<NodeStack>(node, script.network(), devices, options);
    m_isRouted = m_isRouted || agent.m_forwarding == CacheAgent::ROUTED;
    census.Add(node, entry, demands, *m_stacks[entry.id]);
    if (!options.forwards)
    {
        census.AddUnsafe(MakeHitsSafe(forwarder));
    }
}

/// Traffic simulators that are coupled to ns-3 often move their vehicles by SetPosition alone.
void
Deployment::CheckMotion()
{
    for (const auto& [id, last] : m_poses)
    {
        const auto mobility = NodeList::GetNode(id)->GetObject<MobilityModel>();
        const core::Pose now = GetPose(mobility);
        if (DynamicCast<ConstantPositionMobilityModel>(mobility) &&
            (now.x != last.x || now.y != last.y))
        {
            const std::string note =
                "node " + std::to_string(id) +
                " moves under a ConstantPositionMobilityModel, so the scheme sees no velocity, and "
                "by default takes it for an RSU; give vehicles a ConstantVelocityMobilityModel and "
                "set their velocity";
            Say("note: " + note);
            m_script.value()->add_note(note);
            return m_poses.clear();
        }
    }
}

void
Deployment::Tick()
{
    core::Script& script = *m_script.value();
    try
    {
        const size_t before = m_stacks.size();
        Census late;
        EnrolAll(late);
        if (m_stacks.size() > before)
        {
            script.add_note("nodes whose NDN stack came late, attached at " +
                            std::to_string(Simulator::Now().ToInteger(Time::S)) +
                            " s: " + std::to_string(m_stacks.size() - before));
        }
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
    for (const auto& [id, stack] : m_stacks)
    {
        stack->Advance();
        if (!stack->CheckStore())
        {
            Fail("node " + std::to_string(id) +
                 ": the script has replaced roadcache's cache policy; "
                 "set its own before Simulator::Run, or give no --cs-policy");
        }
        for (const Name& prefix :
             m_isRouted ? survey::GetProducedPrefixes(NodeList::GetNode(id)) : std::vector<Name>())
        {
            script.announce(id, AsBytes(prefix));
        }
    }
    CheckMotion();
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
    m_poses.clear();
    m_script.reset();
    m_isRequested = false;
    m_isRouted = false;
    m_paysForFields = false;
}

} // namespace ns3::roadcache
