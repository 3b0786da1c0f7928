//! The first rows of a table that has no header, or one that we do not know.

use std::path::Path;

use csv::StringRecord;

use super::table::{reader, tidy};
use super::{InputError, Peeked, Table};

const LINES: usize = 50;
/// So many characters of the first row are kept, for messages.
const QUOTED: usize = 300;
/// A decimal comma may stand beside any of those before it.
const SEPARATORS: [u8; 5] = *b";\t|, ";

pub struct Unheaded {
    separator: u8,
    pub width: usize,
    /// The number and the text of the first line of data.
    pub first: (u64, String),
    /// Those of the first rows that have the usual width.
    pub rows: Vec<Vec<String>>,
}

impl Unheaded {
    /// The separator and width are those that most of the first lines have. Lines above the first
    /// with numbers are a title or a header.
    pub fn find(file: &Peeked) -> Option<Self> {
        let lines = (1..).zip(file.lines().take(LINES)).filter(|(_, it)| !it.starts_with('#'));
        let rows: Vec<_> = lines.filter_map(|line| Some((line, split(line.1)?))).collect();
        let shapes: Vec<_> = rows.iter().map(|(_, (mark, fields))| (*mark, fields.len())).collect();
        let times = |shape: &&(u8, usize)| shapes.iter().filter(|it| it == shape).count();
        let &(separator, width) = shapes.iter().max_by_key(times)?;
        let mut rows = rows.into_iter().filter(|(_, (mark, _))| *mark == separator).peekable();
        let first = rows
            .peek()
            .map(|((line, text), _)| (*line, text.trim().chars().take(QUOTED).collect()))?;
        let rows = rows.map(|(_, (_, fields))| fields).filter(|it| it.len() == width).collect();
        Some(Self { separator, width, first, rows })
    }

    /// The table whose first columns are `names`, with commas between. `_` names none.
    pub fn named(&self, path: &Path, names: &str) -> Result<Table, InputError> {
        let (line, text) = &self.first;
        let mut headings: Vec<String> = names.split(',').map(|it| it.trim().into()).collect();
        if headings.len() > self.width {
            let (has, named) = (self.width, headings.len());
            let cause = format!("`{text}` has {has} fields, but {named} columns are named");
            return Err(InputError::at_line(path, *line, cause));
        }
        headings.resize(self.width, "_".into());
        Ok(Table::named(path, self.separator, *line, headings))
    }
}

/// The separator and fields of a line, if it looks like data.
fn split(line: &str) -> Option<(u8, Vec<String>)> {
    SEPARATORS.into_iter().filter(|it| line.as_bytes().contains(it)).find_map(|separator| {
        let mut fields: StringRecord = line.split(char::from(separator)).collect();
        if line.contains('"') {
            reader(line.as_bytes(), separator).read_record(&mut fields).ok()?;
        }
        tidy(&mut fields, separator);
        let values = fields.iter().map(str::trim).filter(|it| is_value(it)).count();
        (values >= 2).then(|| (separator, fields.iter().map(|it| it.trim().into()).collect()))
    })
}

/// A number, a time or a point. `x1` is a heading.
fn is_value(field: &str) -> bool {
    let digits = field.bytes().filter(u8::is_ascii_digit).count();
    digits > field.chars().filter(|it| it.is_alphabetic()).count()
        || digits > 0 && field.ends_with(')')
}
