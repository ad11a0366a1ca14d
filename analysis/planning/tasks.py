"""Runs a search for the best channel or the best spot in a worker."""

import math
from dataclasses import replace
from typing import Any

import shapely

from analysis.channels.access import Sight
from analysis.channels.users import with_other_airports
from analysis.channels.wording import reuse_to_json, sharing_words
from analysis.planning.models import ChannelSearch, Finder, SpotSearch
from analysis.planning.roofs.models import RoofSearch
from analysis.proposals.contents.inventory import Inventory, approved_name
from analysis.proposals.contents.snapshots import baseline_snapshot, unusual_with
from analysis.rf.inputs import Roof, Snapshot, Station
from analysis.rf.paths.roofs import has_room
from analysis.rf.planning.best_channel import ChannelRanking, RankedChannel, rank_channels
from analysis.rf.planning.best_spot import Area, Cell, SpotMap, cell_centres, map_spots
from analysis.rf.planning.candidates import Candidate
from analysis.rf.planning.margins import Margin, as_sole_proposal
from analysis.rf.study import ENGINE_VERSION
from analysis.studies.display.wording import duration, in_a_busy_hour, verdict_sentence
from analysis.studies.roofs import engine_roofs, roofs_under
from analysis.studies.services import as_input_error
from analysis.studies.snapshots import engine_stations
from sites.base.geometry import Position, to_position
from sites.base.jobs.runner import Progress
from sites.base.values import format_channel
from sites.equipment.models import stored_catalogue
from sites.errors import InputError
from sites.stations.places import Places
from sites.stations.rows import from_row

CELLS_A_SIDE = 50
_NOTICED_S, _LONG_S = 0.5, 3000
Outcome = tuple[int, dict[str, Any]]  # the inventory's version, and the result


def compute(search: ChannelSearch | SpotSearch, progress: Progress) -> Outcome:
    version, snapshot, station = inputs_of(search)
    found: ChannelRanking | SpotMap
    with as_input_error():
        if isinstance(search, ChannelSearch):
            found = rank_channels(snapshot, station, narrow=search.narrow, progress=progress)
            result = _ranking_to_json(found, Sight(search.requested_by))
        else:
            area, height_ft, cells = Area(**search.area), station.antenna.height_ft or 0.0, CELLS_A_SIDE
            snapshot, roofs = replace(snapshot, roofs=roofs_under(search.airport, [station])), _roofs_to_try(search)
            found = map_spots(
                snapshot, station, area, height_ft, columns=cells, rows=cells, roofs=roofs, progress=progress
            )
            result = _map_to_json(found, search.airport.origin)
    summary = verdict_sentence(as_sole_proposal(snapshot, station), found.study) if found.study else ""
    result["engine_version"] = ENGINE_VERSION
    return version, result | {"study_summary": summary, "complete": found.complete, "notes": found.notes}


def store(search: Finder | RoofSearch, outcome: Outcome) -> None:
    search.inventory_version, search.result = outcome
    search.save(update_fields=["inventory_version", "result"])


def inputs_of(search: Finder) -> tuple[int, Snapshot, Station]:
    """The inventory's version, the airport, and the station to try in it."""
    airport = search.airport
    record = from_row(search.station)
    (station,) = engine_stations([record], stored_catalogue(), airport.origin, Places(airport))
    if search.proposal and (study := search.proposal.study):
        if study.status == study.Status.FAILED:
            raise InputError(f"The proposal cannot be studied as it stands. {study.error}")
        version, snapshot = study.inventory_version, study.snapshot
    else:
        # Read before the stations, so that a change in between makes the result stale and never falsely current.
        version = airport.inventory_version
        inventory = Inventory(airport)
        snapshot = replace(baseline_snapshot(inventory), unusual=unusual_with(inventory, [record]))
    others = tuple(one for one in snapshot.stations if one.name != approved_name(station.name))
    narrow = isinstance(search, ChannelSearch) and search.narrow
    return version, with_other_airports(airport, replace(snapshot, stations=others), [station], narrow=narrow), station


