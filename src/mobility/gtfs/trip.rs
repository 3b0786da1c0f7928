//! A timetable's trips: their calls, and when they leave.

use std::path::{Path, PathBuf};

use super::load::{Ids, MAX_IDS, Source, time_s, whole};
use super::places::Stops;
use crate::input::InputError;
use crate::mobility::limits::{Budget, MAX_POSITIONS};

/// One row of frequencies.txt may stand for half a million departures.
const MAX_DEPARTURES: usize = 10_000_000;

#[derive(Default, PartialEq)]
pub struct Trip {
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

#[derive(Clone, Copy, PartialEq)]
pub struct Call {
    pub stop: u32,
    /// Arrival and departure, from the departure at the first stop.
    times_s: Option<(u32, u32)>,
}

impl Call {
    pub fn times_s(&self) -> Option<(f64, f64)> {
        self.times_s.map(|(arrival_s, departure_s)| (arrival_s.into(), departure_s.into()))
    }
}

impl Trip {
    pub fn departures_s(&self) -> impl Iterator<Item = f64> {
        let times = |&(from, to, headway): &(u32, u32, u32)| (from..to).step_by(headway as usize);
        self.periods.iter().flat_map(times).map(f64::from)
    }

    pub fn duration_s(&self) -> f64 {
        self.calls.last().and_then(Call::times_s).map_or(0.0, |(arrival_s, _)| arrival_s)
    }
}

/// A row of stop_times.txt, with times from the start of the service day.
struct StopTime {
    line: u64,
    sequence: u32,
    call: Call,
}

/// A trip with the rows that name it.
#[derive(Default)]
pub struct Listing {
    pub trip: Trip,
    pub is_on_demand: bool,
    stop_times: Vec<StopTime>,
}

fn listing<'a>(trips: &'a mut Ids<Listing>, id: &str) -> Result<&'a mut Listing, String> {
    let index = trips.index(id).ok_or_else(|| format!("trip `{id}` is not in trips.txt"))?;
    Ok(&mut trips.values[index])
}

/// Returns the file's path.
pub fn read_stop_times(
    source: &Source,
    trips: &mut Ids<Listing>,
    stops: &mut Stops,
) -> Result<PathBuf, InputError> {
    let (table, [sequence, trip, stop]) = source.required(
        "stop_times",
        MAX_POSITIONS,
        [&["stopsequence"], &["tripid"], &["stopid"]],
    )?;
    let times = [table.optional(&["arrivaltime"])?, table.optional(&["departuretime"])?];
    let (window, mut budget) = (table.optional(&["startpickupdropoffwindow"])?, Budget::default());
    table.for_each_row(|row| {
        let listing = listing(trips, row.required(trip)?)?;
        if row.optional(window).is_some() {
            listing.is_on_demand = true;
            return Ok(());
        }
        let [arrival_s, departure_s] = times.map(|column| {
            column.filter(|it| !row.text(*it).is_empty()).map(|it| time_s(row, it)).transpose()
        });
        let (arrival_s, departure_s) = (arrival_s?, departure_s?);
        let times_s = arrival_s.or(departure_s).zip(departure_s.or(arrival_s));
        let call = Call { stop: stops.serve(row.required(stop)?)?, times_s };
        listing.stop_times.push(StopTime { line: row.line, sequence: whole(row, sequence)?, call });
        budget.spend(1)
    })?;
    if trips.values.iter().all(|listing| listing.stop_times.is_empty()) {
        return Err(InputError::new(table.path(), "no row has a trip call at a stop by timetable"));
    }
    Ok(table.path().to_owned())
}

pub fn read_frequencies(source: &Source, trips: &mut Ids<Listing>) -> Result<(), InputError> {
    let columns = [&["headwaysecs"][..], &["tripid"], &["starttime"], &["endtime"]];
    let Some((table, [headway, trip, start, end])) =
        source.optional("frequencies", MAX_IDS, columns)?
    else {
        return Ok(());
    };
    let (mut periods, mut departures) = (Vec::new(), 0);
    table.for_each_row(|row| {
        let id = row.required(trip)?;
        listing(trips, id)?;
        let (from_s, to_s, headway_s) =
            (time_s(row, start)?, time_s(row, end)?, whole(row, headway)?);
        if headway_s == 0 || to_s < from_s {
            return Err("a headway must be above 0, and end_time no earlier than start_time".into());
        }
        let to_s = to_s.max(from_s + 1);
        departures += (to_s - from_s).div_ceil(headway_s) as usize;
        if departures > MAX_DEPARTURES {
            return Err(format!("the feed has more than the limit of {MAX_DEPARTURES} departures"));
        }
        periods.extend(trips.index(id).map(|index| (index, (from_s, to_s, headway_s), row.line)));
        Ok(())
    })?;
    periods.sort_unstable();
    periods.dedup_by_key(|(index, period, _)| (*index, *period));
    for (index, period, line) in periods {
        let earlier = &mut trips.values[index].trip.periods;
        if earlier.last().is_some_and(|last| period.0 < last.1) {
            let cause = "this period overlaps another of the same trip";
            return Err(InputError::at_line(table.path(), line, cause));
        }
        earlier.push(period);
    }
    Ok(())
}

impl Listing {
    /// The trip, unless it has fewer than two stops. `stops` renumbers them, and `path` is that
    /// of stop_times.txt.
    pub fn into_trip(self, stops: &[usize], path: &Path) -> Result<Option<Trip>, InputError> {
        let Self { mut trip, stop_times: mut rows, .. } = self;
        rows.sort_by_key(|row| row.sequence);
        rows.dedup_by_key(|row| (row.sequence, row.call));
        if rows.len() < 2 {
            return Ok(None);
        }
        let (mut start_s, mut latest_s) = (0, 0);
        trip.calls.reserve_exact(rows.len());
        for (index, &StopTime { line, sequence, call }) in rows.iter().enumerate() {
            let error = |cause: &str| Err(InputError::at_line(path, line, cause));
            if index > 0 && rows[index - 1].sequence == sequence {
                return error(&format!("this trip has stop_sequence {sequence} twice"));
            }
            match call.times_s {
                None if index == 0 || index == rows.len() - 1 => {
                    return error("a trip's first and last stop need a time");
                }
                Some((arrival_s, departure_s))
                    if arrival_s < latest_s || departure_s < arrival_s =>
                {
                    return error(
                        "time runs backwards; after midnight, write 24:10:00 for 00:10:00",
                    );
                }
                Some((_, departure_s)) => latest_s = departure_s,
                None => {}
            }
            if index == 0 {
                start_s = latest_s;
            }
            let since_start = |time_s: u32| time_s.saturating_sub(start_s);
            let times_s =
                call.times_s.map(|(from_s, to_s)| (since_start(from_s), since_start(to_s)));
            trip.calls.push(Call { stop: stops[call.stop as usize] as u32, times_s });
        }
        if trip.periods.is_empty() {
            trip.periods = vec![(start_s, start_s + 1, 1)];
        }
        Ok(Some(trip))
    }
}
