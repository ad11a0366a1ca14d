"""What keeps a study with no finding from being clear: doubtful isolation, rough positions, or a receiver's load."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from analysis.rf.inputs import AntennaPair, LeftOutRow, Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.paths.arrays import Floats, Mask, distinct
from analysis.rf.paths.scene import Scene
from analysis.rf.paths.tunings import in_study_order
from analysis.rf.results import MECHANISMS, PairToMeasure, ValueToConfirm
from analysis.rf.search.pool import Scope
from analysis.rf.search.run import Progress
from analysis.rf.study.changes import as_it_is, pairs_that_still_hold
from analysis.rf.study.receivers import SECONDS_PER_HOUR, Exposure

MOST_PAIRS = 8
_FARTHEST_MEASURED_FT = 10_000  # a path that is longer leaves the airport, as to a broadcaster
_STEPS = 8  # from the cautious isolation to the guidelines'
_LEAST_GAP_DB = 0.1
_PROBE_DB = 200.0  # more than any gain takes off
_LEAST_BEARING = 0.02  # of the first station's, for another to be named


def pairs_to_measure(
    snapshot: Snapshot, hopeful: Scene, cautious: Exposure, in_doubt: Mask
) -> tuple[tuple[PairToMeasure, ...], bool]:
    """The fewest antenna pairs that bear most on some receivers, and whether measuring them can settle them all.

    If it can, each comes with about the least isolation that would pass. If not, with what the guidelines assume.
    """
    ranked = _ranked_pairs(hopeful, cautious, in_doubt)
    # A measurement is of today's antennas: a move voids it, and added gain comes off it.
    probes = tuple(AntennaPair(antenna_a=a, antenna_b=b, isolation_db=_PROBE_DB) for a, b, _, _ in ranked)
    held, _ = pairs_that_still_hold(replace(snapshot, pairs=probes))
    lost_db = {(pair.antenna_a, pair.antenna_b): _PROBE_DB - (pair.isolation_db or 0.0) for pair in held}
    ranked = [pair for pair in ranked if pair[:2] in lost_db][:MOST_PAIRS]

    def pairs(count: int, step: int) -> tuple[PairToMeasure, ...]:
        return tuple(
            PairToMeasure(a, b, float(np.ceil(low_db + (high_db - low_db) * step / _STEPS + lost_db[a, b])))
            for a, b, low_db, high_db in ranked[:count]
        )

    def settles(count: int, step: int) -> bool:
        scene = cautious.scene
        measured = (
            AntennaPair(antenna_a=a, antenna_b=b, isolation_db=db - lost_db[a, b]) for a, b, db in pairs(count, step)
        )
        trial = Scene(scene.stations, (*scene.pairs, *measured), scene.criteria, listeners=in_doubt)
        return not (Exposure(trial, cautious.scope, time_only=True).in_conflict & in_doubt).any()

    if not ranked or in_doubt.sum() > 2 * MOST_PAIRS or not settles(len(ranked), _STEPS):
        return pairs(len(ranked), _STEPS), False
    count = _least(len(ranked), lambda count: settles(count, _STEPS))
    return pairs(count, _least(_STEPS, lambda step: settles(count, step))), True


def positions_to_fix(exposure: Exposure, progress: Progress) -> tuple[str, ...]:
    """The stations with a rough position that could take part in a conflict somewhere within its doubt.

    Every such pair is put as near as it could be, with cautious isolation. No level can then be higher anywhere within
    the doubt, so with no conflict there, there is none at the true positions.
    """
    scene = exposure.scene
    if not scene.geometry.rough.any():
        return ()
    worst_scene = Scene(scene.stations, scene.pairs, replace(scene.criteria, isolation_model="cautious"), at_worst=True)
    worst = Exposure(worst_scene, Scope(focus=exposure.scope.focus, tick=lambda: progress(0.0)), time_only=True)
    bearing = _bearing(worst, worst.in_conflict) * (scene.geometry.rough & ~scene.geometry.measured)
    by_station = (bearing.sum(axis=0) + bearing.sum(axis=1)) * [station.antenna.rough for station in scene.stations]
    telling = np.count_nonzero(by_station > _LEAST_BEARING * by_station.max())
    return scene.names_of(np.argsort(-by_station, kind="stable")[:telling])


def on_taken_channel(snapshot: Snapshot) -> tuple[str, ...]:
    """The proposed stations that are on a channel of a left-out row, or of a station that is excused."""
    excused = (one for one in snapshot.stations if one.name in snapshot.excused and not one.antenna.located)
    unrated = (LeftOutRow(channels=(*one.channels, (one.listen_hz, one.spacing_hz))) for one in excused)
    users = {*snapshot.left_out, *unrated}
    return tuple(sorted(one.name for one in snapshot.stations if one.proposed and any(row.takes(one) for row in users)))


def values_to_confirm(snapshot: Snapshot) -> tuple[ValueToConfirm, ...]:
    """The figures that may be slips, and so may hide a conflict."""
    return tuple(
        ValueToConfirm(station=one.station, field=one.field, value=one.value, message=one.message)
        for one in snapshot.to_confirm
    )


def last_straws(snapshot: Snapshot, exposure: Exposure, progress: Progress) -> list[str]:
    """Notes on receivers that are so near their limit already that the little which a proposal adds passes it."""
    scene, today = exposure.scene, as_it_is(snapshot).stations
    reached = {scene.names[number] for number in distinct(exposure.interferers.cases.victim).tolist()}
    reached &= {station.name for station in today}

    def disturbed(stations: Iterable[Station], pairs: Sequence[AntennaPair]) -> dict[tuple[str, int], float]:
        in_order = in_study_order(stations)
        listeners = np.array([station.name in reached for station in in_order], dtype=bool)
        whole = Scene(in_order, pairs, snapshot.criteria, listeners=listeners)
        scope = Scope(focus=np.ones_like(listeners), tick=lambda: progress(0.0))
        found = Exposure(whole, scope)
        return dict(zip(found.listeners, found.probability.tolist(), strict=True))

    if not reached:
        return []
    before, after = disturbed(today, snapshot.pairs), disturbed(scene.stations, scene.pairs)
    added = dict.fromkeys(reached, 0.0)
    for key in (key for key in after if key[0] in reached):
        added[key[0]] = max(added[key[0]], after[key] - before.get(key, 0.0))
    return [
        f"{name} is near its limit already, and with this proposal it would be disturbed for about "
        f"{SECONDS_PER_HOUR * more:,.0f} s an hour more. The proposal's own part is too weak to be a finding."
        for name in sorted(reached)
        if (more := added[name]) >= max(snapshot.criteria.conflict_probability, 1 / SECONDS_PER_HOUR)
    ]


def _ranked_pairs(hopeful: Scene, cautious: Exposure, in_doubt: Mask) -> list[tuple[str, str, float, float]]:
    """Pairs of antennas with their cautious isolation and the guidelines', those that bear most on the doubt first."""
    scene, bearing = cautious.scene, _bearing(cautious, in_doubt)
    low_db, high_db = _highest_db(scene), _highest_db(hopeful)
    bearing = bearing * np.where(high_db - low_db > _LEAST_GAP_DB, high_db - low_db, 0.0)
    east, north = np.array([(one.antenna.east_ft, one.antenna.north_ft) for one in scene.stations], dtype=float).T
    bearing[np.hypot(east[:, None] - east, north[:, None] - north) > _FARTHEST_MEASURED_FT] = 0.0

    by_antennas: dict[tuple[str, ...], list[tuple[int, int]]] = defaultdict(list)
    strongest = np.argsort(-bearing, axis=None, kind="stable")[: min(np.count_nonzero(bearing), 20 * MOST_PAIRS)]
    for ends in zip(*(part.tolist() for part in np.divmod(strongest, scene.size)), strict=True):
        by_antennas[tuple(sorted(scene.stations[end].antenna.name for end in ends))].append(ends)

    def over(table: Floats, paths: Sequence[tuple[int, int]]) -> list[float]:
        return [table.item(ends) for ends in paths]

    ranked = sorted(by_antennas.items(), key=lambda item: -sum(over(bearing, item[1])))
    return [(a, b, max(over(low_db, paths)), max(over(high_db, paths))) for (a, b), paths in ranked]


