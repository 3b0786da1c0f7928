//! Runs SUMO's programs, and reads a `.sumocfg` by simulating it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::{Trace, fcd};
use crate::input::InputError;

/// One of SUMO's programs, from `SUMO_HOME` or else from `PATH`.
pub struct Program(PathBuf);

impl Program {
    pub fn find(name: &str) -> Result<Self, String> {
        let home = env::var_os("SUMO_HOME").map(|home| Path::new(&home).join("bin"));
        let path = env::var_os("PATH").unwrap_or_default();
        let folders = home.into_iter().chain(env::split_paths(&path));
        let found = folders.map(|folder| folder.join(name)).find(|program| program.is_file());
        found.and_then(|program| std::path::absolute(program).ok()).map(Self).ok_or_else(|| {
            format!(
                "SUMO is needed, and `{name}` is neither on PATH nor under SUMO_HOME; install it \
                 with `apt install sumo sumo-tools`, or without root `pip install eclipse-sumo`"
            )
        })
    }

    pub fn version(&self) -> Result<String, String> {
        let text = self.output(Command::new(&self.0).arg("--version"))?;
        Ok(text.lines().next().unwrap_or_default().to_owned())
    }

    /// Runs the program in `folder`. Validation is off, since it may fetch schemas from the web.
    pub fn run(&self, folder: &Path, options: &[(&str, &str)]) -> Result<(), String> {
        let mut command = Command::new(&self.0);
        command.current_dir(folder);
        let quiet =
            [("xml-validation", "never"), ("xml-validation.net", "never"), ("no-warnings", "true")];
        for (name, value) in quiet.iter().chain(options) {
            command.arg(format!("--{name}")).arg(value);
        }
        self.output(&mut command).map(drop)
    }

    /// Simulates in `folder` and returns where the vehicles were.
    pub fn simulate(&self, folder: &Path, options: &[(&str, &str)]) -> Result<Trace, String> {
        let recording = [
            ("fcd-output", "roadcache-fcd.xml"),
            ("fcd-output.geo", "false"),
            ("fcd-output.attributes", "x,y,speed"),
            ("xml-validation.routes", "never"),
            ("no-step-log", "true"),
        ];
        self.run(folder, &[options, &recording].concat())?;
        fcd::read(&folder.join("roadcache-fcd.xml"))
            .map_err(|error| format!("in SUMO's output, {}", error.cause))
    }

    fn output(&self, command: &mut Command) -> Result<String, String> {
        let name = self.0.display();
        let output = command.stdin(Stdio::null()).output();
        let output = output.map_err(|error| format!("{name} cannot be started: {error}"))?;
        if !output.status.success() {
            let said = String::from_utf8_lossy(&output.stderr);
            let said: Vec<_> = said.lines().take(10).collect();
            return Err(format!("{name} failed ({}): {}", output.status, said.join("\n")));
        }
        Ok(String::from_utf8_lossy(&output.stdout).into_owned())
    }
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    simulate(path).map_err(|cause| InputError::new(path, cause))
}

fn simulate(configuration: &Path) -> Result<Trace, String> {
    let sumo = Program::find("sumo")?;
    let folder = tempfile::tempdir().map_err(|error| format!("no temporary folder: {error}"))?;
    let absolute = |path| match std::path::absolute(path) {
        Ok(path) => Ok(path.to_string_lossy().into_owned()),
        Err(error) => Err(error.to_string()),
    };
    // A configuration and its detectors name outputs of their own, beside the user's files. SUMO
    // puts the prefix between each one's folder and its name, so climbing to the root from there
    // sends them all to our folder.
    let prefix = format!("{}..{}/", "../".repeat(63), absolute(folder.path())?);
    let options = [
        ("configuration-file", &*absolute(configuration)?),
        ("output-prefix", &prefix),
        ("random", "false"),
        // With a port, SUMO would wait for a TraCI client for ever.
        ("remote-port", "0"),
    ];
    let trace = sumo.simulate(folder.path(), &options)?;
    Ok(Trace { format: "sumocfg", facts: vec![("sumo", sumo.version()?.into())], ..trace })
}
