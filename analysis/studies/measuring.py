"""What the measurement pages show of the engine: the pairs worth measuring, and what the formula gives for a pair."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from analysis.rf.inputs import Snapshot
from analysis.rf.paths.propagation import Geometry
from analysis.studies.display.receivers import to_place_first
from analysis.studies.models import Study
from analysis.studies.results.storage import load_outline
from analysis.studies.services import airport_snapshot, latest_study
from sites.airports.workflow import Advice, AdvisedPair
from sites.equipment.sweeps import Sweep
from sites.models import Airport
from sites.stations.services.pairs import measurement_url

_FORMULA_HZ = np.geomspace(25e6, 3e9, 121).astype(np.int64)  # steps of 4%, which a straight line follows to 0.01 dB


def advice_of(study: Study | None, url_of: Callable[[str, str], str]) -> Advice:
    """The pairs that a study names, each with the address of its form. None while one of them is rough."""
    if study is None or not study.is_done:
        return Advice()
    result = load_outline(study)
    if result.to_measure and to_place_first(study.snapshot, result):
        return Advice()
    pairs = [AdvisedPair(a, b, needed_db, url_of(a, b)) for a, b, needed_db in result.to_measure]
    return Advice(pairs, result.measuring_settles, study.is_stale)


def airport_advice(airport: Airport) -> Advice:
    return advice_of(latest_study(airport), lambda a, b: measurement_url(airport, a, b))


def formula_sweep(snapshot: Snapshot, antenna_a: str, antenna_b: str) -> Sweep:
    """The isolation that a study would take with none measured. Empty if an antenna has no radio or no position."""
    antennas = {station.antenna.name: station.antenna for station in snapshot.stations}
    if not {antenna_a, antenna_b} <= antennas.keys():
        return []
    surveys = [replace(pair, isolation_db=None, isolation_sweep=()) for pair in snapshot.pairs]
    geometry = Geometry([antennas[antenna_a], antennas[antenna_b]], surveys, snapshot.criteria)
    if not geometry.known[0, 1]:
        return []
    return [(int(hz), float(geometry.isolation_db(np.array([hz, hz]))[0, 1])) for hz in _FORMULA_HZ]


def airport_formulas(airport: Airport, pairs: Iterable[tuple[str, str]]) -> list[Sweep]:
    snapshot = airport_snapshot(airport)
    return [formula_sweep(snapshot, *names) for names in pairs]
