"""Where one antenna stands from another, and whether that keeps the spacing rule. It needs no database."""

import math
from typing import Literal, NamedTuple

import numpy as np

from analysis.rf.inputs import Antenna
from analysis.rf.rules.site import ACROSS_FT, STACKED_FT, too_near
from sites.base.geometry import compass_direction

Spacing = Literal["enough", "too_near", "may_be_too_near", "same_antenna"]
SPACING_LABELS: dict[Spacing, str] = {
    "enough": "",
    "too_near": "Too near",
    "may_be_too_near": "May be too near",
    "same_antenna": "Same antenna",
}
SPACING_RULE = f"Keep {ACROSS_FT:g} ft across, or {STACKED_FT:g} ft up or down, from every other antenna."


class Offset(NamedTuple):
    """Where an antenna stands, seen from a spot."""

    distance_ft: float  # in a straight line; across, from a spot with no height
    horizontal_ft: float
    above_ft: float | None  # negative below; None from a spot with no height
    direction: str  # like "north-east"; empty straight above or below
    rough: bool  # either position is, so the figures are estimates
    spacing: Spacing

    @property
    def spacing_label(self) -> str:
        return SPACING_LABELS[self.spacing]

    @property
    def height_words(self) -> str:
        if self.above_ft is None:
            return ""
        feet = round(self.above_ft)
        return f"{abs(feet):,} ft {'higher' if feet > 0 else 'lower'}" if feet else "level"


def offset_from(spot: Antenna, other: Antenna, *, either_transmits: bool = True) -> Offset | None:
    """Where `other` stands from the spot, or None if either has no position. Two that only listen need no spacing."""
    if spot.name == other.name and other.located:
        return Offset(0.0, 0.0, 0.0, "", False, "same_antenna")
    if spot.east_ft is None or spot.north_ft is None:
        return None
    if other.east_ft is None or other.north_ft is None or other.height_ft is None:
        return None
    east_ft, north_ft = other.east_ft - spot.east_ft, other.north_ft - spot.north_ft
    across_ft, above_ft = math.hypot(east_ft, north_ft), None
    if spot.height_ft is not None:
        above_ft = other.height_ft - spot.height_ft
        if spot.ground_elevation_ft is not None and other.ground_elevation_ft is not None:
            above_ft += other.ground_elevation_ft - spot.ground_elevation_ft
    doubt_ft, height_doubt_ft = spot.doubt_ft + other.doubt_ft, spot.height_doubt_ft + other.height_doubt_ft
    rough = doubt_ft + height_doubt_ft > 0
    spacing: Spacing = "enough"
    if either_transmits and too_near(np.array(across_ft - doubt_ft), np.array(abs(above_ft or 0) - height_doubt_ft)):
        spacing = "may_be_too_near" if rough or above_ft is None else "too_near"
    return Offset(
        distance_ft=round(math.hypot(across_ft, above_ft or 0), 1),
        horizontal_ft=round(across_ft, 1),
        above_ft=None if above_ft is None else round(above_ft, 1),
        direction=compass_direction(east_ft, north_ft) if round(across_ft) else "",
        rough=rough,
        spacing=spacing,
    )
