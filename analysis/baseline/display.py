"""A study's receivers and conflicts as the dashboards tell of them, with what is accepted set apart."""

from collections import defaultdict
from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from datetime import date
from functools import cached_property
from typing import TypeVar

from django.db.models import Count, Min, Q

from analysis.baseline.standing import Conflict, Standing, standing_of
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.results import StudyResult
from analysis.rf.serial import receivers_from_json
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.receivers import ReceiverLine, receiver_lines
from analysis.studies.display.wording import excess_text, listed, plural
from analysis.studies.memory import of_each, once_done, result_key
from analysis.studies.models import Study, StudyDetail
from analysis.studies.results.news import News
from analysis.studies.results.storage import load_news, load_outline
from sites.base.memory import ROW_BYTES, kept
from sites.base.prepared import fixed

T = TypeVar("T")
_LINE_FIELDS = [field.name for field in fields(ReceiverLine)]


@dataclass(frozen=True, kw_only=True)
class StandingLine(ReceiverLine):
    """A receiver's line. Its time counts all its conflicts; who pays, and the worst excess, only the open ones."""

    open: Sequence[Conflict]
    accepted_count: int
    may_hide_more: bool

    @property
    def is_accepted(self) -> bool:
        return bool(self.accepted_count) and not self.open and not self.may_hide_more

    @property
    def badge(self) -> str:
        return "Accepted" if self.is_accepted else super().badge

    @property
    def tone(self) -> str:
        return "" if self.is_accepted else super().tone

    @property
    def excess_sentence(self) -> str:
        if self.excess and self.open and self.accepted_count:
            return f"Worst open conflict: {self.excess}."
        return super().excess_sentence

    @property
    def counts(self) -> str:
        if not self.accepted_count:
            return super().counts
        parts = [plural(len(self.open), "open conflict")] * bool(self.open) + [f"{self.accepted_count:,} accepted"]
        return ", ".join(parts + [plural(self.warning_count, "warning")] * bool(self.warning_count))

    @property
    def lapses(self) -> list[str]:
        """Why its conflicts have come back: one sentence for each cause."""
        return list({one.lapse.cause: one.lapse.sentence for one in reversed(self.open) if one.lapse}.values())


def standing_lines(
    study: Study, standing: Standing, wanted: Collection[str] | None = None, disclosure: Disclosure | None = None
) -> list[StandingLine]:
    """The lines of the `wanted` receivers, or of all. Accepted receivers follow the open."""
    told: Sequence[ReceiverLine]
    if disclosure and not disclosure.is_full:
        result, warnings = _worst_at_each(study)
        told = receiver_lines(disclosure.snapshot, disclosure.result(result), warnings, wanted)
    else:
        told = _lines_in_full(study, None if wanted is None else frozenset(wanted))
    return with_standing(told, load_outline(study), standing)


@once_done(len)
def _lines_in_full(study: Study, wanted: frozenset[str] | None) -> Sequence[ReceiverLine]:
    return receiver_lines(study.snapshot, *_worst_at_each(study), wanted)


@once_done(lambda worst: len(worst[1]))
def _worst_at_each(study: Study) -> tuple[StudyResult, dict[str, int]]:
    """The result with only each receiver's worst finding, and by receiver, how many warnings it has."""
    totals = list(study.findings.values_list("victim").annotate(Min("rank"), warned=_warnings()))
    worst = study.findings.filter(rank__in=[rank for _, rank, _ in totals]).order_by("rank")
    result = replace(load_outline(study), findings=tuple(row.as_result() for row in worst))
    return result, {victim: count for victim, _, count in totals}


@fixed
def _warnings() -> Count:
    return Count("pk", filter=Q(severity="warning"))


def with_standing(lines: Sequence[ReceiverLine], result: StudyResult, standing: Standing) -> list[StandingLine]:
    """The lines with what is accepted at each. Accepted receivers follow the open."""
    at = defaultdict(list)
    for conflict in standing.conflicts:
        at[conflict.victim].append(conflict)
    cut = {one.victim for one in result.cuts} if standing.may_hide_more else set()
    told = (_with_standing(line, at[line.station], line.station in cut) for line in lines)
    return sorted(told, key=lambda line: line.is_accepted or line.state != "conflict")


