"""A study's conflicts, counted by station."""

from collections import Counter
from typing import NamedTuple

from analysis.studies.display.wording import station_tag
from analysis.studies.models import Study

LEADERS = 5


class Leader(NamedTuple):
    station: str
    tag: str
    conflicts: int


class Tally:
    def __init__(self, study: Study) -> None:
        self._tags = {station.name: station_tag(station) for station in study.snapshot.stations}
        rows = study.findings.conflicts().order_by("rank").values_list("victim", "source_1", "source_2", "source_3")
        self.suffered = Counter([row[0] for row in rows])
        self._caused = Counter([source for row in rows for source in row[1:] if source])
        self.involved = self.suffered + self._caused

    @property
    def cause_most(self) -> list[Leader]:
        return self._leaders(self._caused)

    @property
    def suffer_most(self) -> list[Leader]:
        return self._leaders(self.suffered)

    def _leaders(self, counts: Counter[str]) -> list[Leader]:
        """Among equals, the station with the worst conflict comes first."""
        return [Leader(name, self._tags[name], count) for name, count in counts.most_common(LEADERS)]
