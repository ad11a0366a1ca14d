"""What a search for remedies may change."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.rules.station import USUAL_POWER_W

MAX_ACROSS_FT = 5000.0
MAX_UP_FT = 500.0
MAX_ADDED_LOSS_DB = 30.0
MAX_AIRPORT_MEASURES = 50


@dataclass(frozen=True, kw_only=True)
class Limits:
    """What the applicant or coordinator allows a plan to change, and by how much."""

    move_across_ft: float = 100.0
    move_up_ft: float = 25.0
    min_power_w: float | None = None  # the applicant's stated need; None is half the power, or the advice if less
    needs_w: Mapping[str, float] = field(default_factory=dict)  # the same by station, ahead of min_power_w
    also_movable: tuple[str, ...] = ()  # standing stations whose antennas may move too
    fixed: tuple[str, ...] = ()  # stations to leave as they are
    own_stations_only: bool = False  # touch nothing of another licensee's
    change_frequency: bool = True
    change_networked: bool = False  # a coordinator's decision (ASRI §2.2.6)
    max_added_loss_db: float = 10.0  # from a plan's filters, in each direction of one station
    airport_measures: int = 5

    def least_power_w(self, station: Station) -> float:
        """The lowest power to which a plan may turn a station down."""
        need_w = self.needs_w.get(station.name, self.min_power_w)
        return min((station.power_w or 0.0) / 2, most_power_w(station)) if need_w is None else need_w


def most_power_w(station: Station) -> float:
    """The highest power that a plan may set: what the guidelines advise for the station's service."""
    return USUAL_POWER_W.get(station.service, math.inf)


def check_limits(limits: Limits, snapshot: Snapshot) -> None:
    """Raise StudyError if a limit is out of range, or names a station that the snapshot lacks."""
    for label, value, low, high in (
        ("The move across, in feet,", limits.move_across_ft, 0, MAX_ACROSS_FT),
        ("The move up, in feet,", limits.move_up_ft, 0, MAX_UP_FT),
        ("The added loss, in dB,", limits.max_added_loss_db, 0, MAX_ADDED_LOSS_DB),
        ("The number of measures", limits.airport_measures, 1, MAX_AIRPORT_MEASURES),
    ):
        if not low <= value <= high:
            raise StudyError(f"{label} must be from {low:g} to {high:g}.")
    for need_w in (limits.min_power_w, *limits.needs_w.values()):
        if need_w is not None and not 0 < need_w < math.inf:
            raise StudyError("The least power must be above 0 W.")
    names = {station.name for station in snapshot.stations}
    for name in (*limits.needs_w, *limits.also_movable, *limits.fixed):
        if name not in names:
            raise StudyError(f"No station is named {name}.")
