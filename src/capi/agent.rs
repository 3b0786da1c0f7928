//! What happens to an Agent.

use std::ffi::c_char;

use super::action::Lent;
use super::callbacks::{ROADCACHE_NOBODY, roadcache_motion};
use super::config::{self, peer_id, roadcache_agent_config, roadcache_density};
use super::input::{self, Growable, Out, array, exclusive, free, shared, sized, time, within};
use super::status::{Failure, call, roadcache_status};
use crate::model::guard::Guarded;
use crate::model::{Data, Time};
use crate::node::Standalone;
use crate::scheme::Registration;

/// In place of a radio's index: the frame came over a wire.
pub const ROADCACHE_WIRE: u32 = 0xffff_ffff;

const LARGEST_FRAME: usize = 65_535;
/// NDN's limit on a whole packet.
const LARGEST_PAYLOAD: u32 = 8800;

/// One node's store, PIT, forwarding and scheme. It does no I/O and has no clock.
///
/// Tell it of each event. Then carry out what `roadcache_agent_poll` gives, and see to it that
/// `roadcache_agent_advance` is called at `roadcache_agent_deadline`. Every call that takes the time
/// first runs the timers that are due.
pub struct roadcache_agent {
    pub(crate) node: Guarded<Standalone>,
    pub(crate) scheme: &'static Registration,
    pub(crate) lent: Lent,
}

/// A Data packet. Its payload is so many zeros, since no decision needs it.
#[repr(C)]
pub struct roadcache_data {
    pub size: usize,
    pub name: *const c_char,
    /// Up to 8,800.
    pub payload_bytes: u32,
    /// Its FreshnessPeriod: zero for none, or else a millisecond or more.
    pub freshness_s: f64,
    /// How long ago a repository made it, for ctxCAP. Zero in `roadcache_agent_publish`.
    pub age_s: f64,
}

unsafe impl Growable for roadcache_data {}

unsafe fn read_data(data: *const roadcache_data) -> Result<(Data, Time), Failure> {
    let it = unsafe { sized(data, "data") }?;
    let freshness = time(it.freshness_s, "freshness_s")?;
    if it.freshness_s > 0.0 && freshness.as_millis() == 0 {
        return Err(Failure::invalid("`freshness_s` is under a millisecond, and not zero".into()));
    }
    let data = Data {
        name: unsafe { input::name(it.name, "name") }?,
        // As every other node will read it.
        freshness: Time::from_millis(freshness.as_millis() as u64),
        payload_bytes: within(it.payload_bytes, 0..=LARGEST_PAYLOAD, "payload_bytes")?,
    };
    Ok((data, time(it.age_s, "age_s")?))
}

impl roadcache_agent {
    fn at(&mut self, now_s: f64, event: impl FnOnce(&mut Standalone, Time)) -> Result<(), Failure> {
        let now = time(now_s, "now_s")?;
        Ok(self.node.at(now, |node| event(node, now))?)
    }
}

/// A node that enters at `now_s`. Coordinates lie within 2e7 of zero, and speeds within 300.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_new(
    config: *const roadcache_agent_config,
    now_s: f64,
    motion: *const roadcache_motion,
    agent: *mut *mut roadcache_agent,
) -> roadcache_status {
    call(|| {
        let (config, out) = unsafe { (sized(config, "config")?, Out::required(agent, "agent")?) };
        let (setup, motion) =
            unsafe { (config.setup()?, config::motion(shared(motion, "motion")?)?) };
        let (now, scheme) = (time(now_s, "now_s")?, setup.policy.scheme);
        let node = Guarded::new(Standalone::new(setup, config.publishes, now, motion), now);
        out.put_handle(roadcache_agent { node, scheme, lent: Lent::default() });
        Ok(())
    })
}

#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_free(agent: *mut roadcache_agent) {
    unsafe { free(agent) }
}

/// Only runs the timers that are due.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_advance(
    agent: *mut roadcache_agent,
    now_s: f64,
) -> roadcache_status {
    call(|| unsafe { exclusive(agent, "agent") }?.at(now_s, Standalone::advance))
}

/// The node's position and velocity now. It is taken to keep this course until the next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_set_motion(
    agent: *mut roadcache_agent,
    now_s: f64,
    motion: *const roadcache_motion,
) -> roadcache_status {
    call(|| {
        let (agent, motion) = unsafe { (exclusive(agent, "agent")?, shared(motion, "motion")?) };
        let motion = config::motion(motion)?;
        agent.at(now_s, |node, now| node.set_motion(now, motion))
    })
}

