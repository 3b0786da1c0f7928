//! The `roadcache` command.

mod bound;
mod common;
mod completions;
mod list;
mod replay;
mod report;
mod reproduce;
mod run;
mod show;
mod sweep;
mod trace;

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
use roadcache::experiment::results::Folder;
use roadcache::experiment::slurm;
use roadcache::input::InputError;
use roadcache::scenario::ScenarioError;

/// Caching schemes for vehicular named data networks, run inside ns-3 or on a fast radio model of our own.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Load a shared library or a Python file (.py) that adds a scheme or a replacement policy; may be repeated
    #[arg(long, global = true, value_name = "FILE")]
    plugin: Vec<PathBuf>,
}

#[derive(Subcommand)]
enum Command {
    /// Compare policies on a scenario, or in your own ndnSIM script
    Run(run::Args),
    /// Run a grid of scenario keys and policies; the same command resumes it
    Sweep(sweep::Args),
    /// Run a paper's figures and judge its claims
    Reproduce(reproduce::Args),
    /// Work out what no policy can beat on a scenario's motion and demand
    Bound(bound::Args),
    /// Write a result folder's report again from its records
    Report(report::Args),
    /// List the policies and scenarios
    List(list::Args),
    /// Print a scenario as TOML to edit
    Show(show::Args),
    /// Replay a list of names through one store
    Replay(replay::Args),
    /// Inspect or convert a movement file
    Trace(trace::Args),
    /// Print a script that completes these commands in a shell
    Completions(completions::Args),
    /// One task of a Slurm job, for `--slurm` to start
    #[command(hide = true)]
    Task { folder: PathBuf },
    /// One run, for `run` to start
    #[command(hide = true)]
    Worker,
}

/// Input that the user must correct. The command exits with status 2.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct BadInput(String);

/// The values of `--plugin`. They are needed before clap runs, which parses policies and lists them
/// in its help. Whatever is wrong with the flag is left for clap to report.
fn plugin_files() -> Vec<PathBuf> {
    let words: Vec<_> = std::env::args_os().skip(1).take_while(|word| word != "--").collect();
    let words: Vec<&[u8]> = words.iter().map(|word| word.as_bytes()).collect();
    let file = |at: usize| match words[at] {
        b"--plugin" => words.get(at + 1).copied().filter(|next| !next.starts_with(b"-")),
        word => word.strip_prefix(b"--plugin="),
    };
    let files = (0..words.len()).filter_map(file).filter(|file| !file.is_empty());
    files.map(|file| std::ffi::OsStr::from_bytes(file).into()).collect()
}

fn execute() -> anyhow::Result<()> {
    roadcache::plugin::exit_on_fault("error", 1);
    for file in plugin_files() {
        roadcache::plugin::load(&file).map_err(|error| BadInput(error.to_string()))?;
    }
    match Cli::parse().command {
        Command::Run(args) => run::execute(&args),
        Command::Sweep(args) => sweep::execute(&args),
        Command::Reproduce(args) => reproduce::execute(&args),
        Command::Bound(args) => bound::execute(&args),
        Command::Report(args) => report::execute(&args),
        Command::Completions(args) => completions::execute(&args),
        Command::Task { folder } => slurm::task(&Folder::new(&folder)),
        Command::List(args) => list::execute(&args),
        Command::Show(args) => show::execute(&args),
        Command::Worker => roadcache::experiment::serve(),
        Command::Replay(args) => replay::execute(&args),
        Command::Trace(args) => trace::execute(&args),
    }
}

fn main() -> ExitCode {
    let Err(error) = execute() else { return ExitCode::SUCCESS };
    let kind = error.downcast_ref::<std::io::Error>().map(std::io::Error::kind);
    if kind == Some(std::io::ErrorKind::BrokenPipe) {
        return ExitCode::SUCCESS;
    }
    eprintln!("error: {error:#}");
    let is_bad_scenario = error.downcast_ref().is_some_and(ScenarioError::is_bad_input);
    ExitCode::from(if is_bad_scenario || error.is::<BadInput>() || error.is::<InputError>() {
        2
    } else {
        1
    })
}
