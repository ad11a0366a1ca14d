"""Lays a sweep out as a drawing over frequency, with the air band and the stations' channels marked."""

import math
from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from sites.equipment.sweeps import AIR_BAND_HZ, Sweep, describe_sweep
from sites.equipment.touchstone import format_span

LEFT, RIGHT, TOP, BOTTOM = 40, 404, 22, 196  # of the plot, in the view box of equipment/sweep.html
VIEW_HZ = (85_000_000, 175_000_000)  # from the FM broadcast band to land mobile; wider, the air band is a sliver
_BEYOND_A_CHANNEL_HZ = 5_000_000
_MOST_TICKS = 7
FAR_FROM_FORMULA_DB = 20  # a wall can explain this much, and so can the wrong file


class Mark(NamedTuple):
    """A station's channel, and the losses there. A loss is None where it is not known."""

    station: str
    frequency_hz: int
    x: float
    measured_db: float | None
    formula_db: float | None


class SweepPlot(NamedTuple):
    """All that equipment/sweep.html draws."""

    description: str
    shown_span: str  # empty if the whole sweep is in view
    measured: str  # the points of an SVG polyline
    formula: str
    band_x: float
    band_width: float
    mhz_ticks: list[tuple[float, str]]
    db_ticks: list[tuple[float, str]]
    marks: list[Mark]

    @property
    def caution(self) -> str:
        """Empty unless the measurement is far from the formula on a station's channel."""
        known = ((mark.measured_db, mark.formula_db) for mark in self.marks)
        gaps_db = [one - other for one, other in known if one is not None and other is not None]
        if abs(gap_db := max(gaps_db, key=abs, default=0.0)) <= FAR_FROM_FORMULA_DB:
            return ""
        if gap_db < 0:
            return f"That is up to {-gap_db:.0f} dB less than the formula gives. Check that it is this pair's file."
        return (
            f"That is up to {gap_db:.0f} dB more than the formula gives, and studies believe it. Check that both "
            "antennas were connected, and that no filter or cable loss is in it."
        )


def sweep_plot(sweep: Sweep, channels: Iterable[tuple[str, int]] = (), formula: Sweep = ()) -> SweepPlot:
    """Plot a sweep that covers the air band, with more loss lower down, as an analyser shows it."""
    channels = sorted(channels, key=lambda channel: channel[1])
    low_hz = max(sweep[0][0], min([VIEW_HZ[0], *(hz - _BEYOND_A_CHANNEL_HZ for _, hz in channels)]))
    high_hz = min(sweep[-1][0], max([VIEW_HZ[1], *(hz + _BEYOND_A_CHANNEL_HZ for _, hz in channels)]))
    curves = [_within(curve, low_hz, high_hz) for curve in (sweep, formula)]
    losses_db = [loss_db for curve in curves for _, loss_db in curve]
    least_db, most_db = 5 * math.floor(min(losses_db) / 5), 5 * math.floor(max(losses_db) / 5 + 1)

    def x(hz: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (hz - low_hz) / (high_hz - low_hz), 1)

    def y(loss_db: float) -> float:
        return round(TOP + (BOTTOM - TOP) * (loss_db - least_db) / (most_db - least_db), 1)

    measured_line, formula_line = (" ".join(f"{x(hz)},{y(db)}" for hz, db in curve) for curve in curves)
    return SweepPlot(
        description=describe_sweep(sweep),
        shown_span="" if (low_hz, high_hz) == (sweep[0][0], sweep[-1][0]) else format_span(low_hz, high_hz),
        measured=measured_line,
        formula=formula_line,
        band_x=x(AIR_BAND_HZ[0]),
        band_width=round(x(AIR_BAND_HZ[1]) - x(AIR_BAND_HZ[0]), 1),
        mhz_ticks=[(x(mhz * 1e6), f"{mhz:g}") for mhz in _ticks(low_hz / 1e6, high_hz / 1e6)],
        db_ticks=[(y(db), f"{db:g}") for db in _ticks(least_db, most_db)],
        marks=[Mark(name, hz, x(hz), _loss_at(sweep, hz), _loss_at(formula, hz)) for name, hz in channels],
    )


def _loss_at(sweep: Sweep, hz: float) -> float | None:
    if len(sweep) < 2 or not sweep[0][0] <= hz <= sweep[-1][0]:
        return None
    at = max(bisect_left(sweep, hz, key=lambda point: point[0]), 1)
    (left_hz, left_db), (right_hz, right_db) = sweep[at - 1], sweep[at]
    return left_db + (right_db - left_db) * (hz - left_hz) / (right_hz - left_hz)


def _within(sweep: Sweep, low_hz: float, high_hz: float) -> list[tuple[float, float]]:
    inside_hz = (low_hz, *(hz for hz, _ in sweep if low_hz < hz < high_hz), high_hz)
    return [(hz, loss_db) for hz in inside_hz if (loss_db := _loss_at(sweep, hz)) is not None]


def _ticks(low: float, high: float) -> range:
    steps = (digit * 10**power for power in range(7) for digit in (1, 2, 5))
    step: int = next(step for step in steps if (high - low) / step < _MOST_TICKS)
    return range(math.ceil(low / step) * step, math.floor(high) + 1, step)
