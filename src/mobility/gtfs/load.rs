//! Has `gtfs-structures` parse a feed, and traces each row back to its line.

use std::collections::BTreeMap;
use std::error::Error as _;
use std::path::{Path, PathBuf};

use gtfs_structures::{Error, GtfsReader, RawGtfs};

use crate::input::{Column, InputError, Table, first_lines};

/// The files that we use, each with a column that marks its header.
const FILES: [(&str, Column); 9] = [
    ("agency.txt", &["agencytimezone"]),
    ("calendar.txt", &["startdate"]),
    ("calendar_dates.txt", &["exceptiontype"]),
    ("frequencies.txt", &["headwaysecs"]),
    ("routes.txt", &["routetype"]),
    ("shapes.txt", &["shapeptsequence"]),
    ("stop_times.txt", &["stopsequence"]),
    ("stops.txt", &["stoplat"]),
    ("trips.txt", &["serviceid"]),
];

/// Where a feed came from.
pub struct Source {
    path: PathBuf,
    /// The line of each row of a folder's files. In a zip archive each row takes the next line.
    lines: BTreeMap<&'static str, Vec<u64>>,
}

impl Source {
    pub fn load(path: &Path) -> Result<(Self, RawGtfs), InputError> {
        let mut source = Self { path: path.to_owned(), lines: BTreeMap::new() };
        let unreadable = |error| InputError::new(path, error);
        let parse = |from: &Path| GtfsReader::default().raw().read_from_path(from);
        let feed = if path.metadata().map_err(unreadable)?.is_dir() {
            // The crate takes only what the standard allows, and an unpacked feed may have been
            // through a spreadsheet.
            let copies = tempfile::tempdir().map_err(unreadable)?;
            for (name, column) in FILES.into_iter().filter(|file| path.join(file.0).exists()) {
                source.lines.insert(
                    name,
                    standardise(&path.join(name), column, &copies.path().join(name))?,
                );
            }
            parse(copies.path())
        } else {
            parse(path)
        };
        let feed = source.required(feed)?;
        Ok((source, feed))
    }

    /// A fault in the row with index `row` of `file`.
    pub fn error(&self, file: &str, row: usize, cause: impl ToString) -> InputError {
        let line = self.lines.get(file).and_then(|lines| lines.get(row).copied());
        InputError::at_line(&self.path.join(file), line.unwrap_or(row as u64 + 2), cause)
    }

    pub fn required<T>(&self, parsed: Result<T, Error>) -> Result<T, InputError> {
        parsed.map_err(|error| self.explain(error))
    }

    /// The rows of a file that a feed may leave out. Some leave it empty instead.
    pub fn optional<T>(&self, rows: Option<Result<Vec<T>, Error>>) -> Result<Vec<T>, InputError> {
        self.required(
            rows.filter(|rows| !rows.as_ref().is_err_and(is_empty_file)).unwrap_or(Ok(Vec::new())),
        )
    }

    fn explain(&self, error: Error) -> InputError {
        let cause = match &error {
            Error::CSVError { file_name, source, line_in_error } => {
                let cause = match (source.kind(), line_in_error) {
                    (csv::ErrorKind::Deserialize { err, .. }, Some(row)) => {
                        let index = err.field().map(|index| index as usize);
                        match index.and_then(|i| row.headers.get(i).zip(row.values.get(i))) {
                            Some((name, value)) => format!("{name} is `{value}`: {}", err.kind()),
                            None => err.kind().to_string(),
                        }
                    }
                    _ => format!(
                        "this is not CSV in UTF-8; unpack the feed and give its folder ({source})"
                    ),
                };
                return match source.position().and_then(|at| at.record().checked_sub(1)) {
                    Some(row) => self.error(file_name, row as usize, cause),
                    None => InputError::new(&self.path.join(file_name), cause),
                };
            }
            Error::MissingFile(name) => {
                let kind = if self.path.is_dir() { "folder" } else { "zip archive" };
                format!("a {kind} is read as a GTFS feed, but this has no {name}")
            }
            Error::NamedFileIO { file_name, .. } if is_empty_file(&error) => {
                format!("{file_name} is empty")
            }
            Error::Zip(error) => format!("this is no readable GTFS zip archive: {error}"),
            error => {
                error.source().map_or(error.to_string(), |source| format!("{error}: {source}"))
            }
        };
        InputError::new(&self.path, cause)
    }
}

fn is_empty_file(error: &Error) -> bool {
    let is_at_end = |error: &std::io::Error| error.kind() == std::io::ErrorKind::UnexpectedEof;
    matches!(error, Error::NamedFileIO { source, .. } if source.downcast_ref().is_some_and(is_at_end))
}

/// Writes the table `from` again as the standard has it, and returns the line of each row.
fn standardise(from: &Path, column: Column, to: &Path) -> Result<Vec<u64>, InputError> {
    let unwritable = |error: csv::Error| InputError::new(to, error);
    let mut copy = csv::Writer::from_path(to).map_err(unwritable)?;
    let Some(table) = Table::find(from, &[column])? else {
        let is_empty = first_lines(from)?.iter().all(|line| line.trim().is_empty());
        let cause = "no line is a header with the columns that GTFS requires of this file";
        return if is_empty { Ok(Vec::new()) } else { Err(InputError::new(from, cause)) };
    };
    let names: Vec<_> =
        table.headings().iter().map(|name| name.to_lowercase().replace(' ', "_")).collect();
    copy.write_record(&names).map_err(unwritable)?;
    let mut lines = Vec::new();
    table.for_each_row(|row| {
        for (index, name) in names.iter().enumerate() {
            let written = match row.text(index) {
                text if text.is_empty() || name.ends_with("_id") => copy.write_field(text),
                _ if ["_lat", "_lon", "_traveled"].iter().any(|end| name.ends_with(end)) => {
                    copy.write_field(row.number(index)?.to_string())
                }
                _ => copy.write_field(row.id(index)?),
            };
            written.map_err(|error| error.to_string())?;
        }
        lines.push(row.line);
        copy.write_record(None::<&[u8]>).map_err(|error| error.to_string())
    })?;
    copy.flush().map_err(|error| unwritable(error.into()))?;
    Ok(lines)
}
