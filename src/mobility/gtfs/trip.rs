//! A timetable's trip: its calls, and when it leaves.

use std::collections::BTreeMap;

use gtfs_structures::{RawFrequency, RawStopTime};

use super::load::Source;
use crate::input::InputError;

/// No time of a service day may be later than this many days.
pub const MAX_TRIP_DAYS: i64 = 7;
const MAX_TIME_S: u32 = MAX_TRIP_DAYS as u32 * 86_400;

pub struct Trip {
    pub id: String,
    pub route: String,
    pub service: String,
    pub block: Option<String>,
    pub shape: Option<String>,
    pub is_bus: bool,
    /// Two or more. The first and the last have times.
    pub calls: Vec<Call>,
    /// When it leaves its first stop: ranges of seconds of the service day, with their headways.
    pub periods: Vec<(u32, u32, u32)>,
}

pub struct Call {
    pub stop: usize,
    /// Arrival and departure, from the departure at the first stop.
    pub times_s: Option<(f64, f64)>,
}

impl Trip {
    pub fn departures_s(&self) -> impl Iterator<Item = f64> {
        let times = |&(from, to, headway): &(u32, u32, u32)| (from..to).step_by(headway as usize);
        self.periods.iter().flat_map(times).map(f64::from)
    }

    pub fn duration_s(&self) -> f64 {
        self.calls.last().and_then(|call| call.times_s).map_or(0.0, |(arrival_s, _)| arrival_s)
    }
}

/// One trip's time of departure and its calls, from its `rows` of stop_times.txt.
pub fn calls(
    source: &Source,
    stop_times: &[RawStopTime],
    mut rows: Vec<usize>,
    stops: &BTreeMap<&str, usize>,
) -> Result<(u32, Vec<Call>), InputError> {
    let error = |row, cause: &str| source.error("stop_times.txt", row, cause);
    rows.sort_by_key(|row| stop_times[*row].stop_sequence);
    let (mut calls, mut start_s, mut latest_s) = (Vec::new(), 0, 0);
    for (index, &row) in rows.iter().enumerate() {
        let RawStopTime { arrival_time, departure_time, stop_id, stop_sequence, .. } =
            &stop_times[row];
        if index > 0 && stop_times[rows[index - 1]].stop_sequence == *stop_sequence {
            return Err(error(row, &format!("this trip has stop_sequence {stop_sequence} twice")));
        }
        let times = arrival_time.or(*departure_time).zip(departure_time.or(*arrival_time));
        match times {
            None if index == 0 || index == rows.len() - 1 => {
                return Err(error(row, "a trip's first and last stop need a time"));
            }
            Some((arrival_s, departure_s)) if arrival_s < latest_s || departure_s < arrival_s => {
                let cause = "time runs backwards; after midnight, write 24:10:00 for 00:10:00";
                return Err(error(row, cause));
            }
            Some((_, departure_s)) if departure_s > MAX_TIME_S => {
                return Err(error(row, "this time is past the limit of 168:00:00"));
            }
            Some((_, departure_s)) => latest_s = departure_s,
            None => {}
        }
        if index == 0 {
            start_s = latest_s;
        }
        let since_start = |time_s: u32| f64::from(time_s.saturating_sub(start_s));
        let times_s =
            times.map(|(arrival, departure)| (since_start(arrival), since_start(departure)));
        calls.push(Call { stop: stops[stop_id.as_str()], times_s });
    }
    Ok((start_s, calls))
}

type Periods = BTreeMap<String, Vec<(u32, u32, u32)>>;

pub fn periods(
    source: &Source,
    frequencies: Vec<RawFrequency>,
    trips: &BTreeMap<&str, Vec<usize>>,
) -> Result<Periods, InputError> {
    let mut periods = Periods::new();
    for (row, RawFrequency { trip_id, start_time, end_time, headway_secs, .. }) in
        frequencies.into_iter().enumerate()
    {
        if !trips.contains_key(&*trip_id) {
            return Err(source.error(
                "frequencies.txt",
                row,
                format!("trip `{trip_id}` is not in trips.txt"),
            ));
        }
        if headway_secs == 0 || end_time < start_time || end_time > MAX_TIME_S {
            let cause = "a headway must be above 0, and end_time from start_time to 168:00:00";
            return Err(source.error("frequencies.txt", row, cause));
        }
        periods.entry(trip_id).or_default().push((
            start_time,
            end_time.max(start_time + 1),
            headway_secs,
        ));
    }
    Ok(periods)
}
