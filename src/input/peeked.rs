//! A text whose start can be looked at before all of it is streamed, in one reading.

use std::io::{BufRead, Cursor, Read};
use std::path::{Path, PathBuf};

use super::{InputError, open};

pub struct Peeked<'a> {
    pub path: PathBuf,
    /// The first 64 KiB or so.
    head: String,
    is_whole: bool,
    rest: Box<dyn BufRead + 'a>,
}

impl<'a> Peeked<'a> {
    pub fn open(path: &Path) -> Result<Self, InputError> {
        Self::new(path, open(path)?)
    }

    pub(super) fn new(path: &Path, mut rest: Box<dyn BufRead + 'a>) -> Result<Self, InputError> {
        let block = rest.fill_buf().map_err(|error| InputError::new(path, error))?;
        let head = String::from_utf8_lossy(block).into_owned();
        rest.consume(head.len());
        Ok(Self { path: path.to_owned(), is_whole: head.len() < 60 << 10, head, rest })
    }

    /// The first lines, without one that is cut off.
    pub fn lines(&self) -> std::str::Lines<'_> {
        let end = self.head.rfind('\n').filter(|_| !self.is_whole);
        self.head[..end.unwrap_or(self.head.len())].lines()
    }

    pub(super) fn into_text(self) -> impl BufRead + 'a {
        Cursor::new(self.head).chain(self.rest)
    }
}
