"""What a user waits for, against release 1.0.0 in one run: `afc study`, a submission's result, and a busy server.

    python -m benchmarks.waiting [--airports 40] [--seconds 60] [--repeats 31]

The two trees take turns. Each runs its own commands on its own made-up nation, and all servers are on loopback.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import NamedTuple

import yaml

from benchmarks.engine import RELEASE, ROOT, unpack_release
from benchmarks.scale import HUB, VARIABLES, airports_a_minute, show_failures, wait_until_idle
from benchmarks.traffic import Client, crowd
from tests.faults.install import Install
from tests.faults.services import Postgres, Redis, postgres_folder

EXAMPLE = ROOT / "tests" / "samples" / "example-1.csv"
CROWD_TURNS = 6  # short ones, since a machine's speed can drift within a minute

# Each process of an install starts with this, in either tree. It notes how long each call into the engine takes.
_ENGINE_CLOCK = """
import functools, os, time
from analysis.rf import study

def timed(function):
    @functools.wraps(function)
    def call(snapshot, **options):
        started = time.perf_counter()
        answer = function(snapshot, **options)
        if snapshot.stations and (name := snapshot.stations[-1].name).startswith("TIMED-"):
            with open(os.path.expanduser("~/engine-seconds"), "a") as notes:
                print(name, time.perf_counter() - started, file=notes)
        return answer
    return call

study.run_study, study.find_conflicts = timed(study.run_study), timed(study.find_conflicts)
"""


class Site(NamedTuple):
    """A serving install, with a client for its national coordinator and those of the crowd."""

    install: Install
    national: Client
    clients: list[Client]


def main(argv: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.waiting")
    parser.add_argument("--airports", type=int, default=40, help="20 or more; the first is a hub of 300 stations")
    parser.add_argument("--seconds", type=float, default=60, help="how long the 20 clients go on at each install")
    parser.add_argument("--repeats", type=int, default=31, help="commands, and submissions at each install")
    args = parser.parse_args(argv)
    programs = postgres_folder()
    if programs is None or args.airports < 20 or args.repeats < 1 or args.seconds <= 0:
        parser.error("This needs PostgreSQL's server programs, redis-server, 20 airports or more, and work to time.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="afc-waiting-")))
        release = unpack_release(folder)
        if release is None:
            parser.error(f"This needs git, and a clone whose history holds the release, {RELEASE}.")
        stack.callback(show_failures, folder)
        trees = {"release": release, "today": ROOT}
        # As in an install, both have compiled bytecode.
        variables = VARIABLES | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode"), "PYTHONDONTWRITEBYTECODE": ""}
        print("| Work | Release 1.0.0 | This release | Ratio | Aim |\n|---|--:|--:|--:|--:|")
        _study_command(list(trees.values()), variables, args.repeats)

        postgres = stack.enter_context(closing(Postgres(programs, durable=True)))
        redis = stack.enter_context(closing(Redis(folder)))
        (folder / "clock").mkdir()
        (folder / "clock" / "sitecustomize.py").write_text(_ENGINE_CLOCK)
        for mode in ("server", "embedded"):
            with ExitStack() as installs:
                sites = []
                for number, (name, tree) in enumerate(trees.items()):
                    own = variables | {"PYTHONPATH": f"{tree}{os.pathsep}{folder / 'clock'}"}
                    if mode == "server":
                        own |= {"DATABASE_URL": postgres.new_database(name), "REDIS_URL": f"{redis.url[:-1]}{number}"}
                    install = installs.enter_context(closing(Install(folder / f"{mode}-{name}", **own)))
                    sites.append(_open(install, tree, args.airports))
                _submissions(mode, sites, args.repeats)
                _crowds(mode, sites, args.seconds)
        print(f"\nThe load average over the last 5 minutes, with this run's own: {os.getloadavg()[1]:.1f}")


def _study_command(trees: Sequence[Path], variables: dict[str, str], repeats: int) -> None:
    def seconds(tree: Path) -> float:
        command = [sys.executable, "-m", "afc", "study", str(EXAMPLE)]
        started = time.perf_counter()
        subprocess.check_output(command, cwd=tree, env=os.environ | variables | {"PYTHONPATH": str(tree)})
        return time.perf_counter() - started

    turns = [[seconds(tree) for tree in trees] for _ in range(1 + repeats)][1:]  # the first compiles
    medians = [statistics.median(times) for times in zip(*turns, strict=True)]
    _row("`afc study` of the worked example, whole process", medians, _as_seconds, "0.50")


def _open(install: Install, tree: Path, airports: int) -> Site:
    """Load the nation, serve it as the tree's compose file or `afc serve` does, and study every airport."""
    install.run("afc", "migrate")
    users = json.loads(install.run("python", "-m", "benchmarks.nation", airports).stdout)
    if "DATABASE_URL" in install.environment:
        services = yaml.safe_load((tree / "docker-compose.yml").read_text())["services"]
        web = [word.replace("0.0.0.0:8000", f"127.0.0.1:{install.port}") for word in services["web"]["command"]]
        install.start(*services["worker"]["command"])
        install.wait_until_serving(install.start(*web))
    else:
        install.serve()
    install.wait_until_ready()
    national, *clients = (Client(install, user) for user in users)
    airports_a_minute(national)
    wait_until_idle(install)
    if "DATABASE_URL" in install.environment:
        install.sql("ANALYZE")  # as autovacuum would within a minute
    return Site(install, national, clients)


def _submissions(mode: str, sites: Sequence[Site], repeats: int) -> None:
    # The first turn warms the processes. Both trees are given the same stations.
    names = [f"TIMED-{turn}" for turn in range(1 + repeats)]
    turns = [[site.national.seconds_to_result(HUB, name) for site in sites] for name in names]
    wholes, rests = [], []
    for site, times in zip(sites, zip(*turns[1:], strict=True), strict=True):
        engine = _engine_seconds(site.install)
        wholes.append(statistics.median(times))
        rests.append(statistics.median(whole - engine[name] for whole, name in zip(times, names[1:], strict=True)))
    _row(f"Submission to result at a hub, {mode}", wholes, _as_seconds, "")
    _row("The same, less the engine's own time", rests, _as_seconds, "0.33")


def _engine_seconds(install: Install) -> dict[str, float]:
    """By the proposed station's name, the engine's time in that very submission."""
    seconds: dict[str, float] = {}
    for name, figure in map(str.split, (install.folder / "engine-seconds").read_text().splitlines()):
        seconds[name] = seconds.get(name, 0.0) + float(figure)
    return seconds


def _crowds(mode: str, sites: Sequence[Site], seconds: float) -> None:
    served, taken = [0] * len(sites), [0.0] * len(sites)
    for turn in range(CROWD_TURNS):
        for number, site in enumerate(sites):
            started = time.perf_counter()
            visit = crowd(site.clients, seconds / CROWD_TURNS, seed=turn)
            taken[number] += time.perf_counter() - started
            if visit.errors:
                raise RuntimeError(f"{site.install.folder.name}: {visit}")
            served[number] += len(visit.seconds)
            wait_until_idle(site.install)  # or its studies would slow the other's turn
    rates = [60 * count / time_s for count, time_s in zip(served, taken, strict=True)]
    _row(f"Requests a minute to {len(sites[0].clients)} clients, {mode}", rates, "{:,.0f}".format, "2.00")


def _as_seconds(seconds: float) -> str:
    return f"{seconds:.2f} s"


def _row(work: str, figures: Sequence[float], shown: Callable[[float], str], bar: str) -> None:
    release, today = figures
    print(f"| {work} | {shown(release)} | {shown(today)} | {today / release:.2f} | {bar} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
