"""The runs of terms that budgets are made of, a whole column of findings at a time.

Thousands of findings share a few carriers and paths, so each distinct run is made once and shared.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import reduce
from operator import add
from typing import Literal, TypeVar

import numpy as np

from analysis.rf.inputs import Station
from analysis.rf.paths.arrays import STATION_BITS, Ints, Mask
from analysis.rf.paths.propagation import LIGHT_FT_PER_S
from analysis.rf.paths.scene import Link, Scene
from analysis.rf.results import Term

T = TypeVar("T")
Terms = tuple[Term, ...]
Column = list[Terms]  # a run of terms for each finding

# How often a signal counts in a product. A signal that counts 0 times is an unused place, and has no terms.
TIMES = ("", "", " × 2", " × 3", " × 4", " × 5", " × 6")
ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh"}
new_tuple = tuple.__new__  # makes a named tuple at a third of the cost of calling its class
_FEW_ROWS = 24  # up to here, finding the distinct rows costs more than it saves


def once_each(make: Callable[..., list[T]], *columns: Ints) -> list[T]:
    """make(*columns), worked out for the distinct rows only. Values lie between −8 and 4,087, in up to five columns."""
    if len(columns[0]) <= _FEW_ROWS:
        return make(*columns)
    keys = reduce(lambda keys, column: (keys << STATION_BITS) + column, columns)
    distinct, places = np.unique(keys, return_inverse=True)
    rows = np.empty(len(distinct), dtype=np.int64)
    rows[places] = np.arange(len(keys))
    made = make(*(column[rows] for column in columns))
    return list(map(made.__getitem__, places.tolist()))


def each(make: Callable[..., T], *columns: Ints) -> list[T]:
    """once_each() for a function of one row."""
    return once_each(lambda *distinct: list(map(make, *(column.tolist() for column in distinct))), *columns)


def chained(*columns: Iterable[tuple[T, ...]]) -> list[tuple[T, ...]]:
    """For each row, its tuples in all the columns joined."""
    return list(reduce(lambda first, second: map(add, first, second), columns))


class Budgets:
    """Makes the shared runs of terms for one batch of findings, and gathers the notes that they call for.

    `times` is how often each row's signal counts, by default once.
    """

    def __init__(self, scene: Scene) -> None:
        self.scene = scene
        self.notes: dict[int, list[str]] = defaultdict(list)  # by row

    def carriers(self, source: Ints, times: Ints | None = None) -> Column:
        def carrier(number: int, times: int) -> Terms:
            if not times:
                return ()
            station = self.scene.stations[number]
            label = f"{station.name}'s carrier, {station.power_w:,g} W{TIMES[times]}"
            return (Term(label, times * self.scene.power_dbm.item(number), stations=(station.name,), unit="dBm"),)

        return each(carrier, source, np.ones_like(source) if times is None else times)

    def paths(self, link: Link, sender: Ints, taker: Ints, times: Ints | None = None) -> Column:
        """From one radio to another: cable and filters, the space between, and cable and filters again."""
        times = np.ones_like(sender) if times is None else times
        self._note_near_fields(link, sender, taker, times)
        return _paths(self.scene, link, sender, taker, times)

    def arrivals(self, sources: Ints, victim: Ints, times: Ints | None = None) -> Column:
        """Each row's carrier, or row of carriers, on its way into a receiver."""
        scene, link, signals = self.scene, self.scene.carrier_to_receiver, sources.size // len(victim)

        def make(source: Ints, victim: Ints, times: Ints) -> Column:
            column = chained(self.carriers(source, times), _paths(scene, link, source, victim, times))
            rejection_db = scene.preselector_db[source, victim] * times
            for row in np.flatnonzero(rejection_db).tolist():
                station = scene.stations[victim[row]]
                label, assumed = f"{station.name}'s preselector", "preselector_db" in station.radio.assumed
                term = Term(label + TIMES[times[row]], -rejection_db.item(row), assumed, stations=(station.name,))
                column[row] += (term,)
            return column

        ends = sources.ravel(), np.repeat(victim, signals), (np.ones_like(sources) if times is None else times).ravel()
        self._note_near_fields(link, *ends, signals)
        column = once_each(make, *ends)
        return chained(*(column[place::signals] for place in range(signals)))

    def _note_near_fields(self, link: Link, sender: Ints, taker: Ints, times: Ints, paths_in_a_row: int = 1) -> None:
        geometry = self.scene.geometry
        frequency_hz = link.frequency_hz[sender, taker]
        near = geometry.distance_ft[sender, taker] * frequency_hz < LIGHT_FT_PER_S
        by_formula = ~(geometry.shared[sender, taker] | geometry.is_measured(sender, taker, frequency_hz))
        for place in np.flatnonzero(near & by_formula & (times > 0)).tolist():
            names = " and ".join(sorted((self.scene.names[sender[place]], self.scene.names[taker[place]])))
            note = (
                f"The antennas of {names} are under one wavelength apart, where the isolation formula is out of its "
                "range. Measure the isolation."
            )
            if note not in (notes := self.notes[place // paths_in_a_row]):
                notes.append(note)


def curve_is_assumed(
    scene: Scene, field: Literal["noise_dbc", "tolerated_dbm"], stations: Ints, offset_hz: Ints
) -> Mask:
    """Whether each station's curve rests on an assumed figure at that offset."""
    assumed = np.zeros(len(stations), dtype=bool)
    for radio, rows in scene.by_radio(stations):
        inner = getattr(radio, field)[1:-1]
        at_an_end = (offset_hz[rows] < inner[0][0]) | (offset_hz[rows] > inner[-1][0]) if inner else True
        assumed[rows] = (field in radio.assumed) | (at_an_end & ("curve_ends" in radio.assumed))
    return assumed


def _paths(scene: Scene, link: Link, sender: Ints, taker: Ints, times: Ints) -> Column:
    geometry, names = scene.geometry, scene.names
    loss_db = 0.0 - times * link.space_db[sender, taker]
    feet = np.rint(np.fmax(geometry.distance_ft[sender, taker], 0.0)).astype(np.int64)
    column: Column = [
        (new_tuple(Term, (f"Space from {names[a]} to {names[b]}, {ft:,} ft{TIMES[count]}", db, False, "")),)
        if count
        else ()
        for a, b, count, ft, db in zip(*(part.tolist() for part in (sender, taker, times, feet, loss_db)), strict=True)
    ]
    measured = geometry.is_measured(sender, taker, link.frequency_hz[sender, taker])
    special = (
        measured | geometry.shared[sender, taker] | geometry.surveyed[sender, taker] | geometry.rough[sender, taker]
    )
    for row in np.flatnonzero(special & (times > 0)).tolist():
        label, assumed = _special_path(scene, link, sender.item(row), taker.item(row), measured.item(row))
        column[row] = (Term(label + TIMES[times[row]], loss_db.item(row), assumed),)
    if link.total_db is link.space_db:
        return column
    before = _feeds(scene, sender, times, (times * link.sender_db[sender, taker]).tolist())
    return chained(before, column, _feeds(scene, taker, times, (times * link.taker_db[sender, taker]).tolist()))


def _special_path(scene: Scene, link: Link, sender: int, taker: int, measured: bool) -> tuple[str, bool]:
    start, end = scene.stations[sender], scene.stations[taker]
    ends = f"from {start.name} to {end.name}"
    if measured:
        return f"Measured isolation {ends}", False
    if scene.geometry.rough[sender, taker]:
        return f"Space {ends}, about {scene.geometry.distance_ft[sender, taker]:,.0f} ft by a rough position", True
    if not scene.geometry.shared[sender, taker]:
        return f"Space {ends}, {scene.geometry.distance_ft[sender, taker]:,.0f} ft as surveyed", False
    if not link.space_db[sender, taker]:
        return f"Shared antenna {ends}", False
    combiners = (one.filter for one in start.filters + end.filters if one.filter.kind == "combiner")
    return f"Combiner {ends}", any(combiner.assumed for combiner in combiners)


def _feeds(scene: Scene, stations: Ints, times: Ints, losses_db: list[float]) -> Column:
    labels = each(lambda number, times: _feed_label(scene.stations[number], times), stations, times)
    return [
        (Term(label, -loss_db, assumed, stations=owner),) if loss_db else ()
        for (label, assumed, owner), loss_db in zip(labels, losses_db, strict=True)
    ]


def _feed_label(station: Station, times: int) -> tuple[str, bool, tuple[str]]:
    cable = station.cable if station.cable_length_ft else None
    parts = "cable and filters" if cable and station.filters else "cable" if cable else "filters"
    assumed = bool(cable and cable.assumed) or any(one.filter.assumed for one in station.filters)
    return f"{station.name}'s {parts}{TIMES[times]}", assumed, (station.name,)
