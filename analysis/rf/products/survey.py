"""The site survey of ASRI §1.1: who is co-located with a station, and where their products fall."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

import numpy as np

from analysis.rf.errors import StudyError
from analysis.rf.inputs import Role, Snapshot, Station
from analysis.rf.isolation import IsolationMatrices
from analysis.rf.paths.tunings import in_study_order, tunings
from analysis.rf.products import Mixer, Spectrum, count_products, formula, list_products
from analysis.rf.study.validation import check_snapshot
from sites.base.radio import AERONAUTICAL_BAND_HZ, NARROW_SPACING_HZ, WIDE_SPACING_HZ, format_mhz

Channel = tuple[int, int]  # carrier and spacing, in hertz
MAX_PAGE = 10_000


class User(NamedTuple):
    """A station that sends or listens on a channel."""

    station: str
    licensee: str


class Signal(NamedTuple):
    """One carrier, and the co-located stations that send it."""

    frequency_hz: int  # with any offset
    channel_hz: int
    stations: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Neighbour:
    """A station within the co-location radius of the surveyed one."""

    name: str
    licensee: str
    call_sign: str
    antenna: str
    role: Role
    frequency_hz: int
    spacing_hz: int
    distance_ft: float
    horizontal_ft: float
    vertical_ft: float
    isolation_db: float  # from antenna to antenna, at the surveyed station's frequency
    shared_antenna: bool
    surveyed: bool  # the distance was measured, and does not come from the positions
    other_channels: tuple[Channel, ...] = ()


@dataclass(frozen=True, kw_only=True)
class SurveyChannel:
    """How many products fall on one channel, and who uses it."""

    frequency_hz: int
    spacing_hz: int
    third_order: int
    fifth_order: int
    total: int
    with_station: int  # the products in which the surveyed station takes part
    users: tuple[User, ...]
    protected: bool


class Usage:
    """Who sends or listens where, anywhere at the airport."""

    def __init__(self, snapshot: Snapshot) -> None:
        users: dict[Channel, set[User]] = defaultdict(set)
        for station in tunings(snapshot.stations):
            listens = station.listen_hz, station.rx_spacing_hz or station.spacing_hz
            for channel in (station.frequency_hz, station.spacing_hz), listens:
                users[channel].add(User(station.name, station.licensee))
        self._protected_hz = snapshot.criteria.protected_hz
        self.channels = sorted({*users, *((hz, WIDE_SPACING_HZ) for hz in self._protected_hz)})
        self._users = users
        self._low_hz, self._high_hz = (
            np.array([*map(_channel_edges_hz, self.channels)], dtype=np.int64).reshape(-1, 2).T
        )

    def users(self, frequency_hz: int) -> tuple[User, ...]:
        """The stations on whose channel a frequency falls."""
        places = np.flatnonzero((self._low_hz <= frequency_hz) & (frequency_hz <= self._high_hz))
        return tuple(sorted({user for place in places for user in self._users.get(self.channels[place], ())}))

    def is_protected(self, frequency_hz: int) -> bool:
        """Whether a frequency is within 12.5 kHz of a protected one."""
        return any(abs(frequency_hz - hz) <= WIDE_SPACING_HZ // 2 for hz in self._protected_hz)


@dataclass(frozen=True, kw_only=True)
class Survey:
    """One station's neighbours, and the count of the products that they and it can make."""

    station: str
    antenna: str
    radius_ft: float
    located: bool
    neighbours: tuple[Neighbour, ...]  # nearest first
    unlocated: tuple[str, ...]  # stations at an unknown distance, which may be co-located too
    signals: tuple[Signal, ...]
    total: int
    third_order: int
    fifth_order: int
    with_station: int
    channels: tuple[SurveyChannel, ...]  # every channel that a product falls on; they add up to the total
    in_use: tuple[SurveyChannel, ...]  # the used and protected channels that are hit, each with its own width
    spectra: Mapping[int, Spectrum] = field(repr=False, compare=False)
    usage: Usage = field(repr=False, compare=False)


