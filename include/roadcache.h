// roadcache: caching schemes for vehicular named data networks. MIT licence.
// cbindgen makes this file from src/capi. Do not edit it: run scripts/header.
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

struct roadcache_node;

// In place of a radio's index: the frame came over a wire.
#define ROADCACHE_WIRE 4294967295

// It changes only when programs and plugins must be compiled again.
#define ROADCACHE_ABI_VERSION 1

// In place of a node's id: this node's own consumer or producer.
#define ROADCACHE_LOCAL 4294967295

// In place of a node's id: there is no such node.
#define ROADCACHE_NOBODY 4294967295

// In place of a node's id: everyone in range of any of this node's radios.
#define ROADCACHE_BROADCAST 4294967294

// The most bytes that a scheme adds to an Interest or a Data.
#define ROADCACHE_BYTES_CAPACITY 40

// The most bytes of a scheme's message.
#define ROADCACHE_MESSAGE_CAPACITY 1400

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

// What a host is to do. Later versions add a kind only for programs that ask for it.
enum roadcache_action_kind
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // Send `frame` to the neighbour `to`: over the wire if there is one, or else by unicast.
    ROADCACHE_ACTION_KIND_SEND = 0,
    // Send `frame` to everyone in range of the radio whose index is `to`.
    ROADCACHE_ACTION_KIND_BROADCAST = 1,
    // The Data that the node's own consumer requested is here.
    ROADCACHE_ACTION_KIND_DELIVER = 2,
    // The network has refused that request with a Nack.
    ROADCACHE_ACTION_KIND_REFUSE = 3,
    // An Interest asks the node's repository for `name`. Call `roadcache_agent_answer`.
    ROADCACHE_ACTION_KIND_PRODUCE = 4,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum roadcache_action_kind roadcache_action_kind;
#else
typedef uint32_t roadcache_action_kind;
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

// How an Interest travels when the scheme has no opinion.
enum roadcache_forwarding
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // It is flooded at first, and then follows the way by which Data came. It needs no routes.
    ROADCACHE_FORWARDING_LEARNED = 0,
    // It follows the next hops of `roadcache_agent_set_route`.
    ROADCACHE_FORWARDING_ROUTED = 1,
    // Vehicles carry copies from contact to contact. Give it routes over wires only.
    ROADCACHE_FORWARDING_SPRAY = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum roadcache_forwarding roadcache_forwarding;
#else
typedef uint32_t roadcache_forwarding;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// How it is made, and what the `size` of `popularity_new` is.
enum roadcache_estimator
#if defined(__cplusplus) || __STDC_VERSION__ >= 202311L
  : uint32_t
#endif // defined(__cplusplus) || __STDC_VERSION__ >= 202311L
 {
    // CSPC's: exact counts for so many names, those that were requested last.
    ROADCACHE_ESTIMATOR_COUNTS = 0,
    // TinyLFU's for a store of so many entries: counts up to 15, which are halved as they age.
    ROADCACHE_ESTIMATOR_SKETCH = 1,
    // PPCR's: the count in the coming period of so many requests, from a parabola through five.
    ROADCACHE_ESTIMATOR_FORECAST = 2,
};
#ifndef __cplusplus
#if __STDC_VERSION__ >= 202311L
typedef enum roadcache_estimator roadcache_estimator;
#else
typedef uint32_t roadcache_estimator;
#endif // __STDC_VERSION__ >= 202311L
#endif // __cplusplus

// One node's store, PIT, forwarding and scheme. It does no I/O and has no clock.
//
// Tell it of each event. Then carry out what `roadcache_agent_poll` gives, and see to it that
// `roadcache_agent_advance` is called at `roadcache_agent_deadline`. Every call that takes the time
// first runs the timers that are due.
typedef struct roadcache_agent roadcache_agent;

// Where vehicles tend to be: ctxCAP's thresholds and the hot regions of `ccmp` and `ccsamp` come
// from it. It never changes, so any number of threads may use it at once.
typedef struct roadcache_density roadcache_density;

// CSCoC's election of cluster heads, as one vehicle takes part in it.
typedef struct roadcache_election roadcache_election;

// CCSAMP's forecast: a hidden Markov model of three states, which show the symbols 0, 1 and 2.
typedef struct roadcache_hmm roadcache_hmm;

// An estimate of how often each name is requested.
typedef struct roadcache_popularity roadcache_popularity;

// CCMPCH's prediction of a vehicle's next cell, by partial matching of order 2.
typedef struct roadcache_ppm roadcache_ppm;

// CCMPCH's consistent hashing. It never changes, so any number of threads may use it at once.
typedef struct roadcache_ring roadcache_ring;

// A cache of byte strings. A key is any number that stands for a content, such as the result of
// `roadcache_name_key`. Memory grows with the entries, not with the capacity.
typedef struct roadcache_store roadcache_store;

