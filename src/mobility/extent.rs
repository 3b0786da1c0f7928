//! The rectangle around some points.

use crate::model::Vec2;

/// The least and the greatest corner.
pub fn bounds(points: impl IntoIterator<Item = Vec2>) -> (Vec2, Vec2) {
    let far = Vec2::new(f64::INFINITY, f64::INFINITY);
    points.into_iter().fold((far, far * -1.0), |(min, max), p| {
        (Vec2::new(min.x.min(p.x), min.y.min(p.y)), Vec2::new(max.x.max(p.x), max.y.max(p.y)))
    })
}
