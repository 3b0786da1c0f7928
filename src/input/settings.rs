//! Scenario and sweep files, which are TOML.

use std::io::Read;
use std::path::Path;

use toml::Table;

use super::InputError;

const LARGEST_FILE: u64 = 1 << 20;

/// The file's keys without `format`, which it may leave out and must otherwise give as `format`.
pub fn read_settings(path: &Path, format: i64) -> Result<Table, InputError> {
    let mut text = String::new();
    let read = super::open(path)?.take(LARGEST_FILE + 1).read_to_string(&mut text);
    if read.map_err(|error| InputError::new(path, error))? as u64 > LARGEST_FILE {
        return Err(InputError::new(path, "a scenario or sweep file may be 1 MiB at most"));
    }
    let mut table: Table = text.parse().map_err(|error: toml::de::Error| {
        let line = text[..error.span().map_or(0, |span| span.start)].split('\n').count();
        InputError::at_line(path, line as u64, error.message())
    })?;
    match table.remove("format").filter(|it| it.as_integer() != Some(format)) {
        Some(other) => Err(InputError::new(
            path,
            format!("it has format {other}, and this release reads format {format}"),
        )),
        None => Ok(table),
    }
}
