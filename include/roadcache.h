// roadcache: caching schemes for vehicular named data networks. MIT licence.
// cbindgen makes this file from src/ffi/c. Do not edit it: run scripts/header.
//
// Statuses   A function writes its outputs only when it returns ROADCACHE_STATUS_OK. After
//            NULL_POINTER, INVALID_ARGUMENT or BACKWARD_TIME nothing has changed. No panic leaves
//            the library, and no exception or longjmp may leave a callback.
// Pointers   None may be NULL unless its comment says so. An array of no items may be.
// Ownership  A handle from roadcache_X_new is yours until roadcache_X_free, which accepts NULL.
//            What you pass in is copied before the call returns. What the library gives you by
//            pointer is lent: do not free it, or use it for longer than its comment says.
// Threads    A handle may move between threads, but serves one call at a time, and no callback
//            may call the handle that called it. Different handles share nothing, and functions
//            without a handle may be called from any thread at any time. A plugin's callbacks run
//            on the caller's thread, so what its states share must be thread-safe.
// Growth     A struct that starts with `size` may gain fields at its end. Fill yours with zeros and
//            set `size` to its sizeof. In one that is lent, `size` says which fields it has.
// Units      Times are seconds from 0 to 9e9, kept to a nanosecond, and never run backward on one
//            handle. Lengths are metres. Texts are UTF-8 and end in NUL.

#ifndef ROADCACHE_H
#define ROADCACHE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// It changes only when programs and plugins must be compiled again.
#define ROADCACHE_ABI_VERSION 1

// In place of a node's id: this node's own consumer or producer.
#define ROADCACHE_LOCAL 4294967295

// The most bytes that a scheme adds to a beacon.
#define ROADCACHE_NOTE_CAPACITY 1024

// How a call ended. After anything but `ROADCACHE_STATUS_OK`, `roadcache_last_error` says why.
// Later versions may add values.
enum roadcache_status
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    ROADCACHE_STATUS_OK = 0,
    // A pointer that is required is NULL.
    ROADCACHE_STATUS_NULL_POINTER = 1,
    // A number is out of range or NaN, a size is absurd, or a text is not UTF-8.
    ROADCACHE_STATUS_INVALID_ARGUMENT = 2,
    // The time is before that of an earlier call on the handle.
    ROADCACHE_STATUS_BACKWARD_TIME = 3,
    // A policy's text is wrong, or the policy cannot be used here.
    ROADCACHE_STATUS_BAD_POLICY = 4,
    // A plugin cannot be loaded or registered. Nothing of it was added.
    ROADCACHE_STATUS_BAD_PLUGIN = 5,
    // A plugin called `fail` or broke its contract. The handle can now only be freed.
    ROADCACHE_STATUS_PLUGIN_FAILED = 6,
    // roadcache itself has a fault. The handle can now only be freed.
    ROADCACHE_STATUS_PANIC = 7,
    // An earlier call on the handle ended in one of the two above.
    ROADCACHE_STATUS_POISONED = 8,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum roadcache_status roadcache_status;
#else
typedef uint32_t roadcache_status;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// What a node is.
enum roadcache_role
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    ROADCACHE_ROLE_VEHICLE = 0,
    ROADCACHE_ROLE_RSU = 1,
    // A node with wires only.
    ROADCACHE_ROLE_ROUTER = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum roadcache_role roadcache_role;
#else
typedef uint32_t roadcache_role;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// A number that a policy's text sets, as in `mine:name=0.3`. It will not grow.
typedef struct roadcache_parameter {
    const char *name;
    // May be NULL.
    const char *summary;
    double default_value;
    // The bounds are inclusive.
    double min;
    double max;
} roadcache_parameter;

// A position in metres, and a velocity in metres a second. It will not grow.
typedef struct roadcache_motion {
    double x;
    double y;
    double vx;
    double vy;
} roadcache_motion;

// A node whose beacon was heard within the last 2.5 beacon intervals.
typedef struct roadcache_neighbour {
    size_t size;
    uint32_t id;
    // Whether it is an RSU, or else a vehicle.
    bool is_rsu;
    // When its last beacon came.
    double heard_s;
    // Where it is now, if it has kept its course.
    struct roadcache_motion motion;
    // What its scheme wrote in that beacon.
    const uint8_t *note;
    size_t note_size;
} roadcache_neighbour;

