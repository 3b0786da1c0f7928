//! Which part of a movement file to read: a window of time, an area and a number of vehicles.

use chrono::{NaiveDate, NaiveTime};

use super::extent::bounds;
use super::trace::count;
use super::{Area, Projection, Trace, Track, Vehicle, Window};
use crate::input::{Moment, Reckoning};
use crate::model::Key;

/// The default is the whole file, or one day of a taxi file or a timetable.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Selection {
    pub date: Option<NaiveDate>,
    /// On the file's own clock. The window's start becomes time 0.
    pub start: Option<NaiveTime>,
    pub duration_s: Option<f64>,
    pub area: Option<Area>,
    pub vehicles: Option<usize>,
    /// Names the columns of a table, in order and with commas between.
    pub columns: Option<String>,
    /// A vehicle of a table is absent when it has no row for longer than this.
    pub silence_s: Option<f64>,
}

/// A vehicle's place in the order in which vehicles are picked. It follows from the id alone, so a
/// file can be sampled as it streams past, and a larger sample holds a smaller one.
pub(super) fn ticket(id: &str) -> Key {
    Key::of(id.as_bytes())
}

impl Selection {
    pub(super) fn has_window(&self) -> bool {
        self.date.is_some() || self.start.is_some() || self.duration_s.is_some()
    }

    pub(super) fn narrows(&self) -> bool {
        self.has_window() || self.area.is_some() || self.vehicles.is_some()
    }

    /// For a file that is always read a day at a time.
    pub(super) fn window(&self) -> Window {
        Window {
            date: self.date,
            start: self.start.unwrap_or_default(),
            duration_s: self.duration_s,
        }
    }

    /// The window's start and length in a file whose `first` instant is given.
    pub(super) fn span(&self, first: Moment) -> Result<Option<(Moment, f64)>, String> {
        let has_dates = first.reckoning.has_dates();
        if self.date.is_some() && !has_dates {
            return Err("only a file that has dates takes a date; give a start alone".into());
        }
        if self.date.is_none() && self.start.is_none() {
            return Ok(self.duration_s.map(|duration_s| (first, duration_s)));
        }
        let start = self.start.unwrap_or_default();
        let rest_s = 86_400.0 - (start - NaiveTime::MIN).as_seconds_f64();
        let duration_s = self.duration_s.unwrap_or(if has_dates { rest_s } else { f64::INFINITY });
        Ok(Some((first.on(self.date, start), duration_s)))
    }

    /// What lies in the area of `track` from one time to another, with the first as time 0.
    pub(super) fn cut(
        &self,
        track: Track,
        span: Option<(f64, f64)>,
        map: Option<Projection>,
    ) -> Vec<Track> {
        let track = match span {
            Some((from_s, to_s)) => track.window(from_s, to_s),
            None => Some(track),
        };
        match (track, self.area) {
            (Some(track), Some(area)) => area.cut(&track, map),
            (track, _) => track.into_iter().collect(),
        }
    }

    /// Fewer vehicles than were asked for would silently be another experiment.
    pub(super) fn check_count(&self, found: usize) -> Result<(), String> {
        match self.vehicles.filter(|wanted| found < *wanted) {
            Some(wanted) => Err(format!("{wanted} vehicles are asked for, and there are {found}")),
            None => Ok(()),
        }
    }

    /// For a trace that was read through [`Self::window`].
    pub(super) fn without_window(&self) -> Self {
        Self { date: None, start: None, duration_s: None, ..self.clone() }
    }

    /// Applies the selection to a trace that was read whole.
    pub(super) fn apply(&self, mut trace: Trace) -> Result<Trace, String> {
        if !self.narrows() {
            return Ok(trace);
        }
        let (start_s, end_s, map) = (trace.start_s(), trace.end_s(), trace.projection);
        if end_s.is_infinite() {
            return Err("nothing in it moves, so there is no part to choose".into());
        }
        let first = Moment { seconds: start_s, offset_s: 0.0, reckoning: Reckoning::Seconds };
        let span = self.span(first)?.map(|(from, span_s)| (from.seconds, from.seconds + span_s));
        let mut all = std::mem::take(&mut trace.vehicles);
        let points = all.iter().flat_map(|it| it.track.waypoints());
        let (min, max) = bounds(points.map(|it| map.map_or(it.at, |map| map.degrees(it.at))));
        all.sort_by_cached_key(|vehicle| ticket(&vehicle.id));
        let (mut vehicles, mut found, mut outside) = (Vec::new(), 0, 0);
        for stays in all.chunk_by(|a, b| a.id == b.id) {
            let cut = |stay: &Vehicle| self.cut(stay.track.clone(), span, map);
            let (id, tracks): (_, Vec<_>) = (&stays[0].id, stays.iter().flat_map(cut).collect());
            *(if tracks.is_empty() { &mut outside } else { &mut found }) += 1;
            if self.vehicles.is_none_or(|wanted| found <= wanted) {
                vehicles.extend(tracks.into_iter().map(|track| Vehicle { id: id.clone(), track }));
            }
        }
        if found == 0 {
            return Err(format!(
                "no vehicle is in the chosen window and area; the file spans {start_s} to \
                 {end_s} s and the area {}",
                Area { min, max }
            ));
        }
        self.check_count(found)?;
        count(&mut trace.dropped, "vehicles outside the window or the area", outside);
        count(
            &mut trace.dropped,
            "vehicles that were not picked",
            found - self.vehicles.unwrap_or(found),
        );
        Ok(Trace { vehicles: Trace::new(trace.format, vehicles).vehicles, ..trace })
    }
}
