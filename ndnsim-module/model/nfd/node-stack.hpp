#pragma once

#include "faces.hpp"
#include "lookups.hpp"
#include "packets.hpp"
#include "store-watch.hpp"

#include "ns3/mobility-model.h"
#include "ns3/ndnSIM/NFD/daemon/fw/forwarder.hpp"

#include <functional>
#include <optional>
#include <vector>

namespace ns3::roadcache
{

class StorePolicy;

core::Pose GetPose(const Ptr<MobilityModel>& mobility);

/// Joins one node's NFD to its Agent: NFD's hooks go in, and the Agent's actions come out.
///
/// Either the Agent forwards, by Faces and Strategy, or the script does, and Lookups works beside
/// it. Either the Agent's policy rules the store, by StorePolicy, or StoreWatch follows the
/// script's.
class NodeStack
{
  public:
    struct Options
    {
        /// Null for the plan of a scenario. A script's requests are counted at its apps' faces.
        core::Script* script = nullptr;
        /// Interests go where the Agent says, by our strategy and a face for each neighbour.
        bool forwards = true;
        /// The Agent forwards by the script's routes.
        bool followsFib = false;
        /// Where the script forwards: the scheme may first ask a neighbour's cache.
        bool steers = false;
        /// Where the script forwards: link fields lengthen its frames.
        bool paysForFields = false;
        /// Where the script forwards: it keeps its cache policy too.
        bool watches = false;
        /// Where set, the one face to the node's producers. Otherwise the FIB finds them.
        Face* producer = nullptr;
        std::function<void(const Interest&, const Data&)> onHit = [](auto&&...) {};
        std::function<void(const Interest&)> onMiss = [](auto&&...) {};
        std::function<void(const Data&)> onInsert = [](auto&&...) {};
        std::function<void(const Data&)> onEvict = [](auto&&...) {};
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

    uint32_t GetNodeId() const
    {
        return m_nodeId;
    }

    core::Port& GetPort()
    {
        return *m_port;
    }

    core::Network& GetNetwork()
    {
        return m_network;
    }

    ::nfd::Forwarder& GetForwarder()
    {
        return m_forwarder;
    }

    /// \return nullptr for a face that has gone.
    Face* GetFace(::nfd::FaceId id)
    {
        return m_l3.getFaceTable().get(id);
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

    bool Overhears()
    {
        return m_port->overhears(m_network);
    }

    /// Carries out the Agent's actions, and sets its timer.
    void Drain();

    /// Gives the Agent a frame. What NFD handles until End came in it.
    void Begin(const Hop& hop, Bytes frame);
    void End();

    /// Gives the Agent a frame, and NFD the packet in it, on the face that `getFace` returns.
    void Receive(const Hop& hop, bool isBroadcast, Bytes frame,
                 const std::function<Face&()>& getFace);

    /// Where the script forwards, these enclose the handling of each Data. `isAsked` says that a
    /// neighbour's lookup waits for it.
    void Expect(const Data& data, bool isAsked);
    void Conclude(const Data& data);

    /// Calls `deliver`, during which the Content Store answers only if `mayAnswer`.
    void WithStore(bool mayAnswer, const std::function<void()>& deliver);

    void OnHit(const Interest& interest, const Data& data);
    void TellMiss(const Interest& interest, bool looked, core::Outlet outlet);

    /// A Data has entered the Content Store, or has renewed its entry there.
    core::Verdict Offer(const Data& data, bool isSolicited);
    void Publish(const Data& data);
    void ClearStore();
    /// \return nullptr if the Content Store has no such Data.
    const Data* FindStored(uint64_t key) const;

    /// Takes in what the script has done to the store by itself. \return false if it has put
    /// another policy in the place of ours.
    bool CheckStore();

    Face* FindProducer(const Name& name);

  private:
    /// The Data that NFD is handling for the script's faces.
    struct Passing
    {
        const Data* data;
        bool isSolicited;
        bool isSecondAnswer = false;
        /// The Agent has seen it.
        bool isShown = false;
    };

    bool IsPassing(const Data& data) const
    {
        return m_passing && m_passing->data == &data;
    }

    /// \return nullptr where the script's policy rules the store.
    StorePolicy* GetPolicy() const;
    void AdoptStore();
    void AdoptPit();
    void Follow(const Face& face);
    void ShowData(const Data& data);
    void NoteOnward(const Data& data);
    void NoteRequest(const Interest& interest, bool isAnswered);
    void OnMiss(const Interest& interest);
    void OnSatisfied(const ::nfd::pit::Entry& entry, const Face& ingress, const Data& data);
    void OnTimer();

    core::Outlet FindOutlet(const Interest& interest, const Face& ingress);
    Face* FindNextHop(const Name& name, const Face& ingress);
    void CarryOut(const core::Action& action);
    void Steer(const core::Action& action);

    core::Network& m_network;
    rust::Box<core::Port> m_port;
    Options m_options;
    uint32_t m_nodeId;
    Ptr<MobilityModel> m_mobility;
    ndn::L3Protocol& m_l3;
    ::nfd::Forwarder& m_forwarder;
    /// One of these two.
    std::optional<Faces> m_faces;
    std::optional<Lookups> m_lookups;
    std::optional<StoreWatch> m_watch;

    core::Reception m_reception{};
    std::optional<Passing> m_passing;
    core::Outlet m_outlet = core::Outlet::Network;
    bool m_isBroadcast = false;
    bool m_isPublishing = false;
    /// The store would answer, but may not answer the Interest being handled.
    bool m_isMuted = false;
    /// The earliest timer event that is scheduled, or -1.
    int64_t m_alarmNs = -1;
};

} // namespace ns3::roadcache
