// The hit ratio of one store under each replacement policy, for Zipf requests.
//
//   cc store.c $(pkg-config --cflags --libs roadcache) -o store

#include <roadcache.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum
{
    CONTENTS = 10000,
    CAPACITY = 100,
    REQUESTS = 200000,
    SEED = 1
};

static void
check(roadcache_status status)
{
    if (status != ROADCACHE_STATUS_OK)
    {
        fprintf(stderr, "error: %s\n", roadcache_last_error());
        exit(1);
    }
}

static double
hit_ratio(const char* policy)
{
    roadcache_zipf* demand = NULL;
    roadcache_store* store = NULL;
    check(roadcache_zipf_new(CONTENTS, 0.8, 0, SEED, &demand));
    check(roadcache_store_new(policy, CAPACITY, SEED, &store));

    int hits = 0;
    for (int request = 0; request < REQUESTS; ++request)
    {
        const double now_s = request * 0.1;
        uint32_t rank = 0;
        roadcache_value value;
        check(roadcache_zipf_draw(demand, &rank));
        check(roadcache_store_lookup(store, now_s, rank, false, &value));
        hits += value.found;
        if (!value.found)
        {
            const uint8_t content[] = "fetched from the origin";
            check(roadcache_store_insert(store, now_s, rank, content, sizeof content, INFINITY,
                                         NULL));
        }
    }

    roadcache_store_free(store);
    roadcache_zipf_free(demand);
    return (double)hits / REQUESTS;
}

int
main(void)
{
    for (size_t index = 0;; ++index)
    {
        const roadcache_about* about = NULL;
        check(roadcache_registry_replacement(index, &about));
        if (about == NULL)
        {
            return 0;
        }
        printf("%-8s %.4f\n", about->name, hit_ratio(about->name));
    }
}
