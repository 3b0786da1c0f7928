//! `roadcache list`.

use std::io::{Write, stdout};

use roadcache::model::parameter::{About, Origin, Parameter};
use roadcache::policy::registry;
use roadcache::scenario::{BUILTINS, Scenario};
use serde_json::{Value, json};

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object for each entry
    #[arg(long)]
    json: bool,
}

pub fn policy_help() -> String {
    let schemes: Vec<_> = registry::schemes().iter().map(|it| it.about.name).collect();
    let replacements: Vec<_> = registry::replacements().iter().map(|it| it.about.name).collect();
    format!(
        "The policies to compare, each SCHEME[+REPLACEMENT][:key=value]...\n\n\
         Schemes: {}\nReplacements: {}\n`roadcache list` gives their parameters.",
        schemes.join(", "),
        replacements.join(", ")
    )
}

pub fn execute(args: &Args) -> anyhow::Result<()> {
    let mut out = stdout().lock();
    if args.json {
        return entries()?.iter().try_for_each(|entry| Ok(writeln!(out, "{entry}")?));
    }
    writeln!(out, "Schemes, each with the replacement that its bare name gets")?;
    for scheme in registry::schemes() {
        describe(&mut out, &scheme.about, &format!(" [{}]", scheme.replacement))?;
    }
    writeln!(out, "\nReplacements")?;
    for replacement in registry::replacements() {
        describe(&mut out, &replacement.about, "")?;
    }
    writeln!(out, "\nScenarios; `roadcache show NAME` gives their keys")?;
    BUILTINS.iter().try_for_each(|it| Ok(writeln!(out, "  {:<18} {}", it.name, it.summary())?))
}

fn describe(out: &mut impl Write, about: &About, suffix: &str) -> std::io::Result<()> {
    writeln!(out, "  {:<10} {}{suffix}", about.name, about.summary)?;
    if !about.citation.is_empty() {
        writeln!(out, "{:13}{}", "", about.citation)?;
    }
    if let Some(plugin) = registry::plugin_of(about.name) {
        writeln!(out, "{:13}from {}", "", plugin.path.display())?;
    }
    about.parameters.iter().try_for_each(
        |Parameter { name, default, unit, origin, summary, .. }| {
            let setting = format!(":{name}={default} {unit}");
            let origin = match origin {
                Origin::Paper => "the paper's",
                Origin::Ours => "ours",
                Origin::Plugin => "the plugin's",
            };
            writeln!(out, "{:13}{setting:<24} {summary} ({origin})", "")
        },
    )
}

fn entries() -> anyhow::Result<Vec<Value>> {
    let entry = |kind: &str, about: &About| {
        let parameters: Vec<Value> = (about.parameters.iter())
            .map(|it| {
                json!({
                    "name": it.name, "default": it.default, "unit": it.unit,
                    "origin": it.origin, "values": it.domain.to_string(), "summary": it.summary,
                })
            })
            .collect();
        let About { name, summary, citation, .. } = about;
        let mut entry = json!({ "kind": kind, "name": name, "summary": summary, "citation": citation, "parameters": parameters });
        if let Some(plugin) = registry::plugin_of(name) {
            entry["plugin"] = json!(plugin);
        }
        entry
    };
    let mut entries = Vec::new();
    for scheme in registry::schemes() {
        let mut entry = entry("scheme", &scheme.about);
        entry["replacement"] = scheme.replacement.into();
        entries.push(entry);
    }
    entries.extend(registry::replacements().iter().map(|it| entry("replacement", &it.about)));
    for builtin in BUILTINS {
        let (name, scenario) = (builtin.name, Scenario::load(builtin.name)?);
        entries.push(json!({ "kind": "scenario", "name": name, "summary": builtin.summary(), "keys": scenario.values() }));
    }
    Ok(entries)
}
