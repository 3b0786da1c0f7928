//! The schemes' parts that have a state: the predictor, the hash ring and the Zipf sampler.

use rand_distr::Distribution;
use rand_distr::weighted::WeightedAliasIndex;

use super::input::{Out, array, exclusive, free, shared, within};
use super::status::{Failure, call, roadcache_status};
use crate::model::guard::Guarded;
use crate::model::{Key, Random, Time, random_stream};
use crate::scheme::cluster::ppm::{Cell, Ppm};
use crate::scheme::cluster::ring::Ring;

const MOST_RING_POINTS: usize = 1 << 24;
const MOST_CONTENTS: u32 = 10_000_000;

/// CCMPCH's prediction of a vehicle's next cell, by partial matching of order 2.
pub struct roadcache_ppm(Guarded<Ppm>);

/// A square of a grid. It will not grow.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct roadcache_cell {
    pub x: i32,
    pub y: i32,
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ppm_new(ppm: *mut *mut roadcache_ppm) -> roadcache_status {
    call(|| {
        let new = roadcache_ppm(Guarded::new(Ppm::default(), Time::ZERO));
        unsafe { Out::required(ppm, "ppm") }.map(|out| out.put_handle(new))
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ppm_free(ppm: *mut roadcache_ppm) {
    unsafe { free(ppm) }
}

/// The vehicle is in this cell now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ppm_observe(
    ppm: *mut roadcache_ppm,
    cell: roadcache_cell,
) -> roadcache_status {
    call(|| {
        Ok(unsafe { exclusive(ppm, "ppm") }?
            .0
            .with(|it| it.observe(Cell { x: cell.x, y: cell.y }))?)
    })
}

/// The next cell observed does not follow from the last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ppm_end_trip(ppm: *mut roadcache_ppm) -> roadcache_status {
    call(|| Ok(unsafe { exclusive(ppm, "ppm") }?.0.with(Ppm::end_trip)?))
}

/// The likeliest next cell, and its chance. Where nothing has ever followed the present cell, that is
/// the present cell. Before a trip's first cell the chance is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ppm_predict(
    ppm: *const roadcache_ppm,
    cell: *mut roadcache_cell,
    chance: *mut f64,
) -> roadcache_status {
    call(|| {
        let ppm = unsafe { shared(ppm, "ppm") }?.0.get()?;
        let (cell, chance) =
            unsafe { (Out::required(cell, "cell")?, Out::required(chance, "chance")?) };
        let next = ppm.predict().unwrap_or_default();
        chance.put(ppm.expected_stay(1, |it| it == next));
        cell.put(roadcache_cell { x: next.x, y: next.y });
        Ok(())
    })
}

/// CCMPCH's consistent hashing. It never changes, so any number of threads may use it at once.
pub struct roadcache_ring(Ring);

/// Each of one or more nodes gets `virtual_nodes` points, which depend on its id alone. There may be
/// 2^24 points in all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ring_new(
    nodes: *const u32,
    node_count: usize,
    virtual_nodes: u32,
    ring: *mut *mut roadcache_ring,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(ring, "ring") }?;
        within(node_count, 1..=MOST_RING_POINTS, "node_count")?;
        within(virtual_nodes, 1..=(MOST_RING_POINTS / node_count) as u32, "virtual_nodes")?;
        let nodes = unsafe { array(nodes, node_count, MOST_RING_POINTS, "nodes") }?;
        out.put_handle(roadcache_ring(Ring::new(nodes, virtual_nodes)));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ring_free(ring: *mut roadcache_ring) {
    unsafe { free(ring) }
}

/// The first node clockwise from a content. The upper 32 bits of `key` are its place, so `key` must
/// be a hash, such as the result of `roadcache_name_key`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_ring_owner(
    ring: *const roadcache_ring,
    key: u64,
    node: *mut u32,
) -> roadcache_status {
    call(|| {
        let (ring, out) = unsafe { (shared(ring, "ring")?, Out::required(node, "node")?) };
        out.put(ring.0.owner(Key(key)).expect("it has a node"));
        Ok(())
    })
}

/// Draws ranks in constant time, as the scenarios' consumers do.
pub struct roadcache_zipf(Guarded<(WeightedAliasIndex<f64>, Random)>);

/// Rank r of up to 10 million is drawn in proportion to (r + `shift`) ^ -`exponent`. `exponent` is
/// from 0 to 20, and `shift` from 0 to 1e9.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_zipf_new(
    contents: u32,
    exponent: f64,
    shift: f64,
    seed: u64,
    zipf: *mut *mut roadcache_zipf,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(zipf, "zipf") }?;
        within(contents, 1..=MOST_CONTENTS, "contents")?;
        within(exponent, 0.0..=20.0, "exponent")?;
        within(shift, 0.0..=1e9, "shift")?;
        let weights = (1..=contents).map(|rank| (f64::from(rank) + shift).powf(-exponent));
        let table = WeightedAliasIndex::new(weights.collect())
            .map_err(|error| Failure::invalid(error.to_string()))?;
        out.put_handle(roadcache_zipf(Guarded::new(
            (table, random_stream(seed, "zipf", 0)),
            Time::ZERO,
        )));
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_zipf_free(zipf: *mut roadcache_zipf) {
    unsafe { free(zipf) }
}

/// The next rank, from 1 for the most popular.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_zipf_draw(
    zipf: *mut roadcache_zipf,
    rank: *mut u32,
) -> roadcache_status {
    call(|| {
        let (zipf, out) = unsafe { (exclusive(zipf, "zipf")?, Out::required(rank, "rank")?) };
        out.put(zipf.0.with(|(table, random)| table.sample(random) as u32 + 1)?);
        Ok(())
    })
}
