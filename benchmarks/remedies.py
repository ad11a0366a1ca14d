"""How often a plan clears a proposal, and how long the search takes: python -m benchmarks.remedies

Each proposal is the station that `python -m afc.demo.made_up_airport STATIONS SEED 1` proposes, for seeds from 1 up.
"""

import statistics
import time
from collections.abc import Iterator
from functools import partial, reduce
from itertools import count, islice

import numpy as np

from afc.demo.made_up_airport import COLUMNS, rows
from analysis.remedies.plan_rows import records_with_plan
from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot
from analysis.rf.paths.scene import Scene
from analysis.rf.planning.candidates import channels_to_try
from analysis.rf.remedies import SPARE_DB, Limits, Measure, Plan, apply_plan, find_remedies, remedies_for_finding
from analysis.rf.remedies.options import Options, own_stations
from analysis.rf.remedies.plans import with_measure
from analysis.rf.remedies.rows import Rows
from analysis.rf.results import MECHANISMS
from analysis.rf.search.interferers import find_interferers
from analysis.rf.search.pool import Scope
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


def might_take_three(snapshot: Snapshot, parts: Parts) -> bool:
    """False proves that no plan of three measures clears, with at most one on another tenant's radio.

    It tries every channel that may be offered at every spot that may be, and errs towards True. It counts only single
    conflicts of two kinds, asks for nothing to spare, and lets one measure elsewhere end every conflict in which that
    station is a party. Those in which the applicant has another station are taken as ended for nothing.
    """
    [new], limits = [one for one in snapshot.stations if one.proposed], Limits()
    others = [one for one in snapshot.stations if not one.proposed]
    channels_hz = [one.frequency_hz for one in channels_to_try(snapshot, new)]
    channels = [(), *((Measure(kind="frequency", station=new.name, frequency_hz=hz),) for hz in channels_hz)]
    spots = [(), *((move,) for move in Options(snapshot, parts, limits).moves_of(new))]
    # The most by which one measure weakens the newcomer's carrier, and what reaches it on its own channel.
    power_db = 10 * np.log10((new.power_w or 0.0) / limits.least_power_w(new))
    sending_db = max(power_db, *(one.insertion_loss_db for one in parts.filters if one.kind == "bandpass"))
    hearing_db = max(one.insertion_loss_db for one in parts.filters if new.coverage or one.kind != "attenuator")
    in_receiver = [MECHANISMS.index(name) for name in ("receiver_im", "blocking", "cross_modulation")]
    own = own_stations(snapshot)
    sisters = [number for number, one in enumerate(others) if one.name in own]
    for channel in channels:
        variants = [reduce(with_measure, (*channel, *spot), new) for spot in spots]
        scene = Scene([*others, *variants], (), snapshot.criteria, alternatives=len(variants))
        found = find_interferers(scene, Scope(focus=np.arange(scene.size) >= len(others), alternatives=True))
        parties, is_victim = Rows.of(found.mechanism, found.cases).parties, found.cases.victim >= len(others)
        # What its carrier makes in a neighbour's receiver, and what a neighbour sends on its channel.
        on_channel = np.isin(found.mechanism, [MECHANISMS.index(name) for name in ("transmitter_noise", "co_channel")])
        counted = found.conflict & np.where(is_victim, on_channel, np.isin(found.mechanism, in_receiver))
        counted &= ~np.isin(parties, sisters).any(axis=1)
        times = (np.abs(found.cases.coefficients) * (found.cases.sources >= len(others))).sum(axis=1)
        step_db, variant = np.where(is_victim, hearing_db, times * sending_db), parties.max(axis=1) - len(others)
        for number, spot in enumerate(spots):
            rows, left = np.flatnonzero(counted & (variant == number)), 3 - len(channel) - len(spot)
            if not (found.excess_db[rows] > left * step_db[rows]).any():
                return True
            stay = parties[rows[found.excess_db[rows] > (left - 1) * step_db[rows]]].tolist()
            if set(range(len(others))).intersection(*stay):
                return True
    return False


def spread(counts: list[int]) -> str:
    return f"median {statistics.median(counts):g}, from {min(counts)} to {max(counts)}"


