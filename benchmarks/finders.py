"""Best channel and best spot at a made-up hub of 300 stations: python -m benchmarks.finders"""

from functools import partial

from analysis.rf.planning.best_channel import on_channel, rank_channels
from analysis.rf.planning.best_spot import Area, map_spots
from analysis.rf.planning.margins import as_sole_proposal
from analysis.rf.study import run_study
from benchmarks.engine import airport, cpu_seconds, print_row
from sites.base.radio import ENROUTE_HZ
from tests.rf.random_airports import with_other_bands

HALF_WIDTH_FT = 1000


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


if __name__ == "__main__":
    main()
