"""A result as the pages show it: the verdict, the receivers, and under each its findings."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple

from django.core.paginator import Page
from django.db.models import Min, Q
from django.urls import reverse

from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms import MECHANISM_LABELS
from analysis.rf.results import StudyResult
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display import wording
from analysis.studies.display.access import disclosure_of
from analysis.studies.display.basis import Basis, FilledIn, basis_of, is_first_engine
from analysis.studies.display.checks import ChecksView, checks_view
from analysis.studies.display.disclosure import Disclosure
from analysis.studies.display.findings import FindingView, stored_finding_views
from analysis.studies.display.receivers import (
    Measuring,
    ReceiverLine,
    lead_and_rest,
    measuring,
    receiver_lines,
    rest_sentence,
)
from analysis.studies.display.rough import PositionToFix, positions_to_fix
from analysis.studies.hooks import proposal_hooks
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result
from sites.base.filters import numbered_page
from sites.people.access import Viewer

if TYPE_CHECKING:
    from analysis.baseline.standing import Standing

VICTIMS_ON_A_PAGE = 10
CONFLICTS_OF_A_VICTIM = 4
CONFLICTS_OF_A_PROPOSALS_VICTIM = 10
WARNINGS_OF_A_VICTIM = 3
CLEARED_SHOWN = 20


@dataclass
class Victim:
    """A receiver or protected frequency, with the ranks of its conflicts and warnings, the worst first."""

    line: ReceiverLine
    conflicts: list[int] = field(default_factory=list)
    warnings: list[int] = field(default_factory=list)
    cut_mechanisms: list[str] = field(default_factory=list)
    items: list[FindingView] = field(default_factory=list)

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


class Group(NamedTuple):
    title: str
    victims: list[Victim]


@dataclass(frozen=True)
class ResultView:
    """A study's verdict, the few receivers that matter most, and one page of the rest."""

    study: Study | None = None
    result: StudyResult | None = None  # None while the study is pending, and if it failed
    snapshot: Snapshot | None = None  # as the reader may see it
    sentence: str = ""
    groups: Sequence[Group] = ()
    rest: Page[Victim] | None = None
    rest_sentence: str = ""
    is_paging: bool = False
    measuring: Measuring | None = None
    to_locate: Sequence[PositionToFix] = ()
    confirm_url: str = ""  # where this reader settles the unusual figures of stations that stand
    basis: Basis | None = None
    cleared: Sequence[FindingView] = ()
    checks: ChecksView | None = None
    standing: "Standing | None" = None  # of a whole airport's stored study. A proposal answers for all its conflicts

    @property
    def acceptance_sentence(self) -> str:
        """Empty where nothing is accepted."""
        if not (standing := self.standing) or not (count := len(standing.accepted)):
            return ""
        accepted = f"{wording.plural(count, 'conflict')} {'is' if count == 1 else 'are'} accepted with a reason"
        if standing.is_settled:
            return f"{accepted}, and none is open."
        if not (count := len(standing.open)):
            return f"{accepted}, but more may lie past the cut of their lists."
        return f"{accepted}, and {'at least ' * standing.may_hide_more}{count:,} {'is' if count == 1 else 'are'} open."

    @property
    def tone(self) -> str:
        if self.standing and self.standing.is_settled:
            return "warn"
        if self.result is None or self.result.verdict == "conflicts":
            return "bad"
        return "good" if self.result.verdict == "clear" and not self.is_out_of_date else "warn"

    @property
    def is_out_of_date(self) -> bool:
        """Once a proposal is decided, its study is the record of that day, and nobody expects it to be current."""
        study = self.study
        return study is not None and study.is_stale and (study.proposal is None or study.proposal.is_waiting)

    @property
    def is_of_the_first_engine(self) -> bool:
        return self.study is not None and is_first_engine(self.study.engine_version)

    @property
    def unlocated(self) -> str:
        return wording.listed(self.result.awaiting_position, most=8) if self.result else ""

    @property
    def excused(self) -> str:
        return wording.listed(self.result.excused, most=8) if self.result else ""

    @property
    def cleared_conflicts(self) -> int:
        return sum(finding.severity == "conflict" for finding in self.result.cleared) if self.result else 0


