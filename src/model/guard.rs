//! Turns a panic, or a plugin's fault, into an error, and keeps what it hit from further use.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Error, Time};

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

/// A value that takes no call out of order, and none after one has unwound.
pub struct Guarded<T> {
    value: T,
    now: Time,
    /// Why it cannot be trusted any more.
    poison: Option<String>,
}

impl<T> Guarded<T> {
    pub fn new(value: T, now: Time) -> Self {
        Self { value, now, poison: None }
    }

    #[inline]
    pub fn get(&self) -> Result<&T, Error> {
        self.poison.as_deref().map_or(Ok(&self.value), |cause| Err(poisoned(cause)))
    }

    #[inline]
    pub fn with<'a, R>(&'a mut self, body: impl FnOnce(&'a mut T) -> R) -> Result<R, Error> {
        self.at(self.now, body)
    }

    #[inline]
    pub fn at<'a, R>(
        &'a mut self,
        now: Time,
        body: impl FnOnce(&'a mut T) -> R,
    ) -> Result<R, Error> {
        self.get()?;
        if now < self.now {
            return Err(backward(now, self.now));
        }
        self.now = now;
        let value = &mut self.value;
        catch(|| body(value)).inspect_err(|error| self.poison = Some(error.to_string()))
    }
}

#[cold]
fn poisoned(cause: &str) -> Error {
    Error::Poisoned(format!("it cannot be used after an earlier failure: {cause}"))
}

#[cold]
fn backward(now: Time, before: Time) -> Error {
    let (now, before) = (now.as_secs_f64(), before.as_secs_f64());
    Error::BackwardTime(format!("the time is {now} s, and was {before} s in an earlier call"))
}
