//! NDN's type-length-value encoding.

/// Bytes that are not what they should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("malformed packet: {0}")]
pub struct Malformed(pub &'static str);

/// Takes the next element off the front of `input`, as its type and value.
pub fn take<'a>(input: &mut &'a [u8]) -> Result<(u64, &'a [u8]), Malformed> {
    let kind = take_var_number(input)?;
    let length = usize::try_from(take_var_number(input)?).unwrap_or(usize::MAX);
    Ok((kind, take_bytes(input, length)?))
}

pub fn take_bytes<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8], Malformed> {
    input.split_off(..count).ok_or(Malformed("it is truncated"))
}

fn take_var_number(input: &mut &[u8]) -> Result<u64, Malformed> {
    match take_bytes(input, 1)?[0] {
        253 => integer(take_bytes(input, 2)?),
        254 => integer(take_bytes(input, 4)?),
        255 => integer(take_bytes(input, 8)?),
        small => Ok(small.into()),
    }
}

/// Reads a NonNegativeInteger.
pub fn integer(value: &[u8]) -> Result<u64, Malformed> {
    if !matches!(value.len(), 1 | 2 | 4 | 8) {
        return Err(Malformed("an integer is not 1, 2, 4 or 8 bytes long"));
    }
    Ok(value.iter().fold(0, |sum, byte| sum << 8 | u64::from(*byte)))
}

fn integer_width(number: u64) -> usize {
    match number {
        0..=0xff => 1,
        0x100..=0xffff => 2,
        0x1_0000..=0xffff_ffff => 4,
        _ => 8,
    }
}

fn put_var_number(out: &mut Vec<u8>, number: u64) {
    if number < 253 {
        return out.push(number as u8);
    }
    let width = integer_width(number).max(2);
    out.push(252 + width.ilog2() as u8);
    out.extend_from_slice(&number.to_be_bytes()[8 - width..]);
}

/// Writes an element's type and length. The caller appends that many bytes.
pub fn put_head(out: &mut Vec<u8>, kind: u64, length: usize) {
    put_var_number(out, kind);
    put_var_number(out, length as u64);
}

pub fn put(out: &mut Vec<u8>, kind: u64, value: &[u8]) {
    put_head(out, kind, value.len());
    out.extend_from_slice(value);
}

pub fn put_integer(out: &mut Vec<u8>, kind: u64, number: u64) {
    put(out, kind, &number.to_be_bytes()[8 - integer_width(number)..]);
}

/// Writes an element whose value `fill` appends.
pub fn put_nested(out: &mut Vec<u8>, kind: u64, fill: impl FnOnce(&mut Vec<u8>)) {
    let start = out.len();
    fill(out);
    let end = out.len();
    put_head(out, kind, end - start);
    let head = out.len() - end;
    out[start..].rotate_right(head);
}
