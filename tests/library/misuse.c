// Every way to call the library wrongly gives a status that names the cause, and changes nothing.

#include "check.h"

#define IS_NULL(name, call) FAILS(NULL_POINTER, "`" name "` is NULL", call)
#define INVALID(words, call) FAILS(INVALID_ARGUMENT, words, call)

static const char NOT_UTF8[] = "/\xff\xfe";
static const roadcache_motion STILL = {0, 0, 0, 0};
static const double BAD_TIMES[] = {NAN, -1, -INFINITY, 1e10, 1e300};
enum
{
    BAD_TIME_COUNT = sizeof BAD_TIMES / sizeof *BAD_TIMES
};

static void
registry(void)
{
    const char* text = "untouched";
    const roadcache_about* about = NULL;
    uint64_t key = 7;
    static char long_name[5000];
    memset(long_name, '/', sizeof long_name - 1);

    IS_NULL("about", roadcache_registry_scheme(0, NULL));
    IS_NULL("about", roadcache_registry_replacement(0, NULL));
    OK(roadcache_registry_scheme(SIZE_MAX, &about));
    CHECK(about == NULL);
    IS_NULL("policy", roadcache_policy_resolve(NULL, &text));
    IS_NULL("resolved", roadcache_policy_resolve("lru", NULL));
    INVALID("not UTF-8", roadcache_policy_resolve(NOT_UTF8, &text));
    FAILS(BAD_POLICY, "did you mean `cscoc`", roadcache_policy_resolve("cscok", &text));
    FAILS(BAD_POLICY, "from 0 to 1", roadcache_policy_resolve("prob:p=nan", &text));
    IS_NULL("name", roadcache_name_key(NULL, &key));
    IS_NULL("key", roadcache_name_key("/a", NULL));
    INVALID("not UTF-8", roadcache_name_key(NOT_UTF8, &key));
    INVALID("must start with `/`", roadcache_name_key("", &key));
    INVALID("4096 bytes", roadcache_name_key(long_name, &key));
    IS_NULL("plugin", roadcache_plugin_register(NULL));
    IS_NULL("path", roadcache_plugin_load(NULL));
    INVALID("not UTF-8", roadcache_plugin_load(NOT_UTF8));
    FAILS(BAD_PLUGIN, "No such file", roadcache_plugin_load("no-such-plugin.so"));
    CHECK(key == 7 && strcmp(text, "untouched") == 0);
}

static void
stores(void)
{
    roadcache_store* store = NULL;
    roadcache_value value = {true, NULL, 7};
    size_t count = 7;
    const uint8_t byte = 1;

    IS_NULL("policy", roadcache_store_new(NULL, 1, 1, &store));
    IS_NULL("store", roadcache_store_new("lru", 1, 1, NULL));
    INVALID("not UTF-8", roadcache_store_new(NOT_UTF8, 1, 1, &store));
    INVALID("capacity", roadcache_store_new("lru", SIZE_MAX, 1, &store));
    FAILS(BAD_POLICY, "names no scheme", roadcache_store_new("", 1, 1, &store));
    FAILS(BAD_POLICY, "needs an Agent", roadcache_store_new("cscoc", 1, 1, &store));
    CHECK(store == NULL);
    roadcache_store_free(NULL);

    OK(roadcache_store_new("lru", UINT32_MAX - 1, 1, &store));
    OK(roadcache_store_insert(store, 5, 1, NULL, 0, 0, NULL));
    IS_NULL("store", roadcache_store_lookup(NULL, 6, 1, false, &value));
    IS_NULL("value", roadcache_store_lookup(store, 6, 1, false, NULL));
    IS_NULL("store", roadcache_store_insert(NULL, 6, 2, &byte, 1, 0, NULL));
    IS_NULL("bytes", roadcache_store_insert(store, 6, 2, NULL, 1, 0, NULL));
    IS_NULL("store", roadcache_store_erase(NULL, 1, NULL));
    IS_NULL("store", roadcache_store_peek(NULL, 1, &value));
    IS_NULL("value", roadcache_store_peek(store, 1, NULL));
    IS_NULL("store", roadcache_store_count(NULL, &count));
    IS_NULL("count", roadcache_store_count(store, NULL));
    INVALID("`bytes` has", roadcache_store_insert(store, 6, 2, &byte, SIZE_MAX, 0, NULL));
    for (int i = 0; i < BAD_TIME_COUNT; ++i)
    {
        INVALID("now_s", roadcache_store_lookup(store, BAD_TIMES[i], 1, false, &value));
        INVALID("now_s", roadcache_store_insert(store, BAD_TIMES[i], 2, &byte, 1, 0, NULL));
        INVALID("freshness_s", roadcache_store_insert(store, 6, 2, &byte, 1, BAD_TIMES[i], NULL));
    }
    INVALID("now_s", roadcache_store_lookup(store, INFINITY, 1, false, &value));
    FAILS(BACKWARD_TIME, "is 4 s, and was 5 s", roadcache_store_lookup(store, 4, 1, false, &value));
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_store_insert(store, 4, 2, &byte, 1, 0, NULL));
    CHECK(value.byte_count == 7 && count == 7);

    // Neither the time nor the entries have moved.
    OK(roadcache_store_lookup(store, 5, 1, false, &value));
    OK(roadcache_store_count(store, &count));
    CHECK(value.found && count == 1);
    roadcache_store_free(store);
}

