#pragma once

#include "../ns3-version.hpp"

#include "ns3/ofdm-ppdu.h"
#include "ns3/wifi-psdu.h"

namespace ns3::roadcache
{

/// An OFDM PPDU that decodes its header once. ns-3's does so many times for each receiver.
class DecodedPpdu final : public OfdmPpdu
{
  public:
    explicit DecodedPpdu(const OfdmPpdu& ppdu)
        : OfdmPpdu(ppdu),
          m_decoded(ppdu.GetTxVector()),
          m_duration(ppdu.GetTxDuration())
    {
    }

    Time GetTxDuration() const override
    {
        return m_duration;
    }

  private:
    WifiTxVector DoGetTxVector() const override
    {
        return m_decoded;
    }

    WifiTxVector m_decoded;
    Time m_duration;
};

/// One transmission, with what all its receivers need to know of it. Times are in time steps.
struct Frame : SimpleRefCount<Frame>
{
    explicit Frame(const version::PpduPtr& sent)
        : ppdu(version::AsReceived(sent)),
          isOfdm(ppdu->GetModulation() == WIFI_MOD_CLASS_OFDM)
    {
        if (isOfdm)
        {
            ppdu = Create<DecodedPpdu>(dynamic_cast<const OfdmPpdu&>(*ppdu));
            const WifiMacHeader& header = ppdu->GetPsdu()->GetHeader(0);
            addressee = header.GetAddr1();
            hasBystanders = !addressee.IsGroup() && (header.IsData() || header.IsAck()) &&
                            !ppdu->IsTruncatedTx();
            isAdhocBroadcast = addressee.IsBroadcast() && header.IsData() && !header.IsToDs() &&
                               !header.IsFromDs() && !ppdu->IsTruncatedTx();
            nav = header.GetDuration().GetTimeStep();
            mode = ppdu->GetTxVector().GetMode();
        }
        duration = ppdu->GetTxDuration().GetTimeStep();
        sensitivityOffsetDb = version::GetSensitivityOffsetDb(*ppdu);
    }

    version::PpduPtr ppdu;
    bool isOfdm;
    /// Whether all but the addressee may skip it. RTS and CTS change more in a MAC than its NAV.
    bool hasBystanders = false;
    bool isAdhocBroadcast = false;
    Mac48Address addressee;
    WifiMode mode;
    int64_t duration = 0;
    int64_t nav = 0; ///< The Duration field.
    double sensitivityOffsetDb = 0;
};

} // namespace ns3::roadcache
