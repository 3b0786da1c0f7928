//! Host `native`: our own event queue, 802.11 medium and wires under the forwarder of host `ns3`.
//!
//! Nothing here is fitted to ns-3's results. `docs/native.md` lists where the two differ.

mod agenda;
pub mod airtime;
mod dcf;
mod links;
mod medium;
mod parcel;
mod phy;
mod propagation;
mod receiver;
mod wire;

pub use agenda::Ns;
pub use links::Links;
pub use parcel::{Parcel, Report};

use crate::model::{NodeId, Time};
use crate::simulation::{Command, Hop, Run, Watch};
use agenda::Agenda;

enum Alarm {
    Tick,
    Wake(NodeId),
}

fn ns(time: Time) -> Ns {
    Ns::try_from(time.as_nanos()).unwrap_or(Ns::MAX)
}

/// Runs to the end.
pub fn simulate(mut run: Run, _pcap_prefix: String, mut watch: Watch) -> Result<Run, String> {
    let mut links = Links::new(&run.plan, run.overhears())?;
    // Apart from the links' events, which are few at a time and soon due.
    let mut alarms = Agenda::default();
    // Nodes that are there from the start wake before the first routes are worked out.
    carry_out(&mut run, 0, &mut links, &mut alarms);
    alarms.add(0, Alarm::Tick);
    while let Some(due) = alarms.next_time() {
        let at = match links.poll(&run.plan, due) {
            Some((at, report)) => {
                tell(&mut run, Time::from_nanos(at), report);
                at
            }
            None => {
                let now = Time::from_nanos(due);
                if let Some((_, Alarm::Wake(node))) = alarms.take(due) {
                    run.wake(node, now);
                } else {
                    watch(now, &mut run);
                    let Some(next) = run.tick(now) else { break };
                    alarms.add(ns(next), Alarm::Tick);
                }
                due
            }
        };
        carry_out(&mut run, at, &mut links, &mut alarms);
    }
    Ok(run)
}

fn tell(run: &mut Run, now: Time, report: Report) {
    match report {
        Report::Sent { node, airtime } => run.count_frame(node, now, Time::from_nanos(airtime)),
        Report::Arrived { node, radio, parcel } => {
            let hop = Hop { from: parcel.from, to: parcel.to.unwrap_or(node), radio };
            run.receive(node, now, hop, parcel.heard());
        }
    }
}

fn carry_out(run: &mut Run, now: Ns, links: &mut Links, alarms: &mut Agenda<Alarm>) {
    while let Some((node, command)) = run.poll_command() {
        match command {
            Command::Wake(at) => alarms.add(ns(at), Alarm::Wake(node)),
            Command::Send(face, frame) => links.send(&run.plan, node, now, face, frame),
            Command::Errand(_) => unreachable!("our own forwarder has no errands"),
        }
    }
}
