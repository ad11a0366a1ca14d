"""The spots to which an antenna could move without breaking the spacing rule."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from analysis.rf.inputs import Antenna
from analysis.rf.paths.arrays import Floats
from analysis.rf.remedies.plans import Spot
from analysis.rf.rules.site import ACROSS_FT, too_near

_RINGS = (0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0)  # as parts of the farthest move
_BEARINGS = np.arange(12) * np.pi / 6
_CLEARANCE_FT = 0.2  # beyond the rule, so that a spot still meets it once written as latitude and longitude


def free_spots(
    antenna: Antenna, others: Iterable[Antenna], across_ft: float, up_ft: float
) -> Iterator[tuple[Spot, float, float]]:
    """Each spot, with how far across and how far up it is."""
    here = _place(antenna)
    around = np.array([_place(one) for one in others if one.located and one.name != antenna.name]).reshape(-1, 4) - here
    around[:, 2] += np.nan_to_num(around[:, 3])  # a ground elevation counts only against another
    around = around[np.hypot(around[:, 0], around[:, 1]) <= across_ft + ACROSS_FT + 1, :3]

    shifts = _shifts(around, across_ft, up_ft)
    gaps = shifts[:, None] - around
    clearance_ft = _CLEARANCE_FT * shifts[:, None, :2].any(axis=2)
    crowded = too_near(np.hypot(gaps[..., 0], gaps[..., 1]) - clearance_ft, np.abs(gaps[..., 2])).any(axis=1)
    for east_ft, north_ft, rise_ft in shifts[~crowded & shifts.any(axis=1)].tolist():
        spot = Spot(here.item(0) + east_ft, here.item(1) + north_ft, round(here.item(2) + rise_ft, 6))
        yield spot, math.hypot(east_ft, north_ft), rise_ft


def _place(antenna: Antenna) -> Floats:
    return np.array([antenna.east_ft, antenna.north_ft, antenna.height_ft, antenna.ground_elevation_ft], dtype=float)


def _shifts(around: Floats, across_ft: float, up_ft: float) -> Floats:
    """Rings round the old spot, and the stack straight above each neighbour, in whole feet and at three heights."""
    directions = np.column_stack([np.sin(_BEARINGS), np.cos(_BEARINGS)])
    rings = [part * across_ft * directions for part in _RINGS]
    across = np.trunc(np.vstack([(0, 0), *rings, around[:, :2]]).round(6))
    across = np.unique(across[np.hypot(across[:, 0], across[:, 1]) <= across_ft], axis=0)
    ups = np.unique([0, up_ft // 2, up_ft])
    return np.column_stack([np.repeat(across, len(ups), axis=0), np.tile(ups, len(across))])