// A good configuration, but for these fields.
#define NEW_AGENT(...)                                                                             \
    roadcache_agent_new(&(roadcache_agent_config){.size = sizeof(roadcache_agent_config),          \
                                                  .policy = "lce",                                 \
                                                  __VA_ARGS__},                                    \
                        0, &STILL, &agent)

static void
configurations(void)
{
    roadcache_agent* agent = NULL;
    roadcache_agent_config config = {.size = sizeof config};
    const uint32_t id = 0;
    const uint16_t group = 0;
    const char* const prefixes[] = {NULL, NOT_UTF8};
    const roadcache_waypoint points[] = {
        {5, 0, 0}, {4, 0, 0}, {NAN, 0, 0}, {0, NAN, 0}, {1e9, 0, 0}};
    const roadcache_waypoint endless[] = {{0, 0, 0}, {1e9, 0, 0}};
    const roadcache_trip trips[] = {{points, 2}, {points + 2, 1},    {points + 3, 1},
                                    {NULL, 1},   {points, SIZE_MAX}, {endless, 2}};

    IS_NULL("config", roadcache_agent_new(NULL, 0, &STILL, &agent));
    IS_NULL("policy", roadcache_agent_new(&config, 0, &STILL, &agent));
    config.policy = NOT_UTF8;
    INVALID("not UTF-8", roadcache_agent_new(&config, 0, &STILL, &agent));
    config.policy = "lce:p=1";
    FAILS(BAD_POLICY, "unknown parameter", roadcache_agent_new(&config, 0, &STILL, &agent));
    config.policy = "lce";
    IS_NULL("motion", roadcache_agent_new(&config, 0, NULL, &agent));
    IS_NULL("agent", roadcache_agent_new(&config, 0, &STILL, NULL));
    INVALID("now_s", roadcache_agent_new(&config, NAN, &STILL, &agent));
    INVALID("`y`", roadcache_agent_new(&config, 0, &(roadcache_motion){0, NAN, 0, 0}, &agent));
    const size_t sizes[] = {0, sizeof config - 1, SIZE_MAX};
    for (int i = 0; i < 3; ++i)
    {
        config.size = sizes[i];
        INVALID("`config->size`", roadcache_agent_new(&config, 0, &STILL, &agent));
    }
    INVALID("`id`", NEW_AGENT(.id = ROADCACHE_LOCAL));
    INVALID("`role`", NEW_AGENT(.role = 3));
    INVALID("`forwarding`", NEW_AGENT(.forwarding = 3));
    INVALID("`radios`", NEW_AGENT(.radios = 256));
    INVALID("`radios`", NEW_AGENT(.role = ROADCACHE_ROLE_ROUTER, .radios = 1));
    INVALID("capacity", NEW_AGENT(.capacity = SIZE_MAX));
    INVALID("`range_m`", NEW_AGENT(.range_m = NAN));
    INVALID("`range_m`", NEW_AGENT(.range_m = -1));
    INVALID("`beacon_interval_s`", NEW_AGENT(.beacon_interval_s = 1e-12));
    INVALID("`beacon_interval_s`", NEW_AGENT(.beacon_interval_s = NAN));
    INVALID("`privacy_class`", NEW_AGENT(.privacy_class = 4));
    INVALID("`refusal_rate`", NEW_AGENT(.refusal_rate = NAN));
    INVALID("`warmup_s`", NEW_AGENT(.warmup_s = NAN));
    IS_NULL("wired", NEW_AGENT(.wired_count = 1));
    INVALID("`wired` has", NEW_AGENT(.wired = &id, .wired_count = SIZE_MAX));
    INVALID("node 0 itself", NEW_AGENT(.wired = &id, .wired_count = 1));
    IS_NULL("prefixes", NEW_AGENT(.prefix_count = 1));
    IS_NULL("prefixes", NEW_AGENT(.prefixes = prefixes, .prefix_count = 1));
    INVALID("not UTF-8", NEW_AGENT(.prefixes = prefixes + 1, .prefix_count = 1));
    INVALID("`prefixes` has", NEW_AGENT(.prefixes = prefixes, .prefix_count = SIZE_MAX));
    IS_NULL("social", NEW_AGENT(.social_count = 1));
    INVALID("`social` has", NEW_AGENT(.social = &group, .social_count = SIZE_MAX));
    IS_NULL("earlier_trips", NEW_AGENT(.earlier_trip_count = 1));
    INVALID("`earlier_trips` has",
            NEW_AGENT(.earlier_trips = trips, .earlier_trip_count = SIZE_MAX));
    INVALID("`time_s` is 4", NEW_AGENT(.earlier_trips = trips, .earlier_trip_count = 1));
    INVALID("`time_s` is NaN", NEW_AGENT(.earlier_trips = trips + 1, .earlier_trip_count = 1));
    INVALID("`x` is NaN", NEW_AGENT(.earlier_trips = trips + 2, .earlier_trip_count = 1));
    IS_NULL("waypoints", NEW_AGENT(.earlier_trips = trips + 3, .earlier_trip_count = 1));
    INVALID("`waypoints` has", NEW_AGENT(.earlier_trips = trips + 4, .earlier_trip_count = 1));
    INVALID("`time_s`", NEW_AGENT(.earlier_trips = trips + 5, .earlier_trip_count = 1));

    // A program that was compiled with a later header runs, unless it uses what is new.
    struct
    {
        roadcache_agent_config known;
        uint64_t later;
    } grown = {{.size = sizeof grown, .policy = "lce"}, 1};
    INVALID("does not have", roadcache_agent_new(&grown.known, 0, &STILL, &agent));
    CHECK(agent == NULL);
    grown.later = 0;
    OK(roadcache_agent_new(&grown.known, 0, &STILL, &agent));
    roadcache_agent_free(agent);
    roadcache_agent_free(NULL);

    roadcache_density* density = NULL;
    IS_NULL("sightings", roadcache_density_new(NULL, 1, false, &density));
    IS_NULL("density", roadcache_density_new(points, 1, false, NULL));
    INVALID("`sightings` has", roadcache_density_new(points, SIZE_MAX, false, &density));
    INVALID("`time_s` is NaN", roadcache_density_new(points, 3, false, &density));
    CHECK(density == NULL);
    roadcache_density_free(NULL);
}

