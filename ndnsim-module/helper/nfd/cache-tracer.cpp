#include "cache-tracer.hpp"

#include "../../model/nfd/deployment.hpp"

#include "ns3/names.h"

#include <fstream>

namespace ns3::roadcache
{
namespace
{

struct Trace
{
    std::string path;
    std::ofstream file;
    Time period;
    /// Unset for all nodes, which may not exist yet when the tracer is installed.
    std::optional<NodeContainer> nodes;
    std::map<uint32_t, core::Counts> before;
};

void
PrintPeriod(const std::shared_ptr<Trace>& trace)
{
    const NodeContainer nodes = trace->nodes.value_or(NodeContainer::GetGlobal());
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        if (NodeStack* stack = Deployment::Get().FindStack((*node)->GetId()))
        {
            const core::Counts now = stack->GetPort().counts(stack->GetNetwork());
            const core::Counts before = std::exchange(trace->before[(*node)->GetId()], now);
            const std::string name = Names::FindName(*node);
            const auto print = [&](const char* type, uint64_t packets) {
                trace->file << Simulator::Now().GetSeconds() << '\t'
                            << (name.empty() ? std::to_string((*node)->GetId()) : name) << '\t'
                            << type << '\t' << packets << '\n';
            };
            print("CacheHits", now.hits - before.hits);
            print("CacheMisses", (now.lookups - now.hits) - (before.lookups - before.hits));
        }
    }
    if (!trace->file.flush())
    {
        Fail("cannot write " + trace->path);
    }
    Simulator::Schedule(trace->period, &PrintPeriod, trace);
}

void
StartTrace(std::optional<NodeContainer> nodes, const std::string& path, const Time& period)
{
    if (!period.IsStrictlyPositive())
    {
        Fail("the cache tracer's period must be above 0");
    }
    const auto trace =
        std::make_shared<Trace>(Trace{path, std::ofstream(path), period, std::move(nodes), {}});
    if (!(trace->file << "Time\tNode\tType\tPackets\t\n"))
    {
        Fail("cannot write " + path);
    }
    Deployment::Get().Request();
    Simulator::Schedule(period, &PrintPeriod, trace);
}

} // namespace

void
CacheTracer::InstallAll(const std::string& path, const Time& period)
{
    StartTrace(std::nullopt, path, period);
}

void
CacheTracer::Install(const NodeContainer& nodes, const std::string& path, const Time& period)
{
    StartTrace(nodes, path, period);
}

} // namespace ns3::roadcache
