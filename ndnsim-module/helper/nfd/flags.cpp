// --cs-plugin, --cs-policy, --cs-report and --cs-trace.
//
// ns3::CommandLine hands an option that the script does not know to the GlobalValue of that name,
// and so does NS_GLOBAL_VALUE. Checking the value is the only code of ours that this runs.

#include "../../model/nfd/deployment.hpp"
#include "cache-helper.hpp"
#include "cache-tracer.hpp"

#include "ns3/global-value.h"
#include "ns3/string.h"

#include <fstream>

namespace ns3::roadcache
{
namespace
{

class Flag final : public AttributeChecker
{
  public:
    explicit Flag(void (*apply)(const std::string&))
        : m_apply(apply)
    {
    }

    bool Check(const AttributeValue& value) const override
    {
        const auto* text = dynamic_cast<const StringValue*>(&value);
        // One value is checked several times over.
        if (text != nullptr && !text->Get().empty() && text->Get() != m_applied)
        {
            m_applied = text->Get();
            m_apply(m_applied);
        }
        return text != nullptr;
    }

    std::string GetValueTypeName() const override
    {
        return "ns3::StringValue";
    }

    bool HasUnderlyingTypeInformation() const override
    {
        return true;
    }

    std::string GetUnderlyingTypeInformation() const override
    {
        return "std::string";
    }

    Ptr<AttributeValue> Create() const override
    {
        return ns3::Create<StringValue>();
    }

    bool Copy(const AttributeValue& source, AttributeValue& destination) const override
    {
        return MakeStringChecker()->Copy(source, destination);
    }

  private:
    void (*m_apply)(const std::string&);
    mutable std::string m_applied;
};

/// A policy is checked as soon as it is given, so the plugins that follow it are loaded first.
void
LoadPluginsOfCommandLine()
{
    const std::string flag = "--cs-plugin=";
    std::ifstream words("/proc/self/cmdline");
    for (std::string word; std::getline(words, word, '\0');)
    {
        if (word.size() > flag.size() && word.compare(0, flag.size(), flag) == 0)
        {
            CacheHelper::LoadPlugin(word.substr(flag.size()));
        }
    }
}

// NS_GLOBAL_VALUE is read in the order of these definitions.
GlobalValue g_plugin("cs-plugin",
                     "A shared library that adds a scheme or a replacement policy to roadcache",
                     StringValue(""), Create<Flag>(&CacheHelper::LoadPlugin));

GlobalValue g_policy("cs-policy",
                     "roadcache's policy for every NDN node: SCHEME[+REPLACEMENT][:key=value]...",
                     StringValue(""), Create<Flag>([](const std::string& policy) {
                         LoadPluginsOfCommandLine();
                         Deployment::Get().SetDefaultPolicy(policy);
                     }));

GlobalValue g_report("cs-report", "The file for roadcache's record of the run, as JSON",
                     StringValue(""), Create<Flag>([](const std::string& path) {
                         Deployment::Get().SetReport(path);
                     }));

GlobalValue g_trace("cs-trace",
                    "The file for each node's cache hits and misses, in CsTracer's columns",
                    StringValue(""),
                    Create<Flag>([](const std::string& path) { CacheTracer::InstallAll(path); }));

} // namespace
} // namespace ns3::roadcache
