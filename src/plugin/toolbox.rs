//! The kernels that a plugin is lent.

use std::ptr;

use super::remote::at_node;
use crate::capi::callbacks::{ROADCACHE_MESSAGE_CAPACITY, ROADCACHE_NOBODY};
use crate::capi::input::{Out, array, check_pointer, exclusive, free, shared, time, within};
use crate::capi::kernels::{
    roadcache_ppm_end_trip, roadcache_ppm_free, roadcache_ppm_new, roadcache_ppm_observe,
    roadcache_ppm_predict, roadcache_ring_free, roadcache_ring_new, roadcache_ring_owner,
};
use crate::capi::node::{
    roadcache_election, roadcache_hmm, roadcache_kernels, roadcache_node, roadcache_popularity,
};
use crate::capi::status::{Failure, c_string, call, roadcache_last_error, roadcache_status};
use crate::scheme::interface::Node;
use crate::scheme::kernels::{Election, Hmm, Popularity, Rules};

pub static KERNELS: roadcache_kernels = roadcache_kernels {
    size: size_of::<roadcache_kernels>(),
    last_error: roadcache_last_error,
    ring_new: roadcache_ring_new,
    ring_free: roadcache_ring_free,
    ring_owner: roadcache_ring_owner,
    ppm_new: roadcache_ppm_new,
    ppm_free: roadcache_ppm_free,
    ppm_observe: roadcache_ppm_observe,
    ppm_end_trip: roadcache_ppm_end_trip,
    ppm_predict: roadcache_ppm_predict,
    hmm_new,
    hmm_free: release,
    hmm_observe,
    hmm_end_trip,
    hmm_learn,
    hmm_chance_within,
    popularity_new,
    popularity_free: release,
    popularity_add,
    popularity_estimate,
    election_new,
    election_free: release,
    election_write_beacon,
    election_on_message,
    election_on_timer,
    election_head,
    election_neighbour_head,
};

unsafe extern "C" fn release<T>(handle: *mut T) {
    unsafe { free(handle) }
}

unsafe extern "C" fn hmm_new(hmm: *mut *mut roadcache_hmm) -> roadcache_status {
    call(|| {
        unsafe { Out::required(hmm, "hmm") }.map(|it| it.put_handle(roadcache_hmm(Hmm::default())))
    })
}

unsafe extern "C" fn hmm_observe(it: *mut roadcache_hmm, symbol: u32) -> roadcache_status {
    call(|| {
        let symbol = within(symbol, 0..=2, "symbol")? as u8;
        unsafe { exclusive(it, "hmm") }.map(|it| it.0.observe(symbol))
    })
}

unsafe extern "C" fn hmm_end_trip(it: *mut roadcache_hmm) -> roadcache_status {
    call(|| unsafe { exclusive(it, "hmm") }.map(|it| it.0.end_trip()))
}

unsafe extern "C" fn hmm_learn(it: *mut roadcache_hmm) -> roadcache_status {
    call(|| unsafe { exclusive(it, "hmm") }.map(|it| it.0.learn()))
}

unsafe extern "C" fn hmm_chance_within(
    it: *const roadcache_hmm,
    symbol: u32,
    steps: u32,
    chance: *mut f64,
) -> roadcache_status {
    call(|| {
        let (it, out) = unsafe { (shared(it, "hmm")?, Out::required(chance, "chance")?) };
        let (symbol, steps) =
            (within(symbol, 0..=2, "symbol")?, within(steps, 0..=10_000, "steps")?);
        out.put(it.0.chance_within(symbol as u8, steps));
        Ok(())
    })
}

unsafe extern "C" fn popularity_new(
    estimator: u32,
    size: usize,
    popularity: *mut *mut roadcache_popularity,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(popularity, "popularity") }?;
        within(size, 1..=1 << 24, "size")?;
        out.put_handle(roadcache_popularity(match within(estimator, 0..=2, "estimator")? {
            0 => Popularity::counts(size),
            1 => Popularity::sketch(size),
            _ => Popularity::forecast(size as u32),
        }));
        Ok(())
    })
}

