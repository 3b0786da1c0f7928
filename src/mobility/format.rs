//! Tells a movement file's format from its content.

use std::path::Path;

use super::limits::{MAX_POSITIONS, check_length};
use super::{Selection, Trace, fcd, gtfs, log, ns2, one, sites, sumo, taxi, xml};
use crate::input::{InputError, Peeked, excerpt, files_in, first_lines, is_tar};

type Outcome = Result<Trace, InputError>;

/// How much of a selection a reader applies itself. The rest is applied to what it returns.
#[derive(Clone, Copy)]
enum Reader {
    Whole(fn(&Path) -> Outcome),
    OfWindow(fn(&Path, &super::Window) -> Outcome),
    OfSelection(fn(&Path, &Selection) -> Outcome),
}

type Test = fn(&Start) -> Result<bool, InputError>;

/// The first that fits reads the file. A new format is its own file and one line here.
const FORMATS: &[(Test, Reader)] = &[
    (|it| Ok(it.xml_root == "fcd-export"), Reader::Whole(fcd::read)),
    (|it| Ok(sumo::ROOTS.contains(&it.xml_root.as_str())), Reader::Whole(sumo::read)),
    (|it| Ok(it.code().any(ns2::is_command)), Reader::Whole(ns2::read)),
    (|it| Ok(it.code().next().is_some_and(one::is_header)), Reader::Whole(one::read)),
    (|it| Ok(taxi::find(it.path)?.is_some()), Reader::OfSelection(taxi::read_trace)),
    (|it| Ok(fcd::table::find(it.path)?.is_some()), Reader::Whole(fcd::table::read)),
    (|it| log::fits(it.path), Reader::OfSelection(log::read_file)),
    (|it| sites::fits(it.path), Reader::Whole(sites::read_as_trace)),
    (|it| Ok(one::has_title_and_header(it.code())), Reader::Whole(one::read)),
];

/// The start of a file.
struct Start<'a> {
    path: &'a Path,
    /// Those that are neither blank nor comments, with their numbers. XML has none.
    lines: Vec<(u64, String)>,
    xml_root: String,
}

impl Start<'_> {
    fn code(&self) -> impl Iterator<Item = &str> {
        self.lines.iter().map(|(_, text)| text.as_str())
    }
}

/// Reads a movement file. Of a taxi file or a timetable it reads a day that the file covers.
pub fn read(path: &Path) -> Outcome {
    read_selected(path, &Selection::default())
}

pub fn read_selected(path: &Path, selection: &Selection) -> Outcome {
    let (trace, rest) = match detect(path, selection)? {
        Reader::OfSelection(read) => return read(path, selection),
        _ if selection.silence_s.is_some() || selection.columns.is_some() => {
            let cause = "this is no table of fixes, so it has neither columns to name nor silences";
            return Err(InputError::new(path, cause));
        }
        Reader::OfWindow(read) => (read(path, &selection.window())?, selection.without_window()),
        Reader::Whole(read) => {
            check_length(path, MAX_POSITIONS, "positions")?;
            (read(path)?, selection.clone())
        }
    };
    rest.apply(trace).map_err(|cause| InputError::new(path, cause))
}

fn detect(path: &Path, selection: &Selection) -> Result<Reader, InputError> {
    let kind = path.metadata().map_err(|error| InputError::new(path, error))?;
    if !kind.is_file() && !kind.is_dir() {
        let cause = "a movement file is read more than once, so it cannot be a pipe; save it first";
        return Err(InputError::new(path, cause));
    }
    match files_in(path)?.filter(|files| kind.is_dir() || files.len() != 1) {
        Some(files) if gtfs::is_feed(&files) => return Ok(Reader::OfWindow(gtfs::read)),
        Some(_) => return Ok(Reader::OfSelection(log::read)),
        None if is_tar(path) => return Ok(Reader::OfSelection(log::read)),
        None if selection.columns.is_some() => return Ok(Reader::OfSelection(log::read_file)),
        None => {}
    }
    let lines = (1..).zip(first_lines(path)?).map(|(line, text)| (line, text.trim().to_owned()));
    let lines: Vec<_> = lines.filter(|(_, it)| !it.is_empty() && !it.starts_with('#')).collect();
    let Some((line, first)) = lines.first().cloned() else {
        return Err(InputError::new(path, "the file is empty, or has only comments"));
    };
    let start = match first.starts_with('<') {
        true => Start { path, lines: Vec::new(), xml_root: xml::root(path)? },
        false => Start { path, lines, xml_root: String::new() },
    };
    for (fits, reader) in FORMATS {
        if fits(&start)? {
            return Ok(*reader);
        }
    }
    if !start.xml_root.is_empty() {
        let advice = "give SUMO's --fcd-output or a .sumocfg";
        let cause = format!("this XML holds <{}>, not positions; {advice}", start.xml_root);
        return Err(InputError::new(path, cause));
    }
    let cause = format!(
        "`{}` starts no known movement file: ns-2, SUMO floating-car XML, .sumocfg, the ONE, \
         GTFS, Porto taxi CSV, or a table of fixes such as `time,node,lon,lat`",
        excerpt(&first)
    );
    Err(log::ask_for_columns(&Peeked::open(path)?)
        .unwrap_or(InputError::at_line(path, line, cause)))
}