// Draws ranks in constant time, as the scenarios' consumers do.
typedef struct roadcache_zipf roadcache_zipf;

// One `key=value` that a policy's text may set. No text is NULL.
typedef struct roadcache_setting {
    size_t size;
    const char *name;
    const char *summary;
    // Empty for a pure number.
    const char *unit;
    // As a policy's text would give it.
    const char *default_value;
    // What it may be, in words.
    const char *values;
    // Who chose the default: `paper`, `ours` or `plugin`.
    const char *origin;
} roadcache_setting;

// A scheme or a replacement. No text is NULL.
typedef struct roadcache_about {
    size_t size;
    const char *name;
    const char *summary;
    const char *citation;
    // The replacement that a scheme's bare name gets. Empty for a replacement.
    const char *replacement;
    const struct roadcache_setting *const *settings;
    size_t setting_count;
} roadcache_about;

// What a store has for a key. It will not grow.
typedef struct roadcache_value {
    bool found;
    // Lent until the store's next insert, erase or free, and not aligned. NULL if there are none.
    const uint8_t *bytes;
    size_t byte_count;
} roadcache_value;

// What became of a value that a store was offered. It will not grow.
typedef struct roadcache_insertion {
    // The store holds it now.
    bool kept;
    // Whether the entry of `evicted_key` made room for it.
    bool evicted;
    uint64_t evicted_key;
} roadcache_insertion;

// A vehicle's place at some time. It will not grow.
typedef struct roadcache_waypoint {
    double time_s;
    double x;
    double y;
} roadcache_waypoint;

// Waypoints in order of time, with straight legs between them. It will not grow.
typedef struct roadcache_trip {
    const struct roadcache_waypoint *waypoints;
    size_t waypoint_count;
} roadcache_trip;

// A node. Only `size` and `policy` may not be left zero.
typedef struct roadcache_agent_config {
    size_t size;
    // Any policy, such as `cscoc:length=35`. Give all nodes the same.
    const char *policy;
    // With `id`, it fixes all of the node's draws.
    uint64_t seed;
    // Unique among the nodes, and not `ROADCACHE_LOCAL`.
    uint32_t id;
    // A `roadcache_role`.
    uint32_t role;
    // A `roadcache_forwarding`. Give all nodes the same.
    uint32_t forwarding;
    // Up to 255. Zero is one for a vehicle or an RSU, and a router has none.
    uint32_t radios;
    // Packets that its store holds.
    size_t capacity;
    // The range of its longest-reaching radio. Zero is not known, and counts as infinite.
    double range_m;
    // From 0.01 to 1,000. Zero is one second.
    double beacon_interval_s;
    // The nodes at the other ends of its wires.
    const uint32_t *wired;
    size_t wired_count;
    // The prefixes that it is a source of. An Interest under one gives `ROADCACHE_ACTION_KIND_PRODUCE`.
    const char *const *prefixes;
    size_t prefix_count;
    // It has no repository, and keeps its own contents in its store: see `roadcache_agent_publish`.
    bool publishes;
    // A vehicle does not look in its store for an Interest that it is only asked to relay.
    bool relays_blindly;
    // It discards a Data that it refuses, where otherwise it would only keep no copy.
    bool drops_refused;
    // CSPC's class of driver: 0 is public, and 3 the least willing.
    uint32_t privacy_class;
    // The chance that it refuses a Data.
    double refusal_rate;
    // Its own motion on earlier days, the oldest first, from which CCMPCH and its rivals predict.
    const struct roadcache_trip *earlier_trips;
    size_t earlier_trip_count;
    // Numbers for what it can share with others, such as a home district, for `ccsamp`.
    const uint16_t *social;
    size_t social_count;
    // Its report and its figures leave out what happens before this time.
    double warmup_s;
} roadcache_agent_config;

// A position in metres, and a velocity in metres a second. It will not grow.
typedef struct roadcache_motion {
    double x;
    double y;
    double vx;
    double vy;
} roadcache_motion;

// A Data packet. Its payload is so many zeros, since no decision needs it.
typedef struct roadcache_data {
    size_t size;
    const char *name;
    // Up to 8,800.
    uint32_t payload_bytes;
    // Its FreshnessPeriod: zero for none, or else a millisecond or more.
    double freshness_s;
    // How long ago a repository made it, for ctxCAP. Zero in `roadcache_agent_publish`.
    double age_s;
} roadcache_data;

// Fields that do not concern its kind are zero or NULL.
typedef struct roadcache_action {
    size_t size;
    roadcache_action_kind kind;
    uint32_t to;
    // NDN 0.3 in NDNLPv2, of the size that it has on the air.
    const uint8_t *frame;
    size_t frame_size;
    // For the three kinds that have no frame.
    const char *name;
    // The links that a delivered Data crossed, its payload, and whether a cache gave it.
    uint64_t hops;
    uint32_t payload_bytes;
    bool from_cache;
} roadcache_action;

