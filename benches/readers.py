"""Measures how each reader's CPU time grows with its input, and how fast each limit is refused.

Exits with 1 if a good file is refused, or an absurd one is not refused for its limit. Needs GNU
time, since a child of Python would count Python's memory as its own.
"""

import argparse
import gzip
import itertools
import math
import os
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable, Iterator
from datetime import datetime, timedelta
from pathlib import Path
from typing import NamedTuple

Lines = Iterable[str]
MIB = 1 << 20
INFO = "trace info {}"
REPLAY = "replay {} --cs-policy lru --capacity 1000"
SHOW = "show {}"


class Usage(NamedTuple):
    cpu_s: float
    memory_mb: float
    status: int
    message: str


def measure(binary: Path, arguments: str, rounds: int) -> Usage:
    """The quickest round, since other load only ever adds time."""
    usages = []
    for _ in range(rounds):
        command = ["time", "--format", "%M", str(binary), *arguments.split()]
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
        assert child.stderr
        *said, memory_kb = child.stderr.read().decode().splitlines()
        _, status, used = os.wait4(child.pid, 0)
        child.returncode = os.waitstatus_to_exitcode(status)
        cpu_s = used.ru_utime + used.ru_stime
        usages.append(Usage(cpu_s, int(memory_kb) / 1000, child.returncode, " ".join(said)))
    return min(usages)


def samples(rows: int, nodes: int = 0) -> Iterator[tuple[int, int, str, str]]:
    """Time, node, x and y. The nodes and the seconds both grow with `rows`."""
    nodes = nodes or math.isqrt(rows)
    for row in range(rows):
        time, node = divmod(row, nodes)
        yield time, node, f"{(node * 37 + time * 11.37) % 9000:.2f}", f"{node * 1.61 % 9000:.2f}"


def ns2(rows: int, nodes: int = 0) -> Lines:
    for time, node, x, y in samples(rows, nodes):
        if time == 0:
            yield f"$node_({node}) set X_ {x}\n$node_({node}) set Y_ {y}\n"
        yield f'$ns_ at {time} "$node_({node}) setdest {x} {y} 11.37"\n'


def fcd(rows: int, nodes: int = 0) -> Lines:
    yield "<fcd-export>\n"
    for time, step in itertools.groupby(samples(rows, nodes), lambda sample: sample[0]):
        yield f'<timestep time="{time}">\n'
        for _, node, x, y in step:
            yield f'<vehicle id="v{node}" x="{x}" y="{y}" angle="90.00" speed="11.37"/>\n'
        yield "</timestep>\n"
    yield "</fcd-export>\n"


def table(header: str, separator: str) -> Callable[..., Lines]:
    def lines(rows: int, nodes: int = 0) -> Lines:
        yield header + "\n"
        yield from (separator.join(map(str, sample)) + "\n" for sample in samples(rows, nodes))

    return lines


one = table("0 9999 0 9000 0 9000", " ")
positions = table("time,node,x,y", ",")
fcd_table = table("timestep_time;vehicle_id;vehicle_x;vehicle_y", ";")


