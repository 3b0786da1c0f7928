//! Steady traffic on a square of streets, simulated by SUMO.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use rand::Rng;
use xxhash_rust::xxh3::xxh3_128;

use super::MobilityError::{self, Failed, Setting};
use super::sumo::Program;
use super::{Vehicle, require};
use crate::model::random_stream;

/// Simulated and discarded, so that at time 0 every vehicle has entered and is up to speed.
const FILL_UP_S: f64 = 300.0;

const LANES_EACH_WAY: u32 = 2;

/// Road taken by one vehicle at the densest traffic that we accept. Beyond it streets lock up.
const MIN_LANE_PER_VEHICLE_M: f64 = 25.0;

/// Part of the cache's key. Raise it with any change that alters the traffic.
const RECIPE: u32 = 1;

/// `roads` streets in each direction from (0, 0) to (`side_m`, `side_m`), the outermost on the
/// edges. Vehicles turn at random at each junction and never leave.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    pub side_m: f64,
    pub roads: u32,
    pub speed_limit_mps: f64,
    pub vehicles: u32,
    pub seed: u64,
    pub until_s: f64,
}

type Junction = (u32, u32);

impl Grid {
    /// Exactly `vehicles` vehicles, each present from 0 to `until_s`.
    ///
    /// The traffic is kept in the folder `cache`. Processes may share it: each writes a file of
    /// its own and renames it, and all write the same.
    pub fn generate(&self, cache: &Path) -> Result<Vec<Vehicle>, MobilityError> {
        self.check()?;
        let sumo = Program::find("sumo").map_err(Setting)?;
        let key = format!("{RECIPE} {self:?} {}", sumo.version().map_err(Failed)?);
        let path = cache.join(format!("grid-{:032x}.csv", xxh3_128(key.as_bytes())));
        if let Some(trace) = super::read(&path).ok().filter(|trace| self.is_whole(&trace.vehicles))
        {
            return Ok(trace.vehicles);
        }
        let vehicles = self.simulate(&sumo)?;
        store(&vehicles, cache, &path)
            .map_err(|error| Failed(format!("cannot write {}: {error}", path.display())))?;
        Ok(vehicles)
    }

    fn check(&self) -> Result<(), MobilityError> {
        require((2..=50).contains(&self.roads), "a grid has 2 to 50 roads each way")?;
        require(
            self.block_m() >= 50.0 && self.side_m <= 1e5,
            "a grid's roads must be at least 50 m apart, and its side at most 100 km",
        )?;
        require(
            (1.0..=55.0).contains(&self.speed_limit_mps),
            "a grid's speed limit must be 1 to 55 m/s",
        )?;
        let lanes_m = self.side_m * f64::from(4 * self.roads * LANES_EACH_WAY);
        let room = (lanes_m / MIN_LANE_PER_VEHICLE_M) as u32;
        require(
            (1..=room).contains(&self.vehicles),
            &format!("this grid holds 1 to {room} vehicles"),
        )?;
        require(
            self.until_s > 0.0 && (self.until_s + FILL_UP_S) * f64::from(self.vehicles) <= 5e7,
            "a grid's duration must be above 0, and its vehicles times its seconds at most 5e7",
        )?;
        require(
            self.blocks() * f64::from(self.vehicles) <= 2e7,
            "this grid's routes would pass the limit of 2e7 blocks; take fewer roads or seconds",
        )
    }

    /// More than a vehicle can drive. Corners are cut, so a block takes less than its length.
    fn blocks(&self) -> f64 {
        2.0 * (FILL_UP_S + self.until_s) * self.speed_limit_mps / self.block_m()
    }

    fn block_m(&self) -> f64 {
        self.side_m / f64::from(self.roads - 1)
    }

    fn is_whole(&self, vehicles: &[Vehicle]) -> bool {
        vehicles.len() == self.vehicles as usize
            && vehicles.iter().all(|v| v.track.start_s() == 0.0 && v.track.end_s() == self.until_s)
    }

