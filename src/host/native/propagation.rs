//! Which radios of a channel a frame reaches, how strongly and when. The laws are those of
//! `docs/radio.md`.

use rand_distr::{Distribution, Gamma};

use super::agenda::Ns;
use super::phy::{FLOOR_DBM, Phy, milliwatts};
use crate::model::{NodeId, Random, Time, Vec2, random_stream};
use crate::simulation::{Course, Link, Loss, Plan};

const LIGHT_M_PER_NS: f64 = 0.299_792_458;
/// Under range loss every signal has this power.
const LEVEL_MW: f64 = 1e-4;
/// Fading is cut off where the mean power is this far below the floor.
const FADING_MARGIN_DB: f64 = 10.0;
/// Nakagami's shape is 1.5 within this distance, and 0.75 beyond.
const NEAR_M: f64 = 80.0;

/// For so long, one survey says who could hear whom.
const SURVEY: Time = Time::from_secs(4);
/// A radio that strays further from its place in the survey is near everyone.
const MOST_STRAY_M: f64 = 100.0;

struct Antenna {
    course: Course,
    node: NodeId,
    range_m: f64,
}

/// Row, then column, in one number that compares without a branch.
type Cell = i128;
const ROW: Cell = 1 << 63;

/// The circle that an antenna keeps to during a survey.
#[derive(Clone, Copy)]
struct Haunt {
    cell: Cell,
    centre: Vec2,
    stray_m: f64,
    range_m: f64,
    antenna: u32,
}

/// The antennas that one may reach, and the end of the survey that says so.
#[derive(Default)]
struct Vicinity {
    antennas: Vec<u32>,
    until: Time,
}

pub struct Propagation {
    loss: Loss,
    link: Link,
    threshold_mw: f64,
    floor_mw: f64,
    /// A signal carries this many times its link's range.
    reach: f64,
    side_m: f64,
    antennas: Vec<Antenna>,
    surveyed: std::ops::Range<Time>,
    /// Of the antennas that are there, in order of cell. Those that stray too far come last.
    haunts: Vec<Haunt>,
    settled: usize,
    vicinities: Vec<Vicinity>,
    /// Near and far.
    fading: [Gamma<f64>; 2],
    fades: Random,
}

/// Reads values that will be needed, so that the processor fetches them side by side and not each
/// when its turn comes. In a large network they are rarely in its cache.
pub fn warm(values: impl Iterator<Item = u64>) {
    std::hint::black_box(values.fold(0, |all, it| all ^ it));
}

/// Where a transmission arrives.
pub struct Ray {
    pub antenna: u32,
    pub mw: f64,
    pub delay: Ns,
}

impl Propagation {
    /// `antennas` are nodes and their ranges. From here on each goes by its index among them.
    pub fn new(plan: &Plan, channel: usize, phy: &Phy, antennas: &[(NodeId, f64)]) -> Self {
        let reach = match plan.loss {
            Loss::Range => 1.0,
            Loss::LogDistance => (phy.threshold_mw / milliwatts(FLOOR_DBM)).cbrt(),
            Loss::Nakagami => (phy.threshold_mw / milliwatts(FLOOR_DBM - FADING_MARGIN_DB)).cbrt(),
        };
        let widest_m = antennas.iter().map(|(_, range_m)| range_m * reach).fold(0.0, f64::max);
        let antenna = |&(node, range_m)| Antenna { course: Course::default(), node, range_m };
        Self {
            loss: plan.loss,
            link: plan.link,
            threshold_mw: phy.threshold_mw,
            floor_mw: milliwatts(FLOOR_DBM),
            reach,
            side_m: widest_m + 2.0 * MOST_STRAY_M,
            antennas: antennas.iter().map(antenna).collect(),
            surveyed: Time::ZERO..Time::ZERO,
            haunts: Vec::new(),
            settled: 0,
            vicinities: antennas.iter().map(|_| Vicinity::default()).collect(),
            fading: [1.5, 0.75].map(|m| Gamma::new(m, 1.0 / m).expect("the shapes are positive")),
            fades: random_stream(plan.seed, "fading", channel as u64),
        }
    }

