// Worked values and short stories, through the C++ wrapper and so through every C function.

#include "check.h"

#include <roadcache-plugin.hpp>

#include <deque>
#include <functional>
#include <map>
#include <thread>

namespace
{

using namespace roadcache;

bool
Throws(roadcache_status status, const char* words, const std::function<void()>& body)
{
    try
    {
        body();
    }
    catch (const Error& error)
    {
        return error.GetStatus() == status && strstr(error.what(), words) != nullptr;
    }
    return false;
}

void
Registry()
{
    CHECK(roadcache_abi_version() == ROADCACHE_ABI_VERSION);
    CHECK(std::string(roadcache_version()) == EXPECTED_VERSION);
    CHECK(ResolvePolicy("PROB") == "prob+lru:p=0.5");
    CHECK(std::string(Replacements().at(0)->name) == "lru");
    const roadcache_about& cscoc = *Schemes().at(5);
    const roadcache_setting& length = *cscoc.settings[0];
    CHECK(&cscoc == Schemes().at(5) && cscoc.size == sizeof cscoc && length.size == sizeof length);
    CHECK(std::string(cscoc.name) + '+' + cscoc.replacement == "cscoc+decay");
    CHECK(std::string(length.name) + length.default_value + length.unit + length.origin ==
          "length50mpaper");
    CHECK(Key("/a/b") == Key("/a/b/") && Key("/a/b") != Key("/ab"));
    CHECK(Throws(ROADCACHE_STATUS_INVALID_ARGUMENT, "NUL", [] { Key({"/a\0b", 4}); }));
}

void
Stores()
{
    Store store("lru", 2);
    store.Insert(0, 1, "one", 10);
    store.Insert(0, 2, "two");
    CHECK(store.Lookup(1, 1) == "one" && store.Peek(2) == "two" && !store.Lookup(1, 3));
    const roadcache_insertion third = store.Insert(1, 3);
    CHECK(third.kept && third.evicted && third.evicted_key == 2 && store.Peek(3) == "");
    CHECK(store.Lookup(9.999, 1, true) && !store.Lookup(10, 1, true) && store.Lookup(10, 1));
    CHECK(!store.Insert(10, 1, store.Peek(1)->substr(1), 1).evicted &&
          store.Lookup(10, 1, true) == "ne");
    CHECK(store.Erase(1) && !store.Erase(1) && store.Count() == 1);

    Store moved = std::move(store);
    // NOLINTNEXTLINE(bugprone-use-after-move)
    CHECK(moved.Count() == 1 &&
          Throws(ROADCACHE_STATUS_NULL_POINTER, "store", [&] { store.Count(); }));

    Store choosy("prob:p=0.25", 100000);
    for (uint64_t key = 0; key < 40000; ++key)
    {
        choosy.Insert(0, key);
    }
    NEAR(static_cast<double>(choosy.Count()), 10000, 400);
    CHECK(!Store("none", 5).Insert(0, 1).kept && !Store("lru", 0).Insert(0, 1).kept);
}

void
EachThreadHasItsOwnError()
{
    CHECK(Throws(ROADCACHE_STATUS_BAD_POLICY, "`here`", [] { ResolvePolicy("here"); }));
    Store store("lru", 1);
    std::thread([&] {
        store.Insert(0, 1);
        CHECK(Throws(ROADCACHE_STATUS_BAD_POLICY, "`there`", [] { ResolvePolicy("there"); }));
    }).join();
    CHECK(said("`here`") && store.Count() == 1);
}

void
Formulas()
{
    // The cube root of 4/8 for popularity, 3/4 for freshness, and the proximity.
    auto content = Sized<roadcache_ctxcap_content>();
    content.frequency = 3;
    content.max_frequency = 7;
    content.age_s = 150;
    content.freshness_s = 600;
    content.interest_hops = 4;
    content.data_hops = 1;
    NEAR(CtxcapScore(content), std::cbrt(0.5 * 0.75 * 0.25), 1e-12);
    content.mobile_source = true;
    NEAR(CtxcapScore(content), std::cbrt(0.5 * 0.75 * 0.75), 1e-12);
    content.stored = true;
    content.mean_proximity = 1.0 / 3;
    NEAR(CtxcapScore(content), 0.5, 1e-12);

    // Four levels divide five decades at 10^1.25, 10^2.5 and 10^3.75.
    for (const auto& [rank, level] : std::map<double, uint32_t>{
             {1, 1}, {17, 1}, {18, 2}, {316, 2}, {317, 3}, {5623, 3}, {5624, 4}, {1e5, 4}})
    {
        CHECK(CspcLevel(1 / rank, 1e-5, 1, 4) == level);
    }
    NEAR(CspcProbability({0.33, 0.33, 0.33}, 0.64, 0.5, 0.9), 0.68, 1e-12);
    NEAR(CspcProbability({0.5, 0.3, 0.2}, 1, 0.5, 0), 0.65, 1e-12);

    CHECK(RegressionForecast({1, 4, 9, 16}) == 25 && RegressionForecast({10, 8, 9, 4, 1}) == -4.2);
    NEAR(RegressionForecast(std::vector<uint32_t>(256, UINT32_MAX)), UINT32_MAX, 1e-3);
    CHECK(Centrality(4, {}) == 4 && Centrality(3, {{0, 1}, {2, 1}}) == 0.5 &&
          Centrality(0, {}) == 0);
}

void
Kernels()
{
    Ppm ppm;
    CHECK(ppm.Predict().second == 0);
    for (const int32_t x : {5, 2, 3, 4, 2, 3, 8, 2, 3, 8, 2, 3})
    {
        ppm.Observe({x, -1});
    }
    CHECK(ppm.Predict().first.x == 8 && ppm.Predict().first.y == -1);
    NEAR(ppm.Predict().second, 2.0 / 3, 1e-12);
    ppm.EndTrip();
    CHECK(ppm.Predict().second == 0);

    // A fifth node takes about a fifth of the contents, and no other content moves.
    const Ring four({1, 2, 3, 4}, 200);
    const Ring five({1, 2, 3, 4, 5}, 200);
    double taken = 0;
    int strayed = 0;
    for (int item = 0; item < 5000; ++item)
    {
        const uint64_t key = Key("/item/" + std::to_string(item));
        taken += five.Owner(key) == 5 ? 1.0 / 5000 : 0;
        strayed += five.Owner(key) != 5 && five.Owner(key) != four.Owner(key) ? 1 : 0;
    }
    NEAR(taken, 0.2, 0.05);
    CHECK(strayed == 0);

    // 1/2, 1/3 and 1/4, over their sum of 13/12.
    Zipf zipf(3, 1, 1);
    std::array<double, 3> shares{};
    for (int draw = 0; draw < 100000; ++draw)
    {
        shares.at(zipf.Draw() - 1) += 1e-5;
    }
    NEAR(shares[0], 6.0 / 13, 0.006);
    NEAR(shares[2], 3.0 / 13, 0.006);
}

/// Four routers on wires that take no time. Node 0 consumes, and node 3 is the source of /p.
struct Line
{
    explicit Line(const char* policy, bool publishes = false,
                  uint32_t forwarding = ROADCACHE_FORWARDING_ROUTED)
    {
        const char* prefix = "/p";
        for (uint32_t id = 0; id < 4; ++id)
        {
            const std::array<uint32_t, 2> wired{id == 0 ? 1 : id - 1, id + 1};
            auto config = Sized<roadcache_agent_config>();
            config.policy = policy;
            config.id = id;
            config.role = ROADCACHE_ROLE_ROUTER;
            config.forwarding = forwarding;
            config.capacity = id == 0 ? 0 : 2;
            config.wired = wired.data();
            config.wired_count = id % 3 == 0 ? 1 : 2;
            config.prefixes = &prefix;
            config.prefix_count = id == 3 ? 1 : 0;
            config.publishes = publishes && id == 3;
            agents.emplace_back(config, 0, roadcache_motion{});
            agents.back().SetRoute(0, prefix, id < 3 ? id + 1 : ROADCACHE_NOBODY);
        }
    }

