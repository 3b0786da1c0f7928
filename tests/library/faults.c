// A plugin that is wrongly defined, or that fails, gives a status and leaks nothing.
// The argument is the library of tests/fixtures/plugins/panicky.rs.

#include "check.h"

#include <stdlib.h>

// What the scheme does wrong is its one parameter.
enum wrong
{
    FAILS_IN_CREATE,
    FAILS_IN_ADMIT,
    FAILS_WITH_NO_MESSAGE,
    ASKS_FOR_THE_VICTIM,
    ASKS_OUTSIDE_ADMIT,
    RATES_NAN,
    OVERFILLS_ITS_BEACON
};

static void*
create(const roadcache_node* node)
{
    if (node->parameters[0] == FAILS_IN_CREATE)
    {
        node->fail(node, "cannot start");
        return NULL;
    }
    return malloc(100);
}

static bool
admit(void* state, const roadcache_node* node, const roadcache_packet* data)
{
    CHECK(state != NULL);
    switch ((int)node->parameters[0])
    {
    case FAILS_IN_ADMIT:
        node->fail(node, "the first cause");
        node->fail(node, "a later cause");
        break;
    case FAILS_WITH_NO_MESSAGE:
        node->fail(node, NULL);
        break;
    case ASKS_FOR_THE_VICTIM:
        // The replacement's fault must wait until this function has returned.
        node->victim(node, NULL);
        return data->key == 0 || !node->is_full(node);
    case RATES_NAN:
        node->rate(node, data->key, NAN);
        break;
    default:
        break;
    }
    return true;
}

static uint64_t
on_interest(void* state, const roadcache_node* node, const roadcache_packet* interest)
{
    (void)state;
    return node->parameters[0] == ASKS_OUTSIDE_ADMIT ? node->victim(node, NULL) : interest->field;
}

static size_t
write_beacon(void* state, const roadcache_node* node, uint8_t* note)
{
    (void)state;
    memset(note, 1, ROADCACHE_NOTE_CAPACITY);
    return ROADCACHE_NOTE_CAPACITY + (node->parameters[0] == OVERFILLS_ITS_BEACON);
}

static uint64_t
victim(void* state, const roadcache_cache* cache, const roadcache_entry* newcomer)
{
    (void)state;
    return cache->parameters[0] > 0 ? newcomer->key : 0xbad;
}

static const roadcache_parameter WRONG = {"wrong", NULL, 0, 0, INFINITY};
static const roadcache_parameter DECLINES = {"declines", NULL, 0, 0, 1};

static const roadcache_scheme SCHEME = {
    .size = sizeof SCHEME,
    .name = "wayward",
    .parameters = &WRONG,
    .parameter_count = 1,
    .create = create,
    .destroy = free,
    .admit = admit,
    .on_interest = on_interest,
    .write_beacon = write_beacon,
};

static const roadcache_replacement REPLACEMENT = {
    .size = sizeof REPLACEMENT,
    .name = "stranger",
    .parameters = &DECLINES,
    .parameter_count = 1,
    .victim = victim,
};

static roadcache_status
add(const roadcache_scheme* scheme, const roadcache_replacement* replacement)
{
    const roadcache_plugin plugin = {sizeof plugin, ROADCACHE_ABI_VERSION, scheme, replacement};
    return roadcache_plugin_register(&plugin);
}

// The scheme is refused with one field changed, and its good replacement with it.
#define REFUSED(words, field, ...)                                                                 \
    do                                                                                             \
    {                                                                                              \
        roadcache_scheme changed = SCHEME;                                                         \
        changed.field = __VA_ARGS__;                                                               \
        FAILS(BAD_PLUGIN, words, add(&changed, &REPLACEMENT));                                     \
    } while (0)

static void
definitions(void)
{
    const roadcache_plugin other = {sizeof other, ROADCACHE_ABI_VERSION + 1, &SCHEME, NULL};
    const roadcache_plugin unsized = {0, ROADCACHE_ABI_VERSION, &SCHEME, NULL};
    FAILS(BAD_PLUGIN, "for ABI version 2, and this roadcache has version 1",
          roadcache_plugin_register(&other));
    FAILS(BAD_PLUGIN, "`plugin->size` is 0", roadcache_plugin_register(&unsized));
    FAILS(BAD_PLUGIN, "neither", add(NULL, NULL));
    FAILS(BAD_PLUGIN, "`victim` is NULL",
          add(NULL, &(roadcache_replacement){.size = sizeof REPLACEMENT}));
    REFUSED("`scheme->size`", size, SIZE_MAX);
    REFUSED("`admit` is NULL", admit, NULL);
    REFUSED("`name` is NULL", name, NULL);
    REFUSED("`summary` is not UTF-8", summary, "\xff");
    REFUSED("no valid name", name, "");
    REFUSED("no valid name", name, "Mine");
    REFUSED("no valid name", name, "a+b");
    REFUSED("built-in", name, "lcd");
    REFUSED("built-in", name, "lru");
    REFUSED("both named", name, "stranger");
    REFUSED("replacement `lur`", replacement, "lur");
    REFUSED("`parameters` is NULL", parameters, NULL);
    REFUSED("`parameters` has", parameter_count, SIZE_MAX);
    REFUSED("name` is NULL", parameters, &(roadcache_parameter){NULL, NULL, 0, 0, 1});
    REFUSED("default of `p` is 2", parameters, &(roadcache_parameter){"p", NULL, 2, 0, 1});
    REFUSED("from NaN to 1", parameters, &(roadcache_parameter){"p", NULL, 0, NAN, 1});
    roadcache_scheme twice = SCHEME;
    twice.parameters = (roadcache_parameter[]){WRONG, WRONG};
    twice.parameter_count = 2;
    FAILS(BAD_PLUGIN, "declared twice", add(&twice, NULL));

    const char* text = NULL;
    FAILS(BAD_POLICY, "unknown policy", roadcache_policy_resolve("stranger", &text));
    OK(add(&SCHEME, &REPLACEMENT));
    FAILS(BAD_PLUGIN, "registered already", add(&SCHEME, NULL));
    OK(roadcache_policy_resolve("Wayward", &text));
    CHECK(strcmp(text, "wayward+stranger:wrong=0:declines=0") == 0);
    FAILS(BAD_POLICY, "not `inf`", roadcache_policy_resolve("wayward:wrong=inf", &text));

    twice.name = "clashing";
    twice.parameters = &DECLINES;
    twice.parameter_count = 1;
    OK(add(&twice, NULL));
    FAILS(BAD_POLICY, "both have a parameter `declines`",
          roadcache_policy_resolve("clashing+stranger", &text));
}

