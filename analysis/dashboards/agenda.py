"""What a coordinator should do today at one airport, the most pressing first."""

from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from django.urls import reverse

from analysis.dashboards.forms import atc_receivers
from analysis.interference.models import InterferenceReport
from analysis.proposals.models import Proposal
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.study.findings import protected_name
from analysis.studies.display.checks import RuleLine, checks_view
from analysis.studies.display.wording import listed, plural
from analysis.studies.models import Finding, FindingQuerySet, Study
from analysis.studies.results.storage import load_result
from sites.models import Airport
from sites.people.access import Viewer

TASKS_OF_A_DAY = 5
_CONFLICTS_READ = 60


class Task(NamedTuple):
    """One thing for a coordinator to do, with the page on which to do it."""

    title: str
    detail: str
    path: str


def agenda(user: Viewer, airport: Airport, study: Study | None, accepted_keys: Collection[str]) -> list[Task]:
    """Lists the tasks: interference that was heard, then waiting proposals, then what the study found."""
    tasks = [*_reports(user, airport), *_proposals(airport)]
    if study is None:
        return tasks
    result = load_result(study, limit=0)
    rules = checks_view(result.checks)
    conflicts = study.findings.conflicts().exclude(key__in=accepted_keys).order_by("rank")
    atc = conflicts.filter(victim__in=atc_receivers(study.snapshot))
    groups = [
        *_group(study, conflicts.exclude(change=""), "Look into {count}", "new or worse conflict", "new"),
        *_group(study, atc, "Protect air traffic control from {count}", "conflict", "atc"),
    ]
    worst = list(_worst_apart(study, conflicts[:_CONFLICTS_READ], [row for _, row in groups]))
    tasks += [
        *(task for task, _ in groups),
        *worst[:1],
        *_protected(study, accepted_keys),
        *(_rule(study, line) for line in rules.of_grade("must")),
        *_unlocated(airport, result.unlocated),
        *(_rule(study, line) for line in rules.of_grade("fail")),
    ]
    return tasks + worst[1:][: max(0, TASKS_OF_A_DAY - len(tasks))]


def _reports(user: Viewer, airport: Airport) -> Iterator[Task]:
    reports = InterferenceReport.objects.visible_to(user).open().filter(airport=airport).select_related("station")
    if still_open := list(reports.order_by("pk")):
        count = len(still_open)
        path = f"{reverse('interference-list')}?airport={airport.code}&state=open"
        yield Task(
            f"Trace {plural(count, 'report')} of interference",
            f"Heard on {listed(report.station.name for report in still_open)}.",
            still_open[0].get_absolute_url() if count == 1 else path,
        )


def _proposals(airport: Airport) -> Iterator[Task]:
    submitted = Proposal.objects.filter(airport=airport, state=Proposal.State.SUBMITTED)
    if worst := submitted.select_related("licensee", "study").worst_first().first():
        count = submitted.count()
        conflicts = worst.study.conflict_count if worst.study else 0
        found = f", with {plural(conflicts, 'conflict')}" if conflicts else ""
        detail = f"{'First: ' * (count > 1)}{worst}, from {worst.licensee}{found}."
        path = f"{reverse('proposal-list')}?airport={airport.code}&state=submitted"
        yield Task(f"Decide {plural(count, 'proposal')}", detail, worst.get_absolute_url() if count == 1 else path)


def _group(
    study: Study, conflicts: FindingQuerySet, title: str, noun: str, show: str
) -> Iterator[tuple[Task, Finding]]:
    if worst := conflicts.first():
        count = conflicts.count()
        detail = f"{'The worst: ' * (count > 1)}{_cause(worst)} at {worst.victim}, {worst.shortfall_db:.1f} dB short."
        path = _explorer(study, f"show={show}&finding={worst.key}")
        yield Task(title.format(count=plural(count, noun)), detail[0].upper() + detail[1:], path), worst


def _worst_apart(study: Study, conflicts: Iterable[Finding], named: Iterable[Finding]) -> Iterator[Task]:
    """Two stations that stand too close have several conflicts, and are one thing to do."""
    seen = [set(row.as_result().parties) for row in named]
    for row in conflicts:
        finding = row.as_result()
        if any(len(parties.intersection(finding.parties)) > 1 for parties in seen):
            continue
        seen.append(set(finding.parties))
        payers = listed(finding.responsible)
        detail = f"{row.shortfall_db:.1f} dB short" + (f", for {payers} to fix." if payers else ".")
        yield Task(f"End the {_cause(row)} at {row.victim}", detail, _explorer(study, f"finding={row.key}"))


def _cause(row: Finding) -> str:
    sources = listed(source.station for source in row.as_result().sources)
    return f"{MECHANISM_BY_NAME[row.mechanism].wording.noun} from {sources}"


def _protected(study: Study, accepted_keys: Collection[str]) -> Iterator[Task]:
    victims = [protected_name(hz) for hz in study.snapshot.criteria.protected_hz]
    hit = list(
        study.findings.filter(victim__in=victims).exclude(key__in=accepted_keys).values_list("victim", flat=True)
    )
    if hit:
        where = listed(sorted(name.split()[0] for name in hit))
        detail = f"Transmitters that stand together can mix onto {where} MHz."
        yield Task(
            f"Check {plural(len(hit), 'product')} on protected frequencies", detail, _explorer(study, "show=protected")
        )


def _rule(study: Study, line: RuleLine) -> Task:
    rule = "a required rule" if line.grade == "must" else "a rule"
    verb = "breaks" if len(line.checks) == 1 else "break"
    title = f"Correct {plural(len(line.checks), 'installation')} that {verb} {rule}"
    detail = f"{line.title}: {listed(check.station for check in line.checks)}."
    return Task(title, detail, f"{study.get_absolute_url()}#rules")


def _unlocated(airport: Airport, names: Collection[str]) -> Iterator[Task]:
    if names:
        detail = f"The study is incomplete without {listed(names)}."
        yield Task(
            f"Give {plural(len(names), 'station')} a position", detail, reverse("unlocated", args=[airport.code])
        )


def _explorer(study: Study, query: str) -> str:
    return f"{reverse('airport-dashboard', args=[study.airport.code])}?{query}#explorer"