// One node's counts since its `warmup_s`, and its present state.
typedef struct roadcache_report {
    size_t size;
    uint64_t lookups;
    uint64_t hits;
    uint64_t insertions;
    uint64_t evictions;
    // PIT entries.
    uint64_t pit_made;
    uint64_t pit_satisfied;
    // Handed to the radios. Beacons, schemes' messages and pushed Data are control.
    uint64_t interest_bytes;
    uint64_t data_bytes;
    uint64_t control_bytes;
    uint64_t malformed_frames;
    // Packets in the store.
    size_t entries;
    // The head of its cluster, which may be itself, or `ROADCACHE_NOBODY`.
    uint32_t cluster_head;
} roadcache_report;

// What ctxCAP knows of a content.
typedef struct roadcache_ctxcap_content {
    size_t size;
    // Its count of requests, and the highest count among it and the stored contents.
    uint64_t frequency;
    uint64_t max_frequency;
    // The time since it was produced.
    double age_s;
    // Zero for a content that is always fresh.
    double freshness_s;
    // For a new content: the links that its Interest and its Data crossed to this node, and
    // whether a vehicle answered.
    uint64_t interest_hops;
    uint64_t data_hops;
    bool mobile_source;
    // A stored content has `mean_proximity` instead: the mean of 1 / hops over its Interests.
    bool stored;
    double mean_proximity;
} roadcache_ctxcap_content;

// Two neighbours of a node that hear each other, by their indices. It will not grow.
typedef struct roadcache_link {
    uint32_t a;
    uint32_t b;
} roadcache_link;

// A square of a grid. It will not grow.
typedef struct roadcache_cell {
    int32_t x;
    int32_t y;
} roadcache_cell;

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

// What the scenario tells a node about itself, alike for every scheme.
typedef struct roadcache_profile {
    size_t size;
    // The nodes at the other ends of its wires.
    const uint32_t *wired;
    size_t wired_count;
    // Numbers that stand for what it can share with others: a home district, a bus route.
    const uint16_t *social;
    size_t social_count;
    // The mean time between beacons. Each gap differs from it by up to a tenth.
    double beacon_interval_s;
    // The number of trips that `waypoint` gives.
    size_t earlier_trips;
    uint8_t radios;
    // Its driver's class, from 0 for a public vehicle to 3 for the least willing.
    uint8_t privacy_class;
    // Whether it is a source of contents.
    bool produces;
} roadcache_profile;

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
    // The scheme's own bytes, from `carry`.
    const uint8_t *bytes;
    size_t byte_count;
    // The name's components as NDN encodes them, for `component` and `content_key`.
    const uint8_t *encoded_name;
    size_t encoded_name_size;
    // For an Interest that asks this node's cache only: how many more caches may be asked. Else -1.
    int64_t lookups_left;
    // When a Data was produced, if its producer says so. Else -1.
    double produced_s;
    // Whether it is a Data, or else an Interest.
    bool is_data;
    // It came by radio, and not over a wire or from this node.
    bool by_radio;
    // An Interest of a neighbour or of this node's consumer awaits this Data.
    bool solicited;
    // This node's own consumer awaits this Data.
    bool requested_here;
    // This node's scheme has called `fetch` for it.
    bool fetched;
    // It was sent to another node.
    bool overheard;
    // The driver's privacy class made this vehicle refuse the Data.
    bool refused;
} roadcache_packet;

// An entry of a node's store, with its times in nanoseconds. It will not grow.
typedef struct roadcache_stored {
    uint64_t key;
    // When it last answered an Interest, or else when it came.
    uint64_t last_request_ns;
    // Its FreshnessPeriod, or 0.
    uint64_t freshness_ns;
    uint32_t payload_bytes;
} roadcache_stored;

