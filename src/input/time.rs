//! The times of a table's rows: seconds, Unix times or dates, in one column or two.

use chrono::NaiveDate;

use super::date::{self, Day, Order};
use super::moment::{Moment, Reckoning, midnight_s};
use super::{Column, InputError, Row, Table, excerpt};

#[derive(Clone, Copy, PartialEq)]
enum Unit {
    /// Seconds, unless the size of a number shows a finer Unix time.
    Any,
    Milliseconds,
    UnixMilliseconds,
    /// A spreadsheet's day numbers.
    Days,
    Ordered(Order),
}

/// The first that a table has is its time.
const TIMES: [(Column, Unit); 7] = [
    (&["time", "times", "timesec", "timeseconds", "t", "timesteptime"], Unit::Any),
    (&["timems", "timestampms", "timemillis", "timemilliseconds"], Unit::Milliseconds),
    (&["epochms", "unixms", "unixtimems", "globaltime"], Unit::UnixMilliseconds),
    (&["timedays"], Unit::Days),
    (&["timedmy"], Unit::Ordered(Order::DayFirst)),
    (&["timemdy"], Unit::Ordered(Order::MonthFirst)),
    (
        &[
            "timestamp",
            "timestamps",
            "datetime",
            "timestamputc",
            "datetimeutc",
            "timeutc",
            "utctime",
            "localtime",
            "gpstime",
            "gpstimestamp",
            "gpsdatetime",
            "fixtime",
            "recordedat",
            "recordedattime",
            "eventtime",
            "unixtime",
            "unixtimestamp",
            "epoch",
            "epochs",
            "epochtime",
            "utc",
            "ts",
            "seconds",
            "timeofday",
        ],
        Unit::Any,
    ),
];
const DATES: [(Column, Unit); 3] = [
    (&["date", "dateutc", "utcdate", "localdate", "gpsdate"], Unit::Any),
    (&["datedmy"], Unit::Ordered(Order::DayFirst)),
    (&["datemdy"], Unit::Ordered(Order::MonthFirst)),
];

/// Unix seconds from 1979 to 2286. Smaller numbers count from a start of the file's own.
const UNIX_S: std::ops::Range<f64> = 3e8..1e10;
/// The day number that spreadsheets give to 1 January 1970.
const UNIX_DAY: f64 = 25_569.0;

/// Where a table has its times.
#[derive(Clone, Copy)]
pub struct TimeColumns {
    time: (usize, Unit),
    date: Option<(usize, Unit)>,
}

impl TimeColumns {
    /// Every name of a column of times or dates.
    pub fn names() -> impl Iterator<Item = Column> {
        TIMES.into_iter().chain(DATES).map(|(column, _)| column)
    }

    pub fn of(table: &Table) -> Result<Option<Self>, InputError> {
        let find = |columns: &[(Column, Unit)]| {
            let found = columns.iter().find(|(column, _)| table.has(column));
            found.map(|(column, unit)| Ok((table.index(column)?, *unit))).transpose()
        };
        Ok(match (find(&TIMES)?, find(&DATES)?) {
            (Some(time), date) => Some(Self { time, date }),
            (None, date) => date.map(|time| Self { time, date: None }),
        })
    }

    pub fn indices(self) -> impl Iterator<Item = usize> {
        self.date.into_iter().chain([self.time]).map(|(index, _)| index)
    }

    pub fn has_date(self) -> bool {
        self.date.is_some()
    }
}

/// Reads the times of one input, and learns from them whether the day or the month comes first.
#[derive(Default)]
pub struct Clock {
    order: Option<Order>,
    reckoning: Option<Reckoning>,
    is_in_doubt: bool,
    is_surveying: bool,
}

impl Clock {
    /// Runs a `pass` over an input's rows. If that meets a date such as `2/3/2014`, a second pass
    /// looks for one that can be read only one way, and a third then reads the rows.
    pub fn settle<T>(
        mut pass: impl FnMut(&mut Self) -> Result<T, InputError>,
    ) -> Result<T, InputError> {
        let mut clock = Self::default();
        let outcome = pass(&mut clock);
        if !clock.is_in_doubt {
            return outcome;
        }
        let mut survey = Self { is_surveying: true, ..Self::default() };
        let _ = pass(&mut survey);
        survey
            .order
            .map_or(outcome, |order| pass(&mut Self { order: Some(order), ..Self::default() }))
    }

    /// `None` for a row that this pass has no use for.
    pub fn read(&mut self, row: &Row, columns: TimeColumns) -> Result<Option<Moment>, String> {
        let moment = self.moment(row, columns);
        if self.is_surveying {
            return if self.order.is_some() { Err("the survey is over".into()) } else { Ok(None) };
        }
        let moment = moment?;
        match self.reckoning.replace(moment.reckoning).filter(|it| *it != moment.reckoning) {
            Some(earlier) => Err(format!(
                "{}, which is {}, but an earlier row has {}",
                quote(row, columns.time.0),
                moment.reckoning.name(),
                earlier.name()
            )),
            None => Ok(Some(moment)),
        }
    }

