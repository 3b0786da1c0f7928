#include "medium.hpp"

#include "radio-phy.hpp"

#include "ns3/node.h"
#include "ns3/pointer.h"
#include "ns3/wifi-net-device.h"

#include <iostream>

namespace ns3::roadcache
{
namespace
{

/// Keeps a signal on the boundary from being lost to rounding.
constexpr double FLOOR_MARGIN_DB = 1e-6;

template <typename T>
Ptr<T>
GetModel(const YansWifiChannel& channel, const std::string& attribute)
{
    PointerValue value;
    channel.GetAttribute(attribute, value);
    return value.Get<T>();
}

double
GetFloorDbm(const WifiPhy& phy)
{
    return phy.GetRxSensitivity() - phy.GetRxGain() - FLOOR_MARGIN_DB;
}

} // namespace

TypeId
Medium::GetTypeId()
{
    static const TypeId tid = TypeId("ns3::roadcache::Medium").SetParent<Object>();
    return tid;
}

Ptr<Medium>
Medium::Of(const Ptr<YansWifiChannel>& channel)
{
    auto medium = channel->GetObject<Medium>();
    if (!medium)
    {
        medium = CreateObject<Medium>();
        medium->m_channel = PeekPointer(channel);
        channel->AggregateObject(medium);
    }
    return medium;
}

void
Medium::DoDispose()
{
    Unsubscribe();
    Object::DoDispose();
}

bool
Medium::Prepare()
{
    if (m_fellBack)
    {
        return false;
    }
    if (m_members.size() == m_channel->GetNDevices())
    {
        if (!HasChanged())
        {
            return true;
        }
        if (!std::exchange(m_warnedOfChange, true))
        {
            std::cerr << "roadcache: a radio's sensitivity, gain or mobility model, or a model of "
                         "its channel, was replaced during the run; frames since then may have "
                         "been delivered by the old one\n";
        }
    }
    if (const std::string obstacle = Survey(); !obstacle.empty())
    {
        std::cerr << "roadcache: " << obstacle << ", so this channel uses stock delivery\n";
        Unsubscribe();
        m_fellBack = true;
    }
    return !m_fellBack;
}

// ns-3 reports none of these changes. Looking at one PHY for each frame keeps the cost constant.
bool
Medium::HasChanged()
{
    m_audited = (m_audited + 1) % m_members.size();
    const Member& member = m_members[m_audited];
    if (GetFloorDbm(*member.phy) < m_floorDbm || member.phy->GetMobility() != member.mobility)
    {
        return true;
    }
    return m_audited == 0 &&
           (GetModel<PropagationLossModel>(*m_channel, "PropagationLossModel") != m_loss ||
            GetModel<ConstantSpeedPropagationDelayModel>(*m_channel, "PropagationDelayModel") !=
                m_delay);
}

std::string
Medium::Survey()
{
    Unsubscribe();
    m_delay = GetModel<ConstantSpeedPropagationDelayModel>(*m_channel, "PropagationDelayModel");
    if (!m_delay || !IsOneOf<ConstantSpeedPropagationDelayModel>(*m_delay))
    {
        return "the delay model is not ns3::ConstantSpeedPropagationDelayModel";
    }
    m_loss = GetModel<PropagationLossModel>(*m_channel, "PropagationLossModel");
    NS_ABORT_MSG_IF(!m_loss, "the Wi-Fi channel has no loss model");
    m_linkLoss = m_loss->GetNext() ? nullptr : DynamicCast<LinkLossModel>(m_loss);
    for (auto loss = m_loss; loss && !m_linkLoss; loss = loss->GetNext())
    {
        if (!GrowsWithDistance(*loss))
        {
            return loss->GetInstanceTypeId().GetName() + " has no known range";
        }
    }

    m_floorDbm = HUGE_VAL;
    m_stepsPerSecond = static_cast<double>(Seconds(1).GetTimeStep());
    for (uint32_t id = 0; id < m_channel->GetNDevices(); ++id)
    {
        const auto device = DynamicCast<WifiNetDevice>(m_channel->GetDevice(id));
        const auto phy = device ? DynamicCast<RadioPhy>(device->GetPhy()) : nullptr;
        if (!phy)
        {
            return "a PHY was not made by RadioPhyHelper";
        }
        const auto mobility = phy->GetMobility();
        NS_ABORT_MSG_IF(!mobility, "a Wi-Fi node has no mobility model");
        m_members.push_back({PeekPointer(phy), mobility, device->GetNode()->GetId(), false});
        m_floorDbm = std::min(m_floorDbm, GetFloorDbm(*phy));
        if (ReportsEveryTurn(*mobility))
        {
            mobility->TraceConnectWithoutContext("CourseChange",
                                                 MakeBoundCallback(&NoteMove, this, id));
            NoteMove(this, id, mobility);
        }
        else
        {
            m_unindexed.push_back(id);
        }
    }

    double widestM = 0;
    for (const Member& member : m_members)
    {
        const double txDbm = member.phy->GetTxPowerEnd() + member.phy->GetTxGain();
        widestM = std::max(widestM, GetReachM(*member.mobility, txDbm, m_floorDbm));
    }
    if (std::isinf(widestM))
    {
        return "the signal never falls below the radios' sensitivity";
    }
    m_index = SpatialIndex(widestM);
    return "";
}

void
Medium::Unsubscribe()
{
    for (uint32_t id = 0; id < m_members.size(); ++id)
    {
        m_members[id].mobility->TraceDisconnectWithoutContext(
            "CourseChange", MakeBoundCallback(&NoteMove, this, id));
    }
    m_members.clear();
    m_unindexed.clear();
    m_moved.clear();
}

// The position is read at the next frame: a model may be halfway through its change now.
void
// NOLINTNEXTLINE(performance-unnecessary-value-param): the trace source fixes the signature
Medium::NoteMove(Medium* medium, uint32_t id, Ptr<const MobilityModel>)
{
    if (!std::exchange(medium->m_members[id].moved, true))
    {
        medium->m_moved.push_back(id);
    }
}

double
Medium::GetReachM(const MobilityModel& from, double txDbm, double floorDbm)
{
    return m_linkLoss ? m_linkLoss->GetReachM(Antenna::Of(from))
                      : m_reach.GetReachM(*m_loss, txDbm, floorDbm);
}

void
Medium::FindHearers(const Vector& at, double reachM)
{
    const double nowS = static_cast<double>(Simulator::Now().GetTimeStep()) / m_stepsPerSecond;
    const bool mutual = m_linkLoss && m_linkLoss->UsesLongerRange();
    for (const uint32_t id : std::exchange(m_moved, {}))
    {
        const MobilityModel& mobility = *m_members[id].mobility;
        m_members[id].moved = false;
        m_index.Place(id, mobility.GetPosition(), mobility.GetVelocity(),
                      mutual ? m_linkLoss->GetReachM(Antenna::Of(mobility)) : 0, nowS);
    }
    m_hearers = m_unindexed;
    m_index.Find(at, reachM, nowS, m_hearers);
    // Events at one instant run in the order in which they were scheduled.
    std::sort(m_hearers.begin(), m_hearers.end());
}

void
Medium::Send(const RadioPhy& sender, const Ptr<const Frame>& frame, double txDbm)
{
    const Ptr<MobilityModel> from = sender.GetMobility();
    const Vector at = from->GetPosition();
    const double floorDbm = m_floorDbm + frame->sensitivityOffsetDb;
    FindHearers(at, GetReachM(*from, txDbm, floorDbm));

    const auto number = sender.GetChannelNumber();
    const int64_t now = Simulator::Now().GetTimeStep();
    const double stepsPerMetre = m_stepsPerSecond / m_delay->GetSpeed();
    for (const uint32_t id : m_hearers)
    {
        const Member& to = m_members[id];
        if (to.phy == &sender || to.phy->GetChannelNumber() != number)
        {
            continue;
        }
        const double metres = CalculateDistance(at, to.mobility->GetPosition());
        const double dbm = m_linkLoss ? m_linkLoss->GetRxPowerDbm(Antenna::Of(*from),
                                                                  Antenna::Of(*to.mobility), metres)
                                      : m_loss->CalcRxPower(txDbm, from, to.mobility);
        if (dbm < floorDbm)
        {
            continue;
        }
        if (to.phy->IsBystander(*frame))
        {
            to.phy->Sense(frame, dbm, now, now + std::llround(metres * stepsPerMetre));
        }
        else
        {
            Simulator::ScheduleWithContext(to.context, m_delay->GetDelay(from, to.mobility),
                                           &RadioPhy::Receive, Ptr<RadioPhy>(to.phy), frame, dbm);
        }
    }
}

} // namespace ns3::roadcache
