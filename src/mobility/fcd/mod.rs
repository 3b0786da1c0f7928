//! SUMO's floating-car data (`--fcd-output`), as XML or as a table.

mod recording;
pub mod table;

use std::ops::ControlFlow;
use std::path::Path;

use quick_xml::events::BytesStart;

use super::Trace;
use super::trace::{HEIGHTS, count};
use super::xml::{Piece, attributes, for_each_piece};
use crate::input::{InputError, excerpt, number};
use crate::model::Vec2;
use recording::Recording;

const NO_VEHICLES: &str = "positions of persons and containers";

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let mut recording = Recording::default();
    for_each_piece(path, |piece| {
        match piece {
            Piece::Tag(tag) => add(&mut recording, tag)?,
            Piece::Comment(note) => {
                let option = "<fcd-output.geo value=\"true\"";
                recording.asks_for_degrees |= String::from_utf8_lossy(note).contains(option);
            }
        }
        Ok(ControlFlow::Continue(()))
    })?;
    recording.into_trace("fcd").map_err(|cause| InputError::new(path, cause))
}

fn add(recording: &mut Recording, tag: &BytesStart) -> Result<(), String> {
    match tag.local_name().as_ref() {
        b"timestep" => recording.begin_step(seconds(&attributes(tag, ["time"])?[0])?)?,
        b"vehicle" => {
            let [id, x, y, z, speed] = attributes(tag, ["id", "x", "y", "z", "speed"])?;
            if id.is_empty() {
                return Err("a <vehicle> has no id".into());
            }
            let given =
                |what, text: &str| (!text.is_empty()).then(|| number(what, text)).transpose();
            let at = Vec2::new(number("x", &x)?, number("y", &y)?);
            recording.add(&id, at, given("speed", &speed)?)?;
            if given("z", &z)?.is_some_and(|z| z != 0.0) {
                count(&mut recording.dropped, HEIGHTS, 1);
            }
        }
        b"person" | b"container" => count(&mut recording.dropped, NO_VEHICLES, 1),
        _ => {}
    }
    Ok(())
}

/// Seconds, or `[days:]hours:minutes:seconds` as under `--human-readable-time`.
pub fn seconds(text: &str) -> Result<f64, String> {
    if !matches!(text.split(':').count(), 3 | 4) {
        return number("the time", text);
    }
    let (sign, clock) = text.strip_prefix('-').map_or((1.0, text), |clock| (-1.0, clock));
    let parts = clock.rsplit(':').zip([(1.0, 60.0), (60.0, 60.0), (3600.0, 1e6), (86400.0, 1e6)]);
    let part_s = |(part, (unit_s, most)): (&str, (f64, f64))| {
        let count = number("", part).ok().filter(|count| (0.0..=most).contains(count))?;
        Some(sign * unit_s * count)
    };
    let total_s = parts.map(part_s).sum::<Option<f64>>().map(|total_s| total_s + 0.0);
    total_s.ok_or_else(|| format!("the time is `{}`, which no clock shows", excerpt(text)))
}
