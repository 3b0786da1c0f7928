#pragma once

namespace ns3::roadcache
{

/// How a frame gets from its sender to the other radios.
enum class RadioModel
{
    Stock,   ///< ns-3's channel, which copies it to every radio.
    Exact,   ///< Only to radios that can hear it, with the results of Stock.
    Fast,    ///< As Exact, but a unicast frame only occupies the radios that it is not for.
    Fastest, ///< As Fast, and a broadcast goes to the device without ns-3's reception of it.
};

} // namespace ns3::roadcache
