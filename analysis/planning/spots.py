"""What a worker does with a search for the best spot."""

from typing import Any

from analysis.planning.models import SpotSearch
from analysis.planning.running import Outcome, inputs_of, margin_to_json, store
from analysis.rf.errors import StudyError
from analysis.rf.planning.best_spot import Area, Cell, map_spots
from analysis.rf.planning.margins import as_sole_proposal
from analysis.studies.display.wording import verdict_sentence
from sites.base.geometry import to_position
from sites.base.jobs.running import Progress
from sites.errors import InputError

__all__ = ["compute", "store"]

CELLS_A_SIDE = 50


def compute(search: SpotSearch, progress: Progress) -> Outcome:
    version, snapshot, station = inputs_of(search)
    area, height_ft = Area(**search.area), search.station["height_ft"]
    try:
        found = map_spots(
            snapshot, station, area, height_ft, columns=CELLS_A_SIDE, rows=CELLS_A_SIDE, progress=progress
        )
    except StudyError as error:
        raise InputError(str(error)) from error
    best = None
    if found.best:
        latitude, longitude = to_position(search.airport.origin, found.best.east_ft, found.best.north_ft)
        place = {"latitude": round(latitude, 8), "longitude": round(longitude, 8), "distance_ft": found.distance_ft}
        best = _spot_to_json(found.best) | place
    result = {
        "best": best,
        "study_summary": verdict_sentence(as_sole_proposal(snapshot, station), found.study) if found.study else "",
        "clear_count": sum(spot.clear for row in found.spots for spot in row),
        "complete": found.complete,
        "notes": found.notes,
        "spots": [[_spot_to_json(spot) for spot in row] for row in found.spots],
    }
    return Outcome(version, result)


def _spot_to_json(spot: Cell) -> dict[str, Any]:
    place = {"east_ft": round(spot.east_ft, 3), "north_ft": round(spot.north_ft, 3)}
    return place | {"clear": spot.clear, "crowded": spot.crowded} | margin_to_json(spot.margin)