// The parts of the built-in schemes, for a plugin, which is not linked with roadcache. A member
// without a comment is the library's function of that name, and each `free` accepts NULL.
typedef struct roadcache_kernels {
    size_t size;
    const char *(*last_error)(void);
    roadcache_status (*ring_new)(const uint32_t *nodes,
                                 size_t node_count,
                                 uint32_t virtual_nodes,
                                 struct roadcache_ring **ring);
    void (*ring_free)(struct roadcache_ring *ring);
    roadcache_status (*ring_owner)(const struct roadcache_ring *ring, uint64_t key, uint32_t *node);
    roadcache_status (*ppm_new)(struct roadcache_ppm **ppm);
    void (*ppm_free)(struct roadcache_ppm *ppm);
    roadcache_status (*ppm_observe)(struct roadcache_ppm *ppm, struct roadcache_cell cell);
    roadcache_status (*ppm_end_trip)(struct roadcache_ppm *ppm);
    roadcache_status (*ppm_predict)(const struct roadcache_ppm *ppm,
                                    struct roadcache_cell *cell,
                                    double *chance);
    // Until it learns, each state lasts and shows its own symbol with a chance of 0.8.
    roadcache_status (*hmm_new)(struct roadcache_hmm **hmm);
    // Ends it.
    void (*hmm_free)(struct roadcache_hmm *hmm);
    // The symbol that is seen now.
    roadcache_status (*hmm_observe)(struct roadcache_hmm *hmm, uint32_t symbol);
    // The next symbol observed does not follow from the last.
    roadcache_status (*hmm_end_trip)(struct roadcache_hmm *hmm);
    // One round of Baum and Welch's method, over all that was observed.
    roadcache_status (*hmm_learn)(struct roadcache_hmm *hmm);
    // Of seeing `symbol` within up to 10,000 `steps`. It is 0 before a trip's first symbol.
    roadcache_status (*hmm_chance_within)(const struct roadcache_hmm *hmm,
                                          uint32_t symbol,
                                          uint32_t steps,
                                          double *chance);
    // `estimator` is a `roadcache_estimator`, and `size` is from 1 to 2^24.
    roadcache_status (*popularity_new)(uint32_t estimator,
                                       size_t size,
                                       struct roadcache_popularity **popularity);
    // Ends it.
    void (*popularity_free)(struct roadcache_popularity *popularity);
    // Counts a request.
    roadcache_status (*popularity_add)(struct roadcache_popularity *popularity, uint64_t key);
    // In requests.
    roadcache_status (*popularity_estimate)(const struct roadcache_popularity *popularity,
                                            uint64_t key,
                                            double *estimate);
    // A cluster spans up to `length_m`, and its vehicles' headings differ by up to `heading_deg`. A
    // head is lost when so many of its announcements are `missed`. An applicant waits
    // `apply_wait_s` for a head or a nearer applicant. CSCoC has 50, 45, 3 and 0.1. A bad argument
    // to this or the next calls is a mistake of the node's.
    struct roadcache_election *(*election_new)(const struct roadcache_node *node,
                                               double length_m,
                                               double heading_deg,
                                               uint32_t missed,
                                               double apply_wait_s);
    // Ends it.
    void (*election_free)(struct roadcache_election *election);
    // The scheme passes its callback of this name on, and the next two.
    size_t (*election_write_beacon)(struct roadcache_election *election,
                                    const struct roadcache_node *node,
                                    uint8_t *note);
    // Returns whether the message is one of an election. Those begin with 0 from a head, 1 from an
    // applicant and 2 from a head that steps down.
    bool (*election_on_message)(struct roadcache_election *election,
                                const struct roadcache_node *node,
                                uint32_t from,
                                const uint8_t *message,
                                size_t message_size);
    // Does what is due. Its timers have the token 0.
    void (*election_on_timer)(struct roadcache_election *election, const struct roadcache_node *node);
    // The vehicle's head, which may be itself, or `ROADCACHE_NOBODY`.
    uint32_t (*election_head)(struct roadcache_election *election, const struct roadcache_node *node);
    // The nearest other head in range that goes the same way, other than `except`.
    uint32_t (*election_neighbour_head)(struct roadcache_election *election,
                                        const struct roadcache_node *node,
                                        uint32_t except);
} roadcache_kernels;

