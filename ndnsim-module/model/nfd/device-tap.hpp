#pragma once

#include "../links.hpp"
#include "frames.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace ns3::roadcache
{

/// Whether frames can be made longer after a transport has given them to this device.
bool CanLengthenFrames(const Ptr<NetDevice>& device);

/// Sits at one node's devices, under the script's transports. It counts and stamps the frames that
/// they send, and takes the stamps off before they receive. The Agent's own frames pass here too,
/// under a protocol number that those transports ignore.
class DeviceTap
{
  public:
    /// For the Agent's own frames and those that it overhears, whole.
    using Receiver = std::function<void(const Hop& hop, Bytes frame)>;

    /// Without `pays` every frame keeps its length.
    DeviceTap(core::Script& script, const Ptr<Node>& node,
              const std::vector<Ptr<NetDevice>>& devices, bool pays, bool overhears,
              Receiver receiver);
    DeviceTap(const DeviceTap&) = delete;
    DeviceTap& operator=(const DeviceTap&) = delete;

    void Send(core::FaceRef face, Bytes frame);

    /// Whether the last frame was for another node, and so has been given to the receiver.
    bool HasOverheard() const
    {
        return m_to.has_value();
    }

  private:
    static void OnSend(DeviceTap* tap, const Links::Link* link, Ptr<const Packet> packet);
    void OnReceive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                   const Address& from, const Address& to, NetDevice::PacketType type);
    void OnFrame(const Links::Link& link, uint32_t from, Bytes frame);
    void Overhear(const Hop& hop, Bytes frame);

    core::Script& m_script;
    uint32_t m_nodeId;
    bool m_pays;
    bool m_overhears;
    Receiver m_receiver;
    Links m_links;
    Joiner m_joiner;
    bool m_isSendingOwn = false;
    /// A frame comes to the promiscuous handlers and to the others, in the device's own order.
    Ptr<const Packet> m_lastReceived;
    /// Of the frame being received, unless it is one of the Agent's own.
    std::optional<core::Stamp> m_stamp;
    /// Its addressee, if this node overhears it.
    std::optional<uint32_t> m_to;
};

} // namespace ns3::roadcache
