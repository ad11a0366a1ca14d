"""Who pays (ASRI §1): the newest station, and any older one that fails an installation rule bearing on the finding."""

from collections.abc import Mapping, Sequence
from datetime import date

from analysis.rf.inputs import Station
from analysis.rf.results import Mechanism

Failures = Mapping[str, frozenset[Mechanism]]
PairFailures = Mapping[tuple[str, str], frozenset[Mechanism]]

_PROPOSED = date.max.toordinal() + 1
_UNDATED = 0
_NO_DATES = ("No installation date is on file for these stations, so all their licensees are named.",)
_SOME_DATES = ("A station with no installation date on file is taken as the older.",)


class Responsibility:
    def __init__(self, stations: Sequence[Station], failures: Failures, pair_failures: PairFailures) -> None:
        self._pair_failures = pair_failures
        self._stations = stations
        self._newness = [_newness(station) for station in stations]
        self._licensee = [station.licensee for station in stations]
        self._failures = [failures.get(station.name, frozenset()) for station in stations]

    def of(self, mechanism: Mechanism, parties: list[int]) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The licensees, the newest station's first, and notes on why."""
        newness = self._newness
        newest = max([newness[party] for party in parties])
        licensees = [self._licensee[party] for party in parties if newness[party] == newest]
        notes: tuple[str, ...] = ()
        if newest == _UNDATED:
            notes = _NO_DATES
        elif len(licensees) < len(parties):
            older = [party for party in parties if newness[party] != newest]
            if newest != _PROPOSED and any(newness[party] == _UNDATED for party in older):
                notes = _SOME_DATES
            for party in older:
                name = self._stations[party].name
                if mechanism in self._failures[party] or any(
                    mechanism in self._pair_failures.get((name, self._stations[o].name), ()) for o in parties
                ):
                    licensees.append(self._licensee[party])
                    notes += (f"{name} was there first, but fails an installation rule that bears on this.",)
        return tuple(filter(None, dict.fromkeys(licensees))), notes


def _newness(station: Station) -> int:
    if station.proposed:
        return _PROPOSED
    return station.installed_on.toordinal() if station.installed_on else _UNDATED
