"""From a search's result on to a proposal."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.contrib.auth.models import User
from django.urls import reverse

from analysis.planning.asking import DEFAULT_NAME
from analysis.planning.models import Finder
from analysis.proposals.contents import contents_of
from analysis.proposals.models import Proposal, Revision
from analysis.proposals.submitting import add_revision
from sites.base.versions import StateError
from sites.stations.rows import from_row, to_cells

Row = dict[str, Any]


def on_channel(search: Finder, frequency_mhz: str) -> Row:
    return {**search.station, "frequency_mhz": frequency_mhz, "rx_frequency_mhz": None}


def at_spot(search: Finder, east_ft: float, north_ft: float) -> Row:
    """On an antenna of its own, as the map tried it."""
    place = {"east_ft": east_ft, "north_ft": north_ft, "latitude": None, "longitude": None}
    return {**search.station, **place, "antenna": search.station["name"]}


def revise_with(search: Finder, proposal: Proposal, row: Row, actor: User) -> Revision:
    seen, revision = proposal.version, proposal.current_revision
    if revision.created_at > search.queued_at:
        raise StateError("The proposal has been revised since this search. Search again.")
    stations = [row if old["name"] == row["name"] else old for old in revision.stations]
    contents = replace(contents_of(revision), stations=stations, note=f"From the search “{search}”.")
    return add_revision(proposal, contents, actor=actor, seen=seen)


def new_proposal_url(search: Finder, row: Row) -> str:
    """The proposal form, with the station filled in."""
    cells = {column: text for column, text in to_cells(from_row(row)).items() if text and column != "status"}
    if cells["antenna"] == cells["name"]:
        del cells["antenna"]
    if cells["name"] == DEFAULT_NAME:
        del cells["name"]
    if standing := search.airport.transmitters.current().filter(name=row["name"]).first():
        cells["change"] = str(standing.pk)
    return f"{reverse('proposal-new')}?{urlencode(cells)}"
