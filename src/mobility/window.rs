//! A stretch of local time, for files that cover many days.

use chrono::{NaiveDate, NaiveTime, TimeDelta, TimeZone};
use chrono_tz::Tz;

const MAX_DURATION_S: f64 = 7.0 * 86_400.0;

/// Which part of a taxi file or a timetable to read. Its start becomes time 0.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Window {
    /// By default, a day that the file covers.
    pub date: Option<NaiveDate>,
    /// Local time; by default midnight.
    pub start: NaiveTime,
    /// By default, the rest of the day.
    pub duration_s: Option<f64>,
}

impl Window {
    /// Its start and end on `date` in `zone`, in Unix seconds.
    pub(super) fn span(&self, date: NaiveDate, zone: Tz) -> Result<(f64, f64), String> {
        let from_s = unix_s(date, self.start, zone)?;
        match self.duration_s {
            Some(span_s) if span_s > 0.0 && span_s <= MAX_DURATION_S => {
                Ok((from_s, from_s + span_s))
            }
            Some(span_s) => Err(format!(
                "the window lasts {span_s} s, but must last more than 0 and at most {MAX_DURATION_S}"
            )),
            None => Ok((from_s, unix_s(date.succ_opt().unwrap_or(date), NaiveTime::MIN, zone)?)),
        }
    }
}

/// A time that the clocks repeat means its first pass, and one that they skip an hour later.
pub(super) fn unix_s(date: NaiveDate, time: NaiveTime, zone: Tz) -> Result<f64, String> {
    let local = date.and_time(time);
    let instant = |local| zone.from_local_datetime(&local).earliest();
    let found = instant(local).or_else(|| instant(local.checked_add_signed(TimeDelta::hours(1))?));
    found.map(|t| t.timestamp() as f64).ok_or_else(|| format!("{local} does not exist in {zone}"))
}
