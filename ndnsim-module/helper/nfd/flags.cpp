// --cs-policy, --cs-report and --cs-trace.
//
// ns3::CommandLine hands an option that the script does not know to the GlobalValue of that name,
// and so does NS_GLOBAL_VALUE. Checking the value is the only code of ours that this runs.

#include "../../model/nfd/deployment.hpp"
#include "cache-tracer.hpp"

#include "ns3/global-value.h"
#include "ns3/string.h"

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

GlobalValue g_policy("cs-policy",
                     "roadcache's policy for every NDN node: SCHEME[+REPLACEMENT][:key=value]...",
                     StringValue(""), Create<Flag>([](const std::string& policy) {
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
