#pragma once

#include "frame.hpp"

#include <memory>

namespace ns3::roadcache
{

class Bystander;
class Medium;

/// A YansWifiPhy that sends through its channel's Medium. With the attribute Overhear off, it
/// leaves unicast frames for others to a Bystander, and with QuickBroadcasts on, broadcasts too.
class RadioPhy final : public version::Phy
{
  public:
    static TypeId GetTypeId();

    RadioPhy();
    ~RadioPhy() override;

    /// Whether the frame is one for Sense, rather than for Receive.
    bool IsBystander(const Frame& frame);

    /// To be called as the frame is sent, with the time step at which it will arrive.
    void Sense(const Ptr<const Frame>& frame, double dbm, int64_t now, int64_t arrival);

    /// To be called as the frame arrives.
    void Receive(const Ptr<const Frame>& frame, double dbm);

  private:
    friend class Bystander;

    void DoDispose() override;
    bool Transmit(const version::PpduPtr& ppdu) override;

    /// Made on first use, when the PHY and MAC have their settings. Null if there is to be none.
    Bystander* GetBystander();

    bool m_overhear = true;
    bool m_quickBroadcasts = false;
    bool m_askedForBystander = false;
    std::unique_ptr<Bystander> m_bystander;
    Ptr<Medium> m_medium;
};

} // namespace ns3::roadcache
