"""A proposal's work, payers and concurrences, worked out once for the page, the PDF, mail and the API."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Literal

from analysis.proposals.contents.differences import differences
from analysis.proposals.models import Concurrence, Proposal, Revision
from analysis.proposals.wording import cost_words, fitting_key, fitting_words
from analysis.rf.inputs import Station
from analysis.rf.rules.specification import radio_specification
from analysis.studies.display.wording import listed
from analysis.studies.models import Study
from sites.base.radio import format_channels
from sites.models import Licensee
from sites.stations.rows import from_row

State = Proposal.State


@dataclass(frozen=True, kw_only=True)
class WorkItem:
    """One station to add, change, remove or fit. It holds nothing that is withheld from the applicant."""

    action: Literal["add", "change", "remove", "fit"]
    station: str
    owner: str  # empty where none is on file
    on_neighbour: bool
    text: str  # such as "Give A (Alpha Air) the filter Isolator."
    payers: tuple[str, ...]  # the applicant first
    specification: str = ""  # the figures that a new radio must meet, as a sentence
    agreed: bool | None = None  # by the neighbour, to this very work. None for the applicant's own

    @property
    def cost_sentence(self) -> str:
        if self.action != "fit" and len(self.payers) > 1:
            return f"{self.payers[0]} pays, and shares the cost of the cure with {listed(self.payers[1:], most=20)}."
        return f"{cost_words(self.payers)}."


@dataclass(frozen=True, kw_only=True)
class Statement:
    """What a revision comes to. The applicant and the coordinators may read all of it."""

    state_label: str
    verdict: str  # the study's sentence. Empty while it is pending, failed or, for a waiting proposal, stale
    work: tuple[WorkItem, ...]
    conflict_payers: tuple[str, ...]  # for the conflicts that the work leaves
    concurrences: tuple[Concurrence, ...]  # not those that have lapsed; none for a revision that has been replaced
    goes_ahead: bool  # False once it is rejected or withdrawn

    @property
    def own_work(self) -> tuple[WorkItem, ...]:
        return tuple(item for item in self.work if not item.on_neighbour)

    @property
    def work_on_neighbours(self) -> tuple[WorkItem, ...]:
        return tuple(item for item in self.work if item.on_neighbour)

    @property
    def payers(self) -> tuple[str, ...]:
        """Everyone who has something to pay for."""
        named = (*(payer for item in self.work for payer in item.payers), *self.conflict_payers)
        return tuple(dict.fromkeys(named)) if self.goes_ahead else ()

    @property
    def payer_sentence(self) -> str:
        if not self.goes_ahead:
            return "It does not go ahead, so no cost is assigned."
        sentences = [f"{self.work[0].payers[0]} pays for the work on its own stations."]
        by_payers: dict[tuple[str, ...], list[str]] = {}
        for item in self.work:
            if item.on_neighbour or len(item.payers) > 1:
                by_payers.setdefault(item.payers, []).append(_named(item.station, item.owner))
        for payers, names in by_payers.items():
            sentences.append(f"For the cure at {listed(names, most=50)}, {cost_words(payers)}.")
        if self.conflict_payers:
            sentences.append(f"To end the conflicts that remain, {cost_words(self.conflict_payers)}.")
        return " ".join(sentences)

    @property
    def concurrence_lines(self) -> list[str]:
        """Such as "Alpha Air: Agrees"."""
        return [f"{request.licensee}: {request.standing}" for request in self.concurrences]

    @property
    def unagreed(self) -> tuple[WorkItem, ...]:
        """The work on neighbours' stations that their owners have not agreed to."""
        return tuple(item for item in self.work_on_neighbours if not item.agreed)


def statement_of(proposal: Proposal, study: Study | None = None) -> Statement:
    """State a submitted proposal as of its latest study, or of another of its studies."""
    study = study or proposal.study
    earlier = study.revision if study and study.revision_id != proposal.revision_id else None
    revision, is_latest = earlier or proposal.current_revision, earlier is None
    requests = list(proposal.concurrences.filter(lapsed=False).select_related("licensee")) if is_latest else []
    done = study if study and study.is_done and not (study.pk == proposal.study_id and proposal.is_stale) else None
    return Statement(
        state_label=proposal.state_label,
        verdict=done.summary if done else "",
        work=tuple(_work(proposal, revision, study, requests)),
        conflict_payers=_conflict_payers(done) if done and done.verdict == "conflicts" else (),
        concurrences=tuple(requests),
        goes_ahead=proposal.state not in (State.REJECTED, State.WITHDRAWN),
    )


