"""Measures and plans, which a search for remedies returns, and how they change a snapshot."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import reduce
from typing import Literal, NamedTuple, get_args

from analysis.rf.equipment import FittedFilter, Parts, Price, Radio
from analysis.rf.errors import StudyError
from analysis.rf.inputs import AntennaPair, Snapshot, Station
from analysis.rf.results import Check, Finding

# In the guidelines' order of preference (ASRI §2.2).
MeasureKind = Literal["move", "power", "bandpass", "notch", "attenuator", "crystal", "isolator", "radio", "frequency"]
MEASURE_KINDS: tuple[MeasureKind, ...] = get_args(MeasureKind)

SPARE_DB = 3.0  # sought on every conflict that a plan ends
MOST_SPARE_DB = 6.0  # more is not told apart, since a search does not see much further under the limit


class Spot(NamedTuple):
    """An antenna's position: east and north of the airport's reference point, and above the ground."""

    east_ft: float
    north_ft: float
    height_ft: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Measure:
    """One change to one station. A move takes along every station on the antenna."""

    kind: MeasureKind
    station: str
    burden: float = 0.0
    relative_cost: float = 0.0
    # The new value, by kind.
    antenna: str = ""
    spot: Spot | None = None
    power_w: float | None = None
    filter: FittedFilter | None = None
    radio: Radio | None = None
    frequency_hz: int | None = None
    # Filled in once the plan is whole.
    owner: str = ""
    payers: tuple[str, ...] = ()
    text: str = ""
    reason: str = ""
    clears: int = 0  # the conflicts that it ends, after the measures before it
    saves_s_per_hour: float | None = None  # likewise, summed over receivers. For a whole airport only
    price: Price | None = None  # of its part, where the catalogue had one

    @property
    def part_name(self) -> str:
        """The filter or radio to buy, if there is one."""
        return self.filter.filter.name if self.filter else self.radio.name if self.radio else ""

    def __hash__(self) -> int:
        # Hashing a part's curves is slow, and a search looks measures up very often.
        return hash((self.kind, self.station, self.burden, self.spot))


Measures = tuple[Measure, ...]


class Tally(NamedTuple):
    """How many findings a study has."""

    conflicts: int
    warnings: int | None  # None where they are not counted
    worst_db: float | None  # the greatest shortfall among the conflicts


class Harm(NamedTuple):
    """How bad a study's conflicts are. In a proposal, the times count what it takes part in."""

    worst_excess_db: float | None  # None with no conflict
    longest_s_per_hour: float  # of any one receiver
    total_s_per_hour: float  # summed over receivers


@dataclass(frozen=True, kw_only=True)
class Effect:
    """What a plan costs a station in signal."""

    station: str
    transmit_loss_db: float  # from added filters
    receive_loss_db: float
    aircraft_miles: float
    aircraft_before_dbm: float | None  # None for a receiver
    aircraft_after_dbm: float | None
    text: str


@dataclass(frozen=True, kw_only=True)
class Plan:
    """A set of measures, and what a full study finds with them applied."""

    measures: tuple[Measure, ...]
    clears: bool  # no conflict is left; or, for one finding, it is gone and nothing is worse
    burden: float
    relative_cost: float
    after: Tally
    remaining: tuple[Finding, ...]  # the worst, conflicts first, without their budgets
    effects: tuple[Effect, ...]
    failed_checks: tuple[Check, ...] = ()  # the installation rules that the proposal still fails
    harm: Harm | None = None  # after it. None in a plan of engine 1.0, which did not count time
    spare_db: float | None = None  # the least on any conflict that it ends, up to MOST_SPARE_DB. None if not known
    in_doubt: tuple[str, ...] = ()  # receivers that would have a conflict after it with cautious isolation
    # Among the clearing plans that were found for a station not yet built, whose frequency was free to change.
    lightest_of_all: bool = False
    lightest_keeping_frequency: bool = False

    @property
    def parts_price(self) -> tuple[Price, ...]:
        """The sum for the parts that have a price, in each currency apart."""
        totals: defaultdict[str, Decimal] = defaultdict(Decimal)
        for price in filter(None, (measure.price for measure in self.measures)):
            totals[price.currency] += Decimal(str(price.amount))
        return tuple(Price(float(total), currency) for currency, total in sorted(totals.items()))

    @property
    def unpriced_parts(self) -> tuple[str, ...]:
        """The name of each part that is left out of the sum, as often as it is needed."""
        return tuple(one.part_name for one in self.measures if one.part_name and one.price is None)

    @property
    def changes_frequency(self) -> bool:
        """Whether it gives a station a new channel."""
        return any(measure.kind == "frequency" for measure in self.measures)