@dataclass(frozen=True, kw_only=True)
class SurveyProduct:
    """One product of a survey, and whose channel it falls on."""

    frequency_hz: int
    order: int
    terms: tuple[tuple[int, Signal], ...]
    formula: str
    users: tuple[User, ...]
    protected: bool


class ProductPage(NamedTuple):
    """A page of products, and how many there are on all pages."""

    total: int
    products: tuple[SurveyProduct, ...]


def survey_station(snapshot: Snapshot, station_name: str) -> Survey:
    """Survey a station: count all third- and fifth-order products, of up to five signals, in the aeronautical band."""
    check_snapshot(snapshot)
    row = next((row for row, one in enumerate(snapshot.stations) if one.name == station_name), None)
    if row is None:
        raise StudyError(f"No station is named {station_name}.")
    station = snapshot.stations[row]
    neighbours, unlocated = _neighbours(snapshot, row)
    names = {neighbour.name for neighbour in neighbours}
    others = [one for one in snapshot.stations if one.name in names]
    signals = _signals([station, *others])
    spectra = count_products(_mixer_of(signals))
    without = spectra
    if station.transmits:
        without = count_products(_mixer_of([signal for signal in signals if station.name not in signal.stations]))
    usage = Usage(snapshot)

    def channel(frequency_hz: int, spacing_hz: int, third: int, fifth: int, without_station: int) -> SurveyChannel:
        return SurveyChannel(
            frequency_hz=frequency_hz,
            spacing_hz=spacing_hz,
            third_order=third,
            fifth_order=fifth,
            total=third + fifth,
            with_station=third + fifth - without_station,
            users=usage.users(frequency_hz),
            protected=usage.is_protected(frequency_hz),
        )

    narrow = any(spacing_hz == NARROW_SPACING_HZ for _, spacing_hz in usage.channels)
    grid_hz = NARROW_SPACING_HZ if narrow else WIDE_SPACING_HZ
    third, fifth, *rest = (spectrum.by_channel(grid_hz) for spectrum in (*spectra.values(), *without.values()))
    channels = tuple(
        channel(hz, grid_hz, third.get(hz, 0), fifth.get(hz, 0), sum(counts.get(hz, 0) for counts in rest))
        for hz in sorted(third | fifth)
    )
    in_use = []
    for used in usage.channels:
        hits = [spectrum.within(*_channel_edges_hz(used)).total for spectrum in (*spectra.values(), *without.values())]
        if any(hits):
            in_use.append(channel(*used, hits[0], hits[1], hits[2] + hits[3]))
    return Survey(
        station=station.name,
        antenna=station.antenna.name,
        radius_ft=snapshot.criteria.colocation_ft,
        located=station.antenna.located,
        neighbours=neighbours,
        unlocated=unlocated,
        signals=signals,
        total=spectra[3].total + spectra[5].total,
        third_order=spectra[3].total,
        fifth_order=spectra[5].total,
        with_station=sum(one.with_station for one in channels),
        channels=channels,
        in_use=tuple(in_use),
        spectra=spectra,
        usage=usage,
    )


def _channel_edges_hz(channel: Channel) -> tuple[int, int]:
    return channel[0] - channel[1] // 2, channel[0] + channel[1] // 2


