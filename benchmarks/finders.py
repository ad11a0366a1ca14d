"""Best channel and best spot at a made-up hub of 300 stations: python -m benchmarks.finders"""

import os
import random
import tempfile
from functools import partial
from typing import Any

from afc.demo import made_up_airport
from afc.startup import setup_django
from analysis.rf.planning.best_channel import on_channel, rank_channels
from analysis.rf.planning.best_spot import Area, map_spots
from analysis.rf.planning.margins import as_sole_proposal
from analysis.rf.study import run_study
from benchmarks.engine import airport, cpu_seconds, print_row
from benchmarks.nation import airport_sizes
from sites.base.radio import ENROUTE_HZ
from tests.rf.random_airports import with_other_bands

HALF_WIDTH_FT = 1000
AIRPORTS = 1000


def main() -> None:
    hub = airport(300, proposed=1)
    station = hub.stations[-1]
    print(f"{'Finders, 300 stations':<44}{'CPU':>11}")

    def study_each_channel() -> None:
        for frequency_hz in ENROUTE_HZ:
            run_study(as_sole_proposal(hub, on_channel(station, frequency_hz, 25_000)))

    separate = cpu_seconds(study_each_channel, runs=1)
    print_row("148 separate studies", separate, "", "")
    ranking = cpu_seconds(partial(rank_channels, hub, station))
    print_row("Best channel, 148 channels", ranking, "", f"{separate / ranking:.0f} times as fast")
    narrow = cpu_seconds(partial(rank_channels, hub, station, narrow=True), runs=3)
    print_row("Best channel, 444 channels of 8.33 kHz", narrow, "", "")

    east_ft, north_ft = station.antenna.east_ft or 0, station.antenna.north_ft or 0
    area = Area(
        west_ft=east_ft - HALF_WIDTH_FT,
        east_ft=east_ft + HALF_WIDTH_FT,
        south_ft=north_ft - HALF_WIDTH_FT,
        north_ft=north_ft + HALF_WIDTH_FT,
    )
    mixed = with_other_bands(hub)
    for work, snapshot in ("Best spot, 50 × 50 cells", hub), ("  with other bands, cables and filters", mixed):
        print_row(work, cpu_seconds(partial(map_spots, snapshot, station, area, 60), runs=3), "", "")
    with tempfile.TemporaryDirectory(prefix="afc-benchmark-") as folder:
        os.environ.update(AFC_DATA_DIR=folder, DATABASE_URL="", REDIS_URL="")
        setup_django()
        _with_a_nation_on_file()


def _with_a_nation_on_file() -> None:
    """The whole job of a search, from reading the database to the JSON, before and after the other airports come."""
    from django.contrib.auth.models import User
    from django.core.management import call_command

    from afc.demo.example import stock
    from analysis.planning.services import ask_for_channel
    from analysis.planning.tasks import compute
    from sites.models import Airport

    call_command("migrate", verbosity=0)
    searches = {}
    # Far enough apart that neither is in the other's range, and so each is alone at first.
    for size, longitude in ((300, -77), (30, -117)):
        place = Airport.objects.create(code=f"H{size}", name="Made up", latitude=39, longitude=longitude, made_up=True)
        stock(place, made_up_airport.rows(size, seed=1))
        for coverage in ("", "ramp"):
            user = User.objects.create_superuser(f"asks-{size}-{coverage}")
            station = {"power_w": 10, "east_ft": 500, "north_ft": 500, "height_ft": 50, "coverage": coverage}
            searches[f"{size} stations, {coverage or 'high'}"] = ask_for_channel(place, station, actor=user)
    jobs = {name: partial(compute, search, lambda _: None) for name, search in searches.items()}
    alone = {name: cpu_seconds(job, runs=7) for name, job in jobs.items()}
    stations = _add_airports(AIRPORTS - 2)
    print(f"\nThe job of ranking, with {AIRPORTS:,} airports and {stations:,} stations on file")
    for name, job in jobs.items():
        seconds = cpu_seconds(job, runs=7)
        print_row(name, seconds, "", f"{seconds / alone[name]:.2f} times the {alone[name]:.3f} s with one airport")


def _add_airports(count: int) -> int:
    """Spread them over the United States, with their stations written straight in. Return all stations on file."""
    from sites.models import Airport, Antenna, Licensee, Transmitter

    rng, owners = random.Random(1), list(Licensee.objects.all())
    for code, size in airport_sizes(count).items():
        where = {"latitude": rng.uniform(28, 48), "longitude": rng.uniform(-123, -72)}
        place = Airport.objects.create(code=code, name="Made up", made_up=True, **where)
        antenna = Antenna.objects.create(airport=place, name="Mast")
        rows: list[dict[str, Any]] = list(made_up_airport.rows(size, seed=rng.randrange(10**6)))
        Transmitter.objects.bulk_create(
            Transmitter(
                airport=place,
                antenna=antenna,
                name=row["name"],
                licensee=rng.choice(owners),
                service=row["service"],
                frequency_hz=round(float(row["frequency_mhz"]) * 10**6),
            )
            for row in rows
        )
    return Transmitter.objects.count()


if __name__ == "__main__":
    main()
