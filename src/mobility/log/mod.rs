//! Tables of fixes: a fleet's log, a public data set, or a simulator's `time,node,x,y`.
//!
//! A log may span weeks and a whole region, so it is streamed and only the selection is held.

mod advice;
mod files;
mod layout;
mod sets;
mod sieve;
mod tracks;

use std::path::Path;

use super::limits::{MAX_POSITIONS, check_length};
use super::{Area, Selection, Trace};
use crate::input::{Clock, InputError, Moment, Peeked, Row};
pub use advice::ask_for_columns;
use files::{Files, for_each_row};
use layout::Layout;
use sieve::Sieve;

pub fn fits(path: &Path) -> Result<bool, InputError> {
    Ok(Layout::find(&Peeked::open(path)?, None, None)?.is_some())
}

pub fn read(path: &Path, selection: &Selection) -> Result<Trace, InputError> {
    let columns = selection.columns.as_deref();
    let needs_first = selection.has_window() && selection.date.is_none();
    let first = if needs_first { earliest(path, columns)? } else { None };
    // Some of the vehicles that are held may turn out to have no usable fixes.
    let mut room = selection.vehicles.map(|wanted| wanted.saturating_mul(2).saturating_add(16));
    loop {
        let (sieve, files) = Clock::settle(|clock| {
            let mut sieve = Sieve::new(selection, first, room);
            let add = |layout: &_, row: &Row, time, line| sieve.add(layout, row, time, line);
            for_each_row(path, columns, clock, add).map(|files| (sieve, files))
        })?;
        check_rows(path, &sieve, &files)?;
        let (has_more, absence) =
            (sieve.samples.has_overflowed, absence(selection, &sieve, &files));
        let trace = tracks::make(path, selection, sieve, &files)?;
        match selection.check_count(trace.nodes()) {
            Err(_) if has_more => room = room.map(|room| room.saturating_mul(8)),
            _ if trace.vehicles.is_empty() => return Err(InputError::new(path, absence)),
            outcome => return outcome.map(|()| trace).map_err(|it| InputError::new(path, it)),
        }
    }
}

/// As [`read`], for one file, whose length can be told from its start.
pub fn read_file(path: &Path, selection: &Selection) -> Result<Trace, InputError> {
    if !selection.narrows() {
        check_length(path, MAX_POSITIONS, "positions")?;
    }
    read(path, selection)
}

fn earliest(path: &Path, columns: Option<&str>) -> Result<Option<Moment>, InputError> {
    Clock::settle(|clock| {
        let mut earliest = None::<Moment>;
        for_each_row(path, columns, clock, |_, _, time, _| {
            earliest = earliest.filter(|it| it.seconds <= time.seconds).or(Some(time));
            Ok(())
        })?;
        Ok(earliest)
    })
}

fn check_rows(path: &Path, sieve: &Sieve, files: &Files) -> Result<(), InputError> {
    if sieve.times.is_none() {
        return Err(InputError::new(path, "the file has a header and no positions"));
    }
    let found = sieve.counts.inside + sieve.counts.outside_area;
    let Some((line, at)) = sieve.off_earth.filter(|_| sieve.counts.lost > found) else {
        return Ok(());
    };
    let hint = match at.y.abs() <= 180.0 && at.x.abs() <= 90.0 {
        true => "latitude and longitude may be swapped",
        false => "if these are metres, name the columns x and y",
    };
    let (path, line) = files.locate(line);
    let cause = format!(
        "no place has longitude {} and latitude {}, and most rows are lost; {hint}",
        at.x, at.y
    );
    Err(InputError::at_line(path, line, cause))
}

/// Why no vehicle is left, should none be.
fn absence(selection: &Selection, sieve: &Sieve, files: &Files) -> String {
    let (counts, (min, max)) = (&sieve.counts, sieve.corners);
    match (sieve.span, sieve.times, selection.area) {
        (Some((from, _)), Some((first, last)), _) if counts.inside + counts.outside_area == 0 => {
            format!("no fix lies in the window from {from}; the log runs from {first} to {last}")
        }
        (.., Some(area)) if counts.inside == 0 && counts.outside_area > 0 => {
            format!("no fix lies in the area {area}; they lie in {}", Area { min, max })
        }
        _ if counts.inside == 0 => "every fix is lost".into(),
        _ => format!(
            "no vehicle has two fixes that it can drive between, with the columns {}; \
             if fixes are that rare, raise --silence (`mobility.silence` in a scenario)",
            files.layout.used().join(",")
        ),
    }
}
