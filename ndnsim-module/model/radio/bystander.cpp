#include "bystander.hpp"

#include "radio-phy.hpp"
#include "reach.hpp"

#include "ns3/adhoc-wifi-mac.h"
#include "ns3/double.h"
#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/simulator.h"
#include "ns3/threshold-preamble-detection-model.h"
#include "ns3/txop.h"
#include "ns3/wifi-mac-queue.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-phy-state-helper.h"

#include <cmath>
#include <utility>

namespace ns3::roadcache
{
namespace
{

/// ns-3 draws once for the header and once for the payload.
constexpr int64_t DRAWS_PER_RECEPTION = 2;

template <typename T>
Ptr<T>
GetPointer(const Object& owner, const std::string& attribute)
{
    PointerValue value;
    return owner.GetAttributeFailSafe(attribute, value) ? value.Get<T>() : nullptr;
}

double
GetDouble(const Object& owner, const std::string& attribute)
{
    DoubleValue value;
    owner.GetAttribute(attribute, value);
    return value.Get();
}

int64_t
GetNow()
{
    return Simulator::Now().GetTimeStep();
}

} // namespace

std::unique_ptr<Bystander>
Bystander::For(RadioPhy& phy)
{
    const auto detector = GetPointer<Object>(phy, "PreambleDetectionModel");
    if (GetPointer<Object>(phy, "FrameCaptureModel") ||
        (detector && !IsOneOf<ThresholdPreambleDetectionModel>(*detector)))
    {
        return nullptr;
    }
    auto bystander = std::make_unique<Bystander>(phy);
    if (detector)
    {
        bystander->m_weakestPreambleW = DbmToW(GetDouble(*detector, "MinimumRssi"));
        bystander->m_preambleSnr = DbToRatio(GetDouble(*detector, "Threshold"));
    }
    return bystander->m_access ? std::move(bystander) : nullptr;
}

Bystander::Bystander(RadioPhy& phy)
    : m_phy(phy),
      m_mac(DynamicCast<WifiNetDevice>(phy.GetDevice())->GetMac()),
      m_access(version::GetChannelAccessManager(m_mac)),
      m_isAdhoc(DynamicCast<AdhocWifiMac>(m_mac) != nullptr),
      m_context(phy.GetDevice()->GetNode()->GetId()),
      m_detection(WifiPhy::GetPreambleDetectionDuration().GetTimeStep()),
      m_noiseW(phy.GetNoiseW()),
      m_carrierSenseW(phy.GetCarrierSenseW())
{
    for (const char* name : {"Txop", "VO_Txop", "VI_Txop", "BE_Txop", "BK_Txop"})
    {
        if (const auto txop = GetPointer<Txop>(*m_mac, name))
        {
            m_queues.emplace_back(txop->GetWifiMacQueue());
        }
    }
}

template <typename Method, typename... Args>
void
Bystander::Schedule(int64_t delay, Method method, const Args&... args)
{
    Simulator::ScheduleWithContext(m_context, Time(delay), method, this, args...);
}

bool
Bystander::HasAddress(const Mac48Address& address) const
{
    return m_mac->GetAddress() == address;
}

bool
Bystander::IsAdhoc() const
{
    return m_isAdhoc;
}

void
Bystander::Sense(const Ptr<const Frame>& frame, double watts, int64_t now, int64_t arrival)
{
    Log({arrival, arrival + frame->duration, watts, false}, now);
    const bool receiving = IsPhyReceiving();
    if (receiving)
    {
        Schedule(arrival - now, &Bystander::TellPhy);
    }
    // ns-3 senses the medium anew at the end of a reception, after the MAC has had the frame.
    if (m_phy.m_currentEvent && m_phy.m_currentEvent->GetEndTime().GetTimeStep() > arrival)
    {
        return;
    }
    const int64_t detection = arrival + m_detection;
    if (watts < m_weakestPreambleW && m_log.GetPowerW(detection) < m_carrierSenseW)
    {
        return;
    }
    // A MAC with a frame to send must not learn of this one early, or two stations that chose the
    // same slot would not collide. To any other the few microseconds are not worth an event.
    if (!receiving && !m_lock.wanted && !IsContending() && CanLock(arrival) &&
        StandsOut(watts, arrival))
    {
        LockOn(frame, watts, arrival, now);
    }
    else
    {
        Schedule(detection - now, &Bystander::Detect, frame, watts, arrival);
    }
}

bool
Bystander::Admit(const Frame& frame, double watts)
{
    const int64_t now = GetNow();
    Log({now, now + frame.duration, watts, false}, now);
    if (m_lock.end > now)
    {
        Defer(m_log.GetQuietTime(now, m_carrierSenseW), now);
        return false;
    }
    m_log.GetSignals().back().knownToPhy = true;
    MakeOwedDraws();
    TellPhy();
    for (const SignalLog::Signal& signal : m_log.GetSignals())
    {
        if (signal.start > now)
        {
            Schedule(signal.start - now, &Bystander::TellPhy);
        }
    }
    return true;
}

void
Bystander::NoteTransmission()
{
    if (const int64_t now = GetNow(); m_lock.end > now)
    {
        Unlock(now);
    }
}

void
Bystander::Log(const SignalLog::Signal& signal, int64_t now)
{
    m_log.ForgetEndedBy(m_lock.inDoubt ? std::min(m_lock.start, now) : now);
    m_log.Add(signal);
    if (m_lock.end <= signal.start)
    {
        return;
    }
    if (signal.start < m_lock.start + m_detection && !StandsOut(m_lock.watts, m_lock.start))
    {
        Unlock(now);
    }
    else
    {
        Doubt(now);
    }
}

void
Bystander::Detect(const Ptr<const Frame>& frame, double watts, int64_t arrival)
{
    const int64_t now = GetNow();
    if (m_phy.m_currentEvent)
    {
        TellPhy();
        return;
    }
    if (CanLock(arrival) && StandsOut(watts, arrival))
    {
        LockOn(frame, watts, arrival, now);
    }
    Defer(m_log.GetQuietTime(now, m_carrierSenseW), now);
}

// The Duration field is honoured at once, as if the frame will be decoded. If it is not, the EIFS
// that follows is longer than the SIFS and ACK which that field covers.
void
Bystander::LockOn(const Ptr<const Frame>& frame, double watts, int64_t arrival, int64_t now)
{
    m_lock = {frame, arrival, arrival + frame->duration, watts, false, frame->isAdhocBroadcast};
    if (m_lock.wanted)
    {
        Schedule(m_lock.end - now, &Bystander::Finish);
    }
    m_owedDraws += DRAWS_PER_RECEPTION;
    Defer(m_lock.end + frame->nav, now);
    double allW = 0;
    for (const SignalLog::Signal& signal : m_log.GetSignals())
    {
        allW += signal.watts;
    }
    if (watts < GetSafeSnr(*frame) * (m_noiseW + allW - watts))
    {
        Doubt(now);
    }
}

// The frame's Duration field will never be read, so only its energy holds the medium.
void
Bystander::Unlock(int64_t now)
{
    m_deferredUntil = m_log.GetQuietTime(std::max(now, m_lock.start), m_carrierSenseW);
    m_access->NotifyNavResetNow(Time(m_deferredUntil - now));
    m_owedDraws -= DRAWS_PER_RECEPTION;
    m_lock = {};
}

void
Bystander::Doubt(int64_t now)
{
    if (!std::exchange(m_lock.inDoubt, true) && !m_lock.wanted)
    {
        Schedule(m_lock.end - now, &Bystander::Finish);
    }
}

void
Bystander::Finish()
{
    if (m_lock.end != GetNow())
    {
        return;
    }
    const bool wanted = std::exchange(m_lock.wanted, false);
    if (std::exchange(m_lock.inDoubt, false) && IsSpoilt())
    {
        m_access->NotifyRxEndErrorNow();
    }
    else if (wanted)
    {
        HandUp(*m_lock.frame);
    }
}

// An ad hoc MAC does nothing with a broadcast but pass it on.
void
Bystander::HandUp(const Frame& frame)
{
    struct Heir : WifiNetDevice
    {
        using WifiNetDevice::ForwardUp;
    };

    const Ptr<const WifiPsdu> psdu = frame.ppdu->GetPsdu();
    (*StaticCast<WifiNetDevice>(m_phy.GetDevice()).*
     &Heir::ForwardUp)(psdu->GetPayload(0), psdu->GetAddr2(), frame.addressee);
}

bool
Bystander::IsSpoilt()
{
    const Frame& frame = *m_lock.frame;
    const WifiTxVector txVector = frame.ppdu->GetTxVector();
    const auto bitRate = static_cast<double>(frame.mode.GetDataRate(txVector));
    double success = 1;
    int64_t from =
        m_lock.start + WifiPhy::CalculatePhyPreambleAndHeaderDuration(txVector).GetTimeStep();
    while (from < m_lock.end)
    {
        const int64_t to = m_log.GetNextChange(from, m_lock.end);
        const auto bits = static_cast<uint64_t>(bitRate * Time(to - from).GetSeconds());
        success *= GetSuccessRate(frame, GetSnr(m_lock.watts, from), bits);
        from = to;
    }
    return MakeOwedDraws() < 1 - success;
}

// Keeps the PHY's stream where full receptions would have left it, so that a run gives the same
// frames the same luck in Fast and in Exact. The last draw is the one for the last payload.
double
Bystander::MakeOwedDraws()
{
    double last = 1;
    for (; m_owedDraws > 0; --m_owedDraws)
    {
        last = m_phy.m_random->GetValue();
    }
    return last;
}

void
Bystander::TellPhy()
{
    const int64_t now = GetNow();
    for (SignalLog::Signal& signal : m_log.GetSignals())
    {
        if (signal.start <= now && now < signal.end && !std::exchange(signal.knownToPhy, true))
        {
            m_phy.AddInterference(Time(signal.end - now), signal.watts);
        }
    }
}

// Through the NAV, which only ever grows: ns-3 overwrites the end of a busy period.
void
Bystander::Defer(int64_t until, int64_t now)
{
    if (until > std::max(now, m_deferredUntil))
    {
        m_deferredUntil = until;
        m_access->NotifyNavStartNow(Time(until - now));
    }
}

bool
Bystander::IsPhyReceiving() const
{
    return m_phy.m_currentEvent || !m_phy.m_currentPreambleEvents.empty();
}

bool
Bystander::CanLock(int64_t arrival) const
{
    if (m_lock.end > arrival)
    {
        return false;
    }
    const WifiPhyState state = m_phy.m_state->GetState();
    return state == WifiPhyState::IDLE || state == WifiPhyState::CCA_BUSY;
}

bool
Bystander::IsContending() const
{
    return std::any_of(m_queues.begin(), m_queues.end(),
                       [](const Ptr<QueueBase>& queue) { return queue->GetNPackets() > 0; });
}

bool
Bystander::StandsOut(double watts, int64_t arrival) const
{
    return watts >= m_weakestPreambleW && GetSnr(watts, arrival + m_detection) >= m_preambleSnr;
}

double
Bystander::GetSnr(double watts, int64_t time) const
{
    return watts / (m_noiseW + std::max(0.0, m_log.GetPowerW(time) - watts));
}

double
Bystander::GetSuccessRate(const Frame& frame, double snr, uint64_t bits) const
{
    return m_phy.GetInterference().GetErrorRateModel()->GetChunkSuccessRate(
        frame.mode, frame.ppdu->GetTxVector(), snr, bits);
}

// The SNR above which even the longest frame is all but sure to be decoded.
double
Bystander::GetSafeSnr(const Frame& frame)
{
    for (const auto& [mode, snr] : m_safeSnrByMode)
    {
        if (mode == frame.mode.GetUid())
        {
            return snr;
        }
    }
    constexpr uint64_t longestBits = uint64_t{4095} * 8;
    double snr = 1;
    while (std::isfinite(snr) && GetSuccessRate(frame, snr, longestBits) < 0.9999)
    {
        snr *= 2;
    }
    m_safeSnrByMode.emplace_back(frame.mode.GetUid(), snr);
    return snr;
}

} // namespace ns3::roadcache