    /// The links that the Data crossed, with `c` if a cache gave it.
    std::string Fetch(const std::string& name)
    {
        std::string outcome;
        agents[0].Request(++nowS, name, 0.5);
        for (std::deque<uint32_t> due{0}; !due.empty(); due.pop_front())
        {
            const uint32_t id = due.front();
            while (const roadcache_action* it = agents[id].Poll())
            {
                if (it->kind == ROADCACHE_ACTION_KIND_SEND)
                {
                    agents.at(it->to).Receive(nowS, id, ROADCACHE_WIRE, it->frame, it->frame_size);
                    due.push_back(it->to);
                }
                else if (it->kind == ROADCACHE_ACTION_KIND_PRODUCE)
                {
                    agents[id].Answer(nowS, it->name, 321);
                }
                else if (it->kind == ROADCACHE_ACTION_KIND_DELIVER && it->name == name &&
                         it->payload_bytes == 321)
                {
                    outcome += std::to_string(it->hops) + (it->from_cache ? "c" : "");
                }
            }
        }
        return outcome;
    }

    std::vector<Agent> agents;
    double nowS = 0;
};

void
Agents()
{
    for (const uint32_t forwarding :
         {ROADCACHE_FORWARDING_ROUTED, ROADCACHE_FORWARDING_LEARNED, ROADCACHE_FORWARDING_SPRAY})
    {
        Line line("lcd", false, forwarding);
        for (const char* expected : {"3", "2c", "1c", "1c"})
        {
            CHECK(line.Fetch("/p/straße/seg=4") == expected);
        }
        const roadcache_report report = line.agents[1].Report();
        CHECK(report.size == sizeof report && report.lookups == 4 && report.hits == 2);
        CHECK(report.insertions == 1 && report.entries == 1 &&
              report.cluster_head == ROADCACHE_NOBODY);
        CHECK(line.agents[1].Holds(Key("/p/straße/seg=4")) &&
              !line.agents[3].Holds(Key("/p/straße/seg=4")));
        CHECK(std::isinf(line.agents[1].Deadline()));
    }

    Line publishing("lce", true);
    publishing.agents[3].Publish(0, "/p/1", 321);
    CHECK(publishing.Fetch("/p/1") == "3c" && publishing.Fetch("/p/2").empty());
}

/// Shows what a scheme is told, and throws when it is asked to.
struct Spy : Scheme
{
    static constexpr auto NAME = "spy";
    static constexpr bool NEEDS_POSITIONS = true;
    static constexpr std::array PARAMETERS{Parameter{"index", "", 0, 0, 9}};
    static inline std::array<double, 3> seen;

