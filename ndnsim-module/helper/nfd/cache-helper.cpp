#include "cache-helper.hpp"

#include "../../model/nfd/deployment.hpp"

#include "ns3/string.h"

namespace ns3::roadcache
{

CacheHelper::CacheHelper(const std::string& policy)
{
    m_factory.SetTypeId(CacheAgent::GetTypeId());
    if (!policy.empty())
    {
        SetPolicy(policy);
    }
}

void
CacheHelper::SetPolicy(const std::string& policy)
{
    CheckPolicy(policy);
    m_factory.Set("Policy", StringValue(policy));
}

void
CacheHelper::SetAttribute(const std::string& name, const AttributeValue& value)
{
    m_factory.Set(name, value);
}

Ptr<CacheAgent>
CacheHelper::Install(const Ptr<Node>& node) const
{
    if (node->GetObject<CacheAgent>())
    {
        Fail("node " + std::to_string(node->GetId()) + " has a CacheAgent already");
    }
    auto agent = m_factory.Create<CacheAgent>();
    node->AggregateObject(agent);
    Deployment::Get().Request();
    return agent;
}

void
CacheHelper::Install(const NodeContainer& nodes) const
{
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        Install(*node);
    }
}

void
CacheHelper::InstallAll() const
{
    Install(NodeContainer::GetGlobal());
}

int64_t
CacheHelper::AssignStreams(const NodeContainer& nodes, int64_t stream)
{
    int64_t used = 0;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (const auto agent = (*node)->GetObject<CacheAgent>())
        {
            used += agent->AssignStreams(stream + used);
        }
    }
    return used;
}

void
CacheHelper::EnableReport(const std::string& path)
{
    Deployment::Get().SetReport(path);
}

void
CacheHelper::LoadPlugin(const std::string& path)
{
    try
    {
        core::load_plugin(path);
    }
    catch (const std::exception& error)
    {
        Fail(error.what());
    }
}

} // namespace ns3::roadcache