def _bearing(exposure: Exposure, receivers: Mask) -> Floats:
    """[sender, taker]: how much each path has to do with these receivers' disturbed time."""
    scene, rows = exposure.scene, exposure.interferers
    rows = rows.take(np.flatnonzero(receivers[rows.cases.victim]))
    # Each receiver counts alike, however long it might be disturbed.
    shares = rows.shares(np.maximum(exposure.probability, 1e-9))
    shares /= np.bincount(rows.cases.victim, shares, scene.size)[rows.cases.victim] + 1e-30
    bearing = np.zeros(scene.size**2)
    for number in distinct(rows.mechanism).tolist():
        places = np.flatnonzero(rows.mechanism == number)
        for sender, taker, times in MECHANISM_BY_NAME[MECHANISMS[number]].paths(rows.cases.take(places)):
            bearing += np.bincount(sender * scene.size + taker, times * shares[places], len(bearing))
    return bearing.reshape(scene.size, scene.size)


def _highest_db(scene: Scene) -> Floats:
    """[sender, taker]: the isolation of the antennas, at whichever of the two's frequencies gives more."""
    return np.maximum(scene.carrier_to_receiver.space_db, scene.emission_to_receiver.space_db)


def _least(most: int, passes: Callable[[int], bool]) -> int:
    """The least number from 1 that passes. `most` is known to."""
    return 1 + bisect_left(range(1, most), True, key=passes)
