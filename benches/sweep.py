"""A sweep on two cores against one, and the report for 10,000 runs. Times are wall times."""

import json
import subprocess
import tempfile
import time
from pathlib import Path

BINARY = Path(__file__).resolve().parent.parent / "target/release/roadcache"
HEAD = 'scenario = "highway"\npolicies = ["lce", "prob", "lcd", "cspc", "cscoc"]\n'
SWEEP = f"""{HEAD}runs = 4
set = {{ duration = 30, radio.model = "fast" }}
vary = {{ mobility.vehicles = [60, 80] }}
"""
# A hundred cells. One seed is run, and stands for the other 99.
WIDE = f"""{HEAD}set = {{ duration = 2, radio.model = "fast" }}
vary = {{ mobility.vehicles = [10, 20, 30, 40, 50], cache.vehicle = [10, 20, 30, 40] }}
"""
SEEDS = 100


def wall_s(*arguments: str | Path) -> float:
    start = time.monotonic()
    subprocess.run([BINARY, *arguments], check=True, stderr=subprocess.DEVNULL)
    return time.monotonic() - start


def copy_seeds(folder: Path) -> int:
    for path in list((folder / "runs").iterdir()):
        record = json.loads(path.read_text())
        for seed in range(2, SEEDS + 1):
            copy = path.with_name(path.name.replace("-1.json", f"-{seed}.json"))
            copy.write_text(json.dumps({**record, "seed": seed}))
    manifest = json.loads((folder / "experiment.json").read_text())
    manifest["parts"][0]["grids"][0]["seeds"]["end"] = SEEDS + 1
    (folder / "experiment.json").write_text(json.dumps(manifest))
    return len(list((folder / "runs").iterdir()))


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        sweep = folder / "sweep.toml"
        sweep.write_text(SWEEP)
        one, two = (wall_s("sweep", sweep, "--out", folder / n, "--jobs", n) for n in "12")
        print(f"sweep: {one:.1f} s on one core, {two:.1f} s on two: {one / two:.2f} times as fast")
        sweep.write_text(WIDE)
        wall_s("sweep", sweep, "--out", folder / "wide")
        runs = copy_seeds(folder / "wide")
        print(f"report of {runs} runs: {wall_s('report', folder / 'wide'):.1f} s")


if __name__ == "__main__":
    main()
