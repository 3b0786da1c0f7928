//! `--slurm`, on a real Slurm of one node that allows arrays of three.

use std::os::unix::fs::MetadataExt;
use std::process::Command;

use crate::support::{self, in_project, text};
use crate::{Desk, SWEEP, assert_says, is_installed};

/// The first command is killed once it has submitted, and the second gathers its job.
const STORY: &str = r#"
"$0" sweep sweep.toml --slurm --out "$1" 2>first.log &
until grep -q Submitted first.log; do kill -0 $! || { cat first.log >&2; exit 1; }; sleep 0.05; done
kill -KILL $!
SQUEUE_STATES=failed "$0" sweep sweep.toml --slurm --out "$1" || exit
sed -i 's/runs = 2/runs = 3/' sweep.toml
"$0" sweep sweep.toml --slurm --jobs 2 --confirm 1 --out "$1" >&2 || exit
"$0" sweep script.toml --slurm --out scripted || exit
squeue --states=all --array --noheader --format='%K %T'
"#;

#[test]
fn a_job_array_gives_the_rows_of_a_local_sweep() {
    let is_root = std::fs::metadata("/proc/self").unwrap().uid() == 0;
    let can_isolate = || {
        Command::new("unshare").args(["--net", "--pid", "--fork", "--mount-proc", "true"]).status()
    };
    if !is_root
        || !["slurmctld", "munged", "ip"].into_iter().all(is_installed)
        || !can_isolate().is_ok_and(|it| it.success())
    {
        return support::skip(
            "it needs root, namespaces, and Debian's slurm-wlm, munge and iproute2",
        );
    }
    let desk = Desk::new(SWEEP);
    desk.write("script.toml", "script = './mock'\npolicies = ['lce']");
    crate::script::write_mock(&desk, "echo made >result.txt");
    let out = "a %j 'b' $(touch planted) `touch planted`";
    let output = Command::new(in_project("tests/fixtures/slurm/one-node"))
        .current_dir(desk.path(""))
        .arg(desk.path("state"))
        .args(["sh", "-c", STORY, env!("CARGO_BIN_EXE_roadcache"), out])
        .output()
        .unwrap();
    let mut tasks: Vec<_> = support::succeeded(&output).lines().map(str::to_owned).collect();
    tasks.sort();
    assert_eq!(
        tasks,
        ["0", "0", "1", "1", "2", "2", "N/A"].map(|index| format!("{index} COMPLETED"))
    );
    assert_says(&text(&output.stderr), "Waiting for the Slurm job");
    assert_says(&text(&output.stderr), "16 runs: 8 saved, 8 to make");
    desk.succeed("sweep sweep.toml --confirm 1 --out local");
    assert_eq!(desk.rows(out), desk.rows("local"));
    let outputs = &desk.rows("scripted")[0]["outputs"];
    assert_eq!(desk.read(&format!("scripted/{outputs}/result.txt")), "made\n");
    assert!(!desk.path("planted").exists() && !desk.path(out).join("slurm/planted").exists());
}

#[test]
fn without_slurm_the_error_says_what_is_missing() {
    let desk = Desk::new(SWEEP);
    let output =
        desk.command("sweep sweep.toml --slurm --out out").env("PATH", "").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    assert_says(&text(&output.stderr), "--slurm needs Slurm's `squeue` on PATH");
}
