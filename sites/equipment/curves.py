"""Reads, writes and plots curves: a point a line as people type them, or lists of [offset in Hz, dB]."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from sites.base.values import format_number, parse_decibels, parse_offset_hz, parse_text
from sites.base.values.text import quoted
from sites.errors import InputError

MAX_POINTS = 50
MAX_OFFSET_HZ = 6_000_000_000
# An offset with its unit if it has one, then a colon, an equals sign, a comma and a space, or only a space.
_POINT = re.compile(r"(\S+?(?: ?[kMG]?Hz)?)(?: ?[:=] ?|, | )(\S+(?: ?dB[cm]?)?)", re.I)
_LEVEL_UNIT = re.compile(r"dB[cm]?$", re.I)
LEFT, RIGHT, TOP, BOTTOM = 44, 310, 12, 112  # of the plot, in a view box of 320 by 134


def read_curve(value: object, limits_db: tuple[float, float], *, signed: bool = False) -> list[list[float]]:
    """Points in rising order of offset. In text, a bare offset is in MHz. `signed` allows those below the carrier."""
    if isinstance(value, str):
        lines = [line for part in re.split(r"[;\r\n]", value) if (line := parse_text(part, 200))]
        given: list[object] = list(lines)
    elif isinstance(value, list | tuple):
        given = list(value)
    else:
        raise InputError("A curve is a list of points, each an offset and a level.")
    if len(given) > MAX_POINTS:
        raise InputError(f"A curve can have {MAX_POINTS} points at most.")
    points: dict[int, float] = {}
    for number, point in enumerate(given, start=1):
        try:
            offset_hz, level_db = _read_point(point)
            _check_point(offset_hz, level_db, limits_db, signed)
        except InputError as error:
            raise InputError(f"Point {number}: {error}") from None
        if points.setdefault(offset_hz, level_db) != level_db:
            raise InputError(f"Point {number}: {format_offset(offset_hz)} is given twice, with different levels.")
    return [[offset_hz, level_db] for offset_hz, level_db in sorted(points.items())]


def format_offset(offset_hz: float) -> str:
    if abs(offset_hz) >= 10**6:
        return f"{format_number(offset_hz / 10**6)} MHz"
    return f"{format_number(offset_hz / 1000)} kHz"


def format_curve(points: list[list[float]]) -> str:
    return "\n".join(f"{format_offset(offset_hz)}: {format_number(level_db)}" for offset_hz, level_db in points)


def _read_point(point: object) -> tuple[int, float]:
    if isinstance(point, list | tuple) and len(point) == 2:
        return parse_offset_hz(point[0], unit="Hz"), parse_decibels(point[1])
    match = _POINT.fullmatch(point) if isinstance(point, str) else None
    if match is None:
        raise InputError(f"{quoted(point)} is not an offset and a level, like “200 kHz: -100”.")
    return parse_offset_hz(match[1], unit="MHz"), parse_decibels(_LEVEL_UNIT.sub("", match[2]))


def _check_point(offset_hz: int, level_db: float, limits_db: tuple[float, float], signed: bool) -> None:
    if not 1 <= (abs(offset_hz) if signed else offset_hz) <= MAX_OFFSET_HZ:
        sign = ", above or below the carrier" if signed else ""
        raise InputError(f"An offset is from 1 Hz to {format_offset(MAX_OFFSET_HZ)}{sign}.")
    low, high = limits_db
    if not low <= level_db <= high:
        hint = " Is its sign wrong?" if low <= -level_db <= high else ""
        raise InputError(f"The level must be from {low} to {high}, not {level_db:g}.{hint}")


class Plot(NamedTuple):
    """A curve as the coordinates of a small drawing, so that a slip in one point shows at a glance."""

    dots: list[tuple[float, float]]
    first_offset: str
    last_offset: str
    highest_db: float
    lowest_db: float


def plot_of(points: Sequence[Sequence[float]]) -> Plot | None:
    """Plot a curve against the logarithm of the offset, as the engine interpolates it."""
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
