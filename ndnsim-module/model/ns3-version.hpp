#pragma once

// Every difference between ns-3.35, 3.37 and 3.44 that the module meets.

#ifndef ROADCACHE_NS3_MINOR
#error "define ROADCACHE_NS3_MINOR as ns-3's minor version: 35, 37 or 44"
#elif ROADCACHE_NS3_MINOR != 35 && ROADCACHE_NS3_MINOR != 37 && ROADCACHE_NS3_MINOR != 44
#error "roadcache supports ns-3.35, ns-3.37 and ns-3.44"
#endif

// First, since channel-access-manager.h of ns-3.35 uses it without including it.
#include "ns3/object.h"

#include "ns3/channel-access-manager.h"
#include "ns3/error-rate-model.h"
#include "ns3/interference-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-mac.h"
#include "ns3/wifi-ppdu.h"
#include "ns3/wifi-utils.h"
#include "ns3/yans-wifi-helper.h"
#include "ns3/yans-wifi-phy.h"

#if ROADCACHE_NS3_MINOR == 35
#include "ns3/regular-wifi-mac.h"
#endif

#include <algorithm>

namespace ns3::roadcache::version
{

#if ROADCACHE_NS3_MINOR == 35
using PpduPtr = Ptr<WifiPpdu>;
constexpr WifiStandard STANDARD_80211N_5GHZ = WIFI_STANDARD_80211n_5GHZ;
#else
using PpduPtr = Ptr<const WifiPpdu>;
constexpr WifiStandard STANDARD_80211N_5GHZ = WIFI_STANDARD_80211n;
#endif

/// The PPDU as the stock channel hands it to one receiver.
inline PpduPtr
AsReceived(const PpduPtr& ppdu)
{
#if ROADCACHE_NS3_MINOR == 35
    return ppdu->Copy();
#elif ROADCACHE_NS3_MINOR == 37
    return ppdu;
#else
    ppdu->ResetTxVector();
    return ppdu;
#endif
}

/// What the stock channel adds to a PHY's RxSensitivity for this PPDU's width.
inline double
GetSensitivityOffsetDb([[maybe_unused]] const WifiPpdu& ppdu)
{
#if ROADCACHE_NS3_MINOR == 35
    return 0;
#elif ROADCACHE_NS3_MINOR == 37
    return RatioToDb(ppdu.GetTransmissionChannelWidth() / 20.0);
#else
    return RatioToDb(ppdu.GetTxChannelWidth() / 20.0);
#endif
}

/// A power on the one band that a YANS PHY has.
inline RxPowerWattPerChannelBand
OnYansBand(double watts)
{
#if ROADCACHE_NS3_MINOR == 44
    return {{WifiSpectrumBandInfo{{{0, 0}}, {{0, 0}}}, watts}};
#else
    return {{WifiSpectrumBand{0, 0}, watts}};
#endif
}

inline Ptr<ChannelAccessManager>
GetChannelAccessManager(const Ptr<WifiMac>& mac)
{
#if ROADCACHE_NS3_MINOR == 35
    struct Heir : RegularWifiMac
    {
        using RegularWifiMac::m_channelAccessManager;
    };

    const auto regular = DynamicCast<RegularWifiMac>(mac);
    return regular ? (*regular).*&Heir::m_channelAccessManager : nullptr;
#else
    return mac->GetChannelAccessManager();
#endif
}

/// A YansWifiPhy with one interface on all versions.
class Phy : public YansWifiPhy
{
  public:
#if ROADCACHE_NS3_MINOR == 37
    void StartTx(PpduPtr ppdu, const WifiTxVector& txVector) final
    {
        if (!Transmit(ppdu))
        {
            YansWifiPhy::StartTx(ppdu, txVector);
        }
    }
#else
    void StartTx(PpduPtr ppdu) final
    {
        if (!Transmit(ppdu))
        {
            YansWifiPhy::StartTx(ppdu);
        }
    }
#endif

  protected:
    /// \return false to leave the PPDU to the stock channel.
    virtual bool Transmit(const PpduPtr& ppdu) = 0;

    void TraceTransmission([[maybe_unused]] const PpduPtr& ppdu)
    {
#if ROADCACHE_NS3_MINOR == 44
        m_signalTransmissionCb(ppdu, ppdu->GetTxVector());
#endif
    }

    void TraceArrival([[maybe_unused]] const PpduPtr& ppdu, [[maybe_unused]] double dbm)
    {
#if ROADCACHE_NS3_MINOR == 44
        TraceSignalArrival(ppdu, dbm, ppdu->GetTxDuration());
#endif
    }

    InterferenceHelper& GetInterference()
    {
#if ROADCACHE_NS3_MINOR == 35
        return m_interference;
#else
        return *m_interference;
#endif
    }

    void AddInterference(const Time& duration, double watts)
    {
        RxPowerWattPerChannelBand power = OnYansBand(watts);
#if ROADCACHE_NS3_MINOR == 44
        m_interference->AddForeignSignal(duration, power, GetCurrentFrequencyRange());
#else
        GetInterference().AddForeignSignal(duration, power);
#endif
    }

    /// The noise figure can be set but not read, so this works back from the SNR of one watt.
    double GetNoiseW()
    {
        struct Heir : InterferenceHelper
        {
            using InterferenceHelper::CalculateSnr;
        };

        using Width = decltype(GetChannelWidth());
        double (InterferenceHelper::*snr)(double, double, Width, uint8_t) const =
            &Heir::CalculateSnr;
        return 1 / (GetInterference().*snr)(1, 0, GetChannelWidth(), 1);
    }

    /// The power at which an OFDM frame that is not being decoded makes the medium busy.
    double GetCarrierSenseW() const
    {
        const double energyW = DbmToW(GetCcaEdThreshold());
#if ROADCACHE_NS3_MINOR == 35
        return energyW;
#else
        const double share = std::min(1.0, GetChannelWidth() / 20.0);
        return std::min(energyW, DbmToW(GetCcaSensitivityThreshold()) * share);
#endif
    }
};

/// A YansWifiPhyHelper that can create a subclass of YansWifiPhy.
class PhyHelper : public YansWifiPhyHelper
{
  public:
    /// Chooses a channel in the 5 GHz band.
    void SetChannelNumber(uint8_t number)
    {
#if ROADCACHE_NS3_MINOR == 35
        Set("ChannelNumber", UintegerValue(number));
#else
        Set("ChannelSettings", StringValue("{" + std::to_string(number) + ", 0, BAND_5GHZ, 0}"));
#endif
    }

  protected:
    void SetPhyType(const TypeId& type)
    {
#if ROADCACHE_NS3_MINOR == 35
        m_phy.SetTypeId(type);
#elif ROADCACHE_NS3_MINOR == 37
        m_phy.front().SetTypeId(type);
#else
        m_phys.front().SetTypeId(type);
#endif
    }
};

} // namespace ns3::roadcache::version
