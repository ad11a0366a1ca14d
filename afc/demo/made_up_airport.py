"""A made-up airport of any size, for the demo and the benchmarks.

    python -m afc.demo.made_up_airport STATIONS [SEED] [PROPOSED]

Antennas stand on terminal roofs, a dozen to a roof, with air traffic control radios on roofs of their own. About 30
stations make a regional airport, 100 a large one and 300 the largest hubs.
"""

import argparse
import csv
import math
import random
import sys
from typing import Any

COMPANY_KHZ = [*range(128_825, 132_001, 25), *range(136_500, 136_976, 25)]
ATC_KHZ = [*range(118_000, 121_401, 25), *range(123_600, 128_801, 25), *range(132_025, 135_976, 25)]
COMPANY_RADIOS = [("local", 5), ("local", 7), ("local", 10), ("enroute", 20), ("enroute", 25)]
PER_ROOF = 12
COLUMNS = (
    *("name", "licensee", "frequency_mhz", "service", "power_w", "im_attenuation_db"),
    *("east_ft", "north_ft", "height_ft", "status"),
)

Spot = tuple[int, int, int]


def rows(stations: int, seed: int = 1, proposed: int = 0) -> list[dict[str, Any]]:
    """A station table, the same for one seed. The last `proposed` company stations have that status."""
    rng = random.Random(seed)
    atc = stations * 3 // 10
    company = stations - atc
    table: list[tuple[Any, ...]] = []
    for index, (khz, spot) in enumerate(_sites(rng, ATC_KHZ, atc)):
        table.append((f"ATC-{index + 1}", "Air Traffic Control", f"{khz / 1000:.3f}", "atc", 10, 60, *spot, "active"))
    for index, (khz, spot) in enumerate(_sites(rng, COMPANY_KHZ, company)):
        radio = (*rng.choice(COMPANY_RADIOS), rng.choice([40, 50, 60]))
        status = "proposed" if index >= company - proposed else "active"
        table.append((f"CO-{index + 1}", f"Airline {khz // 25 % 23 + 1}", f"{khz / 1000:.3f}", *radio, *spot, status))
    return [dict(zip(COLUMNS, row, strict=True)) for row in table]


def _sites(rng: random.Random, pool_khz: list[int], count: int) -> list[tuple[int, Spot]]:
    distinct = rng.sample(pool_khz, min(count, len(pool_khz)))
    channels_khz = distinct + rng.choices(pool_khz, k=count - len(distinct))
    return list(zip(channels_khz, _spots(rng, count), strict=True))


def _spots(rng: random.Random, count: int) -> list[Spot]:
    placed: list[Spot] = []
    while len(placed) < count:
        east, north, height = rng.randint(-5000, 5000), rng.randint(-5000, 5000), rng.randint(35, 80)
        goal = min(count, len(placed) + PER_ROOF)
        while len(placed) < goal:
            spot = (east + rng.randint(-350, 350), north + rng.randint(-90, 90), height + rng.choice([0, 0, 5, 10]))
            if all(math.dist(spot, other) >= 40 for other in placed):
                placed.append(spot)
    return placed


def main() -> None:
    parser = argparse.ArgumentParser(description="Print a made-up airport as a station table.")
    parser.add_argument("stations", type=int)
    parser.add_argument("seed", type=int, nargs="?", default=1)
    parser.add_argument("proposed", type=int, nargs="?", default=0)
    arguments = parser.parse_args()
    writer = csv.DictWriter(sys.stdout, COLUMNS, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows(arguments.stations, arguments.seed, arguments.proposed))


if __name__ == "__main__":
    main()
