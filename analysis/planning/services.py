"""Queues searches for the best channel or spot, and turns a result into a proposal."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.models import User
from django.urls import reverse

from analysis.planning.models import ChannelSearch, Finder, OfferSearch, SpotSearch
from analysis.proposals.assessment.trials import ANY_CHANNEL
from analysis.proposals.contents import contents_of
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.services.submission import add_revision
from sites.base.geometry import Position, to_local_ft
from sites.base.inputs import number, read_inputs
from sites.base.jobs.models import PENDING
from sites.base.jobs.queue import enqueue
from sites.base.values import is_blank, parse_length_ft
from sites.base.versions import StateError
from sites.errors import FieldErrors
from sites.models import Airport, Licensee
from sites.people.access import access_of
from sites.stations.fields import PLACE_COLUMNS, POSITION_COLUMNS, Placement
from sites.stations.places import Places
from sites.stations.rows import from_row, to_cells, to_row
from sites.stations.services.inventory import station_context
from sites.stations.validation import clean_station

DEFAULT_NAME = "New station"
DEFAULT_REACH_FT = 300
SIDE_LIMITS_FT = (10, 50_000)
AREA_INPUTS = tuple(
    number(f"{edge}_ft", f"{edge.capitalize()} edge", "ft", (-200_000, 200_000), parse=parse_length_ft, blank=None)
    for edge in ("west", "east", "south", "north")
)
MOST_PENDING = 5  # for one user: searches share their workers with proposals
_KINDS = (ChannelSearch, SpotSearch, OfferSearch)
Raw = Mapping[str, object]
Row = dict[str, Any]


def ask_for_channel(
    airport: Airport, station: Raw, *, actor: User, narrow: bool = False, proposal: Proposal | None = None
) -> ChannelSearch:
    """Queues a search for the best channel. FieldErrors are under paths like "station.power_w"."""
    blanked = {"frequency_mhz": ANY_CHANNEL, "rx_frequency_mhz": None}
    row = clean_row(airport, {**station, **blanked}, actor, proposal)
    search = ChannelSearch.objects.create(
        airport=airport, proposal=proposal, requested_by=actor, station=row, narrow=narrow
    )
    enqueue(search)
    return search


def ask_for_spot(
    airport: Airport, station: Raw, area: Raw | None = None, *, actor: User, proposal: Proposal | None = None
) -> SpotSearch:
    """Queues a search for the best spot near the station's position, gate or roof. That or the area may be left out."""
    edges = _read_area(area or {})
    if edges and all(is_blank(station.get(column)) for column in (*POSITION_COLUMNS, *PLACE_COLUMNS)):
        east_ft, north_ft = (edges["west_ft"] + edges["east_ft"]) / 2, (edges["south_ft"] + edges["north_ft"]) / 2
        station = {**station, "east_ft": east_ft, "north_ft": north_ft}
    row = clean_row(airport, station, actor, proposal)
    east_ft, north_ft = local_position_ft(row, airport)
    around = {
        "west_ft": east_ft - DEFAULT_REACH_FT,
        "east_ft": east_ft + DEFAULT_REACH_FT,
        "south_ft": north_ft - DEFAULT_REACH_FT,
        "north_ft": north_ft + DEFAULT_REACH_FT,
    }
    if row["roof"] and not row["gate"] and not Placement.of(row).has_position:
        west_ft, south_ft, east_ft, north_ft = Places(airport).roofs.find(row["roof"]).area.bounds
        around = {"west_ft": west_ft, "east_ft": east_ft, "south_ft": south_ft, "north_ft": north_ft}
        around = {edge: round(feet, 1) for edge, feet in around.items()}
    search = SpotSearch.objects.create(
        airport=airport, proposal=proposal, requested_by=actor, station=row, area=edges or around
    )
    enqueue(search)
    return search


def local_position_ft(row: Mapping[str, Any], airport: Airport) -> tuple[float, float]:
    if not (placement := Placement.of(row)).has_position and (site := Places(airport).site_of(placement)):
        return round(site.east_ft, 1), round(site.north_ft, 1)
    if row["latitude"] is None:
        return row["east_ft"], row["north_ft"]
    east_ft, north_ft = to_local_ft(airport.origin, Position(row["latitude"], row["longitude"]))
    return round(east_ft, 1), round(north_ft, 1)


def _read_area(raw: Raw) -> dict[str, float] | None:
    try:
        edges = read_inputs(raw, AREA_INPUTS)
    except FieldErrors as error:
        raise _prefixed("area", error) from None
    missing = [name for name, edge in edges.items() if edge is None]
    if len(missing) == len(edges):
        return None
    errors = dict.fromkeys(missing, "Give all four edges, or none.")
    least_ft, most_ft = SIDE_LIMITS_FT
    for low, high in () if missing else (("west", "east"), ("south", "north")):
        if not least_ft <= edges[f"{high}_ft"] - edges[f"{low}_ft"] <= most_ft:
            errors[f"{high}_ft"] = f"It must lie from {least_ft} to {most_ft:,} ft {high} of the {low} edge."
    if errors:
        raise _prefixed("area", FieldErrors(errors))
    return edges