def cost_sharers(revision: Revision) -> dict[str, list[str]]:
    """By station, who pays for its cure beside the applicant, under today's names."""
    if not revision.cost_sharers:
        return {}
    ids = {pk for its in revision.cost_sharers.values() for pk in its}
    found = Licensee.with_merged.filter(pk__in=ids).select_related("merged_into")
    today = {one.pk: one.merged_into or one for one in found}
    others = {pk: one.name for pk, one in today.items() if one.pk != revision.proposal.licensee_id}
    return {
        station: list(dict.fromkeys(others[pk] for pk in its if pk in others))
        for station, its in revision.cost_sharers.items()
    }


def specification_of(station: Station) -> str:
    """What the new radio of a fitted station must meet."""
    figures = radio_specification(station.radio, transmits=station.transmits, receives=station.receives)
    return f"Any radio will do that meets these figures: {figures}."


def _work(
    proposal: Proposal, revision: Revision, study: Study | None, requests: list[Concurrence]
) -> Iterator[WorkItem]:
    applicant, sharers = proposal.licensee.name, cost_sharers(revision)

    def own(action: Literal["add", "change", "remove"], name: str, text: str) -> WorkItem:
        payers = (applicant, *sharers.get(name, ()))
        return WorkItem(action=action, station=name, owner=applicant, on_neighbour=False, text=text, payers=payers)

    for row in revision.stations:
        name = row["name"]
        if name in revision.before:
            yield own("change", name, _change_text(name, revision.before[name], row))
        else:
            yield own("add", name, f"Add {name} on {format_channels(from_row(row).channels)} MHz.")
    for name in revision.removals:
        yield own("remove", name, f"Take {name} off the air.")
    if not revision.fittings:
        return
    studied = {station.name: station for station in study.snapshot.stations} if study else {}
    owners = _owners(proposal, revision, studied)
    agreed = {key for request in requests if request.answer == Concurrence.Answer.AGREED for key in request.basis}
    for fitting in revision.fittings:
        name, owner = fitting["station"], owners.get(fitting["station"], "")
        yield WorkItem(
            action="fit",
            station=name,
            owner=owner,
            on_neighbour=owner != applicant,
            text=f"Give {_named(name, owner)} {fitting_words(fitting)}.",
            payers=(applicant, *sharers.get(name, ())),
            specification=specification_of(studied[name]) if fitting["radio"] and name in studied else "",
            agreed=None if owner == applicant else fitting_key(fitting) in agreed,
        )


def _owners(proposal: Proposal, revision: Revision, studied: Mapping[str, Station]) -> dict[str, str]:
    """The fitted stations' licensees. Once it is decided, the names may pass to others, so its study tells."""
    names = [fitting["station"] for fitting in revision.fittings]
    if proposal.is_waiting or not studied:
        standing = proposal.airport.transmitters.current().filter(name__in=names)
        return {name: owner or "" for name, owner in standing.values_list("name", "licensee__name")}
    then = next((one.licensee for one in studied.values() if one.proposed), None)
    owners = {name: studied[name].licensee for name in names if name in studied}
    return {name: proposal.licensee.name if owner == then else owner for name, owner in owners.items()}


def _change_text(name: str, before: Mapping[str, object], row: Mapping[str, object]) -> str:
    changes = [f"{one.label} from {one.before or 'none'} to {one.after or 'none'}" for one in differences(before, row)]
    more = f"; and {len(changes) - 4} more" if len(changes) > 4 else ""
    return f"Change {name}: {'; '.join(changes[:4])}{more}." if changes else f"Change {name}."


def _conflict_payers(study: Study) -> tuple[str, ...]:
    rows = study.findings.conflicts().order_by("rank").values_list("responsible", flat=True)
    named = [payer for row in rows for payer in row.split("\n") if payer]
    past_the_cut = study.outcome.get("payers_past_the_cut", ()) if study.conflicts_cut else ()
    return tuple(dict.fromkeys([*named, *past_the_cut]))


def _named(station: str, owner: str) -> str:
    return f"{station} ({owner})" if owner else station
