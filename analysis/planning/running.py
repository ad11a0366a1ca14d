"""What the two searches share in a worker."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

from analysis.planning.models import Finder
from analysis.proposals.ground import approved_name
from analysis.proposals.snapshots import promised_snapshot
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.planning.margins import Margin
from analysis.studies.snapshots import engine_stations
from sites.equipment.stored import stored_catalogue
from sites.errors import InputError
from sites.stations.rows import from_row


class Outcome(NamedTuple):
    inventory_version: int
    result: dict[str, Any]


def inputs_of(search: Finder) -> tuple[int, Snapshot, Station]:
    """The inventory's version, the airport, and the station to try in it."""
    airport = search.airport
    (station,) = engine_stations([from_row(search.station)], stored_catalogue(), airport.origin)
    if search.proposal and (study := search.proposal.study):
        if study.status == study.Status.FAILED:
            raise InputError(f"The proposal cannot be studied as it stands. {study.error}")
        version, snapshot = study.inventory_version, study.snapshot
    else:
        # Read before the stations, so that a change in between makes the result stale and never falsely current.
        version = airport.inventory_version
        snapshot = promised_snapshot(airport)
    others = tuple(one for one in snapshot.stations if one.name != approved_name(station.name))
    return version, replace(snapshot, stations=others), station


def margin_to_json(margin: Margin) -> dict[str, Any]:
    """The margin is rounded down, so that the least conflict stays negative."""
    return {"margin_db": math.floor(margin.margin_db * 100) / 100, "cautions": margin.cautions, "reason": margin.reason}


def store(search: Finder, outcome: Outcome) -> None:
    search.inventory_version, search.result = outcome
    search.save(update_fields=["inventory_version", "result"])
