"""An airport's state and its conflicts by station, as the top of its dashboard and the API give them."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from analysis.dashboards.agenda import Task, agenda
from analysis.proposals.assessment.acceptances import standing_reasons
from analysis.studies.display.wording import listed, station_tag
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline
from analysis.studies.services import latest_attempt, latest_study
from sites.models import Airport
from sites.people.access import Viewer, access_of, require

LEADERS = 5


class Leader(NamedTuple):
    """A station among those that cause or suffer most conflicts."""

    station: str
    tag: str
    conflicts: int


class ConflictCounts:
    """A study's conflicts, counted by station."""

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


class Overview:
    """An airport's latest study, its tasks and what is new, for someone who oversees it."""

    def __init__(self, user: Viewer, airport: Airport) -> None:
        require(access_of(user).oversees(airport.pk), "Only those who oversee this airport may see all of it.")
        self._user = user
        self.airport = airport
        # Read before the result: the other way round, a study that ended in between would leave a page with the old
        # result and nothing to wait for.
        self.attempt = latest_attempt(airport)

    @cached_property
    def study(self) -> Study | None:
        return latest_study(self.airport)

    @cached_property
    def has_stations(self) -> bool:
        return self.airport.transmitters.current().exists()

    @property
    def has_failed(self) -> bool:
        return self.attempt is not None and self.attempt.status == Study.Status.FAILED

    @property
    def awaits_a_study(self) -> bool:
        """One is under way, or the sweeper is about to start one."""
        if self.attempt is None:
            return self.has_stations
        return self.attempt.is_pending or (self.attempt.is_stale and self.has_stations)

    @property
    def sentence(self) -> str:
        if self.has_failed:
            return "The last study failed, so nothing is known to be clear."
        if not self.has_stations:
            return "No station is on file."
        return self.study.summary if self.study else "This airport has not been studied yet."

    @property
    def tone(self) -> str:
        study = self.study
        if self.has_failed or (study and study.verdict == "conflicts"):
            return "bad"
        return "good" if study and study.verdict == "clear" and not study.is_stale else "warn"

    @property
    def notes(self) -> Sequence[str]:
        """What the study is silent on, such as approved work that it does not count yet."""
        return load_outline(self.study).notes if self.study else ()

    @cached_property
    def accepted_conflicts(self) -> int:
        return self.study.findings.conflicts().filter(key__in=self._accepted_keys).count() if self.study else 0

    @cached_property
    def tasks(self) -> list[Task]:
        return agenda(self._user, self.airport, self.study, self._accepted_keys)

    @cached_property
    def tally(self) -> ConflictCounts | None:
        return ConflictCounts(self.study) if self.study else None

    @cached_property
    def since(self) -> dict[str, Any] | None:
        """How the study differs from the one before: see analysis.studies.results.storage."""
        since = self.study.detail.outcome["since"] if self.study else None
        return since and since | {"studied_at": datetime.fromisoformat(since["studied_at"])}

    @property
    def changes(self) -> list[tuple[str, str]]:
        """What was done to the airport between the two studies, in words."""
        since = self.since or {}
        changes = [(kind.capitalize(), listed(since.get(kind, ()))) for kind in ("added", "changed", "removed")]
        settings = {"criteria_changed": "the criteria", "pairs_changed": "the measurements"}
        changes.append(("Edited", listed(name for key, name in settings.items() if since.get(key)).capitalize()))
        return [(change, what) for change, what in changes if what]

    @cached_property
    def _accepted_keys(self) -> list[str]:
        return list(standing_reasons(self.study)) if self.study else []
