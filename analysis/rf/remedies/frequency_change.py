"""New frequencies: a light measure for a station not yet built, and the last resort for any other (ASRI §2.2.6)."""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

import numpy as np

from analysis.rf.equipment import FittedFilter
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.planning.candidates import channels_to_try
from analysis.rf.planning.margins import margins_with_doubt, worst_margins
from analysis.rf.remedies.limits import Limits
from analysis.rf.remedies.optimizer import MAX_PLANS, Optimizer, Problem, allow_all, burden_of
from analysis.rf.remedies.options import frequency_burden, is_unbuilt, part_burden
from analysis.rf.remedies.plans import SPARE_DB, Measure, Measures, unmoved_pairs, with_measure, with_measures
from analysis.rf.remedies.screening import Screen
from analysis.rf.rules.station import COMPANY_SERVICES

Unsolved = Sequence[Collection[str]]  # the parties to each finding that is still open
_ENOUGH_SCENES = 250  # once a channel is found that clears


def is_free_to_retune(station: Station, snapshot: Snapshot, limits: Limits) -> bool:
    """Whether a new channel is a light measure for this station, and is allowed."""
    return is_unbuilt(station, snapshot) and station.antenna.located and _may_retune(station, limits)


def fresh_starts(problem: Problem, parties: Unsolved, *, retune: bool) -> list[tuple[float, Measures]]:
    """The new stations' own measures with which to begin a search, each with the burden that a plan is likely to have.

    Stations take their turn by the findings that they are in. Only a lone one gets more than one start. With
    `retune`, every start has a new channel.
    """
    counts = Counter(name for names in parties for name in names)
    standing = {one.name for one in problem.snapshot.replaced}
    new = [one for one in problem.snapshot.stations if one.proposed and one.antenna.located and counts[one.name]]
    new = sorted((one for one in new if one.name not in standing), key=lambda one: (-counts[one.name], one.name))
    starts: list[tuple[float, Measures]] = []
    done: Measures = ()
    for station in new:
        so_far = retuned(problem, done)
        screen, may = Screen(so_far, station), retune and is_free_to_retune(station, problem.snapshot, problem.limits)
        retunings = _by_margin(so_far, station) if may else []
        if retune and not retunings and len(new) == 1:
            return []
        found = screen.best(retunings)
        if retunings and len(new) > 1:
            found = sorted([*screen.best([]), *found], key=lambda start: start.burden)
        starts = [(burden_of(done) + start.burden, (*done, *start.measures)) for start in found]
        done = starts[0][1]
    starts = starts if len(new) == 1 else starts[:1]
    return [one for one in starts if not retune or any(measure.frequency_hz for measure in one[1])]


def solutions_on_new_channels(problem: Problem, unsolved: Unsolved) -> Iterator[tuple[Measures, Optimizer, Measures]]:
    """Yield (frequency changes, an optimizer with them, further measures). A lone station gets up to three tried."""
    work = 0.0
    for choice in range(MAX_PLANS):
        retunings: Measures = ()
        left, found = unsolved, None
        while more := _enough_retunings(problem, left, retunings, choice):
            retunings += more
            optimizer = retuned(problem, retunings).optimizer()
            optimizer.settle_spare()
            chosen = optimizer.best(allow_all)
            work += optimizer.tracker.levels.work
            left, found = unsolved_in(optimizer, chosen), (retunings, optimizer, chosen)
        if found:
            yield found
        if len(retunings) != 1 or work > (3 if left else 1) * _ENOUGH_SCENES:
            return


def unsolved_in(optimizer: Optimizer, chosen: Measures) -> Unsolved:
    """List the parties to each finding that these measures leave open."""
    keys = (optimizer.tracker.keys[row] for row in np.flatnonzero(optimizer.tracker.open_db(chosen)))
    return [(victim, *(source.station for source in sources)) for _, victim, sources, _ in keys]


