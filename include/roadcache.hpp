// roadcache in C++17: owners for the handles of roadcache.h, and an exception for each status.
// That header says what each call does, and its rules on threads and lent pointers hold here too.

#ifndef ROADCACHE_HPP
#define ROADCACHE_HPP

#include "roadcache.h"

#include <array>
#include <limits>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace roadcache
{

class Error : public std::runtime_error
{
  public:
    Error(roadcache_status status, const char* message)
        : std::runtime_error(message),
          m_status(status)
    {
    }

    roadcache_status GetStatus() const noexcept
    {
        return m_status;
    }

  private:
    roadcache_status m_status;
};

inline void
Check(roadcache_status status)
{
    if (status != ROADCACHE_STATUS_OK)
    {
        throw Error(status, roadcache_last_error());
    }
}

namespace detail
{

/// The result of a function whose last parameter is its output.
template <typename T, typename Function, typename... Arguments>
T
Get(Function function, Arguments... arguments)
{
    T result{};
    Check(function(arguments..., &result));
    return result;
}

/// C would read such a text as a shorter one.
inline const char*
Text(const std::string& text)
{
    if (text.find('\0') != std::string::npos)
    {
        throw Error(ROADCACHE_STATUS_INVALID_ARGUMENT, "a text holds a NUL");
    }
    return text.c_str();
}

/// It can be moved and not copied. A call on one that was moved from throws.
template <typename T, void (*Free)(T*)>
class Handle
{
  public:
    T* Raw() const noexcept
    {
        return m_raw.get();
    }

  protected:
    template <typename Function, typename... Arguments>
    explicit Handle(Function make, Arguments... arguments)
        : m_raw(Get<T*>(make, arguments...), Free)
    {
    }

  private:
    std::unique_ptr<T, void (*)(T*)> m_raw;
};

template <typename Function>
std::vector<const roadcache_about*>
List(Function entry)
{
    std::vector<const roadcache_about*> all;
    while (const auto* about = Get<const roadcache_about*>(entry, all.size()))
    {
        all.push_back(about);
    }
    return all;
}

} // namespace detail

/// One of the structs that start with `size`, with that set and the rest zero.
template <typename T>
constexpr T
Sized()
{
    T sized{};
    sized.size = sizeof(T);
    return sized;
}

inline std::vector<const roadcache_about*>
Schemes()
{
    return detail::List(roadcache_registry_scheme);
}

inline std::vector<const roadcache_about*>
Replacements()
{
    return detail::List(roadcache_registry_replacement);
}

inline std::string
ResolvePolicy(const std::string& policy)
{
    return detail::Get<const char*>(roadcache_policy_resolve, detail::Text(policy));
}

inline uint64_t
Key(const std::string& name)
{
    return detail::Get<uint64_t>(roadcache_name_key, detail::Text(name));
}

inline void
LoadPlugin(const std::string& path)
{
    Check(roadcache_plugin_load(detail::Text(path)));
}

class Store : public detail::Handle<roadcache_store, roadcache_store_free>
{
  public:
    Store(const std::string& policy, size_t capacity, uint64_t seed = 1)
        : Handle(roadcache_store_new, detail::Text(policy), capacity, seed)
    {
    }

    /// The bytes are lent until the next Insert or Erase.
    std::optional<std::string_view> Lookup(double nowS, uint64_t key, bool mustBeFresh = false)
    {
        return View(
            detail::Get<roadcache_value>(roadcache_store_lookup, Raw(), nowS, key, mustBeFresh));
    }

    roadcache_insertion Insert(double nowS, uint64_t key, std::string_view value = {},
                               double freshnessS = std::numeric_limits<double>::infinity())
    {
        const auto* bytes = reinterpret_cast<const uint8_t*>(value.data());
        return detail::Get<roadcache_insertion>(roadcache_store_insert, Raw(), nowS, key, bytes,
                                                value.size(), freshnessS);
    }

    bool Erase(uint64_t key)
    {
        return detail::Get<bool>(roadcache_store_erase, Raw(), key);
    }

    std::optional<std::string_view> Peek(uint64_t key) const
    {
        return View(detail::Get<roadcache_value>(roadcache_store_peek, Raw(), key));
    }

    size_t Count() const
    {
        return detail::Get<size_t>(roadcache_store_count, Raw());
    }

  private:
    static std::optional<std::string_view> View(const roadcache_value& value)
    {
        const std::string_view bytes(reinterpret_cast<const char*>(value.bytes), value.byte_count);
        return value.found ? std::optional(bytes) : std::nullopt;
    }
};

class Density : public detail::Handle<roadcache_density, roadcache_density_free>
{
  public:
    Density(const std::vector<roadcache_waypoint>& sightings, bool timeless)
        : Handle(roadcache_density_new, sightings.data(), sightings.size(), timeless)
    {
    }
};

class Agent : public detail::Handle<roadcache_agent, roadcache_agent_free>
{
  public:
    /// Start `config` from Sized<roadcache_agent_config>().
    Agent(const roadcache_agent_config& config, double nowS, const roadcache_motion& motion)
        : Handle(roadcache_agent_new, &config, nowS, &motion)
    {
    }

    void Advance(double nowS)
    {
        Check(roadcache_agent_advance(Raw(), nowS));
    }

    void SetMotion(double nowS, const roadcache_motion& motion)
    {
        Check(roadcache_agent_set_motion(Raw(), nowS, &motion));
    }

    void SetRoute(double nowS, const std::string& prefix, uint32_t nextHop)
    {
        Check(roadcache_agent_set_route(Raw(), nowS, detail::Text(prefix), nextHop));
    }

    void SetDensity(const Density& density)
    {
        Check(roadcache_agent_set_density(Raw(), density.Raw()));
    }

    void Receive(double nowS, uint32_t from, uint32_t radio, const uint8_t* frame, size_t size)
    {
        Check(roadcache_agent_receive(Raw(), nowS, from, radio, frame, size));
    }

    void Overhear(double nowS, uint32_t from, uint32_t to, uint32_t radio, const uint8_t* frame,
                  size_t size)
    {
        Check(roadcache_agent_overhear(Raw(), nowS, from, to, radio, frame, size));
    }

    void Request(double nowS, const std::string& name, double lifetimeS, bool mustBeFresh = false)
    {
        Check(roadcache_agent_request(Raw(), nowS, detail::Text(name), lifetimeS, mustBeFresh));
    }

    void Answer(double nowS, const std::string& name, uint32_t payloadBytes, double freshnessS = 0,
                double ageS = 0)
    {
        const roadcache_data data{sizeof data, detail::Text(name), payloadBytes, freshnessS, ageS};
        Check(roadcache_agent_answer(Raw(), nowS, &data));
    }

    void Publish(double nowS, const std::string& name, uint32_t payloadBytes, double freshnessS = 0)
    {
        const roadcache_data data{sizeof data, detail::Text(name), payloadBytes, freshnessS, 0};
        Check(roadcache_agent_publish(Raw(), nowS, &data));
    }

    /// Null when there is nothing to do. The action is lent until the next Poll.
    const roadcache_action* Poll()
    {
        return detail::Get<const roadcache_action*>(roadcache_agent_poll, Raw());
    }

    double Deadline() const
    {
        return detail::Get<double>(roadcache_agent_deadline, Raw());
    }

    bool Holds(uint64_t key) const
    {
        return detail::Get<bool>(roadcache_agent_holds, Raw(), key);
    }

    roadcache_report Report()
    {
        return *detail::Get<const roadcache_report*>(roadcache_agent_report, Raw());
    }

    /// The amount, and what it is to be divided by.
    std::pair<double, double> Figure(const std::string& name) const
    {
        std::pair<double, double> sums;
        Check(roadcache_agent_figure(Raw(), detail::Text(name), &sums.first, &sums.second));
        return sums;
    }
};

inline double
CtxcapScore(const roadcache_ctxcap_content& content)
{
    return detail::Get<double>(roadcache_ctxcap_score, &content);
}

inline uint32_t
CspcLevel(double popularity, double lowest, double highest, uint32_t levels)
{
    return detail::Get<uint32_t>(roadcache_cspc_level, popularity, lowest, highest, levels);
}

inline double
CspcProbability(const std::array<double, 3>& weights, double content, double moving, double privacy)
{
    return detail::Get<double>(roadcache_cspc_probability, weights.data(), content, moving,
                               privacy);
}

inline double
RegressionForecast(const std::vector<uint32_t>& counts)
{
    return detail::Get<double>(roadcache_regression_forecast, counts.data(), counts.size());
}

inline double
Centrality(uint32_t degree, const std::vector<roadcache_link>& links)
{
    return detail::Get<double>(roadcache_centrality, degree, links.data(), links.size());
}

class Ppm : public detail::Handle<roadcache_ppm, roadcache_ppm_free>
{
  public:
    Ppm()
        : Handle(roadcache_ppm_new)
    {
    }

    void Observe(roadcache_cell cell)
    {
        Check(roadcache_ppm_observe(Raw(), cell));
    }

    void EndTrip()
    {
        Check(roadcache_ppm_end_trip(Raw()));
    }

    /// The likeliest next cell, and its chance.
    std::pair<roadcache_cell, double> Predict() const
    {
        std::pair<roadcache_cell, double> next;
        Check(roadcache_ppm_predict(Raw(), &next.first, &next.second));
        return next;
    }
};

class Ring : public detail::Handle<roadcache_ring, roadcache_ring_free>
{
  public:
    Ring(const std::vector<uint32_t>& nodes, uint32_t virtualNodes)
        : Handle(roadcache_ring_new, nodes.data(), nodes.size(), virtualNodes)
    {
    }

    uint32_t Owner(uint64_t key) const
    {
        return detail::Get<uint32_t>(roadcache_ring_owner, Raw(), key);
    }
};

class Zipf : public detail::Handle<roadcache_zipf, roadcache_zipf_free>
{
  public:
    Zipf(uint32_t contents, double exponent, double shift = 0, uint64_t seed = 1)
        : Handle(roadcache_zipf_new, contents, exponent, shift, seed)
    {
    }

    uint32_t Draw()
    {
        return detail::Get<uint32_t>(roadcache_zipf_draw, Raw());
    }
};

} // namespace roadcache

#endif // ROADCACHE_HPP
