"""A result as templates/studies/verdict.html and details.html show it, with the worst findings of each victim."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace

from django.core.paginator import Page, Paginator

from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import StudyResult
from analysis.studies.display import wording
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.checks import ChecksView, checks_view
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.findings import FindingView, stored_finding_views
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result
from sites.people.access import Viewer

VICTIMS_ON_A_PAGE = 10
CONFLICTS_OF_A_VICTIM = 4
CONFLICTS_OF_A_PROPOSALS_VICTIM = 10
WARNINGS_OF_A_VICTIM = 3
CLEARED_SHOWN = 20


@dataclass
class Victim:
    """A receiver or protected frequency, with the ranks of its conflicts and warnings, the worst first."""

    name: str
    tag: str = ""
    is_protected: bool = False
    conflicts: list[int] = field(default_factory=list)
    warnings: list[int] = field(default_factory=list)
    cut_mechanisms: list[str] = field(default_factory=list)
    items: list[FindingView] = field(default_factory=list)

    @property
    def is_pressing(self) -> bool:
        return bool(self.conflicts) or self.is_protected

    @property
    def leading(self) -> list[FindingView]:
        """Its conflicts; or with none, its warnings."""
        return [item for item in self.items if item.is_conflict] or self.items

    @property
    def folded(self) -> list[FindingView]:
        return self.items[len(self.leading) :]

    def ranks_to_show(self, most_conflicts: int) -> list[int]:
        hides_a_conflict = len(self.conflicts) > most_conflicts
        return self.conflicts[:most_conflicts] + ([] if hides_a_conflict else self.warnings[:WARNINGS_OF_A_VICTIM])

    @property
    def not_shown(self) -> int:
        return len(self.conflicts) + len(self.warnings) - len(self.items)


@dataclass(frozen=True)
class ResultView:
    """A study's verdict, and one page of its victims."""

    study: Study | None = None
    result: StudyResult | None = None  # None while the study is pending, and if it failed
    sentence: str = ""
    pressing: Page[Victim] | None = None  # victims of conflicts, and protected frequencies
    warned: Sequence[Victim] = ()
    warned_count: int = 0
    cleared: Sequence[FindingView] = ()
    checks: ChecksView | None = None

    @property
    def tone(self) -> str:
        if self.result is None or self.result.verdict == "conflicts":
            return "bad"
        return "good" if self.result.verdict == "clear" and not self.is_out_of_date else "warn"

    @property
    def is_out_of_date(self) -> bool:
        """Once a proposal is decided, its study is the record of that day, and nobody expects it to be current."""
        study = self.study
        return study is not None and study.is_stale and (study.proposal is None or study.proposal.is_waiting)

    @property
    def unlocated(self) -> str:
        return wording.listed(self.result.unlocated, most=8) if self.result else ""

    @property
    def cleared_conflicts(self) -> int:
        return sum(finding.severity == "conflict" for finding in self.result.cleared) if self.result else 0


def result_view(result: StudyResult, disclosure: Disclosure) -> ResultView:
    """Presents a result that is not stored, such as a pre-check's."""
    labels = wording.station_labels(disclosure.snapshot)

    def items(ranks: Sequence[int]) -> list[FindingView]:
        return [FindingView(disclosure.finding(result.findings[rank - 1]), labels) for rank in ranks]

    index = ((rank, finding.victim, finding.severity) for rank, finding in enumerate(result.findings, start=1))
    view = _view(replace(result, findings=()), disclosure, index, items, page=1)
    return replace(view, sentence=wording.verdict_sentence(disclosure.snapshot, result))


def stored_result_view(user: Viewer, study: Study, page: str | int | None = 1) -> ResultView:
    """Presents a stored study as the user may see it."""
    if not study.is_done:
        return ResultView(study)
    disclosure = disclosure_of(user, study)
    rows = study.findings.order_by("rank")

    def items(ranks: Sequence[int]) -> list[FindingView]:
        return stored_finding_views(user, study, list(rows.filter(rank__in=ranks)), disclosure)

    view = _view(load_result(study, limit=0), disclosure, rows.values_list("rank", "victim", "severity"), items, page)
    return replace(view, study=study, sentence=study.summary)


def _view(
    result: StudyResult,
    disclosure: Disclosure,
    index: Iterable[tuple[int, str, str]],
    items: Callable[[Sequence[int]], list[FindingView]],
    page: str | int | None,
) -> ResultView:
    result = disclosure.result(result)
    victims = _victims(result, disclosure, index)
    pressing = Paginator([victim for victim in victims if victim.is_pressing], VICTIMS_ON_A_PAGE).get_page(page)
    warned = [victim for victim in victims if not victim.is_pressing]
    shown = {victim.name: victim for victim in (*pressing, *warned[:VICTIMS_ON_A_PAGE])}
    most = CONFLICTS_OF_A_PROPOSALS_VICTIM if disclosure.snapshot.is_proposal else CONFLICTS_OF_A_VICTIM
    for item in items(sorted(rank for victim in shown.values() for rank in victim.ranks_to_show(most))):
        shown[item.finding.victim].items.append(item)
    labels = wording.station_labels(disclosure.snapshot)
    return ResultView(
        result=result,
        pressing=pressing,
        warned=warned[:VICTIMS_ON_A_PAGE],
        warned_count=len(warned),
        cleared=[FindingView(finding, labels) for finding in result.cleared[:CLEARED_SHOWN]],
        checks=checks_view(result.checks),
    )


def _victims(result: StudyResult, disclosure: Disclosure, index: Iterable[tuple[int, str, str]]) -> list[Victim]:
    tags = {station.name: wording.station_tag(station) for station in disclosure.snapshot.stations}
    victims: dict[str, Victim] = {}
    for rank, name, severity in index:
        if name not in victims:
            victims[name] = Victim(name, tags.get(name, ""), is_protected=name not in tags)
        (victims[name].conflicts if severity == "conflict" else victims[name].warnings).append(rank)
    for cut in result.cuts:
        if cut.victim in victims:
            victims[cut.victim].cut_mechanisms.append(MECHANISM_LABELS[cut.mechanism].lower())
    return list(victims.values())
