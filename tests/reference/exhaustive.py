"""Every finding of an airport, by trying every combination of its stations."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import combinations, permutations, product
from math import comb, factorial, log10, prod
from typing import NamedTuple

from tests.reference.paths import Paths, carrier, listens_on, look_up, preselector


class Row(NamedTuple):
    mechanism: str
    victim: str
    sources: tuple  # (station, coefficient), the largest coefficient first
    frequency_hz: int
    severity: str
    level_dbm: float | None
    shortfall_db: float | None
    probability: float


def study(snapshot, keep=None):
    """(findings, the (victim, mechanism) lists that were cut). A proposal's are those in which it takes part."""
    rows = list(Airport(snapshot).rows())
    proposed = {station.name for station in snapshot.stations if station.proposed}
    if proposed:
        rows = [row for row in rows if proposed & {row.victim, *(name for name, _ in row.sources)}]
    return cut(rows, keep)


def cut(rows, keep):
    lists = defaultdict(list)
    for row in rows:
        lists[row.victim, row.mechanism].append(row)
    kept, cuts = [], set()
    for (victim, mechanism), found in lists.items():
        if keep is not None and len(found) > keep and not victim.endswith("(protected)"):
            cuts.add((victim, mechanism))
            found = sorted(found, key=rank)[:keep]
        kept += found
    return kept, cuts


def rank(row):
    shortfall = -1e9 if row.shortfall_db is None else round(row.shortfall_db, 6)
    return row.severity != "conflict", -shortfall, [(-k, name) for name, k in row.sources], row.frequency_hz


def dbm(station):
    return None if station.power_w is None else 10 * log10(station.power_w * 1000)


def hears(victim, frequency, tuned=None):
    return 2 * abs(frequency - (tuned or listens_on(victim))) <= (victim.rx_spacing_hz or victim.spacing_hz)


def on_channel(source, victim):
    return hears(victim, source.frequency_hz) or hears(victim, carrier(source))


def partners(a, b):
    return (a.licensee and a.licensee == b.licensee) or (a.network and a.network == b.network)


