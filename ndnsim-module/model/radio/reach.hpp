#pragma once

// What is known of ns-3's own models, by exact type: a subclass may behave in any way.

#include "ns3/constant-position-mobility-model.h"
#include "ns3/propagation-loss-model.h"

#include <cmath>
#include <map>
#include <set>
#include <string>

namespace ns3::roadcache
{

/// Whether the model keeps its velocity between two CourseChange reports. WaypointMobilityModel
/// does not: it jumps without a report after SetPosition and when it is given its first waypoint.
inline bool
ReportsEveryTurn(const MobilityModel& mobility)
{
    static const std::set<std::string> known{
        "ns3::ConstantPositionMobilityModel",  "ns3::ConstantVelocityMobilityModel",
        "ns3::RandomDirection2dMobilityModel", "ns3::RandomWalk2dMobilityModel",
        "ns3::RandomWaypointMobilityModel",    "ns3::roadcache::Antenna"};
    return known.count(mobility.GetInstanceTypeId().GetName()) > 0;
}

/// Whether the loss, apart from any models chained to it, draws nothing, keeps no state, and
/// depends on distance alone and never falls with it.
inline bool
GrowsWithDistance(const PropagationLossModel& loss)
{
    static const std::set<std::string> known{
        "ns3::FriisPropagationLossModel", "ns3::LogDistancePropagationLossModel",
        "ns3::RangePropagationLossModel", "ns3::ThreeLogDistancePropagationLossModel"};
    return known.count(loss.GetInstanceTypeId().GetName()) > 0;
}

/// Finds how far a signal carries under a chain of loss models that each grow with distance.
class ReachFinder
{
  public:
    /// A distance from which on the signal is below the floor. It may be infinite.
    double GetReachM(const PropagationLossModel& loss, double txDbm, double floorDbm)
    {
        const auto carries = [&](double metres) {
            m_far->SetPosition({metres, 0, 0});
            return loss.CalcRxPower(txDbm, m_near, m_far) >= floorDbm;
        };
        if (m_known.size() > MOST_KNOWN)
        {
            m_known.clear();
        }
        // One probe for each frame, since a script may change the model's attributes at any time.
        double& reachM = m_known.try_emplace({txDbm, floorDbm}, 1).first->second;
        while (!std::isinf(reachM) && carries(reachM))
        {
            reachM = reachM < FURTHEST_M ? reachM * 1.05 : HUGE_VAL;
        }
        return reachM;
    }

  private:
    static constexpr double FURTHEST_M = 1e8;
    static constexpr size_t MOST_KNOWN = 1000;

    Ptr<MobilityModel> m_near = CreateObject<ConstantPositionMobilityModel>();
    Ptr<MobilityModel> m_far = CreateObject<ConstantPositionMobilityModel>();
    std::map<std::pair<double, double>, double> m_known;
};

} // namespace ns3::roadcache
