#include "strategy.hpp"

#include "node-stack.hpp"

#include "ns3/ndnSIM/NFD/daemon/fw/best-route-strategy.hpp"
#include "ns3/ndnSIM/NFD/daemon/fw/multicast-strategy.hpp"

#include <stdexcept>

namespace ns3::roadcache
{
namespace
{

namespace fw = ::nfd::fw;
using EntryPtr = std::shared_ptr<::nfd::pit::Entry>;

/// NFD creates strategies by name, with no argument of ours. This is the one being set up.
NodeStack*&
GetNewOwner()
{
    static NodeStack* owner = nullptr;
    return owner;
}

class Steering final : public Strategy
{
  public:
    Steering(::nfd::Forwarder& forwarder, const Name& name)
        : Strategy(forwarder, *GetNewOwner(), name)
    {
    }
};

/// A strategy of NFD's under another name, with the same parameters.
template <typename Base>
class Safe final : public Answering<Base>
{
  public:
    Safe(::nfd::Forwarder& forwarder, const Name& name)
        : Answering<Base>(
              forwarder,
              Name(Base::getStrategyName()).append(name.getSubName(Base::getStrategyName().size())))
    {
        this->setInstanceName(name);
    }
};

/// Registers at first use, so that loading the module adds nothing to NFD.
template <typename Type>
Name
Register(const char* path)
{
    static const Name name = [&] {
        Name versioned = Name(path).appendVersion(1);
        fw::Strategy::registerType<Type>(versioned);
        return versioned;
    }();
    return name;
}

std::vector<std::pair<Name, Name>>
GetChoices(::nfd::Forwarder& forwarder)
{
    std::vector<std::pair<Name, Name>> choices;
    for (const auto& entry : forwarder.getStrategyChoice())
    {
        if (!IsManagement(entry.getPrefix()))
        {
            choices.emplace_back(entry.getPrefix(), entry.getStrategyInstanceName());
        }
    }
    return choices;
}

void
Choose(::nfd::Forwarder& forwarder, const Name& prefix, const Name& strategy)
{
    if (!forwarder.getStrategyChoice().insert(prefix, strategy))
    {
        throw std::runtime_error("NFD refused the strategy " + strategy.toUri());
    }
}

template <typename Base>
bool
MakeSafe(::nfd::Forwarder& forwarder, const Name& prefix, const Name& instance, const char* path)
{
    const Name& stock = Base::getStrategyName();
    if (stock.isPrefixOf(instance))
    {
        Choose(forwarder, prefix,
               Register<Safe<Base>>(path).append(instance.getSubName(stock.size())));
    }
    return stock.isPrefixOf(instance);
}

} // namespace

Strategy::Strategy(::nfd::Forwarder& forwarder, NodeStack& stack, const Name& name)
    : Answering(forwarder),
      m_stack(stack)
{
    setInstanceName(name);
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
    GetNewOwner() = &stack;
    for (const auto& choice : GetChoices(forwarder))
    {
        Choose(forwarder, choice.first, Register<Steering>("/localhost/roadcache/strategy/agent"));
    }
}

std::vector<std::string>
MakeHitsSafe(::nfd::Forwarder& forwarder)
{
    std::vector<std::string> others;
    for (const auto& [prefix, instance] : GetChoices(forwarder))
    {
        if (!MakeSafe<fw::BestRouteStrategy>(forwarder, prefix, instance,
                                             "/localhost/roadcache/strategy/best-route") &&
            !MakeSafe<fw::MulticastStrategy>(forwarder, prefix, instance,
                                             "/localhost/roadcache/strategy/multicast"))
        {
            others.push_back(instance.toUri());
        }
    }
    return others;
}

} // namespace ns3::roadcache
