"""A result as JSON and as the rows of a spreadsheet, the same from the page, the API and the command."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from analysis.channels.wording import reuse_to_json
from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import Finding, StudyResult
from analysis.rf.serial import finding_to_json, receivers_to_json, rounded_db
from analysis.studies.display.wording import finding_sentence, formula, station_labels
from sites.base.values import format_mhz

FINDING_COLUMNS = (
    *("severity", "mechanism", "victim", "victim_licensee", "sources", "source_licensees", "host", "order"),
    *("frequency_mhz", "level_dbm", "limit_dbm", "shortfall_db", "probability", "responsible", "description"),
    "excess_db",
)


def station_to_json(station: Station) -> dict[str, Any]:
    antenna = station.antenna
    return {
        "name": station.name,
        "licensee": station.licensee,
        "call_sign": station.call_sign,
        "status": "proposed" if station.proposed else "active",
        "role": station.role,
        "frequency_hz": station.frequency_hz,
        "spacing_hz": station.spacing_hz,
        "rx_frequency_hz": station.rx_frequency_hz,
        "other_frequencies_hz": [hz for hz, _ in station.other_channels],
        "coverage": station.coverage or None,
        "emission": station.sends,
        "emission_assumed": not station.emission,
        "power_w": station.power_w,
        "height_ft": antenna.height_ft,
        "latitude": antenna.latitude,
        "longitude": antenna.longitude,
        "east_ft": antenna.east_ft,
        "north_ft": antenna.north_ft,
        "rough": antenna.rough,
        "doubt_ft": antenna.doubt_ft,
        "height_doubt_ft": antenna.height_doubt_ft,
    }


def study_to_json(snapshot: Snapshot, result: StudyResult) -> dict[str, Any]:
    return result_to_json(list(map(station_to_json, snapshot.stations)), result)


def result_to_json(stations: list[dict[str, Any]], result: StudyResult) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "complete": result.complete,
        "stations": stations,
        **_receivers_json(result),
        "other_airports": [reuse_to_json(one) for one in result.other_airports],
        "closest": result.closest and finding_to_json(result.closest),
        "findings": [finding_to_json(finding) for finding in result.findings],
        "checks": [dict(vars(check)) for check in result.checks],
        "cleared": [finding_to_json(finding) for finding in result.cleared],
        "cuts": [cut._asdict() for cut in result.cuts],
        "unlocated": list(result.unlocated),
        "notes": list(result.notes),
    }


def _receivers_json(result: StudyResult) -> dict[str, Any]:
    """A figure that is withheld is null."""
    data = receivers_to_json(result)
    for entry in (*data["receivers"], *data["to_measure"]):
        for name, value in entry.items():
            if isinstance(value, float) and math.isnan(value):
                entry[name] = None
    return data


def finding_rows(snapshot: Snapshot, findings: Iterable[Finding]) -> Iterator[tuple[object, ...]]:
    """The findings as rows under FINDING_COLUMNS. They hold nothing that is withheld from a licensee."""
    labels = station_labels(snapshot)
    owners = {station.name: station.licensee for station in (*snapshot.replaced, *snapshot.stations)}
    for finding in findings:
        yield (
            *(finding.severity, finding.mechanism, finding.victim, owners.get(finding.victim, ""), formula(finding)),
            "; ".join(filter(None, dict.fromkeys(owners[source.station] for source in finding.sources))),
            *(finding.host, finding.order, format_mhz(finding.frequency_hz)),
            *(rounded_db(figure) for figure in (finding.level_dbm, finding.limit_dbm, finding.shortfall_db)),
            *(finding.probability, "; ".join(finding.responsible), finding_sentence(finding, labels)),
            rounded_db(finding.excess_db),
        )