/// The neighbour that is next on the way to a prefix, or `ROADCACHE_NOBODY`. Under
/// `ROADCACHE_FORWARDING_LEARNED` only the prefix counts: one way is learned for all names under it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_set_route(
    agent: *mut roadcache_agent,
    now_s: f64,
    prefix: *const c_char,
    next_hop: u32,
) -> roadcache_status {
    call(|| {
        let (prefix, agent) =
            unsafe { (input::name(prefix, "prefix")?, exclusive(agent, "agent")?) };
        let own = agent.node.get()?.agent.profile().id;
        let next_hop = (next_hop != ROADCACHE_NOBODY)
            .then(|| peer_id(next_hop, own, "next_hop"))
            .transpose()?;
        agent.at(now_s, |node, now| node.set_route(now, &prefix, next_hop))
    })
}

/// Until it is given a map, an Agent takes every place to be empty of vehicles, and none to be hot.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_set_density(
    agent: *mut roadcache_agent,
    density: *const roadcache_density,
) -> roadcache_status {
    call(|| {
        let (agent, map) = unsafe { (exclusive(agent, "agent")?, shared(density, "density")?) };
        Ok(agent.node.with(|node| node.agent.set_density(map.0.clone()))?)
    })
}

/// A frame that node `from` broadcast or sent to this node has arrived, on the radio of this index
/// or on `ROADCACHE_WIRE`. One that is malformed is counted and dropped, and is no error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_receive(
    agent: *mut roadcache_agent,
    now_s: f64,
    from: u32,
    radio: u32,
    frame: *const u8,
    frame_size: usize,
) -> roadcache_status {
    call(|| {
        let (agent, frame) = unsafe {
            (exclusive(agent, "agent")?, array(frame, frame_size, LARGEST_FRAME, "frame")?)
        };
        let profile = agent.node.get()?.agent.profile();
        let (id, from) = (profile.id, peer_id(from, profile.id, "from")?);
        let radio = match u8::try_from(radio) {
            Ok(index) if index < profile.radios => Some(index),
            _ if radio != ROADCACHE_WIRE => {
                return Err(Failure::invalid(format!("node {id} has no radio {radio}")));
            }
            _ if profile.wired.contains(&from) => None,
            _ => return Err(Failure::invalid(format!("node {id} has no wire to node {from}"))),
        };
        agent.at(now_s, |node, now| node.receive(now, from, radio, frame))
    })
}

/// The radio of this index has caught a frame that node `from` sent to another node, `to`. Only a
/// scheme that has `on_overhear` makes anything of it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_overhear(
    agent: *mut roadcache_agent,
    now_s: f64,
    from: u32,
    to: u32,
    radio: u32,
    frame: *const u8,
    frame_size: usize,
) -> roadcache_status {
    call(|| {
        let (agent, frame) = unsafe {
            (exclusive(agent, "agent")?, array(frame, frame_size, LARGEST_FRAME, "frame")?)
        };
        let profile = agent.node.get()?.agent.profile();
        let (id, radios) = (profile.id, profile.radios);
        let (from, to) = (peer_id(from, id, "from")?, peer_id(to, id, "to")?);
        let index = u8::try_from(radio).ok().filter(|index| *index < radios);
        let index =
            index.ok_or_else(|| Failure::invalid(format!("node {id} has no radio {radio}")))?;
        agent.at(now_s, |node, now| node.overhear(now, from, to, index, frame))
    })
}

/// The node's own consumer sends an Interest, which lives from 0.001 to 3,600 s. Nothing is said
/// when it expires: to try again, call again. One Data answers all requests that wait for its name.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_request(
    agent: *mut roadcache_agent,
    now_s: f64,
    name: *const c_char,
    lifetime_s: f64,
    must_be_fresh: bool,
) -> roadcache_status {
    call(|| {
        let (name, agent) = unsafe { (input::name(name, "name")?, exclusive(agent, "agent")?) };
        let lifetime = time(within(lifetime_s, 0.001..=3600.0, "lifetime_s")?, "lifetime_s")?;
        agent.at(now_s, |node, now| node.request(now, name, lifetime, must_be_fresh))
    })
}

/// The node's repository answers `ROADCACHE_ACTION_KIND_PRODUCE`. A Data that no Interest awaits any
/// more is dropped.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_answer(
    agent: *mut roadcache_agent,
    now_s: f64,
    data: *const roadcache_data,
) -> roadcache_status {
    call(|| {
        let ((data, age), agent) = unsafe { (read_data(data)?, exclusive(agent, "agent")?) };
        agent.at(now_s, |node, now| node.answer(now, data, age))
    })
}

/// A node that `publishes` puts a new Data in its store, whatever the scheme would admit. Under a
/// scheme that keeps a node's own contents apart, this stores nothing, and an Interest gives
/// `ROADCACHE_ACTION_KIND_PRODUCE` after all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_publish(
    agent: *mut roadcache_agent,
    now_s: f64,
    data: *const roadcache_data,
) -> roadcache_status {
    call(|| {
        let ((data, age), agent) = unsafe { (read_data(data)?, exclusive(agent, "agent")?) };
        within(age.as_secs_f64(), 0.0..=0.0, "age_s")?;
        agent.at(now_s, |node, now| node.publish(now, &data))
    })
}
