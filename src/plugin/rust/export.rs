//! Rust's plugin traits as C callbacks.

use std::any::Any;
use std::ffi::{c_char, c_void};
use std::time::Duration;
use std::{ptr, slice};

use super::evicting::{Cache, Replacement, entry as read_entry};
use crate::capi::callbacks::{
    ROADCACHE_ABI_VERSION, ROADCACHE_NOBODY, ROADCACHE_NOTE_CAPACITY, roadcache_ask,
    roadcache_cache, roadcache_entry, roadcache_neighbour, roadcache_packet, roadcache_parameter,
    roadcache_replacement,
};
use crate::capi::node::roadcache_node;
use crate::capi::scheme::{roadcache_plugin, roadcache_scheme};
use crate::capi::status::c_string;
use crate::model::Error;
use crate::plugin::fault::AnyThread;
use crate::plugin::remote::{at_node, contain};
use crate::scheme::interface::{About, Ask, Node, Scheme};

/// A scheme, a replacement, or both, ready to be registered or exported.
#[must_use]
pub struct Definition {
    plugin: AnyThread<roadcache_plugin>,
    /// What the pointers in `plugin` lead to.
    owned: Vec<AnyThread<Box<dyn Any>>>,
}

impl Default for Definition {
    fn default() -> Self {
        Self::new()
    }
}

impl Definition {
    /// One with nothing in it yet.
    pub fn new() -> Self {
        let plugin = roadcache_plugin {
            size: size_of::<roadcache_plugin>(),
            abi_version: ROADCACHE_ABI_VERSION,
            scheme: ptr::null(),
            replacement: ptr::null(),
        };
        Self { plugin: AnyThread(plugin), owned: Vec::new() }
    }

    /// Sets its scheme.
    pub fn scheme<S: Scheme>(self) -> Self {
        self.scheme_named::<S>(S::ABOUT.name)
    }

    /// Sets its scheme under another name, so that a changed copy can run beside the original.
    pub fn scheme_named<S: Scheme>(mut self, name: &str) -> Self {
        let figures: Vec<_> = S::FIGURES.iter().map(|figure| self.text(figure)).collect();
        let cooperates = S::COOPERATES || S::OVERHEARS;
        let scheme = roadcache_scheme {
            size: size_of::<roadcache_scheme>(),
            name: self.text(name),
            summary: self.text(S::ABOUT.summary),
            citation: self.text(S::ABOUT.citation),
            parameters: self.parameters(&S::ABOUT),
            parameter_count: S::ABOUT.parameters.len(),
            replacement: S::REPLACEMENT.map_or(ptr::null(), |name| self.text(name)),
            needs_positions: S::NEEDS_POSITIONS,
            create: Some(create_scheme::<S>),
            destroy: Some(destroy::<S>),
            admit: Some(admit::<S>),
            on_interest: Some(on_interest::<S>),
            on_answer: Some(on_answer::<S>),
            on_data: Some(on_data::<S>),
            on_erase: Some(on_scheme_erase::<S>),
            write_beacon: S::BEACONS.then_some(write_beacon::<S>),
            on_beacon: S::BEACONS.then_some(on_beacon::<S>),
            figure_count: figures.len(),
            figures: self.keep(figures),
            cooperates,
            silent_rsus: S::SILENT_RSUS,
            ignores_names: !S::READS_NAMES,
            on_miss: cooperates.then_some(on_miss::<S>),
            on_failure: cooperates.then_some(on_failure::<S>),
            on_push: cooperates.then_some(on_push::<S>),
            on_overhear: S::OVERHEARS.then_some(on_overhear::<S>),
            on_receive: Some(on_receive::<S>),
            on_message: cooperates.then_some(on_message::<S>),
            on_timer: S::TIMERS.then_some(on_timer::<S>),
            cluster_head: Some(cluster_head::<S>),
            protect_own: Some(protect_own::<S>),
        };
        self.plugin.0.scheme = self.keep(vec![scheme]);
        self
    }

