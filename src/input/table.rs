//! Tables with a header, as programs and spreadsheets save them.

use std::cell::Cell;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use csv::StringRecord;

use super::{Decimals, InputError, Peeked, Row, excerpt, first_lines};

/// A row's fields take many times its bytes, and an open quotation mark would take in the file.
const MAX_ROW_BYTES: u64 = 1 << 20;
/// How far the CSV parser reads ahead.
const BUFFER_BYTES: usize = 8 << 10;

/// The names that one column goes by, in lower case and without punctuation, the best first.
pub type Column = &'static [&'static str];

/// A file whose header has been found.
pub struct Table {
    path: PathBuf,
    separator: u8,
    header_line: u64,
    /// The header as it is written, and as `Column`s spell it.
    headings: Vec<String>,
    names: Vec<String>,
    has_comments: bool,
}

impl Table {
    /// Finds the first line that names all of `columns`. Anything above it is a title.
    pub fn find(path: &Path, columns: &[Column]) -> Result<Option<Self>, InputError> {
        let fits = |table: &Self| columns.iter().all(|column| table.has(column));
        Ok(Self::among(path, first_lines(path)?.iter().map(String::as_str).take(50), fits))
    }

    /// The table under the first of `lines` that `fits` as a header.
    pub fn among<'a>(
        path: &Path,
        lines: impl Iterator<Item = &'a str>,
        fits: impl Fn(&Self) -> bool,
    ) -> Option<Self> {
        for (header_line, text) in (1..).zip(lines).filter(|(_, text)| text.len() <= 64 << 10) {
            // Splitting a comment or a title at its spaces would find a header in prose.
            let is_prose = text.starts_with('#') || text.contains([',', ';', '\t', '|', ':']);
            for &separator in if is_prose { &b",;\t|"[..] } else { b" " } {
                let mut fields = StringRecord::new();
                if reader(text.as_bytes(), separator).read_record(&mut fields).is_err() {
                    continue;
                }
                tidy(&mut fields, separator);
                let mut names: Vec<_> = fields.iter().map(plain_name).collect();
                names.truncate(names.iter().rposition(|n| !n.is_empty()).map_or(0, |n| n + 1));
                let headings = fields.iter().take(names.len()).map(|f| f.trim().into()).collect();
                let (path, has_comments) = (path.to_owned(), true);
                let table = Self { path, separator, header_line, headings, names, has_comments };
                if fits(&table) {
                    return Some(table);
                }
            }
        }
        None
    }

    /// A table whose `headings` are not in the file, and whose rows start on `first_line`.
    pub(super) fn named(
        path: &Path,
        separator: u8,
        first_line: u64,
        headings: Vec<String>,
    ) -> Self {
        let names = headings.iter().map(|it| plain_name(it)).collect();
        let (path, header_line) = (path.to_owned(), first_line - 1);
        Self { path, separator, header_line, headings, names, has_comments: true }
    }

    /// For a format whose first field may start with `#`. Only a line of another width than the
    /// header is then a comment.
    pub fn without_comments(self) -> Self {
        Self { has_comments: false, ..self }
    }

    pub fn header_line(&self) -> u64 {
        self.header_line
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn headings(&self) -> &[String] {
        &self.headings
    }

    pub fn has(&self, column: Column) -> bool {
        self.names.iter().any(|name| column.contains(&name.as_str()))
    }

    /// Where `column` is in each row.
    pub fn index(&self, column: Column) -> Result<usize, InputError> {
        let error = |cause| InputError::at_line(&self.path, self.header_line, cause);
        let found = column.iter().find_map(|name| self.names.iter().position(|n| n == name));
        let index = found.ok_or_else(|| error(format!("no column is named `{}`", column[0])))?;
        if self.names[index + 1..].contains(&self.names[index]) {
            return Err(error(format!("two columns are named `{}`", self.names[index])));
        }
        Ok(index)
    }

    /// Where `column` is, if the table has it.
    pub fn optional(&self, column: Column) -> Result<Option<usize>, InputError> {
        self.has(column).then(|| self.index(column)).transpose()
    }

    /// Streams the rows to `each`. A cause that it returns is reported at the row's line.
    pub fn for_each_row(
        &self,
        each: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), InputError> {
        self.for_each_row_of(Peeked::open(&self.path)?, each).map(drop)
    }

    /// Returns how many lines of `file` were no row, apart from blank ones below the header.
    pub fn for_each_row_of(
        &self,
        file: Peeked,
        mut each: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<u64, InputError> {
        let mut text = file.into_text();
        for _ in 0..self.header_line {
            text.skip_until(b'\n').map_err(|error| InputError::new(&self.path, error))?;
        }
        // With a line end after every row, the reader always stops on the line below it.
        let mut rows = reader(text.chain(&b"\n"[..]).take(0), self.separator);
        let decimals = Cell::new(Decimals::expecting_comma(self.separator == b';'));
        let (mut fields, mut skipped) = (StringRecord::new(), self.header_line);
        loop {
            rows.get_mut().set_limit(MAX_ROW_BYTES + BUFFER_BYTES as u64);
            let outcome = rows.read_record(&mut fields);
            let below = self.header_line + rows.position().line();
            let breaks = fields.as_slice().bytes().filter(|byte| *byte == b'\n').count() as u64;
            let line = below.saturating_sub(1 + breaks);
            let error = |line, cause| InputError::at_line(&self.path, line, cause);
            let is_cut = rows.get_ref().limit() == 0;
            match outcome {
                _ if is_cut && breaks == 0 => {
                    return Err(error(below, "a row or a gap is over the limit of 1 MiB".into()));
                }
                Ok(false) => return Ok(skipped),
                Err(cause) if !is_cut => return Err(error(below, cause.to_string())),
                _ if is_cut || breaks > 0 && self.hides_rows(&fields) => {
                    // An open field stops the reader within the row, not on the line below it.
                    let line = line + u64::from(is_cut || fields.as_slice().ends_with('\n'));
                    return Err(error(line, "a quotation mark is not closed on its line".into()));
                }
                _ => tidy(&mut fields, self.separator),
            }
            if self.is_data(&fields).map_err(|cause| error(line, cause))? {
                let (headings, fields, decimals) = (&*self.headings, &fields, &decimals);
                each(&Row { line, headings, fields, decimals }).map_err(|it| error(line, it))?;
            } else {
                skipped += u64::from(!fields.as_slice().trim().is_empty());
            }
        }
    }

    /// A cell may hold a line break, but text between two stray quotation marks holds whole rows.
    fn hides_rows(&self, fields: &StringRecord) -> bool {
        let separators = |field: &str| field.bytes().filter(|it| *it == self.separator).count();
        let is_rows =
            |field: &str| field.contains('\n') && separators(field) + 1 >= self.names.len();
        fields.len() < self.names.len()
            || fields.as_slice().ends_with('\n')
            || fields.iter().any(is_rows)
    }

    /// False for a blank row, a comment or a repeat of the header.
    fn is_data(&self, fields: &StringRecord) -> Result<bool, String> {
        let is_blank = |field: &str| field.trim().is_empty();
        let is_header = fields.iter().map(str::trim).eq(self.headings.iter());
        if is_header || fields.iter().all(is_blank) {
            return Ok(false);
        }
        let (has, needs) = (fields.len(), self.names.len());
        let fits = has >= needs && fields.iter().skip(needs).all(is_blank);
        if fields[0].trim_start().starts_with('#') && (self.has_comments || !fits) {
            let holds_numbers = fields.iter().skip(1).any(|f| f.trim().parse::<f64>().is_ok());
            if fits && holds_numbers {
                return Err("this may be a row or a comment; remove the `#`, or the line".into());
            }
            return Ok(false);
        }
        if !fits {
            let separator = char::from(self.separator).to_string();
            let row = excerpt(&fields.iter().take(100).collect::<Vec<_>>().join(&separator));
            return Err(format!("`{row}` has {has} fields, but the table has {needs}"));
        }
        Ok(true)
    }
}

pub(super) fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .buffer_capacity(BUFFER_BYTES)
        .delimiter(separator)
        .from_reader(text)
}

/// Columns that are lined up with spaces have any number of them in between.
pub(super) fn tidy(fields: &mut StringRecord, separator: u8) {
    if separator == b' ' {
        *fields = fields.iter().filter(|field| !field.is_empty()).collect();
    }
}

/// A heading as a [`Column`] spells it.
pub fn plain_name(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
