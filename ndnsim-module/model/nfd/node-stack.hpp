#pragma once

#include "faces.hpp"
#include "packets.hpp"

#include "ns3/mobility-model.h"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"

#include <functional>
#include <vector>

namespace ns3::roadcache
{

class StorePolicy;

core::Pose GetPose(const Ptr<MobilityModel>& mobility);

/// Joins one node's NFD to its Agent: NFD's hooks go in, and the Agent's actions come out.
class NodeStack
{
  public:
    struct Options
    {
        /// Interests go where the Agent says, by our strategy and a face for each neighbour.
        bool steers = true;
        /// The Agent forwards by the script's routes.
        bool followsFib = false;
        /// The apps are the script's, so their requests are counted at their faces.
        bool observesApps = false;
        /// Where set, the one face to the node's producers. Otherwise the FIB finds them.
        Face* producer = nullptr;
        std::function<void(const Interest&, const Data&)> onHit;
        std::function<void(const Interest&)> onMiss;
        std::function<void(const Data&)> onInsert;
        std::function<void(const Data&)> onEvict;
    };

    /// It must last as long as the simulation runs.
    NodeStack(const Ptr<Node>& node, core::Network& network,
              const std::vector<Ptr<NetDevice>>& devices, Options options);
    NodeStack(const NodeStack&) = delete;
    NodeStack& operator=(const NodeStack&) = delete;

    const Options& GetOptions() const
    {
        return m_options;
    }

    core::Port& GetPort()
    {
        return *m_port;
    }

    core::Network& GetNetwork()
    {
        return m_network;
    }

    /// Of the frame being handled.
    const core::Reception& GetReception() const
    {
        return m_reception;
    }

    bool IsHandlingBroadcast() const
    {
        return m_isBroadcast;
    }

    bool IsHandlingPush() const
    {
        return m_reception.is_push;
    }

    /// Whether the Interest being handled has nowhere to go.
    bool IsDeadEnd() const
    {
        return m_outlet == core::Outlet::Nowhere;
    }

    /// Tells the Agent the time and its position. \return whether the node has an Agent now.
    bool Advance();

    /// Carries out the Agent's actions, and sets its timer.
    void Drain();

    /// Gives the Agent a frame, and NFD the packet in it, on the face that `getFace` returns.
    void Receive(uint32_t from, int32_t radio, bool isBroadcast, Bytes frame,
                 const std::function<Face&()>& getFace);

    /// Calls `deliver`, during which the Content Store answers only if `mayAnswer`.
    void WithStore(bool mayAnswer, const std::function<void()>& deliver);

    /// A Data has entered the Content Store.
    core::Verdict Offer(const Data& data, bool isSolicited);
    void Publish(const Data& data);
    void ClearStore();

  private:
    void AdoptStore();
    void AdoptPit();
    void OnHit(const Interest& interest, const Data& data);
    void OnMiss(const Interest& interest);
    void OnSatisfied(const ::nfd::pit::Entry& entry, const Face& ingress, const Data& data);
    void OnTimer();

    core::Outlet FindOutlet(const Interest& interest, const Face& ingress);
    Face* FindProducer(const Name& name);
    Face* FindNextHop(const Name& name, const Face& ingress);
    void Steer(const core::Action& action);

    core::Network& m_network;
    rust::Box<core::Port> m_port;
    Options m_options;
    uint32_t m_nodeId;
    Ptr<MobilityModel> m_mobility;
    ndn::L3Protocol& m_l3;
    ::nfd::Forwarder& m_forwarder;
    StorePolicy* m_policy = nullptr;
    Faces m_faces;

    core::Reception m_reception{};
    core::Outlet m_outlet = core::Outlet::Network;
    bool m_isBroadcast = false;
    bool m_isPublishing = false;
    /// The earliest timer event that is scheduled, or -1.
    int64_t m_alarmNs = -1;
};

} // namespace ns3::roadcache
