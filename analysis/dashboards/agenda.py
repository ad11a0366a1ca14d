"""What a coordinator should do today at one airport, the most pressing first."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice
from typing import NamedTuple
from urllib.parse import urlencode

from django.urls import reverse

from analysis.baseline.display import Situation, cause_of
from analysis.baseline.standing import Conflict, standing_reasons
from analysis.dashboards.forms import atc_receivers
from analysis.interference.models import InterferenceReport
from analysis.proposals.licences import expiring_licences, expiry_sentence
from analysis.proposals.models import Proposal
from analysis.rf.results import StudyResult, ValueToConfirm
from analysis.rf.study.findings import protected_name
from analysis.studies.display.checks import RuleLine, checks_view
from analysis.studies.display.receivers import to_place_first
from analysis.studies.display.wording import duration, listed, plural
from analysis.studies.models import Study
from analysis.studies.results.storage import load_result
from sites.models import Airport, LeftOutRow
from sites.people.access import Viewer, access_of

TASKS_OF_A_DAY = 5


class Task(NamedTuple):
    """One thing for a coordinator to do, with the page on which to do it."""

    title: str
    detail: str
    path: str


def agenda(user: Viewer, airport: Airport, situation: Situation | None) -> list[Task]:
    """Lists the tasks: interference that was heard, then waiting proposals, then what the study found."""
    tasks = [*_reports(user, airport), *_proposals(airport), *_inspections(airport), *_left_out(user, airport)]
    tasks += _licences(airport)
    if situation is None:
        return [*tasks, *_listings(airport)]
    study = situation.study
    result = load_result(study, limit=0)
    rules = checks_view(result.checks)
    receivers = situation.kept(_receivers, lambda: list(islice(_receivers(situation), TASKS_OF_A_DAY + 1)))
    measurements = list(_measurements(study, result, may_record=access_of(user).coordinates(airport.pk)))
    placing_url = reverse("placing" if access_of(user).coordinates(airport.pk) else "unlocated", args=[airport.code])
    tasks += [
        *_returned(situation),
        *_news(situation),
        *_atc(situation),
        *receivers[:1],
        *_protected(study),
        *(_rule(study, line) for line in rules.of_grade("must")),
        *_to_confirm(result.to_confirm, airport),
        *_unlocated(result.awaiting_position, placing_url),
        *_listings(airport),
        *_rough(result.to_locate, placing_url),
        *measurements[:1],
        *_own(situation),
        *(_rule(study, line) for line in rules.of_grade("fail")),
    ]
    return tasks + receivers[1:][: max(0, TASKS_OF_A_DAY - len(tasks))] + measurements[1:]


def _to_confirm(values: Sequence[ValueToConfirm], airport: Airport) -> Iterator[Task]:
    if values:
        yield Task(
            f"Correct or confirm {plural(len(values), 'unusual figure')}",
            f"At {listed(one.station for one in values)}. Until then no study here is clear.",
            reverse("unusual-values", args=[airport.code]),
        )


def _reports(user: Viewer, airport: Airport) -> Iterator[Task]:
    reports = InterferenceReport.objects.visible_to(user).open().filter(airport=airport)
    if still_open := list(reports.select_related("station").only("station__name").order_by("pk")):
        count = len(still_open)
        path = f"{reverse('interference-list')}?airport={airport.code}&state=open"
        yield Task(
            f"Trace {plural(count, 'report')} of interference",
            f"Heard on {listed(report.station.name for report in still_open)}.",
            still_open[0].get_absolute_url() if count == 1 else path,
        )


def _proposals(airport: Airport) -> Iterator[Task]:
    submitted = Proposal.objects.filter(airport=airport, state=Proposal.State.SUBMITTED).worst_first()
    if rows := list(submitted.values_list("pk", "title", "licensee__name", "study__conflict_count")):
        count, (pk, worst, licensee, conflicts) = len(rows), rows[0]
        found = f", with {plural(conflicts, 'conflict')}" if conflicts else ""
        detail = f"{'First: ' * (count > 1)}{worst}, from {licensee}{found}."
        path = f"{reverse('proposal-list')}?airport={airport.code}&state=submitted"
        title = f"Decide {plural(count, 'proposal')}"
        yield Task(title, detail, reverse("proposal", args=[pk]) if count == 1 else path)


def _inspections(airport: Airport) -> Iterator[Task]:
    approved = Proposal.objects.filter(airport=airport, state=Proposal.State.APPROVED).select_related("licensee")
    if ready := list(approved.filter(inspection__ready_at__isnull=False).order_by("inspection__ready_at")):
        detail = f"{'First: ' * (len(ready) > 1)}{ready[0]}, which {ready[0].licensee} says is ready."
        path = reverse("proposal-inspection", args=[ready[0].pk])
        yield Task(f"Inspect {plural(len(ready), 'installation')}", detail, path)


def _licences(airport: Airport) -> Iterator[Task]:
    if stations := list(expiring_licences().filter(airport=airport)):
        first, rest = stations[0], listed(one.name for one in stations[1:])
        detail = f"{first.name}: {expiry_sentence(first)}{f' Then {rest}.' if rest else ''}"
        title = f"Have the licence of {plural(len(stations), 'station')} renewed"
        yield Task(title, detail, reverse("station", args=[first.pk]))


def _left_out(user: Viewer, airport: Airport) -> Iterator[Task]:
    if rows := list(LeftOutRow.objects.visible_to(user).open().filter(airport=airport).defer("cells").order_by("pk")):
        names = listed(row.name or f"row {row.number}" for row in rows)
        detail = (
            f"Not on file: {names}."
            if all(row.is_proposed for row in rows)
            else f"Studies are incomplete without {names}."
        )
        title = f"Mend or dismiss {plural(len(rows), 'row')} left out of an import"
        yield Task(title, detail, reverse("left-out-rows", args=[airport.code]))


def _returned(situation: Situation) -> Iterator[Task]:
    if returned := situation.standing.returned:
        first = returned[0]
        title = f"Look again at {plural(len(returned), 'conflict')} that had been accepted"
        detail = f"{_worst(returned)} {first.lapse.sentence if first.lapse else ''}"
        yield Task(title, detail, _explorer(situation.study, show="returned"))


def _news(situation: Situation) -> Iterator[Task]:
    if conflicts := [one for one in situation.standing.open if one.key in situation.news]:
        day = min(one.since for one in situation.news.values())
        title = f"Look into {plural(len(conflicts), 'new or worse conflict')}"
        yield Task(title, f"Since {day.day} {day:%b %Y}. {_worst(conflicts)}", _explorer(situation.study, show="new"))


def _atc(situation: Situation) -> Iterator[Task]:
    receivers = set(atc_receivers(situation.study.snapshot))
    if conflicts := [one for one in situation.standing.open if one.victim in receivers]:
        title = f"Protect air traffic control from {plural(len(conflicts), 'conflict')}"
        yield Task(title, _worst(conflicts), _explorer(situation.study, show="atc"))


def _worst(conflicts: Sequence[Conflict]) -> str:
    text = f"{'The worst: ' * (len(conflicts) > 1)}{cause_of(conflicts[0])}."
    return text[0].upper() + text[1:]


def _receivers(situation: Situation) -> Iterator[Task]:
    """The longest disturbed first. Those of air traffic control have a task already."""
    at = defaultdict(list)
    for conflict in situation.shared:
        at[conflict.victim].append(conflict)
    atc = set(atc_receivers(situation.study.snapshot))
    for line in situation.lines:
        if (conflicts := at[line.station]) and line.station not in atc:
            heard = line.sounds_like
            if heard and line.seconds:
                heard += f", {duration(line.seconds)}{' an hour' * (line.seconds < 3570)}"
                heard += " with what is accepted" * bool(line.accepted_count)
            payers = listed(payer for one in conflicts for payer in one.responsible)
            detail = " ".join(filter(None, [heard and f"{heard}.", payers and f"For {payers} to fix."]))
            path = _explorer(situation.study, show="open", station=line.station, part="suffers")
            yield Task(f"End or accept the interference at {line.station}", detail or _worst(conflicts), path)


def _own(situation: Situation) -> Iterator[Task]:
    if own := situation.own:
        count = plural(sum(map(len, own.values())), "conflict")
        title = f"Tell {listed(own)} of {count} among {'its' if len(own) == 1 else 'their'} own stations"
        yield Task(title, "No other licensee takes part.", _explorer(situation.study, show="own"))


def _measurements(study: Study, result: StudyResult, *, may_record: bool) -> Iterator[Task]:
    """One task for all the pairs, since it takes them all to end the doubt."""
    if not (pairs := result.to_measure):
        return
    code, doubt = study.airport.code, f"A roof that reflects would give {listed(result.in_doubt)} a conflict."
    if rough := to_place_first(study.snapshot, result):
        path = reverse("placing" if may_record else "antenna-list", args=[code])
        yield Task(f"Place {listed(rough)} exactly before measuring", doubt, path)
        return
    path = reverse("airport-pairs", args=[code])
    if len(pairs) > 1:
        yield Task(f"Measure the isolation of {len(pairs)} pairs of antennas", doubt, path)
        return
    a, b, needed_db = pairs[0]
    figure = f"This pair needs {needed_db:.0f} dB or more." if result.measuring_settles else "Start with this pair."
    if may_record:
        path = f"{reverse('pair-new', args=[code])}?{urlencode({'antenna_a': a, 'antenna_b': b})}"
    yield Task(f"Measure the isolation between {a} and {b}", f"{doubt} {figure}", path)


def _protected(study: Study) -> Iterator[Task]:
    victims = [protected_name(hz) for hz in study.snapshot.criteria.protected_hz]
    rows = list(study.findings.filter(victim__in=victims))
    accepted = standing_reasons(study, rows) if rows else {}
    if hit := [row.victim for row in rows if row.key not in accepted]:
        where = listed(sorted(name.split()[0] for name in hit))
        detail = f"Transmitters that stand together can mix onto {where} MHz."
        title = f"Check {plural(len(hit), 'product')} on protected frequencies"
        yield Task(title, detail, _explorer(study, show="protected"))


def _rule(study: Study, line: RuleLine) -> Task:
    rule = "a required rule" if line.grade == "must" else "a rule"
    verb = "breaks" if len(line.checks) == 1 else "break"
    title = f"Correct {plural(len(line.checks), 'installation')} that {verb} {rule}"
    detail = f"{line.title}: {listed(check.station for check in line.checks)}."
    return Task(title, detail, f"{study.get_absolute_url()}#rules")


def _unlocated(names: Collection[str], path: str) -> Iterator[Task]:
    if names:
        detail = f"The study is incomplete without {listed(names)}."
        yield Task(f"Give {plural(len(names), 'station')} a position", detail, path)


def _listings(airport: Airport) -> Iterator[Task]:
    """One task for all that the public lists leave to check, however many there are."""
    found = list(airport.listings.to_check().order_by("pk").values_list("task", "listed__name"))
    gone, lacking = ([name for task, name in found if (task == "gone") == wanted] for wanted in (True, False))
    if found:
        sentences = (
            f"On a channel or spot that the inventory lacked: {listed(lacking)}." if lacking else "",
            f"Gone from its list: {listed(gone)}." if gone else "",
        )
        title = f"Check {plural(len(found), 'transmitter')} from the public lists"
        yield Task(title, " ".join(filter(None, sentences)), reverse("listings", args=[airport.code]))


def _rough(names: Collection[str], path: str) -> Iterator[Task]:
    if names:
        detail = f"A rough position may hide a conflict: {listed(names)}."
        yield Task(f"Give {plural(len(names), 'station')} an exact position", detail, path)


def _explorer(study: Study, **query: str) -> str:
    return f"{reverse('airport-dashboard', args=[study.airport.code])}?{urlencode(query)}#findings"