    bool Admit(const Node& /*node*/, const Packet& /*data*/) override
    {
        return true;
    }

    uint64_t OnInterest(const Node& node, const Packet& /*interest*/) override
    {
        seen = {node->now_s, node->motion.x, node.Density()};
        node.GetParameter(static_cast<size_t>(node.GetParameter(0)));
        return 0;
    }
};

struct Careless : Spy
{
    static constexpr auto NAME = "careless";
    static constexpr bool NEEDS_POSITIONS = false;
};

void
WhatAHostSaysReachesTheScheme()
{
    Register<Spy>();
    auto config = Sized<roadcache_agent_config>();
    config.policy = "spy";
    Agent agent(config, 1, {100, 0, 10, 0});
    agent.SetDensity(Density({{0, 5, 5}, {0, 9000, 0}, {0, 9000, 0}, {0, 9000, 0}}, true));
    agent.Request(3, "/a", 1);
    CHECK((Spy::seen == std::array{3.0, 120.0, 0.25}));
    agent.SetMotion(2000, {9000, 0, -1, 0});
    agent.Request(2004, "/a", 1);
    CHECK((Spy::seen == std::array{2004.0, 8996.0, 0.75}));

    config.policy = "spy:index=1";
    Agent thrower(config, 0, {});
    CHECK(Throws(ROADCACHE_STATUS_PLUGIN_FAILED, "plugin `spy`: there is no parameter 1",
                 [&] { thrower.Request(0, "/a", 1); }));

    Register<Careless>();
    config.policy = "careless";
    CHECK(Throws(ROADCACHE_STATUS_PLUGIN_FAILED, "needs positions",
                 [&] { Agent(config, 0, {}).Request(0, "/a", 1); }));
}

void
ALoneCarLeadsItsOwnCluster()
{
    auto config = Sized<roadcache_agent_config>();
    config.policy = "cscoc";
    config.id = 9;
    config.warmup_s = 10;
    Agent car(config, 0, {0, 0, 10, 0});
    while (car.Deadline() < 20)
    {
        car.Advance(car.Deadline());
    }
    const auto [asHead, beacons] = car.Figure("head_share");
    CHECK(car.Report().cluster_head == 9 && asHead == beacons &&
          car.Poll()->kind == ROADCACHE_ACTION_KIND_BROADCAST);
    NEAR(beacons, 10, 1);
}

} // namespace

int
main()
{
    Registry();
    Stores();
    EachThreadHasItsOwnError();
    Formulas();
    Kernels();
    Agents();
    WhatAHostSaysReachesTheScheme();
    ALoneCarLeadsItsOwnCluster();
    return verdict();
}
