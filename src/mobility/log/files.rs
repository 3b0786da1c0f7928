//! Streams the rows of a log: one file, or all those of a folder or an archive.

use std::path::{Path, PathBuf};

use super::advice::{ask_for_columns, suggestion};
use super::layout::Layout;
use crate::input::{Clock, InputError, Moment, Peeked, Row, Unheaded, excerpt, for_each_file};

/// What comes with the tables of a data set, by the start or the end of its name.
const NOTES: [&str; 3] = ["readme", "licen", "copying"];
const DOCUMENTS: [&str; 10] =
    [".pdf", ".md", ".html", ".doc", ".docx", ".rtf", ".png", ".jpg", ".ini", ".db"];

pub struct Files {
    /// Of the last table.
    pub layout: Layout,
    /// Each table, with the number that its line 0 has when the lines of all are counted through.
    pub tables: Vec<(u64, PathBuf)>,
    pub without_fixes: usize,
}

impl Files {
    /// The file and line of a number that [`for_each_row`] gave.
    pub fn locate(&self, number: u64) -> (&Path, u64) {
        let (before, path) = &self.tables[self.tables.partition_point(|it| it.0 < number) - 1];
        (path, number - before)
    }
}

/// Calls `each` with every row, its time, and a number for its line that is unique in the log.
pub fn for_each_row(
    path: &Path,
    columns: Option<&str>,
    clock: &mut Clock,
    mut each: impl FnMut(&Layout, &Row, Moment, u64) -> Result<(), String>,
) -> Result<Files, InputError> {
    let (mut last, mut tables, mut without_fixes, mut number) = (None, Vec::new(), 0, 0);
    for_each_file(path, &mut |entry| {
        let is_alone = entry.path == path;
        let name = entry.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_note = NOTES.iter().any(|it| name.starts_with(it))
            || DOCUMENTS.iter().any(|it| name.ends_with(it));
        let file = (is_alone || !is_note).then(|| entry.open()).transpose()?;
        let Some(file) = file.filter(|file| is_alone || !is_empty_or_index(file)) else {
            without_fixes += 1;
            return Ok(());
        };
        let layout = Layout::find(&file, columns, last.as_ref())?.ok_or_else(|| unknown(&file))?;
        if is_alone && columns.is_none() {
            require_node(&layout, &file)?;
        }
        let in_degrees = |it: &Layout| it.coordinates.in_degrees();
        if last.as_ref().is_some_and(|last| in_degrees(last) != in_degrees(&layout)) {
            let cause = "of this file and the one before it, one is in degrees and one is not";
            return Err(InputError::new(&file.path, cause));
        }
        let before = number;
        tables.push((before, file.path.clone()));
        layout.table.for_each_row_of(file, |row| {
            number = before + row.line;
            clock.read(row, layout.time)?.map_or(Ok(()), |time| each(&layout, row, time, number))
        })?;
        last = Some(layout);
        Ok(())
    })?;
    let cause = "it holds neither tables of fixes nor a GTFS feed's stop_times.txt";
    let layout = last.ok_or_else(|| InputError::new(path, cause))?;
    Ok(Files { layout, tables, without_fixes })
}

/// A vehicle that never reported has an empty file or a header alone. Cabspotting's index is XML.
fn is_empty_or_index(file: &Peeked) -> bool {
    let mut lines = file.lines().map(str::trim).filter(|it| !it.is_empty() && !it.starts_with('#'));
    lines.next().is_none_or(|first| {
        let is_header = !first.contains(|it: char| it.is_ascii_digit());
        first.starts_with('<') || is_header && lines.next().is_none()
    })
}

fn unknown(file: &Peeked) -> InputError {
    ask_for_columns(file).unwrap_or_else(|| {
        let first = excerpt(file.lines().find(|it| !it.trim().is_empty()).unwrap_or_default());
        InputError::new(&file.path, format!("`{first}` starts no table of fixes"))
    })
}

/// Under a heading that we do not know, the ids of many vehicles would be taken for one.
fn require_node(layout: &Layout, file: &Peeked) -> Result<(), InputError> {
    let has_others = layout.table.headings().len() > layout.used().len();
    if layout.node.is_some() || layout.set.is_some() || !has_others {
        return Ok(());
    }
    let advice = Unheaded::find(file).map(|rows| format!("; {}", suggestion(&rows)));
    let cause = format!(
        "no column is named `node`{}, and leave `node` out if it is one vehicle's log",
        advice.unwrap_or_default()
    );
    Err(InputError::at_line(&file.path, layout.table.header_line(), cause))
}
