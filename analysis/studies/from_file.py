"""The snapshot of a station table, with the bundled catalogue and no database."""

from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from analysis.rf.inputs import Criteria, DistantStation, LeftOutRow, Snapshot
from analysis.rf.planning.candidates import nearest_users
from analysis.rf.study.reuse import nearest_first
from analysis.studies.snapshots import engine_stations, engine_unusual
from sites.airports.criteria import CRITERION_INPUTS, for_engine, read_criteria
from sites.base.geometry import distance_nm
from sites.base.values.text import did_you_mean, quoted
from sites.equipment.catalogue import bundled_catalogue
from sites.errors import FieldErrors, InputError
from sites.tables.single import AirportTable

_DISTANT_FIELDS = ("name", "licensee", "network", "service", "coverage", "emission")
_NAMES = [one.name for one in CRITERION_INPUTS]


def add_criteria_argument(parser: ArgumentParser) -> None:
    help = f"a criterion other than the usual; may be repeated: {', '.join(_NAMES)}"
    parser.add_argument("--set", action="append", default=[], metavar="CRITERION=VALUE", help=help)


def snapshot_of_table(table: AirportTable, settings: Iterable[str] = ()) -> Snapshot:
    """`settings` are criteria as `--set` takes them, like "margin_db=10"."""
    stations = engine_stations(table.records, bundled_catalogue(), table.origin)
    left_out = tuple(LeftOutRow(channels=tuple((hz, step) for hz, step in row)) for row in table.left_out)
    unusual = engine_unusual(table.records, table.origin, table.elevation_ft)
    snapshot = Snapshot(
        airport=table.airport, stations=stations, left_out=left_out, unusual=unusual, criteria=_criteria(settings)
    )
    nearest = nearest_users(snapshot)
    for other in sorted(_distant_stations(table), key=nearest_first):
        nearest.offer(other)
    return replace(snapshot, elsewhere=tuple(nearest.kept))


def _distant_stations(table: AirportTable) -> Iterator[DistantStation]:
    if table.origin is None:
        return
    for code, origin, records in table.others:
        away_nm = distance_nm(table.origin, origin)
        for one in records:
            for hz, spacing_hz in dict.fromkeys(filter(None, (one.channel, *one.other_channels, one.rx_channel))):
                facts: dict[str, Any] = {name: getattr(one, name) for name in _DISTANT_FIELDS}
                yield DistantStation(
                    airport=code,
                    distance_nm=away_nm,
                    frequency_hz=hz,
                    spacing_hz=spacing_hz,
                    transmits=one.role != "receiver",
                    **facts,
                )


def _criteria(settings: Iterable[str]) -> Criteria:
    raw: dict[str, str] = {}
    for setting in settings:
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f"--set takes CRITERION=VALUE, like margin_db=10, and {quoted(setting)} has no “=”.")
        if name not in _NAMES:
            hint = did_you_mean(name, _NAMES) or f" The criteria are {', '.join(_NAMES)}."
            raise InputError(f"--set: there is no criterion {quoted(name)}.{hint}")
        if raw.setdefault(name, value) != value:
            raise InputError(f"--set gives {name} twice, with different values.")
    try:
        return Criteria(**for_engine(read_criteria(raw)))
    except FieldErrors as error:
        raise InputError(" ".join(f"--set {name}: {' '.join(texts)}" for name, texts in error.errors.items())) from None
