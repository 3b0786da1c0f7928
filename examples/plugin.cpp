// A plugin of two C++ classes, with a field in packets, beacons and a replacement of its own.
//
// An Interest notes the most neighbours that a node on its way has. The Data brings that number
// back, and only the nodes that have as many keep it. They rate it by how far it came, and the
// entry with the lowest rating goes first.
//
//   c++ -std=c++17 -shared -fPIC -O2 -Iinclude examples/plugin.cpp -o hub.so
//   roadcache run highway --plugin hub.so --cs-policy ctxcap,hub,hub+lru:slack=2

#include <roadcache-plugin.hpp>

#include <map>

namespace
{

using namespace roadcache;

class Hub : public Scheme
{
  public:
    static constexpr auto NAME = "hub";
    static constexpr auto SUMMARY = "keep a copy at the node of the path that has most neighbours";
    static constexpr std::array PARAMETERS{
        Parameter{"slack", "the neighbours that a node may fall short by", 0, 0, 1000}};

    explicit Hub(const Node& node)
        : m_slack(static_cast<uint64_t>(node.GetParameter(0)))
    {
    }

    uint64_t OnInterest(const Node& node, const Packet& interest) override
    {
        return std::max<uint64_t>(interest.field, node.Neighbours().size());
    }

    bool Admit(const Node& node, const Packet& data) override
    {
        return node.Neighbours().size() + m_slack >= data.field;
    }

    uint64_t OnData(const Node& node, const Packet& data, bool kept) override
    {
        if (kept)
        {
            node.Rate(data.key, static_cast<double>(data.hops));
        }
        return data.field;
    }

    /// An empty note is enough to be counted as a neighbour.
    std::vector<uint8_t> WriteBeacon(const Node& /*node*/) override
    {
        return {};
    }

  private:
    uint64_t m_slack;
};

class Cheapest : public Replacement
{
  public:
    static constexpr auto NAME = "cheapest";
    static constexpr auto SUMMARY = "evict the lowest rating, and among equals the longest unused";

    uint64_t Victim(const Cache& /*cache*/, const Entry* /*newcomer*/) override
    {
        return m_order.begin()->second;
    }

    void OnInsert(const Cache& /*cache*/, const Entry& entry) override
    {
        Place(entry.key, 0);
    }

    void OnHit(const Cache& /*cache*/, uint64_t key) override
    {
        Place(key, m_ranks.at(key).first);
    }

    void OnRating(const Cache& /*cache*/, uint64_t key, double rating) override
    {
        if (m_ranks.count(key) > 0)
        {
            Place(key, rating);
        }
    }

    void OnErase(const Cache& /*cache*/, uint64_t key) override
    {
        m_order.erase(m_ranks.extract(key).mapped());
    }

  private:
    /// The rating, then the turn at which the entry was last used.
    using Rank = std::pair<double, uint64_t>;

    void Place(uint64_t key, double rating)
    {
        Rank& rank = m_ranks[key];
        m_order.erase(rank);
        rank = {rating, ++m_turn};
        m_order[rank] = key;
    }

    std::map<uint64_t, Rank> m_ranks;
    std::map<Rank, uint64_t> m_order;
    uint64_t m_turn = 0;
};

} // namespace

ROADCACHE_PLUGIN_CLASSES(Hub, Cheapest)
