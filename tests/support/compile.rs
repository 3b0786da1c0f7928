//! Installs the C library, and compiles C, C++ and Rust against it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::OnceLock;

use crate::support::{in_project, succeeded};

pub const WARNINGS: &str = "-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror";

/// A folder of this test program's own, with nothing left from an earlier run.
pub fn scratch() -> &'static Path {
    static FOLDER: OnceLock<PathBuf> = OnceLock::new();
    FOLDER.get_or_init(|| {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(env!("CARGO_CRATE_NAME"));
        let _ = fs::remove_dir_all(&folder);
        fs::create_dir_all(&folder).unwrap();
        folder
    })
}

/// Where the library is installed. It was put elsewhere and moved, as a package's files are.
pub fn prefix() -> &'static Path {
    static PREFIX: OnceLock<PathBuf> = OnceLock::new();
    PREFIX.get_or_init(|| {
        let mut make = Command::new("make");
        make.arg("-C").arg(in_project("")).args(["install-library", "PREFIX=/opt/rc"]);
        succeeded(&make.env("DESTDIR", scratch().join("stage")).output().unwrap());
        fs::rename(scratch().join("stage/opt/rc"), scratch().join("prefix")).unwrap();
        scratch().join("prefix")
    })
}

/// Compiles a C or C++ file of the project. `flags` go last.
pub fn compile<S: AsRef<std::ffi::OsStr>>(
    source: &str,
    name: &str,
    flags: impl IntoIterator<Item = S>,
) -> PathBuf {
    let (variable, usual, standard) = match source.ends_with(".c") {
        true => ("CC", "cc", "-std=c99"),
        false => ("CXX", "c++", "-std=c++17"),
    };
    let compiler = std::env::var(variable).unwrap_or(usual.into());
    let mut words = compiler.split_whitespace().chain([standard]).chain(WARNINGS.split(' '));
    let (mut command, output) = (Command::new(words.next().unwrap()), scratch().join(name));
    command.args(words).arg(in_project(source)).arg("-o").arg(&output).args(flags);
    succeeded(&command.output().unwrap());
    output
}

/// A plugin from a C, C++ or Rust file. Each name is built once.
pub fn plugin(source: &str, name: &str, flags: &[&str]) -> String {
    let (name, output) = (format!("{name}.so"), scratch().join(name).with_extension("so"));
    let lock = File::create(output.with_extension("lock")).unwrap();
    lock.lock().unwrap();
    if !output.exists() && source.ends_with(".rs") {
        prefix();
        let built = in_project("target/library/release");
        let mut rustc = Command::new("rustc");
        rustc.args(["--edition=2024", "--crate-type=cdylib", "-Dwarnings", "-o"]).arg(&output);
        rustc.arg(format!("--extern=roadcache={}", built.join("libroadcache.rlib").display()));
        rustc.arg("-L").arg(built.join("deps")).arg(in_project(source));
        succeeded(&rustc.output().unwrap());
    } else if !output.exists() {
        let include = format!("-I{}", in_project("include").display());
        compile(source, &name, ["-shared", "-fPIC", &include].iter().chain(flags));
    }
    output.display().to_string()
}

pub fn fixture(file: &str) -> String {
    plugin(&format!("tests/fixtures/plugins/{file}"), &file.replace('.', "-"), &[])
}

pub fn example(file: &str) -> String {
    plugin(&format!("examples/{file}"), &file.replace('.', "-"), &[])
}
