//! The one cleaning of GPS fixes, for logs and for Porto's trips.

use super::projection::is_on_earth;
use super::samples::track;
use super::trace::count;
use super::track::MAX_ROAD_SPEED_MPS;
use super::{Projection, Track, Waypoint};
use crate::model::Vec2;

pub const JUMPS: &str = "GPS points that need more than 200 km/h";
pub const SILENCES: &str = "silences, during which the vehicle is absent";

/// A track is joined across this many bad points, and across up to `MOST_SKIPPED` that lie within
/// `SKIPPED_S`.
const SKIPPED: usize = 64;
const SKIPPED_S: f64 = 16.0 * 60.0;
const MOST_SKIPPED: usize = 1000;

/// A silence is longer than this many of the vehicle's usual intervals, held within these bounds.
/// T-Drive has taxis that report every 10 minutes.
const SILENT_INTERVALS: f64 = 5.0;
const SHORTEST_SILENCE_S: f64 = 300.0;
pub const LONGEST_SILENCE_S: f64 = 900.0;

/// A receiver that sees no satellites reports 0, 0 or a place that does not exist.
pub fn is_lost(degrees: Vec2) -> bool {
    degrees == Vec2::default() || !is_on_earth(degrees)
}

/// The `fixes` in metres, without those that are lost or off the map.
pub fn on_map(fixes: impl Iterator<Item = Waypoint>, map: Projection) -> Vec<Waypoint> {
    let placed = |fix: Waypoint| Some(Waypoint { at: map.metres(fix.at).ok()?, ..fix });
    fixes.filter(|fix| !is_lost(fix.at)).filter_map(placed).collect()
}

pub fn can_reach(from: Waypoint, to: Waypoint) -> bool {
    from.time_s < to.time_s && from.speed_to(to) <= MAX_ROAD_SPEED_MPS
}

/// The most points that can be driven in order. Keeping whatever follows from the first point
/// would go wrong when that is the bad one, as a receiver's first fix often is.
pub fn longest_drivable(points: &[Waypoint]) -> Vec<Waypoint> {
    // For each point, the length of the best chain that ends there and the point before it, and
    // the greatest length up to there.
    let mut chains: Vec<(usize, Option<usize>)> = Vec::with_capacity(points.len());
    let mut longest: Vec<usize> = Vec::with_capacity(points.len());
    for (index, point) in points.iter().enumerate() {
        let mut best = (1, None);
        for before in (index.saturating_sub(MOST_SKIPPED + 1)..index).rev() {
            let is_long_ago = point.time_s - points[before].time_s > SKIPPED_S;
            if longest[before] < best.0 || is_long_ago && index - before > SKIPPED + 1 {
                break;
            }
            if chains[before].0 >= best.0 && can_reach(points[before], *point) {
                best = (chains[before].0 + 1, Some(before));
            }
        }
        chains.push(best);
        longest.push(best.0.max(longest.last().copied().unwrap_or(0)));
    }
    let end = (0..points.len()).rev().max_by_key(|index| chains[*index].0);
    let mut kept: Vec<_> =
        std::iter::successors(end, |index| chains[*index].1).map(|index| points[index]).collect();
    kept.reverse();
    kept
}

/// The longest time without a fix that this vehicle is taken to drive through.
pub fn usual_silence_s(points: &[Waypoint]) -> f64 {
    let gaps_s = points.windows(2).map(|pair| pair[1].time_s - pair[0].time_s);
    let mut gaps_s: Vec<f64> = gaps_s.filter(|gap_s| *gap_s > 0.0).collect();
    let median_s = match gaps_s.len() {
        0 => 0.0,
        length => *gaps_s.select_nth_unstable_by((length - 1) / 2, f64::total_cmp).1,
    };
    (SILENT_INTERVALS * median_s).clamp(SHORTEST_SILENCE_S, LONGEST_SILENCE_S)
}

pub fn between_silences(points: &[Waypoint], silence_s: f64) -> impl Iterator<Item = &[Waypoint]> {
    points.chunk_by(move |a, b| b.time_s - a.time_s <= silence_s)
}

/// A track for each stretch between two silences.
pub fn tracks(points: &[Waypoint], silence_s: f64, dropped: &mut Vec<(String, u64)>) -> Vec<Track> {
    let mut tracks = Vec::new();
    for stretch in between_silences(points, silence_s) {
        if stretch.len() == 1 {
            count(dropped, "lone fixes between silences", 1);
            continue;
        }
        tracks.push(track(stretch.iter().copied()));
    }
    count(dropped, SILENCES, tracks.len().saturating_sub(1));
    tracks
}
