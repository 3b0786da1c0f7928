// A scheme or a replacement policy as a C++17 class. roadcache-hooks.hpp lists the hooks.
//
// Derive from roadcache::Scheme or roadcache::Replacement, and give the class a NAME. Its
// constructor may take the Node or the Cache. An exception ends the run, with its what().

#ifndef ROADCACHE_PLUGIN_HPP
#define ROADCACHE_PLUGIN_HPP

#include "roadcache-hooks.hpp"

#include <algorithm>
#include <type_traits>

namespace roadcache
{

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

inline bool
Write(const std::optional<Ask>& ask, Ask* out) noexcept
{
    *out = ask.value_or(Ask{});
    return ask.has_value();
}

/// For a hook that is not overridden. It is called once, so that a class is made at the same moment
/// whichever hooks it has.
template <typename... Rest>
uint64_t
PassOn(void* /*state*/, const roadcache_node* node, const Packet* packet, Rest... /*rest*/) noexcept
{
    node->retire(node);
    return packet->field;
}

/// A method that T does not override keeps the type that it has in Scheme.
template <typename Own, typename Inherited>
constexpr bool
Overrides(Own /*own*/, Inherited /*inherited*/)
{
    return !std::is_same_v<Own, Inherited>;
}

template <typename T>
constexpr auto
FiguresOf()
{
    return std::conditional_t<std::is_void_v<T>, Scheme, T>::FIGURES;
}

template <typename T>
constexpr auto
ParametersOf()
{
    return std::conditional_t<std::is_void_v<T>, Described, T>::PARAMETERS;
}

/// The callbacks by which nodes cooperate, each only if T has the hook.
template <typename T, typename C>
constexpr void
DescribeCooperation(roadcache_scheme& it)
{
    using Raw = const roadcache_node*;
    if constexpr (Overrides(&T::OnMiss, &Scheme::OnMiss))
    {
        it.on_miss = [](void* state, Raw node, const Packet* interest, Ask* ask) {
            return Write(C::template CallWith<&Scheme::OnMiss>(state, node, interest), ask);
        };
    }
    if constexpr (Overrides(&T::OnFailure, &Scheme::OnFailure))
    {
        it.on_failure = [](void* state, Raw node, const Packet* interest, uint32_t peer,
                           bool timedOut, Ask* ask) {
            return Write(C::template CallWith<&Scheme::OnFailure>(state, node, interest,
                                                                  Somebody(peer), timedOut),
                         ask);
        };
    }
    if constexpr (Overrides(&T::OnPush, &Scheme::OnPush))
    {
        it.on_push = C::template CallWith<&Scheme::OnPush, Packet>;
    }
    if constexpr (Overrides(&T::OnOverhear, &Scheme::OnOverhear))
    {
        it.on_overhear = C::template CallWith<&Scheme::OnOverhear, Packet, uint32_t>;
    }
    if constexpr (Overrides(&T::OnReceive, &Scheme::OnReceive))
    {
        it.on_receive = [](void* state, Raw node, const Packet* data) {
            return C::template CallWith<&Scheme::OnReceive>(state, node, data)
                .value_or(ROADCACHE_NOBODY);
        };
    }
    if constexpr (Overrides(&T::OnMessage, &Scheme::OnMessage))
    {
        it.on_message = [](void* state, Raw node, uint32_t from, const uint8_t* data, size_t size) {
            return C::template Call<&Scheme::OnMessage>(state, node, from, ByteView(data, size));
        };
    }
    if constexpr (Overrides(&T::OnTimer, &Scheme::OnTimer))
    {
        it.on_timer = C::template Call<&Scheme::OnTimer, uint64_t>;
    }
    if constexpr (Overrides(&T::ClusterHead, &Scheme::ClusterHead))
    {
        it.cluster_head = [](void* state, Raw node) {
            return C::template Call<&Scheme::ClusterHead>(state, node).value_or(ROADCACHE_NOBODY);
        };
    }
}

/// roadcache reports what is no time, which is what an exception leaves.
template <typename T>
double
ProtectOwn(const double* parameters) noexcept
{
    try
    {
        return T::ProtectOwn(parameters);
    }
    catch (...)
    {
        return std::numeric_limits<double>::quiet_NaN();
    }
}

template <typename T, size_t Count, size_t Figures>
constexpr roadcache_scheme
DescribeScheme([[maybe_unused]] const std::array<Parameter, Count>& parameters,
               [[maybe_unused]] const std::array<const char*, Figures>& figures)
{
    roadcache_scheme it{};
    if constexpr (!std::is_void_v<T>)
    {
        using C = Callbacks<T, Scheme, Node, roadcache_node>;
        it = C::template Describe<roadcache_scheme>(parameters);
        it.replacement = T::REPLACEMENT;
        it.needs_positions = T::NEEDS_POSITIONS;
        it.figures = figures.data();
        it.figure_count = Figures;
        it.cooperates = T::COOPERATES;
        it.silent_rsus = T::SILENT_RSUS;
        it.ignores_names = !T::READS_NAMES;
        it.protect_own = ProtectOwn<T>;
        it.admit = C::template CallWith<&Scheme::Admit, Packet>;
        it.on_interest = Overrides(&T::OnInterest, &Scheme::OnInterest)
                             ? C::template CallWith<&Scheme::OnInterest, Packet>
                             : PassOn<>;
        it.on_answer = Overrides(&T::OnAnswer, &Scheme::OnAnswer)
                           ? C::template CallWith<&Scheme::OnAnswer, Packet, bool>
                           : PassOn<bool>;
        it.on_data = Overrides(&T::OnData, &Scheme::OnData)
                         ? C::template CallWith<&Scheme::OnData, Packet, bool>
                         : PassOn<bool>;
        if constexpr (Overrides(&T::OnErase, &Scheme::OnErase))
        {
            it.on_erase = C::template Call<&Scheme::OnErase, uint64_t>;
        }
        DescribeCooperation<T, C>(it);
        if constexpr (Overrides(&T::OnBeacon, &Scheme::OnBeacon))
        {
            it.write_beacon = WriteBeacon;
            it.on_beacon = C::template CallWith<&Scheme::OnBeacon, Neighbour>;
        }
        else if constexpr (Overrides(&T::WriteBeacon, &Scheme::WriteBeacon))
        {
            it.write_beacon = WriteBeacon;
            it.on_beacon = [](void* /*state*/, const roadcache_node* node,
                              const Neighbour* /*from*/) { node->retire(node); };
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
    const auto figures = detail::FiguresOf<S>();
    const roadcache_scheme scheme = detail::DescribeScheme<S>(ofScheme, figures);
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
/// The arrays are copied because the loader merges the static members of classes that have the
/// same name, even across plugins.
#define ROADCACHE_PLUGIN_CLASSES(S, R)                                                             \
    static constexpr auto roadcacheOfScheme = ::roadcache::detail::ParametersOf<S>();              \
    static constexpr auto roadcacheOfReplacement = ::roadcache::detail::ParametersOf<R>();         \
    static constexpr auto roadcacheFigures = ::roadcache::detail::FiguresOf<S>();                  \
    static constexpr auto roadcacheScheme =                                                        \
        ::roadcache::detail::DescribeScheme<S>(roadcacheOfScheme, roadcacheFigures);               \
    static constexpr auto roadcacheReplacement =                                                   \
        ::roadcache::detail::DescribeReplacement<R>(roadcacheOfReplacement);                       \
    ROADCACHE_PLUGIN(std::is_void_v<S> ? nullptr : &roadcacheScheme,                               \
                     std::is_void_v<R> ? nullptr : &roadcacheReplacement)

#endif // ROADCACHE_PLUGIN_HPP
