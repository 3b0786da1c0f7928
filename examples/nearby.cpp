// Neighbours that cooperate. Each vehicle keeps what it overhears, and lists what it holds in its
// beacon. A vehicle that misses asks the nearest neighbour that lists the name.
//
//   c++ -std=c++17 -shared -fPIC -O2 -Iinclude examples/nearby.cpp -o nearby.so
//   roadcache run highway --host native --plugin nearby.so --cs-policy lce,cscoc,nearby

#include <roadcache-plugin.hpp>

using namespace roadcache;

struct Nearby : Scheme
{
    static constexpr auto NAME = "nearby";
    static constexpr auto SUMMARY = "keep what is overheard, and ask the neighbour that lists it";
    static constexpr std::array PARAMETERS{
        Parameter{"listed", "the entries that a beacon lists, the last requested", 64, 0, 256}};
    static constexpr std::array FIGURES{"asked_share", "failed_share"};

    /// Four bytes of a key stand for it.
    static std::array<uint8_t, 4> Digest(uint64_t key)
    {
        return {uint8_t(key), uint8_t(key >> 8U), uint8_t(key >> 16U), uint8_t(key >> 24U)};
    }

    static bool Lists(const Neighbour& neighbour, uint64_t key)
    {
        const auto digest = Digest(key);
        bool found = false;
        for (size_t at = 0; !found && at + 4 <= neighbour.note_size; at += 4)
        {
            found = std::equal(digest.begin(), digest.end(), neighbour.note + at);
        }
        return found;
    }

    bool Admit(const Node& /*node*/, const Packet& /*data*/) override
    {
        return true;
    }

    bool OnOverhear(const Node& node, const Packet& packet, uint32_t /*to*/) override
    {
        return packet.is_data && node->role == ROADCACHE_ROLE_VEHICLE;
    }

    std::vector<uint8_t> WriteBeacon(const Node& node) override
    {
        std::vector<Stored> entries = node.Entries();
        std::stable_sort(entries.begin(), entries.end(), [](const Stored& a, const Stored& b) {
            return a.last_request_ns > b.last_request_ns;
        });
        entries.resize(std::min(entries.size(), static_cast<size_t>(node.GetParameter(0))));
        std::vector<uint8_t> note;
        for (const Stored& entry : entries)
        {
            const auto digest = Digest(entry.key);
            note.insert(note.end(), digest.begin(), digest.end());
        }
        return note;
    }

    std::optional<Ask> OnMiss(const Node& node, const Packet& interest) override
    {
        if (interest.from != ROADCACHE_LOCAL)
        {
            return std::nullopt;
        }
        const Neighbour* nearest = nullptr;
        for (const Neighbour* it : node.Neighbours())
        {
            if (node.Reaches(*it) && Lists(*it, interest.key) &&
                (nearest == nullptr || node.DistanceTo(*it) < node.DistanceTo(*nearest)))
            {
                nearest = it;
            }
        }
        const bool asks = nearest != nullptr;
        node.Measure("asked_share", asks ? 1 : 0);
        node.Measure("failed_share", 0, asks ? 1 : 0);
        return asks ? std::optional(Ask{nearest->id, 1, 0.05}) : std::nullopt;
    }

    /// The scenario's forwarding takes over.
    std::optional<Ask> OnFailure(const Node& node, const Packet& /*interest*/,
                                 std::optional<uint32_t> /*peer*/, bool /*timedOut*/) override
    {
        node.Measure("failed_share", 1, 0);
        return std::nullopt;
    }
};

ROADCACHE_PLUGIN_CLASSES(Nearby, void)
