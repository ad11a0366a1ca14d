"""What a draft station is offered: a channel, an exact spot near the asked place, and filters on its own radio."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, cast

import numpy as np

from analysis.rf.equipment import FittedFilter, Parts
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Roof, Snapshot, Station
from analysis.rf.paths.arrays import Floats
from analysis.rf.paths.losses import in_path
from analysis.rf.paths.roofs import has_room, mast_ft, roof_under
from analysis.rf.planning.best_channel import on_channel
from analysis.rf.planning.best_spot import at_spot, crowded_among, on_a_new_antenna, on_roof
from analysis.rf.planning.candidates import Candidate, candidate_channels, channels_to_try
from analysis.rf.planning.margins import WANTED_DB, Margin, as_sole_proposal, margins_with_doubt
from analysis.rf.remedies.descriptions import measure_texts
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import MAX_FILTERS, part_burden
from analysis.rf.remedies.plans import Measure, MeasureKind, Plan
from analysis.rf.remedies.ranges import keeps_coverage
from analysis.rf.remedies.scopes import find_remedies
from analysis.rf.results import StudyResult
from analysis.rf.search.run import Progress, part_of
from analysis.rf.study import run_study
from sites.base.radio import ENROUTE_HZ

MAX_OFFERS = 3
_REACH_FT = 300.0  # on a roof, beyond the nearest spot that has room
_SPOTS_TRIED = 36
_CHANNELS_TRIED = 3  # at every spot
_BANDPASS_TRIED = 5  # types, the lightest of the catalogue
_GRID_STEP_FT, _GRID_STEPS = 10.0, 50  # each way from the asked place
_BURDEN_PER_FT = 0.05  # a cavity weighs as much as 60 ft
_ANOTHER_SPOT_FT = 40.0
_MOST_STUDIES = 6
_LIMITS = Limits()

Kit = tuple[FittedFilter, ...]


@dataclass(frozen=True, kw_only=True)
class Offer:
    """One way to put a draft station on the air, with its full study."""

    station: Station  # on its channel, at its spot, with its filters
    roof: str  # empty on no known roof
    distance_ft: float  # from the asked place
    moved: bool  # False where an exact spot was asked for, and is kept
    filters: Kit  # those that are added
    steps: tuple[str, ...]  # a sentence for each of them
    channel: Candidate  # with whoever else uses it
    study: StudyResult
    spare_db: float  # before the first conflict; negative is over
    further: Plan | None = None  # what else it would take, if it does not pass

    @property
    def passes(self) -> bool:
        return self.study.verdict != "conflicts"

    @property
    def in_doubt(self) -> bool:
        """A conflict may hide in the isolation, or in a position that is rough."""
        return bool(self.study.in_doubt or self.study.to_locate)


class _Choice(NamedTuple):
    spot: int  # a place in the list of spots, the nearest first
    frequency_hz: int
    kit: Kit


def best_channel_and_spot(
    snapshot: Snapshot, station: Station, parts: Parts, *, keep_frequency: bool, progress: Progress | None = None
) -> tuple[Offer, ...]:
    """Return up to three offers that pass, the best first; or else the least bad, with what else it would take.

    The station takes the place of any of its name. Its frequency is ignored, unless it is to be kept.
    """
    if not station.antenna.located:
        raise StudyError(f"Station {station.name} needs a position and a height first.")
    search = _Search(snapshot, station, keep_frequency)
    search.explore((), part_of(progress, 0.0, 0.3))
    if not search.is_settled and (kits := _kits(snapshot, station, parts)):
        # Filters change which channel is best, so the search is made again with the most, which are then pared down.
        search.explore(kits[-1], part_of(progress, 0.3, 0.6))
        leaders = search.leaders(kits[-1]) + search.leaders(())
        leaders += [one._replace(spot=0) for one in leaders]
        search.rate((one._replace(kit=kit) for one in leaders for kit in kits), part_of(progress, 0.6, 0.7))

    tick = part_of(progress, 0.7, 0.7)
    offers: dict[_Choice, Offer] = {}
    ranked = search.ranked()
    for choice in ranked:
        passing = [one for one, offer in offers.items() if offer.passes]
        if not search.margins[choice].clear or len(passing) == MAX_OFFERS or len(offers) == _MOST_STUDIES:
            break
        if not any(search.is_like(choice, other) for other in passing):
            offers[choice] = search.offer(choice, tick)
    found = [offer for offer in offers.values() if offer.passes]
    if not found:
        least_bad = offers.get(ranked[0]) or search.offer(ranked[0], tick)
        found = [_with_further_work(snapshot, least_bad, parts, part_of(progress, 0.7, 1.0))]
    if progress:
        progress(1.0)
    return tuple(found)


def _with_further_work(snapshot: Snapshot, offer: Offer, parts: Parts, progress: Progress) -> Offer:
    if offer.passes:
        return offer
    limits = Limits(move_across_ft=0, move_up_ft=0, change_frequency=False)
    plans = find_remedies(as_sole_proposal(snapshot, offer.station), parts, limits, progress=progress).plans
    return replace(offer, further=plans[0] if plans else None)


class _Search:
    """The choices that have been tried for one station, with their margins."""

    def __init__(self, snapshot: Snapshot, station: Station, keep_frequency: bool) -> None:
        self._snapshot, self._asked, self._keep_frequency = snapshot, station, keep_frequency
        self._roof = roof_under(snapshot.roofs, station.antenna)
        self._spots = _spots(snapshot, station, self._roof)
        self._channels = {one.frequency_hz: one for one in _channels(snapshot, station, keep_frequency)}
        self.margins: dict[_Choice, Margin] = {}

    @property
    def is_settled(self) -> bool:
        """Whether the best choice leaves nothing to wish for, and is at the nearest spot."""
        choice = self.ranked()[0]
        is_freest = self._channels[choice.frequency_hz].grade == min(one.grade for one in self._channels.values())
        return not any(self.margins[choice].standing) and choice.spot == 0 and is_freest

    def explore(self, kit: Kit, progress: Progress) -> None:
        """Try every channel at the nearest spot, and unless that settles it, the best few at every spot."""
        self.rate((_Choice(0, hz, kit) for hz in self._channels), part_of(progress, 0.0, 0.5))
        if not self.is_settled or self._keep_frequency:
            spots = range(len(self._spots))
            choices = [one._replace(spot=spot) for one in self.leaders(kit) for spot in spots]
            self.rate(choices, part_of(progress, 0.5, 1.0))

    def rate(self, choices: Iterable[_Choice], progress: Progress) -> None:
        new = [one for one in dict.fromkeys(choices) if one not in self.margins]
        # What was measured at the asked spot holds for it alone, so it is rated apart.
        for kept in (True, False):
            if some := [one for one in new if (self._spots[one.spot] is self._asked) == kept]:
                share = part_of(progress, 0.0, 0.5) if kept else part_of(progress, 0.5, 1.0)
                margins = margins_with_doubt(self._snapshot, [self._station(one) for one in some], share)
                self.margins.update(zip(some, margins, strict=True))

    def ranked(self) -> list[_Choice]:
        return sorted(self.margins, key=self._preference)

    def leaders(self, kit: Kit) -> list[_Choice]:
        """The best choice on each of the best few channels, with these filters."""
        best: dict[int, _Choice] = {}
        for choice in self.ranked():
            if choice.kit == kit:
                best.setdefault(choice.frequency_hz, choice)
        return list(best.values())[:_CHANNELS_TRIED]

    def is_like(self, choice: _Choice, other: _Choice) -> bool:
        apart_ft = _apart_ft(self._spots[choice.spot], self._spots[other.spot])
        return choice.frequency_hz == other.frequency_hz and (apart_ft < _ANOTHER_SPOT_FT or not self._keep_frequency)

    def offer(self, choice: _Choice, progress: Progress) -> Offer:
        station, spot = self._station(choice), self._spots[choice.spot]
        fitted = [
            Measure(kind=cast(MeasureKind, one.filter.kind), station=station.name, filter=one) for one in choice.kit
        ]
        return Offer(
            station=station,
            roof=self._roof.name if self._roof else "",
            distance_ft=round(_apart_ft(spot, self._asked), 1),
            moved=spot is not self._asked,
            filters=choice.kit,
            steps=measure_texts(replace(self._asked, licensee=""), tuple(fitted)),
            channel=self._channels[choice.frequency_hz],
            study=run_study(as_sole_proposal(self._snapshot, station), progress=progress),
            spare_db=math.floor(10 * self.margins[choice].margin_db) / 10,
        )

    def _station(self, choice: _Choice) -> Station:
        station = self._spots[choice.spot]
        if not self._keep_frequency:
            station = on_channel(station, choice.frequency_hz, station.spacing_hz)
        return replace(station, filters=(*station.filters, *choice.kit))

    def _preference(self, choice: _Choice) -> tuple[float, ...]:
        margin, spot = self.margins[choice], self._spots[choice.spot]
        burden = _burden(choice.kit) + _BURDEN_PER_FT * _apart_ft(spot, self._asked)
        if not margin.clear:
            grade = self._channels[choice.frequency_hz].crowding_grade
            return *margin.standing[:2], grade, *margin.standing[2:], burden, margin.excess_db
        moved = spot is not self._asked
        doubts = self._channels[choice.frequency_hz].grade, margin.in_doubt, margin.margin_db < WANTED_DB
        return False, moved, *doubts, burden, margin.cautions, margin.excess_db


def _channels(snapshot: Snapshot, station: Station, keep_frequency: bool) -> list[Candidate]:
    """Where every channel is taken, the least bad offer is sought among those."""
    if keep_frequency:
        return candidate_channels(snapshot, station, [(station.frequency_hz, station.spacing_hz)])
    if found := channels_to_try(snapshot, station):
        return found
    every = candidate_channels(snapshot, station, [(hz, station.spacing_hz) for hz in ENROUTE_HZ])
    return [one for one in every if not one.barred] or every


def _spots(snapshot: Snapshot, station: Station, roof: Roof | None) -> list[Station]:
    """The station at each spot worth trying, the nearest first. An exact spot that has room is itself the first."""
    antenna, others = station.antenna, [one for one in snapshot.stations if one.name != station.name]
    if any(one.antenna.name == antenna.name for one in others):  # a shared antenna stays where it is
        return [station]
    here, height_ft = np.array([antenna.east_ft, antenna.north_ft], dtype=np.float64), antenna.height_ft or 0.0
    movable = on_a_new_antenna(snapshot, station)

    def at(east_ft: float, north_ft: float) -> Station:
        if roof is None:
            return at_spot(movable, east_ft, north_ft, height_ft)
        return on_roof(movable, east_ft, north_ft, roof, mast_ft(antenna, roof, snapshot.criteria))

    reach_ft = max(antenna.doubt_ft, _REACH_FT if roof else _LIMITS.move_across_ft)
    steps = np.arange(-_GRID_STEPS, _GRID_STEPS + 1) * max(_GRID_STEP_FT, reach_ft / _GRID_STEPS)
    shifts = np.stack(np.meshgrid(steps, steps), axis=2).reshape(-1, 2)
    points = (here + shifts[np.argsort(np.hypot(*shifts.T), kind="stable")]).round(1)
    points = points[has_room(roof, points) if roof else np.hypot(*(points - here).T) <= reach_ft]
    # With a foot to spare, so that a spot still keeps the rule once it is written as latitude and longitude.
    roomy = points[~crowded_among(points, at(*here.tolist()), others, clearance_ft=1.0)]
    is_kept = not antenna.doubt_ft and not crowded_among(here[None], station, others).item()
    spots = [station] if is_kept else []
    if len(roomy):
        away_ft = np.hypot(*(roomy - here).T)
        spots += [at(*point) for point in _spread(roomy[away_ft <= away_ft[0] + reach_ft], here)]
    # On a roof with no room left, the study's check of the spacing says so.
    return spots or [at(*(points[0] if len(points) else here).tolist()) if antenna.doubt_ft else station]


def _spread(points: Floats, here: Floats) -> Iterator[list[float]]:
    """The first point, and then some from all over, more densely near the asked place."""
    weight = 1 / np.sqrt(np.hypot(*(points - here).T) + _ANOTHER_SPOT_FT)
    gap_ft, place = np.full(len(points), np.inf), 0
    for _ in range(min(_SPOTS_TRIED, len(points))):
        yield points[place].tolist()
        gap_ft = np.minimum(gap_ft, np.hypot(*(points - points[place]).T))
        place = int((gap_ft * weight).argmax())


def _apart_ft(a: Station, b: Station) -> float:
    return math.dist(*((one.antenna.east_ft or 0.0, one.antenna.north_ft or 0.0) for one in (a, b)))


def _kits(snapshot: Snapshot, station: Station, parts: Parts) -> list[Kit]:
    """The sets of filters to try, the heaviest last: a bandpass filter or two of a kind, with an isolator or not."""
    stock = sorted((part for part in parts.filters if part.kind != "combiner" and not part.loss_sweep), key=part_burden)
    bandpass = [FittedFilter(filter=part) for part in stock if part.kind == "bandpass"]
    isolators = [(FittedFilter(filter=part),) for part in stock if part.kind == "isolator" and station.transmits]
    if any(fitted.filter.kind == "isolator" for fitted in station.filters):
        isolators = []
    cavities = [(), *((one,) * count for one in bandpass[:_BANDPASS_TRIED] for count in (1, 2))]
    kits = [(*some, *isolator) for some in cavities for isolator in ((), *isolators[:1])]

    def fits(kit: Kit) -> bool:
        loss_db = sum(one.filter.insertion_loss_db for one in kit if in_path(one.filter, "transmit"))
        covers = keeps_coverage(station, replace(station, filters=(*station.filters, *kit)), snapshot.criteria)
        return covers and loss_db <= _LIMITS.max_added_loss_db and 0 < len(kit) <= MAX_FILTERS - len(station.filters)

    return sorted(filter(fits, kits), key=_burden)


def _burden(kit: Sequence[FittedFilter]) -> float:
    return sum(part_burden(fitted.filter) for fitted in kit)
