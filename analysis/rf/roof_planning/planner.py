"""Plans the proposed stations of a snapshot together, and has a full study check the plan."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain

from analysis.rf.equipment import Parts
from analysis.rf.inputs import LeftOutRow, Snapshot, Station
from analysis.rf.paths.losses import Path
from analysis.rf.planning.candidates import channels_to_try
from analysis.rf.remedies import Limits, find_remedies
from analysis.rf.remedies.descriptions import measure_texts
from analysis.rf.remedies.options import added_loss_db
from analysis.rf.remedies.plans import Measure, Measures, with_measures
from analysis.rf.remedies.ranges import keeps_coverage
from analysis.rf.roof_planning import limits
from analysis.rf.roof_planning.effort import Effort
from analysis.rf.roof_planning.fitting import Fitting
from analysis.rf.roof_planning.kits import Kits
from analysis.rf.roof_planning.layouts import Choice, Grades, Layout, LayoutSearch
from analysis.rf.roof_planning.plans import Assignment, Freedom, RoofPlan, check_freedom
from analysis.rf.roof_planning.spots import Spots, first_spots, spots_of
from analysis.rf.search.run import Progress, part_of
from analysis.rf.study import find_conflicts, run_study
from analysis.rf.study.validation import check_snapshot

# In rows of interferers, of which a core searches about 400,000 a second.
_LAYOUT_WORK_A_STATION = 440_000
_FITTING_WORK, _FITTING_WORK_A_STATION = 500_000, 25_000


def plan_roof(snapshot: Snapshot, parts: Parts, freedom: Freedom, *, progress: Progress | None = None) -> RoofPlan:
    """Find channels, spots and filters for the proposed stations that leave no conflict, for little burden.

    Where no whole plan is found, the best partial one says what limits it. `progress` is called often with 0 to 1, and
    may raise to stop the search.
    """
    check_freedom(freedom, snapshot)
    check_snapshot(snapshot)
    spots = spots_of(snapshot, freedom)
    seats = first_spots(spots, [one for one in snapshot.stations if not one.proposed])
    channels_hz = _open_channels_hz(snapshot, freedom, [name for name in spots if name in seats])
    first_hz = _first_channels_hz(channels_hz)
    start = {
        name: Choice(first_hz.get(name, own.asked.frequency_hz), seats[name])
        for name, own in spots.items()
        if name in seats and (name in first_hz or name not in channels_hz)
    }
    unplaced = tuple(name for name in spots if name not in start)
    shortages = (*limits.lack_of_room(snapshot, spots, seats), *limits.lack_of_channels(channels_hz, first_hz))
    airport = _without(snapshot, unplaced)
    plan = RoofPlan(
        assignments=(), unplaced=unplaced, fittings=(), burden=0, snapshot=airport, study=None, limits=(), notes=()
    )
    if start:
        placed = {name: spots[name] for name in start}
        channels_hz = {name: channels_hz[name] for name in first_hz}
        plan = _planned(plan, parts, freedom, placed, channels_hz, start, progress)
    if progress:
        progress(1.0)
    return replace(plan, limits=(*shortages, *plan.limits))


def _planned(
    empty: RoofPlan,
    parts: Parts,
    freedom: Freedom,
    spots: Mapping[str, Spots],
    channels_hz: Mapping[str, Grades],
    start: Layout,
    progress: Progress | None,
) -> RoofPlan:
    snapshot, all_hz = empty.snapshot, {hz for some in channels_hz.values() for hz in some}
    if freedom.cautious:
        snapshot = replace(snapshot, criteria=replace(snapshot.criteria, isolation_model="cautious"))
    kits = Kits(snapshot, parts, all_hz, freedom)
    effort = Effort(_LAYOUT_WORK_A_STATION * len(start), part_of(progress, 0.0, 0.65))
    search = LayoutSearch(snapshot, spots, channels_hz, kits, freedom.spare_db, effort)
    layouts = search.run(start)

    effort = Effort(_FITTING_WORK + _FITTING_WORK_A_STATION * len(start), part_of(progress, 0.65, 0.9))
    tried: list[tuple[Fitting, float, Layout, Snapshot]] = []
    for layout in layouts:
        bare = _with_stations(snapshot, [search.station(*item) for item in layout.items()])
        drawback = sum(search.drawback(*item) for item in layout.items())
        tried.append((Fitting(bare, kits, freedom.spare_db, search.least_loss_db, effort), drawback, layout, bare))
        if len(tried) == 1:
            tried[0][0].polish()
        if effort.is_spent or (tried[-1][0].rank == (0, 0) and not drawback):
            break
    fitting, _, layout, bare = min(tried, key=lambda one: (one[0].rank[0], one[0].rank[1] + one[1]))
    fitting.polish()

    measures = fitting.measures()
    measures += _further_filters(bare, measures, parts, freedom, part_of(progress, 0.9, 0.95))
    planned = replace(_fitted(bare, measures), criteria=empty.snapshot.criteria)
    study = run_study(planned, progress=part_of(progress, 0.95, 1.0))
    moves = sum(spots[name].burden(choice.spot) for name, choice in layout.items())
    burden = round(moves + sum(one.burden for one in measures), 3)
    stations = {station.name: station for station in planned.stations}
    assignments = tuple(
        Assignment(
            station=stations[name],
            chose_channel=name in channels_hz,
            chose_spot=stations[name].antenna != own.asked.antenna,
            moved_ft=round(own.moved_ft(layout[name].spot), 1),
            loss_db=round(added_loss_db(measures, stations[name], "transmit" if own.asked.transmits else "receive"), 1),
            roof=own.roof.name if own.roof else "",
        )
        for name, own in spots.items()
    )
    return replace(
        empty,
        assignments=assignments,
        fittings=tuple(chain.from_iterable(_described(one, measures, parts) for one in bare.stations)),
        burden=burden,
        snapshot=planned,
        study=study,
        limits=tuple(limits.what_remains(study, assignments, freedom)),
        notes=tuple(limits.plan_notes(bare, planned, assignments, spots, burden)),
    )


def _open_channels_hz(snapshot: Snapshot, freedom: Freedom, names: Sequence[str]) -> dict[str, Grades]:
    """For each of these stations whose channel is open, those that it may take."""
    users = replace(snapshot, stations=tuple(one for one in snapshot.stations if one.name not in freedom.open_channels))
    open_ones = [one for one in snapshot.stations if one.name in names and one.name in freedom.open_channels]

    def grades_for(station: Station) -> Grades:
        grades: dict[int, int] = {}
        while len(grades) < len(open_ones):  # the best may be too few for all, so ask for the next best
            met = LeftOutRow(channels=tuple((hz, station.spacing_hz) for hz in grades))
            if not (more := channels_to_try(replace(users, left_out=(*users.left_out, met)), station)):
                break
            grades |= {one.frequency_hz: one.grade for one in more}
        return {hz: grade for hz, grade in grades.items() if freedom.channels_hz is None or hz in freedom.channels_hz}

    return {one.name: grades_for(one) for one in open_ones}


def _first_channels_hz(channels_hz: Mapping[str, Grades]) -> dict[str, int]:
    """A channel of its own for as many stations as can have one: a maximum matching, by augmenting paths."""
    holders: dict[int, str] = {}

    def give(name: str, asked: set[int]) -> bool:
        for hz in sorted(channels_hz[name], key=holders.__contains__):
            if hz not in asked:
                asked.add(hz)
                if hz not in holders or give(holders[hz], asked):
                    holders[hz] = name
                    return True
        return False

    for name in channels_hz:
        give(name, set())
    return {name: hz for hz, name in holders.items()}


def _without(snapshot: Snapshot, names: Sequence[str]) -> Snapshot:
    """The airport with some proposed stations left out. One that stands already stays as it is."""
    stations = [one for one in snapshot.stations if one.name not in names]
    stations += [one for one in snapshot.replaced if one.name in names]
    return replace(
        snapshot, stations=tuple(stations), replaced=tuple(o for o in snapshot.replaced if o.name not in names)
    )


def _with_stations(snapshot: Snapshot, stations: Sequence[Station]) -> Snapshot:
    """What was measured at an antenna's old spot says nothing of its new one."""
    new = {station.name: station for station in stations}
    moved = {old.antenna.name for old in snapshot.stations if new.get(old.name, old).antenna != old.antenna}
    return replace(
        snapshot,
        stations=tuple(new.get(old.name, old) for old in snapshot.stations),
        pairs=tuple(pair for pair in snapshot.pairs if moved.isdisjoint((pair.antenna_a, pair.antenna_b))),
    )


