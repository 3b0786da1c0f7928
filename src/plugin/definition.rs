//! Checks what a plugin defines, and adds it to the registry.

use std::ffi::c_char;

use super::fault::AnyThread;
use super::replacement::PluginReplacement;
use super::scheme::{self, PluginScheme};
use crate::capi::callbacks::{ROADCACHE_ABI_VERSION, roadcache_parameter, roadcache_replacement};
use crate::capi::input::{array, check_pointer, sized, text, text_or};
use crate::capi::scheme::{roadcache_plugin, roadcache_scheme};
use crate::capi::status::Failure;
use crate::model::Error;
use crate::policy::registry::{self, Description, NewParameter, NewReplacement, NewScheme, Plugin};

const MOST_PARAMETERS: usize = 256;
const MOST_FIGURES: usize = 256;

/// # Safety
/// `plugin` is NULL or as the header describes it.
pub unsafe fn register(plugin: *const roadcache_plugin, file: Option<Plugin>) -> Result<(), Error> {
    let subject = file.as_ref().map_or(String::new(), |it| format!(" {}", it.path.display()));
    unsafe { read(plugin) }
        .map_err(|failure| failure.message)
        .and_then(|(scheme, replacement)| registry::add(file, scheme, replacement))
        .map_err(|cause| Error::BadPlugin(format!("plugin{subject}: {cause}")))
}

unsafe fn read(
    plugin: *const roadcache_plugin,
) -> Result<(Option<NewScheme>, Option<NewReplacement>), Failure> {
    check_pointer(plugin, "plugin")?;
    // Nothing else can be read in a plugin of another version.
    let version = unsafe { (&raw const (*plugin).abi_version).read() };
    if version != ROADCACHE_ABI_VERSION {
        return Err(Failure::invalid(format!(
            "it is for ABI version {version}, and this roadcache has version \
             {ROADCACHE_ABI_VERSION}; compile it against this roadcache's header"
        )));
    }
    let roadcache_plugin { scheme, replacement, .. } = unsafe { sized(plugin, "plugin") }?;
    let replacement =
        (!replacement.is_null()).then(|| unsafe { read_replacement(replacement) }).transpose()?;
    let usual = replacement.as_ref().map_or("lru", |it| &it.description.name);
    let scheme = (!scheme.is_null()).then(|| unsafe { read_scheme(scheme, usual) }).transpose()?;
    Ok((scheme, replacement))
}

unsafe fn read_scheme(scheme: *const roadcache_scheme, usual: &str) -> Result<NewScheme, Failure> {
    let mut it = unsafe { sized(scheme, "scheme") }?;
    it.needs_positions |= it.abilities().beacons;
    it.admit.ok_or_else(|| Failure::null("admit"))?;
    let texts = [it.name, it.summary, it.citation];
    let figures = unsafe { array(it.figures, it.figure_count, MOST_FIGURES, "figures") }?;
    let figures = figures.iter().map(|name| unsafe { text(*name, "a figure") }.map(String::from));
    let callbacks = AnyThread(it);
    Ok(NewScheme {
        figures: figures.collect::<Result<_, _>>()?,
        abilities: it.abilities(),
        protect_own: Box::new(move |name, values| scheme::protect_own(name, &callbacks, values)),
        description: unsafe { describe(texts, it.parameters, it.parameter_count) }?,
        replacement: unsafe { text_or(it.replacement, usual, "replacement") }?.into(),
        needs_positions: it.needs_positions,
        build: Box::new(move |entry, node| Box::new(PluginScheme::new(entry, callbacks, node))),
    })
}

unsafe fn read_replacement(
    replacement: *const roadcache_replacement,
) -> Result<NewReplacement, Failure> {
    let it = unsafe { sized(replacement, "replacement") }?;
    it.victim.ok_or_else(|| Failure::null("victim"))?;
    let texts = [it.name, it.summary, it.citation];
    let callbacks = AnyThread(it);
    Ok(NewReplacement {
        description: unsafe { describe(texts, it.parameters, it.parameter_count) }?,
        build: Box::new(move |name, values, capacity, random| {
            Box::new(PluginReplacement::new(name, callbacks, values, capacity, random))
        }),
    })
}

unsafe fn describe(
    [name, summary, citation]: [*const c_char; 3],
    parameters: *const roadcache_parameter,
    count: usize,
) -> Result<Description, Failure> {
    let parameter = |it: &roadcache_parameter| {
        Ok(NewParameter {
            name: unsafe { text(it.name, "a parameter's name") }?.into(),
            summary: unsafe { text_or(it.summary, "", "a parameter's summary") }?.into(),
            default: it.default_value,
            range: (it.min, it.max),
        })
    };
    let parameters = unsafe { array(parameters, count, MOST_PARAMETERS, "parameters") }?;
    Ok(Description {
        name: unsafe { text(name, "name") }?.into(),
        summary: unsafe { text_or(summary, "", "summary") }?.into(),
        citation: unsafe { text_or(citation, "", "citation") }?.into(),
        parameters: parameters.iter().map(parameter).collect::<Result<_, Failure>>()?,
    })
}
