"""A curve as the coordinates of a small drawing, so that a slip in one point shows at a glance."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from sites.equipment.curves import format_offset

LEFT, RIGHT, TOP, BOTTOM = 44, 310, 12, 112  # of the plot, in a view box of 320 by 134


class Plot(NamedTuple):
    dots: list[tuple[float, float]]
    first_offset: str
    last_offset: str
    highest_db: float
    lowest_db: float


def plot_of(points: Sequence[Sequence[float]]) -> Plot | None:
    """Against the logarithm of the offset, as the engine interpolates it."""
    if len(points) < 2:
        return None
    first_hz, last_hz = points[0][0], points[-1][0]
    highest_db, lowest_db = max(db for _, db in points), min(db for _, db in points)
    dots = [
        (
            round(LEFT + (RIGHT - LEFT) * math.log(hz / first_hz) / math.log(last_hz / first_hz), 1),
            round(TOP + (BOTTOM - TOP) * (highest_db - db) / (highest_db - lowest_db or 1), 1),
        )
        for hz, db in points
    ]
    return Plot(dots, format_offset(first_hz), format_offset(last_hz), highest_db, lowest_db)
