"""A study as JSON, from the command and from the API alike."""

from dataclasses import asdict
from typing import Any

from analysis.rf.inputs import Snapshot, Station
from analysis.rf.results import StudyResult
from analysis.rf.serial import finding_to_json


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
        "power_w": station.power_w,
        "height_ft": antenna.height_ft,
        "latitude": antenna.latitude,
        "longitude": antenna.longitude,
        "east_ft": antenna.east_ft,
        "north_ft": antenna.north_ft,
    }


def study_to_json(snapshot: Snapshot, result: StudyResult) -> dict[str, Any]:
    return {
        "verdict": result.verdict,
        "complete": result.complete,
        "stations": [station_to_json(station) for station in snapshot.stations],
        "findings": [finding_to_json(finding) for finding in result.findings],
        "checks": [asdict(check) for check in result.checks],
        "cleared": [finding_to_json(finding) for finding in result.cleared],
        "cuts": [cut._asdict() for cut in result.cuts],
        "unlocated": list(result.unlocated),
        "notes": list(result.notes),
    }