    /// Lists the other antennas that a transmission reaches.
    pub fn spread(&mut self, plan: &Plan, from: u32, now: Ns, rays: &mut Vec<Ray>) {
        rays.clear();
        let now = Time::from_nanos(now);
        let now_s = now.as_secs_f64();
        let place = |it: &mut Antenna| {
            it.course.follow(&plan.stations[it.node as usize], now);
            it.course.is_on_road().then(|| it.course.motion(now_s).position)
        };
        let Some(origin) = place(&mut self.antennas[from as usize]) else { return };
        if self.vicinities[from as usize].until <= now {
            self.find_vicinity(plan, from, now);
        }
        let own_m = self.antennas[from as usize].range_m;
        let vicinity = &self.vicinities[from as usize].antennas;
        warm(vicinity.iter().map(|it| {
            let it = &self.antennas[*it as usize];
            u64::from(it.node) ^ it.course.motion(0.0).velocity.x.to_bits()
        }));
        for &to in vicinity {
            let antenna = &mut self.antennas[to as usize];
            let Some(at) = place(antenna) else { continue };
            let (distance_m, range_m) =
                (at.distance(origin), self.link.range_m(own_m, antenna.range_m));
            if distance_m > range_m * self.reach {
                continue;
            }
            let mean_mw = || self.threshold_mw * (range_m / distance_m.max(1.0)).powi(3);
            let mw = match self.loss {
                Loss::Range => LEVEL_MW,
                Loss::LogDistance => mean_mw(),
                Loss::Nakagami => {
                    mean_mw()
                        * self.fading[usize::from(distance_m >= NEAR_M)].sample(&mut self.fades)
                }
            };
            if mw >= self.floor_mw {
                let delay = (distance_m * (1.0 / LIGHT_M_PER_NS) + 0.5) as i64 as Ns;
                rays.push(Ray { antenna: to, mw, delay });
            }
        }
    }

    fn haunt(&self, plan: &Plan, index: u32) -> Option<Haunt> {
        let Antenna { course, node, range_m } = &self.antennas[index as usize];
        let (centre, stray_m) = course.circle(&plan.stations[*node as usize], &self.surveyed)?;
        let (x, y) = if stray_m > MOST_STRAY_M { (0, i64::MAX) } else { centre.cell(self.side_m) };
        let cell = Cell::from(y) * ROW + Cell::from(x);
        Some(Haunt { cell, centre, stray_m, range_m: *range_m, antenna: index })
    }

    fn survey(&mut self, plan: &Plan, now: Time) {
        self.surveyed = now..now + SURVEY;
        for antenna in &mut self.antennas {
            antenna.course.follow(&plan.stations[antenna.node as usize], now);
        }
        let mut haunts = std::mem::take(&mut self.haunts);
        haunts.clear();
        haunts.extend((0..self.antennas.len() as u32).filter_map(|it| self.haunt(plan, it)));
        haunts.sort_unstable_by_key(|it| (it.cell, it.antenna));
        self.settled = haunts.partition_point(|it| it.stray_m <= MOST_STRAY_M);
        self.haunts = haunts;
    }

    fn find_vicinity(&mut self, plan: &Plan, from: u32, now: Time) {
        if self.surveyed.end <= now {
            self.survey(plan, now);
        }
        let Some(own) = self.haunt(plan, from) else { return };
        let Vicinity { antennas, until } = &mut self.vicinities[from as usize];
        antennas.clear();
        *until = self.surveyed.end;
        let is_near = |other: &Haunt| {
            // A metre more, for rounding.
            let slack_m = own.stray_m + other.stray_m + 1.0;
            let most_m = self.link.range_m(own.range_m, other.range_m) * self.reach + slack_m;
            let apart = own.centre - other.centre;
            (apart.dot(apart) <= most_m * most_m) & (other.antenna != from)
        };
        // A filter with no branch, since the processor cannot foresee who is near.
        let mut consider = |others: &[Haunt]| {
            let mut count = antennas.len();
            antennas.resize(count + others.len(), 0);
            for other in others {
                antennas[count] = other.antenna;
                count += usize::from(is_near(other));
            }
            antennas.truncate(count);
        };
        let (settled, strays) = self.haunts.split_at(self.settled);
        consider(strays);
        if own.stray_m > MOST_STRAY_M {
            return consider(settled);
        }
        for middle in [own.cell - ROW, own.cell, own.cell + ROW] {
            let [first, end] =
                [middle - 1, middle + 2].map(|cell| settled.partition_point(|it| it.cell < cell));
            consider(&settled[first..end]);
        }
    }
}
