"""Several different ways to clear one problem, and a new frequency where there is no other (ASRI §2.2.6)."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from analysis.rf.bands import ENROUTE_HZ, GULF_RESTRICTED_HZ, WIDE_SPACING_HZ, block_hz
from analysis.rf.equipment import Parts
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.losses import can_be_tuned
from analysis.rf.margins import worst_margins
from analysis.rf.mechanisms import Progress
from analysis.rf.remedies.applying import with_measure, with_measures
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.options import BURDENS, COMPANY_SERVICES, Options
from analysis.rf.remedies.plans import Measure
from analysis.rf.remedies.search import Search
from analysis.rf.remedies.watch import Key, Sighting, State, Watch

MAX_PLANS = 3
_MAX_SEARCHES = 6
_ENOUGH_SCENES = 1200

Ban = frozenset[tuple[str, str]]  # (kind, station), where "" is any


@dataclass(frozen=True, kw_only=True)
class Problem:
    snapshot: Snapshot  # with only the pairs that hold
    parts: Parts
    limits: Limits
    focus: frozenset[str]  # every conflict that matters has one of these stations in it
    tolerated: Mapping[Key, Sighting]
    progress: Progress

    def search(self, goal: Sighting | None = None, goal_db: float = 0.0) -> Search:
        watch = Watch(self.snapshot, self.focus, self.tolerated, self.progress)
        watch.add([goal] if goal else [], goal_db=goal_db)
        watch.learn(())
        return Search(watch, Options(self.snapshot, self.parts, self.limits))


def different_states(search: Search, problem: Problem, is_sound: Callable[[State], bool]) -> list[State]:
    """The best state, then the best without a move, without other tenants, and without each measure found so far."""
    options = Options(problem.snapshot, problem.parts, problem.limits)
    foreign = frozenset(("", one.name) for one in problem.snapshot.stations if not options.is_own(one))
    bans: list[Ban] = [frozenset()]
    states: list[State] = []
    for turn, ban in enumerate(bans):
        cleared = sum(not search.left_open(state) for state in states)
        if (
            turn >= _MAX_SEARCHES
            or (cleared >= MAX_PLANS and turn > 2)
            or (states and search.watch.scenes > _ENOUGH_SCENES)
        ):
            break
        state = search.best(lambda kind, name, ban=ban: not ban & {(kind, name), (kind, ""), ("", name)})  # type: ignore[misc]
        if not state or any(
            Counter(map(_gist, state)) >= Counter(map(_gist, other))
            and search.left_open(state) >= search.left_open(other)
            for other in states
        ):
            continue
        if not is_sound(state):
            bans.append(ban | {(one.kind, one.station) for one in state if not one.filter})
            continue
        states.append(state)
        if not ban and state[0].kind == "move":
            bans.append(frozenset({("move", "")}))
        if search.left_open(state):
            continue
        if not ban and any(("", measure.station) in foreign for measure in state) and problem.snapshot.is_proposal:
            bans.append(foreign)
        further = (
            ban | {(one.kind, one.station)} for one in sorted(state, key=lambda one: -one.burden) if not one.spot
        )
        bans += [one for one in dict.fromkeys(further) if one not in bans]
    return states


def _gist(measure: Measure) -> tuple[str, str]:
    """Plans differ only if their measures do by more than a few feet, a few watts or a model."""
    return measure.kind, measure.station


def may_retune(station: Station, limits: Limits) -> bool:
    simplex = station.rx_frequency_hz in (None, station.frequency_hz)
    company = station.service in COMPANY_SERVICES
    allowed = limits.change_frequency and station.name not in limits.fixed
    return station.proposed and simplex and company and allowed and (not station.network or limits.change_networked)


def retuned_states(problem: Problem, troubled: list[str]) -> Iterator[tuple[State, Search, State]]:
    """(new frequencies, the search with them, further measures), with the first station on each of its best channels.

    `troubled` names a station once for each finding in which nothing else has helped it.
    """
    first = _most_troubled(problem, troubled, ())
    for retuning in _channels(problem, first)[:MAX_PLANS] if first else ():
        retunings: State = ()
        changed = problem
        next_retuning: Measure | None = retuning
        while next_retuning:
            retunings += (next_retuning,)
            stations = tuple(with_measures(problem.snapshot.stations, retunings))
            changed = replace(problem, snapshot=replace(problem.snapshot, stations=stations))
            search = changed.search()
            state = search.best(lambda _kind, _name: True)
            station = _most_troubled(changed, troubled_in(search, state), retunings)
            next_retuning = next(iter(_channels(changed, station)), None) if station else None
        yield retunings, search, state


def troubled_in(search: Search, state: State) -> list[str]:
    keys = (search.watch.keys[row] for row in np.flatnonzero(search.watch.open_db(state)))
    return [name for _, victim, sources, _ in keys for name in (victim, *(source.station for source in sources))]


def _most_troubled(problem: Problem, troubled: list[str], done: State) -> Station | None:
    stations = {station.name: station for station in problem.snapshot.stations}
    for name, _ in Counter(troubled).most_common():
        if name in stations and may_retune(stations[name], problem.limits) and all(one.station != name for one in done):
            return stations[name]
    return None


def _channels(problem: Problem, station: Station) -> list[Measure]:
    """The enroute channels that nobody at the airport uses, best first."""
    snapshot = problem.snapshot
    used_hz = [hz for one in snapshot.stations for hz in (one.frequency_hz, one.rx_frequency_hz) if hz]
    taken_hz = {block_hz(hz) for hz in (*used_hz, *snapshot.criteria.protected_hz, GULF_RESTRICTED_HZ)}
    if station.spacing_hz >= WIDE_SPACING_HZ:  # the top 8.33 kHz channel of a block lies within the next 25 kHz one
        taken_hz |= {block_hz(hz + WIDE_SPACING_HZ // 2) for hz in used_hz}
    notches = [fitted for fitted in station.filters if fitted.filter.kind == "notch"]
    measures = [
        Measure(kind="frequency", station=station.name, frequency_hz=hz, burden=BURDENS["frequency"])
        for hz in ENROUTE_HZ
        if hz not in taken_hz
        and station.radio.band_low_hz <= hz <= station.radio.band_high_hz
        and all(can_be_tuned(notch, hz) for notch in notches)
    ]
    if not measures or not station.antenna.located:
        return []
    margins = worst_margins(snapshot, [with_measure(station, one) for one in measures], lambda _: problem.progress(0.0))
    ranked = sorted(zip(margins, measures, strict=True), key=lambda pair: (pair[0].cautions > 0, -pair[0].margin_db))
    return [measure for _, measure in ranked]
