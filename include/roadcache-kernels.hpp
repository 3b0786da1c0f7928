// The parts of the built-in schemes, for a C++ plugin. They run in its host, so it links nothing.
// `roadcache_kernels` in roadcache.h says what each call does.

#ifndef ROADCACHE_KERNELS_HPP
#define ROADCACHE_KERNELS_HPP

#include "roadcache-node.hpp"

namespace roadcache::kernels
{

/// Owns one of the host's objects. It can be moved and not copied.
template <typename T>
class Kernel
{
  protected:
    Kernel(const Node& node, void (*free)(T*))
        : m_api(node->kernels),
          m_handle(nullptr, free)
    {
    }

    void Check(roadcache_status status) const
    {
        if (status != ROADCACHE_STATUS_OK)
        {
            throw Error(status, m_api->last_error());
        }
    }

    /// The result of a function whose last parameter is its output.
    template <typename Result, typename Function, typename... Arguments>
    Result Get(Function function, Arguments... arguments) const
    {
        Result result{};
        Check(function(arguments..., &result));
        return result;
    }

    const roadcache_kernels* m_api;
    std::unique_ptr<T, void (*)(T*)> m_handle;
};

class Popularity : Kernel<roadcache_popularity>
{
  public:
    Popularity(const Node& node, roadcache_estimator estimator, size_t size)
        : Kernel(node, node->kernels->popularity_free)
    {
        m_handle.reset(Get<roadcache_popularity*>(m_api->popularity_new, estimator, size));
    }

    void Add(uint64_t key)
    {
        Check(m_api->popularity_add(m_handle.get(), key));
    }

    double Estimate(uint64_t key) const
    {
        return Get<double>(m_api->popularity_estimate, m_handle.get(), key);
    }
};

class Ring : Kernel<roadcache_ring>
{
  public:
    Ring(const Node& node, const std::vector<uint32_t>& nodes, uint32_t virtualNodes = 64)
        : Kernel(node, node->kernels->ring_free)
    {
        m_handle.reset(
            Get<roadcache_ring*>(m_api->ring_new, nodes.data(), nodes.size(), virtualNodes));
    }

    uint32_t Owner(uint64_t key) const
    {
        return Get<uint32_t>(m_api->ring_owner, m_handle.get(), key);
    }
};

class Ppm : Kernel<roadcache_ppm>
{
  public:
    explicit Ppm(const Node& node)
        : Kernel(node, node->kernels->ppm_free)
    {
        m_handle.reset(Get<roadcache_ppm*>(m_api->ppm_new));
    }

    void Observe(roadcache_cell cell)
    {
        Check(m_api->ppm_observe(m_handle.get(), cell));
    }

    void EndTrip()
    {
        Check(m_api->ppm_end_trip(m_handle.get()));
    }

    /// The likeliest next cell, and its chance.
    std::pair<roadcache_cell, double> Predict() const
    {
        roadcache_cell cell{};
        const auto chance = Get<double>(m_api->ppm_predict, m_handle.get(), &cell);
        return {cell, chance};
    }
};

class Hmm : Kernel<roadcache_hmm>
{
  public:
    explicit Hmm(const Node& node)
        : Kernel(node, node->kernels->hmm_free)
    {
        m_handle.reset(Get<roadcache_hmm*>(m_api->hmm_new));
    }

    void Observe(uint32_t symbol)
    {
        Check(m_api->hmm_observe(m_handle.get(), symbol));
    }

    void EndTrip()
    {
        Check(m_api->hmm_end_trip(m_handle.get()));
    }

    void Learn()
    {
        Check(m_api->hmm_learn(m_handle.get()));
    }

    double ChanceWithin(uint32_t symbol, uint32_t steps) const
    {
        return Get<double>(m_api->hmm_chance_within, m_handle.get(), symbol, steps);
    }
};

/// Its scheme passes the three hooks of these names on.
class Election : Kernel<roadcache_election>
{
  public:
    explicit Election(const Node& node, double lengthM = 50, double headingDeg = 45,
                      uint32_t missed = 3, double applyWaitS = 0.1)
        : Kernel(node, node->kernels->election_free)
    {
        m_handle.reset(m_api->election_new(Raw(node), lengthM, headingDeg, missed, applyWaitS));
    }

    std::vector<uint8_t> WriteBeacon(const Node& node)
    {
        std::vector<uint8_t> note(ROADCACHE_NOTE_CAPACITY);
        note.resize(m_api->election_write_beacon(m_handle.get(), Raw(node), note.data()));
        return note;
    }

    bool OnMessage(const Node& node, uint32_t from, ByteView message)
    {
        return m_api->election_on_message(m_handle.get(), Raw(node), from, message.data,
                                          message.size);
    }

    void OnTimer(const Node& node)
    {
        m_api->election_on_timer(m_handle.get(), Raw(node));
    }

    std::optional<uint32_t> Head(const Node& node) const
    {
        return detail::Somebody(m_api->election_head(m_handle.get(), Raw(node)));
    }

    std::optional<uint32_t> NeighbourHead(const Node& node,
                                          uint32_t except = ROADCACHE_NOBODY) const
    {
        return detail::Somebody(m_api->election_neighbour_head(m_handle.get(), Raw(node), except));
    }

  private:
    static const roadcache_node* Raw(const Node& node)
    {
        return node.operator->();
    }
};

} // namespace roadcache::kernels

#endif // ROADCACHE_KERNELS_HPP
