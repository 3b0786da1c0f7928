//! Tells a movement file's format from its content.

use std::path::Path;

use super::limits::{MAX_POSITIONS, check_length};
use super::{Trace, Window, fcd, gtfs, ns2, one, positions, sites, sumo, taxi, xml};
use crate::input::{InputError, Table, excerpt, files_in, first_lines};

enum Format {
    Ns2,
    Fcd,
    SumoConfiguration,
    One,
    Gtfs,
    Taxi(Table),
    Positions(Table),
    Sites(Table),
}

/// Reads a movement file. Of a taxi file or a timetable it reads a day that the file covers.
pub fn read(path: &Path) -> Result<Trace, InputError> {
    read_window(path, &Window::default())
}

/// Reads a movement file. Only a taxi file or a timetable takes another window than the default.
pub fn read_window(path: &Path, window: &Window) -> Result<Trace, InputError> {
    let format = detect(path)?;
    if !matches!(format, Format::Gtfs | Format::Taxi(_)) {
        check_length(path, MAX_POSITIONS, "positions")?;
    }
    match format {
        Format::Gtfs => gtfs::read(path, window),
        Format::Taxi(table) => Ok(taxi::read(&table, window)?.trace),
        _ if *window != Window::default() => {
            let cause = "only a taxi file or a GTFS feed has dates to choose a window from";
            Err(InputError::new(path, cause))
        }
        Format::Ns2 => ns2::read(path),
        Format::Fcd => fcd::read(path),
        Format::SumoConfiguration => sumo::read(path),
        Format::One => one::read(path),
        Format::Positions(table) if fcd::table::fits(&table) => fcd::table::read(&table),
        Format::Positions(table) => positions::read(&table),
        Format::Sites(table) => sites::read_as_trace(&table),
    }
}

fn detect(path: &Path) -> Result<Format, InputError> {
    let kind = path.metadata().map_err(|error| InputError::new(path, error))?;
    if !kind.is_file() && !kind.is_dir() {
        let cause = "a movement file is read more than once, so it cannot be a pipe; save it first";
        return Err(InputError::new(path, cause));
    }
    if files_in(path)?.is_some_and(|files| kind.is_dir() || files.len() != 1) {
        return Ok(Format::Gtfs);
    }
    let lines = first_lines(path)?;
    let code = || {
        let numbered = (1..).zip(lines.iter().map(|text| text.trim()));
        numbered.filter(|(_, text)| !text.is_empty() && !text.starts_with('#'))
    };
    let Some((line, first)) = code().next() else {
        return Err(InputError::new(path, "the file is empty, or has only comments"));
    };
    if first.starts_with('<') {
        return match xml::root(path)?.as_str() {
            "fcd-export" => Ok(Format::Fcd),
            "configuration" | "sumoConfiguration" => Ok(Format::SumoConfiguration),
            root => {
                let cause = format!(
                    "this XML holds <{root}>, not positions; give SUMO's --fcd-output or a .sumocfg"
                );
                Err(InputError::new(path, cause))
            }
        };
    }
    if code().any(|(_, text)| ["$node", "$ns", "$god_"].iter().any(|word| text.contains(word))) {
        return Ok(Format::Ns2);
    }
    if one::is_header(first) {
        return Ok(Format::One);
    }
    if let Some(table) = taxi::find(path)? {
        return Ok(Format::Taxi(table));
    }
    if let Some(table) = positions::find(path)? {
        return Ok(Format::Positions(table));
    }
    if let Some(table) = sites::find(path)? {
        return Ok(Format::Sites(table));
    }
    if code().find(|(_, text)| !one::is_title(text)).is_some_and(|(_, text)| one::is_header(text)) {
        return Ok(Format::One);
    }
    let cause = format!(
        "`{}` starts no known movement file: ns-2, SUMO floating-car XML, .sumocfg, the ONE, \
         GTFS, Porto taxi CSV, or CSV with the header `time,node,x,y`",
        excerpt(first)
    );
    Err(InputError::at_line(path, line, cause))
}
