#include "cache-agent.hpp"

#include "deployment.hpp"

#include "ns3/boolean.h"
#include "ns3/double.h"
#include "ns3/enum.h"
#include "ns3/string.h"
#include "ns3/trace-source-accessor.h"
#include "ns3/uinteger.h"

namespace ns3::roadcache
{

NS_OBJECT_ENSURE_REGISTERED(CacheAgent);

TypeId
CacheAgent::GetTypeId()
{
    static const TypeId type =
        TypeId("ns3::roadcache::CacheAgent")
            .SetParent<Object>()
            .SetGroupName("Roadcache")
            .AddConstructor<CacheAgent>()
            .AddAttribute(
                "Policy",
                "SCHEME[+REPLACEMENT][:key=value]...; empty for --cs-policy's, or else NFD's",
                StringValue(""), MakeStringAccessor(&CacheAgent::m_policy), MakeStringChecker())
            .AddAttribute(
                "Role", "What the node is; auto tells it from its mobility and devices",
                EnumValue(AUTO), MakeEnumAccessor(&CacheAgent::m_role),
                MakeEnumChecker(AUTO, "auto", VEHICLE, "vehicle", RSU, "rsu", ROUTER, "router"))
            .AddAttribute("Forwarding", "How an Interest travels when the scheme has no opinion",
                          EnumValue(SCRIPT), MakeEnumAccessor(&CacheAgent::m_forwarding),
                          MakeEnumChecker(SCRIPT, "script", ROUTED, "routed", LEARNED, "learned",
                                          SPRAY, "spray", FIB, "fib"))
            .AddAttribute("Range",
                          "The radio's range in metres; 0 for that of a RangePropagationLossModel",
                          DoubleValue(0), MakeDoubleAccessor(&CacheAgent::m_rangeM),
                          MakeDoubleChecker<double>(0, 1e6))
            .AddAttribute("RelaysAnswer",
                          "Whether a vehicle's cache answers Interests that it is asked to relay",
                          BooleanValue(true), MakeBooleanAccessor(&CacheAgent::m_relaysAnswer),
                          MakeBooleanChecker())
            .AddAttribute("BeaconInterval", "The time between beacons, for schemes that send them",
                          TimeValue(Seconds(1)), MakeTimeAccessor(&CacheAgent::m_beaconInterval),
                          MakeTimeChecker(MilliSeconds(10), Seconds(1000)))
            .AddAttribute("PrivacyClass", "0 for a public vehicle, or CSPC's class from 1 to 3",
                          UintegerValue(0), MakeUintegerAccessor(&CacheAgent::m_privacyClass),
                          MakeUintegerChecker<uint8_t>(0, 3))
            .AddAttribute("RefusalRate",
                          "The share of received Data that the node forwards but will not keep",
                          DoubleValue(0), MakeDoubleAccessor(&CacheAgent::m_refusalRate),
                          MakeDoubleChecker<double>(0, 1))
            .AddTraceSource("Hit", "The Content Store answers an Interest",
                            MakeTraceSourceAccessor(&CacheAgent::m_hit),
                            "ns3::roadcache::CacheAgent::HitCallback")
            .AddTraceSource("Miss", "The Content Store was looked up in vain",
                            MakeTraceSourceAccessor(&CacheAgent::m_miss),
                            "ns3::roadcache::CacheAgent::InterestCallback")
            .AddTraceSource("Insert", "A Data is admitted to the Content Store",
                            MakeTraceSourceAccessor(&CacheAgent::m_insert),
                            "ns3::roadcache::CacheAgent::DataCallback")
            .AddTraceSource("Evict", "A Data is evicted from the Content Store",
                            MakeTraceSourceAccessor(&CacheAgent::m_evict),
                            "ns3::roadcache::CacheAgent::DataCallback");
    return type;
}

int64_t
CacheAgent::AssignStreams(int64_t stream)
{
    // Clear of the node ids, which are the streams by default.
    constexpr uint64_t FIRST_ASSIGNED = uint64_t{1} << 32U;
    m_stream = FIRST_ASSIGNED + static_cast<uint64_t>(stream);
    return 1;
}

std::optional<uint32_t>
CacheAgent::GetClusterHead() const
{
    NodeStack* stack = Deployment::Get().FindStack(GetObject<Node>()->GetId());
    const int64_t head = stack != nullptr && stack->Advance()
                             ? stack->GetPort().cluster_head(stack->GetNetwork())
                             : -1;
    return head < 0 ? std::nullopt : std::optional(static_cast<uint32_t>(head));
}

} // namespace ns3::roadcache
