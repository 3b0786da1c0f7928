#pragma once

#include "ns3/abort.h"
#include "ns3/mobility-model.h"
#include "ns3/random-variable-stream.h"
#include "ns3/simulator.h"

#include <typeinfo>

namespace ns3::roadcache
{

/// One radio's place and range, in the form in which ns-3 hands a radio to a loss model.
///
/// It follows a node that moves in straight lines. ConstantVelocityMobilityModel rounds its
/// position at each query, so the position depends on who has asked; an antenna's does not.
class Antenna final : public MobilityModel
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId tid = TypeId("ns3::roadcache::Antenna").SetParent<MobilityModel>();
        return tid;
    }

    Antenna(const Ptr<MobilityModel>& carrier, double rangeM, int64_t fadingStream)
        : m_rangeM(rangeM),
          m_fading(CreateObject<GammaRandomVariable>())
    {
        m_fading->SetStream(fadingStream);
        Follow(carrier);
    }

    /// The antenna that a loss model was handed. Cheaper than dynamic_cast, for each receiver.
    static const Antenna& Of(const MobilityModel& mobility)
    {
        NS_ABORT_MSG_IF(typeid(mobility) != typeid(Antenna), "a radio has lost its antenna");
        return static_cast<const Antenna&>(mobility);
    }

    /// To be connected to the carrier's CourseChange.
    void Follow(Ptr<const MobilityModel> carrier) // NOLINT(performance-unnecessary-value-param)
    {
        m_origin = carrier->GetPosition();
        m_velocity = carrier->GetVelocity();
        m_since = Simulator::Now().GetNanoSeconds();
        NotifyCourseChange();
    }

    double GetRangeM() const
    {
        return m_rangeM;
    }

    /// A Nakagami power gain with mean 1. Each receiver has a stream of its own, so that the order
    /// in which a channel visits receivers does not matter.
    double DrawFading(double m) const
    {
        return m_fading->GetValue(m, 1 / m);
    }

  private:
    Vector DoGetPosition() const override
    {
        const double s = static_cast<double>(Simulator::Now().GetNanoSeconds() - m_since) * 1e-9;
        return {m_origin.x + m_velocity.x * s, m_origin.y + m_velocity.y * s,
                m_origin.z + m_velocity.z * s};
    }

    void DoSetPosition(const Vector&) override
    {
        NS_FATAL_ERROR("an antenna follows its node: move the node's mobility model");
    }

    Vector DoGetVelocity() const override
    {
        return m_velocity;
    }

    Vector m_origin;
    Vector m_velocity;
    int64_t m_since = 0;
    double m_rangeM;
    Ptr<GammaRandomVariable> m_fading;
};

} // namespace ns3::roadcache
