#!/usr/bin/env python3
"""Makes the manual's tables and plots from results/, with no simulation.

A table stands between `<!-- table: NAME ARGUMENTS -->` and `<!-- end -->`. A plot is any link to
figures/NAME.svg, where NAME is the report's.
"""

import argparse
import csv
import itertools
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from pathlib import Path

PROJECT = Path(__file__).resolve().parent.parent
BLOCK = re.compile(r"(<!-- table: (.*?) -->\n).*?(<!-- end -->)", re.DOTALL)
# Student's t at 0.975, by the number of seeds.
STUDENT = {3: 4.303, 10: 2.262}
# A paper's own figures and tables, as opposed to those that we add.
NUMBERED = r"(table)?\d+"
DELAY, DELIVERY = "delay_mean_s", "delivery_ratio"

Row = dict[str, str]
Table = list[list[str]]
Policies = dict[str, list[Row]]
# The vehicles' cache, and the kind of demand.
Point = tuple[int, str]


def read(path: Path) -> list[Row]:
    with path.open(newline="") as file:
        return [{key: text.lstrip("'") for key, text in row.items()} for row in csv.DictReader(file)]


def mean(runs: Iterable[Row], field: str) -> float:
    return statistics.fmean(float(run[field]) for run in runs)


def change(ours: list[Row], theirs: list[Row], field: str) -> str:
    """The ratio of the means less one, with the delta method's 95% interval over paired seeds."""
    assert [run["seed"] for run in ours] == [run["seed"] for run in theirs]
    ratio = mean(ours, field) / mean(theirs, field)
    rests = [float(a[field]) - ratio * float(b[field]) for a, b in zip(ours, theirs)]
    error = statistics.stdev(rests) / len(rests) ** 0.5 / mean(theirs, field)
    return f"{100 * (ratio - 1):+.1f} ± {100 * STUDENT[len(rests)] * error:.1f}%"


def measure_of(policies: Policies) -> str:
    """Where most requests fail, delivery counts and not delay."""
    return DELIVERY if mean(policies["convoy"], DELIVERY) < 0.5 else DELAY


def best_rival(policies: Policies, field: str) -> str:
    rivals = sorted((it for it in policies if it != "convoy"), key=lambda it: mean(policies[it], field))
    return rivals[0 if field == DELAY else -1]


