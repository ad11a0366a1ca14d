"""The study engine against release 1.0.0's, on made-up airports: python -m benchmarks.engine [STATIONS [LARGEST]]

Each measurement is a fresh process, and the two engines take turns. Times are CPU time, the median of several runs,
and include the findings, their budgets and the rule checks. Memory is the process's peak resident size, Python and
NumPy included.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from analysis.rf.inputs import Snapshot
from tests.rf.build import made_up

RELEASE = "31fc636"
ROOT = Path(__file__).resolve().parents[1]
PROPOSAL_SEEDS = range(1, 10)

# Runs in either tree, so it uses only what both have.
_PROBE = """
import json, os, statistics, sys, time
from analysis.rf import study
from tests.rf.build import made_up

assert os.path.samefile(os.path.dirname(study.__file__).split(os.sep + "analysis" + os.sep)[0], "."), study.__file__
stations, seed, proposed, runs = map(int, sys.argv[1:])
airport, times = made_up(stations, seed, proposed), []
for _ in range(runs):
    start = time.process_time()
    study.run_study(airport)
    times.append(time.process_time() - start)
status = open("/proc/self/status").read() if sys.platform == "linux" else "VmHWM: 0"
print(json.dumps([statistics.median(times), int(status.split("VmHWM:")[1].split()[0]) / 1024]))
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # 0 where the system does not tell


def cpu_seconds(work: Callable[[], object], runs: int = 5) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def airport(stations: int, seed: int = 1, proposed: int = 0) -> Snapshot:
    snapshot: Snapshot = made_up(stations, seed, proposed)
    return snapshot


def print_row(work: str, seconds: float, memory: str, remark: str) -> None:
    print(f"{work:<44}{seconds:>9.3f} s{memory:>9}   {remark}", flush=True)


def unpack_release(folder: Path) -> Path | None:
    """The release's files, or None where git or its history is missing."""
    archive = folder / "release.zip"
    try:
        subprocess.run(["git", "archive", "-o", archive, RELEASE], cwd=ROOT, capture_output=True, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    shutil.unpack_archive(archive, folder / "release")
    return folder / "release"


def cost(tree: Path, stations: int, seed: int, proposed: int, runs: int) -> Cost:
    command = [sys.executable, "-c", _PROBE, *map(str, (stations, seed, proposed, runs))]
    environment = os.environ | {"PYTHONPATH": str(tree)}
    return Cost(*json.loads(subprocess.check_output(command, cwd=tree, env=environment)))


def report(work: str, release: Path | None, cases: list[tuple[int, int, int]], runs: int) -> None:
    """One row for some airports, each (stations, seed, proposed): the median time, and the most memory."""
    costs, ratios = [], []
    for case in cases:
        costs.append(cost(ROOT, *case, runs))
        if release:
            ratios.append(costs[-1].seconds / cost(release, *case, runs).seconds)
    remark = f"{statistics.median(ratios):.1f} times the release's time" if ratios else ""
    if len(ratios) > 1:
        remark += f"; at most {max(ratios):.1f}"
    megabytes = max(one.megabytes for one in costs)
    print_row(
        work, statistics.median(one.seconds for one in costs), f"{megabytes:.0f} MB" if megabytes else "-", remark
    )


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.engine")
    parser.add_argument("stations", type=int, nargs="?", default=300)
    parser.add_argument("largest", type=int, nargs="?", default=1000)
    sizes = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_release(Path(folder))
        if not release:
            print(f"There are no ratios: they need git, and a clone whose history holds the release, {RELEASE}.")
        print(f"{'Study engine':<44}{'CPU':>11}{'Peak':>9}")
        report(f"Whole study, {sizes.stations:,} stations", release, [(sizes.stations, 1, 0)], runs=5)
        # A proposal's cost depends much on where it stands, so one airport alone would mislead.
        proposals = [(sizes.stations, seed, 1) for seed in PROPOSAL_SEEDS]
        report(f"One proposal there, median of {len(proposals)}", release, proposals, runs=5)
        report(f"Whole study, {sizes.largest:,} stations", release, [(sizes.largest, 1, 0)], runs=1)


if __name__ == "__main__":
    main()
