//! The links that can exist while a request lives, and how near they bring each node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::host::native::airtime;
use crate::model::{Data, Header, Packet, Time, Vec2};
use crate::node::wire;
use crate::simulation::{Catalogue, Plan, Station, Trip};

/// A link that opens this soon after a request counts as open at once. Up to here a delay is that
/// of the frames, and beyond it only the wait for a link.
pub const PROMPT_NS: u64 = 250_000_000;
/// A wait is rounded down to a multiple of this.
const WAIT_GRAIN_NS: u64 = 10_000_000;

/// The least times that a link takes to pass on word of a request, and to pass on a Data.
#[derive(Clone, Copy)]
struct Times {
    ask_ns: u64,
    data_ns: u64,
}

pub struct Frames {
    by_channel: Vec<Times>,
    by_wire: Vec<Times>,
}

impl Frames {
    /// A scheme's message can be shorter than an Interest, so asking takes an empty frame. No Data
    /// is shorter than one with a bare prefix for its name.
    pub fn new(plan: &Plan) -> Result<Self, String> {
        let (name, payload_bytes) = (Catalogue::prefix(0), plan.catalogue.payload_bytes);
        let data = Packet::Data(Data { name, freshness: Time::ZERO, payload_bytes });
        let bytes = wire::encode(&data, &Header::default()).len();
        let ns = |time: Time| time.as_nanos() as u64;
        let by_channel = plan.channels.iter().map(|it| {
            let (ask, data) = (airtime::least(*it, 0)?, airtime::least(*it, bytes)?);
            Ok(Times { ask_ns: ns(ask), data_ns: ns(data) })
        });
        let by_wire = plan.wires.iter().map(|it| Times {
            ask_ns: ns(it.delay),
            data_ns: ns(it.delay).saturating_add((bytes as f64 * 8000.0 / it.rate_mbps) as u64),
        });
        let by_channel = by_channel.collect::<Result<_, String>>()?;
        Ok(Self { by_channel, by_wire: by_wire.collect() })
    }
}

/// A trip, with the part of the request's life for which it is there and the box that it keeps to.
pub struct Vertex<'a> {
    pub station: &'a Station,
    pub trip: &'a Trip,
    pub from_s: f64,
    to_s: f64,
    low: Vec2,
    high: Vec2,
}

impl<'a> Vertex<'a> {
    fn new(station: &'a Station, trip: &'a Trip, from_s: f64, to_s: f64) -> Self {
        let (from_s, to_s) = (from_s.max(trip.track.start_s()), to_s.min(trip.track.end_s()));
        let (mut low, mut high) = (trip.track.position(from_s), trip.track.position(from_s));
        for it in trip.track.corners(from_s, to_s) {
            low = Vec2::new(low.x.min(it.x), low.y.min(it.y));
            high = Vec2::new(high.x.max(it.x), high.y.max(it.y));
        }
        Self { station, trip, from_s, to_s, low, high }
    }

    /// The first time at which both are there and within `range_m`.
    fn meets(&self, other: &Self, range_m: f64) -> Option<f64> {
        let (one, two) = (self.low - other.high, other.low - self.high);
        let gap = Vec2::new(one.x.max(two.x).max(0.0), one.y.max(two.y).max(0.0));
        if gap.dot(gap) > range_m * range_m {
            return None;
        }
        let (mut time_s, end_s) = (self.from_s.max(other.from_s), self.to_s.min(other.to_s));
        while time_s < end_s {
            let (own, its) = (self.trip.track.leg(time_s), other.trip.track.leg(time_s));
            let (apart, velocity) = (own.at - its.at, own.velocity - its.velocity);
            let until_s = own.until_s.min(its.until_s).min(end_s);
            // The lesser root of |apart + velocity t| = range.
            let (excess, closing) = (apart.dot(apart) - range_m * range_m, -apart.dot(velocity));
            if excess <= 0.0 {
                return Some(time_s);
            }
            let square = closing * closing - velocity.dot(velocity) * excess;
            if closing > 0.0 && square >= 0.0 {
                let met_s = time_s + excess / (closing + square.sqrt());
                if met_s <= until_s {
                    return Some(met_s);
                }
            }
            time_s = until_s;
        }
        None
    }
}

#[derive(Clone, Copy)]
struct Edge {
    to: usize,
    /// After the request. Once open, a link counts as staying so.
    opens_ns: u64,
    takes_ns: u64,
}

/// For the requests of one instant.
pub struct Reach<'a> {
    pub vertices: Vec<Vertex<'a>>,
    catalogue: &'a Catalogue,
    /// By vertex, those that it can ask promptly.
    asks: Vec<Vec<Edge>>,
    /// By vertex, those whose Data it can hear.
    hears: Vec<Vec<Edge>>,
}

impl<'a> Reach<'a> {
    pub fn new(plan: &'a Plan, frames: &Frames, now_s: f64) -> Self {
        let end_s = now_s + plan.demand.longest_wait(plan.catalogue.segments).as_secs_f64();
        let (mut vertices, mut by_station) = (Vec::new(), Vec::new());
        for station in &plan.stations {
            let over = station.trips.partition_point(|it| it.track.end_s() <= now_s);
            let trips = station.trips[over..].iter().take_while(|it| it.track.start_s() < end_s);
            let first = vertices.len();
            vertices.extend(trips.map(|trip| Vertex::new(station, trip, now_s, end_s)));
            by_station.push(first..vertices.len());
        }
        let none = vec![Vec::new(); vertices.len()];
        let mut reach =
            Self { vertices, catalogue: &plan.catalogue, asks: none.clone(), hears: none };
        for (wire, times) in plan.wires.iter().zip(&frames.by_wire) {
            for a in by_station[wire.ends.0 as usize].clone() {
                for b in by_station[wire.ends.1 as usize].clone() {
                    reach.link(a, b, 0, *times);
                    reach.link(b, a, 0, *times);
                }
            }
        }
        for (channel, times) in frames.by_channel.iter().enumerate() {
            reach.link_radios(plan, channel, *times, now_s);
        }
        reach
    }

