#pragma once

// What is known of ns-3's own models, by exact type: a subclass may behave in any way.

#include "antenna.hpp"

#include "ns3/constant-position-mobility-model.h"
#include "ns3/constant-velocity-mobility-model.h"
#include "ns3/propagation-loss-model.h"
#include "ns3/random-direction-2d-mobility-model.h"
#include "ns3/random-walk-2d-mobility-model.h"
#include "ns3/random-waypoint-mobility-model.h"

#include <cmath>
#include <map>
#include <typeinfo>

namespace ns3::roadcache
{

/// By C++ type, since a subclass that registers no TypeId reports its parent's.
template <typename... Types>
bool
IsOneOf(const Object& object)
{
    return ((typeid(object) == typeid(Types)) || ...);
}

/// Whether the model keeps its velocity between two CourseChange reports. WaypointMobilityModel
/// does not: it jumps without a report after SetPosition and when it is given its first waypoint.
inline bool
ReportsEveryTurn(const MobilityModel& mobility)
{
    return IsOneOf<Antenna, ConstantPositionMobilityModel, ConstantVelocityMobilityModel,
                   RandomDirection2dMobilityModel, RandomWalk2dMobilityModel,
                   RandomWaypointMobilityModel>(mobility);
}

/// Whether the loss, apart from any models chained to it, draws nothing, keeps no state, and
/// depends on distance alone and never falls with it.
inline bool
GrowsWithDistance(const PropagationLossModel& loss)
{
    return IsOneOf<FriisPropagationLossModel, LogDistancePropagationLossModel,
                   RangePropagationLossModel, ThreeLogDistancePropagationLossModel>(loss);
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
