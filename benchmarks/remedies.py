"""How often a plan clears a proposal, and how long the search takes: python -m benchmarks.remedies

Each proposal is the station that `python -m afc.demo.made_up_airport STATIONS SEED 1` proposes, for seeds from 1 up.
"""

import statistics
import time
from collections.abc import Iterator
from functools import partial
from itertools import count, islice

from afc.demo.made_up_airport import COLUMNS, rows
from analysis.remedies.plan_rows import records_with_plan
from analysis.rf.remedies import SPARE_DB, Plan, apply_plan, find_remedies, remedies_for_finding
from analysis.rf.study import find_conflicts, run_study
from analysis.studies.from_file import snapshot_of_table
from analysis.studies.snapshots import parts_of
from benchmarks.engine import airport, cpu_seconds, print_row
from sites.equipment.catalogue import bundled_catalogue
from sites.tables.single import AirportTable, read_airport_table
from sites.tables.writer import csv_bytes, stations_csv


def tables_with_conflicts(stations: int) -> Iterator[AirportTable]:
    for seed in count(1):
        table = read_airport_table(csv_bytes(COLUMNS, (list(row.values()) for row in rows(stations, seed, 1))))
        if find_conflicts(snapshot_of_table(table)):
            yield table


def agrees_afresh(table: AirportTable, plan: Plan) -> bool:
    """Write the table with the plan applied, read it again, and count its conflicts in a study with no cut."""
    written = read_airport_table(stations_csv(records_with_plan(plan, table.records, table.origin)))
    findings = run_study(snapshot_of_table(written), keep=None).findings
    return sum(finding.severity == "conflict" for finding in findings) == plan.after.conflicts


def proposals(stations: int, cases: int) -> None:
    parts = parts_of(bundled_catalogue())
    best: list[Plan] = []
    times, plans, agreeing, borne_out, taken_up = [], 0, 0, 0, 0
    for table in islice(tables_with_conflicts(stations), cases):
        snapshot = snapshot_of_table(table)
        start = time.process_time()
        remedies = find_remedies(snapshot, parts)
        times.append(time.process_time() - start)
        best += remedies.plans[:1]
        plans += len(remedies.plans)
        agrees = [agrees_afresh(table, plan) for plan in remedies.plans]
        agreeing += sum(agrees)
        if agrees and remedies.plans[0].clears:
            borne_out += agrees[0]
            taken_up += not find_conflicts(apply_plan(snapshot, remedies.plans[0]))
    cleared = [plan for plan in best if plan.clears]
    print_row(
        f"{cases} proposals at {stations} stations, median", statistics.median(times), "", f"slowest {max(times):.1f} s"
    )
    print(f"    cleared: {len(cleared)} of {cases}, borne out by a fresh study: {borne_out}")
    print(f"    with no conflict as a revision that includes the work on incumbents: {taken_up}")
    if cleared:
        sizes = [len(plan.measures) for plan in cleared]
        print(f"    measures in the first plan: median {statistics.median(sizes):g}, most {max(sizes)}")
        print(f"    left {SPARE_DB:g} dB to spare: {sum((plan.spare_db or 0) >= SPARE_DB for plan in cleared)}")
        print(f"    left a doubt under cautious isolation: {sum(bool(plan.in_doubt) for plan in cleared)}")
        print(f"    needed a new frequency: {sum(plan.changes_frequency for plan in cleared)}")
    if partial_plans := [plan for plan in best if not plan.clears]:
        shared = sum(any(one.mechanism == "co_channel" for one in plan.remaining) for plan in partial_plans)
        print(f"    partial plans: {len(partial_plans)}, of which {shared} are on another licensee's channel")
    print(f"    plans whose table, studied afresh, agrees: {agreeing} of {plans}", flush=True)


def main() -> None:
    print(f"{'Remedies':<44}{'CPU':>11}")
    proposals(100, 50)
    proposals(300, 20)  # every enroute channel is taken here
    hub, parts = airport(300), parts_of(bundled_catalogue())
    seconds = cpu_seconds(partial(find_remedies, hub, parts), runs=1)
    print_row("Whole airport, 300 stations", seconds, "", find_remedies(hub, parts).summary)
    finding = next(one for one in find_conflicts(hub) if one.mechanism == "transmitter_im")
    seconds = cpu_seconds(partial(remedies_for_finding, hub, finding, parts), runs=1)
    print_row("One finding, 300 stations", seconds, "", "")


if __name__ == "__main__":
    main()
