//! Checked reading of what a C caller passes.
//!
//! Each function is safe to call where its pointer is NULL or valid as the header describes it.

use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

use super::status::Failure;

/// No struct of ours will grow to this, so a larger `size` is one that was never set.
const LARGEST_STRUCT: usize = 1024;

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