    fn moment(&mut self, row: &Row, columns: TimeColumns) -> Result<Moment, String> {
        let (index, unit) = columns.time;
        let text = row.text(index);
        let unknown = || {
            format!(
                "{}, which is neither a finite number nor a time such as 2014-02-03 08:00:00+01:00",
                quote(row, index)
            )
        };
        let is_compact = || text.bytes().all(|byte| byte.is_ascii_digit());
        let is_compact = match text.len() {
            6 => columns.date.is_some() && is_compact(),
            12 | 14 => unit == Unit::Any && text.starts_with("20") && is_compact(),
            _ => false,
        };
        let is_number = || text.bytes().all(|byte| !matches!(byte, b':' | b'/' | b'T'));
        if !is_compact && is_number() {
            match number(row, index, unit) {
                Err(_) if date::day(text).is_some() => {}
                outcome => return outcome,
            }
        }
        let (day, time) = match date::day(text) {
            Some((day, "")) => (Some((day, columns.time)), date::time_of_day("0:00")),
            Some((day, rest)) => {
                let rest = rest.trim_start_matches([' ', ',', 'T', 't', '_']);
                (Some((day, columns.time)), date::time_of_day(rest))
            }
            None => {
                let day = columns.date.map(|column| match date::day(row.text(column.0)) {
                    Some((day, _)) => Ok((day, column)),
                    None => Err(format!("{}, which is no date", quote(row, column.0))),
                });
                (day.transpose()?, date::time_of_day(text))
            }
        };
        let time = time.ok_or_else(unknown)?;
        let (midnight_s, reckoning) = match day {
            Some((day, column)) => {
                let reckoning = time.offset_s.map_or(Reckoning::Local, |_| Reckoning::Zoned);
                (midnight_s(self.date(day, row, column)?), reckoning)
            }
            None => (0.0, Reckoning::TimeOfDay),
        };
        let offset_s = time.offset_s.unwrap_or(0.0);
        Ok(Moment { seconds: midnight_s + time.seconds - offset_s, offset_s, reckoning })
    }

    fn date(&mut self, day: Day, row: &Row, column: (usize, Unit)) -> Result<NaiveDate, String> {
        let (day_first, month_first) = match day {
            Day::Known(date) => return Ok(date),
            Day::Either(day_first, month_first) => (day_first, month_first),
        };
        let named = if let Unit::Ordered(order) = column.1 { Some(order) } else { None };
        self.order = named.or(self.order).or(match (day_first, month_first) {
            (Some(_), None) => Some(Order::DayFirst),
            (None, Some(_)) => Some(Order::MonthFirst),
            _ => None,
        });
        let (date, how) = match self.order {
            Some(Order::DayFirst) => (day_first, " with the day first"),
            Some(Order::MonthFirst) => (month_first, " with the month first"),
            None if day_first == month_first => (day_first, ""),
            None => {
                self.is_in_doubt = true;
                let name = if row.text(column.0).contains(':') { "time" } else { "date" };
                return Err(format!(
                    "{}, and no row shows whether the day or the month comes first; \
                     name the column `{name}_dmy` or `{name}_mdy`",
                    quote(row, column.0)
                ));
            }
        };
        date.ok_or_else(|| format!("{}, which is no date{how}", quote(row, column.0)))
    }
}

fn quote(row: &Row, index: usize) -> String {
    format!("{} is `{}`", row.heading(index), excerpt(row.text(index)))
}

fn number(row: &Row, index: usize, unit: Unit) -> Result<Moment, String> {
    let text = row.text(index);
    // Unix times finer than seconds are beyond the limit of other numbers.
    let large = (text.len() > 6).then(|| text.replacen(',', ".", 1).parse::<f64>().ok()).flatten();
    let value =
        large.filter(|it| (1e12..1e19).contains(it)).map_or_else(|| row.number(index), Ok)?;
    let unix_s = |per_s: f64| Some(value / per_s).filter(|it| UNIX_S.contains(it));
    let (seconds, reckoning) = match unit {
        Unit::Days => (((value - UNIX_DAY) * 86_400e3).round() / 1e3, Reckoning::Local),
        Unit::UnixMilliseconds => (value / 1e3, Reckoning::Unix),
        Unit::Milliseconds if unix_s(1e3).is_none() => (value / 1e3, Reckoning::Seconds),
        _ => match [1.0, 1e3, 1e6, 1e9].into_iter().find_map(unix_s) {
            Some(seconds) => (seconds, Reckoning::Unix),
            None => (value, Reckoning::Seconds),
        },
    };
    if seconds.abs() > 1e12 {
        return Err(format!("{}, beyond the limit of 1e12 seconds", quote(row, index)));
    }
    let digits = |(mantissa, _): (&str, &str)| mantissa.bytes().filter(u8::is_ascii_digit).count();
    if reckoning == Reckoning::Unix && text.split_once('E').is_some_and(|it| digits(it) < 8) {
        return Err(format!("{}: a spreadsheet has rounded the seconds away", quote(row, index)));
    }
    Ok(Moment { seconds, offset_s: 0.0, reckoning })
}

/// Whether `text` is a date, and whether it has a time of day: for guessing what a column holds.
pub fn shape_of_time(text: &str) -> (bool, bool) {
    let is_number = text.replacen(',', ".", 1).parse::<f64>().is_ok();
    (!is_number && date::day(text).is_some(), text.contains(':'))
}
