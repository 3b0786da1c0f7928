//! Streams the tags of an XML file.

use std::borrow::Cow;
use std::io::{BufRead, Read};
use std::ops::ControlFlow;
use std::path::Path;

use quick_xml::events::{BytesStart, Event};

use crate::input::{InputError, open};

/// SUMO nests four deep.
const MAX_DEPTH: u32 = 32;
/// The parser holds each tag, comment or text whole.
const MAX_PIECE_BYTES: u64 = 1 << 20;

pub enum Piece<'a> {
    Tag(&'a BytesStart<'a>),
    Comment(&'a [u8]),
}

/// Calls `each` until it breaks. A cause that it returns is reported at the piece's line.
pub fn for_each_piece(
    path: &Path,
    mut each: impl FnMut(Piece) -> Result<ControlFlow<()>, String>,
) -> Result<(), InputError> {
    let mut xml = quick_xml::Reader::from_reader(open(path)?.take(0));
    let (mut buffer, mut depth) = (Vec::new(), 0);
    loop {
        xml.get_mut().set_limit(MAX_PIECE_BYTES);
        buffer.clear();
        let (offset, event) = (xml.buffer_position(), xml.read_event_into(&mut buffer));
        let outcome = match event {
            _ if xml.get_ref().limit() == 0 => {
                Err("a tag, comment or text is longer than the limit of 1 MiB".into())
            }
            Ok(Event::Start(_)) if depth == MAX_DEPTH => {
                Err(format!("elements are nested deeper than the limit of {MAX_DEPTH}"))
            }
            Ok(Event::Start(tag)) => {
                depth += 1;
                each(Piece::Tag(&tag))
            }
            Ok(Event::Empty(tag)) => each(Piece::Tag(&tag)),
            Ok(Event::End(_)) => {
                depth -= 1;
                continue;
            }
            Ok(Event::Comment(note)) => each(Piece::Comment(&note)),
            Ok(Event::Eof) if depth == 0 => return Ok(()),
            Ok(Event::Eof) => Err("the file ends before its last tag; was SUMO stopped?".into()),
            Ok(_) => continue,
            Err(quick_xml::Error::Io(error)) => Err(error.to_string()),
            Err(error) => Err(error.to_string()),
        };
        if outcome.map_err(|cause| error_at(path, offset, cause))?.is_break() {
            return Ok(());
        }
    }
}

/// Lines are counted only after a fault, by reading up to it again.
fn error_at(path: &Path, offset: u64, cause: String) -> InputError {
    let Ok(text) = open(path) else { return InputError::new(path, cause) };
    let mut text = text.take(offset + 1);
    let lines = std::iter::from_fn(|| text.skip_until(b'\n').ok().filter(|bytes| *bytes > 0));
    InputError::at_line(path, lines.count().max(1) as u64, cause)
}

/// The name of the outermost element.
pub fn root(path: &Path) -> Result<String, InputError> {
    let mut name = None;
    for_each_piece(path, |piece| {
        let Piece::Tag(tag) = piece else { return Ok(ControlFlow::Continue(())) };
        name = Some(String::from_utf8_lossy(tag.local_name().as_ref()).into_owned());
        Ok(ControlFlow::Break(()))
    })?;
    name.ok_or_else(|| InputError::new(path, "this XML has no element"))
}

/// The values of the attributes with these `names`, empty where one is absent.
pub fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Cow<'a, str>; N], String> {
    let mut values = [const { Cow::Borrowed("") }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(|error| error.to_string())?;
        if let Some(index) = names.iter().position(|n| n.as_bytes() == attribute.key.as_ref()) {
            let value = match attribute.unescape_value().map_err(|error| error.to_string())? {
                Cow::Borrowed(value) => Cow::Borrowed(value.trim()),
                Cow::Owned(value) => value.trim().to_owned().into(),
            };
            if !std::mem::replace(&mut values[index], value).is_empty() {
                return Err(format!("the attribute `{}` is given twice", names[index]));
            }
        }
    }
    Ok(values)
}