// What a scheme knows of its own node, and what it can ask. Each function takes this struct first.
typedef struct roadcache_node {
    size_t size;
    // roadcache's own.
    void *host;
    double now_s;
    // The values of the scheme's parameters, in the order in which it declares them.
    const double *parameters;
    size_t parameter_count;
    uint32_t id;
    roadcache_role role;
    struct roadcache_motion motion;
    // The range of its radio; infinite where the host does not know it.
    double range_m;
    // Packets that its store can hold.
    size_t capacity;
    // Ends the run, or poisons the handle, with this message once the callback has returned.
    void (*fail)(const struct roadcache_node *node, const char *message);
    // The next number in [0, 1) from the node's own seeded stream.
    double (*random)(const struct roadcache_node *node);
    // Whether the store holds this name.
    bool (*holds)(const struct roadcache_node *node, uint64_t key);
    bool (*is_full)(const struct roadcache_node *node);
    // In `admit`: whether keeping the Data would evict an entry, and if so which.
    bool (*victim)(const struct roadcache_node *node, uint64_t *key);
    // Passes a name's worth to the `on_rating` of a plugin's replacement. Others ignore it.
    void (*rate)(const struct roadcache_node *node, uint64_t key, double rating);
    // The share of all vehicles that the density map has in this node's cell of 1,750 m.
    double (*density)(const struct roadcache_node *node);
    // The neighbours in order of id, and NULL past the last. There are none without beacons.
    const struct roadcache_neighbour *(*neighbour)(const struct roadcache_node *node, size_t index);
} roadcache_node;

// An Interest or a Data, as a scheme sees it.
typedef struct roadcache_packet {
    size_t size;
    // Such as `/p3/c1/s4/207`.
    const char *name;
    // The name's hash, by which stores know it.
    uint64_t key;
    // The plugin's own field. Zero costs no airtime, and any other value 5 to 12 bytes.
    uint64_t field;
    // Links crossed: by an Interest from its consumer, by a Data from the node that answered.
    uint64_t hops;
    // Links that the Interest crossed to reach this node. Zero for a Data that none awaited.
    uint64_t interest_hops;
    // A Data's FreshnessPeriod, or 0.
    double freshness_s;
    // A Data's payload, or 0.
    uint32_t payload_bytes;
    // The neighbour that sent it, or `ROADCACHE_LOCAL`.
    uint32_t from;
} roadcache_packet;

// A scheme: whether to keep a Data. Only `size`, `name` and `admit` are required.
//
// Each node has a `state` of its own. Whatever a callback is given is lent until it returns.
typedef struct roadcache_scheme {
    size_t size;
    // Up to 32 of a-z, 0-9, `_` and `-`, with a letter first.
    const char *name;
    const char *summary;
    const char *citation;
    const struct roadcache_parameter *parameters;
    size_t parameter_count;
    // The built-in replacement that the bare name gets. NULL is the plugin's own, or else `lru`.
    const char *replacement;
    // Makes an ndnSIM script whose nodes have no positions an error. Beacons imply it.
    bool needs_positions;
    // Returns a node's `state`, before any other callback for that node.
    void *(*create)(const struct roadcache_node *node);
    // Is called for each `state` that `create` returned without failing.
    void (*destroy)(void *state);
    // Whether to keep a Data that is not in the store. It is not asked where the node has no
    // store, has the Data in its repository, or refuses it for its driver's privacy.
    bool (*admit)(void *state,
                  const struct roadcache_node *node,
                  const struct roadcache_packet *data);
    // An Interest that is no loop has arrived, hit or miss. Returns the field that it goes on with.
    uint64_t (*on_interest)(void *state,
                            const struct roadcache_node *node,
                            const struct roadcache_packet *interest);
    // This node's store or producer answers. `data->field` is what `on_interest` returned here.
    // Returns the field that the Data starts with.
    uint64_t (*on_answer)(void *state,
                          const struct roadcache_node *node,
                          const struct roadcache_packet *data,
                          bool from_cache);
    // A Data has passed or was produced here, and `kept` says whether the store holds it now.
    // Returns the field that it goes on with.
    uint64_t (*on_data)(void *state,
                        const struct roadcache_node *node,
                        const struct roadcache_packet *data,
                        bool kept);
    // An entry has left the store.
    void (*on_erase)(void *state, const struct roadcache_node *node, uint64_t key);
    // Writes up to `ROADCACHE_NOTE_CAPACITY` bytes for the next beacon, and returns how many.
    // With this or `on_beacon`, every node that has a radio sends beacons.
    size_t (*write_beacon)(void *state, const struct roadcache_node *node, uint8_t *note);
    // A neighbour's beacon has arrived.
    void (*on_beacon)(void *state,
                      const struct roadcache_node *node,
                      const struct roadcache_neighbour *from);
} roadcache_scheme;

