"""Which roof an antenna stands on, and where else on a roof one may stand."""

import math
from collections.abc import Sequence

import numpy as np

from analysis.rf.inputs import Antenna, Criteria, Roof
from analysis.rf.paths.arrays import Floats, Mask

EDGE_FT = 6.0  # a new spot keeps this far in from the edge
TALLEST_MAST_FT = 20.0  # to which a plan raises an antenna
PARAPET_FT = 10.0  # an antenna this near to an outline is on that roof: no outline is drawn more truly
_SAID_TO_BE_ON_FT = 30.0  # likewise, for one whose height is given above a roof
_CELLS_AT_ONCE = 500_000


def depth_ft(roof: Roof, points: Floats) -> Floats:
    """How far each row of (east_ft, north_ft) lies in from the roof's nearest edge. Negative is off the roof."""
    starts = np.concatenate([np.array(ring, dtype=np.float64) for ring in roof.rings])
    sides = np.concatenate([np.roll(ring, -1, axis=0) for ring in roof.rings]) - starts
    depths = []
    for some in np.array_split(points, 1 + len(points) * len(starts) // _CELLS_AT_ONCE):
        offsets = some[:, None] - starts
        along = np.clip((offsets * sides).sum(axis=2) / np.maximum((sides**2).sum(axis=1), 1e-12), 0.0, 1.0)
        distance_ft = np.linalg.norm(offsets - along[..., None] * sides, axis=2).min(axis=1)
        # A ray due east from a point on the roof crosses an odd number of sides.
        spans = (offsets[..., 1] < 0) != (offsets[..., 1] < sides[:, 1])
        to_the_east = (offsets[..., 1] * sides[:, 0] > offsets[..., 0] * sides[:, 1]) == (sides[:, 1] > 0)
        depths.append(np.where((spans & to_the_east).sum(axis=1) % 2, distance_ft, -distance_ft))
    return np.concatenate(depths)


def has_room(roof: Roof, points: Floats) -> Mask:
    """Whether a mast may stand at each point."""
    return depth_ft(roof, points) >= EDGE_FT


def roof_under(roofs: Sequence[Roof], antenna: Antenna) -> Roof | None:
    """The roof that an antenna is on. For a rough position it is the nearest within the doubt."""
    if not roofs or antenna.east_ft is None or antenna.north_ft is None:
        return None
    depths_ft = [depth_ft(roof, np.array([[antenna.east_ft, antenna.north_ft]])).item() for roof in roofs]
    return roofs[int(np.argmax(depths_ft))] if max(depths_ft) >= -reach_to_roof_ft(antenna) else None


def reach_to_roof_ft(antenna: Antenna) -> float:
    return max(antenna.doubt_ft, PARAPET_FT if antenna.mast_ft is None else _SAID_TO_BE_ON_FT)


def mast_ft(antenna: Antenna, roof: Roof | None, criteria: Criteria) -> float:
    """An antenna's height above its roof: as stated, or as the two heights give it, or else the usual one."""
    if antenna.mast_ft is not None:
        return antenna.mast_ft
    if roof and roof.height_ft is not None and (antenna.height_ft or -math.inf) > roof.height_ft:
        return (antenna.height_ft or 0.0) - roof.height_ft
    return criteria.mast_ft


def most_rise_ft(antenna: Antenna, roof: Roof, criteria: Criteria) -> float:
    """How far an antenna may be raised before its mast is too tall."""
    if roof.height_ft is not None and antenna.mast_ft is None:
        return max(roof.height_ft + TALLEST_MAST_FT - (antenna.height_ft or 0.0), 0.0)
    return max(TALLEST_MAST_FT - mast_ft(antenna, roof, criteria), 0.0)