// What a scheme knows of its own node, and what it can do. Each function takes this struct first.
//
// A call that breaks a rule is a mistake: it does nothing and returns false, zero or NULL, and the
// run ends once the callback has returned. `send`, `push` and `fetch` need `cooperates`. A neighbour
// that is named must be the other end of a wire, a node that a callback has been told of, or one
// given to `introduce`. A node may send, push, fetch and set timers under a millisecond ahead 1,000
// times within one millisecond, and have 100,000 timers waiting.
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
    // Asking without `needs_positions` is a fault.
    double (*density)(const struct roadcache_node *node);
    // The neighbours in order of id, and NULL past the last. There are none without beacons.
    const struct roadcache_neighbour *(*neighbour)(const struct roadcache_node *node, size_t index);
    // All of them at once, each `size` bytes after the one before.
    const struct roadcache_neighbour *(*neighbours)(const struct roadcache_node *node, size_t *count);
    // The neighbour of this id, or NULL.
    const struct roadcache_neighbour *(*find_neighbour)(const struct roadcache_node *node,
                                                        uint32_t id);
    // The next 64 bits from the node's own seeded stream.
    uint64_t (*random_bits)(const struct roadcache_node *node);
    const struct roadcache_profile *(*profile)(const struct roadcache_node *node);
    // A point of its own motion on an earlier day, where trip 0 is the oldest. False past the last.
    bool (*waypoint)(const struct roadcache_node *node,
                     size_t trip,
                     size_t index,
                     struct roadcache_waypoint *waypoint);
    // The share of visited 200 m blocks that vehicles have visited more often than this one: 0 for
    // the busiest. It needs `cooperates`.
    double (*busier_share)(const struct roadcache_node *node, double x, double y);
    // The value of a component of the packet's name, and NULL past the last.
    const uint8_t *(*component)(const struct roadcache_node *node,
                                const struct roadcache_packet *packet,
                                size_t index,
                                size_t *size);
    // The key that all segments of one content share.
    uint64_t (*content_key)(const struct roadcache_node *node, const struct roadcache_packet *packet);
    // Whether the store holds this name, and if so its entry.
    bool (*entry)(const struct roadcache_node *node, uint64_t key, struct roadcache_stored *entry);
    // Every entry, in an order that means nothing but is the same in every run.
    const struct roadcache_stored *(*entries)(const struct roadcache_node *node, size_t *count);
    // The name of an entry, or NULL.
    const char *(*name_of)(const struct roadcache_node *node, uint64_t key);
    // How popular the replacement holds a name to be, or NaN if it keeps no such value.
    double (*popularity)(const struct roadcache_node *node, uint64_t key);
    // Marks an entry, or in `admit` the newcomer, as one that `ewma` favours. Others ignore it.
    bool (*prefer)(const struct roadcache_node *node, uint64_t key, bool preferred);
    // Drops an entry, if it is there. That counts as an eviction, and `on_erase` follows.
    bool (*discard)(const struct roadcache_node *node, uint64_t key);
    // In `on_interest`, `on_answer` or `on_data`: the packet goes on with these bytes, up to
    // `ROADCACHE_BYTES_CAPACITY`, in place of those that it came with.
    bool (*carry)(const struct roadcache_node *node, const uint8_t *bytes, size_t byte_count);
    // Sends up to `ROADCACHE_MESSAGE_CAPACITY` bytes to the `on_message` of a neighbour, by wire or
    // unicast, or of `ROADCACHE_BROADCAST`.
    bool (*send)(const struct roadcache_node *node,
                 uint32_t to,
                 const uint8_t *message,
                 size_t message_size);
    // Sends a Data that the store holds to their `on_push`, with this field and these bytes.
    bool (*push)(const struct roadcache_node *node,
                 uint32_t to,
                 uint64_t key,
                 uint64_t field,
                 const uint8_t *bytes,
                 size_t byte_count);
    // Requests a name for the store, by the scenario's forwarding. The Data comes to `admit`, or
    // else `on_failure` is called within `lifetime_s`, from 0.001 to 3,600. Nothing happens for a
    // name that the node is fetching already, or has in its repository.
    bool (*fetch)(const struct roadcache_node *node,
                  const char *name,
                  double lifetime_s,
                  bool must_be_fresh);
    // Has `on_timer` called with `token` at a time that is not in the past.
    bool (*wake_at)(const struct roadcache_node *node, double time_s, uint64_t token);
    // Adds to one of the scheme's `figures`, which the record gives as the sum of `amount` over the
    // sum of `per`, for all nodes and after the warm-up. For a mean, `per` is 1.
    bool (*measure)(const struct roadcache_node *node, const char *figure, double amount, double per);
    // Makes a node known that this one has only read of, in a message or a beacon.
    bool (*introduce)(const struct roadcache_node *node, uint32_t id);
    // In `on_interest`, `on_answer`, `on_miss`, `on_receive`, `on_data`, `on_erase` or `on_beacon`:
    // from now on this node may go on as if that callback were NULL, which saves time.
    void (*retire)(const struct roadcache_node *node);
    // It stays valid for the life of the process.
    const struct roadcache_kernels *kernels;
} roadcache_node;

// A neighbour to try before an Interest is forwarded as usual. It will not grow.
typedef struct roadcache_ask {
    // A vehicle or RSU in range, or the other end of a wire.
    uint32_t peer;
    // How many caches may be asked in turn, `peer`'s included, before a Nack comes back. With 0 it
    // is no lookup: `peer` forwards what it cannot answer.
    uint64_t lookups;
    // Silence for this long, a millisecond at least, counts as a failure.
    double timeout_s;
} roadcache_ask;

