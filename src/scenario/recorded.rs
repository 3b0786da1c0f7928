//! A user's movement file and RSU sites, as `trace` and `city` take them.

use std::path::{Path, PathBuf};

use chrono::{NaiveDate, NaiveTime};
use serde::Deserialize;

use super::common::{Draft, Or};
use super::{Scenario, ScenarioError};
use crate::input::{InputError, Moment, excerpt};
use crate::mobility::{self, Projection, Selection, Trace, Track, Vehicle, Waypoint};
use crate::model::Vec2;

#[derive(Deserialize)]
struct Keys {
    file: PathBuf,
    columns: String,
    date: String,
    start: String,
    area: String,
    vehicles: Or<usize>,
    silence: Or<f64>,
}

#[derive(Deserialize)]
struct Sites {
    sites: PathBuf,
}

/// Motion on the run's clock.
pub struct Recorded {
    pub file: PathBuf,
    trace: Trace,
    /// The run's time 0 on the trace's clock: the start of a window, or else the first instant.
    start_s: f64,
}

impl Recorded {
    /// `None` without a `mobility.file`. A window lasts `horizon_s`, or else to the end of its day.
    pub fn read(
        scenario: &Scenario,
        horizon_s: Option<f64>,
    ) -> Result<Option<Self>, ScenarioError> {
        let keys: Keys = scenario.section("mobility")?;
        let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        let area = given(&keys.area).map(|it| it.parse()).transpose();
        let mut selection = Selection {
            date: date(&keys.date)?,
            start: given(&keys.start).as_deref().map(start).transpose()?,
            duration_s: None,
            area: area
                .map_err(|it| format!("`mobility.area` is `{}`; {it}", excerpt(&keys.area)))?,
            vehicles: keys.vehicles.number(),
            columns: given(&keys.columns),
            silence_s: keys.silence.number(),
        };
        if keys.file.as_os_str().is_empty() {
            let cause = "the keys that choose from a movement file need `mobility.file`";
            return if selection == Selection::default() {
                Ok(None)
            } else {
                Err(cause.to_owned().into())
            };
        }
        let has_window = selection.date.is_some() || selection.start.is_some();
        selection.duration_s = horizon_s.filter(|_| has_window);
        let trace = mobility::read_selected(&keys.file, &selection)?;
        let start_s = if has_window { 0.0 } else { trace.start_s() };
        Ok(Some(Self { file: keys.file, trace, start_s }))
    }

    pub fn span_s(&self) -> f64 {
        self.trace.end_s() - self.start_s
    }

    pub fn projection(&self) -> Option<Projection> {
        self.trace.projection
    }

    /// Tells `draft` what it needs to know of the file. The span must be finite.
    pub fn into_vehicles(self, draft: &mut Draft) -> Vec<Vehicle> {
        let Self { trace, start_s, .. } = self;
        let notes = &mut draft.plan.notes;
        notes.extend(trace.dropped.iter().map(|(what, count)| format!("{what}: {count}")));
        notes.extend(trace.warnings);
        draft.cast.is_partial = !trace.dropped.is_empty();
        draft.cast.start_s = if trace.zero.is_some() { 0.0 } else { start_s };
        draft.cast.zero = trace.zero.map(|it| Moment { seconds: it.seconds + start_s, ..it });
        let shift = |it: &Waypoint| Waypoint { time_s: it.time_s - start_s, at: it.at };
        let shifted = |Vehicle { id, track }| Vehicle {
            id,
            track: Track::new(track.waypoints().iter().map(shift).collect()),
        };
        trace.vehicles.into_iter().map(shifted).collect()
    }
}

pub fn date(text: &str) -> Result<Option<NaiveDate>, String> {
    let date = (!text.is_empty()).then(|| text.parse()).transpose();
    date.map_err(|_| format!("`mobility.date` must be a date such as 2013-07-01, not `{text}`"))
}

pub fn start(text: &str) -> Result<NaiveTime, String> {
    text.parse().map_err(|_| format!("`mobility.start` must be a time such as 09:00, not `{text}`"))
}

/// Every site of `rsu.sites`, if that is given. There may be `most`.
pub fn sites(
    scenario: &Scenario,
    map: Option<Projection>,
    most: usize,
) -> Result<Option<Vec<Vec2>>, ScenarioError> {
    let Sites { sites: path } = scenario.section("rsu")?;
    if path == Path::new("") {
        return Ok(None);
    }
    let sites = mobility::read_sites(&path, map)?;
    if sites.len() > most {
        let cause = format!("it has {} sites, and the limit is {most} RSUs", sites.len());
        return Err(InputError::new(&path, cause).into());
    }
    Ok(Some(sites))
}

/// Says how many sites a file gave, and how many of them no vehicle can come near.
pub fn note_sites(draft: &mut Draft, sites: &[Vec2]) {
    let (min, max) = draft.plan.area();
    let reach_m = draft.radio.rsu_range.max(draft.radio.vehicle_range);
    let nearest = |at: &Vec2| Vec2::new(at.x.min(max.x).max(min.x), at.y.min(max.y).max(min.y));
    let far = sites.iter().filter(|at| at.distance(nearest(at)) > reach_m).count();
    let notes = &mut draft.plan.notes;
    notes.push(format!("RSUs from `rsu.sites`, in place of `rsu.count`: {}", sites.len()));
    notes
        .extend((far > 0).then(|| format!("RSUs out of range of the vehicles' whole area: {far}")));
}
