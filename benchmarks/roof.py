"""The planner of a whole roof, against placing stations one at a time and against trying everything.

python -m benchmarks.roof [AIRPORTS]
"""

import math
import random
import statistics
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import permutations
from typing import cast

from afc.demo.made_up_airport import COMPANY_RADIOS
from analysis.rf.equipment import Parts
from analysis.rf.inputs import Antenna, Roof, Service, Snapshot, Station
from analysis.rf.planning.best_channel import on_channel, rank_channels
from analysis.rf.planning.best_spot import at_spot
from analysis.rf.planning.candidates import channels_to_try
from analysis.rf.remedies import Limits, apply_plan, find_remedies
from analysis.rf.remedies.plans import Measures, with_measures
from analysis.rf.roof_planning import Freedom, plan_roof
from analysis.rf.roof_planning.kits import Kits
from analysis.rf.roof_planning.spots import first_spots, spots_of
from analysis.rf.study import find_conflicts
from analysis.studies.snapshots import parts_of
from benchmarks.engine import airport, print_row
from sites.equipment.catalogue import bundled_catalogue

LENGTH_FT, WIDTH_FT, ROOF_FT = 900, 180, 45


def with_concourse(seed: int, count: int = 12, stations: int = 100) -> Snapshot:
    """A made-up airport with a new concourse 250 ft north of its last company antenna, and one airline's stations."""
    snapshot, rng = airport(stations, seed), random.Random(seed)
    model = snapshot.stations[-1]
    east_ft, north_ft = model.antenna.east_ft or 0.0, (model.antenna.north_ft or 0.0) + 250
    corners = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    ring = tuple((east_ft + x * LENGTH_FT / 2, north_ft + y * WIDTH_FT / 2) for x, y in corners)
    new = []
    for number in range(1, count + 1):
        name, (service, power_w) = f"NEW-{number}", rng.choice(COMPANY_RADIOS)
        antenna = Antenna(name=name, east_ft=east_ft, north_ft=north_ft, height_ft=ROOF_FT + 10, doubt_ft=LENGTH_FT)
        station = replace(model, name=name, licensee="Newcomer", proposed=True, antenna=antenna, power_w=power_w)
        new.append(replace(station, service=cast(Service, service), im_attenuation_db=rng.choice([40, 50, 60])))
    roof = Roof(name="Concourse", rings=(ring,), height_ft=ROOF_FT)
    return replace(snapshot, stations=(*snapshot.stations, *new), roofs=(roof,))


def at_spread_spots(snapshot: Snapshot) -> list[Station]:
    """The proposed stations as far from each other and from the incumbents as the planner's first choice puts them."""
    spots = spots_of(snapshot, Freedom())
    seats = first_spots(spots, [one for one in snapshot.stations if not one.proposed])
    return [own.station_at(seats[name]) for name, own in spots.items()]


def one_at_a_time(snapshot: Snapshot, parts: Parts) -> tuple[float, float, int]:
    """Give each its best channel and then its lightest remedies. Their sum may still be a conflict.

    Returns the burden, that with the remedies for what remains of them all, and the conflicts left even then.
    """
    new, burden = at_spread_spots(snapshot), 0.0
    today = replace(snapshot, stations=tuple(one for one in snapshot.stations if not one.proposed))
    for station in new:
        free_hz = [one.frequency_hz for one in channels_to_try(today, station)]
        best_hz = next(
            one.frequency_hz for one in rank_channels(today, station).channels if one.frequency_hz in free_hz
        )
        proposal = replace(today, stations=(*today.stations, on_channel(station, best_hz, station.spacing_hz)))
        # With the planner's means: spots and filters. Its spot was free to choose, so a move weighs nothing.
        limits = Limits(move_up_ft=0, min_power_w=station.power_w, change_frequency=False)
        if plans := find_remedies(proposal, Parts(filters=parts.filters), limits).plans:
            plan = min(plans, key=lambda one: sum(measure.burden for measure in one.measures if measure.filter))
            burden += sum(measure.burden for measure in plan.measures if measure.filter)
            proposal = apply_plan(proposal, plan)
        today = replace(today, stations=tuple(replace(one, proposed=False) for one in proposal.stations))
    names = {one.name for one in new}
    whole = replace(today, stations=tuple(replace(one, proposed=one.name in names) for one in today.stations))
    needs_w = {one.name: one.power_w or 0.0 for one in new}
    limits = Limits(move_across_ft=0, move_up_ft=0, needs_w=needs_w, change_frequency=False)
    last = find_remedies(whole, Parts(filters=parts.filters), limits)
    if not last.plans:
        return burden, burden, last.before.conflicts
    plan = min(last.plans, key=lambda one: one.burden)
    return burden, burden + plan.burden, plan.after.conflicts


