//! NDN's type-length-value encoding.

/// Bytes that are not what they should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("malformed packet: {0}")]
pub struct Malformed(pub &'static str);

/// Takes the next element off the front of `input`, as its type and value.
#[inline]
pub fn take<'a>(input: &mut &'a [u8]) -> Result<(u64, &'a [u8]), Malformed> {
    let kind = take_var_number(input)?;
    let length = usize::try_from(take_var_number(input)?).unwrap_or(usize::MAX);
    Ok((kind, take_bytes(input, length)?))
}

#[inline]
pub fn take_bytes<'a>(input: &mut &'a [u8], count: usize) -> Result<&'a [u8], Malformed> {
    input.split_off(..count).ok_or(Malformed("it is truncated"))
}

#[inline(always)]
fn take_var_number(input: &mut &[u8]) -> Result<u64, Malformed> {
    match take_bytes(input, 1)?[0] {
        small @ ..253 => Ok(small.into()),
        mark => integer(take_bytes(input, 1 << (mark - 252))?),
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

#[inline(always)]
fn put_var_number(out: &mut Vec<u8>, number: u64) {
    match number {
        ..253 => out.push(number as u8),
        253..=0xffff => out.extend_from_slice(&[253, (number >> 8) as u8, number as u8]),
        _ => put_large_number(out, number),
    }
}

#[cold]
fn put_large_number(out: &mut Vec<u8>, number: u64) {
    let width = integer_width(number);
    out.push(252 + width.ilog2() as u8);
    out.extend_from_slice(&number.to_be_bytes()[8 - width..]);
}

/// Writes an element's type and length. The caller appends that many bytes.
#[inline]
pub fn put_head(out: &mut Vec<u8>, kind: u64, length: usize) {
    put_var_number(out, kind);
    put_var_number(out, length as u64);
}

#[inline]
pub fn put(out: &mut Vec<u8>, kind: u64, value: &[u8]) {
    put_head(out, kind, value.len());
    out.extend_from_slice(value);
}

pub fn put_integer(out: &mut Vec<u8>, kind: u64, number: u64) {
    put(out, kind, &number.to_be_bytes()[8 - integer_width(number)..]);
}

/// Writes an element whose value `fill` appends.
pub fn put_nested(out: &mut Vec<u8>, kind: u64, fill: impl FnOnce(&mut Vec<u8>)) {
    put_head(out, kind, 0);
    let start = out.len();
    fill(out);
    let end = out.len();
    if end - start < 253 {
        out[start - 1] = (end - start) as u8;
    } else {
        // The length needs more than the one byte that was left for it.
        put_var_number(out, (end - start) as u64);
        out.swap(start - 1, end);
        out.remove(end);
        let rest = out.len() - end;
        out[start..].rotate_right(rest);
    }
}
