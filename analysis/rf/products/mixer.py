"""Which products are meant: of which carriers, of which orders, and in which band."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from analysis.rf.errors import StudyError
from sites.base.radio import AERONAUTICAL_BAND_HZ

MAX_CARRIERS = 1000
ORDERS = range(2, 8)
HIGHEST_CARRIER_HZ = 1_000_000_000


@dataclass(frozen=True, kw_only=True)
class Mixer:
    """Selects intermodulation products (ASRI §2.1.1): of up to 1,000 carriers, of orders 2 to 7, within a band.

    A product is Σ kᵢ·fᵢ over two or more carriers on different channels. Its order is Σ|kᵢ|. Carriers are numbered by
    their place. One that repeats an earlier carrier takes no part, so that each product appears once.
    """

    carriers_hz: Sequence[int]
    channels_hz: Sequence[int] | None = None  # each carrier without its offset; None where there are no offsets
    orders: Sequence[int] = (3, 5)
    max_signals: int = max(ORDERS)
    band_hz: tuple[int, int] = AERONAUTICAL_BAND_HZ  # both ends count

    def __post_init__(self) -> None:
        if len(self.carriers_hz) > MAX_CARRIERS:
            raise StudyError(f"{len(self.carriers_hz):,} frequencies are given; the limit is {MAX_CARRIERS:,}.")
        if not all(0 < carrier_hz <= HIGHEST_CARRIER_HZ for carrier_hz in self.carriers_hz):
            raise StudyError(f"A frequency must be above 0 and no more than {HIGHEST_CARRIER_HZ // 10**6:,} MHz.")
        if not self.orders or not all(order in ORDERS for order in self.orders):
            raise StudyError(f"Each order must be from {min(ORDERS)} to {max(ORDERS)}.")
        if self.max_signals < 2:
            raise StudyError("A product takes at least 2 signals.")
        if not 0 < self.band_hz[0] <= self.band_hz[1]:
            raise StudyError("The band must run upwards, from above 0.")

    def distinct(self) -> list[tuple[int, int, int]]:
        """List (carrier, channel, place) for the carriers that take part, rising."""
        first: dict[int, tuple[int, int, int]] = {}
        channels_hz = self.carriers_hz if self.channels_hz is None else self.channels_hz
        for place, (carrier_hz, channel_hz) in enumerate(zip(self.carriers_hz, channels_hz, strict=True)):
            first.setdefault(carrier_hz, (carrier_hz, channel_hz, place))
        return sorted(first.values())


def formula(terms: Iterable[tuple[int, str]]) -> str:
    """Write a product, such as "2×130.400 − 130.600", from (coefficient, name) pairs."""
    text = ""
    for coefficient, name in sorted(terms, key=lambda term: (term[0] < 0, -abs(term[0]))):
        times = f"{abs(coefficient)}×" if abs(coefficient) > 1 else ""
        text += f" {'−' if coefficient < 0 else '+'} {times}{name}"
    return text.removeprefix(" + ").strip()
