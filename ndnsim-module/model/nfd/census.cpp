#include "census.hpp"

#include "survey.hpp"

#include <array>
#include <iostream>
#include <stdexcept>

namespace ns3::roadcache
{
namespace
{

const char* const FORWARDING_FLAG = "--ns3::roadcache::CacheAgent::Forwarding=";

template <typename Words>
std::string
Join(const Words& words)
{
    std::string text;
    for (const std::string& word : words)
    {
        text += (text.empty() ? "" : ", ") + word;
    }
    return text;
}

} // namespace

void
Say(const std::string& message)
{
    std::cerr << "roadcache: " << message << '\n';
}

void
Census::Add(const Ptr<Node>& node, const core::Enrolment& entry, const core::Demands& demands,
            NodeStack& stack)
{
    const NodeStack::Options& options = stack.GetOptions();
    const std::string policy(entry.policy);
    ++m_nodes;
    ++m_roles[entry.role];
    m_policies.insert(policy);
    m_watched += options.watches ? 1 : 0;
    m_hasFields = m_hasFields || options.paysForFields || options.forwards;
    m_hasBeacons = m_hasBeacons || stack.GetPort().next_deadline(stack.GetNetwork()) >= 0;
    m_hasLookups = m_hasLookups || options.steers;
    if (options.forwards)
    {
        constexpr std::array NAMES{"fib", "routed", "learned", "spray"};
        ++m_forwarding;
        m_forwardings.insert(NAMES.at(static_cast<size_t>(entry.forwarding)));
    }
    else if (options.steers)
    {
        m_bystandersNack = m_bystandersNack || survey::NacksAsBystander(node);
    }
    if (demands.positions)
    {
        m_positioned[policy] = m_positioned[policy] || node->GetObject<MobilityModel>();
    }
    for (const core::Radio& radio : entry.radios)
    {
        m_channels[radio.channel].insert(options.forwards);
        m_lacksRange = m_lacksRange || (options.steers && radio.range_m == 0);
    }
}

void
Census::AddUnsafe(const std::vector<std::string>& strategies)
{
    m_unsafeStrategies.insert(strategies.begin(), strategies.end());
}

void
Census::Announce(core::Script& script) const
{
    if (m_nodes == 0)
    {
        throw std::runtime_error("no node has an NDN stack at the start of the simulation");
    }
    for (const auto& [policy, hasPositions] : m_positioned)
    {
        if (!hasPositions)
        {
            throw std::runtime_error("`" + policy +
                                     "` needs positions, and none of its nodes has a mobility "
                                     "model; install one, or choose a scheme that needs none");
        }
    }
    const auto count = [&](core::Role role) {
        return std::to_string(m_roles.count(role) > 0 ? m_roles.at(role) : 0);
    };
    std::vector<std::string> left;
    if (m_watched > 0)
    {
        left.emplace_back("cache policy");
    }
    if (m_forwarding < m_nodes)
    {
        left.insert(left.end(), {"faces", "strategy"});
    }
    Say(Join(m_policies) + " on " + std::to_string(m_nodes) + " nodes (vehicles " +
        count(core::Role::Vehicle) + ", RSUs " + count(core::Role::Rsu) + ", routers " +
        count(core::Role::Router) + "); attached: " + DescribeAttached() +
        (left.empty() ? "" : "; left to the script: " + Join(left)));
    script.set_attached(DescribeAttached());
    for (const std::string& caveat : ListCaveats())
    {
        Say("note: " + caveat);
        script.add_note(caveat);
    }
    if (!m_unsafeStrategies.empty())
    {
        Say("warning: in an optimised ndnSIM 2.9, " + Join(m_unsafeStrategies) +
            " will crash at its first cache hit unless it avoids nfd::fw::Strategy::sendData, "
            "which lacks a return statement; see docs/ndnsim.md");
    }
}

std::string
Census::DescribeAttached() const
{
    const auto where = [&](uint32_t nodes) {
        return nodes == m_nodes ? "" : " on " + std::to_string(nodes) + " nodes";
    };
    const std::array<std::pair<bool, std::string>, 5> parts{{
        {m_watched < m_nodes, "cache policy" + where(m_nodes - m_watched)},
        {m_hasFields, "link fields"},
        {m_hasBeacons, "beacons"},
        {m_hasLookups, "lookups"},
        {m_forwarding > 0, Join(m_forwardings) + " forwarding" + where(m_forwarding)},
    }};
    std::string text = "counters";
    for (const auto& [isAttached, part] : parts)
    {
        text += isAttached ? ", " + part : "";
    }
    return text;
}

std::vector<std::string>
Census::ListCaveats() const
{
    std::vector<std::string> caveats;
    for (const std::string& forwarding : m_forwardings)
    {
        caveats.push_back("where roadcache forwards, the script's faces and strategy are idle; "
                          "compare only with runs that also have " +
                          (FORWARDING_FLAG + forwarding));
    }
    if (std::any_of(m_channels.begin(), m_channels.end(),
                    [](const auto& channel) { return channel.second.size() > 1; }))
    {
        caveats.emplace_back("on one channel some nodes have the script's forwarding and some "
                             "roadcache's, and they miss each other's beacons and lookups; give "
                             "all of them the same Forwarding");
    }
    if (m_bystandersNack)
    {
        caveats.push_back("the script's radio faces are point-to-point and its strategy is "
                          "best-route, so under any policy a bystander's Nack can end a request; "
                          "to avoid that, give every policy " +
                          std::string(FORWARDING_FLAG) + "fib");
    }
    if (m_lacksRange)
    {
        caveats.emplace_back("the radios have no range model, so the scheme takes every neighbour "
                             "that it has heard to be in range; give it a range with "
                             "--ns3::roadcache::CacheAgent::Range=METRES");
    }
    if (!m_positioned.empty() && m_roles.count(core::Role::Vehicle) == 0)
    {
        caveats.emplace_back(
            "no node is a vehicle, so the part of the scheme that concerns vehicles is idle; a "
            "node that SetPosition moves needs the Role attribute");
    }
    return caveats;
}

} // namespace ns3::roadcache
