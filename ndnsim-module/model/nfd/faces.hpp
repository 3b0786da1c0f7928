#pragma once

#include "../links.hpp"
#include "packets.hpp"

#include "ns3/ndnSIM/NFD/daemon/face/lp-reassembler.hpp"
#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"

#include <unordered_map>
#include <vector>

namespace ns3::roadcache
{

class NodeStack;

/// One node's faces: one for each device and, under our strategy, one for each radio neighbour.
///
/// They replace ndnSIM's own faces on the same devices, and inherit their routes.
class Faces
{
  public:
    Faces(NodeStack& stack, ndn::L3Protocol& l3, const std::vector<Ptr<NetDevice>>& devices);
    Faces(const Faces&) = delete;
    Faces& operator=(const Faces&) = delete;

    Links& GetLinks();

    /// \return nullptr where no link leads there.
    Face* Get(core::FaceRef ref);

    /// Whether an Interest from `ingress` may go out of `egress` by the script's routes. As in
    /// ndnSIM, it leaves by the radio that it came on only if the script made that face ad hoc.
    bool MayRelay(const Face& ingress, const Face& egress);

  private:
    struct Device
    {
        Face* face;
        bool relaysOnSameRadio;
        /// ndnSIM never unregisters its receive handler, so the face must outlive the device.
        std::shared_ptr<Face> replaced;
    };

    void AddDevice(const Links::Link& link);
    void Inherit(Face& old, const std::shared_ptr<Face>& face);
    Device& GetDevice(const Links::Link& link);
    bool OnAnyFrame(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
                    const Address& from, const Address& to, NetDevice::PacketType type);
    void OnFrame(const Links::Link& link, uint32_t from, Bytes frame);

    NodeStack& m_stack;
    ndn::L3Protocol& m_l3;
    Links m_links;
    uint32_t m_nodeCount;
    /// For a face to each node, filled in turn. NFD sends a Data to those who wait in the order of
    /// their faces' addresses, so faces from the heap would let the allocator decide results.
    std::shared_ptr<void> m_room;
    /// In the order of the links.
    std::vector<Device> m_devices;
    std::unordered_map<uint32_t, Face*> m_neighbours;
    ::nfd::face::LpReassembler m_reassembler{{}};
    bool m_isBroadcast = false;
};

} // namespace ns3::roadcache
