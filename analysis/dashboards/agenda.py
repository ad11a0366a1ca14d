"""What a coordinator should do today at one airport, the most pressing first."""

from collections.abc import Collection, Iterator
from typing import NamedTuple

from django.urls import reverse

from analysis.proposals.models import Proposal
from analysis.rf.findings import protected_name
from analysis.studies.checks_view import RuleLine, checks_view
from analysis.studies.models import Finding, Study
from analysis.studies.stored import load_result
from analysis.studies.wording import MECHANISM_NAMES, formula, listed, plural
from sites.models import Airport
from sites.people.access import Viewer


class Task(NamedTuple):
    title: str
    detail: str
    path: str


def agenda(user: Viewer, airport: Airport, study: Study | None, accepted_keys: Collection[str]) -> list[Task]:
    """Harm that someone has heard comes first, then people who wait, then what the study found."""
    tasks = [*_proposals(airport)]
    if study is None:
        return tasks
    result = load_result(study, limit=0)
    rules = checks_view(result.checks)
    return [
        *tasks,
        *_conflicts(study, accepted_keys),
        *_protected(study, accepted_keys),
        *(_rule(study, line) for line in rules.of_grade("must")),
        *_unlocated(airport, result.unlocated),
        *(_rule(study, line) for line in rules.of_grade("fail")),
    ]


def _proposals(airport: Airport) -> Iterator[Task]:
    submitted = Proposal.objects.filter(airport=airport, state=Proposal.State.SUBMITTED)
    if worst := submitted.select_related("licensee", "study").worst_first().first():
        count = submitted.count()
        conflicts = worst.study.conflict_count if worst.study else 0
        detail = f"{worst}, from {worst.licensee}" + (f", has {plural(conflicts, 'conflict')}." if conflicts else ".")
        path = f"{reverse('proposal-list')}?airport={airport.code}&state=submitted"
        yield Task(f"Decide {plural(count, 'proposal')}", detail, worst.get_absolute_url() if count == 1 else path)


def _conflicts(study: Study, accepted_keys: Collection[str]) -> Iterator[Task]:
    conflicts = study.findings.conflicts().exclude(key__in=accepted_keys).order_by("rank")
    fresh = conflicts.exclude(change="")
    worst, worst_fresh, fresh_count = conflicts.first(), fresh.first(), fresh.count()
    if worst_fresh:
        title = f"Look into {plural(fresh_count, 'new or worse conflict')}"
        yield Task(title, _in_short(worst_fresh), _explorer(study, f"show=new&finding={worst_fresh.key}"))
    if worst and worst != worst_fresh:
        yield Task("Have the worst conflict fixed", _in_short(worst), _explorer(study, f"finding={worst.key}"))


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
    title = f"Have {plural(len(line.checks), 'station')} brought up to {rule}"
    detail = f"{line.title}: {listed(check.station for check in line.checks)}."
    return Task(title, detail, f"{study.get_absolute_url()}#rules")


def _unlocated(airport: Airport, names: Collection[str]) -> Iterator[Task]:
    if names:
        detail = f"The study is incomplete without {listed(names)}."
        yield Task(
            f"Give {plural(len(names), 'station')} a position", detail, reverse("unlocated", args=[airport.code])
        )


def _in_short(row: Finding) -> str:
    finding = row.as_result()
    payers = f", for {listed(finding.responsible)} to fix" if finding.responsible else ""
    return f"{MECHANISM_NAMES[row.mechanism]} from {formula(finding)} at {row.victim}: {row.shortfall_db:.1f} dB short{payers}."


def _explorer(study: Study, query: str) -> str:
    return f"{reverse('airport-dashboard', args=[study.airport.code])}?{query}#explorer"
