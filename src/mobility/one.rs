//! The ONE simulator's external movement files: a line of bounds, then `time id x y`.

use std::path::Path;

use super::samples::{Samples, contradiction, elsewhere, put_in_order, track};
use super::trace::{HEIGHTS, count};
use super::{Trace, Vehicle, Waypoint};
use crate::input::{Decimals, InputError, excerpt, for_each_line, number};
use crate::model::Vec2;

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().take_while(|word| !word.starts_with('#')).take(9).collect()
}

/// Java prints numbers with the decimal mark of the user's locale.
fn is_number(word: &&str) -> bool {
    number("", &word.replacen(',', ".", 1)).is_ok()
}

/// Whether `text` is `minTime maxTime minX maxX minY maxY`, with or without `minZ maxZ`.
pub fn is_header(text: &str) -> bool {
    let words = words(text);
    matches!(words.len(), 6 | 8) && words.iter().all(is_number)
}

/// Whether the first of `lines` that starts with a number is the header.
pub fn has_title_and_header<'a>(mut lines: impl Iterator<Item = &'a str>) -> bool {
    lines.find(|text| words(text).first().is_some_and(is_number)).is_some_and(is_header)
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let (mut samples, mut bounds, mut heights) = (Samples::default(), 0, 0);
    let (mut times, mut metres) = (Decimals::default(), Decimals::default());
    for_each_line(path, |line, text| {
        let words = words(text);
        let (time, id, x, y, z) = match (bounds, &words[..]) {
            (_, []) => return Ok(()),
            (0, _) => {
                if is_header(text) {
                    // The bounds are not used, but they show the decimal mark.
                    words[..2].iter().for_each(|word| drop(times.number("", word)));
                    words[2..].iter().for_each(|word| drop(metres.number("", word)));
                    bounds = words.len();
                }
                return Ok(());
            }
            (_, &[time, id, x, y]) => (time, id, x, y, "0"),
            // BonnMotion's scenarios in three dimensions.
            (8, &[time, id, x, y, z]) => (time, id, x, y, z),
            _ => return Err(format!("`{}` is not `time id x y`", excerpt(text))),
        };
        let at = Vec2::new(metres.number("x", x)?, metres.number("y", y)?);
        heights += usize::from(metres.number("z", z)? != 0.0);
        samples.add(id, (line, Waypoint { time_s: times.number("the time", time)?, at }))
    })?;
    let (mut vehicles, mut dropped) = (Vec::new(), Vec::new());
    for (id, mut samples) in samples.into_nodes() {
        put_in_order(&mut samples, &mut dropped);
        if let Some((one, other, time_s)) = contradiction(&samples) {
            return Err(InputError::at_line(path, other, elsewhere(one, &id, time_s)));
        }
        vehicles.push(Vehicle { id, track: track(samples.into_iter().map(|(_, point)| point)) });
    }
    if vehicles.is_empty() {
        return Err(InputError::new(path, "the file has a header and no positions"));
    }
    count(&mut dropped, HEIGHTS, heights);
    Ok(Trace { dropped, ..Trace::new("one", vehicles) })
}
