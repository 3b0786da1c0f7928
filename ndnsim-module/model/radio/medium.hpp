#pragma once

#include "frame.hpp"
#include "link-loss-model.hpp"
#include "reach.hpp"
#include "spatial-index.hpp"

#include "ns3/propagation-delay-model.h"
#include "ns3/yans-wifi-channel.h"

#include <string>
#include <vector>

namespace ns3::roadcache
{

class RadioPhy;

/// Delivers the frames of one YansWifiChannel, to which it is aggregated, to the PHYs in reach.
/// They get the power, delay and order of events that the channel would have given them.
class Medium final : public Object
{
  public:
    static TypeId GetTypeId();

    static Ptr<Medium> Of(const Ptr<YansWifiChannel>& channel);

    /// Whether skipping PHYs is safe on this channel. If not, says why on stderr, once.
    bool Prepare();

    /// To be called only after Prepare has returned true.
    void Send(const RadioPhy& sender, const Ptr<const Frame>& frame, double txDbm);

  private:
    struct Member
    {
        RadioPhy* phy; ///< Owned by the channel.
        Ptr<MobilityModel> mobility;
        uint32_t context;
        bool moved;
    };

    void DoDispose() override;

    /// Reads the channel's models and PHYs afresh. \return what rules out the index, if anything.
    std::string Survey();
    bool HasChanged();
    void Unsubscribe();
    static void NoteMove(Medium* medium, uint32_t id, Ptr<const MobilityModel>);
    double GetReachM(const MobilityModel& from, double txDbm, double floorDbm);
    void FindHearers(const Vector& at, double reachM);

    YansWifiChannel* m_channel = nullptr;
    Ptr<PropagationLossModel> m_loss;
    Ptr<LinkLossModel> m_linkLoss; ///< The same model, if it is of this type.
    Ptr<ConstantSpeedPropagationDelayModel> m_delay;
    bool m_fellBack = false;
    bool m_warnedOfChange = false;
    double m_floorDbm = 0;
    double m_stepsPerSecond = 0;
    size_t m_audited = 0;

    std::vector<Member> m_members; ///< In the channel's order.
    std::vector<uint32_t> m_unindexed;
    std::vector<uint32_t> m_moved;
    std::vector<uint32_t> m_hearers;
    SpatialIndex m_index;
    ReachFinder m_reach;
};

} // namespace ns3::roadcache
