"""The study engine on made-up airports: python -m benchmarks.engine

Times are CPU time, the median of several runs, and include the findings, their budgets and the rule checks. Memory is
the peak resident size of a fresh process that does the work once, Python and NumPy included.
"""

import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from analysis.rf.inputs import Snapshot
from analysis.rf.study import find_conflicts, run_study
from tests.reference import exhaustive
from tests.rf.build import made_up

PROPOSAL_SEEDS = range(1, 10)

_MEMORY_PROBE = """
from analysis.rf.study import run_study
from tests.rf.build import made_up
run_study(made_up({stations}, 1, {proposed}))
print(next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1])
"""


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


def peak_memory(stations: int, proposed: int = 0) -> str:
    if sys.platform != "linux":
        return "-"
    probe = _MEMORY_PROBE.format(stations=stations, proposed=proposed)
    root = Path(__file__).resolve().parents[1]
    kilobytes = subprocess.run([sys.executable, "-c", probe], cwd=root, capture_output=True, check=True).stdout
    return f"{int(kilobytes) / 1024:.0f} MB"


def print_row(work: str, seconds: float, memory: str, remark: str) -> None:
    print(f"{work:<44}{seconds:>9.3f} s{memory:>9}   {remark}", flush=True)


def main() -> None:
    print(f"{'Study engine':<44}{'CPU':>11}{'Peak':>9}")
    small = airport(100)
    reference = cpu_seconds(partial(exhaustive.study, small, keep=20), runs=1)
    print_row("Exhaustive reference, 100 stations", reference, "", "plain Python")
    whole_100 = cpu_seconds(partial(run_study, small), runs=9)
    remark = f"{reference / whole_100:.0f} times as fast as the reference"
    print_row("Whole study, 100 stations", whole_100, peak_memory(100), remark)

    whole_300 = cpu_seconds(partial(run_study, airport(300)))
    print_row("Whole study, 300 stations", whole_300, peak_memory(300), "")
    # A proposal's cost depends much on where it stands, so one airport alone would mislead.
    proposals = [airport(300, seed, 1) for seed in PROPOSAL_SEEDS]
    times, shares = [], []
    for seed, proposal in zip(PROPOSAL_SEEDS, proposals, strict=True):
        times.append(cpu_seconds(partial(run_study, proposal)))
        shares.append(times[-1] / cpu_seconds(partial(run_study, airport(300, seed))))
    remark = f"{statistics.median(shares):.3f} of its airport's whole study"
    label = f"One proposal, 300 stations, median of {len(times)}"
    print_row(label, statistics.median(times), peak_memory(300, 1), remark)
    print_row("  the most of any", max(times), "", f"{max(shares):.3f} of its airport's whole study")
    conflicts = statistics.median(cpu_seconds(partial(find_conflicts, proposal), runs=3) for proposal in proposals)
    print_row("  their conflicts only, median", conflicts, "", "")

    whole_1000 = cpu_seconds(partial(run_study, airport(1000)), runs=3)
    remark = f"{whole_1000 / whole_100:.0f} times the 100-station study"
    print_row("Whole study, 1,000 stations", whole_1000, peak_memory(1000), remark)


if __name__ == "__main__":
    main()
