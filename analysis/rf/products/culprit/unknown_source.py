"""Works back from a product that was heard, and the transmitters known to be in it, to the one that is not known."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, product

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot
from analysis.rf.mechanisms.mixing import emission_variances_hz2, spread_hz
from analysis.rf.paths.tunings import tunings
from analysis.rf.products import formula
from analysis.rf.products.mixer import HIGHEST_CARRIER_HZ, ORDERS
from sites.base.radio import FM_BAND_HZ, WIDE_SPACING_HZ, format_mhz

LOWEST_HZ = 30_000_000
_REACH_HZ = WIDE_SPACING_HZ // 2
_SAME_CHANNEL_HZ = 4_000  # under half of the narrowest spacing


@dataclass(frozen=True, kw_only=True)
class Unknown:
    """A frequency that would complete the product heard."""

    frequency_hz: int
    order: int
    coefficients: tuple[int, ...]  # of the known frequencies as given, then of this one
    formula: str
    stations: tuple[str, ...]  # transmitters on file that would put the product on the channel heard
    within_hz: int = 0  # how far either side it may be, where the product is wide; 0 where it is a line


def unknown_transmitters(
    heard_hz: int,
    known_hz: Sequence[int],
    *,
    orders: Sequence[int] = (3,),
    other_bands: bool = False,
    snapshot: Snapshot | None = None,
) -> tuple[Unknown, ...]:
    """Solve heard = Σ kᵢ·fᵢ (ASRI §2.1.1) for one unknown f, from 30 to 1,000 MHz, given one or two known ones.

    Lowest order first, then those on file, then by frequency. A product whose coefficients add up to 1 lies among its
    carriers. `other_bands` adds all the rest, even orders too. A product of an FM broadcast or of VDL is wide, and
    is heard although its centre misses the channel.
    """
    if not 1 <= len(known_hz) <= 2:
        raise StudyError("Give one or two frequencies that are known to take part.")
    if not all(LOWEST_HZ <= hz <= HIGHEST_CARRIER_HZ for hz in (heard_hz, *known_hz)):
        raise StudyError(f"Each frequency must be from {LOWEST_HZ // 10**6} to {HIGHEST_CARRIER_HZ // 10**6:,} MHz.")
    if not _all_differ([heard_hz, *known_hz]):
        raise StudyError("The frequency heard and those known must all be on different channels.")
    if not orders or not all(order in ORDERS for order in orders):
        raise StudyError(f"Each order must be from {min(ORDERS)} to {max(ORDERS)}.")
    known_sends = [_sends(hz, snapshot) for hz in known_hz]
    found = []
    for *known, own in _mixes(len(known_hz) + 1, orders):
        if sum(known) + own != 1 and not other_bands:
            continue
        gap_hz = heard_hz - sum(coefficient * hz for coefficient, hz in zip(known, known_hz, strict=True))
        frequency_hz = round(gap_hz / own)
        if LOWEST_HZ <= frequency_hz <= HIGHEST_CARRIER_HZ and _all_differ([heard_hz, *known_hz, frequency_hz]):
            coefficients = (*known, own)
            spread = _spread_hz(coefficients, [*known_sends, _sends(frequency_hz, None)])
            found.append(
                Unknown(
                    frequency_hz=frequency_hz,
                    order=sum(map(abs, coefficients)),
                    coefficients=coefficients,
                    formula=formula(zip(coefficients, map(format_mhz, (*known_hz, frequency_hz)), strict=True)),
                    stations=_on_file(snapshot, coefficients, known_sends, gap_hz) if snapshot else (),
                    within_hz=round((spread + _REACH_HZ) / abs(own)) if spread else 0,
                )
            )
    return tuple(sorted(found, key=lambda one: (one.order, not one.stations, one.frequency_hz)))


def _mixes(signals: int, orders: Sequence[int]) -> Iterator[tuple[int, ...]]:
    values = [value for value in range(-max(orders), max(orders) + 1) if value]
    return (mix for mix in product(values, repeat=signals) if sum(map(abs, mix)) in orders)


def _all_differ(frequencies_hz: list[int]) -> bool:
    return all(abs(one - other) > _SAME_CHANNEL_HZ for one, other in combinations(frequencies_hz, 2))


def _sends(frequency_hz: int, snapshot: Snapshot | None) -> str:
    """The widest emission on file at a frequency, or with none, the usual one of its band."""
    senders = (one for one in tunings(snapshot.stations if snapshot else ()) if one.transmits)
    on_file = [one.sends for one in senders if abs(one.frequency_hz - frequency_hz) <= _SAME_CHANNEL_HZ]
    if on_file:
        return on_file[int(emission_variances_hz2(on_file)[1].argmax())]
    return "fm_broadcast" if FM_BAND_HZ[0] <= frequency_hz < FM_BAND_HZ[1] else "voice"


def _spread_hz(coefficients: Sequence[int], emissions: Sequence[str]) -> float:
    return float(spread_hz(emission_variances_hz2(emissions)[np.abs(coefficients), np.arange(len(emissions))].sum()))


def _on_file(snapshot: Snapshot, coefficients: Sequence[int], known_sends: list[str], gap_hz: int) -> tuple[str, ...]:
    senders = [station for station in tunings(snapshot.stations) if station.transmits]
    reach_hz = {
        sends: _REACH_HZ + _spread_hz(coefficients, [*known_sends, sends]) for sends in {one.sends for one in senders}
    }
    misses_hz = (abs(coefficients[-1] * (one.frequency_hz + one.offset_hz) - gap_hz) for one in senders)
    return tuple(sorted({one.name for one, hz in zip(senders, misses_hz, strict=True) if hz <= reach_hz[one.sends]}))
