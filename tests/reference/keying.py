"""How long each receiver is disturbed, by keying the transmitters: in every way there is, or at random."""

from collections import defaultdict
from functools import cache

import numpy as np


def interferers(rows):
    """{victim: {the stations that must be sending: their summed power over the limit}}"""
    powers = defaultdict(lambda: defaultdict(float))
    for row in rows:
        if row.excess_db is not None and not row.in_broadcaster:
            senders = frozenset(name for name, _ in row.sources if row.keyed)
            powers[row.victim][senders] += 10 ** (row.excess_db / 10)
    return powers


def exact_seconds(powers, duties, lowered_db=0):
    """One receiver's disturbed seconds an hour, over every state of its sources. For 20 sources or fewer."""
    names = sorted(set().union(*powers))
    total, chance = np.zeros((2,) * len(names)), np.ones(())
    for senders, power in powers.items():
        total[tuple(int(name in senders) for name in names)] += power
    for axis, name in enumerate(names):
        total = total.cumsum(axis)  # what is on the air without this station is on the air with it too
        chance = np.multiply.outer(chance, [1 - duties[name], duties[name]])
    return 3600 * float(chance[total > 10 ** (lowered_db / 10)].sum())


def simulated_seconds(rows, duties, trials, seed=1):
    """{victim: disturbed seconds an hour}, over random moments."""
    rng = np.random.default_rng(seed)
    sending = {name: rng.random(trials) < duties[name] for name in sorted(duties)}

    def moments(*names):
        """When all of these send. Many products share their first two."""
        if len(names) < 2:
            return np.flatnonzero(sending[names[0]]) if names else slice(None)
        on = remembered(*names[:-1])
        return on[sending[names[-1]][on]]

    remembered = cache(moments)
    seconds = {}
    for victim, powers in interferers(rows).items():
        total = np.zeros(trials)
        for senders, power in powers.items():
            total[moments(*sorted(senders, key=lambda name: (duties[name], name)))] += power
        seconds[victim] = 3600 * float((total > 1).mean())
    return seconds


def agrees(seconds, true_seconds):
    return abs(seconds - true_seconds) <= max(1, 0.2 * true_seconds)
