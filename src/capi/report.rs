//! What an Agent wants done, and what it has counted.

use std::ffi::c_char;
use std::ptr;

use super::action::{roadcache_action, roadcache_report};
use super::agent::roadcache_agent;
use super::callbacks::ROADCACHE_NOBODY;
use super::input::{Out, deadline_s, exclusive, shared, text};
use super::status::{Failure, call, roadcache_status};
use crate::model::{Key, unknown_name};

/// The next thing to do, or NULL if there is none. It is lent, with its frame and name, until this
/// Agent is polled again or freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_poll(
    agent: *mut roadcache_agent,
    action: *mut *const roadcache_action,
) -> roadcache_status {
    call(|| {
        let (agent, out) =
            unsafe { (exclusive(agent, "agent")?, Out::required(action, "action")?) };
        out.put(
            agent.node.with(|node| node.poll().map_or(ptr::null(), |it| agent.lent.action(it)))?,
        );
        Ok(())
    })
}

/// When its next timer is due, or infinity. Any call that takes the time may change it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_deadline(
    agent: *const roadcache_agent,
    time_s: *mut f64,
) -> roadcache_status {
    call(|| {
        let (agent, out) = unsafe { (shared(agent, "agent")?, Out::required(time_s, "time_s")?) };
        out.put(deadline_s(agent.node.get()?.agent.next_deadline()));
        Ok(())
    })
}

/// Whether its store holds the name of this key. No request is counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_holds(
    agent: *const roadcache_agent,
    key: u64,
    holds: *mut bool,
) -> roadcache_status {
    call(|| {
        let (agent, out) = unsafe { (shared(agent, "agent")?, Out::required(holds, "holds")?) };
        out.put(agent.node.get()?.agent.store().get(Key(key)).is_some());
        Ok(())
    })
}

/// `report` is lent until this Agent reports again or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_report(
    agent: *mut roadcache_agent,
    report: *mut *const roadcache_report,
) -> roadcache_status {
    call(|| {
        let (agent, out) =
            unsafe { (exclusive(agent, "agent")?, Out::required(report, "report")?) };
        let report = agent.node.with(|node| {
            let tally = node.agent.tally();
            roadcache_report {
                size: size_of::<roadcache_report>(),
                lookups: tally.lookups,
                hits: tally.hits,
                insertions: tally.insertions,
                evictions: tally.evictions,
                pit_made: tally.pit_made,
                pit_satisfied: tally.pit_satisfied,
                interest_bytes: tally.interest_bytes,
                data_bytes: tally.data_bytes,
                control_bytes: tally.control_bytes,
                malformed_frames: tally.malformed_frames,
                entries: node.agent.store().len(),
                cluster_head: node.agent.cluster_head().unwrap_or(ROADCACHE_NOBODY),
            }
        })?;
        out.put(agent.lent.report.insert(report));
        Ok(())
    })
}

/// This node's part in a figure of its scheme, such as CSCoC's `cluster_size`. The figure is the sum
/// of `amount` over all nodes, divided by the sum of `per`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_agent_figure(
    agent: *const roadcache_agent,
    name: *const c_char,
    amount: *mut f64,
    per: *mut f64,
) -> roadcache_status {
    call(|| {
        let (agent, name) = unsafe { (shared(agent, "agent")?, text(name, "name")?) };
        let (amount, per) =
            unsafe { (Out::required(amount, "amount")?, Out::required(per, "per")?) };
        let sums = agent.node.get()?.agent.figures().sums(name);
        let known = || agent.scheme.figures.iter().map(|it| it.trim_end_matches("_by_node"));
        if !known().any(|it| it == name) {
            return Err(Failure::invalid(unknown_name("figure", name, known())));
        }
        amount.put(sums.0);
        per.put(sums.1);
        Ok(())
    })
}