#define DATA(...) (&(roadcache_data){.size = sizeof(roadcache_data), __VA_ARGS__})

static void
bad_data(roadcache_agent* agent,
         roadcache_status (*give)(roadcache_agent*, double, const roadcache_data*))
{
    IS_NULL("data", give(agent, 6, NULL));
    IS_NULL("name", give(agent, 6, DATA(.name = NULL)));
    INVALID("`data->size`", give(agent, 6, &(roadcache_data){.name = "/a"}));
    INVALID("not UTF-8", give(agent, 6, DATA(.name = NOT_UTF8)));
    INVALID("`payload_bytes`", give(agent, 6, DATA(.name = "/a", .payload_bytes = UINT32_MAX)));
    INVALID("`freshness_s`", give(agent, 6, DATA(.name = "/a", .freshness_s = NAN)));
    INVALID("`freshness_s`", give(agent, 6, DATA(.name = "/a", .freshness_s = 1e-4)));
    INVALID("`age_s`", give(agent, 6, DATA(.name = "/a", .age_s = -1)));
    INVALID("`now_s`", give(agent, NAN, DATA(.name = "/a")));
    FAILS(BACKWARD_TIME, "was 5 s", give(agent, 4, DATA(.name = "/a")));
}

static void
agents(void)
{
    roadcache_agent* agent = NULL;
    roadcache_density* density = NULL;
    const roadcache_action* action = NULL;
    const roadcache_report* report = NULL;
    const uint8_t junk[] = {100, 200, 1};
    double number = 7;
    bool holds = false;
    OK(NEW_AGENT(.capacity = 5));
    OK(roadcache_density_new(NULL, 0, true, &density));
    OK(roadcache_agent_advance(agent, 5));

    IS_NULL("agent", roadcache_agent_advance(NULL, 6));
    IS_NULL("agent", roadcache_agent_set_motion(NULL, 6, &STILL));
    IS_NULL("motion", roadcache_agent_set_motion(agent, 6, NULL));
    IS_NULL("agent", roadcache_agent_set_route(NULL, 6, "/", 1));
    IS_NULL("prefix", roadcache_agent_set_route(agent, 6, NULL, 1));
    IS_NULL("agent", roadcache_agent_set_density(NULL, density));
    IS_NULL("density", roadcache_agent_set_density(agent, NULL));
    IS_NULL("agent", roadcache_agent_receive(NULL, 6, 1, 0, junk, 3));
    IS_NULL("frame", roadcache_agent_receive(agent, 6, 1, 0, NULL, 3));
    IS_NULL("agent", roadcache_agent_overhear(NULL, 6, 1, 2, 0, junk, 3));
    IS_NULL("frame", roadcache_agent_overhear(agent, 6, 1, 2, 0, NULL, 3));
    IS_NULL("agent", roadcache_agent_request(NULL, 6, "/a", 1, false));
    IS_NULL("name", roadcache_agent_request(agent, 6, NULL, 1, false));
    IS_NULL("agent", roadcache_agent_answer(NULL, 6, DATA(.name = "/a")));
    IS_NULL("agent", roadcache_agent_publish(NULL, 6, DATA(.name = "/a")));
    IS_NULL("agent", roadcache_agent_poll(NULL, &action));
    IS_NULL("action", roadcache_agent_poll(agent, NULL));
    IS_NULL("agent", roadcache_agent_deadline(NULL, &number));
    IS_NULL("time_s", roadcache_agent_deadline(agent, NULL));
    IS_NULL("agent", roadcache_agent_holds(NULL, 1, &holds));
    IS_NULL("holds", roadcache_agent_holds(agent, 1, NULL));
    IS_NULL("agent", roadcache_agent_report(NULL, &report));
    IS_NULL("report", roadcache_agent_report(agent, NULL));
    IS_NULL("agent", roadcache_agent_figure(NULL, "x", &number, &number));
    IS_NULL("name", roadcache_agent_figure(agent, NULL, &number, &number));
    IS_NULL("amount", roadcache_agent_figure(agent, "x", NULL, &number));
    IS_NULL("per", roadcache_agent_figure(agent, "x", &number, NULL));
    bad_data(agent, roadcache_agent_answer);
    bad_data(agent, roadcache_agent_publish);
    for (int i = 0; i < BAD_TIME_COUNT; ++i)
    {
        INVALID("now_s", roadcache_agent_advance(agent, BAD_TIMES[i]));
        INVALID("now_s", roadcache_agent_set_motion(agent, BAD_TIMES[i], &STILL));
        INVALID("now_s", roadcache_agent_set_route(agent, BAD_TIMES[i], "/", 1));
        INVALID("now_s", roadcache_agent_receive(agent, BAD_TIMES[i], 1, 0, junk, 3));
        INVALID("now_s", roadcache_agent_request(agent, BAD_TIMES[i], "/a", 1, false));
        INVALID("lifetime_s", roadcache_agent_request(agent, 6, "/a", BAD_TIMES[i], false));
    }
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_agent_advance(agent, 4));
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_agent_set_motion(agent, 4, &STILL));
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_agent_set_route(agent, 4, "/", 1));
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_agent_receive(agent, 4, 1, 0, junk, 3));
    FAILS(BACKWARD_TIME, "was 5 s", roadcache_agent_request(agent, 4, "/a", 1, false));
    INVALID("`vx`", roadcache_agent_set_motion(agent, 6, &(roadcache_motion){0, 0, INFINITY, 0}));
    INVALID("not UTF-8", roadcache_agent_set_route(agent, 6, NOT_UTF8, 1));
    INVALID("itself", roadcache_agent_set_route(agent, 6, "/", 0));
    INVALID("not UTF-8", roadcache_agent_request(agent, 6, NOT_UTF8, 1, false));
    INVALID("`frame` has", roadcache_agent_receive(agent, 6, 1, 0, junk, SIZE_MAX));
    INVALID("itself", roadcache_agent_receive(agent, 6, 0, 0, junk, 3));
    INVALID("no radio 1", roadcache_agent_receive(agent, 6, 1, 1, junk, 3));
    INVALID("no radio 1", roadcache_agent_overhear(agent, 6, 1, 2, 1, junk, 3));
    INVALID("itself", roadcache_agent_overhear(agent, 6, 1, 0, 0, junk, 3));
    INVALID("no wire to node 1", roadcache_agent_receive(agent, 6, 1, ROADCACHE_WIRE, junk, 3));
    INVALID("not UTF-8", roadcache_agent_figure(agent, NOT_UTF8, &number, &number));
    INVALID("unknown figure", roadcache_agent_figure(agent, "x", &number, &number));
    CHECK(number == 7 && report == NULL);

    OK(roadcache_agent_receive(agent, 5, 1, 0, junk, 3));
    OK(roadcache_agent_poll(agent, &action));
    OK(roadcache_agent_report(agent, &report));
    CHECK(action == NULL && report->malformed_frames == 1 && report->pit_made == 0 &&
          report->entries == 0);
    roadcache_density_free(density);
    roadcache_agent_free(agent);
}

