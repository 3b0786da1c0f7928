#include "radio-phy.hpp"

#include "bystander.hpp"
#include "medium.hpp"

#include "ns3/boolean.h"

#include <utility>

namespace ns3::roadcache
{

NS_OBJECT_ENSURE_REGISTERED(RadioPhy);

TypeId
RadioPhy::GetTypeId()
{
    static const TypeId tid =
        TypeId("ns3::roadcache::RadioPhy")
            .SetParent<YansWifiPhy>()
            .AddConstructor<RadioPhy>()
            .AddAttribute("Overhear",
                          "Receive unicast frames for other stations in full. If false, they "
                          "are only interference and a busy medium.",
                          BooleanValue(true), MakeBooleanAccessor(&RadioPhy::m_overhear),
                          MakeBooleanChecker())
            .AddAttribute("QuickBroadcasts",
                          "With Overhear off, hand an ad hoc broadcast that survives interference "
                          "straight to the device.",
                          BooleanValue(false), MakeBooleanAccessor(&RadioPhy::m_quickBroadcasts),
                          MakeBooleanChecker());
    return tid;
}

RadioPhy::RadioPhy() = default;
RadioPhy::~RadioPhy() = default;

void
RadioPhy::DoDispose()
{
    m_askedForBystander = true;
    m_bystander.reset();
    m_medium = nullptr;
    version::Phy::DoDispose();
}

Bystander*
RadioPhy::GetBystander()
{
    if (!m_overhear && !std::exchange(m_askedForBystander, true))
    {
        m_bystander = Bystander::For(*this);
    }
    return m_bystander.get();
}

bool
RadioPhy::Transmit(const version::PpduPtr& ppdu)
{
    if (!m_medium)
    {
        m_medium = Medium::Of(DynamicCast<YansWifiChannel>(GetChannel()));
    }
    if (!m_medium->Prepare())
    {
        return false;
    }
    if (m_bystander)
    {
        m_bystander->NoteTransmission();
    }
    TraceTransmission(ppdu);
    const double txDbm = GetTxPowerForTransmission(ppdu) + GetTxGain();
    m_medium->Send(*this, Create<Frame>(ppdu), txDbm);
    return true;
}

bool
RadioPhy::IsBystander(const Frame& frame)
{
    if (m_overhear || !GetBystander())
    {
        return false;
    }
    return frame.isAdhocBroadcast
               ? m_quickBroadcasts && m_bystander->IsAdhoc()
               : frame.hasBystanders && !m_bystander->HasAddress(frame.addressee);
}

void
RadioPhy::Sense(const Ptr<const Frame>& frame, double dbm, int64_t now, int64_t arrival)
{
    dbm += GetRxGain();
    if (dbm >= GetRxSensitivity() + frame->sensitivityOffsetDb)
    {
        m_bystander->Sense(frame, DbmToW(dbm), now, arrival);
    }
}

void
RadioPhy::Receive(const Ptr<const Frame>& frame, double dbm)
{
    const version::PpduPtr ppdu = frame->isOfdm ? frame->ppdu : version::AsReceived(frame->ppdu);
    dbm += GetRxGain();
    TraceArrival(ppdu, dbm);
    if (dbm < GetRxSensitivity() + frame->sensitivityOffsetDb)
    {
        return;
    }
    const double watts = DbmToW(dbm);
    if (GetBystander() && !m_bystander->Admit(*frame, watts))
    {
        return;
    }
    RxPowerWattPerChannelBand power = version::OnYansBand(watts);
    StartReceivePreamble(ppdu, power, ppdu->GetTxDuration());
}

} // namespace ns3::roadcache