    /// Sets its replacement.
    pub fn replacement<R: Replacement>(mut self) -> Self {
        let replacement = roadcache_replacement {
            size: size_of::<roadcache_replacement>(),
            name: self.text(R::ABOUT.name),
            summary: self.text(R::ABOUT.summary),
            citation: self.text(R::ABOUT.citation),
            parameters: self.parameters(&R::ABOUT),
            parameter_count: R::ABOUT.parameters.len(),
            create: Some(create_replacement::<R>),
            destroy: Some(destroy::<R>),
            victim: Some(victim::<R>),
            on_insert: Some(on_insert::<R>),
            on_refresh: Some(on_refresh::<R>),
            on_erase: Some(on_erase::<R>),
            on_request: Some(on_request::<R>),
            on_hit: Some(on_hit::<R>),
            on_rating: Some(on_rating::<R>),
        };
        self.plugin.0.replacement = self.keep(vec![replacement]);
        self
    }

    /// Adds it to this process, so that a policy's text can name it.
    ///
    /// # Errors
    /// [`Error::BadPlugin`] if it is empty, a name is invalid or taken, or a default is out of range.
    pub fn register(&self) -> Result<(), Error> {
        unsafe { crate::plugin::definition::register(&self.plugin.0, None) }
    }

    /// For [`export_plugin`](crate::export_plugin).
    #[doc(hidden)]
    pub fn as_ptr(&self) -> *const c_void {
        (&raw const self.plugin.0).cast()
    }

    fn keep<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let first = items.as_ptr();
        self.owned.push(AnyThread(Box::new(items)));
        first
    }

    fn text(&mut self, text: &str) -> *const c_char {
        self.keep(c_string(text).into_bytes_with_nul()).cast()
    }

    fn parameters(&mut self, about: &About) -> *const roadcache_parameter {
        let parameters = about.parameters.iter().map(|it| roadcache_parameter {
            name: self.text(it.name),
            summary: self.text(it.summary),
            default_value: it.default,
            min: it.min,
            max: it.max,
        });
        let parameters = parameters.collect();
        self.keep(parameters)
    }
}

unsafe fn at_cache<R: Default>(cache: *const roadcache_cache, body: impl FnOnce(&Cache) -> R) -> R {
    unsafe { contain(|| body(&Cache(&*cache)), |message| ((*cache).fail)(cache, message)) }
}

unsafe extern "C" fn create_scheme<S: Scheme>(node: *const roadcache_node) -> *mut c_void {
    unsafe { at_node(node, |node| Box::into_raw(Box::new(S::new(node))).cast()) }
}

unsafe extern "C" fn create_replacement<R: Replacement>(
    cache: *const roadcache_cache,
) -> *mut c_void {
    unsafe { at_cache(cache, |cache| Box::into_raw(Box::new(R::new(cache))).cast()) }
}

unsafe extern "C" fn destroy<T>(state: *mut c_void) {
    contain(|| drop(unsafe { Box::from_raw(state.cast::<T>()) }), drop);
}

/// The host reports what is no time, which is what a panic leaves.
unsafe extern "C" fn protect_own<S: Scheme>(parameters: *const f64) -> f64 {
    let parameters = unsafe { slice::from_raw_parts(parameters, S::ABOUT.parameters.len()) };
    match contain(|| Some(S::protect_own(parameters)), drop) {
        Some(Duration::MAX) => f64::INFINITY,
        span => span.map_or(f64::NAN, |it| it.as_secs_f64()),
    }
}

unsafe fn write_ask(ask: Option<Ask>, out: *mut roadcache_ask) -> bool {
    let Some(Ask { peer, lookups, timeout }) = ask else { return false };
    unsafe { out.write(roadcache_ask { peer, lookups, timeout_s: timeout.as_secs_f64() }) };
    true
}

#[inline]
unsafe fn watched<S: Scheme, R: Default>(
    node: *const roadcache_node,
    hook: impl FnOnce(&Node) -> R,
) -> R {
    unsafe { at_node(node, |node| node.watch::<S, _>(|| hook(node))) }
}

