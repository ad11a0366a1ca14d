"""The mixes that make products, and their weights. A mix is a row of coefficients: 2A − B is (2, −1)."""

from collections.abc import Sequence
from functools import cache
from itertools import product
from math import comb, factorial, log10

import numpy as np

from analysis.rf.paths.arrays import Floats, Ints
from analysis.rf.results import Term

_FACTORIAL_DB = np.array([20 * log10(factorial(n)) for n in range(16)])
_TWO_SIGNAL_DB = np.array([20 * log10(comb(n, n // 2)) for n in range(16)])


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


def mixes(signals: int, highest_order: int, carriers_hz: Ints, low_hz: int, high_hz: int) -> Ints:
    """Every ordered row of coefficients with which these carriers could give a product from low_hz to high_hz."""
    rows = _all_mixes(signals, highest_order)
    ends_hz = rows * carriers_hz.min(), rows * carriers_hz.max()
    reachable = (np.minimum(*ends_hz).sum(axis=1) <= high_hz) & (np.maximum(*ends_hz).sum(axis=1) >= low_hz)
    return rows[np.flatnonzero(reachable)]


@cache
def _all_mixes(signals: int, highest_order: int) -> Ints:
    values = [value for value in range(-highest_order, highest_order + 1) if value]
    return np.array([row for row in product(values, repeat=signals) if sum(map(abs, row)) <= highest_order])
