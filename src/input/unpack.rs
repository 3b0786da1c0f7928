//! A file's bytes, out of any gzip or zip packing.

use std::cell::Cell;
use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use super::archive::Member;

/// Traces shrink to about a tenth. Deflate can reach a thousandth, on a file that says nothing.
const MAX_GROWTH: u64 = 250;
/// Up to here a file may grow by any factor.
const FREE_BYTES: u64 = 8 << 20;

pub struct Unpacked {
    bytes: Box<dyn Read>,
    given: u64,
    /// The bytes on disk: those read so far, and all. A pipe has a size of 0.
    taken: Rc<Cell<u64>>,
    size: u64,
}

impl Unpacked {
    pub fn open(path: &Path) -> io::Result<Self> {
        let taken = Rc::new(Cell::new(0));
        let (bytes, size): (Box<dyn Read>, _) = match Member::find(path)? {
            Some((member, packed)) => {
                let size = packed.limit();
                (member.unpack(Box::new(Counted(packed, taken.clone()))), size)
            }
            None => (Box::new(Counted(File::open(path)?, taken.clone())), path.metadata()?.len()),
        };
        let mut this = Self { bytes, given: 0, taken, size };
        if this.peek(2)? == b"\x1F\x8B" {
            this.bytes = Box::new(MultiGzDecoder::new(this.bytes));
        }
        Ok(this)
    }

    /// The first `length` bytes, which stay to be read.
    pub fn peek(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let (mut head, mut rest) = (Vec::new(), Box::new(io::empty()) as Box<dyn Read>);
        std::mem::swap(&mut self.bytes, &mut rest);
        rest.by_ref().take(length).read_to_end(&mut head)?;
        self.bytes = Box::new(Cursor::new(head.clone()).chain(rest));
        Ok(head)
    }

    /// Tells, as reading goes on, the whole file's size over that of the part read.
    pub fn scale(&self) -> impl Fn() -> f64 + use<> {
        let (size, taken) = (self.size, self.taken.clone());
        move || size as f64 / taken.get().max(1) as f64
    }
}

impl Read for Unpacked {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let bytes = self.bytes.read(into).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("this packed file is cut short"),
            _ => error,
        })?;
        self.given += bytes as u64;
        if self.given > FREE_BYTES.max(MAX_GROWTH * self.taken.get()) {
            return Err(io::Error::other(format!(
                "this file unpacks to more than the limit of {MAX_GROWTH} times its size; \
                 if that is right, unpack it first"
            )));
        }
        Ok(bytes)
    }
}

struct Counted<R>(R, Rc<Cell<u64>>);

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into).inspect(|bytes| self.1.set(self.1.get() + *bytes as u64))
    }
}
