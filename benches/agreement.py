"""Host native against host ns3 in `exact`, over paired seeds: the table of docs/native.md.

Seeds are added until each 95% interval lies inside its tolerance or outside it. ns-3's runs are kept
in target/agreement, so the command resumes. Arguments choose cases by name. Porto runs on the real
files where ROADCACHE_DATA holds them.
"""

import json
import math
import os
import statistics
import subprocess
import sys
from typing import Any, NamedTuple

from run import BINARY, TARGET, porto_files, sets

RELATIVE = ["delay_mean_s", "hops_mean", "airtime_s", "frames_sent"]
RATIOS = ["delivery_ratio", "hit_ratio", "offload_ratio", "local_ratio", "pit_satisfaction"]
# Student's t at 97.5%, by the number of seeds.
STUDENT = {3: 4.303, 5: 2.776, 8: 2.365, 12: 2.201, 20: 2.093, 30: 2.045, 50: 2.010, 80: 1.990}
MOST_SEEDS = int(os.environ.get("MOST_SEEDS", "80"))

Record = dict[str, Any]


class Case(NamedTuple):
    scenario: str
    keys: list[str]
    policies: list[str]
    # On the relative differences, and on those of ratios.
    tolerances: tuple[float, float] = (0.02, 0.01)


class Difference(NamedTuple):
    field: str
    mean: float
    half_width: float
    tolerance: float

    def is_inside(self) -> bool:
        return abs(self.mean) + self.half_width <= self.tolerance

    def is_outside(self) -> bool:
        return abs(self.mean) - self.half_width > self.tolerance

    def __str__(self) -> str:
        if self.field in RELATIVE:
            return f"{self.mean:+.2%} ± {self.half_width:.2%}"
        return f"{self.mean:+.4f} ± {self.half_width:.4f}"


def stressed(*keys: str) -> Case:
    return Case("highway", [*keys], ["lce", "cscoc"], (0.05, 0.02))


# At the highway's density. Where a few lost requests decide the mean delay, it takes many seeds.
SHORT_ROAD = ["mobility.length=1500", "mobility.vehicles=24", "rsu.count=3"]


CASES = {
    "highway": Case("highway", ["duration=20"], ["lce", "cscoc"]),
    "porto": Case("porto", ["duration=100", *porto_files()], ["lce+pfifo", "ctxcap"]),
    "grid": Case("grid", ["duration=10"], ["lce", "cspc"]),
    "city": Case(
        "city",
        ["duration=100", "warmup=0", "demand.rate=0.02", "demand.lifetime=20"],
        ["lce", "ccmpch"],
    ),
    "loaded": stressed(*SHORT_ROAD, "duration=10", "demand.rate=10"),
    "learned": stressed(*SHORT_ROAD, "duration=20", "forwarding=learned"),
    "nakagami": stressed("duration=10", "radio.loss=nakagami"),
}


def record(name: str, policy: str, seed: int, host: str) -> Record:
    case = CASES[name]
    kept = TARGET / "agreement" / f"{name}-{policy}-{seed}.json"
    command = [str(BINARY), "run", case.scenario, "--json", "--cs-policy", policy, "--host", host]
    command += ["--seed", str(seed), *sets(case.keys)]
    if host == "ns3" and kept.exists() and (old := json.loads(kept.read_text()))[0] == command[1:]:
        return dict(old[1])
    made: Record = json.loads(subprocess.check_output(command, stderr=subprocess.DEVNULL))
    if host == "ns3":
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_text(json.dumps([command[1:], made]))
    return made


def differences(pairs: list[tuple[Record, Record]], case: Case) -> list[Difference]:
    found = []
    for field in RELATIVE + RATIOS:
        scale = statistics.mean(ns3[field] for ns3, _ in pairs) if field in RELATIVE else 1
        steps = [(native[field] - ns3[field]) / scale for ns3, native in pairs]
        half_width = STUDENT[len(steps)] * statistics.stdev(steps) / math.sqrt(len(steps))
        tolerance = case.tolerances[field in RATIOS]
        found.append(Difference(field, statistics.mean(steps), half_width, tolerance))
    return found


def compare(name: str, policy: str) -> bool:
    pairs: list[tuple[Record, Record]] = []
    for seeds in (count for count in STUDENT if count <= MOST_SEEDS):
        for seed in range(len(pairs) + 1, seeds + 1):
            pairs.append((record(name, policy, seed, "ns3"), record(name, policy, seed, "native")))
        found = differences(pairs, CASES[name])
        if all(it.is_inside() or it.is_outside() for it in found):
            break
    worst = max(found[len(RELATIVE) :], key=lambda it: abs(it.mean))
    doubts = [f"{it.field} is outside" for it in found if it.is_outside()]
    doubts += [f"{it.field} is undecided" for it in found if not it.is_inside() and not it.is_outside()]
    cells = [name, f"`{policy}`", len(pairs), *found[: len(RELATIVE)], worst, ", ".join(doubts)]
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    return not any(it.is_outside() for it in found)


def main() -> None:
    print("| Case | Policy | Seeds | Delay | Hops | Airtime | Frames | Furthest ratio | |")
    names = sys.argv[1:] or CASES
    sys.exit(not all([compare(name, it) for name in names for it in CASES[name].policies]))


if __name__ == "__main__":
    main()