    fn link_radios(&mut self, plan: &Plan, channel: usize, times: Times, now_s: f64) {
        let range_m = |it: &Vertex| {
            it.station.antennas.iter().find(|it| it.channel == channel).map(|it| it.range_m)
        };
        let radios = (0..).zip(&self.vertices).filter_map(|(id, it)| Some((id, range_m(it)?)));
        let mut radios: Vec<(usize, f64)> = radios.collect();
        radios.sort_by(|a, b| self.vertices[a.0].low.x.total_cmp(&self.vertices[b.0].low.x));
        let longest_m = radios.iter().map(|it| it.1).fold(0.0, f64::max);
        for (index, &(a, a_m)) in radios.iter().enumerate() {
            for &(b, b_m) in &radios[index + 1..] {
                let (one, other) = (&self.vertices[a], &self.vertices[b]);
                if other.low.x > one.high.x + longest_m {
                    break;
                }
                let (out_m, back_m) = (plan.link.range_m(a_m, b_m), plan.link.range_m(b_m, a_m));
                let out = one.meets(other, out_m);
                let back = if back_m == out_m { out } else { one.meets(other, back_m) };
                for (from, to, opens_s) in [(a, b, out), (b, a, back)] {
                    let opens_ns = opens_s.map(|it| ((it - now_s) * 1e9) as u64);
                    opens_ns.into_iter().for_each(|it| self.link(from, to, it, times));
                }
            }
        }
    }

    fn link(&mut self, from: usize, to: usize, opens_ns: u64, times: Times) {
        // A prompt wait must go: the way there and the way back are added, and would each count it.
        let opens_ns = if opens_ns < PROMPT_NS { 0 } else { opens_ns - opens_ns % WAIT_GRAIN_NS };
        if opens_ns == 0 {
            self.asks[from].push(Edge { to, opens_ns, takes_ns: times.ask_ns });
        }
        self.hears[to].push(Edge { to: from, opens_ns, takes_ns: times.data_ns });
    }

    /// The contents that a vertex's cache holds.
    pub fn room(&self, id: usize) -> f64 {
        self.vertices[id].station.profile.capacity as f64 / f64::from(self.catalogue.segments)
    }

    /// The vertices whose Data can come to `requester`, in order of the fewest links that it takes.
    /// The list ends once their caches have room for the whole catalogue.
    pub fn by_hops(&self, requester: usize) -> Vec<(u64, usize)> {
        self.until_full(&mut search(&self.hears, requester, |hops, _| hops + 1))
    }

    /// The same in order of the least nanoseconds. The Data need not come the way that was asked.
    pub fn by_delay(&self, requester: usize) -> Vec<(u64, usize)> {
        let step = |ns: u64, edge: &Edge| match ns.max(edge.opens_ns) {
            late @ PROMPT_NS.. => late,
            _ => ns.saturating_add(edge.takes_ns).min(PROMPT_NS),
        };
        let mut heard = search(&self.hears, requester, step).peekable();
        let mut nodes = self.until_full(&mut heard);
        // Asking can change the order, but over two-way links it takes no longer than the Data.
        let enough_ns = nodes[nodes.len() - 1].0.saturating_mul(2).min(PROMPT_NS - 1);
        nodes.extend(std::iter::from_fn(|| heard.next_if(|it| it.0 <= enough_ns)));
        // Those that are left out may be this near, so no other may count as further.
        let most_ns = heard.next().map_or(PROMPT_NS, |it| it.0.min(PROMPT_NS));
        let (mut asked, mut asked_ns) =
            (search(&self.asks, requester, step), vec![None; self.vertices.len()]);
        for (ns, id) in nodes.iter_mut().filter(|it| it.0 < PROMPT_NS) {
            while asked_ns[*id].is_none()
                && let Some((ns, other)) = asked.next()
            {
                asked_ns[other] = Some(ns);
            }
            *ns = asked_ns[*id].map_or(most_ns, |it| most_ns.min(*ns + it));
        }
        nodes.sort_unstable();
        nodes
    }

    fn until_full(&self, nodes: &mut impl Iterator<Item = (u64, usize)>) -> Vec<(u64, usize)> {
        let (mut found, mut room) = (Vec::new(), 0.0);
        for node in nodes {
            found.push(node);
            room += self.room(node.1);
            if room >= f64::from(self.catalogue.places()) {
                break;
            }
        }
        found
    }
}

/// Dijkstra's, for a `step` that never lowers a distance and keeps their order.
fn search(
    edges: &[Vec<Edge>],
    from: usize,
    step: impl Fn(u64, &Edge) -> u64,
) -> impl Iterator<Item = (u64, usize)> {
    let mut least = vec![u64::MAX; edges.len()];
    let mut queue = BinaryHeap::from([Reverse((0, from))]);
    least[from] = 0;
    std::iter::from_fn(move || {
        let mut queued = std::iter::from_fn(|| queue.pop());
        let Reverse((distance, id)) = queued.find(|Reverse((it, id))| *it == least[*id])?;
        for edge in &edges[id] {
            let further = step(distance, edge);
            if further < least[edge.to] {
                least[edge.to] = further;
                queue.push(Reverse((further, edge.to)));
            }
        }
        Some((distance, id))
    })
}
