//! Degrees to metres. A point in degrees is a `Vec2` of longitude and latitude.

use super::extent::bounds;
use crate::model::Vec2;

/// WGS 84.
const EQUATOR_RADIUS_M: f64 = 6_378_137.0;
const ECCENTRICITY_SQUARED: f64 = 6.694_379_990_14e-3;

/// At this distance from the origin, lengths towards it come out 0.3% short.
const MAX_REACH_M: f64 = 500e3;

/// The plane that touches the Earth at `origin`, with x to the east and y to the north.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection {
    /// Longitude and latitude.
    pub origin: Vec2,
}

impl Projection {
    /// Centred on the median of `degrees`. One stray point then gets the blame for being far away.
    pub(super) fn around(degrees: impl IntoIterator<Item = Vec2>) -> Self {
        let median = |mut values: Vec<f64>| match values.len() {
            0 => 0.0,
            length => *values.select_nth_unstable_by(length / 2, f64::total_cmp).1,
        };
        let (longitudes, latitudes) = degrees.into_iter().map(|at| (at.x, at.y)).unzip();
        Self { origin: Vec2::new(median(longitudes), median(latitudes)) }
    }

    /// The point at `degrees` of longitude and latitude, if the plane is a fair map that far.
    pub fn metres(&self, degrees: Vec2) -> Result<Vec2, String> {
        let Vec2 { x: longitude, y: latitude } = degrees;
        if !is_on_earth(degrees) {
            return Err(format!("no place has longitude {longitude} and latitude {latitude}"));
        }
        let (radius_m, height_m) = from_axis_and_equator(latitude);
        let (origin_radius_m, origin_height_m) = from_axis_and_equator(self.origin.y);
        let (sin_turn, cos_turn) = (longitude - self.origin.x).to_radians().sin_cos();
        let (sin_tilt, cos_tilt) = self.origin.y.to_radians().sin_cos();
        let (east_m, up_m) = (radius_m * sin_turn, height_m - origin_height_m);
        let out_m = radius_m * cos_turn - origin_radius_m;
        if east_m.hypot(up_m).hypot(out_m) > MAX_REACH_M {
            return Err(format!(
                "longitude {longitude}, latitude {latitude} is more than 500 km from the middle \
                 of the map at longitude {}, latitude {}",
                self.origin.x, self.origin.y
            ));
        }
        Ok(Vec2::new(east_m, up_m * cos_tilt - out_m * sin_tilt))
    }

    /// The longitude and latitude that [`Self::metres`] maps to `at`.
    pub fn degrees(&self, at: Vec2) -> Vec2 {
        let (radius_m, height_m) = from_axis_and_equator(self.origin.y);
        let (sin, cos) = self.origin.y.to_radians().sin_cos();
        let (out_m, up_m) = (radius_m - at.y * sin, height_m + at.y * cos);
        // How far the ellipsoid lies below the plane there is the lesser root of a quadratic.
        let stretch = 1.0 / (1.0 - ECCENTRICITY_SQUARED);
        let (a, b) = (cos * cos + stretch * sin * sin, out_m * cos + stretch * up_m * sin);
        let c = at.x * at.x + out_m * out_m + stretch * up_m * up_m - EQUATOR_RADIUS_M.powi(2);
        let depth_m = c / (b + (b * b - a * c).sqrt());
        let (out_m, up_m) = (out_m - depth_m * cos, up_m - depth_m * sin);
        let latitude = (stretch * up_m).atan2(out_m.hypot(at.x)).to_degrees();
        Vec2::new(self.origin.x + at.x.atan2(out_m).to_degrees(), latitude)
    }
}

/// A point's distances from the Earth's axis and from the plane of the equator.
fn from_axis_and_equator(latitude: f64) -> (f64, f64) {
    let (sin, cos) = latitude.to_radians().sin_cos();
    let normal_m = EQUATOR_RADIUS_M / (1.0 - ECCENTRICITY_SQUARED * sin * sin).sqrt();
    (normal_m * cos, normal_m * (1.0 - ECCENTRICITY_SQUARED) * sin)
}

pub(super) fn is_on_earth(degrees: Vec2) -> bool {
    degrees.x.abs() <= 180.0 && degrees.y.abs() <= 90.0
}

/// Whether `points`, taken as metres, would all lie within 2 m of each other and be finer than a
/// millimetre, as no road trace does.
pub(super) fn look_like_degrees(mut points: impl Iterator<Item = Vec2> + Clone) -> bool {
    let (min, max) = bounds(points.clone());
    let is_fine = |n: f64| ((n * 1e3).round() - n * 1e3).abs() > 1e-6;
    is_on_earth(min)
        && is_on_earth(max)
        && min.distance(max) < 2.0
        && points.any(|p| is_fine(p.x) || is_fine(p.y))
}
