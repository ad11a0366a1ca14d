"""Small, crowded airports with every feature that the method knows, on channels chosen so that products hit."""

import random
from dataclasses import replace

from analysis.rf.equipment import Filter, FittedFilter
from analysis.rf.inputs import Antenna, AntennaPair, Criteria
from tests.rf.build import cable, fitted, radio, snapshot, station

VHF_KHZ = [*range(130_000, 130_601, 25), 121_500, 121_800, 122_100, 119_500, 119_400, 130_900]
OTHER_KHZ = [
    *(10_700, 91_700, 107_900, 110_000, 112_650, 141_000, 151_500, 151_700),
    *(243_000, 260_000, 260_200, 260_500, 328_200, 390_300, 390_900, 458_500, 460_000, 460_300, 460_600),
]
FILTERS = ["Bandpass cavity", "C2037 1.7 dB", "C2037 3.2 dB", "Crystal filter", "Isolator", "Hybrid combiner"]


def random_airport(seed, size=18, *, unlocated=True, surveyed=True):
    rng = random.Random(seed)
    span_ft = rng.choice([60, 300, 1500])
    stations = []
    for number in range(size):
        antenna = _antenna(rng, f"Antenna {number}", span_ft, unlocated)
        if stations and rng.random() < 0.15:
            antenna = rng.choice(stations).antenna
        stations.append(_station(rng, number, antenna))
    names = sorted({one.antenna.name for one in stations})
    pairs = {
        tuple(sorted(rng.sample(names, 2))): rng.choice([(45, None), (None, 52.5), (300, 38), (8, None)])
        for _ in range(6 * surveyed)
    }
    criteria = rng.choice(
        [
            Criteria(),
            Criteria(),
            Criteria(duty_cycle=0.1, allowance_db=4.3, margin_db=10),
            Criteria(duty_cycle=0.02, noise_conflict_db=0, further_order_db=3, colocation_ft=100),
        ]
    )
    return snapshot(
        *stations,
        criteria=criteria,
        pairs=tuple(
            AntennaPair(antenna_a=a, antenna_b=b, distance_ft=feet, isolation_db=db)
            for (a, b), (feet, db) in pairs.items()
        ),
    )


def varied_airport(seed, size=14, **options):
    """A random airport with coverages, data links, broadcasters, masts, attenuators and sweeps, under either model."""
    airport = random_airport(seed, size, **options)
    rng = random.Random(-seed)
    apart = rng.choice([1, 1, 4, 12])
    antennas = {}
    for one in airport.stations:
        place = {"east_ft": one.antenna.east_ft * apart} if one.antenna.located else {}
        antennas.setdefault(one.antenna.name, replace(one.antenna, mast_ft=rng.choice([None, 4, 15]), **place))
    stations = [_varied(rng, replace(one, antenna=antennas[one.antenna.name])) for one in airport.stations]
    for number in range(rng.choice([0, 2, 3])):
        tower = Antenna(name=f"Tower {number}", east_ft=rng.choice([-900, -6000]), north_ft=number * 20, height_ft=300)
        mhz, watts = rng.choice([107.9, 107.7, 96.5, 96.3, 85.5 + 2 * (number + 1)]), rng.choice([250, 100_000])
        stations.append(station(f"FM {number}", mhz, antenna=tower, role="transmitter", service="broadcast"))
        stations[-1] = replace(stations[-1], power_w=watts, spacing_hz=200_000)
    sweep = ((110e6, 35.0), (130.2e6, 62.0), (130.7e6, 41.0), (140e6, 55.0))
    return replace(
        airport,
        stations=tuple(stations),
        pairs=tuple(replace(pair, isolation_sweep=rng.choice([(), sweep])) for pair in airport.pairs),
        criteria=replace(
            airport.criteria,
            atc_duty_cycle=rng.choice([0.2, 0.2, 0.4]),
            isolation_model=rng.choice(["guidelines", "guidelines", "cautious"]),
        ),
    )


def switched_airport(seed, size=9):
    """A varied airport at which half the air-band radios have one or two more channels."""
    airport, rng = varied_airport(seed, size), random.Random(seed)

    def switched(one):
        if not 118e6 < one.frequency_hz < 137e6 or rng.random() < 0.5:
            return one
        near_khz = [khz for khz in VHF_KHZ if 25 <= abs(khz - one.frequency_hz / 1000) <= rng.choice([50, 20_000])]
        others = sorted({rng.choice(near_khz or [131_000]) for _ in range(2)})
        return replace(one, other_channels=tuple((khz * 1000, 25_000) for khz in others))

    return replace(airport, stations=tuple(map(switched, airport.stations)))


def spread_airport(seed):
    """A few radios on channels that mix, so far apart that many airports have a conflict only when cautious."""
    rng = random.Random(seed)
    span_ft = rng.choice([5000, 9000, 15_000])
    return snapshot(
        *(
            station(
                f"S{number}",
                khz / 1000,
                *(rng.uniform(0, span_ft) for _ in "xy"),
                service=rng.choice(["enroute", "atc"]),
                coverage=rng.choice(["", "", "low", "ramp"]),
                im_attenuation_db=60,
            )
            for number, khz in enumerate(rng.sample(range(129_000, 132_000, 300), 6))
        )
    )


