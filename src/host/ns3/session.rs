//! One run of a plan, as the C++ builder and hosts see it.

use super::convert::{nanoseconds, time};
use super::port::Port;
use super::values::{
    self, ChannelLayout, CommandKind, Layout, Leg, NodeLayout, Pose, Radio, WireLayout,
};
use crate::model::{Face, Field, Packet, Time};
use crate::node::wire;
use crate::simulation::network::Network;
use crate::simulation::{Command, Errand, Hop, Run, Standard, Watch};

pub struct Session {
    pub run: Run,
    pub pcap_prefix: String,
    pub watch: Watch,
}

impl Session {
    pub fn layout(&self) -> Layout {
        let plan = &self.run.plan;
        let radio = |it: &crate::simulation::network::Antenna| Radio {
            channel: it.channel as u32,
            range_m: it.range_m,
        };
        Layout {
            seed: plan.seed,
            loss: plan.loss as u8,
            link: plan.link as u8,
            model: plan.model as u8,
            overhears: self.run.overhears(),
            channels: (plan.channels.iter())
                .map(|it| ChannelLayout {
                    is_80211n: it.standard == Standard::N,
                    rate_mbps: it.rate_mbps,
                })
                .collect(),
            nodes: (plan.stations.iter())
                .map(|it| NodeLayout {
                    capacity: it.profile.capacity as u64,
                    radios: it.antennas.iter().map(radio).collect(),
                })
                .collect(),
            wires: (plan.wires.iter())
                .map(|it| WireLayout {
                    a: it.ends.0,
                    b: it.ends.1,
                    rate_bps: (it.rate_mbps * 1e6) as u64,
                    delay_ns: nanoseconds(Some(it.delay)),
                })
                .collect(),
            pcap_prefix: self.pcap_prefix.clone(),
        }
    }

    /// Between trips a node stands at a spot of its own, out of everyone's range.
    pub fn leg(&self, node: u32, now_ns: i64) -> Leg {
        let now = time(now_ns);
        match self.run.plan.stations[node as usize].trip(now) {
            Some(trip) if trip.start() <= now => {
                let leg = trip.track.leg(now.as_secs_f64());
                let turn = Time::try_from_secs_f64(leg.until_s).unwrap_or(Time::MAX);
                // Rounding to nanoseconds must not bring the same waypoint back for ever.
                let until = turn.max(now + Time::from_nanos(1)).min(trip.end());
                let pose =
                    Pose { x: leg.at.x, y: leg.at.y, vx: leg.velocity.x, vy: leg.velocity.y };
                Leg { pose, until_ns: nanoseconds(Some(until)) }
            }
            next => {
                let pose = Pose { x: 1e8 + 1e7 * f64::from(node), y: 0.0, vx: 0.0, vy: 0.0 };
                Leg { pose, until_ns: nanoseconds(next.map(|trip| trip.start())) }
            }
        }
    }

    pub fn agents(&mut self) -> &mut Network {
        &mut self.run.network
    }

    pub fn step(&mut self, now_ns: i64) -> i64 {
        (self.watch)(time(now_ns), &mut self.run);
        nanoseconds(self.run.tick(time(now_ns)))
    }

    pub fn wake(&mut self, node: u32, now_ns: i64) {
        self.run.wake(node, time(now_ns));
    }

    pub fn on_frame(
        &mut self,
        node: u32,
        now_ns: i64,
        from: u32,
        to: u32,
        radio: i32,
        frame: &[u8],
    ) {
        let heard = wire::Heard { bytes: frame, frame: &wire::decode(frame) };
        self.run.receive(
            node,
            time(now_ns),
            Hop { from, to, radio: u8::try_from(radio).ok() },
            heard,
        );
    }

    pub fn deliver(&mut self, port: &Port, now_ns: i64, packet: &[u8]) -> bool {
        if let Ok(packet) = wire::decode_packet(packet) {
            self.run.deliver(port.id, time(now_ns), &packet, &port.onward);
        }
        self.run.has_commands()
    }

    pub fn on_transmission(&mut self, node: u32, now_ns: i64, duration_ns: i64) {
        self.run.count_frame(node, time(now_ns), time(duration_ns));
    }

    pub fn poll_command(&mut self) -> values::Command {
        let mut out = values::Command {
            kind: CommandKind::None,
            node: 0,
            at: -1,
            face: Face::App.into(),
            bytes: Vec::new(),
        };
        let Some((node, command)) = self.run.poll_command() else { return out };
        out.node = node;
        match command {
            Command::Wake(at) => (out.kind, out.at) = (CommandKind::Wake, nanoseconds(Some(at))),
            Command::Send(face, frame) => {
                (out.kind, out.face, out.bytes) = (CommandKind::Send, face.into(), frame)
            }
            Command::Errand(errand) => describe(*errand, &mut out),
        }
        out
    }
}

fn describe(errand: Errand, out: &mut values::Command) {
    match errand {
        Errand::Begin => out.kind = CommandKind::Begin,
        Errand::Drain => out.kind = CommandKind::Drain,
        Errand::Publish(data) => {
            out.kind = CommandKind::Publish;
            wire::put_data(&mut out.bytes, &data);
        }
        Errand::Inject(packet, header) => {
            out.kind = CommandKind::Inject;
            out.at = header.get(Field::ProducedMs).map_or(-1, |ms| ms as i64);
            match packet {
                Packet::Data(data) => wire::put_data(&mut out.bytes, &data),
                Packet::Interest(interest) => wire::put_interest(&mut out.bytes, &interest),
                _ => unreachable!("apps send only Interests and Data"),
            }
        }
    }
}
