#include "strategy.hpp"

#include "node-stack.hpp"
#include "reveal.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/best-route-strategy.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/multicast-strategy.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/random-strategy.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/self-learning-strategy.hpp"

#include <typeinfo>

namespace ns3::roadcache
{

/// A strategy reaches it only through the function that crashes.
struct OutgoingData
{
    friend auto Member(OutgoingData);
};

template struct Reveal<OutgoingData, &::nfd::Forwarder::onOutgoingData>;

namespace
{

namespace fw = ::nfd::fw;
using EntryPtr = std::shared_ptr<::nfd::pit::Entry>;
using Choice = ::nfd::strategy_choice::Entry;

#ifdef NS3_BUILD_PROFILE_DEBUG
constexpr bool CRASHES_AT_HITS = false;
#else
constexpr bool CRASHES_AT_HITS = true;
#endif

template <typename Base>
class Safe final : public Base
{
  public:
    Safe(::nfd::Forwarder& forwarder, const Name& name)
        : Base(forwarder, name),
          m_forwarder(forwarder)
    {
    }

    void afterContentStoreHit(const Data& data, const ::nfd::FaceEndpoint& ingress,
                              const EntryPtr& entry) override
    {
        // The store is looked up only for an entry with no in-record.
        (m_forwarder.*Member(OutgoingData{}))(data, ingress.face);
        this->setExpiryTimer(entry, {});
    }

  private:
    ::nfd::Forwarder& m_forwarder;
};

/// StrategyChoice::insert would want a registered name, and would clear what the old one noted.
std::vector<Choice*>
GetChoices(::nfd::Forwarder& forwarder)
{
    std::vector<Choice*> choices;
    for (const Choice& choice : forwarder.getStrategyChoice())
    {
        if (!IsManagement(choice.getPrefix()))
        {
            choices.push_back(const_cast<Choice*>(&choice));
        }
    }
    return choices;
}

template <typename Base>
bool
MakeSafe(::nfd::Forwarder& forwarder, Choice& choice)
{
    const fw::Strategy& strategy = choice.getStrategy();
    const bool isIt = typeid(strategy) == typeid(Base);
    if (isIt)
    {
        choice.setStrategy(std::make_unique<Safe<Base>>(forwarder, strategy.getInstanceName()));
    }
    return isIt;
}

} // namespace

Strategy::Strategy(::nfd::Forwarder& forwarder, NodeStack& stack)
    : fw::Strategy(forwarder),
      m_stack(stack)
{
    setInstanceName(Name("/localhost/roadcache/strategy/agent").appendVersion(1));
}

void
Strategy::afterContentStoreHit(const Data& data, const ::nfd::FaceEndpoint& ingress,
                               const EntryPtr& entry)
{
    entry->deleteInRecord(ingress.face);
    ingress.face.sendData(data);
}

void
Strategy::afterReceiveInterest(const Interest& /*interest*/, const ::nfd::FaceEndpoint& ingress,
                               const EntryPtr& entry)
{
    if (m_stack.IsDeadEnd())
    {
        Refuse(entry, ingress.face);
    }
    m_stack.Drain();
}

void
Strategy::afterReceiveNack(const ::ndn::lp::Nack& nack, const ::nfd::FaceEndpoint& /*ingress*/,
                           const EntryPtr& entry)
{
    // NFD has just set the entry to expire, but the Agent may try another way.
    FitExpiry(entry);
    m_stack.GetPort().on_nack(m_stack.GetNetwork(), AsBytes(nack.getInterest()));
    m_stack.Drain();
}

void
Strategy::Forward(const EntryPtr& entry, Face& egress, uint32_t nonce)
{
    const auto& records = entry->getInRecords();
    const auto sender = std::find_if(records.begin(), records.end(), [&](const auto& record) {
        return record.getLastNonce() == Interest::Nonce(nonce);
    });
    if (sender != records.end())
    {
        sendInterest(sender->getInterest(), egress, entry);
        return;
    }
    const auto renewed = std::make_shared<Interest>(records.front().getInterest());
    renewed->setNonce(nonce);
    sendInterest(*renewed, egress, entry);
}

void
Strategy::Refuse(const EntryPtr& entry, Face& downstream)
{
    ::ndn::lp::NackHeader header;
    sendNack(header.setReason(::ndn::lp::NackReason::NO_ROUTE), downstream, entry);
    entry->deleteInRecord(downstream);
    FitExpiry(entry);
}

void
Strategy::FitExpiry(const EntryPtr& entry)
{
    const auto now = ::ndn::time::steady_clock::now();
    auto last = now;
    for (const auto& record : entry->getInRecords())
    {
        last = std::max(last, record.getExpiry());
    }
    setExpiryTimer(entry, ::ndn::time::duration_cast<::ndn::time::milliseconds>(last - now));
}

void
SteerAll(::nfd::Forwarder& forwarder, NodeStack& stack)
{
    for (Choice* choice : GetChoices(forwarder))
    {
        choice->setStrategy(std::make_unique<Strategy>(forwarder, stack));
    }
}

std::vector<std::string>
MakeHitsSafe(::nfd::Forwarder& forwarder)
{
    std::vector<std::string> others;
    for (Choice* choice : CRASHES_AT_HITS ? GetChoices(forwarder) : std::vector<Choice*>())
    {
        if (!MakeSafe<fw::BestRouteStrategy>(forwarder, *choice) &&
            !MakeSafe<fw::MulticastStrategy>(forwarder, *choice) &&
            !MakeSafe<fw::SelfLearningStrategy>(forwarder, *choice) &&
            !MakeSafe<fw::RandomStrategy>(forwarder, *choice))
        {
            others.push_back(choice->getStrategyInstanceName().toUri());
        }
    }
    return others;
}

} // namespace ns3::roadcache
