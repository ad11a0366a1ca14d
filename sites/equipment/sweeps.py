"""A measured loss over frequency, of a filter or between two antennas: how it is checked, kept and described."""

import json
import math
import zlib
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any

from sites.base.inputs import Input
from sites.base.radio import format_mhz
from sites.base.values.text import quoted
from sites.equipment.touchstone import format_span, read_touchstone
from sites.errors import FieldErrors, InputError

Sweep = Sequence[Sequence[float]]  # [frequency in Hz, loss in dB] points, rising in frequency

AIR_BAND_HZ = (118_000_000, 136_975_000)  # from its first 25 kHz channel to its last
MAX_GIVEN_POINTS = 100_001
MAX_KEPT_POINTS = 500
MAX_HZ = 100_000_000_000
MAX_LOSS_DB = 200.0
CALIBRATION_DB = 0.5  # an analyser can show this much gain through a plain cable
_AIR_BAND_WEIGHT = 10  # in thinning, an error there counts this many times


def sweep_input(name: str, label: str, help: str) -> Input:
    return Input(name, label, read_sweep, help, blank=[], show=_as_json, kind="sweep")


def read_sweep(value: object) -> list[list[float]]:
    """Read a Touchstone file's bytes or text, or a list of points, into the points that are kept."""
    if isinstance(value, str) and value.startswith("[["):  # as a form holds it
        try:
            value = json.loads(value)
        except (ValueError, RecursionError):
            raise InputError("The list of points is damaged.") from None
    if isinstance(value, bytes | str):
        value = read_touchstone(value)
    if not isinstance(value, list | tuple):
        raise InputError("Give the text of a Touchstone file, or a list of [frequency in Hz, loss in dB] points.")
    if len(value) > MAX_GIVEN_POINTS:
        raise InputError(f"A sweep can have {MAX_GIVEN_POINTS:,} points at most.")
    losses_db: dict[int, float] = {}
    last_hz = 0
    for hz, loss_db in map(_read_point, value):
        if hz < last_hz:
            raise InputError(f"The frequencies must rise, and {format_mhz(hz)} MHz follows {format_mhz(last_hz)} MHz.")
        losses_db[hz] = min(loss_db, losses_db.get(hz, loss_db))  # a sweep in segments repeats their ends
        last_hz = hz
    points = list(losses_db.items())
    kept = _thinned(points) if len(points) > MAX_KEPT_POINTS else points
    return [[hz, math.floor(loss_db * 1000 + 1e-6) / 1000] for hz, loss_db in kept]


def require_coverage(name: str, sweep: Sweep, channels: Iterable[tuple[str, int]] = ()) -> None:
    """Refuse the field `name` if its sweep misses part of the air band, or one of these (station, Hz) channels."""
    if not sweep:
        return
    low_hz, high_hz = sweep[0][0], sweep[-1][0]
    missed = [f"{station}'s {format_mhz(hz)} MHz" for station, hz in channels if not low_hz <= hz <= high_hz]
    if low_hz > AIR_BAND_HZ[0] or high_hz < AIR_BAND_HZ[1]:
        missed.insert(0, f"the whole air band ({format_span(*AIR_BAND_HZ)})")
    if missed:
        raise FieldErrors(
            {
                name: f"The sweep covers {format_span(low_hz, high_hz)}, so it does not cover {' or '.join(missed)}. "
                "Sweep a wider span; or if you did, the file is cut short."
            }
        )


def least_loss_db(sweep: Sweep) -> float:
    """At the points in the air band, which the sweep must cover. With none in it, at the two on either side."""
    low_hz, high_hz = AIR_BAND_HZ
    inside_db = [loss_db for hz, loss_db in sweep if low_hz <= hz <= high_hz]
    return min(inside_db or (min(a[1], b[1]) for a, b in pairwise(sweep) if a[0] < low_hz < b[0]))


def describe_sweep(sweep: Sweep) -> str:
    """One line, like "101 points from 100 to 150 MHz; 31.2 to 44.0 dB"."""
    losses_db = [loss_db for _, loss_db in sweep]
    span = format_span(sweep[0][0], sweep[-1][0])
    return f"{len(sweep):,} points from {span}; {min(losses_db):.1f} to {max(losses_db):.1f} dB"


def for_audit_log(figures: Mapping[str, Any]) -> dict[str, Any]:
    """The figures with each sweep as one line. Its checksum tells two sweeps apart that read alike."""
    logged = {name: value for name, value in figures.items() if not name.endswith("_sweep")}
    for name in figures.keys() - logged.keys():
        if sweep := figures[name]:
            logged[name] = f"{describe_sweep(sweep)}; checksum {zlib.crc32(_as_json(sweep).encode()):08x}"
    return logged


def _as_json(sweep: Sweep) -> str:
    return json.dumps(sweep, separators=(",", ":")) if sweep else ""


def _read_point(point: object) -> tuple[int, float]:
    if not (isinstance(point, list | tuple) and len(point) == 2 and all(type(one) in (int, float) for one in point)):
        raise InputError(f"{quoted(point)} is not a frequency in Hz and a loss in dB.")
    hz, loss_db = point
    if not 0 <= hz <= MAX_HZ:
        raise InputError(f"A frequency of {quoted(hz)} Hz is not from 0 to {MAX_HZ // 10**9} GHz. Is the unit right?")
    if not abs(loss_db) < 1e6:
        raise InputError(f"The loss at {format_mhz(hz)} MHz is {quoted(loss_db)}, which is no measurement.")
    if loss_db < -CALIBRATION_DB:
        raise InputError(
            f"The sweep shows a gain of {-loss_db:.1f} dB at {format_mhz(hz)} MHz, and antennas and filters only lose. "
            "Check the calibration, and that no amplifier was in the path."
        )
    return round(hz), min(max(loss_db, 0.0), MAX_LOSS_DB)


def _thinned(points: Sequence[tuple[int, float]]) -> list[tuple[int, float]]:
    """Keep the points that shape the curve most, lowered until the line through them is nowhere above the sweep."""
    import numpy as np  # slow to load, and most commands never thin a sweep

    hz, loss_db = np.array(points).T
    weight = np.where((hz >= AIR_BAND_HZ[0]) & (hz <= AIR_BAND_HZ[1]), _AIR_BAND_WEIGHT, 1)
    is_kept = np.zeros(len(hz), dtype=bool)
    is_kept[[0, -1]] = True
    for _ in range(MAX_KEPT_POINTS - 2):
        is_kept[np.argmax(weight * np.abs(np.interp(hz, hz[is_kept], loss_db[is_kept]) - loss_db))] = True
    over_db, lowered_db = np.interp(hz, hz[is_kept], loss_db[is_kept]) - loss_db, loss_db.copy()
    for left, right in pairwise(np.flatnonzero(is_kept)):
        ends, between = [left, right], slice(left, right + 1)
        ends_db = loss_db[ends] - over_db[between].max()
        lowered_db[ends] = np.minimum(lowered_db[ends], ends_db if ends_db.min() >= 0 else loss_db[between].min())
    return [(int(hz[at]), float(lowered_db[at])) for at in np.flatnonzero(is_kept)]
