//! Turns a panic, or a plugin's fault, into an error.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::Error;

/// What a plugin's fault unwinds with.
pub struct Fault(pub String);

#[inline]
pub fn catch<R>(body: impl FnOnce() -> R) -> Result<R, Error> {
    catch_unwind(AssertUnwindSafe(body)).map_err(|payload| match payload.downcast::<Fault>() {
        Ok(fault) => Error::PluginFailed(fault.0),
        Err(other) => Error::Panic(format!("roadcache has a fault: {}", message(&*other))),
    })
}

pub fn message(payload: &(dyn Any + Send)) -> &str {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message")
}
