"""Times `roadcache replay` beside libCacheSim, both reading the same text file.

Needs `pip install libcachesim`. Exits with 1 if the two disagree on a miss count.
"""

import argparse
import itertools
import json
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import libcachesim

ITEMS = 100_000
ZIPF = 0.8
CAPACITY = 1_000
PEERS = {"lru": "LRU", "lfu": "LFU", "sieve": "Sieve", "s3fifo": "S3FIFO"}
# libCacheSim's default table has 2^24 buckets, which for so small a store mostly costs cache
# misses. So it is reported twice: as it comes, and tuned to the best of these sizes.
DEFAULT_HASH_POWER = 24
HASH_POWERS = (12, 16, DEFAULT_HASH_POWER)


class Run(NamedTuple):
    misses: int
    cpu_s: float


def write_requests(path: Path, requests: int) -> None:
    ranks = range(1, ITEMS + 1)
    weights = list(itertools.accumulate(rank**-ZIPF for rank in ranks))
    drawn = random.Random(1).choices(ranks, cum_weights=weights, k=requests)
    path.write_text("".join(f"{rank}\n" for rank in drawn))


def children_cpu_s() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_roadcache(binary: Path, path: Path, policy: str) -> Run:
    """Times the whole process, start-up included."""
    options = ["--cs-policy", policy, "--capacity", str(CAPACITY), "--json"]
    start = children_cpu_s()
    output = subprocess.check_output([str(binary), "replay", str(path), *options])
    return Run(json.loads(output)["misses"], children_cpu_s() - start)


def run_libcachesim(path: Path, policy: str, requests: int, hash_power: int) -> Run:
    """Times only the native loop over the file, not Python or the making of the cache."""
    parameters = libcachesim.ReaderInitParam(ignore_obj_size=True)
    reader = libcachesim.TraceReader(str(path), libcachesim.TraceType.PLAIN_TXT_TRACE, parameters)
    cache = getattr(libcachesim, PEERS[policy])(CAPACITY, hashpower=hash_power)
    start = time.process_time()
    miss_ratio, _ = cache.process_trace(reader)
    return Run(round(miss_ratio * requests), time.process_time() - start)


def compare(binary: Path, path: Path, policy: str, requests: int, rounds: int) -> None:
    ours: list[Run] = []
    theirs: dict[int, list[Run]] = {power: [] for power in HASH_POWERS}
    # Taking turns spreads any other load on the machine over both.
    for _ in range(rounds):
        ours.append(run_roadcache(binary, path, policy))
        for power, runs in theirs.items():
            runs.append(run_libcachesim(path, policy, requests, power))

    counts = {run.misses for run in itertools.chain(ours, *theirs.values())}
    if len(counts) > 1:
        sys.exit(f"{policy}: roadcache missed {ours[0].misses} times, but the runs gave {counts}")

    def rate(runs: list[Run]) -> float:
        return requests / statistics.median(run.cpu_s for run in runs) / 1e6

    our_rate = rate(ours)
    default_rate, best_rate = rate(theirs[DEFAULT_HASH_POWER]), max(map(rate, theirs.values()))
    peers = "".join(f"{peer:13.2f}{our_rate / peer:7.2f}" for peer in (default_rate, best_rate))
    print(f"{policy:8}{ours[0].misses:10}{our_rate:11.2f}{peers}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of roadcache")
    parser.add_argument("--requests", type=int, default=3_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    args = parser.parse_args()

    print(f"Zipf {ZIPF}, {ITEMS} items, capacity {CAPACITY}, {args.requests} requests")
    print(f"Millions of requests a CPU second, median of {args.rounds}")
    print("policy      misses  roadcache  libCacheSim  ratio        tuned  ratio")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "requests.txt")
        write_requests(path, args.requests)
        for policy in PEERS:
            compare(args.binary.resolve(), path, policy, args.requests, args.rounds)


if __name__ == "__main__":
    main()
