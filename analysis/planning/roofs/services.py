"""Queues the search for a roof's plan, and makes its plan into proposals."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.contrib.auth.models import User
from django.db import transaction

from analysis.planning.roofs.models import RoofSearch
from analysis.planning.roofs.stations import check_stations, rows_of_table
from analysis.proposals.contents import Contents
from analysis.proposals.contents.assumptions import with_offer
from analysis.proposals.contents.differences import changed_columns
from analysis.proposals.contents.inventory import Inventory
from analysis.proposals.models import Proposal
from analysis.proposals.services.submission import submit_proposal
from analysis.rf.remedies import SPARE_DB
from analysis.rf.remedies.limits import MAX_ACROSS_FT, MAX_ADDED_LOSS_DB
from analysis.rf.roof_planning import MAX_SPARE_DB, Freedom
from analysis.studies.display.wording import listed, plural
from sites.base.inputs import number, read_inputs
from sites.base.jobs.models import PENDING
from sites.base.jobs.queue import enqueue
from sites.base.values import parse_length_ft
from sites.base.values.text import quoted
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Airport, Licensee
from sites.stations.fields import Placement
from sites.stations.rows import to_row

MOST_PENDING = 2  # for one user: a search takes a worker for up to a minute
OPTIONS = (
    number(
        "move_across_ft",
        "Let a stated position move by up to",
        "ft",
        (0, MAX_ACROSS_FT),
        parse=parse_length_ft,
        blank=0.0,
    ),
    number(
        "max_added_loss_db",
        "Most loss in one radio's new filters",
        "dB",
        (0, MAX_ADDED_LOSS_DB),
        blank=Freedom.max_added_loss_db,
    ),
    number("spare_db", "Room to spare where filters are needed", "dB", (0, MAX_SPARE_DB), blank=SPARE_DB),
)
SWITCHES = ("own_stations_only", "cautious")
Raw = Mapping[str, Any]


def ask_for_roof_plan(
    airport: Airport,
    stations: Sequence[Raw] = (),
    *,
    actor: User,
    table: bytes | str = "",
    common: Raw | None = None,
    options: Raw | None = None,
    notices: Sequence[str] = (),
) -> RoofSearch:
    """Queue a search for these rows and those of a table. FieldErrors are under paths like "stations[0].power_w"."""
    if RoofSearch.objects.filter(requested_by=actor, status__in=PENDING).count() >= MOST_PENDING:
        raise StateError(f"You have {MOST_PENDING} roof plans under way. Wait until one of them is done.")
    inventory, options = Inventory(airport), options or {}
    chosen = read_inputs({one.name: options.get(one.name) for one in OPTIONS}, OPTIONS)
    read, remarks = rows_of_table(inventory, table) if table else ([], [])
    rows, contents = check_stations(inventory, [*stations, *read], actor, common)
    pinned = list(options.get("pinned_spots") or ())
    exact = {row["name"] for row in rows if Placement.of(row).has_position}
    if unknown := [quoted(name) for name in pinned if name not in exact]:
        raise FieldErrors({"pinned_spots": f"No station with an exact position is named {listed(unknown)}."})
    search = RoofSearch.objects.create(
        airport=airport,
        requested_by=actor,
        lane=RoofSearch.Lane.BATCH,  # so that no proposal's study waits for it
        stations=rows,
        options=chosen | {name: bool(options.get(name)) for name in SWITCHES} | {"pinned_spots": pinned},
        notices=[*notices, *remarks, *(f"{name}: {message}" for name, message in contents.notices)],
    )
    enqueue(search)
    return search


def plan_again(
    search: RoofSearch, channels: Collection[str], spots: Collection[str], *, actor: User, cautious: bool = False
) -> RoofSearch:
    """Queue the search again, with some stations pinned to the channel or the spot that its plan gave them."""
    planned = {one["name"]: one for one in search.result["stations"]} if search.result else {}
    rows = []
    for row in search.stations:
        changes = planned[row["name"]]["changes"] if row["name"] in planned else {}
        pins = dict.fromkeys(changes, row["name"] in spots) | {"filters": False}
        pins["frequency_mhz"] = row["name"] in channels
        rows.append(with_offer(row, {column: value for column, value in changes.items() if pins[column]}))
    pinned = [name for name in planned if name in spots or name in search.options["pinned_spots"]]
    options = search.options | {"pinned_spots": pinned} | ({"cautious": True} if cautious else {})
    return ask_for_roof_plan(search.airport, rows, actor=actor, options=options)


@transaction.atomic
def propose_plan(search: RoofSearch, *, actor: User) -> list[Proposal]:
    """Submit the plan: a proposal for each licensee. Work on a standing radio goes with the first that needs it."""
    airport = search.airport
    airport.lock()
    if not search.result or not search.result["stations"]:
        raise StateError("This search has no plan to propose.")
    if search.proposals.exists():
        raise StateError("This plan has been proposed already.")
    if Airport.objects.get(pk=airport.pk).inventory_version != search.inventory_version:
        raise StateError("The airport has changed since this plan was made. Plan again.")
    changes = {one["name"]: one["changes"] for one in search.result["stations"]}
    today = {name: to_row(record) for name, record in Inventory(airport).records.items() if name in changes}
    rows: dict[str, list[Raw]] = {}
    for asked in (row for row in search.stations if row["name"] in changes):
        row = with_offer(asked, changes[asked["name"]])
        if row["name"] not in today or changed_columns(today[row["name"]], row):
            rows.setdefault(row["licensee"], []).append(row)
    if not rows:
        raise StateError("The plan leaves every station as it stands, so there is nothing to propose.")
    fittings: dict[str, list[Raw]] = {name: [] for name in rows}
    for one in search.result["fittings"]:
        payer = next((name for name in rows if name in one["payers"]), next(iter(rows)))
        fittings[payer].append({"station": one["station"], "filters": one["filters"], "radio": ""})

    proposals = []
    for place, (name, own) in enumerate(rows.items(), start=1):
        if (licensee := Licensee.objects.named(name)) is None:
            raise StateError(f"{name} is no longer on file. Plan again.")
        note = "From a plan for a whole roof."
        if len(rows) > 1:
            note += f" It is part {place} of {len(rows)}, and may rest on filters that an earlier part fits."
        roofs = {one["roof"] for one in search.result["stations"] if one["licensee"] == name}
        where = f" on {roofs.pop()}" if len(roofs) == 1 and all(roofs) else ""
        title = f"{plural(len(own), 'station')}{where}"[:200] if len(own) > 1 else ""
        contents = Contents(stations=own, fittings=fittings[name], note=note)
        proposals.append(submit_proposal(airport, licensee, contents, actor=actor, title=title))
    search.proposals.set(proposals)
    return proposals