def fixes(rows: int, nodes: int = 0) -> Lines:
    """In the shape of Rome's taxis, which here circle at 8 m/s and report each 10 s."""
    nodes = nodes or math.isqrt(rows)
    turns = [(0.02 * math.sin(n / 25), 0.027 * math.cos(n / 25)) for n in range(157)]
    points = [f"POINT({41.9 + north:.6f} {12.5 + east:.6f})" for north, east in turns]
    for step in range(rows // nodes):
        time = datetime(2014, 2, 1) + timedelta(seconds=10 * step)
        stamp = f"{time}.250000+01"
        yield "".join(f"{node};{stamp};{points[(node + step) % 157]}\n" for node in range(nodes))


def sites(rows: int) -> Lines:
    yield "id,x,y\n"
    yield from (f"{node},{x},{y}\n" for _, node, x, y in samples(rows, rows))


def taxis(rows: int) -> Lines:
    """Trips of 50 points, all on one day."""
    yield "TAXI_ID,TIMESTAMP,POLYLINE\n"
    points = ",".join(f"[-8.610000,{41.15 + 0.001 * n:.6f}]" for n in range(50))
    for trip in range(rows // 50):
        yield f'{trip // 20},{1372636800 + 3600 * (trip % 20)},"[{points}]"\n'


def requests(rows: int) -> Lines:
    return (f"/video/{row * row % 100_003}\n" for row in range(rows))


def scenario(rows: int) -> Lines:
    yield 'base = "highway"\n[types]\n'
    yield from (f"t{n} = {{ weight = 1, freshness = 1 }} # {'-' * 900}\n" for n in range(rows))


def gtfs(rows: int, frequencies: str = "") -> dict[str, Lines]:
    """Routes of 50 trips with 20 stops each."""
    trips, stops = range(rows // 20), list(itertools.product(range(-(-rows // 1000)), range(20)))
    clocks = [f"{minute // 60}:{minute % 60:02}:00" for minute in range(1440)]

    def place(route: int, stop: int) -> str:
        return f"{41 + stop * 0.003:.3f},{-8 + route * 0.0001:.4f}"

    def call(trip: int, stop: int) -> str:
        clock = clocks[300 + trip % 50 * 20 + stop]
        return f"t{trip},{clock},{clock},s{trip // 50}-{stop},{stop}\n"

    return {
        "agency": ["agency_timezone\nEurope/Lisbon\n"],
        "calendar_dates": ["service_id,date,exception_type\nday,20240304,1\n"],
        "routes": ["route_id,route_type\n", *(f"r{r},3\n" for r, stop in stops if stop == 0)],
        "stops": ["stop_id,stop_lat,stop_lon\n", *(f"s{r}-{s},{place(r, s)}\n" for r, s in stops)],
        "shapes": [
            "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence\n",
            *(f"r{r},{place(r, s)},{s}\n" for r, s in stops),
        ],
        "trips": [
            "trip_id,route_id,service_id,shape_id\n",
            *(f"t{trip},r{trip // 50},day,r{trip // 50}\n" for trip in trips),
        ],
        "stop_times": itertools.chain(
            ["trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"],
            itertools.starmap(call, itertools.product(trips, range(20))),
        ),
        "frequencies": ["trip_id,start_time,end_time,headway_secs\n", frequencies],
    }


def write(path: Path, content: Lines | dict[str, Lines] | bytes) -> None:
    if isinstance(content, bytes):
        path.write_bytes(content)
    elif isinstance(content, dict):
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=4) as archive:
            for name, lines in content.items():
                archive.writestr(f"{name}.txt", "".join(lines))
    else:
        with path.open("w") as file:
            file.writelines(content)


def scaling(binary: Path, path: Path, rows: int, rounds: int) -> None:
    readers: list[tuple[str, str, Callable[[int], Lines | dict[str, Lines]], int]] = [
        ("ns-2", INFO, ns2, rows),
        ("floating-car XML", INFO, fcd, rows),
        ("floating-car CSV", INFO, fcd_table, rows),
        ("the ONE", INFO, one, rows),
        ("position CSV", INFO, positions, rows),
        ("GPS log", INFO, fixes, rows),
        ("sites", INFO, sites, rows // 4),
        ("taxi points", INFO, taxis, rows),
        ("GTFS stop times", INFO, gtfs, rows),
        ("requests", REPLAY, requests, rows * 2),
        ("scenario types", SHOW, scenario, 1000),
    ]
    start_s = measure(binary, "--version", 5 * rounds).cpu_s
    print(f"Times are less the {start_s:.3f} s that the program takes to start")
    print(f"{'reader':18}{'rows':>9}{'CPU s':>8}{'a tenth':>9}{'ratio':>7}{'MB':>6}")
    for name, command, content, count in readers:
        usages = []
        for size in (count // 10, count):
            write(path, content(size))
            usages.append(measure(binary, command.format(path), rounds))
            if usages[-1].status != 0:
                sys.exit(f"{name}: {usages[-1].message}")
        small_s, large_s = (usage.cpu_s - start_s for usage in usages)
        times = f"{large_s:8.3f}{small_s:9.3f}{large_s / max(small_s, 1e-4):7.1f}"
        print(f"{name:18}{count:9}{times}{usages[1].memory_mb:6.0f}", flush=True)


def streaming(binary: Path, path: Path, rows: int, rounds: int) -> None:
    """One long log of 320 taxis, of which less and less is kept."""
    write(path, fixes(rows, 320))
    hour = "--date 2014-02-01 --start 09:00 --duration 3600"
    print(f"\n{'CPU s':>6}{'MB':>6}  kept of {rows} rows, {path.stat().st_size / 1e6:.0f} MB")
    for options in ["", "--area 12.49,41.915,12.51,41.925", "--vehicles 10", hour]:
        usage = measure(binary, f"{INFO.format(path)} {options}", rounds)
        if usage.status != 0:
            sys.exit(f"{options}: {usage.message}")
        print(f"{usage.cpu_s:6.2f}{usage.memory_mb:6.0f}  {options or 'all'}", flush=True)


def absurd_files() -> Iterator[tuple[str, str, Lines | dict[str, Lines] | bytes, str]]:
    """A name, the command, the file, and words that the refusal must have."""
    header, too_many = "time,node,x,y\n", 1_000_001
    for name, command, head, line in [
        ("ns-2", INFO, "", '$ns_ at 1 "$node_(0) setdest 1 1 1"\n'),
        ("XML", INFO, "<fcd-export>", "<a/>\n"),
        ("CSV", INFO, header, "0,a,0,0\n"),
        ("taxis", INFO, "TAXI_ID,TIMESTAMP,POLYLINE\n", "1,1372636800,[]\n"),
        ("requests", REPLAY, "", "a\n"),
    ]:
        packed = gzip.compress(line.encode() * (16 * MIB // len(line)))
        yield f"gzip bomb, {name}", command, gzip.compress(head.encode()) + packed * 4, "250 times"
    bomb = ["trip_id,stop_id,stop_sequence\n", "t0,s0-0,1\n" * (10 * MIB)]
    yield "zip bomb, GTFS", INFO, gtfs(20) | {"stop_times": bomb}, "250 times"
    packed = gzip.compress("".join(positions(1_000_000)).encode(), 1)
    yield "200 million positions", INFO, packed * 200, "positions"
    yield "line", INFO, ["x" * 100 * MIB], "16 MiB"
    yield "row of commas", INFO, [header, "," * 15 * MIB], "1 MiB"
    yield "open quotation mark", INFO, [header, '"', "0,a,0,0\n" * 30 * MIB], "quotation"
    yield "XML comment", INFO, ["<fcd-export><!--", "x\n" * 100 * MIB], "1 MiB"
    yield "XML nesting", INFO, ["<fcd-export>", "<a>\n" * 10 * MIB], "limit of 32"
    for name, lines in [("ns-2", ns2), ("XML", fcd), ("ONE", one), ("CSV", positions)]:
        yield f"nodes, {name}", INFO, lines(too_many, too_many), "different ids"
    yield "sites", INFO, sites(too_many), "sites"
    weeks = [f"t{trip},0:00:00,168:00:00,1\n" for trip in range(20)]
    yield "GTFS departures", INFO, gtfs(400, "".join(weeks)), "departures"
    yield "GTFS window", INFO, gtfs(400, "".join(weeks[:16])), "trips"
    yield "SUMO steps", INFO, ['<configuration><end value="1e9"/></configuration>'], "steps"
    yield "TOML size", SHOW, ["#\n" * 100 * MIB], "1 MiB"
    yield "TOML nesting", SHOW, ["a = ", "[" * 1_000_000], "limit of 16"
    yield "TOML nested keys", SHOW, ["a = ", ("{" + "a." * 78 + "a = ") * 78, "1", "}" * 78], "of 16"
    yield "TOML types", SHOW, ['base = "highway"\n', *map(weight, range(40_000))], "[types]"
    for keys, words in [
        ("highway mobility.vehicles=1e9", "20000"),
        ("highway demand.contents=1e12", "10000000"),
        ("highway cache.vehicle=1e12", "10000000"),
        ("highway duration=1e12", "10000000"),
        ("highway mobility.vehicles=20000 duration=1e7", "Interests"),
        ("highway demand.contents=1e7 demand.segments=10000", "different packets"),
        ("grid mobility.roads=1000", "50"),
        ("grid mobility.vehicles=20000 mobility.side=20000 duration=3000", "5e7"),
        ("city mobility.taxi_count=20000 mobility.earlier_days=100", "memory"),
    ]:
        yield keys, f"run {keys.replace(' ', ' --set ')} --cs-policy lce", b"", words


def weight(number: int) -> str:
    return f"types.t{number}.weight = 1\n"


def refusals(binary: Path, path: Path, rounds: int) -> None:
    print(f"\n{'CPU s':>6}{'MB':>6}  refused")
    for name, command, content, words in absurd_files():
        write(path, content)
        usage = measure(binary, command.format(path), rounds)
        if usage.status != 2 or words not in usage.message:
            sys.exit(f"{name}: status {usage.status}: {usage.message}")
        print(f"{usage.cpu_s:6.2f}{usage.memory_mb:6.0f}  {name}", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", type=Path, help="a release build of roadcache")
    parser.add_argument("--rows", type=int, default=2_000_000)
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument("--only", choices=["scaling", "streaming", "limits"])
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        binary, path = args.binary.resolve(), Path(folder, "input")
        if args.only in (None, "scaling"):
            scaling(binary, path, args.rows, args.rounds)
        if args.only in (None, "streaming"):
            streaming(binary, path, 10 * args.rows, 1)
        if args.only in (None, "limits"):
            refusals(binary, path, args.rounds)


if __name__ == "__main__":
    main()
