//! SUMO's floating-car data (`--fcd-output`), streamed.

use std::collections::BTreeMap;
use std::io::{BufRead, Read};
use std::path::Path;

use quick_xml::events::{BytesStart, Event};

use super::limits::Budget;
use super::projection::{is_on_earth, look_like_degrees};
use super::trace::count;
use super::track::extend;
use super::{Projection, Trace, Track, Vehicle, Waypoint};
use crate::input::{InputError, number, open};
use crate::model::Vec2;

/// SUMO nests three deep.
const MAX_DEPTH: u32 = 32;

#[derive(Default)]
struct Recording {
    vehicles: BTreeMap<String, Vec<Waypoint>>,
    time_s: Option<f64>,
    previous_time_s: Option<f64>,
    /// Whether the options that SUMO notes at the top ask for degrees.
    asks_for_degrees: bool,
    /// The same steps measured by the `speed` attribute, and by the coordinates.
    driven_m: f64,
    driven_units: f64,
    dropped: Vec<(String, u64)>,
    budget: Budget,
}

/// The name of an XML file's outermost element.
pub fn root(path: &Path) -> Result<String, InputError> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(open(path)?), Vec::new());
    loop {
        match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(tag) | Event::Empty(tag)) => {
                return Ok(String::from_utf8_lossy(tag.local_name().as_ref()).into_owned());
            }
            Ok(Event::Eof) => return Err(InputError::new(path, "this XML has no element")),
            Ok(_) => buffer.clear(),
            Err(error) => return Err(error_at(path, xml.error_position(), error)),
        }
    }
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let (mut xml, mut buffer) = (quick_xml::Reader::from_reader(open(path)?), Vec::new());
    let (mut recording, mut depth) = (Recording::default(), 0);
    loop {
        let offset = xml.buffer_position();
        let outcome = match xml.read_event_into(&mut buffer) {
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("elements are nested deeper than the limit of {MAX_DEPTH}"))
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                recording.add(&tag)
            }
            Ok(Event::Empty(tag)) => recording.add(&tag),
            Ok(Event::End(_)) => {
                depth -= 1;
                Ok(())
            }
            Ok(Event::Comment(note)) => {
                let option = "<fcd-output.geo value=\"true\"";
                recording.asks_for_degrees |= String::from_utf8_lossy(&note).contains(option);
                Ok(())
            }
            Ok(Event::Eof) if depth == 0 => break,
            Ok(Event::Eof) => Err("the file ends before </fcd-export>; was SUMO stopped?".into()),
            Ok(_) => Ok(()),
            Err(error) => Err(error.to_string()),
        };
        outcome.map_err(|cause| error_at(path, offset, cause))?;
        buffer.clear();
    }
    recording.into_trace().map_err(|cause| InputError::new(path, cause))
}

/// Lines are counted only after a fault, by reading up to it again.
fn error_at(path: &Path, offset: u64, cause: impl ToString) -> InputError {
    let Ok(text) = open(path) else { return InputError::new(path, cause) };
    let line = text.take(offset + 1).split(b'\n').map_while(Result::ok).count();
    InputError::at_line(path, line.max(1) as u64, cause)
}

impl Recording {
    fn add(&mut self, tag: &BytesStart) -> Result<(), String> {
        match tag.local_name().as_ref() {
            b"timestep" => {
                let [time] = attributes(tag, ["time"])?;
                let time_s = seconds(&time)?;
                if let Some(last_s) = self.time_s.filter(|last_s| time_s <= *last_s) {
                    return Err(format!("the time step {time_s} is not after the last, {last_s}"));
                }
                self.previous_time_s = self.time_s.replace(time_s);
            }
            b"vehicle" => return self.add_vehicle(tag),
            b"person" | b"container" => {
                count(&mut self.dropped, "positions of persons and containers", 1);
            }
            _ => {}
        }
        Ok(())
    }

    fn add_vehicle(&mut self, tag: &BytesStart) -> Result<(), String> {
        let time_s = self.time_s.ok_or("a <vehicle> stands outside any <timestep>")?;
        let [id, x, y, speed] = attributes(tag, ["id", "x", "y", "speed"])?;
        if id.is_empty() {
            return Err("a <vehicle> has no id".into());
        }
        let at = Vec2::new(number("x", &x)?, number("y", &y)?);
        self.budget.spend(1, self.vehicles.len())?;
        let waypoints = self.vehicles.entry(id).or_default();
        match waypoints.last().copied() {
            Some(last) if last.time_s == time_s => {
                return Err(format!("this vehicle is listed twice at time {time_s}"));
            }
            // SUMO leaves out a vehicle while it teleports. It did not drive the straight line.
            Some(last) if Some(last.time_s) != self.previous_time_s => {
                count(&mut self.dropped, "absences, played as a wait and a jump", 1);
                extend(waypoints, Waypoint { time_s, at: last.at });
            }
            Some(last) if !speed.is_empty() => {
                self.driven_m += number("speed", &speed)?.abs() * (time_s - last.time_s);
                self.driven_units += last.at.distance(at);
            }
            _ => {}
        }
        extend(waypoints, Waypoint { time_s, at });
        Ok(())
    }

    fn points(&self) -> impl Iterator<Item = Vec2> + Clone {
        self.vehicles.values().flatten().map(|waypoint| waypoint.at)
    }

    /// The attributes are `x` and `y` in either unit, and a network with no projection gives
    /// metres even when asked for degrees. Speeds settle it: a degree is tens of kilometres.
    fn is_in_degrees(&self) -> bool {
        if !self.points().all(is_on_earth) {
            false
        } else if self.driven_m > 0.0 && self.driven_units > 0.0 {
            self.driven_m > 300.0 * self.driven_units
        } else {
            self.asks_for_degrees || look_like_degrees(self.points())
        }
    }

    fn into_trace(self) -> Result<Trace, String> {
        if self.vehicles.is_empty() {
            return Err("no time step holds a vehicle".into());
        }
        let projection = self.is_in_degrees().then(|| Projection::around(self.points()));
        let mut vehicles = Vec::new();
        for (id, mut waypoints) in self.vehicles {
            if let Some(projection) = projection {
                for Waypoint { at, .. } in &mut waypoints {
                    *at = projection.metres(*at)?;
                }
            }
            vehicles.push(Vehicle { id, track: Track::new(waypoints) });
        }
        Ok(Trace { dropped: self.dropped, projection, ..Trace::new("fcd", vehicles) })
    }
}

/// The values of the attributes with these `names`, empty where one is absent.
fn attributes<const N: usize>(tag: &BytesStart, names: [&str; N]) -> Result<[String; N], String> {
    let mut values = [const { String::new() }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if let Some(index) = names.iter().position(|n| n.as_bytes() == attribute.key.as_ref()) {
            let value = attribute.unescape_value().map_err(|error| error.to_string())?;
            if !std::mem::replace(&mut values[index], value.trim().to_owned()).is_empty() {
                return Err(format!("the attribute `{}` is given twice", names[index]));
            }
        }
    }
    Ok(values)
}

/// Seconds, or `[days:]hours:minutes:seconds` as under `--human-readable-time`.
fn seconds(text: &str) -> Result<f64, String> {
    if !matches!(text.split(':').count(), 3 | 4) {
        return number("the time", text);
    }
    let (sign, clock) = text.strip_prefix('-').map_or((1.0, text), |clock| (-1.0, clock));
    let parts = clock.rsplit(':').zip([1.0, 60.0, 3600.0, 86400.0]);
    parts.map(|(part, unit_s)| Ok(sign * unit_s * number("the time", part)?)).sum()
}
