"""Every finding of an airport, by trying every combination of its stations."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import combinations, permutations, product
from math import comb, erfc, factorial, log10, prod, sqrt
from typing import NamedTuple

from tests.reference.paths import (
    Paths,
    cable_loss,
    carrier,
    filters_loss,
    free_space,
    listens_on,
    look_up,
    on_each_channel,
    preselector,
)

# (radius in nautical miles, further loss in dB)
COVERAGES = {"ramp": (2, 20), "helicopter": (20, 10), "low": (50, 10), "medium": (100, 10), "high": (200, 10)}


class Row(NamedTuple):
    mechanism: str
    victim: str
    sources: tuple  # (station, coefficient), the largest coefficient first
    frequency_hz: int
    severity: str | None  # None: too weak to be reported
    level_dbm: float | None
    shortfall_db: float | None
    probability: float
    excess_db: float | None = None
    in_broadcaster: bool = False
    keyed: bool = True  # False: on the air whether or not its source sends


def study(snapshot, keep=None):
    """(findings, the (victim, mechanism) lists that were cut), but for the combined ones."""
    return cut(reported(everything(snapshot)), keep)


def everything(snapshot):
    """Every row, however weak. A proposal's are those in which it takes part."""
    rows = list(Airport(snapshot).rows())
    proposed = {station.name for station in snapshot.stations if station.proposed}
    return involving(rows, proposed) if proposed else rows


def involving(rows, names):
    return [row for row in rows if names & {row.victim, *(name for name, _ in row.sources)}]


def reported(rows):
    """Of the products made in broadcasters a receiver gets the worst, unless that one is listed with another host."""
    alike = {}  # rows that differ only in the channel that a radio is on are one finding, the worst
    for row in sorted((row for row in rows if row.severity and not row.in_broadcaster), key=rank):
        alike.setdefault(row[:4], row)
    listed = list(alike.values())
    keys = {row[:4] for row in listed}
    worst = {}
    for row in sorted((row for row in rows if row.severity and row.in_broadcaster), key=rank):
        worst.setdefault(row.victim, row)
    return listed + [row for row in worst.values() if row[:4] not in keys]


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
    excess = -1e9 if row.excess_db is None else round(row.excess_db, 6)
    return row.severity != "conflict", -excess, [(-k, name) for name, k in row.sources], row.frequency_hz


def dbm(station):
    return None if station.power_w is None else 10 * log10(station.power_w * 1000)


def listening_width(victim):
    return victim.rx_spacing_hz or victim.spacing_hz


def hears(victim, frequency, tuned=None):
    return 2 * abs(frequency - (tuned or listens_on(victim))) <= listening_width(victim)


def raised(victim):
    """How far its coverage lifts a receiver's limit over its threshold."""
    if not victim.coverage:
        return 0
    radius_nm, further = COVERAGES[victim.coverage]
    tuned = listens_on(victim)
    own = cable_loss(victim, tuned) + filters_loss(victim, tuned, "in")
    wanted = 40 - free_space(radius_nm * 1852 / 0.3048, tuned) - further - own + victim.antenna.gain_dbi - 2.15
    return max(0, wanted - 14 - victim.radio.threshold_dbm)


def emission(station):
    fm = station.service == "broadcast" or 87.5e6 <= station.frequency_hz < 108e6
    return station.emission or ("fm_broadcast" if fm else "voice")


def spread(sources, ks):
    """A product's standard deviation in hertz."""
    variance = 0
    for source, k in zip(sources, ks, strict=True):
        variance += {"fm_broadcast": (k * 32_000) ** 2, "vdl2": abs(k) * 3_400**2}.get(emission(source), 0)
    return sqrt(variance)


def share_heard(victim, frequency, sigma):
    """The part of a product that falls in a receiver, in dB, or None."""
    offset, width = abs(frequency - listens_on(victim)), listening_width(victim)
    if offset > width / 2 + 4.5 * sigma:
        return None
    if not sigma:
        return 0
    near, far = (erfc((offset + edge * width) / sigma / sqrt(2)) / 2 for edge in (-0.34, 0.34))
    return 10 * log10(near - far)


