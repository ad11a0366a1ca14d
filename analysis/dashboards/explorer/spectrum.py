"""What static/js/explorer/spectrum.js draws: the carriers, and the worst product at each receiver."""

import math
from typing import Any

from django.db.models import Min

from analysis.rf.inputs import Station
from analysis.rf.mechanisms import MECHANISM_BY_NAME, MECHANISM_LABELS
from analysis.studies.display.wording import channel_name, formula
from analysis.studies.models import Finding, Study

# The mechanisms that put a signal on a receiver's channel, and are held against its threshold.
PRODUCTS = [name for name, mechanism in MECHANISM_BY_NAME.items() if mechanism.limit_field == "threshold_dbm"]


def spectrum_data(study: Study) -> dict[str, Any]:
    snapshot = study.snapshot
    products = study.findings.filter(mechanism__in=PRODUCTS, level_dbm__isnull=False)
    worst = products.values("victim").annotate(worst=Min("rank")).values("worst")
    receivers = [station for station in snapshot.stations if station.receives]
    return {
        "stations": [_carrier(station) for station in sorted(snapshot.stations, key=lambda one: one.frequency_hz)],
        "products": [finding_marker(row) for row in study.findings.filter(rank__in=worst)],
        "thresholds_dbm": sorted({station.radio.threshold_dbm for station in receivers}),
        "protected_hz": snapshot.criteria.protected_hz,
    }


def finding_marker(row: Finding) -> dict[str, Any]:
    """A finding as the map and the spectrum draw it."""
    finding = row.as_result()
    return {
        "key": row.key,
        "conflict": row.severity == "conflict",
        "product": row.mechanism in PRODUCTS,
        "title": f"{MECHANISM_LABELS[finding.mechanism]}, {formula(finding)}",
        "victim": row.victim,
        "sources": [source.station for source in finding.sources],
        "host": row.host,
        "hz": row.frequency_hz,
        "level_dbm": None if row.level_dbm is None else round(row.level_dbm, 1),
        "limit_dbm": None if row.limit_dbm is None else round(row.limit_dbm, 1),
    }


def _carrier(station: Station) -> dict[str, Any]:
    power_w = station.power_w if station.transmits else None
    return {
        "name": station.name,
        "licensee": station.licensee,
        "channel": channel_name(station),
        "hz": station.frequency_hz + station.offset_hz,
        "transmits": station.transmits,
        "dbm": round(30 + 10 * math.log10(power_w), 1) if power_w else None,
    }
