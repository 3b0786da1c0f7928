// ndnSIM 2.9's ndn::Scheduler starts a new ns-3 timer whenever an event becomes its earliest, and
// leaves the old one running. Every timer that fires starts another for the next event, so their
// number grows with the packets handled, and a run's time with its square.

#include "event-queue.hpp"

#include "reveal.hpp"

#include "ns3/default-simulator-impl.h"
#include "ns3/map-scheduler.h"
#include "ns3/ndnSIM/NFD/daemon/common/global.hpp"
#include "ns3/simulator.h"

namespace ns3::roadcache
{

/// The timer that a scheduler started last, if it has not fired. Nothing else tells NFD's timers
/// from those of the other ndn::Schedulers, one of which each ndn::Face has.
struct LastTimer
{
    friend auto Member(LastTimer);
};

template struct Reveal<LastTimer, &::ndn::Scheduler::m_timerEvent>;

namespace
{

/// Of timers that fire in a row at one instant, the first does all the work, and its place among
/// the instant's other events can decide a result. So no row is removed, and each is only
/// shortened. It is a map because NFD removes a timer at each cancellation.
class EventQueue final : public MapScheduler
{
  public:
    static TypeId GetTypeId()
    {
        static const TypeId type = TypeId("ns3::roadcache::EventQueue")
                                       .SetParent<MapScheduler>()
                                       .SetGroupName("Roadcache")
                                       .AddConstructor<EventQueue>();
        return type;
    }

    Event RemoveNext() override
    {
        const auto& timer = ::nfd::getScheduler().*Member(LastTimer{});
        if (timer && timer->GetUid() != m_last.GetUid())
        {
            const bool follows = timer->GetUid() == m_last.GetUid() + 1 &&
                                 timer->GetTs() == m_last.GetTs() && m_last.IsRunning();
            m_row = follows ? m_row + 1 : 1;
            if (m_row > LONGEST_ROW)
            {
                m_last.Cancel();
            }
            m_last = *timer;
        }
        return MapScheduler::RemoveNext();
    }

  private:
    /// A cancellation takes the last timer off a row, so one that is to keep its place needs
    /// spares.
    static constexpr uint64_t LONGEST_ROW = 8;

    EventId m_last;
    uint64_t m_row = 0;
};

} // namespace

void
LimitNfdTimers()
{
    if (DynamicCast<DefaultSimulatorImpl>(Simulator::GetImplementation()))
    {
        ObjectFactory factory;
        factory.SetTypeId(EventQueue::GetTypeId());
        Simulator::SetScheduler(factory);
    }
}

} // namespace ns3::roadcache