@dataclass(frozen=True, kw_only=True)
class Remedies:
    """The result of one search: its plans, and a summary in words."""

    scope: Literal["proposal", "airport", "finding"]
    summary: str
    before: Tally
    plans: tuple[Plan, ...]  # least burden first
    notes: tuple[str, ...] = ()
    harm: Harm | None = None  # with no plan. None in remedies of engine 1.0


def priced(plans: Iterable[Plan], parts: Parts) -> tuple[Plan, ...]:
    """Return the plans with the catalogue's price on each part that has one."""

    def with_price(measure: Measure) -> Measure:
        prices = parts.radio_prices if measure.radio else parts.filter_prices
        return replace(measure, price=prices.get(measure.part_name))

    return tuple(replace(plan, measures=tuple(map(with_price, plan.measures))) for plan in plans)


def apply_plan(snapshot: Snapshot, plan: Plan) -> Snapshot:
    """Return the snapshot as it would be with the plan carried out."""
    return apply_measures(snapshot, plan.measures)


def apply_measures(snapshot: Snapshot, measures: Sequence[Measure]) -> Snapshot:
    """Return the snapshot with measures carried out. Raises StudyError for a station that it lacks.

    In a proposal, a changed incumbent counts as replaced, so that a study sees what it does to third parties.
    """
    names = {station.name for station in snapshot.stations}
    for measure in measures:
        if measure.station not in names:
            raise StudyError(f"The plan changes {measure.station}, which is not at this airport.")
    stations = with_measures(snapshot.stations, measures)
    replaced = {station.name: station for station in snapshot.replaced}
    if snapshot.is_proposal:
        for old, new in zip(snapshot.stations, stations, strict=True):
            if new is not old and not old.proposed:
                replaced.setdefault(old.name, old)
    # A study needs a replaced antenna's pairs for the airport as it is, and sets them aside itself afterwards.
    standing = {station.antenna.name for station in replaced.values() if station.antenna.located}
    pairs = unmoved_pairs(snapshot.pairs, [measure for measure in measures if measure.antenna not in standing])
    return replace(snapshot, stations=tuple(stations), replaced=tuple(replaced.values()), pairs=pairs)


def with_measures(stations: Iterable[Station], measures: Sequence[Measure]) -> list[Station]:
    """Return the stations in the same order, each with the measures that touch it."""
    changed = list(stations)
    names, antennas = {one.station for one in measures}, {one.antenna for one in measures}
    for place, station in enumerate(changed):
        if station.name in names or station.antenna.name in antennas:
            changed[place] = reduce(with_measure, (one for one in measures if touches(one, station)), station)
    return changed


def touches(measure: Measure, station: Station) -> bool:
    """Whether a measure changes this station. A move changes all those on the antenna."""
    return station.antenna.name == measure.antenna if measure.spot else station.name == measure.station


def with_measure(station: Station, measure: Measure) -> Station:
    """Return the station as one measure leaves it."""
    if measure.spot:
        return replace(station, antenna=station.antenna.moved_to(*measure.spot))
    if measure.filter:
        return replace(station, filters=(*station.filters, measure.filter))
    if measure.radio:  # a stated IM attenuation was the old radio's
        assumed = tuple(column for column in station.assumed if column != "radio")
        return replace(station, radio=measure.radio, im_attenuation_db=None, assumed=assumed)
    if measure.frequency_hz:
        return replace(station, frequency_hz=measure.frequency_hz, rx_frequency_hz=None, rx_spacing_hz=None)
    return replace(station, power_w=measure.power_w)


def unmoved_pairs(pairs: Iterable[AntennaPair], measures: Iterable[Measure]) -> tuple[AntennaPair, ...]:
    """Drop the pairs of moved antennas: what was measured at the old spot says nothing of the new one."""
    moved = {measure.antenna for measure in measures if measure.spot}
    return tuple(pair for pair in pairs if pair.antenna_a not in moved and pair.antenna_b not in moved)
