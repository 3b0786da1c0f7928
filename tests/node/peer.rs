//! The classic baselines beside the Icarus simulator, version 0.8.1 (commit 49af6ea).
//!
//! The expected values are its mean cache hit ratio and the links that a content crossed, on its
//! path of 7 nodes and its binary tree of height 4. Each router had an LRU cache of 10. It was fed
//! the requests of [`outcome`], and a strategy that draws has the mean of five seeds. Its receivers
//! have no cache, so here the router next to each makes the request, and that link is not counted.

use crate::support::world::Stage;
use roadcache::model::NodeId;

const CONTENTS: u32 = 200;
const CAPACITY: usize = 10;
const WARMUP: u32 = 4000;
const MEASURED: u32 = 20_000;
/// Each request is met before the next is made, as in Icarus.
const GAP_S: f64 = 1.0 / 64.0;

/// The offload ratio and the mean hops, under an origin with `depth` levels of routers below it,
/// each node with `fan` children.
fn outcome(policy: &str, fan: NodeId, depth: u32) -> (f64, f64) {
    let warmup = format!("warmup={}", f64::from(WARMUP) * GAP_S);
    let duration = format!("duration={}", f64::from(WARMUP + MEASURED) * GAP_S);
    let contents = format!("demand.contents={CONTENTS}");
    let mut stage = Stage::new(&[&warmup, &duration, &contents]).line(0, 0);
    let routers: NodeId = (1..=depth).map(|level| fan.pow(level)).sum();
    for _ in 0..routers {
        let id = stage.router(CAPACITY);
        stage.wire((id - 1) / fan, id);
    }
    let mut world = stage.start(policy);

    // Park and Miller's generator, which another simulator can repeat, and Zipf's law at 0.8.
    let mut state = 1_u64;
    let mut uniform = || {
        state = state * 48_271 % 2_147_483_647;
        state as f64 / 2_147_483_647.0
    };
    let mut total = 0.0;
    let add = |rank| {
        total += f64::from(rank).powf(-0.8);
        total
    };
    let sums: Vec<f64> = (1..=CONTENTS).map(add).collect();
    let leaves = fan.pow(depth);
    for _ in 0..WARMUP + MEASURED {
        let leaf = routers - leaves + 1 + (uniform() * f64::from(leaves)) as NodeId;
        let drawn = uniform() * total;
        world.request(leaf, sums.partition_point(|sum| *sum < drawn) as u32);
        world.run_for(GAP_S);
        world.log.clear();
    }
    let metrics = world.finish();
    assert_eq!(metrics.satisfied, u64::from(MEASURED));
    (metrics.offload_ratio.unwrap(), metrics.hops_mean.unwrap())
}

/// `icarus` is for the line and then the tree. The hops may be off by five times `tolerance`, since
/// a request crosses up to five links.
fn assert_agrees(policy: &str, icarus: [(f64, f64); 2], tolerance: f64) {
    for ((fan, depth), theirs) in [(1, 5), (2, 3)].into_iter().zip(icarus) {
        let ours = outcome(policy, fan, depth);
        let is_near =
            (ours.0 - theirs.0).abs() < tolerance && (ours.1 - theirs.1).abs() < 5.0 * tolerance;
        assert!(is_near, "{policy} with {fan} children a node: {ours:?} against {theirs:?}");
    }
}

#[test]
fn lce_has_exactly_the_hits_of_icarus() {
    assert_agrees("lce+lru", [(0.1898, 4.0596), (0.26785, 2.3289)], 1e-9);
}

#[test]
fn lcd_has_exactly_the_hits_of_icarus() {
    assert_agrees("lcd+lru", [(0.45935, 3.097), (0.394, 1.96085)], 1e-9);
}

/// Its RAND_BERNOULLI with p = 0.5.
#[test]
fn prob_is_within_a_hundredth_of_icarus() {
    assert_agrees("prob+lru:p=0.5", [(0.3148, 3.651), (0.3136, 2.232)], 0.01);
}

/// Its PROB_CACHE follows a later paper, and has hit ratios of 0.4705 and 0.4057. These values are
/// with its probability changed to ours: x/c is not raised to the power c, the answerer is not
/// counted in c, and the node above is not counted in the path's capacity.
#[test]
fn probcache_is_within_a_hundredth_of_icarus_given_the_same_formula() {
    assert_agrees("probcache+lru", [(0.4583, 3.168), (0.3809, 2.056)], 0.01);
}
