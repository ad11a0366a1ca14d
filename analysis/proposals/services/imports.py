"""An import's proposed rows become proposals, one for each licensee."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from django.contrib.auth.models import User
from django.db import transaction

from analysis.proposals.contents import Contents, contents_today, require_within_limits
from analysis.proposals.contents.differences import Row, changed_columns
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.contents.validation import check_contents, errors_of_row, shareable_antennas
from analysis.proposals.models import WAITING, Proposal
from analysis.proposals.services.submission import add_revision, submit_proposal
from sites.audit.log import log
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Licensee
from sites.stations.fields import StationData
from sites.stations.rows import to_row

NOTE = "From an imported table."
NO_LICENSEE = "A proposed station needs the licensee who applies for it."


def preview_rows(airport: Airport, records: Sequence[StationData], actor: User | None) -> list[str | FieldErrors]:
    """Say of each station "new", "pending" or why `propose_rows` would refuse it. Nothing is written.

    A row is pending when a proposal that is waiting, approved or installed asks for that very row already.
    """
    asked = _asked_for(airport)
    outcomes: list[str | FieldErrors] = ["pending" if _is_among(record, asked) else "new" for record in records]
    by_licensee: dict[str, list[int]] = defaultdict(list)
    for index, record in enumerate(records):
        if not record.licensee:
            outcomes[index] = FieldErrors({"licensee": NO_LICENSEE})
        elif outcomes[index] == "new":
            by_licensee[record.licensee.casefold()].append(index)
    known = {licensee.name.casefold(): licensee for licensee in Licensee.objects.all()} if by_licensee else {}
    inventory = Inventory(airport)
    for key, indexes in by_licensee.items():
        licensee = known.get(key) or Licensee(name=records[indexes[0]].licensee)
        contents = Contents(stations=[to_row(records[index]) for index in indexes])
        try:
            if airport.pk:
                check_contents(inventory, licensee, contents, shareable=shareable_antennas(actor, airport, None))
            else:
                require_within_limits(contents)
        except FieldErrors as error:
            for place, index in enumerate(indexes):
                faults = errors_of_row(error.errors, place) or {"status": error.errors.get("stations", [])}
                if any(faults.values()):
                    outcomes[index] = FieldErrors({column or "name": texts for column, texts in faults.items()})
    return outcomes


def _asked_for(airport: Airport) -> dict[tuple[str, str], list[Row]]:
    alive = [*WAITING, Proposal.State.APPROVED, Proposal.State.INSTALLED]
    proposals = Proposal.objects.filter(airport=airport.pk or 0, state__in=alive)
    asked = defaultdict(list)
    for licensee, rows in proposals.values_list("licensee__name", "revision__stations"):
        for row in rows:
            asked[licensee.casefold(), row["name"]].append(row)
    return asked


def _is_among(record: StationData, asked: dict[tuple[str, str], list[Row]]) -> bool:
    namesakes = asked.get((record.licensee.casefold(), record.name), [])
    return any(not changed_columns(row, to_row(record)) for row in namesakes)


@transaction.atomic
def propose_rows(airport: Airport, records: Sequence[StationData], actor: User | None) -> list[tuple[str, str]]:
    """Submit the rows, and return each proposal's title and page. A row of a waiting proposal revises that one."""
    airport.lock()
    groups: dict[tuple[Licensee, Proposal | None], list[StationData]] = defaultdict(list)
    waiting = {
        (proposal.licensee_id, row["name"].casefold()): proposal
        for proposal in airport.proposals.waiting().select_related("revision").order_by("pk")
        for row in proposal.current_revision.stations
    }
    licensees = {licensee.name.casefold(): licensee for licensee in Licensee.objects.all()}
    for record in records:
        if not record.licensee:
            raise InputError(f"{record.name}: {NO_LICENSEE}")
        if record.licensee.casefold() not in licensees:
            licensees[record.licensee.casefold()] = made = Licensee.objects.create(name=record.licensee)
            log(actor, "licensee.created", made, after={"name": made.name}, reason=NOTE)
        licensee = licensees[record.licensee.casefold()]
        groups[licensee, waiting.get((licensee.pk, record.name.casefold())) if actor else None].append(record)
    proposals = [_submit(airport, licensee, held, group, actor) for (licensee, held), group in groups.items()]
    return [(proposal.title, proposal.get_absolute_url()) for proposal in proposals]


def _submit(
    airport: Airport, licensee: Licensee, held: Proposal | None, records: list[StationData], actor: User | None
) -> Proposal:
    contents = contents_today(Inventory(airport), held.current_revision) if held else Contents()
    by_name = {row["name"].casefold(): row for row in [*contents.stations, *map(to_row, records)]}
    rows = list(by_name.values())
    contents = replace(contents, stations=rows, note=NOTE)
    try:
        if held is None or actor is None:
            return submit_proposal(airport, licensee, contents, actor=actor)
        return add_revision(held, contents, actor=actor).proposal
    except FieldErrors as error:
        named = re.sub(r"stations\[(\d+)\]\.?", lambda match: f"{rows[int(match[1])]['name']} ", str(error))
        raise InputError(f"The proposal of {licensee} cannot be made. {named}") from None
