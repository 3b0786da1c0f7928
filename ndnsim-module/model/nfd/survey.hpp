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

/// The devices that have an NDN face. \throws std::runtime_error for a face of another kind.
std::vector<Ptr<NetDevice>> GetDevices(const Ptr<Node>& node);

/// A node with no radio is a router. One with a radio is an RSU if its mobility model cannot move,
/// or if it has a wire and stands still, and otherwise a vehicle.
core::Role GetRole(const Ptr<Node>& node, const std::vector<Ptr<NetDevice>>& devices);

/// The MaxRange of the channel's RangePropagationLossModel, or 0 where it has none.
double GetRangeM(const Ptr<NetDevice>& device);

/// The prefixes that the node's own apps have registered.
std::vector<Name> GetProducedPrefixes(const Ptr<Node>& node);

/// Whether the node has an ndnSIM producer, started or not.
bool HasProducer(const Ptr<Node>& node);

/// Our name for the node's present cache policy. \throws std::runtime_error if we have none.
std::string GetNfdPolicy(const Ptr<Node>& node);

} // namespace ns3::roadcache::survey
