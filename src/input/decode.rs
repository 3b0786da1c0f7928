//! Turns a file as it was saved into UTF-8 whose lines end in `\n`.

use std::io::{self, BufRead, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::InputError;
use super::unpack::Unpacked;

const BLOCK_BYTES: usize = 64 << 10;
const MAX_LINE_BYTES: usize = 16 << 20;

/// Containers that people mistake for text, by their first bytes.
const CONTAINERS: [(&[u8], &str); 8] = [
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save it as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook; save it as CSV"),
    (b"PAR1\x15", "in Parquet; save it as CSV"),
    (b"BZh91AY", "packed with bzip2; unpack it, or pack it with gzip"),
    (b"\xFD7zXZ\0", "packed with xz; unpack it, or pack it with gzip"),
    (b"\x28\xB5\x2F\xFD", "packed with zstd; unpack it, or pack it with gzip"),
    (b"\xFF\xFE\0\0", "in UTF-32; save it as UTF-8"),
    (b"\0\0\xFE\xFF", "in UTF-32; save it as UTF-8"),
];

/// Streams `path` as UTF-8 with no byte-order mark and with `\n` for every line end.
///
/// The file may be gzipped or alone in a zip archive, and in UTF-8 or UTF-16. A byte that is not UTF-8 is read as
/// Windows-1252. Reading fails at a NUL byte and at a line of more than 16 MiB.
pub fn open(path: &Path) -> Result<Box<dyn BufRead>, InputError> {
    if path.is_dir() {
        return Err(InputError::new(path, "this is a folder, not a file"));
    }
    let text = Unpacked::open(path).and_then(decode).map_err(|it| InputError::new(path, it))?;
    Ok(Box::new(text))
}

pub(super) fn decode<'a>(mut bytes: Unpacked<'a>) -> io::Result<impl BufRead + 'a> {
    let head = bytes.peek(256)?;
    if let Some((_, what)) = CONTAINERS.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(io::Error::other(format!("this file is {what}")));
    }
    let (encoding, mark_bytes) = Encoding::for_bom(&head).unzip();
    let utf16 = encoding.or_else(|| unmarked_utf16(&head)).filter(|e| !e.is_ascii_compatible());
    bytes.read_exact(&mut [0; 3][..mark_bytes.unwrap_or(0)])?;
    let mut source: Box<dyn Read + 'a> = Box::new(bytes);
    if utf16.is_some() {
        source = Box::new(DecodeReaderBytesBuilder::new().encoding(utf16).build(source));
    }
    let mut text = Text { source, block: Vec::new(), read: 0, held: Vec::new(), line_bytes: 0 };
    // A binary file is then refused by `open`, before any reader makes sense of its start.
    text.fill_buf()?;
    Ok(text)
}

/// Mostly ASCII text in UTF-16 has a zero in every other byte, and none in between.
fn unmarked_utf16(head: &[u8]) -> Option<&'static Encoding> {
    let zeros = |first| head.iter().skip(first).step_by(2).filter(|byte| **byte == 0).count();
    match (zeros(0), zeros(1)) {
        (0, odd) if odd > head.len() / 4 => Some(UTF_16LE),
        (even, 0) if even > head.len() / 4 => Some(UTF_16BE),
        _ => None,
    }
}

/// Cleans a block at a time. A block that is clean already is only scanned, never copied.
struct Text<'a> {
    source: Box<dyn Read + 'a>,
    block: Vec<u8>,
    read: usize,
    /// The end of the last block, whose meaning depends on the bytes after it.
    held: Vec<u8>,
    /// The length so far of the line that the last block ended in.
    line_bytes: usize,
}

impl Text<'_> {
    #[cold]
    fn next_block(&mut self) -> io::Result<()> {
        let mut block = std::mem::take(&mut self.block);
        self.read = 0;
        block.clear();
        block.append(&mut self.held);
        block.reserve(BLOCK_BYTES);
        if self.source.by_ref().take(BLOCK_BYTES as u64).read_to_end(&mut block)? == BLOCK_BYTES {
            self.held.extend(block.drain(block.len() - undecided_bytes(&block)..));
        }
        if block.contains(&0) {
            // The lines before it are given first, so that the reader names the right one.
            let before = block.split(|byte| *byte == 0).next().unwrap_or_default();
            let end = before.iter().rposition(|byte| *byte == b'\n').ok_or_else(|| {
                io::Error::other("this is a binary file, not text: it holds NUL bytes")
            })?;
            self.held.splice(..0, block.drain(end + 1..));
        }
        if block.contains(&b'\r') {
            unify_line_ends(&mut block);
        }
        if std::str::from_utf8(&block).is_err() {
            block = from_code_page(&block).into_bytes();
        }
        let is_end = |byte: &u8| *byte == b'\n';
        self.line_bytes += block.iter().position(is_end).unwrap_or(block.len());
        if self.line_bytes > MAX_LINE_BYTES {
            return Err(io::Error::other("a line is longer than the limit of 16 MiB"));
        }
        self.line_bytes = block.iter().rev().position(is_end).unwrap_or(self.line_bytes);
        self.block = block;
        Ok(())
    }
}

/// How many bytes at the end may be half of a `\r\n` or part of a character.
fn undecided_bytes(block: &[u8]) -> usize {
    if block.ends_with(b"\r") {
        return 1;
    }
    block.iter().rev().take(3).position(|byte| *byte >= 0xC0).map_or(0, |after| after + 1)
}

fn unify_line_ends(block: &mut Vec<u8>) {
    let (mut kept, mut after_return) = (0, false);
    for index in 0..block.len() {
        let byte = block[index];
        block[kept] = if byte == b'\r' { b'\n' } else { byte };
        kept += usize::from(!(after_return && byte == b'\n'));
        after_return = byte == b'\r';
    }
    block.truncate(kept);
}

/// A file does not say which code page it is in. Windows-1252 gives every byte a character of its
/// own, so under a wrong guess numbers are unharmed and different names stay different.
fn from_code_page(block: &[u8]) -> String {
    let mut text = String::with_capacity(block.len());
    for chunk in block.utf8_chunks() {
        text.push_str(chunk.valid());
        text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
    }
    text
}

impl BufRead for Text<'_> {
    #[inline]
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.read >= self.block.len() {
            self.next_block()?;
        }
        Ok(&self.block[self.read..])
    }

    #[inline]
    fn consume(&mut self, bytes: usize) {
        self.read += bytes;
    }
}

impl Read for Text<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let bytes = self.fill_buf()?.read(into)?;
        self.consume(bytes);
        Ok(bytes)
    }
}
