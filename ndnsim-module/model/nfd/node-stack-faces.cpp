// The packets of a script's own faces, shown to the Agent before and after NFD handles them.

#include "node-stack.hpp"
#include "reveal.hpp"

namespace ns3::roadcache
{

/// The forwarder is connected to each face first, and has no signal for a packet's arrival.
struct InterestSlots
{
    friend auto Member(InterestSlots);
};

struct DataSlots
{
    friend auto Member(DataSlots);
};

template struct Reveal<InterestSlots,
                       &decltype(::nfd::face::LinkService::afterReceiveInterest)::m_slots>;
template struct Reveal<DataSlots, &decltype(::nfd::face::LinkService::afterReceiveData)::m_slots>;

void
NodeStack::Follow(const Face& face)
{
    if (m_faces)
    {
        // Our own faces see to the rest.
        if (IsApp(face))
        {
            face.afterReceiveInterest.connect([this](auto&&...) { Drain(); });
            face.afterReceiveData.connect([this](auto&&...) { Drain(); });
        }
        return;
    }
    const auto begin = [this, &face](const auto& packet) {
        if (!IsApp(face) && !IsManagement(packet.getName()))
        {
            const core::Heard heard = m_options.script->recall(m_nodeId, AsBytes(packet));
            Begin({heard.from, heard.radio, std::nullopt}, AsBytes(heard.frame));
        }
    };
    ConnectFirst<InterestSlots>(
        face.afterReceiveInterest, [this, begin](const Interest& interest, auto /*endpoint*/) {
            begin(interest);
            auto& store = m_forwarder.getCs();
            m_isMuted = m_reception.goes_on && !m_reception.may_answer && store.shouldServe();
            store.enableServe(store.shouldServe() && !m_isMuted);
        });
    face.afterReceiveInterest.connect([this](const Interest& interest, auto /*endpoint*/) {
        if (std::exchange(m_isMuted, false))
        {
            m_forwarder.getCs().enableServe(true);
        }
        End();
        m_lookups->AfterInterest(interest);
    });
    ConnectFirst<DataSlots>(face.afterReceiveData, [this, begin, &face](const Data& data,
                                                                        auto /*endpoint*/) {
        if (!IsApp(face) && Overhears() && m_forwarder.getPit().findAllDataMatches(data).empty())
        {
            // NFD then handles it as unsolicited, with no second word to the scheme.
            m_lookups->OnUnsolicited(m_options.script->recall(m_nodeId, AsBytes(data)));
            Expect(data, false);
            m_passing->isSecondAnswer = true;
            return;
        }
        begin(data);
        Expect(data, false);
    });
    face.afterReceiveData.connect([this](const Data& data, auto /*endpoint*/) {
        Conclude(data);
        End();
        Drain();
    });
}

void
NodeStack::Expect(const Data& data, bool isAsked)
{
    const auto entries = m_forwarder.getPit().findAllDataMatches(data);
    m_passing = Passing{&data, isAsked || !entries.empty()};
    // Several faces on one device each bring it, and a scheme must not get to choose twice.
    m_passing->isSecondAnswer = !isAsked && !entries.empty() &&
                                std::all_of(entries.begin(), entries.end(), [](const auto& entry) {
                                    return entry->isSatisfied && !entry->hasInRecords();
                                });
    if (m_watch)
    {
        m_watch->Expect(data);
    }
}

void
NodeStack::ShowData(const Data& data)
{
    const bool isNew = m_watch && m_watch->Settle();
    if (!m_passing || m_passing->isShown || IsManagement(data.getName()))
    {
        return;
    }
    if (isNew)
    {
        // NFD keeps two Data of one name that differ in content, and the second is an insertion.
        m_port->erase(m_network, core::key_of(AsBytes(data.getName())));
        Advance();
        m_port->on_data(m_network, AsBytes(data), m_passing->isSolicited);
        NoteOnward(data);
        m_options.onInsert(data);
    }
    else if (m_passing->isSolicited && !m_passing->isSecondAnswer)
    {
        Advance();
        m_port->pass_data(m_network, AsBytes(data));
        NoteOnward(data);
    }
}

void
NodeStack::Conclude(const Data& data)
{
    ShowData(data);
    if (m_passing && m_passing->isShown)
    {
        m_lookups->AfterData(data);
    }
    m_passing.reset();
}

void
NodeStack::NoteOnward(const Data& data)
{
    if (m_lookups)
    {
        m_options.script->keep_onward(*m_port, AsBytes(data.getName()));
    }
    if (IsPassing(data))
    {
        m_passing->isShown = true;
    }
}

} // namespace ns3::roadcache