#define CONTENT(...)                                                                               \
    (&(roadcache_ctxcap_content){.size = sizeof(roadcache_ctxcap_content), __VA_ARGS__})

static void
formulas(void)
{
    double out = 7;
    uint32_t level = 7;
    const double weights[] = {0.5, 0.25, 0.25, NAN};
    const uint32_t counts[] = {1, 2, 3};
    const roadcache_link links[] = {{0, 1}, {1, 1}};

    IS_NULL("content", roadcache_ctxcap_score(NULL, &out));
    IS_NULL("score", roadcache_ctxcap_score(CONTENT(.age_s = 0), NULL));
    INVALID("`content->size`", roadcache_ctxcap_score(&(roadcache_ctxcap_content){0}, &out));
    INVALID("`age_s`", roadcache_ctxcap_score(CONTENT(.age_s = NAN), &out));
    INVALID("`freshness_s`", roadcache_ctxcap_score(CONTENT(.freshness_s = -1), &out));
    INVALID("`frequency`", roadcache_ctxcap_score(CONTENT(.frequency = 1), &out));
    INVALID("`mean_proximity`", roadcache_ctxcap_score(CONTENT(.mean_proximity = NAN), &out));
    IS_NULL("level", roadcache_cspc_level(1, 1, 2, 4, NULL));
    INVALID("`popularity`", roadcache_cspc_level(NAN, 1, 2, 4, &level));
    INVALID("`lowest`", roadcache_cspc_level(1, 0, 2, 4, &level));
    INVALID("`highest`", roadcache_cspc_level(1, 1, INFINITY, 4, &level));
    INVALID("`levels`", roadcache_cspc_level(1, 1, 2, 0, &level));
    IS_NULL("weights", roadcache_cspc_probability(NULL, 1, 1, 1, &out));
    IS_NULL("probability", roadcache_cspc_probability(weights, 1, 1, 1, NULL));
    INVALID("`weights` is NaN", roadcache_cspc_probability(weights + 1, 1, 1, 1, &out));
    INVALID("sum of the weights", roadcache_cspc_probability((double[]){1, 1, 1}, 1, 1, 1, &out));
    INVALID("`moving_similarity`", roadcache_cspc_probability(weights, 1, NAN, 1, &out));
    IS_NULL("counts", roadcache_regression_forecast(NULL, 3, &out));
    IS_NULL("forecast", roadcache_regression_forecast(counts, 3, NULL));
    INVALID("`period_count`", roadcache_regression_forecast(counts, 2, &out));
    INVALID("`period_count`", roadcache_regression_forecast(counts, SIZE_MAX, &out));
    IS_NULL("links", roadcache_centrality(2, NULL, 1, &out));
    IS_NULL("centrality", roadcache_centrality(2, links, 1, NULL));
    INVALID("`degree`", roadcache_centrality(UINT32_MAX, links, 1, &out));
    INVALID("`links` has", roadcache_centrality(2, links, SIZE_MAX, &out));
    INVALID("0 and 1", roadcache_centrality(1, links, 1, &out));
    INVALID("1 and 1", roadcache_centrality(2, links, 2, &out));
    CHECK(out == 7 && level == 7);
}