def _neighbours(snapshot: Snapshot, row: int) -> tuple[tuple[Neighbour, ...], tuple[str, ...]]:
    paths = IsolationMatrices(snapshot)
    distance_ft = paths.distance_ft[row]
    neighbours = [
        Neighbour(
            name=other.name,
            licensee=other.licensee,
            call_sign=other.call_sign,
            antenna=other.antenna.name,
            role=other.role,
            frequency_hz=other.frequency_hz,
            spacing_hz=other.spacing_hz,
            other_channels=other.other_channels,
            distance_ft=distance_ft.item(column),
            horizontal_ft=paths.horizontal_ft.item(row, column),
            vertical_ft=paths.vertical_ft.item(row, column),
            isolation_db=paths.antenna_db.item(row, column),
            shared_antenna=paths.shared_antenna.item(row, column),
            surveyed=paths.surveyed.item(row, column),
        )
        for column, other in enumerate(snapshot.stations)
        if column != row and round(distance_ft.item(column), 1) <= snapshot.criteria.colocation_ft
    ]
    unknown = (other for other, ft in zip(snapshot.stations, distance_ft, strict=True) if np.isnan(ft))
    unlocated = sorted(other.name for other in unknown if not other.antenna.located)
    return tuple(sorted(neighbours, key=lambda one: (one.distance_ft, one.name))), tuple(unlocated)


def _signals(stations: Sequence[Station]) -> tuple[Signal, ...]:
    senders: dict[int, list[Station]] = defaultdict(list)
    for station in in_study_order(stations):
        if station.transmits:
            senders[station.frequency_hz + station.offset_hz].append(station)
    return tuple(
        Signal(carrier_hz, group[0].frequency_hz, tuple(dict.fromkeys(station.name for station in group)))
        for carrier_hz, group in sorted(senders.items())
    )


def _mixer_of(signals: Sequence[Signal]) -> Mixer:
    """The carriers that one radio alone sends count as one channel, since no two of them are on the air at once."""
    users = Counter(one.channel_hz for one in signals)
    first_hz: dict[tuple[str, ...], int] = {}
    channels_hz = [
        first_hz.setdefault(one.stations, one.channel_hz)
        if len(one.stations) == users[one.channel_hz] == 1
        else one.channel_hz
        for one in signals
    ]
    return Mixer(carriers_hz=[one.frequency_hz for one in signals], channels_hz=channels_hz)


def survey_products(
    survey: Survey, *, offset: int = 0, limit: int = 100, channel: Channel | None = None, order: int | None = None
) -> ProductPage:
    """Return one page of a survey's products, or of those on one channel or of one order."""
    if offset < 0 or not 0 <= limit <= MAX_PAGE:
        raise StudyError(f"A page starts at 0 or later, and holds {MAX_PAGE:,} products at most.")
    total = sum(spectrum.total for spectrum in _narrowed(survey, channel, order).values())
    return ProductPage(total, tuple(islice(stream_products(survey, channel, order, offset), limit)))


def stream_products(
    survey: Survey, channel: Channel | None = None, order: int | None = None, offset: int = 0
) -> Iterator[SurveyProduct]:
    """Yield a survey's products from an offset, by order and then by frequency."""
    names = [format_mhz(signal.frequency_hz) for signal in survey.signals]
    marked_hz, protected = 0, False
    users: tuple[User, ...] = ()
    for product in list_products(_mixer_of(survey.signals), _narrowed(survey, channel, order), offset):
        if product.frequency_hz != marked_hz:
            marked_hz = product.frequency_hz
            users, protected = survey.usage.users(marked_hz), survey.usage.is_protected(marked_hz)
        terms = list(zip(product.coefficients, product.places, strict=True))
        yield SurveyProduct(
            frequency_hz=product.frequency_hz,
            order=product.order,
            terms=tuple((coefficient, survey.signals[place]) for coefficient, place in terms),
            formula=formula((coefficient, names[place]) for coefficient, place in terms),
            users=users,
            protected=protected,
        )


def _narrowed(survey: Survey, channel: Channel | None, order: int | None) -> dict[int, Spectrum]:
    if order is not None and order not in survey.spectra:
        raise StudyError("A survey holds products of orders 3 and 5.")
    edges_hz = _channel_edges_hz(channel) if channel else AERONAUTICAL_BAND_HZ
    return {each: spectrum.within(*edges_hz) for each, spectrum in survey.spectra.items() if order in (None, each)}
