//! The `POLYLINE` field: `[[longitude,latitude],...]`.

use crate::input::{excerpt, number};
use crate::model::Vec2;

pub fn parse(text: &str) -> Result<Vec<Vec2>, String> {
    if text.is_empty() {
        return Err("POLYLINE is missing; a trip with no points has `[]`".into());
    }
    let broken = |near: &str| {
        format!("POLYLINE is not a list of [longitude,latitude] near `{}`", excerpt(near))
    };
    let inner = text.strip_prefix('[').ok_or_else(|| broken(text))?.strip_suffix(']');
    let mut rest = inner.ok_or("POLYLINE is cut short: it has no closing `]`")?.trim();
    let mut points = Vec::new();
    while !rest.is_empty() {
        let pair = rest.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        let (pair, after) = pair.ok_or_else(|| broken(rest))?;
        let (x, y) = pair.split_once(',').ok_or_else(|| broken(rest))?;
        points.push(Vec2::new(number("a longitude", x.trim())?, number("a latitude", y.trim())?));
        rest = match after.trim_start() {
            "" => "",
            after => after.strip_prefix(',').ok_or_else(|| broken(after))?.trim_start(),
        };
    }
    Ok(points)
}
