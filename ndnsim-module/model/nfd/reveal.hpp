#pragma once

// Where ns-3 and NFD have no hook, a private member serves. Each use says what is missing.

#include <iterator>
#include <utility>

namespace ns3::roadcache
{

/// An explicit instantiation may name a private member. This one defines `Member(Tag)`, which the
/// tag declares as its friend, to give it.
template <typename Tag, auto MEMBER>
struct Reveal
{
    friend auto Member(Tag /*tag*/)
    {
        return MEMBER;
    }
};

/// Connects a handler ahead of those that the signal has. `Slots` reveals the signal's list.
template <typename Slots, typename Signal>
auto
ConnectFirst(Signal& signal, typename Signal::Handler handler)
{
    auto connection = signal.connect(std::move(handler));
    auto& slots = signal.*Member(Slots{});
    slots.splice(slots.begin(), slots, std::prev(slots.end()));
    return connection;
}

} // namespace ns3::roadcache
