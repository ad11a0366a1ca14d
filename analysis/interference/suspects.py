"""Ranks what could cause a report. It names stations as their antenna tags do, so any reader may see all of it."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import product
from typing import Any

from analysis.interference.inputs import UNKNOWN_TRANSMITTER
from analysis.interference.models import InterferenceReport
from analysis.rf.errors import StudyError
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME
from analysis.rf.products import culprit
from analysis.rf.study.receivers import SECONDS_PER_HOUR
from analysis.studies.display.receivers import sound_of
from analysis.studies.display.wording import excess_text, formula, how_often, in_a_busy_hour, listed
from analysis.studies.services import airport_snapshot, as_input_error
from sites.base.inputs import read_inputs
from sites.errors import FieldErrors, InputError
from sites.models import Airport, Transmitter
from sites.people.access import Viewer

KEPT_SUSPECTS = 15
_MOST_KNOWN = 2  # transmitters, of a product that is worked back from


def station_names(ids: Iterable[int]) -> dict[int, str]:
    return dict(Transmitter.objects.filter(pk__in=list(ids)).values_list("pk", "name"))


def attenuator_reading(report: InterferenceReport) -> culprit.AttenuatorReading | None:
    if report.pad_db is None or report.drop_db is None:
        return None
    return culprit.read_attenuator_test(report.pad_db, report.drop_db)


def suspects_of(report: InterferenceReport, snapshot: Snapshot) -> list[dict[str, Any]]:
    """Ranks the suspects, likeliest first: at the airport of today, or for a resolved report, as it was then."""
    if not report.is_open:
        return list(report.last_suspects)
    if report.station.state == Transmitter.State.DECOMMISSIONED:
        raise InputError(f"{report.station} is decommissioned, so nothing can be ranked for it.")
    standing = report.airport.transmitters.current()
    heard, ruled_out = (
        list(standing.filter(pk__in=ids).values_list("name", flat=True)) for ids in (report.heard, report.ruled_out)
    )
    evidence: dict[str, Any] = {"heard": heard, "ruled_out": ruled_out, "attenuator": attenuator_reading(report)}
    with as_input_error():
        suspects = culprit.rank_suspects(snapshot, report.station.name, keep=KEPT_SUSPECTS, **evidence)
    stations = {station.name: station for station in snapshot.stations}
    return [_suspect_to_json(suspect, stations) for suspect in suspects]


def combined_of(report: InterferenceReport, snapshot: Snapshot) -> dict[str, Any] | None:
    """The receiver's `combined` conflict at the airport of today, whatever the evidence. None once it is resolved."""
    if not report.is_open or report.station.state == Transmitter.State.DECOMMISSIONED:
        return None
    with as_input_error():
        finding = culprit.combined_conflict(snapshot, report.station.name)
    if finding is None or finding.excess_db is None:
        return None
    stations, seconds = [source.station for source in finding.sources], SECONDS_PER_HOUR * finding.probability
    return {
        "description": (
            f"Signals that are no conflict alone together disturb this receiver {in_a_busy_hour(seconds)} "
            f"({excess_text(finding.excess_db)}), above all those of {listed(stations)}."
        ),
        "stations": stations,
        "excess_db": finding.excess_db,
        "s_per_hour": round(seconds, 2),
    }


def unknowns_of(report: InterferenceReport, snapshot: Snapshot) -> tuple[culprit.Unknown, ...]:
    """Where an unknown transmitter must be, from the frequencies given, or else from one or two stations heard.

    A radio with several channels may have been on any of them.
    """
    heard = {frozenset(hz for hz, _ in one.channels) for one in Transmitter.objects.filter(pk__in=report.heard)}
    if len(heard) > _MOST_KNOWN and not report.known_hz:
        return ()
    choices = [tuple(report.known_hz)] if report.known_hz else sorted({tuple(sorted(one)) for one in product(*heard)})
    found: list[culprit.Unknown] = []
    for heard_on_hz, known_hz in product(
        (report.heard_on_hz, *(hz for hz, _ in report.station.other_channels)), choices
    ):
        with suppress(StudyError):  # nobody was heard, or a station on the receiver's own channel
            found += culprit.unknown_transmitters(heard_on_hz, known_hz, snapshot=snapshot)
    return tuple(sorted(found, key=lambda one: (one.order, not one.stations, one.frequency_hz)))


def check_known_frequencies(heard_hz: int, known_hz: Sequence[int]) -> None:
    """Refuses known frequencies from which no unknown transmitter can be worked out."""
    try:
        culprit.unknown_transmitters(heard_hz, known_hz)
    except StudyError as error:
        raise FieldErrors({"known_mhz": str(error)}) from error


def find_unknown_transmitters(raw: Mapping[str, object], user: Viewer) -> tuple[culprit.Unknown, ...]:
    """Where an unknown transmitter must be, from bare frequencies and no report."""
    asked = read_inputs(raw, UNKNOWN_TRANSMITTER)
    airport = Airport.objects.visible_to(user).with_code(asked["airport"])
    if asked["airport"] and airport is None:
        raise FieldErrors({"airport": "There is no such airport on file."})
    check_known_frequencies(asked["heard_mhz"], asked["known_mhz"])
    orders = [*([2] if asked["other_bands"] else []), 3, *([5] if asked["fifth_order"] else [])]
    return culprit.unknown_transmitters(
        asked["heard_mhz"],
        asked["known_mhz"],
        orders=orders,
        other_bands=asked["other_bands"],
        snapshot=airport_snapshot(airport) if airport else None,
    )


def _suspect_to_json(suspect: culprit.Suspect, by_name: Mapping[str, Station]) -> dict[str, Any]:
    finding = suspect.finding
    stations = [source.station for source in finding.sources]
    host = f"the transmitter of {finding.host}" if finding.host else "a transmitter or this receiver"
    return {
        "description": MECHANISM_BY_NAME[finding.mechanism].wording.suspect.format(sources=listed(stations), host=host),
        "mechanism": finding.mechanism,
        "stations": stations,
        "host": finding.host,
        "formula": formula(finding) if len(stations) > 1 else "",
        "order": finding.order,
        "level_dbm": None if finding.level_dbm is None else round(finding.level_dbm, 2),
        "margin_db": suspect.margin_db,
        "probability": finding.probability,
        "how_often": how_often(finding),
        "excess_db": suspect.margin_db,
        "s_per_hour": round(suspect.s_per_hour, 3),
        "how_long": in_a_busy_hour(suspect.s_per_hour),
        "sound": sound_of(finding.mechanism, [by_name[name] for name in stations]),
        "in_broadcaster": suspect.in_broadcaster,
    }
