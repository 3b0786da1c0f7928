//! Keeps the rows of a log that a selection needs, and counts the rest as they stream past.

use super::layout::Layout;
use crate::input::{Moment, Reckoning, Row, excerpt};
use crate::mobility::clean::{LONGEST_SILENCE_S, is_lost};
use crate::mobility::extent::bounds;
use crate::mobility::samples::Samples;
use crate::mobility::{Area, Selection, Waypoint};
use crate::model::Vec2;

/// Fixes this near the area tell where a vehicle crosses its edge.
const MARGIN_M: f64 = 2000.0;

pub struct Sieve<'a> {
    selection: &'a Selection,
    pub samples: Samples,
    /// The window's start and length.
    pub span: Option<(Moment, f64)>,
    /// Whether the rows were measured, and so need cleaning. A simulator's are taken as they are.
    pub is_measured: bool,
    wide_area: Option<Area>,
    /// The earliest and the latest time of all rows, and the corners of those outside the area.
    pub times: Option<(Moment, Moment)>,
    pub corners: (Vec2, Vec2),
    pub counts: Counts,
    /// The first row whose degrees are of no place.
    pub off_earth: Option<(u64, Vec2)>,
    /// A row in the window whose zone is not the window's.
    pub other_zone: Option<Moment>,
    site: Option<String>,
}

/// Of rows.
#[derive(Default)]
pub struct Counts {
    pub outside_window: usize,
    pub lost: usize,
    pub outside_area: usize,
    pub inside: usize,
}

impl<'a> Sieve<'a> {
    /// `first` is the log's earliest time, if the window depends on it.
    pub fn new(selection: &'a Selection, first: Option<Moment>, room: Option<usize>) -> Self {
        Self {
            selection,
            samples: Samples::with_room(room),
            span: first.and_then(|first| selection.span(first).ok()?),
            is_measured: false,
            wide_area: None,
            times: None,
            corners: bounds([]),
            counts: Counts::default(),
            off_earth: None,
            other_zone: None,
            site: None,
        }
    }

    fn begin(&mut self, layout: &Layout, time: Moment) -> Result<(), String> {
        let in_degrees = layout.coordinates.in_degrees();
        let has_written_dates = matches!(time.reckoning, Reckoning::Local | Reckoning::Zoned);
        self.is_measured = in_degrees || has_written_dates || layout.set.is_some();
        self.span = self.span.or(self.selection.span(time)?);
        // Without silences, a leg between two distant points may cross the area.
        let area = self.selection.area.filter(|_| self.has_silences());
        self.wide_area = area.map(|area| area.widened(MARGIN_M, in_degrees));
        Ok(())
    }

    pub fn has_silences(&self) -> bool {
        self.is_measured || self.selection.silence_s.is_some()
    }

    pub fn add(
        &mut self,
        layout: &Layout,
        row: &Row,
        time: Moment,
        line: u64,
    ) -> Result<(), String> {
        if self.times.is_none() {
            self.begin(layout, time)?;
        }
        let (earliest, latest) = self.times.get_or_insert((time, time));
        if time.seconds < earliest.seconds {
            *earliest = time;
        } else if time.seconds > latest.seconds {
            *latest = time;
        }
        let beyond_s = self.beyond_s(time.seconds);
        let in_window = beyond_s <= 0.0;
        self.counts.outside_window += usize::from(!in_window);
        if self.has_silences() && beyond_s > self.selection.silence_s.unwrap_or(LONGEST_SILENCE_S) {
            return Ok(());
        }
        let Some(at) = self.place(layout, row, line)? else {
            self.counts.lost += usize::from(in_window);
            return Ok(());
        };
        let sample = (line, Waypoint { time_s: time.seconds, at });
        if in_window {
            self.note(layout, row, time, at)?;
        }
        match self.span {
            _ if self.wide_area.is_some_and(|area| !area.holds(at)) => Ok(()),
            Some((from, span_s)) if !in_window && !self.has_silences() => self.samples.add_beside(
                layout.id(row)?,
                sample,
                &(from.seconds..=from.seconds + span_s),
            ),
            _ => self.samples.add(layout.id(row)?, sample),
        }
    }

    /// How far outside the window a time is.
    fn beyond_s(&self, time_s: f64) -> f64 {
        self.span.map_or(0.0, |(from, span_s)| {
            (from.seconds - time_s).max(time_s - from.seconds - span_s)
        })
    }

    pub fn is_inside(&self, fix: Waypoint) -> bool {
        self.beyond_s(fix.time_s) <= 0.0
            && self.selection.area.is_none_or(|area| area.holds(fix.at))
    }

    /// `None` for a lost fix.
    fn place(&mut self, layout: &Layout, row: &Row, line: u64) -> Result<Option<Vec2>, String> {
        match layout.coordinates.point(row) {
            Err(_) if self.is_measured && layout.coordinates.is_blank(row) => Ok(None),
            Ok(at) if layout.coordinates.in_degrees() && is_lost(at) => {
                self.off_earth = self.off_earth.or((at != Vec2::default()).then_some((line, at)));
                Ok(None)
            }
            at => at.map(Some),
        }
    }

    /// Counts and checks a row in the window.
    fn note(&mut self, layout: &Layout, row: &Row, time: Moment, at: Vec2) -> Result<(), String> {
        if self.span.is_some_and(|(from, _)| from.offset_s != time.offset_s) {
            self.other_zone = Some(time);
        }
        if self.selection.area.is_some_and(|area| !area.holds(at)) {
            let (min, max) = if self.counts.outside_area == 0 { (at, at) } else { self.corners };
            self.corners = bounds([min, max, at]);
            self.counts.outside_area += 1;
            return Ok(());
        }
        self.counts.inside += 1;
        let Some(site) = row.optional(layout.site) else { return Ok(()) };
        match self.site.get_or_insert_with(|| site.to_owned()) {
            first if first == site => Ok(()),
            first => Err(format!(
                "this row is of `{}` and an earlier one of `{}`; choose one by date or area",
                excerpt(site),
                excerpt(first)
            )),
        }
    }
}
