"""Importing 1,000 and 10,000 rows: python -m benchmarks.importing [ROWS...]

Made-up airports of 500 stations go into a throw-away SQLite database. Time and queries should grow with the rows.
Applying an import is a preview and then a write, and only the write keeps other writers waiting: from
5,000 rows on, only its last part, which carries the rows over from a copy of the database.
"""

import os
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from afc.demo import made_up_airport
from afc.startup import setup_django
from sites.tables.writer import Worksheet, csv_bytes, xlsx_bytes

STATIONS_PER_AIRPORT = 500
SIZES = (1_000, 10_000)
Result = TypeVar("Result")
Timing = tuple[float, int]  # seconds, queries


def main(sizes: Sequence[int] = SIZES) -> None:
    with tempfile.TemporaryDirectory(prefix="afc-benchmark-") as folder:
        os.environ.update(AFC_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        setup_django()
        from django.core.management import call_command

        call_command("migrate", verbosity=0)
        _steps(STATIONS_PER_AIRPORT, "W")  # warm up
        results = [_steps(rows, chr(ord("A") + place)) for place, rows in enumerate(sizes)]
    print(f"| Step | {' | '.join(f'{rows:,} rows' for rows in sizes)} | Time a row, last to first |")
    print(f"|---|{'---|' * len(sizes)}---|")
    for step in results[0]:
        cells = " | ".join(f"{result[step][0]:.2f} s, {result[step][1]} queries" for result in results)
        growth = (results[-1][step][0] / sizes[-1]) / (results[0][step][0] / sizes[0])
        print(f"| {step} | {cells} | {growth:.2f} |")
    print(f"\nPeak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


def _steps(rows: int, prefix: str) -> dict[str, Timing]:
    from sites.importing.plan import Options, Plan
    from sites.importing.plan.planner import plan_import
    from sites.importing.report import Report, report_of
    from sites.importing.tasks import apply_at_once
    from sites.models import Airport

    codes = [f"{prefix}{number}" for number in range(rows // STATIONS_PER_AIRPORT)]
    Airport.objects.bulk_create(Airport(code=code, name="Made up", latitude=40, longitude=-100) for code in codes)
    stations = made_up_airport.rows(STATIONS_PER_AIRPORT)
    header = ["airport", *stations[0]]
    table: list[list[Any]] = [[code, *station.values()] for code in codes for station in stations]
    as_csv, as_xlsx = csv_bytes(header, table), xlsx_bytes([Worksheet("Stations", header, table)])
    raised = csv_bytes(header, ([*row[:-2], row[-2] + 1, row[-1]] for row in table))

    def preview(data: bytes, expected: str) -> tuple[Timing, tuple[Plan, Report]]:
        timing, plan = _timed(lambda: plan_import(data, Options(), None))
        if [outcome.action for outcome in plan.outcomes] != [expected] * len(table):
            raise RuntimeError(f"Not every row was {expected}: {plan.questions or plan.errors[:1]}")
        return timing, (plan, report_of(plan))

    def write(planned: tuple[Plan, Report]) -> Timing:
        return _timed(lambda: apply_at_once(*planned, "benchmark.csv", 0))[0]

    steps = {"Preview, xlsx": preview(as_xlsx, "created")[0]}
    steps["Preview, CSV"], planned = preview(as_csv, "created")
    steps["Write, all new"] = write(planned)
    del planned
    steps["Preview, the same file again"] = preview(as_csv, "unchanged")[0]
    steps["Preview, every antenna raised"], planned = preview(raised, "changed")
    steps["Write, every antenna raised"] = write(planned)
    return steps


def _timed(work: Callable[[], Result]) -> tuple[Timing, Result]:
    from django.db import connection

    queries = 0

    def count(execute: Callable[..., Any], *args: Any) -> Any:
        nonlocal queries
        queries += 1
        return execute(*args)

    with connection.execute_wrapper(count):
        started = time.perf_counter()
        result = work()
        return (time.perf_counter() - started, queries), result


if __name__ == "__main__":
    main([int(rows) for rows in sys.argv[1:]] or SIZES)