class Report:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.claims = read(folder / "claims.csv")
        self.runs = read(folder / "runs.csv")

    def headline(self, paper: str) -> list[Row]:
        """Of the whole paper where it has the same claim, and of the headline runs."""
        rows = [it for it in self.claims if it["paper"] in (f"{paper}-headline", paper)]
        rows = [it for it in rows if it["headline"] == "true" and "link=sender" not in it["at"]]
        # A row with a confirmation takes the place of one without.
        rows.sort(key=lambda it: bool(it.get("reference_verdict")))
        return list({(it["claim"], it["stated"]): it for it in rows}.values())

    def verdicts(self, paper: str, pattern: str = "") -> Table:
        """The headline claims whose text matches, in both readings."""
        table = [["Claim", "Paper", "Default reading", "Calibrated reading"]]
        calibrated = self.headline(f"{paper}-calibrated")
        for row in self.headline(paper):
            (other,) = [it for it in calibrated if is_same(it, row)]
            if re.search(pattern, row["claim"]):
                table.append([shorten(row["claim"]), row["stated"], judged(row), judged(other)])
        return table

    def kindest(self) -> Table:
        table = [["Claim", "Paper", "Default reading", "Calibrated reading"]]
        parts = ["cspc-kindest", "cspc-calibrated-kindest"]
        for row, other in zip(*([it for it in self.claims if it["paper"] == name] for name in parts)):
            claim = re.sub(r":\w+=\w+", "", row["claim"])
            table.append([shorten(claim), row["stated"], judged(row), judged(other)])
        return table

    def plain(self) -> Table:
        """`ccmpch` against the policies that keep everything, in both readings."""
        fields = {"hit_ratio": "Hit ratio", "offload_ratio": "Offload", DELAY: "Delay", DELIVERY: "Delivery"}
        table = [["`ccmpch` against", "Reading", "Host", *fields.values()]]
        readings = {"ccmpch-plain": "Default", "ccmpch-calibrated-plain": "Calibrated"}
        found: dict[tuple[str, str], Policies] = defaultdict(lambda: defaultdict(list))
        for run in sorted(self.runs, key=lambda it: int(it["seed"])):
            if run["paper"] in readings:
                found[readings[run["paper"]], run["host"]][run["policy"]].append(run)
        for (reading, host), policies in sorted(found.items(), key=lambda it: it[0][0] != "Default"):
            own = policies.pop("ccmpch")
            for name, runs in policies.items():
                cells = [change(own, runs, field) for field in fields]
                table.append([f"`{name}`", reading, f"`{host}`", *cells])
        return table

    def tally(self, *papers: str) -> Table:
        kinds = ["reproduced", "same direction", "not reproduced", "inconclusive"]
        table = [["Every claim of", *kinds]]
        for paper in papers:
            rows = [it for it in self.claims if re.fullmatch(rf"{paper}(-{NUMBERED})?", it["paper"])]
            rows = [it for it in rows if re.fullmatch(NUMBERED, it["figure"])]
            count = Counter(it["verdict"] for it in rows)
            table.append([f"`{paper}`", *(str(count[kind]) for kind in kinds)])
        return table

    def saved(self, name: str, pattern: str = "") -> Table:
        """The rows of one of the report's tables whose claim matches, without their scale."""
        rows = read(self.folder / "figures" / f"{name}.csv")
        rows = [it for it in rows if re.search(pattern, it["claim"])]
        return [list(rows[0])[:-1], *(list(row.values())[:-1] for row in rows)]

    def points(self, figure: str, host: str = "native") -> dict[Point, Policies]:
        """The runs of one of the league's figures, by point and policy."""
        parts = f"league-{figure.replace('-', '')}(-headline)?"
        found: dict[Point, Policies] = defaultdict(lambda: defaultdict(list))
        for run in sorted(self.runs, key=lambda it: int(it["seed"])):
            if re.fullmatch(parts, run["paper"]) and run["host"] == host:
                is_regional = run["demand.regions"] not in ("", "1")
                drifts = float(run["demand.drift"] or 0) > 0
                demand = "regional" if is_regional else "drifting" if drifts else "fixed"
                runs = found[int(run["scenario.cache.vehicle"]), demand][run["policy"]]
                # A run has a row under each part that it belongs to.
                if not runs or runs[-1]["seed"] != run["seed"]:
                    runs.append(run)
        return found

    def main_point(self, scenario: str, host: str = "native") -> Policies:
        return next(iter(self.points(scenario, host).values()), {})

    def league(self, *scenarios: str) -> Table:
        """`convoy` against its best rival at each main point, and against the same on ns-3."""
        header = "Scenario|Rivals|The best|Its delay, ms|Delay|Its delivery|Delivery|Airtime"
        table = [header.split("|")]
        for scenario in scenarios:
            native = self.main_point(scenario)
            best = best_rival(native, measure_of(native))
            for name, policies in (f"`{scenario}`", native), ("on ns-3", self.main_point(scenario, "ns3")):
                if policies:
                    own, rival = policies["convoy"], policies[best]
                    table.append([
                        name,
                        str(len(policies) - 1),
                        f"`{best}`",
                        f"{1e3 * mean(rival, DELAY):.1f}",
                        change(own, rival, DELAY),
                        f"{mean(rival, DELIVERY):.3f}",
                        change(own, rival, DELIVERY),
                        f"{mean(own, 'airtime_s') / mean(rival, 'airtime_s'):.2f} times",
                    ])
        return table

    def demands(self, *scenarios: str) -> Table:
        """The same at the other points, in the main point's measure."""
        _, *columns = itertools.product(["Small", "Large"], ["fixed", "drifting", "regional"])
        table = [["Scenario", "Measure", *map(", ".join, columns)]]
        for scenario in scenarios:
            field = measure_of(self.main_point(scenario))
            found = self.points(f"{scenario}-all")
            caches = {"Small": min(found)[0], "Large": max(found)[0]}
            points = [found[caches[size], demand] for size, demand in columns]
            cells = [change(it["convoy"], it[best_rival(it, field)], field) for it in points]
            table.append([f"`{scenario}`", field.split("_")[0], *cells])
        return table

    def standings(self, *scenarios: str) -> Table:
        """Every policy against `lce+tinylfu`, by its delay on the first scenario."""
        columns = [self.main_point(scenario) for scenario in scenarios]
        names = [f"`{it}`, {measure_of(at).split('_')[0]}" for it, at in zip(scenarios, columns)]

        def cell(policy: str, policies: Policies) -> str:
            if policy not in policies:
                return ""
            field = measure_of(policies)
            percent = round(100 * mean(policies[policy], field) / mean(policies["lce+tinylfu"], field))
            return f"{percent - 100:+}%"

        order = sorted(columns[0], key=lambda it: mean(columns[0][it], DELAY))
        return [["Policy", *names], *([f"`{it}`", *(cell(it, at) for at in columns)] for it in order)]

    def parts(self) -> Table:
        points = self.points("parts")
        fields = {"delay_mean_s": "Delay", "airtime_s": "Airtime"}
        names = [f"{name}, {demand}" for _, demand in points for name in fields.values()]
        table = [["With", *names]]
        for policy in next(iter(points.values())):
            if policy != "convoy":
                pairs = [(runs[policy], runs["convoy"]) for runs in points.values()]
                cells = [change(*pair, field) for pair in pairs for field in fields]
                table.append([f"`{policy.removeprefix('convoy:')}`", *cells])
        return table

    def table(self, words: list[str]) -> str:
        makers: list[Callable[..., Table]]
        makers = [self.verdicts, self.kindest, self.plain, self.tally, self.saved]
        makers += [self.league, self.demands, self.standings, self.parts]
        header, *rows = {it.__name__: it for it in makers}[words[0]](*words[1:])
        if not rows:
            sys.exit(f"error: results/ has nothing for the table `{' '.join(words)}`")
        return "".join(f"| {' | '.join(row)} |\n" for row in [header, ["---"] * len(header), *rows])


