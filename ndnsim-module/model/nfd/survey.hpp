#pragma once

// What can be told of a node of someone's script by looking at it.

#include "cache-agent.hpp"
#include "packets.hpp"

#include "ns3/net-device.h"
#include "ns3/node.h"

#include <string>
#include <vector>

namespace ns3::roadcache::survey
{

/// Whether the object is of the type of this name, or of one derived from it. The type's module
/// need not be linked.
bool IsA(const Ptr<Object>& object, const char* type);

/// The devices that NDN faces use. Where a face does not tell its device, or the node has no face
/// yet, that is every device with a channel.
std::vector<Ptr<NetDevice>> GetDevices(const Ptr<Node>& node);

/// An 802.11 device's "Mac" or "Phy", of which a WaveNetDevice has several. Other devices have
/// none.
std::vector<Ptr<Object>> GetWifiParts(const Ptr<NetDevice>& device, const std::string& part);

/// Whether the node answers with a Nack a broadcast Interest that it cannot forward.
bool NacksAsBystander(const Ptr<Node>& node);

/// A node with no radio is a router. One with a radio is an RSU if its mobility model cannot move,
/// or if it has a wire and stands still, and otherwise a vehicle.
core::Role GetRole(const Ptr<Node>& node, const std::vector<Ptr<NetDevice>>& devices);

/// The MaxRange of the channel's RangePropagationLossModel, or 0 where it has none.
double GetRangeM(const Ptr<NetDevice>& device);

/// The prefixes that the node's own apps have registered.
std::vector<Name> GetProducedPrefixes(const Ptr<Node>& node);

/// Whether the node has an ndnSIM producer, started or not.
bool HasProducer(const Ptr<Node>& node);

} // namespace ns3::roadcache::survey