static void
kernels(void)
{
    roadcache_ppm* ppm = NULL;
    roadcache_ring* ring = NULL;
    roadcache_zipf* zipf = NULL;
    roadcache_cell cell = {7, 7};
    uint32_t number = 7;
    double chance = 7;

    IS_NULL("ppm", roadcache_ppm_new(NULL));
    IS_NULL("nodes", roadcache_ring_new(NULL, 1, 1, &ring));
    IS_NULL("ring", roadcache_ring_new(&number, 1, 1, NULL));
    INVALID("`node_count`", roadcache_ring_new(&number, 0, 1, &ring));
    INVALID("`node_count`", roadcache_ring_new(&number, SIZE_MAX, 1, &ring));
    INVALID("`virtual_nodes`", roadcache_ring_new(&number, 1, 0, &ring));
    INVALID("`virtual_nodes`", roadcache_ring_new(&number, 1, UINT32_MAX, &ring));
    IS_NULL("zipf", roadcache_zipf_new(1, 1, 0, 1, NULL));
    INVALID("`contents`", roadcache_zipf_new(0, 1, 0, 1, &zipf));
    INVALID("`contents`", roadcache_zipf_new(UINT32_MAX, 1, 0, 1, &zipf));
    INVALID("`exponent`", roadcache_zipf_new(1, NAN, 0, 1, &zipf));
    INVALID("`shift`", roadcache_zipf_new(1, 1, -1, 1, &zipf));
    CHECK(ring == NULL && zipf == NULL);
    roadcache_ppm_free(NULL);
    roadcache_ring_free(NULL);
    roadcache_zipf_free(NULL);

    OK(roadcache_ppm_new(&ppm));
    OK(roadcache_ring_new(&number, 1, 1, &ring));
    OK(roadcache_zipf_new(1, 1, 0, 1, &zipf));
    IS_NULL("ppm", roadcache_ppm_observe(NULL, cell));
    IS_NULL("ppm", roadcache_ppm_end_trip(NULL));
    IS_NULL("ppm", roadcache_ppm_predict(NULL, &cell, &chance));
    IS_NULL("cell", roadcache_ppm_predict(ppm, NULL, &chance));
    IS_NULL("chance", roadcache_ppm_predict(ppm, &cell, NULL));
    IS_NULL("ring", roadcache_ring_owner(NULL, 1, &number));
    IS_NULL("node", roadcache_ring_owner(ring, 1, NULL));
    IS_NULL("zipf", roadcache_zipf_draw(NULL, &number));
    IS_NULL("rank", roadcache_zipf_draw(zipf, NULL));
    CHECK(cell.x == 7 && number == 7 && chance == 7);
    roadcache_ppm_free(ppm);
    roadcache_ring_free(ring);
    roadcache_zipf_free(zipf);
}

int
main(void)
{
    CHECK(strcmp(roadcache_last_error(), "") == 0);
    registry();
    stores();
    configurations();
    agents();
    formulas();
    kernels();
    return verdict();
}
