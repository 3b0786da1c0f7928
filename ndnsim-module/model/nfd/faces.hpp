#pragma once

#include "../links.hpp"
#include "frames.hpp"

#include "ns3/ndnSIM/model/ndn-l3-protocol.hpp"

#include <unordered_map>
#include <unordered_set>
#include <vector>

namespace ns3::roadcache
{

class NodeStack;

/// The faces of a node whose Agent forwards: one for each device and one for each radio neighbour.
///
/// A script's own faces on those devices stay in the table, and receive nothing.
class Faces
{
  public:
    Faces(NodeStack& stack, ndn::L3Protocol& l3, const std::vector<Ptr<NetDevice>>& devices);
    Faces(const Faces&) = delete;
    Faces& operator=(const Faces&) = delete;

    Links& GetLinks();

    /// \return nullptr where no link leads there.
    Face* Get(core::FaceRef ref);

    /// Our face in the place of `hop`, a next hop of the script's, or nullptr if an Interest from
    /// `ingress` may not take it. As in ndnSIM, it leaves by the device that it came on only if the
    /// script made that face ad hoc.
    Face* FindRelay(const Face& ingress, const Face& hop);

  private:
    void AddDevice(const Links::Link& link);
    Face* GetDevice(const Links::Link& link);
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
    std::vector<Face*> m_devices;
    std::unordered_map<uint32_t, Face*> m_neighbours;
    Joiner m_joiner;
    /// Of the frame being received. A neighbour that keeps the script's faces sends its fields so.
    core::Stamp m_stamp{};
    /// The neighbours whose packet under way began with a stamp.
    std::unordered_set<uint32_t> m_stampers;
    /// The addressee of the frame being received, if that is another node.
    std::optional<uint32_t> m_to;
    bool m_isBroadcast = false;
};

} // namespace ns3::roadcache
