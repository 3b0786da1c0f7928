//! Tables with a header, as programs and spreadsheets save them.

use std::cell::Cell;
use std::io::{BufRead, Read};
use std::path::{Path, PathBuf};

use csv::StringRecord;

use super::{InputError, excerpt, first_lines, number, open};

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
}

/// One row, as wide as the header.
pub struct Row<'a> {
    pub line: u64,
    table: &'a Table,
    fields: &'a StringRecord,
    /// The decimal mark of the file's numbers so far.
    mark: &'a Cell<Option<char>>,
}

impl Table {
    /// Finds the first line that names all of `columns`. Anything above it is a title.
    pub fn find(path: &Path, columns: &[Column]) -> Result<Option<Self>, InputError> {
        for (header_line, text) in (1..=50).zip(first_lines(path)?) {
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
                let table = Self { path: path.to_owned(), separator, header_line, headings, names };
                if columns.iter().all(|column| table.has(column)) {
                    return Ok(Some(table));
                }
            }
        }
        Ok(None)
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

    /// Streams the rows to `each`. A cause that it returns is reported at the row's line.
    pub fn for_each_row(
        &self,
        mut each: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), InputError> {
        let mut text = open(&self.path)?;
        for _ in 0..self.header_line {
            text.skip_until(b'\n').map_err(|error| InputError::new(&self.path, error))?;
        }
        // With a line end after every row, the reader always stops on the line below it.
        let mut rows = reader(text.chain(&b"\n"[..]), self.separator);
        let (mut fields, mark) = (StringRecord::new(), Cell::new(None));
        loop {
            let outcome = rows.read_record(&mut fields);
            let below = self.header_line + rows.position().line();
            if !outcome.map_err(|error| InputError::at_line(&self.path, below, error))? {
                return Ok(());
            }
            if fields.as_slice().contains('\n') {
                let start = self.header_line + fields.position().map_or(1, csv::Position::line);
                let cause = "a quotation mark is not closed on its line";
                return Err(InputError::at_line(&self.path, start, cause));
            }
            tidy(&mut fields, self.separator);
            let row = Row { line: below - 1, table: self, fields: &fields, mark: &mark };
            let outcome =
                row.is_data().and_then(|is_data| if is_data { each(&row) } else { Ok(()) });
            outcome.map_err(|cause| InputError::at_line(&self.path, row.line, cause))?;
        }
    }
}

impl Row<'_> {
    pub fn text(&self, index: usize) -> &str {
        self.fields[index].trim()
    }

    /// The field as an identifier, without the `.0` that pandas gives to whole numbers.
    pub fn id(&self, index: usize) -> Result<&str, String> {
        let text = self.text(index);
        if text.is_empty() {
            return Err(format!("{} is missing", self.table.headings[index]));
        }
        let whole = text.strip_suffix(".0").or(text.strip_suffix(",0"));
        Ok(whole.filter(|digits| digits.parse::<u64>().is_ok()).unwrap_or(text))
    }

    /// The field as a number, with a decimal point or a decimal comma.
    pub fn number(&self, index: usize) -> Result<f64, String> {
        let (name, text) = (&self.table.headings[index], self.text(index));
        let Some(mark) = text.chars().find(|c| matches!(c, '.' | ',')) else {
            return number(name, text);
        };
        let value = match mark {
            ',' if !text.contains('.') => number(name, &text.replacen(',', ".", 1))?,
            _ => number(name, text)?,
        };
        let may_group = |(whole, part): (&str, &str)| {
            part.len() == 3 && (1.0..1000.0).contains(&value.abs()) && !whole.is_empty()
        };
        let is_doubtful = match self.mark.replace(Some(mark)) {
            Some(earlier) => earlier != mark,
            None => self.table.separator != b';' && text.split_once(',').is_some_and(may_group),
        };
        if is_doubtful {
            return Err(format!(
                "{name} is `{text}`, where `{mark}` may mark decimals or thousands; \
                 write all numbers with a decimal point and no grouping"
            ));
        }
        Ok(value)
    }

    /// False for a blank row, a comment or a repeat of the header.
    fn is_data(&self) -> Result<bool, String> {
        let (names, fields) = (&self.table.names, self.fields);
        let is_blank = |field: &str| field.trim().is_empty();
        let is_header = fields.iter().map(str::trim).eq(self.table.headings.iter());
        if is_header || fields.iter().all(is_blank) {
            return Ok(false);
        }
        let fits = fields.len() >= names.len() && fields.iter().skip(names.len()).all(is_blank);
        if self.text(0).starts_with('#') {
            let holds_numbers = fields.iter().skip(1).any(|f| f.trim().parse::<f64>().is_ok());
            if fits && holds_numbers {
                return Err("this may be a row or a comment; remove the `#`, or the line".into());
            }
            return Ok(false);
        }
        if !fits {
            let row = fields
                .iter()
                .collect::<Vec<_>>()
                .join(&char::from(self.table.separator).to_string());
            let (has, needs) = (fields.len(), names.len());
            return Err(format!(
                "`{}` has {has} fields, but the header has {needs}",
                excerpt(&row)
            ));
        }
        Ok(true)
    }
}

fn reader<R: Read>(text: R, separator: u8) -> csv::Reader<R> {
    csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text)
}

/// Columns that are lined up with spaces have any number of them in between.
fn tidy(fields: &mut StringRecord, separator: u8) {
    if separator == b' ' {
        *fields = fields.iter().filter(|field| !field.is_empty()).collect();
    }
}

fn plain_name(field: &str) -> String {
    field.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}
