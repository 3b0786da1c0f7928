// The classes that a C++ plugin derives from. roadcache.h says what each hook is for.
// roadcache-plugin.hpp includes this.

#ifndef ROADCACHE_HOOKS_HPP
#define ROADCACHE_HOOKS_HPP

#include "roadcache-node.hpp"

namespace roadcache
{

namespace detail
{

/// A class hides those that it has a value for, and adds `static constexpr auto NAME`.
struct Described
{
    static constexpr const char* SUMMARY = nullptr;
    static constexpr const char* CITATION = nullptr;
    static constexpr std::array<Parameter, 0> PARAMETERS{};

    virtual ~Described() = default;
};

} // namespace detail

/// The hooks that a class overrides, which must be public, say what it needs of its host.
class Scheme : public detail::Described
{
  public:
    static constexpr const char* REPLACEMENT = nullptr;
    static constexpr std::array<const char*, 0> FIGURES{};
    static constexpr bool NEEDS_POSITIONS = false;
    static constexpr bool COOPERATES = false;
    static constexpr bool SILENT_RSUS = false;
    static constexpr bool READS_NAMES = true;

    virtual bool Admit(const Node& node, const Packet& data) = 0;

    virtual uint64_t OnInterest(const Node& /*node*/, const Packet& interest)
    {
        return interest.field;
    }

    virtual uint64_t OnAnswer(const Node& /*node*/, const Packet& data, bool /*fromCache*/)
    {
        return data.field;
    }

    virtual std::optional<Ask> OnMiss(const Node& /*node*/, const Packet& /*interest*/)
    {
        return std::nullopt;
    }

    virtual std::optional<Ask> OnFailure(const Node& /*node*/, const Packet& /*interest*/,
                                         std::optional<uint32_t> /*peer*/, bool /*timedOut*/)
    {
        return std::nullopt;
    }

    virtual bool OnPush(const Node& /*node*/, const Packet& /*data*/)
    {
        return false;
    }

    virtual bool OnOverhear(const Node& /*node*/, const Packet& /*packet*/, uint32_t /*to*/)
    {
        return false;
    }

    virtual std::optional<uint32_t> OnReceive(const Node& /*node*/, const Packet& /*data*/)
    {
        return std::nullopt;
    }

    virtual uint64_t OnData(const Node& /*node*/, const Packet& data, bool /*kept*/)
    {
        return data.field;
    }

    virtual void OnErase(const Node& /*node*/, uint64_t /*key*/)
    {
    }

    /// Nodes send beacons if the class overrides this or OnBeacon.
    virtual std::vector<uint8_t> WriteBeacon(const Node& /*node*/)
    {
        return {};
    }

    virtual void OnBeacon(const Node& /*node*/, const Neighbour& /*from*/)
    {
    }

    virtual bool OnMessage(const Node& /*node*/, uint32_t /*from*/, ByteView /*message*/)
    {
        return true;
    }

    virtual void OnTimer(const Node& /*node*/, uint64_t /*token*/)
    {
    }

    virtual std::optional<uint32_t> ClusterHead(const Node& /*node*/) const
    {
        return std::nullopt;
    }

    static double ProtectOwn(const double* /*parameters*/)
    {
        return 0;
    }
};

class Replacement : public detail::Described
{
  public:
    virtual uint64_t Victim(const Cache& cache, const Entry* newcomer) = 0;
    virtual void OnInsert(const Cache& cache, const Entry& entry) = 0;
    virtual void OnErase(const Cache& cache, uint64_t key) = 0;

    virtual void OnRefresh(const Cache& /*cache*/, const Entry& /*entry*/)
    {
    }

    virtual void OnRequest(const Cache& /*cache*/, uint64_t /*key*/)
    {
    }

    virtual void OnHit(const Cache& /*cache*/, uint64_t /*key*/)
    {
    }

    virtual void OnRating(const Cache& /*cache*/, uint64_t /*key*/, double /*rating*/)
    {
    }
};

} // namespace roadcache

#endif // ROADCACHE_HOOKS_HPP
