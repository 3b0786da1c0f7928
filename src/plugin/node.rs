//! The node that a plugin's scheme is lent. Each of its functions checks the call, and passes it on.

use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use super::fault::{complaint, fault, fault_if_fatal};
use super::rules::{Rules, span};
use super::toolbox::KERNELS;
use crate::capi::callbacks::{
    ROADCACHE_BYTES_CAPACITY, ROADCACHE_MESSAGE_CAPACITY, roadcache_motion, roadcache_neighbour,
    roadcache_packet, roadcache_profile, roadcache_role, roadcache_stored,
};
use crate::capi::config::roadcache_waypoint;
use crate::capi::input::{self, Out, array, shared, text};
use crate::capi::node::roadcache_node;
use crate::capi::status::{Failure, c_string};
use crate::scheme::interface::Node;

/// A plugin that goes on for so many calls after a mistake is taken never to return.
const PATIENCE: u32 = 100_000;

/// What `roadcache_node::host` points to, for the length of one callback.
struct Call<'a> {
    node: &'a Node<'a>,
    hook: &'static str,
    /// A host makes the density map only for a scheme that needs positions.
    has_map: bool,
    rules: RefCell<&'a mut Rules>,
    /// Most callbacks need none of it.
    more: OnceCell<Box<More>>,
}

#[derive(Default)]
struct More {
    neighbours: OnceCell<Vec<roadcache_neighbour>>,
    /// What else has been lent.
    kept: RefCell<Vec<Box<dyn Any>>>,
    /// What went wrong, and the calls that have failed since.
    complaint: RefCell<Option<(String, u32)>>,
    /// What may not unwind through the plugin, and goes on once it has returned.
    unwinding: OnceCell<Box<dyn Any + Send>>,
}

/// Says where a plugin went wrong, at the end of the first line of its cause.
fn locate(node: &Node, hook: &str, cause: &str) -> String {
    let (first, rest) = cause.split_at(cause.find('\n').unwrap_or(cause.len()));
    format!("{first} (in `{hook}` of node {}, at {} s){rest}", node.id, node.now.as_secs_f64())
}

/// Ends the run.
#[cold]
pub fn blame(rules: &Rules, node: &Node, hook: &str, cause: &str) -> ! {
    fault(rules.scheme.about.name, &locate(node, hook, cause))
}

/// What [`lend`] takes for this node, whose parameters never move.
pub fn describe(node: &Node) -> roadcache_node {
    roadcache_node {
        size: size_of::<roadcache_node>(),
        host: ptr::null_mut(),
        now_s: node.now.as_secs_f64(),
        parameters: node.parameters.as_ptr(),
        parameter_count: node.parameters.len(),
        id: node.id,
        role: roadcache_role::of(node.role),
        motion: roadcache_motion::of(node.motion()),
        range_m: node.range_m,
        capacity: node.capacity,
        fail,
        random,
        holds,
        is_full,
        victim,
        rate,
        density,
        neighbour,
        neighbours,
        find_neighbour,
        random_bits,
        profile,
        waypoint,
        busier_share,
        component,
        content_key,
        entry,
        entries,
        name_of,
        popularity,
        prefer,
        discard,
        carry,
        send,
        push,
        fetch,
        wake_at,
        measure,
        introduce,
        retire,
        kernels: &KERNELS,
    }
}

/// Calls back with the node, and ends the run if that goes wrong.
#[inline]
pub fn lend<R>(
    node: &Node,
    raw: &mut roadcache_node,
    rules: &mut Rules,
    has_map: bool,
    hook: &'static str,
    callback: impl FnOnce(*const roadcache_node) -> R,
) -> R {
    let call = Call { node, hook, has_map, rules: RefCell::new(rules), more: OnceCell::new() };
    raw.host = (&raw const call).cast_mut().cast();
    (raw.now_s, raw.capacity) = (node.now.as_secs_f64(), node.capacity);
    raw.motion = roadcache_motion::of(node.motion());
    let result = callback(raw);
    if let Some(more) = call.more.into_inner() {
        if let Some(payload) = more.unwinding.into_inner() {
            resume_unwind(payload);
        }
        if let Some((cause, _)) = more.complaint.into_inner() {
            blame(rules, node, hook, &cause);
        }
    }
    result
}

