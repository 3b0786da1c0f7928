#pragma once

#include "../model/radio/radio-model.hpp"

#include "ns3/net-device.h"
#include "ns3/node.h"
#include "ns3/nstime.h"

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

namespace ns3::roadcache
{

struct RadioSpec
{
    enum class Standard
    {
        P, ///< 802.11p: 10 MHz, 3 to 27 Mb/s.
        N, ///< The non-HT OFDM mode of 802.11n: 20 MHz, 6 to 54 Mb/s, no aggregation.
    } standard = Standard::P;

    /// For unicast and broadcast alike.
    double rateMbps = 6;

    enum class Loss
    {
        Range,
        LogDistance,
        Nakagami,
    } loss = Loss::Range;

    enum class Link
    {
        Longer,  ///< Two nodes are linked within the larger of their ranges.
        Sender,  ///< A frame reaches its sender's range.
        Shorter, ///< Two nodes are linked within the smaller of their ranges.
    } link = Link::Longer;

    RadioModel model = RadioModel::Exact;
};

/// One channel of ad hoc Wi-Fi devices. The devices work on after this object is gone.
class RadioNetwork
{
  public:
    /// \throws std::invalid_argument if the standard has no such rate.
    explicit RadioNetwork(const RadioSpec& spec);
    RadioNetwork(RadioNetwork&&) noexcept;
    RadioNetwork& operator=(RadioNetwork&&) noexcept;
    ~RadioNetwork();

    /// Gives the node a device, whose random streams follow from the node's id and the standard.
    /// \throws std::invalid_argument unless the range is positive and finite, and the node has a
    /// constant-velocity or constant-position mobility model and is new to this network.
    Ptr<NetDevice> Install(Ptr<Node> node, double rangeM);

    /// Makes the device receive every frame in full in Fast and Fastest, as it does in Exact.
    static void Overhear(const Ptr<NetDevice>& device);

    /// Captures on all devices installed so far, to `<prefix>-<node>-<device>.pcap`.
    void EnablePcap(const std::string& prefix);

    /// Reports each 802.11 transmission, ACKs and retries included.
    /// \throws std::logic_error after the first Install, since the count would be short.
    void OnTransmit(std::function<void(uint32_t nodeId)> callback);

    /// In place of OnTransmit: the same, with the time that the frame is on the air.
    void OnAirtime(std::function<void(uint32_t nodeId, const Time& duration)> callback);

  private:
    struct Parts;
    std::unique_ptr<Parts> m_parts;
};

} // namespace ns3::roadcache
