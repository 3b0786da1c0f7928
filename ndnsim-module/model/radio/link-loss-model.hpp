#pragma once

#include "antenna.hpp"

#include "ns3/propagation-loss-model.h"

#include <algorithm>
#include <cmath>

namespace ns3::roadcache
{

/// Loss between two Antennas, stated by their ranges. It sets the received power outright: the
/// power of the sender's PHY plays no part.
class LinkLossModel final : public PropagationLossModel
{
  public:
    struct Settings
    {
        bool decays;         ///< With distance. Otherwise the signal is level up to the range.
        bool fades;          ///< Nakagami fading on top of the decay.
        bool longerRange;    ///< The link's range is the larger of the two, not the sender's.
        double thresholdDbm; ///< The mean of a decaying signal at the link's range.
        bool shorterRange = false; ///< Or it is the smaller of the two.
    };

    /// Weaker signals are dropped here, since ns-3's own floor differs between its versions.
    static constexpr double FLOOR_DBM = -101;

    static TypeId GetTypeId()
    {
        static const TypeId tid =
            TypeId("ns3::roadcache::LinkLossModel").SetParent<PropagationLossModel>();
        return tid;
    }

    explicit LinkLossModel(const Settings& settings)
        : m_settings(settings)
    {
        if (settings.decays)
        {
            const double lastDbm = FLOOR_DBM - (settings.fades ? FADING_MARGIN_DB : 0);
            m_reachPerRange = std::pow(10, (settings.thresholdDbm - lastDbm) / (10 * EXPONENT));
        }
    }

    /// Beyond this distance a link of the antenna's range carries nothing and draws nothing.
    double GetReachM(const Antenna& antenna) const
    {
        return antenna.GetRangeM() * m_reachPerRange;
    }

    bool UsesLongerRange() const
    {
        return m_settings.longerRange;
    }

    double GetRxPowerDbm(const Antenna& from, const Antenna& to, double distanceM) const
    {
        double rangeM = from.GetRangeM();
        if (m_settings.longerRange ? to.GetRangeM() > rangeM
                                   : m_settings.shorterRange && to.GetRangeM() < rangeM)
        {
            rangeM = to.GetRangeM();
        }
        if (distanceM > rangeM * m_reachPerRange)
        {
            return SILENCE_DBM;
        }
        if (!m_settings.decays)
        {
            return LEVEL_DBM;
        }
        double dbm =
            m_settings.thresholdDbm + 10 * EXPONENT * std::log10(rangeM / std::max(distanceM, 1.0));
        if (m_settings.fades)
        {
            // The shapes and distances are the defaults of ns-3's Nakagami model.
            dbm += 10 * std::log10(to.DrawFading(distanceM < 80 ? 1.5 : 0.75));
        }
        return dbm < FLOOR_DBM ? SILENCE_DBM : dbm;
    }

  private:
    static constexpr double EXPONENT = 3;
    static constexpr double FADING_MARGIN_DB = 10;
    static constexpr double LEVEL_DBM = -40;
    static constexpr double SILENCE_DBM = -1000;

    double DoCalcRxPower(double, Ptr<MobilityModel> a, Ptr<MobilityModel> b) const override
    {
        return GetRxPowerDbm(Antenna::Of(*a), Antenna::Of(*b), a->GetDistanceFrom(b));
    }

    int64_t DoAssignStreams(int64_t) override
    {
        return 0;
    }

    Settings m_settings;
    double m_reachPerRange = 1;
};

} // namespace ns3::roadcache