impl Call<'_> {
    fn more(&self) -> &More {
        self.more.get_or_init(Box::default)
    }

    fn keep<T: 'static>(&self, items: Vec<T>) -> *const T {
        let first = items.as_ptr();
        self.more().kept.borrow_mut().push(Box::new(items));
        first
    }

    fn neighbours(&self) -> &[roadcache_neighbour] {
        self.more().neighbours.get_or_init(|| {
            let (mut rules, all) = (self.rules.borrow_mut(), self.node.neighbours());
            let mut shown = Vec::with_capacity(all.size_hint().1.unwrap_or(0));
            shown.extend(all.map(|it| rules.show(&it)));
            shown
        })
    }

    #[cold]
    fn complain(&self, cause: String) {
        let mut complaint = self.more().complaint.borrow_mut();
        let (cause, calls) = complaint.get_or_insert((cause, 0));
        *calls = calls.saturating_add(1);
        if *calls == PATIENCE {
            let name = self.rules.borrow().scheme.about.name;
            fault_if_fatal(name, &locate(self.node, self.hook, cause));
        }
    }

    /// The node, for a call that changes it.
    fn changing(&self) -> Result<&Node<'_>, Mistake> {
        demand(self.hook != "cluster_head", "it drew a number or changed something")?;
        Ok(self.node)
    }
}

struct Mistake(String);

impl From<String> for Mistake {
    fn from(cause: String) -> Self {
        Self(cause)
    }
}

impl From<Failure> for Mistake {
    fn from(failure: Failure) -> Self {
        Self(failure.message)
    }
}

fn demand(holds: bool, otherwise: &str) -> Result<(), Mistake> {
    if holds { Ok(()) } else { Err(Mistake(otherwise.into())) }
}

unsafe fn bytes<'a>(
    at: *const u8,
    size: usize,
    most: usize,
    what: &str,
) -> Result<&'a [u8], Mistake> {
    if size > most {
        return Err(Mistake(format!("its {what} has {size} bytes, and may have {most}")));
    }
    Ok(unsafe { array(at, size, most, what) }?)
}

/// The body of each function below. Once something has unwound, they do nothing.
#[inline]
unsafe fn serve<R: Default>(
    node: *const roadcache_node,
    body: impl FnOnce(&Call) -> Result<R, Mistake>,
) -> R {
    let call = unsafe { node.as_ref().and_then(|node| node.host.cast::<Call>().as_ref()) };
    let is_sound = |call: &&Call| call.more.get().is_none_or(|it| it.unwinding.get().is_none());
    let Some(call) = call.filter(is_sound) else { return R::default() };
    match catch_unwind(AssertUnwindSafe(|| body(call))) {
        Ok(Ok(result)) => return result,
        Ok(Err(Mistake(cause))) => call.complain(cause),
        Err(payload) => drop(call.more().unwinding.set(payload)),
    }
    R::default()
}

macro_rules! functions {
    ($(fn $name:ident($call:ident $(, $argument:ident: $type:ty)*) -> $result:ty $body:block)*) => {$(
        unsafe extern "C" fn $name(node: *const roadcache_node $(, $argument: $type)*) -> $result {
            unsafe { serve(node, |$call| Ok($body)) }
        }
    )*};
}