def require_room(actor: User) -> None:
    if sum(kind.objects.filter(requested_by=actor, status__in=PENDING).count() for kind in _KINDS) >= MOST_PENDING:
        raise StateError(f"You have {MOST_PENDING} searches under way. Wait until one of them is done.")


def clean_row(airport: Airport, raw: Raw, actor: User, proposal: Proposal | None) -> dict[str, Any]:
    if proposal and (proposal.airport_id != airport.pk or not proposal.is_waiting):
        raise FieldErrors({"proposal": f"That is no proposal that waits for a decision at {airport}."})
    require_room(actor)
    name = DEFAULT_NAME if is_blank(raw.get("name")) else raw["name"]
    context = station_context(airport, require_position=True, without=[str(name).strip()])
    access = access_of(actor)
    standing = {one.name: one for one in airport.transmitters.current().select_related("licensee")}
    # A row takes the position of an antenna that it names, and a stranger's position is not the asker's to learn.
    given = proposal.current_revision.shared_antennas if proposal else ()
    usable = [
        site
        for site in context.antennas
        if site.name in given or any(standing[one].open_to(actor) for one in site.stations)
    ]
    try:
        record = clean_station({**raw, "name": name, "status": "proposed"}, replace(context, antennas=usable)).station
    except FieldErrors as error:
        raise _prefixed("station", error) from None

    errors = {}
    namesake = next((one for one in standing.values() if one.name.casefold() == record.name.casefold()), None)
    site = context.antennas_by_key.get(record.antenna.casefold())
    if proposal and record.name not in (row["name"] for row in proposal.current_revision.stations):
        errors["name"] = "The proposal has no station of this name."
    elif namesake and not namesake.open_to(actor):
        errors["name"] = "Another tenant's station has this name."
    elif site and site not in usable:
        errors["antenna"] = "This antenna is another tenant's. A coordinator can run the search for a shared antenna."
    owner = proposal.licensee if proposal else namesake.licensee if namesake else None
    if owner is None:
        own = Licensee.objects.filter(pk__in=access.licensee_ids)
        allowed = Licensee.objects.all() if access.oversees(airport.pk) else own
        owner = allowed.named(record.licensee) if record.licensee else own.first()
        if record.licensee and owner is None:
            errors["licensee"] = "That is no licensee that you can ask for."
    if errors:
        raise _prefixed("station", FieldErrors(errors))
    return to_row(
        replace(record, name=namesake.name if namesake else record.name, licensee=owner.name if owner else "")
    )


def _prefixed(path: str, error: FieldErrors) -> FieldErrors:
    return FieldErrors({f"{path}.{name}": messages for name, messages in error.errors.items()})


def row_on_channel(search: Finder, frequency_mhz: str) -> Row:
    return {**search.station, "frequency_mhz": frequency_mhz, "rx_frequency_mhz": None}


def row_at_spot(search: Finder, east_ft: float, north_ft: float, tried: Mapping[str, Any] | None = None) -> Row:
    """The station's row at a spot, on an antenna of its own, as the map tried it. `tried` is the map's cell."""
    place = {"east_ft": east_ft, "north_ft": north_ft, "latitude": None, "longitude": None}
    row = {**search.station, **place, "antenna": search.station["name"]}
    if not tried or not tried.get("roof"):
        return row
    row |= {"roof": tried["roof"], "gate": ""}
    if tried["above_roof_ft"] is not None:
        return row | {"height_ft": None, "above_roof_ft": tried["above_roof_ft"]}
    # A height that was only assumed stays unstated.
    return row | {"height_ft": tried["height_ft"], "above_roof_ft": None} if Placement.of(row).has_height else row


def revise_with_row(search: Finder, proposal: Proposal, row: Row, actor: User) -> Revision:
    """Submits a revision in which this row replaces its namesake."""
    seen, revision = proposal.version, proposal.current_revision
    if revision.created_at > search.queued_at:
        raise StateError("The proposal has been revised since this search. Search again.")
    stations = [{**old, **row} if old["name"] == row["name"] else old for old in contents_of(revision).stations]
    contents = replace(contents_of(revision), stations=stations, note=f"From the search “{search}”.")
    return add_revision(proposal, contents, actor=actor, seen=seen, ask_neighbours=proposal.goes_on_asking)


def new_proposal_url(search: Finder, row: Row) -> str:
    """The address of the proposal form, with the station filled in."""
    cells = {column: text for column, text in to_cells(from_row(row)).items() if text and column != "status"}
    if cells["antenna"] == cells["name"]:
        del cells["antenna"]
    if cells["name"] == DEFAULT_NAME:
        del cells["name"]
    if standing := search.airport.transmitters.current().filter(name=row["name"]).first():
        cells["change"] = str(standing.pk)
    return f"{reverse('proposal-new')}?{urlencode(cells)}"
