#include "radio-network.hpp"

#include "../model/radio/link-loss-model.hpp"
#include "radio-phy-helper.hpp"

#include "ns3/boolean.h"
#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/string.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-psdu.h"

#include <array>
#include <map>
#include <set>
#include <sstream>
#include <stdexcept>

namespace ns3::roadcache
{
namespace
{

/// Far above the streams that scripts assign by hand, and below ns-3's automatic ones.
constexpr int64_t FIRST_STREAM = int64_t{1} << 40;
constexpr int64_t STREAMS_PER_DEVICE = 32;

/// ns-3 converts a power to watts and back, which would lose nodes that are exactly a range apart.
constexpr double ROUNDING_DB = 1e-9;

/// An OFDM rate at 20 MHz, with the sensitivity that 802.11 demands for it. At 10 MHz the rate is
/// half and the sensitivity 3 dB lower.
struct OfdmRate
{
    double mbps;
    double sensitivityDbm;
};

constexpr std::array<OfdmRate, 8> RATES{
    {{6, -82}, {9, -81}, {12, -79}, {18, -77}, {24, -74}, {36, -70}, {48, -66}, {54, -65}}};

struct Mode
{
    std::string name;
    double thresholdDbm;
    double carrierSenseDbm;
};

Mode
FindMode(const RadioSpec& spec)
{
    const bool narrow = spec.standard == RadioSpec::Standard::P;
    const double offsetDb = narrow ? -3 : 0;
    std::ostringstream known;
    for (const OfdmRate& rate : RATES)
    {
        const double mbps = narrow ? rate.mbps / 2 : rate.mbps;
        if (mbps == spec.rateMbps)
        {
            const std::string digits = mbps == 4.5 ? "4_5" : std::to_string(std::lround(mbps));
            return {"OfdmRate" + digits + (narrow ? "MbpsBW10MHz" : "Mbps"),
                    rate.sensitivityDbm + offsetDb, RATES[0].sensitivityDbm + offsetDb};
        }
        known << (&rate == RATES.data() ? "" : ", ") << mbps;
    }
    std::ostringstream message;
    message << (narrow ? "802.11p" : "802.11n") << " has no rate of " << spec.rateMbps
            << " Mb/s; choose from " << known.str();
    throw std::invalid_argument(message.str());
}

void
LimitQueue(const WifiNetDevice& device)
{
    PointerValue txop;
    device.GetMac()->GetAttribute("Txop", txop);
    const Ptr<WifiMacQueue> queue = txop.Get<Txop>()->GetWifiMacQueue();
    queue->SetMaxSize(QueueSize("500p"));
    queue->SetMaxDelay(MilliSeconds(500));
}

struct Listener : SimpleRefCount<Listener>
{
    std::function<void(uint32_t, const Time&)> report;
    /// By mode and size. ns-3 takes microseconds to work one out.
    std::map<std::pair<uint32_t, uint32_t>, Time> durations;
};

// NOLINTBEGIN(performance-unnecessary-value-param): the trace source fixes the signature
void
ReportTransmission(Ptr<Listener> listener, uint32_t nodeId, WifiConstPsduMap psdus,
                   WifiTxVector txVector, double)
// NOLINTEND(performance-unnecessary-value-param)
{
    const uint32_t bytes = psdus.begin()->second->GetSize();
    Time& duration = listener->durations[{txVector.GetMode().GetUid(), bytes}];
    if (duration.IsZero())
    {
        duration = WifiPhy::CalculateTxDuration(bytes, txVector, WIFI_PHY_BAND_5GHZ);
    }
    listener->report(nodeId, duration);
}

} // namespace

struct RadioNetwork::Parts
{
    RadioSpec spec;
    WifiHelper wifi;
    WifiMacHelper mac;
    RadioPhyHelper phy;
    NetDeviceContainer devices;
    std::set<uint32_t> nodeIds;
    Ptr<Listener> listener = Create<Listener>();
};

RadioNetwork::RadioNetwork(const RadioSpec& spec)
    : m_parts(std::make_unique<Parts>())
{
    const Mode mode = FindMode(spec);
    m_parts->spec = spec;
    m_parts->phy = RadioPhyHelper(spec.model);
    m_parts->wifi.SetStandard(spec.standard == RadioSpec::Standard::P ? WIFI_STANDARD_80211p
                                                                      : WIFI_STANDARD_80211a);
    m_parts->wifi.SetRemoteStationManager(
        "ns3::ConstantRateWifiManager", "DataMode", StringValue(mode.name), "ControlMode",
        StringValue(mode.name), "NonUnicastMode", StringValue(mode.name));
    m_parts->mac.SetType("ns3::AdhocWifiMac", "QosSupported", BooleanValue(false));

    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    channel->SetPropagationLossModel(CreateObject<LinkLossModel>(LinkLossModel::Settings{
        spec.loss != RadioSpec::Loss::Range, spec.loss == RadioSpec::Loss::Nakagami,
        spec.link == RadioSpec::Link::Longer, mode.thresholdDbm,
        spec.link == RadioSpec::Link::Shorter}));
    m_parts->phy.SetChannel(channel);
    m_parts->phy.SetPreambleDetectionModel("ns3::ThresholdPreambleDetectionModel", "MinimumRssi",
                                           DoubleValue(mode.thresholdDbm - ROUNDING_DB));
    m_parts->phy.Set("CcaEdThreshold", DoubleValue(mode.carrierSenseDbm));
}

RadioNetwork::RadioNetwork(RadioNetwork&&) noexcept = default;
RadioNetwork& RadioNetwork::operator=(RadioNetwork&&) noexcept = default;
RadioNetwork::~RadioNetwork() = default;

Ptr<NetDevice>
RadioNetwork::Install(Ptr<Node> node, double rangeM) // NOLINT(performance-unnecessary-value-param)
{
    if (!node)
    {
        throw std::invalid_argument("a radio needs a node");
    }
    const uint32_t id = node->GetId();
    const std::string who = "node " + std::to_string(id);
    if (!std::isfinite(rangeM) || rangeM <= 0)
    {
        throw std::invalid_argument(who + ": a radio's range must be positive and finite");
    }
    const auto carrier = node->GetObject<MobilityModel>();
    if (!DynamicCast<ConstantVelocityMobilityModel>(carrier) &&
        !DynamicCast<ConstantPositionMobilityModel>(carrier))
    {
        throw std::invalid_argument(who + " needs a constant-velocity or constant-position "
                                          "mobility model before it gets a radio");
    }
    if (!m_parts->nodeIds.insert(id).second)
    {
        throw std::invalid_argument(who + " already has a radio on this channel");
    }

    const NetDeviceContainer installed = m_parts->wifi.Install(m_parts->phy, m_parts->mac, node);
    const auto device = DynamicCast<WifiNetDevice>(installed.Get(0));
    m_parts->devices.Add(device);
    LimitQueue(*device);

    const int64_t slot = 2 * int64_t{id} + (m_parts->spec.standard == RadioSpec::Standard::N);
    const int64_t stream = FIRST_STREAM + slot * STREAMS_PER_DEVICE;
    m_parts->wifi.AssignStreams(installed, stream + 1);
    const auto antenna = CreateObject<Antenna>(carrier, rangeM, stream);
    carrier->TraceConnectWithoutContext("CourseChange", MakeCallback(&Antenna::Follow, antenna));
    device->GetPhy()->SetMobility(antenna);

    if (m_parts->listener->report)
    {
        device->GetPhy()->TraceConnectWithoutContext(
            "PhyTxPsduBegin", MakeBoundCallback(&ReportTransmission, m_parts->listener, id));
    }
    return device;
}

void
RadioNetwork::Overhear(const Ptr<NetDevice>& device)
{
    const auto wifi = DynamicCast<WifiNetDevice>(device);
    if (!wifi)
    {
        throw std::invalid_argument("only a Wi-Fi device can overhear");
    }
    if (const auto phy = DynamicCast<RadioPhy>(wifi->GetPhy()))
    {
        phy->SetAttribute("Overhear", BooleanValue(true));
    }
}

void
RadioNetwork::EnablePcap(const std::string& prefix)
{
    m_parts->phy.EnablePcap(prefix, m_parts->devices);
}

void
RadioNetwork::OnTransmit(std::function<void(uint32_t nodeId)> callback)
{
    if (!callback)
    {
        return OnAirtime(nullptr);
    }
    OnAirtime([callback = std::move(callback)](uint32_t nodeId, const Time&) { callback(nodeId); });
}

void
RadioNetwork::OnAirtime(std::function<void(uint32_t nodeId, const Time& duration)> callback)
{
    if (m_parts->devices.GetN() > 0)
    {
        throw std::logic_error("OnTransmit and OnAirtime must come before the first Install");
    }
    m_parts->listener->report = std::move(callback);
}

} // namespace ns3::roadcache