def retuned(problem: Problem, retunings: Measures) -> Problem:
    """The same problem with some measures taken as done."""
    stations = tuple(with_measures(problem.snapshot.stations, retunings))
    pairs = unmoved_pairs(problem.snapshot.pairs, retunings)
    return replace(problem, snapshot=replace(problem.snapshot, stations=stations, pairs=pairs))


def _enough_retunings(problem: Problem, unsolved: Unsolved, done: Measures, choice: int) -> Measures:
    """One party of each finding, taking first the station that is in most. The very first gets its `choice`."""
    free = {one.name: one for one in problem.snapshot.stations if _may_retune(one, problem.limits)}
    for retuning in done:
        del free[retuning.station]
    more: Measures = ()
    while counts := Counter(name for names in unsolved for name in names if name in free):
        station = free.pop(min(counts, key=lambda name: (-counts[name], name)))
        if channels := _channels(retuned(problem, done + more), station)[0 if done or more else choice :]:
            more += (channels[0],)
            unsolved = [names for names in unsolved if station.name not in names]
    return more


def _may_retune(station: Station, limits: Limits) -> bool:
    """Never a receiver alone: it is there to hear one channel, and on a free one it would hear nothing."""
    simplex = station.transmits and station.rx_frequency_hz in (None, station.frequency_hz)
    simplex &= not station.other_channels  # which of them to give up is not for a search to say
    allowed = limits.change_frequency and (limits.change_networked or not station.network)
    company = station.service in COMPANY_SERVICES
    return station.proposed and station.name not in limits.fixed and simplex and company and allowed


def _retunings(problem: Problem, station: Station) -> list[Measure]:
    """A measure for each other channel that the station may take. No plan gets its channel any other way."""
    snapshot = problem.snapshot
    return [
        Measure(
            kind="frequency",
            station=station.name,
            frequency_hz=one.frequency_hz,
            burden=frequency_burden(station, snapshot, one.grade),
        )
        for one in channels_to_try(snapshot, station)
        if one.frequency_hz != station.frequency_hz
    ]


def _by_margin(problem: Problem, station: Station) -> list[Measure]:
    """The free channels, by the station's margin as it is. That settles the choice among those that need no work."""
    if not (measures := _retunings(problem, station)):
        return []
    candidates = [with_measure(station, one) for one in measures]
    margins = margins_with_doubt(problem.snapshot, candidates, lambda _: problem.progress(0.0))
    order = [(margin.standing, margin.cautions > 0, margin.excess_db) for margin in margins]
    return [measures[turn] for turn in sorted(range(len(measures)), key=order.__getitem__)]


def _channels(problem: Problem, station: Station) -> list[Measure]:
    """The free channels, best first."""
    snapshot, measures = problem.snapshot, _retunings(problem, station)
    if not measures or not station.antenna.located:
        return []
    # What no filter takes off, such as the noise of a neighbour on the next channel, decides whether any plan clears.
    filtered = _all_filtered(problem)
    margins, at_best = (
        worst_margins(airport, [with_measure(own, one) for one in measures], lambda _: problem.progress(0.0))
        for airport, own in (
            (snapshot, station),
            (filtered, next(s for s in filtered.stations if s.name == station.name)),
        )
    )

    def preference(turn: int) -> tuple[object, ...]:
        margin, beyond_filters_db = margins[turn], max(at_best[turn].excess_db + SPARE_DB, 0.0)
        burden = measures[turn].burden  # which rises with the channel's other uses
        return not margin.clear, beyond_filters_db, burden, margin.standing, margin.cautions > 0, margin.excess_db

    return [measures[turn] for turn in sorted(range(len(measures)), key=preference)]


def _all_filtered(problem: Problem) -> Snapshot:
    """The airport with two of the catalogue's dearest bandpass filter on every station."""
    stock = [part for part in problem.parts.filters if part.kind == "bandpass" and not part.loss_sweep]
    added = tuple(FittedFilter(filter=part) for part in sorted(stock, key=part_burden)[-1:]) * 2
    stations = tuple(replace(one, filters=(*one.filters, *added)) for one in problem.snapshot.stations)
    return replace(problem.snapshot, stations=stations)
