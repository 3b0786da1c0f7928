// A script with a cache policy of its own, which also keeps overheard Data. The policy declines
// every third Data and evicts the newest. It prints the counts that the policies kept, and how many
// names the stores hold at the end.

#include "ndn-road.hpp"

#include <set>

namespace ns3
{

class Newest : public nfd::cs::Policy
{
  public:
    Newest()
        : Policy("newest")
    {
    }

    uint64_t uses = 0;
    uint64_t insertions = 0;
    uint64_t evictions = 0;

  private:
    void doAfterInsert(EntryRef entry) override
    {
        if (entry->getName().at(0).toUri() != "road" || ++m_offers % 3 == 0)
        {
            emitSignal(beforeEvict, entry);
            return;
        }
        ++insertions;
        evictEntries();
        m_entries.push_back(entry);
    }

    void doAfterRefresh(EntryRef /*entry*/) override
    {
    }

    void doBeforeErase(EntryRef entry) override
    {
        m_entries.erase(std::find(m_entries.begin(), m_entries.end(), entry));
    }

    void doBeforeUse(EntryRef /*entry*/) override
    {
        ++uses;
    }

    void evictEntries() override
    {
        for (; getCs()->size() > getLimit(); m_entries.pop_back())
        {
            ++evictions;
            emitSignal(beforeEvict, m_entries.back());
        }
    }

    std::vector<EntryRef> m_entries;
    uint64_t m_offers = 0;
};

int
Main(int argc, char** argv)
{
    CommandLine command;
    Road road(command);
    command.Parse(argc, argv);
    const NodeContainer nodes =
        road.Build([](const auto& device) { return AddAdHocFace(GetLinkOptions(), device); });
    ndn::StackHelper::ProcessWarmupEvents();
    std::vector<std::pair<const Newest*, const nfd::Cs*>> caches;
    for (const auto& node : nodes)
    {
        auto& forwarder = *node->GetObject<ndn::L3Protocol>()->getForwarder();
        forwarder.getCs().erase("/", 1000, [](size_t /*erased*/) {});
        auto policy = std::make_unique<Newest>();
        caches.emplace_back(policy.get(), &forwarder.getCs());
        forwarder.getCs().setPolicy(std::move(policy));
        forwarder.setUnsolicitedDataPolicy(
            std::make_unique<nfd::fw::AdmitNetworkUnsolicitedDataPolicy>());
    }
    road.Run();
    std::set<ndn::Name> names;
    for (const auto& [policy, store] : caches)
    {
        std::cout << "uses " << policy->uses << "\ninsertions " << policy->insertions
                  << "\nevictions " << policy->evictions << '\n';
        for (const auto& entry : *store)
        {
            names.insert(entry.getName());
        }
    }
    std::cout << "distinct " << names.size() << '\n';
    Simulator::Destroy();
    return 0;
}

} // namespace ns3

int
main(int argc, char** argv)
{
    return ns3::Main(argc, argv);
}
