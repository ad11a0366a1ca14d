"""The isolation between antennas, from where they stand."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeVar, cast, get_args

import numpy as np

from analysis.rf.equipment import Sweep
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Antenna, AntennaPair, Criteria, IsolationModel
from analysis.rf.paths.arrays import Floats, Ints, Mask
from analysis.rf.paths.losses import sweep_db
from sites.base.radio import UNITY_GAIN_DBI

LIGHT_FT_PER_S = 983_571_056.0
_FREE_SPACE_AT_1_FT_1_MHZ_DB = 36.58 - 20 * float(np.log10(5280))
_STACKED_AT_1_FT_1_MHZ_DB = 45 - 40 * float(np.log10(25 * 130))
_STACKED_CEILING_DB = 70.0
_TOUCHING_FT = 1e-3  # keeps the logarithm finite; the isolation there is 0

Figure = TypeVar("Figure", float, Floats)  # a distance as a number gives a number, and an array an array


def free_space_loss_db(distance_ft: Figure, frequency_hz: float | Floats | Ints) -> Figure:
    """The path loss of ASRI §2.2.1. Valid from one wavelength out."""
    loss_db = _FREE_SPACE_AT_1_FT_1_MHZ_DB + 20 * np.log10(np.maximum(distance_ft, _TOUCHING_FT) * frequency_hz / 1e6)
    return cast(Figure, _plain(np.maximum(loss_db, 0.0)))


def antenna_isolation_db(
    horizontal_ft: Figure,
    vertical_ft: float | Floats,
    frequency_hz: float | Floats | Ints,
    *,
    gain_a_dbi: float | Floats = UNITY_GAIN_DBI,
    gain_b_dbi: float | Floats = UNITY_GAIN_DBI,
    allowance_db: float = 0.0,
    model: IsolationModel = "guidelines",
) -> Figure:
    """Between two vertical dipoles: free space (ASRI §2.2.1) and their patterns, no more than stacking gives (§1.6).

    The cautious model adds the antennas' own gain and the reflection from the roof. Both are valid from one wavelength
    out, and never negative.
    """
    if model not in get_args(IsolationModel):
        raise StudyError(f"The isolation model {model!r} is none of {', '.join(get_args(IsolationModel))}.")
    distance_ft, rise_ft, at_hz = np.broadcast_arrays(np.hypot(horizontal_ft, vertical_ft), vertical_ft, frequency_hz)
    credit_db = _excess_gain_db(gain_a_dbi) + _excess_gain_db(gain_b_dbi) + allowance_db
    isolation_db = _dipoles_db(distance_ft, np.abs(rise_ft), at_hz)
    if model == "cautious":
        over_roof_db = _over_a_roof_db(np.abs(horizontal_ft), np.abs(rise_ft), Criteria.mast_ft, at_hz)
        isolation_db = np.minimum(isolation_db, over_roof_db)
    return cast(Figure, _plain(np.maximum(isolation_db - credit_db, 0.0)))


class Geometry:
    """Every pair of antennas, as symmetric matrices. NaN stands where a figure is unknown."""

    def __init__(
        self,
        antennas: Sequence[Antenna],
        pairs: Sequence[AntennaPair],
        criteria: Criteria,
        *,
        at_worst: bool = False,
    ) -> None:
        """`at_worst` puts each pair with a rough position as near as it could be."""
        numbers: dict[str, int] = {}
        number = np.array([numbers.setdefault(antenna.name, len(numbers)) for antenna in antennas], dtype=np.int32)
        self.shared: Mask = number[:, None] == number
        figures = [
            (one.east_ft, one.north_ft, one.height_ft, one.ground_elevation_ft, one.gain_dbi) for one in antennas
        ]
        east, north, height, ground, gain = np.array(figures, dtype=np.float64).reshape(-1, 5).T.copy()
        rise_ft = height[:, None] - height
        if not np.isnan(ground).all():
            # An elevation counts only against another. Against none it would put a neighbour hundreds of feet below.
            rise_ft += np.nan_to_num(ground[:, None] - ground)
        self.vertical_ft: Floats = np.abs(rise_ft, out=rise_ft)
        self.distance_ft: Floats = _distances_ft(east, north, self.vertical_ft)
        self._shared_places = np.flatnonzero(self.shared)
        self.vertical_ft.put(self._shared_places, 0.0)
        self.distance_ft.put(self._shared_places, 0.0)
        self._credit_db = _excess_gain_db(gain) + criteria.allowance_db / 2
        self._is_cautious = criteria.isolation_model == "cautious"
        mast_ft = np.array([antenna.mast_ft for antenna in antennas], dtype=np.float64)
        self._lower_mast_ft: Floats | float = criteria.mast_ft
        if not np.isnan(mast_ft).all():
            self._lower_mast_ft = np.nan_to_num(np.minimum(mast_ft[:, None], mast_ft), nan=criteria.mast_ft)
        self.rough: Mask = np.zeros(self.shared.shape, dtype=bool)
        if any(antenna.rough for antenna in antennas):
            self._allow_for_doubt(antennas, at_worst)

        self.surveyed: Mask = np.zeros(self.shared.shape, dtype=bool)
        self.measured: Mask = np.zeros(self.shared.shape, dtype=bool)
        self.swept: Mask = np.zeros(self.shared.shape, dtype=bool)
        self._sweeps: list[tuple[Ints, Ints, Sweep]] = []
        self._measured_db = np.full(self.shared.shape, np.inf) if pairs else None
        for pair in pairs:
            if pair.antenna_a in numbers and pair.antenna_b in numbers:
                a, b = (np.flatnonzero(number == numbers[name]) for name in (pair.antenna_a, pair.antenna_b))
                self._enter(pair, a[:, None], b)
                self._enter(pair, b[:, None], a)

    def _allow_for_doubt(self, antennas: Sequence[Antenna], at_worst: bool) -> None:
        across, up = np.array([(one.doubt_ft, one.height_doubt_ft) for one in antennas], dtype=np.float64).T
        self.rough = ((across + up)[:, None] + across + up > 0) & ~self.shared & ~np.isnan(self.distance_ft)
        across_ft, up_ft = np.sqrt(np.maximum(self.distance_ft**2 - self.vertical_ft**2, 0.0)), self.vertical_ft
        if at_worst:
            across_ft, up_ft = (
                np.maximum(ft - doubt[:, None] - doubt, 0.0) for ft, doubt in ((across_ft, across), (up_ft, up))
            )
            # Level, and with a reflection as strong as the direct ray, a distance gives its least isolation.
            self.vertical_ft = np.where(self.rough, 0.0, self.vertical_ft)
            self._lower_mast_ft = np.where(self.rough, 0.0, self._lower_mast_ft)
        else:
            # Two antennas known only by one roof do not stand on one spot, but typically this far apart.
            across_ft = np.maximum(across_ft, np.sqrt((across[:, None] ** 2 + across**2) / 2))
        self.distance_ft = np.where(self.rough, np.hypot(across_ft, up_ft), self.distance_ft)

    def _enter(self, pair: AntennaPair, rows: Ints, columns: Ints) -> None:
        # Of two entries for one pair the lesser counts, so that their order does not matter.
        if pair.distance_ft is not None and pair.antenna_a != pair.antenna_b:
            earlier_ft = np.where(self.surveyed[rows, columns], self.distance_ft[rows, columns], np.inf)
            self.distance_ft[rows, columns] = np.minimum(earlier_ft, pair.distance_ft)
            self.vertical_ft[rows, columns] = np.minimum(
                np.nan_to_num(self.vertical_ft[rows, columns]), pair.distance_ft
            )
            self.surveyed[rows, columns], self.rough[rows, columns] = True, False
        if pair.isolation_db is not None and self._measured_db is not None:
            self._measured_db[rows, columns] = np.minimum(self._measured_db[rows, columns], pair.isolation_db)
            self.measured[rows, columns] = True
        if pair.isolation_sweep:
            self._sweeps.append((rows, columns, pair.isolation_sweep))
            self.swept[rows, columns] = True

    @cached_property
    def horizontal_ft(self) -> Floats:
        return np.sqrt(np.maximum(self.distance_ft**2 - self.vertical_ft**2, 0.0))

    @cached_property
    def known(self) -> Mask:
        return self.measured | self.swept | ~np.isnan(self.distance_ft)

    def is_measured(self, a: Ints, b: Ints, frequency_hz: Ints) -> Mask:
        """Whether the isolation of each pair at its frequency rests on a measurement."""
        measured: Mask = self.measured[a, b] | (self.swept[a, b] & np.isnan(self.distance_ft[a, b]))
        for rows, columns, sweep in self._sweeps if self.swept[a, b].any() else ():
            spanned = (frequency_hz >= sweep[0][0]) & (frequency_hz <= sweep[-1][0])
            measured |= spanned & np.isin(a, rows) & np.isin(b, columns)
        return measured

    def isolation_db(self, frequency_hz: Ints, combiner_db: Floats | None = None) -> Floats:
        """Row i is at frequency_hz[i]. Unless it was measured, radios on one antenna have only their combiners'."""
        isolation_db = _dipoles_db(self.distance_ft, self.vertical_ft, frequency_hz[:, None])
        if self._is_cautious:
            over_roof_db = _over_a_roof_db(
                self.horizontal_ft, self.vertical_ft, self._lower_mast_ft, frequency_hz[:, None]
            )
            np.minimum(isolation_db, over_roof_db, out=isolation_db)
        if self._credit_db.any():
            isolation_db -= self._credit_db[:, None] + self._credit_db
        isolation_db[isolation_db < 0] = 0.0
        a, b = np.divmod(self._shared_places, len(isolation_db) or 1)
        isolation_db[a, b] = 0.0 if combiner_db is None else np.minimum(combiner_db[a], combiner_db[b])
        if self._measured_db is not None:
            isolation_db[self.measured] = self._measured_db[self.measured]
        for rows, columns, sweep in self._sweeps:
            # Beyond the sweep the other figures stand. With none, its lowest is all that is known.
            elsewhere_db = np.nan_to_num(isolation_db[rows, columns], nan=min(loss_db for _, loss_db in sweep))
            swept_db = sweep_db(sweep, frequency_hz[rows])
            isolation_db[rows, columns] = np.where(np.isnan(swept_db), elsewhere_db, swept_db)
        return isolation_db


