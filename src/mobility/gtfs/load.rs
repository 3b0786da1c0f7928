//! Has `gtfs-structures` parse a feed, and words its errors as ours.

use std::error::Error as _;
use std::fs::File;
use std::path::Path;

use gtfs_structures::{Error, GtfsReader, RawGtfs};

use crate::input::{InputError, open};

const FILES: [&str; 9] = [
    "agency.txt",
    "calendar.txt",
    "calendar_dates.txt",
    "frequencies.txt",
    "routes.txt",
    "shapes.txt",
    "stop_times.txt",
    "stops.txt",
    "trips.txt",
];

pub fn load(path: &Path) -> Result<RawGtfs, InputError> {
    let parse = |from: &Path| GtfsReader::default().raw().read_from_path(from);
    if !path.is_dir() {
        path.metadata().map_err(|error| InputError::new(path, error))?;
        return parse(path).map_err(|error| explain(path, error));
    }
    // The crate reads UTF-8 only, so it is given decoded copies.
    let copies = tempfile::tempdir().map_err(|error| InputError::new(path, error))?;
    for name in FILES.iter().filter(|name| path.join(name).exists()) {
        let mut text = open(&path.join(name))?;
        File::create(copies.path().join(name))
            .and_then(|mut copy| std::io::copy(&mut text, &mut copy))
            .map_err(|error| InputError::new(&path.join(name), error))?;
    }
    parse(copies.path()).map_err(|error| explain(path, error))
}

/// The rows of a file that a feed may leave out. Some leave it empty instead.
pub fn optional<T>(path: &Path, rows: Option<Result<Vec<T>, Error>>) -> Result<Vec<T>, InputError> {
    let is_at_end = |error: &std::io::Error| error.kind() == std::io::ErrorKind::UnexpectedEof;
    match rows {
        Some(Err(Error::NamedFileIO { source, .. }))
            if source.downcast_ref().is_some_and(is_at_end) =>
        {
            Ok(Vec::new())
        }
        Some(rows) => rows.map_err(|error| explain(path, error)),
        None => Ok(Vec::new()),
    }
}

pub fn explain(path: &Path, error: Error) -> InputError {
    match error {
        Error::MissingFile(name) => {
            let kind = if path.is_dir() { "folder" } else { "zip archive" };
            InputError::new(
                path,
                format!("a {kind} is read as a GTFS feed, but this has no {name}"),
            )
        }
        Error::CSVError { file_name, source, .. } => {
            let cause = match source.kind() {
                csv::ErrorKind::Deserialize { err, .. } => err.to_string(),
                csv::ErrorKind::Utf8 { .. } => {
                    "this is not UTF-8, as GTFS demands; unpack the feed and give its folder".into()
                }
                _ => source.to_string(),
            };
            let line = source.position().map(csv::Position::line);
            InputError { path: path.join(file_name), line, cause }
        }
        Error::Zip(error) => {
            InputError::new(path, format!("this is no readable GTFS zip: {error}"))
        }
        error => match error.source() {
            Some(source) => InputError::new(path, format!("{error}: {source}")),
            None => InputError::new(path, error),
        },
    }
}