def data_links(a, b):
    return {a.emission, b.emission} <= {"acars", "vdl2"}


def on_channel(source, victim):
    return hears(victim, source.frequency_hz) or hears(victim, carrier(source))


def partners(a, b):
    return (a.licensee and a.licensee == b.licensee) or (a.network and a.network == b.network) or data_links(a, b)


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
        tuned = [one for station in snapshot.stations for one in on_each_channel(station)]
        self.transmitters = [station for station in tuned if station.role != "receiver"]
        self.receivers = sorted((s for s in tuned if s.role != "transmitter"), key=listens_on)
        self.raised = {id(station): raised(station) for station in self.receivers}
        self.duties = {station.name: self.duty(station) for station in snapshot.stations}

    def duty(self, station):
        if station.duty_cycle is not None:
            return station.duty_cycle
        all_mhz = [one.frequency_hz / 1e6 for one in on_each_channel(station)]
        navaid_or_fm = any(87.5 <= mhz < 117.975 or 328.6 <= mhz <= 335.4 for mhz in all_mhz)
        if station.service == "broadcast" or "ATIS" in station.name or navaid_or_fm:
            return 1
        return self.criteria.atc_duty_cycle if station.service == "atc" else self.criteria.duty_cycle

    def rows(self):
        for victim in self.receivers:
            for source in self.transmitters:
                if source.name != victim.name:
                    yield from self.one_transmitter(source, victim)
            for source in self.receivers:
                if source.name != victim.name:
                    yield from self.leakage(source, victim)
        yield from self.both_sending()
        yield from self.products()
        yield from self.protected()

    def row(self, mechanism, victim, sources, ks, frequency, severity, level=None, shortfall=None, probability=None):
        named = tuple(sorted(((s.name, k) for s, k in zip(sources, ks, strict=True)), key=lambda s: (-s[1], s[0])))
        probability = prod(self.duties[source.name] for source in sources) if probability is None else probability
        return Row(mechanism, victim, named, frequency, severity, level, shortfall, probability)

    def judge(self, mechanism, victim, sources, ks, frequency, level, limit=None, probability=None):
        excess = level - (victim.radio.threshold_dbm + self.raised[id(victim)] if limit is None else limit)
        severity = "warning" if excess > -self.criteria.margin_db else None
        row = self.row(mechanism, victim.name, sources, ks, frequency, severity, level, excess, probability)
        if excess > 0 and round(row.probability, 12) >= self.criteria.conflict_probability:
            row = row._replace(severity="conflict")
        return [row._replace(excess_db=excess, keyed=probability is None)]

    def judge_isolation(self, mechanism, source, victim, frequency, level, limit):
        shortfall = level - limit + self.criteria.margin_db
        excess = shortfall - self.criteria.noise_conflict_db - self.raised[id(victim)]
        misses = shortfall > 0 and self.colocated(source, victim, max(source.power_w / 100, 1) ** 0.5)
        severity = "conflict" if excess > 0 else "warning" if misses or excess > -self.criteria.margin_db else None
        row = self.row(mechanism, victim.name, [source], [1], frequency, severity, level, shortfall)
        yield row._replace(excess_db=excess)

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
            friends |= all(
                (emission(one) in ("fm_broadcast", "narrow_fm") or (not one.emission and one.radio.modulation == "fm"))
                and one.role == "transmitter"
                and not (one.proposed or 117.975e6 <= one.frequency_hz <= 137e6)
                for one in (source, victim)
            )
            if source.name != victim.name and 2 * gap <= victim.spacing_hz and not (listens_there or heard or friends):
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
        widest = max(map(listening_width, self.receivers), default=0) / 2
        for signals, highest in (2, 7), (3, 5):
            forms = all_forms(signals, highest)
            for sources in combinations(self.transmitters, signals):
                if min(len({s.frequency_hz for s in sources}), len({s.name for s in sources})) < signals:
                    continue
                a, b, c = [*map(carrier, sources), 0][:3]
                wide = any(emission(source) in ("fm_broadcast", "vdl2") for source in sources)
                for ks in forms:
                    signed = ks[0] * a + ks[1] * b + ks[-1] * c
                    frequency = abs(signed)
                    sigma = spread(sources, ks) if wide else 0
                    reach = widest + 4.5 * sigma
                    first = bisect_left(tuned, frequency - reach)
                    if first == len(tuned) or tuned[first] > frequency + reach:
                        continue
                    for victim in self.receivers[first : bisect_right(tuned, frequency + reach)]:
                        share = share_heard(victim, frequency, sigma)
                        if share is not None and not any(
                            s.name == victim.name or on_channel(s, victim) for s in sources
                        ):
                            signs = ks if signed > 0 else [-k for k in ks]
                            yield from self.product(sources, signs, frequency, victim, share)

    def product(self, sources, ks, frequency, victim, share):
        order = sum(map(abs, ks))
        made = [(host, self.in_host(host, sources, ks, frequency, victim)) for host in sources]
        rows = []
        for in_broadcaster in False, True:
            known = [db for host, db in made if db is not None and (host.service == "broadcast") == in_broadcaster]
            if known:
                [row] = self.judge("transmitter_im", victim, sources, ks, frequency, max(known) + share)
                if in_broadcaster:
                    row = row._replace(severity=row.severity and "warning", in_broadcaster=True)
                rows.append(row)
        yield from rows
        unknown = any(db is None for _, db in made) and not any(row.severity and not row.in_broadcaster for row in rows)
        if unknown and len(sources) == 2 and order == 3 and hears(victim, frequency):
            yield self.row("transmitter_im", victim.name, sources, ks, frequency, "warning")

        arriving = [self.arriving(source, victim) for source in sources]
        if order <= 5 and None not in arriving:
            radio = victim.radio
            iip = {2: radio.iip2_dbm, 3: radio.iip3_dbm, 4: (radio.iip3_dbm + radio.iip5_dbm) / 2, 5: radio.iip5_dbm}
            level = share + weight(ks) - (order - 1) * iip[order]
            for source, k, carrier_level in zip(sources, ks, arriving, strict=True):
                level += abs(k) * (carrier_level - preselector(victim, carrier(source)))
            yield from self.judge("receiver_im", victim, sources, ks, frequency, level)

    def in_host(self, host, sources, ks, frequency, victim):
        outward = self.paths.between(host, "out", victim, "in", listens_on(victim))
        if outward is None or any(source.power_w is None for source in sources):
            return None
        attenuation = host.radio.im_attenuation_db if host.im_attenuation_db is None else host.im_attenuation_db
        further = self.criteria.further_order_db * (sum(map(abs, ks)) - 3)
        level = dbm(host) + 30 - attenuation + weight(ks) - further
        for source, k in zip(sources, ks, strict=True):
            if source is not host:
                isolation = self.paths.between(source, "out", host, "back", carrier(source))
                if isolation is None:
                    return None
                level -= abs(k) * (isolation - max(0, dbm(source) - dbm(host) - 5))
        if host.service == "broadcast" and abs(frequency - carrier(host)) > 600_000:
            level = min(level, dbm(host) - min(80, 43 + 10 * log10(host.power_w)))
        return level - outward

    def protected(self):
        for sources in combinations(self.transmitters, 2):
            a, b = sources
            if a.frequency_hz == b.frequency_hz or a.name == b.name or not self.colocated(a, b):
                continue
            for ks, protected in product(
                [(2, -1), (2, 1), (-2, 1), (-1, 2), (1, 2), (1, -2)], self.criteria.protected_hz
            ):
                frequency = ks[0] * carrier(a) + ks[1] * carrier(b)
                own = [a.frequency_hz, carrier(a), b.frequency_hz, carrier(b)]
                if abs(frequency - protected) <= 12_500 and all(abs(hz - protected) > 12_500 for hz in own):
                    victim = f"{protected / 1e6:.3f} MHz (protected)"
                    yield self.row("transmitter_im", victim, sources, ks, frequency, "warning")