def least_burden(snapshot: Snapshot, parts: Parts, channels_hz: Sequence[int], ceiling: float) -> float:
    """Try every assignment of channels with every set of filters up to a burden, each by a search for conflicts.

    A filter raises no level, so one of a conflict's parties must get another; for a combined one, any station may.
    """
    new = [one for one in snapshot.stations if one.proposed]
    standing = [one for one in snapshot.stations if not one.proposed]
    kits, best = Kits(snapshot, parts, channels_hz, Freedom()), math.inf
    offered = [kits.measure(station, part) for station in snapshot.stations for part in parts.filters]

    def extend(stations: Sequence[Station], chosen: tuple[int, ...], seen: set[tuple[int, ...]]) -> None:
        nonlocal best
        measures: Measures = tuple(offered[number] for number in chosen)
        burden = round(sum(one.burden for one in measures), 3)
        if chosen in seen or burden > ceiling + 1e-6 or burden >= best:
            return
        seen.add(chosen)
        conflicts = find_conflicts(replace(snapshot, stations=tuple(with_measures(stations, measures))))
        if not conflicts:
            best = burden
            return
        single = min((one.parties for one in conflicts if one.mechanism != "combined"), key=len, default=None)
        for number, measure in enumerate(offered):
            if single is None or measure.station in single:
                extend(stations, tuple(sorted((*chosen, number))), seen)

    for some_hz in permutations(channels_hz, len(new)):
        tuned = [on_channel(one, hz, one.spacing_hz) for one, hz in zip(new, some_hz, strict=True)]
        extend([*standing, *tuned], (), set())
    return best


def small_case(seed: int, channels: int = 12) -> tuple[Snapshot, list[int]]:
    """Three stations in a row 70 ft apart on that concourse, at an airport of 10, with some of its free channels."""
    snapshot = with_concourse(seed, 3, 10)
    standing = [one for one in snapshot.stations if not one.proposed]
    new = [
        at_spot(one, (one.antenna.east_ft or 0.0) + 70 * place, one.antenna.north_ft or 0.0, ROOF_FT + 10)
        for place, one in enumerate(snapshot.stations[len(standing) :])
    ]
    free_hz = [one.frequency_hz for one in channels_to_try(replace(snapshot, stations=tuple(standing)), new[0])]
    return replace(snapshot, stations=(*standing, *new)), sorted(random.Random(seed).sample(free_hz, channels))


def open_channels(snapshot: Snapshot) -> Freedom:
    return Freedom(open_channels=[one.name for one in snapshot.stations if one.proposed])


def against_one_at_a_time(parts: Parts, airports: int) -> None:
    times, lighter = [], 0
    for seed in range(1, airports + 1):
        snapshot, start = with_concourse(seed), time.process_time()
        plan = plan_roof(snapshot, parts, open_channels(snapshot))
        times.append(time.process_time() - start)
        unmended, burden, conflicts = one_at_a_time(snapshot, parts)
        lighter += plan.is_whole and plan.burden < burden
        together = f"{'whole' if plan.is_whole else 'partial'}, {len(plan.fittings)} filters, burden {plan.burden:.1f}"
        together += f", mean loss {statistics.mean(one.loss_db for one in plan.assignments):.1f} dB"
        print_row(
            f"Airport {seed}",
            times[-1],
            "",
            f"{together}; one at a time {unmended:.1f}, then {burden:.1f}, {conflicts} left",
        )
    print_row(
        "12 stations at 100, median", statistics.median(times), "", f"whole and lighter on {lighter} of {airports}"
    )


def against_everything(parts: Parts) -> None:
    cavity = Parts(filters=tuple(one for one in parts.filters if one.name == "Bandpass cavity"))
    for seed in range(1, 4):
        (snapshot, channels_hz), start = small_case(seed), time.process_time()
        plan = plan_roof(snapshot, cavity, replace(open_channels(snapshot), channels_hz=channels_hz, spare_db=0))
        seconds = time.process_time() - start
        least = least_burden(snapshot, cavity, channels_hz, plan.burden)
        print_row(
            f"3 stations, 12 channels, case {seed}", seconds, "", f"burden {plan.burden:g}; of everything {least:g}"
        )


def main(airports: int = 10) -> None:
    parts = parts_of(bundled_catalogue())
    against_one_at_a_time(parts, airports)
    against_everything(parts)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
