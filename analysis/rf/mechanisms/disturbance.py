"""How long a receiver is disturbed, given its interferers.

Transmitters key independently at their duty cycles. An interferer is on the air while all its sources are, and then
adds its *load*, 10^(excess/10). The receiver is disturbed while the loads add up to more than 1.

Interferers with the same sources are one *set*. Sets are grouped under the source that they most share, their *lead*,
so that a thousand products of one transmitter cannot outlast it. Within a group and between groups they are taken as
independent. That errs towards more time where each disturbs alone, and towards less where sets that share a source
must add up. Loads too small to disturb alone are convolved on a grid.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from analysis.rf.mechanisms.base import PROBABILITY_SLACK, Cases
from analysis.rf.paths.arrays import CHUNK, STATION_BITS, STATION_MASK, Floats, Ints, Mask, sums

Complexes = NDArray[np.complex128]

NOBODY = STATION_MASK  # fills the unused places of a set, and sorts last

_STEPS = 64  # of the grid, from no load to the limit
# A load's distribution is a polynomial in z. It is held as its values on a circle, where to convolve is to multiply.
# The circle is small enough that the terms past the grid, which wrap around, shrink by 1e-5.
_POINTS = 80
_RADIUS = 1e-5 ** (1 / _POINTS)
_Z = _RADIUS * np.exp(-2j * np.pi * np.arange(_POINTS // 2 + 1) / _POINTS)
_POWERS = _Z ** np.arange(_STEPS + 1)[:, None]
_SUM_OF_GRID = (1 / _POWERS).sum(axis=0) * np.r_[1, [2] * (_POINTS // 2 - 1), 1] / _POINTS
_RARE = 0.02  # sets that are on the air less often than this, once their lead is, are counted as Poisson events
_NEVER = 1e-9  # a probability under this is rounding
_HALVINGS = 10
_SPARSE = 20  # with more cells than this for each set, a table holds only those in use


class Interferers(NamedTuple):
    """Rows of all mechanisms, whether or not they are strong enough to be reported."""

    cases: Cases  # with three places for sources
    mechanism: Ints  # a place in MECHANISMS
    excess_db: Floats
    probability: Floats
    conflict: Mask
    weight: Floats  # how many rows like it each stands for, where they were sampled

    def take(self, rows: Ints) -> "Interferers":
        return Interferers(self.cases.take(rows), *_rows_of(self[1:], rows))

    def on_worst_channels(self, owner: Ints) -> "Interferers":
        """For each victim and set of radios, the rows of the channels that load it most, with radios as sources.

        A radio keys once, whichever channel it is on. No use of the channels can load a receiver more than this.
        """
        cases, used = self.cases, self.cases.coefficients != 0
        radios = owner[cases.sources]
        steady = self.probability == 1  # an oscillator's leakage comes and goes apart from its radio's carrier
        tuned, whole = (
            2 * _keys(cases.victim, *_in_order(np.where(used, members, NOBODY))) + steady
            for members in (cases.sources, radios)
        )
        _, first, group = np.unique(tuned, return_index=True, return_inverse=True)
        load = sums(group, 10 ** (np.minimum(self.excess_db, 200.0) / 10), len(first))
        order = np.lexsort((-load, whole[first]))
        worst = order[np.unique(whole[first][order], return_index=True)[1]]
        return self._replace(cases=cases._replace(sources=radios)).take(np.flatnonzero(np.isin(group, worst)))

    def shares(self, disturbed: Floats) -> Floats:
        """Roughly how much each row adds to its victim's disturbed probability, to tell which matter most."""
        time = np.minimum(self.probability, disturbed[self.cases.victim])
        shares: Floats = self.weight * time * 10 ** (np.minimum(self.excess_db, 0.0) / 10)
        return shares


class _Sets(NamedTuple):
    """Sets of two or three transmitters that are not always on."""

    group: Ints
    probability: Floats  # that the others are on, once the lead is
    weight: Floats
    load: Floats  # of the interferers that need just these sources
    whole_load: Floats  # with those that need only some of them
    part_load: Floats  # the highest whole load of fewer of them


