// A little simulator that hosts Agents: three platoons of four cars pass an RSU, which has a wire
// to the origin. Links lose nothing and take a fixed time. A real host puts its own radios here.
//
//   c++ -std=c++17 host.cpp $(pkg-config --cflags --libs roadcache) -o host
//   ./host [POLICY [PLUGIN]]

#include <roadcache.hpp>

#include <cmath>
#include <functional>
#include <iostream>
#include <map>
#include <set>

namespace
{

constexpr uint32_t ORIGIN = 0;
constexpr uint32_t RSU = 1;
constexpr uint32_t CARS = 12;
constexpr double RANGE_M = 400;
constexpr double RADIO_S = 0.002;
constexpr double WIRE_S = 0.02;
constexpr double DURATION_S = 30;

class Road
{
  public:
    explicit Road(const std::string& policy)
    {
        const char* prefix = "/videos";
        auto common = roadcache::Sized<roadcache_agent_config>();
        common.policy = policy.c_str();
        common.seed = 1;
        common.forwarding = ROADCACHE_FORWARDING_ROUTED;
        common.range_m = RANGE_M;

        auto origin = common;
        origin.role = ROADCACHE_ROLE_ROUTER;
        origin.prefixes = &prefix;
        origin.prefix_count = 1;
        origin.wired = &RSU;
        origin.wired_count = 1;
        Add(origin, {0, 1e5, 0, 0});

        auto rsu = common;
        rsu.role = ROADCACHE_ROLE_RSU;
        rsu.capacity = 50;
        rsu.wired = &ORIGIN;
        rsu.wired_count = 1;
        Add(rsu, {300, 10, 0, 0}).SetRoute(0, prefix, ORIGIN);

        auto car = common;
        car.role = ROADCACHE_ROLE_VEHICLE;
        car.capacity = 20;
        for (uint32_t index = 0; index < CARS; ++index)
        {
            const uint32_t platoon = index / 4;
            Add(car, {100.0 * platoon + 10.0 * (index % 4), 0, 10, 0}).SetRoute(0, prefix, RSU);
            RequestAt(1 + 0.04 * index, RSU + 1 + index);
        }
    }

    void Run()
    {
        for (uint32_t id = 0; id < m_nodes.size(); ++id)
        {
            CarryOut(id);
        }
        while (!m_events.empty() && m_events.begin()->first < DURATION_S + 2)
        {
            const auto event = m_events.extract(m_events.begin());
            m_nowS = event.key();
            event.mapped().act(m_nodes[event.mapped().id].agent);
            CarryOut(event.mapped().id);
        }
    }

    void Print()
    {
        std::set<uint32_t> heads;
        uint64_t insertions = 0;
        for (Node& node : m_nodes)
        {
            heads.insert(node.agent.Report().cluster_head);
            insertions += node.agent.Report().insertions;
        }
        heads.erase(ROADCACHE_NOBODY);
        std::cout << "requests " << m_requests << "\nsatisfied " << m_satisfied << "\nfrom_cache "
                  << m_fromCache << "\ninsertions " << insertions << "\nclusters " << heads.size()
                  << '\n';
    }

  private:
    using Act = std::function<void(roadcache::Agent&)>;

    struct Event
    {
        uint32_t id;
        Act act;
    };

    struct Node
    {
        roadcache::Agent agent;
        roadcache_motion start;
        /// The deadline for which a wake-up is scheduled.
        double alarmS;
        std::multiset<std::string> awaited;
    };

    /// An Agent keeps its course until SetMotion gives it another.
    roadcache::Agent& Add(roadcache_agent_config config, const roadcache_motion& motion)
    {
        config.id = static_cast<uint32_t>(m_nodes.size());
        m_nodes.push_back({roadcache::Agent(config, 0, motion), motion, -1, {}});
        return m_nodes.back().agent;
    }

