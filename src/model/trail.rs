//! Where a vehicle has been.

use super::Vec2;

/// One earlier trip: times in seconds, in order, and places with straight legs between them.
#[derive(Clone, Debug, PartialEq)]
pub struct Trail(pub Vec<(f64, Vec2)>);

impl Trail {
    /// The positions `offset_s` after its start, and then each `period_s` to its end.
    pub fn sample(&self, offset_s: f64, period_s: f64) -> impl Iterator<Item = Vec2> {
        let first_s = self.0.first().map_or(0.0, |(time_s, _)| *time_s) + offset_s;
        (0u32..).map_while(move |index| {
            let time_s = first_s + f64::from(index) * period_s;
            let next = self.0.partition_point(|(at_s, _)| *at_s <= time_s);
            let ((from_s, from), (to_s, to)) =
                (*self.0.get(next.checked_sub(1)?)?, *self.0.get(next)?);
            Some(from + (to - from) * ((time_s - from_s) / (to_s - from_s)))
        })
    }
}
