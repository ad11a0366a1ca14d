"""The mixes that make products, their weights and widths.

A mix is a row of coefficients: 2A − B is (2, −1).
"""

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import comb, erfc, factorial, log10, sqrt

import numpy as np

from analysis.rf.mechanisms.base import Cases
from analysis.rf.mechanisms.terms import Column
from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.paths.scene import NO_PATH_DB, Scene, once_per_scene
from analysis.rf.results import Term

_FACTORIAL_DB = np.array([20 * log10(factorial(n)) for n in range(16)])
_TWO_SIGNAL_DB = np.array([20 * log10(comb(n, n // 2)) for n in range(16)])

# A product of a wide signal is taken as a Gaussian. These are each signal's standard deviation, which is assumed.
FM_BROADCAST_HZ = 32_000.0  # heavily processed music
VDL2_HZ = 3_400.0
SPREAD_DEVIATIONS = 4.5  # past this, under −50 dB of a product is left
_HEARD_SHARE = 0.68  # of a channel's width: ±8.5 kHz of 25 kHz, and ±2.8 kHz of 8.33 kHz
_DEVIATIONS = np.linspace(-10, 10, 2001)
_LOG_TAIL = np.log([erfc(x / sqrt(2)) / 2 for x in _DEVIATIONS])


def weights_db(coefficients: Ints) -> Floats:
    """W of each row: its multinomial coefficient against that of the strongest two-signal product of its order."""
    sizes = np.abs(coefficients)
    order = sizes.sum(axis=1)
    weight_db: Floats = _FACTORIAL_DB[order] - _FACTORIAL_DB[sizes].sum(axis=1) - _TWO_SIGNAL_DB[order]
    return weight_db


def weight_db(coefficients: Sequence[int]) -> float:
    """W: 0 for 2A−B and 3A−2B, 6.0 for A+B−C."""
    return float(weights_db(np.array([coefficients]))[0])


@cache
def weight_terms(mix: tuple[int, ...]) -> tuple[Term, ...]:
    value_db = weight_db(mix)
    return (Term("Weight of this mix of signals", value_db),) if abs(value_db) > 1e-9 else ()


@once_per_scene
def variances_hz2(scene: Scene) -> Floats:
    """[size of a coefficient, station]: what a signal adds to the variance of a product's frequency."""
    return emission_variances_hz2([station.sends for station in scene.stations]) * scene.powered


def emission_variances_hz2(emissions: Sequence[str]) -> Floats:
    """[size of a coefficient, emission]

    A multiple of an FM signal has that multiple of its deviation. VDL's spectrum is convolved with itself.
    """
    sends, size = np.array(emissions), np.arange(8.0)[:, None]
    fm_hz2, vdl_hz2 = (sends == "fm_broadcast") * FM_BROADCAST_HZ**2, (sends == "vdl2") * VDL2_HZ**2
    variances: Floats = size**2 * fm_hz2 + size * vdl_hz2
    return variances


@once_per_scene
def widest_spread_hz(scene: Scene) -> int:
    """How far from its centre any product here can count. Zero where all are lines."""
    return int(spread_hz(variances_hz2(scene).max(initial=0.0)))


def spread_hz(variance_hz2: Floats) -> Floats:
    return SPREAD_DEVIATIONS * np.sqrt(variance_hz2)


def share_db(scene: Scene, cases: Cases) -> Floats | float:
    """The share of each product that its victim hears. A line is heard whole, if it lies in the channel."""
    if not widest_spread_hz(scene):
        return 0.0
    variance_hz2 = variances_hz2(scene)[np.abs(cases.coefficients), cases.sources].sum(axis=1)
    offset_hz, reach_hz = np.abs(cases.frequency_hz - scene.listen_hz[cases.victim]), scene.reach_hz[cases.victim]
    shares_db = np.where(offset_hz <= reach_hz + spread_hz(variance_hz2), 0.0, -NO_PATH_DB)
    wide = np.flatnonzero((variance_hz2 > 0) & (shares_db == 0))
    edges_hz = offset_hz[wide] + np.array([[-_HEARD_SHARE], [_HEARD_SHARE]]) * reach_hz[wide]
    nearer, further = np.exp(np.interp(edges_hz / np.sqrt(variance_hz2[wide]), _DEVIATIONS, _LOG_TAIL))
    shares_db[wide] = 10 * np.log10(np.maximum(nearer - further, 1e-30))
    return shares_db


def share_terms(scene: Scene, cases: Cases) -> Column:
    offsets_khz = (np.abs(cases.frequency_hz - scene.listen_hz[cases.victim]) / 1000).tolist()
    shares_db = np.broadcast_to(share_db(scene, cases), len(offsets_khz)).tolist()
    return [
        (Term(f"Share of this wide product in the channel, {khz:.3g} kHz from its centre", db, True),) if db else ()
        for khz, db in zip(offsets_khz, shares_db, strict=True)
    ]


def mixes(scene: Scene, signals: int, highest_order: int) -> Ints:
    """Every ordered row of coefficients with which a scene's carriers could give a product that a receiver hears."""
    carriers_hz, (low_hz, high_hz) = scene.carrier_hz[scene.powered], scene.listening_hz
    low_hz, high_hz = max(low_hz - widest_spread_hz(scene), 1), high_hz + widest_spread_hz(scene)
    rows = _all_mixes(signals, highest_order)
    ends_hz = rows * carriers_hz.min(), rows * carriers_hz.max()
    reachable = (np.minimum(*ends_hz).sum(axis=1) <= high_hz) & (np.maximum(*ends_hz).sum(axis=1) >= low_hz)
    return rows[np.flatnonzero(reachable)]


@cache
def _all_mixes(signals: int, highest_order: int) -> Ints:
    values = [value for value in range(-highest_order, highest_order + 1) if value]
    return np.array([row for row in product(values, repeat=signals) if sum(map(abs, row)) <= highest_order])
