#include "links.hpp"

#include "ns3/channel.h"
#include "ns3/mac48-address.h"
#include "ns3/node-list.h"
#include "ns3/packet.h"

#include <algorithm>
#include <array>

namespace ns3::roadcache
{
namespace
{

uint64_t
AsNumber(const Address& address)
{
    std::array<uint8_t, Address::MAX_SIZE> bytes{};
    uint64_t number = 0;
    for (uint32_t i = 0, size = address.CopyTo(bytes.data()); i < size; ++i)
    {
        number = number << 8U | bytes.at(i);
    }
    return number;
}

/// Node ids stand for MAC addresses, so the one is read off the other at no cost in airtime.
std::unordered_map<uint64_t, uint32_t>&
GetNodeIds()
{
    static std::unordered_map<uint64_t, uint32_t> ids;
    return ids;
}

} // namespace

uint32_t
GetWirePeer(const Ptr<NetDevice>& device)
{
    const auto channel = device->GetChannel();
    return channel->GetDevice(channel->GetDevice(0) == device ? 1 : 0)->GetNode()->GetId();
}

std::optional<uint32_t>
FindNode(const Address& address)
{
    const auto known = GetNodeIds().find(AsNumber(address));
    return known == GetNodeIds().end() ? std::nullopt : std::optional(known->second);
}

Links::Links(const std::vector<Ptr<NetDevice>>& devices, uint16_t wireProtocol, Receiver receiver,
             uint16_t radioProtocol)
    : m_wireProtocol(wireProtocol),
      m_radioProtocol(radioProtocol),
      m_receiver(std::move(receiver))
{
    int32_t radios = 0;
    for (const auto& device : devices)
    {
        if (device->IsPointToPoint())
        {
            m_links.push_back({device, WIRE, GetWirePeer(device)});
        }
        else
        {
            m_links.push_back({device, radios++, 0});
            GetNodeIds()[AsNumber(device->GetAddress())] = device->GetNode()->GetId();
        }
    }
}

const std::vector<Links::Link>&
Links::GetAll() const
{
    return m_links;
}

const Links::Link*
Links::Find(core::FaceRef face)
{
    if (face.kind == core::FaceKind::Peer)
    {
        return GetNeighbour(face.index).link;
    }
    const auto link = std::find_if(m_links.begin(), m_links.end(), [&](const Link& candidate) {
        return face.kind == core::FaceKind::Broadcast &&
               candidate.radio == static_cast<int32_t>(face.index);
    });
    return link == m_links.end() ? nullptr : &*link;
}

void
Links::Send(const Link& link, core::FaceRef face, Bytes frame)
{
    const bool unicast = link.radio != WIRE && face.kind == core::FaceKind::Peer;
    link.device->Send(Create<Packet>(frame.data(), frame.size()),
                      unicast ? GetNeighbour(face.index).address : link.device->GetBroadcast(),
                      link.radio == WIRE ? m_wireProtocol : m_radioProtocol);
}

void
Links::Send(core::FaceRef face, Bytes frame)
{
    if (const Link* link = Find(face))
    {
        Send(*link, face, frame);
    }
}

bool
Links::Receive(Ptr<NetDevice> device, Ptr<const Packet> packet, uint16_t protocol,
               const Address& from)
{
    const auto link = std::find_if(m_links.begin(), m_links.end(), [&](const Link& candidate) {
        return candidate.device == device;
    });
    if (link == m_links.end() ||
        protocol != (link->radio == WIRE ? m_wireProtocol : m_radioProtocol))
    {
        return false;
    }
    const auto sender = link->radio == WIRE ? link->peer : FindNode(from);
    if (!sender)
    {
        return false;
    }
    std::vector<uint8_t> frame(packet->GetSize());
    packet->CopyData(frame.data(), frame.size());
    m_receiver(*link, *sender, {frame.data(), frame.size()});
    return true;
}

const Links::Neighbour&
Links::GetNeighbour(uint32_t peer)
{
    const auto [entry, isNew] = m_neighbours.try_emplace(peer, Neighbour{nullptr, Address()});
    if (!isNew || peer >= NodeList::GetNNodes())
    {
        return entry->second;
    }
    const auto node = NodeList::GetNode(peer);
    for (const Link& link : m_links)
    {
        for (uint32_t i = 0; i < node->GetNDevices(); ++i)
        {
            const auto device = node->GetDevice(i);
            const bool isBetter = entry->second.link == nullptr || link.radio == WIRE;
            if (isBetter && device->GetChannel() == link.device->GetChannel())
            {
                entry->second = {&link, device->GetAddress()};
            }
        }
    }
    return entry->second;
}

} // namespace ns3::roadcache