def is_same(one: Row, other: Row) -> bool:
    """A claim of "up to" names the rival against which it went furthest, in each reading."""
    return all(one[key].split(",")[0] == other[key].split(",")[0] for key in ("claim", "stated"))


def shorten(claim: str) -> str:
    claim = re.sub(r" \(.*\)|mean |mobility\.|\+pfifo|:threshold=0\.75| at the warm-up's end", "", claim)
    return claim.replace("at its best, against prob", "at its best, with the smallest cache")


def judged(row: Row) -> str:
    text = f"{row['measured']}, **{row['verdict']}**"
    if row.get("reference_verdict"):
        text += f"; ns-3 {row['reference_measured']}"
        text += "" if row["reference_verdict"] == row["verdict"] else f", {row['reference_verdict']}"
    if row["delivery"] and set(re.findall(r"[\d.]+", row["delivery"])) != {"1.000"}:
        text += f"; delivery {row['delivery']}"
    return text


def wanted(report: Report) -> dict[Path, str]:
    files = {}
    for page in [PROJECT / "README.md", *sorted(PROJECT.glob("docs/*.md"))]:
        text = page.read_text()
        files[page] = BLOCK.sub(lambda it: it[1] + report.table(it[2].split()) + it[3], text)
        for name in re.findall(r"\((?:docs/)?(figures/[\w-]+\.svg)\)", text):
            files[PROJECT / "docs" / name] = (report.folder / name).read_text()
    return files


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing, and fail if stale")
    parser.add_argument("--binary", default=str(PROJECT / "target/release/roadcache"))
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(shutil.copytree(PROJECT / "results", Path(scratch) / "results"))
        subprocess.run([options.binary, "report", folder], check=True)
        files = wanted(Report(folder))
        for name in ("claims.csv", "confirmation.csv"):
            files[PROJECT / "results" / name] = (folder / name).read_text()
    stale = [path for path, text in files.items() if not path.exists() or path.read_text() != text]
    if options.check and stale:
        sys.exit(f"error: stale, run scripts/tables.py: {', '.join(map(str, stale))}")
    for path in stale:
        path.write_text(files[path])


if __name__ == "__main__":
    main()
