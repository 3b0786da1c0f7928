// What a C++ plugin's hooks are lent. roadcache.h says what each call does, and what is a mistake.
// roadcache-plugin.hpp includes this.

#ifndef ROADCACHE_NODE_HPP
#define ROADCACHE_NODE_HPP

#include "roadcache.hpp"

#include <cmath>

namespace roadcache
{

using Ask = roadcache_ask;
using Entry = roadcache_entry;
using Neighbour = roadcache_neighbour;
using Packet = roadcache_packet;
using Parameter = roadcache_parameter;
using Stored = roadcache_stored;

/// Bytes that belong to another.
struct ByteView
{
    ByteView() = default;

    ByteView(const uint8_t* first, size_t count)
        : data(first),
          size(count)
    {
    }

    ByteView(const std::vector<uint8_t>& bytes)
        : ByteView(bytes.data(), bytes.size())
    {
    }

    const uint8_t* begin() const
    {
        return data;
    }

    const uint8_t* end() const
    {
        return data + size;
    }

    const uint8_t* data = nullptr;
    size_t size = 0;
};

namespace detail
{

/// `->` gives the struct's fields, as in `node->now_s`. It is lent for one call.
template <typename T>
class Lent
{
  public:
    explicit Lent(const T* raw)
        : m_raw(raw)
    {
    }

    const T* operator->() const
    {
        return m_raw;
    }

    /// The value of the class's PARAMETERS[index].
    double GetParameter(size_t index) const
    {
        if (index >= m_raw->parameter_count)
        {
            throw std::out_of_range("there is no parameter " + std::to_string(index));
        }
        return m_raw->parameters[index];
    }

    double Random() const
    {
        return m_raw->random(m_raw);
    }

  protected:
    const T* m_raw;
};

inline std::optional<uint32_t>
Somebody(uint32_t id)
{
    return id == ROADCACHE_NOBODY ? std::nullopt : std::optional(id);
}

} // namespace detail

using Cache = detail::Lent<roadcache_cache>;

class Node : public detail::Lent<roadcache_node>
{
  public:
    using Lent::Lent;

    uint64_t RandomBits() const
    {
        return m_raw->random_bits(m_raw);
    }

    const roadcache_profile& Profile() const
    {
        return *m_raw->profile(m_raw);
    }

    std::vector<roadcache_waypoint> EarlierTrip(size_t trip) const
    {
        std::vector<roadcache_waypoint> all;
        for (roadcache_waypoint next{}; m_raw->waypoint(m_raw, trip, all.size(), &next);)
        {
            all.push_back(next);
        }
        return all;
    }

    double Density() const
    {
        return m_raw->density(m_raw);
    }

    double BusierShare(double x, double y) const
    {
        return m_raw->busier_share(m_raw, x, y);
    }

    std::vector<const Neighbour*> Neighbours() const
    {
        std::vector<const Neighbour*> all;
        while (const Neighbour* next = m_raw->neighbour(m_raw, all.size()))
        {
            all.push_back(next);
        }
        return all;
    }

    const Neighbour* FindNeighbour(uint32_t id) const
    {
        return m_raw->find_neighbour(m_raw, id);
    }

    /// In metres, if the neighbour has kept its course.
    double DistanceTo(const Neighbour& neighbour) const
    {
        const double dx = m_raw->motion.x - neighbour.motion.x;
        const double dy = m_raw->motion.y - neighbour.motion.y;
        return std::sqrt(dx * dx + dy * dy);
    }

    bool Reaches(const Neighbour& neighbour) const
    {
        return DistanceTo(neighbour) <= m_raw->range_m;
    }

    std::vector<std::string> Components(const Packet& packet) const
    {
        std::vector<std::string> all;
        size_t size = 0;
        while (const uint8_t* next = m_raw->component(m_raw, &packet, all.size(), &size))
        {
            all.emplace_back(next, next + size);
        }
        return all;
    }

    uint64_t ContentKey(const Packet& packet) const
    {
        return m_raw->content_key(m_raw, &packet);
    }

    bool Holds(uint64_t key) const
    {
        return m_raw->holds(m_raw, key);
    }

    std::optional<Stored> FindEntry(uint64_t key) const
    {
        Stored entry{};
        return m_raw->entry(m_raw, key, &entry) ? std::optional(entry) : std::nullopt;
    }

    std::vector<Stored> Entries() const
    {
        size_t count = 0;
        const Stored* first = m_raw->entries(m_raw, &count);
        return {first, first + count};
    }

    std::optional<std::string> NameOf(uint64_t key) const
    {
        const char* name = m_raw->name_of(m_raw, key);
        return name == nullptr ? std::nullopt : std::optional<std::string>(name);
    }

    bool IsFull() const
    {
        return m_raw->is_full(m_raw);
    }

    std::optional<uint64_t> Victim() const
    {
        uint64_t key = 0;
        return m_raw->victim(m_raw, &key) ? std::optional(key) : std::nullopt;
    }

    std::optional<double> Popularity(uint64_t key) const
    {
        const double value = m_raw->popularity(m_raw, key);
        return std::isnan(value) ? std::nullopt : std::optional(value);
    }

    void Rate(uint64_t key, double rating) const
    {
        m_raw->rate(m_raw, key, rating);
    }

    void Prefer(uint64_t key, bool preferred = true) const
    {
        m_raw->prefer(m_raw, key, preferred);
    }

    void Discard(uint64_t key) const
    {
        m_raw->discard(m_raw, key);
    }

    void Carry(ByteView bytes) const
    {
        m_raw->carry(m_raw, bytes.data, bytes.size);
    }

    /// `to` is a neighbour or ROADCACHE_BROADCAST, as in Push.
    void Send(uint32_t to, ByteView message) const
    {
        m_raw->send(m_raw, to, message.data, message.size);
    }

    void Push(uint32_t to, uint64_t key, uint64_t field = 0, ByteView bytes = {}) const
    {
        m_raw->push(m_raw, to, key, field, bytes.data, bytes.size);
    }

    void Fetch(const std::string& name, double lifetimeS = 1, bool mustBeFresh = false) const
    {
        m_raw->fetch(m_raw, detail::Text(name), lifetimeS, mustBeFresh);
    }

    void WakeAt(double timeS, uint64_t token = 0) const
    {
        m_raw->wake_at(m_raw, timeS, token);
    }

    void Measure(const char* figure, double amount, double per = 1) const
    {
        m_raw->measure(m_raw, figure, amount, per);
    }

    void Introduce(uint32_t id) const
    {
        m_raw->introduce(m_raw, id);
    }
};

} // namespace roadcache

#endif // ROADCACHE_NODE_HPP