unsafe extern "C" fn popularity_add(it: *mut roadcache_popularity, key: u64) -> roadcache_status {
    call(|| unsafe { exclusive(it, "popularity") }.map(|it| it.0.add(key)))
}

unsafe extern "C" fn popularity_estimate(
    it: *const roadcache_popularity,
    key: u64,
    estimate: *mut f64,
) -> roadcache_status {
    call(|| {
        let (it, out) =
            unsafe { (shared(it, "popularity")?, Out::required(estimate, "estimate")?) };
        out.put(it.0.estimate(key));
        Ok(())
    })
}

/// The election acts through the plugin's own node, so it is held to the same rules.
unsafe fn at<R>(
    raw: *const roadcache_node,
    body: impl FnOnce(&Node) -> Result<R, Failure>,
) -> Option<R> {
    let fail = |it: &Failure| unsafe { ((*raw).fail)(raw, c_string(&it.message).as_ptr()) };
    check_pointer(raw, "node").ok()?;
    unsafe { at_node(raw, |node| body(node).inspect_err(fail).ok()) }
}

unsafe fn with<R>(
    it: *mut roadcache_election,
    raw: *const roadcache_node,
    body: impl FnOnce(&mut Election, &Node) -> Result<R, Failure>,
) -> Option<R> {
    unsafe { at(raw, |node| body(&mut exclusive(it, "election")?.0, node)) }
}

unsafe extern "C" fn election_new(
    node: *const roadcache_node,
    length_m: f64,
    heading_deg: f64,
    missed: u32,
    apply_wait_s: f64,
) -> *mut roadcache_election {
    let make = |node: &Node| {
        let rules = Rules::new(
            node,
            within(length_m, 1.0..=1e5, "length_m")?,
            within(heading_deg, 0.0..=180.0, "heading_deg")?,
            within(missed, 1..=100, "missed")?,
            time(within(apply_wait_s, 0.001..=60.0, "apply_wait_s")?, "apply_wait_s")?,
        );
        Ok(Box::into_raw(Box::new(roadcache_election(Election::new(rules)))))
    };
    unsafe { at(node, make) }.unwrap_or(ptr::null_mut())
}

unsafe extern "C" fn election_write_beacon(
    it: *mut roadcache_election,
    node: *const roadcache_node,
    note: *mut u8,
) -> usize {
    let write = |it: &mut Election, node: &Node| {
        check_pointer(note, "note")?;
        let bytes = it.write_beacon(node);
        unsafe { note.copy_from(bytes.as_ptr(), bytes.len()) };
        Ok(bytes.len())
    };
    unsafe { with(it, node, write) }.unwrap_or(0)
}

unsafe extern "C" fn election_on_message(
    it: *mut roadcache_election,
    node: *const roadcache_node,
    from: u32,
    message: *const u8,
    size: usize,
) -> bool {
    let message = || unsafe { array(message, size, ROADCACHE_MESSAGE_CAPACITY, "message") };
    unsafe { with(it, node, |it, node| Ok(it.on_message(node, from, message()?))) }.unwrap_or(false)
}

unsafe extern "C" fn election_on_timer(it: *mut roadcache_election, node: *const roadcache_node) {
    let wake = |it: &mut Election, node: &Node| {
        it.on_timer(node);
        Ok(())
    };
    unsafe { with(it, node, wake) };
}

unsafe extern "C" fn election_head(
    it: *mut roadcache_election,
    node: *const roadcache_node,
) -> u32 {
    unsafe { with(it, node, |it, node| Ok(it.head(node))) }.flatten().unwrap_or(ROADCACHE_NOBODY)
}

unsafe extern "C" fn election_neighbour_head(
    it: *mut roadcache_election,
    node: *const roadcache_node,
    except: u32,
) -> u32 {
    let head = unsafe { with(it, node, |it, node| Ok(it.neighbour_head(node, Some(except)))) };
    head.flatten().unwrap_or(ROADCACHE_NOBODY)
}
