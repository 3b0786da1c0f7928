//! Lists of requested names: one on each line, or a column of a table.

use std::io::BufRead;
use std::path::Path;

use super::{Column, InputError, Peeked, Row, Table};

/// No NDN packet is longer, so a longer line means that the file is not a list of names.
const LONGEST_NAME: usize = 8800;
const NAME: Column = &[
    "name",
    "names",
    "contentname",
    "key",
    "objid",
    "objectid",
    "object",
    "contentid",
    "content",
    "itemid",
    "item",
    "url",
    "uri",
    "id",
];
const SEPARATORS: [char; 4] = [',', ';', '\t', '|'];
/// The header is looked for in this many lines. Further down, `name` is a name.
const HEADER_LINES: usize = 8;

/// Calls `each` with every name in order, and says what else the file held, if anything. The file
/// is read once, so it may be a pipe.
pub fn for_each_name(
    path: &Path,
    mut each: impl FnMut(&[u8]),
) -> Result<Option<String>, InputError> {
    Listing::open(path)?.for_each(|name, _| {
        each(name);
        Ok(())
    })
}

/// A file of names whose header has been looked for.
pub struct Listing {
    file: Peeked<'static>,
    /// Unless each line is a name.
    pub table: Option<Table>,
    /// The line that says only `name`, or 0.
    header_line: u64,
}

impl Listing {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        let file = Peeked::open(path)?;
        let is_code = |line: &&str| !line.trim().is_empty() && !line.trim_start().starts_with('#');
        let header = Table::among(path, file.lines().take(HEADER_LINES), |it| it.has(NAME));
        let first = file.lines().position(|it| is_code(&it)).map_or(0, |index| index as u64 + 1);
        let has_columns = is_table(&file.lines().filter(is_code).take(100).collect::<Vec<_>>());
        let header = header.filter(|table| {
            let line = file.lines().nth(table.header_line() as usize - 1).unwrap_or_default();
            // `/content` and `item 1` are names. Above plain names, a comment or a phrase is prose.
            let is_name = line.contains('/') || table.headings().iter().any(|it| is_number(it));
            let is_phrase = table.headings().len() > 1 && !line.contains(SEPARATORS);
            !is_name && (has_columns || is_code(&line) && !is_phrase)
        });
        let (table, header_line) = match header {
            Some(table) if table.headings().len() > 1 => (Some(table), 0),
            Some(table) if table.header_line() == first => (None, first),
            _ if has_columns => {
                let cause = "these lines have several columns; add a header that calls one \
                             `name`, or a first line `name` if each whole line is one";
                return Err(InputError::at_line(path, first, cause));
            }
            _ => (None, 0),
        };
        Ok(Self { file, table, header_line })
    }

    /// As [`for_each_name`], with the name's row if the file is a table. A cause that `each`
    /// returns is reported at the name's line.
    pub fn for_each(
        self,
        mut each: impl FnMut(&[u8], Option<&Row>) -> Result<(), String>,
    ) -> Result<Option<String>, InputError> {
        let note = |lines| format!("lines skipped as a title, header or comment: {lines}");
        let Some(table) = self.table else {
            let (path, text) = (self.file.path.clone(), self.file.into_text());
            let skipped = lines(&path, text, self.header_line, |name| each(name, None))?;
            return Ok((skipped > 0).then(|| note(skipped)));
        };
        let column = table.index(NAME)?;
        let take = |row: &Row| each(row.id(column)?.as_bytes(), Some(row));
        let (skipped, heading) =
            (table.for_each_row_of(self.file, take)?, &table.headings()[column]);
        Ok(Some(format!("the names are column `{heading}`; {}", note(skipped))))
    }
}

fn is_number(field: &str) -> bool {
    field.trim().parse::<f64>().is_ok()
}

/// Taken whole, the rows of `time,name,size` would all be different names, and never hit.
fn is_table(lines: &[&str]) -> bool {
    let width = |line: &str, separator| line.split(separator).filter(|it| !it.is_empty()).count();
    let has_number = |line: &str, separator| line.split(separator).any(is_number);
    // The first line may be a header that we do not know, and the last may be cut off.
    let [_, rows @ .., _] = lines else { return false };
    SEPARATORS.into_iter().chain([' ']).any(|separator| {
        let columns = rows.first().map_or(0, |row| width(row.trim(), separator));
        let fits = |row: &&str| width(row.trim(), separator) == columns;
        columns > 1 && rows.iter().all(|row| fits(row) && has_number(row, separator))
    })
}

/// Splits each block in place, since reading is a large part of a replay.
fn lines(
    path: &Path,
    mut text: impl BufRead,
    header_line: u64,
    mut each: impl FnMut(&[u8]) -> Result<(), String>,
) -> Result<u64, InputError> {
    let (mut line, mut skipped, mut unread) = (1, 0, Vec::new());
    loop {
        let block = text.fill_buf().map_err(|error| InputError::at_line(path, line, error))?;
        match block.len() {
            0 if unread.is_empty() => return Ok(skipped),
            0 => unread.push(b'\n'),
            length => {
                unread.extend_from_slice(block);
                text.consume(length);
            }
        }
        let mut rest = unread.as_slice();
        loop {
            let end = line_end(rest);
            if end.unwrap_or(rest.len()) > LONGEST_NAME {
                let cause = format!("over {LONGEST_NAME} bytes, which is too long for a name");
                return Err(InputError::at_line(path, line, cause));
            }
            let Some(end) = end else { break };
            match rest[..end].trim_ascii() {
                [] => {}
                name if name[0] == b'#' || line == header_line => skipped += 1,
                name => each(name).map_err(|cause| InputError::at_line(path, line, cause))?,
            }
            (line, rest) = (line + 1, &rest[end + 1..]);
        }
        unread.drain(..unread.len() - rest.len());
    }
}

/// Finds the first line end eight bytes at a time. Byte by byte, every line would end in a
/// mispredicted branch.
#[inline]
fn line_end(text: &[u8]) -> Option<usize> {
    const ONES: u64 = u64::from_le_bytes([1; 8]);
    let (words, tail) = text.as_chunks::<8>();
    for (index, &word) in words.iter().enumerate() {
        // Line ends become zero bytes, and the first zero byte is the first that borrows.
        let word = u64::from_le_bytes(word) ^ (ONES * u64::from(b'\n'));
        let zeros = word.wrapping_sub(ONES) & !word & (ONES << 7);
        if zeros != 0 {
            return Some(8 * index + zeros.trailing_zeros() as usize / 8);
        }
    }
    tail.iter().position(|&byte| byte == b'\n').map(|at| 8 * words.len() + at)
}
