// A scheme of your own: keep a Data once this node has seen `after` Interests for its name.
//
//   cc -shared -fPIC -O2 -Iinclude examples/plugin.c -o popular.so
//   roadcache run highway --plugin popular.so --cs-policy ctxcap,popular,popular:after=3

#include <roadcache.h>

#include <stdlib.h>

// Each node has this many counters. Names whose keys fall on the same one share it.
#define COUNTERS 16384

static void*
create(const roadcache_node* node)
{
    uint32_t* counts = calloc(COUNTERS, sizeof *counts);
    if (counts == NULL)
    {
        node->fail(node, "out of memory");
    }
    return counts;
}

static uint64_t
on_interest(void* state, const roadcache_node* node, const roadcache_packet* interest)
{
    (void)node;
    uint32_t* counts = state;
    ++counts[interest->key % COUNTERS];
    return 0; // This scheme puts no field in packets.
}

static bool
admit(void* state, const roadcache_node* node, const roadcache_packet* data)
{
    const uint32_t* counts = state;
    return counts[data->key % COUNTERS] >= node->parameters[0];
}

static const roadcache_parameter parameters[] = {
    {"after", "the Interests that make a name popular", .default_value = 2, .min = 0, .max = 1000},
};

static const roadcache_scheme scheme = {
    .size = sizeof scheme,
    .name = "popular",
    .summary = "keep what this node has often been asked for",
    .parameters = parameters,
    .parameter_count = 1,
    .create = create,
    .destroy = free,
    .admit = admit,
    .on_interest = on_interest,
};

ROADCACHE_PLUGIN(&scheme, NULL)