def _distances_ft(east_ft: Floats, north_ft: Floats, vertical_ft: Floats) -> Floats:
    """Worked in place, since fresh memory costs more than the arithmetic."""
    total, part = east_ft[:, None] - east_ft, north_ft[:, None] - north_ft
    np.square(total, out=total)
    total += np.square(part, out=part)
    total += np.square(vertical_ft, out=part)
    distance_ft: Floats = np.sqrt(total, out=total)
    return distance_ft


def _dipoles_db(distance_ft: Floats, vertical_ft: Floats, frequency_hz: Floats | Ints) -> Floats:
    free_db: Floats = np.asarray(np.maximum(distance_ft, _TOUCHING_FT), order="C")
    free_db *= frequency_hz / 1e6
    np.log10(free_db, out=free_db)
    free_db *= 20
    free_db += _FREE_SPACE_AT_1_FT_1_MHZ_DB
    # Past the ceiling on stacking, which is most pairs of an airport, free space is all there is.
    near = np.flatnonzero(free_db < _STACKED_CEILING_DB)
    near_db = free_db.take(near)
    stacked_db = _STACKED_AT_1_FT_1_MHZ_DB + 2 * (near_db - _FREE_SPACE_AT_1_FT_1_MHZ_DB)
    pattern_db = -20 * np.log10(_pattern(vertical_ft.take(near) / np.maximum(distance_ft.take(near), _TOUCHING_FT)))
    free_db.put(near, np.minimum(near_db + pattern_db, np.clip(stacked_db, near_db, _STACKED_CEILING_DB)))
    return free_db


