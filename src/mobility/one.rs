//! The ONE simulator's external movement files: a line of bounds, then `time id x y`.

use std::path::Path;

use super::samples::Samples;
use super::trace::{HEIGHTS, count};
use super::{Trace, Waypoint};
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

/// Whether `text` may stand above the header.
pub fn is_title(text: &str) -> bool {
    !words(text).first().is_some_and(is_number)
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
        samples.add(line, id, Waypoint { time_s: times.number("the time", time)?, at })
    })?;
    let mut trace = samples.into_trace(path, "one", None)?;
    count(&mut trace.dropped, HEIGHTS, heights);
    Ok(trace)
}
