//! Finds a feed's files, and reads the kinds of field that GTFS has.

use std::path::{Path, PathBuf};

use chrono::{Datelike, NaiveDate};

use crate::input::{Column, InputError, Row, Table, excerpt, files_in, first_lines};
use crate::mobility::limits::{ById, check_length};

/// No time of a service day may be later than this many days.
pub const MAX_TRIP_DAYS: i64 = 7;

/// For routes, stops, trips, shapes and services. All Germany has about 2 million trips.
pub const MAX_IDS: usize = 5_000_000;
pub type Ids<T> = ById<T, MAX_IDS>;

/// A zip archive or a folder.
pub struct Source {
    path: PathBuf,
    files: Vec<String>,
}

/// A file, and where the columns are that it must have.
pub type File<const N: usize> = (Table, [usize; N]);

impl Source {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        path.metadata().map_err(|error| InputError::new(path, error))?;
        let cause = "a GTFS feed is a zip archive or a folder, and this is neither";
        let files = files_in(path)?.ok_or_else(|| InputError::new(path, cause))?;
        let source = Self { path: path.to_owned(), files };
        source.find("stop_times")?.ok_or_else(|| source.lacks("stop_times"))?;
        Ok(source)
    }

    pub fn required<const N: usize>(
        &self,
        name: &str,
        max_rows: usize,
        columns: [Column; N],
    ) -> Result<File<N>, InputError> {
        self.optional(name, max_rows, columns)?.ok_or_else(|| self.lacks(name))
    }

    /// A file that a feed may leave out. Some leave it empty instead.
    pub fn optional<const N: usize>(
        &self,
        name: &str,
        max_rows: usize,
        columns: [Column; N],
    ) -> Result<Option<File<N>>, InputError> {
        let Some(path) = self.find(name)? else { return Ok(None) };
        let Some(table) = Table::find(&path, &columns[..1])? else {
            let is_empty = first_lines(&path)?.iter().all(|line| line.trim().is_empty());
            let cause = "no line is a header with the columns that GTFS requires of this file";
            return if is_empty { Ok(None) } else { Err(InputError::new(&path, cause)) };
        };
        check_length(&path, max_rows, "rows")?;
        let mut indices = [0; N];
        for (index, column) in indices.iter_mut().zip(columns) {
            *index = table.index(column)?;
        }
        Ok(Some((table.without_comments(), indices)))
    }

    /// A file that was renamed on saving still counts, or its trips would be lost in silence.
    fn find(&self, name: &str) -> Result<Option<PathBuf>, InputError> {
        let rank = |file: &String| {
            let base = file.rsplit(['/', '\\']).next()?.to_lowercase();
            let endings = [".txt", ".csv", ".txt.gz", ".csv.gz"];
            let ending = endings.iter().position(|it| Some(*it) == base.strip_prefix(name))?;
            Some((file.matches(['/', '\\']).count(), ending))
        };
        let mut found: Vec<_> = self.files.iter().filter_map(|it| Some((rank(it)?, it))).collect();
        found.sort();
        match found[..] {
            [(a, first), (b, second), ..] if a.0 == b.0 => {
                let cause = format!("it has both {first} and {second}; keep one");
                Err(InputError::new(&self.path, cause))
            }
            _ => Ok(found.first().map(|(_, file)| self.path.join(file))),
        }
    }

    fn lacks(&self, name: &str) -> InputError {
        let kind = if self.path.is_dir() { "folder" } else { "zip archive" };
        let cause =
            format!("this {kind} is read as a GTFS feed, but {name}.txt is missing or empty");
        InputError::new(&self.path, cause)
    }
}

/// Adds what a row defines. A second definition must be the same, since either could be meant.
pub fn define<T: PartialEq>(ids: &mut Ids<T>, id: &str, value: T) -> Result<(), String> {
    match ids.index(id) {
        Some(index) if ids.values[index] == value => Ok(()),
        Some(_) => Err(format!("`{id}` is listed twice, with different values")),
        None => ids.entry(id, || value).map(drop),
    }
}

fn malformed(row: &Row, index: usize, expected: &str) -> String {
    format!("{} is `{}`, not {expected}", row.heading(index), excerpt(row.text(index)))
}

pub fn whole(row: &Row, index: usize) -> Result<u32, String> {
    let text = row.id(index)?;
    let is_whole = |number: &f64| f64::from(*number as u32) == *number;
    let spelt_otherwise = || Some(text.parse().ok().filter(is_whole)? as u32);
    let number = text.parse().ok().or_else(spelt_otherwise);
    number.ok_or_else(|| malformed(row, index, "a whole number"))
}

/// True for `yes`, and false for `no`.
pub fn choice(row: &Row, index: usize, yes: u32, no: u32) -> Result<bool, String> {
    let value = whole(row, index).ok().filter(|value| [yes, no].contains(value));
    value.map(|value| value == yes).ok_or_else(|| malformed(row, index, &format!("{yes} or {no}")))
}

pub fn date(row: &Row, index: usize) -> Result<NaiveDate, String> {
    let text = row.id(index)?;
    let date = match whole(row, index) {
        Ok(n) => NaiveDate::from_ymd_opt((n / 10_000) as i32, n / 100 % 100, n % 100),
        Err(_) => NaiveDate::parse_from_str(text, "%Y-%m-%d").ok(),
    };
    let date = date.filter(|date| (1900..=9999).contains(&date.year()));
    date.ok_or_else(|| malformed(row, index, "a date such as 20240331"))
}

/// Seconds into the service day. An American spreadsheet adds AM and PM.
pub fn time_s(row: &Row, index: usize) -> Result<u32, String> {
    let text = row.required(index)?;
    let parse = || {
        let (clock, half) = text.split_once(' ').unwrap_or((text, ""));
        let (hours, rest) = clock.split_once(':')?;
        let (minutes, seconds) = rest.split_once(':')?;
        let sixtieths = |part: &str| part.parse().ok().filter(|n: &u32| part.len() == 2 && *n < 60);
        let hours = match (u32::from(hours.parse::<u16>().ok()?), half) {
            (hours, "") => hours,
            (hours @ 1..=12, "AM") => hours % 12,
            (hours @ 1..=12, "PM") => hours % 12 + 12,
            _ => return None,
        };
        Some(hours * 3600 + sixtieths(minutes)? * 60 + sixtieths(seconds)?)
    };
    match parse() {
        Some(time_s) if i64::from(time_s) <= MAX_TRIP_DAYS * 86_400 => Ok(time_s),
        Some(_) => Err("this time is past the limit of 168:00:00".into()),
        None => Err(malformed(row, index, "a time such as 25:10:00")),
    }
}
