"""Disturbed time against a simulation: python -m benchmarks.disturbance [STATIONS [SEED...]]

The simulation keys the plain reference's interferers at random, however weak they are.
"""

import argparse

from analysis.rf.study import run_study
from benchmarks.engine import airport
from tests.reference import exhaustive, keying

TRIALS = 1_000_000


def worst_ten(seconds: dict[str, float]) -> set[str]:
    return set(sorted(seconds, key=lambda name: -seconds[name])[:10])


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.disturbance")
    parser.add_argument("stations", type=int, nargs="?", default=100)
    parser.add_argument("seeds", type=int, nargs="*", default=[1, 2])
    arguments = parser.parse_args()
    for seed in arguments.seeds:
        snapshot = airport(arguments.stations, seed)
        estimated = {one.station: one.disturbed_s_per_hour for one in run_study(snapshot, keep=0).receivers}
        simulated = keying.simulated_seconds(
            exhaustive.everything(snapshot), exhaustive.Airport(snapshot).duties, TRIALS
        )
        agree = sum(keying.agrees(seconds, simulated.get(name, 0)) for name, seconds in estimated.items())
        ratios = [estimated[name] / seconds for name, seconds in simulated.items() if seconds > 5]
        print(
            f"{arguments.stations} stations, seed {seed}: {agree} of {len(estimated)} receivers within 20% or 1 s; "
            f"{len(worst_ten(estimated) & worst_ten(simulated))} of the ten worst shared; those over 5 s get "
            f"{min(ratios, default=1):.2f} to {max(ratios, default=1):.2f} times the simulation's time",
            flush=True,
        )


if __name__ == "__main__":
    main()