def _over_a_roof_db(
    across_ft: Floats | float, up_ft: Floats, mast_ft: Floats | float, frequency_hz: Floats | Ints
) -> Floats:
    """Two dipoles, with the ray that the roof reflects adding in phase. `mast_ft` is the lower one's."""
    wavelength_ft = LIGHT_FT_PER_S / frequency_hz
    # A roof reflects fully up to 500 ft across. From 1,000 ft the ground between does, and less well.
    reflection = 1 - 0.6 * np.log2(np.clip(across_ft, 500, 1000) / 500)
    direct, reflected = (_coupling(across_ft, rise_ft, wavelength_ft) for rise_ft in (up_ft, up_ft + 2 * mast_ft))
    isolation_db: Floats = -20 * np.log10(direct + reflection * reflected)
    return isolation_db


def _coupling(across_ft: Floats | float, up_ft: Floats, wavelength_ft: Floats) -> Floats:
    """The ratio of voltages at two half-wave dipoles: the far field, and the near field along their axis."""
    distance_ft = np.maximum(np.sqrt(across_ft * across_ft + up_ft * up_ft), _TOUCHING_FT)
    sine, nearness = up_ft / distance_ft, wavelength_ft / distance_ft
    far, near = 0.1305 * nearness * _pattern(sine), 0.045 * nearness * nearness * sine
    coupling: Floats = np.sqrt(far * far + near * near)
    return coupling


def _pattern(sine: Floats) -> Floats:
    """Two dipoles' patterns as a ratio, by the sine of the elevation. Straight up it is 0/0, so stop just short."""
    sine = np.minimum(sine, 1 - 1e-12)
    pattern: Floats = np.cos(np.pi / 2 * sine) ** 2 / (1 - sine * sine)
    return pattern


def _excess_gain_db(gain_dbi: float | Floats) -> Floats:
    return np.maximum(np.subtract(gain_dbi, UNITY_GAIN_DBI), 0.0)


def _plain(values: Floats) -> Any:
    return float(values) if np.ndim(values) == 0 else values
