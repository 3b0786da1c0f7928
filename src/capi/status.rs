//! Statuses, and the text of the last error.

use std::cell::RefCell;
use std::ffi::{CString, c_char};

use crate::model::Error;

/// How a call ended. After anything but `ROADCACHE_STATUS_OK`, `roadcache_last_error` says why.
/// Later versions may add values.
#[repr(u32)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum roadcache_status {
    Ok = 0,
    /// A pointer that is required is NULL.
    NullPointer = 1,
    /// A number is out of range or NaN, a size is absurd, or a text is not UTF-8.
    InvalidArgument = 2,
    /// The time is before that of an earlier call on the handle.
    BackwardTime = 3,
    /// A policy's text is wrong, or the policy cannot be used here.
    BadPolicy = 4,
    /// A plugin cannot be loaded or registered. Nothing of it was added.
    BadPlugin = 5,
    /// A plugin called `fail` or broke its contract. The handle can now only be freed.
    PluginFailed = 6,
    /// roadcache itself has a fault. The handle can now only be freed.
    Panic = 7,
    /// An earlier call on the handle ended in one of the two above.
    Poisoned = 8,
}

#[derive(Debug)]
pub(crate) struct Failure {
    pub status: roadcache_status,
    pub message: String,
}

impl Failure {
    #[cold]
    pub(crate) fn null(what: &str) -> Self {
        Self { status: roadcache_status::NullPointer, message: format!("`{what}` is NULL") }
    }

    #[cold]
    pub(crate) fn invalid(message: String) -> Self {
        Self { status: roadcache_status::InvalidArgument, message }
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidArgument(_) => roadcache_status::InvalidArgument,
            Error::BackwardTime(_) => roadcache_status::BackwardTime,
            Error::BadPolicy(_) => roadcache_status::BadPolicy,
            Error::BadPlugin(_) => roadcache_status::BadPlugin,
            Error::PluginFailed(_) => roadcache_status::PluginFailed,
            Error::Panic(_) => roadcache_status::Panic,
            Error::Poisoned(_) => roadcache_status::Poisoned,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The body of every function that returns a status.
#[inline]
pub(crate) fn call(body: impl FnOnce() -> Result<(), Failure>) -> roadcache_status {
    match crate::model::guard::catch(body) {
        Ok(Ok(())) => roadcache_status::Ok,
        Ok(Err(failure)) => report(failure),
        Err(error) => report(error.into()),
    }
}

#[cold]
fn report(failure: Failure) -> roadcache_status {
    // A C++ destructor may call us after the thread's own storage has gone.
    let _ = LAST_ERROR.try_with(|last| last.replace(c_string(&failure.message)));
    failure.status
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}

/// Why the last call that failed on this thread did so; empty if none has. It is never NULL, and
/// is lent until the next call that fails on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn roadcache_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