    fn simulate(&self, sumo: &Program) -> Result<Vec<Vehicle>, MobilityError> {
        let netconvert = Program::find("netconvert").map_err(Setting)?;
        let unwritable = |error| Failed(format!("cannot write SUMO's input: {error}"));
        let folder = tempfile::tempdir().map_err(unwritable)?;
        for (name, text) in
            [("nodes", self.nodes()), ("edges", self.edges()), ("routes", self.routes())]
        {
            let xml = format!("<{name}>\n{text}</{name}>\n");
            std::fs::write(folder.path().join(format!("{name}.xml")), xml).map_err(unwritable)?;
        }
        let network = [
            ("node-files", "nodes.xml"),
            ("edge-files", "edges.xml"),
            ("no-turnarounds", "true"),
            ("output-file", "net.xml"),
        ];
        netconvert.run(folder.path(), &network).map_err(Failed)?;

        // SUMO's seed is a signed 32-bit number.
        let seed = random_stream(self.seed, "grid sumo", 0).random_range(0..i32::MAX);
        let end_s = FILL_UP_S + self.until_s;
        let options = [
            ("net-file", "net.xml"),
            ("route-files", "routes.xml"),
            ("seed", &seed.to_string()),
            ("end", &(end_s.ceil() + 1.0).to_string()),
            ("device.fcd.begin", &FILL_UP_S.to_string()),
            // A jam or a collision would otherwise move the vehicle elsewhere.
            ("time-to-teleport", "-1"),
            ("collision.action", "none"),
        ];
        let trace = sumo.simulate(folder.path(), &options).map_err(Failed)?;
        let from_zero = |Vehicle { id, track }| {
            let track = track.window(FILL_UP_S, f64::INFINITY)?;
            let stays = track.start_s() == 0.0 && track.end_s() >= self.until_s;
            stays.then(|| Vehicle { id, track: track.during(0.0, self.until_s) })
        };
        let vehicles: Vec<_> = trace.vehicles.into_iter().filter_map(from_zero).collect();
        if !self.is_whole(&vehicles) || !trace.dropped.is_empty() {
            let wanted = self.vehicles;
            return Err(Failed(format!(
                "SUMO could not keep {wanted} vehicles on this grid; take fewer"
            )));
        }
        Ok(vehicles)
    }

    fn junctions(&self) -> impl Iterator<Item = Junction> {
        (0..self.roads * self.roads).map(|index| (index % self.roads, index / self.roads))
    }

    fn neighbours(&self, (x, y): Junction) -> impl Iterator<Item = Junction> {
        let around = [(x + 1, y), (x, y + 1), (x.wrapping_sub(1), y), (x, y.wrapping_sub(1))];
        around.into_iter().filter(|(x, y)| *x < self.roads && *y < self.roads)
    }

    fn streets(&self) -> impl Iterator<Item = (Junction, Junction)> {
        self.junctions().flat_map(|from| self.neighbours(from).map(move |to| (from, to)))
    }

    fn nodes(&self) -> String {
        let node = |junction: Junction| {
            let [x, y] = [junction.0, junction.1].map(|index| f64::from(index) * self.block_m());
            format!("<node id='{}' x='{x}' y='{y}' type='priority'/>\n", node_id(junction))
        };
        self.junctions().map(node).collect()
    }

    fn edges(&self) -> String {
        let edge = |(from, to)| {
            let (id, from, to, speed) =
                (edge_id(from, to), node_id(from), node_id(to), self.speed_limit_mps);
            format!(
                "<edge id='{id}' from='{from}' to='{to}' numLanes='{LANES_EACH_WAY}' speed='{speed}'/>\n"
            )
        };
        self.streets().map(edge).collect()
    }

    /// A walk for each vehicle that is too long to finish.
    fn routes(&self) -> String {
        let streets: Vec<_> = self.streets().collect();
        let vehicle = |index: u32| {
            let mut random = random_stream(self.seed, "grid route", index.into());
            let (mut from, mut to) = streets[random.random_range(0..streets.len())];
            let mut edges = edge_id(from, to);
            for _ in 0..self.blocks() as u32 + 3 {
                let onward: Vec<_> = self.neighbours(to).filter(|next| *next != from).collect();
                (from, to) = (to, onward[random.random_range(0..onward.len())]);
                edges = edges + " " + &edge_id(from, to);
            }
            format!(
                "<vehicle id='{index}' type='car' depart='0' departLane='best' \
                 departPos='random_free'><route edges='{edges}'/></vehicle>\n"
            )
        };
        let car = format!("<vType id='car' maxSpeed='{}'/>\n", self.speed_limit_mps);
        [car].into_iter().chain((0..self.vehicles).map(vehicle)).collect()
    }
}

fn node_id((x, y): Junction) -> String {
    format!("{x}.{y}")
}

fn edge_id(from: Junction, to: Junction) -> String {
    format!("{}to{}", node_id(from), node_id(to))
}

/// Writes every waypoint with all its digits, so that reading gives the same tracks to the bit.
fn store(vehicles: &[Vehicle], cache: &Path, path: &Path) -> io::Result<()> {
    std::fs::create_dir_all(cache)?;
    let mut out = BufWriter::new(tempfile::NamedTempFile::new_in(cache)?);
    writeln!(out, "time,node,x,y")?;
    for Vehicle { id, track } in vehicles {
        for waypoint in track.waypoints() {
            writeln!(out, "{},{id},{},{}", waypoint.time_s, waypoint.at.x, waypoint.at.y)?;
        }
    }
    let file = out.into_inner()?;
    file.as_file().sync_all()?;
    file.persist(path)?;
    Ok(())
}