// A scheme: whether to keep a Data, and how nodes cooperate. Only `size`, `name` and `admit` are required.
//
// Each node has a `state` of its own. Whatever a callback is given is lent until it returns. No
// callback is called from within another. docs/plugins.md has the order in which they are called.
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
    // Set it if the scheme reads `motion` or calls `density`; beacons imply it. The host then makes
    // a density map, and refuses an ndnSIM script whose nodes have no positions.
    bool needs_positions;
    // Returns a node's `state`, before any other callback for that node. With `on_timer`, that is
    // as the node enters.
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
    // What it adds to the record, under its name. One that ends in `_by_node` lists the figure of
    // the shorter name for each node.
    const char *const *figures;
    size_t figure_count;
    // Set it if the scheme sends, pushes or fetches; `on_miss`, `on_failure`, `on_push`,
    // `on_overhear` and `on_message` imply it. The Agent then forwards in an ndnSIM script too.
    bool cooperates;
    // RSUs neither send beacons nor read them.
    bool silent_rsus;
    // Saves spelling out each packet's `name`, which is then empty.
    bool ignores_names;
    // This node cannot answer an Interest. Returns whether it has written a neighbour to try first
    // in `ask`. If not, the scenario's forwarding takes it, except that a lookup gets a Nack.
    bool (*on_miss)(void *state,
                    const struct roadcache_node *node,
                    const struct roadcache_packet *interest,
                    struct roadcache_ask *ask);
    // The `peer` that was asked has sent a Nack, or has `timed_out`. Returns as `on_miss` does. With
    // `ROADCACHE_NOBODY`, a `fetch` has failed in one of these ways, and what is returned is ignored.
    bool (*on_failure)(void *state,
                       const struct roadcache_node *node,
                       const struct roadcache_packet *interest,
                       uint32_t peer,
                       bool timed_out,
                       struct roadcache_ask *ask);
    // A Data that nobody here awaits was sent to this node. Returns whether to take it in.
    bool (*on_push)(void *state,
                    const struct roadcache_node *node,
                    const struct roadcache_packet *data);
    // The radio has caught an Interest or a Data that was sent `to` another node. Returns whether to
    // take the Data in, where it also satisfies any Interest that awaits it.
    bool (*on_overhear)(void *state,
                        const struct roadcache_node *node,
                        const struct roadcache_packet *packet,
                        uint32_t to);
    // A Data has come over a link, even one that the driver's privacy goes on to discard. Returns
    // the neighbour, other than its sender, to which a copy is pushed, or `ROADCACHE_NOBODY`.
    uint32_t (*on_receive)(void *state,
                           const struct roadcache_node *node,
                           const struct roadcache_packet *data);
    // A neighbour has called `send`. Returns whether the message made sense; one that did not is
    // counted in `malformed_frames`.
    bool (*on_message)(void *state,
                       const struct roadcache_node *node,
                       uint32_t from,
                       const uint8_t *message,
                       size_t message_size);
    // The time given to `wake_at` has come.
    void (*on_timer)(void *state, const struct roadcache_node *node, uint64_t token);
    // The head of the node's cluster, which may be itself, or `ROADCACHE_NOBODY`. It serves the
    // record and the report's map, which ask at any time, so it must change nothing.
    uint32_t (*cluster_head)(void *state, const struct roadcache_node *node);
    // For how many seconds what a producer with no repository publishes is safe from eviction.
    // Infinity keeps it outside the store altogether.
    double (*protect_own)(const double *parameters);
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

// Why the last call that failed on this thread did so; empty if none has. It is never NULL, and
// is lent until the next call that fails on this thread.
const char *roadcache_last_error(void);

// Major, minor and patch, with dots between. It is lent for ever.
const char *roadcache_version(void);

// The library's `ROADCACHE_ABI_VERSION`.
uint32_t roadcache_abi_version(void);

// The schemes, those of plugins last, and NULL past the end. Each is lent for ever.
roadcache_status roadcache_registry_scheme(size_t index, const struct roadcache_about **about);

// The same for the replacements.
roadcache_status roadcache_registry_replacement(size_t index, const struct roadcache_about **about);

// Checks a policy's text, `SCHEME[+REPLACEMENT][:key=value]...`, and spells out its defaults, as
// in `prob+lru:p=0.5`. `resolved` is lent until this thread's next call of this function.
roadcache_status roadcache_policy_resolve(const char *policy, const char **resolved);

// The key by which Agents and plugins know a name. A name is components after slashes, with no
// escapes, in up to 4,096 bytes: `/road/7`. A last component such as `seg=2` is a segment number.
roadcache_status roadcache_name_key(const char *name, uint64_t *key);

// `policy` names any replacement, a plugin's too, alone or with the scheme `none`, `lce` or `prob`:
// `sieve`, or `prob+lfu:p=0.1`. Other schemes decide from the network, and need an Agent.
// `capacity` is in entries, and below 2^32 - 1. `seed` fixes the policy's draws.
roadcache_status roadcache_store_new(const char *policy,
                                     size_t capacity,
                                     uint64_t seed,
                                     struct roadcache_store **store);

void roadcache_store_free(struct roadcache_store *store);