// What a replacement knows of its store. Each function takes this struct first.
typedef struct roadcache_cache {
    size_t size;
    // roadcache's own.
    void *host;
    double now_s;
    // The values of the replacement's parameters, in the order in which it declares them.
    const double *parameters;
    size_t parameter_count;
    // Entries that the store can hold. A host may change it.
    size_t capacity;
    // Ends the run, or poisons the handle, with this message once the callback has returned.
    void (*fail)(const struct roadcache_cache *cache, const char *message);
    // The next number in [0, 1) from the store's own seeded stream.
    double (*random)(const struct roadcache_cache *cache);
} roadcache_cache;

// A Data that a store takes, or is offered.
typedef struct roadcache_entry {
    size_t size;
    uint64_t key;
    // It is fresh before this time, which may be infinite.
    double fresh_until_s;
    // No Interest was pending for it.
    bool unsolicited;
} roadcache_entry;

// A replacement policy: which entry goes. Only `size`, `name` and `victim` are required.
//
// Each store has a `state` of its own. Whatever a callback is given is lent until it returns.
typedef struct roadcache_replacement {
    size_t size;
    // As a scheme's, and different from every scheme's.
    const char *name;
    const char *summary;
    const char *citation;
    const struct roadcache_parameter *parameters;
    size_t parameter_count;
    // Returns a store's `state`, before any other callback for that store.
    void *(*create)(const struct roadcache_cache *cache);
    // Is called for each `state` that `create` returned without failing.
    void (*destroy)(void *state);
    // Names a key that `on_insert` gave and `on_erase` has not taken back; there is at least one.
    // It must forget nothing, since a scheme may only be asking: `on_erase` follows an eviction.
    // Naming `newcomer` declines it. `newcomer` is NULL where room must be made regardless.
    uint64_t (*victim)(void *state,
                       const struct roadcache_cache *cache,
                       const struct roadcache_entry *newcomer);
    // The store has a new entry.
    void (*on_insert)(void *state,
                      const struct roadcache_cache *cache,
                      const struct roadcache_entry *entry);
    // The Data of an entry has arrived again.
    void (*on_refresh)(void *state,
                       const struct roadcache_cache *cache,
                       const struct roadcache_entry *entry);
    // An entry leaves, whether evicted or erased.
    void (*on_erase)(void *state, const struct roadcache_cache *cache, uint64_t key);
    // A name is requested, whether or not it is stored. It comes before `on_hit`.
    void (*on_request)(void *state, const struct roadcache_cache *cache, uint64_t key);
    // An entry answers a request.
    void (*on_hit)(void *state, const struct roadcache_cache *cache, uint64_t key);
    // The node's scheme has called `rate`, for a name that may or may not be stored.
    void (*on_rating)(void *state, const struct roadcache_cache *cache, uint64_t key, double rating);
} roadcache_replacement;

// A scheme, a replacement, or both. A shared library gives it through `ROADCACHE_PLUGIN`.
typedef struct roadcache_plugin {
    size_t size;
    // `ROADCACHE_ABI_VERSION`. It keeps this place in every version.
    uint32_t abi_version;
    // May be NULL.
    const struct roadcache_scheme *scheme;
    // May be NULL.
    const struct roadcache_replacement *replacement;
} roadcache_plugin;

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

// Adds a scheme or a replacement that is part of this program. The structs and texts are copied,
// and the callbacks must stay callable.
roadcache_status roadcache_plugin_register(const struct roadcache_plugin *plugin);

// Loads a shared library, runs its code, and adds what it defines. It is never unloaded. Loading
// the same bytes again does nothing.
roadcache_status roadcache_plugin_load(const char *path);

// Why the last call that failed on this thread did so; empty if none has. It is never NULL, and
// is lent until the next call that fails on this thread.
const char *roadcache_last_error(void);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#ifdef __cplusplus
#define ROADCACHE_EXPORT extern "C" __attribute__((visibility("default")))
#else
#define ROADCACHE_EXPORT __attribute__((visibility("default")))
#endif

// Makes a shared library a plugin. The arguments point to a roadcache_scheme and a
// roadcache_replacement in static storage, and one may be NULL. A plugin is not linked with
// roadcache.
#define ROADCACHE_PLUGIN(scheme, replacement)                                                    \
    ROADCACHE_EXPORT const roadcache_plugin *roadcache_plugin_entry(void);                       \
    const roadcache_plugin *roadcache_plugin_entry(void)                                         \
    {                                                                                            \
        static const roadcache_plugin roadcache_defined = {                                      \
            sizeof(roadcache_plugin), ROADCACHE_ABI_VERSION, (scheme), (replacement)};           \
        return &roadcache_defined;                                                               \
    }

#endif // ROADCACHE_H
