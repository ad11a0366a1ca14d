"""What a licensee may see of a study: its own stations in full, and of its neighbours what an antenna tag shows.

Levels, shortfalls and who pays stay, since nobody could coordinate without them.
"""

from collections.abc import Collection
from dataclasses import replace
from functools import cached_property

from analysis.rf.equipment import Radio
from analysis.rf.inputs import Antenna, Snapshot, Station
from analysis.rf.results import Finding, Note, StudyResult, Term

WITHHELD_LABEL = "Neighbours' equipment and the paths between, which only a coordinator sees"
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


class Disclosure:
    """One reader's view of one snapshot. `licensees` names those the reader speaks for; None is an overseer."""

    def __init__(self, snapshot: Snapshot, licensees: Collection[str] | None) -> None:
        self._whole = snapshot
        self._licensees = None if licensees is None else frozenset(filter(None, licensees))
        self.is_full = licensees is None
        stations = (*snapshot.stations, *snapshot.replaced)
        # A station that changes hands stays closed to both sides, or each would read the other's figures in budgets.
        self._closed = frozenset(station.name for station in stations if not self._owns(station.licensee))
        self._open = frozenset(station.name for station in stations) - self._closed

    def is_open(self, station_name: str) -> bool:
        return self.is_full or station_name in self._open

    @cached_property
    def snapshot(self) -> Snapshot:
        """For showing only: a neighbour here has no power, equipment or position, so it cannot be studied."""
        whole = self._whole
        if self.is_full:
            return whole
        antennas = {station.antenna.name for station in whole.stations if self._owns(station.licensee)}
        return replace(
            whole,
            stations=tuple(map(self._station, whole.stations)),
            replaced=tuple(map(self._station, whole.replaced)),
            pairs=tuple(pair for pair in whole.pairs if {pair.antenna_a, pair.antenna_b} <= antennas),
            retired_antennas=tuple(antenna for antenna in whole.retired_antennas if self._owns(antenna.licensee)),
        )

    def result(self, result: StudyResult) -> StudyResult:
        if self.is_full:
            return result
        shown = self._open | {antenna.name for antenna in self.snapshot.retired_antennas} - self._closed
        return replace(
            result,
            findings=tuple(map(self.finding, result.findings)),
            cleared=tuple(map(self.finding, result.cleared)),
            closest=result.closest and self.finding(result.closest),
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
            rx_frequency_hz=station.rx_frequency_hz,
            rx_spacing_hz=station.rx_spacing_hz,
            radio=WITHHELD_RADIO,
            antenna=Antenna(name=station.name),
        )