// Counts a request. With `must_be_fresh`, an entry whose freshness has ended is not found.
roadcache_status roadcache_store_lookup(struct roadcache_store *store,
                                        double now_s,
                                        uint64_t key,
                                        bool must_be_fresh,
                                        struct roadcache_value *value);

// Offers up to 64 MiB, which the policy may decline. They are fresh for `freshness_s`, which may be
// infinite. An entry that is there already takes the new bytes and freshness. `outcome` may be NULL.
roadcache_status roadcache_store_insert(struct roadcache_store *store,
                                        double now_s,
                                        uint64_t key,
                                        const uint8_t *bytes,
                                        size_t byte_count,
                                        double freshness_s,
                                        struct roadcache_insertion *outcome);

// Removes an entry, if it is there. `erased` may be NULL.
roadcache_status roadcache_store_erase(struct roadcache_store *store, uint64_t key, bool *erased);

// Reads an entry, fresh or not, without counting a request.
roadcache_status roadcache_store_peek(const struct roadcache_store *store,
                                      uint64_t key,
                                      struct roadcache_value *value);

// The number of entries.
roadcache_status roadcache_store_count(const struct roadcache_store *store, size_t *count);

// `sightings` has every vehicle's place at regular instants, such as each 10 s. The density at a time
// comes from those in the same quarter of an hour, or with `timeless` from all of them. Hot regions
// always come from all, so for a fair comparison give none from the run's future.
roadcache_status roadcache_density_new(const struct roadcache_waypoint *sightings,
                                       size_t sighting_count,
                                       bool timeless,
                                       struct roadcache_density **density);

// Agents that were given the map keep it.
void roadcache_density_free(struct roadcache_density *density);

// A node that enters at `now_s`. Coordinates lie within 2e7 of zero, and speeds within 300.
roadcache_status roadcache_agent_new(const struct roadcache_agent_config *config,
                                     double now_s,
                                     const struct roadcache_motion *motion,
                                     struct roadcache_agent **agent);

void roadcache_agent_free(struct roadcache_agent *agent);

// Only runs the timers that are due.
roadcache_status roadcache_agent_advance(struct roadcache_agent *agent, double now_s);

// The node's position and velocity now. It is taken to keep this course until the next call.
roadcache_status roadcache_agent_set_motion(struct roadcache_agent *agent,
                                            double now_s,
                                            const struct roadcache_motion *motion);

// The neighbour that is next on the way to a prefix, or `ROADCACHE_NOBODY`. Under
// `ROADCACHE_FORWARDING_LEARNED` only the prefix counts: one way is learned for all names under it.
roadcache_status roadcache_agent_set_route(struct roadcache_agent *agent,
                                           double now_s,
                                           const char *prefix,
                                           uint32_t next_hop);

// Until it is given a map, an Agent takes every place to be empty of vehicles, and none to be hot.
roadcache_status roadcache_agent_set_density(struct roadcache_agent *agent,
                                             const struct roadcache_density *density);

// A frame that node `from` broadcast or sent to this node has arrived, on the radio of this index
// or on `ROADCACHE_WIRE`. One that is malformed is counted and dropped, and is no error.
roadcache_status roadcache_agent_receive(struct roadcache_agent *agent,
                                         double now_s,
                                         uint32_t from,
                                         uint32_t radio,
                                         const uint8_t *frame,
                                         size_t frame_size);

// The radio of this index has caught a frame that node `from` sent to another node, `to`. Only a
// scheme that has `on_overhear` makes anything of it.
roadcache_status roadcache_agent_overhear(struct roadcache_agent *agent,
                                          double now_s,
                                          uint32_t from,
                                          uint32_t to,
                                          uint32_t radio,
                                          const uint8_t *frame,
                                          size_t frame_size);

// The node's own consumer sends an Interest, which lives from 0.001 to 3,600 s. Nothing is said
// when it expires: to try again, call again. One Data answers all requests that wait for its name.
roadcache_status roadcache_agent_request(struct roadcache_agent *agent,
                                         double now_s,
                                         const char *name,
                                         double lifetime_s,
                                         bool must_be_fresh);

// The node's repository answers `ROADCACHE_ACTION_KIND_PRODUCE`. A Data that no Interest awaits any
// more is dropped.
roadcache_status roadcache_agent_answer(struct roadcache_agent *agent,
                                        double now_s,
                                        const struct roadcache_data *data);

// A node that `publishes` puts a new Data in its store, whatever the scheme would admit. Under a
// scheme that keeps a node's own contents apart, this stores nothing, and an Interest gives
// `ROADCACHE_ACTION_KIND_PRODUCE` after all.
roadcache_status roadcache_agent_publish(struct roadcache_agent *agent,
                                         double now_s,
                                         const struct roadcache_data *data);

