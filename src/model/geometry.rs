//! Points and velocities on the plane.

use std::ops::{Add, Mul, Sub};

/// A position in metres, or a velocity in metres a second.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Vec2 {
    pub x: f64,
    pub y: f64,
}

impl Vec2 {
    pub const fn new(x: f64, y: f64) -> Self {
        Self { x, y }
    }

    pub fn dot(self, other: Self) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn distance(self, other: Self) -> f64 {
        (self - other).length()
    }

    /// The index of the nearest of `points`, the first among equals.
    pub fn nearest(self, points: &[Self]) -> Option<usize> {
        (0..points.len())
            .min_by(|a, b| self.distance(points[*a]).total_cmp(&self.distance(points[*b])))
    }

    /// The square of side `side_m` that holds this point.
    pub fn cell(self, side_m: f64) -> (i64, i64) {
        ((self.x / side_m).floor() as i64, (self.y / side_m).floor() as i64)
    }
}

impl Add for Vec2 {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Vec2 {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Vec2 {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::new(self.x * factor, self.y * factor)
    }
}
