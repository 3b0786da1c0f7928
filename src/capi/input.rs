//! Checked reading of what a C caller passes.
//!
//! Each function is safe to call where its pointer is NULL or valid as the header describes it.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::ops::RangeInclusive;

use super::status::Failure;
use crate::model::{Name, Time};
use crate::policy::lone::LATEST_S;

/// No struct of ours will grow to this, so a larger `size` is one that was never set.
const LARGEST_STRUCT: usize = 1024;

/// With the largest payload, a frame still has under 65,536 bytes.
const LONGEST_NAME: usize = 4096;

/// A struct that starts with `size`, and for which all zeros is a value.
///
/// # Safety
/// Both must be true.
pub(crate) unsafe trait Growable: Sized {
    /// Its size when it was first released. Whoever adds a field writes the old number here.
    const FIRST_SIZE: usize = size_of::<Self>();
}

#[inline]
pub(crate) fn check_pointer<T>(pointer: *const T, what: &str) -> Result<(), Failure> {
    match pointer {
        _ if pointer.is_null() => Err(Failure::null(what)),
        _ if !pointer.is_aligned() => Err(Failure::invalid(format!("`{what}` is misaligned"))),
        _ => Ok(()),
    }
}

/// Copies a caller's struct. Fields that the caller does not know of are zero, and so must those be
/// that we do not know of.
pub(crate) unsafe fn sized<T: Growable>(pointer: *const T, what: &str) -> Result<T, Failure> {
    check_pointer(pointer, what)?;
    let size = unsafe { pointer.cast::<usize>().read() };
    if !(T::FIRST_SIZE..=LARGEST_STRUCT).contains(&size) {
        return Err(Failure::invalid(format!(
            "`{what}->size` is {size}; set it to the struct's sizeof"
        )));
    }
    let (bytes, known) = (pointer.cast::<u8>(), size.min(size_of::<T>()));
    if (known..size).any(|offset| unsafe { bytes.add(offset).read() } != 0) {
        let version = env!("CARGO_PKG_VERSION");
        return Err(Failure::invalid(format!(
            "`{what}` sets a field that roadcache {version} does not have"
        )));
    }
    let mut copy = MaybeUninit::<T>::zeroed();
    unsafe {
        bytes.copy_to_nonoverlapping(copy.as_mut_ptr().cast(), known);
        Ok(copy.assume_init())
    }
}

/// An empty array may be NULL.
pub(crate) unsafe fn array<'a, T>(
    pointer: *const T,
    count: usize,
    most: usize,
    what: &str,
) -> Result<&'a [T], Failure> {
    if count > most {
        return Err(Failure::invalid(format!("`{what}` has {count} items, and may have {most}")));
    }
    if count == 0 {
        return Ok(&[]);
    }
    check_pointer(pointer, what)?;
    Ok(unsafe { std::slice::from_raw_parts(pointer, count) })
}

pub(crate) unsafe fn text<'a>(pointer: *const c_char, what: &str) -> Result<&'a str, Failure> {
    check_pointer(pointer, what)?;
    let text = unsafe { CStr::from_ptr(pointer) }.to_str();
    text.map_err(|_| Failure::invalid(format!("`{what}` is not UTF-8")))
}

pub(crate) unsafe fn text_or<'a>(
    pointer: *const c_char,
    default: &'a str,
    what: &str,
) -> Result<&'a str, Failure> {
    if pointer.is_null() { Ok(default) } else { unsafe { text(pointer, what) } }
}

pub(crate) unsafe fn name(pointer: *const c_char, what: &str) -> Result<Name, Failure> {
    match unsafe { text(pointer, what) }? {
        text if text.starts_with('/') && text.len() <= LONGEST_NAME => Ok(Name::from_text(text)),
        _ => Err(Failure::invalid(format!(
            "`{what}` must start with `/`, and have {LONGEST_NAME} bytes at most"
        ))),
    }
}

#[inline]
pub(crate) unsafe fn shared<'a, T>(pointer: *const T, what: &str) -> Result<&'a T, Failure> {
    check_pointer(pointer, what).map(|()| unsafe { &*pointer })
}

