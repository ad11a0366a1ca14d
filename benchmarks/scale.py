"""A nation's airports under load, with real processes on a PostgreSQL and a Redis of the benchmark's own.

python -m benchmarks.scale [--airports 1000] [--seconds 60]
"""

import argparse
import json
import os
import secrets
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from benchmarks.traffic import LIST_PATHS, Client, crowd
from tests.faults import compose
from tests.faults.install import Install
from tests.faults.processes import wait_for
from tests.faults.services import Postgres, Redis, postgres_folder

HUB = "X0000"
REPEATS = 7
LONGEST_ROUND_SECONDS = 3600
VARIABLES = {
    "AFC_SECRET_KEY": secrets.token_urlsafe(48),
    "AFC_QUIET_SECONDS": "86400",  # no airport is studied but by a round
    "AFC_REQUESTS_A_MINUTE": "0",  # all the clients come from one address
    "AFC_API_RATE": "100000/min",
}


def main(argv: Sequence[str] = ()) -> None:
    parser = argparse.ArgumentParser(description="Load a made-up nation's airports, and measure AFC under it.")
    parser.add_argument("--airports", type=int, default=1000, help="20 or more")
    parser.add_argument("--seconds", type=float, default=60, help="how long the 20 clients go on")
    args = parser.parse_args(argv)
    programs = postgres_folder()
    if programs is None or args.airports < 20:
        parser.error("This needs PostgreSQL's server programs, redis-server, and 20 airports or more.")
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="afc-scale-")))
        postgres = stack.enter_context(closing(Postgres(programs, durable=True)))
        redis = stack.enter_context(closing(Redis(folder)))

        def install(name: str, **variables: str) -> Install:
            return stack.enter_context(closing(Install(folder / name, **VARIABLES, **variables)))

        tenth = install("tenth", DATABASE_URL=postgres.new_database("tenth"), REDIS_URL=f"{redis.url[:-1]}1")
        whole = install("whole", DATABASE_URL=postgres.new_database("whole"), REDIS_URL=redis.url)
        print("| Measure | Result |\n|---|---|")
        try:
            _measure(tenth, whole, install("embedded"), args.airports, args.seconds)
        finally:
            show_failures(folder)