/// Defines callbacks that take a state and what is lent, and then the given arguments.
macro_rules! callbacks {
    ($trait:ident, $lent:ty, $at:path: $(
        fn $name:ident($it:ident, $view:ident $(, $argument:ident: $type:ty)*) $(-> $result:ty)? $body:block
    )*) => {$(
        unsafe extern "C" fn $name<T: $trait>(state: *mut c_void, lent: *const $lent $(, $argument: $type)*) $(-> $result)? {
            unsafe {
                let $it = &mut *state.cast::<T>();
                $at(lent, |$view| $body)
            }
        }
    )*};
}

callbacks! { Scheme, roadcache_node, watched::<T, _>:
    fn admit(it, node, data: *const roadcache_packet) -> bool {
        it.admit(node, &(*data).read())
    }
    fn on_interest(it, node, interest: *const roadcache_packet) -> u64 {
        it.on_interest(node, &(*interest).read())
    }
    fn on_answer(it, node, data: *const roadcache_packet, from_cache: bool) -> u64 {
        it.on_answer(node, &(*data).read(), from_cache)
    }
    fn on_data(it, node, data: *const roadcache_packet, kept: bool) -> u64 {
        it.on_data(node, &(*data).read(), kept)
    }
    fn on_scheme_erase(it, node, key: u64) {
        it.on_erase(node, key);
    }
    fn write_beacon(it, node, note: *mut u8) -> usize {
        // The host reports a note that is too long.
        let bytes = it.write_beacon(node);
        note.copy_from(bytes.as_ptr(), bytes.len().min(ROADCACHE_NOTE_CAPACITY));
        bytes.len()
    }
    fn on_beacon(it, node, from: *const roadcache_neighbour) {
        it.on_beacon(node, &(*from).read());
    }
    fn on_miss(it, node, interest: *const roadcache_packet, ask: *mut roadcache_ask) -> bool {
        write_ask(it.on_miss(node, &(*interest).read()), ask)
    }
    fn on_failure(
        it, node, interest: *const roadcache_packet, peer: u32, timed_out: bool, ask: *mut roadcache_ask
    ) -> bool {
        let peer = Some(peer).filter(|peer| *peer != ROADCACHE_NOBODY);
        write_ask(it.on_failure(node, &(*interest).read(), peer, timed_out), ask)
    }
    fn on_push(it, node, data: *const roadcache_packet) -> bool {
        it.on_push(node, &(*data).read())
    }
    fn on_overhear(it, node, packet: *const roadcache_packet, to: u32) -> bool {
        it.on_overhear(node, &(*packet).read(), to)
    }
    fn on_receive(it, node, data: *const roadcache_packet) -> u32 {
        it.on_receive(node, &(*data).read()).unwrap_or(ROADCACHE_NOBODY)
    }
    fn on_message(it, node, from: u32, message: *const u8, size: usize) -> bool {
        it.on_message(node, from, slice::from_raw_parts(message, size))
    }
    fn on_timer(it, node, token: u64) {
        it.on_timer(node, token);
    }
    fn cluster_head(it, node) -> u32 {
        it.cluster_head(node).unwrap_or(ROADCACHE_NOBODY)
    }
}

callbacks! { Replacement, roadcache_cache, at_cache:
    fn victim(it, cache, newcomer: *const roadcache_entry) -> u64 {
        it.victim(cache, newcomer.as_ref().map(read_entry).as_ref())
    }
    fn on_insert(it, cache, entry: *const roadcache_entry) {
        it.on_insert(cache, &read_entry(&*entry));
    }
    fn on_refresh(it, cache, entry: *const roadcache_entry) {
        it.on_refresh(cache, &read_entry(&*entry));
    }
    fn on_erase(it, cache, key: u64) {
        it.on_erase(cache, key);
    }
    fn on_request(it, cache, key: u64) {
        it.on_request(cache, key);
    }
    fn on_hit(it, cache, key: u64) {
        it.on_hit(cache, key);
    }
    fn on_rating(it, cache, key: u64, rating: f64) {
        it.on_rating(cache, key, rating);
    }
}