class Disturbance(NamedTuple):
    """Interferers gathered for counting. A group is one lead at one victim, and groups are in order of victim."""

    steady_load: Floats  # [victim]: of what is always on
    victim: Ints
    duty: Floats  # of each group's lead
    load: Floats  # of the lead alone
    sets: _Sets

    @classmethod
    def of(cls, interferers: Interferers, duty: Floats, owner: Ints, *, victims: int | None = None) -> Self:
        """`duty` and `owner` are as in a Scene. `victims` counts them, where they are numbered apart from stations."""
        if (owner != np.arange(len(owner))).any():
            interferers = interferers.on_worst_channels(owner)
        cases, size = interferers.cases, len(duty)
        victims = size if victims is None else victims
        keyed = (cases.coefficients != 0) & (duty < 1)[cases.sources] & (interferers.probability < 1)[:, None]
        keys, row_key = np.unique(
            _keys(cases.victim, *_in_order(np.where(keyed, cases.sources, NOBODY))), return_inverse=True
        )
        load = sums(row_key, 10 ** (np.minimum(interferers.excess_db, 200.0) / 10), len(keys))
        weight = np.ones(len(keys))
        weight[row_key] = interferers.weight
        victim, a, b, c = _parts(keys)
        steady_load = sums(victim[a == NOBODY], load[a == NOBODY], victims)

        # Tables of [victim, station], with a last column for nobody.
        a, b, c = (victim * (size + 1) + np.minimum(member, size) for member in (a, b, c))
        cells, duties = None, np.append(duty, 1.0)
        if victims * size > _SPARSE * len(keys):
            cells, places = np.unique(np.concatenate([a, b, c]), return_inverse=True)
            a, b, c = places.reshape(3, -1)
        duties = np.tile(duties, victims) if cells is None else duties[cells % (size + 1)]
        alone = (duties[a] < 1) & (duties[b] == 1)
        lone_load = sums(a[alone], load[alone], len(duties))
        rows = np.flatnonzero(duties[b] < 1)
        keys, load, weight, a, b, c = _rows_of((keys, load, weight, a, b, c), rows)
        whole_load, part_load = _with_subsets(keys, load, lone_load[a], lone_load[b], lone_load[c])

        mass = weight * duties[a] * duties[b] * duties[c] * np.minimum(load, 1.0)
        shared = sum(sums(member, mass, len(duties)) for member in (a, b, c))
        shared = np.where(duties < 1, shared, -1.0)
        lead, other = np.where(shared[a] >= shared[b], [a, b], [b, a])
        lead, third = np.where(shared[lead] >= shared[c], [lead, c], [c, lead])
        leads = lone_load > 0
        leads[lead] = True
        groups = np.flatnonzero(leads)
        sets = _Sets((leads.cumsum() - 1)[lead], duties[other] * duties[third], weight, load, whole_load, part_load)
        victim = (groups if cells is None else cells[groups]) // (size + 1)
        return cls(steady_load, victim, duties[groups], lone_load[groups], sets)

    def probability(self, limit: Floats | float = 1.0) -> Floats:
        """For each station, the probability that its load is over the limit."""
        size, sets = len(self.steady_load), self.sets
        room = limit - self.steady_load
        group_room = np.maximum(room, 1e-12)[self.victim]
        set_room = group_room[sets.group]
        smallest = sets.part_load <= set_room  # or else fewer of its sources disturb already
        enough = smallest & (sets.whole_load > set_room)
        log_quiet = sums(sets.group, enough * sets.weight * np.log1p(-sets.probability), len(self.victim))
        quiet = np.exp(log_quiet) * (self.load <= group_room)  # that no set disturbs alone, once the lead is on
        calm = np.exp(sums(self.victim, np.log1p(-self.duty * (1 - quiet)), size))

        lone_share = np.where(self.load <= group_room, self.load / group_room, 0.0)
        small = np.flatnonzero(smallest & ~enough)
        group, share, weight = sets.group[small], sets.load[small] / set_room[small], sets.weight[small]
        may_add_up = sums(self.victim, lone_share, size) + sums(self.victim[group], share * weight, size)
        if len(victims := np.flatnonzero((may_add_up > 1) & (room >= 0))):
            # The lead's duty cycle, given that nothing in its group disturbs alone.
            duty = self.duty * quiet / (1 - self.duty * (1 - quiet))
            loads = _SmallLoads(self.victim, duty, lone_share, group, sets.probability[small], weight, share)
            calm[victims] *= loads.within_room(victims, size)
        disturbed = np.where(room < 0, 1.0, np.clip(1 - calm, 0.0, 1.0))
        return np.where(disturbed < _NEVER, 0.0, disturbed)

    def excess_db(self, probability: float) -> Floats:
        """For each station that is disturbed so often, the dB by which all its loads must fall for it not to be."""
        size, sets = len(self.steady_load), self.sets
        total = self.steady_load + sums(self.victim, self.load, size)
        total += sums(self.victim[sets.group], sets.load * sets.weight, size)
        low_db, high_db = np.zeros(size), 10 * np.log10(np.maximum(total, 1.0))
        strongest = self._replace(sets=self._strongest_sets(probability))
        for _ in range(_HALVINGS):
            middle_db = (low_db + high_db) / 2
            still = strongest.probability(10 ** (middle_db / 10)) >= probability * PROBABILITY_SLACK
            low_db, high_db = np.where(still, middle_db, low_db), np.where(still, high_db, middle_db)
        return high_db

    def _strongest_sets(self, probability: float) -> _Sets:
        """Those within 10 dB of a load that each victim's sets pass five times as often as this."""
        size, sets = len(self.steady_load), self.sets
        victim, load_db = self.victim[sets.group], np.clip(10 * np.log10(sets.whole_load), 0, 99).astype(np.int64)
        often = sums(victim * 100 + load_db, self.duty[sets.group] * sets.probability * sets.weight, size * 100)
        reached_db = (often.reshape(size, 100)[:, ::-1].cumsum(axis=1) >= 5 * probability).sum(axis=1) - 1
        rows = np.flatnonzero(load_db >= reached_db[victim] - 10)
        return _Sets(*_rows_of(sets, rows))