def proposals(stations: int, cases: int, *, bound: bool = False) -> None:
    parts = parts_of(bundled_catalogue())
    best: list[Plan] = []
    keeping: list[Plan] = []
    on_others: list[int] = []
    possible: list[bool] = []
    swaps: list[bool] = []
    times, plans, agreeing, borne_out, taken_up = [], 0, 0, 0, 0
    for table in islice(tables_with_conflicts(stations), cases):
        snapshot = snapshot_of_table(table)
        start = time.process_time()
        remedies = find_remedies(snapshot, parts)
        times.append(time.process_time() - start)
        lightest = sorted(remedies.plans, key=lambda plan: plan.burden)[:1]
        best += lightest
        keeping += (plan for plan in remedies.plans if plan.lightest_keeping_frequency)
        possible += [might_take_three(snapshot, parts)] if bound else []
        plans += len(remedies.plans)
        agrees = [agrees_afresh(table, plan) for plan in remedies.plans]
        agreeing += sum(agrees)
        if lightest and lightest[0].clears:
            borne_out += agrees[remedies.plans.index(lightest[0])]
            taken_up += not find_conflicts(apply_plan(snapshot, lightest[0]))
            on_others.append(sum(one.station not in own_stations(snapshot) for one in lightest[0].measures))
        standing = {one.name for one in snapshot.stations if not one.proposed}
        for plan in remedies.plans:
            if plan.clears and any(one.radio and one.station in standing for one in plan.measures):
                swaps.append(not find_conflicts(apply_plan(snapshot, plan)))
        if bound:  # these are slow, and each is worth seeing beside its bound
            found = [(len(plan.measures), plan.clears, plan.changes_frequency) for plan in remedies.plans]
            print(
                f"    {times[-1]:.1f} s, three might do: {possible[-1]}, (measures, clears, new frequency): {found}",
                end=" ",
            )
            print(f"on others {on_others[-1:]}, agree {agrees}", flush=True)
    cleared = [plan for plan in best if plan.clears]
    print_row(
        f"{cases} proposals at {stations} stations, median", statistics.median(times), "", f"slowest {max(times):.1f} s"
    )
    print(f"    cleared: {len(cleared)} of {cases}, borne out by a fresh study: {borne_out}")
    print(f"    with no conflict as a revision that includes the work on incumbents: {taken_up}")
    if cleared:
        sizes = [len(plan.measures) for plan in cleared]
        print(f"    measures in the lightest plan: {spread(sizes)}; 3 or fewer in {sum(size <= 3 for size in sizes)}")
        print(f"    of those, on other tenants' radios: {spread(on_others)}")
        print(f"    left {SPARE_DB:g} dB to spare: {sum((plan.spare_db or 0) >= SPARE_DB for plan in cleared)}")
        print(f"    left a doubt under cautious isolation: {sum(bool(plan.in_doubt) for plan in cleared)}")
        print(f"    took a new frequency: {sum(plan.changes_frequency for plan in cleared)}")
    if keeping:
        print(
            f"    cleared on their own frequency: {len(keeping)}, in {spread([len(one.measures) for one in keeping])}"
        )
    if possible:
        print(f"    shown to have no plan of 3 measures with at most 1 on others: {possible.count(False)}")
    print(f"    plans that swap an incumbent's radio, with no conflict as a revision: {sum(swaps)} of {len(swaps)}")
    if partial_plans := [plan for plan in best if not plan.clears]:
        shared = sum(any(one.mechanism == "co_channel" for one in plan.remaining) for plan in partial_plans)
        print(f"    partial plans: {len(partial_plans)}, of which {shared} are on another licensee's channel")
    print(f"    plans whose table, studied afresh, agrees: {agreeing} of {plans}", flush=True)


def main() -> None:
    print(f"{'Remedies':<44}{'CPU':>11}")
    proposals(100, 50)
    proposals(300, 20, bound=True)  # every enroute channel is taken here
    hub, parts = airport(300), parts_of(bundled_catalogue())
    seconds = cpu_seconds(partial(find_remedies, hub, parts), runs=1)
    print_row("Whole airport, 300 stations", seconds, "", find_remedies(hub, parts).summary)
    finding = next(one for one in find_conflicts(hub) if one.mechanism == "transmitter_im")
    seconds = cpu_seconds(partial(remedies_for_finding, hub, finding, parts), runs=1)
    print_row("One finding, 300 stations", seconds, "", "")


if __name__ == "__main__":
    main()