def _fitted(snapshot: Snapshot, measures: Measures) -> Snapshot:
    return replace(snapshot, stations=tuple(with_measures(snapshot.stations, measures)))


def _further_filters(
    bare: Snapshot, measures: Measures, parts: Parts, freedom: Freedom, progress: Progress
) -> Measures:
    """Where kits leave a conflict, the search for remedies tries notches, attenuators and longer cascades."""
    snapshot = _fitted(bare, measures)
    if all(one.mechanism == "co_channel" for one in find_conflicts(snapshot)):
        return ()
    only_filters = Limits(
        move_across_ft=0,
        move_up_ft=0,
        needs_w={one.name: one.power_w for one in snapshot.stations if one.proposed and one.power_w},
        change_frequency=False,
        max_added_loss_db=freedom.max_added_loss_db,
        own_stations_only=freedom.own_stations_only,
    )
    plans = find_remedies(snapshot, Parts(filters=parts.filters), only_filters, progress=progress).plans
    # The search counts only the loss that it adds itself.
    fit = (plan.measures for plan in plans if all(one.filter for one in plan.measures))
    return next((more for more in fit if _within_loss(bare, (*measures, *more), freedom)), ())


def _within_loss(snapshot: Snapshot, measures: Measures, freedom: Freedom) -> bool:
    paths: tuple[Path, ...] = "transmit", "receive"
    losses_db = (added_loss_db(measures, one, path) for one in snapshot.stations for path in paths)
    changes = zip(snapshot.stations, with_measures(snapshot.stations, measures), strict=True)
    covered = all(keeps_coverage(old, new, snapshot.criteria) for old, new in changes)
    return covered and max(losses_db) <= freedom.max_added_loss_db + 1e-6


def _described(station: Station, measures: Measures, parts: Parts) -> Iterator[Measure]:
    own = tuple(one for one in measures if one.station == station.name)
    for measure, text in zip(own, measure_texts(station, own), strict=True):
        price = parts.filter_prices.get(measure.part_name)
        yield replace(measure, owner=station.licensee, text=text, reason="", clears=0, price=price)
