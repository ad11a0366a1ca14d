"""What a licensee may see of a study: its own stations in full, and of its neighbours what an antenna tag shows.

Levels, excesses, disturbed time and who pays stay, since nobody could coordinate without them.
"""

import math
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import cached_property
from typing import TypeVar

from analysis.channels.wording import all_nameless
from analysis.rf.equipment import Radio
from analysis.rf.inputs import Antenna, Snapshot, Station, UnusualValue
from analysis.rf.results import Finding, Note, PairToMeasure, Receiver, Reuse, StudyResult, Term, ValueToConfirm

Figure = TypeVar("Figure", UnusualValue, ValueToConfirm)

WITHHELD_LABEL = "Neighbours' equipment and the paths between, which only a coordinator sees"
WITHHELD_VALUE = "A figure of this neighbour's is unusual, and is for the coordinator to confirm."
WITHHELD_DB = math.nan  # null in JSON
WITHHELD_RADIO = Radio(
    name="",
    modulation="am",
    band_low_hz=0,
    band_high_hz=0,
    threshold_dbm=0,
    noise_floor_dbm=0,
    im_attenuation_db=0,
    iip2_dbm=0,
    iip3_dbm=0,
    iip5_dbm=0,
    noise_dbc=(),
    tolerated_dbm=(),
    preselector_db=(),
    harmonic_dbc=0,
)


def neighbours_antenna(station_name: str) -> str:
    """What an antenna goes by where its own name is withheld."""
    return f"the antenna of {station_name}"


