//! The node that a plugin's scheme is lent, and the functions that it can call on it.

use std::any::Any;
use std::cell::{OnceCell, RefCell};
use std::ffi::c_char;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use rand::Rng;

use super::fault::complaint;
use crate::cache::replacement::Offer;
use crate::capi::callbacks::{
    roadcache_motion, roadcache_neighbour, roadcache_node, roadcache_role,
};
use crate::model::message::Motion;
use crate::model::{Key, Role, Time};
use crate::scheme::context::{Context, Neighbour};

/// What `roadcache_node::host` points to, for the length of one callback.
struct Host<'a, 'b> {
    cx: RefCell<&'a mut Context<'b>>,
    /// A host makes the density map only for a scheme that needs positions.
    has_map: bool,
    offer: Option<&'a Offer>,
    neighbours: OnceCell<Vec<roadcache_neighbour>>,
    complaint: OnceCell<String>,
    /// What may not unwind through the plugin, and goes on once it has returned.
    unwinding: OnceCell<Box<dyn Any + Send>>,
}

/// Calls back with the node. The error is what the plugin passed to `fail`.
pub fn lend<R>(
    cx: &mut Context,
    parameters: &[f64],
    has_map: bool,
    offer: Option<&Offer>,
    callback: impl FnOnce(*const roadcache_node) -> R,
) -> Result<R, String> {
    let (profile, now, motion) = (cx.profile, cx.now, cx.motion);
    let host = Host {
        cx: RefCell::new(cx),
        has_map,
        offer,
        neighbours: OnceCell::new(),
        complaint: OnceCell::new(),
        unwinding: OnceCell::new(),
    };
    let result = callback(&roadcache_node {
        size: size_of::<roadcache_node>(),
        host: (&raw const host).cast_mut().cast(),
        now_s: now.as_secs_f64(),
        parameters: parameters.as_ptr(),
        parameter_count: parameters.len(),
        id: profile.id,
        role: match profile.role {
            Role::Vehicle => roadcache_role::Vehicle,
            Role::Rsu => roadcache_role::Rsu,
            Role::Router => roadcache_role::Router,
        },
        motion: motion.into(),
        range_m: profile.range_m,
        capacity: profile.capacity,
        fail,
        random,
        holds,
        is_full,
        victim,
        rate,
        density,
        neighbour,
    });
    if let Some(payload) = host.unwinding.into_inner() {
        resume_unwind(payload);
    }
    host.complaint.into_inner().map_or(Ok(result), Err)
}

impl From<Motion> for roadcache_motion {
    fn from(Motion { position, velocity }: Motion) -> Self {
        Self { x: position.x, y: position.y, vx: velocity.x, vy: velocity.y }
    }
}

pub fn describe(neighbour: &Neighbour, now: Time) -> roadcache_neighbour {
    roadcache_neighbour {
        size: size_of::<roadcache_neighbour>(),
        id: neighbour.id,
        is_rsu: neighbour.is_rsu,
        heard_s: neighbour.heard.as_secs_f64(),
        motion: neighbour.motion_at(now).into(),
        note: neighbour.note.as_ptr(),
        note_size: neighbour.note.len(),
    }
}

/// The body of each function below. Once something has unwound, they do nothing.
unsafe fn serve<R: Default>(
    node: *const roadcache_node,
    body: impl FnOnce(&Host, &mut Context) -> R,
) -> R {
    let host = unsafe { node.as_ref().and_then(|node| node.host.cast::<Host>().as_ref()) };
    let Some(host) = host.filter(|host| host.unwinding.get().is_none()) else {
        return R::default();
    };
    catch_unwind(AssertUnwindSafe(|| body(host, &mut host.cx.borrow_mut()))).unwrap_or_else(
        |payload| {
            host.unwinding.get_or_init(|| payload);
            R::default()
        },
    )
}

unsafe extern "C" fn fail(node: *const roadcache_node, message: *const c_char) {
    unsafe { serve(node, |host, _| drop(host.complaint.set(complaint(message)))) }
}

unsafe extern "C" fn random(node: *const roadcache_node) -> f64 {
    unsafe { serve(node, |_, cx| cx.random.random()) }
}

unsafe extern "C" fn holds(node: *const roadcache_node, key: u64) -> bool {
    unsafe { serve(node, |_, cx| cx.store.get(Key(key)).is_some()) }
}

unsafe extern "C" fn is_full(node: *const roadcache_node) -> bool {
    unsafe { serve(node, |_, cx| cx.store.is_full()) }
}

unsafe extern "C" fn victim(node: *const roadcache_node, key: *mut u64) -> bool {
    let ask = |host: &Host, cx: &mut Context| {
        if host.offer.is_none() {
            host.complaint.get_or_init(|| "it asked for the victim outside `admit`".into());
        }
        cx.store.victim(host.offer?)
    };
    let victim = unsafe { serve(node, ask) };
    if let Some(victim) = victim.filter(|_| !key.is_null()) {
        unsafe { key.write(victim.0) };
    }
    victim.is_some()
}

unsafe extern "C" fn rate(node: *const roadcache_node, key: u64, rating: f64) {
    let tell = |host: &Host, cx: &mut Context| match rating.is_nan() {
        true => drop(host.complaint.set("it gave a rating that is not a number".into())),
        false => cx.store.rate(Key(key), rating, cx.now),
    };
    unsafe { serve(node, tell) }
}

unsafe extern "C" fn density(node: *const roadcache_node) -> f64 {
    let ask = |host: &Host, cx: &mut Context| {
        if !host.has_map {
            host.complaint.get_or_init(|| {
                "it asked for the density, and does not say that it needs positions".into()
            });
        }
        cx.density.share(cx.now, cx.motion.position)
    };
    unsafe { serve(node, ask) }
}

unsafe extern "C" fn neighbour(
    node: *const roadcache_node,
    index: usize,
) -> *const roadcache_neighbour {
    let find = |host: &Host, cx: &mut Context| {
        let all = || cx.neighbours.iter(cx.now).map(|it| describe(it, cx.now)).collect();
        host.neighbours.get_or_init(all).get(index).map(ptr::from_ref)
    };
    unsafe { serve(node, find) }.unwrap_or(ptr::null())
}
