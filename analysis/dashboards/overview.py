"""An airport's state and its conflicts by station, as the top of its dashboard and the API give them."""

from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple

from analysis.baseline.display import Situation, StandingLine
from analysis.baseline.standing import Conflict, Standing
from analysis.dashboards.agenda import Task, agenda
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.basis import Basis, basis_of
from analysis.studies.display.wording import listed, plural, station_tag, to_confirm_clause
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline, load_result
from analysis.studies.services import latest_attempt, latest_study, other_airports_changed
from sites.models import Airport
from sites.people.access import Viewer, access_of, require

LEADERS = 5
LEADING_RECEIVERS = 5
RECEIVERS_IN_A_FOLD = 25


class Leader(NamedTuple):
    """A station among those that cause or suffer most conflicts."""

    station: str
    tag: str
    conflicts: int


class ConflictCounts:
    """Some of a study's conflicts, counted by station."""

    def __init__(self, study: Study, conflicts: Sequence[Conflict]) -> None:
        self._tags = {station.name: station_tag(station) for station in study.snapshot.stations}
        self.suffered = Counter(one.victim for one in conflicts)
        self._caused = Counter(source for one in conflicts for source in one.sources)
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


class FoldedReceivers(NamedTuple):
    """The few receivers that lead a page, and the rest under titles, each with how many more it leaves out."""

    leading: Sequence[StandingLine]
    folded: Sequence[tuple[str, Sequence[StandingLine], int]]


def fold_receivers(situation: Situation) -> FoldedReceivers:
    # A proposal does not pass with a conflict among its applicant's own stations either.
    shared = {one.victim for one in (situation.standing.open if situation.study.proposal_id else situation.shared)}
    pressing, own, accepted, warned = [], [], [], []
    for line in situation.lines:
        if line.is_accepted:
            accepted.append(line)
        elif line.open and line.station not in shared:
            own.append(line)
        elif line.state in ("conflict", "doubt"):
            pressing.append(line)
        elif line.state == "warning":
            warned.append(line)
    groups = (
        ("more {}", pressing[LEADING_RECEIVERS:]),
        ("{} with open conflicts only among one owner's stations", own),
        ("{} whose conflicts are all accepted", accepted),
        ("{} with warnings only", warned),
    )
    folded = [
        (
            f"{len(lines):,} {title.format('receiver' if len(lines) == 1 else 'receivers')}",
            lines[:RECEIVERS_IN_A_FOLD],
            len(lines[RECEIVERS_IN_A_FOLD:]),
        )
        for title, lines in groups
        if lines
    ]
    return FoldedReceivers(pressing[:LEADING_RECEIVERS], folded)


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
    def situation(self) -> Situation | None:
        return Situation(self.study) if self.study else None

    @property
    def standing(self) -> Standing:
        return self.situation.standing if self.situation else Standing()

    @property
    def receivers(self) -> list[StandingLine]:
        return [line for line in self.situation.lines if line.state != "clear"] if self.situation else []

    @cached_property
    def basis(self) -> Basis | None:
        """What a study with no conflict checked and assumed, and its closest call."""
        study = self.study
        if study is None or study.verdict == "conflicts" or self.has_failed:
            return None
        return basis_of(study.snapshot, load_result(study, limit=1), study.engine_version)

    @cached_property
    def other_airports_changed(self) -> bool:
        return self.study is not None and not self.awaits_a_study and other_airports_changed(self.study)

    @property
    def old_engine(self) -> str:
        """Its version, if it is not today's."""
        version = self.study.engine_version if self.study else ""
        return "" if version == ENGINE_VERSION else version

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
        if self.situation is None:
            return "This airport has not been studied yet."
        return _headline(self.situation) if self.standing.accepted else self.situation.study.summary

    @property
    def tone(self) -> str:
        study = self.study
        if study and self.standing.is_settled and not self.has_failed:
            return "" if study.complete and not study.is_stale else "warn"
        if self.has_failed or (study and study.verdict == "conflicts"):
            return "bad"
        return (
            "good"
            if study and study.verdict == "clear" and not (study.is_stale or self.other_airports_changed)
            else "warn"
        )

    @property
    def notes(self) -> Sequence[str]:
        """What the study is silent on, such as approved work that it does not count yet."""
        return load_outline(self.study).notes if self.study else ()

    @property
    def accepted_conflicts(self) -> int:
        return len(self.standing.accepted)

    @property
    def open_conflicts(self) -> int:
        return len(self.standing.open)

    @property
    def new_conflicts(self) -> int:
        return len(self.situation.news) if self.situation else 0

    @property
    def own(self) -> list[tuple[str, int, str]]:
        """Each licensee with open conflicts among its own stations, how many, and at which receivers."""
        own = self.situation.own if self.situation else {}
        return [(owner, len(its), listed(one.victim for one in its)) for owner, its in own.items()]

    @cached_property
    def tasks(self) -> list[Task]:
        return agenda(self._user, self.airport, self.situation)

    @cached_property
    def tally(self) -> ConflictCounts | None:
        """Of the listed conflicts, accepted or not."""
        conflicts = [one for one in self.standing.conflicts if one.is_listed]
        return ConflictCounts(self.study, conflicts) if self.study else None

    @cached_property
    def open_tally(self) -> ConflictCounts | None:
        return ConflictCounts(self.study, self.standing.open) if self.study else None

    @cached_property
    def since(self) -> dict[str, Any] | None:
        """How the study differs from the one before: see analysis.studies.results.storage."""
        since = self.study.outcome["since"] if self.study else None
        return since and since | {"studied_at": datetime.fromisoformat(since["studied_at"])}

    @property
    def changes(self) -> list[tuple[str, str]]:
        """What was done to the airport between the two studies, in words."""
        since = self.since or {}
        changes = [(kind.capitalize(), listed(since.get(kind, ()))) for kind in ("added", "changed", "removed")]
        settings = {"criteria_changed": "the criteria", "pairs_changed": "the measurements"}
        changes.append(("Edited", listed(name for key, name in settings.items() if since.get(key)).capitalize()))
        return [(change, what) for change, what in changes if what]


def _headline(situation: Situation) -> str:
    """For a study with accepted conflicts, whose own summary counts them in."""
    standing = situation.standing
    incomplete = "" if situation.study.complete else " The study is incomplete."
    outline = load_outline(situation.study)
    if outline.to_locate:
        incomplete += f" The rough position of {listed(outline.to_locate)} may hide a conflict."
    if outline.to_confirm:
        incomplete += f" A conflict may be hidden, since {to_confirm_clause(outline)}."
    if standing.is_settled:
        doubted = listed(line.station for line in situation.lines if line.state == "doubt")
        doubt = f" A roof that reflects would give {doubted} one." if doubted else ""
        return f"No conflict is open.{doubt}{incomplete}"
    if not standing.open:
        return f"The listed conflicts are accepted, but more may lie past the cut of their lists.{incomplete}"
    lines = [line for line in situation.lines if line.open]
    first = next((line for line in fold_receivers(situation).leading if line.open), lines[0])
    count = ("At least " if standing.may_hide_more else "") + plural(len(standing.open), "conflict")
    where = first.station if len(lines) == 1 else f"{len(lines):,} receivers"
    including = " That time includes what is accepted." if first.accepted_count and first.seconds else ""
    verb = "is" if len(standing.open) == 1 else "are"
    return f"{first.sentence}.{including} {count} {verb} open, at {where}.{incomplete}"
