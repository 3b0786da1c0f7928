//! The columns of a table that say who is where. Their names give the unit.

use super::Projection;
use super::projection::look_like_degrees;
use crate::input::{Column, InputError, Row, Table, excerpt, number};
use crate::model::Vec2;

#[rustfmt::skip]
pub const NODE: Column = &[
    "node", "nodeid", "vehicle", "vehicleid", "vehid", "taxiid", "cabid", "carid", "busid", "id",
    "taxi", "cab", "car", "bus", "vehicleno", "vehiclenumber", "vehicleref", "vid", "deviceid",
    "device", "unitid", "driverid", "driver", "plate", "licenseplate", "vin", "imei", "uid",
    "userid", "trackid", "trajectoryid", "trajid", "tripid",
];

const FOOT_M: f64 = 0.3048;

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    Metres,
    Feet,
    Degrees,
}

#[rustfmt::skip]
const PAIRS: [(Column, Column, Unit); 3] = [
    (
        &["x", "xm", "vehiclex", "posx", "xpos", "easting"],
        &["y", "ym", "vehicley", "posy", "ypos", "northing"],
        Unit::Metres,
    ),
    (
        &["longitude", "lon", "lng", "long", "stoplon", "londeg", "longitudedeg", "gpslon",
          "gpslng", "gpslongitude", "vehiclelongitude", "positionlongitude", "locationlong"],
        &["latitude", "lat", "stoplat", "latdeg", "latitudedeg", "gpslat", "gpslatitude",
          "vehiclelatitude", "positionlatitude", "locationlat"],
        Unit::Degrees,
    ),
    (&["xft", "xfeet"], &["yft", "yfeet"], Unit::Feet),
];

/// Only beside NGSIM's `Global_Time` do these names mean feet. The global pair is true to the
/// ground, and the local one follows the road.
const NGSIM_PAIRS: [(Column, Column, Unit); 2] =
    [(&["globalx"], &["globaly"], Unit::Feet), (&["localx"], &["localy"], Unit::Feet)];
pub const NGSIM_TIME: Column = &["globaltime"];

/// Which number of a point is the longitude.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    LonLat,
    LatLon,
    /// Longitude first, if the point is in that notation.
    WellKnownText,
    Unsaid,
}

const POINTS: [(Column, Order); 4] = [
    (&["lonlat", "lnglat"], Order::LonLat),
    (&["latlon", "latlng", "latlong"], Order::LatLon),
    (&["wkt", "geometry", "geom", "thegeom"], Order::WellKnownText),
    (&["point", "position", "location", "coordinates", "coords", "pos"], Order::Unsaid),
];

#[derive(Clone, Copy)]
pub struct Coordinates(Place);

#[derive(Clone, Copy)]
enum Place {
    Pair([usize; 2], Unit),
    Point(usize, Order),
}

impl Coordinates {
    pub fn names() -> impl Iterator<Item = Column> {
        let pairs = PAIRS.into_iter().flat_map(|(x, y, _)| [x, y]);
        pairs.chain(POINTS.map(|(column, _)| column))
    }

    pub fn of(table: &Table) -> Result<Option<Self>, InputError> {
        let ngsim = NGSIM_PAIRS.into_iter().filter(|_| table.has(NGSIM_TIME));
        let mut pairs = PAIRS.into_iter().chain(ngsim);
        if let Some((x, y, unit)) = pairs.find(|(x, y, _)| table.has(x) && table.has(y)) {
            return Ok(Some(Self(Place::Pair([table.index(x)?, table.index(y)?], unit))));
        }
        let point = POINTS.into_iter().find(|(column, _)| table.has(column));
        point.map(|(column, order)| Ok(Self(Place::Point(table.index(column)?, order)))).transpose()
    }

    pub fn indices(self) -> Vec<usize> {
        match self.0 {
            Place::Pair(columns, _) => columns.into(),
            Place::Point(column, _) => vec![column],
        }
    }

    pub fn in_degrees(self) -> bool {
        !matches!(self.0, Place::Pair(_, Unit::Metres | Unit::Feet))
    }

    /// Whether the names leave open which number is the latitude.
    pub fn may_be_swapped(self) -> bool {
        matches!(self.0, Place::Point(_, Order::WellKnownText | Order::Unsaid))
    }

    /// Whether the row says that it has no position.
    pub fn is_blank(self, row: &Row) -> bool {
        let words = ["", "nan", "null", "na", "n/a", "none", "\\n", "point empty"];
        let is_blank = |index| words.iter().any(|it| row.text(index).eq_ignore_ascii_case(it));
        match self.0 {
            Place::Pair(columns, _) => columns.into_iter().all(is_blank),
            Place::Point(column, _) => is_blank(column),
        }
    }

    /// In metres, or as longitude and latitude.
    pub fn point(self, row: &Row) -> Result<Vec2, String> {
        let (column, order) = match self.0 {
            Place::Pair([x, y], unit) => {
                let at = Vec2::new(row.number(x)?, row.number(y)?);
                return Ok(if unit == Unit::Feet { at * FOOT_M } else { at });
            }
            Place::Point(column, order) => (column, order),
        };
        let text = row.text(column);
        let fault = |why| format!("{} is `{}`, {why}", row.heading(column), excerpt(text));
        let (a, b) = pair(text).ok_or_else(|| fault("not a point such as POINT(11.6 48.1)"))?;
        match order {
            Order::LonLat => Ok(Vec2::new(a, b)),
            Order::LatLon => Ok(Vec2::new(b, a)),
            _ if b.abs() > 90.0 => Ok(Vec2::new(b, a)),
            _ if a.abs() > 90.0 || a == b => Ok(Vec2::new(a, b)),
            Order::WellKnownText if text.contains(['T', 't']) => Ok(Vec2::new(a, b)),
            _ => Err(fault(
                "where latitude and longitude could be swapped; name the column `lonlat` or \
                 `latlon`, in the header or with --columns",
            )),
        }
    }

    /// The projection around `points`, or none if they are in metres.
    pub fn projection(
        self,
        points: impl Iterator<Item = Vec2> + Clone,
    ) -> Result<Option<Projection>, &'static str> {
        if !self.in_degrees() && look_like_degrees(points.clone()) {
            return Err("x and y are metres, but these look like degrees; \
                        if they are, name the columns lon and lat");
        }
        Ok(self.in_degrees().then(|| Projection::around(points)))
    }
}

/// The two numbers of `POINT(a b)`, `(a, b)`, `[a,b]` or `a b`. A height after them is left out.
pub fn pair(text: &str) -> Option<(f64, f64)> {
    let inner = match text.split_once(['(', '[']) {
        Some((_, inner)) => inner.strip_suffix([')', ']'])?,
        None => text,
    };
    let mut words = inner.split([' ', ',', ';']).filter(|it| !it.is_empty());
    let (a, b, rest) = (words.next()?, words.next()?, words.count());
    // With decimal commas there would be four.
    let has_height = rest == 1 && a.contains('.') && b.contains('.');
    (rest == 0 || has_height).then_some((number("", a).ok()?, number("", b).ok()?))
}