def _varied(rng, one):
    if one.service == "broadcast":
        return one
    tuned = one.frequency_hz
    sweep = ((tuned - 9e6, 48.0), (tuned - 2e5, 14.0), (tuned, 1.5), (tuned + 3e5, 22.0), (tuned + 9e6, 40.0))
    pad = Filter(name="Pad", kind="attenuator", insertion_loss_db=6)
    measured = replace(fitted("Bandpass cavity").filter, name="Measured", loss_sweep=sweep)
    return replace(
        one,
        service=rng.choice(["enroute", "enroute", "atc"]),
        coverage=rng.choice(["", "", "", "ramp", "ramp", "helicopter", "low", "medium", "high"]),
        emission=rng.choice(["", "", "", "", "", "voice", "acars", "vdl2", "vdl2", "narrow_fm"]),
        filters=one.filters + tuple(FittedFilter(filter=part) for part in (pad, measured) if rng.random() < 0.15),
    )


def proposing(airport, names):
    return replace(airport, stations=tuple(replace(one, proposed=one.name in names) for one in airport.stations))


def with_other_bands(airport):
    """A fifth of the stations on UHF, two FM broadcasters, some always on the air, and many with a cable or cavity."""
    rng = random.Random(1)
    stations = []
    for number, one in enumerate(airport.stations):
        changes = {}
        if number % 5 == 0 and not one.proposed:
            khz = rng.choice([rng.randrange(450_000, 470_000, 25), rng.randrange(225_000, 400_000, 25)])
            kind = "Default UHF business" if khz >= 450_000 else "Default military UHF"
            changes = {"frequency_hz": khz * 1000, "service": "uhf", "radio": radio(kind)}
        elif number in (1, 2):
            changes = {"frequency_hz": 99_100_000 + number * 2_000_000, "radio": radio("Default FM broadcast")}
            changes |= {"service": "broadcast", "role": "transmitter", "power_w": 5000}
            changes["antenna"] = replace(one.antenna, east_ft=20_000 + number * 500)
        if number % 2:
            changes |= {"cable": cable("LMR-400"), "cable_length_ft": 50}
        if number % 7 == 0:
            changes["filters"] = (fitted("Bandpass cavity"),)
        if number % 50 == 3:
            changes["duty_cycle"] = 1
        stations.append(replace(one, **changes))
    return replace(airport, stations=tuple(stations))


def _antenna(rng, name, span_ft, unlocated):
    if unlocated and rng.random() < 0.06:
        return Antenna(name=name)
    stacked = rng.random() < 0.15
    return Antenna(
        name=name,
        east_ft=0 if stacked else rng.uniform(0, span_ft),
        north_ft=0 if stacked else rng.uniform(0, span_ft / 3),
        height_ft=rng.uniform(20, 70),
        ground_elevation_ft=rng.choice([None, None, 650, 662]),
        gain_dbi=rng.choice([2.15, 2.15, 0, 5.15]),
    )


def _station(rng, number, antenna):
    khz = rng.choice(VHF_KHZ if rng.random() < 0.7 else OTHER_KHZ)
    name = f"{'ATIS' if rng.random() < 0.08 else rng.choice('PQRS')} {number}"
    one = station(
        name,
        khz / 1000,
        antenna=antenna,
        licensee=rng.choice(["", "Alpha", "Bravo", "Charlie", "Dune"]),
        network=rng.choice(["", "", "", "Net"]),
        role=rng.choice(["transceiver"] * 5 + ["transmitter", "receiver"]),
        power_w=rng.choice([2, 7, 10, 25, 100] if antenna.located else [None, 10]),
        im_attenuation_db=rng.choice([None, 40, 60]),
        duty_cycle=rng.choice([None] * 6 + [0.005, 0.3, 1]),
    )
    if 87_500 <= khz < 108_000:
        return replace(one, service="broadcast", role="transmitter", power_w=3000, spacing_hz=200_000)
    changes = {}
    if khz in VHF_KHZ:
        spurious = replace(
            radio("Aircraft VHF"), name="Spurious", preselector_db=(), spurs_dbc=((-200_000, -70), (100_000, -85))
        )
        low_side = replace(radio("Older VHF"), name="Low side", oscillator_side="low")
        changes["radio"] = rng.choice([radio(), radio(), radio("Modern VHF"), radio("Older VHF"), spurious, low_side])
        if rng.random() < 0.25:
            changes |= {"spacing_hz": 8333, "frequency_hz": one.frequency_hz + rng.choice([0, 8333, 16667])}
        elif rng.random() < 0.15:
            changes["offset_hz"] = rng.choice([-8000, -5000, 5000, 7500])
    if rng.random() < 0.12:
        changes |= {"rx_frequency_hz": one.frequency_hz + 300_000, "rx_spacing_hz": rng.choice([None, 12_500])}
    if rng.random() < 0.4:
        notch = fitted("Notch cavity", (khz + rng.choice([-300, -200, 100, 200, 400])) / 1000)
        changes["filters"] = tuple(rng.choices([*map(fitted, FILTERS), notch, notch], k=rng.choice([1, 1, 2])))
    if rng.random() < 0.5:
        changes |= {
            "cable": cable(rng.choice(["LMR-400", "LDF4-50A", "RG-58"])),
            "cable_length_ft": rng.randint(10, 120),
        }
    return replace(one, **changes)