def _with_standing(line: ReceiverLine, conflicts: Sequence[Conflict], may_hide_more: bool) -> StandingLine:
    still_open = [one for one in conflicts if not one.is_accepted]
    values = {name: getattr(line, name) for name in _LINE_FIELDS}
    values["conflict_count"] = len(conflicts)
    values["adds_up"] = any(one.mechanism == "combined" for one in conflicts)
    values["payers"] = tuple(dict.fromkeys(payer for one in still_open for payer in one.responsible))
    if still_open:
        values["worst_excess_db"] = still_open[0].extent.excess_db
    accepted_count = len(conflicts) - len(still_open)
    return StandingLine(**values, open=still_open, accepted_count=accepted_count, may_hide_more=may_hide_more)


def disturbed_seconds(studies: Iterable[Study]) -> dict[int, dict[str, float]]:
    """By study and receiver, in one query that leaves the snapshots unread. Engine 1.0 gave none."""
    return of_each(studies, _read_seconds)


def _read_seconds(ids: list[int]) -> Iterator[tuple[int, dict[str, float]]]:
    for pk, outcome in StudyDetail.objects.filter(study__in=ids).values_list("study", "outcome"):
        yield pk, {one.station: one.disturbed_s_per_hour for one in receivers_from_json(outcome)["receivers"]}


def cause_of(conflict: Conflict) -> str:
    """Such as "noise from A at B, 1.6 dB over"."""
    excess_db = conflict.extent.excess_db
    figure = "" if excess_db is None else f", {excess_text(excess_db)}"
    noun = MECHANISM_BY_NAME[conflict.mechanism].wording.noun
    sources = f"{', above all' * (conflict.mechanism == 'combined')} from {listed(conflict.sources)}"
    return f"{noun} at {conflict.victim}{sources}{figure}"


class Situation:
    """One done study, sorted into what is open, new, accepted, and one owner's own affair."""

    def __init__(self, study: Study, disclosure: Disclosure | None = None) -> None:
        self.study, self._disclosure = study, disclosure

    @cached_property
    def standing(self) -> Standing:
        return standing_of(self.study)

    @cached_property
    def key(self) -> Hashable:
        """Equal for two situations only if they have the same conflicts, and the same are accepted or open again."""
        standing = self.standing
        decided = frozenset((one.key, one.decision, one.lapse) for one in standing.conflicts if one.decision)
        return result_key(self.study), len(standing.conflicts), standing.may_hide_more, decided

    @cached_property
    def lines(self) -> list[StandingLine]:
        if self._disclosure and not self._disclosure.is_full:
            return standing_lines(self.study, self.standing, None, self._disclosure)
        return self.kept(StandingLine, lambda: standing_lines(self.study, self.standing))

    def kept(self, name: Hashable, make: Callable[[], T]) -> T:
        """What `make` gives for any situation with this key. It must depend on nothing else, such as the reader."""
        return kept((name, self.key), make, lambda _: ROW_BYTES * (10 + len(self.standing.conflicts) // 10))

    @cached_property
    def news(self) -> dict[str, News]:
        """By key, the conflicts that came or grew, and that nobody has decided on."""
        news = load_news(self.study)
        return {one.key: news[one.key] for one in self.standing.open if one.key in news and not one.lapse}

    def new_since(self, conflict: Conflict) -> date | None:
        return self.news[conflict.key].since if conflict.key in self.news else None

    def owner_of(self, conflict: Conflict) -> str:
        """The one licensee that owns all its stations, if one does. A combined conflict does not name all of them."""
        owners = {self._owners.get(name, "") for name in conflict.parties}
        return owners.pop() if len(owners) == 1 and conflict.mechanism != "combined" else ""

    @cached_property
    def own(self) -> dict[str, list[Conflict]]:
        """By licensee, the open conflicts among its own stations."""
        return {owner: conflicts for owner, conflicts in self._by_owner.items() if owner}

    @cached_property
    def shared(self) -> list[Conflict]:
        """The open conflicts that are not known to be one owner's own."""
        return self._by_owner.get("", [])

    @cached_property
    def _by_owner(self) -> dict[str, list[Conflict]]:
        def sort() -> dict[str, list[Conflict]]:
            by_owner = defaultdict(list)
            for conflict in self.standing.open:
                by_owner[self.owner_of(conflict)].append(conflict)
            return dict(by_owner)

        return self.kept(Situation.owner_of, sort)

    @cached_property
    def _owners(self) -> dict[str, str]:
        return {station.name: station.licensee for station in self.study.snapshot.stations}