def result_view(result: StudyResult, disclosure: Disclosure, filled_in: FilledIn | None = None) -> ResultView:
    """Presents a result that is not stored, such as a pre-check's."""
    shown = disclosure.snapshot
    labels = wording.station_labels(shown)

    def items(ranks: Sequence[int]) -> list[FindingView]:
        return [FindingView(disclosure.finding(result.findings[rank - 1]), labels, snapshot=shown) for rank in ranks]

    index = ((rank, finding.victim, finding.severity) for rank, finding in enumerate(result.findings, start=1))
    view = _view(result, disclosure, index, items, None, ENGINE_VERSION, filled_in)
    return replace(view, sentence=wording.verdict_sentence(shown, result))


def stored_result_view(user: Viewer, study: Study, page: str | int | None = None) -> ResultView:
    """Presents a stored study as the user may see it."""
    if not study.is_done:
        return ResultView(study)
    disclosure = disclosure_of(user, study)
    rows = study.findings.order_by("rank")

    def items(ranks: Sequence[int]) -> list[FindingView]:
        return stored_finding_views(user, study, list(rows.filter(rank__in=ranks)), disclosure)

    worst_of_each = study.findings.order_by().values("victim").annotate(first=Min("rank")).values("first")
    telling = rows.filter(Q(severity="conflict") | Q(rank__in=worst_of_each))
    result = replace(load_result(study, limit=0), findings=tuple(row.as_result() for row in telling))
    index = rows.values_list("rank", "victim", "severity")
    standing = None if study.proposal_id else proposal_hooks().standing_of(study)
    filled_in = study.revision.assumed if study.revision else None
    view = _view(result, disclosure, index, items, page, study.engine_version, filled_in, standing)
    to_locate = positions_to_fix(disclosure.snapshot, view.result or result, study, user)
    standing_names = {one.name for one in disclosure.snapshot.stations if not one.proposed}
    if any(one.station in standing_names for one in result.to_confirm) and disclosure.is_full:
        view = replace(view, confirm_url=reverse("unusual-values", args=[study.airport.code]))
    sentence = study.summary
    if standing and standing.accepted:
        victims = [conflict.victim for conflict in standing.open]
        sentence = wording.open_sentence(disclosure.snapshot, result, victims, may_hide_more=standing.may_hide_more)
    return replace(view, study=study, sentence=sentence, to_locate=to_locate)


def _view(
    result: StudyResult,
    disclosure: Disclosure,
    index: Iterable[tuple[int, str, str]],
    items: Callable[[Sequence[int]], list[FindingView]],
    page: str | int | None,
    engine_version: str,
    filled_in: FilledIn | None,
    standing: "Standing | None" = None,
) -> ResultView:
    """`result` holds at least the conflicts and each victim's worst finding. No budget of theirs is shown."""
    snapshot, findings = disclosure.snapshot, result.findings
    result = disclosure.result(replace(result, findings=()))
    ranks: dict[tuple[str, str], list[int]] = defaultdict(list)
    for rank, name, severity in index:
        ranks[name, severity].append(rank)
    warned = {name: len(its) for (name, severity), its in ranks.items() if severity == "warning"}
    lines: Sequence[ReceiverLine] = receiver_lines(snapshot, replace(result, findings=findings), warned)
    if standing:
        lines = proposal_hooks().with_standing(lines, result, standing)
    victims = {
        line.station: Victim(line, ranks[line.station, "conflict"], ranks[line.station, "warning"]) for line in lines
    }
    for cut in result.cuts:
        if cut.victim in victims:
            victims[cut.victim].cut_mechanisms.append(MECHANISM_LABELS[cut.mechanism].lower())
    lead, others = lead_and_rest(snapshot, lines)
    groups = [Group(title, [victims[line.station] for line in its]) for title, its in lead.items()]
    rest = numbered_page([victims[line.station] for line in others], VICTIMS_ON_A_PAGE, page)
    shown = [*(victim for group in groups for victim in group.victims), *rest]
    most = CONFLICTS_OF_A_PROPOSALS_VICTIM if snapshot.is_proposal else CONFLICTS_OF_A_VICTIM
    for item in items(sorted(rank for victim in shown for rank in victim.ranks_to_show(most))):
        victims[item.finding.victim].items.append(item)
    labels = wording.station_labels(snapshot)
    return ResultView(
        result=result,
        snapshot=snapshot,
        standing=standing,
        groups=groups,
        rest=rest,
        rest_sentence=rest_sentence(others, more=bool(lead)),
        is_paging=page is not None,
        measuring=measuring(result, snapshot),
        to_locate=positions_to_fix(snapshot, result),
        basis=basis_of(snapshot, result, engine_version, filled_in),
        cleared=[FindingView(finding, labels) for finding in result.cleared[:CLEARED_SHOWN]],
        checks=checks_view(result.checks),
    )
