"""What a verdict rests on: what was checked, what was assumed, and the closest call."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import NamedTuple

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.paths.duty import duty_cycle
from analysis.rf.results import StudyResult
from analysis.rf.study import CLOSEST_WITHIN_DB, ENGINE_VERSION
from analysis.studies.display import wording
from analysis.studies.display.disclosure import WITHHELD_RADIO
from analysis.studies.display.wording import listed, plural

_KINDS = "signals that mix, noise, overload by a strong signal, voices that carry over, stray signals, shared channels"
_SUGGESTED = {"role": "role", "service": "service", "coverage": "coverage", "power_w": "power", "roof": "roof"}
_STRONGER_WARNINGS = "Some warnings are stronger, but only signals that could be a conflict by themselves count here."

FilledIn = Mapping[str, Collection[str]]  # by station, the columns that AFC filled in for an applicant


class Basis(NamedTuple):
    checked: str
    assumed: list[str]
    closest: str  # empty with a conflict, and where it is not known


def is_first_engine(engine_version: str) -> bool:
    """Engine 1 gave no excess, no disturbed time and no second look with cautious isolation."""
    return engine_version.partition(".")[0] == "1"


def basis_of(
    snapshot: Snapshot, result: StudyResult, engine_version: str = ENGINE_VERSION, filled_in: FilledIn | None = None
) -> Basis:
    """Give it what the reader may see."""
    assumed = [*_suggested(snapshot, filled_in or {}), *_assumed(snapshot)]
    gap = f" With no position, {listed(result.unlocated)} could not be checked in full." if result.unlocated else ""
    if result.left_out_rows:
        gap += f" Not checked: {plural(result.left_out_rows, 'row')} left out of an import."
    if is_first_engine(engine_version):
        how = "Each signal was judged alone, with the guidelines' isolation between antennas."
        return Basis(f"{_scope(snapshot)}, for {_KINDS}. {how}{gap}", assumed, "")
    how = "With the guidelines' isolation between antennas, and again as if the roof reflects."
    if snapshot.criteria.isolation_model == "cautious":
        how = "With the isolation between antennas that a reflecting roof would leave."
    checked = f"{_scope(snapshot)}, for {_KINDS}, and several of these together. {how}{gap}"
    return Basis(checked, assumed, _closest(snapshot, result))


def _scope(snapshot: Snapshot) -> str:
    proposed = [station.name for station in snapshot.stations if station.proposed]
    others = len(snapshot.stations) - len(proposed)
    if proposed:
        return f"{listed(proposed)} against {plural(others, 'other station')}, both ways"
    if snapshot.replaced:
        return f"{plural(others, 'station')}, with and without {listed(one.name for one in snapshot.replaced)}"
    return f"{plural(others, 'station')}, each against the others"


def _suggested(snapshot: Snapshot, filled_in: FilledIn) -> Iterator[str]:
    for station in (one for one in snapshot.stations if one.proposed and one.radio != WITHHELD_RADIO):
        values = {"coverage": f" ({station.coverage})", "power_w": f" ({station.power_w or 0:g} W)"}
        columns = filled_in.get(station.name, ())
        if told := [words + values.get(column, "") for column, words in _SUGGESTED.items() if column in columns]:
            yield f"AFC assumed the {listed(told, most=5)} of {station.name}, which the applicant did not state."


def _assumed(snapshot: Snapshot) -> Iterator[str]:
    shown = [station for station in snapshot.stations if station.radio != WITHHELD_RADIO]
    if typical := [station for station in shown if station.radio.assumed]:
        types = listed(name for name, _ in Counter(station.radio.name for station in typical).most_common())
        yield f"Some figures of the radio at {_named(typical)} are typical ones, from no data sheet ({types})."
    if rough := [station for station in shown if station.antenna.rough]:
        doubt = f", {wording.doubt_words(rough[0].antenna)}" if len(rough) == 1 else ""
        yield f"The position of {_named(rough)} is rough: it is taken from a gate, a roof or a public list{doubt}."
    guessed: dict[float, list[Station]] = {}
    for station in shown:
        if station.transmits and station.duty_cycle is None:
            guessed.setdefault(duty_cycle(station, snapshot.criteria), []).append(station)
    if shares := [f"{100 * duty:.3g}% for {_named(stations)}" for duty, stations in sorted(guessed.items())]:
        yield f"Time on the air, where none is stated: {'; '.join(shares)}."
    if claiming := [station for station in shown if station.receives and station.coverage]:
        kinds = listed((station.coverage for station in claiming), most=5)
        yield f"The coverage of {_named(claiming)} ({kinds}) holds, with the squelch set to match."
    if len(shown) < len(snapshot.stations):
        yield "Neighbours' stations are as the coordinator has them on file, with defaults for what is not stated."


def _named(stations: Sequence[Station]) -> str:
    return listed(one.name for one in stations) if len(stations) <= 3 else plural(len(stations), "station")


def _closest(snapshot: Snapshot, result: StudyResult) -> str:
    if closest := result.closest:
        sentence = wording.finding_sentence(closest, wording.station_labels(snapshot))
        why = wording.why_only_a_warning(closest, snapshot) if (closest.excess_db or 0) > 0 else ""
        levels = (finding.excess_db for finding in result.findings if finding.excess_db is not None)
        is_passed = closest.excess_db is not None and any(level > closest.excess_db + 0.05 for level in levels)
        return " ".join(filter(None, [sentence, why, _STRONGER_WARNINGS * is_passed]))
    # A change may leave a conflict standing, and a licensee is not told of its neighbours' close calls.
    is_whole = snapshot.is_proposal or all(station.radio != WITHHELD_RADIO for station in snapshot.stations)
    if result.verdict == "clear" and is_whole and not snapshot.replaced:
        return f"Nothing comes within {CLOSEST_WITHIN_DB:g} dB of a conflict."
    return ""
