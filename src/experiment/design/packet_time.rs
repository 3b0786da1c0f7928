//! CCMPCH's Table V: the CPU time of one vehicle's decisions on 10,000 packets, with no ns-3.
//!
//! A packet is one of the vehicle's own Interests or the Data that answers it. The vehicle is in a
//! parked group of eight that an RSU covers, has heard their beacons, and is one that caches.
//! Encoding, the PIT and beacons are not timed.

use std::hint::black_box;

use crate::forwarding::Mode;
use crate::model::message::Motion;
use crate::model::{
    Arrival, Data, DensityMap, Face, Interest, NodeId, Profile, Role, Time, Vec2, random_stream,
};
use crate::node::{Action, Agent, Lookup, Outlet, Setup};
use crate::policy::Policy;
use crate::simulation::{Catalogue, ContentType};

const PACKETS: usize = 10_000;
const REPEATS: usize = 21;
const RSU: NodeId = 8;

/// The median. `None` where none of the group caches, or Linux does not tell a thread's time.
pub fn packet_time(policy: &Policy) -> Option<Time> {
    let kind = ContentType { name: String::new(), weight: 1.0, freshness: Time::ZERO };
    let mut catalogue = Catalogue::new(vec![kind], 30, 1000);
    catalogue.categories = 10;
    catalogue.fill(2000, 0.8, 0.0, 1);
    let mut random = random_stream(1, "bench", 0);
    let request = |nonce| {
        let name = catalogue.name(catalogue.draw(&mut random).expect("a filled catalogue"), 0);
        let (data, lifetime) = (catalogue.data(&name), Time::from_secs(60));
        (Interest { name, nonce, lifetime, must_be_fresh: false }, data)
    };
    let requests: Vec<_> = (0..PACKETS as u32).map(request).collect();
    let once = |_| {
        let mut vehicles = group(policy).into_iter().take(RSU as usize);
        vehicles.find_map(|mut it| handle(&mut it, &requests).filter(|_| it.store().is_full()))
    };
    let mut times: Vec<Time> = (0..REPEATS).map(once).collect::<Option<_>>()?;
    times.sort_unstable();
    Some(times[REPEATS / 2])
}

/// The time that this thread has spent on a CPU. Linux brings it up to date when a thread yields.
fn cpu_time() -> Option<Time> {
    std::thread::yield_now();
    let text = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(Time::from_nanos(text.split(' ').next()?.parse().ok()?))
}

fn motion(id: NodeId) -> Motion {
    Motion { position: Vec2::new(f64::from(10 * id), 0.0), ..Motion::default() }
}

/// The group after 30 s of beacons.
fn group(policy: &Policy) -> Vec<Agent> {
    let density = DensityMap::snapshot((0..RSU).map(|id| motion(id).position));
    let agent = |id| {
        let setup = Setup {
            profile: Profile::new(id, if id == RSU { Role::Rsu } else { Role::Vehicle }, 50),
            policy: policy.clone(),
            forwarding: Mode::Fib,
            seed: 1,
            stream: id.into(),
            measured: Time::ZERO..Time::MAX,
        };
        let mut agent = Agent::new(setup, Time::ZERO, motion(id));
        agent.set_density(density.clone().into());
        agent
    };
    let mut agents: Vec<Agent> = (0..=RSU).map(agent).collect();
    for step in 0..300 {
        agents.iter_mut().for_each(|it| it.advance(Time::from_millis(100) * step, it.motion()));
        // The RSU listens for 5 s before it speaks, so that all eight form one cluster.
        for from in (0..=RSU).filter(|id| *id != RSU || step >= 50) {
            agents[from as usize].on_timer();
            while let Some(Action::Transmit { frame, .. }) = agents[from as usize].poll_action() {
                for other in agents.iter_mut().filter(|it| it.profile().id != from) {
                    other.receive(from, Some(0), &frame);
                }
            }
        }
    }
    agents
}

fn handle(agent: &mut Agent, requests: &[(Interest, Data)]) -> Option<Time> {
    let (own, motion) = (Arrival::from_app(), agent.motion());
    let answer = Arrival { from: Face::Peer(RSU), radio: Some(0), ..own };
    let (start, mut packets, mut requests) = (cpu_time()?, 0, requests.iter());
    while packets < PACKETS
        && let Some((interest, data)) = requests.next()
    {
        agent.advance(agent.now() + Time::from_micros(50), motion);
        if agent.find(interest).is_some() {
            black_box(agent.on_hit(interest, data, &own));
            packets += 1;
        } else {
            agent.on_miss(interest, &own, Lookup::Missed, Outlet::Network);
            black_box(agent.poll_action());
            black_box(agent.on_data(data, &answer, true));
            packets += 2;
        }
    }
    Some(cpu_time()? - start)
}