static void
store_fails(const char* policy, const char* words)
{
    roadcache_store* store = NULL;
    roadcache_value value = {false, NULL, 7};
    roadcache_insertion outcome = {false, false, 7};
    size_t count = 7;
    OK(roadcache_store_new(policy, 1, 1, &store));
    OK(roadcache_store_insert(store, 0, 1, (const uint8_t*)"a", 1, 0, NULL));
    FAILS(PLUGIN_FAILED, words,
          roadcache_store_insert(store, 0, 2, (const uint8_t*)"b", 1, 0, &outcome));
    FAILS(POISONED, words, roadcache_store_insert(store, 0, 1, NULL, 0, 0, &outcome));
    FAILS(POISONED, words, roadcache_store_lookup(store, 0, 1, false, &value));
    FAILS(POISONED, words, roadcache_store_peek(store, 1, &value));
    FAILS(POISONED, words, roadcache_store_erase(store, 1, NULL));
    FAILS(POISONED, words, roadcache_store_count(store, &count));
    CHECK(value.byte_count == 7 && outcome.evicted_key == 7 && count == 7);
    roadcache_store_free(store);
}

static void
naming_the_newcomer_declines_it(void)
{
    roadcache_store* store = NULL;
    roadcache_insertion outcome;
    OK(roadcache_store_new("stranger:declines=1", 1, 1, &store));
    OK(roadcache_store_insert(store, 0, 1, NULL, 0, 0, NULL));
    OK(roadcache_store_insert(store, 0, 2, NULL, 0, 0, &outcome));
    CHECK(!outcome.kept && !outcome.evicted);
    roadcache_store_free(store);
}

// Two requests and their answers into a store of one, then time for a beacon.
static roadcache_status
work(roadcache_agent* agent)
{
    roadcache_status status = ROADCACHE_STATUS_OK;
    for (int i = 0; i < 2 && status == ROADCACHE_STATUS_OK; ++i)
    {
        const roadcache_data data = {.size = sizeof data, .name = i == 0 ? "/a" : "/b"};
        status = roadcache_agent_request(agent, 0, data.name, 1, false);
        status = status == ROADCACHE_STATUS_OK ? roadcache_agent_answer(agent, 0, &data) : status;
    }
    return status == ROADCACHE_STATUS_OK ? roadcache_agent_advance(agent, 2) : status;
}

static void
agent_fails(const char* replacement, enum wrong wrong, const char* words)
{
    char policy[64];
    snprintf(policy, sizeof policy, "wayward+%s:wrong=%d", replacement, wrong);
    const roadcache_agent_config config = {.size = sizeof config, .policy = policy, .capacity = 1};
    roadcache_agent* agent = NULL;
    const roadcache_action* action = NULL;
    double time_s = 0;
    OK(roadcache_agent_new(&config, 0, &(roadcache_motion){0, 0, 0, 0}, &agent));
    FAILS(PLUGIN_FAILED, words, work(agent));
    FAILS(POISONED, words, roadcache_agent_advance(agent, 3));
    FAILS(POISONED, words, roadcache_agent_poll(agent, &action));
    FAILS(POISONED, words, roadcache_agent_deadline(agent, &time_s));
    roadcache_agent_free(agent);
}

int
main(int argc, char** argv)
{
    definitions();
    OK(roadcache_plugin_load(argv[argc - 1]));
    OK(roadcache_plugin_load(argv[argc - 1]));
    store_fails("stranger", "plugin `stranger`: its victim 0xbad is not among the entries");
    store_fails("panicky", "plugin `panicky`: it panicked: no heart to evict any of 1");
    naming_the_newcomer_declines_it();
    agent_fails("lru", FAILS_IN_CREATE, "plugin `wayward`: cannot start");
    agent_fails("lru", FAILS_IN_ADMIT, "plugin `wayward`: the first cause");
    agent_fails("lru", FAILS_WITH_NO_MESSAGE, "did not say why");
    agent_fails("stranger", ASKS_FOR_THE_VICTIM, "plugin `stranger`: its victim 0xbad");
    agent_fails("lru", ASKS_OUTSIDE_ADMIT, "outside `admit`");
    agent_fails("lru", RATES_NAN, "not a number");
    agent_fails("lru", OVERFILLS_ITS_BEACON, "1025 bytes");
    return verdict();
}
