//! The version, and the policies that there are.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::ffi::{CString, c_char};
use std::ptr;
use std::sync::atomic::{AtomicPtr, Ordering};
use std::sync::{Mutex, PoisonError};

use super::callbacks::ROADCACHE_ABI_VERSION;
use super::input::{Out, name, text};
use super::status::{c_string, call, roadcache_status};
use crate::model::Error;
use crate::model::parameter::{About, Origin, Parameter};
use crate::policy::Policy;
use crate::policy::registry;

/// One `key=value` that a policy's text may set. No text is NULL.
#[repr(C)]
pub struct roadcache_setting {
    pub size: usize,
    pub name: *const c_char,
    pub summary: *const c_char,
    /// Empty for a pure number.
    pub unit: *const c_char,
    /// As a policy's text would give it.
    pub default_value: *const c_char,
    /// What it may be, in words.
    pub values: *const c_char,
    /// Who chose the default: `paper`, `ours` or `plugin`.
    pub origin: *const c_char,
}

/// A scheme or a replacement. No text is NULL.
#[repr(C)]
pub struct roadcache_about {
    pub size: usize,
    pub name: *const c_char,
    pub summary: *const c_char,
    pub citation: *const c_char,
    /// The replacement that a scheme's bare name gets. Empty for a replacement.
    pub replacement: *const c_char,
    pub settings: *const *const roadcache_setting,
    pub setting_count: usize,
}

/// Major, minor and patch, with dots between. It is lent for ever.
#[unsafe(no_mangle)]
pub extern "C" fn roadcache_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// The library's `ROADCACHE_ABI_VERSION`.
#[unsafe(no_mangle)]
pub extern "C" fn roadcache_abi_version() -> u32 {
    ROADCACHE_ABI_VERSION
}

/// The schemes, those of plugins last, and NULL past the end. Each is lent for ever.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_registry_scheme(
    index: usize,
    about: *mut *const roadcache_about,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(about, "about") }?;
        out.put(
            registry::schemes()
                .get(index)
                .map_or(ptr::null(), |it| lend(&it.about, it.replacement)),
        );
        Ok(())
    })
}

/// The same for the replacements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_registry_replacement(
    index: usize,
    about: *mut *const roadcache_about,
) -> roadcache_status {
    call(|| {
        let out = unsafe { Out::required(about, "about") }?;
        out.put(registry::replacements().get(index).map_or(ptr::null(), |it| lend(&it.about, "")));
        Ok(())
    })
}

/// Checks a policy's text, `SCHEME[+REPLACEMENT][:key=value]...`, and spells out its defaults, as
/// in `prob+lru:p=0.5`. `resolved` is lent until this thread's next call of this function.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_policy_resolve(
    policy: *const c_char,
    resolved: *mut *const c_char,
) -> roadcache_status {
    thread_local! {
        static RESOLVED: RefCell<CString> = RefCell::default();
    }
    call(|| {
        let out = unsafe { Out::required(resolved, "resolved") }?;
        let policy: Policy = unsafe { text(policy, "policy") }?.parse().map_err(Error::from)?;
        RESOLVED.set(c_string(&policy.resolved()));
        out.put(RESOLVED.with_borrow(|it| it.as_ptr()));
        Ok(())
    })
}

/// The key by which Agents and plugins know a name. A name is components after slashes, with no
/// escapes, in up to 4,096 bytes: `/road/7`. A last component such as `seg=2` is a segment number.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn roadcache_name_key(
    name: *const c_char,
    key: *mut u64,
) -> roadcache_status {
    call(|| {
        unsafe { Out::required(key, "key")?.put(self::name(name, "name")?.key().0) };
        Ok(())
    })
}

/// Each entry is made once, and kept as long as the registry keeps what it describes.
fn lend(about: &About, replacement: &str) -> *const roadcache_about {
    static MADE: Mutex<BTreeMap<&str, AtomicPtr<roadcache_about>>> = Mutex::new(BTreeMap::new());
    let mut made = MADE.lock().unwrap_or_else(PoisonError::into_inner);
    let entry = made.entry(about.name).or_insert_with(|| {
        let settings: Box<[_]> = about.parameters.iter().map(setting).collect();
        AtomicPtr::new(Box::into_raw(Box::new(roadcache_about {
            size: size_of::<roadcache_about>(),
            name: keep(about.name),
            summary: keep(about.summary),
            citation: keep(about.citation),
            replacement: keep(replacement),
            settings: Box::leak(settings).as_ptr(),
            setting_count: about.parameters.len(),
        })))
    });
    entry.load(Ordering::Relaxed)
}

fn setting(parameter: &Parameter) -> *const roadcache_setting {
    Box::into_raw(Box::new(roadcache_setting {
        size: size_of::<roadcache_setting>(),
        name: keep(parameter.name),
        summary: keep(parameter.summary),
        unit: keep(parameter.unit),
        default_value: keep(&parameter.default.to_string()),
        values: keep(&parameter.domain.to_string()),
        origin: keep(match parameter.origin {
            Origin::Paper => "paper",
            Origin::Ours => "ours",
            Origin::Plugin => "plugin",
        }),
    }))
}

fn keep(text: &str) -> *const c_char {
    c_string(text).into_raw()
}