// The next thing to do, or NULL if there is none. It is lent, with its frame and name, until this
// Agent is polled again or freed.
roadcache_status roadcache_agent_poll(struct roadcache_agent *agent,
                                      const struct roadcache_action **action);

// When its next timer is due, or infinity. Any call that takes the time may change it.
roadcache_status roadcache_agent_deadline(const struct roadcache_agent *agent, double *time_s);

// Whether its store holds the name of this key. No request is counted.
roadcache_status roadcache_agent_holds(const struct roadcache_agent *agent,
                                       uint64_t key,
                                       bool *holds);

// `report` is lent until this Agent reports again or is freed.
roadcache_status roadcache_agent_report(struct roadcache_agent *agent,
                                        const struct roadcache_report **report);

// This node's part in a figure of its scheme, such as CSCoC's `cluster_size`. The figure is the sum
// of `amount` over all nodes, divided by the sum of `per`.
roadcache_status roadcache_agent_figure(const struct roadcache_agent *agent,
                                        const char *name,
                                        double *amount,
                                        double *per);

// ctxCAP's value of a content (Algorithm 1), from 0 to 1.
roadcache_status roadcache_ctxcap_score(const struct roadcache_ctxcap_content *content,
                                        double *score);

// CSPC's popularity level (equation 8): 1 for the most popular contents, and `levels` for the least.
// `lowest` and `highest` are the extremes of all contents' popularity, from 1e-100 to 1e100.
roadcache_status roadcache_cspc_level(double popularity,
                                      double lowest,
                                      double highest,
                                      uint32_t levels,
                                      uint32_t *level);

// CSPC's chance of caching (equation 6). `weights` has three numbers that add up to 1, in the order
// of the three terms, which are each from 0 to 1.
roadcache_status roadcache_cspc_probability(const double *weights,
                                            double content_similarity,
                                            double moving_similarity,
                                            double privacy_utility,
                                            double *probability);

// PPCR's regression: the least-squares parabola through the request counts of 3 to 256 periods, the
// oldest first, read at the next period. It can be negative, which PPCR takes as 0.
roadcache_status roadcache_regression_forecast(const uint32_t *counts,
                                               size_t period_count,
                                               double *forecast);

// CCMPCH's bridging centrality (equation 1) of a node with up to 255 neighbours: its `degree` times
// its betweenness among them.
roadcache_status roadcache_centrality(uint32_t degree,
                                      const struct roadcache_link *links,
                                      size_t link_count,
                                      double *centrality);

roadcache_status roadcache_ppm_new(struct roadcache_ppm **ppm);

void roadcache_ppm_free(struct roadcache_ppm *ppm);

// The vehicle is in this cell now.
roadcache_status roadcache_ppm_observe(struct roadcache_ppm *ppm, struct roadcache_cell cell);

// The next cell observed does not follow from the last.
roadcache_status roadcache_ppm_end_trip(struct roadcache_ppm *ppm);

// The likeliest next cell, and its chance. Where nothing has ever followed the present cell, that is
// the present cell. Before a trip's first cell the chance is 0.
roadcache_status roadcache_ppm_predict(const struct roadcache_ppm *ppm,
                                       struct roadcache_cell *cell,
                                       double *chance);

// Each of one or more nodes gets `virtual_nodes` points, which depend on its id alone. There may be
// 2^24 points in all.
roadcache_status roadcache_ring_new(const uint32_t *nodes,
                                    size_t node_count,
                                    uint32_t virtual_nodes,
                                    struct roadcache_ring **ring);

void roadcache_ring_free(struct roadcache_ring *ring);

// The first node clockwise from a content. The upper 32 bits of `key` are its place, so `key` must
// be a hash, such as the result of `roadcache_name_key`.
roadcache_status roadcache_ring_owner(const struct roadcache_ring *ring,
                                      uint64_t key,
                                      uint32_t *node);

// Rank r of up to 10 million is drawn in proportion to (r + `shift`) ^ -`exponent`. `exponent` is
// from 0 to 20, and `shift` from 0 to 1e9.
roadcache_status roadcache_zipf_new(uint32_t contents,
                                    double exponent,
                                    double shift,
                                    uint64_t seed,
                                    struct roadcache_zipf **zipf);

void roadcache_zipf_free(struct roadcache_zipf *zipf);

// The next rank, from 1 for the most popular.
roadcache_status roadcache_zipf_draw(struct roadcache_zipf *zipf, uint32_t *rank);

// Adds a scheme or a replacement that is part of this program. The structs and texts are copied,
// and the callbacks must stay callable.
roadcache_status roadcache_plugin_register(const struct roadcache_plugin *plugin);

// Loads a shared library or a Python file, runs its code, and adds what it defines. It is never
// unloaded. Loading the same bytes again does nothing.
roadcache_status roadcache_plugin_load(const char *path);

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
