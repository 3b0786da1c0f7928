// A scheme or a replacement policy as a C++17 class. roadcache.h says what each callback is for.
//
// Derive from roadcache::Scheme or roadcache::Replacement, and give the class a NAME. Its
// constructor may take the Node or the Cache. An exception ends the run, with its what().

#ifndef ROADCACHE_PLUGIN_HPP
#define ROADCACHE_PLUGIN_HPP

#include "roadcache.hpp"

#include <algorithm>
#include <type_traits>

namespace roadcache
{

using Entry = roadcache_entry;
using Neighbour = roadcache_neighbour;
using Packet = roadcache_packet;
using Parameter = roadcache_parameter;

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

/// A class hides those that it has a value for, and adds `static constexpr auto NAME`.
struct Described
{
    static constexpr const char* SUMMARY = nullptr;
    static constexpr const char* CITATION = nullptr;
    static constexpr std::array<Parameter, 0> PARAMETERS{};

    virtual ~Described() = default;
};

} // namespace detail

using Cache = detail::Lent<roadcache_cache>;

class Node : public detail::Lent<roadcache_node>
{
  public:
    using Lent::Lent;

    bool Holds(uint64_t key) const
    {
        return m_raw->holds(m_raw, key);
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

    void Rate(uint64_t key, double rating) const
    {
        m_raw->rate(m_raw, key, rating);
    }

    double Density() const
    {
        return m_raw->density(m_raw);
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
};

class Scheme : public detail::Described
{
  public:
    static constexpr const char* REPLACEMENT = nullptr;
    static constexpr bool NEEDS_POSITIONS = false;

    virtual bool Admit(const Node& node, const Packet& data) = 0;

    virtual uint64_t OnInterest(const Node& /*node*/, const Packet& interest)
    {
        return interest.field;
    }

    virtual uint64_t OnAnswer(const Node& /*node*/, const Packet& data, bool /*fromCache*/)
    {
        return data.field;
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

namespace detail
{

/// An exception becomes a call of `fail`.
template <typename Raw, typename Body>
auto
Contain(const Raw* raw, Body body) noexcept
{
    try
    {
        return body();
    }
    catch (const std::exception& error)
    {
        raw->fail(raw, error.what());
    }
    catch (...)
    {
        raw->fail(raw, "it threw what is no std::exception");
    }
    return decltype(body())();
}

/// The callbacks of class T. A state is a pointer to its Base.
template <typename T, typename Base, typename View, typename Raw>
struct Callbacks
{
    static void* Create(const Raw* raw) noexcept
    {
        return Contain(raw, [&]() -> Base* {
            if constexpr (std::is_constructible_v<T, const View&>)
            {
                return std::make_unique<T>(View(raw)).release();
            }
            else
            {
                return std::make_unique<T>().release();
            }
        });
    }

    static void Destroy(void* state) noexcept
    {
        delete static_cast<Base*>(state);
    }

    template <auto Method, typename... Arguments>
    static auto Call(void* state, const Raw* raw, Arguments... arguments) noexcept
    {
        return Contain(
            raw, [&] { return (static_cast<Base*>(state)->*Method)(View(raw), arguments...); });
    }

    /// For a method that takes by reference what C passes by pointer.
    template <auto Method, typename First, typename... Rest>
    static auto CallWith(void* state, const Raw* raw, const First* first, Rest... rest) noexcept
    {
        return Call<Method, const First&>(state, raw, *first, rest...);
    }

    template <typename Struct, size_t Count>
    static constexpr Struct Describe(const std::array<Parameter, Count>& parameters)
    {
        auto it = Sized<Struct>();
        it.name = T::NAME;
        it.summary = T::SUMMARY;
        it.citation = T::CITATION;
        it.parameters = parameters.data();
        it.parameter_count = Count;
        it.create = Create;
        it.destroy = Destroy;
        return it;
    }
};

inline size_t
WriteBeacon(void* state, const roadcache_node* node, uint8_t* note) noexcept
{
    return Contain(node, [&] {
        // roadcache reports a note that is too long.
        const std::vector<uint8_t> bytes = static_cast<Scheme*>(state)->WriteBeacon(Node(node));
        std::copy_n(bytes.begin(), std::min<size_t>(bytes.size(), ROADCACHE_NOTE_CAPACITY), note);
        return bytes.size();
    });
}

template <typename T>
constexpr auto
ParametersOf()
{
    return std::conditional_t<std::is_void_v<T>, Described, T>::PARAMETERS;
}

template <typename T, size_t Count>
constexpr roadcache_scheme
DescribeScheme([[maybe_unused]] const std::array<Parameter, Count>& parameters)
{
    roadcache_scheme it{};
    if constexpr (!std::is_void_v<T>)
    {
        using C = Callbacks<T, Scheme, Node, roadcache_node>;
        it = C::template Describe<roadcache_scheme>(parameters);
        it.replacement = T::REPLACEMENT;
        it.needs_positions = T::NEEDS_POSITIONS;
        it.admit = C::template CallWith<&Scheme::Admit, Packet>;
        it.on_interest = C::template CallWith<&Scheme::OnInterest, Packet>;
        it.on_answer = C::template CallWith<&Scheme::OnAnswer, Packet, bool>;
        it.on_data = C::template CallWith<&Scheme::OnData, Packet, bool>;
        it.on_erase = C::template Call<&Scheme::OnErase, uint64_t>;
        if (!std::is_same_v<decltype(&T::WriteBeacon), decltype(&Scheme::WriteBeacon)> ||
            !std::is_same_v<decltype(&T::OnBeacon), decltype(&Scheme::OnBeacon)>)
        {
            it.write_beacon = WriteBeacon;
            it.on_beacon = C::template CallWith<&Scheme::OnBeacon, Neighbour>;
        }
    }
    return it;
}

template <typename T, size_t Count>
constexpr roadcache_replacement
DescribeReplacement([[maybe_unused]] const std::array<Parameter, Count>& parameters)
{
    roadcache_replacement it{};
    if constexpr (!std::is_void_v<T>)
    {
        using C = Callbacks<T, Replacement, Cache, roadcache_cache>;
        it = C::template Describe<roadcache_replacement>(parameters);
        it.victim = C::template Call<&Replacement::Victim, const Entry*>;
        it.on_insert = C::template CallWith<&Replacement::OnInsert, Entry>;
        it.on_refresh = C::template CallWith<&Replacement::OnRefresh, Entry>;
        it.on_erase = C::template Call<&Replacement::OnErase, uint64_t>;
        it.on_request = C::template Call<&Replacement::OnRequest, uint64_t>;
        it.on_hit = C::template Call<&Replacement::OnHit, uint64_t>;
        it.on_rating = C::template Call<&Replacement::OnRating, uint64_t, double>;
    }
    return it;
}

} // namespace detail

/// Adds a Scheme, a Replacement or both to this program. Give `void` for one that is absent.
template <typename S, typename R = void>
void
Register()
{
    const auto ofScheme = detail::ParametersOf<S>();
    const auto ofReplacement = detail::ParametersOf<R>();
    const roadcache_scheme scheme = detail::DescribeScheme<S>(ofScheme);
    const roadcache_replacement replacement = detail::DescribeReplacement<R>(ofReplacement);
    const roadcache_plugin plugin{sizeof plugin, ROADCACHE_ABI_VERSION,
                                  std::is_void_v<S> ? nullptr : &scheme,
                                  std::is_void_v<R> ? nullptr : &replacement};
    Check(roadcache_plugin_register(&plugin));
}

} // namespace roadcache

/// Makes a shared library a plugin, of a Scheme and a Replacement. Give `void` for one that is
/// absent.
///
/// The parameters are copied because the loader merges the static members of classes that have the
/// same name, even across plugins.
#define ROADCACHE_PLUGIN_CLASSES(S, R)                                                             \
    static constexpr auto roadcacheOfScheme = ::roadcache::detail::ParametersOf<S>();              \
    static constexpr auto roadcacheOfReplacement = ::roadcache::detail::ParametersOf<R>();         \
    static constexpr auto roadcacheScheme =                                                        \
        ::roadcache::detail::DescribeScheme<S>(roadcacheOfScheme);                                 \
    static constexpr auto roadcacheReplacement =                                                   \
        ::roadcache::detail::DescribeReplacement<R>(roadcacheOfReplacement);                       \
    ROADCACHE_PLUGIN(std::is_void_v<S> ? nullptr : &roadcacheScheme,                               \
                     std::is_void_v<R> ? nullptr : &roadcacheReplacement)

#endif // ROADCACHE_PLUGIN_HPP
