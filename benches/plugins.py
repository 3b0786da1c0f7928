"""A plugin against the same rule built in, on host `native`. Times are the least CPU time of five.

Each pair must give one record, or the ratio would compare two different runs.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from run import BINARY, TARGET, cost

ROOT = TARGET.parent
FIXTURES = ROOT / "tests/fixtures/plugins"
SETS = ["mobility.vehicles=120", "duration=120"]
ROUNDS = 5
#: The built-in policy, the plugin's, and its source.
PAIRS = [
    ("lcd", "lcd-again", "lcd.c"),
    ("probcache", "probcache-again+lru", "twins.cpp"),
    ("cscoc", "cscoc-again", "cscoc.rs"),
    ("lcd", "lcd-py+lru", "twins.py"),
]


def build(source: Path, folder: Path) -> Path:
    """With the library of `scripts/library`, for one in Rust."""
    library = TARGET / "library/release"
    shared = ["-O2", "-shared", "-fPIC", f"-I{ROOT}/include"]
    rust = ["-Copt-level=3", "--edition=2024", "--crate-type=cdylib", f"-L{library}/deps"]
    compilers = {
        ".c": ["cc", *shared],
        ".cpp": ["c++", "-std=c++17", *shared],
        ".rs": ["rustc", *rust, f"--extern=roadcache={library}/libroadcache.rlib"],
    }
    if source.suffix not in compilers:
        return source
    plugin = folder / f"{source.stem}.so"
    subprocess.run([*compilers[source.suffix], str(source), "-o", str(plugin)], check=True)
    return plugin


def run(policy: str, *flags: str) -> tuple[float, str]:
    command = [str(BINARY), "run", "highway", "--host", "native", "--json", "--cs-policy", policy]
    spent = cost([*command, *flags, *(f"--set={key}" for key in SETS)])
    record = json.loads(spent.output)
    for field in ["policy", "policy_resolved", "plugins", "wall_s"]:
        record.pop(field, None)
    return spent.cpu_s, json.dumps(record).replace("-again", "")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        for built_in, again, source in PAIRS:
            plugin = build(FIXTURES / source, Path(folder))
            rounds = [(run(built_in), run(again, f"--plugin={plugin}")) for _ in range(ROUNDS)]
            (ours_s, ours), (theirs_s, theirs) = (min(side) for side in zip(*rounds))
            if ours != theirs:
                sys.exit(f"{again} does not give the record of {built_in}")
            ratio = theirs_s / ours_s
            print(f"{source}: {theirs_s:.2f} s, against {ours_s:.2f} s built in: {ratio:.2f} times")


if __name__ == "__main__":
    main()
