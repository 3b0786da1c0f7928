//! A file's bytes, out of any gzip or zip packing.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;
use std::rc::Rc;

use flate2::read::MultiGzDecoder;

use super::archive::Member;
use super::meter::Meter;

pub struct Unpacked<'a> {
    bytes: Box<dyn Read + 'a>,
    pub meter: Rc<Meter>,
}

impl<'a> Unpacked<'a> {
    pub fn open(path: &Path) -> io::Result<Self> {
        match Member::find(path)? {
            Some((member, packed)) => {
                let meter = Meter::new(path, packed.limit());
                Self::of(member.unpack(Box::new(meter.count(packed))), &meter)
            }
            None => {
                let (file, meter) = (File::open(path)?, Meter::new(path, path.metadata()?.len()));
                Self::of(meter.count(file), &meter)
            }
        }
    }

    /// `bytes` come from a file that `meter` counts.
    pub fn of(bytes: impl Read + 'a, meter: &Rc<Meter>) -> io::Result<Self> {
        let mut this = Self { bytes: Box::new(bytes), meter: meter.clone() };
        if this.peek(2)? == b"\x1F\x8B" {
            this.bytes = Box::new(MultiGzDecoder::new(this.bytes));
        }
        Ok(this)
    }

    /// The first `length` bytes, which stay to be read.
    pub fn peek(&mut self, length: u64) -> io::Result<Vec<u8>> {
        let (mut head, mut rest) = (Vec::new(), Box::new(io::empty()) as Box<dyn Read>);
        std::mem::swap(&mut self.bytes, &mut rest);
        rest.by_ref().take(length).read_to_end(&mut head).map_err(explain)?;
        self.bytes = Box::new(Cursor::new(head.clone()).chain(rest));
        Ok(head)
    }

    pub fn is_tar(&mut self) -> io::Result<bool> {
        let head = self.peek(262)?;
        Ok(head.get(257..) == Some(b"ustar") && head.contains(&0))
    }

    /// For an archive, whose files are each counted as they are read.
    pub fn uncounted(self) -> impl Read + 'a {
        self.bytes
    }
}

pub fn explain(error: io::Error) -> io::Error {
    match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::other("this packed file is cut short"),
        _ => error,
    }
}

impl Read for Unpacked<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let bytes = self.bytes.read(into).map_err(explain)?;
        self.meter.give(bytes).map(|()| bytes)
    }
}
