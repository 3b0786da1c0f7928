//! Ends a run whose plugin has failed.

use std::ffi::{CStr, c_char, c_int, c_void};
use std::io::Write;
use std::sync::OnceLock;

use crate::model::guard::Fault;

unsafe extern "C" {
    fn fflush(stream: *mut c_void) -> c_int;
    safe fn _exit(status: c_int) -> !;
}

static EXIT: OnceLock<(&str, u8)> = OnceLock::new();

/// Makes a plugin's fault end the process with a message. This is for programs in which it would
/// otherwise unwind into ns-3.
pub fn exit_on_fault(prefix: &'static str, status: u8) {
    EXIT.get_or_init(|| (prefix, status));
}

/// No result can be trusted after a plugin has failed, so its caller does not go on.
#[cold]
pub fn fault(name: &str, cause: &str) -> ! {
    let message = format!("plugin `{name}`: {cause}");
    let Some((prefix, status)) = EXIT.get() else {
        std::panic::resume_unwind(Box::new(Fault(message)))
    };
    let _ = writeln!(std::io::stderr(), "{prefix}: {message}");
    // NFD's objects do not survive being torn down in the middle of an event.
    unsafe { fflush(std::ptr::null_mut()) };
    _exit((*status).into())
}

/// The same for a plugin that does not return after its mistake, where that ends the process.
#[cold]
pub fn fault_if_fatal(name: &str, cause: &str) {
    if EXIT.get().is_some() {
        fault(name, cause);
    }
}

/// What a plugin passed to `fail`.
pub unsafe fn complaint(message: *const c_char) -> String {
    match message.is_null() {
        true => "it failed, and did not say why".into(),
        false => unsafe { CStr::from_ptr(message) }.to_string_lossy().into(),
    }
}

/// A plugin's callbacks, or its state. The header requires that both can be used from any thread,
/// each state from one at a time.
#[derive(Clone, Copy)]
pub struct AnyThread<T>(pub T);

unsafe impl<T> Send for AnyThread<T> {}
unsafe impl<T> Sync for AnyThread<T> {}