def weight(ks):
    order = sum(map(abs, ks))
    return 20 * log10(factorial(order) / prod(factorial(abs(k)) for k in ks) / comb(order, order // 2))


def all_forms(signals, highest):
    """One of each form and its negative: the other is had by taking the frequency's magnitude."""
    values = [k for k in range(-highest, highest + 1) if k]
    return [ks for ks in product(values, repeat=signals) if sum(map(abs, ks)) <= highest and ks[0] > 0]


class Airport:
    def __init__(self, snapshot):
        self.criteria = snapshot.criteria
        self.paths = Paths(snapshot)
        self.transmitters = [station for station in snapshot.stations if station.role != "receiver"]
        self.receivers = sorted((s for s in snapshot.stations if s.role != "transmitter"), key=listens_on)
        self.duties = {station.name: self.duty(station) for station in snapshot.stations}

    def duty(self, station):
        if station.duty_cycle is not None:
            return station.duty_cycle
        mhz = station.frequency_hz / 1e6
        navaid_or_fm = 87.5 <= mhz < 117.975 or 328.6 <= mhz <= 335.4
        return (
            1 if station.service == "broadcast" or "ATIS" in station.name or navaid_or_fm else self.criteria.duty_cycle
        )

    def rows(self):
        for victim in self.receivers:
            for source in self.transmitters:
                if source is not victim:
                    yield from self.one_transmitter(source, victim)
            for source in self.receivers:
                if source is not victim:
                    yield from self.leakage(source, victim)
        yield from self.both_sending()
        yield from self.products()
        yield from self.protected()

    def row(self, mechanism, victim, sources, ks, frequency, severity, level=None, shortfall=None, probability=None):
        named = tuple(sorted(((s.name, k) for s, k in zip(sources, ks, strict=True)), key=lambda s: (-s[1], s[0])))
        probability = prod(self.duties[source.name] for source in sources) if probability is None else probability
        return Row(mechanism, victim, named, frequency, severity, level, shortfall, probability)

    def judge(self, mechanism, victim, sources, ks, frequency, level, limit=None, probability=None):
        shortfall = level - (victim.radio.threshold_dbm if limit is None else limit)
        if shortfall <= -self.criteria.margin_db:
            return []
        row = self.row(mechanism, victim.name, sources, ks, frequency, "warning", level, shortfall, probability)
        if shortfall > 0 and round(row.probability, 12) >= self.criteria.conflict_probability:
            row = row._replace(severity="conflict")
        return [row]

    def judge_isolation(self, mechanism, source, victim, frequency, level, limit):
        shortfall = level - limit + self.criteria.margin_db
        conflict = shortfall > self.criteria.noise_conflict_db
        if conflict or (shortfall > 0 and self.colocated(source, victim, max(source.power_w / 100, 1) ** 0.5)):
            severity = "conflict" if conflict else "warning"
            yield self.row(mechanism, victim.name, [source], [1], frequency, severity, level, shortfall)

    def colocated(self, a, b, stretch=1):
        spacing = self.paths.spacing(a, b)
        return spacing is None or spacing[0] <= self.criteria.colocation_ft * stretch

    def arriving(self, source, victim):
        loss = self.paths.between(source, "out", victim, "in", carrier(source))
        return None if loss is None or source.power_w is None else dbm(source) - loss

    def one_transmitter(self, source, victim):
        arriving, frequency, tuned, radio = (
            self.arriving(source, victim),
            carrier(source),
            listens_on(victim),
            victim.radio,
        )
        if on_channel(source, victim):
            friends = partners(source, victim) and source.frequency_hz == tuned
            if not friends and arriving is None:
                yield self.row("co_channel", victim.name, [source], [1], frequency, "warning")
            elif not friends:
                yield from self.judge("co_channel", victim, [source], [1], frequency, arriving)
        if arriving is None:
            return
        emitted = dbm(source) - self.paths.between(source, "out", victim, "in", tuned)
        if not on_channel(source, victim):
            noise = emitted + look_up(source.radio.noise_dbc, frequency - tuned)
            yield from self.judge_isolation("transmitter_noise", source, victim, tuned, noise, radio.noise_floor_dbm)
            level = arriving - preselector(victim, frequency)
            tolerated = look_up(radio.tolerated_dbm, frequency - tuned)
            yield from self.judge_isolation("blocking", source, victim, frequency, level, tolerated)
            if source.radio.modulation == "am":
                yield from self.judge("cross_modulation", victim, [source], [1], frequency, level, radio.iip3_dbm - 16)
        spurs = [(n * frequency, source.radio.harmonic_dbc) for n in (2, 3, 4, 5)]
        for spur, dbc in spurs + [(frequency + offset, dbc) for offset, dbc in source.radio.spurs_dbc]:
            if hears(victim, spur):
                yield from self.judge("spurious", victim, [source], [1], spur, emitted + dbc)
        if radio.if_hz:
            image = tuned + (2 if radio.oscillator_side == "high" else -2) * radio.if_hz
            for response, rejection in (image, radio.image_rejection_db), (radio.if_hz, radio.if_rejection_db):
                if hears(victim, frequency, tuned=response):
                    yield from self.judge("spurious", victim, [source], [1], frequency, arriving - rejection)

    def both_sending(self):
        for source, victim in permutations(self.transmitters, 2):
            gap = abs(source.frequency_hz - victim.frequency_hz)
            listens_there = victim.role != "transmitter" and listens_on(victim) == victim.frequency_hz
            heard = any(b.role != "transmitter" and on_channel(a, b) for a, b in permutations((source, victim)))
            friends = partners(source, victim) and gap == 0
            if 2 * gap <= victim.spacing_hz and not (listens_there or heard or friends):
                yield self.row("co_channel", victim.name, [source], [1], carrier(source), "warning")

    def leakage(self, source, victim):
        radio = source.radio
        if not radio.if_hz:
            return
        oscillator = listens_on(source) + (radio.if_hz if radio.oscillator_side == "high" else -radio.if_hz)
        loss = self.paths.between(source, "in", victim, "in", listens_on(victim))
        if hears(victim, oscillator) and loss is not None:
            level = radio.oscillator_leakage_dbm - loss
            yield from self.judge("spurious", victim, [source], [1], oscillator, level, probability=1)

    def products(self):
        tuned = [listens_on(victim) for victim in self.receivers]
        widest = max((victim.rx_spacing_hz or victim.spacing_hz for victim in self.receivers), default=0) // 2
        for signals, highest in (2, 7), (3, 5):
            forms = all_forms(signals, highest)
            for sources in combinations(self.transmitters, signals):
                if len({source.frequency_hz for source in sources}) < signals:
                    continue
                a, b, c = [*map(carrier, sources), 0][:3]
                for ks in forms:
                    signed = ks[0] * a + ks[1] * b + ks[-1] * c
                    frequency = abs(signed)
                    first = bisect_left(tuned, frequency - widest)
                    if first == len(tuned) or tuned[first] > frequency + widest:
                        continue
                    for victim in self.receivers[first : bisect_right(tuned, frequency + widest)]:
                        if hears(victim, frequency) and not any(s is victim or on_channel(s, victim) for s in sources):
                            yield from self.product(sources, ks if signed > 0 else [-k for k in ks], frequency, victim)

    def product(self, sources, ks, frequency, victim):
        order = sum(map(abs, ks))
        in_hosts = [self.in_host(host, sources, ks, victim) for host in sources]
        known = [level for level in in_hosts if level is not None]
        rows = self.judge("transmitter_im", victim, sources, ks, frequency, max(known)) if known else []
        yield from rows
        if not rows and len(known) < len(sources) == 2 and order == 3:
            yield self.row("transmitter_im", victim.name, sources, ks, frequency, "warning")

        arriving = [self.arriving(source, victim) for source in sources]
        if order <= 5 and None not in arriving:
            radio = victim.radio
            iip = {2: radio.iip2_dbm, 3: radio.iip3_dbm, 4: (radio.iip3_dbm + radio.iip5_dbm) / 2, 5: radio.iip5_dbm}
            level = weight(ks) - (order - 1) * iip[order]
            for source, k, carrier_level in zip(sources, ks, arriving, strict=True):
                level += abs(k) * (carrier_level - preselector(victim, carrier(source)))
            yield from self.judge("receiver_im", victim, sources, ks, frequency, level)

    def in_host(self, host, sources, ks, victim):
        outward = self.paths.between(host, "out", victim, "in", listens_on(victim))
        if outward is None or any(source.power_w is None for source in sources):
            return None
        attenuation = host.radio.im_attenuation_db if host.im_attenuation_db is None else host.im_attenuation_db
        further = self.criteria.further_order_db * (sum(map(abs, ks)) - 3)
        level = dbm(host) + 30 - attenuation + weight(ks) - further - outward
        for source, k in zip(sources, ks, strict=True):
            if source is not host:
                isolation = self.paths.between(source, "out", host, "back", carrier(source))
                if isolation is None:
                    return None
                level -= abs(k) * (isolation - max(0, dbm(source) - dbm(host) - 5))
        return level

    def protected(self):
        for sources in combinations(self.transmitters, 2):
            a, b = sources
            if a.frequency_hz == b.frequency_hz or not self.colocated(a, b):
                continue
            for ks, protected in product(
                [(2, -1), (2, 1), (-2, 1), (-1, 2), (1, 2), (1, -2)], self.criteria.protected_hz
            ):
                frequency = ks[0] * carrier(a) + ks[1] * carrier(b)
                own = [a.frequency_hz, carrier(a), b.frequency_hz, carrier(b)]
                if abs(frequency - protected) <= 12_500 and all(abs(hz - protected) > 12_500 for hz in own):
                    victim = f"{protected / 1e6:.3f} MHz (protected)"
                    yield self.row("transmitter_im", victim, sources, ks, frequency, "warning")