class Disclosure:
    """One reader's view of one snapshot. `licensees` names those the reader speaks for; None is an overseer.

    `in_sight` names the stations whose place the airport tells to those near them. It is read only when needed.
    `elsewhere` takes out of the warnings about other airports what the reader may not know of those.
    """

    def __init__(
        self,
        snapshot: Snapshot,
        licensees: Collection[str] | None,
        in_sight: Iterable[str] = (),
        elsewhere: Callable[[Iterable[Reuse]], tuple[Reuse, ...]] | None = None,
    ) -> None:
        self._elsewhere = elsewhere or (tuple if licensees is None else all_nameless)
        self._unread_in_sight = in_sight
        self._whole = snapshot
        self._licensees = None if licensees is None else frozenset(filter(None, licensees))
        self.is_full = licensees is None
        stations = (*snapshot.stations, *snapshot.replaced)
        # A station that changes hands stays closed to both sides, or each would read the other's figures in budgets.
        self._closed = frozenset(station.name for station in stations if not self._owns(station.licensee))
        self._open = frozenset(station.name for station in stations) - self._closed

    def is_open(self, station_name: str) -> bool:
        return self.is_full or station_name in self._open

    def tells_position(self, station_name: str) -> bool:
        """Whether a list of what stands near a spot may say where this station is."""
        return self.is_open(station_name) or station_name in self._in_sight

    def with_known_position(self) -> dict[str, Station]:
        """By name, the whole stations that `tells_position` allows. Show only their tags and their places."""
        return {one.name: one for one in self._whole.stations if self.tells_position(one.name)}

    @cached_property
    def _in_sight(self) -> frozenset[str]:
        """What a proposal changes is not standing yet, though it bears a standing station's name."""
        return frozenset(self._unread_in_sight) - {one.name for one in self._whole.stations if one.proposed}

    @cached_property
    def snapshot(self) -> Snapshot:
        """For showing only: a neighbour here has no power, equipment or position, so it cannot be studied."""
        whole = self._whole
        if self.is_full:
            return replace(whole, elsewhere=()) if whole.elsewhere else whole
        antennas = {station.antenna.name for station in whole.stations if self._owns(station.licensee)}
        return replace(
            whole,
            stations=tuple(map(self._station, whole.stations)),
            replaced=tuple(map(self._station, whole.replaced)),
            pairs=tuple(pair for pair in whole.pairs if {pair.antenna_a, pair.antenna_b} <= antennas),
            left_out=(),
            elsewhere=(),
            retired_antennas=tuple(antenna for antenna in whole.retired_antennas if self._owns(antenna.licensee)),
            unusual=self._unusual(one for one in whole.unusual if not one.confirmed or one.station in self._open),
        )

    def result(self, result: StudyResult) -> StudyResult:
        if warnings := result.other_airports:
            result = replace(
                result, other_airports=self._elsewhere(one for one in warnings if self.is_open(one.own_station))
            )
        if self.is_full:
            return result
        shown = self._open | {antenna.name for antenna in self.snapshot.retired_antennas} - self._closed
        # What a proposal does to a neighbour is the applicant's affair. What else the neighbour suffers is not.
        told = self._open | self._closed if self._whole.is_proposal else self._open
        in_doubt = tuple(name for name in result.in_doubt if name in told)
        to_measure = tuple(filter(None, map(self._pair, result.to_measure))) if in_doubt else ()
        closest = result.closest if result.closest and not told.isdisjoint(result.closest.parties) else None
        return replace(
            result,
            receivers=tuple(self._receiver(one) for one in result.receivers if one.station in told),
            in_doubt=in_doubt,
            to_locate=tuple(name for name in result.to_locate if name in told),
            to_confirm=self._unusual(result.to_confirm),
            to_measure=to_measure,
            measuring_settles=result.measuring_settles and len(to_measure) == len(result.to_measure),
            findings=tuple(map(self.finding, result.findings)),
            cleared=tuple(map(self.finding, result.cleared)),
            closest=closest and self.finding(closest),
            checks=tuple(check for check in result.checks if check.station in shown),
            notes=self._notes(result.notes),
        )

    def finding(self, finding: Finding) -> Finding:
        """With a rival among its parties, the reader's own terms and then one sum for all the others."""
        if self._closed.isdisjoint(finding.parties):
            return finding
        # Only what is plainly the reader's own is let through, so a term that names no station is withheld.
        own: list[Term] = []
        withheld: list[Term] = []
        for term in finding.budget:
            is_own = term.stations and self._open.issuperset(term.stations)
            (own if is_own else withheld).append(term._replace(subtotal=""))
        rest = Term(WITHHELD_LABEL, sum(term.value_db for term in withheld), any(term.assumed for term in withheld))
        return replace(finding, budget=(*own, rest) if finding.budget else (), notes=self._notes(finding.notes))

    def _unusual(self, values: Iterable[Figure]) -> tuple[Figure, ...]:
        """Of a neighbour, only that it has a figure to confirm."""
        return tuple(
            dict.fromkeys(
                one if one.station in self._open else replace(one, field="", value="", message=WITHHELD_VALUE)
                for one in values
            )
        )

    def _receiver(self, receiver: Receiver) -> Receiver:
        """A neighbour's limit would tell its radio and its coverage."""
        if receiver.station in self._open:
            return receiver
        return replace(receiver, limit_dbm=WITHHELD_DB, raised_db=WITHHELD_DB)

    def _pair(self, pair: PairToMeasure) -> PairToMeasure | None:
        """A neighbour's antenna goes by a station on it. The isolation to it would tell where it stands."""
        ends = pair.antenna_a, pair.antenna_b
        stations = self._whole.stations
        own = {one.antenna.name for one in stations if one.name in self._open}.intersection(ends)
        if own.issuperset(ends):
            return pair
        if not own:
            return None
        user = min(one.name for one in stations if one.antenna.name in ends and one.antenna.name not in own)
        return PairToMeasure(own.pop(), neighbours_antenna(user), WITHHELD_DB)

    def _notes(self, notes: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(note for note in notes if not isinstance(note, Note) or self._closed.isdisjoint(note.stations))

    def _owns(self, licensee: str) -> bool:
        return self._licensees is None or licensee in self._licensees

    def _station(self, station: Station) -> Station:
        if self._owns(station.licensee):
            return station
        return Station(
            name=station.name,
            licensee=station.licensee,
            call_sign=station.call_sign,
            role=station.role,
            service=station.service,
            proposed=station.proposed,
            frequency_hz=station.frequency_hz,
            spacing_hz=station.spacing_hz,
            other_channels=station.other_channels,
            rx_frequency_hz=station.rx_frequency_hz,
            rx_spacing_hz=station.rx_spacing_hz,
            emission=station.emission,  # anyone who tunes to its channel can hear that
            radio=WITHHELD_RADIO,
            antenna=Antenna(name=station.name),
        )
