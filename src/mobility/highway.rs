//! A one-way highway that always holds the same number of vehicles.

use rand::Rng;

use super::{Track, Vehicle, Waypoint};
use crate::model::{Vec2, random_stream};

const LANE_WIDTH_M: f64 = 3.5;

/// A straight road along +x, with its first lane on y = 0.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Highway {
    pub length_m: f64,
    pub lanes: u32,
    pub vehicles: u32,
    pub min_speed_mps: f64,
    pub max_speed_mps: f64,
}

impl Highway {
    /// Every vehicle that enters before `until_s`, in order of entry, each with its whole trip.
    ///
    /// # Panics
    /// If there is no lane, the length is not positive, or the speeds are no range.
    pub fn generate(&self, seed: u64, until_s: f64) -> Vec<Vehicle> {
        assert!(self.length_m > 0.0 && until_s.is_finite(), "the road would never be done");
        let mut tracks: Vec<_> =
            (0..self.vehicles).flat_map(|place| self.succession(seed, place, until_s)).collect();
        tracks.sort_by(|a, b| a.start_s().total_cmp(&b.start_s()));
        let vehicle = |(id, track): (usize, _)| Vehicle { id: id.to_string(), track };
        tracks.into_iter().enumerate().map(vehicle).collect()
    }

    /// One vehicle and those that replace it. They draw from a stream of their own, so that a
    /// longer run only appends to them.
    fn succession(&self, seed: u64, place: u32, until_s: f64) -> Vec<Track> {
        let mut random = random_stream(seed, "highway", place.into());
        let (mut time_s, mut x) = (0.0, random.random_range(0.0..self.length_m));
        let mut tracks = Vec::new();
        loop {
            let y = f64::from(random.random_range(0..self.lanes)) * LANE_WIDTH_M;
            let speed_mps = random.random_range(self.min_speed_mps..=self.max_speed_mps);
            let entry = Waypoint { time_s, at: Vec2::new(x, y) };
            time_s += (self.length_m - x) / speed_mps;
            tracks.push(if time_s.is_finite() {
                Track::new(vec![entry, Waypoint { time_s, at: Vec2::new(self.length_m, y) }])
            } else {
                Track::fixed(entry.at)
            });
            if time_s >= until_s {
                return tracks;
            }
            x = 0.0;
        }
    }
}