#[inline]
pub(crate) unsafe fn exclusive<'a, T>(pointer: *mut T, what: &str) -> Result<&'a mut T, Failure> {
    check_pointer(pointer, what).map(|()| unsafe { &mut *pointer })
}

/// Where a result goes. It is checked before the work, and written after it.
pub(crate) struct Out<T>(*mut T);

impl<T> Out<T> {
    #[inline]
    pub(crate) unsafe fn required(pointer: *mut T, what: &str) -> Result<Self, Failure> {
        check_pointer(pointer, what).map(|()| Self(pointer))
    }

    #[inline]
    pub(crate) unsafe fn optional(pointer: *mut T, what: &str) -> Result<Self, Failure> {
        if pointer.is_null() { Ok(Self(pointer)) } else { unsafe { Self::required(pointer, what) } }
    }

    #[inline]
    pub(crate) fn put(self, value: T) {
        if !self.0.is_null() {
            unsafe { self.0.write(value) };
        }
    }
}

impl<T> Out<*mut T> {
    pub(crate) fn put_handle(self, value: T) {
        self.put(Box::into_raw(Box::new(value)));
    }
}

pub(crate) unsafe fn free<T>(handle: *mut T) {
    if !handle.is_null() {
        // There is no status to return, and nothing that the caller could do with one.
        let _ = crate::model::guard::catch(|| drop(unsafe { Box::from_raw(handle) }));
    }
}

#[inline]
pub(crate) fn within<T>(value: T, range: RangeInclusive<T>, what: &str) -> Result<T, Failure>
where
    T: PartialOrd + std::fmt::Debug,
{
    #[cold]
    fn outside<T: std::fmt::Debug>(value: T, range: RangeInclusive<T>, what: &str) -> Failure {
        let (min, max) = range.into_inner();
        Failure::invalid(format!("`{what}` is {value:?}, and must be from {min:?} to {max:?}"))
    }
    if range.contains(&value) { Ok(value) } else { Err(outside(value, range, what)) }
}

#[inline]
pub(crate) fn time(seconds: f64, what: &str) -> Result<Time, Failure> {
    within(seconds, 0.0..=LATEST_S as f64, what).map(to_time)
}

#[inline]
pub(crate) fn to_time(seconds: f64) -> Time {
    Time::from_nanos((seconds * 1e9 + 0.5) as i64 as u64)
}

/// A deadline, in seconds that `time` does not read as earlier. Otherwise a host that wakes at them
/// could find the same deadline still ahead, for ever.
pub(crate) fn deadline_s(deadline: Option<Time>) -> f64 {
    let Some(deadline) = deadline.filter(|it| it.as_secs() < LATEST_S) else {
        return f64::INFINITY;
    };
    let mut seconds = deadline.as_secs_f64();
    while to_time(seconds) < deadline {
        seconds = seconds.next_up();
    }
    seconds
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;

    #[test]
    fn a_deadline_is_never_read_back_as_earlier_nor_much_later() {
        let mut random = crate::model::random_stream(1, "deadlines", 0);
        for shift in (2..64).cycle().take(100_000) {
            let deadline = Time::from_nanos(random.random::<u64>() >> shift);
            let back = time(deadline_s(Some(deadline)), "").unwrap();
            // Up to 13 days a double has room for every nanosecond.
            let slack = Time::from_nanos(if shift >= 14 { 0 } else { 4096 });
            assert!(deadline <= back && back <= deadline + slack, "{deadline:?} became {back:?}");
        }
    }

    #[test]
    fn a_struct_of_an_older_program_is_filled_up_with_zeros() {
        #[repr(C)]
        struct Grown(usize, u64, u64);
        unsafe impl Growable for Grown {
            const FIRST_SIZE: usize = 16;
        }
        let read = |size| unsafe { sized(&Grown(size, 7, 8), "it") }.ok().map(|it| (it.1, it.2));
        assert_eq!([read(8), read(16), read(24)], [None, Some((7, 0)), Some((7, 8))]);
    }
}
