//! Fixed-width encoding for beacons and schemes' messages.

use super::tlv::{Malformed, take_bytes};
use super::{Time, Vec2};

/// A value that can be part of a message.
pub trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(input: &mut &[u8]) -> Result<Self, Malformed>;

    fn to_bytes(&self) -> Vec<u8> {
        let mut out = Vec::with_capacity(64);
        self.put(&mut out);
        out
    }

    fn from_bytes(mut input: &[u8]) -> Result<Self, Malformed> {
        let value = Self::take(&mut input)?;
        if input.is_empty() { Ok(value) } else { Err(Malformed("a message is too long")) }
    }
}

macro_rules! wire_integers {
    ($($integer:ty),*) => {$(
        impl Wire for $integer {
            fn put(&self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_be_bytes());
            }

            fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
                let mut bytes = [0; size_of::<Self>()];
                bytes.copy_from_slice(take_bytes(input, size_of::<Self>())?);
                Ok(Self::from_be_bytes(bytes))
            }
        }
    )*};
}
wire_integers!(u8, u16, u32, u64, i16, i32);

impl Wire for f32 {
    fn put(&self, out: &mut Vec<u8>) {
        self.to_bits().put(out);
    }

    fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
        let number = Self::from_bits(u32::take(input)?);
        if number.is_finite() { Ok(number) } else { Err(Malformed("a number is not finite")) }
    }
}

/// Implements [`Wire`] for a struct, as its listed fields in order.
macro_rules! wire_struct {
    ($name:ident { $($field:ident),* }) => {
        impl $crate::model::message::Wire for $name {
            fn put(&self, out: &mut Vec<u8>) {
                $($crate::model::message::Wire::put(&self.$field, out);)*
            }

            fn take(input: &mut &[u8]) -> Result<Self, $crate::model::tlv::Malformed> {
                Ok(Self { $($field: $crate::model::message::Wire::take(input)?),* })
            }
        }
    };
}
pub(crate) use wire_struct;

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(self.is_some().into());
        self.iter().for_each(|value| value.put(out));
    }

    fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
        (u8::take(input)? != 0).then(|| T::take(input)).transpose()
    }
}

/// A list of at most 255 items; any further ones are left out.
impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        let count = u8::try_from(self.len()).unwrap_or(u8::MAX);
        out.push(count);
        self[..count.into()].iter().for_each(|item| item.put(out));
    }

    fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
        (0..u8::take(input)?).map(|_| T::take(input)).collect()
    }
}

/// A point in steady motion. On the wire it is good to a centimetre, and a centimetre a second.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Motion {
    pub position: Vec2,
    pub velocity: Vec2,
}

impl Motion {
    /// Where the point is `elapsed` later.
    #[must_use]
    pub fn after(self, elapsed: Time) -> Self {
        Self { position: self.position + self.velocity * elapsed.as_secs_f64(), ..self }
    }
}

impl Wire for Motion {
    fn put(&self, out: &mut Vec<u8>) {
        for metres in [self.position.x, self.position.y] {
            ((metres * 100.0).round() as i32).put(out);
        }
        for speed in [self.velocity.x, self.velocity.y] {
            ((speed * 100.0).round() as i16).put(out);
        }
    }

    fn take(input: &mut &[u8]) -> Result<Self, Malformed> {
        let position = Vec2::new(i32::take(input)?.into(), i32::take(input)?.into()) * 0.01;
        let velocity = Vec2::new(i16::take(input)?.into(), i16::take(input)?.into()) * 0.01;
        Ok(Self { position, velocity })
    }
}