class _SmallLoads(NamedTuple):
    """Loads that disturb only together, as shares of the room under the limit: of groups' leads, then of sets."""

    victim: Ints
    duty: Floats
    lone_share: Floats
    group: Ints
    probability: Floats
    weight: Floats
    share: Floats

    def within_room(self, victims: Ints, size: int) -> Floats:
        """For some victims, the probability that these loads add up to no more than the room."""
        # What is under half a step of the grid counts by its mean.
        lone_tiny, tiny = self.lone_share < 0.5 / _STEPS, self.share < 0.5 / _STEPS
        mean = self.lone_share * lone_tiny
        mean += sums(self.group, tiny * self.share * self.probability * self.weight, len(mean))
        left = 1 - sums(self.victim, mean * self.duty, size)
        wanted = np.zeros(size, dtype=bool)
        wanted[victims] = left[victims] > 0
        scale = _STEPS / np.maximum(left, 1e-9)[self.victim]
        lone_steps = np.rint(self.lone_share * ~lone_tiny * scale).clip(max=_STEPS).astype(np.int64)
        steps = np.rint(self.share * ~tiny * scale[self.group]).clip(max=_STEPS).astype(np.int64)
        used = lone_steps > 0
        used[self.group[steps > 0]] = True
        used &= wanted[self.victim]
        groups, place = (
            np.flatnonzero(used),
            np.where(used[self.group] & (steps > 0), (used.cumsum() - 1)[self.group], -1),
        )

        totals = np.ones((size, len(_Z)), dtype=complex)
        for start in range(0, len(groups), CHUNK // 10):
            some = groups[start : start + CHUNK // 10]
            rows = np.flatnonzero((place >= start) & (place < start + len(some)))
            values = _POWERS[lone_steps[some]]
            _convolve(values, place[rows] - start, steps[rows], self.probability[rows], self.weight[rows])
            duty = self.duty[some, None]
            _multiply_at(totals, self.victim[some], 1 - duty + duty * values)
        within: Floats = ((totals[victims] * _SUM_OF_GRID).sum(axis=1).real * wanted[victims]).clip(0.0, 1.0)
        return within


def _convolve(values: Complexes, row: Ints, steps: Ints, probability: Floats, weight: Floats) -> None:
    """Add to some rows' distributions a load of so many steps, each there with its probability."""
    often = np.flatnonzero((probability > _RARE) & (weight == 1))
    often = often[np.argsort(row[often], kind="stable")]
    _multiply_at(values, row[often], 1 + probability[often, None] * (_POWERS - 1)[steps[often]])
    rate = probability * weight
    rate[often] = 0.0
    rows, place = np.unique(row, return_inverse=True)
    rates = sums(place * (_STEPS + 1) + steps, rate, len(rows) * (_STEPS + 1)).reshape(-1, _STEPS + 1)
    values[rows] *= np.exp(np.fft.rfft(rates * _RADIUS ** np.arange(_STEPS + 1), _POINTS) - rates.sum(axis=1)[:, None])


def _multiply_at(values: Complexes, rising_rows: Ints, factors: Complexes) -> None:
    if len(rising_rows):
        starts = np.flatnonzero(np.diff(rising_rows, prepend=-1))
        values[rising_rows[starts]] *= np.multiply.reduceat(factors, starts)


def _rows_of(columns: tuple[Any, ...], rows: Ints) -> list[Any]:
    return [column[rows] for column in columns]


def _keys(victim: Ints, a: Ints, b: Ints, c: Ints | int) -> Ints:
    return ((victim << STATION_BITS | a) << STATION_BITS | b) << STATION_BITS | c


def _parts(keys: Ints) -> tuple[Ints, ...]:
    return keys >> 3 * STATION_BITS, *(keys >> shift * STATION_BITS & STATION_MASK for shift in (2, 1, 0))


def _in_order(members: Ints) -> tuple[Ints, Ints, Ints]:
    a, b, c = members.T
    lowest, highest = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)
    return lowest, a + b + c - lowest - highest, highest


def _with_subsets(keys: Ints, load: Floats, *lone_loads: Floats) -> tuple[Floats, Floats]:
    """Each set's whole load and part load, as in _Sets. `lone_loads` are those of its three members alone."""
    whole_load, part_load = load + sum(lone_loads), np.maximum.reduce(lone_loads)
    is_pair = keys & STATION_MASK == NOBODY
    if is_pair.any():
        pair_keys, pair_load = keys[is_pair], load[is_pair]
        victim, *members = _parts(keys)
        for one, other in ((0, 1), (0, 2), (1, 2)):
            wanted = _keys(victim, members[one], members[other], NOBODY)
            place = np.searchsorted(pair_keys, wanted).clip(max=len(pair_keys) - 1)
            rows = np.flatnonzero((pair_keys[place] == wanted) & ~is_pair)
            whole_load[rows] += pair_load[place[rows]]
            pair_whole = pair_load[place[rows]] + lone_loads[one][rows] + lone_loads[other][rows]
            part_load[rows] = np.maximum(part_load[rows], pair_whole)
    return whole_load, part_load
