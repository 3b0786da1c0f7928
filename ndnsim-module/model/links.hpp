#pragma once

#include "core.hpp"

#include "ns3/net-device.h"
#include "ns3/node.h"

#include <functional>
#include <optional>
#include <unordered_map>
#include <vector>

namespace ns3::roadcache
{

constexpr uint16_t NDN_ETHERTYPE = 0x7777;

/// The id of the node at the other end of a point-to-point device.
uint32_t GetWirePeer(const Ptr<NetDevice>& device);

/// The id of the node that has this address on a radio of some Links.
std::optional<uint32_t> FindNode(const Address& address);

/// One node's devices, addressed as the Agent does: by a neighbour's node id or a radio's index.
class Links
{
  public:
    struct Link
    {
        Ptr<NetDevice> device;
        /// WIRE on a point-to-point link. Any shared medium counts as a radio.
        int32_t radio;
        /// The node at the other end of a wire.
        uint32_t peer;
    };

    using Receiver = std::function<void(const Link& link, uint32_t from, Bytes frame)>;

    /// `wireProtocol` is for point-to-point devices, which outside ndnSIM take only IP's numbers.
    Links(const std::vector<Ptr<NetDevice>>& devices, uint16_t wireProtocol, Receiver receiver,
          uint16_t radioProtocol = NDN_ETHERTYPE);
    Links(const Links&) = delete;
    Links& operator=(const Links&) = delete;

    const std::vector<Link>& GetAll() const;

    /// The link that a face uses: a wire if one leads to the peer, else the first shared radio.
    /// \return nullptr where there is none.
    const Link* Find(core::FaceRef face);

    /// `face` gives the address, and must be one for which Find could give `link`.
    void Send(const Link& link, core::FaceRef face, Bytes frame);
    void Send(core::FaceRef face, Bytes frame);

    /// Hands a frame from one of the devices to the receiver.
    bool Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                 const Address& from);

  private:
    struct Neighbour
    {
        const Link* link;
        Address address;
    };

    const Neighbour& GetNeighbour(uint32_t peer);

    std::vector<Link> m_links;
    uint16_t m_wireProtocol;
    uint16_t m_radioProtocol;
    Receiver m_receiver;
    std::unordered_map<uint32_t, Neighbour> m_neighbours;
};

} // namespace ns3::roadcache