    void Schedule(double atS, uint32_t id, Act act)
    {
        m_events.emplace(atS, Event{id, std::move(act)});
    }

    void RequestAt(double atS, uint32_t id)
    {
        Schedule(atS, id, [this, id](roadcache::Agent& agent) {
            const std::string name = "/videos/" + std::to_string(m_demand.Draw());
            agent.Request(m_nowS, name, 2);
            m_nodes[id].awaited.insert(name);
            ++m_requests;
            if (m_nowS + 0.5 < DURATION_S)
            {
                RequestAt(m_nowS + 0.5, id);
            }
        });
    }

    /// After each event: what the Agent wants done, and when it wants to be woken.
    void CarryOut(uint32_t id)
    {
        Node& node = m_nodes[id];
        while (const roadcache_action* action = node.agent.Poll())
        {
            switch (action->kind)
            {
            case ROADCACHE_ACTION_KIND_SEND:
                if (id == ORIGIN || action->to == ORIGIN)
                {
                    Send(id, action->to, *action);
                    break;
                }
                [[fallthrough]];
            case ROADCACHE_ACTION_KIND_BROADCAST:
                for (uint32_t to = RSU; to < m_nodes.size(); ++to)
                {
                    Send(id, to, *action);
                }
                break;
            case ROADCACHE_ACTION_KIND_PRODUCE:
                node.agent.Answer(m_nowS, action->name, 1000);
                break;
            case ROADCACHE_ACTION_KIND_DELIVER: {
                const size_t waiting = node.awaited.erase(action->name);
                m_satisfied += waiting;
                m_fromCache += action->from_cache ? waiting : 0;
                break;
            }
            case ROADCACHE_ACTION_KIND_REFUSE:
                node.awaited.erase(action->name);
                break;
            }
        }
        if (const double dueS = node.agent.Deadline(); dueS != node.alarmS && std::isfinite(dueS))
        {
            node.alarmS = dueS;
            Schedule(dueS, id, [this](roadcache::Agent& agent) { agent.Advance(m_nowS); });
        }
    }

    void Send(uint32_t from, uint32_t to, const roadcache_action& action)
    {
        const roadcache_motion& a = m_nodes[from].start;
        const roadcache_motion& b = m_nodes[to].start;
        const double distanceM = std::hypot(a.x - b.x + (a.vx - b.vx) * m_nowS, a.y - b.y);
        const bool isWire = from == ORIGIN || to == ORIGIN;
        if (from == to || (!isWire && distanceM > RANGE_M))
        {
            return;
        }
        // The action is only lent.
        const std::vector<uint8_t> frame(action.frame, action.frame + action.frame_size);
        const uint32_t addressee = action.kind == ROADCACHE_ACTION_KIND_SEND ? action.to : to;
        Schedule(m_nowS + (isWire ? WIRE_S : RADIO_S), to,
                 [this, from, to, addressee, isWire, frame](roadcache::Agent& agent) {
                     if (to != addressee)
                     {
                         return agent.Overhear(m_nowS, from, addressee, 0, frame.data(),
                                               frame.size());
                     }
                     agent.Receive(m_nowS, from, isWire ? ROADCACHE_WIRE : 0, frame.data(),
                                   frame.size());
                 });
    }

    std::vector<Node> m_nodes;
    std::multimap<double, Event> m_events;
    roadcache::Zipf m_demand{200, 0.8};
    double m_nowS = 0;
    size_t m_requests = 0;
    size_t m_satisfied = 0;
    size_t m_fromCache = 0;
};

} // namespace

int
main(int argc, char** argv)
{
    try
    {
        if (argc > 2)
        {
            roadcache::LoadPlugin(argv[2]);
        }
        Road road(argc > 1 ? argv[1] : "cscoc");
        road.Run();
        road.Print();
    }
    catch (const roadcache::Error& error)
    {
        std::cerr << "error: " << error.what() << '\n';
        return 1;
    }
}