functions! {
    fn fail(call, message: *const c_char) -> () {
        // After a mistake, Python adds its traceback in this way.
        match &mut *call.more().complaint.borrow_mut() {
            Some((cause, calls @ 1)) => (*cause, *calls) = (format!("{cause}\n{}", complaint(message)), 2),
            first => drop(first.get_or_insert((complaint(message), 2))),
        }
    }
    fn random(call) -> f64 {
        call.changing()?.random()
    }
    fn random_bits(call) -> u64 {
        call.changing()?.host.random_bits()
    }
    fn profile(call) -> *const roadcache_profile {
        call.keep(vec![roadcache_profile::of(call.node.profile())])
    }
    fn waypoint(call, trip: usize, index: usize, out: *mut roadcache_waypoint) -> bool {
        let (out, found) = (Out::required(out, "waypoint")?, call.node.host.waypoint(trip, index));
        found.map(|(time_s, [x, y])| out.put(roadcache_waypoint { time_s, x, y })).is_some()
    }
    fn density(call) -> f64 {
        demand(call.has_map, "it asked for the density, and does not say that it needs positions")?;
        call.node.density()
    }
    fn busier_share(call, x: f64, y: f64) -> f64 {
        call.rules.borrow().cooperation("asked for the busier share")?;
        call.node.busier_share([x, y])
    }
    fn neighbour(call, index: usize) -> *const roadcache_neighbour {
        call.neighbours().get(index).map_or(ptr::null(), ptr::from_ref)
    }
    fn neighbours(call, count: *mut usize) -> *const roadcache_neighbour {
        Out::required(count, "count")?.put(call.neighbours().len());
        call.neighbours().as_ptr()
    }
    fn find_neighbour(call, id: u32) -> *const roadcache_neighbour {
        let found = call.node.neighbour(id).map(|it| call.rules.borrow_mut().show(&it));
        found.map_or(ptr::null(), |it| call.keep(vec![it]))
    }
    fn component(_call, packet: *const roadcache_packet, index: usize, size: *mut usize) -> *const u8 {
        let (packet, size) = (shared(packet, "packet")?.read(), Out::required(size, "size")?);
        packet.components().nth(index).inspect(|it| size.put(it.len())).map_or(ptr::null(), <[u8]>::as_ptr)
    }
    fn content_key(_call, packet: *const roadcache_packet) -> u64 {
        shared(packet, "packet")?.read().content_key()
    }
    fn holds(call, key: u64) -> bool {
        call.node.holds(key)
    }
    fn entry(call, key: u64, out: *mut roadcache_stored) -> bool {
        let out = Out::required(out, "entry")?;
        call.node.host.entry(key).map(|it| out.put(roadcache_stored::of(it))).is_some()
    }
    fn entries(call, count: *mut usize) -> *const roadcache_stored {
        let all: Vec<_> = call.node.host.entries().into_iter().map(roadcache_stored::of).collect();
        Out::required(count, "count")?.put(all.len());
        call.keep(all)
    }
    fn name_of(call, key: u64) -> *const c_char {
        let name = call.node.name_of(key).map(|name| c_string(&name).into_bytes_with_nul());
        name.map_or(ptr::null(), |name| call.keep(name).cast())
    }
    fn is_full(call) -> bool {
        call.node.is_full()
    }
    fn victim(call, key: *mut u64) -> bool {
        demand(call.hook == "admit", "it asked for the victim outside `admit`")?;
        let out = Out::optional(key, "key")?;
        call.node.victim().map(|victim| out.put(victim)).is_some()
    }
    fn popularity(call, key: u64) -> f64 {
        call.node.popularity(key).unwrap_or(f64::NAN)
    }
    fn rate(call, key: u64, rating: f64) -> () {
        demand(!rating.is_nan(), "it gave a rating that is not a number")?;
        call.changing()?.rate(key, rating);
    }
    fn prefer(call, key: u64, preferred: bool) -> bool {
        call.changing()?.prefer(key, preferred);
        true
    }
    fn discard(call, key: u64) -> bool {
        call.changing()?.discard(key);
        true
    }
    fn carry(call, at: *const u8, size: usize) -> bool {
        let has_packet = matches!(call.hook, "on_interest" | "on_answer" | "on_data");
        demand(has_packet, "it called `carry` outside `on_interest`, `on_answer` and `on_data`")?;
        call.node.carry(bytes(at, size, ROADCACHE_BYTES_CAPACITY, "field")?);
        true
    }
    fn send(call, to: u32, at: *const u8, size: usize) -> bool {
        let to = call.rules.borrow_mut().addressee(call.changing()?, to, "sent a message to")?;
        call.node.send(to, bytes(at, size, ROADCACHE_MESSAGE_CAPACITY, "message")?);
        true
    }
    fn push(call, to: u32, key: u64, field: u64, at: *const u8, size: usize) -> bool {
        let to = call.rules.borrow_mut().addressee(call.changing()?, to, "pushed to")?;
        demand(call.node.holds(key), "it pushed a Data that the store does not hold")?;
        call.node.push(to, key, field, bytes(at, size, ROADCACHE_BYTES_CAPACITY, "field")?);
        true
    }
    fn fetch(call, name: *const c_char, lifetime_s: f64, must_be_fresh: bool) -> bool {
        call.rules.borrow().cooperation("fetched")?;
        call.rules.borrow_mut().count(call.changing()?)?;
        demand(call.node.host.can_fetch(), "it fetched, in a script that forwards by its own routes")?;
        input::name(name, "name")?;
        call.node.fetch(text(name, "name")?, span(lifetime_s, "the lifetime of its fetch")?, must_be_fresh);
        true
    }
    fn wake_at(call, time_s: f64, token: u64) -> bool {
        let at = call.rules.borrow_mut().timer(call.changing()?, time_s)?;
        at.into_iter().for_each(|at| call.node.wake_at(at, token));
        true
    }
    fn measure(call, figure: *const c_char, amount: f64, per: f64) -> bool {
        demand(amount.is_finite() && per.is_finite(), "it measured what is not a finite number")?;
        let (node, figure) = (call.changing()?, call.rules.borrow().figure(text(figure, "figure")?)?);
        figure.into_iter().for_each(|figure| node.measure(figure, amount, per));
        true
    }
    fn retire(call) -> () {
        call.node.host.retire();
    }
    fn introduce(call, id: u32) -> bool {
        call.rules.borrow_mut().meet(Some(id));
        true
    }
}