def _measure(tenth: Install, whole: Install, embedded: Install, airports: int, seconds: float) -> None:
    small_users, users = _start(tenth, airports // 10), _start(whole, airports)
    small, national = Client(tenth, small_users[0]), Client(whole, users[0])
    [(stations,)] = whole.sql("SELECT count(*) FROM sites_transmitter")
    _row("Loaded", f"{airports:,} airports and {stations:,} stations; hubs of 300: {max(1, airports // 100)}")
    with _workers(tenth, 2):
        airports_a_minute(small)
    with _workers(whole, 2):
        airports_a_minute(national)  # so that both timed rounds compare each airport with a study before it
    with _workers(whole, 1):
        one = airports_a_minute(national)
    with _workers(whole, 2):
        two = airports_a_minute(national)
    _row("Airports a minute", f"{one:.0f} with one worker, {two:.0f} with two: {two / one:.2f} times")
    _list_pages(tenth, small, whole, national)
    tenth.close()

    backup = whole.folder / "nation.afcbackup"
    _row(
        "Backup from PostgreSQL", f"{_cost(whole, 'backup', backup)}; the file is {backup.stat().st_size / 1e6:.0f} MB"
    )
    _row("Restore into SQLite", _cost(embedded, "restore", backup))
    with _workers(whole, 2):
        _under_load("server", whole, users, seconds)
    whole.close()
    embedded.serve()
    _under_load("embedded", embedded, users, seconds)


def _start(install: Install, airports: int) -> list[dict[str, object]]:
    install.run("afc", "migrate")
    users: list[dict[str, object]] = json.loads(install.run("python", "-m", "benchmarks.nation", airports).stdout)
    install.wait_until_serving(install.start(*compose.command("web", install.port)))
    return users


@contextmanager
def _workers(install: Install, count: int) -> Iterator[None]:
    """Separate workers of one process each, started and with nothing left to do."""
    workers = [install.start("afc", "worker", "--concurrency", 1) for _ in range(count)]
    wait_for(lambda: install.sql("SELECT count(DISTINCT name) FROM sites_worker") == [(count,)], "the workers")
    wait_until_idle(install)
    yield
    wait_until_idle(install)
    for worker in workers:
        worker.stop()


def wait_until_idle(install: Install) -> None:
    pending = "SELECT 1 FROM analysis_{} WHERE status IN ('queued', 'running')"
    any_pending = " UNION ".join(pending.format(table) for table in ("study", "clashcheck", "roundturn"))
    wait_for(lambda: not install.sql(any_pending), "the queue to empty", LONGEST_ROUND_SECONDS, pause=1)


def airports_a_minute(client: Client) -> float:
    started = time.perf_counter()
    url = client.ask("/api/v1/study-rounds/", {}).json()["url"]
    wait_for(lambda: client.ask(url).json()["status"] == "done", "the round", LONGEST_ROUND_SECONDS, pause=0.5)
    minutes, ended = (time.perf_counter() - started) / 60, client.ask(url).json()
    if ended["failures"]:
        raise RuntimeError(ended["failures"])
    return float(ended["airport_count"] / minutes)


def _list_pages(tenth: Install, small: Client, whole: Install, national: Client) -> None:
    for install in (tenth, whole):
        install.sql("ANALYZE")  # as autovacuum would within a minute
    for path in LIST_PATHS:
        turns = [(small.seconds_for(path), national.seconds_for(path)) for _ in range(2 * REPEATS)]
        less, more = (statistics.median(times) * 1000 for times in zip(*turns, strict=True))
        _row(f"`{path}` at ten times the data", f"{less:.0f} ms, then {more:.0f} ms: {more / less:.2f} times")


def _under_load(mode: str, install: Install, users: list[dict[str, object]], seconds: float) -> None:
    national = Client(install, users[0])

    def to_result() -> str:
        times = [national.seconds_to_result(HUB) for _ in range(REPEATS)]
        return f"median {statistics.median(times):.2f} s, slowest {max(times):.2f} s"

    _row(f"Submission to result at a hub, {mode}", to_result())
    url = national.ask("/api/v1/study-rounds/", {}).json()["url"]
    wait_for(lambda: install.sql("SELECT 1 FROM analysis_study WHERE status = 'running'"), "the round to begin")
    behind_round = to_result()
    after = national.ask(url).json()
    left = after["airport_count"] - after["finished_count"]
    _row(f"The same during a round, {mode}", f"{behind_round}, with {left:,} airports still to go")
    install.sql("DELETE FROM analysis_roundturn WHERE status = 'queued'")
    wait_until_idle(install)
    clients = [Client(install, user) for user in users[1:]]
    _row(f"{len(clients)} clients for {seconds:g} s, {mode}", str(crowd(clients, seconds)))


def _cost(install: Install, *command: object) -> str:
    started = time.perf_counter()
    process = install.start("afc", *command)
    _, status, usage = os.wait4(process.popen.pid, 0)
    if status:
        raise RuntimeError(process.output)
    return f"{time.perf_counter() - started:.0f} s, {usage.ru_maxrss / 1024:.0f} MB of memory"


def show_failures(folder: Path) -> None:
    """The logs go with the folder, so the start of the first error in each is shown."""
    for log in sorted(folder.glob("*/*.log")):
        _, found, rest = log.read_text().partition(" ERROR ")
        if found:
            print(f"{log.parent.name}/{log.name}: {rest[:10_000]}", file=sys.stderr)


def _row(measure: str, result: str) -> None:
    print(f"| {measure} | {result} |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
