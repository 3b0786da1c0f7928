//! Runs SUMO's programs, and reads a `.sumocfg` by simulating it.

use std::env;
use std::io::{self, Read, Seek};
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use super::xml::{Piece, attributes, for_each_piece};
use super::{Trace, fcd};
use crate::input::InputError;

/// What the outermost element of a configuration may be.
pub const ROOTS: [&str; 2] = ["configuration", "sumoConfiguration"];
const RECORDING: &str = "roadcache-fcd.xml";
/// About the limit on positions. A configuration with no `end` may never stop.
const MAX_RECORDING_BYTES: u64 = 8 << 30;
const MAX_STEPS: f64 = 1e8;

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
        let text = self.output(Command::new(&self.0).arg("--version"), || Ok(()))?;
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
        let has_room = || match folder.join(RECORDING).metadata() {
            Ok(file) if file.len() > MAX_RECORDING_BYTES => Err(io::Error::other(
                "its positions passed the limit of 8 GiB; set an earlier `end`",
            )),
            _ => Ok(()),
        };
        self.output(&mut command, has_room).map(drop)
    }

    /// Simulates in `folder` and returns where the vehicles were.
    pub fn simulate(&self, folder: &Path, options: &[(&str, &str)]) -> Result<Trace, String> {
        let recording = [
            ("fcd-output", RECORDING),
            ("fcd-output.geo", "false"),
            ("fcd-output.attributes", "x,y,speed"),
            ("xml-validation.routes", "never"),
            ("no-step-log", "true"),
        ];
        self.run(folder, &[options, &recording].concat())?;
        fcd::read(&folder.join(RECORDING))
            .map_err(|error| format!("in SUMO's output, {}", error.cause))
    }

    /// What the program printed. It is stopped as soon as `may_go_on` fails.
    fn output(
        &self,
        command: &mut Command,
        may_go_on: impl Fn() -> io::Result<()>,
    ) -> Result<String, String> {
        let name = self.0.display();
        let mut run = || {
            let (out, err) = (tempfile::tempfile()?, tempfile::tempfile()?);
            command.stdin(Stdio::null()).stdout(out.try_clone()?).stderr(err.try_clone()?);
            let mut child = command.spawn()?;
            let status = loop {
                match may_go_on().and_then(|()| child.try_wait()) {
                    Ok(Some(status)) => break status,
                    Ok(None) => std::thread::sleep(Duration::from_millis(5)),
                    Err(error) => return child.kill().and_then(|()| child.wait()).and(Err(error)),
                }
            };
            let (mut file, mut said) = (if status.success() { out } else { err }, Vec::new());
            file.rewind().and_then(|()| file.take(64 << 10).read_to_end(&mut said))?;
            Ok((status, String::from_utf8_lossy(&said).into_owned()))
        };
        let (status, said) = run().map_err(|error| format!("{name} did not finish: {error}"))?;
        if !status.success() {
            let said: Vec<_> = said.lines().take(10).collect();
            return Err(format!("{name} failed ({status}): {}", said.join("\n")));
        }
        Ok(said)
    }
}

pub fn read(path: &Path) -> Result<Trace, InputError> {
    check_steps(path)?;
    simulate(path).map_err(|cause| InputError::new(path, cause))
}

/// SUMO steps on to `end` even when no vehicle is left.
fn check_steps(configuration: &Path) -> Result<(), InputError> {
    let mut times_s = [("begin", 0.0), ("end", -1.0), ("step-length", 1.0)];
    for_each_piece(configuration, |piece| {
        if let Piece::Tag(tag) = piece
            && let Some(time) = times_s.iter_mut().find(|it| it.0.as_bytes() == tag.name().0)
        {
            // What we cannot read, such as a variable, is left to SUMO.
            time.1 = fcd::seconds(&attributes(tag, ["value"])?[0]).unwrap_or(time.1);
        }
        Ok(ControlFlow::Continue(()))
    })?;
    let [begin_s, end_s, step_s] = times_s.map(|(_, time_s)| time_s);
    let steps = (end_s - begin_s) / step_s;
    if steps > MAX_STEPS {
        let cause = format!("`end` is {steps:.1e} steps away, and the limit is {MAX_STEPS:e}");
        return Err(InputError::new(configuration, cause));
    }
    Ok(())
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