def _roofs_to_try(search: SpotSearch) -> tuple[Roof, ...]:
    """The roof that the station names, or its gate's; or else those on which some cell of the area has room."""
    places, record = Places(search.airport), from_row(search.station)
    if record.roof and not record.gate:
        return engine_roofs(places.layout, [places.roofs.find(record.roof)])
    if record.gate and (site := places.site_of(record)) and site.roof:
        return engine_roofs(places.layout, [site.roof])
    centres = cell_centres(Area(**search.area), CELLS_A_SIDE, CELLS_A_SIDE)
    points = shapely.multipoints(centres)
    roofs = engine_roofs(places.layout, [roof for roof in places.layout.roofs if roof.area.intersects(points)])
    return tuple(roof for roof in roofs if has_room(roof, centres).any())


def _margin_to_json(margin: Margin) -> dict[str, Any]:
    """The margin is rounded down, so that the least conflict stays negative."""
    margin_db = math.floor(margin.margin_db * 100) / 100
    return {
        "margin_db": margin_db,
        "excess_db": 0.0 - margin_db,
        "caused_s_per_hour": round(margin.caused_s_per_hour, 2),
        "suffered_s_per_hour": round(margin.suffered_s_per_hour, 2),
        "in_doubt": margin.in_doubt,
        "cautions": margin.cautions,
        "reason": margin.reason,
        "effect": _effect(margin),
    }


def _effect(margin: Margin) -> str:
    """The time in words. The other receivers' times are added up, and so may pass an hour."""
    sentences = []
    if (caused_s := margin.caused_s_per_hour) >= _NOTICED_S:
        length = duration(caused_s) if caused_s < _LONG_S else f"about {caused_s / 60:,.0f} minutes"
        sentences.append(f"Other receivers would be disturbed for {length} in a busy hour, added up.")
    if margin.suffered_s_per_hour >= _NOTICED_S:
        sentences.append(f"Its own receiver would be disturbed {in_a_busy_hour(margin.suffered_s_per_hour)}.")
    if margin.in_doubt:
        sentences.append("It would have a conflict if the roof reflects.")
    return " ".join(sentences)


def use_to_json(channel: Candidate, sight: Sight) -> dict[str, Any]:
    """Who else is on a channel, as far as whoever asked may see."""
    elsewhere = sight.warnings(channel.elsewhere)
    return {
        "shared_with": list(channel.shared_with),
        "other_airports": [reuse_to_json(one) for one in elsewhere],
        "sharing": sharing_words(channel.shared_with, elsewhere),
    }


def _ranking_to_json(ranking: ChannelRanking, sight: Sight) -> dict[str, Any]:
    return {
        "best": _channel_to_json(ranking.best, sight) if ranking.best else None,
        "clear_count": sum(channel.clear for channel in ranking.channels),
        "free_count": sum(channel.clear and channel.use.is_free for channel in ranking.channels),
        "channels": [_channel_to_json(channel, sight) for channel in ranking.channels],
    }


def _channel_to_json(channel: RankedChannel, sight: Sight) -> dict[str, Any]:
    return {
        "rank": channel.rank,
        "frequency_mhz": format_channel((channel.frequency_hz, channel.spacing_hz)),
        "frequency_hz": channel.frequency_hz,
        "spacing_hz": channel.spacing_hz,
        "clear": channel.clear,
        **_margin_to_json(channel.margin),
        "restriction": channel.restriction,
        "barred": bool(channel.use.barred),
        **use_to_json(channel.use, sight),
    }


def _map_to_json(found: SpotMap, origin: Position) -> dict[str, Any]:
    best = None
    if found.best:
        latitude, longitude = to_position(origin, found.best.east_ft, found.best.north_ft)
        place = {"latitude": round(latitude, 8), "longitude": round(longitude, 8), "distance_ft": found.distance_ft}
        best = _spot_to_json(found.best) | place
    return {
        "best": best,
        "clear_count": sum(spot.clear for row in found.spots for spot in row if spot),
        "spots": [[spot and _spot_to_json(spot) for spot in row] for row in found.spots],
    }


def _spot_to_json(spot: Cell) -> dict[str, Any]:
    place = {"east_ft": round(spot.east_ft, 3), "north_ft": round(spot.north_ft, 3)}
    on_roof = {"roof": spot.roof, "height_ft": spot.height_ft, "above_roof_ft": spot.mast_ft}
    return place | on_roof | {"clear": spot.clear, "crowded": spot.crowded} | _margin_to_json(spot.margin)
