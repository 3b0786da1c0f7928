//! The ONE simulator's external movement files: a line of bounds, then `time id x y`.

use std::path::Path;

use super::samples::Samples;
use super::{Trace, Waypoint};
use crate::input::{InputError, excerpt, for_each_line, number};
use crate::model::Vec2;

/// Whether `text` is `minTime maxTime minX maxX minY maxY`, with or without `minZ maxZ`.
pub fn is_header(text: &str) -> bool {
    matches!(text.split_whitespace().count(), 6 | 8)
        && text.split_whitespace().all(|word| decimal("a bound", word).is_ok())
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    let (mut samples, mut past_header) = (Samples::default(), false);
    for_each_line(path, |line, text| {
        if text.starts_with('#') || !std::mem::replace(&mut past_header, true) {
            return Ok(());
        }
        let words = text.split_whitespace().take_while(|word| !word.starts_with('#'));
        let [time, id, x, y] = words.collect::<Vec<_>>()[..] else {
            return Err(format!("`{}` is not `time id x y`", excerpt(text)));
        };
        let at = Vec2::new(decimal("x", x)?, decimal("y", y)?);
        samples.add(line, id, Waypoint { time_s: decimal("the time", time)?, at })
    })?;
    samples.into_trace(path, "one", None)
}

/// Java prints numbers with the decimal mark of the user's locale.
fn decimal(what: &str, text: &str) -> Result<f64, String> {
    number(what, text).or_else(|cause| number(what, &text.replace(',', ".")).map_err(|_| cause))
}
