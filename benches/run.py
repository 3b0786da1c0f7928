"""Every benchmark of docs/performance.md, each as a ratio of two runs made side by side.

Times are CPU times. With NDNSIM=DIR in the environment, those that need ndnSIM run too.
"""

import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

TARGET = Path(__file__).resolve().parent.parent / "target"
BINARY = TARGET / "release/roadcache"
MODULE = TARGET / "ndnsim"
SMALL = ["mobility.vehicles=120"]
LARGE = ["mobility.vehicles=1200", "mobility.length=50000", "rsu.count=100"]
HUGE = ["mobility.vehicles=12000", "mobility.length=500000", "rsu.count=1000"]
SMALL_NODES = 132
HUGE_NODES = 13002


class Cost(NamedTuple):
    cpu_s: float
    peak_kb: int
    output: str


class Timing(NamedTuple):
    whole_s: float
    # Less the time of the same run with no duration, which only builds and tears down.
    net_s: float


def cost(command: list[str], **variables: str) -> Cost:
    with subprocess.Popen(
        command,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env={**os.environ, **variables},
    ) as process:
        assert process.stdout is not None
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        sys.exit(f"failed: {' '.join(command)}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss, output)


def sets(keys: list[str]) -> list[str]:
    return [word for key in keys for word in ("--set", key)]


def porto_files() -> list[str]:
    folder = Path(os.environ.get("ROADCACHE_DATA", "")) / "porto"
    taxis, gtfs = folder / "taxi-2013-07-01-excel.csv", folder / "stcp-gtfs-2024-03.zip"
    if taxis.exists() and gtfs.exists():
        return [f"mobility.taxis={taxis}", f"mobility.gtfs={gtfs}"]
    print("ROADCACHE_DATA lacks Porto's files, so its motion is generated", file=sys.stderr)
    return ["mobility.generated=true"]


def scenario(name: str, keys: list[str], policy: str, binary: Path = BINARY) -> list[str]:
    return [str(binary), "run", name, "--json", "--cs-policy", policy, *sets(keys)]


def highway(keys: list[str], policy: str = "lce", binary: Path = BINARY) -> list[str]:
    return scenario("highway", keys, policy, binary)


def timing(command: list[str], duration: str, seconds: float) -> Timing:
    """`duration` is the last argument, less its value."""
    whole = cost([*command, f"{duration}{seconds}"]).cpu_s
    return Timing(whole, whole - cost([*command, f"{duration}0.001"]).cpu_s)


def time_highway(keys: list[str], model: str, seconds: float) -> Timing:
    return timing([*highway([*keys, f"radio.model={model}"]), "--set"], "duration=", seconds)


def report(measure: str, target: str, slow: Timing, quick: Timing, scale: float = 1) -> None:
    net, whole = scale * slow.net_s / quick.net_s, scale * slow.whole_s / quick.whole_s
    times = f"{slow.net_s:.2f} s and {quick.net_s:.2f} s"
    print(f"{measure}: {net:.2f}, with start-up {whole:.2f} (target {target}; {times})", flush=True)


def radio() -> None:
    stock, fast = (time_highway(SMALL, model, 30) for model in ("stock", "fast"))
    report("120 vehicles, stock over fast", "5", stock, fast)
    fast, fastest = (
        timing([*highway([*SMALL, f"radio.model={model}"], "cscoc"), "--set"], "duration=", 30)
        for model in ("fast", "fastest")
    )
    report("120 vehicles under cscoc, fast over fastest", "none", fast, fastest)
    stock, exact, fast = (time_highway(LARGE, model, 3) for model in ("stock", "exact", "fast"))
    report("1,200 vehicles, stock over exact", "9", stock, exact)
    report("1,200 vehicles, stock over fast", "30", stock, fast)
    large, small = (time_highway(keys, "fast", 30) for keys in (LARGE, SMALL))
    report("A request in fast, 1,200 over 120 vehicles", "at most 1.3", large, small, scale=0.1)


def on_native(command: list[str]) -> Cost:
    """The median of three, since the runs are short."""
    return sorted(cost([*command, "--host", "native"]) for _ in range(3))[1]


def native() -> None:
    """Whole runs, as a user starts them."""
    city = ["duration=2000", "warmup=0"]
    for name, keys, policy, model, target in (
        ("highway", [], "lce", "exact", 30),
        ("highway", [], "cscoc", "exact", 30),
        ("porto", ["duration=600", *porto_files()], "ctxcap", "fastest", 10),
        ("grid", ["duration=30"], "cspc", "fastest", 10),
        ("city", city, "ccmpch", "fastest", 10),
    ):
        # The first run may have to make the traffic.
        command = scenario(name, [*keys, f"radio.model={model}"], policy)
        quick, slow = on_native(command).cpu_s, cost(command).cpu_s
        times = f"target {target}; {slow:.1f} s and {quick:.2f} s"
        print(f"{name}, {policy}, {model} over native: {slow / quick:.1f} ({times})", flush=True)


def native_scale() -> None:
    def per_request(run: Cost) -> float:
        return run.cpu_s / int(json.loads(run.output)["requests"])

    small, large = on_native(highway(SMALL)), cost([*highway(HUGE), "--host", "native"])
    ratio = per_request(large) / per_request(small)
    print(f"A request on native, 12,000 over 120 vehicles: {ratio:.2f} (target at most 1.5)")
    start = on_native(highway(["mobility.vehicles=1", "rsu.count=1", "duration=0.001"])).peak_kb
    bare = cost([*highway([*HUGE, "cache.vehicle=1", "duration=20"]), "--host", "native"])
    size = (bare.peak_kb - start) / HUGE_NODES
    print(f"Memory a node on native, with caches of 1: {size:.1f} KB (target under 100)")
    short, long = (
        on_native(highway([*SMALL, "cache.vehicle=100", f"duration={s}"])) for s in (300, 3000)
    )
    sizes = f"{short.peak_kb / 1024:.1f} MB and {long.peak_kb / 1024:.1f} MB"
    ratio = long.cpu_s / short.cpu_s
    print(f"3,000 s over 300 s on native: {ratio:.2f} (target at most 10.5), in {sizes}", flush=True)


def own_share() -> None:
    """Counts the samples in our binary. ns-3 is in shared libraries, and so is the allocator."""
    if not shutil.which("perf"):
        print("SKIPPED: the share of our own code, which needs perf")
        return
    listed = map(json.loads, cost([str(BINARY), "list", "--json"]).output.splitlines())
    with tempfile.TemporaryDirectory() as folder:
        samples = f"{folder}/perf.data"
        for scheme in (entry["name"] for entry in listed if entry["kind"] == "scheme"):
            run = highway([*SMALL, "duration=15"], scheme)
            cost(["perf", "record", "-q", "-e", "cpu-clock", "-o", samples, *run])
            table = cost(["perf", "report", "-i", samples, "--stdio", "--sort", "dso"]).output
            share = re.findall(r"([\d.]+)%\s+roadcache\s", table)[0]
            print(f"Our share of an exact run, {scheme}: {share}% (target at most 10)", flush=True)


def memory() -> None:
    start = cost(highway(["mobility.vehicles=1", "rsu.count=1", "duration=0.001"])).peak_kb
    for policy in ("lce", "cscoc"):
        runs = (highway([*SMALL, "radio.model=fast", f"duration={s}"], policy) for s in (60, 600))
        short, long = ((cost(run).peak_kb - start) / SMALL_NODES for run in runs)
        sizes = f"{short:.0f} KB after 60 s, {long:.0f} KB after 600 s"
        print(f"Memory a node, {policy}: {sizes} (target at most 150, and flat)", flush=True)


def ndnsim() -> None:
    if not os.environ.get("NDNSIM"):
        print("SKIPPED: the benchmarks beside ndnSIM. Run them with: make bench NDNSIM=DIR")
        return
    script = [str(MODULE / "programs/ndn-highway"), "--vehicles=120", "--safeHits"]
    plain = timing(script, "--duration=", 15)
    for host, binary, target in (("ns3", BINARY, "25"), ("ndnsim", MODULE / "roadcache", "8")):
        run = [*highway([*SMALL, "radio.model=fast"], binary=binary), "--host", host, "--set"]
        report(f"A plain script over host {host}", target, plain, timing(run, "duration=", 15))

    wired = [str(MODULE / "programs/ndn-plain-wired"), "--safeHits", "--quiet", "--duration=200"]
    library = str(MODULE / "libroadcache-ndnsim.so")
    ratio = statistics.median(
        cost([*wired, "--cs-policy=lru"], LD_PRELOAD=library).cpu_s / cost(wired).cpu_s
        for _ in range(3)
    )
    print(f"A wired script under lru over itself: {ratio:.2f} (target at most 1.15)", flush=True)


def replay() -> None:
    subprocess.check_call([sys.executable, Path(__file__).with_name("replay.py"), BINARY])


def main() -> None:
    every = (radio, native, native_scale, own_share, memory, ndnsim, replay)
    parts = {part.__name__: part for part in every}
    for name in sys.argv[1:] or parts:
        parts[name]()


if __name__ == "__main__":
    main()
