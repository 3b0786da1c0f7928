//! Plugins in Python.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::plugins::{assert_fails, hosts, nameless, on_road};
use crate::support::compile::scratch;
use crate::support::{in_project, parse, roadcache, succeeded, text};

const RUN: &str = "run highway --host native --json --set duration=2 --set mobility.vehicles=4";

/// A plugin named `mine`, whose `admit` has this body on line 6.
fn written(name: &str, body: &str) -> String {
    let path = scratch().join(format!("{name}.py"));
    let head =
        "from roadcache import *\nclass Mine(Scheme):\n    NAME = 'mine'\n    COOPERATES = True";
    fs::write(&path, format!("{head}\n    def admit(self, node, data):\n        {body}\n"))
        .unwrap();
    path.display().to_string()
}

fn run(file: &str) -> Output {
    roadcache(&format!("{RUN} --plugin {file} --cs-policy mine,lce"))
}

#[test]
fn lcd_and_lru_in_python_give_the_built_in_record() {
    let twins = in_project("tests/fixtures/plugins/twins.py").display().to_string();
    for host in hosts() {
        let runs = parse(&on_road(&host, "lcd,lcd-py", &[&twins], host.repeatable()));
        assert_eq!(nameless(&runs[0]), nameless(&runs[1]));
        assert_eq!(runs[1]["policy_resolved"], "lcd-py+lru-py");
    }
}

#[test]
fn an_exception_ends_that_run_with_its_traceback() {
    let file = written("raises", "return {}['absent']");
    let output = run(&file);
    assert_fails(&output, 1, "plugin `mine`: KeyError: 'absent' (in `admit` of node ");
    assert_fails(&output, 1, &format!("File \"{file}\", line 6, in admit"));
    assert_eq!(text(&output.stdout).lines().count(), 1);
}

#[test]
fn a_mistake_ends_the_run_even_if_it_is_caught_or_never_ends() {
    for (body, words) in [
        ("node.send(4000, b'')", "it sent a message to node 4000, an unknown neighbour"),
        ("node.send(-1, b'')", "ValueError: a node's id is -1"),
        ("node.send(BROADCAST, 5)", "TypeError"),
        ("pass", "it returned None, and must return True or False"),
        ("raise SystemExit(0)", "SystemExit"),
        ("while True: node.send(BROADCAST, b'')", "line 6, in admit"),
        (
            "while True:\n            try: node.send(BROADCAST, b'')\n            except Mistake: pass",
            "it floods",
        ),
        (
            "return vars(Mine).get('first', node).holds(1) or not setattr(Mine, 'first', node)",
            "only within its own hooks",
        ),
    ] {
        assert_fails(&run(&written("mistaken", body)), 1, words);
    }
}

#[test]
fn a_file_that_cannot_be_used_is_bad_input_with_its_cause() {
    for (body, words) in [
        ("return (", "SyntaxError"),
        ("pass\nimport no_such_module", "ModuleNotFoundError: No module named 'no_such_module'"),
        ("pass\ndel Mine.NAME", "it has no class with a NAME"),
        ("pass\ndel Mine.admit", "`admit` is NULL"),
        ("pass\nclass Other(Mine): NAME = 'other'", "this has Mine and Other"),
        ("pass\n    def on_intrest(self): pass", "did you mean `on_interest`?"),
    ] {
        assert_fails(&run(&written("unusable", body)), 2, words);
    }
}

fn under(python: &Path, arguments: &str) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_roadcache"));
    command.env("ROADCACHE_PYTHON", python).args(arguments.split_whitespace()).output().unwrap()
}

#[test]
fn python_is_needed_only_for_such_a_plugin() {
    let (absent, file) = (Path::new("/no/python"), written("plain", "return True"));
    succeeded(&under(absent, &format!("{RUN} --cs-policy lce")));
    assert_fails(&under(absent, &format!("list --plugin {file}")), 2, "`/no/python` cannot run it");
    let needs = Command::new("ldd").arg(env!("CARGO_BIN_EXE_roadcache")).output().unwrap();
    assert!(!succeeded(&needs).contains("libpython"));
}

#[test]
fn it_imports_from_a_virtual_environment_prints_aside_and_repeats() {
    let venv = scratch().join("venv");
    succeeded(
        &Command::new("python3").args(["-m", "venv", "--without-pip"]).arg(&venv).output().unwrap(),
    );
    let lib = fs::read_dir(venv.join("lib")).unwrap().next().unwrap().unwrap().path();
    fs::write(lib.join("site-packages/only_here.py"), "SALT = 'salt'\n").unwrap();
    let body =
        "import only_here; print('chatter'); return hash(only_here.SALT + data.name) % 2 == 0";
    let arguments = format!("{RUN} --cs-policy mine --plugin {}", written("imports", body));
    let [first, second] = [(); 2].map(|()| parse(&under(&venv.join("bin/python"), &arguments)));
    assert_eq!(nameless(&first[0]), nameless(&second[0]));
    assert_fails(&roadcache(&arguments), 1, "No module named 'only_here'");
}
